//! OCaml code inside a module is treated as it is at the top level.

use surmise_ide::{Analysis, Diagnostic, Language, TextSize};
use surmise_tests::programs::all;

const WRAPPERS: [(&str, &str); 4] = [
    ("module Outer = struct\n", "\nend"),
    ("module Outer (Given : sig end) = struct\n", "\nend"),
    ("module Outer : sig end = struct\n", "\nend"),
    ("module Outer = (struct module Inner = struct\n", "\nend end : sig end)"),
];

/// Code inside a module has the errors, warnings, places and fixes that it has outside one.
pub(crate) fn a_module_changes_nothing_inside_it() {
    let language = Language::from_id("ocaml").unwrap();
    let findings = |analysis: &Analysis, shift: TextSize| -> Vec<_> {
        let diagnostics = analysis.diagnostics().into_iter();
        let shifted = diagnostics.map(|it| it.map_places(|&range| range - shift));
        shifted.map(|it| (it.code, it.place, it.fixes)).collect()
    };
    let mut compared = 0;
    for program in all(language) {
        let expected = findings(&program.analyse(), 0.into());
        let is_whole = expected.iter().all(|(code, ..)| *code != "syntax-error");
        if !is_whole || expected.is_empty() || program.text.starts_with("#!") {
            continue;
        }
        for (before, after) in WRAPPERS {
            let wrapped = program.analyse_text(&format!("{before}{}{after}", program.text));
            // The compiler too refuses, in a functor's body alone, what makes new types each time.
            let is_generative = |it: &Diagnostic| it.message.contains("makes new types each time");
            if before.contains("Given") && wrapped.diagnostics().iter().any(is_generative) {
                continue;
            }
            assert_eq!(
                findings(&wrapped, TextSize::of(before)),
                expected,
                "{} in {before}",
                program.origin
            );
        }
        compared += expected.len();
    }
    assert!(compared > 100, "only {compared} diagnostics were compared");
}
