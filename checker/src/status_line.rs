//! Part of the command: shows progress on a terminal, and nothing anywhere else.

use seniorobj_check::Progress;
use std::fmt;
use std::io::{self, IsTerminal, Read, Write};
use std::time::{Duration, Instant};

/// Quick runs stay silent.
const FIRST_UPDATE: Duration = Duration::from_millis(500);
const UPDATE_INTERVAL: Duration = Duration::from_millis(100);

pub struct StatusLine {
    started: Instant,
    /// `None` if standard error is not a terminal.
    next_update: Option<Duration>,
    /// How many characters are on the line.
    width: usize,
}

impl StatusLine {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            next_update: io::stderr().is_terminal().then_some(FIRST_UPDATE),
            width: 0,
        }
    }

    pub fn show_progress(&mut self, progress: Progress) {
        let Progress { placed, total, steps, narrowing, .. } = progress;
        if narrowing {
            self.show(format_args!("not linearizable; finding the operations at fault"));
        } else {
            self.show(format_args!("checking: {placed} of {total} operations, {steps} steps"));
        }
    }

    /// Shows how much of `input` has been read.
    pub fn watch(&mut self, input: impl Read) -> impl Read {
        Watched { input, bytes: 0, status: self }
    }

    pub fn clear(&mut self) {
        if self.width > 0 {
            _ = write!(io::stderr(), "\r{}\r", " ".repeat(std::mem::take(&mut self.width)));
        }
    }

    fn show(&mut self, text: fmt::Arguments<'_>) {
        let elapsed = self.started.elapsed();
        if self.next_update.is_some_and(|due| elapsed >= due) {
            self.next_update = Some(elapsed + UPDATE_INTERVAL);
            let line = format!("[{} s] {text}", elapsed.as_secs());
            self.width = self.width.max(line.len());
            _ = write!(io::stderr(), "\r{line:width$}", width = self.width);
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.clear();
    }
}

struct Watched<'a, R> {
    input: R,
    bytes: u64,
    status: &'a mut StatusLine,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes += count as u64;
        self.status.show(format_args!("reading: {} MiB", self.bytes >> 20));
        Ok(count)
    }
}
