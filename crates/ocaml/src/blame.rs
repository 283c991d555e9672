//! Choosing the expression to blame for each conflict of an item.
//!
//! Each conflict has one round. `suspects` finds the expressions whose replacement by a hole removes
//! the conflict, and repair looks for fixes at them. `above` looks for more in the definitions
//! that the item uses. `choices` describes them all as features, `ranking` picks the culprit and
//! says how sure the best fix is, and `report` words the error. The culprit then becomes
//! a hole, and the next round starts. `docs/contributing/blame.md` gives the method.

mod above;
mod choices;
mod features;
mod fixes;
mod ranking;
mod report;
mod round;
mod slice;
mod suspects;

use rustc_hash::FxHashSet;
use surmise_base::repair::Attempt;
use surmise_base::{Confidence, Diagnostic, Fix, Span};
use surmise_syntax::{TextRange, TextSize};

pub(crate) use self::above::for_problem;
pub use self::choices::{Choices, SuspectChoice};
pub use self::fixes::FixChoice;
pub use self::ranking::{Leader, RankedFix, Ranker, WeightFiles};
use self::round::Round;
use self::suspects::{Search, Suspect, topic_of};
use crate::hir::ExprId;
use crate::infer::{Conflict, Hole, HoleKind, Job};
use crate::repairs::{self, Effort, Subject};
use crate::solution::Solution;
use crate::types::Role;

/// Nobody reads more errors than this in one item.
const MAX_ERRORS: usize = 100;

/// Only so many of an item's errors get a search for fixes while an edit waits.
const MAX_REPAIRED: usize = 3;

/// What blame found in an item.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Blame {
    /// The expressions that later runs leave out, one for each round that found a culprit.
    pub(crate) holes: Vec<Hole>,
    /// The work that blame took, in the units of a search for fixes.
    pub(crate) work: usize,
    rounds: Vec<SavedRound>,
}

/// A round that gave an error, kept so that a thorough search for its fixes can start from it.
#[derive(Debug, PartialEq)]
struct SavedRound {
    /// Where its error was reported.
    place: Span,
    /// How many of the holes came before it.
    earlier_holes: usize,
    /// The index of its conflict among those that the earlier holes leave.
    conflict: usize,
    suspects: Box<[SavedSuspect]>,
    /// Whether it had a quick search, which has then decided whether a fix is preferred.
    was_searched: bool,
}

/// A [`Suspect`] without its inference, which is too large to keep.
#[derive(Debug, PartialEq)]
struct SavedSuspect {
    expr: ExprId,
    remaining: usize,
}

impl Blame {
    /// The fixes for the conflict that is reported at this range of the file, best first. The
    /// error itself has the preferred one, unless it had no quick search.
    pub(crate) fn fixes_at(&self, job: Job<'_>, range: TextRange) -> Option<Attempt<Vec<Fix>>> {
        let Job { db, item, body, .. } = job;
        let saved = self.rounds.iter().find(|it| it.place.in_file(db) == range)?;
        let mut search = Search::new(job);
        let holes = self.holes.get(..saved.earlier_holes)?;
        holes.iter().for_each(|it| search.skip(it.expr));
        let current = search.inspect();
        let conflict = current.conflicts.get(saved.conflict)?;
        search.narrow(&current, conflict);
        let suspects = saved
            .suspects
            .iter()
            .map(|it| search.suspect(it.expr, it.remaining, conflict))
            .collect();
        let solution = Solution { db, item, body, inference: &current };
        let round = Round { solution, conflict, suspects };
        let Attempt { answer: choices, work } = search_round(job, &round, holes, Effort::Thorough);
        let ranked =
            Ranker::shipped().rank_fixes(&choices, saved.place, Effort::Thorough).into_iter();
        let most = if saved.was_searched { Confidence::Plausible } else { Confidence::Likely };
        let capped = ranked.map(|it| RankedFix { confidence: it.confidence.min(most), ..it });
        let answer = capped.map(|it| report::fix_of(&choices.fixes, it)).collect();
        Some(Attempt { answer, work: work + search.work() })
    }
}

/// Searches for a round's fixes, and describes all that there is to choose among.
fn search_round(
    job: Job<'_>,
    round: &Round<'_>,
    holes: &[Hole],
    effort: Effort,
) -> Attempt<Choices> {
    let found = repairs::find(Subject::of_item(job), round.solution, &round.fault(), effort);
    // The items above are inferred together with the item as it is written, which has no holes.
    let above = if holes.is_empty() { above::for_conflict(job, round) } else { Attempt::default() };
    let answer = choices::describe(round, &found.answer, above.answer);
    Attempt { answer, work: found.work + above.work }
}

