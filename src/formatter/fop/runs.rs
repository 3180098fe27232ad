//! Runs FOP on copies of a document: in the resident machine where it can, and else as the user would.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::thread::ScopedJoinHandle;

use super::areas::AreaTree;
use super::log::{self, Likeness};
use super::lost::Painting;
use super::probe::{Probe, Purpose};
use super::resident::{Machine, Residence};
use super::reuse::Memory;
use crate::formatter::process::{Scratch, Tool};
use crate::formatter::{Input, Settings};
use crate::threads::on_deep_stack;
use crate::{Error, Result};

const INSTALL: &str =
    "run `apt install fop` or `brew install fop`, or see https://xmlgraphics.apache.org/fop/";
const AREA_TREE: [&str; 2] = ["-at", "application/pdf"];
/// The resident machine knows these names too.
const DOCUMENT: &str = "document.fo";
const AREAS: &str = "areas.xml";

pub struct Runner {
    tool: Tool,
    config: Option<PathBuf>,
    residence: Residence,
}

/// What one run of FOP gives.
pub struct LaidOut {
    pub probe: Probe,
    pub areas: AreaTree,
    /// Empty for tall pages.
    pub painting: Painting,
    pub log: String,
}

/// What FOP wrote.
struct Output {
    xml: String,
    log: String,
}

/// One copy, written to a folder of its own.
struct Run<'a> {
    input: Input<'a>,
    likeness: Likeness,
    scratch: Scratch,
}

impl Runner {
    pub fn new(settings: &Settings) -> Result<Self> {
        let tool = Tool::find("FOP", &["fop"], INSTALL, settings)?;
        // FOP runs in the document's folder, where a relative path would mean something else.
        let absolute = |path: &PathBuf| path.canonicalize().map_err(|cause| Error::io(path, cause));
        let config = settings.config.as_ref().map(absolute).transpose()?;
        Ok(Self { tool, config, residence: Residence::new(settings) })
    }

    pub fn print(&self, input: Input) -> Result<Vec<u8>> {
        let run = Run::new(input, &Probe::new(input, Purpose::Control)?.text)?;
        self.launch(&run, &["-pdf"], "document.pdf")?;
        run.scratch.read("document.pdf")
    }

    /// One run for each purpose, side by side. A failure is always that of a plain run.
    pub fn lay_out<const N: usize>(&self, input: Input, purposes: [Purpose; N]) -> Result<[LaidOut; N]> {
        let machine = self.machine(input)?;
        let mut done = side_by_side(purposes, |purpose| {
            let Some(machine) = &machine else { return Ok((purpose, None)) };
            let probe = Probe::new(input, purpose)?;
            let output = Run::new(input, &probe.text)?.in_machine(machine)?;
            Ok((purpose, output.and_then(|output| self.read(input, purpose, probe, output).ok())))
        })?;
        let plainly = |purpose| {
            let probe = Probe::new(input, purpose)?;
            let output = self.plainly(&Run::new(input, &probe.text)?)?;
            self.read(input, purpose, probe, output)
        };
        // The user's own document goes first and alone, so that a failure is one that they can reproduce.
        if let Some((Purpose::Control, control @ None)) = done.first_mut() {
            *control = Some(plainly(Purpose::Control)?);
        }
        side_by_side(done, |(purpose, done)| done.map_or_else(|| plainly(purpose), Ok))
    }

    /// The same for the page sequences that each purpose's memory lacks, and with no log.
    pub fn lay_out_changes<const N: usize>(
        &self,
        input: Input,
        purposes: [(Purpose, &mut Memory); N],
    ) -> Result<[LaidOut; N]> {
        let machine = self.machine(input)?;
        let area_tree = |text: &str| {
            let quick = machine.as_ref().map(|machine| Run::new(input, text)?.in_machine(machine));
            match quick.transpose()?.flatten() {
                Some(output) => Ok(output.xml),
                None => Ok(self.plainly(&Run::new(input, text)?)?.xml),
            }
        };
        side_by_side(purposes, |(purpose, memory)| {
            let probe = Probe::new(input, purpose)?;
            let xml = memory.area_tree(&probe.text, area_tree)?;
            self.read(input, purpose, probe, Output { xml, log: String::new() })
        })
    }

