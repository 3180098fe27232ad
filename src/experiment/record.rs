//! The stored result of one run. It holds none of the document's text.

use serde::{Deserialize, Serialize};

use super::appearance::Appearance;
use super::method::Method;
use super::origin::Origin;
use super::plan::Run;
use super::set::Settings;
use crate::generate::Recipe;
use crate::report::Standing;
use crate::solve::Size;

pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub run: String,
    pub set: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
    pub document: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recipe: Option<Recipe>,
    pub sha256: Option<String>,
    pub method: Method,
    pub repeat: u32,
    pub settings: Settings,
    pub machine: Machine,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// What a worker sends back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub versions: Versions,
    pub status: Status,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    pub galley: Option<GalleyFacts>,
    /// For an engine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Size>,
    pub seconds: Seconds,
    /// Only of a run that was done. What an engine holds when time runs out depends on the clock.
    pub result: Option<Standing>,
    /// Of the same pagination. A stored record may lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub appearance: Option<Appearance>,
    /// For a formatter, the places where its PDF lacks content. They do not change the verdict in `result`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lost: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Done,
    Timeout,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Versions {
    pub keepsat: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formatter: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Machine {
    pub os: String,
    pub arch: String,
    pub cpu: Option<String>,
    pub cores: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GalleyFacts {
    pub items: usize,
    pub conditions: usize,
    /// The kinds of content that the galley does not model exactly.
    pub approximations: Vec<String>,
}

/// By the wall clock.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Seconds {
    /// The method alone.
    pub method: Option<f64>,
    /// The whole run: also reading, typesetting and judging.
    pub total: f64,
}

impl Record {
    pub fn new(run: &Run, machine: &Machine, outcome: Outcome) -> Self {
        Self {
            format: FORMAT,
            run: run.id.clone(),
            set: run.set.clone(),
            level: run.level.clone(),
            document: run.task.origin.name(),
            recipe: match run.task.origin {
                Origin::Generated(recipe, _) => Some(recipe),
                Origin::File(_) => None,
            },
            sha256: run.sha256.clone(),
            method: run.task.method.clone(),
            repeat: run.repeat,
            settings: run.task.settings.clone(),
            machine: machine.clone(),
            outcome,
        }
    }

    /// Which run it is, for a message.
    pub fn name(&self) -> String {
        let level = self.level.as_ref().map(|level| format!(" at {level}")).unwrap_or_default();
        format!("{}, {}, {}{level}", self.set, self.document, self.method)
    }
}

impl Outcome {
    /// An outcome with nothing measured.
    pub fn new(status: Status, error: Option<String>) -> Self {
        let versions = Versions { keepsat: env!("CARGO_PKG_VERSION").into(), formatter: None };
        Self {
            versions,
            status,
            error,
            galley: None,
            encoding: None,
            seconds: Seconds::default(),
            result: None,
            appearance: None,
            lost: None,
        }
    }
}

impl Machine {
    /// Describes the hardware, and does not name the host, since records get published.
    pub fn this() -> Self {
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let values = |key| {
            info.lines().filter_map(move |line| line.split_once(':').filter(|(name, _)| name.trim() == key))
        };
        // A cluster narrows `available_parallelism` to the job's share, which says nothing of the machine.
        let cores =
            values("processor").count().max(std::thread::available_parallelism().map_or(1, usize::from));
        let cpu = values("model name").next().map(|(_, name)| name.trim().to_owned());
        Self { os: std::env::consts::OS.into(), arch: std::env::consts::ARCH.into(), cpu, cores }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}
