//! Which bodies an edit makes inference look at again.

use crate::Rerun;

const PROGRAM: &str = "\
type Counter(start: Number) {
    count = start;
    step(by) => self.count := self.count + by;
    label() => \"at \" @ self.count;
}
function leaf(a) => a * 2;
function caller(b) => leaf(b);
function stranger(c) => !c;
function greet(name) => \"hi \" @ name;
greet(\"you\");
";

/// How many groups are inferred, and how often call sites are consulted, after an edit.
fn inferred_after(from: &str, to: &str) -> (usize, usize) {
    let rerun = Rerun::after("hulk", PROGRAM, from, to);
    (rerun.times("infer_group"), rerun.times("settle_from_call_sites"))
}

#[test]
fn an_edit_in_a_body_infers_that_body_alone() {
    assert_eq!(inferred_after("a * 2", "a * 3 + a"), (1, 0));
    assert_eq!(inferred_after("a * 2", "a * 2 + unknown"), (1, 0));
    assert_eq!(inferred_after("a * 2", "a * (2 + "), (1, 0));
    assert_eq!(inferred_after("self.count + by", "self.count + by * 100"), (1, 0));
}

#[test]
fn moving_a_body_infers_nothing() {
    assert_eq!(inferred_after("function leaf", "\n\n// Doubles.\nfunction leaf"), (0, 0));
    assert_eq!(inferred_after("    step", "\n    step"), (0, 0));
}

#[test]
fn a_new_function_infers_only_itself() {
    assert_eq!(inferred_after("function leaf", "function added(d) => -d;\nfunction leaf"), (1, 0));
}

#[test]
fn a_changed_signature_infers_what_depends_on_it() {
    assert_eq!(inferred_after("a * 2", "a & true"), (2, 0));
    assert_eq!(inferred_after("!c", "-c"), (1, 0));
}

#[test]
fn a_changed_argument_settles_its_callee_again() {
    assert_eq!(inferred_after("greet(\"you\")", "greet(1)"), (1, 1));
}

#[test]
fn an_edit_elsewhere_leaves_methods_that_wait_for_calls_alone() {
    let program = format!("type Jar(v) {{ v = v; get() => self.v; }}\n{PROGRAM}");
    let rerun = Rerun::after("hulk", &program, "a * 2", "a * 3");
    assert_eq!(rerun.times("settle_from_call_sites"), 0);
}
