//! Reads the DSSSL flow object tree that `openjade -t fot` writes.
//!
//! That is nearly XML. OpenJade 1.4 leaves the `=` out of `min-leading"false"`, the quotes off a
//! leader's `length`, and the closing quote off an escapement space, so quotes are optional here.

mod characteristics;
mod reader;
mod style;
mod values;

use std::borrow::Cow;

use super::Source;
use super::xml::{self, Quotes};
use crate::Result;
use crate::tree::Tree;

pub fn parse(source: &Source) -> Result<Tree> {
    let mut reader = reader::Reader::new(source);
    xml::walk_text(source, &without_unclosed_quotes(source.text()), Quotes::Optional, &mut reader)?;
    reader.finish()
}

/// Blanks the quote that OpenJade opens before an escapement space and never closes.
fn without_unclosed_quotes(text: &str) -> Cow<'_, str> {
    let mut repaired = Cow::Borrowed(text);
    for opening in [" escapement-space-before=\"", " escapement-space-after=\""] {
        for start in memchr::memmem::find_iter(text.as_bytes(), opening) {
            let value = start + opening.len();
            if !text[value..].trim_start_matches(|c| !matches!(c, '"' | ' ' | '>')).starts_with('"') {
                repaired.to_mut().replace_range(value - 1..value, " ");
            }
        }
    }
    repaired
}
