//! What the programs in `tests/programs/gazprea` cannot show: words that a message must not hold,
//! and a program too long to write out.

use std::sync::Arc;

use surmise_base::{Database, Language, Text};

use crate::Gazprea;

#[test]
fn only_what_the_other_edition_allows_names_the_setting() {
    let names_setting = |edition: &str, statements: &str| {
        let text = format!("procedure main() returns integer {{ {statements} return 0; }}");
        let mut db = Database::new(&Gazprea, Arc::new(Text::new(text)));
        db.set_settings(db.file(), vec![("gazprea.edition", edition.into())]);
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
