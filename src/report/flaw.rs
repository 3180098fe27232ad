//! One thing that a reader would find wrong on a page.

use super::counted;
use super::fault::Fault;
use crate::audit::Loss;
use crate::choose::{Notice, NoticeKind};
use crate::galley::{Galley, Judgement, Length, Look, PlacedColumn, Strength};
use crate::solve::{describe_forced_break, excerpt};

/// The worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FlawKind {
    LostText,
    Overflow,
    MissedBreak,
    Hole,
    StrandedHeading,
    BrokenKeep,
    LoneLine,
    BlankLastPage,
    ShortPage,
}

pub struct Flaw {
    pub kind: FlawKind,
    pub page: u32,
    /// Orders those of one kind: larger is worse.
    pub size: i64,
    /// A clause that says what is seen.
    pub detail: String,
    /// What follows a hole, and is too tall for it.
    pub obstacle: Option<Obstacle>,
    /// What it is about, or what follows the hole.
    pub text: String,
    /// `file:line:column`, if it has one place.
    pub source: Option<String>,
    /// The flag that lets `fix` mend it.
    pub flag: Option<String>,
    /// The rule of the model that it breaks.
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    Picture,
    Table,
    Other,
}

impl Obstacle {
    /// What starts the column after the emptiest of `page`, and reaches further down than that has room.
    /// `galley` is the one that was judged. `None` if a formatter left room for all of that column.
    pub fn after(page: u32, galley: &Galley, judgement: &Judgement) -> Option<Self> {
        let slack = |&at: &usize| judgement.columns[at].room - judgement.columns[at].natural;
        let at = columns_that_count(page, judgement).max_by_key(slack)?;
        let (short, next) = (&judgement.columns[at], judgement.columns.get(at + 1)?);
        let (as_set, as_written) = (judgement.galley(galley), judgement.as_written(galley));
        let mut left = short.room - short.natural;
        let item = next.own_items().find(|&item| {
            left -= as_set.gaps[item].space + as_set.items[item].height;
            left < Length::ZERO
        })?;
        // A picture that would fit may be kept with a caption that does not.
        let mut before = next.own_items().take_while(|&own| own <= item);
        let look = |item| galley.appearance.looks.get(as_written.item(item)).copied();
        Some(match look(item) {
            Some(Look::Table) => Self::Table,
            _ if before.any(|own| look(own) == Some(Look::Picture)) => Self::Picture,
            _ => Self::Other,
        })
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Picture => "figure",
            Self::Table => "table",
            Self::Other => "block",
        }
    }
}

impl FlawKind {
    pub const ALL: [Self; 9] = [
        Self::LostText,
        Self::Overflow,
        Self::MissedBreak,
        Self::Hole,
        Self::StrandedHeading,
        Self::BrokenKeep,
        Self::LoneLine,
        Self::BlankLastPage,
        Self::ShortPage,
    ];

    /// For one of them.
    pub fn noun(self) -> &'static str {
        match self {
            Self::LostText => "lost passage",
            Self::Overflow => "overflow",
            Self::MissedBreak => "missed break",
            Self::Hole => "hole",
            Self::StrandedHeading => "stranded heading",
            Self::BrokenKeep => "broken keep",
            Self::LoneLine => "widow or orphan",
            Self::BlankLastPage => "blank last page",
            Self::ShortPage => "short page",
        }
    }

    pub fn counted(self, count: usize) -> String {
        match self {
            Self::LoneLine if count != 1 => format!("{count} widows or orphans"),
            _ => counted(count, self.noun()),
        }
    }

    /// Whether text or a demanded break is missing, which is more than a matter of looks.
    pub fn is_grave(self) -> bool {
        self <= Self::MissedBreak
    }

    /// Whether `fix` needs `--polish` to do all that it can about it.
    pub fn needs_polish(self) -> bool {
        !matches!(self, Self::LostText | Self::MissedBreak | Self::BrokenKeep | Self::LoneLine)
    }
}

