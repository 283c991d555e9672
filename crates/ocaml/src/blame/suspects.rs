//! Finding the expressions that could be at fault for a conflict.
//!
//! Each expression of the failing definition is replaced by a hole, from the outside in, and the
//! definition is inferred again. It is a suspect if the conflict then goes away. In a large item,
//! that is done on a [slice](super::slice).

use surmise_syntax::TextRange;
use surmise_unify::{Attempt, Equation, culprits};

use super::slice;
use crate::hir::{Body, Expr, ExprId, ExprKind};
use crate::infer::{
    Conflict, Detached, Hole, HoleKind, Inference, Job, Mode, Problem, Trial, infer,
};
use crate::types::{Catalog, Cause, Laws, Role, Site};

/// The solver's steps that blame may spend on one item. Past it, a conflict is reported where it shows.
const BUDGET: usize = 1_500_000;

/// Blame takes so many of the solver's steps in a microsecond, which is the unit of a search for fixes.
const STEPS_PER_WORK: usize = 10;

/// What a run of inference costs besides its solver's steps.
const RUN_COST: usize = 200;

/// An error that covers more expressions than this points at nothing.
const MAX_BLAMED_SIZE: usize = 30;

/// An expression whose replacement by a hole removes the conflict.
pub(super) struct Suspect {
    pub(super) expr: ExprId,
    /// How many of the definition's conflicts the hole leaves.
    pub(super) remaining: usize,
    /// The suspect inferred apart from its surroundings, if it is well typed in itself.
    pub(super) apart: Option<Apart>,
}

/// A run in which a suspect was inferred on its own, and only then compared with its surroundings.
pub(super) struct Apart {
    pub(super) inference: Inference,
    /// The conflict between the suspect's own type and the one that its surroundings need.
    pub(super) conflict: Conflict,
}

impl Apart {
    /// The equation of [`Self::conflict`].
    pub(super) fn equation(&self) -> &Equation<Cause> {
        &self.inference.solver.equations()[self.conflict.equation]
    }
}

