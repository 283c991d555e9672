//! What other programs read from `check`.

use serde_json::{Value, json};

use crate::{folder_with, run_in};

#[test]
fn json_has_the_edits_of_each_fix() {
    let folder = folder_with(&[("a.hulk", "prnt(1);")]);
    let line =
        run_in(folder.path(), &["check", "--format", "json", "a.hulk"]).json_lines().remove(0);
    let edit = json!({
        "start": { "line": 1, "column": 1 }, "end": { "line": 1, "column": 5 }, "text": "print",
    });
    let fix = json!({ "title": "Change to `print`", "preferred": true, "edits": [edit] });
    assert_eq!(line["diagnostics"][0]["fixes"][0], fix);
}

#[test]
fn the_best_repair_is_printed_as_a_changed_line_and_sarif_has_its_edits() {
    let folder = folder_with(&[("a.ml", "let half x = x /. 2\r\n")]);
    let printed = run_in(folder.path(), &["check", "a.ml"]).out;
    assert!(printed.contains("help: Change `2` to `2.`"), "{printed}");
    assert!(printed.contains("let half x = x /. 2.\n"), "{printed}");

    let log = run_in(folder.path(), &["check", "--format", "sarif", "a.ml"]).json_lines().remove(0);
    let fix = &log["runs"][0]["results"][0]["fixes"][0];
    assert_eq!(fix["description"]["text"], "Change `2` to `2.`");
    let region = json!({ "startLine": 1, "startColumn": 19, "endLine": 1, "endColumn": 20 });
    let replacement = json!({ "deletedRegion": region, "insertedContent": { "text": "2." } });
    let change = json!({ "artifactLocation": { "uri": "a.ml" }, "replacements": [replacement] });
    assert_eq!(fix["artifactChanges"], json!([change]));
}

#[test]
fn sarif_doubles_braces_and_owns_up_to_an_unreadable_file() {
    let folder = folder_with(&[("a.hulk", "1;\r{ 1;"), ("b.hulk", "1 + true;"), ("c.hulk", "1;")]);
    let sarif = |files: &[&str]| -> Value {
        let run = run_in(folder.path(), &[&["check", "--format", "sarif"], files].concat());
        run.json_lines()[0]["runs"][0].take()
    };
    let run = sarif(&["c.hulk", "a.hulk", "gone.hulk", "b.hulk"]);
    assert_eq!(run["results"].as_array().unwrap().len(), 2);
    let message = run["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains("`{{`") || message.contains("`}}`"), "{message}");
    assert!(run["newlineSequences"].as_array().unwrap().contains(&json!("\r")));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    assert!(run["invocations"][0]["toolExecutionNotifications"].to_string().contains("gone.hulk"));

    let clean = sarif(&["c.hulk"]);
    assert_eq!(clean["results"], json!([]));
    assert_eq!(clean["invocations"][0]["executionSuccessful"], true);
}

#[cfg(target_os = "linux")]
#[test]
fn sarif_gives_the_bytes_of_a_name_that_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    let name = std::ffi::OsStr::from_bytes(b"caf\xe9.hulk");
    std::fs::write(folder.path().join(name), "1 + true;").unwrap();
    let log = run_in(folder.path(), &["check", "--format", "sarif", "."]).out;
    assert!(log.contains(r#""uri":"caf%E9.hulk""#), "{log}");
}

#[cfg(unix)]
#[test]
fn a_line_feed_in_a_name_starts_no_line() {
    let folder = folder_with(&[("a\n::b.hulk", "1 + true;"), ("c\n::d.hulk", "\0\0\0\0")]);
    for arguments in [&["check"][..], &["types"], &["check", "--format", "github"]] {
        let run = run_in(folder.path(), &[arguments, &["."]].concat());
        let printed = run.out + &run.err;
        assert!(printed.contains("a␊::b") && printed.contains("c␊::d"), "{printed}");
        assert!(!printed.contains("\n::b") && !printed.contains("\n::d"), "{printed}");
    }
}

#[test]
fn quoted_code_is_no_link_in_sarif() {
    let folder = folder_with(&[("a.ml", "let a = 1 + \"[see](0)\"")]);
    let run = run_in(folder.path(), &["check", "--format", "sarif", "a.ml"]);
    assert!(run.out.contains("[see] (0)") && !run.out.contains("](0)"), "{}", run.out);
}
