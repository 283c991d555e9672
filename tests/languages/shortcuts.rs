//! What keeps blame and the search for fixes quick must not change their answers.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use surmise_ide::{Analysis, Language, Settings, Text};
use surmise_tests::folders::{Folder, Session, Step};
use surmise_tests::generated::each;
use surmise_tests::{analyse, errors};

fn ocaml(text: &str) -> Analysis {
    analyse(Language::from_id("ocaml").unwrap(), text, &Settings::default())
}

/// The code that each error is on.
fn blamed(text: &str) -> Vec<String> {
    errors(&ocaml(text)).iter().map(|it| text[Range::from(it.place)].to_owned()).collect()
}

/// Functions of a recursive group that have nothing to do with the rest of it.
fn bystanders(name: &str, count: usize) -> String {
    each(count, |i| {
        format!("and {name}{i} l = match l with [] -> {i} | x :: rest -> x * {name}{i} rest\n")
    })
}

pub(crate) fn a_large_group_is_blamed_as_a_small_one_is() {
    let cases = [
        // The conflict needs nothing but its own function.
        ("and last x = let y = [ 1; 2 ] in List.length (x :: y) + \"1\"", "\"1\""),
        // It needs a function that is far above.
        ("and last () = first \"one\" + first 2 + first 3", "\"one\""),
        // The culprit is not where the conflict shows.
        ("and last () = let y = \"2\" in y * y + y", "\"2\""),
    ];
    for (last, culprit) in cases {
        for count in [1, 1_000] {
            let first = "let rec first n = if n > 100 then n - 10 else first (first (n + 11))";
            let others = [bystanders("above", count), bystanders("below", count)];
            let text = format!("{first}\n{}{last}\n{}", others[0], others[1]);
            assert_eq!(blamed(&text), [culprit], "{last}, among {count}");
        }
    }
}

pub(crate) fn types_that_double_stop_growing_at_the_limit() {
    let doubling = each(200, |i| format!("let a{i} = (a{0}, a{0})\n", i - 1));
    let analysis = ocaml(&format!("let a0 = 1\n{doubling}"));
    assert_eq!(Vec::from_iter(errors(&analysis).iter().map(|it| it.code)), ["limit-exceeded"]);
}

/// How many queries it takes to find the fixes of a text's errors, the first time and the next.
fn queries_for_fixes(language: &str, text: &str) -> [usize; 2] {
    let language = Language::from_id(language).unwrap();
    let (analysis, log) = Analysis::logged(language, Arc::new(Text::new(text)));
    analysis.problems();
    analysis.executed_queries(&log);
    [(); 2].map(|()| {
        assert!(!analysis.problems_with_fixes()[0].fixes.is_empty());
        analysis.executed_queries(&log).len()
    })
}

/// Each trial checks what is left of the item, so the budget must allow fewer as that grows.
pub(crate) fn a_trial_pays_for_the_errors_that_it_leaves() {
    let [few, many] = [12, 200].map(|count| {
        let stores = each(count, |i| format!("(i32.store a (i64.const {i}))\n"));
        queries_for_fixes("waxt", &format!("(func f (a)\n{stores})"))[0]
    });
    assert!(many * 4 < few, "{few} and {many}");
}

pub(crate) fn later_fixes_cost_the_same_however_long_the_file_is() {
    let [short, long] = [50, 500].map(|count| {
        let others = each(count, |i| format!("let f{i} x = x + {i}\n"));
        queries_for_fixes("ocaml", &format!("{others}let half x = x /. 2"))
    });
    assert!(long[0] > short[0] && long[1] == short[1], "{short:?} and {long:?}");
}

/// Fixes are tried on a copy that is kept from one search to the next.
pub(crate) fn fixes_follow_the_changes_to_other_files() {
    let folder = Folder::with(&[]);
    let mut session = Session::new(&folder);
    let mut preferred_after = |name: &str, step: Step| {
        session.take(Path::new(name), &step);
        let problems = session.analyses().flat_map(|it| it.problems_with_fixes());
        Vec::from_iter(problems.filter_map(|it| Some(it.preferred_fix()?.edits[0].text.clone())))
    };
    let edit = |text: &str| Step::Edit(text.to_owned());
    preferred_after("a.ml", Step::Write("let size = 1.5".into()));
    assert_eq!(preferred_after("main.ml", edit("let x = max A.size 2")), ["2."]);
    assert_eq!(preferred_after("a.ml", Step::Write("let size = 1".into())), [""; 0]);
    preferred_after("a.ml", Step::Write("let size = 'c'".into()));
    assert_eq!(preferred_after("main.ml", edit("let x = max A.size \"d\"")), ["'d'"]);
    preferred_after("b.ml", Step::Write("let size = 1.5".into()));
    assert_eq!(preferred_after("main.ml", edit("let x = max B.size 3")), ["3."]);
}
