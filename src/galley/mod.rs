//! The problem, a pagination, and the one judge that scores it. Knows no dialect and no solver.

mod appearance;
mod check;
mod choices;
mod condition;
mod cut;
mod demand;
mod flow;
mod fork;
mod geometry;
mod json;
mod judge;
mod layout;
mod length;
mod pagination;
mod paging;
mod parts;
mod place;
mod ranking;
mod rules;
mod side;
mod sighting;
#[cfg(test)]
pub mod testing;
mod variant_steps;

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use appearance::{Appearance, Look, PageShape};
pub use choices::{
    Change, Choices, Costs, Float, Leash, Mobility, Moved, Renumbering, Variable, Variant, VariantLine,
    Varied, WhiteSpace, Zone, Zones,
};
pub use condition::{Condition, Context, Strength, covered_gaps};
pub use cut::{Carry, Cut};
pub use demand::Demand;
pub use flow::{FirstNumber, Flow, Master, MasterChoice, Padding, PagePosition, PageRun, Parity};
pub use fork::{Fork, Lane, Note, Omission, Row};
pub use geometry::{ColumnStart, Filled, Frame, Geometry, PageLimit, Pin, Step, Stepper};
pub use json::{GalleyBuilder, parts as public_parts};
pub use judge::{Judgement, Landing, PlacedColumn, Score, judge, judge_in};
pub use layout::{LayoutColumn, LayoutEntry};
pub use length::Length;
pub use pagination::{Break, MadeBreak, Pagination};
pub use paging::{Detail, LOOKAHEAD};
pub use parts::{Parts, least_step};
pub use place::{Approximation, Place, Remarks, Warning};
pub use ranking::{OVERFLOW_LEVEL, Ranking, Tiers};
pub use rules::Rules;
pub use side::SideConstraint;
pub use sighting::{Oddity, Sighting};
pub use variant_steps::{VariantStep, VariantSteps};

/// A typeset document, ready to be broken into pages.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// assert_eq!(galley.parts().items[0].text, "Heading");
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Galley {
    /// The document's name, as places show it.
    pub(crate) source: String,
    pub(crate) rules: Rules,
    pub(crate) masters: Vec<Master>,
    pub(crate) flows: Vec<Flow>,
    /// Those of the flows in the order of the document, and then those of the notes.
    pub(crate) items: Vec<Item>,
    /// One more than the items: gap `g` lies before item `g`. The one after the flows' last item has
    /// the closing cost of the document.
    pub(crate) gaps: Vec<Gap>,
    /// The outermost ones, in order.
    pub(crate) forks: Vec<Fork>,
    /// In the order of their anchors.
    pub(crate) notes: Vec<Note>,
    pub(crate) omissions: Vec<Omission>,
    pub(crate) choices: Choices,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) objects: Vec<Object>,
    pub(crate) remarks: Remarks,
    pub(crate) appearance: Arc<Appearance>,
}

/// What cannot be split: a line, an image, a row's head or foot.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    pub height: Length,
    /// The height of footnotes that stay whole in its column. Only in a flow that has no `Note`,
    /// and outside forks.
    pub notes: Length,
    /// Enough of its text for a person to recognise it.
    pub text: Box<str>,
    /// Where the block that holds it starts.
    pub place: Place,
}

/// What lies between two items. Gaps at the start and end of a flow are always broken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gap {
    /// The optimum space when unbroken, borders and padding included. It may be negative.
    pub space: Length,
    /// How far `space` may shrink: its optimum less its minimum.
    pub shrink: Length,
    /// Height added to the column that ends here, such as a table's footer.
    pub closing: Length,
    /// Height added to the column that starts here, such as a repeated header.
    pub opening: Length,
    pub forced: Option<Box<Forced>>,
    /// Set where the number of columns changes within a flow.
    pub band: Option<Band>,
}

/// A break condition. Several at one gap are merged into one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forced {
    pub kind: ForcedKind,
    /// As the author would write it: `break-before`.
    pub property: std::borrow::Cow<'static, str>,
    pub place: Place,
}

