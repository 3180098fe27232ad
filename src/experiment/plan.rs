//! A plan file, and the runs that it asks for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::method::Method;
use super::origin::Origin;
use super::set::{Set, Settings, Treatment, at_level};
use crate::error::from_versioned_toml;
use crate::limits::MAX_RUNS;
use crate::proof::sha256;
use crate::{Error, Result, read};

const FORMAT: u32 = 1;
const MAX_THREADS: u32 = 1_024;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanFile {
    /// It is checked before the rest is read.
    #[serde(rename = "format")]
    _format: Option<u32>,
    /// Seconds for each run.
    time_limit: Option<f64>,
    repeats: Option<u32>,
    /// For each run.
    threads: Option<u32>,
    #[serde(rename = "set")]
    sets: Vec<Set>,
}

pub struct Plan {
    /// Where the plan's relative paths start.
    pub folder: PathBuf,
    pub threads: u32,
    pub sets: Vec<Set>,
    pub runs: Vec<Run>,
}

/// One method on one document, once.
#[derive(Clone)]
pub struct Run {
    /// A hash of all below. A changed document or setting makes a new run, which a resume does not skip.
    pub id: String,
    pub set: String,
    pub level: Option<String>,
    pub repeat: u32,
    /// `None` if the file cannot be read.
    pub sha256: Option<String>,
    pub task: Task,
}

/// What a worker must know.
#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub origin: Origin,
    pub method: Method,
    pub settings: Settings,
}

impl Plan {
    pub fn load(path: &Path) -> Result<Self> {
        let fault = |cause: String| Error::input(path.display(), cause);
        let text =
            String::from_utf8(read::read_file(path)?).map_err(|_| fault("a plan must be UTF-8".into()))?;
        let file: PlanFile = from_versioned_toml(&text, &path.display().to_string(), "plan", FORMAT)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self::expand(file, folder).map_err(fault)
    }

    fn expand(file: PlanFile, folder: &Path) -> Result<Self, String> {
        let threads = file.threads.unwrap_or(1);
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(format!("threads must be from 1 to {MAX_THREADS}"));
        }
        let mut plan = Self { folder: folder.to_owned(), threads, sets: Vec::new(), runs: Vec::new() };
        for mut set in file.sets {
            set.time_limit = set.time_limit.or(file.time_limit);
            set.repeats = set.repeats.or(file.repeats);
            plan.add(&set).map_err(|cause| format!("set `{}`: {cause}", set.name))?;
            plan.sets.push(set);
        }
        // A document or a method that is listed twice is still one run.
        let mut seen = HashSet::new();
        plan.runs.retain(|run| seen.insert(run.id.clone()));
        Ok(plan)
    }

    fn add(&mut self, set: &Set) -> Result<(), String> {
        if self.sets.iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&set.name)) {
            return Err("an earlier set has this name".into());
        }
        let (origins, treatments) = (set.origins()?, set.treatments(self.threads, &self.folder)?);
        let (repeats, before) = (set.repeats.unwrap_or(1), self.runs.len());
        if origins.len().saturating_mul(treatments.len()).saturating_mul(repeats as usize) > MAX_RUNS - before
        {
            return Err(format!("the plan is past the limit of {MAX_RUNS} runs"));
        }
        for origin in origins {
            let (hash, format) = origin.identify(&self.folder);
            for treatment in
                treatments.iter().filter(|it| format.is_none_or(|format| it.method.reads(format)))
            {
                self.runs.extend(
                    (1..=repeats).map(|repeat| Run::new(set, &origin, hash.clone(), treatment, repeat)),
                );
            }
        }
        let used: HashSet<_> = self.runs[before..].iter().map(|run| run.level.as_ref()).collect();
        match set.levels().find(|level| !used.contains(&level.map(|level| &level.name))) {
            Some(idle) => Err(at_level(
                idle,
                "it has no runs: give it engines, heuristics, paginators, or formatters that read its documents",
            )),
            None => Ok(()),
        }
    }
}

impl Run {
    fn new(set: &Set, origin: &Origin, hash: Option<String>, treatment: &Treatment, repeat: u32) -> Self {
        let Treatment { level, method, settings, side_hashes } = treatment;
        let task = Task { origin: origin.clone(), method: method.clone(), settings: settings.clone() };
        // Stored records are found by this hash, so for a set without levels it must never change.
        let name = level.as_ref().map_or_else(|| set.name.clone(), |level| format!("{}/{level}", set.name));
        let identity = serde_json::json!([name, repeat, hash, side_hashes, task]);
        let id = sha256(identity.to_string().as_bytes())[..16].to_owned();
        Self { id, set: set.name.clone(), level: level.clone(), repeat, sha256: hash, task }
    }
}
