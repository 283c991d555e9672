//! What must hold of every test program.

use std::sync::Arc;

use surmise_ide::{Analysis, Encoding, Language, apply_edits};
use surmise_tests::mutation::random_edit;
use surmise_tests::programs::{Program, samples, with_generators};
use surmise_tests::typing::{
    Deletions, Retypings, allowed_disturbance, delete_each_token, retype_lines, type_out,
};
use surmise_tests::{errors, requests};

use crate::{assert_none, on_input};

pub(crate) fn samples_check_clean(language: Language) {
    assert!(!samples(language).is_empty(), "docs/examples has no sample in {language:?}");
    for sample in samples(language) {
        assert_eq!(sample.analyse().diagnostics(), [], "{}", sample.origin);
    }
}

pub(crate) fn every_request_answers_everywhere(language: Language) {
    for program in with_generators(language) {
        on_input(&program.origin, &program.text, || {
            let analysis = program.analyse();
            requests::whole_file(&analysis);
            analysis
                .tokens()
                .iter()
                .step_by(3)
                .for_each(|it| drop(requests::at(&analysis, it.start())));
        });
    }
}

/// `requests::whole_file` also checks that the tree prints back to the text.
pub(crate) fn edits_equal_a_fresh_analysis(language: Language) {
    edits_equal_a_fresh_analysis_of(&with_generators(language));
}

pub(crate) fn edits_equal_a_fresh_analysis_of(programs: &[Program]) {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let program = &programs[random.usize(..programs.len())];
        let donor = programs[random.usize(..programs.len())].analyse();
        let mut edited = program.analyse();
        let original = Arc::clone(edited.text());
        for round in 1..=6 {
            let before = Arc::clone(edited.text());
            let (range, with) = random_edit(&mut random, &edited, &donor);
            let mut text = (*before).clone();
            text.replace(range, &with);
            let text = if round % 3 == 0 { Arc::clone(&original) } else { Arc::new(text) };
            let history = format!("{}\n----- became -----\n{}", &**before, &**text);
            on_input(&program.origin, &history, || {
                edited.set_text(Arc::clone(&text));
                let offset = random.choice(edited.tokens()).unwrap_or_default().start();
                let answers = |it: &Analysis| requests::whole_file(it) + &requests::at(it, offset);
                let incremental = answers(&edited);
                let fresh = answers(&program.analyse_text(&text));
                incremental.lines().zip(fresh.lines()).for_each(|(a, b)| assert_eq!(a, b));
                assert_eq!(incremental.len(), fresh.len());
            });
        }
    }
}

pub(crate) fn written_types_stay_the_same(language: Language) {
    let types = |it: &Analysis| {
        it.declarations().into_iter().map(|it| (it.name, it.ty)).collect::<Vec<_>>()
    };
    for program in with_generators(language) {
        let analysis = program.analyse();
        if errors(&analysis).is_empty() {
            for text in
                [apply_edits(&program.text, &analysis.annotate_all()), analysis.annotated_source()]
            {
                on_input(&program.origin, &text, || {
                    let annotated = program.analyse_text(&text);
                    assert_eq!(errors(&annotated), []);
                    // A written type can declare names of its own, such as an object's methods.
                    let mut written = types(&annotated).into_iter();
                    for original in types(&analysis) {
                        assert!(written.any(|it| it == original), "{original:?} has changed");
                    }
                });
            }
        }
    }
}

pub(crate) fn every_inferred_symbol_has_a_reason(language: Language) {
    let mut complaints = Vec::new();
    for program in with_generators(language) {
        let analysis = program.analyse();
        for hint in analysis.inlay_hints(analysis.whole_file()) {
            let reasons =
                analysis.explain(hint.symbol.start()).map(|it| it.reasons).unwrap_or_default();
            if reasons.is_empty()
                || reasons.iter().any(|it| !analysis.whole_file().contains_range(it.range))
            {
                complaints.push(format!(
                    "{}: `{}` has {reasons:?}",
                    program.origin, &program.text[hint.symbol]
                ));
            }
        }
    }
    assert_none(&complaints);
}

pub(crate) fn line_ends_change_nothing(language: Language) {
    for program in with_generators(language) {
        let results = |text: &str| {
            let analysis = program.analyse_text(text);
            let line = |offset| analysis.text().position(offset, Encoding::Utf32).line;
            let diagnostics =
                analysis.diagnostics().into_iter().map(|it| (it.code, line(it.place.start())));
            let types = analysis
                .declarations()
                .into_iter()
                .map(|it| (it.name, it.ty, line(it.range.start())));
            let fixes = analysis.diagnostics().into_iter().flat_map(|it| it.fixes);
            for fixed in fixes.map(|fix| apply_edits(text, &fix.edits)) {
                assert_eq!(fixed.find('\u{feff}'), text.find('\u{feff}'), "{fixed:?}");
                assert!(
                    !text.contains('\r') || !fixed.replace("\r\n", "").contains('\n'),
                    "{fixed:?}"
                );
            }
            (diagnostics.collect::<Vec<_>>(), types.collect::<Vec<_>>())
        };
        let text = &program.text;
        let unended = text.strip_suffix('\n').unwrap_or(text).to_owned();
        for saved in [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{feff}{text}"),
            unended,
        ] {
            assert_eq!(results(&saved), results(text), "{}: {saved:?}", program.origin);
        }
    }
}

pub(crate) fn typing_is_survived(language: Language) {
    samples(language).iter().for_each(type_out);
}

pub(crate) fn a_deleted_token_does_little_harm(language: Language) {
    let mut deletions = Deletions::default();
    samples(language).iter().for_each(|sample| delete_each_token(sample, &mut deletions));
    if deletions.with_over_two_errors.len() * 10 > deletions.total {
        assert_none(&deletions.with_over_two_errors);
    }
    assert_none(&deletions.with_types_lost_elsewhere);
}

pub(crate) fn a_retyped_line_disturbs_no_other(language: Language) {
    let mut retypings = Retypings::default();
    samples(language).iter().for_each(|sample| retype_lines(sample, 5, &mut retypings));
    assert!(retypings.moments > 0, "no sample has a line that nothing depends on");
    if retypings.share() > allowed_disturbance(language) {
        assert_none(&retypings.disturbing);
    }
}

pub(crate) fn listed_expressions_have_the_types_that_hover_shows(language: Language) {
    let mut complaints = Vec::new();
    let mut compared = 0;
    for program in with_generators(language) {
        let analysis = program.analyse();
        // A word such as the `x` of `let* x in` also declares a name, which is what hover shows.
        let declared: Vec<_> = analysis.declarations().iter().map(|it| it.range).collect();
        for expression in analysis.each_expression().filter(|it| !declared.contains(&it.range)) {
            // Type variables may have other names in a list, and hover also knows half a type.
            let shown = analysis.type_of(expression.range).flatten();
            let (Some(listed), Some(shown)) = (expression.ty, shown) else { continue };
            compared += 1;
            if listed != shown && !shown.contains('\'') {
                let code = &program.text[expression.range];
                complaints.push(format!("{}: `{code}` is {shown}, not {listed}", program.origin));
            }
        }
    }
    assert_none(&complaints);
    assert!(compared > 100);
}
