//! Provably best page breaks for XSL-FO, CSS and DSSSL documents.

mod audit;
#[doc(hidden)]
pub mod cli;
mod document;
mod encode;
mod error;
mod experiment;
mod explain;
mod export;
mod formatter;
mod galley;
mod generate;
mod heuristic;
mod interrupt;
mod limits;
mod output;
mod proof;
mod read;
mod report;
mod rewrite;
mod solve;
mod tree;
mod typeset;

pub use document::{Document, InputOptions};
pub use error::{Error, Result};
pub use galley::{Galley, LayoutColumn, Rules, SideConstraint, Strength};
pub use proof::{Verification, verify};
pub use solve::{
    Approximated, Engine, Formulation, IlpSolver, Objective, Options, Overflow, PageSpan, SatSolver, Search,
    Size, Solution, Status, Tier, Violation, solve,
};
pub use typeset::Options as TypesetOptions;
