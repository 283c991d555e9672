//! The abbreviations that a student's answer may use, or spell out.

use rustc_hash::FxHashSet;
use surmise_unify::View;

use crate::queries::exports;
use crate::solution::Solution;
use crate::types::{Entity, Head, MAX_TYPE_PARTS, Printer, Solver, TypeId};

const MAX_ABBREVIATIONS: usize = 100;

/// Those that the item's equations hold, and those that its file declares, each beside its meaning.
pub(super) fn abbreviations(solution: Solution<'_>) -> Vec<[String; 2]> {
    let Solution { db, item, inference, .. } = solution;
    let solver = &inference.solver;
    let named = solver.terms().filter_map(|it| match solver.view_at(it, 0) {
        View::Apply(Head::Named(id), _) => Some(*id),
        _ => None,
    });
    let mut ids: Vec<TypeId> = named.collect();
    for &earlier in item.file(db).items(db).iter().take_while(|&&it| it != item) {
        ids.extend(exports(db, earlier).members.entries().iter().filter_map(
            |it| match it.entity {
                Entity::Type(id) => Some(id),
                _ => None,
            },
        ));
    }
    let catalog = inference.catalog(db);
    let spell = |id: TypeId| {
        let mut solver = Solver::new(MAX_TYPE_PARTS);
        let roots = catalog.get(id).manifest.as_ref()?.instantiate(&mut solver, &[], |_| None);
        let (&meaning, parameters) = roots.split_last()?;
        let name = solver.apply(Head::Named(id), parameters);
        let mut printer = Printer::new(&solver, catalog);
        Some([printer.known(name)?.text, printer.known(meaning)?.text])
    };
    let mut seen = FxHashSet::default();
    let distinct = ids.into_iter().filter(|&it| it.is_abbreviation && seen.insert(it));
    distinct.filter_map(spell).take(MAX_ABBREVIATIONS).collect()
}
