//! Finds, for one violated condition, a minimal set that rules it out and the smallest cures.

use std::ops::Range;

use crate::Error;
use crate::encode::{Budget, Encoding, Lit, Stop, Stretch, is_doomed};
use crate::galley::{
    Condition, Context, Detail, ForcedKind, Frame, Galley, Geometry, Length, OVERFLOW_LEVEL, Ranking,
    Strength, Tiers,
};
use crate::solve::{ForcedBreaks, Objective, Oracle, SatSolver, shortest_path};

/// Columns more than this many times taller are no small change.
const TALLEST_CURE: i64 = 4;

#[derive(Clone, Debug, Default)]
pub struct Conflict {
    pub condition: usize,
    /// A minimal set of held conditions that it cannot hold with.
    pub keeps: Vec<usize>,
    /// The gaps of the forced breaks that take part.
    pub breaks: Vec<usize>,
    /// The items that it and `keeps` span, and their least height.
    pub items: Range<usize>,
    pub needed: Length,
    /// The tallest column, and how many of them the items may share.
    pub room: Length,
    pub columns: u32,
    pub give_up: Vec<usize>,
    pub taller_by: Option<Length>,
    /// The held conditions besides `keeps` for which `taller_by` must make room too.
    pub also_needing_room: Vec<usize>,
    /// The stronger tiers of costs, if it could hold but for them.
    pub outranked_by: Vec<Strength>,
}

impl Conflict {
    /// By how much each column is too short for `needed`, if `taller_by` is more than that.
    pub fn exceeded_shortfall(&self) -> Option<Length> {
        let each = Length((self.needed.0 + i64::from(self.columns) - 1) / i64::from(self.columns.max(1)));
        Some(each - self.room)
            .filter(|&shortfall| shortfall > Length::ZERO && Some(shortfall) < self.taller_by)
    }
}

/// Explains the violated conditions of one tier.
pub struct Finder<'a> {
    geometry: &'a Geometry<'a>,
    tiers: &'a Tiers,
    /// The independent stretches when only the held conditions count. They are far shorter than
    /// the solver's, since every violated condition is a place to cut.
    stretches: Vec<Stretch>,
    /// Every condition on level 1.
    flat: Ranking,
    forced: ForcedBreaks<'a>,
    budget: &'a Budget,
}

/// A solver for one stretch, in which no more overflows than must.
struct Trial {
    oracle: Oracle,
    wanted: Lit,
    /// Each held condition with its literal.
    held: Vec<(usize, Lit)>,
}

