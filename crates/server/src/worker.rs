//! The threads that own the documents and analyse them.
//!
//! A document stays with one worker, which does its jobs in the order that they arrived. So a
//! request is answered for the version that it asked about, and is never interrupted. Diagnostics
//! are computed when no job waits; the next edit cancels them.

mod configs;
mod queue;

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::time::Instant;

use rustc_hash::{FxBuildHasher, FxHashMap};
use surmise_ide::{Language, Settings, deep_stack_thread};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{self, Error};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use self::configs::Configs;
use self::queue::{Purpose, Queue, Ticket};
use crate::capabilities::Abilities;
use crate::document::{Document, Snapshot};
use crate::handlers;
use crate::outbox::{Outbox, Outgoing};

/// Each reserves a deep stack. A second keeps a huge file from holding up most of the others.
const WORKERS: usize = 2;

pub(crate) enum Job {
    Open(TextDocumentItem),
    Change(DidChangeTextDocumentParams),
    Close(Url),
    Request(Box<dyn FnOnce(&mut Worker) + Send>),
    /// With the editor's new settings, or else to read `surmise.toml` again.
    Configure(Option<(Abilities, Settings)>),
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
                documents: FxHashMap::default(),
                unchecked: Vec::new(),
            };
            deep_stack_thread().spawn(move || worker.run()).map(|_| queue)
        };
        (0..WORKERS).map(start).collect::<Result<_, _>>().map(Workers)
    }

    fn queue_for(&self, uri: &Url) -> &Arc<Queue> {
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
        answer: F,
    ) -> impl Future<Output = jsonrpc::Result<Option<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&Snapshot) -> T + Send + 'static,
    {
        let ticket = Ticket::new(self.queue_for(&uri));
        let purpose = ticket.purpose();
        let reply = Workers::on(self.queue_for(&uri), move |worker| {
            match worker.analyse(&uri, purpose, answer) {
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

    /// Queues work that needs no document.
    pub(crate) fn ask_any<T, F>(
        &self,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker) -> T + Send + 'static,
    {
        Workers::on(&self.0[0], work)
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

fn internal_error() -> Error {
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
    pub(crate) abilities: Abilities,
    configs: Configs,
    documents: FxHashMap<Url, Document>,
    /// Documents whose diagnostics are out of date, the most recently touched last.
    unchecked: Vec<Url>,
}

impl Worker {
    fn run(&mut self) {
        loop {
            let next = match self.unchecked.is_empty() {
                true => self.queue.pop_by(self.configs.next_poll()).or(Some(Job::Configure(None))),
                false => self.queue.pop(),
            };
            // Each job has its own guard; this one is for the code between them.
            let _ = catch_unwind(AssertUnwindSafe(|| match next {
                Some(job) => self.perform(job),
                None => self.check_one(),
            }));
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
                let document =
                    Document::new(language, text, version, self.configs.fresh_settings_for(&uri));
                self.documents.insert(uri.clone(), document);
                self.mark_unchecked(uri);
            }
            Job::Change(DidChangeTextDocumentParams { text_document: id, content_changes }) => {
                let Some(document) = self.documents.get_mut(&id.uri) else { return };
                content_changes
                    .into_iter()
                    .for_each(|change| document.edit(change, self.abilities.encoding));
                document.version = id.version;
                self.mark_unchecked(id.uri);
            }
            Job::Close(uri) => {
                self.unchecked.retain(|it| *it != uri);
                if self.documents.remove(&uri).is_some() && !self.abilities.pulls_diagnostics {
                    self.outbox.post(Outgoing::Diagnostics(uri, Vec::new(), None));
                }
            }
            Job::Request(answer) => answer(self),
            Job::Configure(editor) => self.configure(editor),
            Job::AwaitSettings(answer, deadline) => {
                let settings =
                    answer.recv_timeout(deadline.saturating_duration_since(Instant::now()));
                self.configure(settings.ok().map(|it| (self.abilities, it)));
            }
        }
    }

    fn mark_unchecked(&mut self, uri: Url) {
        if !self.abilities.pulls_diagnostics {
            self.unchecked.retain(|it| *it != uri);
            self.unchecked.push(uri);
        }
    }

    fn configure(&mut self, editor: Option<(Abilities, Settings)>) {
        if let Some((abilities, settings)) = editor {
            (self.abilities, self.configs.editor) = (abilities, settings);
        }
        self.configs.forget_files();
        let mut changed = Vec::new();
        for (uri, document) in &mut self.documents {
            let settings = self.configs.settings_for(uri);
            if std::mem::replace(&mut document.settings, settings) != document.settings {
                changed.push(uri.clone());
            }
        }
        if !changed.is_empty() {
            self.outbox.post(Outgoing::Refresh(self.abilities));
        }
        changed.into_iter().for_each(|uri| self.mark_unchecked(uri));
    }

    fn check_one(&mut self) {
        let Some(uri) = self.unchecked.pop() else { return };
        let check = |snapshot: &Snapshot| (handlers::diagnostics(snapshot), snapshot.version);
        match self.analyse(&uri, Purpose::Diagnostics(uri.clone()), check) {
            // What cancels the work, or is about to outdate it, marks the document again.
            Outcome::Done((list, version)) if !self.queue.will_outdate(&uri) => {
                self.outbox.post(Outgoing::Diagnostics(uri, list, Some(version)));
            }
            Outcome::Panicked => {
                self.outbox.post(Outgoing::Diagnostics(uri, vec![handlers::crash_notice()], None))
            }
            _ => {}
        }
    }

    pub(crate) fn check_all(&mut self) {
        while !self.unchecked.is_empty() {
            self.check_one();
        }
    }

    /// Asks every open document.
    pub(crate) fn ask_each<T>(&mut self, answer: impl Fn(&Snapshot) -> T) -> Vec<(Url, Option<T>)> {
        let uris: Vec<Url> = self.documents.keys().cloned().collect();
        let ask = |uri: Url| match self.analyse(&uri, Purpose::Request(Arc::default()), &answer) {
            Outcome::Done(answer) => (uri, Some(answer)),
            _ => (uri, None),
        };
        uris.into_iter().map(ask).collect()
    }

    fn analyse<T>(
        &mut self,
        uri: &Url,
        purpose: Purpose,
        work: impl FnOnce(&Snapshot) -> T,
    ) -> Outcome<T> {
        let Some(document) = self.documents.get_mut(uri) else { return Outcome::NotOpen };
        let result = catch_unwind(AssertUnwindSafe(|| {
            let snapshot = document.snapshot(uri, self.abilities);
            let _running = self.queue.start(purpose, snapshot.analysis.canceller());
            snapshot.analysis.cancellable(|_| work(&snapshot))
        }));
        match result {
            Ok(Ok(answer)) => Outcome::Done(answer),
            Ok(Err(_)) => Outcome::Cancelled,
            Err(_) => {
                tracing::error!("analysis of {uri} panicked");
                document.forget_analysis();
                Outcome::Panicked
            }
        }
    }
}
