//! What a run of a formatter showed, apart from any verdict: its pages, which of them count, and its losses.

use serde::Serialize;

use super::pin::{self, UnjudgedPages};
use crate::formatter::{Cause, Lost, Name, Observation};
use crate::galley::{Judgement, judge};
use crate::output::counted;
use crate::{Error, Result};

/// The formatter that an audit ran.
///
/// ```no_run
/// # use keepsat::{Document, Formatter, FormatterName};
/// let document = Document::open("corpus/manual.fo", &Default::default())?;
/// let audit = keepsat::audit(&document, &Formatter::new(FormatterName::Fop))?;
/// let run = audit.formatter.expect("a formatter was run");
/// println!("FOP {} made {} pages", run.version, run.pages);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FormatterRun {
    /// Which one it is.
    pub name: Name,
    /// As it gives it, such as `2.8`.
    pub version: String,
    /// How many pages it made.
    pub pages: usize,
}

/// Content that the reader of a formatter's PDF does not get.
///
/// ```no_run
/// # use keepsat::{Document, Formatter, FormatterName};
/// let document = Document::open("corpus/manual.fo", &Default::default())?;
/// let audit = keepsat::audit(&document, &Formatter::new(FormatterName::Fop))?;
/// for loss in audit.losses() {
///     println!("{}: page {}: {}", loss.source, loss.page, loss.detail);
/// }
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// `file:line:column`.
    pub source: String,
    /// The physical page, from 1.
    pub page: u32,
    /// How it is lost.
    pub cause: Cause,
    /// The same in words.
    pub detail: String,
    /// The start of what is lost.
    pub text: String,
    /// How many lines; for dropped text, how many elements.
    pub count: usize,
}

/// The fields that `solve --measure` adds to its result.
#[derive(Clone, Debug, Serialize)]
pub struct Evidence {
    pub formatter: FormatterRun,
    pub judged_pages: u32,
    pub unjudged: Vec<UnjudgedPages>,
    pub lost: Vec<Loss>,
}

impl FormatterRun {
    pub(crate) fn new(name: Name, seen: &Observation) -> Self {
        Self { name, version: seen.version.clone(), pages: seen.pages }
    }
}

impl Loss {
    pub(crate) fn all(lost: &[Lost], document: &str) -> Vec<Self> {
        let loss = |Lost { place, page, cause, detail, text, count }| Self {
            source: place.in_file(document),
            page,
            cause,
            detail,
            text,
            count,
        };
        lost.iter().cloned().map(loss).collect()
    }
}

impl std::fmt::Display for Loss {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}  page {}: {}", self.source, self.page, self.detail)?;
        if self.count > 1 {
            write!(
                f,
                " ({})",
                counted(self.count, if self.cause == Cause::Dropped { "element" } else { "line" })
            )?;
        }
        if self.text.is_empty() { Ok(()) } else { write!(f, ": \"{}\"", self.text) }
    }
}

impl Evidence {
    pub fn new(name: Name, seen: &Observation) -> Result<Self> {
        let judgement = judge(&seen.galley, &seen.pagination)?;
        let unjudged = pin::pin(seen, &judgement).unjudged;
        Ok(Self {
            formatter: FormatterRun::new(name, seen),
            judged_pages: count_judged(&judgement, seen.pages as u32, &unjudged),
            unjudged,
            lost: Loss::all(&seen.lost, &seen.galley.source),
        })
    }

    /// Fails, with the place to look at, if no page bears the measurements out.
    pub fn require_judged_page(&self) -> Result<()> {
        match self.unjudged.first().filter(|_| self.judged_pages == 0) {
            Some(first) => Err(Error::input(&first.source, why_no_verdict(&self.formatter, first))),
            None => Ok(()),
        }
    }
}

/// How many of the formatter's `pages` are judged. Blank ones count, but not if they are all there is.
pub fn count_judged(judgement: &Judgement, pages: u32, unjudged: &[UnjudgedPages]) -> u32 {
    let is_judged = |page: u32| {
        let next = unjudged.partition_point(|pages| pages.last_page < page);
        unjudged.get(next).is_none_or(|pages| pages.first_page > page)
    };
    if !unjudged.is_empty() && !judgement.columns.iter().any(|column| is_judged(column.page)) {
        return 0;
    }
    (1..=judgement.score.pages.min(pages)).filter(|&page| is_judged(page)).count() as u32
}

/// Why there is no verdict on the breaks, and what to do. It is about the place `first.source`.
pub fn why_no_verdict(run: &FormatterRun, first: &UnjudgedPages) -> String {
    format!(
        "none of {}'s pages can be judged ({} in all), so there is no verdict on its breaks. Page {}: {}. \
         Simplify the layout at this place and run again, or check the PDF by eye",
        run.name.title(),
        run.pages,
        first.first_page,
        first.reason
    )
}