impl Flaw {
    fn new(kind: FlawKind, page: u32, detail: String) -> Self {
        Self {
            kind,
            page,
            size: 0,
            detail,
            obstacle: None,
            text: String::new(),
            source: None,
            flag: None,
            fault: None,
        }
    }

    pub fn lost(loss: &Loss) -> Self {
        Self {
            size: loss.count as i64,
            text: loss.text.clone(),
            source: Some(loss.source.clone()),
            ..Self::new(FlawKind::LostText, loss.page, loss.detail.clone())
        }
    }

    /// `galley` is the one that was judged.
    pub fn noticed(notice: &Notice, galley: &Galley, judgement: &Judgement) -> Self {
        let (kind, size) = match notice.kind {
            NoticeKind::Hole => (FlawKind::Hole, white_percent(notice.page, judgement)),
            NoticeKind::StrandedHeading => (FlawKind::StrandedHeading, 0),
            NoticeKind::BlankLastPage => (FlawKind::BlankLastPage, 0),
        };
        Self {
            size,
            obstacle: Obstacle::after(notice.page, galley, judgement).filter(|_| kind == FlawKind::Hole),
            text: notice.text.clone(),
            source: Some(notice.source.clone()),
            flag: notice.flag.as_ref().map(ToString::to_string),
            ..Self::new(kind, notice.page, notice.detail.clone())
        }
    }

    pub fn short_page(page: u32, judgement: &Judgement) -> Self {
        let size = white_percent(page, judgement);
        Self {
            size,
            ..Self::new(FlawKind::ShortPage, page, format!("the text ends {size}% short of the foot"))
        }
    }

    /// `None` for a house keep, which the document does not ask for. `galley` is as the pagination sets it.
    pub fn of_fault(fault: Fault, page: u32, galley: &Galley, judgement: &Judgement) -> Option<Self> {
        let items = fault.items(galley);
        let mut place = &galley.items[items.start].place;
        let flaw = match fault {
            Fault::Overflow(start, _) => {
                let excess = judgement.column_of(start).overflow();
                let detail = format!("the content is {excess} too tall for the page");
                Self { size: excess.0, ..Self::new(FlawKind::Overflow, page, detail) }
            }
            Fault::MissedBreak(gap) => {
                let detail = format!("this is not obeyed: {}", describe_forced_break(galley, gap));
                Self::new(FlawKind::MissedBreak, page, detail)
            }
            Fault::Violation(at) => {
                let keep = Some(&galley.conditions[at]).filter(|keep| keep.strength.is_demanded())?;
                place = &keep.place;
                let (kind, detail) = match keep.strength {
                    Strength::WidowsOrphans => (
                        FlawKind::LoneLine,
                        format!("the break leaves fewer lines than {} asks for", keep.property),
                    ),
                    strength => {
                        (FlawKind::BrokenKeep, format!("{} ({strength}) does not hold", keep.property))
                    }
                };
                Self::new(kind, page, detail)
            }
        };
        let source = Some(place.in_file(&galley.source));
        Some(Self { text: excerpt(galley, items), source, fault: Some(fault), ..flaw })
    }
}

/// Those of `page` whose white is the pagination's choice, by their index among all columns.
fn columns_that_count(page: u32, judgement: &Judgement) -> impl Iterator<Item = usize> {
    let columns = &judgement.columns;
    let before = |page: u32| columns.partition_point(|column| column.page < page);
    (before(page)..before(page + 1)).filter(|&at| columns[at].counts_in_fill)
}

/// The tallest white on `page`, which may be a column that has nothing in it.
fn white_percent(page: u32, judgement: &Judgement) -> i64 {
    let percent = |own: &PlacedColumn| match judgement.leaves_columns_empty(own) {
        true => own.percent_of_page(own.room),
        false => own.empty_percent(),
    };
    columns_that_count(page, judgement).map(|at| percent(&judgement.columns[at])).max().unwrap_or(0).into()
}
