//! A folder of JSON Lines files, one for each writer, that a kill at any moment leaves usable.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;

use super::record::{FORMAT, Record, Status};
use super::shard::Shard;
use crate::{Error, Result, output};

const MERGED: &str = "records.jsonl";
const RECORD_START: &[u8] = br#"{"format":"#;

/// The one file that this process appends to. It is locked while this lives.
pub struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Opens the shard's file, or the merged one, and cuts off a line that a kill left unfinished.
    pub fn open(folder: &Path, shard: Option<Shard>) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
        let name = shard.map(|Shard { number, count }| format!("records-{number}-of-{count}.jsonl"));
        let path = folder.join(name.as_deref().unwrap_or(MERGED));
        let failed = |cause| Error::io(&path, cause);
        let mut file = File::options().read(true).append(true).create(true).open(&path).map_err(failed)?;
        // Some cluster file systems have no locks. Runs done twice are still counted once.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::Usage(format!("another keepsat is writing {}", path.display())));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        // Parsing comes first, so that someone else's file of this name is refused and not cut.
        parse(&path, &bytes)?;
        let kept = without_unfinished_line(&bytes);
        file.set_len(kept.len() as u64).map_err(failed)?;
        if kept.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n").map_err(failed)?;
        }
        Ok(Self { file, path })
    }

    pub fn append(&mut self, record: &Record) -> Result<()> {
        let written = line(record).and_then(|line| self.file.write_all(&line));
        written.and_then(|()| self.file.sync_data()).map_err(|cause| Error::io(&self.path, cause))
    }

    /// Replaces the whole file at one stroke.
    pub fn rewrite<'r>(self, mut records: impl Iterator<Item = &'r Record>) -> Result<()> {
        output::write_with(&self.path, &[], |out| {
            records.try_for_each(|record| out.write_all(&line(record)?))
        })
    }
}

/// One record for each run that any file in `folder` has. A run that was done beats one that was not.
pub fn read(folder: &Path) -> Result<HashMap<String, Record>> {
    let failed = |cause| Error::io(folder, cause);
    let mut paths = Vec::new();
    for entry in folder.read_dir().map_err(failed)? {
        let name = entry.map_err(failed)?.file_name();
        if name.to_str().is_some_and(|name| name.starts_with("records") && name.ends_with(".jsonl")) {
            paths.push(folder.join(name));
        }
    }
    paths.sort();
    let mut records: HashMap<String, Record> = HashMap::new();
    for path in paths {
        let bytes = std::fs::read(&path).map_err(|cause| Error::io(&path, cause))?;
        for record in parse(&path, &bytes)? {
            if records.get(&record.run).is_none_or(|known| known.outcome.status != Status::Done) {
                records.insert(record.run.clone(), record);
            }
        }
    }
    Ok(records)
}

fn line(record: &Record) -> std::io::Result<Vec<u8>> {
    let mut line = serde_json::to_vec(record)?;
    line.push(b'\n');
    Ok(line)
}

/// A kill leaves the start of a record, and a power cut may leave zeros. Any other last line is read as it is.
fn without_unfinished_line(bytes: &[u8]) -> &[u8] {
    let (whole, last) = bytes.split_at(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1));
    let written = last.split(|&byte| byte == 0).next().unwrap_or_default();
    let starts_record = written.iter().zip(RECORD_START).all(|(found, expected)| found == expected);
    if starts_record && serde_json::from_slice::<IgnoredAny>(last).is_err() { whole } else { bytes }
}

fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Record>> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
    }
    let record = |(number, line): (usize, &[u8])| {
        let fault = |cause: String| Error::input(format_args!("{}:{number}", path.display()), cause);
        let malformed = |cause| fault(format!("this is no experiment record: {cause}"));
        match serde_json::from_slice::<Versioned>(line).map_err(malformed)?.format {
            FORMAT => serde_json::from_slice(line).map_err(malformed),
            other => Err(fault(format!("record format {other} is not known; this keepsat reads {FORMAT}"))),
        }
    };
    let lines = (1..).zip(without_unfinished_line(bytes).split(|&byte| byte == b'\n'));
    lines.filter(|(_, line)| !line.trim_ascii().is_empty()).map(record).collect()
}
