//! Writes the summary: every table as CSV, Markdown and LaTeX, and the plots as SVG.

use std::collections::BTreeSet;
use std::path::Path;

use super::latex::Floats;
use super::listing::Listing;
use super::plan::Plan;
use super::record::Record;
use super::sample::Sample;
use super::set::Set;
use super::{figures, gains, tables};
use crate::report::markdown;
use crate::{Result, output};

const GAINS: &str = "Totals over the documents that each method finished. \
    A column is short if it ends a step or more above its foot, and is a hole if a quarter of it is empty, \
    unless a forced break ends it.";
const COSTS: &str =
    "Total costs in the tiers white-space, float-distance and variants, with what was moved and varied.";
const SHORT: &str = "The short columns of each document.";
const OPTIMA: &str = "The optimum of each document. Approximated counts the kinds of content that its galley does not \
    model exactly. Total seconds include reading and typesetting.";
const VERDICTS: &str = "Documents by the verdict on their breaks. Missed is the share that is not optimal, with its 95% \
    Wilson interval. Content lost counts those of which a formatter's PDF lacks something.";
const GAPS: &str = "Means per 100 pages. The gap is the excess over the optimum in the first respect that differs: \
    overflows, missed breaks, then each tier. Low and high are its 95% bootstrap interval. \
    A document with unjudged pages adds no extra pages.";
const FAMILIES: &str = "Documents that each method already breaks optimally, by family.";
const DOCUMENTS: &str = "Each document. A hole is a column with a quarter or more empty, and lost counts the places where the PDF lacks content.";
const ENGINES: &str = "Time to solve, without reading and typesetting. A document's time is the median of its repeats. \
    Median and slowest leave out the documents that an engine did not solve.";
const SCALING: &str = "Medians over the documents of each length that were solved.";

struct Summary<'f> {
    folder: &'f Path,
    markdown: String,
    latex: Floats,
}

/// `records` are in the plan's order.
pub fn write(plan: &Plan, records: &[Record], folder: &Path) -> Result<()> {
    let mut summary = Summary {
        folder,
        markdown: format!("# Summary\n\n{}\n", markdown(&provenance(plan, records))),
        latex: Floats::new(),
    };
    for set in &plan.sets {
        summary.add_set(set, &records.iter().filter(|record| record.set == set.name).collect::<Vec<_>>())?;
    }
    output::write_with(&folder.join("runs.csv"), &[], |out| tables::runs(records).table.write_csv(out))?;
    output::write_bytes(&folder.join("summary.tex"), &[], summary.latex.text.as_bytes())?;
    output::write_bytes(&folder.join("summary.md"), &[], summary.markdown.as_bytes())
}

fn provenance(plan: &Plan, records: &[Record]) -> String {
    let distinct = |of: fn(&Record) -> Option<String>| {
        Vec::from_iter(records.iter().filter_map(of).collect::<BTreeSet<_>>())
    };
    let mut versions = distinct(|record| Some(format!("keepsat {}", record.outcome.versions.keepsat)));
    versions.extend(distinct(|record| {
        Some(format!("{} {}", record.method, record.outcome.versions.formatter.as_ref()?))
    }));
    let machines = distinct(|Record { machine, .. }| {
        Some(format!(
            "{}, {} cores, {}",
            machine.cpu.as_ref().unwrap_or(&machine.arch),
            machine.cores,
            machine.os
        ))
    });
    format!(
        "Written by keepsat experiment from {} of the plan's {} runs. Versions: {}. Machine: {}. Threads for each run: {}.",
        records.len(),
        plan.runs.len(),
        versions.join(", "),
        machines.join("; "),
        plan.threads
    )
}

impl Summary<'_> {
    fn add_set(&mut self, set: &Set, records: &[&Record]) -> Result<()> {
        let origin = if set.is_generated() { "generated documents" } else { "documents from files" };
        self.markdown += &format!("\n## {}: {origin}\n", markdown(&set.name));
        let samples = Sample::all(set, records);
        let (engines, others): (Vec<_>, Vec<_>) =
            samples.iter().cloned().partition(|sample| sample.method.is_engine());
        if set.has_choices() {
            self.add_gains(set, &with_one_engine(&samples), records)?;
        }
        self.add_table(set, "verdicts", VERDICTS, &tables::verdicts(&others))?;
        self.add_plot(set, "verdicts", figures::verdicts(&others)?)?;
        self.add_table(set, "gap", GAPS, &tables::gaps(&others))?;
        self.add_plot(set, "gap", figures::gap(&others)?)?;
        self.add_table(set, "families", FAMILIES, &tables::families(&others))?;
        if !set.is_generated() && !set.has_levels() {
            let listed =
                records.iter().copied().filter(|record| record.repeat == 1 && !record.method.is_engine());
            self.add_table(set, "documents", DOCUMENTS, &tables::documents(listed))?;
        }
        // One engine at several levels is there for its optima, and not to be timed against another.
        if !set.has_levels() || engines.iter().any(|engine| engine.method != engines[0].method) {
            self.add_engines(set, &engines)?;
        }
        Ok(())
    }

    fn add_gains(&mut self, set: &Set, samples: &[Sample], records: &[&Record]) -> Result<()> {
        let caption = format!("{GAINS} The step is {}.", gains::steps(samples));
        self.add_table(set, "gains", &caption, &gains::gains(samples))?;
        self.add_plot(set, "gains", figures::gains(samples)?)?;
        self.add_table(set, "costs", COSTS, &gains::costs(samples))?;
        if !set.is_generated() {
            self.add_table(set, "short", SHORT, &gains::short(samples, records))?;
            self.add_table(set, "optima", OPTIMA, &gains::optima(samples, records))?;
        }
        Ok(())
    }

    fn add_engines(&mut self, set: &Set, engines: &[Sample]) -> Result<()> {
        self.add_table(set, "engines", ENGINES, &tables::engines(engines))?;
        self.add_plot(set, "cactus", figures::cactus(engines)?)?;
        self.add_table(set, "scaling", SCALING, &tables::scaling(engines))?;
        self.add_plot(set, "scaling", figures::scaling(engines)?)
    }

    fn add_table(&mut self, set: &Set, name: &str, caption: &str, listing: &Listing) -> Result<()> {
        let table = &listing.table;
        if table.rows.is_empty() {
            return Ok(());
        }
        self.markdown += &format!("\n{}\n\n{}", markdown(caption), table.to_markdown());
        self.latex.add(&set.name, caption, listing);
        output::write_with(&self.folder.join(format!("{}-{name}.csv", set.name)), &[], |out| {
            table.write_csv(out)
        })
    }

    fn add_plot(&mut self, set: &Set, name: &str, svg: Option<String>) -> Result<()> {
        let Some(svg) = svg else { return Ok(()) };
        let file = format!("{}-{name}.svg", set.name);
        self.markdown += &format!("\n![The {name} plot]({file})\n");
        output::write_bytes(&self.folder.join(file), &[], svg.as_bytes())
    }
}

/// All engines find equal costs, so the one that solved most documents at a level stands for them.
fn with_one_engine<'r>(samples: &[Sample<'r>]) -> Vec<Sample<'r>> {
    let mut chosen = Vec::new();
    for level in samples.chunk_by(|a, b| a.level == b.level) {
        let (engines, others): (Vec<_>, Vec<_>) = level.iter().partition(|sample| sample.method.is_engine());
        let best = engines.into_iter().max_by_key(|engine| engine.judged().len());
        chosen.extend(others.into_iter().chain(best).cloned());
    }
    chosen
}
