//! A judged pagination as users see it: the JSON of `keepsat solve --json`.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::chosen::{PlacedFloat, UsedVariant, placed_floats, used_variants};
use super::{Engine, ForcedBreaks, describe_forced_break};
use crate::galley::{
    Approximation, Break, Condition, Galley, Judgement, LayoutColumn, LayoutEntry, Pagination, PlacedColumn,
    Strength, Tiers,
};
use crate::output::shortened;

const FORMAT: u32 = 1;
const EXCERPT_CHARACTERS: usize = 60;

/// A pagination with all that is known of it. It serialises as the JSON result, and back.
///
/// ```
/// # use keepsat::{Document, Solution};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let solution = keepsat::solve(&galley, &Default::default())?;
/// let read: Solution = serde_json::from_str(&serde_json::to_string(&solution).unwrap()).unwrap();
/// assert_eq!(read.layout, solution.layout);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored")]
#[non_exhaustive]
pub struct Solution {
    /// The version of the JSON form.
    pub format: u32,
    /// Whether the pagination is proved best.
    pub status: Status,
    /// Blank pages included.
    pub pages: u32,
    /// How many page breaks carry part of a footnote over.
    pub split_notes: u32,
    /// The tiers that have conditions or costs, strongest first.
    pub tiers: Vec<Tier>,
    /// Each column that has content, in order.
    #[serde(skip)]
    pub layout: Vec<LayoutColumn>,
    /// The same, with where lanes and notes are broken.
    #[serde(rename = "layout")]
    pub(crate) entries: Vec<LayoutEntry>,
    /// The pages of each object that has an `id`.
    pub objects: BTreeMap<String, PageSpan>,
    /// Where each float has landed.
    pub floats: Vec<PlacedFloat>,
    /// The variants that are used.
    pub variants: Vec<UsedVariant>,
    /// The violated conditions, in the order of the document.
    pub violations: Vec<Violation>,
    /// The columns that hold more than fits.
    pub overflows: Vec<Overflow>,
    /// What the galley does not model exactly. "Optimal" means optimal for the galley.
    pub approximations: Vec<Approximated>,
    /// The name of the rule set that ranked the tiers.
    pub rules: String,
    /// The sum of squared slack, in square points, over columns that end at an unforced break.
    pub fill: f64,
    /// The engines that proved the tiers, each by itself.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub proved_by: Vec<Engine>,
    /// The size of what the engine solved.
    pub size: Size,
    /// Why the status is not `optimal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    pub(crate) pagination: Pagination,
    #[serde(skip)]
    pub(crate) judgement: Judgement,
}

/// A result as it is read: one `layout` fills two fields.
#[derive(Deserialize)]
struct Stored {
    format: u32,
    status: Status,
    pages: u32,
    #[serde(default)]
    split_notes: u32,
    tiers: Vec<Tier>,
    layout: Vec<LayoutEntry>,
    objects: BTreeMap<String, PageSpan>,
    #[serde(default)]
    floats: Vec<PlacedFloat>,
    #[serde(default)]
    variants: Vec<UsedVariant>,
    violations: Vec<Violation>,
    overflows: Vec<Overflow>,
    approximations: Vec<Approximated>,
    rules: String,
    fill: f64,
    #[serde(default)]
    proved_by: Vec<Engine>,
    #[serde(default)]
    size: Size,
    reason: Option<String>,
}

impl From<Stored> for Solution {
    fn from(stored: Stored) -> Self {
        Self {
            format: stored.format,
            status: stored.status,
            pages: stored.pages,
            split_notes: stored.split_notes,
            tiers: stored.tiers,
            layout: stored.layout.iter().map(|entry| entry.column).collect(),
            entries: stored.layout,
            objects: stored.objects,
            floats: stored.floats,
            variants: stored.variants,
            violations: stored.violations,
            overflows: stored.overflows,
            approximations: stored.approximations,
            rules: stored.rules,
            fill: stored.fill,
            proved_by: stored.proved_by,
            size: stored.size,
            reason: stored.reason,
            pagination: Pagination::default(),
            judgement: Judgement::default(),
        }
    }
}

