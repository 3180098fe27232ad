//! Gives the tiers of several paginations common columns in a table.

use super::comparison::Contest;
use super::standing::{Standing, TierStanding};
use crate::galley::Strength;

/// How many tiers a person can read across. A document may have a thousand.
pub const READABLE_TIERS: usize = 10;

pub struct TierColumns {
    /// Strongest first. Tiers that are not among them share one more column.
    strengths: Vec<Strength>,
    has_rest: bool,
}

impl TierColumns {
    /// At most `most` tiers get a column of their own, in the order of the first contest's rules.
    pub fn new<'c>(contests: impl Iterator<Item = &'c Contest>, most: usize) -> Self {
        let mut contests = contests.peekable();
        let rules = contests.peek().map(|first| first.galley.rules.clone()).unwrap_or_default();
        let mut strengths: Vec<_> =
            contests.flat_map(|contest| &contest.optimum().tiers).map(|tier| tier.strength).collect();
        strengths.sort_by_key(|&strength| rules.rank(strength));
        strengths.dedup();
        let has_rest = strengths.len() > most;
        strengths.truncate(most);
        Self { strengths, has_rest }
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.strengths.iter().map(Strength::to_string).chain(self.has_rest.then(|| "weaker".into()))
    }

    pub fn column_of(&self, strength: Strength) -> usize {
        self.strengths.iter().position(|&own| own == strength).unwrap_or(self.strengths.len())
    }

    /// A figure for each column, or `None` where the document has no such tier.
    pub fn sums(&self, standing: &Standing, figure: fn(&TierStanding) -> u32) -> Vec<Option<u32>> {
        let mut sums = vec![None; self.strengths.len() + usize::from(self.has_rest)];
        for tier in &standing.tiers {
            *sums[self.column_of(tier.strength)].get_or_insert(0) += figure(tier);
        }
        sums
    }
}
