//! What a result owns up to, each with its place: broken conditions, overflows and approximations.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{ForcedBreaks, describe_forced_break};
use crate::galley::{Approximation, Break, Condition, Galley, Judgement, PlacedColumn, Strength};
use crate::output::shortened;

const EXCERPT_CHARACTERS: usize = 60;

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

impl Violation {
    pub(crate) fn new(galley: &Galley, condition: &Condition, judgement: &Judgement) -> Self {
        Self::among(galley, condition, judgement, &ForcedBreaks::new(galley))
    }

    pub(super) fn among(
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
    pub(super) fn new(galley: &Galley, column: &PlacedColumn) -> Self {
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

pub(super) fn approximations(galley: &Galley) -> Vec<Approximated> {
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
