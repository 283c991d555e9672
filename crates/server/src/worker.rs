//! The threads that own the documents and analyse them.
//!
//! A document stays with one worker, which does its jobs in the order that they arrived. So a
//! request is answered for the version that it asked about. Diagnostics are computed when no job
//! waits; the next edit cancels them.
//!
//! Files that can use one another all go to the first worker. Which project a file is in changes as
//! build files come and go, and one project can read another's unsaved text. Searches through closed
//! files go to a worker of their own, with a copy of the documents.

mod build_files;
mod checks;
mod configs;
mod crew;
mod documents;
mod job;
mod memory;
mod project;
mod queue;
mod request;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use surmise_ide::{Language, Settings};
use surmise_workspace::budget::{self, Exceeded};
use surmise_workspace::is_build_file;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use self::build_files::BuildReports;
use self::checks::Checks;
use self::configs::Configs;
use self::crew::Crew;
pub(crate) use self::crew::Workers;
use self::documents::Documents;
pub(crate) use self::documents::Reach;
pub(crate) use self::job::Job;
use self::queue::{Interest, Purpose, Queue};
use crate::abilities::Abilities;
use crate::document::{Document, path_of};
use crate::outbox::{Outbox, Outgoing};
use crate::progress::{self, FileCount, Working};
use crate::snapshot::Snapshot;

/// After so long with no search, what the last one loaded is freed.
const SEARCH_MEMORY: Duration = Duration::from_secs(300);

enum Outcome<T> {
    Done(T),
    NotOpen,
    Cancelled,
    Panicked,
    /// The request does not fit. If the document itself does not, it is answered for as past a limit.
    OutOfMemory,
}

pub(crate) struct Worker {
    crew: Arc<Crew>,
    queue: Arc<Queue>,
    outbox: Outbox,
    abilities: Abilities,
    configs: Configs,
    documents: Documents,
    checks: Checks,
    build_reports: BuildReports,
}

impl Worker {
    fn new(crew: Arc<Crew>, queue: Arc<Queue>) -> Worker {
        Worker {
            outbox: crew.outbox.clone(),
            abilities: Abilities::default(),
            configs: Configs::new(crew.overrides.clone(), crew.outbox.clone()),
            documents: Documents::default(),
            checks: Checks::new(),
            build_reports: BuildReports::new(),
            crew,
            queue,
        }
    }

    fn search(&mut self) {
        loop {
            match self.queue.pop_by(Instant::now() + SEARCH_MEMORY) {
                Some(job) => drop(catch_unwind(AssertUnwindSafe(|| self.perform(job)))),
                None => self.documents = Documents::default(),
            }
            self.documents.take_disturbed();
        }
    }

    fn keep_documents(&mut self) {
        loop {
            let poll = self.configs.next_poll();
            let next = match self.checks.due().filter(|&due| due < poll || due <= Instant::now()) {
                Some(due) => self.queue.pop_by(due).or_else(|| self.queue.pop()),
                None => self.queue.pop_by(poll).or(Some(Job::Configure(None))),
            };
            // Each job has its own guard; this one is for the code between them.
            let _ = catch_unwind(AssertUnwindSafe(|| match next {
                Some(job) => self.perform(job),
                None => self.check_one(),
            }));
            self.checks.disturb(self.documents.take_disturbed());
            if self.documents.take_build_changes() {
                self.checks.disturb_build_files();
            }
        }
    }

    fn perform(&mut self, job: Job) {
        match job {
            Job::Open(TextDocumentItem { uri, language_id, version, text }) => {
                let by_extension = || Language::from_path(uri.path().as_ref());
                let by_build = || {
                    let is_build = is_build_file(uri.path().as_ref());
                    Language::all().find(|it| is_build && it.has_projects())
                };
                let language = Language::from_id(&language_id).or_else(by_extension);
                let Some(language) = by_build().or(language) else {
                    return tracing::info!(
                        "ignored {uri}: `{language_id}` is not a language of Surmise"
                    );
                };
                let settings = self.configs.fresh_settings_for(&uri);
                self.documents.open(&uri, Document::new(&uri, language, text, version, settings));
                self.mark_edited(uri);
            }
            Job::Change(DidChangeTextDocumentParams { text_document: id, content_changes }) => {
                let encoding = self.abilities.encoding;
                let edit = |document: &mut Document| {
                    content_changes.into_iter().for_each(|change| document.edit(change, encoding));
                    document.version = id.version;
                };
                if self.documents.change(&id.uri, edit) {
                    self.mark_edited(id.uri);
                }
            }
            Job::Close(uri) => {
                self.checks.forget(&uri);
                // What is wrong in a build file is shown for as long as its project is open.
                let is_shown =
                    !self.abilities.pulls_diagnostics && !is_build_file(uri.path().as_ref());
                if self.documents.close(&uri).is_some() && is_shown {
                    self.outbox.post(Outgoing::Diagnostics(uri, Vec::new(), None));
                }
            }
            Job::Request { answer, .. } => answer(self),
            Job::MakeWay => self.make_way(),
            Job::Configure(editor) => {
                self.configure(editor);
                self.documents.look_at_disk(&[]);
            }
            Job::FilesChanged(paths) => {
                self.configure(None);
                self.documents.look_at_disk(&paths);
            }
            Job::AwaitSettings(answer, deadline) => {
                let settings =
                    answer.recv_timeout(deadline.saturating_duration_since(Instant::now()));
                self.configure(settings.ok().map(|it| (self.abilities, it)));
            }
        }
    }

