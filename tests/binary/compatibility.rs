//! What earlier releases did, as recorded in `tests/compatibility/`, still holds.
//!
//! `SURMISE_RELEASE` names another binary to hold to the records, such as the one that made them.

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};
use surmise_tests::client::{Client, at, range};
use surmise_tests::project_root;

use crate::{Run, URI, run_with_input, surmise};

fn binary(arguments: &str) -> Command {
    let mut command =
        std::env::var_os("SURMISE_RELEASE").map_or_else(|| surmise(&[]), Command::new);
    command.args(arguments.split_whitespace());
    command
}

/// Each line of this file of each release, with what its command does now.
fn replay(name: &str) -> Vec<(Value, Run)> {
    let releases = project_root().join("tests/compatibility").read_dir().unwrap();
    let releases: Vec<PathBuf> =
        releases.map(|it| it.unwrap().path()).filter(|it| it.is_dir()).collect();
    let mut replayed = Vec::new();
    for release in releases {
        for line in std::fs::read_to_string(release.join(name)).unwrap().lines() {
            let record: Value = serde_json::from_str(line).unwrap();
            let mut command = binary(record["arguments"].as_str().unwrap());
            let input = record["input"].as_str().unwrap_or_default().as_bytes();
            let run = run_with_input(command.current_dir(release.join("files")), input);
            replayed.push((record, run));
        }
    }
    assert!(!replayed.is_empty());
    replayed
}

/// An object may have gained fields. `"…"` is any text and `"#"` any number, and `["each", x]` is a
/// list of any length.
fn satisfies(actual: &Value, recorded: &Value) -> bool {
    match (recorded, actual) {
        (Value::Object(fields), Value::Object(has)) => {
            fields.iter().all(|(key, it)| has.get(key).is_some_and(|has| satisfies(has, it)))
        }
        (Value::Array(items), Value::Array(has)) => match &items[..] {
            [each, shape] if each == "each" => has.iter().all(|it| satisfies(it, shape)),
            _ => items.len() == has.len() && has.iter().zip(items).all(|(a, b)| satisfies(a, b)),
        },
        (_, Value::String(_)) if recorded == "…" => true,
        (_, Value::Number(_)) if recorded == "#" => true,
        _ => actual == recorded,
    }
}

#[test]
fn a_record_allows_additions_and_nothing_else() {
    let record = json!({ "a": "…", "b": ["each", { "line": "#" }], "c": [1] });
    assert!(satisfies(&json!({ "a": "x", "b": [{ "line": 2 }], "c": [1], "new": 0 }), &record));
    for changed in [
        json!({ "b": [], "c": [1] }),
        json!({ "a": "x", "b": [{ "line": "2" }], "c": [1] }),
        json!({ "a": "x", "b": [], "c": [1, 2] }),
    ] {
        assert!(!satisfies(&changed, &record), "{changed}");
    }
}

#[test]
fn commands_flags_statuses_json_and_settings() {
    for (record, run) in replay("commands.jsonl") {
        let holds = |text: &str, key| record[key].as_str().is_none_or(|it| text.contains(it));
        let is_kept = record["status"] == json!(run.status)
            && record["output"].as_str().is_none_or(|it| it == run.out)
            && record.get("json").is_none_or(|it| satisfies(&run.json_lines().into(), it))
            && holds(&run.out, "output_holds")
            && holds(&run.err, "errors_hold");
        assert!(is_kept, "{record}\nnow exits with {:?}:\n{}{}", run.status, run.out, run.err);
    }
}

#[test]
fn error_codes_and_whether_they_fail_a_check() {
    for (record, run) in replay("codes.jsonl") {
        let wanted = json!({ "code": record["code"] });
        let diagnostics = run.json_lines()[0]["diagnostics"].take();
        let is_kept = diagnostics.as_array().unwrap().iter().any(|it| satisfies(it, &wanted));
        assert!(
            is_kept && record["status"] == json!(run.status),
            "{record}\nnow gives {diagnostics}"
        );
    }
}

#[test]
fn the_server_and_its_explain_command() {
    for arguments in ["lsp", "--stdio", "lsp --stdio"] {
        let mut client = Client::spawn(&mut binary(arguments));
        let options = json!({ "hulk": { "inference": "permissive" } });
        let offered =
            client.initialize(json!({ "capabilities": {}, "initializationOptions": options }));
        let commands = offered["executeCommandProvider"]["commands"].as_array().unwrap();
        assert!(commands.contains(&json!("surmise.explain")));

        client.open(URI, "hulk", "function same(x) => x;\nsame(1);\n");
        let mut explain = |line, column| {
            let call =
                json!({ "command": "surmise.explain", "arguments": [at(URI, line, column)] });
            client.request("workspace/executeCommand", call)
        };
        let position = json!({ "line": "#", "character": "#" });
        let reason = json!({ "message": "…", "range": { "start": position, "end": position } });
        let recorded = json!({
            "type": "Number", "range": range((0, 14), (0, 15)),
            "reasons": ["each", reason], "steps": ["each", "…"], "text": "…",
        });
        let explanation = explain(0, 14);
        assert!(satisfies(&explanation, &recorded), "{explanation}");
        assert_eq!(explain(2, 0), Value::Null);
        client.shut_down();
    }
}
