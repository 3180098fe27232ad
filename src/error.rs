//! The one error type: what went wrong, and where.

use std::path::Path;

/// The result of any fallible keepsat call.
///
/// ```
/// # use keepsat::{Document, Galley};
/// fn open(path: &str) -> keepsat::Result<Galley> {
///     Document::open(path, &Default::default()).and_then(|document| document.typeset())
/// }
/// assert!(open("absent.fo").is_err());
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, worded for the person who ran the command.
///
/// ```
/// # use keepsat::{Error, Rules};
/// let error = Rules::load("no-such-rules").unwrap_err();
/// assert!(matches!(error, Error::Usage(_)));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, of the wrong kind, or past a limit.
    #[error("{place}: {cause}")]
    Input {
        /// `file:line:column`, or the file alone when the fault has no one place.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// A file could not be read or written.
    #[error("{path}: {cause}")]
    Io {
        /// The file.
        path: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The options contradict each other or the document.
    #[error("{0}")]
    Usage(String),
    /// An outside program is missing, failed or ran out of time.
    #[error("{0}")]
    Tool(String),
    /// A self-check failed. No result is given, because it could not be trusted.
    #[error("internal error: {0}. This is a fault in keepsat; please report it with the document")]
    Internal(String),
    /// The work was stopped with a [`Cancel`](crate::Cancel).
    #[error("cancelled")]
    Cancelled,
}

/// Where an [`Error`] lies.
///
/// ```
/// # use keepsat::Galley;
/// let error = Galley::from_json("{\n\"format\": true}", "mine.json").unwrap_err();
/// let place = error.location().unwrap();
/// assert_eq!((place.file.as_str(), place.line, place.column), ("mine.json", Some(2), Some(14)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, or the name that stands for it.
    pub file: String,
    /// From 1, if the fault has one line.
    pub line: Option<u32>,
    /// In characters from 1, if it has one column.
    pub column: Option<u32>,
}

/// Reads a stored JSON file of one `kind`. An unknown version is reported before any other fault.
pub(crate) fn from_versioned_json<T: serde::de::DeserializeOwned>(
    text: &str,
    name: &str,
    kind: &str,
    latest: u32,
) -> Result<T> {
    serde_json::from_str(text).map_or(Ok(()), |found: Versioned| found.check(name, kind, latest))?;
    serde_json::from_str(text).map_err(|fault| Error::json(name, &fault))
}

/// The same for TOML.
pub(crate) fn from_versioned_toml<T: serde::de::DeserializeOwned>(
    text: &str,
    name: &str,
    kind: &str,
    latest: u32,
) -> Result<T> {
    toml::from_str(text).map_or(Ok(()), |found: Versioned| found.check(name, kind, latest))?;
    toml::from_str(text).map_err(|fault| Error::input(name, fault))
}

#[derive(serde::Deserialize)]
struct Versioned {
    format: u32,
}

impl Versioned {
    fn check(self, name: &str, kind: &str, latest: u32) -> Result<()> {
        let cause =
            || format!("{kind} format {} is not known; this keepsat reads up to {latest}", self.format);
        if (1..=latest).contains(&self.format) { Ok(()) } else { Err(Error::input(name, cause())) }
    }
}

/// Splits `:NUMBER` off the end of `place`.
fn numbered(place: &str) -> Option<(&str, u32)> {
    place.rsplit_once(':').and_then(|(rest, number)| Some((rest, number.parse().ok()?)))
}

impl Error {
    /// The place of a fault in the input, or the file that could not be read or written.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let error = Document::open("absent.fo", &Default::default()).err().unwrap();
    /// assert_eq!(error.location().unwrap().file, "absent.fo");
    /// ```
    pub fn location(&self) -> Option<Location> {
        let (file, line, column) = match self {
            Self::Input { place, .. } => match numbered(place) {
                None => (place.as_str(), None, None),
                Some((rest, last)) => numbered(rest)
                    .map_or((rest, Some(last), None), |(file, line)| (file, Some(line), Some(last))),
            },
            Self::Io { path, .. } => (path.as_str(), None, None),
            _ => return None,
        };
        Some(Location { file: file.to_owned(), line, column: column.filter(|&column| column > 0) })
    }

    pub(crate) fn input(place: impl ToString, cause: impl ToString) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }

    /// A fault in the JSON file `name`, with its place in our own form.
    pub(crate) fn json(name: &str, fault: &serde_json::Error) -> Self {
        let text = fault.to_string();
        let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
        // Rust's names for types mean nothing to whoever wrote the file.
        let whole =
            |cause: String, rust: &str| cause.replace(&format!("expected {rust}"), "expected a whole number");
        let cause = ["i64", "u32", "usize"].into_iter().fold(cause.to_owned(), whole);
        Self::input(format!("{name}:{}:{}", fault.line(), fault.column()), cause)
    }

    pub(crate) fn io(path: impl AsRef<Path>, cause: std::io::Error) -> Self {
        Self::Io { path: path.as_ref().display().to_string(), cause }
    }
}
