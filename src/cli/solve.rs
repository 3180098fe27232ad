//! `keepsat solve`: the best page breaks.

use std::path::PathBuf;
use std::time::Instant;

use serde::Serialize;
use serde_json::{Value, json};

use super::Finding;
use super::audit_summary::lost;
use super::solving::{EngineArgs, Loaded, ProblemArgs};
use super::summary::{counted, details, headline, printable, summary};
use crate::audit::Evidence;
use crate::encode::Budget;
use crate::proof::certify;
use crate::{Error, Result, Solution, output};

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

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    #[serde(flatten)]
    evidence: &'a Option<Evidence>,
}

impl Json<'_> {
    /// An optimum of measurements that no real page bears out says nothing of the document.
    fn unconfirmed(&self, why: &Error) -> Value {
        let mut json = json!(self);
        (json["status"], json["reason"]) = (json!(crate::Status::Unconfirmed), json!(why.to_string()));
        json
    }
}

pub fn run(args: Args) -> Result<Finding> {
    let started = Instant::now();
    let inputs = args.problem.galley.input.files();
    args.certificate.iter().try_for_each(|path| output::refuse_inputs(path, &inputs))?;
    let Loaded { document, galley, evidence } = args.problem.load_checked()?;
    // The tree is not needed again, and on a long document it is a good part of the memory.
    let certified = match &args.certificate {
        Some(path) => Some((path, document)),
        None => {
            rayon::spawn(move || drop(document));
            None
        }
    };
    let solution = crate::solve(&galley, &args.engine.options(started))?;
    if let Some((path, document)) = certified {
        let budget = Budget::lasting(args.engine.options(started).time_limit);
        let (bytes, side) = (document.source().bytes(), args.problem.side_constraints());
        let certificate = certify(&galley, bytes, &document.options().choices, side, &solution, &budget)?;
        output::write_json(path, &inputs, &certificate)?;
    }
    let unconfirmed = evidence.as_ref().and_then(|evidence| evidence.require_judged_page().err());
    if args.json {
        let json = Json { solution: &solution, evidence: &evidence };
        match &unconfirmed {
            None => output::print_json(&json)?,
            Some(why) => output::print_json(&json.unconfirmed(why))?,
        }
    } else {
        output::print(&match &evidence {
            Some(evidence) => measured_summary(&galley.source, &solution, evidence),
            None => summary(&galley.source, &solution),
        })?;
    }
    // The process ends now, and freeing a long galley line by line would only delay that.
    std::mem::forget(galley);
    match unconfirmed {
        None => Ok(Finding::of(&solution)),
        Some(why) if evidence.is_some_and(|evidence| evidence.lost.is_empty()) => Err(why),
        Some(why) => {
            output::note(format_args!("{why}"));
            Ok(Finding::Negative)
        }
    }
}

/// The headline says how far the formatter's own pages bear its measurements out.
fn measured_summary(name: &str, solution: &Solution, evidence: &Evidence) -> String {
    let Evidence { formatter: run, judged_pages, lost: losses, .. } = evidence;
    let (title, pages) = (run.name.title(), counted(run.pages, "page"));
    let head = if evidence.require_judged_page().is_ok() {
        format!("{}{title} itself makes {pages}, {judged_pages} judged.\n", headline(name, solution))
    } else {
        let line =
            format!("{name}: {} on measurements that are not confirmed", counted(solution.pages, "page"));
        format!("{}\n", printable(&line))
    };
    [head, lost(losses), details(solution)].concat()
}
