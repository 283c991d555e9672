//! What the programs in `tests/programs/gazprea` cannot show: the queries that an edit runs, and
//! words that a message must not hold.

use std::sync::Arc;

use surmise_base::{Database, Language, Text};

use crate::Gazprea;

const PROGRAM: &str = "
const LIMIT = 10;
function half(integer n) returns integer = n / 2;
function quarter(integer n) returns real = half(half(n));
function capped(integer n) returns boolean = n < LIMIT;
procedure main() returns integer { const q = quarter(8); return 0; }
";

/// How many items are inferred again after the edit, and how many diagnostics there then are.
fn after_edit(old: &str, new: &str) -> (usize, usize) {
    let (mut db, log) = Database::logged(&Gazprea, Arc::new(Text::new(PROGRAM)));
    assert_eq!(Gazprea.diagnostics(&db, db.file()), []);
    log.take(&db);
    db.set_text(Arc::new(Text::new(PROGRAM.replace(old, new))));
    let diagnostics = Gazprea.diagnostics(&db, db.file());
    (log.take(&db).iter().filter(|query| *query == "infer").count(), diagnostics.len())
}

#[test]
fn a_changed_body_is_inferred_alone() {
    assert_eq!(after_edit("n / 2", "n / true"), (1, 1));
}

#[test]
fn a_changed_signature_reaches_only_its_callers() {
    assert_eq!(after_edit("half(integer n)", "half(boolean n)"), (2, 3));
    assert_eq!(after_edit("returns real", "returns integer"), (2, 0));
}

#[test]
fn a_changed_global_reaches_only_its_users() {
    assert_eq!(after_edit("10", "'x'"), (2, 1));
}

#[test]
fn a_signal_that_keeps_the_edition_reaches_nothing_else() {
    assert_eq!(after_edit("const q =", "vector<real> q ="), (1, 0));
}

#[test]
fn a_new_name_reaches_nothing_else() {
    assert_eq!(after_edit("const LIMIT", "const OTHER = 1; const LIMIT"), (1, 0));
}

#[test]
fn only_what_the_other_edition_allows_names_the_setting() {
    let names_setting = |edition: &str, statements: &str| {
        let text = format!("procedure main() returns integer {{ {statements} return 0; }}");
        let mut db = Database::new(&Gazprea, Arc::new(Text::new(text)));
        db.set_settings(vec![("gazprea.edition", edition.into())]);
        let last = Gazprea.diagnostics(&db, db.file()).pop().expect("an error");
        last.message.contains("gazprea.edition")
    };
    assert!(names_setting("2025", "integer n = 0; n = 1;"));
    assert!(names_setting("2020", "var r = 1..3 + 1;"));
    assert!(!names_setting("2025", "const n = 0; n = 1;"));
    assert!(!names_setting("2025", "vector<real> v; v.push(1);"));
    assert!(!names_setting("2020", "var n = null + 1; n = true;"));
    assert!(!names_setting("2020", "var n = 1 + null * null;"));
}

#[test]
fn converting_a_huge_tuple_again_and_again_is_one_error() {
    let (fields, uses) = (", 1".repeat(5_000), "u = t;".repeat(5_000));
    let text = format!(
        "procedure p() {{ var t = (0{fields}); var u = (0.5{fields}); {uses} t.1 = 1; }}
        procedure main() returns integer {{ return 0; }}"
    );
    let db = Database::new(&Gazprea, Arc::new(Text::new(text)));
    let codes: Vec<_> = Gazprea.diagnostics(&db, db.file()).iter().map(|it| it.code).collect();
    assert_eq!(codes, [surmise_base::codes::LIMIT_EXCEEDED]);
}
