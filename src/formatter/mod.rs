//! Runs real formatters and reads their layout, so that no verdict rests on our own font metrics.

mod bands;
mod fop;
mod lost;
mod process;
mod variants;
mod web;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use lost::{Cause, Lost};
pub use process::{Scratch, Tool};

use crate::assemble::{Occupancy, Spot};
use crate::galley::{Galley, Pagination};
use crate::read::{DefaultPage, Format, Source};
use crate::threads::on_deep_stack;
use crate::tree::Tree;
use crate::{Document, Error, Result};

/// The kind of approximation for an object that the formatter drops.
pub const NOT_LAID_OUT: &str = "not-laid-out";
/// Why the page where such an object belongs is not judged.
pub const NO_AREA: &str = "FOP made no area for an object that belongs there";
/// Why a page is not judged if measuring changes it. No preview of such a document can be trusted.
pub const DISTURBED: &str = "FOP lays it out otherwise once its blocks have ids";

/// A program that lays documents out.
///
/// Its galleys must have `Condition::node` set, and items that do not depend on keeps or forced
/// breaks, because `fix` judges the pages of a rewritten document on the original's galley.
pub trait Formatter: Send + Sync {
    fn name(&self) -> Name;

    /// The galley, with the formatter's own lines and heights.
    fn measure(&self, input: Input) -> Result<Measurement>;

    /// The same, but only its items, gaps, notes and first master need be right, which may save a layout.
    fn measure_lines(&self, input: Input) -> Result<Measurement> {
        self.measure(input)
    }

    /// The galley, and where the formatter breaks it.
    fn observe(&self, input: Input) -> Result<Observation>;

    /// If it has a quicker way to observe a series of copies of an original, which it has seen.
    fn previewer(&self, _original: Input, _seen: &Observation) -> Option<Box<dyn Previewer + '_>> {
        None
    }

    /// Its PDF, with nothing fetched from the network.
    fn print(&self, input: Input) -> Result<Vec<u8>>;
}

/// Observes copies of one document, and takes for granted what seldom fails. So no result may rest on it alone.
pub trait Previewer: Send {
    fn preview(&mut self, input: Input) -> Result<Observation>;

    /// Whether the last preview took nothing for granted after all.
    fn last_was_full(&self) -> bool {
        false
    }
}

/// The PDF that `formatter` makes of the document.
pub fn print(formatter: &dyn Formatter, document: &Document) -> Result<Vec<u8>> {
    let input = Input::of(document, formatter.name())?;
    on_deep_stack(|| formatter.print(input))
}

/// The document's galley as `formatter` measures it, checked and with the user's rules.
pub fn measure(formatter: &dyn Formatter, document: &Document) -> Result<Measurement> {
    let input = Input::of(document, formatter.name())?;
    let measurement = on_deep_stack(|| formatter.measure(input))?;
    let galley = finish(formatter, document, measurement.galley, &measurement.occupancy)?;
    Ok(Measurement { galley, ..measurement })
}

/// As `measure`, with the formatter's own breaks.
pub fn observe(formatter: &dyn Formatter, document: &Document) -> Result<Observation> {
    observe_by(formatter, document, |input| formatter.observe(input))
}

/// `seen` are the pages of `original`.
pub fn previewer<'f>(
    formatter: &'f dyn Formatter,
    original: &Document,
    seen: &Observation,
) -> Result<Option<Box<dyn Previewer + 'f>>> {
    Ok(formatter.previewer(Input::of(original, formatter.name())?, seen))
}

/// As `observe`, by one of the formatter's previewers.
pub fn preview(
    formatter: &dyn Formatter,
    previewer: &mut dyn Previewer,
    document: &Document,
) -> Result<Observation> {
    observe_by(formatter, document, |input| previewer.preview(input))
}

fn observe_by(
    formatter: &dyn Formatter,
    document: &Document,
    observe: impl FnOnce(Input) -> Result<Observation> + Send,
) -> Result<Observation> {
    let input = Input::of(document, formatter.name())?;
    let observation = on_deep_stack(|| observe(input))?;
    let galley = finish(formatter, document, observation.galley, &observation.occupancy)?;
    Ok(Observation { galley, ..observation })
}

fn finish(
    formatter: &dyn Formatter,
    document: &Document,
    galley: Galley,
    occupancy: &Occupancy,
) -> Result<Galley> {
    let mut galley = document.finish(galley, occupancy)?;
    variants::add(formatter, document, occupancy, &mut galley)?;
    Ok(galley)
}

/// A parsed document. Its text may differ from the file at `source.path()`, which only says
/// where relative references start.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub source: &'a Source,
    pub tree: &'a Tree,
    /// The user's own CSS files.
    pub stylesheets: &'a [PathBuf],
    pub page: DefaultPage,
}

