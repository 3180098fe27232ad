//! `keepsat experiment`.

use super::Finding;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Finding> {
    Err(Error::Usage("`experiment` is not built yet".into()))
}
