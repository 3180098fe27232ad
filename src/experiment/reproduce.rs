//! Checks that a plan has given the same records twice.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::journal;
use super::plan::Plan;
use super::record::{Record, Status};
use crate::{Error, Result};

/// The fields that tell where and when a run was made. An error's message names programs by their paths.
const CIRCUMSTANCES: [&str; 4] = ["seconds", "machine", "versions", "error"];

/// The records that new ones are checked against.
pub struct Earlier(HashMap<String, Record>);

#[derive(Default)]
pub struct Agreement {
    pub equal: usize,
    /// Runs that timed out in either of the two, which says nothing of their results.
    pub undecided: usize,
    /// A line for each run that differs.
    pub differences: Vec<String>,
}

impl Earlier {
    /// Reads `folder`, which must not be the one that gets the `new` records.
    pub fn read(folder: &Path, new: &Path) -> Result<Self> {
        let records = journal::read(folder)?;
        if records.is_empty() {
            return Err(Error::input(folder.display(), "this folder has no experiment records"));
        }
        if folder.canonicalize().ok() == new.canonicalize().ok() {
            return Err(Error::Usage(format!(
                "{} would be checked against itself; give the new records another folder with -o",
                folder.display()
            )));
        }
        Ok(Self(records))
    }

    /// Sets the records that `folder` has of the plan's runs against these.
    pub fn check(&self, plan: &Plan, folder: &Path) -> Result<Agreement> {
        let records = journal::read(folder)?;
        let mut agreement = Agreement::default();
        for (run, new) in plan.runs.iter().filter_map(|run| Some((run, records.get(&run.id)?))) {
            let timed_out = |record: &Record| record.outcome.status == Status::Timeout;
            let difference = match self.0.get(&run.id) {
                Some(old) if timed_out(old) || timed_out(new) => {
                    agreement.undecided += 1;
                    continue;
                }
                Some(old) => first_difference("", &substance(old)?, &substance(new)?),
                None => Some("there is no earlier record with this document and these settings".into()),
            };
            match difference {
                Some(difference) => agreement.differences.push(format!("{}: {difference}", new.name())),
                None => agreement.equal += 1,
            }
        }
        Ok(agreement)
    }
}

fn substance(record: &Record) -> Result<Value> {
    let mut value = serde_json::to_value(record).map_err(|cause| Error::Internal(cause.to_string()))?;
    if let Some(fields) = value.as_object_mut() {
        fields.retain(|name, _| !CIRCUMSTANCES.contains(&name.as_str()));
    }
    Ok(value)
}

/// A field that only the new record has is no difference, since later releases may add fields.
fn first_difference(path: &str, old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(fields), Value::Object(_)) => {
            fields.iter().find_map(|(name, old)| first_difference(&format!("{path}.{name}"), old, &new[name]))
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => (old.iter().zip(new).enumerate())
            .find_map(|(at, (old, new))| first_difference(&format!("{path}[{at}]"), old, new)),
        _ => (old != new).then(|| format!("`{}` is {new}, and was {old}", path.trim_start_matches('.'))),
    }
}
