//! The search that turns candidates into fixes.
//!
//! It tries the cheapest candidate first, and stops when its budget is spent. A candidate that
//! makes progress is followed up with a second edit, and the pair is then tried as one candidate.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Candidate;
use super::patch::{apply_edits, composed};
use crate::words::uncapitalised;

/// A candidate, with what the rule that made it wants to remember about it.
pub struct Tagged<Tag> {
    pub candidate: Candidate,
    pub tag: Tag,
}

/// A candidate that has passed its trial.
pub struct Checked<T: Trials> {
    pub candidate: Candidate,
    pub tag: T::Tag,
    /// The tag of the second edit, if the candidate is a pair.
    pub second: Option<T::Tag>,
    pub evidence: T::Evidence,
}

/// What the trial of one candidate showed.
pub struct Verdict<Evidence> {
    /// What the trial measured. It is `None` unless the error is gone and no error is new.
    pub evidence: Option<Evidence>,
    /// Whether the candidate made progress that a second edit may complete.
    pub invites_more: bool,
}

impl<Evidence> Verdict<Evidence> {
    pub const REJECTED: Self = Verdict { evidence: None, invites_more: false };
}

/// An answer, and the work that it took in microseconds of a typical machine. The work is reckoned
/// and never timed, so that every machine finds the same fixes.
#[derive(Default)]
pub struct Attempt<Answer> {
    pub answer: Answer,
    pub work: usize,
}

impl<Answer> Attempt<Answer> {
    /// An answer that took no work worth counting.
    pub fn free(answer: Answer) -> Attempt<Answer> {
        Attempt { answer, work: 0 }
    }

    pub fn map<Other>(self, convert: impl FnOnce(Answer) -> Other) -> Attempt<Other> {
        Attempt { answer: convert(self.answer), work: self.work }
    }
}

/// How a language or an editor judges patched texts.
pub trait Trials {
    /// What is remembered about each candidate.
    type Tag: Clone;
    /// What a successful trial measures.
    type Evidence;

    /// Checks `patched`, which is the text with the candidate applied.
    fn judge(&mut self, patched: &str, candidate: &Candidate) -> Attempt<Verdict<Self::Evidence>>;

    /// The candidates for the error that `candidate` leaves. Their ranges are in `patched`.
    fn follow_up(
        &mut self,
        patched: &str,
        candidate: &Candidate,
    ) -> Attempt<Vec<Tagged<Self::Tag>>>;
}

/// When a search stops.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The most work to spend, in the units of [`Attempt::work`].
    pub work: usize,
    /// The search ends when so many candidates have passed.
    pub wanted: usize,
    /// Once a candidate leaves nothing more to do, none that costs this much more is tried.
    pub margin: u32,
    /// A pair of edits that costs more than this is not tried.
    pub max_pair_cost: u32,
}

/// Second edits are looked for once the single edits that cost this much more have been tried.
const PATIENCE: u32 = 5;

/// A piece of work that waits on the agenda.
enum Step<Tag> {
    /// Judge a candidate. `second` is the tag of its second edit, if it is a pair.
    Try { tagged: Tagged<Tag>, second: Option<Tag> },
    /// Look for second edits to go with this first one.
    FollowUp(Tagged<Tag>),
}

/// The waiting steps, cheapest first, and among equals in the order of arrival.
struct Agenda<Tag> {
    steps: BTreeMap<(u32, usize), Step<Tag>>,
    arrivals: usize,
}

impl<Tag> Agenda<Tag> {
    fn add(&mut self, cost: u32, step: Step<Tag>) {
        self.arrivals += 1;
        self.steps.insert((cost, self.arrivals), step);
    }
}

