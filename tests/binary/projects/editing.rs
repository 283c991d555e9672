//! Projects in an editor.

use serde_json::{Value, json};
use surmise_tests::client::{document, range};

use super::Folder;
use crate::{field, hover_text};

const MAIN: &str = "bin/main.ml";
const HAND: &str = "lib/hand.ml";

#[test]
fn hovers_jumps_and_completions_reach_closed_files() {
    let mut session = Folder::deck(&[]).serve(&[MAIN]);
    assert!(session.hover(MAIN, 0, 5).contains("hand.ml, line 1"));
    assert!(session.hover(MAIN, 2, 30).ends_with("What it counts for."));
    let definition = session.ask_places("textDocument/definition", session.at(MAIN, 0, 23));
    assert_eq!(definition, ["lib/hand.ml:1"]);
    let of_type = session.ask_places("textDocument/typeDefinition", session.at(MAIN, 1, 5));
    assert_eq!(of_type, ["lib/card.mli:1"]);

    let explain = json!({ "command": "surmise.explain", "arguments": [session.at(MAIN, 0, 5)] });
    let reasons = session.client.request("workspace/executeCommand", explain)["reasons"].take();
    assert_eq!(session.places(reasons.as_array().unwrap()).last().unwrap(), "lib/hand.ml:1");

    let list = session.client.request("textDocument/completion", session.at(MAIN, 2, 28));
    let worth = list["items"].as_array().unwrap().iter().find(|it| it["label"] == "worth").unwrap();
    assert_eq!(worth["documentation"], "What it counts for.");

    // The client has named no folder.
    let symbols = session.client.request("workspace/symbol", json!({ "query": "worth" }));
    let locations = field(symbols.as_array().unwrap(), "/location");
    assert_eq!(session.places(locations.as_array().unwrap()), ["lib/card.ml:2", "lib/card.mli:4"]);
    session.client.shut_down();
}

#[test]
fn the_switch_leads_both_ways_in_the_clients_spelling() {
    let mut session = Folder::deck(&[]).serve(&["lib/card.ml", MAIN]);
    let mut counterpart = |uri: &str| {
        let command = json!({ "command": "surmise.counterpart", "arguments": [document(uri)] });
        session.client.request("workspace/executeCommand", command)
    };
    let implementation = session.folder.uri("lib/card.ml");
    assert_eq!(counterpart(&implementation), json!({ "uri": session.folder.uri("lib/card.mli") }));
    assert_eq!(counterpart(&session.folder.uri(MAIN)), Value::Null);

    let respelt = session.folder.uri("bin/../lib/%63ard.mli");
    session.client.open(&respelt, "ocaml.interface", "val worth : int");
    for (from, to) in [(&implementation, &respelt), (&respelt, &implementation)] {
        let command = json!({ "command": "surmise.counterpart", "arguments": [document(from)] });
        assert_eq!(session.client.request("workspace/executeCommand", command)["uri"], *to);
    }
    session.client.shut_down();
}

#[test]
fn unsaved_text_counts_until_it_is_closed() {
    let mut session = Folder::deck(&[]).serve(&[MAIN, HAND]);
    session.has_codes(MAIN, &[]);
    session.replace(HAND, 2, "let limit = 21.");
    assert_eq!(session.first_hint(MAIN), ": float");
    session.has_codes(MAIN, &["type-mismatch"]);
    session.client.close(&session.folder.uri(HAND));
    session.has_codes(MAIN, &[]);

    session.client.open(&session.folder.uri("bin/fresh.ml"), "ocaml", "let new_one = 'c'");
    session.replace(MAIN, 2, "let x = Fresh.new_one");
    assert_eq!(session.first_hint(MAIN), ": char");
    session.client.shut_down();
}

#[test]
fn a_script_follows_the_unsaved_text_of_a_file_in_another_folder() {
    let folder =
        Folder::with(&[("a/s.ml", "#use \"../b/t.ml\";;\nlet y = x + 1"), ("b/t.ml", "let x = 1")]);
    let mut session = folder.serve(&["a/s.ml", "b/t.ml"]);
    session.has_codes("a/s.ml", &[]);
    session.replace("b/t.ml", 2, "let x = true");
    session.has_codes("a/s.ml", &["type-mismatch"]);
    session.client.shut_down();
}

