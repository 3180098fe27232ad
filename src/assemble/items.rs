//! Numbers the units of a document: its items and gaps, its forks and its notes.

use std::ops::Range;

use super::occupancy::Occupancy;
use super::stack::{Footnote, Head, HeldLane, Inside, Joint, Role, Spot, Stack, Unit};
use crate::galley::{Fork, Galley, Gap, Item, Lane, Length, Note, Omission, Place, Row};
use crate::limits::MAX_ITEMS;
use crate::tree::NodeId;
use crate::{Error, Result};

/// A galley with no conditions yet, and what it takes to add them or to find its items elsewhere.
pub struct Assembled {
    pub galley: Galley,
    pub occupancy: Occupancy,
    /// By unit of the document's own stack, and one more: its item.
    pub item_of_unit: Vec<u32>,
    /// Each atom with its item, in the order of the items of the flows and then of the notes.
    pub atoms: Vec<(usize, usize)>,
    /// By item, as far as the last that has one.
    pub spots: Vec<Option<Spot>>,
}

/// `galley` has all but its items, and its flows start at units of `stack`. `occupancy` may already
/// hold marks of those units. `has_columns` says that bands will be added later.
pub fn assemble(
    mut galley: Galley,
    mut stack: Stack,
    mut occupancy: Occupancy,
    has_columns: bool,
    place: &dyn Fn(NodeId) -> Place,
) -> Result<Assembled> {
    let units = std::mem::take(&mut stack.units);
    galley.items.reserve(units.len());
    galley.gaps.reserve(units.len() + 1);
    let known = Stack::default();
    let mut numberer = Numberer {
        galley,
        place,
        known,
        cited: Vec::new(),
        anchored: Vec::new(),
        lifted: Vec::new(),
        atoms: Vec::new(),
        spots: Vec::new(),
    };
    let (mut item_of_unit, forks) = numberer.add_units(units, Level::Flow);
    numberer.add_floats(&mut stack.after);
    item_of_unit.push(numberer.galley.items.len() as u32);
    occupancy.renumber(|unit| item_of_unit[unit] as usize);
    numberer.galley.forks = forks;
    numberer.galley.flows.iter_mut().for_each(|flow| flow.start = item_of_unit[flow.start] as usize);
    let closing = stack.after.closing.bounded();
    numberer.known.adopt(stack, |unit| item_of_unit[unit] as usize);
    numberer.add_notes(closing, has_columns);
    let Numberer { galley, known, lifted, atoms, spots, .. } = numberer;
    occupancy.lifted = lifted;
    if galley.items.len() > MAX_ITEMS {
        return Err(too_many_items(&galley.source));
    }
    known.marks.into_iter().for_each(|(node, items)| occupancy.occupy(node, items));
    occupancy.paragraphs.extend(known.paragraphs);
    occupancy.broken_in_line.extend(known.broken_in_line);
    Ok(Assembled { galley, occupancy, item_of_unit, atoms, spots })
}

