//! Starting, stopping, and surviving what tower-lsp alone does not.

use std::process::Command;

use serde_json::{Value, json};
use surmise_ide::Language;
use surmise_tests::client::{Client, at, document, frame, range};
use surmise_tests::generated::generator;

use crate::{Run, URI, hover_text, run_with_input, server_with, serving, surmise};

const PROGRAM: &str = "let x = 1 in x;";

fn assert_still_serving(mut client: Client) {
    assert!(hover_text(&mut client, URI, 0, 4).starts_with("x: Number"));
    client.shut_down();
}

#[test]
fn every_spelling_of_the_command_serves() {
    for arguments in
        [&["lsp"][..], &["--stdio"], &["lsp", "--stdio"], &["--stdio", "--clientProcessId=1"]]
    {
        let mut client = Client::spawn(&mut surmise(arguments));
        assert_eq!(
            client.initialize(json!({ "capabilities": {} }))["textDocumentSync"]["change"],
            2
        );
        client.shut_down();
    }
}

#[test]
fn what_is_never_read_cannot_fail_initialize() {
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    let folding = json!({ "foldingRangeKind": { "valueSet": ["comment", "new"] } });
    let capabilities = json!({
        "textDocument": { "foldingRange": folding },
        "general": { "positionEncodings": ["utf-8"] },
    });
    let params =
        json!({ "capabilities": capabilities, "trace": "compact", "clientInfo": 1, "rootUri": "" });
    assert_eq!(client.initialize(params)["positionEncoding"], "utf-8");
    client.shut_down();
}

#[test]
fn a_request_that_starts_with_a_dollar_is_not_found() {
    let mut client = serving(PROGRAM);
    let id = client.start("$/progressReport", json!({}));
    assert_eq!(client.reply(id)["error"]["code"], -32601);
    assert_still_serving(client);
}

#[test]
fn shutdown_takes_any_params_and_exit_needs_no_end_of_input() {
    for params in [Value::Null, json!({}), json!([])] {
        let mut client = server_with(json!({}));
        assert_eq!(client.request("shutdown", params.clone()), Value::Null);
        client.notify("exit", params);
        assert_eq!(client.wait_for_exit().0, Some(0));
    }
}

#[test]
fn leaving_without_shutdown_is_status_one() {
    let mut client = serving(PROGRAM);
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_exit().0, Some(1));

    let mut client = serving(PROGRAM);
    client.close_input();
    assert_eq!(client.wait_for_exit().0, Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_leaves_with_the_editor() {
    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    client.initialize(json!({ "processId": editor.id(), "capabilities": {} }));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.wait_for_exit().0, Some(1));
}

/// Sends a whole session at once, with these messages in the middle of it.
fn run_session(server: &mut Command, text: &str, messages: &[Value]) -> Run {
    let opened =
        json!({ "textDocument": { "uri": URI, "languageId": "hulk", "version": 1, "text": text } });
    let start = [
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized" }),
        json!({ "method": "textDocument/didOpen", "params": opened }),
    ];
    let end = [json!({ "id": 3, "method": "shutdown" }), json!({ "method": "exit" })];
    let frames: String =
        start.iter().chain(messages).chain(&end).map(|it| frame(&it.to_string())).collect();
    run_with_input(server, frames.as_bytes())
}

#[test]
fn a_whole_session_sent_at_once_is_answered() {
    let hover = json!({ "id": 2, "method": "textDocument/hover", "params": at(URI, 0, 0) });
    let run = run_session(&mut surmise(&["lsp"]), "1 + true;", &[hover]);
    assert_eq!(run.status, Some(0));
    for wanted in ["is a number", "type-mismatch", "\"result\":null,\"id\":3"] {
        assert!(run.out.contains(wanted), "{wanted} is not in {}", run.out);
    }
}

#[test]
fn routine_work_is_logged_only_on_request() {
    let cancelled = [
        json!({ "id": 2, "method": "textDocument/hover", "params": at(URI, 0, 4) }),
        json!({ "method": "$/cancelRequest", "params": { "id": 2 } }),
    ];
    let log = |server: &mut Command| run_session(server, PROGRAM, &cancelled).err;

    let usual = log(&mut surmise(&["lsp"]));
    assert!(usual.contains("is serving") && usual.lines().count() == 1, "{usual}");
    let debug = log(surmise(&["lsp"]).env("SURMISE_LOG", "debug"));
    assert!(debug.contains("tower_lsp") && !debug.contains("salsa"), "{debug}");
}

