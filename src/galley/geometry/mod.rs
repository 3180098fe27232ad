//! The hard rules as a state machine: which column follows which, and what fits in each.
//!
//! A search sees a chain of break points, and calls them gaps and what lies between two an item. In a
//! galley with no forks and no notes they are just that; otherwise `branches` finds them.
//! `choices` adds those of floats and variants.
//!
//! It starts from `first_steps`, asks `column` where the column may end, and takes `steps` at that
//! point. Where a band ends, `bridge` carries on below it with no break.

mod bands;
mod branches;
mod carries;
mod choices;
mod column;
mod frame;
mod graph;
mod lanes;
mod most;
mod needs;
mod note_areas;
mod page_bounds;
mod pages;
mod points;
mod runs;
mod spans;
mod stepper;
mod steps;
mod tables;
mod text_column;
mod trunk;

use std::borrow::Cow;
use std::sync::Arc;

pub use choices::{Filled, Pin};
use choices::{Layer, PageFloats};
pub use column::ColumnStart;
pub use frame::{Frame, Step};
use graph::Graph;
use lanes::LastLines;
use note_areas::{NoteArea, NoteAreas};
pub use page_bounds::PageLimit;
pub use stepper::Stepper;
use tables::Tables;
use trunk::Trunk;

use super::paging::{Page, Paging};
use super::parts::Parts;
use super::{Break, Context, Costs, Detail, Galley, Length, Omission, Parity};

/// A galley prepared for search. Cheap to clone.
#[derive(Clone)]
pub struct Geometry<'g> {
    pub galley: &'g Galley,
    trunk: Arc<Trunk<'g>>,
    trunk_tables: Arc<Tables>,
    /// `None` where the trunk's gaps are all the break points.
    graph: Option<Arc<Graph>>,
    /// Set where there are floats, variants or a cost for white space. It has the graph, if one is needed.
    choices: Option<Arc<Layer>>,
    /// Whether it is of a skeleton, whose columns floats may shorten.
    may_hold_floats: bool,
    note_areas: Arc<NoteAreas>,
    /// By break point.
    tables: Arc<Tables>,
    paging: Arc<[Paging<'g>]>,
    /// By flow: whether it has notes, and pages of several columns for them to span.
    spanning: Arc<[bool]>,
    /// The galley's gaps that start a band, in order.
    bands: Arc<[usize]>,
    /// Added to every column's height, to ask what a taller page would allow.
    extra: Length,
    /// No column may cost more white space than this.
    ceiling: u32,
}

impl<'g> Geometry<'g> {
    /// `galley` must have passed `Galley::check`.
    pub fn new(galley: &'g Galley, detail: Detail) -> Self {
        let trunk = Self::of_trunk(galley, detail);
        let Some(step) = galley.choices.step() else { return trunk.with_branches(LastLines::Placed) };
        let layer = Layer::new(&trunk, step);
        Self { tables: Arc::new(layer.tables(galley)), choices: Some(Arc::new(layer)), ..trunk }
    }

    /// A real column may be shorter than the skeleton's by `credit`.
    fn of_skeleton(galley: &'g Galley, credit: Length, may_hold_floats: bool) -> Self {
        Self { extra: credit, may_hold_floats, ..Self::of_trunk(galley, Detail::Keeps) }
            .with_branches(LastLines::Placed)
    }

    /// With the further break points where a cell keeps its last lines back, if there are any.
    pub fn with_waiting_lines(&self, detail: Detail) -> Option<Self> {
        let holds_back = self.graph.as_ref()?.branches.holds_back;
        holds_back.then(|| Self::of_trunk(self.galley, detail).with_branches(LastLines::MayWait))
    }

    fn with_branches(self, last_lines: LastLines) -> Self {
        let trunk = self;
        if trunk.galley.is_chain() {
            return trunk;
        }
        let graph = Arc::new(Graph::new(&trunk, last_lines));
        let geometry = Self { tables: Arc::new(graph.tables(&trunk)), graph: Some(graph.clone()), ..trunk };
        Self { note_areas: Arc::new(NoteAreas::new(&geometry, &graph)), ..geometry }
    }

    /// With no break point inside a fork or a note. That is enough for the judge, but not for a search.
    pub fn of_trunk(galley: &'g Galley, detail: Detail) -> Self {
        let trunk = Trunk::new(galley);
        let tables = Arc::new(Tables::new(galley, &trunk));
        let paging = Paging::all(galley, detail);
        let spans = |flow: usize| {
            (paging[flow].most_columns > 1 || tables.banded[flow])
                && !galley.notes_cited(&galley.flow_items(flow)).is_empty()
        };
        Self {
            galley,
            spanning: (0..galley.flows.len()).map(spans).collect(),
            trunk: Arc::new(trunk),
            trunk_tables: tables.clone(),
            graph: None,
            choices: None,
            may_hold_floats: false,
            note_areas: Arc::default(),
            tables,
            paging: paging.into(),
            bands: (0..galley.text_len()).filter(|&gap| galley.gaps[gap].band.is_some()).collect(),
            extra: Length::ZERO,
            ceiling: u32::MAX,
        }
    }

