//! The galley with some of its boxes set as their variants.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::splice::{Renumbering, Splice};
use super::{Mobility, Variable, Varied};
use crate::galley::{Galley, Gap, Item, Length, Strength};

/// An `orphans` or `widows` condition of a box that has variants.
#[derive(Clone, Copy)]
pub struct LoneLines {
    pub variable: usize,
    is_widows: bool,
    /// How many gaps it covers, if the box has that many.
    reach: usize,
}

impl LoneLines {
    /// Its gaps among `count` lines.
    pub fn gaps(&self, count: usize) -> Range<usize> {
        match self.is_widows {
            _ if self.reach >= count => 0..0,
            true => count - self.reach..count,
            false => 1..self.reach + 1,
        }
    }
}

impl Variable {
    /// How many items stand for it as variant number `variant`.
    pub fn item_count(&self, variant: usize) -> usize {
        if self.items.len() == 1 { 1 } else { self.variants[variant].lines.len() }
    }

    /// Those items, in place of its own.
    pub fn set_as(&self, variant: usize, galley: &Galley) -> Splice {
        let (own, place) = (&self.variants[variant], &galley.items[self.items.start].place);
        let line = |line: &super::VariantLine| {
            let gap =
                Gap { space: line.space, closing: line.closing, opening: line.opening, ..Gap::default() };
            (
                gap,
                Item {
                    height: line.height,
                    notes: Length::ZERO,
                    text: line.text.as_str().into(),
                    place: place.clone(),
                },
            )
        };
        let mut lines: Vec<(Gap, Item)> = own.lines.iter().map(line).collect();
        let count = self.item_count(variant);
        let joined: Length = lines.drain(count..).map(|(gap, item)| gap.space + item.height).sum();
        lines[0].1.height = (lines[0].1.height + joined).max(Length::ZERO);
        let citations = own.citations.iter().map(|&line| line.min(count - 1)).collect();
        Splice { items: self.items.clone(), lines, citations }
    }
}

impl Galley {
    /// By condition: those that count the lines of a box with variants.
    pub(crate) fn lone_lines(&self) -> FxHashMap<usize, LoneLines> {
        let mut found = FxHashMap::default();
        let mut spare: FxHashMap<(usize, bool), usize> = FxHashMap::default();
        let counted = self.conditions.iter().enumerate().filter(|(_, condition)| {
            condition.strength == Strength::WidowsOrphans
                && matches!(&*condition.property, "orphans" | "widows")
        });
        for (at, condition) in counted {
            let (gaps, is_widows) = (&condition.gaps, condition.property == "widows");
            let first = if gaps.is_empty() { condition.subject } else { gaps.start - 1 };
            let Some(variable) = self.choices.variable_of(first) else { continue };
            let items = &self.choices.variables[variable].items;
            let is_at_edge = if is_widows { gaps.end == items.end } else { first == items.start };
            if gaps.is_empty() {
                let reach = spare.entry((variable, is_widows)).or_insert(items.len() - 1);
                *reach += 1;
                found.insert(at, LoneLines { variable, is_widows, reach: *reach });
            } else if is_at_edge && gaps.end <= items.end {
                found.insert(at, LoneLines { variable, is_widows, reach: gaps.len() });
            }
        }
        found
    }

    /// The item numbers with `varied` applied.
    pub(crate) fn renumbering(&self, varied: &[Varied]) -> Renumbering {
        Renumbering::new(varied.iter().map(|each| {
            let variable = &self.choices.variables[each.variable];
            (variable.items.clone(), variable.item_count(each.variant))
        }))
    }

    /// Its conditions, floats and boxes keep their numbers, but no box has a variant left.
    pub(crate) fn as_set(&self, varied: &[Varied]) -> Result<Self, String> {
        let variables = &self.choices.variables;
        let exists =
            |each: &Varied| variables.get(each.variable).is_some_and(|own| each.variant < own.variants.len());
        if let Some(Varied { variable, variant }) = varied.iter().find(|each| !exists(each)) {
            return Err(format!("the galley has no variant {variant} of box {variable}"));
        }
        if !varied.is_sorted_by(|one, next| one.variable < next.variable) {
            return Err("the varied boxes must be in order, each once".into());
        }
        let splices = varied.iter().map(|each| variables[each.variable].set_as(each.variant, self));
        let (mut galley, _) = self.spliced(splices.collect());
        for (at, lone) in self.lone_lines() {
            let items = &galley.choices.variables[lone.variable].items;
            let gaps = lone.gaps(items.len());
            galley.conditions[at].gaps = items.start + gaps.start..items.start + gaps.end;
        }
        galley.choices.variables.iter_mut().for_each(|variable| variable.variants.clear());
        Ok(galley)
    }

    /// The same galley with no movable float and no variant. White space counts as before.
    pub(crate) fn without_freedom(&self) -> Self {
        let mut galley = self.clone();
        galley.choices.white_space = self.choices.step();
        galley.choices.floats.retain(|float| matches!(float.mobility, Mobility::Declared { .. }));
        galley.choices.variables.clear();
        galley
    }
}
