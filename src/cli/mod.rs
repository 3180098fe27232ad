//! The command line. It is public for the binary alone, and no part of the library's promise.

mod allocator;
mod alternatives;
mod audit;
mod audit_summary;
mod choices_summary;
mod compare;
mod experiment;
mod explain;
mod export;
mod fidelity;
mod fix;
mod fix_summary;
mod formatter;
mod generate;
mod input;
mod report;
mod section;
mod solve;
mod solving;
mod summary;
mod tradeoff;
mod verify;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use allocator::Allocator;

use crate::launch::{self, Launch};
pub use crate::report::distinct_warnings;
use crate::{Error, Result, output};

const EXAMPLES: &str = "\
Examples:
  keepsat solve manual.fo                              the best page breaks
  keepsat audit manual.fo --formatter fop              how far FOP is from them
  keepsat fix manual.fo --formatter fop -o fixed.fo    a copy that FOP breaks in the best way

Terms:
  keep     a request not to break somewhere, such as keep-with-next or break-inside: avoid
  tier     all the keeps of one strength; a stronger tier always comes first
  galley   the document set into lines, but not yet cut into pages
  stretch  a part of the galley that can be solved by itself

Exit status:
  0  done
  1  a negative finding, such as a bad verdict or an impossible request
  2  bad usage, bad input or a missing tool";

/// Provably best page breaks for XSL-FO, HTML with CSS, and DSSSL flow object trees
#[derive(Parser)]
#[command(name = "keepsat", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best page breaks, and prove them best
    Solve(solve::Args),
    /// Judge a formatter's page breaks, or your own, against the optimum
    Audit(audit::Args),
    /// Set heuristics, formatters and the optimum side by side
    Compare(compare::Args),
    /// Write a copy of the document that a formatter breaks in the best way
    Fix(fix::Args),
    /// Say why a keep cannot hold, a hole remains, a figure moved or a paragraph changed
    Explain(explain::Args),
    /// List the other ways to settle each conflict between keeps
    Alternatives(alternatives::Args),
    /// Show what each page saved costs in violations
    Tradeoff(tradeoff::Args),
    /// Write an optimality report as one HTML page
    Report(report::Args),
    /// Write the document's lines and keeps as JSON, or as a problem for an outside solver
    Export(export::Args),
    /// Check the proof that `solve --certificate` wrote, without solving again
    Verify(verify::Args),
    /// Measure how close the built-in typesetter comes to a formatter
    Fidelity(fidelity::Args),
    /// Make up a test document from a seed
    Generate(generate::Args),
    /// Run a plan of documents against engines, heuristics and formatters
    Experiment(experiment::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  keepsat completions bash > ~/.local/share/bash-completion/completions/keepsat"
    )]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  keepsat man | man -l -")]
    Man,
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Finding {
    /// Exit status 0.
    Done,
    /// Exit status 1: a verdict below the required one, a certificate that fails, an impossible request.
    Negative,
}

impl Finding {
    /// Negative unless the solution meets its hard side constraints.
    fn of(solution: &crate::Solution) -> Self {
        let unmet =
            solution.tiers.iter().any(|tier| tier.strength == crate::Strength::Required && tier.violated > 0);
        if unmet { Self::Negative } else { Self::Done }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    run(std::env::args_os().skip(1).collect(), Vec::new()).into()
}

/// Runs the command with these `arguments`, and gives its exit status. From then on a signal ends the process.
///
/// `launcher` has the words that start the command again, unless that is the process's own program.
pub fn run(arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    let cli = match Cli::try_parse_from([OsString::from("keepsat")].iter().chain(&arguments)) {
        Ok(cli) => cli,
        Err(refusal) => {
            let _ = refusal.print();
            return if refusal.use_stderr() { 2 } else { 0 };
        }
    };
    launch::record(Launch { launcher, arguments });
    // Without it, keepsat still works, with no clean-up on a signal.
    let _ = crate::interrupt::watch();
    match crate::progress::show(|| crate::threads::as_command(|| dispatch(cli.command))) {
        Ok(Finding::Done) => 0,
        Ok(Finding::Negative) => 1,
        // The reader has all that it wants, as in `keepsat solve --json | head`.
        Err(Error::Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            2
        }
    }
}

fn dispatch(command: Command) -> Result<Finding> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Audit(args) => audit::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Fix(args) => fix::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Alternatives(args) => alternatives::run(args),
        Command::Tradeoff(args) => tradeoff::run(args),
        Command::Report(args) => report::run(args),
        Command::Export(args) => export::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Fidelity(args) => fidelity::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Experiment(args) => experiment::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "keepsat", &mut script);
            output::write_bytes("-".as_ref(), &[], &script).map(|()| Finding::Done)
        }
        Command::Man => {
            output::write_with("-".as_ref(), &[], |out| clap_mangen::Man::new(Cli::command()).render(out))
                .map(|()| Finding::Done)
        }
    }
}
