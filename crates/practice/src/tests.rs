//! Answers as students give them, to the questions of real traces.

use serde_json::Value;
use surmise_ide::{Language, Settings};
use surmise_tests::analyse;
use surmise_tests::programs::all;

use crate::{Exercise, Ruling, unify};

fn steps(trace: &Value) -> &[Value] {
    trace["steps"].as_array().unwrap()
}

/// Answers the first question of the last definition whose prompt holds `asked`. Each answer comes
/// with words of the reason that it is refused for, or with none if it is right.
fn check(language: &str, program: &str, asked: &str, answers: &[(&str, &str)]) {
    let analysis = analyse(Language::from_id(language).unwrap(), program, &Settings::default());
    let trace =
        analysis.trace(analysis.traceable_definitions().pop().unwrap().range.start()).unwrap();
    let is_it = |it: &Value| it["question"]["prompt"].as_str().is_some_and(|it| it.contains(asked));
    let step = steps(&trace).iter().position(is_it).unwrap_or_else(|| panic!("{trace:#}"));
    let exercise: Exercise = serde_json::from_value(trace).unwrap();
    for (answer, reason) in answers {
        match exercise.judge(step, answer).unwrap() {
            Ruling::Right => assert_eq!(*reason, "", "{answer} is taken"),
            Ruling::Wrong(why) | Ruling::Unreadable(why) => {
                assert!(!reason.is_empty() && why.contains(reason), "{answer}: {why}")
            }
        }
    }
}

#[test]
fn a_type_is_judged_up_to_renaming() {
    check(
        "ocaml",
        "let apply f x = f x",
        "What is the type of `apply`",
        &[
            ("('a -> 'b) -> 'a -> 'b", ""),
            ("(’y→’x) → (’y → ’x)", ""),
            ("apply : ∀'p 'q. ('p -> 'q) -> 'p -> 'q", ""),
            ("(int -> 'b) -> int -> 'b", "too specific: nothing here needs `int`"),
            ("('a -> 'a) -> 'a -> 'a", "too specific: nothing here makes every `'a`"),
            ("('a -> 'b) -> 'c -> 'b", "too general: `'a` and `'c`"),
            ("'a -> 'b -> 'a -> 'b", "too general"),
            ("('a -> 'b -> 'a", "`)` is missing"),
            ("", "not a type"),
            (&"(".repeat(1_000), "too deeply"),
            (&"x".repeat(3_000), "2,000 characters"),
        ],
    );
    check(
        "ocaml",
        "let f ~by = function `A -> by + 1 | `B -> 0",
        "What is the type",
        &[("by:int -> [< `B | `A] -> int", ""), ("by:int -> [> `A | `B ] -> int", "another type")],
    );
}

#[test]
fn a_type_is_judged_up_to_abbreviation() {
    let program = "type 'a two = 'a * 'a\nlet both (p : int two) = [p]";
    check(
        "ocaml",
        program,
        "What is the type",
        &[
            ("int * int -> (int * int) list", ""),
            ("int two -> int two list", ""),
            ("int * int -> int * int list", "another type"),
        ],
    );
    check(
        "ocaml",
        "type point = int * int\nlet origin = (0, 0)",
        "What is the type",
        &[("point", "")],
    );
    let program = "typealias real length;\nconst half = 1 / 2.0;";
    check(
        "gazprea",
        program,
        "type of `1 / 2.0`",
        &[("length", ""), ("real", ""), ("integer", "another")],
    );
}

#[test]
fn an_equation_keeps_the_variables_of_the_steps() {
    check(
        "ocaml",
        "let f g = g 1",
        "`g` is called",
        &[
            ("'b = 'x -> 'y", ""),
            ("'x -> 'y = 'b", ""),
            ("'b = 'x -> 'x", "too specific"),
            ("'b = 'c -> 'y", "`'c` already stands for what `f` returns"),
            ("'b", "two types"),
        ],
    );
    // The substitution so far need not have been applied.
    check("ocaml", "let f x = ignore (x + 1); not x", "to `not`", &[("'b = bool", "")]);
}

