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
    /// If they are more, the strongest that anyone violates are chosen.
    pub fn new(contests: &[Contest], most: usize) -> Self {
        let rules = contests.first().map(|first| first.galley.rules.clone()).unwrap_or_default();
        let ranked = |chosen: fn(&&TierStanding) -> bool| {
            let tiers =
                contests.iter().flat_map(|contest| &contest.entries).flat_map(|entry| &entry.standing.tiers);
            let mut strengths: Vec<_> = tiers.filter(chosen).map(|tier| tier.strength).collect();
            strengths.sort_by_key(|&strength| rules.rank(strength));
            strengths.dedup();
            strengths
        };
        let all = ranked(|_| true);
        let has_rest = all.len() > most;
        let strengths =
            if has_rest { ranked(|tier| tier.violated > 0).into_iter().take(most).collect() } else { all };
        Self { strengths, has_rest }
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.strengths.iter().map(Strength::to_string).chain(self.has_rest.then(|| "other".into()))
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
