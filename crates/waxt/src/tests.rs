//! Which queries an edit runs, and the size of the instruction set.

use std::sync::Arc;

use surmise_base::{Database, Language, Text};

use crate::{Waxt, instructions};

const PROGRAM: &str = "\
(func twice (x) (i32.add x x))
(func quadruple (x) (twice (twice x)))
(func main () (i32.eqz (quadruple 5)))
(func apart (y) y)
";

/// After an edit: the bodies solved, the times that the calls were solved, and the diagnostics.
fn after_replacing(old: &str, new: &str) -> [usize; 3] {
    let (mut db, log) = Database::logged(&Waxt, Arc::new(Text::new(PROGRAM)));
    assert_eq!(Waxt.diagnostics(&db, db.file()), []);
    log.take(&db);
    db.set_text(Arc::new(Text::new(PROGRAM.replace(old, new))));
    let diagnostics = Waxt.diagnostics(&db, db.file()).len();
    let executed = log.take(&db);
    let times = |query: &str| executed.iter().filter(|it| *it == query).count();
    [times("infer"), times("solve_calls"), diagnostics]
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

/// Its opcodes from `i32.load` to `f64.reinterpret_i64`, less `memory.size` and `memory.grow`.
#[test]
fn every_instruction_of_webassembly_1_is_there_once() {
    assert_eq!(instructions::all().len(), (0x28..=0xBF).count() - 2);
    assert!(instructions::all().iter().all(|it| instructions::find(&it.name) == Some(it)));
}
