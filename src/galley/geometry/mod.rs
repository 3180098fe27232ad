//! The hard rules as a state machine: which column follows which, and what fits in each.
//!
//! A search starts from `first_steps`, asks `column` where the column may end, and takes `steps`
//! at that gap. Where a band ends, `bridge` carries on below it with no break.

mod column;
mod page_bounds;
mod tables;

use std::sync::Arc;

pub use column::ColumnStart;
use tables::Tables;

use super::paging::{LOOKAHEAD, Page, Paging};
use super::{Band, Break, Detail, Galley, Length, Parity};

/// Everything about a column that its items do not decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Frame {
    pub page: Page,
    /// From 0.
    pub column: u32,
    /// How many columns its band has.
    pub columns: u32,
    /// The height of the page's body.
    pub height: Length,
    /// How much of that the bands above it took, if there are any.
    pub top: Option<Length>,
}

impl Frame {
    pub fn room(&self) -> Length {
        self.height - self.top.unwrap_or_default()
    }
}

/// One way to go on from a break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub kind: Break,
    /// The next column, or `None` at the end of the document.
    pub frame: Option<Frame>,
    /// The pages that it starts, blank ones included. Only `Detail::Pages` gets blanks right.
    pub pages: u32,
    /// Whether it leaves the spread of facing pages.
    pub turns_leaf: bool,
}

/// A galley prepared for search. Cheap to clone.
#[derive(Clone)]
pub struct Geometry<'g> {
    pub galley: &'g Galley,
    tables: Arc<Tables>,
    paging: Arc<[Paging<'g>]>,
    /// The gaps that start a band, in order.
    bands: Arc<[usize]>,
    /// Added to every column's height, to ask what a taller page would allow.
    extra: Length,
}

impl<'g> Geometry<'g> {
    /// `galley` must have passed `Galley::check`.
    pub fn new(galley: &'g Galley, detail: Detail) -> Self {
        Self {
            galley,
            tables: Arc::new(Tables::new(galley)),
            paging: Paging::all(galley, detail).into(),
            bands: (0..galley.items.len()).filter(|&gap| galley.gaps[gap].band.is_some()).collect(),
            extra: Length::ZERO,
        }
    }

    pub fn with_detail(&self, detail: Detail) -> Self {
        Self { paging: Paging::all(self.galley, detail).into(), ..self.clone() }
    }

    pub fn taller_by(&self, extra: Length) -> Self {
        Self { extra, ..self.clone() }
    }

    /// The weakest break that `gap` must have.
    #[inline]
    pub fn required(&self, gap: usize) -> Break {
        self.tables.required[gap]
    }

    /// The first gap after `item` that must be broken.
    pub fn next_required(&self, item: usize) -> usize {
        let mut gap = self.tables.stop[item] as usize;
        while self.required(gap) == Break::None {
            gap = self.tables.stop[gap] as usize;
        }
        gap
    }