/// Runs inference on one item again and again, with other holes, within one budget.
pub(super) struct Search<'a> {
    job: Job<'a>,
    /// The expressions blamed so far, which every run skips.
    skipped: Vec<Hole>,
    /// The expressions that the trials for the current conflict leave out, as too far from it.
    cut: Vec<Hole>,
    /// The solver's steps that are left.
    budget: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(job: Job<'a>) -> Search<'a> {
        Search { job, skipped: Vec::new(), cut: Vec::new(), budget: BUDGET }
    }

    /// Leaves an expression out of every later run.
    pub(super) fn skip(&mut self, expr: ExprId) {
        self.skipped.push(Hole { expr, kind: HoleKind::Skipped });
    }

    pub(super) fn has_budget(&self) -> bool {
        self.budget > 0
    }

    pub(super) fn spend(&mut self, steps: usize) {
        self.budget = self.budget.saturating_sub(steps);
    }

    /// The work so far, in the units of a search for fixes.
    pub(super) fn work(&self) -> usize {
        (BUDGET - self.budget) / STEPS_PER_WORK
    }

    /// Infers the whole item, with notes, but for the expressions that are skipped.
    pub(super) fn inspect(&mut self) -> Inference {
        let inference = infer(self.job, Mode::Inspect { holes: &self.skipped });
        self.spend(cost_of(&inference));
        inference
    }

    /// The suspects for a conflict of the `current` run. There are none if the budget runs out,
    /// since the search would then have seen only the largest.
    pub(super) fn suspects(&mut self, current: &Inference, conflict: &Conflict) -> Vec<Suspect> {
        // Such a conflict turns on a scope, which an expression would leave if it were tried apart.
        if conflict.is_local {
            return Vec::new();
        }
        self.narrow(current, conflict);
        let body = self.job.body;
        let site = site_of(current, conflict).range(body).unwrap_or(conflict.definition);
        let attempt = |expr| match self.is_sliced() {
            true if self.cut.iter().any(|it| it.expr == expr) => Attempt { solved: None, cost: 0 },
            // It is only on the way to the suspects, and a hole for it would swallow the conflict.
            true if body.exprs[expr].range.contains_range(site) && !is_blameable(body, expr) => {
                Attempt { solved: Some(0), cost: 0 }
            }
            _ => self.attempt(current, conflict, expr),
        };
        let mut budget = self.budget;
        let found =
            culprits(conflict.roots.iter().copied(), &mut budget, |it| body.parts(it), attempt);
        self.budget = budget;
        let mut suspects = Vec::new();
        for (expr, remaining) in found.into_iter().filter(|&(expr, _)| is_blameable(body, expr)) {
            if !self.has_budget() {
                return Vec::new();
            }
            suspects.push(self.suspect(expr, remaining, conflict));
        }
        suspects
    }

    /// Tries a hole for an expression. If that removes the conflict, it gives how many are left.
    fn attempt(&self, current: &Inference, conflict: &Conflict, expr: ExprId) -> Attempt<usize> {
        let definition = conflict.definition;
        let site = site_of(current, conflict);
        let holes = &self.holes_with(Hole { expr, kind: HoleKind::Skipped });
        let trial = infer(self.job, Mode::Trial(Trial { holes, until: definition.end() }));
        let remaining = conflicts_in(&trial, definition).count();
        let is_removed = remaining < conflicts_in(current, definition).count()
            && unknown_names(&trial) <= unknown_names(current)
            && conflicts_in(&trial, definition).all(|it| site_of(&trial, it) != site);
        Attempt { solved: is_removed.then_some(remaining), cost: cost_of(&trial) }
    }

    /// Has the next trials leave out as much as they can while the definition keeps its conflicts.
    pub(super) fn narrow(&mut self, current: &Inference, conflict: &Conflict) {
        let body = self.job.body;
        let definition = conflict.definition;
        let sites = |run: &Inference| -> Vec<Site> {
            conflicts_in(run, definition).map(|it| site_of(run, it)).collect()
        };
        let wanted = sites(current);
        let ranges: Vec<_> = wanted.iter().map(|it| it.range(body).unwrap_or(definition)).collect();
        self.cut.clear();
        for cut in slice::cuts(body, &ranges) {
            let cut = cut.into_iter().map(|expr| Hole { expr, kind: HoleKind::Skipped });
            let holes: Vec<_> = self.skipped.iter().copied().chain(cut).collect();
            let trial =
                infer(self.job, Mode::Trial(Trial { holes: &holes, until: definition.end() }));
            self.spend(cost_of(&trial));
            if sites(&trial) == wanted && unknown_names(&trial) <= unknown_names(current) {
                self.cut = holes[self.skipped.len()..].to_vec();
                return;
            }
        }
    }

    fn is_sliced(&self) -> bool {
        !self.cut.is_empty()
    }

    /// Whether a hole for a suspect removes the conflict from the whole item. In a slice it may only
    /// seem to, since the code that was left out can ask for the same type as the suspect does.
    pub(super) fn confirms(
        &mut self,
        current: &Inference,
        conflict: &Conflict,
        expr: ExprId,
    ) -> bool {
        let body = self.job.body;
        let site = site_of(current, conflict).range(body);
        if !self.is_sliced() || site.is_some_and(|it| body.exprs[expr].range.contains_range(it)) {
            return true;
        }
        let cut = std::mem::take(&mut self.cut);
        let Attempt { solved, cost } = self.attempt(current, conflict, expr);
        self.cut = cut;
        self.spend(cost);
        solved.is_some()
    }

    /// Makes a suspect of an expression whose hole is known to leave `remaining` conflicts.
    pub(super) fn suspect(
        &mut self,
        expr: ExprId,
        remaining: usize,
        conflict: &Conflict,
    ) -> Suspect {
        Suspect { expr, remaining, apart: self.apart(expr, remaining, conflict) }
    }

    fn holes_with(&self, hole: Hole) -> Vec<Hole> {
        self.skipped.iter().chain(&self.cut).copied().chain([hole]).collect()
    }

    /// Returns `None` if the expression has a conflict inside it, or if it fits after all.
    fn apart(&mut self, expr: ExprId, remaining: usize, conflict: &Conflict) -> Option<Apart> {
        let holes = &self.holes_with(Hole { expr, kind: HoleKind::Pinned });
        let until = conflict.definition.end();
        let mut trial = infer(self.job, Mode::TrialWithNotes(Trial { holes, until }));
        self.spend(cost_of(&trial));
        if conflicts_in(&trial, conflict.definition).count() > remaining {
            return None;
        }
        let Detached { own, expected, .. } = *trial.detached.iter().find(|it| it.expr == expr)?;
        let equation = trial.solver.equations().len();
        let moment = trial.solver.steps().len();
        let catalog = Catalog {
            db: Some(self.job.db),
            lookup: trial.lookup,
            home: trial.home,
            own: &trial.exports.types,
        };
        let cause = Cause { site: Site::Expr(expr), role: expected.role };
        trial.solver.unify_in(&mut Laws::new(catalog, &[], &[]), own, expected.ty, cause).err()?;
        Some(Apart {
            inference: trial,
            conflict: Conflict { equation, moment, ..conflict.clone() },
        })
    }
}

/// How many names mean nothing. A hole can hide a conflict by taking away the type that chose a
/// constructor or a field, which is then unknown.
fn unknown_names(run: &Inference) -> usize {
    run.problems.iter().filter(|it| matches!(it.problem, Problem::Unknown { .. })).count()
}

fn cost_of(run: &Inference) -> usize {
    RUN_COST + run.solver.spent()
}

/// The code whose type did not fit in a conflict.
fn site_of(inference: &Inference, conflict: &Conflict) -> Site {
    inference.solver.equations()[conflict.equation].reason.site
}

/// What a conflict's error is about. All that an `if` without `else` brings about is one mistake.
pub(super) fn topic_of(inference: &Inference, conflict: &Conflict) -> Site {
    match inference.solver.equations()[conflict.equation].reason {
        Cause { role: Role::LoneBranch(owner), .. } => Site::Expr(owner),
        Cause { site, .. } => site,
    }
}

/// The conflicts of the definition that has this range.
pub(super) fn conflicts_in(
    inference: &Inference,
    definition: TextRange,
) -> impl Iterator<Item = &Conflict> {
    inference.conflicts.iter().filter(move |it| it.definition == definition)
}

/// How many expressions there are in one, counted no further than is needed to tell that it is too large.
pub(super) fn size(body: &Body, expr: ExprId) -> usize {
    let mut pending = vec![expr];
    let mut size = 0;
    while let Some(expr) = pending.pop().filter(|_| size <= MAX_BLAMED_SIZE) {
        size += 1;
        pending.extend(body.parts(expr));
    }
    size
}

fn is_blameable(body: &Body, expr: ExprId) -> bool {
    let Expr { kind, range } = &body.exprs[expr];
    // A symbol has the type that its own rule gives it.
    let is_code = !matches!(kind, ExprKind::Productions(_) | ExprKind::Symbol(_));
    is_code && !range.is_empty() && size(body, expr) <= MAX_BLAMED_SIZE
}
