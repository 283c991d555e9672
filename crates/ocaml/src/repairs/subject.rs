//! The code that a search works on, which need not be the text that the database has for its item.

use surmise_syntax::Tree;

use crate::hir::{Parse, links_of, lower_phrase};
use crate::infer::{Inference, Job, Mode, infer};
use crate::solution::Solution;
use crate::syntax::{Dialect, Kind, Node};

/// Code that is inferred as one item: the item itself, a patched copy, or a stretch.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) job: Job<'a>,
    /// The syntax that the job's body was lowered from.
    pub(crate) syntax: Node<'a>,
}

impl<'a> Subject<'a> {
    /// An item as it stands in its file.
    pub(crate) fn of_item(job: Job<'a>) -> Subject<'a> {
        Subject { job, syntax: job.item.syntax(job.db) }
    }

    /// The solution that a run of inference on this code gives.
    pub(crate) fn solution(self, inference: &'a Inference) -> Solution<'a> {
        let Job { db, item, body, .. } = self.job;
        Solution { db, item, body, inference }
    }
}

/// Lowers a text as if it were the job's item, and hands it to `read`. Returns `None` unless the
/// text is one item without a syntax error.
pub(super) fn with_parsed<T>(
    job: Job<'_>,
    text: &str,
    read: impl FnOnce(Subject<'_>) -> T,
) -> Option<T> {
    let dialect = Dialect::of_item(job.item.syntax::<Kind>(job.db).kind());
    let tree = Tree::parse(&dialect.grammar(), text);
    let [only, end] = tree.chunks() else { return None };
    if only.has_errors() || end.has_errors() || only.item_range().start() != 0.into() {
        return None;
    }
    let syntax = Node::new(only.green()?, 0.into());
    let body = &lower_phrase(syntax, Parse::Sound);
    let links = &links_of(job.db, job.item, body);
    Some(read(Subject { job: Job { body, links, ..job }, syntax }))
}

/// Like [`with_parsed`], but also infers the text.
pub(crate) fn with_patched<T>(
    job: Job<'_>,
    text: &str,
    mode: Mode<'_>,
    read: impl FnOnce(Solution<'_>, Subject<'_>) -> T,
) -> Option<T> {
    with_parsed(job, text, |subject| read(subject.solution(&infer(subject.job, mode)), subject))
}
