//! The built-in typesetter: box tree to galley.
//!
//! `blocks` walks the tree and lists steps. `line`, `table` and `items` turn the costly ones into stacks
//! of units. `flow` fits those around floats, `stacker` joins them with their spaces, and `steps` hands
//! the result to the assembler. A box inside another is set through the methods in `prepare`.

mod area;
mod beside;
mod blocks;
pub mod children;
mod columns;
mod floats;
mod flow;
mod fonts;
mod image;
mod items;
mod line;
mod pages;
mod plan;
mod prepare;
mod setter;
mod stacker;
mod steps;
mod table;
mod trials;
mod widths;

use std::path::PathBuf;

use crate::Result;
use crate::assemble::Occupancy;
use crate::galley::Galley;
use crate::solve::{self, Engine, Solution};
use crate::threads::in_deep_pool;
use crate::tree::Tree;
use setter::Setter;

pub use trials::{Answers, PictureSize, Questions, Respaced, Setting};

/// The fonts and patterns that the built-in typesetter may use, to match those of a formatter.
///
/// ```
/// # use keepsat::{Document, InputOptions};
/// let mut options = InputOptions::default();
/// options.typesetting.no_system_fonts = true;
/// assert!(Document::open("corpus/manual.fo", &options)?.typeset().is_ok());
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[group(skip)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct Options {
    /// A TrueType or OpenType file, or a folder of them, to use before any other font (may be repeated)
    #[arg(long = "font", value_name = "PATH")]
    pub fonts: Vec<PathBuf>,
    /// Use no installed font, as a FOP without a configuration does
    #[arg(long)]
    pub no_system_fonts: bool,
    /// Break words only at soft hyphens, as a FOP without hyphenation patterns does
    #[arg(long)]
    pub no_hyphenation: bool,
}

/// Sets the tree in lines, and gives the galley with the dialect's own rules and the items of each node.
pub fn typeset(tree: &Tree, options: &Options) -> Result<(Galley, Occupancy)> {
    let (galley, occupancy, _) = typeset_and_answer(tree, options, &Questions::default())?;
    Ok((galley, occupancy))
}

/// The same, with what variants need to know.
pub fn typeset_and_answer(
    tree: &Tree,
    options: &Options,
    questions: &Questions,
) -> Result<(Galley, Occupancy, Answers)> {
    in_deep_pool(|| {
        let setter = Setter::new(tree, options, questions)?;
        let typeset = pages::settle(&setter)?;
        let answers = std::mem::take(&mut *setter.answers());
        Ok((typeset.galley, typeset.occupancy, answers))
    })
}

/// The best breaks of a galley that the typesetter itself must decide by.
fn paginate(galley: &Galley) -> Result<Solution> {
    let options = solve::Options { engine: Some(Engine::Dp), ..solve::Options::default() };
    solve::solve(galley, &options)
}
