//! Which rules an edit infers again.

use crate::Rerun;

const PROGRAM: &str = "*source\n1\n. $ #sink $ + 1\n| $ # $ - 1\n\n*sink\n. $n # $n * 2\n";

/// How many lines are inferred again after an edit, and how many diagnostics there are then.
fn after_replacing(old: &str, new: &str) -> (usize, usize) {
    let rerun = Rerun::after("shol", PROGRAM, old, new);
    (rerun.times("summary"), rerun.diagnostics)
}

#[test]
fn an_edit_to_a_rule_infers_that_rule_alone() {
    assert_eq!(after_replacing("$ - 1", "$ - true"), (1, 1));
}

#[test]
fn renaming_a_colony_infers_no_rule_that_sends_to_it() {
    assert_eq!(after_replacing("*sink", "*drain"), (1, 1));
}
