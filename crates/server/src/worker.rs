//! The threads that own the documents and analyse them.
//!
//! A document stays with one worker, which does its jobs in the order that they arrived. So a
//! request is answered for the version that it asked about, and is never interrupted. Diagnostics
//! are computed when no job waits; the next edit cancels them.
//!
//! Files that can use one another all go to the first worker. Which project a file is in changes as
//! `dune` files come and go, and one project can read another's unsaved text.

mod checks;
mod configs;
mod documents;
mod project;
mod queue;

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Instant;

use rustc_hash::FxBuildHasher;
use surmise_ide::{Language, Settings, deep_stack_thread};
use surmise_workspace::is_generator;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{self, Error};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use self::checks::Checks;
use self::configs::Configs;
use self::documents::Documents;
pub(crate) use self::documents::Reach;
use self::queue::{Purpose, Queue, Ticket};
use crate::abilities::Abilities;
use crate::document::Document;
use crate::outbox::{Outbox, Outgoing};
use crate::snapshot::Snapshot;

/// Each reserves a deep stack. A second keeps a huge file from holding up most of the others.
const WORKERS: usize = 2;

pub(crate) enum Job {
    Open(TextDocumentItem),
    Change(DidChangeTextDocumentParams),
    Close(Url),
    Request(Box<dyn FnOnce(&mut Worker) + Send>),
    /// With the editor's new settings, or else to look for changes on disk.
    Configure(Option<(Abilities, Settings)>),
    /// The editor says that these have been saved, created or deleted.
    FilesChanged(Vec<PathBuf>),
    /// The editor has been asked for its settings, and later jobs should go by the answer.
    AwaitSettings(mpsc::Receiver<Settings>, Instant),
}

pub(crate) struct Workers(Vec<Arc<Queue>>);

impl Workers {
    pub(crate) fn start(outbox: &Outbox, overrides: &Settings) -> std::io::Result<Workers> {
        let start = |_| {
            let queue = Arc::new(Queue::default());
            let mut worker = Worker {
                queue: Arc::clone(&queue),
                outbox: outbox.clone(),
                abilities: Abilities::default(),
                configs: Configs::new(overrides.clone(), outbox.clone()),
                documents: Documents::default(),
                checks: Checks::new(),
            };
            deep_stack_thread().spawn(move || worker.run()).map(|_| queue)
        };
        (0..WORKERS).map(start).collect::<Result<_, _>>().map(Workers)
    }

    fn queue_for(&self, uri: &Url) -> &Arc<Queue> {
        let path = uri.path().as_ref();
        if Language::from_path(path).is_some_and(Language::has_projects) || is_generator(path) {
            return &self.0[0];
        }
        &self.0[(FxBuildHasher.hash_one(uri.as_str()) >> 32) as usize % self.0.len()]
    }

    pub(crate) fn send(&self, uri: &Url, job: Job) {
        self.queue_for(uri).push(job);
    }

    pub(crate) fn send_to_all(&self, mut job: impl FnMut() -> Job) {
        self.0.iter().for_each(|queue| queue.push(job()));
    }

    /// Queues the request at once. The answer is `None` if the document is not open. Dropping the
    /// future, as `$/cancelRequest` does, stops the work.
    pub(crate) fn ask<T, F>(
        &self,
        uri: Url,
        reach: Reach,
        answer: F,
    ) -> impl Future<Output = jsonrpc::Result<Option<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&Snapshot) -> T + Send + 'static,
    {
        let ticket = Ticket::new(self.queue_for(&uri));
        let purpose = ticket.purpose();
        let reply = Workers::on(self.queue_for(&uri), move |worker| {
            worker.checks.note_request(&uri);
            match worker.analyse(&uri, reach, purpose, answer) {
                Outcome::Done(answer) => Ok(Some(answer)),
                Outcome::NotOpen => Ok(None),
                Outcome::Cancelled => Err(Error::request_cancelled()),
                Outcome::Panicked => Err(internal_error()),
            }
        });
        async move {
            let _held_until_answered = ticket;
            reply.await?
        }
    }

    /// Queues `work` on every worker at once.
    pub(crate) fn ask_all<T, F>(
        &self,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<Vec<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker) -> T + Clone + Send + 'static,
    {
        let replies: Vec<_> = self.0.iter().map(|queue| Workers::on(queue, work.clone())).collect();
        async move {
            let mut answers = Vec::new();
            for reply in replies {
                answers.push(reply.await?);
            }
            Ok(answers)
        }
    }

    fn on<T, F>(queue: &Queue, work: F) -> impl Future<Output = jsonrpc::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker) -> T + Send + 'static,
    {
        let (sender, reply) = oneshot::channel();
        queue.push(Job::Request(Box::new(move |worker| {
            if !sender.is_closed() {
                let _ = sender.send(work(worker));
            }
        })));
        async { reply.await.map_err(|_| internal_error()) }
    }
}

pub(crate) fn internal_error() -> Error {
    Error {
        message: "internal error; this is a bug in Surmise, and the log has the details".into(),
        ..Error::internal_error()
    }
}

enum Outcome<T> {
    Done(T),
    NotOpen,
    Cancelled,
    Panicked,
}

pub(crate) struct Worker {
    queue: Arc<Queue>,
    outbox: Outbox,
    abilities: Abilities,
    configs: Configs,
    documents: Documents,
    checks: Checks,
}

impl Worker {
    fn run(&mut self) {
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
        }
    }

    fn perform(&mut self, job: Job) {
        match job {
            Job::Open(TextDocumentItem { uri, language_id, version, text }) => {
                let by_extension = || Language::from_path(uri.path().as_ref());
                let Some(language) = Language::from_id(&language_id).or_else(by_extension) else {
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
                if self.documents.close(&uri).is_some() && !self.abilities.pulls_diagnostics {
                    self.outbox.post(Outgoing::Diagnostics(uri, Vec::new(), None));
                }
            }
            Job::Request(answer) => answer(self),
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
            (self.abilities, self.configs.editor) = (abilities, settings);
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

    /// The roots of the dune projects that have an open file.
    pub(crate) fn project_roots(&mut self) -> Vec<PathBuf> {
        self.documents.dune_roots()
    }

    /// Asks every open document.
    pub(crate) fn ask_each<T>(&mut self, answer: impl Fn(&Snapshot) -> T) -> Vec<(Url, Option<T>)> {
        let uris = self.documents.uris();
        let ask = |uri: Url| match self.analyse(
            &uri,
            Reach::Document,
            Purpose::Request(Arc::default()),
            &answer,
        ) {
            Outcome::Done(answer) => (uri, Some(answer)),
            _ => (uri, None),
        };
        uris.into_iter().map(ask).collect()
    }

    fn analyse<T>(
        &mut self,
        uri: &Url,
        reach: Reach,
        purpose: Purpose,
        work: impl FnOnce(&Snapshot) -> T,
    ) -> Outcome<T> {
        let result = catch_unwind(AssertUnwindSafe(|| {
            let snapshot = self.documents.snapshot(uri, self.abilities, reach)?;
            let _running = self.queue.start(purpose, snapshot.analysis.canceller());
            Some(snapshot.analysis.cancellable(|_| work(&snapshot)))
        }));
        match result {
            Ok(None) => Outcome::NotOpen,
            Ok(Some(Ok(answer))) => Outcome::Done(answer),
            Ok(Some(Err(_))) => Outcome::Cancelled,
            Err(_) => {
                tracing::error!("analysis of {uri} panicked");
                self.documents.forget_analysis(uri);
                Outcome::Panicked
            }
        }
    }
}
