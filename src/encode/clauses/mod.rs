//! One stretch as clauses. `models/encoding.md` works through an example.
//!
//! A certificate is checked against these clauses, so changing them needs a new certificate format.

mod fit;

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::branching::Endings;
use super::charges::{Charges, Payer, RunningSum};
use super::page_counter::{count_pages, is_past_frugal};
use super::sweep::{Sweep, Track};
use super::{Budget, Cnf, FALSE, Lit, Stop, Stretch, TRUE};
use crate::galley::{Break, Context, Frame, Geometry, Ranking, Step, Stepper};
use crate::limits::MAX_LITERALS;

/// A literal that we want true: a condition holds, or an item does not overflow.
#[derive(Clone, Copy, Debug)]
pub struct Soft {
    pub holds: Lit,
    pub level: u32,
    /// `None` for an overflow.
    pub condition: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Encoding {
    /// Variable `v` is "some break at the stretch's gap number `v`", for each inner gap.
    pub cnf: Cnf,
    /// Ordered by level, then along the galley.
    pub softs: Vec<Soft>,
    /// The levels that add up costs, strongest first.
    pub sums: Vec<RunningSum>,
    /// By gap, both ends included: the break there is a page break.
    page_breaks: Vec<Lit>,
    /// If pages are counted: each literal, when true, adds one page at its gap.
    pub new_pages: Vec<(usize, Lit)>,
}

impl Encoding {
    /// With `counts_pages`, `new_pages` is filled in. That needs a stretch that starts the galley.
    pub fn new(
        geometry: &Geometry,
        ranking: &Ranking,
        stretch: &Stretch,
        counts_pages: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let conditions = || stretch.conditions.iter().map(|&at| &geometry.galley.conditions[at]);
        if budget.frugal && is_past_frugal(geometry, conditions()) {
            return Err(Stop::OutOfEffort);
        }
        let Range { start, end } = stretch.items;
        let mut encoder = Encoder {
            geometry,
            ranking,
            stretch,
            counts_pages: counts_pages || conditions().any(|condition| condition.is_on_page_number()),
            leaf_turns: conditions().any(|condition| condition.context == Context::Spread).then(Vec::new),
            out: Self {
                cnf: Cnf::default(),
                softs: Vec::new(),
                sums: Vec::new(),
                page_breaks: Vec::new(),
                new_pages: Vec::new(),
            },
            within: SmallVec::new(),
            stepper: Stepper::default(),
            bridges: Vec::new(),
            endings: Endings::default(),
            charges: Charges::default(),
        };
        for _ in start + 1..end {
            encoder.out.cnf.fresh();
        }
        let mut sweep = Sweep::new(geometry, start, &stretch.entry, stretch.breaks_at(geometry, start));
        encoder.enter(&sweep);
        for item in start..end {
            encoder.fit(&sweep, item);
            if item + 1 < end {
                sweep.advance(item + 1);
                encoder.cross(&sweep, item + 1);
            }
            if item % 256 == 0 || geometry.has_costs() {
                budget.check_size(encoder.out.cnf.literal_count(), MAX_LITERALS, "literals")?;
            }
        }
        encoder.leave(&sweep.tracks);
        encoder.add_conditions(budget)?;
        encoder.out.sums = encoder.charges.finish(&mut encoder.out.cnf);
        encoder.out.softs.sort_by_key(|soft| soft.level);
        Ok(encoder.out)
    }

    /// For each inner gap, its variables for any break and for a page break. They may be the same.
    pub fn break_variables(&self) -> impl Iterator<Item = (Lit, Lit)> {
        (0..).zip(self.page_breaks.iter().copied()).skip(1)
    }

    /// The breaks at the inner gaps, from a model of the clauses.
    pub fn decode(&self, is_true: impl Fn(Lit) -> bool) -> Vec<Break> {
        let kind = |(broken, page)| match (is_true(broken), is_true(page)) {
            (false, _) => Break::None,
            (true, false) => Break::Column,
            (true, true) => Break::Page,
        };
        self.break_variables().map(kind).collect()
    }

