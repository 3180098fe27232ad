//! Refines each distinct combination of parent, object and attributes once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::object::Object;
use super::refine::{Computed, Surroundings};
use super::style;
use crate::Result;
use crate::read::assembly::{Assembly, Fault};
use crate::read::xml::{Attribute, Element};
use crate::tree::StyleId;

/// The cache is emptied at this size, so that a document in which no two objects are alike stays small.
const CAPACITY: usize = 8_192;

/// An object's computed values and its style.
#[derive(Clone)]
pub struct Refined {
    pub values: Rc<Computed>,
    pub style: StyleId,
    /// Stands for `values` in the keys of its children.
    serial: u64,
}

struct Entry {
    refined: Refined,
    /// Indexed among the attributes that `properties` picks.
    faults: Vec<(usize, Fault)>,
    inapplicable: Option<&'static str>,
}

pub struct Cache {
    initial: Rc<Computed>,
    entries: FxHashMap<Box<[u8]>, Entry>,
    key: Vec<u8>,
    serial: u64,
}

impl Cache {
    pub fn new() -> Self {
        Self {
            initial: Rc::new(Computed::initial()),
            entries: FxHashMap::default(),
            key: Vec::new(),
            serial: 0,
        }
    }

    /// What `fo:root` inherits.
    pub fn initial(&self) -> Refined {
        Refined { values: self.initial.clone(), style: StyleId::default(), serial: 0 }
    }

    /// Refines `element`, and reports what is wrong with its attributes.
    pub fn refine(
        &mut self,
        object: Object,
        element: &Element,
        parent: &Refined,
        column: Option<&Refined>,
        assembly: &mut Assembly,
    ) -> Result<Refined> {
        let column =
            column.filter(|_| properties(element).any(|found| found.value.contains("from-table-column")));
        self.write_key(object, element, [parent.serial, column.map_or(0, |column| column.serial)]);
        if let Some(entry) = self.entries.get(&self.key[..]) {
            return entry.replay(element, assembly);
        }
        if self.entries.len() >= CAPACITY {
            self.entries.clear();
        }
        let attributes: Vec<_> = properties(element).map(|found| (found.name, found.value.trim())).collect();
        let column = column.map(|column| &*column.values);
        let around = Surroundings { initial: &self.initial, parent: &parent.values, column };
        let (values, faults) = Computed::new(object, &attributes, &around);
        let style = assembly.builder.intern(&style::style(object, &values));
        let inapplicable = style::inapplicable(object, &values);
        self.serial += 1;
        let entry = Entry {
            refined: Refined { values: Rc::new(values), style, serial: self.serial },
            faults,
            inapplicable,
        };
        self.entries.entry(self.key[..].into()).or_insert(entry).replay(element, assembly)
    }

    fn write_key(&mut self, object: Object, element: &Element, serials: [u64; 2]) {
        const NEVER_IN_UTF8: &[u8] = &[0xFF];
        self.key.clear();
        self.key.push(object as u8);
        self.key.extend_from_slice(serials.map(u64::to_le_bytes).as_flattened());
        for attribute in properties(element) {
            for part in [attribute.name.as_bytes(), NEVER_IN_UTF8, attribute.value.as_bytes(), NEVER_IN_UTF8]
            {
                self.key.extend_from_slice(part);
            }
        }
    }
}

impl Entry {
    fn replay(&self, element: &Element, assembly: &mut Assembly) -> Result<Refined> {
        if !self.faults.is_empty() {
            let offsets: Vec<usize> = properties(element).map(|attribute| attribute.offset).collect();
            self.faults.iter().try_for_each(|(index, fault)| assembly.report(offsets[*index], fault))?;
        }
        if let Some(property) = self.inapplicable {
            let name = element.qualified_name;
            assembly.warn(element.offset, format!("`{property}` is ignored: it does not apply to <{name}>"));
        }
        Ok(self.refined.clone())
    }
}

/// Leaves out the attributes that differ from one object to the next and move nothing.
fn properties<'a>(element: &Element<'a>) -> impl Iterator<Item = &'a Attribute<'a>> + use<'a> {
    let is_property = |name| {
        !matches!(
            name,
            "id" | "ref-id" | "internal-destination" | "external-destination" | "src" | "fox:alt-text"
        )
    };
    element.attributes.iter().filter(move |attribute| is_property(attribute.name))
}
