//! The strongest tier across each gap, which is all that a formatter knows of a break.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::moves::Move;
use crate::galley::{Break, Context, Galley, Tiers};

pub struct Penalties {
    column: Vec<Option<u32>>,
    page: Vec<Option<u32>>,
    spread: Vec<Option<u32>>,
}

impl Penalties {
    pub fn new(galley: &Galley, tiers: &Tiers) -> Self {
        let within = |context| strongest_by_gap(galley, tiers, context);
        Self { column: within(Context::Column), page: within(Context::Page), spread: within(Context::Spread) }
    }

    /// The strongest tier that has a condition against this break. The strongest of all is 0.
    pub fn strongest(&self, way: &Move) -> Option<u32> {
        let kind = way.step.kind;
        [
            (&self.column, kind != Break::None),
            (&self.page, kind == Break::Page),
            (&self.spread, way.step.turns_leaf),
        ]
        .into_iter()
        .filter_map(|(by_gap, applies)| by_gap[way.gap].filter(|_| applies))
        .min()
    }
}

fn strongest_by_gap(galley: &Galley, tiers: &Tiers, context: Context) -> Vec<Option<u32>> {
    let conditions = galley.conditions.iter().zip(&tiers.of).filter(|(each, _)| each.context == context);
    let mut runs: Vec<_> = conditions.map(|(each, &tier)| (each.gaps.start, each.gaps.end, tier)).collect();
    runs.sort_unstable();
    let mut runs = runs.into_iter().peekable();
    let mut open = BinaryHeap::new();
    let strongest = |gap| {
        while let Some((_, end, tier)) = runs.next_if(|&(start, ..)| start <= gap) {
            open.push((Reverse(tier), end));
        }
        while open.peek().is_some_and(|&(_, end)| end <= gap) {
            open.pop();
        }
        open.peek().map(|&(Reverse(tier), _)| tier)
    };
    (0..galley.gaps.len()).map(strongest).collect()
}
