//! `keepsat report`: writes the optimality report.

use std::path::PathBuf;

use super::Finding;
use super::formatter::FormatterArgs;
use super::input::{InputArgs, print_warnings};
use crate::formatter::Name;
use crate::report::{self, Invocation, Trial};
use crate::{Result, output};

const EXAMPLES: &str = "\
Examples:
  keepsat report manual.fo -o report.html                    a prediction, with no formatter
  keepsat report manual.fo -o report.html --formatter fop    FOP's real pages, before and after `fix`
  keepsat report book.html -o report.html --formatter weasyprint,chromium

The report tries `keepsat fix` to show what that would gain, but writes no copy. With poppler's
pdftoppm installed, it has pictures of the formatter's own PDF.

The exit status is 0 whatever the verdict; `keepsat audit` is the command for a pass or a fail.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where to write the page; `-` is standard output
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Measure this formatter's pages, instead of predicting (may be repeated)
    #[arg(long = "formatter", value_name = "NAME", value_delimiter = ',')]
    formatters: Vec<Name>,
    /// Do not try `fix`, which runs the formatter many times
    #[arg(long)]
    no_fix: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    running: FormatterArgs,
}

pub fn run(args: Args) -> Result<Finding> {
    let settings = args.running.settings();
    let mut inputs = args.input.files();
    inputs.extend(args.running.files());
    output::refuse_inputs(&args.output, &inputs)?;
    let formatters = report::open_formatters(&args.formatters, &settings)?;
    let formatters: Vec<_> = formatters.iter().map(Box::as_ref).collect();
    let document = args.input.open()?;
    let arguments =
        crate::launch::arguments().iter().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let invocation = Invocation::new(arguments.collect());
    let comparing = crate::progress::step("comparing");
    let contests = report::compare(&document, formatters.iter().copied())?;
    drop(comparing);
    let drawing = crate::progress::step("drawing the report");
    let trial = Trial { is_skipped: args.no_fix, polished: args.input.choosing.polished() };
    let page = report::page(&document, &contests, &formatters, &trial, &invocation)?;
    drop(drawing);
    print_warnings(&contests[0].galley);
    output::write_bytes(&args.output, &inputs, page.as_bytes())?;
    Ok(Finding::Done)
}
