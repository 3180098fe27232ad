//! The one judge: lays out any pagination and scores it.

mod content;
mod floats;
mod lay_out;

use std::ops::Range;
use std::sync::Arc;

pub use floats::Landing;

use super::{
    Condition, Context, Costs, Detail, Galley, Geometry, LayoutColumn, LayoutEntry, Length, Moved,
    Pagination, Renumbering, Tiers, Varied, Zone,
};
use crate::{Error, Result};

/// How good a pagination is. Less is better, field by field.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Columns that hold more than fits.
    pub overflows: u32,
    /// The violated conditions or the cost of each tier, strongest first.
    pub violations: Vec<u32>,
    /// Page breaks that carry a note over.
    pub split_notes: u32,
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
    /// From the first item that was left when it started, to the last that is placed when it ends.
    /// Where it starts or ends in a fork or has to do with moved floats, only those in `runs` are its own.
    pub items: Range<usize>,
    /// Its items, if they are not just `items`.
    pub runs: Option<Vec<Range<usize>>>,
    /// The index of the break that starts it, unless it starts below a band.
    pub made: Option<usize>,
    /// The first item that it holds. On a page with no text, that is in a note.
    pub first: usize,
    /// How many items of a note are left over when it ends.
    pub carried: usize,
    /// How much of the page the bands above it took.
    pub top: Length,
    /// Of the page's whole body, with what spans the columns.
    pub page_height: Length,
    /// The height that its content may take.
    pub room: Length,
    /// Its content, with every space at its minimum.
    pub used: Length,
    /// Its content, with every space at its optimum.
    pub natural: Length,
    /// Whether it is a whole band, balanced over `columns`, with the next band below it.
    pub balanced: bool,
    /// Whether the white below it is the pagination's choice, and not that of a forced break or a band.
    pub counts_in_fill: bool,
    /// Whether no break could make it shorter, so that the model lets it overflow.
    pub is_lone: bool,
    /// Its cost in `white-space`, with that of any columns that its page break leaves empty.
    pub white_space: u32,
    /// The floats that have moved to it.
    pub moved: Vec<Moved>,
    /// The varied boxes that start in it.
    pub varied: Vec<Varied>,
    /// Counts the leaves turned before it: facing pages share the number.
    spread: u32,
}

impl PlacedColumn {
    /// By how much it holds more than fits, or zero.
    pub fn overflow(&self) -> Length {
        (self.used - self.room).max(Length::ZERO)
    }

    /// The white that its content leaves at optimum spacing.
    pub fn empty_percent(&self) -> u32 {
        self.percent_of_page(self.room - self.natural)
    }

    /// Rounded down. Steps of white space are shares of the same height, also below a spanning block.
    pub fn percent_of_page(&self, height: Length) -> u32 {
        (height.0.saturating_mul(100) / self.page_height.0.max(1)).clamp(0, 100) as u32
    }

    /// Its items, apart from those of notes.
    pub fn own_items(&self) -> impl Iterator<Item = usize> {
        self.runs.as_deref().unwrap_or(std::slice::from_ref(&self.items)).iter().cloned().flatten()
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
    pub costs: Costs,
    /// By float.
    pub landings: Vec<Landing>,
    /// The floats that are split, or are declared and stand in the text, as a formatter may leave them.
    pub misplaced_floats: Vec<usize>,
    /// The galley with the pagination's variants, if it has any.
    as_set: Option<Arc<Galley>>,
    /// By item: its index in `columns`. The items of notes go with the first column of their page.
    homes: Vec<u32>,
}

impl Judgement {
    /// The galley whose items it counts: the `judged` one, with the pagination's variants applied.
    pub fn galley<'a>(&'a self, judged: &'a Galley) -> &'a Galley {
        self.as_set.as_deref().unwrap_or(judged)
    }

    /// From the items that it counts to those of the `judged` galley.
    pub fn as_written(&self, judged: &Galley) -> Renumbering {
        let varied: Vec<Varied> = self.columns.iter().flat_map(|column| &column.varied).copied().collect();
        judged.renumbering(&varied).inverted()
    }

