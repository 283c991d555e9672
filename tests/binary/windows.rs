//! What is different on Windows. `cargo xtask test-platforms` runs these under Wine.

use serde_json::{Value, json};
use surmise_tests::client::{at, range};

use crate::{field, file_uri, folder_with, hover_text, run_in, server_with};

const WRONG: &str = "let a = 1 + true\n";

#[test]
fn wildcards_are_expanded() {
    let folder = folder_with(&[("src/a.ml", WRONG), ("src/B.ML", WRONG), ("src/c.hulk", "x;")]);
    let run = run_in(folder.path(), &["check", "--format", "json", r"s*\*.ml"]);
    assert_eq!(field(&run.json_lines(), "/file"), json!([r"src\B.ML", r"src\a.ml"]));

    let run = run_in(folder.path(), &["check", "*.shol"]);
    assert_eq!((run.status, run.err.trim()), (Some(2), "surmise: *.shol: no file matches"));
}

#[test]
fn github_and_sarif_get_forward_slashes() {
    let folder = folder_with(&[("src/a.ml", WRONG)]);
    let run = run_in(folder.path(), &["check", "--format", "github", r".\src\a.ml"]);
    assert!(
        run.out.starts_with("::error file=src/a.ml,") && !run.out.contains('\\'),
        "{}",
        run.out
    );

    let uri_for = |path: &str| {
        let run = run_in(folder.path(), &["check", "--format", "sarif", path]);
        let log: Value = serde_json::from_str(&run.out).unwrap();
        log["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
            .clone()
    };
    assert_eq!(uri_for(r".\src\a.ml"), "src/a.ml");
    let whole = folder.path().join(r"src\a.ml");
    assert_eq!(uri_for(whole.to_str().unwrap()), file_uri(&whole));
}

#[test]
fn a_drive_letter_may_be_spelt_as_vs_code_does() {
    let folder = folder_with(&[("card.ml", "let worth = 1\n"), ("hand.ml", "")]);
    let plain = |name: &str| file_uri(&folder.path().join(name));
    let (scheme_and_drive, rest) =
        plain("card.ml").rsplit_once(':').map(|(a, b)| (a.to_lowercase(), b.to_owned())).unwrap();
    let card = format!("{scheme_and_drive}%3A{rest}");

    let mut client = server_with(json!({}));
    client.open(&card, "ocaml", "let worth = \"unsaved\"\n");
    client.open(&plain("hand.ml"), "ocaml", "let sum = Card.worth\n");
    assert!(hover_text(&mut client, &plain("hand.ml"), 0, 4).starts_with("sum : string"));
    let target = client.request("textDocument/definition", at(&plain("hand.ml"), 0, 16));
    assert_eq!(target, json!([{ "uri": card, "range": range((0, 4), (0, 9)) }]));
    client.shut_down();
}

#[test]
fn a_dune_project_is_read_through_backslashes() {
    let folder = folder_with(&[
        ("dune-project", "(lang dune 3.0)\r\n"),
        ("lib/dune", "(library\r\n (name deck))\r\n"),
        ("lib/card.ml", "let worth = 1\r\n"),
        ("bin/dune", "(executable (name main) (libraries deck))\r\n"),
        ("bin/main.ml", "let name = Deck.Card.worth ^ \"\"\r\n"),
    ]);
    let run = run_in(&folder.path().join("lib"), &["check", "--format", "json", r"..\bin\main.ml"]);
    assert_eq!(field(&run.json_lines(), "/diagnostics/0/code"), json!(["type-mismatch"]));
}

#[test]
fn edits_keep_crlf() {
    let uri = "file:///c%3A/work/a.shol";
    let capabilities = json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } } } });
    let mut client = server_with(capabilities);
    client.open(uri, "shol", "*main\r\n. $a, $b # $a = $b\r\n");
    let whole = json!({ "textDocument": { "uri": uri }, "range": range((0, 0), (2, 0)), "context": { "diagnostics": [] } });
    let actions = client.request("textDocument/codeAction", whole).to_string();
    assert!(
        actions.contains(r"\r\n") && !actions.replace(r"\r\n", "").contains(r"\n"),
        "{actions}"
    );
    client.shut_down();
}
