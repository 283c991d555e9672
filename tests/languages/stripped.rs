//! A well-typed HULK program gets no checking error from losing annotations and calls.
//!
//! The annotations that the specification derives from an initialiser or a body are dropped only
//! where it derives the same type. So some choice of parameters' types always makes the program
//! valid, and inference may fail to find one, but may not find a wrong one. Where only a number,
//! string or boolean that a recursion returns loses its annotation, inference must succeed.

mod author;
mod model;

use fastrand::Rng;
use surmise_ide::{Analysis, Language, Settings, apply_edits, codes};
use surmise_tests::{analyse, errors};

use self::author::{ANNOTATION, CALL, RECURSION};
use crate::assert_none;

/// `HULK_SEEDS=20000` searches further, and `HULK_FIRST_SEED=20000` elsewhere.
const SEEDS: u64 = 250;

/// Later seeds whose false errors only a trial of several guesses at once withdraws.
const HARD_SEEDS: [u64; 1] = [102_939];

/// Keeps each part that is between `marks` with the given odds.
fn thin(text: &str, [open, close]: [char; 2], odds: f32, random: &mut Rng) -> String {
    let mut pieces = text.split(open);
    let mut kept = pieces.next().unwrap_or_default().to_owned();
    for (marked, rest) in pieces.filter_map(|it| it.split_once(close)) {
        kept += if random.f32() < odds { marked } else { "" };
        kept += rest;
    }
    kept
}

fn first_error(analysis: &Analysis, allowed: &[&str]) -> Option<String> {
    let error = errors(analysis).into_iter().find(|it| !allowed.contains(&it.code))?;
    let line = analysis.text().line_of(error.place.start()) + 1;
    Some(format!("line {line}: {}\n{}", error.message, &**analysis.text() as &str))
}

pub(crate) fn stripping_causes_no_checking_error() {
    let hulk = Language::from_id("hulk").unwrap();
    let check = |text: &str| analyse(hulk, text, &Settings::default());
    let number = |name: &str| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    let seeds = number("HULK_SEEDS").unwrap_or(SEEDS);
    let first_seed = number("HULK_FIRST_SEED").unwrap_or(0);
    let mut complaints = Vec::new();
    let mut inferred = 0;
    for seed in (first_seed..first_seed + seeds).chain(HARD_SEEDS) {
        let mut random = Rng::with_seed(seed);
        let marked = author::program(random.fork());
        let mut version = |annotations: f32, calls: f32| {
            let text = thin(&marked, RECURSION, 1.0, &mut random);
            let text = thin(&text, ANNOTATION, annotations, &mut random);
            check(&thin(&text, CALL, calls, &mut random))
        };
        let mut complain = |what: &str, error: Option<String>| {
            complaints.extend(error.map(|it| format!("seed {seed}, {what}, {it}")));
        };
        complain("as written", first_error(&version(1.0, 1.0), &[]));
        for (annotations, calls) in [(0.0, 1.0), (0.5, 0.5), (0.75, 0.0)] {
            let stripped = version(annotations, calls);
            let failures = [codes::CANNOT_INFER, codes::AMBIGUOUS_TYPE];
            complain("stripped", first_error(&stripped, &failures));
            if errors(&stripped).is_empty() {
                inferred += 1;
                let written = check(&apply_edits(stripped.text(), &stripped.annotate_all()));
                complain("with the inferred types written in", first_error(&written, &[]));
            }
        }
        if marked.contains(RECURSION[0]) {
            let bare = thin(&marked, RECURSION, 0.0, &mut random);
            let bare = thin(&thin(&bare, ANNOTATION, 1.0, &mut random), CALL, 1.0, &mut random);
            complain("with only its recursion stripped", first_error(&check(&bare), &[]));
        }
    }
    assert_none(&complaints);
    // Failing everywhere would pass too.
    assert!(inferred > seeds, "only {inferred} of {} were inferred", 3 * seeds);
}