#[test]
fn malformed_messages_are_refused_and_serving_goes_on() {
    let mut client = serving(PROGRAM);
    for garbage in [
        "nonsense\r\n\r\n",
        "Content-Length: many\r\n\r\n{}",
        "Content-Length: 99999999999999\r\n\r\n",
    ] {
        client.send_bytes(garbage.as_bytes());
    }
    for (body, id, code) in [
        ("{not json", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&"[".repeat(100_000), Value::Null, -32700),
        ("[1, 2]", Value::Null, -32600),
        (r#"{"id": "a"}"#, json!("a"), -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        (r#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
        (r#"{"id": "c", "method": "textDocument/hover", "params": 7}"#, json!("c"), -32602),
    ] {
        client.send_body(body);
        let reply = client.wait_for(|it| it.get("error").is_some());
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)));
    }
    client.send_body(r#"{"jsonrpc": "2.0", "id": 404, "result": null}"#);
    client.send_body(r#"{"id": [], "error": 1}"#);
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_still_serving(client);
}

#[test]
fn a_lone_surrogate_does_not_lose_the_edit() {
    let mut client = serving("let x = 1 in x;");
    let change = json!({ "range": range((0, 8), (0, 9)), "text": "\"LONE \\\\ud83d PAIR\"" });
    let params =
        json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [change] });
    let body = json!({ "method": "textDocument/didChange", "params": params }).to_string();
    client.send_body(&body.replace("LONE", r"\ud83d").replace("PAIR", r"\ud83d\ude00"));
    assert!(hover_text(&mut client, URI, 0, 4).contains("\"\u{fffd} \\\\ud83d 😀\""));
    client.shut_down();
}

#[test]
fn a_panic_is_an_internal_error() {
    let mut client = serving(PROGRAM);
    let id = client.start(
        "workspace/executeCommand",
        json!({ "command": "surmise.panic", "arguments": [at(URI, 0, 0)] }),
    );
    assert_eq!(client.reply(id)["error"]["code"], -32603);
    assert_still_serving(client);
}

#[test]
fn a_request_can_be_cancelled_while_analysis_runs() {
    let mut client = server_with(json!({}));
    let huge = "file:///huge.hulk";
    client.open(huge, "hulk", &(generator(Language::from_id("hulk").unwrap()).chain)(100_000));
    let id = client.start("textDocument/semanticTokens/full", document(huge));
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.reply(id)["error"]["code"], -32800);
    client.close(huge);
    client.open(URI, "hulk", PROGRAM);
    assert_still_serving(client);
}

#[test]
fn late_and_missing_answers_from_the_client_do_no_harm() {
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    client.ignores_requests = true;
    client.initialize(json!({ "capabilities": { "workspace": { "configuration": true } } }));
    let asked = client.wait_for(|it| it["method"] == "workspace/configuration");
    for _ in 0..10 {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    }
    client.open(URI, "hulk", PROGRAM);
    assert_eq!(client.published(URI, 1), [] as [Value; 0]);
    let answer = json!({ "jsonrpc": "2.0", "id": asked["id"], "result": [{}] }).to_string();
    client.send_body(&answer);
    client.send_body(&answer);
    assert_still_serving(client);
}

#[test]
fn documents_that_are_not_open_have_no_answers() {
    let mut client = serving(PROGRAM);
    client.open("file:///notes.txt", "plaintext", PROGRAM);
    for uri in ["file:///notes.txt", "file:///never-opened.hulk"] {
        client.edit(uri, 2, range((0, 0), (0, 0)), " ");
        assert_eq!(client.request("textDocument/hover", at(uri, 0, 4)), Value::Null);
    }
    assert_still_serving(client);
}

#[test]
fn options_and_kinds_are_only_for_a_client_that_knows_them() {
    let session = |capabilities: Value| {
        let mut client = Client::spawn(&mut surmise(&["lsp"]));
        let offered =
            client.initialize(json!({ "capabilities": { "textDocument": capabilities } }));
        client.open("untitled:a", "ocaml", "type t =\n | Apple\nlet f x =\n x\n + 1\nlet a = App");
        let items = client.request("textDocument/completion", at("untitled:a", 5, 11));
        let apple = items["items"].as_array().unwrap().iter().find(|it| it["label"] == "Apple");
        let params = json!({ "textDocument": { "uri": "untitled:a" } });
        let folds = client.request("textDocument/foldingRange", params);
        json!([
            offered["renameProvider"]["prepareProvider"],
            offered["codeActionProvider"]["resolveProvider"],
            apple.unwrap()["kind"],
            crate::field(folds.as_array().unwrap(), "/startLine"),
        ])
    };
    assert_eq!(
        session(json!({ "foldingRange": { "rangeLimit": 1 } })),
        json!([null, null, 4, [2]])
    );
    let modern = json!({
        "rename": { "prepareSupport": true },
        "codeAction": { "codeActionLiteralSupport": {} },
        "completion": { "completionItemKind": { "valueSet": [20] } },
    });
    assert_eq!(session(modern), json!([true, true, 20, [0, 2]]));
}
