//! Boxes that a small change of style gives another height.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::galley::{Length, Place};

/// A paragraph or a picture that has variants.
///
/// Its items are outside every row, and no forced break, change of columns, shrinking space or float
/// lies between them. Its `orphans` and `widows` conditions count a variant's lines instead. Where a
/// longer variant needs more of those than the plain lines do, the further ones have no gaps, and
/// their subject is among `items`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub items: Range<usize>,
    pub variants: Vec<Variant>,
    pub id: Option<String>,
    pub place: Place,
    /// The tree node, so that `fix` can write the change.
    pub node: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub change: Change,
    /// At least 1.
    pub cost: u32,
    /// At least one. If the box is a single item, they stay together as one.
    pub lines: Vec<VariantLine>,
    /// For each of the box's items that has notes, in order: the line that has them now.
    pub citations: Vec<usize>,
}

/// An item of a variant, with the gap before it. The first has the box's own gap instead.
///
/// ```
/// # use keepsat::parts::{Length, Variant, VariantLine};
/// let mut line = VariantLine::default();
/// line.height = Length::points(12);
/// assert_eq!(Variant::new("looser", 1, vec![line; 3]).lines.len(), 3);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct VariantLine {
    /// Its own height.
    pub height: Length,
    /// The space before it, if that gap is not broken.
    #[serde(default, skip_serializing_if = "Length::is_zero")]
    pub space: Length,
    /// Added to a column that ends before it.
    #[serde(default, skip_serializing_if = "Length::is_zero")]
    pub closing: Length,
    /// Added to a column that starts with it.
    #[serde(default, skip_serializing_if = "Length::is_zero")]
    pub opening: Length,
    /// Enough of its text for a person to recognise it.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    pub text: String,
}

/// What makes a variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Added to the paragraph's `word-spacing`, in thousandths of an em.
    WordSpacing(i32),
    /// A picture's size, in thousandths of its own.
    Scale(u32),
    /// Whatever someone's own line breaker did.
    Other(String),
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::WordSpacing(added) => write!(f, "word-spacing {:+}em", f64::from(*added) / 1000.0),
            Self::Scale(size) => write!(f, "scale {}%", f64::from(*size) / 10.0),
            Self::Other(words) => f.write_str(words),
        }
    }
}

/// A box that is set as one of its variants.
///
/// ```
/// # use keepsat::{Document, Layout, Varied};
/// let galley = Document::open("tests/fixtures/galley-2-choices.json", &Default::default())?.typeset()?;
/// let solution = keepsat::solve(&galley, &Default::default())?;
/// assert_eq!(Layout::from(&solution).entries[0].varied, [Varied { variable: 0, variant: 0 }]);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Varied {
    /// Its number among the galley's variables.
    pub variable: usize,
    /// The number among that box's variants.
    pub variant: usize,
}
