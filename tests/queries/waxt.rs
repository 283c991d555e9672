//! Which functions and calls an edit solves again.

use crate::Rerun;

const PROGRAM: &str = "\
(func twice (x) (i32.add x x))
(func quadruple (x) (twice (twice x)))
(func main () (i32.eqz (quadruple 5)))
(func apart (y) y)
";

/// After an edit: the bodies solved, the times that the calls were solved, and the diagnostics.
fn after_replacing(old: &str, new: &str) -> [usize; 3] {
    let rerun = Rerun::after("waxt", PROGRAM, old, new);
    [rerun.times("infer"), rerun.times("solve_calls"), rerun.diagnostics]
}

#[test]
fn an_edit_that_keeps_the_interface_stops_at_its_function() {
    assert_eq!(after_replacing("i32.add x x", "i32.mul x 2"), [1, 0, 0]);
    assert_eq!(after_replacing("i32.add x x", "i32.mul x (i64.const 2)"), [1, 0, 1]);
}

#[test]
fn a_changed_signature_solves_the_calls_again_and_no_other_body() {
    assert_eq!(after_replacing("i32.add x x", "i64.add x x"), [1, 1, 2]);
}
