//! Cuts a galley into stretches that can be solved apart.
//!
//! There are two kinds of cut. Any gap that no condition covers gives *open* stretches, which
//! assume nothing of their neighbours: their optima add up to a lower bound, and a pagination
//! that meets the bound proves it exact. Fewer gaps give *closed* stretches, which are truly
//! independent: any choice of one pagination for each is a pagination of the whole.

use std::ops::Range;
use std::sync::Arc;

use super::sweep::Sweep;
use crate::galley::{Break, Context, Frame, Geometry, Ranking, Stepper, covered_gaps};

/// A galley with an objective, and with the conditions that nothing can save set aside.
#[derive(Clone)]
pub struct Problem<'a> {
    pub geometry: &'a Geometry<'a>,
    pub ranking: &'a Ranking,
    /// The ranked conditions that every pagination violates.
    pub doomed: Vec<usize>,
    /// The ranked conditions that depend on the breaks, ordered by their first item.
    live: Vec<usize>,
    /// Those items.
    first_items: Vec<u32>,
    /// In order: those of the conditions that depend on which page they are on.
    numbered_items: Vec<usize>,
}

/// A gap where one stretch may end and the next begin.
#[derive(Clone, Debug)]
pub struct Seam {
    pub gap: usize,
    /// The frames that the next item's column can have.
    pub frames: Arc<[Frame]>,
}

/// A run of items, with the conditions that lie within it.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub items: Range<usize>,
    /// The frames that its first column may have.
    pub entry: Arc<[Frame]>,
    /// Whether its first and last columns may reach into the neighbours.
    pub open: bool,
    pub conditions: Vec<usize>,
}

impl Stretch {
    /// Whether a column is known to start or end at `gap`, one of its two ends.
    pub fn breaks_at(&self, geometry: &Geometry, gap: usize) -> bool {
        !self.open || geometry.required(gap) != Break::None
    }

    /// The whole galley, with every ranked condition that some pagination could violate.
    pub fn whole(geometry: &Geometry, ranking: &Ranking) -> Self {
        let galley = geometry.galley;
        let matters = |&at: &usize| ranking.level_of[at].is_some() && !holds_vacuously(geometry, at);
        Self {
            items: 0..geometry.count(),
            entry: geometry.first_steps().filter_map(|step| step.frame).collect(),
            open: false,
            conditions: (0..galley.conditions.len()).filter(matters).collect(),
        }
    }
}

impl<'a> Problem<'a> {
    pub fn new(geometry: &'a Geometry<'a>, ranking: &'a Ranking) -> Self {
        let (doomed, mut live): (Vec<_>, Vec<_>) =
            Stretch::whole(geometry, ranking).conditions.into_iter().partition(|&at| is_doomed(geometry, at));
        live.sort_by_cached_key(|&at| first_item(geometry, at) as u32);
        let first_items = live.iter().map(|&at| first_item(geometry, at) as u32).collect();
        let is_numbered = |&&at: &&usize| {
            !matches!(geometry.galley.conditions[at].context, Context::Column | Context::Page)
        };
        let numbered_items = live.iter().filter(is_numbered).map(|&at| first_item(geometry, at)).collect();
        Self { geometry, ranking, doomed, live, first_items, numbered_items }
    }

    /// The same problem in a geometry with the same points and fewer columns.
    pub fn on(&self, geometry: &'a Geometry<'a>) -> Self {
        Self { geometry, ..self.clone() }
    }

    pub fn live(&self) -> &[usize] {
        &self.live
    }

    /// The cuts that give open stretches. The first is at gap 0.
    pub fn open_cuts(&self) -> Vec<Seam> {
        let geometry = self.geometry;
        self.cuts(|gap, sweep, entry| {
            entry.extend(sweep.tracks.iter().map(|track| track.frame));
            self.is_within_column(gap, sweep) || geometry.required(gap) == Break::Page
        })
    }

    /// The closed stretches, which cover the galley.
    pub fn independent_stretches(&self) -> Vec<Stretch> {
        let cuts = self.cuts(|gap, sweep, entry| {
            self.entry_if_independent(gap, sweep).map(|frames| *entry = frames).is_some()
        });
        let ends = cuts.iter().skip(1).map(|cut| cut.gap).chain([self.geometry.count()]);
        cuts.iter().zip(ends).map(|(cut, end)| Stretch { open: false, ..self.stretch(cut, end) }).collect()
    }

    /// The open stretch from `cut` to the gap `end`, which must be a cut too.
    pub fn stretch(&self, cut: &Seam, end: usize) -> Stretch {
        let before = |item: usize| self.first_items.partition_point(|&first| (first as usize) < item);
        let conditions = self.live[before(cut.gap)..before(end)].to_vec();
        Stretch { items: cut.gap..end, entry: cut.frames.clone(), open: true, conditions }
    }

    /// Whether the stretch of `items` has a condition that depends on which page it is on.
    pub fn is_numbered(&self, items: &Range<usize>) -> bool {
        let next = self.numbered_items.partition_point(|&item| item < items.start);
        self.numbered_items.get(next).is_some_and(|item| items.contains(item))
    }

