//! Verdicts on a layout, and on a formatter's pages.

use super::layout::Layout;
use crate::audit::{Audit, audit_formatter, audit_pagination};
use crate::formatter::{self, Name, Settings};
use crate::threads::on_deep_stack;
use crate::{Document, Galley, Result, choose};

/// A formatter, and how to run it. Its program is looked for when it is needed.
///
/// ```
/// # use keepsat::{Formatter, FormatterName};
/// let mut chromium = Formatter::new(FormatterName::Chromium);
/// chromium.options.time_limit = std::time::Duration::from_secs(30);
/// assert_eq!(chromium.name, FormatterName::Chromium);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formatter {
    /// Which one it is.
    pub name: Name,
    /// Its program, configuration and time limit.
    pub options: Settings,
}

impl Formatter {
    /// The one on PATH, with the default options.
    ///
    /// ```
    /// # use keepsat::{Formatter, FormatterName};
    /// assert_eq!(Formatter::new(FormatterName::Fop).options.program, None);
    /// ```
    pub fn new(name: Name) -> Self {
        Self { name, options: Settings::default() }
    }

    pub(crate) fn open(&self) -> Result<Box<dyn formatter::Formatter>> {
        self.name.open(&self.options)
    }
}

/// Judges a layout of `galley` against the optimum, as `keepsat audit GALLEY --pagination` does.
///
/// A layout that overflows or misses a break gets a verdict. One that cannot be laid out at all is an error.
///
/// ```
/// # use keepsat::{Document, Layout, Verdict};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let audit = keepsat::judge(&galley, &Layout::from_breaks(&galley, &[2])?)?;
/// assert_eq!(audit.verdict(), Some(Verdict::Optimal));
/// # Ok::<(), keepsat::Error>(())
/// ```
pub fn judge(galley: &Galley, layout: &Layout) -> Result<Audit> {
    on_deep_stack(|| {
        galley.check()?;
        let pagination = layout.pagination(galley)?;
        let audit = audit_pagination(galley, &pagination)?;
        Ok(Audit { notices: choose::notices(None, galley, &pagination, audit.pages())?, ..audit })
    })
}

/// Runs a formatter, and judges its pages on its own measurements, as `keepsat audit --formatter` does.
///
/// It is an error if no page can be judged and nothing is lost. This is `examples/audit.rs`, which needs FOP:
///
/// ```no_run
#[doc = include_str!("../../examples/audit.rs")]
/// ```
pub fn audit(document: &Document, formatter: &Formatter) -> Result<Audit> {
    on_deep_stack(|| audit_formatter(document, &*formatter.open()?))
}

impl Document {
    /// The galley with a formatter's own lines and heights, as `--measure` gives it.
    ///
    /// ```no_run
    /// # use keepsat::{Document, Formatter, FormatterName};
    /// let document = Document::open("corpus/manual.fo", &Default::default())?;
    /// let galley = document.measure(&Formatter::new(FormatterName::Fop))?;
    /// println!("on FOP's lines, the optimum has {} pages", keepsat::solve(&galley, &Default::default())?.pages);
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn measure(&self, formatter: &Formatter) -> Result<Galley> {
        on_deep_stack(|| Ok(formatter::measure(&*formatter.open()?, self)?.galley))
    }

    /// As [`judge`], on the galley of the formatter `measured_by`, or else of the built-in typesetter.
    /// With the document at hand, the notices include stranded headings.
    ///
    /// ```
    /// # use keepsat::{Document, Layout, Verdict};
    /// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
    /// let layout = Layout::from_breaks(&document.typeset()?, &[2])?;
    /// assert_eq!(document.judge(&layout, None)?.verdict(), Some(Verdict::Optimal));
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn judge(&self, layout: &Layout, measured_by: Option<&Formatter>) -> Result<Audit> {
        on_deep_stack(|| {
            let (galley, occupancy) = match measured_by {
                Some(formatter) => {
                    let measured = formatter::measure(&*formatter.open()?, self)?;
                    (measured.galley, measured.occupancy)
                }
                None => self.typeset_with_occupancy()?,
            };
            let pagination = layout.pagination(&galley)?;
            let audit = audit_pagination(&galley, &pagination)?;
            Ok(Audit { notices: self.notices(&galley, &occupancy, &pagination, audit.pages())?, ..audit })
        })
    }
}
