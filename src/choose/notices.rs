//! What a reader would complain of in someone's pages, whether or not the document forbids it.

use std::fmt;

use serde::Serialize;

use super::house::{self, HouseKeep};
use super::ink::{Ink, height_alone};
use super::movable::Holds;
use super::survey::Survey;
use super::{ChoiceOptions, figures};
use crate::Result;
use crate::assemble::Occupancy;
use crate::galley::{Condition, Galley, Judgement, Pagination, PlacedColumn, WhiteSpace, judge};
use crate::read::Source;
use crate::solve::excerpt;
use crate::tree::{Kind, NodeId, Tree};

/// Something that looks wrong on a page. It counts in no tier.
///
/// ```
/// # use keepsat::{Document, Layout};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let audit = keepsat::judge(&galley, &Layout::from_breaks(&galley, &[1])?)?;
/// assert_eq!(audit.notices[0].page, 1);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Notice {
    /// What it is.
    pub kind: NoticeKind,
    /// The physical page, from 1.
    pub page: u32,
    /// `file:line:column` of the heading, of what follows the hole, or of what stands on the blank page.
    pub source: String,
    /// The start of the text there.
    pub text: String,
    /// A clause that says what is seen.
    pub detail: String,
    /// `None` if no flag helps.
    pub(crate) flag: Option<Remedy>,
}

/// What a [`Notice`] is about.
///
/// ```
/// # use keepsat::{Document, Layout, NoticeKind};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let audit = keepsat::judge(&galley, &Layout::from_breaks(&galley, &[1])?)?;
/// assert_eq!(audit.notices[0].kind, NoticeKind::Hole);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoticeKind {
    /// A heading is parted from its text.
    StrandedHeading,
    /// A column ends short by a quarter or more.
    Hole,
    /// The last page shows nothing.
    BlankLastPage,
}

/// The flag that lets keepsat mend what a notice is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    HouseKeeps,
    FloatFigures,
    /// With its selector.
    Float(String),
    WhiteSpace,
}

/// The document that a galley was made from, unless it was read as a galley.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub source: &'a Source,
    pub tree: &'a Tree,
    pub occupancy: &'a Occupancy,
}

/// In the order of the pages. A formatter may have printed more `pages` than the pagination accounts for.
pub fn notices(
    origin: Option<Origin>,
    galley: &Galley,
    pagination: &Pagination,
    pages: u32,
) -> Result<Vec<Notice>> {
    let survey = origin.map(|origin| Survey::new(origin.tree, origin.occupancy, galley));
    // The judge finds them all, on a galley that asks for what a reader expects.
    let mut expecting = galley.clone();
    expecting.choices.white_space = Some(WhiteSpace::QUARTER);
    expecting
        .conditions
        .extend(survey.iter().flat_map(|survey| house::keeps(survey, galley)).filter(holds_heading));
    let judgement = judge(&expecting, pagination)?;
    let pages_seen = Pages { galley: judgement.galley(&expecting), judgement: &judgement };
    let mut notices = pages_seen.stranded_headings(galley.conditions.len());
    let blockers =
        origin.zip(survey.as_ref()).map(|(origin, survey)| blockers(origin.source, survey, galley));
    let as_written = galley.renumbering(&pagination.varied).inverted();
    notices.extend(pages_seen.holes(|item| {
        let plain = as_written.item(item);
        let known = blockers.as_deref().unwrap_or_default();
        let started = known[..known.partition_point(|blocker| blocker.first <= plain)].last();
        started
            .filter(|blocker| plain <= blocker.last)
            .map_or(Remedy::WhiteSpace, |blocker| blocker.remedy.clone())
    }));
    let empty_end = survey.as_ref().and_then(|survey| survey.last_content(galley));
    notices
        .extend(pages_seen.blank_last_page(empty_end.map_or(0, |last| galley.text_len() - last - 1), pages));
    notices.sort_by_key(|notice| (notice.page, notice.kind));
    Ok(notices)
}