/// The candidates, and pairs of them, that remove the error, with the work that was spent.
pub fn search<T: Trials>(
    text: &str,
    candidates: Vec<Tagged<T::Tag>>,
    limits: Limits,
    trials: &mut T,
) -> Attempt<Vec<Checked<T>>> {
    let mut agenda = Agenda { steps: BTreeMap::new(), arrivals: 0 };
    for tagged in candidates {
        agenda.add(tagged.candidate.cost, Step::Try { tagged, second: None });
    }
    let mut tried = FxHashSet::from_iter([FxBuildHasher.hash_one(text)]);
    let mut found = Vec::new();
    let mut work = 0;
    let mut ceiling = u32::MAX;
    while let Some(((cost, _), step)) = agenda.steps.pop_first() {
        if work >= limits.work || found.len() >= limits.wanted || cost > ceiling {
            break;
        }
        match step {
            Step::Try { tagged: Tagged { candidate, tag }, second } => {
                let overlaps =
                    candidate.edits.windows(2).any(|it| it[0].place.end() > it[1].place.start());
                let patched = apply_edits(text, &candidate.edits);
                if overlaps || !tried.insert(FxBuildHasher.hash_one(patched.as_str())) {
                    continue;
                }
                let Attempt { answer: verdict, work: spent } = trials.judge(&patched, &candidate);
                work += spent;
                if verdict.invites_more && !candidate.is_pair && cost < limits.max_pair_cost {
                    let first = Tagged { candidate: candidate.clone(), tag: tag.clone() };
                    agenda.add(cost + PATIENCE, Step::FollowUp(first));
                }
                if let Some(evidence) = verdict.evidence {
                    if !verdict.invites_more {
                        ceiling = ceiling.min(cost.saturating_add(limits.margin));
                    }
                    found.push(Checked { candidate, tag, second, evidence });
                }
            }
            Step::FollowUp(first) => {
                let patched = apply_edits(text, &first.candidate.edits);
                let Attempt { answer: seconds, work: spent } =
                    trials.follow_up(&patched, &first.candidate);
                work += spent;
                let is_affordable = |it: &Tagged<_>| {
                    !it.candidate.is_pair
                        && first.candidate.cost + it.candidate.cost <= limits.max_pair_cost
                };
                for second in seconds.into_iter().filter(is_affordable) {
                    let candidate = both(&first.candidate, &patched, &second.candidate);
                    let cost = candidate.cost;
                    let tagged = Tagged { candidate, tag: first.tag.clone() };
                    agenda.add(cost, Step::Try { tagged, second: Some(second.tag) });
                }
            }
        }
    }
    Attempt { answer: found, work }
}

/// Two candidates as one. `between` is the text after `first`, which `second` was made against.
fn both(first: &Candidate, between: &str, second: &Candidate) -> Candidate {
    let title = match first.title == second.title {
        true => format!("{} in two places", first.title),
        false => format!("{}, and {}", first.title, uncapitalised(&second.title)),
    };
    Candidate {
        title,
        hint: first.hint.clone(),
        edits: composed(&first.edits, between, &second.edits),
        cost: first.cost + second.cost,
        confidence: first.confidence.min(second.confidence),
        is_ranked: false,
        is_pair: true,
    }
}

#[cfg(test)]
mod tests {
    use surmise_syntax::{TextRange, size};

    use super::*;

    /// Each `x` is an error, and a space in its place removes it.
    struct Crosses {
        trials: usize,
    }

    fn candidates(text: &str) -> Vec<Tagged<()>> {
        let blank = |index| {
            let edit = (TextRange::at(size(index), 1.into()), " ".to_owned());
            Tagged { candidate: Candidate::new(10, "Blank it", [edit]), tag: () }
        };
        (0..text.len()).map(blank).collect()
    }

    impl Trials for Crosses {
        type Tag = ();
        type Evidence = ();

        fn judge(&mut self, patched: &str, _: &Candidate) -> Attempt<Verdict<()>> {
            self.trials += 1;
            let left = patched.matches('x').count();
            let answer = Verdict { evidence: (left == 0).then_some(()), invites_more: left == 1 };
            Attempt { answer, work: 1 }
        }

        fn follow_up(&mut self, patched: &str, _: &Candidate) -> Attempt<Vec<Tagged<()>>> {
            Attempt { answer: candidates(patched), work: 0 }
        }
    }

    const LIMITS: Limits = Limits { work: 100, wanted: 3, margin: 10, max_pair_cost: 20 };

    #[test]
    fn two_edits_are_found_where_one_is_not_enough_and_listed_once() {
        let found = search("axbx", candidates("axbx"), LIMITS, &mut Crosses { trials: 0 }).answer;
        let [only] = &found[..] else { panic!("{} candidates", found.len()) };
        assert_eq!(apply_edits("axbx", &only.candidate.edits), "a b ");
        assert_eq!(only.candidate.title, "Blank it in two places");
    }

    #[test]
    fn the_budget_ends_the_search() {
        let mut crosses = Crosses { trials: 0 };
        let found = search("aaax", candidates("aaax"), Limits { work: 2, ..LIMITS }, &mut crosses);
        assert_eq!((found.answer.len(), crosses.trials), (0, 2));
    }
}
