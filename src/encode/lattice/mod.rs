//! One stretch as an acyclic graph, whose paths are its paginations and whose arcs charge violations.
//!
//! A path goes from a *start* through a column to an *end*, then through an *exit* to the next
//! start. Starts with the same history share a track of ends, one for each gap, so that the
//! columns themselves need not be stored.

mod build;
mod cover;

use std::ops::Range;

use cover::Cover;

use super::{Budget, Stop, Stretch};
use crate::galley::{Break, ColumnStart, Context, Costs, Filled, Frame, Geometry};
use crate::limits::MAX_LITERALS;

/// All that the future depends on, apart from the place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct History {
    frame: Frame,
    /// The last break, if it was not at the column's start: a band has ended since.
    column_break: Option<u32>,
    page_break: u32,
    leaf_turn: u32,
    /// The page's number, while a condition on it can still hold.
    number: Option<u32>,
}

struct Track {
    history: History,
    /// The gaps of its ends.
    gaps: Range<usize>,
    /// The index of its first end.
    first_end: usize,
}

/// A column can start here.
#[derive(Clone, Debug)]
pub struct Start {
    pub item: usize,
    track: u32,
    /// The gaps where its column might end.
    pub gaps: Range<u32>,
    /// The start below it, if its whole band fits on the page.
    pub bridge: Option<u32>,
}

/// A break, from an end to the next start.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub gap: u32,
    track: u32,
    /// `None` leaves the stretch.
    pub target: Option<u32>,
    pub kind: Break,
    pub pages: u32,
    turns_leaf: bool,
}

pub struct Lattice<'a> {
    pub geometry: &'a Geometry<'a>,
    stretch: &'a Stretch,
    tracks: Vec<Track>,
    /// In the order of their items.
    pub starts: Vec<Start>,
    /// In the order of their gaps. From one end, a column break comes first.
    pub exits: Vec<Exit>,
    /// Where a path may begin, and the pages that it has then used.
    pub roots: Vec<(u32, u32)>,
    pub end_count: usize,
    column_cover: Cover,
    page_cover: Cover,
    spread_cover: Cover,
    /// The conditions on page numbers.
    numbered: Vec<usize>,
}

/// The columns that leave one start.
pub struct Columns<'a> {
    lattice: &'a Lattice<'a>,
    pub column: ColumnStart<'a>,
    history: &'a History,
    previous_break: u32,
    /// The index of the end at a gap, less that gap.
    end_base: usize,
    /// A gap where the column may go on into the next stretch.
    open_end: Option<usize>,
}

impl<'a> Lattice<'a> {
    pub fn new(geometry: &'a Geometry<'a>, stretch: &'a Stretch, budget: &Budget) -> Result<Self, Stop> {
        let (mut columns, mut pages, mut spreads, mut numbered) =
            (Vec::with_capacity(stretch.conditions.len()), Vec::new(), Vec::new(), Vec::new());
        for &at in &stretch.conditions {
            let gaps = geometry.span(at);
            // Where every break is a page break, a page condition needs no history.
            let only_pages = || {
                geometry.is_single_column(gaps.start - 1)
                    && gaps.end
                        <= geometry.column(&geometry.tallest_frame(gaps.start - 1), gaps.start - 1).stop
            };
            match geometry.context(at) {
                Context::Column => columns.push((at, gaps)),
                Context::Page if only_pages() => columns.push((at, gaps)),
                Context::Page => pages.push((at, gaps)),
                Context::Spread => spreads.push((at, gaps)),
                Context::OnPage(_) | Context::MaxPages(_) => numbered.push(at),
                Context::Line { .. } => {}
            }
        }
        let covered = [&columns, &pages, &spreads].into_iter().flatten().map(|(_, gaps)| gaps.len()).sum();
        budget.check_size(covered, MAX_LITERALS, "gaps under conditions")?;
        let cover = |conditions| Cover::new(geometry, stretch.items.clone(), conditions);
        let mut lattice = Self {
            geometry,
            stretch,
            tracks: Vec::new(),
            starts: Vec::with_capacity(stretch.items.len()),
            exits: Vec::with_capacity(stretch.items.len()),
            roots: Vec::new(),
            end_count: 0,
            column_cover: cover(columns),
            page_cover: cover(pages),
            spread_cover: cover(spreads),
            numbered,
        };
        build::explore(&mut lattice, budget)?;
        Ok(lattice)
    }

