//! OCaml's lexers and grammars, as they are typed and as they grow.

use std::path::Path;

use surmise_ide::{Analysis, Language, Settings, Text, codes};
use surmise_tests::generated::{Shape, each, nest};
use surmise_tests::programs::generators;
use surmise_tests::typing::type_out;
use surmise_tests::{errors, requests};

use crate::{assert_none, on_input, properties};

const HEAD: &str = "%token <int> A\n%start <int> main\n%%\n";

fn analyse(name: &str, text: &str) -> Analysis {
    let ocaml = Language::from_id("ocaml").unwrap();
    Analysis::named(ocaml, Path::new(name), Text::new(text).into(), Settings::default())
}

pub(crate) fn typing_is_survived() {
    for program in generators() {
        on_input(&program.origin, &program.text, || type_out(&program));
    }
}

pub(crate) fn edits_equal_a_fresh_analysis() {
    properties::edits_equal_a_fresh_analysis_of(&generators());
}

/// A line is typed a key at a time, in an editor that closes no bracket.
pub(crate) fn other_rules_keep_their_types() {
    let cases = [
        (
            "parser.mly",
            format!("{HEAD}main: n = count {{ n }}\ncount:\n  | n = A {{ n }}\n"),
            "  | a = count; b = list(A) { List.fold_left ( + ) a (b : int list) }",
            "\nlast: A { [ $1 ] }\n",
            [("count", "int"), ("last", "int list")],
        ),
        (
            "parser.mly",
            format!("{HEAD}main: n = count {{ n }}\ncount: n = A {{ n }}\n"),
            "let more(X) := (a, b) = pair(X, count); { if b > 0 then Some a else None }",
            "\nlast: A { [ $1 ] }\n",
            [("count", "int"), ("last", "int list")],
        ),
        (
            "lexer.mll",
            "rule count = parse\n  | eof { 0 }\n".to_owned(),
            "  | (['a'-'z']+ as word) { String.length word + count lexbuf }",
            "\nand last = parse _ as c { [ c ] }\n",
            [("count", "Lexing.lexbuf -> int"), ("last", "Lexing.lexbuf -> char list")],
        ),
    ];
    let mut complaints = Vec::new();
    for (name, before, line, after, kept) in cases {
        for typed in (0..=line.len()).map(|end| &line[..end]) {
            let declarations = analyse(name, &format!("{before}{typed}{after}")).declarations();
            for (rule, ty) in kept {
                if !declarations.iter().any(|it| it.name == rule && it.ty.as_deref() == Some(ty)) {
                    complaints.push(format!("`{rule}` lost its type at `{typed}`"));
                }
            }
        }
    }
    assert_none(&complaints);
}

/// Each shape is named after the kind of file that it is.
const NESTINGS: &[Shape] = &[
    ("groups.mll", |n| format!("rule a = parse {} {{ 0 }}", nest(n, "(", "'a'", ")*"))),
    ("records.mll", |n| {
        format!("rule a = parse eof {{ {}; 0 }}", nest(n, "ignore { contents = ", "0", " }"))
    }),
    ("arguments.mly", |n| format!("{HEAD}main: {} {{ $1 }}", nest(n, "endrule(", "A", ")"))),
];

const RUNS: &[Shape] = &[
    ("clauses.mll", |n| {
        format!("rule a = parse {}", each(n, |it| format!("| \"{it}\" {{ {it} }}\n")))
    }),
    ("rules.mll", |n| {
        format!(
            "rule a0 = parse eof {{ 0 }}\n{}",
            each(n, |it| format!("and a{it} = parse _ {{ a{} lexbuf }}\n", it - 1))
        )
    }),
    ("productions.mly", |n| {
        format!("{HEAD}main: {}", each(n, |it| format!("| A {{ $1 + {it} }}\n")))
    }),
    ("rules.mly", |n| {
        format!(
            "{HEAD}main: a{n} {{ $1 }}\na0: A {{ $1 }}\n{}",
            each(n, |it| format!("a{it}: a{} {{ $1 }}\n", it - 1))
        )
    }),
];

pub(crate) fn the_usual_limits_hold() {
    let mut complaints = Vec::new();
    for (shapes, limit) in [(NESTINGS, 1_000), (RUNS, 10_000)] {
        for &(name, shape) in shapes {
            for (size, wanted) in [(limit, None), (40_000, Some(codes::LIMIT_EXCEEDED))] {
                let analysis = analyse(name, &shape(size));
                let errors = errors(&analysis);
                requests::whole_file(&analysis);
                if !errors.iter().map(|it| it.code).eq(wanted) {
                    complaints.push(format!("{name} of {size} gave {:?}", errors.first()));
                }
            }
        }
    }
    assert_none(&complaints);
}
