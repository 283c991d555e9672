//! Printing results, and the exit status that they add up to.

use std::io::{ErrorKind, Write};

use crate::{Status, fail};

/// Standard output, with colour only where it is wanted, and the status so far.
pub(crate) struct Output {
    pub(crate) status: Status,
    is_open: bool,
}

impl Output {
    pub(crate) fn new() -> Output {
        Output { status: Status::Clean, is_open: true }
    }

    pub(crate) fn note(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// A reader that has left, like `head`, is no failure: the status still tells of the files.
    pub(crate) fn print(&mut self, text: &str) {
        if !self.is_open {
            return;
        }
        let mut stdout = anstream::stdout().lock();
        if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            self.is_open = false;
            if error.kind() != ErrorKind::BrokenPipe {
                self.status = fail(&format!("cannot write the output: {error}"));
            }
        }
    }
}
