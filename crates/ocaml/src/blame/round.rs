//! One conflict together with its suspects.

use surmise_base::Span;
use surmise_syntax::TextRange;

use super::suspects::{Apart, Suspect};
use crate::hir::ExprKind;
use crate::infer::Conflict;
use crate::repairs::{Clash, Fault, Focus};
use crate::solution::Solution;

/// The rules for fixes are applied to at most so many suspects.
const MAX_FOCUSES: usize = 24;

/// One conflict, with the expressions that may be at fault for it.
pub(super) struct Round<'r> {
    /// The run in which the conflict arose.
    pub(super) solution: Solution<'r>,
    pub(super) conflict: &'r Conflict,
    /// The suspects, each before those inside it.
    pub(super) suspects: Vec<Suspect>,
}

impl Round<'_> {
    /// Where the conflict shows.
    pub(super) fn site(&self) -> TextRange {
        self.solution.place_of(self.conflict)
    }

    pub(super) fn range_of(&self, suspect: &Suspect) -> TextRange {
        self.solution.body.exprs[suspect.expr].range
    }

    /// The innermost suspect that has exactly this range.
    pub(super) fn suspect_at(&self, range: TextRange) -> Option<&Suspect> {
        self.suspects.iter().rfind(|it| self.range_of(it) == range)
    }

    /// Like [`Self::suspect_at`], for a place that may be in another item.
    pub(super) fn suspect_in(&self, place: Span) -> Option<&Suspect> {
        self.suspect_at(place.range).filter(|_| place.item == Some(self.solution.item))
    }

    /// The fewest conflicts that a hole for any one suspect leaves.
    pub(super) fn fewest_remaining(&self) -> usize {
        self.suspects.iter().map(|it| it.remaining).min().unwrap_or(0)
    }

    /// The solution in which a suspect was inferred apart from its surroundings.
    pub(super) fn solution_of<'s>(&'s self, apart: &'s Apart) -> Solution<'s> {
        Solution { inference: &apart.inference, ..self.solution }
    }

    /// The suspect's own type and the one that its surroundings need, if it is well typed in itself.
    pub(super) fn own_clash(&self, suspect: &Suspect) -> Option<Clash> {
        let apart = suspect.apart.as_ref()?;
        Some(Clash::of(self.solution_of(apart), apart.equation().left, apart.equation().right))
    }

    /// A single word, or the call around the culprit, that accounts for more conflicts than the
    /// culprit does. Those conflicts are then one error.
    pub(super) fn common_cause(&self, culprit: &Suspect) -> Option<&Suspect> {
        let body = self.solution.body;
        let is_small = |it: &&Suspect| match body.exprs[it.expr].kind {
            ExprKind::Apply { .. } => body.parts(it.expr).contains(&culprit.expr),
            _ => body.parts(it.expr).is_empty(),
        };
        let better = self.suspects.iter().filter(|it| it.remaining < culprit.remaining);
        better.filter(is_small).min_by_key(|it| it.remaining)
    }

    /// The conflict as a search for fixes needs it.
    ///
    /// The suspects that remove the most conflicts and are nearest to the site are tried first. The
    /// ranker has no say in that order, or its training would depend on its own weights.
    pub(super) fn fault(&self) -> Fault<'_> {
        let site = self.site();
        let fewest = self.fewest_remaining();
        let mut ordered: Vec<_> = self.suspects.iter().collect();
        ordered.sort_by_key(|it| (it.remaining, self.range_of(it).cover(site).len()));
        let focuses = ordered.into_iter().take(MAX_FOCUSES).zip(0..).map(|(suspect, rank)| Focus {
            expr: suspect.expr,
            types: suspect.apart.as_ref().map(|it| [it.equation().left, it.equation().right]),
            solution: suspect.apart.as_ref().map_or(self.solution, |it| self.solution_of(it)),
            doubt: rank / 4 + 2 * u32::from(suspect.remaining > fewest),
        });
        Fault::of_conflict(self.solution, self.conflict, focuses.collect())
    }
}