    fn configure(&mut self, editor: Option<(Abilities, Settings)>) {
        if let Some((abilities, settings)) = editor {
            self.abilities = abilities;
            self.configs.editor = settings;
        }
        self.configs.forget_files();
        let mut has_changed = false;
        for uri in self.documents.uris() {
            let settings = self.configs.settings_for(&uri);
            if self.documents.get(&uri).is_some_and(|it| it.settings != settings) {
                self.documents.change(&uri, |it| it.settings = settings);
                self.mark_edited(uri);
                has_changed = true;
            }
        }
        if has_changed {
            self.outbox.post(Outgoing::Refresh(self.abilities));
        }
    }

    /// The roots of the projects that have build files and an open file.
    pub(crate) fn project_roots(&mut self) -> Vec<PathBuf> {
        self.documents.built_roots()
    }

    /// Asks every open document.
    pub(crate) fn ask_each<T>(
        &mut self,
        interest: &Interest,
        answer: impl Fn(&Snapshot) -> T,
    ) -> Vec<(Url, Option<T>)> {
        let purpose = Purpose::Request(interest.clone());
        let uris = self.documents.uris().into_iter().take_while(|_| !interest.is_lost());
        let ask = |uri: Url| match self.analyse(&uri, Reach::Document, &purpose, &answer) {
            Outcome::Done(answer) => (uri, Some(answer)),
            _ => (uri, None),
        };
        uris.map(ask).collect()
    }

    /// The editor is told of the work if it lasts, and of the files that it counts.
    pub(crate) fn announce(&self, title: String, abilities: Abilities) -> (Working, FileCount) {
        let files = self.documents.files_read.clone();
        let (working, reporter) = progress::start(title, files.clone());
        if abilities.shows_progress {
            self.outbox.post(Outgoing::Progress(reporter));
        }
        (working, files)
    }

    /// Frees all that it can and waits, if another worker needs the memory.
    pub(crate) fn make_way(&mut self) {
        if self.crew.turns.is_taken() {
            self.documents.forget_all_analyses();
            budget::give_back();
            self.crew.turns.stand_by();
        }
    }

    /// Does some work on a document within the budget of memory. What does not fit is tried again
    /// with nothing else kept.
    fn analyse<T>(
        &mut self,
        uri: &Url,
        reach: Reach,
        purpose: &Purpose,
        work: impl Fn(&Snapshot) -> T,
    ) -> Outcome<T> {
        let is_search = matches!(reach, Reach::UsersOf(_));
        let _working = (!is_search && self.documents.is_cold(uri)).then(|| {
            let name = path_of(uri).and_then(|it| Some(it.file_name()?.display().to_string()));
            self.announce(
                format!("Analysing {}", name.as_deref().unwrap_or(uri.path())),
                self.abilities,
            )
        });
        let was_fitting = self.documents.is_known_to_fit(uri);
        let mut attempt = self.attempt(uri, reach, purpose, &work);
        if attempt.as_ref().is_err_and(|it| it.was_crowded || self.documents.has_siblings(uri)) {
            self.documents.forget_all_analyses();
            budget::give_back();
            let crew = Arc::clone(&self.crew);
            let turn = crew.turns.take();
            let others = crew.queues().filter(|it| !Arc::ptr_eq(it, &self.queue));
            turn.wait_for(others.map(|queue| queue.push_first(Job::MakeWay)).count());
            attempt = self.attempt(uri, reach, purpose, &work);
        }
        attempt.unwrap_or_else(|_| {
            if is_search || was_fitting && matches!(purpose, Purpose::Request(_)) {
                return Outcome::OutOfMemory;
            }
            self.documents.put_past_limit(uri, budget::message());
            budget::give_back();
            self.attempt(uri, reach, purpose, &work).unwrap_or(Outcome::OutOfMemory)
        })
    }

    fn attempt<T>(
        &mut self,
        uri: &Url,
        reach: Reach,
        purpose: &Purpose,
        work: impl FnOnce(&Snapshot) -> T,
    ) -> Result<Outcome<T>, Exceeded> {
        let is_cold = self.documents.is_cold(uri);
        let job = || {
            let is_abandoned = || purpose.is_abandoned();
            let snapshot = self.documents.snapshot(uri, self.abilities, reach, &is_abandoned)?;
            let _running = self.queue.start(purpose.clone(), snapshot.analysis.canceller());
            Some(snapshot.analysis.cancellable(|analysis| {
                if is_cold {
                    analysis.warm_up();
                }
                work(&snapshot)
            }))
        };
        match catch_unwind(AssertUnwindSafe(|| budget::within(job))) {
            Ok(Ok(None)) => Ok(Outcome::NotOpen),
            Ok(Ok(Some(Ok(answer)))) => {
                self.documents.note_analysed(uri);
                Ok(Outcome::Done(answer))
            }
            Ok(Ok(Some(Err(_)))) => Ok(Outcome::Cancelled),
            Ok(Err(exceeded)) => {
                tracing::warn!("analysis of {uri} was stopped for lack of memory");
                self.documents.forget_analysis(uri);
                Err(exceeded)
            }
            Err(_) => {
                tracing::error!("analysis of {uri} panicked");
                self.documents.forget_analysis(uri);
                Ok(Outcome::Panicked)
            }
        }
    }
}