pub fn too_many_items(source: &str) -> Error {
    Error::input(source, format!("the document has more than {MAX_ITEMS} items, which is the limit"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Flow,
    /// In a lane or a note, where no float can stand.
    Inner,
}

struct Numberer<'a> {
    galley: Galley,
    place: &'a dyn Fn(NodeId) -> Place,
    /// Marks and paragraphs, by item.
    known: Stack,
    /// Each note, with the item that cites it.
    cited: Vec<(usize, Footnote)>,
    /// The floats that wait for the end of their anchor's line or row.
    anchored: Vec<Stack>,
    lifted: Vec<NodeId>,
    atoms: Vec<(usize, usize)>,
    spots: Vec<Option<Spot>>,
}

impl Numberer<'_> {
    /// Returns the item of each unit, and the forks among them.
    fn add_units(&mut self, units: Vec<Unit>, level: Level) -> (Vec<u32>, Vec<Fork>) {
        let (mut items, mut forks) = (Vec::with_capacity(units.len() + 1), Vec::<Fork>::new());
        for mut unit in units {
            if !self.anchored.is_empty() && level == Level::Flow && !unit.continues_row() {
                self.add_floats(&mut unit.before);
            }
            let item = self.galley.items.len();
            items.push(item as u32);
            match self.add_item(unit) {
                Role::Plain => {}
                Role::Head(head) => {
                    let mut fork = forks.pop_if(|_| head.is_tied).unwrap_or(Fork { rows: Vec::new() });
                    fork.rows.push(self.add_row(item, fork.rows.len(), head));
                    forks.push(fork);
                }
                Role::Foot => self.galley.gaps[item].space = Length::ZERO,
            }
        }
        (items, forks)
    }

    /// Adds the floats that wait, ahead of `joint`. What closes the text's column stays with the text.
    fn add_floats(&mut self, joint: &mut Joint) {
        for mut float in std::mem::take(&mut self.anchored) {
            let (item, Some(mut unit)) = (self.galley.items.len(), float.units.pop()) else { continue };
            unit.before.closing = std::mem::take(&mut joint.closing);
            self.lifted.push(unit.node);
            self.add_item(unit);
            self.known.adopt(float, |_| item);
        }
    }

    fn add_item(&mut self, unit: Unit) -> Role {
        let (item, Unit { before, height, text, node, inside }) = (self.galley.items.len(), unit);
        self.galley.items.push(Item {
            height: height.max(Length::ZERO),
            notes: Length::ZERO,
            text,
            place: (self.place)(node),
        });
        let (closing, opening) = (before.closing.bounded(), before.opening.bounded());
        self.galley.gaps.push(Gap {
            space: before.space,
            shrink: before.shrink,
            closing,
            opening,
            forced: None,
            band: before.band,
        });
        if before.is_coarse {
            self.omit(
                item - 1..item + 1,
                "row-height",
                "the empty part of a row is split only at multiples of its line height",
            );
        }
        if inside.is_some() || before.is_coarse {
            self.known.marks.push((node, item..item + 1));
        }
        let Some(inside) = inside else { return Role::Plain };
        let Inside { notes, floats, atoms, spot, role } = *inside;
        self.anchored.extend(floats);
        self.cited.extend(notes.into_iter().map(|note| (item, note)));
        self.atoms.extend(atoms.into_iter().map(|atom| (atom, item)));
        if spot.is_some() {
            self.spots.resize(item, None);
            self.spots.push(spot);
        }
        role
    }

    /// Adds the lanes of row `number` of its fork, whose head is the item `head`.
    fn add_row(&mut self, head: usize, number: usize, Head { least, lanes, .. }: Head) -> Row {
        let lane = |mut held: HeldLane| {
            let first = self.galley.items.len();
            let (items, forks) = self.add_units(std::mem::take(&mut held.stack.units), Level::Inner);
            self.galley.gaps[first] = Gap::default();
            self.known.adopt(held.stack, |unit| items[unit] as usize);
            Lane {
                items: first..self.galley.items.len(),
                last_row: number + held.rows - 1,
                below: held.below,
                forks,
            }
        };
        let lanes = lanes.into_iter().map(lane).collect();
        Row { head, foot: self.galley.items.len(), least, lanes }
    }

    fn omit(&mut self, items: Range<usize>, kind: &str, detail: &str) {
        match self
            .galley
            .omissions
            .last_mut()
            .filter(|last| last.kind == kind && last.items.end > items.start)
        {
            Some(last) => last.items.end = items.end,
            None => self.galley.omissions.push(Omission { items, kind: kind.into(), detail: detail.into() }),
        }
    }

    /// Ends the flows with `closing`, and adds the notes that they cite.
    fn add_notes(&mut self, closing: Length, has_columns: bool) {
        let text_len = self.galley.items.len();
        let mut cited = Vec::new();
        for (anchor, note) in std::mem::take(&mut self.cited) {
            self.unnest(anchor, note, &mut cited);
        }
        let listed = self.flows_that_list_notes(&cited, has_columns);
        for (anchor, Footnote { node, mut stack }) in cited {
            let (first, units) = (self.galley.items.len(), std::mem::take(&mut stack.units));
            stack.marks.push((node, 0..units.len()));
            if listed[self.galley.flow_of(anchor)] {
                self.add_units(units, Level::Inner);
                self.galley.gaps[first] = Gap::default();
                self.galley.notes.push(Note { anchor, items: first..self.galley.items.len() });
                self.known.adopt(stack, |unit| first + unit);
            } else {
                self.galley.items[anchor].notes +=
                    units.iter().map(|unit| unit.height.max(Length::ZERO)).sum();
                self.atoms.extend(units.iter().flat_map(Unit::atoms).map(|&atom| (atom, anchor)));
                self.known.adopt(stack, |_| anchor);
            }
        }
        self.galley.gaps.push(Gap::default());
        self.galley.gaps[text_len].closing = closing;
    }

    /// By flow: whether its notes need more than a height on the item that cites them.
    fn flows_that_list_notes(&self, cited: &[(usize, Footnote)], has_columns: bool) -> Vec<bool> {
        let galley = &self.galley;
        let has_several = |flow| has_columns || galley.has_master_with_columns(flow);
        let mut listed: Vec<bool> = (0..galley.flows.len()).map(has_several).collect();
        let bands = (0..galley.items.len()).filter(|&gap| galley.gaps[gap].band.is_some());
        let needy = cited.iter().filter(|(anchor, note)| {
            note.stack.units.len() > 1 || Fork::holding(&galley.forks, *anchor).is_some()
        });
        bands.chain(needy.map(|(anchor, _)| *anchor)).for_each(|item| listed[galley.flow_of(item)] = true);
        listed
    }

    /// Adds `note` to `cited` as a plain run of units, and then the notes that it cites itself.
    fn unnest(&mut self, anchor: usize, mut note: Footnote, cited: &mut Vec<(usize, Footnote)>) {
        let (mut plain, mut unit_of, mut inner) = (Stack::default(), Vec::new(), Vec::new());
        for mut unit in std::mem::take(&mut note.stack.units) {
            let continues = unit.continues_row();
            if !unit.is_plain() && !continues {
                self.omit(
                    anchor..anchor + 1,
                    "row-in-note",
                    "a row in a footnote is not split if several of its cells could be",
                );
            }
            let (before, height) = (unit.before, unit.height);
            match plain.units.last_mut().filter(|_| continues) {
                Some(row) => row.height += before.space + height,
                None => plain
                    .units
                    .push(Unit { before, ..Unit::new(unit.node, height, std::mem::take(&mut unit.text)) }),
            }
            let at = plain.units.len() - 1;
            plain.absorb(Stack { units: vec![unit], ..Stack::default() }, at);
            inner.extend(plain.units[at].inside.iter_mut().flat_map(|inside| inside.notes.drain(..)));
            unit_of.push(at);
        }
        plain.adopt(note.stack, |unit| unit_of[unit]);
        if !plain.units.is_empty() {
            cited.push((anchor, Footnote { node: note.node, stack: plain }));
        }
        inner.into_iter().for_each(|note| self.unnest(anchor, note, cited));
    }
}
