//! Commands, formats and exit statuses.

use std::process::Stdio;

use expect_test::{expect, expect_file};
use serde_json::json;
use surmise_ide::Language;
use surmise_tests::project_root;

use crate::{field, folder_with, run_in, run_with_input, surmise};

const GOOD: &str = "function año(n) => n + 1;\nlet x = año(1) in x;\n";
const BAD: &str = "function inc(n) => n + 1;\n\"é\" @ inc(true);\n";

#[test]
fn errors_read_well_in_every_language() {
    let folder = project_root().join("tests/errors");
    for language in Language::all() {
        let name = format!("mistakes.{}", language.extensions()[0]);
        let run = run_in(&folder, &["check", &name]);
        assert_eq!(run.status, Some(1));
        expect_file![folder.join(format!("{name}.txt"))].assert_eq(&run.out);
    }
}

#[test]
fn the_status_is_that_of_the_worst_file_and_all_are_checked() {
    let folder = folder_with(&[("good.hulk", GOOD), ("bad.hulk", BAD), ("notes.txt", GOOD)]);
    assert_eq!(run_in(folder.path(), &["check", "good.hulk"]).status, Some(0));
    assert_eq!(run_in(folder.path(), &["check", "good.hulk", "bad.hulk"]).status, Some(1));
    assert_eq!(run_in(folder.path(), &["types", "bad.hulk"]).status, Some(1));
    assert_eq!(
        run_in(folder.path(), &["check", "--language", "hulk", "notes.txt"]).status,
        Some(0)
    );

    let run = run_in(
        folder.path(),
        &["check", "--format", "json", "bad.hulk", "gone.hulk", "notes.txt", "./good.hulk"],
    );
    assert_eq!(
        (run.status, field(&run.json_lines(), "/file")),
        (Some(2), json!(["bad.hulk", "./good.hulk"]))
    );
    expect![[r#"
        surmise: gone.hulk: cannot be read: no such file or directory
        surmise: notes.txt: the extension names no language; pass --language with gazprea, hulk, ocaml, shol or waxt
    "#]].assert_eq(&run.err);

    for wrong in [
        &[][..],
        &["check"],
        &["frobnicate"],
        &["check", "-"],
        &["types", "--format", "sarif", "good.hulk"],
    ] {
        let run = run_in(folder.path(), wrong);
        assert!(run.status == Some(2) && run.out.is_empty() && !run.err.is_empty(), "{wrong:?}");
    }
}

#[test]
fn folders_are_walked_in_order_without_what_is_ignored() {
    let folder = folder_with(&[
        (".gitignore", "build/\n"),
        ("build/skipped.hulk", BAD),
        ("my work/año.HULK", GOOD),
        ("b.hulk", GOOD),
        ("README.md", BAD),
    ]);
    let run = run_in(folder.path(), &["check", "--format", "json", "."]);
    assert_eq!(
        (run.status, field(&run.json_lines(), "/file")),
        (Some(0), json!(["./b.hulk", "./my work/año.HULK"]))
    );
}

#[test]
fn ignore_rules_end_at_the_repository_and_what_dune_builds_is_left_out() {
    let folder = folder_with(&[
        (".gitignore", "*\n"),
        ("work/.git/HEAD", ""),
        ("work/.gitignore", "old.hulk\n"),
        ("work/src/old.hulk", BAD),
        ("work/src/a.hulk", GOOD),
        ("work/src/_build/copy.hulk", BAD),
    ]);
    for inner in ["work", "work/src"] {
        let run = run_in(&folder.path().join(inner), &["check", "."]);
        assert_eq!(run.out, "Checked 1 file: no errors\n");
    }
}

#[test]
fn a_folder_with_nothing_to_check_says_so_in_every_format() {
    let folder = folder_with(&[("notes/a.txt", "")]);
    for format in ["text", "json", "github", "sarif"] {
        let run = run_in(folder.path(), &["check", "--format", format, "notes"]);
        assert!(run.status == Some(0) && run.err.starts_with("surmise: notes: no source files"));
    }
}

#[test]
fn a_file_that_is_named_twice_is_checked_once() {
    let folder = folder_with(&[("d/a.hulk", BAD), ("d/e/b.hulk", GOOD)]);
    let run = run_in(folder.path(), &["check", "--format", "json", "d/e", "d", "./d/e/../a.hulk"]);
    assert_eq!(field(&run.json_lines(), "/file"), json!(["d/e/b.hulk", "d/a.hulk"]));
}

#[test]
fn json_has_the_documented_shapes() {
    let folder = folder_with(&[("good.hulk", GOOD), ("bad.hulk", BAD)]);
    let json = |arguments: &[&str]| {
        run_in(folder.path(), &[arguments, &["--format", "json"]].concat()).out
    };
    expect![[r#"
        {"file":"bad.hulk","language":"hulk","diagnostics":[{"severity":"error","code":"type-mismatch","message":"`inc` expects `Number` for `n`, but this is `Boolean`. A value fits only its own type and that type's ancestors","fact":"`inc` expects `Number` for `n`, but this is `Boolean`","rule":"a value fits only its own type and that type's ancestors","start":{"line":2,"column":11},"end":{"line":2,"column":15},"related":[{"message":"`n` is `Number`, because it is used with `+`, which takes `Number`","start":{"line":1,"column":20},"end":{"line":1,"column":25}}],"fixes":[{"title":"Perhaps change `true` to `1`","preferred":false,"edits":[{"start":{"line":2,"column":11},"end":{"line":2,"column":15},"text":"1"}]}]}]}
    "#]].assert_eq(&json(&["check", "bad.hulk"]));
    expect![[r#"
        {"file":"good.hulk","language":"hulk","symbols":[{"name":"año","kind":"function","type":"(Number) -> Number","top_level":true,"start":{"line":1,"column":10},"end":{"line":1,"column":13}},{"name":"n","kind":"parameter","type":"Number","top_level":false,"start":{"line":1,"column":14},"end":{"line":1,"column":15}},{"name":"x","kind":"variable","type":"Number","top_level":false,"start":{"line":2,"column":5},"end":{"line":2,"column":6}}]}
    "#]].assert_eq(&json(&["types", "good.hulk"]));
    expect![[r#"
        {"file":"good.hulk","language":"hulk","type":"Number","reasons":[{"message":"`n` is used with `+`, which takes `Number`","start":{"line":1,"column":20},"end":{"line":1,"column":25}}],"steps":["1. `n` has no annotation, so at first it could be any type","2. `n` is used with `+`, which takes `Number`, so it is at most `Number`","3. `n` gets `Number`, the most general type that allows every use","4. `n + 1` has type `Number`, since `+` gives `Number`","5. the body ends in `n + 1`, so its result is `Number`"]}
    "#]].assert_eq(&json(&["explain", "good.hulk:1:14"]));
}

#[test]
fn explain_can_be_brief() {
    let folder = folder_with(&[("good.hulk", GOOD)]);
    let run = |arguments: &[&str]| run_in(folder.path(), arguments).out;
    let brief = run(&["explain", "--brief", "good.hulk:1:14"]);
    assert!(brief.contains("Why") && !brief.contains("Steps"), "{brief}");
    assert!(run(&["explain", "good.hulk:1:14"]).starts_with(&(brief + "\nSteps")));
    let json = run(&["explain", "--brief", "--format", "json", "good.hulk:1:14"]);
    assert!(json.contains(r#""steps":[]"#), "{json}");
}

#[test]
fn types_and_explain_as_text() {
    let run = |arguments: &[&str]| {
        run_with_input(surmise(arguments).args(["--language", "hulk"]), GOOD.as_bytes())
    };
    expect![[r#"
        function año(n: Number): Number => n + 1;
        let x: Number = año(1) in x;
    "#]]
    .assert_eq(&run(&["types", "-"]).out);
    expect![[r#"
        `x` has type Number

        Why
          1. `x` starts as `año(1)` (line 2)
          2. `año` returns `n + 1` (line 1)
          3. `+` gives `Number` (line 1)

        Steps
          1. `año(1)` has type `Number`, since it is the result of `año`
          2. `x` takes the type of `año(1)`, which is `Number`
          3. the body ends in `x`, so its result is `Number`
    "#]]
    .assert_eq(&run(&["explain", "-:2:5"]).out);
    for (place, why) in [
        ("-:9:1", "past the end"),
        ("-:1:99", "past the end"),
        ("-:3:1", "no symbol or expression"),
    ] {
        let run = run(&["explain", place]);
        assert!(run.status == Some(2) && run.err.contains(why), "{place}: {}", run.err);
    }
}

#[test]
fn formats_for_continuous_integration() {
    let folder = folder_with(&[("a, b.hulk", BAD)]);
    expect![[r#"
        ::error file=a%2C b.hulk,line=2,endLine=2,col=11,endColumn=15,title=type-mismatch::a, b.hulk:2:11: `inc` expects `Number` for `n`, but this is `Boolean`. A value fits only its own type and that type's ancestors%0Aa, b.hulk:1:20: `n` is `Number`, because it is used with `+`, which takes `Number`
    "#]].assert_eq(&run_in(folder.path(), &["check", "--format", "github", "."]).out);
    let log = run_in(folder.path(), &["check", "--format", "sarif", "."]).json_lines().remove(0);
    let result = &log["runs"][0]["results"][0];
    assert_eq!((&log["version"], &result["ruleId"]), (&json!("2.1.0"), &json!("type-mismatch")));
    let region = json!({ "startLine": 2, "startColumn": 11, "endLine": 2, "endColumn": 15 });
    let location = json!({ "artifactLocation": { "uri": "a%2C%20b.hulk" }, "region": region });
    assert_eq!(result["locations"][0]["physicalLocation"], location);
}

#[test]
fn colour_is_for_terminals_only() {
    let output = |variables: &[(&str, &str)]| {
        let mut command = surmise(&["check", "--language", "hulk", "-"]);
        run_with_input(command.envs(variables.iter().copied()), BAD.as_bytes()).out
    };
    assert!(!output(&[]).contains('\x1b'));
    assert!(output(&[("CLICOLOR_FORCE", "1")]).contains('\x1b'));
    assert!(!output(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let folder = folder_with(&[("long.hulk", "1 + true;\n".repeat(2_000))]);
    let mut command = surmise(&["check", "long.hulk"]);
    let mut child = surmise_tests::spawn(
        command.current_dir(&folder).stdout(Stdio::piped()).stderr(Stdio::piped()),
    );
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn help_version_and_completions() {
    let out = |arguments: &[&str]| run_in(project_root(), arguments).out;
    assert!(out(&["--help"]).contains("Examples:"));
    assert_eq!(out(&["--version"]), format!("surmise {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(out(&["completions", shell]).contains("explain"), "{shell}");
    }
}