#[test]
fn the_client_is_told_to_ask_again_only_when_another_file_shows_something_new() {
    let refresh = json!({ "refreshSupport": true });
    let capabilities = json!({
        "workspace": { "inlayHint": refresh, "diagnostics": refresh, "semanticTokens": refresh },
        "textDocument": { "diagnostic": {} },
    });
    let mut session = Folder::deck(&[]).serve_to(capabilities, &[MAIN, HAND]);
    let sees_refresh = |session: &mut super::Session| {
        for kind in ["inlayHint", "diagnostic", "semanticTokens"] {
            session.client.next(&format!("workspace/{kind}/refresh"));
        }
    };
    sees_refresh(&mut session);
    session.replace(HAND, 2, "let limit = true");
    sees_refresh(&mut session);
    let report =
        session.client.request("textDocument/diagnostic", document(&session.folder.uri(MAIN)));
    assert_eq!(report["items"][0]["code"], "type-mismatch");
    session.replace(HAND, 3, "let limit = true\nlet unused = 1");
    assert_eq!(session.client.shut_down(), [] as [Value; 0]);
}

#[test]
fn files_that_come_change_and_go_are_followed_without_being_announced() {
    let folder = Folder::deck(&[(MAIN, "let x = Deck.Hand.limit + Extra.y")]);
    let mut session = folder.serve(&[MAIN]);
    session.has_codes(MAIN, &["unknown-name"]);
    session.folder.write("bin/extra.ml", "let y = 1");
    session.has_codes(MAIN, &[]);
    session.folder.write(HAND, "let limit = 'c'");
    session.has_codes(MAIN, &["type-mismatch"]);
    session.folder.write("bin/dune", "(executable (name main))");
    session.has_codes(MAIN, &["unknown-name"]);
    std::fs::remove_file(session.folder.path("bin/extra.ml")).unwrap();
    session.has_codes(MAIN, &["unknown-name", "unknown-name"]);
    session.client.shut_down();
}

#[test]
fn a_change_that_is_announced_counts_at_once() {
    let watching =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut session = Folder::deck(&[]).serve_to(watching, &[MAIN]);
    let watchers = session.client.next("client/registerCapability").to_string();
    assert!(watchers.contains("**/dune\"") && watchers.contains("mli"), "{watchers}");
    assert_eq!(session.first_hint(MAIN), ": int");

    session.folder.write(HAND, "let limit = 'c'");
    let changes = json!([{ "uri": session.folder.uri(HAND), "type": 2 }]);
    session.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(session.first_hint(MAIN), ": char");

    session.folder.write(HAND, "let limit = ()");
    session.client.notify("textDocument/didSave", document(&session.folder.uri(MAIN)));
    assert_eq!(session.first_hint(MAIN), ": unit");
    session.client.shut_down();
}

#[test]
fn a_folder_that_becomes_a_dune_project_is_followed() {
    let folder = Folder::with(&[("one/a.ml", "let x = Two.B.y + 1"), ("two/b.ml", "let y = 1")]);
    let mut session = folder.serve(&["one/a.ml", "two/b.ml"]);
    session.replace("two/b.ml", 2, "let y = true");
    session.folder.write("dune-project", "(lang dune 3.0)");
    session.folder.write("two/dune", "(library (name two))");
    session.folder.write("one/dune", "(executable (name a) (libraries two))");
    session.has_codes("one/a.ml", &["type-mismatch"]);
    session.client.shut_down();
}

