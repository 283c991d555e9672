//! Text, positions and URIs stay what the editor thinks they are.

use serde_json::{Value, json};
use surmise_ide::Language;
use surmise_tests::client::{Client, at, document, position, range, within};
use surmise_tests::generated::generator;

use crate::{URI, all_hints, field, hover_text, server_with, serving, surmise};

#[test]
fn positions_are_in_the_negotiated_encoding() {
    let offers = [
        (json!(null), "utf-16", 15),
        (json!(["utf-8", "utf-16"]), "utf-8", 19),
        (json!(["utf-32"]), "utf-32", 14),
    ];
    for (offered, chosen, column) in offers {
        let mut client = Client::spawn(&mut surmise(&["lsp"]));
        let capabilities = client
            .initialize(json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        assert_eq!(capabilities["positionEncoding"], chosen);
        client.open(URI, "hulk", "let s = \"😀値\", n = 1 in n;");
        assert_eq!(all_hints(&mut client, URI)[1]["position"], position(0, column + 1));
        client.edit(URI, 2, range((0, column + 4), (0, column + 5)), "true");
        let hover = client.request("textDocument/hover", at(URI, 0, column));
        assert_eq!(hover["range"], range((0, column), (0, column + 1)));
        assert!(hover["contents"]["value"].as_str().unwrap().starts_with("n: Boolean"));
        client.shut_down();
    }
}

#[test]
fn a_position_inside_a_character_snaps_to_its_start() {
    let mut client = serving("let s = \"😀\" in s;");
    client.edit(URI, 2, range((0, 10), (0, 10)), "a");
    assert!(hover_text(&mut client, URI, 0, 11).contains("\"a😀\""));
    client.shut_down();
}

#[test]
fn every_line_end_counts_and_an_edit_stops_before_it() {
    for end in ["\n", "\r\n", "\r"] {
        let mut client = serving(&["// one", "let x = 1 in", "x & true;"].join(end));
        assert_eq!(client.published(URI, 1)[0]["range"], range((2, 0), (2, 1)));
        client.edit(URI, 2, range((1, 8), (1, 999)), "false in");
        assert_eq!(client.published(URI, 2), [] as [Value; 0]);
        assert!(hover_text(&mut client, URI, 2, 0).starts_with("x: Boolean"));
        client.shut_down();
    }
}

#[test]
fn a_byte_order_mark_is_trivia_that_takes_a_column() {
    let mut client = serving("\u{feff}let x = 1 in y;");
    assert_eq!(field(&client.published(URI, 1), "/range"), json!([range((0, 14), (0, 15))]));
    assert_eq!(all_hints(&mut client, URI)[0]["position"], position(0, 6));
    client.shut_down();
}

#[test]
fn a_final_ctrl_z_is_passed_over_as_it_is_on_disk() {
    for end in ["\x1a", "\x1a\r\n"] {
        let mut client = serving(&format!("let x = 1 in x;\r\n{end}"));
        assert_eq!(client.published(URI, 1), [] as [Value; 0]);
        client.shut_down();
    }
}

#[test]
fn a_uri_is_answered_as_it_was_spelt() {
    let mut client = server_with(json!({}));
    for uri in [
        "file:///C:/work/a.hulk",
        "file:///c%3A/work/a.hulk",
        "file:///work/[id]/a.hulk",
        "file:///my work/値/../a.hulk",
        "untitled:Untitled-1",
        "Untitled-2",
    ] {
        client.open(uri, "hulk", "let x = 1 in x + true;");
        assert_eq!(client.published(uri, 1)[0]["relatedInformation"][0]["location"]["uri"], uri);
        assert_eq!(client.request("textDocument/definition", at(uri, 0, 13))[0]["uri"], uri);
        let mut rename = at(uri, 0, 4);
        rename["newName"] = "y".into();
        assert_eq!(
            client.request("textDocument/rename", rename)["changes"][uri].as_array().unwrap().len(),
            2
        );
    }
    client.shut_down();
}

#[test]
fn the_extension_tells_when_the_language_id_does_not() {
    let mut client = server_with(json!({}));
    client.open("file:///A.HULK", "plaintext", "let x = 1 in x;");
    assert!(hover_text(&mut client, "file:///A.HULK", 0, 4).starts_with("x: Number"));
    client.shut_down();
}

#[test]
fn each_request_sees_exactly_the_edits_before_it_and_none_fails() {
    let mut client = serving("let x = 1111 in x;");
    let values = [("true", "Boolean"), ("\"ab\"", "String"), ("1234", "Number")];
    let ask = |version: usize| {
        client.edit(URI, version, range((0, 8), (0, 12)), values[version % 3].0);
        (version, client.start("textDocument/hover", at(URI, 0, 4)))
    };
    for (version, id) in (2..300).map(ask).collect::<Vec<_>>() {
        let hover = client.reply(id)["result"]["contents"]["value"].take();
        assert!(
            hover.as_str().unwrap().starts_with(&format!("x: {}", values[version % 3].1)),
            "{hover}"
        );
    }
    client.shut_down();
}

#[test]
fn a_burst_of_edits_is_checked_at_its_newest_version() {
    let mut client = serving(&(generator(Language::from_id("hulk").unwrap()).chain)(20_000));
    for version in 2..=200 {
        client.edit(
            URI,
            version,
            range((0, 0), (0, 0)),
            if version < 200 { " " } else { "1 + true;\n" },
        );
    }
    let mut versions = Vec::new();
    while versions.last() != Some(&200) {
        versions.push(client.next("textDocument/publishDiagnostics")["version"].as_i64().unwrap());
    }
    assert!(versions.is_sorted() && versions.len() < 100, "{versions:?}");
    client.shut_down();
}

#[test]
fn closing_clears_diagnostics_for_good() {
    let mut client = serving(&format!(
        "1 + true;\n{}",
        (generator(Language::from_id("hulk").unwrap()).chain)(20_000)
    ));
    client.close(URI);
    let said = client.shut_down();
    assert_eq!(said.last().unwrap()["params"], json!({ "uri": URI, "diagnostics": [] }));
}

#[test]
fn diagnostics_are_pulled_or_pushed_but_never_both() {
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    assert_eq!(client.initialize(json!({ "capabilities": {} })).get("diagnosticProvider"), None);
    client.shut_down();

    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    let capabilities =
        client.initialize(json!({ "capabilities": { "textDocument": { "diagnostic": {} } } }));
    assert!(capabilities["diagnosticProvider"].is_object());
    client.open(URI, "hulk", "1 + true;");
    let report = client.request("textDocument/diagnostic", document(URI));
    assert_eq!(
        (&report["kind"], &report["items"][0]["code"]),
        (&json!("full"), &json!("type-mismatch"))
    );
    client.close(URI);
    assert_eq!(client.shut_down(), [] as [Value; 0]);
}

#[test]
fn positions_past_the_end_are_clamped_and_hints_stay_inside() {
    let mut client = serving("function f(n) => n + 1;\nlet last = f(1) in last");
    let hints = client.request("textDocument/inlayHint", within(URI, range((1, 0), (2, 0))));
    assert_eq!(field(hints.as_array().unwrap(), "/position"), json!([position(1, 8)]));
    assert!(hover_text(&mut client, URI, 99, 99).starts_with("last: Number"));
    client.edit(URI, 2, range((7, 7), (0, 0)), "");
    assert_eq!(all_hints(&mut client, URI), [] as [Value; 0]);
    client.shut_down();
}

#[test]
fn deep_and_exponential_programs_do_not_stop_the_server() {
    let mut client = server_with(json!({}));
    for language in Language::all() {
        let generator = generator(language);
        let shapes = [
            (generator.runs.first(), 10_000, 0),
            (generator.nestings.first(), 40_000, 1),
            (generator.explosions.first(), 64, 1),
        ];
        for (shape, size, errors) in shapes {
            let Some((name, shape)) = shape else { continue };
            client.open(URI, language.id(), &shape(size));
            let diagnostics = client.published(URI, 1);
            let limits = diagnostics.iter().filter(|it| it["code"] == "limit-exceeded");
            assert_eq!(limits.count(), errors, "{language:?}: {name}");
            for line in [0, 30] {
                assert!(hover_text(&mut client, URI, line, 4).len() < 100_000);
            }
            client.close(URI);
        }
    }
    client.shut_down();
}

#[test]
fn source_text_stays_text_in_a_hover() {
    let text = "// <b>*bold*</b> `tick\nlet s = \"``` <i>\" in s;";
    let mut client =
        server_with(json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    client.open(URI, "hulk", text);
    expect_test::expect![[r#"
        ```hulk
        s: String
        ```

        - `s` starts as ```` "``` <i>" ```` (line 2)
        - ```` "``` <i>" ```` is a string (line 2)

        ---

        ```text
        <b>*bold*</b> `tick
        ```"#]]
    .assert_eq(&hover_text(&mut client, URI, 1, 4));
    client.shut_down();

    let mut client = serving(text);
    assert_eq!(
        client.request("textDocument/hover", at(URI, 1, 4))["contents"]["kind"],
        "plaintext"
    );
    expect_test::expect![[r#"
        s: String

        - `s` starts as ```` "``` <i>" ```` (line 2)
        - ```` "``` <i>" ```` is a string (line 2)

        <b>*bold*</b> `tick"#]]
    .assert_eq(&hover_text(&mut client, URI, 1, 4));
    client.shut_down();
}

#[test]
fn a_comment_reads_as_written_in_a_hover() {
    let mut client =
        server_with(json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    for (comment, shown) in [
        ("[sum_to n] adds 1..n, for n > 0", "```text\n[sum_to n] adds 1..n, for n > 0\n```"),
        ("See https://a.org/Gauss_sum#History", "---\n\nSee https://a.org/Gauss_sum#History"),
    ] {
        client.open("untitled:a", "ocaml", &format!("(* {comment} *)\nlet sum_to n = n + 1"));
        let hover = hover_text(&mut client, "untitled:a", 1, 4);
        assert!(hover.ends_with(shown) && !hover.contains('\\'), "{hover}");
    }
    client.open("untitled:b", "ocaml", "(** [next n] is {!succ} <b> *)\nlet next n = n + 1");
    assert!(hover_text(&mut client, "untitled:b", 1, 4).ends_with("`next n` is `succ` `<b>`"));
    client.shut_down();
}
