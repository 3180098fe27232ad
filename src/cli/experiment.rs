//! `keepsat experiment`: runs a plan, a shard of it, or the merge.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};

use super::Finding;
use crate::experiment::{self, Agreement, Earlier, Plan, Schedule, Shard, Tally, slurm};
use crate::{Error, Result, output};

/// Past this many, differences would bury the count of them.
const SHOWN_DIFFERENCES: usize = 20;

const EXAMPLES: &str = r#"Examples:
  keepsat experiment plan.toml                   run it, or go on where it stopped
  keepsat experiment plan.toml --slurm 16 > sweep.sh && sbatch sweep.sh
  keepsat experiment plan.toml --merge           gather the shards and write the summary
  keepsat experiment plan.toml -o new --same-as published

A small plan:
  time_limit = 30
  [[set]]
  name = "dense"
  generate = { families = ["conflict"], density = [0.3, 0.6, 0.9], seeds = 10 }
  heuristics = ["first-fit", "greedy", "best-fit", "total-fit"]
  engines = ["sat", "ilp", "dp"]"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The plan, in TOML
    #[arg(required_unless_present = "worker")]
    plan: Option<PathBuf>,
    /// The folder for records and summary [default: beside the plan, as plan-results for plan.toml]
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Run only part I of N, counting from 1, and write no summary
    #[arg(long, value_name = "I/N", group = "mode")]
    shard: Option<Shard>,
    /// Run nothing: gather the records of all shards and write the summary
    #[arg(long, group = "mode")]
    merge: bool,
    /// Run nothing: print a Slurm job-array script for N shards
    #[arg(long, value_name = "N", group = "mode")]
    slurm: Option<NonZeroU32>,
    /// The most tasks that the cluster allows in a job array [default: as `scontrol` says, else 1000]
    #[arg(long, value_name = "N", requires = "slurm")]
    max_array_tasks: Option<NonZeroU32>,
    /// Exit with 1 unless the records equal those in this folder, apart from times, machine and versions
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["shard", "slurm"])]
    same_as: Option<PathBuf>,
    /// Processors to keep busy; 1 gives the steadiest times [default: all]
    #[arg(long, value_name = "N")]
    cores: Option<NonZeroUsize>,
    /// Also repeat the runs that failed or timed out
    #[arg(long, conflicts_with_all = ["merge", "slurm"])]
    retry: bool,
    /// Do one run for a sweep
    #[arg(long, hide = true, exclusive = true)]
    worker: bool,
}

pub fn run(args: Args) -> Result<Finding> {
    let Some(path) = &args.plan else { return experiment::serve().map(|()| Finding::Done) };
    let plan = Plan::load(path)?;
    let folder = args.output.unwrap_or_else(|| results_beside(path));
    if let Some(shards) = args.slurm {
        let cpus = args.cores.map_or(0, usize::from).max(plan.threads as usize);
        output::print(&slurm::script(path, &folder, array_tasks(shards, args.max_array_tasks)?, cpus)?)?;
        return Ok(Finding::Done);
    }
    let earlier = args.same_as.map(|earlier| Earlier::read(&earlier, &folder)).transpose()?;
    if !args.merge {
        let cores = args.cores.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let new = experiment::run(&plan, &folder, &Schedule { shard: args.shard, cores, retry: args.retry })?;
        output::print(&format!("New runs: {new}\n"))?;
    }
    if args.shard.is_some() {
        return Ok(Finding::Done);
    }
    let Tally { done, timeouts, failed, first_failure, missing, outdated } =
        experiment::merge(&plan, &folder)?;
    let summary = folder.join("summary.md");
    output::print(&format!(
        "In all: {done} done, {timeouts} timed out, {failed} failed\nSummary: {}\n",
        summary.display()
    ))?;
    if let Some(failure) = first_failure {
        output::note(format_args!(
            "note: runs.csv has each failure. The first: {}",
            output::printable(&failure)
        ));
    }
    if outdated > 0 {
        output::note(format_args!(
            "note: {outdated} records are of an earlier plan or document, and are not counted"
        ));
    }
    if missing > 0 {
        output::note(format_args!(
            "warning: {missing} runs have no record; run the plan or its shards again"
        ));
        return Ok(Finding::Negative);
    }
    earlier.map_or(Ok(Finding::Done), |earlier| print_agreement(&earlier.check(&plan, &folder)?))
}

/// Fewer shards do the same runs, so an array that is too large is made smaller.
fn array_tasks(wanted: NonZeroU32, given_limit: Option<NonZeroU32>) -> Result<NonZeroU32> {
    let known = given_limit.map(NonZeroU32::get).or_else(slurm::max_array_tasks);
    let limit = NonZeroU32::new(known.unwrap_or(slurm::USUAL_ARRAY_TASKS)).ok_or_else(|| {
        Error::Usage("this cluster allows no job arrays; submit `keepsat experiment PLAN` as one job".into())
    })?;
    if wanted > limit {
        let why = match known {
            Some(_) => "the cluster allows no more in a job array",
            None => {
                "`scontrol` did not tell the cluster's limit, and this is Slurm's default; see --max-array-tasks"
            }
        };
        output::note(format_args!("note: the runs are split into {limit} shards, not {wanted}: {why}"));
    }
    Ok(wanted.min(limit))
}

fn print_agreement(Agreement { equal, undecided, differences }: &Agreement) -> Result<Finding> {
    output::print(&format!(
        "Against the earlier records: {equal} equal, {} different, {undecided} not compared because of a timeout\n",
        differences.len()
    ))?;
    for difference in differences.iter().take(SHOWN_DIFFERENCES) {
        output::print(&format!("  {}\n", output::printable(difference)))?;
    }
    // With nothing compared, nothing was reproduced.
    Ok(if differences.is_empty() && *equal > 0 { Finding::Done } else { Finding::Negative })
}

fn results_beside(plan: &Path) -> PathBuf {
    let mut name = plan.file_stem().unwrap_or_default().to_owned();
    name.push("-results");
    plan.with_file_name(name)
}
