//! Writes a file whole or not at all, and never over an input.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::{Error, Result};

/// Writes `bytes` to `path`, or to standard output if `path` is `-`.
pub fn write_bytes(path: &Path, inputs: &[&Path], bytes: &[u8]) -> Result<()> {
    write_with(path, inputs, |out| out.write_all(bytes))
}

/// Lets `fill` write a temporary file beside `path`, then renames it into place.
pub fn write_with(
    path: &Path,
    inputs: &[&Path],
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    if path == Path::new("-") {
        return stream(std::io::stdout().lock(), fill).map_err(|e| Error::io("standard output", e));
    }
    refuse_inputs(path, inputs)?;
    let failed = |cause| Error::io(path, cause);
    // Renaming onto a device or a pipe would replace it.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        let device = std::fs::File::options().write(true).open(path).map_err(failed)?;
        return stream(device, fill).map_err(failed);
    }
    // Write through a symbolic link, as a shell would.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let remove = |file: &tempfile::NamedTempFile| {
        let name = file.path().to_owned();
        move || drop(std::fs::remove_file(name))
    };
    let (file, _guard) = crate::interrupt::undoable(|| temporary_beside(&target), remove).map_err(failed)?;
    stream(file.as_file(), fill).map_err(failed)?;
    file.persist(&target).map(drop).map_err(|refused| failed(refused.error))
}

/// Prints `text` on standard output. Unlike `print!`, a closed pipe is an error, not a panic.
pub fn print(text: &str) -> Result<()> {
    write_bytes(Path::new("-"), &[], text.as_bytes())
}

/// Prints `value` on standard output as one JSON object.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    write_json(Path::new("-"), &[], value)
}

pub fn write_json(path: &Path, inputs: &[&Path], value: &impl serde::Serialize) -> Result<()> {
    write_with(path, inputs, |out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

/// Prints a line on standard error. With nowhere left to report a failure, it ignores one.
pub fn note(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// At most `longest` characters of `text`, with no control character that could drive a terminal.
pub fn shortened(text: &str, longest: usize) -> String {
    let mut characters = text.chars().map(|character| if character.is_control() { ' ' } else { character });
    let start: String = characters.by_ref().take(longest).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// Fails if `path` is one of `inputs`. Call it before long work too, to fail early.
pub fn refuse_inputs(path: &Path, inputs: &[&Path]) -> Result<()> {
    let Ok(target) = path.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::Usage(format!(
            "{} is an input, and keepsat never overwrites one: name another output file",
            path.display()
        )));
    }
    Ok(())
}

fn stream(sink: impl Write, fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> std::io::Result<()> {
    let mut buffered = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut buffered)?;
    buffered.flush()
}

fn temporary_beside(target: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
    // A plain new file gets the user's usual permissions, where tempfile's own would be private.
    tempfile::Builder::new()
        .prefix(".keepsat-")
        .make_in(folder.unwrap_or(Path::new(".")), |name| std::fs::File::create_new(name))
}

/// `text` without control characters, which would let a document drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// `1 page`, `2 pages`.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
