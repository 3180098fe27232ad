//! Baselines, formatters and anyone's paginators, beside the optimum.

use std::borrow::Borrow;
use std::fmt;
use std::time::Instant;

use serde::Serialize;

use super::judging::Formatter;
use super::paginator::{Paginator, attempt, check_names};
use super::rows::{self, ComparisonRow};
use crate::report::{self, Contest, Standing, seconds_since};
use crate::solve::verdict_against;
use crate::threads::on_deep_stack;
use crate::{Document, Error, Result, cancel, formatter};

const FORMAT: u32 = 1;

/// What to set beside the optimum and the baselines.
///
/// ```
/// # use keepsat::{CompareOptions, Document, Program};
/// let document = Document::open("corpus/four-lines.json", &Default::default())?;
/// let absent = Program::new("mine", ["./absent"]);
/// let mut options = CompareOptions::default();
/// options.paginators.push(&absent);
/// assert!(keepsat::compare([document], &options)?.rows[5].error.is_some());
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CompareOptions<'a> {
    /// Each runs on the documents whose format it reads. The first gives the galley for the baselines and paginators.
    pub formatters: Vec<Formatter>,
    /// Each needs a name of its own.
    pub paginators: Vec<&'a dyn Paginator>,
}

/// The result of [`compare`]. It serialises as the JSON of `keepsat compare`, and displays as its table.
///
/// ```
/// # use keepsat::Document;
/// let document = Document::open("corpus/four-lines.json", &Default::default())?;
/// let comparison = keepsat::compare([document], &Default::default())?;
/// assert_eq!(comparison.to_string().lines().count(), 1 + comparison.rows.len());
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Serialize)]
pub struct Comparison {
    /// The version of the JSON form.
    pub format: u32,
    /// For each document: the optimum, the formatter, the baselines, then the paginators.
    pub rows: Vec<ComparisonRow>,
    #[serde(skip)]
    pub(crate) contests: Vec<Contest>,
}

/// Runs the baselines and all in `options` on each document, and judges each against the optimum.
///
/// ```
/// # use keepsat::{Family, Markup, Recipe, Verdict};
/// let document = Recipe::new(Family::Conflict, 1).open(Markup::Fo, &Default::default())?;
/// let rows = keepsat::compare([&document], &Default::default())?.rows;
/// assert_eq!((rows[1].method.as_str(), rows[1].verdict), ("first-fit", Some(Verdict::NotMaximal)));
/// # Ok::<(), keepsat::Error>(())
/// ```
pub fn compare(
    documents: impl IntoIterator<Item = impl Borrow<Document>>,
    options: &CompareOptions,
) -> Result<Comparison> {
    let mut comparer = Comparer::new(options)?;
    documents.into_iter().try_for_each(|document| comparer.add(document.borrow()))?;
    comparer.finish()
}

/// A comparison in the making, so that only one document need be open at a time.
pub struct Comparer<'a> {
    formatters: Vec<Box<dyn formatter::Formatter>>,
    paginators: &'a [&'a dyn Paginator],
    comparison: Comparison,
}

impl<'a> Comparer<'a> {
    pub fn new(options: &'a CompareOptions) -> Result<Self> {
        check_names(&options.paginators.iter().map(|paginator| paginator.name()).collect::<Vec<_>>())?;
        let all = &options.formatters;
        if let Some(again) = (1..all.len()).find(|&at| all[..at].iter().any(|own| own.name == all[at].name)) {
            return Err(Error::Usage(format!("{} is named twice", all[again].name.title())));
        }
        Ok(Self {
            formatters: all.iter().map(Formatter::open).collect::<Result<_>>()?,
            paginators: &options.paginators,
            comparison: Comparison { format: FORMAT, rows: Vec::new(), contests: Vec::new() },
        })
    }

    pub fn add(&mut self, document: &Document) -> Result<()> {
        on_deep_stack(|| {
            let all = self.formatters.iter().map(Box::as_ref);
            let suited = all.filter(|formatter| formatter.name().reads() == document.source().format());
            let mut guests = self.paginators;
            for contest in report::compare(document, suited)? {
                self.comparison.rows.extend(ComparisonRow::of_entries(&contest));
                for &paginator in std::mem::take(&mut guests) {
                    self.comparison.rows.push(enter(&contest, paginator));
                    cancel::check()?;
                }
                self.comparison.contests.push(contest);
            }
            Ok(())
        })
    }

    pub fn finish(self) -> Result<Comparison> {
        let has_run = |name| self.comparison.rows.iter().any(|row| row.measured_by == Some(name));
        match self.formatters.iter().map(|formatter| formatter.name()).find(|&name| !has_run(name)) {
            Some(idle) => Err(Error::Usage(format!(
                "{} reads only {}, and no document is that",
                idle.title(),
                idle.reads()
            ))),
            None => Ok(self.comparison),
        }
    }
}

fn enter(contest: &Contest, paginator: &dyn Paginator) -> ComparisonRow {
    let galley = &contest.galley;
    let started = Instant::now();
    let layout = match contest.no_verdict {
        // Where every page is fixed in place, any layout would pass for optimal.
        Some(_) => Err("it was not run, since none of the formatter's pages can be judged".to_owned()),
        None => attempt(paginator, galley),
    };
    let seconds = seconds_since(started);
    let standing = layout.and_then(|layout| {
        let pagination = layout.pagination(galley);
        let ruling = pagination.and_then(|own| verdict_against(galley, &own, contest.optimum().clone()));
        let ruling = ruling.map_err(|error| error.to_string())?;
        Ok(Standing::new(galley, ruling.verdict, &ruling.judged, &ruling.optimum))
    });
    ComparisonRow::of_paginator(contest, paginator.name(), standing, seconds)
}

impl Comparison {
    /// Writes the CSV of `keepsat compare`, which has a column for each tier.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::open("corpus/four-lines.json", &Default::default())?;
    /// let mut csv = Vec::new();
    /// keepsat::compare([document], &Default::default())?.write_csv(&mut csv).unwrap();
    /// assert!(csv.starts_with(b"document,measured_by,method,verdict,overflows,violated_9"));
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        rows::csv(&self.rows, &self.contests).write_csv(out)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&rows::table(&self.rows, &self.contests).to_terminal())?;
        f.write_str(&rows::failures(&self.rows))
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Comparison").field("rows", &self.rows).finish_non_exhaustive()
    }
}
