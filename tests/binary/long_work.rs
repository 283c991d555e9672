//! Work that takes long is announced, can be cancelled, and holds up no hover.

use serde_json::{Value, json};
use surmise_ide::Language;
use surmise_tests::client::{Client, at, document, range, within};
use surmise_tests::generated::generator;
use tempfile::TempDir;

use crate::{folder_with, hover_text, run_in, surmise};

const USERS: usize = 100;
const SHARED: &str = "let shared = 1\n";

fn long_program(lines: usize) -> String {
    (generator(Language::from_id("ocaml").unwrap()).chain)(lines)
}

/// It announces all work, however fast the machine is.
fn eager_server(capabilities: Value) -> Client {
    let mut client = Client::spawn(surmise(&["lsp"]).env("SURMISE_EAGER_PROGRESS", "1"));
    client.initialize(json!({ "capabilities": capabilities }));
    client
}

/// A server with `a.ml` open, whose one name many long files use.
fn large_project() -> (TempDir, Client, String) {
    let user = format!("let own = A.shared\n{}", long_program(400));
    let names: Vec<String> = (0..USERS).map(|it| format!("user{it}.ml")).collect();
    let mut files: Vec<_> = names.iter().map(|it| (it.as_str(), user.as_str())).collect();
    files.push(("a.ml", SHARED));
    let folder = folder_with(&files);
    let uri = format!("file://{}/a.ml", folder.path().display());
    let mut client = eager_server(json!({ "window": { "workDoneProgress": true } }));
    client.open(&uri, "ocaml", SHARED);
    client.published(&uri, 1);
    (folder, client, uri)
}

fn start_references(client: &mut Client, uri: &str) -> u64 {
    let mut params = at(uri, 0, 4);
    params["context"] = json!({ "includeDeclaration": false });
    client.start("textDocument/references", params)
}

fn progress(client: &mut Client, kind: &str, title: &str) -> Value {
    let is_wanted = |it: &Value| {
        let value = &it["params"]["value"];
        value["kind"] == kind && value["title"].as_str().is_none_or(|it| it == title)
    };
    client.wait_for(is_wanted)["params"].take()
}

fn next_reply(client: &mut Client) -> Value {
    client.wait_for(|it| it.get("method").is_none())
}

#[test]
fn a_search_is_announced_and_lets_edits_and_hovers_pass() {
    let (_folder, mut client, uri) = large_project();
    let search = start_references(&mut client, &uri);
    client.edit(&uri, 2, range((0, 4), (0, 10)), "other");
    let hover = client.start("textDocument/hover", at(&uri, 0, 4));
    assert_eq!(next_reply(&mut client)["id"], hover);

    let token = progress(&mut client, "begin", "Searching the project")["token"].take();
    assert_eq!(client.reply(search)["result"].as_array().unwrap().len(), USERS);
    client.wait_for(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "end");
    client.shut_down();
}

#[test]
fn a_cancelled_search_ends_its_progress_and_the_next_is_whole() {
    let (_folder, mut client, uri) = large_project();
    let search = start_references(&mut client, &uri);
    let token = progress(&mut client, "begin", "Searching the project")["token"].take();
    client.notify("$/cancelRequest", json!({ "id": search }));
    client.reply(search);
    client.wait_for(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "end");
    let again = start_references(&mut client, &uri);
    assert_eq!(client.reply(again)["result"].as_array().unwrap().len(), USERS);
    client.shut_down();
}

#[test]
fn a_search_for_fixes_lets_edits_and_hovers_pass_and_answers_for_its_own_version() {
    const URI: &str = "untitled:long.ml";
    let mut client = eager_server(json!({}));
    client.open(URI, "ocaml", &format!("let half x = x /. 2\n{}", long_program(10_000)));
    client.published(URI, 1);
    let mut params = within(URI, range((0, 18), (0, 19)));
    params["context"] = json!({ "diagnostics": [], "only": ["quickfix"] });
    let search = client.start("textDocument/codeAction", params);
    client.edit(URI, 2, range((0, 18), (0, 19)), "3.");
    let hover = client.start("textDocument/hover", at(URI, 0, 4));
    assert_eq!(next_reply(&mut client)["id"], hover);
    assert_eq!(client.reply(search)["result"][0]["title"], "Change `2` to `2.`");
    client.shut_down();
}

#[test]
fn a_first_analysis_is_announced_and_pauses_for_another_document() {
    let capabilities = json!({
        "window": { "workDoneProgress": true }, "textDocument": { "diagnostic": {} },
    });
    let mut client = eager_server(capabilities);
    client.open("untitled:small.ml", "ocaml", SHARED);
    client.open("untitled:long.ml", "ocaml", &long_program(30_000));
    let check = client.start("textDocument/diagnostic", document("untitled:long.ml"));
    let hover = client.start("textDocument/hover", at("untitled:small.ml", 0, 4));
    assert_eq!(next_reply(&mut client)["id"], hover);
    progress(&mut client, "begin", "Analysing long.ml");
    assert_eq!(client.reply(check)["result"]["items"], json!([]));
    assert!(hover_text(&mut client, "untitled:small.ml", 0, 4).contains("int"));
    client.shut_down();
}

#[test]
fn a_client_that_shows_no_progress_is_sent_none() {
    let mut client = eager_server(json!({}));
    client.open("untitled:long.ml", "ocaml", &long_program(10_000));
    client.published("untitled:long.ml", 1);
    assert_eq!(client.shut_down(), [] as [Value; 0]);
}

#[test]
fn files_that_are_checked_together_get_what_each_gets_alone() {
    let file = |index: usize| {
        let used = if index == 0 { "1".to_owned() } else { format!("F{:02}.own", index - 1) };
        let slip = if index % 3 == 2 { format!("let slip = not {used}\n") } else { String::new() };
        (format!("f{index:02}.ml"), format!("{}let own = {used}\n{slip}", long_program(400)))
    };
    let files: Vec<_> = (0..12).map(file).collect();
    let (names, texts): (Vec<_>, Vec<_>) =
        files.iter().map(|(name, text)| (name.as_str(), text)).unzip();
    let folder = folder_with(&Vec::from_iter(names.iter().copied().zip(texts)));
    let check = |names: &[&str]| {
        run_in(folder.path(), &[&["check", "--format", "github"], names].concat()).out
    };
    let together = check(&names);
    assert_eq!(together.lines().count(), 4, "{together}");
    assert_eq!(together, names.chunks(1).map(check).collect::<String>());
}
