//! The loop that tries proposals, the likeliest first, until its budget is spent.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Repair;
use super::patch::{apply_edits, composed};

/// A repair to try, with what its proposer wants to remember of it.
pub struct Proposal<Tag> {
    pub repair: Repair,
    pub tag: Tag,
}

pub struct Checked<T: Trials> {
    pub repair: Repair,
    pub tag: T::Tag,
    /// That of the second edit, if it took two.
    pub second: Option<T::Tag>,
    pub evidence: T::Evidence,
}

pub struct Verdict<Evidence> {
    /// Given if the error is gone and none is new.
    pub evidence: Option<Evidence>,
    /// Whether it made progress that a second edit may complete.
    pub invites_more: bool,
}

impl<Evidence> Verdict<Evidence> {
    pub const REJECTED: Self = Verdict { evidence: None, invites_more: false };
}

/// An answer, and the work that it took in microseconds of a typical machine. The work is reckoned
/// and never timed, so that every machine finds the same repairs.
pub struct Attempt<Answer> {
    pub answer: Answer,
    pub work: usize,
}

/// How patched texts are judged.
pub trait Trials {
    type Tag: Clone;
    type Evidence;

    fn judge(&mut self, patched: &str, repair: &Repair) -> Attempt<Verdict<Self::Evidence>>;

    /// Proposals against the patched text, for the error that the repair leaves.
    fn follow_up(&mut self, patched: &str, repair: &Repair) -> Attempt<Vec<Proposal<Self::Tag>>>;
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// See [`Attempt`].
    pub work: usize,
    /// The search ends when it has found so many.
    pub wanted: usize,
    /// Nothing is tried that costs this much more than a repair that leaves no more to do.
    pub margin: u32,
    /// Nor is a pair of edits that costs more than this.
    pub max_pair_cost: u32,
}

/// Second edits are looked for once the single edits that cost this much more have been tried.
const PATIENCE: u32 = 5;

enum Step<Tag> {
    Try { proposal: Proposal<Tag>, second: Option<Tag> },
    FollowUp(Proposal<Tag>),
}

/// Cheapest first, and among equals in the order of arrival.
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

/// The proposals, and pairs of them, that mend the text, with the work that was spent.
pub fn search<T: Trials>(
    text: &str,
    proposals: Vec<Proposal<T::Tag>>,
    limits: Limits,
    trials: &mut T,
) -> Attempt<Vec<Checked<T>>> {
    let mut agenda = Agenda { steps: BTreeMap::new(), arrivals: 0 };
    for proposal in proposals {
        agenda.add(proposal.repair.cost, Step::Try { proposal, second: None });
    }
    let mut tried = FxHashSet::from_iter([FxBuildHasher.hash_one(text)]);
    let (mut found, mut work, mut ceiling) = (Vec::new(), 0, u32::MAX);
    while let Some(((cost, _), step)) = agenda.steps.pop_first() {
        if work >= limits.work || found.len() >= limits.wanted || cost > ceiling {
            break;
        }
        match step {
            Step::Try { proposal: Proposal { repair, tag }, second } => {
                let overlaps =
                    repair.edits.windows(2).any(|it| it[0].place.end() > it[1].place.start());
                let patched = apply_edits(text, &repair.edits);
                if overlaps || !tried.insert(FxBuildHasher.hash_one(patched.as_str())) {
                    continue;
                }
                let Attempt { answer: verdict, work: spent } = trials.judge(&patched, &repair);
                work += spent;
                if verdict.invites_more && !repair.is_pair && cost < limits.max_pair_cost {
                    let first = Proposal { repair: repair.clone(), tag: tag.clone() };
                    agenda.add(cost + PATIENCE, Step::FollowUp(first));
                }
                if let Some(evidence) = verdict.evidence {
                    if !verdict.invites_more {
                        ceiling = ceiling.min(cost.saturating_add(limits.margin));
                    }
                    found.push(Checked { repair, tag, second, evidence });
                }
            }
            Step::FollowUp(first) => {
                let patched = apply_edits(text, &first.repair.edits);
                let Attempt { answer: seconds, work: spent } =
                    trials.follow_up(&patched, &first.repair);
                work += spent;
                let is_affordable = |it: &Proposal<_>| {
                    !it.repair.is_pair && first.repair.cost + it.repair.cost <= limits.max_pair_cost
                };
                for second in seconds.into_iter().filter(is_affordable) {
                    let repair = both(&first.repair, &patched, &second.repair);
                    let (cost, tag) = (repair.cost, first.tag.clone());
                    let proposal = Proposal { repair, tag };
                    agenda.add(cost, Step::Try { proposal, second: Some(second.tag) });
                }
            }
        }
    }
    Attempt { answer: found, work }
}

fn both(first: &Repair, between: &str, second: &Repair) -> Repair {
    let title = match second.title.split_at_checked(1) {
        Some((initial, rest)) if first.title != second.title => {
            format!("{}, and {}{rest}", first.title, initial.to_lowercase())
        }
        _ => format!("{} in two places", first.title),
    };
    Repair {
        title,
        diagnosis: first.diagnosis.clone(),
        edits: composed(&first.edits, between, &second.edits),
        cost: first.cost + second.cost,
        is_pair: true,
    }
}

#[cfg(test)]
mod tests {
    use surmise_syntax::{TextRange, size};

    use super::*;

    /// Each `x` is an error, and a space in its place mends it.
    struct Crosses {
        trials: usize,
    }

    fn proposals(text: &str) -> Vec<Proposal<()>> {
        let blank = |index| {
            let edit = (TextRange::at(size(index), 1.into()), " ".to_owned());
            Proposal { repair: Repair::new(10, "Blank it", [edit]), tag: () }
        };
        (0..text.len()).map(blank).collect()
    }

    impl Trials for Crosses {
        type Tag = ();
        type Evidence = ();

        fn judge(&mut self, patched: &str, _: &Repair) -> Attempt<Verdict<()>> {
            self.trials += 1;
            let left = patched.matches('x').count();
            let answer = Verdict { evidence: (left == 0).then_some(()), invites_more: left == 1 };
            Attempt { answer, work: 1 }
        }

        fn follow_up(&mut self, patched: &str, _: &Repair) -> Attempt<Vec<Proposal<()>>> {
            Attempt { answer: proposals(patched), work: 0 }
        }
    }

    const LIMITS: Limits = Limits { work: 100, wanted: 3, margin: 10, max_pair_cost: 20 };

    #[test]
    fn two_edits_are_found_where_one_is_not_enough_and_listed_once() {
        let found = search("axbx", proposals("axbx"), LIMITS, &mut Crosses { trials: 0 }).answer;
        let [only] = &found[..] else { panic!("{} repairs", found.len()) };
        assert_eq!(apply_edits("axbx", &only.repair.edits), "a b ");
        assert_eq!(only.repair.title, "Blank it in two places");
    }

    #[test]
    fn the_budget_ends_the_search() {
        let mut crosses = Crosses { trials: 0 };
        let found = search("aaax", proposals("aaax"), Limits { work: 2, ..LIMITS }, &mut crosses);
        assert_eq!((found.answer.len(), crosses.trials), (0, 2));
    }
}
