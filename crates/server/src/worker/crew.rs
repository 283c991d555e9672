//! The workers as the protocol's side sees them, and what they share.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;
use serde::Serialize;
use surmise_ide::{Language, Settings, deep_stack_thread};
use surmise_workspace::{budget, is_build_file};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::Url;

use super::job::Job;
use super::memory::Turns;
use super::queue::{Interest, Queue};
use super::request::{Request, internal_error};
use super::{Reach, Worker};
use crate::outbox::Outbox;
use crate::snapshot::Snapshot;

/// A second worker keeps a huge file from holding up most of the others. Under a tight cap on address
/// space, a huge file needs the room of its stack.
fn document_workers() -> usize {
    if budget::max_threads() > 2 { 2 } else { 1 }
}

pub(super) struct Crew {
    keepers: Vec<Arc<Queue>>,
    /// The queue of the worker that searches, which starts with the first search. It is `None` if
    /// no thread could be had.
    searcher: OnceLock<Option<Arc<Queue>>>,
    pub(super) turns: Turns,
    pub(super) outbox: Outbox,
    pub(super) overrides: Settings,
}

impl Crew {
    pub(super) fn queues(&self) -> impl Iterator<Item = &Arc<Queue>> {
        self.keepers.iter().chain(self.running_searcher())
    }

    fn running_searcher(&self) -> Option<&Arc<Queue>> {
        self.searcher.get()?.as_ref()
    }

    pub(super) fn searcher(self: &Arc<Self>) -> Option<&Arc<Queue>> {
        let start = || {
            let queue = Arc::default();
            let started = self.start(&queue, Worker::search);
            started
                .inspect_err(|it| tracing::warn!("cannot start a thread to search on: {it}"))
                .ok()?;
            Some(queue)
        };
        self.searcher.get_or_init(start).as_ref()
    }

    fn start(self: &Arc<Self>, queue: &Arc<Queue>, run: fn(&mut Worker)) -> std::io::Result<()> {
        let mut worker = Worker::new(Arc::clone(self), Arc::clone(queue));
        deep_stack_thread().spawn(move || run(&mut worker)).map(drop)
    }
}

pub(crate) struct Workers(Arc<Crew>);

impl Workers {
    pub(crate) fn start(outbox: &Outbox, overrides: &Settings) -> std::io::Result<Workers> {
        let crew = Arc::new(Crew {
            keepers: (0..document_workers()).map(|_| Arc::default()).collect(),
            searcher: OnceLock::new(),
            turns: Turns::default(),
            outbox: outbox.clone(),
            overrides: overrides.clone(),
        });
        crew.keepers.iter().try_for_each(|queue| crew.start(queue, Worker::keep_documents))?;
        Ok(Workers(crew))
    }

    fn queue_for(&self, uri: &Url) -> &Arc<Queue> {
        let path = uri.path().as_ref();
        if Language::from_path(path).is_some_and(Language::has_projects) || is_build_file(path) {
            return &self.0.keepers[0];
        }
        &self.0.keepers
            [(FxBuildHasher.hash_one(uri.as_str()) >> 32) as usize % self.0.keepers.len()]
    }

    pub(crate) fn send(&self, uri: &Url, job: Job) {
        self.queue_for(uri).push(job);
    }

    pub(crate) fn send_to_all(&self, mut job: impl FnMut() -> Job) {
        self.0.keepers.iter().for_each(|queue| queue.push(job()));
    }

    pub(crate) fn close(&self, uri: Url) {
        self.send(&uri, Job::Close(uri.clone()));
        if let Some(searcher) = self.0.running_searcher() {
            searcher.push(Job::task(move |worker| drop(worker.documents.close(&uri))));
        }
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
        T: Serialize + Send + 'static,
        F: Fn(&Snapshot) -> T + Send + 'static,
    {
        let (ticket, (sender, reply)) = (self.ticket(), oneshot::channel());
        let queue = self.queue_for(&uri);
        let about = Some(uri.clone());
        let request = Request { uri, reach, interest: ticket.interest.clone(), answer, sender };
        let has_trials = matches!(reach, Reach::Trials);
        queue.push(Job::Request {
            about,
            has_trials,
            answer: Box::new(|worker| request.serve(worker)),
        });
        async move {
            let _held_until_answered = ticket;
            reply.await.map_err(|_| internal_error())?
        }
    }

    /// Queues `work` at once on every worker that keeps documents.
    pub(crate) fn ask_all<T, F>(
        &self,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<Vec<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker, &Interest) -> T + Clone + Send + 'static,
    {
        let replies: Vec<_> = self.0.keepers.iter().map(|it| self.on(it, work.clone())).collect();
        async move {
            let mut answers = Vec::new();
            for reply in replies {
                answers.push(reply.await?);
            }
            Ok(answers)
        }
    }

    /// Queues `work` at once on the worker that keeps a document.
    pub(crate) fn ask_keeper<T, F>(
        &self,
        uri: &Url,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker, &Interest) -> T + Send + 'static,
    {
        self.on(self.queue_for(uri), work)
    }

    /// Queues long work where it holds up no document.
    pub(crate) fn search<T, F>(
        &self,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker, &Interest) -> T + Send + 'static,
    {
        self.on(self.0.searcher().unwrap_or(&self.0.keepers[0]), work)
    }

    pub(crate) async fn finish_searches(&self) {
        if let Some(searcher) = self.0.running_searcher() {
            let _ = self.on(searcher, |_, _| ()).await;
        }
    }

    fn on<T, F>(
        &self,
        queue: &Queue,
        work: F,
    ) -> impl Future<Output = jsonrpc::Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut Worker, &Interest) -> T + Send + 'static,
    {
        let (ticket, (sender, reply)) = (self.ticket(), oneshot::channel());
        let interest = ticket.interest.clone();
        queue.push(Job::task(move |worker| {
            if !interest.is_lost() {
                let _ = sender.send(work(worker, &interest));
            }
        }));
        async move {
            let _held_until_answered = ticket;
            reply.await.map_err(|_| internal_error())
        }
    }

    fn ticket(&self) -> Ticket {
        Ticket { crew: Arc::clone(&self.0), interest: Interest::default() }
    }
}

/// A guard that whoever waits for a request holds. Dropping it cancels the request's analysis.
struct Ticket {
    crew: Arc<Crew>,
    interest: Interest,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.interest.lose();
        self.crew.queues().for_each(|queue| queue.cancel_if_pointless());
    }
}
