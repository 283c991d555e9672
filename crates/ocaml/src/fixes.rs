//! The candidates that OCaml offers when the fixes of a diagnostic are asked for.
//!
//! This module only picks the part of [`crate::repairs`] or of blame that suits the diagnostic.
//! `ide` then checks each candidate on the whole project, and keeps the best as fixes.

use surmise_base::repair::{Candidate, cost};
use surmise_base::{Confidence, Db, Diagnostic, File, codes};
use surmise_syntax::TextRange;

use crate::blame::{Blame, ScoredFix};
use crate::infer::{Job, Mode, infer};
use crate::lints::run_on;
use crate::own_codes::{MISSING_CASE, SIGNATURE_MISMATCH};
use crate::repairs::{self, Effort, Fault, layout, stubs};
use crate::solution::Solution;

/// What a candidate costs for each unit by which the ranker scores it below the best.
const COST_PER_SCORE: f32 = 2.0;

/// For an error that the ranker does not see, a pair of edits that costs more than this is dropped.
const MAX_PAIR_COST: u32 = 22;

/// The candidates for a diagnostic. `job` and `blame` are those of the item that it is in. All
/// ranges count from the start of the file.
pub(crate) fn for_diagnostic(
    db: &dyn Db,
    file: File,
    job: Option<Job<'_>>,
    blame: Option<&Blame>,
    diagnostic: &Diagnostic<TextRange>,
) -> Vec<Candidate> {
    match (diagnostic.code, job) {
        (MISSING_CASE, Some(job)) => stubs::missing_arms(job, diagnostic).into_iter().collect(),
        (SIGNATURE_MISMATCH, Some(job)) => {
            stubs::missing_members(job, diagnostic).into_iter().collect()
        }
        (codes::SYNTAX_ERROR, _) | (_, None) => {
            layout::for_syntax_error(db, file, diagnostic.place)
        }
        (_, Some(job)) => {
            let mut candidates = layout::joined_lines(db, file, diagnostic.place);
            let start = job.item.start(db);
            let mut typed = from_types(job, blame, diagnostic);
            typed.iter_mut().flat_map(|it| &mut it.edits).for_each(|it| it.place += start);
            candidates.extend(typed);
            candidates
        }
    }
}

/// The candidates that the rules find from the item's types. Their ranges count from the item's start.
fn from_types(
    job: Job<'_>,
    blame: Option<&Blame>,
    diagnostic: &Diagnostic<TextRange>,
) -> Vec<Candidate> {
    let Job { db, item, body, .. } = job;
    let in_item = |range: TextRange| range.checked_sub(item.start(db));
    let Some(shown) = in_item(diagnostic.place) else { return Vec::new() };
    // An error on a line that runs on has been moved, and its related place is where it was found.
    let is_moved = run_on::joins(db, item, body).iter().any(|it| it.place == shown);
    let original = diagnostic.related.first().filter(|_| is_moved).and_then(|it| in_item(it.place));
    if [codes::TYPE_MISMATCH, codes::INFINITE_TYPE].contains(&diagnostic.code)
        && let Some(ranked) =
            [shown].into_iter().chain(original).find_map(|it| blame?.fixes_at(job, it))
    {
        return costed(ranked);
    }
    let inference = infer(job, Mode::Inspect { holes: &[] });
    let solution = Solution { db, item, body, inference: &inference };
    let fault = Fault::of_problem(solution, original.unwrap_or(shown));
    let found = repairs::find(job, solution, &fault, Effort::Thorough);
    let candidates = found.into_iter().map(|it| it.candidate);
    candidates.filter(|it| !it.is_pair || it.cost <= MAX_PAIR_COST).collect()
}

/// Turns the ranker's scores, best first, into the costs by which `ide` orders candidates.
fn costed(ranked: Vec<ScoredFix>) -> Vec<Candidate> {
    let best = ranked.first().map_or(0.0, |it| it.score);
    let costed = |ScoredFix { candidate, score }| Candidate {
        cost: cost::EVIDENT + (COST_PER_SCORE * (best - score)) as u32,
        ..candidate.ranked(if score < best { Confidence::Plausible } else { Confidence::Likely })
    };
    ranked.into_iter().map(costed).collect()
}
