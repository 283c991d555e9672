//! Subtyping, which only a coercion `(e :> t)` and a `private` abbreviation ask for.
//!
//! A variant is below one with more tags, and an object is below one with fewer methods. Other
//! types follow the variance of their parameters, and any that is left must be equal.

use rustc_hash::FxHashSet;
use surmise_unify::{Term, View};

use crate::hir::RowKind;
use crate::infer::table::Table;
use crate::types::{BoundModule, Expansions, Head, Module, Package, Row, Variance, reach};

/// Two types, of which the first has to be a subtype of the second.
type Pair = [Term; 2];

/// What it takes for one type to be below another.
enum Needs {
    /// Each of these pairs must be subtypes in turn.
    Parts(Vec<Pair>),
    Equality,
}

/// Requires the first type to be a subtype of the second. The error holds the first two parts of
/// them that keep it from being one.
pub(crate) fn check_subtype(table: &mut Table<'_>, types: Pair) -> Result<(), Pair> {
    let mut expansions = Expansions::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![types];
    while let Some(written) = pending.pop().filter(|_| !table.is_exhausted()) {
        table.spend(1);
        let pair = written.map(|it| expand_once_each(table, it, &mut expansions));
        if pair[0] == pair[1] || !seen.insert(pair) {
            continue;
        }
        match subtype_parts(table, pair)? {
            Needs::Parts(parts) => pending.extend(parts.into_iter().rev()),
            Needs::Equality if table.equate(written[0], written[1]).is_unified() => {}
            Needs::Equality => return Err(written),
        }
    }
    Ok(())
}

/// Expands the term's head. Each abbreviation expands to one term, so that a recursive one comes
/// back to a pair that has been seen.
fn expand_once_each(table: &mut Table<'_>, mut term: Term, expansions: &mut Expansions) -> Term {
    let (solver, catalog) = table.solver_and_catalog();
    while !solver.is_exhausted()
        && let Some(expansion) = expansions.of(catalog, solver, term)
    {
        solver.spend(1);
        term = expansion;
    }
    table.expand_head(term)
}

/// What it takes for the first to be below the second, or the parts that rule it out.
fn subtype_parts(table: &mut Table<'_>, [source, target]: Pair) -> Result<Needs, Pair> {
    if let (Some(source), Some(target)) = (Row::of(table, source), Row::of(table, target)) {
        return match (source.kind, target.kind) {
            (RowKind::Variant, RowKind::Variant) => subvariant(table, &source, &target),
            (RowKind::Object, RowKind::Object) => subobject(table, &source, &target),
            _ => Ok(Needs::Equality),
        };
    }
    let (View::Apply(f, xs), View::Apply(g, ys)) = (table.view(source), table.view(target)) else {
        return Ok(Needs::Equality);
    };
    let head = f.clone();
    let [xs, ys] = [xs, ys].map(<[Term]>::to_vec);
    match (f, g) {
        (Head::Package(_), Head::Package(_)) => Ok(subpackage(table, source, target)),
        (&Head::Named(a), &Head::Named(b)) if table.catalog().are_same(a, b) => {
            Ok(Needs::Parts(varying_parts(table, &head, xs, ys)))
        }
        (&Head::Named(id), _) => {
            let declaration = table.declaration(id);
            let above = declaration
                .supertype
                .as_ref()
                .and_then(|it| table.apply_scheme(&declaration, it, &xs));
            Ok(above.map_or(Needs::Equality, |it| Needs::Parts(vec![[it, target]])))
        }
        (Head::Arrow(_), Head::Arrow(_))
            if [xs[0], ys[0]].iter().any(|&it| BoundModule::of(table, it).is_some()) =>
        {
            Ok(Needs::Equality)
        }
        (Head::Polymorphic, Head::Polymorphic) if xs.len() == ys.len() => {
            Ok(Needs::Parts(vec![reach::paired_instances(table, &xs, &ys)]))
        }
        (Head::Polymorphic, Head::Polymorphic) => Ok(Needs::Equality),
        // A polymorphic parameter can serve as any of its instances.
        (Head::Polymorphic, _) => {
            Ok(Needs::Parts(vec![[reach::instance(table, &xs, |it, _| it.variable()), target]]))
        }
        (Head::Arrow(_) | Head::Tuple | Head::LabelledTuple(_), _)
            if f == g && xs.len() == ys.len() =>
        {
            Ok(Needs::Parts(varying_parts(table, &head, xs, ys)))
        }
        _ => Ok(Needs::Equality),
    }
}