impl<'a> Input<'a> {
    fn of(document: &'a Document, name: Name) -> Result<Self> {
        let source = document.source();
        if source.format() != name.reads() {
            let advice = match source.format() {
                Format::Fo => "use the formatter fop",
                Format::Html => "use the formatter weasyprint or chromium",
                Format::Fot | Format::Galley => {
                    "no formatter reads that, but `audit --pagination` judges any breaks"
                }
            };
            let cause = format!(
                "{} lays out {}, and this is {}: {advice}",
                name.title(),
                name.reads(),
                source.format()
            );
            return Err(Error::input(source.name(), cause));
        }
        let options = document.options();
        Ok(Self { source, tree: document.tree()?, stylesheets: &options.stylesheets, page: options.page() })
    }
}

/// A document as a formatter sets it, before it is broken into pages.
#[derive(Clone, Debug)]
pub struct Measurement {
    pub galley: Galley,
    /// The items of each of the document's own nodes, and the lines of each block.
    pub occupancy: Occupancy,
}

/// What a formatter did with a document.
#[derive(Clone, Debug)]
pub struct Observation {
    pub galley: Galley,
    /// As in `Measurement`.
    pub occupancy: Occupancy,
    pub pagination: Pagination,
    /// By item: where a break before it can be written, if anywhere.
    pub spots: Vec<Option<Spot>>,
    /// The audit leaves out every page that holds one of these items.
    pub unjudged: Vec<Unjudged>,
    /// On any page, judged or not, in the order of the pages.
    pub lost: Vec<Lost>,
    /// The formatter's own count, blank pages included.
    pub pages: usize,
    /// As the formatter gives it, such as `2.8`.
    pub version: String,
    /// WeasyPrint's own report, which its previews start from.
    pub layouts: Option<Arc<web::Layouts>>,
}

impl Observation {
    /// Lists each page that cannot be judged as an approximation, for whoever uses the galley alone.
    pub fn note_unjudged(&mut self) {
        let Galley { items, remarks, .. } = &mut self.galley;
        for part in &self.unjudged {
            let detail =
                format!("the galley does not reproduce one of the formatter's pages: {}", part.reason);
            remarks.approximate("unreproduced-page", &items[part.items.start].place, &detail);
        }
    }
}

/// Items whose areas could not be matched to the source, or whose measurements do not reproduce
/// the column that the formatter made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unjudged {
    pub items: Range<usize>,
    /// A clause in lower case, such as "it holds a float".
    pub reason: String,
}

impl Unjudged {
    pub fn at(item: usize, reason: impl Into<String>) -> Self {
        Self { items: item..item + 1, reason: reason.into() }
    }
}

/// The formatters that keepsat can drive.
///
/// ```
/// # use keepsat::{Document, Formatter, FormatterName};
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let refusal = keepsat::audit(&document, &Formatter::new(FormatterName::Weasyprint));
/// assert!(refusal.is_err(), "WeasyPrint does not read XSL-FO");
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Name {
    /// Apache FOP, for XSL-FO
    Fop,
    /// WeasyPrint, for HTML
    Weasyprint,
    /// Chromium or Chrome, for HTML
    Chromium,
}

/// How the user wants a formatter run.
///
/// ```
/// # use keepsat::{Document, Error, Formatter, FormatterName};
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let mut fop = Formatter::new(FormatterName::Fop);
/// fop.options.program = Some("./absent".into());
/// assert!(matches!(keepsat::audit(&document, &fop), Err(Error::Tool(_))));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// `None` looks on PATH.
    pub program: Option<PathBuf>,
    /// The user's own configuration file, for fonts above all.
    pub config: Option<PathBuf>,
    /// For each run of the program.
    pub time_limit: Duration,
}

impl Settings {
    /// The files that an output must not replace.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.program.iter().chain(&self.config).map(PathBuf::as_path)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { program: None, config: None, time_limit: Duration::from_secs(600) }
    }
}

impl Name {
    /// Finds the program. Nothing runs yet.
    pub(crate) fn open(self, settings: &Settings) -> Result<Box<dyn Formatter>> {
        match self {
            Self::Fop => fop::open(settings),
            Self::Weasyprint => web::weasyprint(settings),
            Self::Chromium => web::chromium(settings),
        }
    }

    /// As the command line and JSON spell it.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Fop => "fop",
            Self::Weasyprint => "weasyprint",
            Self::Chromium => "chromium",
        }
    }

    /// As its makers spell it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Fop => "FOP",
            Self::Weasyprint => "WeasyPrint",
            Self::Chromium => "Chromium",
        }
    }

    /// Its pages where the document sets none, if they are not those of the built-in typesetter.
    pub(crate) fn default_page(self) -> DefaultPage {
        match self {
            Self::Chromium => DefaultPage { paper: "letter".parse().ok(), margins: "1cm".parse().ok() },
            Self::Fop | Self::Weasyprint => DefaultPage::default(),
        }
    }

    /// The one format that it lays out.
    pub(crate) fn reads(self) -> Format {
        match self {
            Self::Fop => Format::Fo,
            Self::Weasyprint | Self::Chromium => Format::Html,
        }
    }
}