/// What the ranker chooses among for the item's first conflict, if it has one.
pub(crate) fn first_choices(job: Job<'_>, effort: Effort) -> Option<Choices> {
    let Job { db, item, body, .. } = job;
    let mut search = Search::new(job);
    let current = search.inspect();
    let conflict = current.conflicts.first()?;
    let solution = Solution { db, item, body, inference: &current };
    let round = Round { solution, conflict, suspects: search.suspects(&current, conflict) };
    Some(search_round(job, &round, &[], effort).answer)
}

/// Finds the culprit of each conflict of the item, and adds an error for it to `diagnostics`.
pub(crate) fn assign(job: Job<'_>, diagnostics: &mut Vec<Diagnostic>) -> Blame {
    let Job { db, item, body, .. } = job;
    let mut search = Search::new(job);
    let mut current = search.inspect();
    let mut blame = Blame::default();
    let mut seen_topics = FxHashSet::default();
    // No culprit starts before the last one. Errors then stay in the order of their conflicts, so
    // the first that is shown does not rest on an earlier guess.
    let mut earliest = TextSize::default();
    // Once one edit would remove all the conflicts that are left, they get no errors of their own.
    let mut is_explained = false;
    for count in 0..MAX_ERRORS {
        let is_new = |it: &Conflict| !seen_topics.contains(&topic_of(&current, it));
        let Some(index) = current.conflicts.iter().position(is_new) else { break };
        let conflict = &current.conflicts[index];
        let solution = Solution { db, item, body, inference: &current };
        let mut round = Round { solution, conflict, suspects: search.suspects(&current, conflict) };
        let is_searched = count < MAX_REPAIRED && !is_explained;
        let is_in_order =
            |it: Span| count == 0 || it.item == Some(item) && it.range.start() >= earliest;
        let mut decide = |round: &Round<'_>| {
            let Attempt { answer: choices, work } = match is_searched {
                true => search_round(job, round, &blame.holes, Effort::Quick),
                false => Attempt::free(choices::describe(round, &[], Vec::new())),
            };
            blame.work += work;
            let verdict = Ranker::shipped().decide(&choices, is_in_order);
            (choices, verdict)
        };
        let (mut choices, mut verdict) = decide(&round);
        let chosen = round.suspect_in(verdict.place).map(|it| it.expr);
        if chosen.is_some_and(|it| !search.confirms(&current, conflict, it)) {
            let site = round.site();
            round.suspects.retain(|it| body.exprs[it.expr].range.contains_range(site));
            (choices, verdict) = decide(&round);
        }
        if !is_explained {
            let diagnostic = report::error(&round, &choices, &verdict, &mut search);
            if verdict.place.item == Some(item) {
                earliest = earliest.max(verdict.place.range.start());
            }
            let save = |it: &Suspect| SavedSuspect { expr: it.expr, remaining: it.remaining };
            blame.rounds.push(SavedRound {
                place: diagnostic.place,
                earlier_holes: blame.holes.len(),
                conflict: index,
                suspects: round.suspects.iter().map(save).collect(),
                was_searched: is_searched,
            });
            diagnostics.push(diagnostic);
        }
        is_explained |= verdict
            .cause
            .or(verdict.fixes.first().copied())
            .is_some_and(|it| choices.fixes[it.index].is_whole);
        seen_topics.insert(topic_of(&current, conflict));

        let culprit = round.suspect_in(verdict.place);
        // Once its branch is wrong, the `()` that an `if` without `else` gives is no news.
        let lone_if = match solution.equation_of(conflict).reason.role {
            Role::LoneBranch(owner) => round.suspect_at(body.exprs[owner].range),
            _ => None,
        };
        let cause = lone_if.or_else(|| round.common_cause(culprit?)).or(culprit);
        if let Some(suspect) = cause.or_else(|| round.suspect_at(round.site())) {
            let kind = if suspect.apart.is_some() { HoleKind::Pinned } else { HoleKind::Detached };
            blame.holes.push(Hole { expr: suspect.expr, kind });
            search.skip(suspect.expr);
            let is_counted = |it: &Conflict| it.definition == conflict.definition;
            if suspect.remaining == 0 && current.conflicts[index..].iter().all(is_counted) {
                break;
            }
            current = search.inspect();
        }
    }
    Blame { work: blame.work + search.work(), ..blame }
}
