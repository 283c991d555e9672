//! Keeping what the client shows up to date: which documents to check next, and checking them.

use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use rustc_hash::{FxBuildHasher, FxHashMap};
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::queue::Purpose;
use super::{Outcome, Reach, Worker};
use crate::handlers;
use crate::outbox::Outgoing;
use crate::snapshot::Snapshot;

/// The other files of a project wait for a pause in typing, so that they cost a keystroke nothing.
const PAUSE: Duration = Duration::from_millis(150);

pub(super) struct Checks {
    /// Documents whose pushed diagnostics are out of date, the most recently touched last.
    edited: Vec<Url>,
    /// Documents that may depend on something that has changed.
    disturbed: Vec<Url>,
    pause_ends: Instant,
    shown: FxHashMap<Url, Shown>,
    /// Whether the client is to ask again, once every disturbed document has been looked at.
    owes_refresh: bool,
    /// Whether something has changed that the diagnostics of build files rest on.
    owes_build_check: bool,
}

/// Digests of what the client shows for a document, where that is known. A refresh makes hints
/// flicker in some editors, so one is asked for only if something differs.
#[derive(Default)]
struct Shown {
    pushed: Option<u64>,
    pulled: Option<u64>,
}

impl Checks {
    pub(super) fn new() -> Checks {
        Checks {
            edited: Vec::new(),
            disturbed: Vec::new(),
            pause_ends: Instant::now(),
            shown: FxHashMap::default(),
            owes_refresh: false,
            owes_build_check: false,
        }
    }

    /// When there is next something to check.
    pub(super) fn due(&self) -> Option<Instant> {
        let is_owing = self.owes_refresh || self.owes_build_check || !self.disturbed.is_empty();
        match self.edited.is_empty() {
            true => is_owing.then_some(self.pause_ends),
            false => Some(Instant::now()),
        }
    }

    pub(super) fn forget(&mut self, uri: &Url) {
        self.edited.retain(|it| it != uri);
        self.disturbed.retain(|it| it != uri);
        self.shown.remove(uri);
    }

    pub(super) fn disturb(&mut self, uris: impl IntoIterator<Item = Url>) {
        for uri in uris {
            self.pause_ends = Instant::now() + PAUSE;
            if !self.disturbed.contains(&uri) {
                self.disturbed.push(uri);
            }
        }
    }

    pub(super) fn disturb_build_files(&mut self) {
        self.pause_ends = Instant::now() + PAUSE;
        self.owes_build_check = true;
    }

    /// The client may now show something that comes and goes between two checks.
    pub(super) fn note_request(&mut self, uri: &Url) {
        if self.disturbed.contains(uri) {
            self.shown.entry(uri.clone()).or_default().pulled = None;
        }
    }
}

impl Worker {
    /// The client asks for whatever it pulls by itself.
    pub(super) fn mark_edited(&mut self, uri: Url) {
        self.checks.shown.remove(&uri);
        if !self.abilities.pulls_diagnostics {
            self.checks.edited.retain(|it| *it != uri);
            self.checks.edited.push(uri);
        }
    }

    pub(super) fn check_one(&mut self) {
        if let Some(uri) = self.checks.edited.pop() {
            self.check_edited(uri);
        } else if let Some(uri) = self.checks.disturbed.pop() {
            self.check_disturbed(uri);
        } else if std::mem::take(&mut self.checks.owes_refresh) {
            self.outbox.post(Outgoing::Refresh(self.abilities));
        } else if std::mem::take(&mut self.checks.owes_build_check) {
            self.check_build_files();
        }
    }

    pub(crate) fn check_all(&mut self) {
        // A check would give way to a waiting job for ever.
        while self.checks.due().is_some() && self.queue.has_no_urgent_job() {
            self.check_one();
        }
    }

    fn check_edited(&mut self, uri: Url) {
        let check = |snapshot: &Snapshot| (handlers::diagnostics(snapshot), snapshot.version);
        match self.analyse(&uri, Reach::Document, &Purpose::Diagnostics(uri.clone()), check) {
            // What is about to outdate the work marks the document again.
            Outcome::Done((list, version)) if !self.queue.will_outdate(&uri) => {
                self.push(uri, list, Some(version));
            }
            Outcome::Panicked => self.push(uri, vec![handlers::crash_notice()], None),
            Outcome::Cancelled => self.checks.edited.push(uri),
            _ => {}
        }
    }

    fn check_disturbed(&mut self, uri: Url) {
        let check = |snapshot: &Snapshot| {
            let diagnostics = handlers::diagnostics(snapshot);
            (pulled_digest(snapshot, &diagnostics), diagnostics, snapshot.version)
        };
        match self.analyse(&uri, Reach::Document, &Purpose::Dependant, check) {
            Outcome::Done((pulled, diagnostics, version)) => {
                let shown = self.checks.shown.entry(uri.clone()).or_default();
                self.checks.owes_refresh |= shown.pulled.replace(pulled) != Some(pulled);
                self.push(uri, diagnostics, Some(version));
            }
            Outcome::Panicked => self.push(uri, vec![handlers::crash_notice()], None),
            Outcome::Cancelled => self.checks.disturb([uri]),
            Outcome::NotOpen | Outcome::OutOfMemory => {}
        }
    }

    fn push(&mut self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        if self.abilities.pulls_diagnostics {
            return;
        }
        // Only a file of a project, or one that is past a limit, is checked twice at one version.
        if diagnostics.len() == 1 || self.documents.get(&uri).is_some_and(|it| it.path.is_some()) {
            let digest = digest(serde_json::to_vec(&diagnostics));
            if self.checks.shown.entry(uri.clone()).or_default().pushed.replace(digest)
                == Some(digest)
            {
                return;
            }
        }
        self.outbox.post(Outgoing::Diagnostics(uri, diagnostics, version));
    }
}

/// A digest of all that the client asks for by itself, and can be told to ask for again.
fn pulled_digest(snapshot: &Snapshot, diagnostics: &[Diagnostic]) -> u64 {
    let abilities = snapshot.abilities;
    let whole = snapshot.analysis.whole_file();
    digest(serde_json::to_vec(&(
        abilities.pulls_diagnostics.then_some(diagnostics),
        abilities.refreshes_hints.then(|| handlers::inlay_hints(snapshot, snapshot.range(whole))),
        abilities.refreshes_tokens.then(|| handlers::semantic_tokens(snapshot, whole)),
    )))
}

fn digest(json: serde_json::Result<Vec<u8>>) -> u64 {
    FxBuildHasher.hash_one(json.unwrap_or_default())
}
