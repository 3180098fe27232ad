//! Sorts conditions into tiers, and into the levels that an engine minimises.

use std::collections::HashMap;

use super::{Galley, Strength};

/// The level that counts overflowing columns. It comes before every tier, so that an item
/// overflows only where no pagination avoids it.
pub const OVERFLOW_LEVEL: u32 = 0;

/// The tiers that have conditions, strongest first.
#[derive(Clone, Debug)]
pub struct Tiers {
    pub strengths: Vec<Strength>,
    /// The tier of each condition.
    pub of: Vec<u32>,
}

impl Tiers {
    pub fn new(galley: &Galley) -> Self {
        let mut tier_of: HashMap<Strength, u32, rustc_hash::FxBuildHasher> =
            galley.conditions.iter().map(|condition| (condition.strength, 0)).collect();
        let mut strengths: Vec<Strength> = tier_of.keys().copied().collect();
        strengths.sort_by_cached_key(|&strength| galley.rules.rank(strength));
        tier_of.extend(strengths.iter().copied().zip(0..));
        let of = galley.conditions.iter().map(|condition| tier_of[&condition.strength]).collect();
        Self { strengths, of }
    }

    /// The model's own objective: tier `t` is level `t + 1`.
    pub fn ranking(&self) -> Ranking {
        self.ranking_by(self.strengths.len(), |_, tier| Some(tier))
    }

    /// As `ranking`, but blind to conditions on page numbers, which are costly and often hold anyway.
    pub fn ranking_without_page_numbers(&self, galley: &Galley) -> Ranking {
        self.ranking_by(self.strengths.len(), |at, tier| {
            (!galley.conditions[at].is_on_page_number()).then_some(tier)
        })
    }

    /// Another objective of `count` ranks, from each condition and its tier. `None` ignores it.
    pub fn ranking_by(&self, count: usize, rank: impl Fn(usize, u32) -> Option<u32>) -> Ranking {
        let level = |(condition, &tier)| rank(condition, tier).map(|rank| rank + 1);
        Ranking { levels: count + 1, level_of: self.of.iter().enumerate().map(level).collect() }
    }
}

/// What an engine minimises: the violations on each level, lexicographically.
#[derive(Clone, Debug)]
pub struct Ranking {
    /// How many levels there are, `OVERFLOW_LEVEL` included.
    pub levels: usize,
    pub level_of: Vec<Option<u32>>,
}

impl Ranking {
    /// The count on each level for a pagination with these overflows and violated conditions.
    pub fn counts(&self, overflows: u32, violated: &[usize]) -> Vec<u32> {
        let mut counts = vec![0; self.levels];
        counts[OVERFLOW_LEVEL as usize] = overflows;
        for level in violated.iter().filter_map(|&condition| self.level_of[condition]) {
            counts[level as usize] += 1;
        }
        counts
    }
}
