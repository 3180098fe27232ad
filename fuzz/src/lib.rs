//! What the fuzz targets share.

use std::time::Duration;

use keepsat::{Document, Error, InputOptions, Options, Result};

/// Reads with no installed font, so that a finding repeats on any machine.
pub fn read(bytes: &[u8]) -> Result<Document> {
    let mut options = InputOptions::default();
    options.typesetting.no_system_fonts = true;
    Document::from_bytes("input", bytes, &options)
}

/// Reads, typesets and solves a document.
pub fn solve(bytes: &[u8]) {
    let mut options = Options::default();
    options.time_limit = Some(Duration::from_secs(1));
    expect_no_fault(read(bytes).and_then(|document| keepsat::solve(&document.typeset()?, &options)));
}

/// Any input may be refused, but none may fail a self-check.
pub fn expect_no_fault<T>(result: Result<T>) {
    if let Err(fault @ Error::Internal(_)) = result {
        panic!("{fault}");
    }
}
