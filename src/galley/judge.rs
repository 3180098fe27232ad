//! The one judge: lays out any pagination and scores it.

use std::ops::Range;

use super::{
    Break, Condition, Context, Detail, Frame, Galley, Geometry, LayoutColumn, Length, Pagination, Tiers,
};
use crate::limits::MAX_PAGES;
use crate::{Error, Result};

/// How good a pagination is. Less is better, field by field.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Columns that hold more than fits.
    pub overflows: u32,
    /// Violated conditions in each tier, strongest first.
    pub violations: Vec<u32>,
    /// Blank pages included.
    pub pages: u32,
    /// The sum of squared slack in millipoints, over columns that end at an unforced break
    /// or are left empty by one.
    pub fill: u128,
}

/// One column with content, as laid out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlacedColumn {
    /// The physical page, from 1.
    pub page: u32,
    /// From 1.
    pub column: u32,
    /// How many columns its band has.
    pub columns: u32,
    /// An index into the galley's masters.
    pub master: usize,
    pub items: Range<usize>,
    /// How much of the page the bands above it took.
    pub top: Length,
    /// The height that its content may take.
    pub room: Length,
    /// Its content, with every space at its minimum.
    pub used: Length,
    /// Its content, with every space at its optimum.
    pub natural: Length,
    /// Whether it is a whole band, balanced over `columns`, with the next band below it.
    pub balanced: bool,
    /// Counts the leaves turned before it: facing pages share the number.
    spread: u32,
}

impl PlacedColumn {
    /// By how much it holds more than fits, or zero.
    pub fn overflow(&self) -> Length {
        (self.used - self.room).max(Length::ZERO)
    }
}

/// All that the judge finds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Judgement {
    pub columns: Vec<PlacedColumn>,
    /// Indexes of the violated conditions, in order.
    pub violated: Vec<usize>,
    /// The gaps whose break condition fails.
    pub missed_breaks: Vec<usize>,
    pub score: Score,
}

impl Judgement {
    /// The column that holds `item`.
    pub fn column_of(&self, item: usize) -> &PlacedColumn {
        &self.columns[self.columns.partition_point(|column| column.items.end <= item)]
    }

    pub fn layout(&self) -> Vec<LayoutColumn> {
        let entry = |placed: &PlacedColumn| LayoutColumn {
            page: placed.page,
            column: placed.column,
            items: placed.items.len(),
        };
        self.columns.iter().map(entry).collect()
    }

    /// Whether the hard rules hold.
    pub fn is_valid(&self) -> bool {
        self.missed_breaks.is_empty() && self.overflows_only_alone()
    }

    /// Whether all that overflows is a single item, in a column of its page's whole height.
    pub fn overflows_only_alone(&self) -> bool {
        let shares_page = |at: usize| {
            self.columns[at].balanced
                || self.columns[..at]
                    .iter()
                    .rev()
                    .take_while(|other| other.page == self.columns[at].page)
                    .any(|other| other.balanced)
        };
        let allowed = |(at, column): (usize, &PlacedColumn)| {
            column.overflow().is_zero() || (column.items.len() == 1 && !shares_page(at))
        };
        self.columns.iter().enumerate().all(allowed)
    }

    fn violates(&self, condition: &Condition) -> bool {
        let ends = || (self.column_of(condition.gaps.start - 1), self.column_of(condition.gaps.end - 1));
        let differ = |area: fn(&PlacedColumn) -> (u32, u32)| {
            !condition.gaps.is_empty() && {
                let (first, last) = ends();
                area(first) != area(last)
            }
        };
        match condition.context {
            Context::Line { broken } => broken,
            Context::Column => differ(|placed| (placed.page, placed.column)),
            Context::Page => differ(|placed| (placed.page, 0)),
            Context::Spread => differ(|placed| (placed.spread, 0)),
            Context::OnPage(page) => self.column_of(condition.subject).page != page,
            Context::MaxPages(pages) => self.score.pages > pages,
        }
    }
}

/// Scores `pagination`, which may overflow and miss breaks. It fails only if the pagination
/// cannot be laid out at all, as when it uses a column that the page does not have.
pub fn judge(galley: &Galley, pagination: &Pagination) -> Result<Judgement> {
    galley.check()?;
    judge_in(&Geometry::new(galley, Detail::Exact), &Tiers::new(galley), pagination)
}

/// As `judge`, for a galley already checked and prepared with `Detail::Exact`.
pub fn judge_in(geometry: &Geometry, tiers: &Tiers, pagination: &Pagination) -> Result<Judgement> {
    let galley = geometry.galley;
    let mut judgement = lay_out(geometry, pagination).map_err(|cause| Error::input(&galley.source, cause))?;
    judgement.violated =
        (0..galley.conditions.len()).filter(|&at| judgement.violates(&galley.conditions[at])).collect();
    judgement.score.violations = tiers.ranking().counts(0, &judgement.violated).split_off(1);
    Ok(judgement)
}

