//! A judged pagination as users see it: the JSON of `keepsat solve --json`.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::chosen::{PlacedFloat, UsedVariant, placed_floats, used_variants};
use super::shortcomings::{Approximated, Overflow, Violation, approximations};
use super::{Engine, ForcedBreaks};
use crate::galley::{Condition, Galley, Judgement, LayoutColumn, LayoutEntry, Pagination, Strength, Tiers};

const FORMAT: u32 = 1;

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