/// What is proved of a pagination.
///
/// ```
/// # use keepsat::{Document, SideConstraint, Status, Strength};
/// let mut galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// galley.constrain(&SideConstraint::MaxPages(1), Strength::Required)?;
/// assert_eq!(keepsat::solve(&galley, &Default::default())?.status, Status::Infeasible);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// No pagination is better, as far as the objective goes.
    Optimal,
    /// The search stopped early. Each tier has a lower bound.
    Feasible,
    /// The side constraints cannot hold. The pagination is the one that comes closest.
    Infeasible,
    /// Only in a result that `keepsat solve --measure` wrote: none of the formatter's pages bears out the galley.
    Unconfirmed,
}

/// The conditions of one strength, or one kind of cost.
///
/// ```
/// # use keepsat::{Document, Strength};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let tier = keepsat::solve(&galley, &Default::default())?.tiers[0];
/// assert_eq!((tier.strength, tier.conditions, tier.violated), (Strength::Integer(9), 2, 0));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tier {
    /// The strength that they share.
    pub strength: Strength,
    /// How many there are. A tier of costs has its number of columns, floats or boxes with variants here.
    pub conditions: u32,
    /// How many the pagination violates, or what it costs.
    pub violated: u32,
    /// If the search stopped early: no pagination's violations are lexicographically below these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<u32>,
}

/// Physical pages, from 1.
///
/// ```
/// # use keepsat::parts::Object;
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.objects.push(Object::new("all", [0, 3]));
/// let span = keepsat::solve(&parts.build()?, &Default::default())?.objects["all"];
/// assert_eq!((span.first_page, span.last_page), (1, 2));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PageSpan {
    /// The page of the object's first item.
    pub first_page: u32,
    /// The page of its last.
    pub last_page: u32,
}

/// A condition that does not hold.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let violation = &keepsat::solve(&galley, &Default::default())?.violations[0];
/// assert_eq!((violation.property.as_str(), violation.text.as_str()), ("keep-with-next", "Lead-in"));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// Such as `keep-with-next.within-page`.
    pub property: String,
    /// The strength that it asked for.
    pub strength: Strength,
    /// `file:line:column` of the object that has it.
    pub source: String,
    /// The start of that object's text.
    pub text: String,
    /// The page where the object starts.
    pub page: u32,
    /// The forced break that makes it impossible, if one does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
}

/// A column that holds more than fits.
///
/// ```
/// # use keepsat::parts::Length;
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.items[2].height = Length::points(35);
/// assert_eq!(keepsat::solve(&parts.build()?, &Default::default())?.overflows[0].points, 5.0);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overflow {
    /// The physical page, from 1.
    pub page: u32,
    /// The column, from 1.
    pub column: u32,
    /// By how much, in points.
    pub points: f64,
    /// `file:line:column` of its first item.
    pub source: String,
    /// The start of its text.
    pub text: String,
}

/// One kind of content that was approximated or skipped.
///
/// ```
/// # use keepsat::parts::Approximation;
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.approximations.push(Approximation::new("ruby", "it is left out"));
/// assert_eq!(keepsat::solve(&parts.build()?, &Default::default())?.approximations[0].count, 1);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Approximated {
    /// A short, stable name, such as `float`.
    pub kind: String,
    /// How often it occurs.
    pub count: usize,
    /// `file:line:column` of the first.
    pub source: String,
    /// What was done instead.
    pub detail: String,
}

/// The size of an encoding, summed over the stretches that needed a solver.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// assert_eq!(keepsat::solve(&galley, &Default::default())?.size.stretches, 1);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// How many stretches needed a solver.
    pub stretches: usize,
    /// Boolean or integer variables; for the shortest path, nodes.
    pub variables: usize,
    /// Clauses or rows.
    pub constraints: usize,
}

