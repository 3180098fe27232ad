//! `keepsat solve`: the best page breaks.

use std::path::PathBuf;
use std::time::Instant;

use super::Finding;
use super::solving::{EngineArgs, ProblemArgs, solve_with_progress, with_progress};
use super::summary::summary;
use crate::encode::Budget;
use crate::proof::certify;
use crate::{Result, output};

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

    /// Also write the pagination with a proof for each tier, which `keepsat verify` checks
    #[arg(long, value_name = "PATH")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: Args) -> Result<Finding> {
    let started = Instant::now();
    let inputs = args.problem.galley.input.files();
    args.certificate.iter().try_for_each(|path| output::refuse_inputs(path, &inputs))?;
    let (document, galley) = args.problem.load()?;
    // The tree is not needed again, and on a long document it is a good part of the memory.
    let certified = args.certificate.as_ref().map(|path| (path, document));
    let solution = solve_with_progress(&galley, args.engine.options(started))?;
    if let Some((path, document)) = certified {
        let budget = Budget::lasting(args.engine.options(started).time_limit);
        let (bytes, side) = (document.source().bytes(), args.problem.side_constraints());
        let certificate = with_progress("proofs", |_| certify(&galley, bytes, side, &solution, &budget))?;
        output::write_json(path, &inputs, &certificate)?;
    }
    if args.json {
        output::print_json(&solution)?;
    } else {
        output::print(&summary(&galley.source, &solution))?;
    }
    Ok(Finding::of(&solution))
}