#[test]
fn references_and_rename_cover_closed_files_and_the_interface() {
    let mut session = Folder::deck(&[]).serve(&[HAND]);
    let all =
        ["lib/hand.ml:2", "bin/main.ml:3", "lib/card.ml:2", "lib/card.mli:4", "test/check.ml:2"];
    let mut params = session.at(HAND, 1, 31);
    params["context"] = json!({ "includeDeclaration": true });
    assert_eq!(session.ask_places("textDocument/references", params), all);

    let changes = session.rename(HAND, 1, 31)["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), all.len());
    let edit = &changes[session.folder.uri("test/check.ml")][0];
    assert_eq!(
        (&edit["newText"], &edit["range"]["start"]["character"]),
        (&json!("renamed"), &json!(22))
    );
    session.client.shut_down();
}

#[test]
fn a_rename_that_might_miss_a_use_is_refused_but_a_local_one_is_not() {
    let huge = " ".repeat(17 << 20);
    for (file, text, why) in [
        ("bin/other.ml", "\0\0\0\0\0\0\0\0", "`other.ml`: this is a binary file"),
        ("bin/other.ml", huge.as_str(), "past the limit"),
        ("bin/other.re", "let most = Deck.Hand.limit;", "`other.re` has the name"),
        ("test/dune", "(test", "test/dune, line 1"),
    ] {
        let mut session = Folder::deck(&[(file, text)]).serve(&[HAND]);
        let refusal = session.rename(HAND, 0, 5)["error"]["message"].take();
        assert!(refusal.as_str().unwrap().contains(why), "{refusal}");
        assert!(session.rename(HAND, 1, 9)["result"]["changes"].is_object());
        session.client.shut_down();
    }
}

#[test]
fn a_grammar_is_checked_and_its_unsaved_tokens_count() {
    let grammar = |ty| format!("%token <{ty}> INT\n%start <int> main\n%%\nmain: INT {{ $1 }}");
    let folder = Folder::with(&[("a.ml", "let t = Parser.INT 1"), ("parser.mly", &grammar("int"))]);
    let mut session = folder.serve(&["a.ml", "parser.mly"]);
    session.has_codes("a.ml", &[]);
    session.replace("parser.mly", 2, &grammar("string"));
    let own = session.client.published(&session.folder.uri("parser.mly"), 2);
    assert_eq!(field(&own, "/code"), json!(["type-mismatch"]));
    session.has_codes("a.ml", &["type-mismatch"]);
    let unsaved = "untitled:lexer.mll";
    session.client.open(unsaved, "ocaml.ocamllex", "rule count = parse eof { 0 }");
    assert!(hover_text(&mut session.client, unsaved, 0, 6).contains("Lexing.lexbuf -> int"));
    session.client.shut_down();
}

#[test]
fn a_library_is_found_once_it_is_named_in_the_settings_and_installed() {
    let folder = Folder::deck(&[
        ("bin/dune", "(executable (name main) (libraries course))"),
        (MAIN, "let x = Course.answer + 1"),
        ("site/course/course.mli", "val answer : bool"),
    ]);
    let mut session = folder.serve(&[MAIN]);
    let settings = json!({ "surmise": { "ocaml": { "libraries": ["site"] } } });
    session.client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    let searched = json!(session.folder.path("site")).to_string().replace('"', "");
    while !json!(session.client.published(&session.folder.uri(MAIN), 1))
        .to_string()
        .contains(&searched)
    {}
    session.folder.write("site/course/META", "");
    session.has_codes(MAIN, &["type-mismatch"]);
    session.client.shut_down();
}

#[test]
fn a_dune_file_has_diagnostics_and_fixes_while_its_project_is_open() {
    let stanza = "(executable (name main)\n (libraries dekc))";
    let mut session = Folder::deck(&[("bin/dune", stanza)]).serve(&["bin/main.ml"]);
    let uri = session.folder.uri("bin/dune");
    let pushed = |session: &mut super::Session| {
        let mut message = session.client.wait_for(|it| it["params"]["uri"] == uri);
        message["params"]["diagnostics"].take()
    };
    let place = range((1, 12), (1, 16));
    assert_eq!(pushed(&mut session)[0]["range"], place);

    session.client.open(&uri, "dune", stanza);
    let asked =
        json!({ "textDocument": { "uri": uri }, "range": place, "context": { "diagnostics": [] } });
    let actions = session.client.request("textDocument/codeAction", asked);
    assert_eq!(actions[0]["edit"]["changes"][&uri][0]["newText"], "deck");

    // The sources follow the unsaved text too.
    session.client.edit(&uri, 2, place.clone(), "deck");
    assert_eq!(pushed(&mut session), json!([]));
    assert!(session.hover("bin/main.ml", 0, 5).contains("int"));
    session.client.close(&uri);
    assert_eq!(pushed(&mut session)[0]["range"], place);
    session.client.close(&session.folder.uri("bin/main.ml"));
    assert_eq!(pushed(&mut session), json!([]));
}

#[cfg(unix)]
#[test]
fn a_file_is_one_document_by_whichever_path_it_is_reached() {
    let folder = Folder::with(&[
        ("real/dune-project", "(lang dune 2.9)"),
        ("real/dune", "(executable (name main))"),
        ("real/hand.ml", "let limit = 21\n"),
        ("real/main.ml", "let most = Hand.limit\n"),
    ]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    let mut session = folder.serve(&["link/main.ml", "real/hand.ml"]);
    assert!(session.hover("link/main.ml", 0, 5).contains("int"));
    session.replace("real/hand.ml", 2, "\n\nlet limit = true\n");
    assert!(session.hover("link/main.ml", 0, 5).contains("bool"));
    let changes = session.rename("link/main.ml", 0, 17)["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 2);
    assert_eq!(changes[session.folder.uri("real/hand.ml")][0]["range"], range((2, 4), (2, 9)));

    // One text cannot take the edits of two modules.
    let [file, alias] = ["real/hand.ml", "real/twin.ml"].map(|it| session.folder.path(it));
    std::os::unix::fs::symlink(file, alias).unwrap();
    let refusal = session.rename("link/main.ml", 0, 17)["error"]["message"].take();
    assert!(refusal.as_str().unwrap().contains("a link"), "{refusal}");
}
