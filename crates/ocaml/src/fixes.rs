//! The candidates that OCaml offers when the fixes of a diagnostic are asked for.
//!
//! This module only picks the part of [`crate::repairs`] or of blame that suits the diagnostic.
//! `ide` then checks each candidate on the whole project, and keeps the best as fixes.

use surmise_base::repair::{Attempt, Candidate, cost};
use surmise_base::{Db, Diagnostic, File, Fix, Severity, codes};
use surmise_syntax::TextRange;

use crate::infer::{Job, Mode, infer};
use crate::lints::run_on;
use crate::own_codes::{MISSING_CASE, SIGNATURE_MISMATCH};
use crate::queries;
use crate::repairs::{self, Effort, Fault, Subject, layout, stubs, warnings};

/// For an error that the ranker does not see, a pair of edits that costs more than this is dropped.
const MAX_PAIR_COST: u32 = 22;

/// The candidates for a diagnostic. All ranges count from the start of the file.
pub(crate) fn for_diagnostic(
    db: &dyn Db,
    file: File,
    diagnostic: &Diagnostic<TextRange>,
) -> Attempt<Vec<Candidate>> {
    Attempt::free(match (diagnostic.code, job_at(db, file, diagnostic.place)) {
        (MISSING_CASE, Some(job)) => stubs::missing_arms(job, diagnostic).into_iter().collect(),
        (SIGNATURE_MISMATCH, Some(job)) => {
            stubs::missing_members(job, diagnostic).into_iter().collect()
        }
        (_, job) if diagnostic.severity == Severity::Warning => {
            job.map(|it| warnings::candidates(it, diagnostic)).unwrap_or_default()
        }
        (codes::TYPE_MISMATCH, Some(job)) if is_discard(job, diagnostic) => {
            warnings::candidates(job, diagnostic)
        }
        (codes::SYNTAX_ERROR, _) | (_, None) => {
            layout::for_syntax_error(db, file, diagnostic.place)
        }
        (_, Some(job)) => {
            let joins = layout::joined_lines(db, file, diagnostic.place);
            let found = for_conflict(db, file, diagnostic);
            let found = found.unwrap_or_else(|| for_problem(job, diagnostic));
            return found.map(|it| [joins, it].concat());
        }
    })
}

/// Whether a mismatch is a value that the build does not allow to be thrown away. One that blame has
/// moved here from a later item has related places.
fn is_discard(job: Job<'_>, mismatch: &Diagnostic<TextRange>) -> bool {
    mismatch.related.is_empty() && queries::is_linted(job.db, job.item)
}

fn job_at(db: &dyn Db, file: File, place: TextRange) -> Option<Job<'_>> {
    let item = file.items(db).get(file.tree(db).chunk_at(place.start()))?;
    Some(queries::job(db, *item))
}

/// The ranker's fixes, if the diagnostic is a conflict's.
fn for_conflict(
    db: &dyn Db,
    file: File,
    diagnostic: &Diagnostic<TextRange>,
) -> Option<Attempt<Vec<Candidate>>> {
    if ![codes::TYPE_MISMATCH, codes::INFINITE_TYPE].contains(&diagnostic.code) {
        return None;
    }
    // An error may have been moved to the end of a line that runs on, or to a definition above. Its
    // related places then include where it was found.
    let places =
        || [diagnostic.place].into_iter().chain(diagnostic.related.iter().map(|it| it.place));
    let Attempt { answer: fixes, work } =
        places().filter_map(|it| job_at(db, file, it)).find_map(|job| {
            let blame = queries::blame(db, job.item)?;
            places().find_map(|it| blame.fixes_at(job, it))
        })?;
    let others = fixes.iter().map(|it| it.map_places(|it| it.in_file(db)));
    let all = diagnostic.preferred_fix().cloned().into_iter().chain(others);
    let candidate =
        |(fix, cost): (Fix<TextRange>, u32)| Candidate::of_fix(cost, &fix).ranked(fix.confidence);
    Some(Attempt { answer: all.zip(cost::EVIDENT..).map(candidate).collect(), work })
}

/// The candidates for an error that is no conflict. Each keeps the confidence that its rule gives it.
fn for_problem(job: Job<'_>, diagnostic: &Diagnostic<TextRange>) -> Attempt<Vec<Candidate>> {
    let Job { db, item, body, .. } = job;
    let start = item.start(db);
    let Some(shown) = diagnostic.place.checked_sub(start) else { return Attempt::default() };
    // An error on a line that runs on has been moved, and its related place is where it was found.
    let is_moved = run_on::joins(db, item, body).iter().any(|it| it.place == shown);
    let original =
        diagnostic.related.first().filter(|_| is_moved).and_then(|it| it.place.checked_sub(start));
    let inference = infer(job, Mode::Inspect { holes: &[] });
    let subject = Subject::of_item(job);
    let solution = subject.solution(&inference);
    let fault = Fault::of_problem(solution, original.unwrap_or(shown));
    let Attempt { answer: found, work } =
        repairs::find(subject, solution, &fault, Effort::Thorough);
    let found = found.into_iter().map(|it| it.candidate);
    let mut candidates: Vec<_> =
        found.filter(|it| !it.is_pair || it.cost <= MAX_PAIR_COST).collect();
    candidates.iter_mut().flat_map(|it| &mut it.edits).for_each(|it| it.place += start);
    candidates.extend(stubs::missing_record(job, diagnostic));
    Attempt { answer: candidates, work }
}