impl<'a> Finder<'a> {
    pub fn new(
        geometry: &'a Geometry<'a>,
        tiers: &'a Tiers,
        stretches: Vec<Stretch>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            geometry,
            tiers,
            stretches,
            flat: tiers.ranking_by(1, |_, _| Some(0)),
            forced: ForcedBreaks::new(geometry.galley),
            budget,
        }
    }

    pub fn conflict(&self, at: usize) -> Result<Conflict, Stop> {
        let galley = self.geometry.galley;
        let condition = &galley.conditions[at];
        let mut conflict = self.measured(at, Vec::new());
        conflict.breaks.extend(self.forced.within(condition));
        let hopeless = conflict.needed > conflict.room * (i64::from(conflict.columns) * (TALLEST_CURE + 1))
            && self.is_about_height(at)
            && is_doomed(self.geometry, at);
        if condition.is_broken_line() || !conflict.breaks.is_empty() || hopeless {
            return Ok(conflict);
        }
        let stretch = self.stretch_around(at);
        let mut trial = self.trial(self.geometry, &stretch, at)?;
        let Some(core) = trial.minimal_core()? else { return self.outranked(conflict) };
        conflict = self.measured(at, core);
        conflict.give_up = trial.fewest_to_give_up(self.tiers)?;
        let edges = galley.gaps[conflict.items.start].opening + galley.gaps[conflict.items.end].closing;
        if conflict.needed - edges <= conflict.room * conflict.columns.into() {
            conflict.breaks = self.needed_breaks(&conflict, &stretch)?;
        }
        if self.is_about_height(at) {
            conflict.taller_by = self.least_extra_height(&conflict, &stretch)?;
        }
        if let Some(extra) = conflict.taller_by.filter(|_| conflict.exceeded_shortfall().is_some()) {
            let core = self.taller_trial(&stretch, at, extra - Length(1))?.minimal_core()?;
            conflict.also_needing_room =
                core.into_iter().flatten().filter(|other| !conflict.keeps.contains(other)).collect();
        }
        Ok(conflict)
    }

    /// Only rules that put a tier of costs above it leave a condition violated that could hold.
    fn outranked(&self, conflict: Conflict) -> Result<Conflict, Stop> {
        let stronger = &self.tiers.strengths[..self.tiers.of[conflict.condition] as usize];
        let outranked_by: Vec<Strength> = stronger.iter().copied().filter(|tier| tier.is_cost()).collect();
        if outranked_by.is_empty() {
            return Err(Error::Internal("a violated condition could have held".into()).into());
        }
        Ok(Conflict { outranked_by, ..conflict })
    }

    fn is_about_height(&self, at: usize) -> bool {
        matches!(
            self.geometry.galley.conditions[at].context,
            Context::Column | Context::Page | Context::Spread
        )
    }

    fn measured(&self, at: usize, keeps: Vec<usize>) -> Conflict {
        let galley = self.geometry.galley;
        let all = || keeps.iter().chain([&at]).map(|&at| &galley.conditions[at]);
        // A conflict that reaches out of one note is measured in the text.
        let in_one_note = all().all(|each| {
            galley.note_of(each.subject).is_some()
                && galley.note_of(each.subject) == galley.note_of(galley.conditions[at].subject)
        });
        let own = |each| if in_one_note { items_of(each) } else { in_text(galley, &items_of(each)) };
        let items = all().map(own).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        let first = self.geometry.points_around(&in_text(galley, &items)).start;
        let page_columns = self.geometry.paging(first).most_columns;
        let shares = |condition: &Condition| match condition.context {
            Context::Page => page_columns,
            Context::Spread => 2 * page_columns,
            _ => 1,
        };
        let columns = all().map(shares).max().unwrap_or(1);
        Conflict {
            condition: at,
            needed: self.geometry.height_of(&items),
            room: self.geometry.tallest_frame(first).height,
            columns,
            items,
            keeps,
            ..Conflict::default()
        }
    }

    /// The stretches that the condition touches, as one, with the condition added.
    fn stretch_around(&self, at: usize) -> Stretch {
        let galley = self.geometry.galley;
        let condition = &galley.conditions[at];
        let own = || {
            let (around, span) =
                (self.geometry.points_around(&in_text(galley, &items_of(condition))), self.geometry.span(at));
            around.start..around.end.max(span.end)
        };
        let items = self.geometry.page_limit(condition).map_or_else(own, |limit| 0..limit.last + 1);
        let first = self.stretches.partition_point(|stretch| stretch.items.end <= items.start);
        let last = self.stretches.partition_point(|stretch| stretch.items.end < items.end);
        Stretch {
            items: self.stretches[first].items.start..self.stretches[last].items.end,
            conditions: self.stretches[first..=last]
                .iter()
                .flat_map(|stretch| &stretch.conditions)
                .copied()
                .chain([at])
                .collect(),
            ..self.stretches[first].clone()
        }
    }

    fn trial(&self, geometry: &Geometry, stretch: &Stretch, at: usize) -> Result<Trial, Stop> {
        let encoding = Encoding::new(geometry, &self.flat, stretch, false, self.budget)?;
        let mut oracle = Oracle::for_least_overflow(&encoding, SatSolver::Varisat, self.budget)?;
        let mut held: Vec<(usize, Lit)> =
            encoding.softs.iter().filter_map(|soft| Some((soft.condition?, soft.holds))).collect();
        let wanted =
            held.pop().filter(|(last, _)| *last == at).map_or_else(|| oracle.cnf.fresh(), |(_, holds)| holds);
        Ok(Trial { oracle, wanted, held })
    }

    fn taller_trial(&self, stretch: &Stretch, at: usize, extra: Length) -> Result<Trial, Stop> {
        let entry =
            stretch.entry.iter().map(|frame| Frame { height: frame.height + extra, ..*frame }).collect();
        self.trial(&self.geometry.taller_by(extra), &Stretch { entry, ..stretch.clone() }, at)
    }

    /// Removes forced breaks one by one, and keeps those without which the conflict is gone.
    fn needed_breaks(&self, conflict: &Conflict, stretch: &Stretch) -> Result<Vec<usize>, Stop> {
        let original = self.geometry.galley;
        let items = self.geometry.gap_of(stretch.items.start)..self.geometry.gap_of(stretch.items.end);
        // Elsewhere a forced break just outside the keeps is one that they would welcome.
        let may_matter = |&gap: &usize| {
            let Some(forced) = &original.gaps[gap].forced else { return false };
            let costs = !original.gaps[gap].opening.is_zero()
                || !original.gaps[gap].closing.is_zero()
                || original.gaps[gap].space < original.gaps[gap].shrink;
            let inside = items.start < gap && gap < items.end;
            costs
                || inside
                || forced.kind == ForcedKind::Column
                || !self.geometry.paging_of_flow(original.flow_of(gap)).is_uniform()
        };
        let candidates: Vec<usize> = (items.start..=items.end).filter(may_matter).collect();
        if candidates.is_empty() {
            return Ok(candidates);
        }
        let ranking = self
            .tiers
            .ranking_by(1, |at, _| (at == conflict.condition || conflict.keeps.contains(&at)).then_some(0));
        let mut galley = original.clone();
        let mut needed = Vec::new();
        for gap in candidates {
            let forced = galley.gaps[gap].forced.take();
            let path = shortest_path(
                &Geometry::new(&galley, Detail::Keeps),
                &ranking,
                Objective::Keeps,
                self.budget,
            )?;
            if path.counts[OVERFLOW_LEVEL as usize + 1] == 0 {
                galley.gaps[gap].forced = forced;
                needed.push(gap);
            }
        }
        Ok(needed)
    }

    fn least_extra_height(&self, conflict: &Conflict, stretch: &Stretch) -> Result<Option<Length>, Stop> {
        let suffices = |extra: Length| {
            let mut trial = self.taller_trial(stretch, conflict.condition, extra)?;
            let all: Vec<Lit> = trial.held.iter().map(|&(_, holds)| holds).chain([trial.wanted]).collect();
            trial.oracle.is_satisfiable(&all)
        };
        // Most often the shortfall of the chain itself is the answer, and two trials show it.
        let shortfall = conflict.needed - conflict.room;
        let (mut too_little, mut enough) =
            (Length::ZERO, conflict.room.max(Length::points(100)) * TALLEST_CURE);
        if conflict.columns == 1 && shortfall > too_little && shortfall <= enough && suffices(shortfall)? {
            enough = shortfall;
            if !suffices(shortfall - Length(1))? {
                return Ok(Some(shortfall));
            }
        } else if !suffices(enough)? {
            return Ok(None);
        }
        while enough - too_little > Length(1) {
            let middle = Length(too_little.0.midpoint(enough.0));
            if suffices(middle)? { enough = middle } else { too_little = middle }
        }
        Ok(Some(enough))
    }
}

