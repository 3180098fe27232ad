//! Runs a plan of documents against engines, heuristics and formatters, and sums up the records.

mod appearance;
mod figures;
mod gains;
mod journal;
mod latex;
mod listing;
mod method;
mod origin;
mod outside;
mod plan;
mod plot;
mod record;
mod reproduce;
mod sample;
mod set;
mod shard;
pub mod slurm;
mod statistics;
mod summary;
mod supervise;
mod sweep;
mod tables;
mod worker;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub use plan::Plan;
pub use reproduce::{Agreement, Earlier};
pub use shard::Shard;
pub use supervise::serve;

use crate::{Error, Result};
use journal::Journal;
use plan::Run;
use record::{Machine, Record, Status};

/// How to run a plan. None of it changes a record.
pub struct Schedule {
    pub shard: Option<Shard>,
    /// Processors to keep busy.
    pub cores: usize,
    /// Whether to repeat runs that failed or timed out.
    pub retry: bool,
}

/// How a plan's runs stand.
#[derive(Default)]
pub struct Tally {
    pub done: usize,
    pub timeouts: usize,
    pub failed: usize,
    /// The first run that failed, and why.
    pub first_failure: Option<String>,
    /// Runs with no record.
    pub missing: usize,
    /// Records of runs that the plan no longer has. They are kept, and left out of the summary.
    pub outdated: usize,
}

/// Does the runs that have no record in `folder` yet, and returns how many those were.
pub fn run(plan: &Plan, folder: &Path, schedule: &Schedule) -> Result<usize> {
    let journal = Mutex::new(Journal::open(folder, schedule.shard)?);
    let known = journal::read(folder)?;
    let mut pending =
        schedule.shard.map_or_else(|| plan.runs.iter().collect(), |shard| shard.share(&plan.runs));
    let all = pending.len();
    pending.retain(|run| {
        known.get(&run.id).is_none_or(|record| schedule.retry && record.outcome.status != Status::Done)
    });
    let runs = crate::progress::count(all, "runs");
    runs.advance(all - pending.len());
    let machine = Machine::this();
    let perform = |run: &&Run| {
        let record = Record::new(run, &machine, supervise::run(&run.task, &plan.folder)?);
        journal.lock().unwrap_or_else(PoisonError::into_inner).append(&record)?;
        runs.advance(1);
        Ok(())
    };
    let at_once = (schedule.cores / plan.threads as usize).min(pending.len()).max(1);
    let finished: Result<()> =
        thread_pool(at_once)?.install(|| pending.iter().par_bridge().try_for_each(perform));
    finished.map(|()| pending.len())
}

/// Gathers every shard's records into one file, in the plan's order, and writes the summary.
pub fn merge(plan: &Plan, folder: &Path) -> Result<Tally> {
    let journal = Journal::open(folder, None)?;
    let mut known = journal::read(folder)?;
    let records: Vec<Record> = plan.runs.iter().filter_map(|run| known.remove(&run.id)).collect();
    let mut outdated: Vec<&Record> = known.values().collect();
    outdated.sort_by_key(|record| &record.run);
    journal.rewrite(records.iter().chain(outdated))?;
    summary::write(plan, &records, folder)?;
    let count = |status| records.iter().filter(|record| record.outcome.status == status).count();
    Ok(Tally {
        done: count(Status::Done),
        timeouts: count(Status::Timeout),
        failed: count(Status::Failed),
        first_failure: (records.iter())
            .find_map(|record| Some(format!("{}: {}", record.name(), record.outcome.error.as_ref()?))),
        missing: plan.runs.len() - records.len(),
        outdated: known.len(),
    })
}

fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(crate::limits::STACK_BYTES);
    builder.build().map_err(|cause| Error::Tool(format!("cannot start {threads} threads: {cause}")))
}