    /// The rules for the pages of the flow that holds `item`.
    pub fn paging(&self, item: usize) -> &Paging<'g> {
        &self.paging[self.tables.flow[item] as usize]
    }

    /// Whether the flow that holds `item` changes its number of columns along the way.
    pub fn is_banded(&self, item: usize) -> bool {
        self.tables.banded[self.tables.flow[item] as usize]
    }

    /// Whether every break in the flow that holds `item` is a page break.
    pub fn is_single_column(&self, item: usize) -> bool {
        self.paging(item).most_columns == 1 && !self.is_banded(item)
    }

    /// A column as tall as any in the flow that holds `item`.
    pub fn tallest_frame(&self, item: usize) -> Frame {
        let page = Page { index: 0, parity: Parity::Odd, last: false };
        Frame { page, column: 0, columns: 1, height: self.paging(item).tallest + self.extra, top: None }
    }

    /// Whether a break at `gap` never makes the column before it or after it fuller.
    pub fn break_only_helps(&self, gap: usize) -> bool {
        let tables = &self.tables;
        tables.start[gap] == tables.best_start[gap] && tables.end[gap] == tables.best_end[gap]
    }

    /// Whether `gap` ends one flow or the document.
    pub fn ends_flow(&self, gap: usize) -> bool {
        gap > 0 && self.tables.flow.get(gap) != Some(&self.tables.flow[gap - 1])
    }

    /// The squared slack of the columns after `frame` that a page break at `gap` leaves empty,
    /// unless that break is forced. If they were free, leaving one empty would count as even fill.
    pub fn fill_of_empty_columns(&self, frame: &Frame, gap: usize) -> u128 {
        let empty = if self.required(gap) == Break::Page { 0 } else { frame.columns - 1 - frame.column };
        u128::from(empty) * u128::from(frame.room().0.unsigned_abs()).pow(2)
    }

    /// The ways to start the document.
    pub fn first_steps(&self) -> impl Iterator<Item = Step> + use<> {
        self.page_steps(None, 0).into_iter().flatten()
    }

    /// The ways to go on when the column in `frame` ends at `gap`: a column break first.
    ///
    /// Where the last page has its own master, a page break comes twice, once for each guess of
    /// whether the new page is the last. A wrong guess ends with no way to go on.
    pub fn steps(&self, frame: &Frame, gap: usize) -> impl Iterator<Item = Step> + use<> {
        let column = self.column_step(frame, gap);
        let guessed_right = !self.paging(gap - 1).last_matters || frame.page.last == self.ends_flow(gap);
        let [page, last_page] =
            if guessed_right { self.page_steps(Some(frame.page), gap) } else { [None; 2] };
        [column, page, last_page].into_iter().flatten()
    }

    pub fn column_step(&self, frame: &Frame, gap: usize) -> Option<Step> {
        let allowed = frame.column + 1 < frame.columns
            && self.required(gap) != Break::Page
            && self.galley.gaps[gap].band.is_none();
        let frame = Some(Frame { column: frame.column + 1, ..*frame });
        allowed.then_some(Step { kind: Break::Column, frame, pages: 0, turns_leaf: false })
    }

    fn page_steps(&self, from: Option<Page>, gap: usize) -> [Option<Step>; 2] {
        if gap == self.galley.items.len() {
            let pages = from.is_some_and(|page| self.paging(gap - 1).pads_after(page)).into();
            return [Some(Step { kind: Break::Page, frame: None, pages, turns_leaf: true }), None];
        }
        let step = |last| self.page_step(from, gap, last, None);
        [Some(step(false)), self.paging(gap).last_matters.then(|| step(true))]
    }

    /// A page break at `gap` after page `from`. `blanks` overrides the model's blank pages.
    pub fn page_step(&self, from: Option<Page>, gap: usize, last: bool, blanks: Option<u32>) -> Step {
        let paging = self.paging(gap);
        let (mut page, mut pages) = match from {
            Some(from) if !self.ends_flow(gap) => (Page { last, ..from.next() }, 1),
            _ => {
                let pads =
                    from.is_some_and(|from| self.paging(gap - 1).pads_after(from)) && blanks != Some(0);
                let counted =
                    from.map_or(Parity::Odd, |from| if pads { from.parity } else { from.parity.opposite() });
                (Page { index: 0, parity: paging.first_parity(counted), last }, 1 + u32::from(pads))
            }
        };
        let skipped = blanks.map_or_else(|| self.pages_to_skip(page, gap), |blanks| blanks + 1 - pages);
        for _ in 0..skipped {
            (page, pages) = (page.next(), pages + 1);
        }
        let faces =
            pages == 1 && page.parity == Parity::Odd && from.is_some_and(|from| from.parity == Parity::Even);
        let frame = Some(self.first_column(paging.representative(page), gap));
        Step { kind: Break::Page, frame, pages, turns_leaf: !faces }
    }

    /// The blank pages before `item`: for parity, and to reach the first master that it fits.
    fn pages_to_skip(&self, page: Page, item: usize) -> u32 {
        let paging = self.paging(item);
        let parity = self.galley.gaps[item].forced.as_ref().and_then(|forced| forced.kind.parity());
        let for_parity = u32::from(parity.is_some_and(|parity| parity != page.parity));
        if paging.is_uniform() {
            return for_parity;
        }
        let needed = self.column(&self.tallest_frame(item), item).least_used(item + 1);
        if needed > paging.tallest + self.extra {
            return for_parity;
        }
        let distinct_pages = paging.horizon.saturating_sub(page.index).min(LOOKAHEAD) + 2;
        let mut later =
            std::iter::successors(Some(page), |page| Some(page.next())).take(distinct_pages as usize);
        let suits = |page: Page| {
            parity.is_none_or(|parity| parity == page.parity)
                && needed <= self.first_column(page, item).height
        };
        later.position(suits).map_or(for_parity, |skipped| skipped as u32)
    }

    /// The first column of `page`, in the band that holds `item`.
    fn first_column(&self, page: Page, item: usize) -> Frame {
        let master = &self.galley.masters[self.paging(item).master(page)];
        let flow_start = self.galley.flows[self.tables.flow[item] as usize].start;
        let band_start = self.bands[..self.bands.partition_point(|&gap| gap <= item)].last();
        let columns =
            match band_start.filter(|&&gap| gap >= flow_start).and_then(|&gap| self.galley.gaps[gap].band) {
                Some(Band::Columns(columns)) => columns,
                Some(Band::Master) | None => master.columns,
            };
        Frame { page, column: 0, columns, height: master.height + self.extra, top: None }
    }

    /// A gap that no page holding `item` can pass, whatever its master and wherever it started.
    pub fn page_reach(&self, item: usize) -> usize {
        let tallest = self.tallest_frame(item);
        let mut end = item;
        let mut columns_left = self.paging(item).most_columns;
        loop {
            if self.is_banded(item) {
                end = self.tables.stop[end] as usize;
            } else {
                end = self.column_through(&tallest, end).reach();
                columns_left -= 1;
            }
            if columns_left == 0 || self.required(end) == Break::Page {
                return end;
            }
        }
    }
}
