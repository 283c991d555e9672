//! Choosing the expression to blame for a conflict. `docs/blame.md` gives the method.

mod features;

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::Diagnostic;
use surmise_base::words::count;
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::{Attempt, culprits};

use super::conflicts::Wording;
use super::fixes::with_swapped_operator;
use crate::hir::{Body, ExprId, ExprKind};
use crate::infer::{Conflict, Hole, HoleKind, Inference, Job, Options, infer};
use crate::reasons::Solution;
use crate::types::{Catalog, Cause, Laws, Site};

/// The solver's work that blame may spend on one item. Past it, a conflict is reported where it shows.
const BUDGET: usize = 1_500_000;

/// What a run of inference costs besides its solver's work.
const RUN_COST: usize = 200;

/// Nobody reads more errors than this in one item.
const MAX_ERRORS: usize = 100;

/// An expression whose replacement by a hole removes the conflict.
struct Suspect {
    expr: ExprId,
    /// How many of the definition's conflicts the hole leaves.
    remaining: usize,
    /// The run in which it was inferred apart from its place, if it is sound in itself. That run's
    /// last conflict is between the two.
    apart: Option<Inference>,
}

struct Search<'a> {
    job: Job<'a>,
    /// The expressions blamed so far, which every run skips.
    skipped: Vec<Hole>,
    budget: usize,
}

/// Reports each conflict of the item, and returns the expressions that were blamed.
pub(super) fn assign(job: Job<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Hole> {
    let Job { db, item, body, .. } = job;
    let mut search = Search { job, skipped: Vec::new(), budget: BUDGET };
    let mut current = search.run(None, None);
    let mut holes = Vec::new();
    let mut reported = FxHashSet::default();
    let mut earliest = TextSize::default();
    for _ in 0..MAX_ERRORS {
        let Some(conflict) =
            current.conflicts.iter().find(|it| !reported.contains(&site_of(&current, it)))
        else {
            break;
        };
        let solution = Solution { db, item, body, inference: &current };
        let suspects = search.suspects(solution, conflict);
        let scores: Vec<_> =
            features::of_all(solution, conflict, &suspects).iter().map(|it| score(it)).collect();
        // Errors stay in the order of their conflicts, so the first one shown owes nothing to a guess.
        let ranked = suspects
            .iter()
            .zip(scores)
            .filter(|it| body.exprs[it.0.expr].range.start() >= earliest);
        let best = ranked.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0);
        let mut diagnostic = search.word(solution, conflict, best);
        let common =
            best.and_then(|best| Some((common_cause(body, &suspects, best)?, best.remaining)));
        if let Some((cause, remaining)) = common {
            let others = count(remaining - cause.remaining, "more conflict");
            let place = item.span(body.exprs[cause.expr].range);
            diagnostic =
                diagnostic.with_related(place, format!("a change here would also mend {others}"));
        }
        earliest = earliest.max(diagnostic.place.range.start());
        diagnostics.push(diagnostic);
        reported.insert(site_of(&current, conflict));

        if let Some(&Suspect { expr, ref apart, .. }) = common.map(|it| it.0).or(best) {
            holes.push(Hole {
                expr,
                kind: if apart.is_some() { HoleKind::Pinned } else { HoleKind::Detached },
            });
            search.skipped.push(Hole { expr, kind: HoleKind::Skipped });
            current = search.run(None, None);
        }
    }
    holes
}

/// A single word, or the call around the blamed expression, that accounts for more conflicts than
/// that does. They are then one error.
fn common_cause<'s>(body: &Body, suspects: &'s [Suspect], blamed: &Suspect) -> Option<&'s Suspect> {
    let is_small = |it: &&Suspect| match body.exprs[it.expr].kind {
        ExprKind::Apply { .. } => body.parts(it.expr).contains(&blamed.expr),
        _ => body.parts(it.expr).is_empty(),
    };
    suspects
        .iter()
        .filter(|it| it.remaining < blamed.remaining)
        .filter(is_small)
        .min_by_key(|it| it.remaining)
}

/// The suspects for the item's first conflict, if it has one, with their places in the file.
pub(crate) fn candidates(job: Job<'_>) -> Option<Vec<(TextRange, Vec<String>)>> {
    let Job { db, item, body, .. } = job;
    let mut search = Search { job, skipped: Vec::new(), budget: BUDGET };
    let current = search.run(None, None);
    let conflict = current.conflicts.first()?;
    let solution = Solution { db, item, body, inference: &current };
    let suspects = search.suspects(solution, conflict);
    let ranges = suspects.iter().map(|it| body.exprs[it.expr].range + item.start(db));
    Some(ranges.zip(features::of_all(solution, conflict, &suspects)).collect())
}

fn score(features: &[String]) -> f32 {
    static WEIGHTS: LazyLock<FxHashMap<&str, f32>> = LazyLock::new(|| {
        let entry = |line: &'static str| {
            line.split_once(' ').and_then(|(weight, name)| Some((name, weight.parse().ok()?)))
        };
        include_str!("blame/weights.txt").lines().filter_map(entry).collect()
    });
    features.iter().filter_map(|it| WEIGHTS.get(it.as_str())).sum()
}

