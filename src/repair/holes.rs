//! The columns that the `white-space` tier charges for.

use serde::Serialize;

use crate::galley::Judgement;

/// A column that ends short by a step or more.
///
/// ```
/// # use keepsat::{Document, InputOptions, WhiteSpace};
/// let mut options = InputOptions::default();
/// options.choices.white_space = Some(WhiteSpace::DEFAULT);
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &options)?;
/// let hole = keepsat::fix(&document, &Default::default())?.holes.unwrap().after[0];
/// assert_eq!((hole.page, hole.empty), (1, 33));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Hole {
    /// The physical page, from 1.
    pub page: u32,
    /// The column, from 1.
    pub column: u32,
    /// The white at its foot, in percent of the height of the page's body.
    pub empty: u32,
}

pub fn holes(judgement: &Judgement) -> Vec<Hole> {
    let short = judgement.short_columns();
    short.map(|own| Hole { page: own.page, column: own.column, empty: own.empty_percent() }).collect()
}
