//! Assists, search, interfaces and implementations, through the protocol and the command line.

use serde_json::{Value, json};
use surmise_tests::client::{Client, at, range, within};

use crate::{field, file_uri, folder_with, run_in, server_with};

const URI: &str = "untitled:one";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn actions(client: &mut Client, uri: &str, range: Value, context: Value) -> Value {
    let mut params = within(uri, range);
    params["context"] = context;
    params["context"]["diagnostics"] = json!([]);
    client.request("textDocument/codeAction", params)
}

fn command(client: &mut Client, name: &str, argument: Value) -> Value {
    client.request("workspace/executeCommand", json!({ "command": name, "arguments": [argument] }))
}

#[test]
fn assists_have_their_kinds_and_wait_to_be_asked_for() {
    let mut client = server_with(json!({}));
    client.open(URI, "ocaml", "let f (b : bool) : unit = _\n");
    let hole = range((0, 26), (0, 26));
    let mut kinds =
        |context| field(list(&actions(&mut client, URI, hole.clone(), context)), "/kind");
    assert_eq!(
        kinds(json!({ "only": ["refactor.rewrite.split"] })),
        json!(["refactor.rewrite.split"])
    );
    let in_passing = kinds(json!({ "triggerKind": 2 }));
    assert!(
        list(&in_passing).iter().all(|it| it == "refactor.rewrite.fill")
            && in_passing[0].is_string()
    );
    client.shut_down();
}

#[test]
fn an_editor_can_search_and_widen() {
    let mut client = server_with(json!({}));
    client.open(URI, "ocaml", "let glue (a : string list) b = List.fold_left ( ^ ) b a\n");
    let query =
        json!({ "textDocument": { "uri": URI }, "query": "string list -> string -> string" });
    let names = field(list(&command(&mut client, "surmise.search", query)), "/name");
    assert_eq!(list(&names)[..2], [json!("glue"), json!("String.concat")]);
    let around =
        command(&mut client, "surmise.enclosingTypes", within(URI, range((0, 54), (0, 55))));
    assert_eq!(list(&field(list(&around), "/type"))[..2], [json!("string list"), json!("string")]);
    client.shut_down();
}

#[test]
fn hulk_has_implementations_and_a_hierarchy() {
    let mut client = server_with(json!({}));
    let text = "protocol Sized { size(): Number; }\ntype Box { size() => 1; }\ntype Crate inherits Box { size() => 2; }\nprint(1);\n";
    client.open(URI, "hulk", text);
    for column in [10, 18] {
        let found = client.request("textDocument/implementation", at(URI, 0, column));
        assert_eq!(field(list(&found), "/range/start/line"), json!([1, 2]));
    }
    let item = client.request("textDocument/prepareTypeHierarchy", at(URI, 1, 6))[0].take();
    for (method, name) in
        [("typeHierarchy/supertypes", "Sized"), ("typeHierarchy/subtypes", "Crate")]
    {
        assert_eq!(
            field(list(&client.request(method, json!({ "item": item }))), "/name"),
            json!([name])
        );
    }
    client.shut_down();
}

#[test]
fn a_definition_is_in_the_implementation_and_a_declaration_in_the_interface() {
    let main = "let n = Card.worth\n";
    let folder = folder_with(&[
        ("main.ml", main),
        ("card.ml", "let worth = 1\n"),
        ("card.mli", "val worth : int\n"),
    ]);
    let uri = file_uri(&folder.path().join("main.ml"));
    let mut client = server_with(json!({}));
    client.open(&uri, "ocaml", main);
    for (method, file) in
        [("definition", "card.ml"), ("implementation", "card.ml"), ("declaration", "card.mli")]
    {
        let found = client.request(&format!("textDocument/{method}"), at(&uri, 0, 15));
        assert!(found[0]["uri"].as_str().unwrap().ends_with(file), "{method}: {found}");
    }
    client.shut_down();
}

#[test]
fn an_interface_is_created_or_added_to() {
    let text = "type secret = A\nlet one = 1\nlet two = 2\nlet hidden = A\n";
    let folder =
        folder_with(&[("bare.ml", text), ("card.ml", text), ("card.mli", "val one : int\n")]);
    let mut client = server_with(
        json!({ "workspace": { "workspaceEdit": { "resourceOperations": ["create"] } } }),
    );
    let mut offered = |file: &str, line| {
        let uri = file_uri(&folder.path().join(file));
        client.open(&uri, "ocaml", text);
        let found = actions(
            &mut client,
            &uri,
            range((line, 5), (line, 5)),
            json!({ "only": ["refactor.extract"] }),
        );
        client.close(&uri);
        found
    };
    let created = offered("bare.ml", 1);
    assert_eq!(created[0]["title"], "Create `bare.mli`");
    assert!(created[0]["edit"]["documentChanges"][1].to_string().contains("val hidden : secret"));
    let added = offered("card.ml", 2);
    assert_eq!(added[0]["title"], "Add `two` to `card.mli`");
    assert!(added[0]["edit"].to_string().contains("val two : int"));
    assert_eq!([offered("card.ml", 1), offered("card.ml", 3)], [json!([]), json!([])]);
    client.shut_down();
}

#[test]
fn the_command_line_prints_an_interface() {
    let text = "open List\nopen Hashtbl\ntype table = (int, int) t\nlet cell = ref []\nlet size = 1\nlet size = \"one\"\nmodule Names = Set.Make (String)\nmodule Inner = struct\n  exception Full\n  let ( +! ) a b = a + b\nend\n";
    let folder = folder_with(&[("card.ml", text), ("other.mli", "val one : int\n")]);
    let run = run_in(folder.path(), &["interface", "card.ml"]);
    let expected = "open Hashtbl\n\ntype table = (int, int) t\n\n(* cell is left out, since no interface can give its type. *)\n\nval size : string\n\nmodule Names : module type of Set.Make (String)\n\nmodule Inner : sig\n  exception Full\n  val ( +! ) : int -> int -> int\nend\n";
    assert_eq!(run.out, expected);
    let refused = run_in(folder.path(), &["interface", "other.mli"]);
    assert!(refused.status == Some(2) && refused.err.contains("only an OCaml `.ml` file"));
}

#[test]
fn the_command_line_searches_the_library_and_the_project() {
    let folder = folder_with(&[
        ("card.ml", "type t = int\nlet worth (c : t) = c\nlet secret (c : t) = c\n"),
        ("card.mli", "type t\nval worth : t -> int\n"),
    ]);
    let search = |query| run_in(folder.path(), &["search", query]);
    assert!(
        search("string list -> string -> string")
            .out
            .starts_with("String.concat : string -> string list -> string\n")
    );
    assert!(search("'a list -> ('a -> 'b) -> 'b list").out.starts_with("List.map : "));
    assert!(search("int list -> int").out.contains("List.length : 'a list -> int\n"));
    let own = search("Card.t -> int");
    assert!(own.out.starts_with("Card.worth : Card.t -> int\n") && !own.out.contains("secret"));
    assert_eq!(search("nonesuch list -> char array").status, Some(1));
    let wrong = search("int ->");
    assert!(wrong.status == Some(2) && wrong.err.contains("this is not a type"));
}
