//! Choosing which of the candidates that passed are offered, and whether one is preferred.

use std::cmp::Ordering;

use surmise_base::Confidence;
use surmise_base::repair::Candidate;

use super::expressions::GUESSED_NAME;
use super::workshop::Evidence;
use crate::{Fix, TextRange};

const MAX_OFFERED: usize = 3;

/// If more guessed names than this pass, none is offered.
const MAX_GUESSES: usize = 2;

/// What a candidate's cost grows by for each warning that it brings.
const WARNING_COST: u32 = 12;

/// A likely candidate is not preferred if another likely one costs at most this much more.
const RIVAL_MARGIN: u32 = 1;

/// A candidate that has passed its check.
pub(super) struct Passed {
    pub(super) candidate: Candidate,
    pub(super) evidence: Evidence,
    /// Whether `ide`'s own search joined it from two edits.
    pub(super) is_joined: bool,
}

impl Passed {
    fn is_likely(&self) -> bool {
        self.candidate.confidence == Confidence::Likely
    }

    fn is_guess(&self) -> bool {
        !self.candidate.is_ranked
            && !self.is_joined
            && !self.is_likely()
            && self.candidate.cost >= GUESSED_NAME
    }

    /// Whether the evidence speaks as well for this one as for the best.
    fn rivals(&self, best: &Passed) -> bool {
        let is_close =
            self.is_likely() && self.candidate.cost <= best.candidate.cost + RIVAL_MARGIN;
        match self.evidence.errors_left.cmp(&best.evidence.errors_left) {
            Ordering::Less => !self.is_guess(),
            Ordering::Equal => is_close,
            Ordering::Greater => false,
        }
    }
}

/// The fixes to offer, best first. Only the first can be likely. `margin` is how much more than the
/// cheapest a fix may cost.
pub(super) fn fixes(mut passed: Vec<Passed>, text: &str, margin: u32) -> Vec<Fix<TextRange>> {
    // Where many names would do, none of them says anything.
    if passed.iter().filter(|it| it.is_guess()).count() > MAX_GUESSES {
        passed.retain(|it| !it.is_guess());
    }
    for it in passed.iter_mut().filter(|it| !it.candidate.is_ranked && it.evidence.new_warnings > 0)
    {
        it.candidate.cost += WARNING_COST * it.evidence.new_warnings;
        it.candidate.confidence = Confidence::Plausible;
    }
    passed.sort_by_key(|it| it.candidate.cost);
    // Two edits are for where one is not enough.
    if passed.first().is_some_and(|it| !it.is_joined) {
        passed.retain(|it| !it.is_joined);
    }
    let cheapest = passed.first().map_or(0, |it| it.candidate.cost);
    passed.retain(|it| it.candidate.cost <= cheapest + margin);
    passed.sort_by_key(|it| match it.is_likely() {
        true => (0, !it.candidate.is_ranked, it.evidence.errors_left),
        false => (1, false, 0),
    });

    let mut distinct: Vec<Passed> = Vec::new();
    for next in passed {
        // A menu must not show two that read the same, or that do the same.
        let is_repeat = |it: &Passed| {
            it.candidate.title == next.candidate.title
                || it.candidate.has_same_effect(&next.candidate, text)
        };
        if !distinct.iter().any(is_repeat) {
            distinct.push(next);
        }
    }
    let Some((best, others)) = distinct.split_first() else { return Vec::new() };
    let is_clear = best.candidate.is_ranked || !others.iter().any(|it| it.rivals(best));
    let mut fixes: Vec<_> =
        distinct.iter().take(MAX_OFFERED).map(|it| it.candidate.to_fix()).collect();
    fixes
        .iter_mut()
        .skip(usize::from(is_clear))
        .for_each(|it| it.confidence = Confidence::Plausible);
    fixes
}