fn holds_heading(keep: &Condition) -> bool {
    matches!(HouseKeep::of(keep), Some(HouseKeep::HeadingWithNext | HouseKeep::CarriedWithNext))
}

/// A box that is not split, and so leaves a hole if it does not fit, but that could move.
struct Blocker {
    first: usize,
    last: usize,
    remedy: Remedy,
}

/// In order.
fn blockers(source: &Source, survey: &Survey, galley: &Galley) -> Vec<Blocker> {
    let (tree, holds, figures) = (survey.tree, Holds::new(survey, galley), figures::find(survey, galley));
    let is_figure = |node: NodeId| figures.binary_search(&node).is_ok();
    let is_whole = |node: NodeId| {
        let items = survey.occupancy.items(node);
        let is_picture = items.len() == 1 && survey.inks[items.start] != Ink::Text;
        matches!(tree[node].kind, Kind::Block | Kind::Container | Kind::Table | Kind::BlockImage)
            && !items.is_empty()
            && (is_picture || tree.style(node).breaks.together.holds_across_breaks())
            && height_alone(galley, &items) <= survey.tallest_column(galley, items.start)
    };
    let blocker = |node: NodeId| {
        let items = survey.occupancy.items(node);
        let remedy =
            if is_figure(node) { Remedy::FloatFigures } else { Remedy::Float(selector(source, tree, node)?) };
        // The page may start with an anchor that stands just before the box.
        let anchors = survey.inks[..items.start].iter().rev().take_while(|&&ink| ink == Ink::Nothing).count();
        holds.obstacle(galley, node).is_none().then(|| Blocker {
            first: items.start - anchors,
            last: items.end - 1,
            remedy,
        })
    };
    let mut found: Vec<Blocker> =
        tree.outermost(|node| is_figure(node) || is_whole(node)).into_iter().filter_map(blocker).collect();
    found.sort_by_key(|blocker| blocker.first);
    found
}

/// Its id, or else its element's name where that says what it is. It needs no quotes in a shell but plain ones.
fn selector(source: &Source, tree: &Tree, node: NodeId) -> Option<String> {
    let is_plain = |word: &&str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic())
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_'))
    };
    let name = || {
        let written = source.text().get(tree.tag(node)?)?[1..]
            .split(|c: char| c.is_whitespace() || c == '/' || c == '>')
            .next()?;
        written
            .rsplit(':')
            .next()
            .filter(is_plain)
            .filter(|name| !["block", "div", "p", "paragraph"].contains(name))
    };
    tree.id(node).filter(is_plain).map(|id| format!("#{id}")).or_else(|| name().map(str::to_owned))
}

struct Pages<'a> {
    /// As it is set.
    galley: &'a Galley,
    judgement: &'a Judgement,
}

