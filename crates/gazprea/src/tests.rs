//! What the programs in `tests/programs/gazprea` cannot show: words that a message must not hold,
//! and a program too long to write out.

use std::sync::Arc;

use surmise_base::{Database, Diagnostic, Language, Subject, Text};

use crate::Gazprea;

fn diagnostics(edition: &str, text: String) -> Vec<Diagnostic> {
    let mut db = Database::new(&Gazprea, Arc::new(Text::new(text)));
    db.set_settings(db.file(), vec![("gazprea.edition", edition.into())]);
    Gazprea.diagnostics(&db, db.file())
}

#[test]
fn only_an_edition_with_fewer_errors_is_offered() {
    let names_setting = |edition: &str, statements: &str| {
        let text = format!("procedure main() returns integer {{ {statements} return 0; }}");
        let last = diagnostics(edition, text).pop().expect("an error");
        let has_pin = last.fixes.iter().any(|it| it.title.starts_with("Pin"));
        assert_eq!(last.message.contains("allows this"), has_pin);
        has_pin
    };
    assert!(names_setting("2025", "integer n = 0; n = 1;"));
    assert!(names_setting("2020", "var r = (1..3) + 1;"));
    assert!(names_setting("2026", "const v = 1..9 by 2;"));
    assert!(!names_setting("2025", "vector<real> v; integer n = 0; n = 1;"));
    assert!(!names_setting("auto", "vector<real> v; integer n = 0; n = 1;"));
    assert!(!names_setting("auto", "integer n = 0; n = 1;"));
    assert!(!names_setting("2025", "const n = 3000000000;"));
    assert!(!names_setting("2025", "const n = 0; n = 1;"));
    assert!(!names_setting("2025", "vector<real> v; v.push(1);"));
    assert!(!names_setting("2020", "var n = null + 1; n = true;"));
    assert!(!names_setting("2020", "var n = 1 + null * null;"));
}

#[test]
fn converting_a_huge_tuple_again_and_again_is_one_error() {
    let fields = ", 1".repeat(5_000);
    let uses = "u = t;".repeat(5_000);
    let text = format!(
        "procedure p() {{ var t = (0{fields}); var u = (0.5{fields}); {uses} t.1 = 1; }}
        procedure main() returns integer {{ return 0; }}"
    );
    let codes: Vec<_> = diagnostics("auto", text).iter().map(|it| it.code).collect();
    assert_eq!(codes, [surmise_base::codes::LIMIT_EXCEEDED]);
}

#[test]
fn a_type_that_nests_without_end_is_one_error() {
    let steps: String = (1..500).map(|i| format!("const a{i} = [a{}];", i - 1)).collect();
    let text = format!("const a0 = 1; {steps} procedure main() returns integer {{ return 0; }}");
    let codes: Vec<_> = diagnostics("2026", text).iter().map(|it| it.code).collect();
    assert_eq!(codes, [surmise_base::codes::LIMIT_EXCEEDED]);
}

/// The test's own small stack would not hold a query for each global.
#[test]
fn trying_another_edition_does_not_recurse_through_globals() {
    let steps: String = (1..5_000).map(|i| format!("const a{i} = a{};", i - 1)).collect();
    let text =
        format!("const a0 = true; {steps} procedure main() returns integer {{ return a4999; }}");
    assert_eq!(diagnostics("auto", text).len(), 1);
}

#[test]
fn a_built_in_says_what_it_does_once() {
    let text = "procedure p() { var vector<real> v; v.push(length(v)); }";
    let db = Database::new(&Gazprea, Arc::new(Text::new(text)));
    let item = db.file().items(&db)[0];
    let calls = Gazprea.facts(&db, item).calls;
    for (call, sentence) in calls.iter().zip(["counts an array's elements", "adds one element"]) {
        let hover = Gazprea.describe(&db, item, Subject::Expression(call.id));
        let said = hover.notes.iter().chain(hover.reasons.iter().map(|it| &it.message));
        assert_eq!(said.filter(|it| it.contains(sentence)).count(), 1);
    }
    assert_eq!(calls.len(), 2);
}

/// Each level reads those inside it again, which without a bound would never end.
#[test]
fn broken_statements_inside_broken_statements_are_read_in_good_time() {
    let nest = "if (true) {\n".repeat(40) + &"} else n =\nn -> std_output;\n".repeat(40);
    let text = format!("procedure p(var integer n) {{\n{nest}}}\nprocedure main() {{}}");
    let codes: Vec<_> = diagnostics("2025", text).iter().map(|it| it.code).collect();
    assert_eq!(codes, ["MainError"]);
}
