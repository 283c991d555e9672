//! Trying a candidate on its item alone. The patched text is parsed, lowered and inferred, with no
//! search for blame.

use surmise_base::repair::{Attempt, Candidate, Tagged, Trials, Verdict, shifted};
use surmise_syntax::TextRange;

use super::fault::Fault;
use super::generator::{Generator, Provenance};
use super::harm::Harm;
use super::outcome::TypeMeasures;
use super::rules;
use super::scope::unused_locals;
use super::subject::with_patched;
use crate::edit::source::Source;
use crate::hir::Body;
use crate::infer::{Inference, Job, Mode, Problem, Reported, Trial, infer};
use crate::lints::coverage;
use crate::solution::Solution;

/// A candidate that only moves the error is followed up with a second edit if it costs at most
/// this.
const MAX_MOVING_COST: u32 = 14;

/// The solver takes about so many steps of a trial in one unit of a search's work.
const STEPS_PER_WORK: usize = 50;

/// What a successful trial measures, for the ranker.
pub(crate) struct Evidence {
    /// How many conflicts and other errors are left.
    pub(crate) remaining: usize,
    /// How many of them it removes.
    pub(crate) removed: usize,
    /// How many arms are missing or never reached.
    pub(crate) warnings: usize,
    /// How many local names go unused.
    pub(crate) idle: usize,
    /// How many more local names go unused.
    pub(crate) unused: isize,
    pub(crate) types: TypeMeasures,
}

/// Judges the candidates for one error of an item.
pub(crate) struct ItemTrials<'a> {
    job: Job<'a>,
    /// The places of the item's errors before any edit.
    before: Vec<TextRange>,
    /// The place of the error to remove.
    target: TextRange,
    /// The part of the code that a second edit may change.
    region: TextRange,
    /// How many local names go unused before any edit.
    unused: usize,
    harm: Harm,
}

/// Where each conflict and problem shows.
fn errors(body: &Body, inference: &Inference) -> Vec<TextRange> {
    let equations = inference.solver.equations();
    let conflicts = inference
        .conflicts
        .iter()
        .map(|it| equations[it.equation].reason.site.range(body).unwrap_or(it.definition));
    let is_error = |it: &&Reported| !matches!(it.problem, Problem::Cyclic(_));
    conflicts.chain(inference.problems.iter().filter(is_error).map(|it| it.range)).collect()
}

/// The work of a trial, for an item of this many bytes.
pub(super) fn work_of(length: usize) -> usize {
    8 + length / 7
}

impl<'a> ItemTrials<'a> {
    pub(super) fn new(job: Job<'a>, source: &Source<'_>, fault: &Fault<'_>) -> ItemTrials<'a> {
        let before = errors(job.body, &infer(job, Mode::Trial(Trial::WHOLE)));
        ItemTrials {
            job,
            before,
            target: fault.place,
            region: fault.region,
            unused: unused_locals(job.body).count(),
            harm: Harm::of(source),
        }
    }

    /// A candidate passes if the target is gone, there are fewer errors, none of them is new, and it
    /// does no harm.
    fn verdict<'s>(
        &self,
        solution: Solution<'_>,
        source: impl FnOnce() -> Source<'s>,
        candidate: &Candidate,
    ) -> Verdict<Evidence> {
        let Solution { body, inference, .. } = solution;
        let after = errors(body, inference);
        let is_at =
            |old: TextRange, new: &TextRange| shifted(old, &candidate.edits).contains_range(*new);
        let is_old = |new: &TextRange| self.before.iter().any(|&old| is_at(old, new));
        let remains = after.iter().any(|new| shifted(self.target, &candidate.edits) == *new);
        // An old error's range grows to hold an edit, so it would also hold one that the edit brings.
        let is_in_edit = |new: &TextRange| {
            candidate
                .edits
                .iter()
                .any(|it| shifted(it.place, &candidate.edits).contains_range(*new))
        };
        if after.len() >= self.before.len()
            || remains
            || !after.iter().all(is_old)
            || after.iter().any(is_in_edit)
        {
            let has_moved =
                !remains && after.len() <= self.before.len() && candidate.cost <= MAX_MOVING_COST;
            return Verdict { evidence: None, invites_more: has_moved };
        }
        if Harm::of(&source()).exceeds(self.harm) {
            return Verdict::REJECTED;
        }
        let idle = unused_locals(body).count();
        let evidence = Evidence {
            remaining: after.len(),
            removed: self.before.len() - after.len(),
            warnings: if after.is_empty() && !inference.has_doubts {
                coverage::findings(solution).len()
            } else {
                0
            },
            idle,
            unused: idle as isize - self.unused as isize,
            types: TypeMeasures::of(solution),
        };
        Verdict { evidence: Some(evidence), invites_more: !after.is_empty() }
    }
}

impl Trials for ItemTrials<'_> {
    type Tag = Provenance;
    type Evidence = Evidence;

    fn judge(&mut self, patched: &str, candidate: &Candidate) -> Attempt<Verdict<Evidence>> {
        let judged = with_patched(self.job, patched, Mode::Trial(Trial::WHOLE), |it, subject| {
            let source = || Source::new(patched, subject.syntax, it.body);
            (self.verdict(it, source, candidate), it.inference.solver.spent())
        });
        let (answer, steps) = judged.unwrap_or((Verdict::REJECTED, 0));
        Attempt { answer, work: work_of(patched.len()).max(steps / STEPS_PER_WORK) }
    }

    fn follow_up(
        &mut self,
        patched: &str,
        candidate: &Candidate,
    ) -> Attempt<Vec<Tagged<Provenance>>> {
        let found = with_patched(
            self.job,
            patched,
            Mode::TrialWithNotes(Trial::WHOLE),
            |solution, subject| {
                let fault =
                    Fault::first_in(solution)?.within(shifted(self.region, &candidate.edits));
                let source = Source::new(patched, subject.syntax, solution.body);
                Some(Generator::run(subject, solution, &source, fault.region, |it| {
                    rules::apply(it, &fault)
                }))
            },
        );
        let answer = found.flatten().unwrap_or_default();
        Attempt { work: 3 * work_of(patched.len()) + 2 * answer.len(), answer }
    }
}
