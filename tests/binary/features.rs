//! Each feature in the protocol's terms. What they say in each language is in `tests/programs`.

use serde_json::{Value, json};
use surmise_ide::Language;
use surmise_tests::client::{Client, at, document, position, range, within};
use surmise_tests::programs::samples;

use crate::{
    URI, all_hints, field, file_uri, folder_with, hover_text, server_with, serving, surmise,
};

const PROGRAM: &str = "\
// A light.
// It can be dimmed.
type Lamp(watts) {
    watts = watts * 1;
    dim(by, floor) => self.watts := by + floor;
}
let lamp = new Lamp(40) in lamp.dim(1, 2);
";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

#[test]
fn every_language_has_hints_hovers_and_explanations() {
    let mut client = server_with(json!({}));
    for sample in Language::all().flat_map(samples) {
        client.open(URI, sample.language.id(), &sample.text);
        assert_eq!(client.published(URI, 1), [] as [Value; 0]);
        let analysis = sample.analyse();
        let hint = analysis.inlay_hints(analysis.whole_file()).pop().unwrap();
        let place = analysis.text().position(hint.symbol.start(), surmise_ide::Encoding::Utf16);
        assert!(!all_hints(&mut client, URI).is_empty());
        assert!(
            hover_text(&mut client, URI, place.line, place.column).contains("(line "),
            "{}",
            sample.origin
        );

        let command = json!({ "command": "surmise.explain", "arguments": [at(URI, place.line, place.column)] });
        let explanation = client.request("workspace/executeCommand", command);
        assert!(explanation["type"].is_string() && explanation["reasons"][0]["range"].is_object());
        assert!(
            explanation["text"]
                .as_str()
                .unwrap()
                .contains(explanation["steps"][0].as_str().unwrap())
        );
        client.close(URI);
    }
    client.shut_down();
}

#[test]
fn hover_gives_the_smallest_expression_and_the_comment_above() {
    let mut client = serving(PROGRAM);
    assert_eq!(
        client.request("textDocument/hover", at(URI, 4, 39))["range"],
        range((4, 36), (4, 46))
    );
    assert!(hover_text(&mut client, URI, 6, 16).ends_with("A light.\nIt can be dimmed."));
    assert_eq!(client.request("textDocument/hover", at(URI, 0, 4)), Value::Null);
    client.shut_down();
}

#[test]
fn a_hint_links_to_its_type_and_carries_its_edit() {
    let mut client = serving(PROGRAM);
    let hint = all_hints(&mut client, URI).pop().unwrap();
    assert_eq!(field(list(&hint["label"]), "/value"), json!([": ", "Lamp"]));
    assert_eq!(hint["label"][1]["location"]["range"], range((2, 5), (2, 9)));
    assert_eq!(hint["textEdits"], json!([{ "range": range((6, 8), (6, 8)), "newText": ": Lamp" }]));
    client.shut_down();
}

#[test]
fn a_client_that_can_asks_for_the_edits_of_a_hint_later() {
    let resolving = json!({ "inlayHint": { "resolveSupport": { "properties": ["textEdits"] } } });
    let mut client = server_with(json!({ "textDocument": resolving }));
    let mut plain = server_with(json!({}));
    for sample in Language::all().map(|language| samples(language).remove(0)) {
        let uri = format!("untitled:{}", sample.language.id());
        client.open(&uri, sample.language.id(), &sample.text);
        plain.open(&uri, sample.language.id(), &sample.text);
        let hints = all_hints(&mut client, &uri);
        assert!(hints.iter().all(|it| it.get("textEdits").is_none()));
        let resolved: Vec<_> =
            hints.into_iter().map(|it| client.request("inlayHint/resolve", it)).collect();
        assert_eq!(
            field(&resolved, "/textEdits"),
            field(&all_hints(&mut plain, &uri), "/textEdits")
        );
    }

    client.open(URI, "hulk", "let x = 1 in x;");
    let outdated = all_hints(&mut client, URI).remove(0);
    client.edit(URI, 2, range((0, 8), (0, 9)), "true");
    assert_eq!(client.request("inlayHint/resolve", outdated.clone()), outdated);
    client.close(URI);
    assert_eq!(client.request("inlayHint/resolve", outdated.clone()), outdated);
    client.shut_down();
}

#[test]
fn navigation() {
    let mut client = serving(PROGRAM);
    assert_eq!(
        client.request("textDocument/definition", at(URI, 6, 33))[0]["range"],
        range((4, 4), (4, 7))
    );
    assert_eq!(
        client.request("textDocument/typeDefinition", at(URI, 6, 28))[0]["range"],
        range((2, 5), (2, 9))
    );
    for (includes_declaration, lines) in [(true, json!([3, 4])), (false, json!([4]))] {
        let params =
            with(at(URI, 3, 4), "context", json!({ "includeDeclaration": includes_declaration }));
        assert_eq!(
            field(list(&client.request("textDocument/references", params)), "/range/start/line"),
            lines
        );
    }
    let kinds = |client: &mut Client, place| {
        field(list(&client.request("textDocument/documentHighlight", place)), "/kind")
    };
    assert_eq!(kinds(&mut client, at(URI, 3, 4)), json!([3, 3]));
    assert_eq!(kinds(&mut client, at(URI, 6, 4)), json!([3, 2]));
    client.shut_down();
}