/// The pairs of arguments to compare, each the way round that its variance asks for.
fn varying_parts(
    table: &Table<'_>,
    head: &Head,
    sources: Vec<Term>,
    targets: Vec<Term>,
) -> Vec<Pair> {
    let mut parts = Vec::new();
    for (index, (source, target)) in sources.into_iter().zip(targets).enumerate() {
        let Variance { is_positive, is_negative, .. } = table.catalog().variance(head, index);
        parts.extend(is_positive.then_some([source, target]));
        parts.extend(is_negative.then_some([target, source]));
    }
    parts
}

/// A closed variant is below one that has each of its tags.
fn subvariant(table: &mut Table<'_>, source: &Row, target: &Row) -> Result<Needs, Pair> {
    let mut parts = Vec::new();
    for tag in source.members.iter().filter(|_| source.is_closed) {
        match target.get(tag.name()) {
            Some(own) if own.variable.is_some() => return Ok(Needs::Equality),
            Some(own) if own.is_constant() == tag.is_constant() => {
                parts.extend(tag.types.iter().zip(&own.types).map(|(&a, &b)| [a, b]));
            }
            Some(own) => return Err([tag.term, own.term]),
            None if tag.variable.is_some() || !target.is_exact() => return Ok(Needs::Equality),
            None => return Err([tag.term, tag.absent(table)]),
        }
    }
    Ok(if source.is_closed { Needs::Parts(parts) } else { Needs::Equality })
}

/// An object is below a closed one whose methods it all has.
fn subobject(table: &mut Table<'_>, source: &Row, target: &Row) -> Result<Needs, Pair> {
    let can_grow = |row: &Row| !row.is_closed && table.is_unsolved(row.rest);
    if can_grow(target) {
        return Ok(Needs::Equality);
    }
    let source_can_grow = can_grow(source);
    let mut parts = Vec::new();
    let mut gained = Vec::new();
    for method in &target.members {
        match (source.get(method.name()), &method.types[..]) {
            (Some(own), [ty, bound @ ..]) if own.types.len() == method.types.len() => {
                parts.push([reach::method_type(table, own, |_, index| bound[index]), *ty]);
            }
            // A polymorphic method can serve as any of its instances.
            (Some(own), [ty]) => {
                parts.push([reach::method_type(table, own, |it, _| it.variable()), *ty])
            }
            (Some(own), _) => return Err([own.term, method.term]),
            (None, _) if source_can_grow => gained.push(method.clone()),
            (None, _) => return Err([method.absent(table), method.term]),
        }
    }
    if !gained.is_empty() {
        let extension = Row::open(table, RowKind::Object, gained).build(table);
        table.equate(source.rest, extension);
    }
    Ok(Needs::Parts(parts))
}

/// A module type is below one that has fewer members, or that gives fewer of its types.
fn subpackage(table: &mut Table<'_>, source: Term, target: Term) -> Needs {
    let (Some(source), Some(target)) = (Package::of(table, source), Package::of(table, target))
    else {
        return Needs::Equality;
    };
    if let [Module::Structure(own), Module::Structure(other)] =
        [source.companion, target.companion].map(|it| table.signature_of_companion(it))
        && !(own.may_include(&other) && own.may_be_stored_as(&other))
    {
        return Needs::Equality;
    }
    let mut parts = Vec::new();
    for wanted in &target.given {
        if let Some(own) = source.given.iter().find(|it| it.path == wanted.path) {
            parts.extend([[own.ty, wanted.ty], [wanted.ty, own.ty]]);
        }
    }
    Needs::Parts(parts)
}
