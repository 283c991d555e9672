//! Applying every assist that is offered at random places of a valid program.

use fastrand::Rng;
use surmise_ide::{Analysis, AssistKind, Offer, OfferKind, TextRange, apply_edits, codes};

use crate::errors;
use crate::programs::Program;

/// What became of one assist.
pub struct Application {
    pub kind: AssistKind,
    pub title: String,
    /// The program that it gave.
    pub text: String,
    /// The first error in that program that is no hole's, by a fresh analysis.
    pub error: Option<String>,
}

/// Selects so many expressions and so many names, and applies each assist that is offered. If the
/// language has holes, each expression is also made into one.
pub fn apply_assists(program: &Program, places: usize, random: &mut Rng) -> Vec<Application> {
    let analysis = program.analyse();
    let expressions = random.choose_multiple(analysis.each_expression().map(|it| it.range), places);
    let names = random.choose_multiple(analysis.each_declaration().map(|it| it.range), places);
    let mut applications = Vec::new();
    for &range in expressions.iter().chain(&names) {
        applications.extend(apply_each(program, &analysis, range));
    }
    for range in expressions {
        let (before, after) =
            (&program.text[..range.start().into()], &program.text[range.end().into()..]);
        let holed = program.analyse_text(&format!("{before}_{after}"));
        if let [only] = &errors(&holed)[..]
            && only.code == codes::TYPED_HOLE
        {
            applications.extend(apply_each(program, &holed, only.place));
        }
    }
    applications
}

fn apply_each(program: &Program, analysis: &Analysis, range: TextRange) -> Vec<Application> {
    let apply = |Offer { kind, title, edits, .. }| {
        let OfferKind::Assist(kind) = kind else { return None };
        let text = apply_edits(analysis.text(), &edits);
        let mut left = errors(&program.analyse_text(&text)).into_iter();
        let error = left.find(|it| it.code != codes::TYPED_HOLE).map(|it| it.message);
        Some(Application { kind, title, text, error })
    };
    analysis.assists(range, |_| true).into_iter().filter_map(apply).collect()
}
