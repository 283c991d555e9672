//! A worker's jobs, and cancelling the analysis that it is running.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use surmise_ide::Canceller;
use tower_lsp::lsp_types::Url;

use super::job::Job;

/// Why an analysis runs, which decides what may cancel it.
#[derive(Clone)]
pub(super) enum Purpose {
    Diagnostics(Url),
    /// The analysis finds what a change elsewhere did to a document. Any edit or request comes
    /// first.
    Dependant,
    Request(Interest),
    /// A request that has a document's first analysis to do. Those about other documents come first.
    SlowRequest(Interest, Url),
    /// A request that tries edits. Any edit comes first, and so does a request of another kind.
    Trials(Interest),
}

/// Whether anybody still waits for an answer.
#[derive(Clone, Default)]
pub(crate) struct Interest {
    is_lost: Arc<AtomicBool>,
}

impl Interest {
    pub(crate) fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }

    pub(super) fn lose(&self) {
        self.is_lost.store(true, Ordering::Relaxed);
    }
}

impl Purpose {
    pub(super) fn is_abandoned(&self) -> bool {
        use Purpose::{Request, SlowRequest, Trials};
        matches!(self, Request(it) | SlowRequest(it, _) | Trials(it) if it.is_lost())
    }
}

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    has_jobs: Condvar,
}

#[derive(Default)]
struct State {
    jobs: VecDeque<Job>,
    running: Option<RunningAnalysis>,
}

struct RunningAnalysis {
    purpose: Purpose,
    canceller: Canceller,
}

impl State {
    fn will_outdate(&self, uri: &Url) -> bool {
        self.jobs.iter().rev().any(|job| match job {
            Job::Change(change) => change.text_document.uri == *uri,
            Job::Close(closed) => closed == uri,
            _ => false,
        })
    }

    /// The requests before any other job, which may be answered in any order.
    fn leading_requests(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().take_while(|job| matches!(job, Job::Request { .. }))
    }

    fn cancel_if_pointless(&self) {
        let Some(RunningAnalysis { purpose, canceller }) = &self.running else { return };
        let is_pointless = purpose.is_abandoned()
            || match purpose {
                Purpose::Diagnostics(uri) => {
                    self.will_outdate(uri)
                        || self.jobs.iter().any(|job| job.asks_of_other_than(uri))
                }
                Purpose::Dependant => self.jobs.iter().any(Job::is_urgent),
                Purpose::Request(_) => false,
                Purpose::Trials(_) => self.jobs.iter().any(Job::goes_before_trials),
                Purpose::SlowRequest(_, uri) => {
                    self.leading_requests().any(|job| job.asks_of_other_than(uri))
                }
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

    pub(super) fn push_first(&self, job: Job) {
        self.state().jobs.push_front(job);
        self.has_jobs.notify_one();
    }

    /// Queues a request that has let others go first, and must still not see a later edit.
    pub(super) fn push_after_leading_requests(&self, job: Job) {
        let mut state = self.state();
        let place = state.leading_requests().count();
        state.jobs.insert(place, job);
    }

    pub(super) fn cancel_if_pointless(&self) {
        self.state().cancel_if_pointless();
    }

    pub(super) fn has_no_urgent_job(&self) -> bool {
        !self.state().jobs.iter().any(Job::is_urgent)
    }

    /// Whether an edit waits, or any other job that a request must not be put behind.
    pub(super) fn has_more_than_requests(&self) -> bool {
        let state = self.state();
        state.leading_requests().count() < state.jobs.len()
    }

    pub(super) fn pop(&self) -> Option<Job> {
        self.state().jobs.pop_front()
    }

    /// Waits for a job. Once the deadline has passed there is none, however many are queued.
    pub(super) fn pop_by(&self, deadline: Instant) -> Option<Job> {
        let patience = deadline.checked_duration_since(Instant::now())?;
        let waited =
            self.has_jobs.wait_timeout_while(self.state(), patience, |state| state.jobs.is_empty());
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.jobs.pop_front()
    }

    pub(super) fn will_outdate(&self, uri: &Url) -> bool {
        self.state().will_outdate(uri)
    }

    /// Lets the analysis be cancelled until the result is dropped.
    pub(super) fn start(&self, purpose: Purpose, canceller: Canceller) -> Running<'_> {
        let mut state = self.state();
        state.running = Some(RunningAnalysis { purpose, canceller });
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