    /// The trunk of another galley, for the judge, with columns as much taller as these.
    pub fn over_trunk_of<'o>(&self, other: &'o Galley) -> Geometry<'o> {
        Geometry { extra: self.extra, ..Geometry::of_trunk(other, Detail::Exact) }
    }

    fn without_branches(&self) -> Cow<'_, Self> {
        if self.graph.is_none() && self.choices.is_none() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self { graph: None, choices: None, tables: self.trunk_tables.clone(), ..self.clone() })
    }

    /// Whether its columns have costs, as they do wherever there are choices.
    #[inline]
    pub fn has_costs(&self) -> bool {
        self.choices.is_some()
    }

    pub fn with_detail(&self, detail: Detail) -> Self {
        Self { paging: Paging::all(self.galley, detail).into(), ..self.clone() }
    }

    /// It has the same break points, so in forks and notes a taller column might have better ones.
    pub fn taller_by(&self, extra: Length) -> Self {
        Self { extra, ..self.clone() }
    }

    /// Without the columns that cost more white space than `ceiling`. It may have no pagination.
    pub fn with_ceiling(&self, ceiling: u32) -> Self {
        Self { ceiling, ..self.clone() }
    }

    pub fn parts(&self) -> &Parts<'g> {
        &self.trunk.parts
    }

    /// How many items there are: the last point, which ends the document.
    #[inline]
    pub fn count(&self) -> usize {
        self.tables.flow.len()
    }

    /// The kind of break that violates it. Notes are broken by pages alone.
    pub fn context(&self, at: usize) -> Context {
        let condition = &self.galley.conditions[at];
        let in_note = condition.context == Context::Column && condition.gaps.end > self.galley.text_len();
        if in_note { Context::Page } else { condition.context }
    }

    /// The legal breaks that a search will not try.
    pub fn omissions(&self) -> impl Iterator<Item = Omission> {
        let in_graph = self.graph.iter().flat_map(|graph| &graph.branches.omissions);
        let of_choices = self.choices.iter().flat_map(|layer| layer.omissions(self.galley));
        self.galley.omissions.iter().chain(in_graph).cloned().chain(of_choices)
    }

    /// The weakest break that `gap` must have.
    #[inline]
    pub fn required(&self, gap: usize) -> Break {
        self.tables.required[gap]
    }

    /// The weakest break that `gap` may have, if it has one at all.
    #[inline]
    pub fn least_break(&self, gap: usize) -> Break {
        self.demand(gap).map_or(self.required(gap), |demand| demand.least)
    }

    /// Whether a column that ends at `gap` was ended by force, so that its slack does not count.
    #[inline]
    pub fn is_forced(&self, gap: usize) -> bool {
        self.demand(gap).map_or(self.required(gap) != Break::None, |demand| demand.ends_all)
    }

    #[inline]
    pub fn starts_band(&self, gap: usize) -> bool {
        self.tables.starts_band[gap]
    }

    /// The first gap after `item` that must be broken.
    pub fn next_required(&self, item: usize) -> usize {
        let next = |gap: usize| (self.tables.stop[gap] as usize).max(gap + 1);
        let mut gap = next(item);
        while self.required(gap) == Break::None {
            gap = next(gap);
        }
        gap
    }

    #[inline]
    fn flow_of(&self, item: usize) -> usize {
        self.tables.flow[item] as usize
    }

    /// The rules for the pages of the flow that holds `item`.
    #[inline]
    pub fn paging(&self, item: usize) -> &Paging<'g> {
        &self.paging[self.flow_of(item)]
    }

    pub fn paging_of_flow(&self, flow: usize) -> &Paging<'g> {
        &self.paging[flow]
    }

    /// Whether the notes of flow number `flow` take their height from several columns at once.
    #[inline]
    pub fn notes_span(&self, flow: usize) -> bool {
        self.spanning[flow]
    }

    /// The same of the flow that holds `item`.
    #[inline]
    pub fn has_spanning_notes(&self, item: usize) -> bool {
        self.notes_span(self.flow_of(item))
    }

    /// Whether the flow that holds `item` changes its number of columns along the way.
    #[inline]
    pub fn is_banded(&self, item: usize) -> bool {
        self.tables.banded[self.flow_of(item)]
    }

    /// Whether every break in the flow that holds `item` is a page break.
    #[inline]
    pub fn is_single_column(&self, item: usize) -> bool {
        self.paging(item).most_columns == 1 && !self.is_banded(item)
    }

    /// A column as tall as any in the flow that holds `item`.
    pub fn tallest_frame(&self, item: usize) -> Frame {
        let (page, height) =
            (Page { index: 0, parity: Parity::Odd, last: false }, self.paging(item).tallest + self.extra);
        Frame {
            page,
            column: 0,
            columns: 1,
            height,
            top: None,
            notes: NoteArea::EMPTY,
            floats: PageFloats::default(),
        }
    }

    /// Whether a break at `gap` never makes the column before it or after it fuller.
    pub fn break_only_helps(&self, gap: usize) -> bool {
        let tables = &self.tables;
        !self.has_costs()
            && tables.start[gap] == tables.best_start[gap]
            && tables.end[gap] == tables.best_end[gap]
    }

    /// Whether `gap` ends one flow or the document.
    #[inline]
    pub fn ends_flow(&self, gap: usize) -> bool {
        gap > 0 && self.tables.flow.get(gap) != Some(&self.tables.flow[gap - 1])
    }

    /// The squared slack of the columns after `frame` that a page break at `gap` leaves empty,
    /// unless that break is forced.
    #[inline]
    pub fn fill_of_empty_columns(&self, frame: &Frame, gap: usize) -> u128 {
        if self.counts_empty_columns(frame, gap) { frame.fill_of_later_columns() } else { 0 }
    }

    /// What those columns cost.
    #[inline]
    pub fn costs_of_empty_columns(&self, frame: &Frame, gap: usize) -> Costs {
        let layer = self.choices.as_ref().filter(|_| self.counts_empty_columns(frame, gap));
        Costs {
            white_space: layer.map_or(0, |layer| frame.cost_of_later_columns(layer.step)),
            ..Costs::default()
        }
    }

    #[inline]
    fn counts_empty_columns(&self, frame: &Frame, gap: usize) -> bool {
        frame.columns > 1
            && !(self.is_forced(gap) && self.galley.required_break(self.gap_of(gap)) == Break::Page)
    }
}
