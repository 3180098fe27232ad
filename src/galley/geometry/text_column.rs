//! How much text and notes a column holds, where nothing is moved or varied.

use super::graph::Graph;
use super::{Filled, Frame, Geometry, NoteArea, Tables};
use crate::galley::parts::ANY_HEIGHT;
use crate::galley::{Break, Costs, Length};

/// A column whose start is known. Its methods take the point where it would end.
#[derive(Clone, Copy)]
pub struct TextColumn<'a> {
    geometry: &'a Geometry<'a>,
    tables: &'a Tables,
    pub item: usize,
    /// The height that its content may take.
    pub room: Length,
    /// The point that it cannot pass: a forced break, or the end of its flow or band.
    pub stop: usize,
    pub(super) origin: Length,
    first_note: usize,
    separator: Length,
    /// Only a column with the page's whole height may hold one item that is too tall.
    may_overflow: bool,
    /// Set unless the galley is a plain chain.
    graph: Option<&'a Graph>,
    /// Whether the running totals cannot tell what it holds, wherever it ends.
    is_tangled: bool,
    /// Its page's notes, if they span the columns.
    area: Option<NoteArea>,
}

/// What a column holds.
#[derive(Clone, Copy)]
struct Held {
    used: Length,
    shrink: Length,
    is_lone: bool,
    are_notes_least: bool,
}

impl Geometry<'_> {
    #[inline]
    pub(super) fn text_column(&self, frame: &Frame, item: usize) -> TextColumn<'_> {
        let (tables, graph) = (&*self.tables, self.graph.as_deref());
        let unopened =
            if !frame.is_opened() { self.galley.gaps[self.gap_of(item)].opening } else { Length::ZERO };
        let flow = tables.flow[item] as usize;
        let area = (graph.is_some() && self.notes_span(flow)).then_some(frame.notes);
        TextColumn {
            geometry: self,
            tables,
            item,
            room: frame.room(),
            stop: tables.stop[item] as usize,
            origin: tables.start[item] + unopened,
            first_note: tables.next_note[item] as usize,
            separator: self.galley.flows[flow].note_separator,
            may_overflow: frame.top.is_none(),
            graph,
            is_tangled: area.is_some() || !self.is_plain(item),
            area,
        }
    }

    #[inline]
    pub(super) fn text_column_through(&self, frame: &Frame, item: usize) -> TextColumn<'_> {
        TextColumn { origin: self.tables.best_start[item], ..self.text_column(frame, item) }
    }

    /// A point that no column which runs on from `item` can pass, whatever its frame and its start.
    pub fn column_reach(&self, item: usize) -> usize {
        if let Some(layer) = &self.choices {
            return layer.column_reach(self, item);
        }
        let plain = (item..)
            .find(|&point| self.is_plain(point) || (point > item && self.required(point) != Break::None));
        match plain.unwrap_or(item) {
            stop if stop > item && self.tables.is_stop(stop) => stop,
            plain => TextColumn { area: None, ..self.text_column_through(&self.tallest_frame(plain), plain) }
                .reach(),
        }
    }
}

