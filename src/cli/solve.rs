//! `keepsat solve`: the best page breaks.

use std::time::Instant;

use super::Finding;
use super::solving::{EngineArgs, ProblemArgs, with_progress};
use super::summary::summary;
use crate::{Options, Result, Status, output};

const EXAMPLES: &str = "\
Examples:
  keepsat solve manual.fo
  keepsat solve book.html --stylesheet print.css --json
  keepsat solve manual.fo --max-pages 12 --same-spread figure-2,table-1@5
  keepsat solve manual.fo --certificate manual.cert.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: Args) -> Result<Finding> {
    let started = Instant::now();
    let galley = args.problem.galley()?;
    let options = args.engine.options(started);
    let solution = with_progress("stretches", |bar| crate::solve(&galley, &Options { progress: Some(bar.clone()), ..options }))?;
    if args.json {
        output::print_json(&solution)?;
    } else {
        output::print(&summary(&galley.source, &solution))?;
    }
    Ok(if solution.status == Status::Infeasible { Finding::Negative } else { Finding::Done })
}
