//! The driver that gives an item its diagnostics.
//!
//! It infers the item once. If that finds nothing wrong, the lints run. Otherwise each problem is
//! worded, blame finds the culprit of each conflict, and the item is inferred again with holes for
//! the culprits, so that later items see no type that rests on one.

use surmise_base::{Diagnostic, Severity};

use crate::blame::{self, Blame};
use crate::infer::{Inference, Job, Mode, infer};
use crate::lints::unused::Usage;
use crate::lints::{self, Linted, run_on};
use crate::messages::problems;
use crate::solution::Solution;

/// What checking an item gives.
pub(crate) struct Checked {
    /// The last run of inference, whose types later items see.
    pub(crate) inference: Inference,
    /// What blame found, or `None` if the item has no conflicts.
    pub(crate) blame: Option<Box<Blame>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// What it declares and uses, if the lints have run.
    pub(crate) usage: Option<Usage>,
}

/// Checks an item.
pub(crate) fn check(job: Job<'_>) -> Checked {
    let mut checked = check_as_written(job);
    if checked.diagnostics.iter().any(|it| it.severity == Severity::Error) {
        run_on::move_errors(job.db, job.item, job.body, &mut checked.diagnostics);
    }
    checked
}

/// Checks an item, and leaves the errors of lines that run on where they were found.
fn check_as_written(job: Job<'_>) -> Checked {
    let Job { db, item, body, .. } = job;
    let inference = infer(job, Mode::Check);
    if inference.conflicts.is_empty() && inference.problems.is_empty() {
        let is_linted = job.lookup.prelude(db, item.file(db)).is_linted;
        if inference.has_doubts || item.is_broken(db) || !is_linted {
            return Checked { inference, blame: None, diagnostics: Vec::new(), usage: None };
        }
        let Linted { diagnostics, usage } =
            lints::run(Solution { db, item, body, inference: &inference });
        return Checked { inference, blame: None, diagnostics, usage: Some(usage) };
    }
    let worded = problems::word_all(db, item, body, &inference);
    let first = worded.iter().position(|(_, it)| it.severity == Severity::Error);
    let explained = first.and_then(|it| blame::for_problem(job, worded[it].0, &worded[it].1));
    let mut diagnostics: Vec<_> = worded.into_iter().map(|(_, diagnostic)| diagnostic).collect();
    let is_explained = explained.as_ref().is_some_and(|it| it.is_whole);
    if let Some((first, explained)) = first.zip(explained) {
        diagnostics[first] = explained.diagnostic;
        if is_explained {
            diagnostics = vec![diagnostics.swap_remove(first)];
        }
    }
    if inference.conflicts.is_empty() || inference.solver.is_exhausted() {
        return Checked { inference, blame: None, diagnostics, usage: None };
    }
    // The conflicts that the same cause brings about get holes, but no errors of their own.
    let mut unreported = Vec::new();
    let blame = blame::assign(job, if is_explained { &mut unreported } else { &mut diagnostics });
    let inference = infer(job, Mode::Final { holes: &blame.holes });
    Checked { inference, blame: Some(Box::new(blame)), diagnostics, usage: None }
}
