//! A copy of a document that a formatter breaks in the best way, and what it took.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::judging::Formatter;
use crate::audit::Audit;
use crate::galley::{Context, Galley, Strength};
use crate::repair::{Holes, MovedBox, RefusedBox, Repair, repair};
use crate::solve::{Solution, UsedVariant};
use crate::threads::on_deep_stack;
use crate::{Document, Result, output};

const FORMAT: u32 = 1;

/// How to fix a document. What may move or vary is in the document's own [`InputOptions`](crate::InputOptions).
///
/// ```
/// # use keepsat::{Document, FixOptions};
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let fix = keepsat::fix(&document, &FixOptions::default())?;
/// assert!(fix.after.is_none(), "no formatter has checked the copy");
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FixOptions {
    /// It measures the document and checks the copy. With none, the built-in typesetter measures and nothing
    /// is checked.
    pub formatter: Option<Formatter>,
}

/// A fixed copy of a document. It serialises as the JSON of `keepsat fix`, which leaves the copy itself out.
///
/// ```
/// # use keepsat::Document;
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let fix = keepsat::fix(&document, &Default::default())?;
/// assert_eq!((fix.keeps_held, fix.keeps_dropped), (2, 1));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The version of the JSON form.
    pub format: u32,
    /// How many places differ from the original. It is 0 if no copy is better.
    pub edits: usize,
    /// The document's keeps that the optimum holds.
    pub keeps_held: usize,
    /// Those that it violates.
    pub keeps_dropped: usize,
    /// Blocks that now allow fewer widows or orphans.
    pub line_counts_lowered: usize,
    /// Lines that are tied to the one before.
    pub lines_tied: usize,
    /// Blocks that may no longer break.
    pub blocks_kept_whole: usize,
    /// Forced breaks that were added.
    pub breaks_forced: usize,
    /// Paragraphs that are left with one place to break.
    pub breaks_steered: usize,
    /// Blank pages that the formatter would have left out.
    pub blank_pages_added: usize,
    /// Keeps within a line that were released, so that their text wraps.
    pub line_keeps_released: usize,
    /// Whether the rules of the user's own stylesheets are written into the copy.
    pub stylesheets_written: bool,
    /// House keeps that the copy declares.
    pub house_keeps_written: usize,
    /// The variants that are written.
    pub varied: Vec<UsedVariant>,
    /// The boxes that are moved.
    pub moved: Vec<MovedBox>,
    /// The boxes that could not be moved.
    pub refused: Vec<RefusedBox>,
    /// The columns that end short, if white space counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holes: Option<Holes>,
    /// The pagination that the copy aims at.
    pub optimum: Solution,
    /// The formatter's pages for the original.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<Audit>,
    /// Its pages for the copy, judged by the original's keeps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Audit>,
    /// How many keeps the copy makes `always`, and how many it removes.
    #[serde(skip)]
    pub(crate) keeps_hardened: usize,
    #[serde(skip)]
    pub(crate) keeps_removed: usize,
    #[serde(skip)]
    bytes: Vec<u8>,
    #[serde(skip)]
    galley: Galley,
    /// The files that the copy must not replace.
    #[serde(skip)]
    inputs: Vec<PathBuf>,
}

/// Makes a copy of `document` that a formatter breaks in the best way, as `keepsat fix` does. It writes no file.
///
/// ```
/// # use keepsat::Document;
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let fix = keepsat::fix(&document, &Default::default())?;
/// let copy = Document::from_bytes("copy.fo", fix.bytes(), &Default::default())?;
/// assert!(keepsat::solve(&copy.typeset()?, &Default::default())?.violations.is_empty());
/// # Ok::<(), keepsat::Error>(())
/// ```
pub fn fix(document: &Document, options: &FixOptions) -> Result<Fix> {
    let formatter = options.formatter.as_ref().map(Formatter::open).transpose()?;
    let repair = on_deep_stack(|| repair(document, formatter.as_deref()))?;
    if let Some(checked) = &repair.checked {
        checked.after.require_verdict()?;
    }
    let running = options.formatter.iter().flat_map(|formatter| formatter.options.files());
    Ok(Fix::new(repair, document.files().chain(running).map(Path::to_owned).collect()))
}

impl Fix {
    fn new(repair: Repair, inputs: Vec<PathBuf>) -> Self {
        let Repair { copy, plan, galley, optimum, .. } = repair;
        let is_keep = |&index: &usize| {
            let condition = &galley.conditions[index];
            !matches!(condition.strength, Strength::WidowsOrphans | Strength::House)
                && matches!(condition.context, Context::Column | Context::Page)
        };
        let keeps_dropped = optimum.judgement.violated.iter().copied().filter(is_keep).count();
        let (before, after) = repair.checked.map(|checked| (checked.before, checked.after)).unzip();
        Self {
            format: FORMAT,
            edits: copy.edits,
            keeps_held: (0..galley.conditions.len()).filter(is_keep).count() - keeps_dropped,
            keeps_dropped,
            line_counts_lowered: plan.line_counts.len() - plan.steered.len(),
            lines_tied: plan.ties.len(),
            blocks_kept_whole: plan.kept_whole.len(),
            breaks_forced: plan.breaks.len(),
            breaks_steered: plan.steered.len(),
            blank_pages_added: plan.blanks.len(),
            line_keeps_released: repair.line_keeps_released,
            stylesheets_written: plan.styles.is_some(),
            house_keeps_written: plan.house_keeps.len(),
            varied: repair.varied,
            moved: repair.moved,
            refused: repair.refused,
            holes: repair.holes,
            optimum,
            before,
            after,
            keeps_hardened: plan.hardened.len(),
            keeps_removed: plan.dropped.len(),
            bytes: copy.source.bytes().to_vec(),
            galley,
            inputs,
        }
    }

    /// The copy, in the original's encoding.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
    /// let fix = keepsat::fix(&document, &Default::default())?;
    /// assert!(String::from_utf8_lossy(fix.bytes()).contains("always"));
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The galley that `optimum` paginates. Its warnings include those of the rewriting.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
    /// let fix = keepsat::fix(&document, &Default::default())?;
    /// assert_eq!(fix.galley().warnings().count(), 0);
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn galley(&self) -> &Galley {
        &self.galley
    }

    /// Writes the copy whole or not at all, and never over the original. Relative links work if it is beside that.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
    /// let (fix, folder) = (keepsat::fix(&document, &Default::default())?, tempfile::tempdir().unwrap());
    /// fix.write(folder.path().join("fixed.fo"))?;
    /// assert_eq!(std::fs::read(folder.path().join("fixed.fo")).unwrap(), fix.bytes());
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let inputs: Vec<&Path> = self.inputs.iter().map(PathBuf::as_path).collect();
        output::write_bytes(path.as_ref(), &inputs, &self.bytes)
    }
}
