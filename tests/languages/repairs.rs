//! The slips in `tests/slips`, and what every repair promises.

use surmise_ide::{Analysis, Language, Settings, Severity, apply_edits};
use surmise_tests::generated::generator;
use surmise_tests::programs::with_generators;
use surmise_tests::{analyse, errors, project_root};

/// The text with one side of each `«written→meant»`.
pub(crate) fn side(case: &str, is_meant: bool) -> String {
    let mut pieces = case.split(['«', '»']);
    let mut text = pieces.next().unwrap().to_owned();
    while let (Some(slip), Some(rest)) = (pieces.next(), pieces.next()) {
        let (written, meant) = slip.split_once('→').unwrap();
        text.extend([if is_meant { meant } else { written }, rest]);
    }
    text + "\n"
}

fn results_of_first_error(analysis: &Analysis) -> Vec<String> {
    let mut diagnostics = analysis.diagnostics_with_repairs().into_iter();
    let Some(first) = diagnostics.find(|it| it.severity == Severity::Error) else {
        return Vec::new();
    };
    let fixes = first.map_places(|it| it.range).fixes;
    fixes.iter().map(|it| apply_edits(analysis.text(), &it.edits)).collect()
}

/// A case that starts with `!` must be put right by the first fix, and any other by one of the three.
pub(crate) fn everyday_slips_are_mended(language: Language) {
    let path = project_root().join(format!("tests/slips/{}.txt", language.id()));
    let cases = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let mut complaints = Vec::new();
    for case in cases.trim().split("\n\n") {
        let offered = if case.starts_with('!') { 1 } else { 3 };
        let case = case.trim_start_matches('!');
        let results =
            results_of_first_error(&analyse(language, &side(case, false), &Settings::default()));
        if !results.iter().take(offered).any(|it| squeezed(it) == squeezed(&side(case, true))) {
            complaints.push(format!("{case}\n  but: {results:#?}"));
        }
    }
    crate::assert_none(&complaints);
}

pub(crate) fn repairs_keep_their_promises(language: Language) {
    let comments = |text: &str| text.matches(language.comment().0).count();
    for program in with_generators(language).iter().step_by(3) {
        crate::on_input(&program.origin, &program.text, || {
            let analysis = program.analyse();
            let results = results_of_first_error(&analysis);
            assert!(results.len() <= 3);
            for result in results {
                assert!(
                    errors(&program.analyse_text(&result)).len() < errors(&analysis).len(),
                    "{result}"
                );
                assert!(comments(&result) >= comments(&program.text), "{result}");
            }
        });
    }
}

pub(crate) fn a_second_edit_must_mend_what_it_rewrites() {
    let text = "let f o = match o with Some -> x + 1 | None -> 0";
    let analysis = analyse(Language::from_id("ocaml").unwrap(), text, &Settings::default());
    let results = results_of_first_error(&analysis);
    assert!(
        !results.is_empty() && results.iter().all(|it| it.contains("-> x + 1")),
        "{results:#?}"
    );
}

/// In a long file, another thread prepares the copy that repairs are tried on.
pub(crate) fn a_long_file_gets_the_fixes_that_a_short_one_does(language: Language) {
    let generator = generator(language);
    let titles = |lines| -> Vec<String> {
        let mut text = (generator.chain)(lines);
        text.replace_range(generator.mistake_site(&text), generator.mistake.wrong);
        let diagnostics = analyse(language, &text, &Settings::default()).diagnostics_with_repairs();
        diagnostics.into_iter().flat_map(|it| it.fixes).map(|it| it.title).take(1).collect()
    };
    let of_short_file = titles(60);
    assert!(!of_short_file.is_empty());
    assert_eq!(titles(6_000), of_short_file);
}

pub(crate) fn a_function_that_takes_anything_is_not_called_with_unit() {
    let ocaml = Language::from_id("ocaml").unwrap();
    let results = |text| results_of_first_error(&analyse(ocaml, text, &Settings::default()));
    assert!(results("let apply f = f f").iter().all(|it| !it.contains("()")));
    assert_eq!(results("let n = read_int + 1")[0], "let n = read_int () + 1");
}
