//! Inferring the file again with a guess changed, to learn whether an error rests on that guess.
//!
//! A guess can reach an error through other guesses, which no look at one parameter's uses shows. A
//! trial that removes the error and brings no other proves that the program was not at fault.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Db, Diagnostic, File};

use super::Guess;
use super::suspects::alternatives;
use crate::check::flaws::{Flaw, flaws};
use crate::hir::Unit;
use crate::infer::{Supposition, World, infer_supposing};
use crate::reasons::View;
use crate::ty::Ty;

/// The trials for one file read at most so many expressions, since an edit waits for them.
const BUDGET: usize = 60_000;

/// One changed guess can upset another. A trial changes at most so many.
const MAX_SUPPOSITIONS: usize = 3;

/// The trials for one file.
struct Trials<'db> {
    db: &'db dyn Db,
    units: Vec<Unit>,
    /// How many expressions a trial reads.
    size: usize,
    budget: usize,
    before: FxHashSet<Flaw>,
    outcomes: FxHashMap<Vec<Supposition>, Outcome>,
}

/// What a trial finds.
struct Outcome {
    flaws: FxHashSet<Flaw>,
    /// If it brings a flaw that is new, the further suppositions that might remove the first.
    remedies: Option<Vec<Supposition>>,
}

/// Replaces each error that rests on a guess with one that asks for that parameter's annotation.
/// Each flaw comes with the index of its diagnostic.
pub(in crate::check) fn withdraw_false_errors(
    db: &dyn Db,
    file: File,
    flaws: &[(usize, Flaw)],
    diagnostics: &mut [Diagnostic],
) {
    let mut trials = None;
    for &(index, flaw) in flaws {
        let alternatives = alternatives(View::new(db, flaw.unit), flaw.kind);
        // The fewer guesses a trial changes, the sooner it is made.
        let depths = 1..=MAX_SUPPOSITIONS;
        for (depth, (guess, ty)) in
            depths.flat_map(|depth| alternatives.iter().map(move |it| (depth, it)))
        {
            let trials = trials.get_or_insert_with(|| Trials::new(db, file));
            match trials.removes(flaw, &[supposing(*guess, ty)], depth) {
                Some(false) => continue,
                Some(true) => {
                    diagnostics[index] = guess.ambiguity(ty, diagnostics[index].place);
                    break;
                }
                None => return,
            }
        }
    }
}

fn supposing(guess: Guess<'_>, ty: &Ty) -> Supposition {
    Supposition { unit: guess.view.unit, parameter: guess.index, ty: ty.clone() }
}

impl<'db> Trials<'db> {
    fn new(db: &'db dyn Db, file: File) -> Trials<'db> {
        let units: Vec<_> = file.items(db).iter().flat_map(|&item| Unit::all(db, item)).collect();
        let size = units.iter().map(|it| it.code(db).exprs.len() + 1).sum();
        let own_flaws = |&unit: &Unit| flaws(View::new(db, unit), World::inferred(db));
        let before = units.iter().filter(|_| size <= BUDGET).flat_map(own_flaws).collect();
        Trials { db, units, size, budget: BUDGET, before, outcomes: FxHashMap::default() }
    }

    /// Whether the suppositions, with more up to `depth` in all, remove the flaw and bring no other.
    /// It is `None` once the budget is spent.
    fn removes(&mut self, flaw: Flaw, suppositions: &[Supposition], depth: usize) -> Option<bool> {
        if !self.outcomes.contains_key(suppositions) {
            self.budget = self.budget.checked_sub(self.size)?;
            self.outcomes.insert(suppositions.to_vec(), self.outcome_of(suppositions));
        }
        let outcome = &self.outcomes[suppositions];
        if !self.before.contains(&flaw) || outcome.flaws.contains(&flaw) {
            return Some(false);
        }
        let Some(remedies) = outcome.remedies.clone() else { return Some(true) };
        for remedy in remedies.into_iter().filter(|_| suppositions.len() < depth) {
            if self.removes(flaw, &[suppositions, &[remedy]].concat(), depth)? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn outcome_of(&self, suppositions: &[Supposition]) -> Outcome {
        let inferences = infer_supposing(self.db, &self.units, suppositions);
        let world = World::given(self.db, &inferences);
        let view = |unit: Unit| View { inference: &inferences[&unit], ..View::new(self.db, unit) };
        let found: Vec<_> = self.units.iter().flat_map(|&it| flaws(view(it), world)).collect();
        let is_free = |new: &Supposition| {
            suppositions.iter().all(|it| (it.unit, it.parameter) != (new.unit, new.parameter))
        };
        let remedies = found.iter().find(|it| !self.before.contains(it)).map(|new| {
            let alternatives = alternatives(view(new.unit), new.kind);
            alternatives.iter().map(|(guess, ty)| supposing(*guess, ty)).filter(is_free).collect()
        });
        Outcome { flaws: found.into_iter().collect(), remedies }
    }
}