    #[inline]
    pub fn columns(&self, start: &Start) -> Columns<'_> {
        let track = &self.tracks[start.track as usize];
        let end = self.stretch.items.end;
        Columns {
            lattice: self,
            column: self.column(&track.history.frame, start.item),
            history: &track.history,
            previous_break: track.history.column_break.unwrap_or(start.item as u32),
            end_base: track.first_end.wrapping_sub(track.gaps.start),
            open_end: (!self.stretch.breaks_at(self.geometry, end)).then_some(end),
        }
    }

    #[inline]
    fn column(&self, frame: &Frame, item: usize) -> ColumnStart<'a> {
        if item == self.stretch.items.start && !self.stretch.breaks_at(self.geometry, item) {
            self.geometry.column_through(frame, item)
        } else {
            self.geometry.column(frame, item)
        }
    }

    /// Conditions that a column is charged for if it starts before their gaps and ends at one of them, with
    /// those gaps, in the order of the first.
    pub fn column_runs(&self) -> &[(usize, Range<usize>)] {
        &self.column_cover.runs
    }

    /// The index of the end that `exit` leaves from.
    #[inline]
    pub fn end_of(&self, exit: &Exit) -> usize {
        let track = &self.tracks[exit.track as usize];
        track.first_end + exit.gap as usize - track.gaps.start
    }

    /// The frame of the column that `exit` ends.
    pub fn frame_before(&self, exit: &Exit) -> &Frame {
        &self.tracks[exit.track as usize].history.frame
    }

    /// What the columns that `exit` leaves empty cost.
    #[inline]
    pub fn exit_costs(&self, exit: &Exit) -> Costs {
        match exit.kind {
            Break::Page => self.geometry.costs_of_empty_columns(self.frame_before(exit), exit.gap as usize),
            _ => Costs::default(),
        }
    }

    /// Whether any exit can violate a condition.
    #[inline]
    pub fn charges_exits(&self) -> bool {
        !(self.page_cover.is_empty() && self.spread_cover.is_empty() && self.numbered.is_empty())
    }

    /// The conditions that `exit` violates, beyond those of the column before it.
    pub fn exit_charges(&self, exit: &Exit) -> impl Iterator<Item = usize> {
        let (history, gap) = (&self.tracks[exit.track as usize].history, exit.gap as usize);
        let unless = |applies: bool, previous: u32| if applies { previous } else { u32::MAX };
        let pages = history.number.map(|number| number + exit.pages);
        let too_long = move |&at: &usize| match self.geometry.galley.conditions[at].context {
            Context::MaxPages(most) => pages.is_none_or(|pages| pages > most),
            _ => false,
        };
        let at_the_end = if exit.target.is_none() { &self.numbered[..] } else { &[] };
        (self.page_cover.charges(gap, unless(exit.kind == Break::Page, history.page_break)))
            .chain(self.spread_cover.charges(gap, unless(exit.turns_leaf, history.leaf_turn)))
            .chain(at_the_end.iter().copied().filter(too_long))
    }
}

impl Columns<'_> {
    pub fn geometry(&self) -> &Geometry<'_> {
        self.lattice.geometry
    }

    /// The column that ends at `gap`, or `None` if it may not end there.
    #[inline]
    pub fn filled(&self, gap: usize) -> Option<Filled> {
        if self.open_end == Some(gap) && self.column.may_pass(gap) {
            let used = self.column.least_used(gap);
            return Some(Filled { used, natural: used, overflows: false, costs: Costs::default() });
        }
        self.column.filled(gap)
    }

    /// The index of the end at `gap`.
    #[inline]
    pub fn end(&self, gap: usize) -> usize {
        self.end_base.wrapping_add(gap)
    }

    /// The conditions violated by ending the column at `gap`.
    #[inline]
    pub fn charges(&self, gap: usize) -> impl Iterator<Item = usize> {
        self.lattice.column_cover.charges(gap, self.previous_break).chain(self.misplaced(gap))
    }

    /// The conditions violated by having the items up to `gap` on this page: all that a bridge charges.
    #[inline]
    pub fn misplaced(&self, gap: usize) -> impl Iterator<Item = usize> {
        self.lattice.numbered.iter().copied().filter(move |&at| {
            let condition = &self.lattice.geometry.galley.conditions[at];
            let elsewhere =
                matches!(condition.context, Context::OnPage(page) if self.history.number != Some(page));
            let has = |point| self.lattice.geometry.has_placed(point, condition.subject);
            elsewhere && has(gap) && !has(self.column.item)
        })
    }
}
