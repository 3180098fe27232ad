//! What can be wrong with a pagination.

use std::ops::Range;

use crate::galley::{Galley, Judgement, PlacedColumn};

/// Sorts as the model ranks: overflows, missed breaks, then conditions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// A column, by its first item and the gap that ends it.
    Overflow(usize, usize),
    MissedBreak(usize),
    Violation(usize),
}

impl Fault {
    /// Each with its page. `galley` is as the pagination sets it.
    pub fn all(galley: &Galley, judgement: &Judgement) -> impl Iterator<Item = (Self, u32)> {
        let overflows = judgement.columns.iter().filter(|column| !column.overflow().is_zero());
        let missed = judgement
            .missed_breaks
            .iter()
            .map(|&gap| (Self::MissedBreak(gap), judgement.column_of(gap).page));
        let violated = judgement
            .violated
            .iter()
            .map(|&at| (Self::Violation(at), judgement.page_of_violation(&galley.conditions[at])));
        overflows.map(|column| (Self::overflow(column), column.page)).chain(missed).chain(violated)
    }

    pub fn overflow(column: &PlacedColumn) -> Self {
        match column.own_items().next() {
            Some(first) => Self::Overflow(first, column.items.end),
            // The page holds only a part of a note.
            None => Self::Overflow(column.first, column.first + 1),
        }
    }

    pub fn items(self, galley: &Galley) -> Range<usize> {
        match self {
            Self::Overflow(start, end) => start..end,
            Self::MissedBreak(gap) => gap..gap + 1,
            Self::Violation(at) => galley.conditions[at].subject..galley.conditions[at].gaps.end,
        }
    }
}