impl Solution {
    /// Describes any judged pagination. Its status is `feasible`, since nothing is proved of it.
    pub(crate) fn new(galley: &Galley, pagination: Pagination, judgement: Judgement) -> Self {
        let variants = used_variants(galley, &pagination.varied, &judgement);
        let galley = judgement.galley(galley);
        let tiers = Tiers::new(galley);
        let subjects = |strength: &Strength| match strength {
            Strength::WhiteSpace => judgement.columns.len() as u32,
            Strength::FloatDistance => galley.choices.floats.len() as u32,
            Strength::Variants => galley.choices.variables.len() as u32,
            _ => 0,
        };
        let mut totals: Vec<u32> = tiers.strengths.iter().map(subjects).collect();
        tiers.of.iter().for_each(|&tier| totals[tier as usize] += 1);
        let tier =
            |((&strength, conditions), &violated)| Tier { strength, conditions, violated, lower_bound: None };
        let span = |items: &Range<usize>| {
            let [first_page, last_page] =
                [items.start, items.end - 1].map(|item| judgement.column_of(item).page);
            // An object that starts with a float may start after it ends.
            PageSpan { first_page: first_page.min(last_page), last_page: last_page.max(first_page) }
        };
        let mut violated: Vec<&Condition> =
            judgement.violated.iter().map(|&at| &galley.conditions[at]).collect();
        violated.sort_by_key(|condition| condition.subject);
        let forced = ForcedBreaks::new(galley);
        let overflowing = judgement.columns.iter().filter(|column| !column.overflow().is_zero());
        let entries = judgement.layout();
        Self {
            format: FORMAT,
            split_notes: judgement.score.split_notes,
            status: Status::Feasible,
            pages: judgement.score.pages,
            tiers: tiers.strengths.iter().zip(totals).zip(&judgement.score.violations).map(tier).collect(),
            layout: entries.iter().map(|entry| entry.column).collect(),
            entries,
            // Reversed, so that the first of two objects with one id wins.
            objects: galley
                .objects
                .iter()
                .rev()
                .map(|object| (object.id.clone(), span(&object.items)))
                .collect(),
            floats: placed_floats(galley, &judgement),
            variants,
            violations: violated
                .into_iter()
                .map(|condition| Violation::among(galley, condition, &judgement, &forced))
                .collect(),
            overflows: overflowing.map(|column| Overflow::new(galley, column)).collect(),
            approximations: approximations(galley),
            rules: galley.rules.name().to_owned(),
            fill: judgement.score.fill as f64 / 1e6,
            proved_by: Vec::new(),
            size: Size::default(),
            reason: None,
            pagination,
            judgement,
        }
    }
}

impl Violation {
    pub(crate) fn new(galley: &Galley, condition: &Condition, judgement: &Judgement) -> Self {
        Self::among(galley, condition, judgement, &ForcedBreaks::new(galley))
    }

    fn among(
        galley: &Galley,
        condition: &Condition,
        judgement: &Judgement,
        forced: &ForcedBreaks<'_>,
    ) -> Self {
        Self {
            property: condition.property.to_string(),
            strength: condition.strength,
            source: condition.place.in_file(&galley.source),
            text: excerpt(galley, condition.subject..condition.gaps.end),
            page: judgement.column_of(condition.subject).page,
            cause: forced.within(condition).map(|gap| describe_forced_break(galley, gap)),
        }
    }
}

impl Overflow {
    fn new(galley: &Galley, column: &PlacedColumn) -> Self {
        Self {
            page: column.page,
            column: column.column,
            points: column.overflow().to_points(),
            source: galley.items[column.first].place.in_file(&galley.source),
            text: excerpt(galley, column.first..column.items.end),
        }
    }
}

impl Approximated {
    pub(super) fn new(galley: &Galley, found: &Approximation) -> Self {
        let source = found.first.in_file(&galley.source);
        Self { kind: found.kind.clone(), count: found.count, source, detail: found.detail.clone() }
    }
}

fn approximations(galley: &Galley) -> Vec<Approximated> {
    let listed = galley.remarks.approximations.iter().map(|found| Approximated::new(galley, found));
    let mut bands = galley
        .items
        .iter()
        .enumerate()
        .filter(|&(at, _)| galley.gaps[at].band.is_some() && galley.required_break(at) != Break::Page);
    let balanced = bands.next().map(|(_, item)| Approximated {
        kind: "column-balancing".into(),
        count: 1 + bands.count(),
        source: item.place.in_file(&galley.source),
        detail: "columns that end within a page are balanced only at gaps with no keep, and not across a forced break".into(),
    });
    listed.chain(balanced).collect()
}

/// The start of the first text among `items`, or of the first item if the range is empty.
pub fn excerpt(galley: &Galley, items: Range<usize>) -> String {
    let mut texts =
        galley.items[items.start..items.end.max(items.start + 1)].iter().map(|item| item.text.trim());
    shortened(texts.find(|text| !text.is_empty()).unwrap_or_default(), EXCERPT_CHARACTERS)
}