    /// Whether the stretch of `items` fits in one column in each `entry`, so that it violates and costs nothing.
    pub fn is_trivial(&self, items: &Range<usize>, entry: &[Frame], stepper: &mut Stepper) -> bool {
        let fits = |frame: &Frame| {
            self.geometry.column(frame, items.start).is_free(items.end)
                && !stepper.steps(self.geometry, frame, items.end).is_empty()
        };
        entry.iter().all(fits) && !self.is_numbered(items)
    }

    /// `may_cut` says whether a gap may be one, and lists the frames after it.
    fn cuts(&self, may_cut: impl Fn(usize, &Sweep, &mut Vec<Frame>) -> bool) -> Vec<Seam> {
        let (geometry, count) = (self.geometry, self.geometry.count());
        let covered = covered_gaps(count, self.live.iter().map(|&at| geometry.span(at)));
        // A page number depends on every break before it.
        let limits = self.live.iter().filter_map(|&at| geometry.page_limit(&geometry.galley.conditions[at]));
        let numbered = limits.map(|limit| limit.last).max().unwrap_or(0);
        let mut frames: Arc<[Frame]> = self.geometry.first_steps().filter_map(|step| step.frame).collect();
        let mut sweep = Sweep::new(self.geometry, 0, &frames, true);
        let mut cuts = Vec::with_capacity(covered.iter().filter(|&&covered| !covered).count());
        cuts.push(Seam { gap: 0, frames: frames.clone() });
        let mut entry = Vec::new();
        for (gap, covered) in covered.into_iter().enumerate().take(count).skip(1) {
            sweep.advance_frames(gap);
            entry.clear();
            if !covered && gap > numbered && geometry.is_plain(gap) && may_cut(gap, &sweep, &mut entry) {
                if entry[..] != frames[..] {
                    frames = entry[..].into();
                }
                cuts.push(Seam { gap, frames: frames.clone() });
            }
        }
        cuts
    }

    /// Whether the items on both sides of `gap` are in real columns of one band.
    fn is_within_column(&self, gap: usize, sweep: &Sweep) -> bool {
        !sweep.may_balance() && !self.geometry.starts_band(gap)
    }

    /// The frames after a page break at `gap`, if that break can be made at no cost to either side.
    fn entry_if_independent(&self, gap: usize, sweep: &Sweep) -> Option<Vec<Frame>> {
        let geometry = self.geometry;
        let new_pages = |frame: &Frame| -> Vec<Frame> {
            geometry
                .steps(frame, gap)
                .filter(|step| step.kind == Break::Page)
                .filter_map(|step| step.frame)
                .collect()
        };
        let mut entries =
            sweep.previous.iter().map(|track| new_pages(&track.frame)).filter(|frames| !frames.is_empty());
        let entry = entries.next()?;
        if entries.any(|other| other != entry) {
            return None;
        }
        let same_pages =
            || sweep.previous.iter().all(|track| entry.iter().all(|frame| frame.page == track.frame.page));
        let harmless = || {
            self.is_within_column(gap, sweep)
                && sweep.previous.iter().all(|track| track.frame.room() <= track.frame.height)
                && geometry.break_only_helps(gap)
                && !geometry.paging(gap).last_matters
                && !geometry.has_spanning_notes(gap)
                && same_pages()
        };
        (geometry.required(gap) == Break::Page || harmless()).then_some(entry)
    }
}

fn holds_vacuously(geometry: &Geometry, at: usize) -> bool {
    match geometry.context(at) {
        Context::Line { broken } => !broken,
        Context::Column | Context::Page | Context::Spread => geometry.span(at).is_empty(),
        Context::OnPage(_) | Context::MaxPages(_) => false,
    }
}

/// The first item that a condition depends on.
fn first_item(geometry: &Geometry, at: usize) -> usize {
    if geometry.galley.conditions[at].is_on_page_number() { 0 } else { geometry.span(at).start - 1 }
}

/// Whether a forced break, or the sheer height of its items, rules condition number `at` out.
///
/// Setting these aside frees their gaps, so one keep around a whole document does not stop splitting.
pub fn is_doomed(geometry: &Geometry, at: usize) -> bool {
    let gaps = geometry.span(at);
    match geometry.context(at) {
        Context::Line { broken } => broken,
        Context::OnPage(_) | Context::MaxPages(_) => geometry
            .page_limit(&geometry.galley.conditions[at])
            .is_some_and(|limit| geometry.earliest_pages(limit.first + 1)[limit.first] > limit.page),
        _ if gaps.is_empty() || geometry.scattered(at).is_some() => false,
        Context::Column if geometry.is_banded(gaps.start - 1) => {
            geometry.next_required(gaps.start - 1) < gaps.end
        }
        Context::Column => geometry.column_reach(gaps.start - 1) < gaps.end,
        Context::Page => geometry.page_reach(gaps.start - 1) < gaps.end,
        Context::Spread => false,
    }
}
