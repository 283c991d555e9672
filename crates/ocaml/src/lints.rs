//! Checks that run after inference, on its results or on the layout of the text.
//!
//! Most give one of the compiler's numbered warnings. A lint words whatever it finds, and `policy`
//! then decides from the flags and attributes which of those are shown, and which stop the build.

mod alerts;
mod attributes;
pub(crate) mod coverage;
mod docstrings;
mod escapes;
pub(crate) mod generators;
mod levels;
mod patterns;
pub(crate) mod policy;
mod remarks;
pub(crate) mod run_on;
pub(crate) mod text;
mod types;
pub(crate) mod unused;
pub(crate) mod warning;

use surmise_base::Diagnostic;

use self::unused::{Recursion, Usage};
use crate::solution::Solution;

/// What the lints make of an item.
pub(crate) struct Linted {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) usage: Usage,
}

/// Runs every lint on an item that has no error and no doubt. A new one goes here.
pub(crate) fn run(solution: Solution<'_>) -> Linted {
    let Solution { db, item, body, .. } = solution;
    let definitions = body.definitions();
    let recursion = Recursion::of(body, &definitions);
    let text::Scan { mut diagnostics, unread } = text::scan(db, item);
    let usage = Usage::of(solution, &definitions, &recursion, &unread);
    diagnostics.extend(coverage::diagnostics(solution));
    diagnostics.extend(patterns::diagnostics(solution));
    diagnostics.extend(remarks::diagnostics(solution));
    diagnostics.extend(alerts::diagnostics(solution));
    diagnostics.extend(types::diagnostics(solution, &definitions));
    diagnostics.extend(unused::of_locals(solution, &recursion, &usage));
    policy::enforce(db, item.file(db), &mut diagnostics);
    Linted { diagnostics, usage }
}
