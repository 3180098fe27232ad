//! The records of one method in one set, at one level.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;

use super::appearance::Appearance;
use super::listing::Listing;
use super::method::Method;
use super::record::{Record, Status};
use super::set::Set;
use super::statistics::{self, Estimate};
use crate::output::printable;
use crate::report::{Cell, Standing};
use crate::solve::Verdict;

#[derive(Clone)]
pub struct Sample<'r> {
    pub method: Method,
    pub level: Option<&'r str>,
    pub records: Vec<&'r Record>,
}

/// A document's result, with its appearance.
pub struct Seen<'r> {
    pub record: &'r Record,
    pub result: &'r Standing,
    pub appearance: Appearance,
}

/// The documents of one length.
#[derive(Default)]
pub struct SameLength<'r> {
    pub documents: usize,
    /// A record of each that was solved, and its time.
    pub solved: Vec<(&'r Record, f64)>,
}

impl<'r> Sample<'r> {
    /// Those of `set` that have records, level by level.
    pub fn all(set: &'r Set, records: &[&'r Record]) -> Vec<Self> {
        let mut samples = Vec::new();
        for level in set.levels() {
            for method in set.methods(level) {
                let level = level.map(|level| level.name.as_str());
                let is_own = |record: &&Record| record.method == method && record.level.as_deref() == level;
                samples.push(Self {
                    records: records.iter().copied().filter(is_own).collect(),
                    method,
                    level,
                });
            }
        }
        samples.retain(|sample| !sample.records.is_empty());
        samples
    }

    pub fn name(&self) -> String {
        self.at_level(&self.method)
    }

    /// `label`, after the level if there is one. A control character would make a plot's XML ill-formed.
    pub fn at_level(&self, label: impl Display) -> String {
        let label = printable(&label.to_string());
        self.level.map_or_else(|| label.clone(), |level| format!("{level}: {label}"))
    }

    /// The cells that name it in a table from `listing`.
    pub fn key(&self) -> impl Iterator<Item = Cell> {
        self.level.map(Cell::text).into_iter().chain([Cell::text(&self.method)])
    }

    /// A table whose rows are named by the level, if the samples have one, and then by `keys`.
    pub fn listing(samples: &[Self], keys: &[&str], figures: &[&str]) -> Listing {
        let level = samples.first().and_then(|first| first.level).map(|_| "level");
        Listing::new(level.into_iter().chain(keys.iter().copied()), figures)
    }

    /// One result for each document, since repeats are no new evidence of a verdict.
    pub fn judged(&self) -> Vec<(&'r Record, &'r Standing)> {
        let mut seen = HashSet::new();
        let results =
            self.records.iter().filter_map(|&record| Some((record, record.outcome.result.as_ref()?)));
        results.filter(|(record, _)| seen.insert(&record.document)).collect()
    }

    /// As `judged`, without the records of a keepsat that stored no appearance.
    pub fn seen(&self) -> Vec<Seen<'r>> {
        self.judged().into_iter().filter_map(|(record, _)| Seen::in_record(record)).collect()
    }

    pub fn share(&self, counts: impl Fn(Verdict) -> bool) -> Option<Estimate> {
        let judged = self.judged();
        statistics::share(judged.iter().filter(|(_, result)| counts(result.verdict)).count(), judged.len())
    }

    /// For each document that was solved, a record and the median time of its repeats.
    pub fn times(&self) -> Vec<(&'r Record, f64)> {
        self.by_document().filter_map(median_time).collect()
    }

    /// By the pages that were asked for, or else by the pages of the result. A file that was not solved has neither.
    pub fn by_length(&self) -> BTreeMap<u32, SameLength<'r>> {
        let mut groups: BTreeMap<u32, SameLength> = BTreeMap::new();
        for repeats in self.by_document() {
            let solved = median_time(repeats);
            let found = solved.and_then(|(record, _)| Some(record.outcome.result.as_ref()?.pages));
            if let Some(pages) = repeats[0].recipe.map(|recipe| recipe.pages).or(found) {
                let group = groups.entry(pages).or_default();
                group.documents += 1;
                group.solved.extend(solved);
            }
        }
        groups
    }

    pub fn documents(&self) -> usize {
        self.by_document().count()
    }

    pub fn runs(&self, status: Status) -> usize {
        self.records.iter().filter(|record| record.outcome.status == status).count()
    }

    fn by_document(&self) -> impl Iterator<Item = &[&'r Record]> {
        self.records.chunk_by(|a, b| a.document == b.document)
    }
}

impl<'r> Seen<'r> {
    pub fn in_record(record: &'r Record) -> Option<Self> {
        Some(Self { record, result: record.outcome.result.as_ref()?, appearance: record.outcome.appearance? })
    }
}

impl SameLength<'_> {
    /// Over the documents that were solved and have the figure.
    pub fn median(&self, figure: impl Fn(&Record, f64) -> Option<f64>) -> Option<f64> {
        statistics::median(
            self.solved.iter().filter_map(|&(record, seconds)| figure(record, seconds)).collect(),
        )
    }
}

fn median_time<'r>(repeats: &[&'r Record]) -> Option<(&'r Record, f64)> {
    let done = repeats.iter().find(|record| record.outcome.status == Status::Done)?;
    // A repeat that timed out counts as slower than all that did not.
    let seconds = |record: &&Record| record.outcome.seconds.method.unwrap_or(f64::INFINITY);
    let median = statistics::median(repeats.iter().map(seconds).collect())?;
    median.is_finite().then_some((*done, median))
}
