//! Unifying and expanding terms, under what the arms of GADTs assume.

use surmise_unify::{Action, Failure, Term, View};

use super::Table;
use crate::types::{Assumption, Cause, Head, ModulePath, Refinement, Role, Site};

/// What became of an equation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Unified,
    /// The two types clash, and nothing was changed.
    Failed,
}

impl Outcome {
    pub(crate) fn is_unified(self) -> bool {
        self == Outcome::Unified
    }
}

impl Table<'_> {
    /// The type with abbreviations and assumptions expanded, until its outermost layer is neither.
    #[inline]
    pub(crate) fn expand_head(&mut self, term: Term) -> Term {
        let term = self.solver.compress(term);
        match self.solver.view(term) {
            View::Apply(head, _) if head.is_abbreviation() || self.has_assumptions() => {
                self.expand_by_laws(term)
            }
            _ => term,
        }
    }

    /// The rare case of [`Self::expand_head`], kept apart so that the usual one can be inlined.
    #[inline(never)]
    fn expand_by_laws(&mut self, term: Term) -> Term {
        let (solver, mut laws) = self.solver_and_laws();
        solver.expand(&mut laws, term)
    }

    /// The outermost layer of the type, after [`Self::expand_head`].
    #[inline]
    pub(crate) fn expanded(&mut self, term: Term) -> View<'_, Head> {
        let term = self.expand_head(term);
        self.solver.view(term)
    }

    /// Solves an equation and records its cause. The caller decides whether a failure is a conflict.
    pub(crate) fn equate_because(&mut self, left: Term, right: Term, cause: Cause) -> Outcome {
        let first_step = self.solver.steps().len();
        let (solver, mut laws) = self.solver_and_laws();
        if solver.unify_in(&mut laws, left, right, cause).is_err() {
            return Outcome::Failed;
        }
        drop(laws);
        if self.solver.has_unknown() {
            self.taint_what_met_unknowns(first_step);
        }
        Outcome::Unified
    }

    /// Solves an equation that only passes information on, and so has no cause to show.
    pub(crate) fn equate(&mut self, left: Term, right: Term) -> Outcome {
        self.equate_because(left, right, Cause { site: Site::Nowhere, role: Role::Free })
    }

    /// Whether the terms could be made equal. Nothing is changed.
    fn could_equate(&mut self, left: Term, right: Term) -> bool {
        let (solver, mut laws) = self.solver_and_laws();
        solver.can_unify(&mut laws, left, right)
    }

    pub(crate) fn has_assumptions(&self) -> bool {
        !self.assumptions.is_empty()
    }

    pub(crate) fn assumption_count(&self) -> usize {
        self.assumptions.len()
    }

    pub(crate) fn assume(&mut self, assumptions: impl IntoIterator<Item = Assumption>) {
        self.assumptions.extend(assumptions);
    }

    /// Ends all but the first `kept` assumptions.
    pub(crate) fn drop_assumptions(&mut self, kept: usize) {
        self.assumptions.truncate(kept);
    }

    /// Ends all but the first `kept` assumptions, and returns them so that they can be made again.
    pub(crate) fn take_assumptions(&mut self, kept: usize) -> Vec<Assumption> {
        self.assumptions.drain(kept.min(self.assumptions.len())..).collect()
    }

    /// Whether two types are equal only because of the assumptions after the first `outer` ones.
    pub(crate) fn needs_assumptions(&mut self, left: Term, right: Term, outer: usize) -> bool {
        let inner = self.take_assumptions(outer);
        let holds_outside = self.could_equate(left, right);
        self.assume(inner);
        !holds_outside && self.could_equate(left, right)
    }

    /// Whether `part` is the term `whole`, or is a variable that `whole` was built around. A term that
    /// has only been made equal to such a part does not count. Only the nearest parts are searched.
    pub(crate) fn is_built_from(&self, whole: Term, part: Term) -> bool {
        const MAX_PARTS: usize = 32;
        let was_variable = |term| matches!(self.solver.view_at(term, 0), View::Variable(_));
        let mut pending = vec![whole];
        for _ in 0..MAX_PARTS {
            let Some(term) = pending.pop() else { break };
            if term == part {
                return true;
            }
            if let View::Apply(Head::Tuple | Head::Named(_), arguments) = self.solver.view(term) {
                pending.extend(arguments.iter().take(MAX_PARTS).filter(|&&it| was_variable(it)));
            }
        }
        false
    }

    /// The level of the arm whose pattern is being checked. The pattern is one level deeper.
    pub(crate) fn arm_level(&self) -> u32 {
        self.solver.level().saturating_sub(1)
    }

    fn refinement(&self, prefix: Option<&ModulePath>) -> Refinement {
        Refinement {
            scope: self.arm_level(),
            prefix: prefix.cloned(),
            stamps: self.stamps,
            learnt: Vec::new(),
        }
    }

    /// Solves the equation of a GADT's pattern that stands in the modules of `prefix`. Where an
    /// abstract type would clash, it returns an assumption about that type for the arm to make.
    pub(crate) fn equate_refining(
        &mut self,
        [found, expected]: [Term; 2],
        cause: Cause,
        prefix: Option<&ModulePath>,
    ) -> Result<Vec<Assumption>, Failure> {
        let first_step = self.solver.steps().len();
        let mut refinement = self.refinement(prefix);
        let (solver, laws) = self.solver_and_laws();
        let outcome = solver.unify_in(&mut laws.refining(&mut refinement), found, expected, cause);
        self.stamps = refinement.stamps;
        outcome?;
        self.taint_what_met_unknowns(first_step);
        Ok(refinement.learnt)
    }

    /// Whether [`Self::equate_refining`] would succeed. Nothing is changed.
    pub(crate) fn could_refine(
        &mut self,
        [found, expected]: [Term; 2],
        prefix: Option<&ModulePath>,
    ) -> bool {
        let mut refinement = self.refinement(prefix);
        let (solver, laws) = self.solver_and_laws();
        solver.can_unify(&mut laws.refining(&mut refinement), found, expected)
    }

    /// Records that a call with labels has made up a function's type. Later calls must then give
    /// the labels in the same order.
    pub(crate) fn add_guessed_arrow(&mut self, arrow: Term) {
        self.guessed_arrows.push(arrow);
    }

    /// Whether a call made the function's type up, and no known function has met it since.
    #[cold]
    pub(crate) fn is_guessed_arrow(&mut self, function: Term) -> bool {
        let solver = &self.solver;
        let is_it = |term: Term| solver.find(term) == solver.find(function);
        if !self.guessed_arrows.iter().any(|&it| is_it(it)) {
            return false;
        }
        let has_met =
            solver.steps().iter().any(|it| it.action == Action::Decompose && is_it(it.left));
        self.solver.spend(self.solver.steps().len() / 16);
        !has_met
    }
}
