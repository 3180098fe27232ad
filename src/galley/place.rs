//! Places in the source, and the remarks that point at them.

use std::sync::Arc;

/// A line and a column, both from 1. Line 0 means that the place is not known.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// Set only for a file other than the document, such as a linked stylesheet.
    pub file: Option<Arc<str>>,
    pub line: u32,
    /// Counted in characters.
    pub column: u32,
}

impl Place {
    pub fn new(line: u32, column: u32) -> Self {
        Self { file: None, line, column }
    }

    /// `file:line:column`, where `document` names the file unless the place has its own.
    pub fn in_file(&self, document: &str) -> String {
        let file = self.file.as_deref().unwrap_or(document);
        match self.line {
            0 => file.to_owned(),
            line => format!("{file}:{line}:{}", self.column),
        }
    }

    /// Reads what `in_file` wrote. Any other text becomes a bare label.
    pub fn parse(text: &str, document: &str) -> Self {
        let numbered = || {
            let (rest, column) = text.rsplit_once(':')?;
            let (file, line) = rest.rsplit_once(':')?;
            Some((file, line.parse().ok()?, column.parse().ok()?))
        };
        let (file, line, column) = numbered().unwrap_or((text, 0, 0));
        Self { file: (file != document).then(|| file.into()), line, column }
    }
}

/// Something in the input that was ignored or replaced by the standard's fallback.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub place: Place,
    pub message: String,
}

/// One kind of content that was approximated or skipped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Approximation {
    /// A short, stable name in kebab case, such as `float`.
    pub kind: String,
    /// What was done instead, in one sentence.
    pub detail: String,
    pub count: usize,
    pub first: Place,
}

/// The warnings and approximations gathered while reading and typesetting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    pub warnings: Vec<Warning>,
    pub approximations: Vec<Approximation>,
}

impl Remarks {
    pub fn warn(&mut self, place: &Place, message: impl Into<String>) {
        self.warnings.push(Warning { place: place.clone(), message: message.into() });
    }

    /// Counts one more approximation of `kind`. The first one's place and detail are kept.
    pub fn approximate(&mut self, kind: &str, place: &Place, detail: &str) {
        match self.approximations.iter_mut().find(|known| known.kind == kind) {
            Some(known) => known.count += 1,
            None => self.approximations.push(Approximation {
                kind: kind.to_owned(),
                detail: detail.to_owned(),
                count: 1,
                first: place.clone(),
            }),
        }
    }
}
