//! The built-in typesetter: box tree to galley.

mod conditions;

use std::path::PathBuf;

pub use conditions::{Occupancy, Paragraph, Side, add_conditions};

use crate::galley::Galley;
use crate::tree::Tree;
use crate::{Error, Result};

/// What the typesetter needs to know of the formatter that it stands in for.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[group(skip)]
#[non_exhaustive]
pub struct Options {
    /// A font file, or a folder of them, to use before any other (may be repeated)
    #[arg(long = "font", value_name = "PATH")]
    pub fonts: Vec<PathBuf>,
    /// Let XSL-FO and DSSSL use installed fonts by name, as a FOP with <auto-detect/> does. HTML always may
    #[arg(long)]
    pub system_fonts: bool,
    /// Hyphenate XSL-FO where it asks for that, as a FOP with hyphenation patterns does. HTML and DSSSL always do
    #[arg(long)]
    pub hyphenate: bool,
}

/// Sets the tree in lines, and gives the galley with the dialect's own rules.
pub fn typeset(tree: &Tree, _options: &Options) -> Result<Galley> {
    Err(Error::Internal(format!("{} cannot be typeset yet", tree.source)))
}
