//! What a path minimises.
//!
//! Costs are lexicographic, so the levels are packed into the bits of one integer. If they do
//! not fit, each pass takes as many as do.

use std::ops::{Add, Range};

use crate::encode::{Columns, Exit, Lattice, Stretch};
use crate::galley::{Break, Costs, Filled, Geometry, Length, OVERFLOW_LEVEL, Ranking};
use crate::solve::Objective;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    packed: u128,
    fill: u128,
}

/// No path goes on from here. The top bit is never packed, so adding to this cannot wrap.
pub const DEAD_END: Cost = Cost { packed: 1 << 127, fill: 0 };
/// Split notes count just above the pages, and are no more than those.
const SPLIT_BITS: u32 = 24;
/// For a cost whose bound is past what a `u32` holds. No column costs more than a million.
const MOST_COST_BITS: u32 = 56;

impl Cost {
    /// Whether it is worse than `other` whatever their fills.
    #[inline]
    pub fn is_plainly_above(self, other: Self) -> bool {
        self.packed > other.packed
    }
}

impl Add<u128> for Cost {
    type Output = Self;
    fn add(self, packed: u128) -> Self {
        Self { packed: self.packed + packed, ..self }
    }
}

impl Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { packed: self.packed + other.packed, fill: self.fill + other.fill }
    }
}

/// How many bits the costs below the tiers take.
#[derive(Clone, Copy)]
struct TieBits {
    splits: u32,
    pages: u32,
}

/// What one pass minimises.
pub struct Weights {
    pub by_condition: Vec<u128>,
    /// In the order of `Costs::amounts`.
    by_cost: [u128; 3],
    overflow: u128,
    page: u128,
    split: u128,
    counts_fill: bool,
}

/// The weights of each pass, strongest levels first. The last also breaks the ties.
pub fn passes(
    geometry: &Geometry,
    ranking: &Ranking,
    stretch: &Stretch,
    objective: Objective,
) -> Vec<Weights> {
    let bits = bits_by_level(geometry, ranking, stretch);
    let page_bits = u64::BITS - geometry.most_pages(&stretch.items).leading_zeros();
    let ties =
        TieBits { pages: page_bits, splits: if geometry.galley.notes.is_empty() { 0 } else { SPLIT_BITS } };
    let groups = group_levels(&bits, ties.pages + ties.splits);
    let weights = |(number, levels)| {
        let is_last = number + 1 == groups.len();
        Weights::new(ranking, &bits, ties, levels, if is_last { objective } else { Objective::Keeps })
    };
    groups.iter().enumerate().map(weights).collect()
}

fn bits_by_level(geometry: &Geometry, ranking: &Ranking, stretch: &Stretch) -> Vec<u32> {
    let columns = geometry.galley.items.len().max(geometry.count()) as u32;
    let most = ranking.totals(columns, &stretch.conditions, geometry.most_costs(&stretch.items));
    most.into_iter()
        .map(|most| if most == u32::MAX { MOST_COST_BITS } else { u32::BITS - most.leading_zeros() })
        .collect()
}

/// Groups the levels so that each group, with the bits for the ties, fits below the top bit.
fn group_levels(bits: &[u32], tie_bits: u32) -> Vec<Range<usize>> {
    let mut groups = Vec::new();
    let (mut first, mut used) = (0, 0);
    for (level, &needed) in bits.iter().chain(&[tie_bits]).enumerate() {
        if used + needed > 126 {
            groups.push(first..level);
            (first, used) = (level, 0);
        }
        used += needed;
    }
    groups.push(first..bits.len());
    groups
}

impl Weights {
    fn new(
        ranking: &Ranking,
        bits: &[u32],
        ties: TieBits,
        levels: &Range<usize>,
        objective: Objective,
    ) -> Self {
        let counts_pages = objective != Objective::Keeps;
        let mut by_level = vec![0; bits.len()];
        let mut shift = if counts_pages { ties.pages + ties.splits } else { 0 };
        for level in levels.clone().rev() {
            by_level[level] = 1 << shift;
            shift += bits[level];
        }
        Self {
            by_condition: ranking
                .level_of
                .iter()
                .map(|level| level.map_or(0, |level| by_level[level as usize]))
                .collect(),
            by_cost: ranking.cost_levels.map(|level| level.map_or(0, |level| by_level[level as usize])),
            overflow: by_level[OVERFLOW_LEVEL as usize],
            page: counts_pages.into(),
            split: u128::from(counts_pages) << ties.pages,
            counts_fill: objective == Objective::Fill,
        }
    }

    #[inline]
    pub fn of(&self, conditions: impl Iterator<Item = usize>) -> u128 {
        conditions.map(|at| self.by_condition[at]).sum()
    }

    #[inline]
    pub fn of_costs(&self, costs: Costs) -> u128 {
        if costs.is_zero() {
            return 0;
        }
        self.by_cost.iter().zip(costs.amounts()).map(|(weight, amount)| weight * u128::from(amount)).sum()
    }

    #[inline]
    pub fn of_slack(&self, slack: Length) -> Cost {
        let slack = u128::from(if self.counts_fill { slack.0.unsigned_abs() } else { 0 });
        Cost { packed: 0, fill: slack * slack }
    }

    pub fn counts_pages(&self) -> bool {
        self.page > 0
    }

    pub fn of_pages(&self, pages: u32) -> u128 {
        self.page * u128::from(pages)
    }

    #[inline]
    pub fn of_exit(&self, lattice: &Lattice, exit: &Exit) -> Cost {
        let (geometry, gap) = (lattice.geometry, exit.gap as usize);
        let leaves_columns = self.counts_fill && exit.kind == Break::Page;
        let split = self.split * u128::from(geometry.carries(gap));
        let violated = if lattice.charges_exits() { self.of(lattice.exit_charges(exit)) } else { 0 };
        let charges = violated + self.of_costs(lattice.exit_costs(exit));
        Cost {
            packed: charges + split + self.of_pages(exit.pages),
            fill: if leaves_columns {
                geometry.fill_of_empty_columns(lattice.frame_before(exit), gap)
            } else {
                0
            },
        }
    }

    pub fn of_bridge(&self, columns: &Columns) -> Cost {
        Cost::default() + self.of(columns.misplaced(columns.column.stop))
    }

    /// The column that ends at `gap`, without the conditions that it violates.
    #[inline]
    pub fn of_content(&self, columns: &Columns, gap: usize, filled: &Filled) -> Cost {
        let is_forced = columns.geometry().is_forced(gap);
        let slack = if is_forced { Length::ZERO } else { columns.column.room - filled.natural };
        self.of_slack(slack) + self.of_costs(filled.costs) + if filled.overflows { self.overflow } else { 0 }
    }

    /// The same with those conditions.
    #[inline]
    pub fn of_column(&self, columns: &Columns, gap: usize, filled: &Filled) -> Cost {
        self.of_content(columns, gap, filled) + self.of(columns.charges(gap))
    }
}
