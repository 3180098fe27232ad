//! Apache FOP.

use super::{Formatter, Settings};
use crate::{Error, Result};

pub fn open(_settings: &Settings) -> Result<Box<dyn Formatter>> {
    Err(Error::Usage("FOP is not supported yet".into()))
}