#[test]
fn rename_is_prepared_made_or_refused_with_a_reason() {
    let mut client = serving(PROGRAM);
    assert_eq!(client.request("textDocument/prepareRename", at(URI, 4, 9)), range((4, 8), (4, 10)));
    let edit = client.request("textDocument/rename", with(at(URI, 4, 9), "newName", json!("step")));
    assert_eq!(field(list(&edit["changes"][URI]), "/range/start/character"), json!([8, 36]));
    for (method, params, why) in [
        (
            "textDocument/rename",
            with(at(URI, 4, 9), "newName", json!("floor")),
            "would change what",
        ),
        ("textDocument/rename", with(at(URI, 4, 9), "newName", json!("1st")), "not a valid name"),
        ("textDocument/prepareRename", at(URI, 4, 23), "not declared in this file"),
    ] {
        let id = client.start(method, params);
        assert!(client.reply(id)["error"]["message"].as_str().unwrap().contains(why));
    }
    client.shut_down();
}

#[test]
fn completion_and_signature_help() {
    let mut client = serving(PROGRAM);
    let members = client.request("textDocument/completion", at(URI, 6, 33));
    assert_eq!(field(list(&members["items"]), "/detail"), json!(["(Number, Number) -> Number"]));
    assert_eq!(
        members["items"][0]["textEdit"],
        json!({ "range": range((6, 32), (6, 33)), "newText": "dim" })
    );

    let help = client.request("textDocument/signatureHelp", at(URI, 6, 39));
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], "floor: Number");
    client.shut_down();
}

#[test]
fn code_actions_fix_and_annotate() {
    let actions = |client: &mut Client, only: Value| {
        let context = json!({ "diagnostics": [], "only": only });
        client.request(
            "textDocument/codeAction",
            with(within(URI, range((0, 4), (0, 20))), "context", context),
        )
    };
    let text = "let x = 1, y = 2 in prnt(x);";
    let mut client = serving(text);
    let fixes = actions(&mut client, json!(["quickfix"]));
    assert_eq!(field(list(&fixes), "/diagnostics/0/code"), json!(["unknown-name"]));
    assert_eq!(fixes[0]["edit"]["changes"][URI][0]["newText"], "print");
    let all = actions(&mut client, Value::Null)[3].take();
    assert_eq!(list(&all["edit"]["changes"][URI]).len(), 2);
    client.shut_down();

    let lazy = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let mut client = server_with(json!({ "textDocument": { "codeAction": lazy } }));
    client.open(URI, "hulk", text);
    let unresolved = actions(&mut client, json!(["refactor"]))[2].take();
    assert_eq!(unresolved.get("edit"), None);
    assert_eq!(client.request("codeAction/resolve", unresolved)["edit"], all["edit"]);
    client.shut_down();
}

#[test]
fn a_client_gets_only_the_forms_that_it_knows() {
    let ask = |capabilities: Value, only: &str| {
        let mut client = server_with(json!({ "textDocument": capabilities }));
        client.open(URI, "hulk", "let x = 1 in x;");
        let context = json!({ "diagnostics": [], "only": [only] });
        let params = with(within(URI, range((0, 4), (0, 5))), "context", context);
        let action = client.request("textDocument/codeAction", params)[0].clone();
        let item = client.request("textDocument/completion", at(URI, 0, 14))["items"][0].take();
        (client, action, item)
    };
    let (mut client, command, item) = ask(json!({}), "refactor");
    assert_eq!(item.get("labelDetails"), None);
    client.request("workspace/executeCommand", command);
    assert_eq!(
        client.next("workspace/applyEdit")["edit"]["changes"][URI][0]["newText"],
        ": Number"
    );
    // This client does not say that it has applied the edit.
    let warning = client.next("window/showMessage")["message"].take();
    assert!(warning.as_str().unwrap().starts_with("The editor did not make the change"));

    let modern = json!({
        "codeAction": { "codeActionLiteralSupport": {} },
        "completion": { "completionItem": { "labelDetailsSupport": true } },
    });
    let (_, action, item) = ask(modern.clone(), "refactor.rewrite");
    assert!(action["edit"].is_object() && action.get("command").is_none());
    assert_eq!(item["labelDetails"]["description"], "Number");
    assert_eq!(ask(modern, "refactor.re").1, Value::Null);
}