    fn machine(&self, input: Input) -> Result<Option<Arc<Machine>>> {
        self.residence.machine(&self.tool, input.source, |output| self.command(input, &AREA_TREE, output))
    }

    fn plainly(&self, run: &Run) -> Result<Output> {
        let log = self.launch(run, &AREA_TREE, AREAS)?;
        let missing = |_| self.tool.failure("it wrote no area tree", &run.retell(&log));
        Ok(Output { xml: run.scratch.read_text(AREAS).map_err(missing)?, log })
    }

    fn read(&self, input: Input, purpose: Purpose, probe: Probe, output: Output) -> Result<LaidOut> {
        let Output { xml, log } = output;
        let unreadable = |cause| {
            let said = log::errors(&log, input.source.name(), Likeness::SameLines);
            self.tool.failure(&format!("its area tree cannot be read: {cause}"), &said)
        };
        let paint = || match purpose {
            Purpose::Measure => Ok(Painting::default()),
            Purpose::Control | Purpose::Observe => Painting::parse(&xml, &probe.nodes),
        };
        let (areas, painting) = std::thread::scope(|scope| {
            let painting = scope.spawn(paint);
            (AreaTree::parse(&xml, &probe.nodes), joined(painting))
        });
        Ok(LaidOut { areas: areas.map_err(unreadable)?, painting: painting.map_err(unreadable)?, probe, log })
    }

    /// Has FOP write the file `output` in the run's folder, and returns its log.
    fn launch(&self, run: &Run, format: &[&str], output: &str) -> Result<String> {
        let command = self.command(run.input, format, run.scratch.path(output));
        Ok(self.tool.run_on(command, &run.scratch.path(DOCUMENT), &|log| run.retell(log))?.stderr)
    }

    /// Reading standard input, FOP takes relative references from its working folder, so nothing need be
    /// written beside the user's file.
    fn command(&self, input: Input, format: &[&str], output: PathBuf) -> Command {
        let mut arguments: Vec<OsString> =
            self.config.iter().flat_map(|path| ["-c".into(), path.into()]).collect();
        arguments.extend(["-fo", "-"].iter().chain(format).map(OsString::from));
        arguments.push(output.into());
        let mut command = self.tool.command(arguments);
        command.current_dir(input.source.folder());
        command
    }
}

/// The tasks mostly wait, so each has a thread however few rayon has. The first one's error is told.
fn side_by_side<Task: Send, Done: Send, const N: usize>(
    tasks: [Task; N],
    work: impl Fn(Task) -> Result<Done> + Sync,
) -> Result<[Done; N]> {
    let outcomes = std::thread::scope(|scope| {
        let threads = tasks.map(|task| scope.spawn(|| on_deep_stack(|| work(task))));
        threads.map(joined)
    });
    let mut all = outcomes.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|_| all.remove(0)))
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl<'a> Run<'a> {
    fn new(input: Input<'a>, text: &str) -> Result<Self> {
        let (bytes, scratch) = (input.source.encode(text), Scratch::new()?);
        scratch.write(DOCUMENT, &bytes)?;
        let likeness = if bytes == input.source.bytes() { Likeness::Same } else { Likeness::SameLines };
        Ok(Self { input, likeness, scratch })
    }

    fn in_machine(&self, machine: &Machine) -> Result<Option<Output>> {
        let Some(log) = machine.lay_out(&self.scratch)? else { return Ok(None) };
        Ok(Some(Output { xml: self.scratch.read_text(AREAS)?, log }))
    }

    fn retell(&self, log: &str) -> String {
        log::errors(log, self.input.source.name(), self.likeness)
    }
}