#[test]
fn a_substitution_has_several_notations() {
    check(
        "waxt",
        "(func f (x) (i64.eqz x))",
        "which substitution",
        &[
            ("[i64/'t1]", ""),
            ("'t1 <- i64", ""),
            ("i64 = 't1", ""),
            ("i64 <- 't1", "no variable"),
            ("'t0 <- i64", "`'t0` stands for the result"),
            ("i64", "write a substitution"),
        ],
    );
    check(
        "waxt",
        "(func f (x) x)",
        "What is the type",
        &[("('a) => 'a", ""), ("(i32) => i32", "too specific")],
    );
}

#[test]
fn a_set_is_judged_in_any_order() {
    check(
        "shol",
        "*c\n. $a # $a.abs",
        "left for `$a`",
        &[
            ("{int, double}", ""),
            ("double or int", ""),
            ("int", "too specific"),
            ("int double str", "`str` is ruled out"),
            ("integer", "not one of"),
        ],
    );
}

#[test]
fn a_wrong_place_in_the_hierarchy_is_named() {
    let program = "type A { }\ntype B inherits A { m() => 1; }\ntype C inherits B { }\nfunction f(p) => p.m();";
    check(
        "hulk",
        program,
        "does `p` get",
        &[("B", ""), ("C", "too specific"), ("A", "too general")],
    );
}

#[test]
fn every_question_takes_its_own_answer_and_refuses_another() {
    let text = |it: &Value| it.as_str().unwrap().to_owned();
    let mut asked = 0;
    for program in Language::all().flat_map(all) {
        let analysis = program.analyse();
        for definition in analysis.traceable_definitions() {
            let trace = analysis.trace(definition.range.start()).unwrap();
            let exercise: Exercise = serde_json::from_value(trace.clone()).unwrap();
            for (step, answer) in
                steps(&trace).iter().map(|it| &it["question"]["answer"]).enumerate()
            {
                let own = match answer["kind"].as_str() {
                    None => continue,
                    Some("equation") => {
                        format!("{} = {}", text(&answer["sides"][1]), text(&answer["sides"][0]))
                    }
                    Some("substitution") => {
                        format!("{} <- {}", text(&answer["variable"]), text(&answer["term"]))
                    }
                    Some("set") => format!("{{{}}}", answer["left"]),
                    Some(_) => text(&answer["type"]),
                };
                if own.len() > 2_000 {
                    continue;
                }
                asked += 1;
                assert_eq!(
                    exercise.judge(step, &own),
                    Some(Ruling::Right),
                    "{}: {own}",
                    program.origin
                );
                for other in ["Stranger", "Stranger = Stranger"] {
                    assert_ne!(exercise.judge(step, other), Some(Ruling::Right), "{own}");
                }
            }
        }
    }
    assert!(asked > 5_000, "{asked}");
}

fn last_step(left: &str, right: &str) -> String {
    match unify(left, right) {
        Ok(trace) => steps(&trace).last().unwrap()["message"].as_str().unwrap().to_owned(),
        Err(cause) => cause,
    }
}

#[test]
fn two_terms_are_unified() {
    for (left, right, ending) in [
        ("f x (g y)", "f (g z) w", "`[x ← g z, w ← g y]`. It makes both terms `f (g z) (g y)`"),
        ("f(x, g(y))", "f(y, g(a))", "`[x ← a, y ← a]`. It makes both terms `f a (g a)`"),
        ("'a -> 'a list", "int * 'b -> 'c", "both terms `int * 'b -> (int * 'b) list`"),
        ("x", "f x", "`x` occurs in `f x`"),
        ("f x x", "f a b", "no substitution makes `a` and `b` equal"),
        ("f a", "f a b", "no substitution makes `f a` and `f a b` equal"),
        ("f (x", "a", "the first term cannot be read, since a `)` is missing"),
        ("a", "x a", "the second term cannot be read, since `x` is a variable"),
        ("", "a", "a name is missing"),
        ("a + b", "a", "`+` stands where"),
        (&"(".repeat(400), "a", "more than 300 characters"),
    ] {
        let told = last_step(left, right);
        assert!(told.contains(ending), "{left} = {right}: {told}");
    }
}

#[test]
fn a_unifier_that_doubles_is_cut_short() {
    let left: String = (1..20).map(|it| format!(" x{it}")).collect();
    let right: String = (0..19).map(|it| format!(" (g x{it} x{it})")).collect();
    let trace = unify(&format!("f{left}"), &format!("f{right}")).unwrap();
    assert!(trace["clash"].is_null() && trace.to_string().len() < 1_000_000);
}