fn site_of(inference: &Inference, conflict: &Conflict) -> Site {
    inference.solver.equations()[conflict.equation].reason.site
}

fn conflicts_in(inference: &Inference, definition: TextRange) -> impl Iterator<Item = &Conflict> {
    inference.conflicts.iter().filter(move |it| it.definition == definition)
}

impl Search<'_> {
    fn infer(&self, hole: Option<Hole>, until: Option<TextSize>) -> Inference {
        let holes: Vec<_> = self.skipped.iter().copied().chain(hole).collect();
        let keeps_notes = hole.is_none_or(|it| it.kind != HoleKind::Skipped);
        infer(self.job, Options { holes: &holes, keeps_notes, is_final: false, trial_until: until })
    }

    fn run(&mut self, hole: Option<Hole>, until: Option<TextSize>) -> Inference {
        let inference = self.infer(hole, until);
        self.budget = self.budget.saturating_sub(RUN_COST + inference.solver.spent());
        inference
    }

    /// None if the budget runs out, since the search would then have seen only the largest.
    fn suspects(&mut self, solution: Solution<'_>, conflict: &Conflict) -> Vec<Suspect> {
        // An expression that is tried apart from its place would leave that scope.
        if conflict.is_local {
            return Vec::new();
        }
        let definition = conflict.definition;
        let site = site_of(solution.inference, conflict);
        let before = conflicts_in(solution.inference, definition).count();
        let attempt = |expr| {
            let trial =
                self.infer(Some(Hole { expr, kind: HoleKind::Skipped }), Some(definition.end()));
            let remaining = conflicts_in(&trial, definition).count();
            let is_removed = remaining < before
                && conflicts_in(&trial, definition).all(|it| site_of(&trial, it) != site);
            Attempt {
                solved: is_removed.then_some(remaining),
                cost: RUN_COST + trial.solver.spent(),
            }
        };
        let mut budget = self.budget;
        let found = culprits(
            conflict.roots.iter().copied(),
            &mut budget,
            |it| self.job.body.parts(it),
            attempt,
        );
        self.budget = budget;
        let mut suspects = Vec::new();
        for (expr, remaining) in
            found.into_iter().filter(|it| features::is_blameable(self.job.body, it.0))
        {
            if self.budget == 0 {
                return Vec::new();
            }
            suspects.push(Suspect {
                expr,
                remaining,
                apart: self.apart(expr, remaining, conflict),
            });
        }
        suspects
    }

    fn apart(&mut self, expr: ExprId, remaining: usize, conflict: &Conflict) -> Option<Inference> {
        let mut trial =
            self.run(Some(Hole { expr, kind: HoleKind::Pinned }), Some(conflict.definition.end()));
        if conflicts_in(&trial, conflict.definition).count() > remaining {
            return None;
        }
        let (_, own, expected) = *trial.detached.iter().find(|it| it.0 == expr)?;
        let equation = trial.solver.equations().len();
        let moment = trial.solver.steps().len();
        let catalog = Catalog {
            db: Some(self.job.db),
            lookup: trial.lookup,
            home: trial.home,
            own: &trial.exports.types,
        };
        trial
            .solver
            .unify_in(
                &mut Laws::new(catalog, &[], &[]),
                own,
                expected.ty,
                Cause { site: Site::Expr(expr), role: expected.role },
            )
            .err()?;
        trial.conflicts.push(Conflict { equation, moment, ..conflict.clone() });
        Some(trial)
    }

    fn word(
        &mut self,
        solution: Solution<'_>,
        conflict: &Conflict,
        blamed: Option<&Suspect>,
    ) -> Diagnostic {
        let apart = blamed.and_then(|it| it.apart.as_ref());
        let mut wording = match apart.and_then(|it| Some((it, it.conflicts.last()?))) {
            Some((inference, own)) => Wording::new(Solution { inference, ..solution }, own),
            None => Wording::new(solution, conflict),
        };
        let mut diagnostic = wording.diagnostic();
        let shows_at = diagnostic.place;
        let place = blamed.map(|it| self.job.item.span(self.job.body.exprs[it.expr].range));
        if let (Some(blamed), Some(place)) = (blamed, place.filter(|&it| it != shows_at)) {
            if !place.range.contains_range(shows_at.range) {
                let quoted = solution.quote_site(Site::Expr(blamed.expr));
                diagnostic.message =
                    format!("{quoted} leads to a conflict: {}", diagnostic.message);
            }
            diagnostic = Diagnostic { place, ..diagnostic }
                .with_related(shows_at, "the conflict shows here");
        }
        // Finding reasons takes time in proportion to the whole item.
        let is_first =
            solution.inference.conflicts.first().is_some_and(|it| it.equation == conflict.equation);
        if self.budget > 0 || is_first {
            diagnostic = wording.relate(diagnostic);
            self.budget = self.budget.saturating_sub(solution.inference.solver.spent());
        }
        with_swapped_operator(solution, conflict, diagnostic)
    }
}
