//! Every assist leaves a valid program valid, but for its holes.

use fastrand::Rng;
use surmise_ide::{AssistKind, Language};
use surmise_tests::assists::apply_assists;
use surmise_tests::programs::samples;

use crate::assert_none;

/// How many expressions, and how many names, of each sample are selected.
const PLACES: usize = 15;

pub(crate) fn assists_leave_a_program_valid(language: Language) {
    let mut random = Rng::with_seed(0);
    let mut complaints = Vec::new();
    let mut applied = 0;
    for sample in samples(language) {
        let comments = |text: &str| ["(*", "//", ";; "].map(|mark| text.matches(mark).count());
        for it in apply_assists(&sample, PLACES, &mut random) {
            applied += 1;
            let is_move = matches!(it.kind, AssistKind::Extract | AssistKind::Inline);
            let loses_comment =
                comments(&it.text).iter().zip(comments(&sample.text)).any(|(&new, old)| new < old);
            let fault =
                it.error.or((is_move && loses_comment).then(|| "a comment is lost".to_owned()));
            complaints.extend(
                fault.map(|fault| format!("{}: {}: {fault}\n{}", sample.origin, it.title, it.text)),
            );
        }
    }
    assert_none(&complaints);
    // Shol has no variables or functions to move code into.
    assert_eq!(applied == 0, language.id() == "shol", "{applied} assists were offered");
}