impl Pages<'_> {
    fn notice(
        &self,
        kind: NoticeKind,
        page: u32,
        item: usize,
        detail: String,
        flag: Option<Remedy>,
    ) -> Notice {
        let galley = self.galley;
        let (source, text) =
            (galley.items[item].place.in_file(&galley.source), excerpt(galley, item..item + 1));
        Notice { kind, page, source, text, detail, flag }
    }

    /// The conditions from number `first` on are those that hold headings.
    fn stranded_headings(&self, first: usize) -> Vec<Notice> {
        let violated = self.judgement.violated.iter().filter(|&&at| at >= first);
        let mut keeps: Vec<&Condition> = violated.map(|&at| &self.galley.conditions[at]).collect();
        keeps.dedup_by_key(|keep| keep.gaps.end);
        let notice = |keep: &Condition| {
            let column = self.judgement.column_of(keep.gaps.start - 1);
            let detail = format!("a heading ends the {}, away from its text", area(column));
            let found = self.notice(
                NoticeKind::StrandedHeading,
                column.page,
                keep.subject,
                detail,
                Some(Remedy::HouseKeeps),
            );
            Notice { source: keep.place.in_file(&self.galley.source), ..found }
        };
        keeps.into_iter().map(notice).collect()
    }

    /// One for each page, about its emptiest column. `remedy` is asked about the item that follows that.
    fn holes(&self, remedy: impl Fn(usize) -> Remedy) -> Vec<Notice> {
        let columns = &self.judgement.columns;
        let mut short: Vec<usize> =
            (0..columns.len().saturating_sub(1)).filter(|&at| columns[at].white_space > 0).collect();
        short.sort_by_key(|&at| (columns[at].page, std::cmp::Reverse(columns[at].white_space)));
        short.dedup_by_key(|at| columns[*at].page);
        let notice = |at: usize| {
            let (column, next) = (&columns[at], columns[at + 1].first);
            let leaves_columns = self.judgement.leaves_columns_empty(column);
            let detail = match column.columns {
                _ if leaves_columns => format!("the columns after column {} are empty", column.column),
                1 => format!("{}% of the page is empty", column.empty_percent()),
                _ => {
                    format!("column {} ends short by {}% of the page", column.column, column.empty_percent())
                }
            };
            self.notice(NoticeKind::Hole, column.page, next, detail, Some(remedy(next)))
        };
        short.into_iter().map(notice).collect()
    }

    /// The last `empty` items of the flows show nothing.
    fn blank_last_page(&self, empty: usize, pages: u32) -> Option<Notice> {
        let (columns, end) = (&self.judgement.columns, self.galley.text_len());
        let last_page = columns.last()?.page;
        let notice = |item, detail: &str, flag| {
            self.notice(NoticeKind::BlankLastPage, pages.max(last_page), item, detail.to_owned(), flag)
        };
        if pages > last_page {
            let detail = match self.judgement.score.pages > last_page {
                true => "the last page is blank, because `force-page-count` asks for it",
                false => "the last page is blank: look for a margin or a forced break after the last text",
            };
            return Some(notice(end - 1, detail, None));
        }
        let on_page = &columns[columns.partition_point(|column| column.page < last_page)..];
        let first = on_page.iter().flat_map(PlacedColumn::own_items).min()?;
        let carries_note = columns.iter().rfind(|column| column.page < last_page)?.carried > 0;
        let is_forced = (end - empty..=first).any(|gap| self.galley.is_stop(gap));
        (first >= end - empty && !carries_note).then(|| match is_forced {
            true => {
                notice(first, "the last page is blank, because a break is forced before an empty box", None)
            }
            false => notice(first, "the last page holds only empty boxes", Some(Remedy::HouseKeeps)),
        })
    }
}

fn area(column: &PlacedColumn) -> &'static str {
    if column.columns > 1 { "column" } else { "page" }
}

impl Remedy {
    pub fn is_among(&self, options: &ChoiceOptions) -> bool {
        match self {
            Self::HouseKeeps => options.house_keeps,
            Self::FloatFigures => options.float_figures,
            Self::Float(selector) => options.floats.contains(selector),
            Self::WhiteSpace => options.white_space.is_some(),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::HouseKeeps => f.write_str("--house-keeps"),
            Self::FloatFigures => f.write_str("--float-figures"),
            Self::Float(selector) => write!(f, "--float '{selector}'"),
            Self::WhiteSpace => write!(f, "--white-space {}", WhiteSpace::DEFAULT),
        }
    }
}

impl Serialize for Remedy {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}  page {}: {}", self.source, self.page, self.detail)?;
        match self.kind {
            _ if self.text.is_empty() => {}
            NoticeKind::StrandedHeading => write!(f, ": \"{}\"", self.text)?,
            NoticeKind::Hole => write!(f, ", before \"{}\"", self.text)?,
            NoticeKind::BlankLastPage => {}
        }
        self.flag.iter().try_for_each(|flag| write!(f, " ({flag})"))
    }
}