/// What a forced break leads to.
///
/// ```
/// # use keepsat::parts::ForcedKind;
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.items[2].forced = Some(ForcedKind::OddPage);
/// let solution = keepsat::solve(&parts.build()?, &Default::default())?;
/// assert_eq!(solution.layout[1].page, 3);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ForcedKind {
    /// The next column.
    Column,
    /// The next page.
    Page,
    /// The next page with an odd number.
    OddPage,
    /// The next page with an even number.
    EvenPage,
}

impl ForcedKind {
    pub(crate) fn parity(self) -> Option<Parity> {
        match self {
            Self::OddPage => Some(Parity::Odd),
            Self::EvenPage => Some(Parity::Even),
            Self::Column | Self::Page => None,
        }
    }
}

/// Starts a run of items with its own number of columns: a spanning block, or what follows one.
///
/// A band that ends within a page is balanced over its columns, and the next starts below it.
///
/// ```
/// # use keepsat::parts::Band;
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.items[0].band = Some(Band::Columns(2));
/// let solution = keepsat::solve(&parts.build()?, &Default::default())?;
/// assert_eq!(solution.pages, 1);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Band {
    /// As many columns as the page's master has, as at the start of a flow.
    Master,
    /// This many.
    #[serde(untagged)]
    Columns(u32),
}

/// An object with an `id`, and the items that it covers: at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub id: String,
    pub items: Range<usize>,
}

impl Gap {
    fn forced_break(&self) -> Break {
        match self.forced.as_deref() {
            None => Break::None,
            Some(Forced { kind: ForcedKind::Column, .. }) => Break::Column,
            Some(_) => Break::Page,
        }
    }

    /// Adds a break condition, later in the flow than any that the gap has.
    ///
    /// Page beats column and a parity beats a plain page. Of two parities the later wins.
    pub fn force(&mut self, forced: Forced, remarks: &mut Remarks) {
        let weight = |kind| match kind {
            ForcedKind::Column => 0,
            ForcedKind::Page => 1,
            ForcedKind::OddPage | ForcedKind::EvenPage => 2,
        };
        if let Some(earlier) = &self.forced {
            if weight(earlier.kind) > weight(forced.kind) || earlier.kind == forced.kind {
                return;
            }
            if weight(earlier.kind) == weight(forced.kind) {
                let line = earlier.place.line;
                remarks.warn(
                    &forced.place,
                    format!("this break and the one at line {line} ask for opposite page parities; the later one wins"),
                );
            }
        }
        self.forced = Some(Box::new(forced));
    }
}

impl Galley {
    /// What reading and typesetting ignored or replaced, each as `file:line:column: message`.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let html = "<link rel=stylesheet href=absent.css><p>Text</p>";
    /// let galley = Document::from_bytes("a.html", html, &Default::default())?.typeset()?;
    /// assert!(galley.warnings().any(|warning| warning.contains("absent.css")));
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.remarks
            .warnings
            .iter()
            .map(|warning| format!("{}: {}", warning.place.in_file(&self.source), warning.message))
    }

    /// The items of flow number `flow`.
    pub(crate) fn flow_items(&self, flow: usize) -> Range<usize> {
        let end = self.flows.get(flow + 1).map_or(self.text_len(), |next| next.start);
        self.flows[flow].start..end
    }

    /// The weakest break that `gap` must have: a flow starts and ends with a page.
    pub(crate) fn required_break(&self, gap: usize) -> Break {
        if self.is_flow_edge(gap) { Break::Page } else { self.gaps[gap].forced_break() }
    }

    /// `required_break` of each gap of the flows, in one pass.
    pub(crate) fn required_breaks(&self) -> Vec<Break> {
        let mut breaks: Vec<Break> = self.gaps[..=self.text_len()].iter().map(Gap::forced_break).collect();
        let edges = self.flows.iter().map(|flow| flow.start).chain([self.text_len()]);
        edges.for_each(|edge| breaks[edge] = Break::Page);
        breaks
    }

    /// Whether a flow starts or ends at `gap`.
    pub(crate) fn is_flow_edge(&self, gap: usize) -> bool {
        gap == self.text_len() || self.flows[self.flow_of(gap)].start == gap
    }

    /// The number of the flow that holds `item`.
    pub(crate) fn flow_of(&self, item: usize) -> usize {
        self.flows.partition_point(|flow| flow.start <= item) - 1
    }
}