impl TextColumn<'_> {
    fn separator_before(&self, end: usize) -> Length {
        if end > self.first_note { self.separator } else { Length::ZERO }
    }

    /// The graph, if the running totals cannot tell what the column holds up to `end`.
    #[inline]
    fn tangle(&self, end: usize) -> Option<&Graph> {
        self.graph.filter(|graph| self.is_tangled || !graph.branches.is_plain[end])
    }

    /// `None` if no column may run from its start to `end`.
    // Out of line, so that the plain case stays small enough to inline into a search.
    #[inline(never)]
    fn held(&self, graph: &Graph, end: usize) -> Option<Held> {
        let Geometry { galley, trunk, trunk_tables, .. } = self.geometry;
        let text = graph.text(trunk_tables, self.item, end).filter(|_| end <= self.stop)?;
        let (notes, is_least) = match self.area {
            Some(area) => {
                let has_text = graph.branches.points[self.item].spot != graph.branches.points[end].spot;
                (has_text != area.is_alone && end <= self.geometry.note_areas.limit(&area))
                    .then_some((Length::ZERO, area.is_least))?
            }
            None => {
                let notes = graph.notes(galley, trunk, self.separator, self.item, end)?;
                (notes.height, notes.is_least)
            }
        };
        // Notes that items have themselves are in the text, but their separator is not.
        let (start, last) = (graph.branches.spot(self.item), graph.branches.spot(end));
        let own_notes = trunk_tables.next_note.get(start.link as usize).is_some_and(|&link| link < last.link);
        let elsewhere = self.tables.start[self.item] - self.origin;
        let used = text.height + notes + elsewhere + self.separator * own_notes.into();
        Some(Held { used, shrink: text.shrink, is_lone: text.is_lone && is_least, are_notes_least: is_least })
    }

    /// The height of its content, with every space at its minimum. It is huge if it may not end there.
    #[inline]
    pub fn used(&self, end: usize) -> Length {
        match self.tangle(end) {
            Some(graph) => self.held(graph, end).map_or(ANY_HEIGHT, |held| held.used),
            None => self.used_in_chain(end),
        }
    }

    #[inline(always)]
    fn used_in_chain(&self, end: usize) -> Length {
        self.tables.end[end] - self.origin + self.separator_before(end)
    }

    /// The height of its content, with every space at its optimum.
    #[inline]
    pub fn natural(&self, end: usize) -> Length {
        match self.tangle(end) {
            Some(graph) => self.held(graph, end).map_or(ANY_HEIGHT, |held| held.used + held.shrink),
            None => self.natural_in_chain(end),
        }
    }

    #[inline(always)]
    fn natural_in_chain(&self, end: usize) -> Length {
        self.used_in_chain(end) + self.tables.shrink[end] - self.tables.shrink[self.item + 1]
    }

    /// The least that it holds if it ends at `end` or later. Closing costs make `used` uneven.
    /// `end` must lie beyond the link that it starts in, unless it starts at a plain point.
    #[inline]
    pub fn least_used(&self, end: usize) -> Length {
        self.tables.best_end[end] - self.origin + self.separator_before(end)
    }

    /// How far its content is from filling it, if the running totals tell that and it may go on. Else zero.
    #[inline]
    pub fn known_slack(&self, end: usize) -> Length {
        if end < self.stop && self.tangle(end).is_none() {
            self.room - self.natural_in_chain(end)
        } else {
            Length::ZERO
        }
    }

    /// What it holds, or `None` if it may not end there.
    #[inline]
    pub fn filled(&self, end: usize) -> Option<Filled> {
        let (used, natural) = match self.tangle(end) {
            Some(graph) => self.held(graph, end).map(|held| (held.used, held.used + held.shrink))?,
            None => (self.used_in_chain(end), self.natural_in_chain(end)),
        };
        let overflows = end > self.stop || used > self.room;
        (!overflows || self.may_overflow(end)).then_some(Filled {
            used,
            natural,
            overflows,
            costs: Costs::default(),
        })
    }

    #[inline]
    pub fn fits(&self, end: usize) -> bool {
        end <= self.stop && self.used(end) <= self.room
    }

    /// A quick test that it fits wherever it ends up to `last`, in a plain chain. It may miss some that do.
    pub fn surely_fits_to(&self, last: usize) -> bool {
        let lowest =
            self.tables.end[self.item + 1..=last].iter().fold(-ANY_HEIGHT, |lowest, &end| lowest.max(end));
        last <= self.stop && lowest - self.origin + self.separator_before(last) <= self.room
    }

    /// Whether it may hold all up to the plain point `end`, and then go on.
    pub fn may_pass(&self, end: usize) -> bool {
        self.least_used(end) <= self.room
            && self.tangle(end).is_none_or(|graph| self.held(graph, end).is_some())
    }

    /// Whether it may end at `end` although that does not fit.
    #[inline]
    pub fn may_overflow(&self, end: usize) -> bool {
        let Some(graph) = self.graph else { return self.may_overflow && end == self.item + 1 };
        self.may_overflow && end <= self.near() && self.held(graph, end).is_some_and(|held| held.is_lone)
    }

    /// Whether carrying more over could not make the notes of its page shorter.
    pub fn are_notes_least(&self, end: usize) -> bool {
        self.graph.is_none_or(|graph| self.held(graph, end).is_some_and(|held| held.are_notes_least))
    }

    /// The last point that the running totals cannot rule out, because it is near or may overflow.
    #[inline]
    pub fn near(&self) -> usize {
        let near = |graph: &Graph| graph.near[graph.branches.points[self.item].spot as usize] as usize;
        self.graph.map_or(0, near).min(self.stop).max(self.item + 1)
    }

    /// The last point where it can end. It is at least the next, and not all before it need fit.
    pub fn reach(&self) -> usize {
        self.reach_from(0)
    }

    /// The same, found sooner if it is `likely` or a little after.
    #[inline]
    pub fn reach_from(&self, likely: usize) -> usize {
        let limit = self.area.map_or(self.stop, |area| self.geometry.note_areas.limit(&area).min(self.stop));
        // Doubling first keeps the search near the start, which is kinder to the cache.
        let fits = |end: usize| end <= limit && self.least_used(end) <= self.room;
        let near = self.near();
        let (mut reach, mut step) = if likely > near && fits(likely) { (likely, 1) } else { (near, 16) };
        while fits(reach + step) {
            reach += step;
            step *= 2;
        }
        while step > 1 {
            step /= 2;
            if fits(reach + step) {
                reach += step;
            }
        }
        reach
    }

    /// Whether all from its start to the point `reach` is a plain chain.
    pub fn is_in_chain(&self, reach: usize) -> bool {
        self.graph
            .is_none_or(|graph| !self.is_tangled && graph.branching[self.item] == graph.branching[reach + 1])
    }
}