impl Trial {
    /// Shrinks a core by deletion: each member goes if the rest still conflict. `None` if there is no conflict.
    fn minimal_core(&mut self) -> Result<Option<Vec<usize>>, Stop> {
        let Some(mut core) = self.core_among(self.held.clone())? else { return Ok(None) };
        let mut at = 0;
        while at < core.len() {
            let without = [&core[..at], &core[at + 1..]].concat();
            match self.core_among(without)? {
                Some(smaller) => core = smaller,
                None => at += 1,
            }
        }
        Ok(Some(core.into_iter().map(|(condition, _)| condition).collect()))
    }

    fn core_among(&mut self, mut held: Vec<(usize, Lit)>) -> Result<Option<Vec<(usize, Lit)>>, Stop> {
        let assumptions: Vec<Lit> =
            [self.wanted].into_iter().chain(held.iter().map(|&(_, holds)| holds)).collect();
        let Some(mut core) = self.oracle.find_core(&assumptions)? else { return Ok(None) };
        core.sort_unstable();
        held.retain(|(_, holds)| core.binary_search(holds).is_ok());
        Ok(Some(held))
    }

    /// The fewest held conditions to give up for the wanted one; of those sets, the weakest.
    fn fewest_to_give_up(mut self, tiers: &Tiers) -> Result<Vec<usize>, Stop> {
        self.oracle.harden([self.wanted]);
        if !self.oracle.is_satisfiable(&[])? {
            return Ok(Vec::new());
        }
        let literals = |held: &[(usize, Lit)]| held.iter().map(|&(_, holds)| holds).collect::<Vec<_>>();
        self.oracle.minimise(&literals(&self.held))?;
        self.held.sort_by_key(|&(at, _)| tiers.of[at]);
        for tier in self.held.chunk_by(|a, b| tiers.of[a.0] == tiers.of[b.0]) {
            self.oracle.minimise(&literals(tier))?;
        }
        Ok(self.held.iter().filter(|(_, holds)| !self.oracle.is_true(*holds)).map(|&(at, _)| at).collect())
    }
}

fn items_of(condition: &Condition) -> Range<usize> {
    if condition.gaps.is_empty() {
        condition.subject..condition.subject + 1
    } else {
        condition.gaps.start - 1..condition.gaps.end
    }
}

/// Items of the flows that stand for `items`: a note's citation stands for its lines.
fn in_text(galley: &Galley, items: &Range<usize>) -> Range<usize> {
    let (first, last) = (galley.in_text(items.start), galley.in_text(items.end - 1));
    first.min(last)..first.max(last) + 1
}
