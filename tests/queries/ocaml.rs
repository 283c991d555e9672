//! Which items an edit infers again.

use crate::Rerun;

const PROGRAM: &str = "\
let twice x = x + x
let quadruple x = twice (twice x)
let main () = print_int (quadruple 5)
let log = ref []
let apart y = y
let record () = log := [ 1 ]
let size () = List.length !log
let next () = List.hd !log + 1
module M = struct let first x = x let second = 2 end
let third = M.second + 1
";

/// After an edit: how many items were inferred, and how many diagnostics there are.
fn after_replacing(old: &str, new: &str) -> [usize; 2] {
    let rerun = Rerun::after("ocaml", PROGRAM, old, new);
    [rerun.times("summary"), rerun.diagnostics]
}

#[test]
fn an_edit_that_keeps_the_type_stops_at_its_item() {
    assert_eq!(after_replacing("x + x", "let two = 2 in x * two"), [1, 0]);
    assert_eq!(after_replacing("x + x", "x + x + \"0\""), [1, 1]);
    assert_eq!(after_replacing("first x = x", "first x = let y = x in y"), [1, 0]);
    assert_eq!(after_replacing("[ 1 ]", "[ 1; 2 ]"), [1, 0]);
}

#[test]
fn a_changed_type_reaches_only_its_users() {
    assert_eq!(after_replacing("apart y = y", "apart y = [ y ]"), [1, 0]);
    assert_eq!(after_replacing("x + x", "x +. x"), [3, 1]);
}

#[test]
fn a_new_item_infers_only_itself() {
    assert_eq!(after_replacing("let apart", "let added = 0\nlet apart"), [1, 0]);
}

#[test]
fn a_weak_variable_settled_anew_reaches_its_later_users() {
    assert_eq!(after_replacing("[ 1 ]", "[ \"1\" ]"), [3, 1]);
}
