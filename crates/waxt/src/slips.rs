//! The slips that people make in WAXT.

use surmise_base::repair::{Candidate, Habit, Phrasebook, TokenRule, cost};
use surmise_base::words::code;
use surmise_base::{Confidence, Db, File};
use surmise_syntax::{Element, TextRange};

use crate::instructions;
use crate::syntax::Kind;

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        Habit::new("set", "set!"),
        Habit::new("local.set", "set!"),
        Habit::new("( local.get $n )", "$n").teaching("a variable is read by its name alone"),
        Habit::new("( call $n", "($n").teaching("a function is called by its name alone"),
        Habit::new("( return $e )", "$e").teaching("a function gives its last expression"),
        Habit::new("( param $n $m )", "([$n : $m])"),
        Habit::new("( $n : $m )", "[$n : $m]"),
        Habit::new("( $n + $m )", "(+ $n $m)").teaching("an operator comes before its operands"),
        Habit::new("( $n - $m )", "(- $n $m)").teaching("an operator comes before its operands"),
        Habit::new("( $n * $m )", "(* $n $m)").teaching("an operator comes before its operands"),
        Habit::new("let ( $e )", "let [$e]"),
        Habit::new("$n ( $e )", "($n $e)").costing(cost::PLAUSIBLE),
        Habit::new("^ // $l", ";; $l").teaching("a comment starts with `;;`"),
        Habit::new("^ # $l", ";; $l").teaching("a comment starts with `;;`"),
        Habit::new("then $e else", "$e").teaching("an `if` has no `then` or `else`"),
        Habit::new("( then $e ) ( else $f )", "$e $f").teaching("an `if` has no `then` or `else`"),
        Habit::new("$n =", "$n").costing(cost::LIKELY + 2),
        Habit::new("( $n )", "$n").costing(cost::LIKELY + 4).plausible(),
        Habit::new("function", "func"),
        Habit::new("fn", "func"),
        Habit::new("def", "func"),
        Habit::new("defn", "func"),
        Habit::new("defun", "func"),
        Habit::new("define", "func"),
        Habit::new("int", "i32"),
        Habit::new("long", "i64"),
        Habit::new("float", "f32"),
        Habit::new("double", "f64"),
        Habit::new("true", "1"),
        Habit::new("false", "0"),
        Habit::new("$n", "$$n").costing(cost::LIKELY + 2),
    ],
    shared_habits: &[],
    omitted: &[")", "]", ":", "(", "[", "()", "func"],
    confused: &[") ]", "( [", "i32 i64 f32 f64"],
    token_rules: &[
        TokenRule { token: ")", rule: "each `(` needs its `)`" },
        TokenRule { token: "]", rule: "each `[` needs its `]`" },
    ],
    lower_case_after: &[],
    wrappers: &["($e)"],
    conversions: &["(i64.const $e)", "(f64.const $e)", "(f32.const $e)"],
    is_expression: Some(|kind| matches!(Kind::from(kind), Kind::Atom | Kind::Form)),
    value_errors: &[],
};

/// Operators of other languages, with the operations that mean the same for integers and for floats.
const OPERATORS: [(&str, [&str; 2]); 10] = [
    ("/", ["div_s", "div"]),
    ("%", ["rem_s", "rem_s"]),
    ("=", ["eq", "eq"]),
    ("==", ["eq", "eq"]),
    ("!=", ["ne", "ne"]),
    ("<", ["lt_s", "lt"]),
    (">", ["gt_s", "gt"]),
    ("<=", ["le_s", "le"]),
    (">=", ["ge_s", "ge"]),
    ("not", ["eqz", "eqz"]),
];

/// For each instruction at or around the place, the same operation on another type. That keeps the
/// values whole, so it comes before a conversion.
pub(crate) fn other_instructions(db: &dyn Db, file: File, place: TextRange) -> Vec<Candidate> {
    let forms = file.tree(db).path_to(place.start()).filter_map(|it| match it {
        Element::Node(node) if Kind::from(node.kind()) == Kind::Form => Some(node),
        _ => None,
    });
    let forms: Vec<_> = forms.collect();
    let mut candidates = Vec::new();
    for (form, away) in forms.into_iter().rev().take(3).zip(0..) {
        let Some(head) = form.all_tokens().filter(|it| !it.is_trivia()).nth(1) else { continue };
        let operation = head.text().split_once('.').map_or(head.text(), |(_, operation)| operation);
        let unsigned = operation.trim_end_matches("_s").trim_end_matches("_u");
        let signed = format!("{unsigned}_s");
        let named = OPERATORS.iter().find(|(sign, _)| *sign == operation).map(|&(_, names)| names);
        // `i32.trunc` is sooner the start of `i32.trunc_f64_s` than a slip for `f64.trunc`.
        let is_cut_short = ["_i32", "_i64", "_f32", "_f64"].iter().any(|ty| {
            let start = format!("{}{ty}", head.text());
            instructions::all().iter().any(|it| it.name.starts_with(&start))
        });
        let is_alike = |other: &str| {
            other == operation
                || named.unwrap_or([&signed, unsigned]).contains(&other)
                // Conversions differ in the type that they read.
                || ["_i32", "_i64", "_f32", "_f64"].iter().any(|ty| operation.contains(ty))
                    && other.split('_').next() == operation.split('_').next()
        };
        for other in instructions::all() {
            if other.name.split_once('.').is_some_and(|(_, operation)| is_alike(operation)) {
                let title = format!("Change {} to {}", code(head.text()), code(&other.name));
                let edit = (head.range(), other.name.to_string());
                let candidate = Candidate::new(cost::EVIDENT + 1 + away, title, [edit]);
                // A load of another type reads other bytes.
                let is_load = operation.starts_with("load") && operation != head.text();
                candidates.push(match is_load || is_cut_short {
                    true => candidate.with_confidence(Confidence::Plausible),
                    false => candidate,
                });
            }
        }
    }
    candidates
}

/// Takes the commas out of the names in the function at the place, and sets their colons apart.
pub(crate) fn punctuation_in_names(db: &dyn Db, file: File, place: TextRange) -> Vec<Candidate> {
    let tree = file.tree(db);
    let Some(Element::Node(function)) = tree.path_to(place.start()).next() else {
        return Vec::new();
    };
    let candidate = |(mark, spaced, title): (char, &str, &str)| {
        let words = function.all_tokens().filter(|it| !it.is_trivia() && it.text() != ":");
        let edits = words.filter(|it| it.text().contains(mark));
        let edits = edits.map(|it| (it.range(), it.text().replace(mark, spaced).trim().to_owned()));
        Some(Candidate::new(cost::EVIDENT, title, edits)).filter(|it| !it.edits.is_empty())
    };
    let marks = [(',', " ", "Remove the commas"), (':', " : ", "Put spaces around each `:`")];
    marks.into_iter().filter_map(candidate).collect()
}
