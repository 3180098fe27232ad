//! Reads HTML with CSS.

use super::{Options, Source};
use crate::tree::Tree;
use crate::{Error, Result};

pub fn parse(source: &Source, _options: &Options) -> Result<Tree> {
    Err(Error::input(source.name(), "no reader for HTML yet"))
}
