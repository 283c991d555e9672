//! Files as people save them.

use serde_json::{Value, json};
use surmise_ide::Language;
use surmise_tests::programs::samples;

use crate::{Run, field, run_with_input, surmise};

fn run(command: &str, format: &str, language: Language, bytes: &[u8]) -> Run {
    run_with_input(
        &mut surmise(&[command, "--format", format, "--language", language.id(), "-"]),
        bytes,
    )
}

/// The text with a comment that holds `bytes` on a last line of its own.
fn with_comment(language: Language, text: &str, bytes: &[u8]) -> Vec<u8> {
    let (open, close) = language.comment();
    [text.as_bytes(), open.as_bytes(), b" ", bytes, b" ", close.as_bytes(), b"\n"].concat()
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    for sample in Language::all().map(|language| samples(language).remove(0)) {
        let language = sample.language;
        let text = &sample.text;
        let symbols = |bytes: &[u8]| {
            let run = run("types", "json", language, bytes);
            assert_eq!(run.status, Some(0), "{}: {}", sample.origin, run.err);
            let symbols = run.json_lines()[0]["symbols"].take();
            ["/name", "/type", "/start/line"].map(|key| field(symbols.as_array().unwrap(), key))
        };
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let forms = [
            windows.clone().into_bytes(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().replace("  ", "\t").into_bytes(),
            with_comment(language, text, b"r\xe9sum\xe9 \x93x\x94"),
            with_comment(language, text, b"\x82\xcc\x95\x5c"),
        ];
        let clean = symbols(text.as_bytes());
        for (index, form) in forms.iter().enumerate() {
            assert_eq!(symbols(form), clean, "form {index} of {}", sample.origin);
        }
    }
}

#[test]
fn a_code_page_is_read_as_written_even_before_a_backslash() {
    let ocaml = Language::from_id("ocaml").unwrap();
    for (bytes, words) in [
        (&b"cas g\xe9n\xe9ral, d\xe9j\xe0 trait\xe9"[..], "cas général, déjà traité"),
        (b"\xf1\xf3\xec\xec\xe0 \xf1\xef\xe8\xf1\xea\xe0", "сумма списка"),
        (b"\xbc\xc6\xcb\xe3\xc1\xd0\xb1\xed\xb5\xc4\xba\xcd", "计算列表的和"),
        (b"\xb8\xae\xbd\xba\xc6\xae\xc0\xc7 \xc7\xd5", "리스트의 합"),
    ] {
        let text = [b"(* ", bytes, b" *)\nlet s = \"", bytes, b"\\\"\"\n"].concat();
        let run = run("types", "text", ocaml, &text);
        assert_eq!(run.out, format!("(* {words} *)\nlet s : string = \"{words}\\\"\"\n"));
        assert_eq!((run.status, run.err.as_str()), (Some(0), ""));
    }
}

#[test]
fn an_empty_file_is_fine_and_a_binary_one_is_refused_once() {
    for language in Language::all() {
        let empty = run("check", "json", language, b"");
        assert_eq!(
            (empty.status, &empty.json_lines()[0]["diagnostics"]),
            (Some(0), &json!([])),
            "{language:?}"
        );
        let binary = run("check", "text", language, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0");
        assert_eq!((binary.status, binary.out.as_str()), (Some(2), ""));
        assert_eq!(binary.err, "surmise: -: this is a binary file, not source code\n");
    }
}

#[test]
fn a_file_past_the_size_limit_is_one_error() {
    let language = Language::all().next().unwrap();
    let codes = |bytes: usize| {
        let diagnostics =
            run("check", "json", language, &vec![b' '; bytes]).json_lines()[0]["diagnostics"]
                .take();
        field(diagnostics.as_array().unwrap(), "/code")
    };
    assert_eq!(codes(16 << 20), json!([]));
    assert_eq!(codes((16 << 20) + 1), json!(["limit-exceeded"]));
}

#[test]
fn look_alike_characters_in_code_are_named() {
    for sample in Language::all().map(|language| samples(language).remove(0)) {
        let analysis = sample.analyse();
        let name = analysis.inlay_hints(analysis.whole_file())[0].symbol;
        for (character, words) in [
            ("\u{a0}", "non-breaking space"),
            ("\u{3000}", "full-width space"),
            ("“", "curly quote"),
        ] {
            let mut text = sample.text.clone();
            text.insert_str(name.start().into(), character);
            let diagnostics: Value = run("check", "json", sample.language, text.as_bytes())
                .json_lines()[0]["diagnostics"]
                .take();
            assert!(diagnostics.to_string().contains(words), "{}: {diagnostics}", sample.origin);
        }
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const COMMANDS: &str = "\x1b]0;title\x07\u{9b}2J\u{202e}";
    for sample in Language::all().map(|language| samples(language).remove(0)) {
        let text = with_comment(
            sample.language,
            &format!("{}\n{COMMANDS} x\n", sample.text),
            COMMANDS.as_bytes(),
        );
        for (name, format) in [
            ("check", "text"),
            ("check", "json"),
            ("check", "github"),
            ("types", "text"),
            ("types", "json"),
        ] {
            let mut command =
                surmise(&[name, "--format", format, "--language", sample.language.id(), "-"]);
            let run = run_with_input(&mut command, &text);
            let printed = run.out + &run.err;
            assert!(!printed.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{command:?}");
            assert!(printed.contains("␛]0;title") || (name, format) != ("types", "text"));
        }
    }
}

#[test]
fn a_look_alike_in_waxt_is_named_unless_it_is_declared() {
    let waxt = Language::from_id("waxt").unwrap();
    let messages = |text: &str| {
        let line = run("check", "json", waxt, text.as_bytes()).json_lines().remove(0);
        field(line["diagnostics"].as_array().unwrap(), "/message")
    };
    let dash = "the dash `–` (U+2013) is not valid here. Write `-`";
    assert_eq!(
        messages("(func f ([x : i32]) (+ x ３))"),
        json!(["the full-width `３` (U+FF13) is not valid here. Write `3`"])
    );
    assert_eq!(messages("(func f ([x : i32]) (– x 1))"), json!([dash]));
    assert_eq!(messages("(func f ([x : i32]) (+ x –1))"), json!([dash]));
    assert_eq!(messages("(func f ([値１ : i32] [ｘ : i32]) (+ 値１ ｘ))"), json!([]));
}
