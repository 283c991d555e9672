//! A request about one document, from its queue to its reply.

use serde::Serialize;
use surmise_workspace::budget;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{self, Error};
use tower_lsp::lsp_types::Url;

use super::documents::shared_name;
use super::job::Job;
use super::queue::{Interest, Purpose};
use super::{Outcome, Reach, Worker};
use crate::handlers::refusal;
use crate::snapshot::Snapshot;

/// A shorter document has no reply that is worth measuring.
const LONG_DOCUMENT_BYTES: usize = 256 << 10;

/// tower-lsp makes a tree of values of a reply, which takes about this much for each byte of JSON.
const MEMORY_PER_REPLY_BYTE: usize = 24;

const NO_ROOM: &str = "the answer does not fit within the limit of memory";

pub(super) struct Request<T, F> {
    pub(super) uri: Url,
    pub(super) reach: Reach,
    pub(super) interest: Interest,
    pub(super) answer: F,
    pub(super) sender: oneshot::Sender<jsonrpc::Result<Option<T>>>,
}

enum Reply<T> {
    Ready(T),
    TooLarge,
    /// Other files may use the name.
    NeedsSearch,
}

impl<T, F> Request<T, F>
where
    T: Serialize + Send + 'static,
    F: Fn(&Snapshot) -> T + Send + 'static,
{
    /// On the worker that keeps the document.
    pub(super) fn serve(self, worker: &mut Worker) {
        if self.interest.is_lost() {
            return;
        }
        worker.checks.note_request(&self.uri);
        let interest = self.interest.clone();
        let has_trials = matches!(self.reach, Reach::Trials);
        let purpose = match worker.documents.is_cold(&self.uri) {
            _ if has_trials => Purpose::Trials(interest),
            true => Purpose::SlowRequest(interest, self.uri.clone()),
            false => Purpose::Request(interest),
        };
        let outcome = worker.analyse(&self.uri, Reach::Document, &purpose, |it| match self.reach {
            Reach::UsersOf(position) if shared_name(it, position).is_some() => Reply::NeedsSearch,
            _ => self.reply(it),
        });
        match outcome {
            Outcome::Done(Reply::NeedsSearch) => self.hand_over(worker),
            Outcome::Cancelled if self.interest.is_lost() => {}
            // An edit waits, and the answer must be for the text as it is now.
            Outcome::Cancelled if has_trials && worker.queue.has_more_than_requests() => {
                self.hand_over(worker);
            }
            // It has paused for another. What it computed so far is kept.
            Outcome::Cancelled => {
                worker.queue.push_after_leading_requests(Job::task(|worker| self.serve(worker)));
            }
            other => self.conclude(other),
        }
    }

    /// The searcher gets the documents as they are now, so later edits need not wait for it.
    fn hand_over(self, worker: &mut Worker) {
        let Some(searcher) = worker.crew.searcher().cloned() else { return self.search(worker) };
        let documents = worker.documents.copies(&self.uri);
        let abilities = worker.abilities;
        searcher.push(Job::task(move |searcher| {
            searcher.abilities = abilities;
            searcher.documents.mirror(documents);
            self.search(searcher);
        }));
    }

    fn search(self, worker: &mut Worker) {
        let _working = worker.announce("Searching the project".into(), worker.abilities);
        let purpose = Purpose::Request(self.interest.clone());
        let outcome = worker.analyse(&self.uri, self.reach, &purpose, |it| self.reply(it));
        self.conclude(outcome);
    }

    fn reply(&self, snapshot: &Snapshot) -> Reply<T> {
        let answer = (self.answer)(snapshot);
        let fits = snapshot.analysis.text().len() < LONG_DOCUMENT_BYTES
            || budget::has_room_for(json_bytes(&answer).saturating_mul(MEMORY_PER_REPLY_BYTE));
        if fits { Reply::Ready(answer) } else { Reply::TooLarge }
    }

    fn conclude(self, outcome: Outcome<Reply<T>>) {
        // Nobody may be waiting any more.
        let _ = self.sender.send(match outcome {
            Outcome::Done(Reply::Ready(answer)) => Ok(Some(answer)),
            Outcome::NotOpen => Ok(None),
            Outcome::Cancelled => Err(Error::request_cancelled()),
            Outcome::Done(Reply::TooLarge) | Outcome::OutOfMemory => Err(refusal(NO_ROOM.into())),
            Outcome::Done(Reply::NeedsSearch) | Outcome::Panicked => Err(internal_error()),
        });
    }
}

fn json_bytes(value: &impl Serialize) -> usize {
    struct Counter {
        bytes: usize,
    }

    impl std::io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.bytes += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter { bytes: 0 };
    let _ = serde_json::to_writer(&mut counter, value);
    counter.bytes
}

pub(super) fn internal_error() -> Error {
    Error {
        message: "internal error; this is a bug in Surmise, and the log has the details".into(),
        ..Error::internal_error()
    }
}
