//! Walks over terms, which may be cyclic.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use surmise_unify::{Copying, Term, View};

use super::{Head, Presence, Row, RowMember, Skolem, Solver, TypeId};

/// Each distinct part once, from left to right, with rows as they now stand. The arguments of a
/// part for which `stops` holds are left out.
pub(crate) fn parts_until(
    solver: &mut Solver,
    roots: &[Term],
    stops: impl Fn(&Solver, Term) -> bool,
) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
    while let Some(term) = pending.pop().filter(|_| !solver.is_exhausted()) {
        solver.spend(1);
        let term = solver.find(term);
        if !seen.insert(term) {
            continue;
        }
        found.push(term);
        match (solver.view(term), Row::of(solver, term)) {
            _ if stops(solver, term) => {}
            (_, Some(row)) => {
                pending.extend(Some(row.rest).filter(|_| !row.is_exact()));
                pending.extend(row.members.iter().rev().map(|it| it.term));
            }
            (View::Apply(_, arguments), None) => pending.extend(arguments.iter().rev()),
            _ => {}
        }
    }
    found
}

/// Each distinct part of the terms once, from left to right.
pub(crate) fn parts(solver: &mut Solver, roots: &[Term]) -> Vec<Term> {
    parts_until(solver, roots, |_, _| false)
}

/// The variables of the terms, each once, from left to right.
pub(crate) fn variables(solver: &mut Solver, roots: &[Term]) -> Vec<Term> {
    let mut parts = parts(solver, roots);
    parts.retain(|&it| matches!(solver.view(it), View::Variable(_)));
    parts
}

/// The term with the second of each pair in the place of the first, which is a variable or a
/// skolem. Any part that holds none of them is shared with the original.
pub(crate) fn substitute(solver: &mut Solver, term: Term, pairs: &[[Term; 2]]) -> Term {
    let replacement = |solver: &Solver, part: Term| {
        let pair = pairs.iter().find(|[old, _]| solver.view(*old) == solver.view(part));
        pair.map(|&[_, new]| new)
    };
    let copied =
        parts_holding(solver, term, pairs.len(), |solver, it| replacement(solver, it).is_some());
    solver.copy(term, |solver, part| match copied.contains(&part) {
        true => replacement(solver, part).map_or(Copying::Duplicate, Copying::Replace),
        false => Copying::Share,
    })
}

/// The term with other declared types in the place of some. One that has no new name becomes
/// unknown. Any part that holds none of them is shared with the original.
pub(crate) fn rename_types(
    solver: &mut Solver,
    term: Term,
    names: &FxHashMap<TypeId, Option<TypeId>>,
) -> Term {
    let new_name = |solver: &Solver, part| match solver.view(part) {
        View::Apply(Head::Named(id), _) => names.get(id).copied(),
        _ => None,
    };
    let copied = parts_holding(solver, term, 0, |solver, it| new_name(solver, it).is_some());
    let start = solver.variable();
    let copy = solver.copy(term, |_, part| match copied.contains(&part) {
        true => Copying::Duplicate,
        false => Copying::Share,
    });
    for part in solver.terms_after(start) {
        let Some(name) = new_name(solver, part) else { continue };
        let arguments = solver.arguments_of(part).to_vec();
        let renamed = match name {
            Some(id) => solver.apply(Head::Named(id), &arguments),
            None => solver.unknown(),
        };
        solver.replace(part, renamed);
    }
    copy
}

/// The parts of the term that are sought, or that hold one which is. Testing a part costs as much
/// as `candidates` comparisons.
fn parts_holding(
    solver: &mut Solver,
    term: Term,
    candidates: usize,
    is_sought: impl Fn(&Solver, Term) -> bool,
) -> FxHashSet<Term> {
    let mut holders = FxHashMap::<Term, Vec<Term>>::default();
    let mut affected = Vec::new();
    let mut pending = vec![solver.find(term)];
    holders.insert(pending[0], Vec::new());
    while let Some(part) = pending.pop().filter(|_| !solver.is_exhausted()) {
        solver.spend(1 + candidates / 8);
        affected.extend(is_sought(solver, part).then_some(part));
        let View::Apply(head, arguments) = solver.view(part) else { continue };
        // A method or a parameter that binds the same skolems hides them.
        if let (Head::Member(_, Presence::Method) | Head::Polymorphic, &[_, bound, ..]) =
            (head, arguments)
            && is_sought(solver, bound)
        {
            continue;
        }
        for argument in arguments.iter().map(|&it| solver.find(it)) {
            holders
                .entry(argument)
                .or_insert_with(|| {
                    pending.push(argument);
                    Vec::new()
                })
                .push(part);
        }
    }
    let mut copied = FxHashSet::default();
    while let Some(part) = affected.pop() {
        copied.insert(part);
        affected.extend(holders.remove(&part).into_iter().flatten());
    }
    copied
}

/// A method's type, with what `choose` gives for each skolem that it is polymorphic in.
pub(crate) fn method_type(
    solver: &mut Solver,
    method: &RowMember,
    choose: impl FnMut(&mut Solver, usize) -> Term,
) -> Term {
    instance(solver, &method.types, choose)
}

/// The first of the `quantified` terms, with what `choose` gives for each of the skolems after it.
pub(crate) fn instance(
    solver: &mut Solver,
    quantified: &[Term],
    mut choose: impl FnMut(&mut Solver, usize) -> Term,
) -> Term {
    match quantified {
        [] => solver.unknown(),
        [ty] => *ty,
        [ty, bound @ ..] => {
            let pairs: Vec<_> =
                bound.iter().enumerate().map(|(index, &it)| [it, choose(solver, index)]).collect();
            substitute(solver, *ty, &pairs)
        }
    }
}

/// Two quantified types, each followed by its skolems, with the same new skolems in both. Those
/// belong to a deeper level, so that no variable which is free in the types can take one.
pub(crate) fn paired_instances(solver: &mut Solver, left: &[Term], right: &[Term]) -> [Term; 2] {
    solver.enter();
    let scope = solver.level();
    let renew = |&bound: &Term| match solver.view(bound) {
        View::Apply(Head::Skolem(it), _) => {
            let skolem =
                Skolem { number: it.number, name: it.name.clone(), source: it.source, scope };
            solver.apply(Head::Skolem(Arc::new(skolem)), &[])
        }
        _ => bound,
    };
    let skolems: Vec<Term> = left.iter().skip(1).map(renew).collect();
    let instances = [left, right].map(|it| instance(solver, it, |_, index| skolems[index]));
    solver.leave();
    instances
}

/// Whether two types are written alike. Large ones count as different.
pub(crate) fn are_alike<'s>(view: impl Fn(Term) -> View<'s, Head>, a: Term, b: Term) -> bool {
    const MAX_PARTS: usize = 200;
    let mut pending = vec![(a, b)];
    for _ in 0..MAX_PARTS {
        match pending.pop().map(|(a, b)| (view(a), view(b))) {
            None => return true,
            Some((a, b)) if a == b => {}
            Some((View::Apply(f, xs), View::Apply(g, ys))) if f == g && xs.len() == ys.len() => {
                pending.extend(xs.iter().copied().zip(ys.iter().copied()));
            }
            Some(_) => break,
        }
    }
    false
}