#[test]
fn a_search_for_symbols_is_whole_or_says_so_and_lists_each_once() {
    let names: Vec<String> = (0..2_100).map(|it| format!("inner/{it}.hulk")).collect();
    let mut files: Vec<_> = names.iter().map(|it| (it.as_str(), String::new())).collect();
    let many = (0..10_001).map(|it| format!("function many{it}() => 1;\n"));
    files.extend([("inner/last.hulk", "function rare() => 1;".into()), ("a.hulk", many.collect())]);
    let folder = folder_with(&files);
    let folders = ["", "/inner"].map(|it| json!({ "uri": file_uri(folder.path()) + it }));
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    client.initialize(json!({ "capabilities": {}, "workspaceFolders": folders }));

    let abandoned = client.start("workspace/symbol", json!({ "query": "" }));
    client.notify("$/cancelRequest", json!({ "id": abandoned }));
    client.reply(abandoned);
    let found = client.request("workspace/symbol", json!({ "query": "rare" }));
    assert_eq!(field(list(&found), "/name"), json!(["rare"]));
    assert_eq!(list(&client.request("workspace/symbol", json!({ "query": "many" }))).len(), 10_000);
    assert!(client.next("window/showMessage")["message"].as_str().unwrap().contains("not listed"));
    client.shut_down();
}

#[test]
fn symbols_of_the_document_and_the_workspace() {
    let folder = folder_with(&[
        ("closed.hulk", "function dimmer() => 1;"),
        ("open.hulk", "function dimmest() => 1;"),
    ]);
    let root = file_uri(folder.path());
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    let capabilities = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    client.initialize(json!({ "capabilities": capabilities, "rootUri": root }));
    let uri = format!("{root}/open.hulk");
    client.open(&uri, "hulk", PROGRAM);

    let outline = client.request("textDocument/documentSymbol", document(&uri));
    assert_eq!(field(list(&outline), "/name"), json!(["Lamp"]));
    assert_eq!(field(list(&outline[0]["children"]), "/name"), json!(["watts", "dim"]));
    let found = client.request("workspace/symbol", json!({ "query": "DM" }));
    assert_eq!(field(list(&found), "/name"), json!(["dim", "dimmer"]));
    client.shut_down();
}

#[test]
fn the_workspace_may_be_given_as_a_path() {
    let folder = folder_with(&[("closed.hulk", "function dimmer() => 1;")]);
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    client.initialize(json!({ "capabilities": {}, "rootUri": null, "rootPath": folder.path() }));
    let found = client.request("workspace/symbol", json!({ "query": "dim" }));
    assert_eq!(field(list(&found), "/name"), json!(["dimmer"]));
    client.shut_down();
}

#[test]
fn folds_and_selections() {
    let mut client = serving(PROGRAM);
    assert_eq!(
        client.request("textDocument/foldingRange", document(URI)),
        json!([{ "startLine": 0, "endLine": 1, "kind": "comment" }, { "startLine": 2, "endLine": 4 }])
    );
    let params = with(document(URI), "positions", json!([position(4, 37)]));
    let selection = client.request("textDocument/selectionRange", params)[0].take();
    assert_eq!(selection["range"], range((4, 36), (4, 38)));
    assert_eq!(selection["parent"]["range"], range((4, 36), (4, 46)));
    client.shut_down();
}

#[test]
fn semantic_tokens_name_what_each_word_is() {
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    let legend =
        client.initialize(json!({ "capabilities": {} }))["semanticTokensProvider"]["legend"].take();
    client.open(URI, "hulk", "// é\nfunction f(n) =>\n  n * PI;");
    let decoded = |tokens: Value| {
        let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let spell = |it: &[usize]| {
            format!(
                "{}:{}+{} {} {}",
                it[0],
                it[1],
                it[2],
                legend["tokenTypes"][it[3]].as_str().unwrap(),
                it[4]
            )
        };
        numbers.chunks(5).map(spell).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        decoded(client.request("textDocument/semanticTokens/full", document(URI))),
        "0:0+4 comment 0, 1:0+8 keyword 0, 0:9+1 function 1, 0:2+1 parameter 1, \
         1:2+1 parameter 0, 0:2+1 operator 0, 0:2+2 variable 6"
    );
    let part =
        client.request("textDocument/semanticTokens/range", within(URI, range((2, 0), (2, 3))));
    assert_eq!(decoded(part), "2:2+1 parameter 0");
    client.shut_down();
}

#[test]
fn an_unused_local_name_is_greyed_out_unless_its_definition_has_an_error() {
    const HINT: u32 = 4;
    const UNNECESSARY: u32 = 1;
    let mut client = server_with(json!({}));
    for (language, text) in [
        (
            "hulk",
            "function f(n: Number) => let spare = 1 in n;\nfunction g() => let x = 1 in nope;\nf(1);",
        ),
        (
            "gazprea",
            "procedure main() returns integer { integer spare = 1; return 0; }\nfunction g(integer x) returns integer = nope;",
        ),
        ("waxt", "(func f (spare n) (i32.add n n))\n(func g (x) nope)\n(func h () (f 1 2))"),
    ] {
        client.open(URI, language, text);
        let published = client.published(URI, 1);
        let hints: Vec<_> = published.iter().filter(|it| it["severity"] == HINT).collect();
        assert_eq!(hints.len(), 1, "{published:?}");
        assert_eq!(hints[0]["message"], "`spare` is never used");
        assert_eq!(hints[0]["tags"], json!([UNNECESSARY]));
        client.close(URI);
    }
    client.shut_down();
}
