//! Provably best page breaks for XSL-FO, CSS and DSSSL documents.
//!
//! A [`Document`] is typeset into a [`Galley`], and [`solve`] breaks that into pages with the
//! fewest violated keeps, strongest first.
//!
//! ```
//! use keepsat::{Document, InputOptions, Options, Status};
//!
//! let html = "<style>@page { size: 400px 60px; margin: 0 } body { margin: 0; line-height: 20px }</style>
//!     <div>One<br>Two</div> <div id=heading style='break-after: avoid'>Heading</div> <div>Three</div>";
//! let galley = Document::from_bytes("example.html", html, &InputOptions::default())?.typeset()?;
//! let solution = keepsat::solve(&galley, &Options::default())?;
//!
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.objects["heading"].first_page, 2);
//! # Ok::<(), keepsat::Error>(())
//! ```
//!
//! [`judge`] and [`audit()`] give a verdict on someone else's breaks, [`fix`] makes a formatter find the best
//! ones, and [`explain()`] says why a keep cannot hold. A [`GalleyBuilder`] makes a galley of your own lines,
//! and [`compare`] sets your own [`Paginator`] beside the optimum.

#![warn(missing_docs)]

mod assemble;
mod audit;
mod cancel;
mod choose;
#[doc(hidden)]
pub mod cli;
mod document;
mod encode;
mod error;
mod experiment;
mod explain;
mod export;
mod fidelity;
mod formatter;
mod galley;
mod generate;
mod heuristic;
mod interrupt;
mod launch;
mod library;
mod limits;
mod output;
mod progress;
mod proof;
mod read;
mod repair;
mod report;
mod rewrite;
mod solve;
mod threads;
mod tree;
mod typeset;

/// Runs the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use audit::{Audit, FormatterRun, Loss, UnjudgedPages};
pub use cancel::Cancel;
pub use choose::{ChoiceOptions, Notice, NoticeKind};
pub use document::{Document, InputOptions};
pub use error::{Error, Location, Result};
pub use explain::{Alternative, CostExplanation, Explanation, Involved};
pub use formatter::{Cause as LossCause, Name as FormatterName, Settings as FormatterOptions};
pub use galley::public_parts as parts;
pub use galley::{
    Galley, GalleyBuilder, LayoutColumn, LayoutEntry, Rules, SideConstraint, Strength, Varied, WhiteSpace,
    Zone,
};
pub use generate::{Family, Markup, Recipe};
pub use heuristic::Heuristic;
pub use library::{
    CompareOptions, Comparison, ComparisonRow, ExplainOptions, Explained, Fix, FixOptions, Formatter, Layout,
    Paginator, PaginatorError, Program, audit, compare, explain, fix, judge, picture,
};
pub use proof::{Verification, verify};
pub use read::{Margins, Paper};
pub use repair::{Hole, Holes, MovedBox, RefusedBox};
pub use report::{Standing, TierStanding};
pub use solve::{
    Approximated, Engine, Formulation, IlpSolver, Objective, Options, Overflow, PageSpan, PlacedFloat,
    SatSolver, Search, Size, Solution, Status, Tier, UsedVariant, Verdict, Violation, solve,
};
pub use typeset::Options as TypesetOptions;