    /// The soft literals of each level that has any, strongest first.
    pub fn levels(&self) -> Vec<(u32, Vec<Lit>)> {
        let level = |softs: &[Soft]| (softs[0].level, softs.iter().map(|soft| soft.holds).collect());
        self.softs.chunk_by(|a, b| a.level == b.level).map(level).collect()
    }
}

type FewLiterals = SmallVec<[Lit; 4]>;

struct Encoder<'a> {
    geometry: &'a Geometry<'a>,
    ranking: &'a Ranking,
    stretch: &'a Stretch,
    counts_pages: bool,
    /// By gap, if a condition needs it: the break there leaves the spread.
    leaf_turns: Option<Vec<Lit>>,
    out: Encoding,
    /// For each track of the current item: its column has that frame. Only the true frame is
    /// forced true. Setting another as well can only add constraints, so none is excluded.
    within: FewLiterals,
    stepper: Stepper,
    /// For each band that can end on its page: a clause that lacks only the frame below it.
    bridges: Vec<(Vec<Lit>, Frame)>,
    endings: Endings,
    charges: Charges,
}

impl Encoder<'_> {
    /// Some break at `gap`. At an open end it is false, since nothing may be concluded from it.
    fn broken(&self, gap: usize) -> Lit {
        let items = &self.stretch.items;
        if gap == items.start || gap == items.end {
            return if self.stretch.breaks_at(self.geometry, gap) { TRUE } else { FALSE };
        }
        (gap - items.start) as Lit
    }

    /// The literals for a break at each of the inner `gaps`.
    fn any_break(&self, gaps: Range<usize>) -> Range<Lit> {
        let first = self.stretch.items.start;
        (gaps.start - first) as Lit..(gaps.end - first) as Lit
    }

    fn frame_literals(&mut self, tracks: usize) -> FewLiterals {
        if tracks == 1 { smallvec![TRUE] } else { (0..tracks).map(|_| self.out.cnf.fresh()).collect() }
    }

    fn enter(&mut self, sweep: &Sweep) {
        self.within = self.frame_literals(sweep.tracks.len());
        self.out.cnf.add(self.within.iter().copied());
        self.out.page_breaks.push(TRUE);
        self.leaf_turns.iter_mut().for_each(|turns| turns.push(TRUE));
        if self.counts_pages {
            let taken = |step: Step| Some(([self.within[sweep.position(&step.frame?)?], TRUE], step));
            let steps: Vec<_> = self.geometry.first_steps().filter_map(taken).collect();
            self.add_new_pages(0, TRUE, &steps);
        }
    }

    /// A closed stretch must be able to go on from its last column.
    fn leave(&mut self, tracks: &[Track]) {
        let end = self.stretch.items.end;
        if self.broken(end) != TRUE {
            return;
        }
        let mut last_steps = Vec::new();
        for (track, &within) in tracks.iter().zip(&self.within) {
            match self.geometry.steps(&track.frame, end).next() {
                None => self.out.cnf.add([-within]),
                Some(step) if step.frame.is_none() => last_steps.push(([within, TRUE], step)),
                Some(_) => {}
            }
        }
        if self.counts_pages {
            self.add_new_pages(end, TRUE, &last_steps);
        }
    }

    /// Carries the frame over the inner `gap`, by the kind of break there.
    fn cross(&mut self, sweep: &Sweep, gap: usize) {
        let broken = self.broken(gap);
        let has_column_break =
            sweep.previous.iter().any(|track| self.geometry.column_step(&track.frame, gap).is_some());
        let page = if has_column_break { self.out.cnf.fresh() } else { broken };
        self.out.page_breaks.push(page);
        let next = self.frame_literals(sweep.tracks.len());
        let before = std::mem::replace(&mut self.within, next);
        let within = |frame: &Frame| sweep.position(frame).map_or(FALSE, |at| self.within[at]);
        let cnf = &mut self.out.cnf;
        if has_column_break {
            cnf.add([-page, broken]);
        }
        if self.geometry.required(gap) != Break::None {
            cnf.add([broken]);
        }
        let starts_band = self.geometry.starts_band(gap);
        if starts_band {
            self.bridges
                .drain(..)
                .for_each(|(clause, below)| cnf.add(clause.into_iter().chain([within(&below)])));
        }
        let (needs_steps, mut page_steps) = (self.counts_pages || self.leaf_turns.is_some(), Vec::new());
        for (track, &was) in sweep.previous.iter().zip(&before) {
            if !starts_band {
                cnf.add([-was, broken, if track.until > gap { within(&track.frame) } else { FALSE }]);
            }
            let (mut next_column, mut next_pages) = (FALSE, FewLiterals::new());
            for step in self.stepper.steps(self.geometry, &track.frame, gap) {
                let Some(next) = step.frame.as_ref().map(within) else { continue };
                if step.kind == Break::Column {
                    next_column = next;
                } else {
                    next_pages.push(next);
                    page_steps.extend(needs_steps.then_some(([was, next], *step)));
                }
            }
            if has_column_break {
                cnf.add([-was, -broken, page, next_column]);
            }
            cnf.add([-was, -page].into_iter().chain(next_pages));
            for (level, amount) in
                self.ranking.charges(self.geometry.costs_of_empty_columns(&track.frame, gap))
            {
                let owes = self.charges.at_least(cnf, level, Payer { point: gap, is_column: false }, amount);
                cnf.add([-was, -page, owes]);
            }
        }
        self.add_leaf_turn(page, &page_steps);
        if self.counts_pages {
            self.add_new_pages(gap, page, &page_steps);
        }
    }

    /// Each of `steps` is taken when `page` and both its literals are true.
    fn add_leaf_turn(&mut self, page: Lit, steps: &[([Lit; 2], Step)]) {
        let Some(turns) = &mut self.leaf_turns else { return };
        let turn = self.out.cnf.fresh();
        turns.push(turn);
        for ([from, to], _) in steps.iter().filter(|(_, step)| step.turns_leaf) {
            self.out.cnf.add([-page, -from, -to, turn]);
        }
    }

    /// Defines one literal for each page that a break at `gap` may add.
    fn add_new_pages(&mut self, gap: usize, page: Lit, steps: &[([Lit; 2], Step)]) {
        let counts = || steps.iter().map(|(_, step)| step.pages);
        let certain = counts().min().unwrap_or(0);
        for number in 1..=counts().max().unwrap_or(0) {
            let adds = if number <= certain { page } else { self.out.cnf.fresh() };
            self.out.new_pages.push((gap, adds));
            if number > certain {
                self.out.cnf.add([-adds, page]);
                for ([from, to], step) in steps {
                    self.out.cnf.add([-page, -from, -to, if step.pages >= number { adds } else { -adds }]);
                }
            }
        }
    }

    fn add_conditions(&mut self, budget: &Budget) -> Result<(), Stop> {
        let first = self.stretch.items.start;
        let mut on_page_numbers = Vec::new();
        for &at in &self.stretch.conditions {
            let condition = &self.geometry.galley.conditions[at];
            let Some(level) = self.ranking.level_of[at] else { continue };
            let holds = self.out.cnf.fresh();
            self.out.softs.push(Soft { holds, level, condition: Some(at) });
            for gap in self.geometry.forbidden(at) {
                let breach = match (self.geometry.context(at), &self.leaf_turns) {
                    (Context::Page, _) => self.out.page_breaks[gap - first],
                    (Context::Spread, Some(turns)) => turns[gap - first],
                    _ => self.broken(gap),
                };
                self.out.cnf.add([-holds, -breach]);
            }
            budget.check_size(self.out.cnf.literal_count(), MAX_LITERALS, "literals")?;
            match condition.context {
                Context::Line { broken: true } => self.out.cnf.add([-holds]),
                Context::OnPage(_) | Context::MaxPages(_) => on_page_numbers.push((condition, holds)),
                _ => {}
            }
        }
        count_pages(
            self.geometry,
            &mut self.out.cnf,
            &self.out.new_pages,
            &self.out.page_breaks,
            &on_page_numbers,
            budget,
        )
    }
}