fn lay_out(geometry: &Geometry, pagination: &Pagination) -> Result<Judgement, String> {
    let (galley, breaks) = (geometry.galley, &pagination.breaks);
    let count = galley.items.len();
    if breaks.len() != count {
        return Err(format!("the pagination has {} gaps, but the galley has {count}", breaks.len()));
    }
    if let Some(flow) = galley.flows.iter().find(|flow| breaks[flow.start] != Break::Page) {
        return Err(format!("item {} starts a page sequence, but not a page", flow.start));
    }
    let mut found = Judgement::default();
    let mut spread = 0;
    let mut previous: Option<Frame> = None;
    let mut start = 0;
    while start < count {
        let frame = match (breaks[start], &previous) {
            (Break::Column, Some(frame)) => next_column(geometry, frame, start, found.score.pages)?,
            (Break::None, Some(frame)) => {
                let above = found.columns.last().filter(|above| above.balanced).ok_or_else(|| {
                    format!("item {start} changes the number of columns, so it must start a page or follow a first column")
                })?;
                geometry.frame_below(frame, above.used, start)
            }
            _ => {
                let flow_end = galley.flow_items(galley.flow_of(start)).end;
                let last = !breaks[start + 1..flow_end].contains(&Break::Page);
                let blanks = pagination.observed_blanks.get(&start).copied();
                let step = geometry.page_step(previous.map(|frame| frame.page), start, last, blanks);
                found.score.pages += step.pages;
                spread += u32::from(step.turns_leaf);
                step.frame.ok_or("a page with no frame")?
            }
        };
        if found.score.pages as usize > MAX_PAGES {
            return Err(format!("the pagination is past the limit of {MAX_PAGES} pages"));
        }
        let end = (start + 1..count)
            .find(|&gap| breaks[gap] != Break::None || galley.gaps[gap].band.is_some())
            .unwrap_or(count);
        found.note_missed_breaks(geometry, &frame, breaks, start..end);
        let balanced = breaks.get(end) == Some(&Break::None) && frame.column == 0;
        found.place(geometry, &frame, start..end, balanced, spread);
        if breaks.get(end) == Some(&Break::Page) {
            found.score.fill += geometry.fill_of_empty_columns(&frame, end);
        }
        (previous, start) = (Some(frame), end);
    }
    found.score.pages +=
        u32::from(previous.is_some_and(|frame| geometry.paging(count - 1).pads_after(frame.page)));
    Ok(found)
}

fn next_column(geometry: &Geometry, frame: &Frame, gap: usize, page: u32) -> Result<Frame, String> {
    if geometry.galley.gaps[gap].band.is_some() {
        return Err(format!("item {gap} changes the number of columns, so it cannot start a later column"));
    }
    if frame.column + 1 >= frame.columns {
        return Err(format!(
            "item {gap} is put in column {} of page {page}, which has {}",
            frame.column + 2,
            frame.columns
        ));
    }
    Ok(Frame { column: frame.column + 1, ..*frame })
}

impl Judgement {
    fn note_missed_breaks(
        &mut self,
        geometry: &Geometry,
        frame: &Frame,
        breaks: &[Break],
        gaps: Range<usize>,
    ) {
        self.missed_breaks.extend(gaps.filter(|&gap| {
            let parity = geometry.galley.gaps[gap].forced.as_ref().and_then(|forced| forced.kind.parity());
            breaks[gap] < geometry.required(gap) || parity.is_some_and(|parity| parity != frame.page.parity)
        }));
    }

    fn place(
        &mut self,
        geometry: &Geometry,
        frame: &Frame,
        items: Range<usize>,
        balanced: bool,
        spread: u32,
    ) {
        let (used, natural) = if balanced {
            let height = geometry.balanced_height(frame, items.start, items.end);
            (height, height)
        } else {
            content(geometry.galley, frame, &items)
        };
        self.score.overflows += u32::from(used > frame.room());
        if !balanced && geometry.required(items.end) == Break::None {
            self.score.fill += u128::from((frame.room() - natural).0.unsigned_abs()).pow(2);
        }
        self.columns.push(PlacedColumn {
            page: self.score.pages,
            column: frame.column + 1,
            columns: frame.columns,
            master: geometry.paging(items.start).master(frame.page),
            items,
            top: frame.top.unwrap_or_default(),
            room: frame.room(),
            used,
            natural,
            balanced,
            spread,
        });
    }
}

/// The least and the natural height of a column. It adds them up afresh, so that a fault in
/// the running totals that the engines use cannot pass the judge.
fn content(galley: &Galley, frame: &Frame, items: &Range<usize>) -> (Length, Length) {
    let inner = &galley.gaps[items.start + 1..items.end];
    let own = &galley.items[items.clone()];
    let mut natural = own.iter().map(|item| item.height + item.notes).sum::<Length>()
        + inner.iter().map(|gap| gap.space).sum()
        + galley.gaps[items.end].closing;
    if frame.column > 0 || frame.top.is_none() {
        natural += galley.gaps[items.start].opening;
    }
    if own.iter().any(|item| !item.notes.is_zero()) {
        natural += galley.flows[galley.flow_of(items.start)].note_separator;
    }
    (natural - inner.iter().map(|gap| gap.shrink).sum(), natural)
}
