//! Talks Chromium's DevTools protocol over a pair of pipes, so that no port is opened.

use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Write};
use std::process::Command;

use serde_json::{Value, json};

/// Our ends of the pipes. Each message is JSON, followed by a zero byte.
pub struct Connection {
    from: BufReader<PipeReader>,
    to: PipeWriter,
    sent: u64,
    /// The page that commands go to. Until it is set, they go to the browser.
    pub session: Option<String>,
}

impl Connection {
    /// Makes `command` start a Chromium that listens to the connection.
    pub fn attach(command: &mut Command) -> std::io::Result<Self> {
        let (their_input, to) = std::io::pipe()?;
        let (from, their_output) = std::io::pipe()?;
        command.arg("--remote-debugging-pipe");
        hand_over(command, their_input, their_output)?;
        Ok(Self { from: BufReader::new(from), to, sent: 0, session: None })
    }

    /// Sends a command, and returns the id that its answer will have.
    pub fn send(&mut self, method: &str, parameters: Value) -> Result<u64, String> {
        self.sent += 1;
        let mut message = json!({ "id": self.sent, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            message["sessionId"] = session.as_str().into();
        }
        self.to.write_all(format!("{message}\0").as_bytes()).map_err(|_| ENDED)?;
        Ok(self.sent)
    }

    /// The next answer or event.
    pub fn receive(&mut self) -> Result<Value, String> {
        let mut bytes = Vec::new();
        self.from.read_until(0, &mut bytes).map_err(|_| ENDED)?;
        let message = bytes.strip_suffix(&[0]).ok_or(ENDED)?;
        serde_json::from_slice(message)
            .map_err(|cause| format!("it sent a message that is not JSON ({cause})"))
    }
}

/// The fault when the other end has gone.
pub const ENDED: &str = "it ended before it had printed the document";

/// Chromium reads commands from descriptor 3, and answers on 4.
#[cfg(unix)]
fn hand_over(command: &mut Command, input: PipeReader, output: PipeWriter) -> std::io::Result<()> {
    use std::os::fd::AsRawFd;
    use std::os::unix::process::CommandExt;

    // SAFETY: fcntl and dup2 are async-signal-safe, and the closure owns both descriptors.
    unsafe {
        command.pre_exec(move || {
            // Either may be 3 or 4 already, so both move out of the way first.
            let moved =
                [input.as_raw_fd(), output.as_raw_fd()].map(|end| libc::fcntl(end, libc::F_DUPFD_CLOEXEC, 5));
            if libc::dup2(moved[0], 3) < 0 || libc::dup2(moved[1], 4) < 0 {
                return Err(std::io::Error::last_os_error());
            }
            Ok(())
        });
    }
    Ok(())
}

#[cfg(not(unix))]
fn hand_over(_command: &mut Command, _input: PipeReader, _output: PipeWriter) -> std::io::Result<()> {
    Err(std::io::Error::other("keepsat drives Chromium only on Linux, macOS and other Unix systems"))
}
