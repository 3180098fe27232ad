//! WeasyPrint and Chromium.

use super::{Formatter, Settings};
use crate::{Error, Result};

pub fn weasyprint(_settings: &Settings) -> Result<Box<dyn Formatter>> {
    Err(Error::Usage("WeasyPrint is not supported yet".into()))
}

pub fn chromium(_settings: &Settings) -> Result<Box<dyn Formatter>> {
    Err(Error::Usage("Chromium is not supported yet".into()))
}
