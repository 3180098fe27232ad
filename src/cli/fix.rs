//! `keepsat fix`: a copy of the document that a formatter breaks in the best way, and no worse than before.

use std::path::{Path, PathBuf};

use super::Finding;
use super::audit::RequireArgs;
use super::audit_summary::{lost, table, unjudged};
use super::choices_summary::varied;
use super::fix_summary::{holes, moved, refused};
use super::formatter::FormatterArgs;
use super::input::{InputArgs, print_warnings};
use super::summary::{approximations, counted, printable, violations};
use crate::formatter::Name;
use crate::{Audit, Error, Fix, FixOptions, Result, Verdict, output};

const EXAMPLES: &str = "\
Examples:
  keepsat fix manual.fo -o fixed.fo
  keepsat fix manual.fo -o fixed.fo --formatter fop
  keepsat fix book.html -o fixed.html --formatter chromium --polish

If no copy is better than the original, the original's bytes are written.
Without --formatter, nothing checks the copy.

Exit status: 1 if the verdict on the copy is below --require. The copy is written all the same.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("document", |arg| arg.help("An XSL-FO or HTML file; `-` is standard input")))]
pub struct Args {
    /// Where to write the copy; `-` is standard output. Relative links work if it is beside DOC
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Measure with this formatter, check its pages for the copy, and force breaks where still needed
    #[arg(long)]
    formatter: Option<Name>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    require: RequireArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    running: FormatterArgs,
}

pub fn run(args: Args) -> Result<Finding> {
    let to_stdout = args.output == Path::new("-");
    if to_stdout && args.json {
        return Err(Error::Usage("--json and `-o -` cannot both have standard output".into()));
    }
    let inputs: Vec<&Path> = args.input.files().into_iter().chain(args.running.files()).collect();
    output::refuse_inputs(&args.output, &inputs)?;
    let document = args.input.open()?;
    let options = FixOptions { formatter: args.formatter.map(|name| args.running.named(name)) };
    let fix = crate::fix(&document, &options)?;
    print_warnings(fix.galley());
    fix.write(&args.output)?;
    match (args.json, to_stdout) {
        (true, _) => output::print_json(&fix)?,
        (false, true) => output::note(fix.summary("standard output").trim_end()),
        (false, false) => output::print(&fix.summary(&args.output.display().to_string()))?,
    }
    Ok(fix.after.as_ref().map_or(Finding::Done, |after| args.require.finding(after)))
}

impl Fix {
    fn summary(&self, name: &str) -> String {
        let headline = printable(&self.headline(name));
        let boxes = [
            varied(&self.varied),
            moved(&self.moved),
            refused(&self.refused),
            self.holes.as_ref().map(holes).unwrap_or_default(),
        ]
        .concat();
        let Some((before, after)) = self.before.as_ref().zip(self.after.as_ref()) else {
            let caveat = "Nothing was checked: this rests on the built-in typesetter. Add --formatter to check it with the real one.";
            let rest = [
                table(&[("optimum", &self.optimum)]),
                boxes,
                violations(&self.optimum),
                approximations(&self.optimum),
            ];
            return format!("{headline}\n{caveat}\n{}", rest.concat());
        };
        let title = after.formatter.as_ref().map_or("", |run| run.name.title());
        let verdicts = match self.edits {
            0 => format!("The verdict on {title} stays {}.", standing(after)),
            _ => format!("The verdict on {title} was {}, and is now {}.", standing(before), standing(after)),
        };
        let is_short = self.edits > 0 && after.verdict() != Some(Verdict::Optimal);
        let short = if is_short { " No copy that was tried does better." } else { "" };
        let now = &after.ruling.judged;
        let columns = [("before", &before.ruling.judged), ("after", now), ("optimum", &self.optimum)];
        format!(
            "{headline}\n{verdicts}{short}\n{}",
            [
                table(&columns),
                boxes,
                lost(&after.losses()),
                violations(now),
                unjudged(after),
                approximations(now)
            ]
            .concat()
        )
    }

    fn headline(&self, name: &str) -> String {
        let changes = [
            (self.line_keeps_released, "line keep", "released so that its text wraps"),
            (self.varied.len(), "variant", "written"),
            (self.moved.len(), "float", "moved"),
            (self.house_keeps_written, "house keep", "written"),
            (self.keeps_hardened, "keep", "made `always`"),
            (self.keeps_removed, "keep", "dropped"),
            (self.line_counts_lowered, "block", "allowed fewer widows or orphans"),
            (self.lines_tied, "line", "tied to the one before"),
            (self.blocks_kept_whole, "block", "kept whole"),
            (self.breaks_steered, "paragraph", "left with one place to break"),
            (self.breaks_forced, "break", "forced"),
            (self.blank_pages_added, "blank page", "added"),
        ];
        let made = changes.into_iter().filter(|&(count, ..)| count > 0);
        let changes: Vec<String> = made
            .map(|(count, noun, what)| format!("{} {what}", counted(count, noun)))
            .chain(self.stylesheets_written.then(|| "the rules of --stylesheet written in".to_owned()))
            .collect();
        match (self.edits, &self.after) {
            (0, Some(_)) => format!("Wrote {name} unchanged: no copy is better than the original"),
            (0, None) => format!("Wrote {name} unchanged: no keep can be resolved further"),
            (edits, _) if changes.is_empty() => format!("Wrote {name} with {}", counted(edits, "edit")),
            // One edit can change many inherited keeps, and one change can take several edits.
            (edits, _) => {
                format!("Wrote {name} with {}. In effect: {}", counted(edits, "edit"), changes.join(", "))
            }
        }
    }
}

/// The verdict, with the formatter's own pages and how many of them it rests on.
fn standing(audit: &Audit) -> String {
    let verdict = audit.verdict().map_or("none".to_owned(), |verdict| verdict.to_string());
    format!("{verdict} ({} of {} judged)", audit.judged_pages(), counted(audit.pages(), "page"))
}