    /// Those that cost something in `white-space`.
    pub fn short_columns(&self) -> impl Iterator<Item = &PlacedColumn> {
        self.columns.iter().filter(|column| column.white_space > 0)
    }

    /// Whether the page ends with `column`, one of these, though it has more columns.
    pub fn leaves_columns_empty(&self, column: &PlacedColumn) -> bool {
        let last = &self.columns[self.columns.partition_point(|own| own.page <= column.page) - 1];
        std::ptr::eq(last, column) && column.column < column.columns
    }

    /// The column that holds `item`.
    pub fn column_of(&self, item: usize) -> &PlacedColumn {
        &self.columns[self.column_number(item)]
    }

    /// Its index in `columns`.
    pub fn column_number(&self, item: usize) -> usize {
        self.homes[item] as usize
    }

    /// The columns of each page. A blank page has none.
    pub fn pages(&self) -> Vec<&[PlacedColumn]> {
        let mut pages = vec![&self.columns[..0]; self.score.pages as usize];
        for columns in self.columns.chunk_by(|a, b| a.page == b.page) {
            pages[columns[0].page as usize - 1] = columns;
        }
        pages
    }

    /// The page at whose foot a violated condition is first broken.
    pub fn page_of_violation(&self, condition: &Condition) -> u32 {
        self.column_of(if condition.gaps.is_empty() { condition.subject } else { condition.gaps.start - 1 })
            .page
    }

    pub fn layout(&self) -> Vec<LayoutEntry> {
        let in_zone = |placed: &PlacedColumn, zone: Zone| {
            placed.moved.iter().filter(|moved| moved.zone == zone).map(|moved| moved.float).collect()
        };
        let entry = |placed: &PlacedColumn| LayoutEntry {
            column: LayoutColumn {
                page: placed.page,
                column: placed.column,
                items: placed.own_items().count(),
            },
            runs: placed.runs.iter().flatten().map(|run| [run.start, run.end - 1]).collect(),
            carried: placed.carried,
            top: in_zone(placed, Zone::Top),
            bottom: in_zone(placed, Zone::Bottom),
            varied: placed.varied.clone(),
        };
        self.columns.iter().map(entry).collect()
    }

    /// Whether the hard rules hold.
    pub fn is_valid(&self) -> bool {
        self.missed_breaks.is_empty() && self.misplaced_floats.is_empty() && self.overflows_only_alone()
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
            column.overflow().is_zero() || (column.is_lone && !shares_page(at))
        };
        self.columns.iter().enumerate().all(allowed)
    }

    fn violates(&self, condition: &Condition) -> bool {
        let differ = |area: fn(&PlacedColumn) -> (u32, u32)| {
            let mut areas = condition.ends().map(|item| area(self.column_of(item)));
            areas.next().is_some_and(|first| areas.any(|other| other != first))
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
    judge_in(&Geometry::of_trunk(galley, Detail::Exact), &Tiers::new(galley), pagination)
}

/// As `judge`, for a galley already checked and prepared with `Detail::Exact`.
pub fn judge_in(geometry: &Geometry, tiers: &Tiers, pagination: &Pagination) -> Result<Judgement> {
    let refuse = |cause| Error::input(&geometry.galley.source, cause);
    let as_set = (!pagination.varied.is_empty()).then(|| geometry.galley.as_set(&pagination.varied));
    let as_set = as_set.transpose().map_err(refuse)?;
    let laid_out = match &as_set {
        Some(galley) => lay_out::lay_out(&geometry.over_trunk_of(galley), pagination),
        None => lay_out::lay_out(geometry, pagination),
    };
    let mut judgement = laid_out.map_err(refuse)?;
    let conditions = &as_set.as_ref().unwrap_or(geometry.galley).conditions;
    judgement.violated = (0..conditions.len()).filter(|&at| judgement.violates(&conditions[at])).collect();
    let variables = &geometry.galley.choices.variables;
    let costs = pagination.varied.iter().map(|each| variables[each.variable].variants[each.variant].cost);
    judgement.costs.variants = costs.fold(0, u32::saturating_add);
    judgement.score.violations = tiers.ranking().of(&judgement).split_off(1);
    Ok(Judgement { as_set: as_set.map(Arc::new), ..judgement })
}
