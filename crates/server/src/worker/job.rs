//! What a worker can be given to do.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;

use surmise_ide::Settings;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::Worker;
use crate::abilities::Abilities;

pub(crate) enum Job {
    Open(TextDocumentItem),
    Change(DidChangeTextDocumentParams),
    Close(Url),
    Request {
        /// The document, if long work on another should pause for this.
        about: Option<Url>,
        /// Whether it tries edits, and so may take long.
        has_trials: bool,
        answer: Box<dyn FnOnce(&mut Worker) + Send>,
    },
    /// Takes the editor's new settings or, with none, looks for changes on disk.
    Configure(Option<(Abilities, Settings)>),
    /// The editor says that these have been saved, created or deleted.
    FilesChanged(Vec<PathBuf>),
    /// The editor has been asked for its settings, and later jobs should go by the answer.
    AwaitSettings(mpsc::Receiver<Settings>, Instant),
    /// Another worker needs all the memory.
    MakeWay,
}

impl Job {
    pub(super) fn task(work: impl FnOnce(&mut Worker) + Send + 'static) -> Job {
        Job::Request { about: None, has_trials: false, answer: Box::new(work) }
    }

    /// Whether somebody who is typing waits for it.
    pub(super) fn is_urgent(&self) -> bool {
        matches!(self, Job::Change(_) | Job::Close(_) | Job::Request { about: Some(_), .. })
    }

    /// Whether a search for fixes has to make way for it.
    pub(super) fn goes_before_trials(&self) -> bool {
        self.is_urgent() && !matches!(self, Job::Request { has_trials: true, .. })
    }

    pub(super) fn asks_of_other_than(&self, uri: &Url) -> bool {
        matches!(self, Job::Request { about: Some(about), .. } if about != uri)
    }
}
