//! A counter on standard error, for a long run at a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

/// A run shorter than this shows nothing.
const DELAY: Duration = Duration::from_millis(200);

pub(crate) struct Progress {
    total: usize,
    /// `None` when nobody is watching.
    shown_from: Option<Instant>,
    width: usize,
}

impl Progress {
    pub(crate) fn new(total: usize) -> Progress {
        let watched = total > 1 && stderr().is_terminal();
        Progress { total, shown_from: watched.then(|| Instant::now() + DELAY), width: 0 }
    }

    pub(crate) fn show(&mut self, done: usize) {
        if self.shown_from.is_some_and(|from| from <= Instant::now()) {
            let line = format!("Checking {done}/{} files", self.total);
            self.width = line.len();
            let _ = write!(stderr(), "\r{line}");
        }
    }

    pub(crate) fn clear(&mut self) {
        if self.width > 0 {
            let _ = write!(stderr(), "\r{}\r", " ".repeat(std::mem::take(&mut self.width)));
        }
    }
}
