//! Which items an edit infers again.

use crate::Rerun;

/// An item with an error is tried in each.
const EDITIONS: usize = 3;
/// The file's first error also has `LIMIT` inferred in the other two.
const GLOBALS: usize = 2;

const PROGRAM: &str = "
const LIMIT = 10;
function half(integer n) returns integer = n / 2;
function quarter(integer n) returns real = half(half(n));
function capped(integer n) returns boolean = n < LIMIT;
procedure main() returns integer { const q = quarter(8); return 0; }
";

/// How many items are inferred again after the edit, and how many diagnostics there then are.
fn after_edit(old: &str, new: &str) -> (usize, usize) {
    let rerun = Rerun::after("gazprea", PROGRAM, old, new);
    (rerun.times("infer"), rerun.diagnostics)
}

#[test]
fn a_changed_body_is_inferred_alone() {
    assert_eq!(after_edit("n / 2", "n / true"), (EDITIONS + GLOBALS, 1));
}

#[test]
fn a_changed_signature_reaches_only_its_callers() {
    assert_eq!(after_edit("half(integer n)", "half(boolean n)"), (2 * EDITIONS + GLOBALS, 3));
    assert_eq!(after_edit("returns real", "returns integer"), (2, 0));
}

#[test]
fn a_changed_global_reaches_only_its_users() {
    assert_eq!(after_edit("10", "'x'"), (2 * EDITIONS, 1));
}

#[test]
fn a_signal_that_keeps_the_edition_reaches_nothing_else() {
    assert_eq!(after_edit("const q =", "vector<real> q ="), (1, 0));
}

#[test]
fn a_new_name_reaches_nothing_else() {
    assert_eq!(after_edit("const LIMIT", "const OTHER = 1; const LIMIT"), (1, 0));
}
