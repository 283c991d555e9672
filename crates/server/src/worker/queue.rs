//! A worker's jobs, and cancelling the analysis that it is running.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use surmise_ide::Canceller;
use tower_lsp::lsp_types::Url;

use super::Job;

/// Why an analysis runs, which decides what may cancel it.
pub(super) enum Purpose {
    Diagnostics(Url),
    /// To see what a change elsewhere did to a document. Any edit comes first.
    Dependant,
    /// With a flag that is raised once nobody waits for the answer.
    Request(Arc<AtomicBool>),
}

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    has_jobs: Condvar,
}

#[derive(Default)]
struct State {
    jobs: VecDeque<Job>,
    running: Option<(Purpose, Canceller)>,
}

impl State {
    fn will_outdate(&self, uri: &Url) -> bool {
        self.jobs.iter().rev().any(|job| match job {
            Job::Change(change) => change.text_document.uri == *uri,
            Job::Close(closed) => closed == uri,
            _ => false,
        })
    }

    fn cancel_if_pointless(&self) {
        let Some((purpose, canceller)) = &self.running else { return };
        let is_pointless = match purpose {
            Purpose::Diagnostics(uri) => self.will_outdate(uri),
            Purpose::Dependant => self.jobs.iter().any(|job| matches!(job, Job::Change(_))),
            Purpose::Request(is_abandoned) => is_abandoned.load(Ordering::Relaxed),
        };
        if is_pointless {
            canceller.cancel();
        }
    }
}

impl Queue {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn push(&self, job: Job) {
        let mut state = self.state();
        state.jobs.push_back(job);
        state.cancel_if_pointless();
        drop(state);
        self.has_jobs.notify_one();
    }

    pub(super) fn pop(&self) -> Option<Job> {
        self.state().jobs.pop_front()
    }

    /// Waits for a job. Once the deadline has passed there is none, however many are queued.
    pub(super) fn pop_by(&self, deadline: Instant) -> Option<Job> {
        let patience = deadline.checked_duration_since(Instant::now())?;
        let waited =
            self.has_jobs.wait_timeout_while(self.state(), patience, |state| state.jobs.is_empty());
        waited.unwrap_or_else(PoisonError::into_inner).0.jobs.pop_front()
    }

    pub(super) fn will_outdate(&self, uri: &Url) -> bool {
        self.state().will_outdate(uri)
    }

    /// Lets the analysis be cancelled until the result is dropped.
    pub(super) fn start(&self, purpose: Purpose, canceller: Canceller) -> Running<'_> {
        let mut state = self.state();
        state.running = Some((purpose, canceller));
        state.cancel_if_pointless();
        Running(self)
    }
}

pub(super) struct Running<'a>(&'a Queue);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.state().running = None;
    }
}

/// Held by whoever waits for a request. Dropping it cancels the request's analysis.
pub(super) struct Ticket {
    queue: Arc<Queue>,
    is_abandoned: Arc<AtomicBool>,
}

impl Ticket {
    pub(super) fn new(queue: &Arc<Queue>) -> Ticket {
        Ticket { queue: Arc::clone(queue), is_abandoned: Arc::default() }
    }

    pub(super) fn purpose(&self) -> Purpose {
        Purpose::Request(Arc::clone(&self.is_abandoned))
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
        self.queue.state().cancel_if_pointless();
    }
}
