//! Which queries an edit runs.

use std::sync::Arc;

use surmise_base::{Database, Language, Text};

use crate::Shol;

const PROGRAM: &str = "*source\n1\n. $ #sink $ + 1\n| $ # $ - 1\n\n*sink\n. $n # $n * 2\n";

/// How many lines are inferred again after an edit, and how many diagnostics there are then.
fn after_replacing(old: &str, new: &str) -> (usize, usize) {
    let (mut db, log) = Database::logged(&Shol, Arc::new(Text::new(PROGRAM)));
    assert_eq!(Shol.diagnostics(&db, db.file()), []);
    log.take(&db);
    db.set_text(Arc::new(Text::new(PROGRAM.replace(old, new))));
    let diagnostics = Shol.diagnostics(&db, db.file()).len();
    (log.take(&db).iter().filter(|query| *query == "summary").count(), diagnostics)
}

#[test]
fn an_edit_to_a_rule_infers_that_rule_alone() {
    assert_eq!(after_replacing("$ - 1", "$ - true"), (1, 1));
}

#[test]
fn renaming_a_colony_infers_no_rule_that_sends_to_it() {
    assert_eq!(after_replacing("*sink", "*drain"), (1, 1));
}
