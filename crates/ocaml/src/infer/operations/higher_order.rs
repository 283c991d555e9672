//! Functors that take functors.
//!
//! What `F (X)` holds depends on the code of the functor that is given for the parameter `F`. So its
//! types remember `X`, and the application is made again once `F` is known.

use rustc_hash::FxHashSet;
use surmise_base::Key;

use super::application::{functor_result, functor_result_given, pair_types};
use super::copying::mentioned_types;
use super::substitution::{Replacement, Substitution};
use crate::hir::Namespace;
use crate::infer::table::Table;
use crate::types::{Arguments, Enclosure, Entity, Functor, Identity, Module, Scheme, TypeId};

/// A step from a module towards one of its types.
#[derive(Clone)]
enum Step {
    Member(Key),
    Application,
}

/// A type in the result of a functor that is a parameter, or is inside one.
struct Awaited {
    identity: Identity,
    route: Vec<Step>,
}

/// Visits the types of a module, and of what its functors make.
fn walk(module: &Module, route: &mut Vec<Step>, visit: &mut impl FnMut(TypeId, &[Step])) {
    match module {
        Module::Functor(functor) => {
            route.push(Step::Application);
            walk(&functor.result, route, visit);
            route.pop();
        }
        Module::Structure(signature) => {
            for entry in signature.declarations() {
                let is_module = Namespace::of(&entry.key) == Namespace::Module;
                route.push(Step::Member(entry.key.clone()));
                match &entry.entity {
                    Entity::Type(id) => visit(*id, route),
                    Entity::Module(inner) if is_module => walk(inner, route, visit),
                    _ => {}
                }
                route.pop();
            }
        }
        Module::Lazy(_) | Module::Unknown => {}
    }
}

/// Notes on the new, abstract types of `result` that they come from applying a parameter.
pub(crate) fn record_argument(table: &mut Table<'_>, result: &Module, argument: &Module) {
    let argument = argument.only_types();
    walk(result, &mut Vec::new(), &mut |id, _| {
        if table.is_own(id) && !id.is_abbreviation {
            let arguments = &mut table.own_type(id).functor_arguments;
            *arguments = [arguments, std::slice::from_ref(&argument)].concat().into();
        }
    });
}

/// What `callee` gives for `actual`, with each type that comes from applying its parameter worked out.
/// The `arguments` and the substitution say what else is known to stand for what.
pub(crate) fn apply(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    callee: &Functor,
    actual: &Module,
    arguments: Arguments,
    mut substitution: Substitution,
) -> Module {
    let first = table.type_count();
    let awaited = await_applications(table, callee, &mut substitution);
    let result = functor_result_given(table, enclosure, callee, actual, arguments, substitution);
    complete_applications(table, enclosure, &awaited, actual, first);
    result
}

/// Finds the types that `callee` gets from applying its parameter, and makes them unknown in the
/// substitution. Call it before `callee` is applied.
fn await_applications(
    table: &mut Table<'_>,
    callee: &Functor,
    substitution: &mut Substitution,
) -> Vec<Awaited> {
    let mut awaited = Vec::new();
    walk(&callee.parameter, &mut Vec::new(), &mut |id, route| {
        if route.iter().any(|it| matches!(it, Step::Application)) {
            let identity = table.catalog().get(id).identity.clone();
            awaited.push(Awaited { identity, route: route.to_vec() });
        }
    });
    if awaited.is_empty() {
        return awaited;
    }
    let mut pending = Vec::new();
    let mut seen = FxHashSet::default();
    mentioned_types(table, &callee.result, &mut pending);
    while let Some(id) = pending.pop().filter(|_| !table.is_exhausted()) {
        table.spend(1 + awaited.len() / 16);
        if !seen.insert(id) {
            continue;
        }
        let declaration = table.catalog().get(id);
        pending.extend(declaration.rests_on());
        if route_to(table, id, &awaited).is_some() {
            let unknown = Scheme::unknown(declaration.arity() + 1);
            substitution.insert(id, Replacement::Manifest(unknown));
        }
    }
    awaited
}

/// How to reach, from the parameter, the type that `id` is an application of.
fn route_to<'r>(table: &Table<'_>, id: TypeId, awaited: &'r [Awaited]) -> Option<&'r [Step]> {
    let declaration = table.catalog().get(id);
    let is_it = |it: &&Awaited| it.identity.is_from_same_declaration(&declaration.identity);
    let found = awaited.iter().filter(|_| !declaration.functor_arguments.is_empty()).find(is_it);
    found.map(|it| &it.route[..])
}

/// Defines the awaited types once the functor has been applied to `actual`. They are among the
/// item's types from `first` on.
fn complete_applications(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    awaited: &[Awaited],
    actual: &Module,
    first: usize,
) {
    if awaited.is_empty() {
        return;
    }
    for id in table.types_from(first) {
        let Some(route) = route_to(table, id, awaited) else { continue };
        let arguments = std::mem::take(&mut table.own_type(id).functor_arguments);
        let arity = table.catalog().get(id).arity();
        if let Some(found) = follow(table, enclosure, actual, route, &arguments)
            && let variances = table.catalog().get(found).variances.clone()
            && variances.len() == arity
        {
            let manifest = Replacement::Type(found).into_manifest(table.catalog());
            let own = table.own_type(id);
            own.manifest = Some(manifest);
            own.variances = variances;
        }
    }
}

/// The type at the end of a route, whose applications take the `arguments` in turn.
fn follow(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    module: &Module,
    route: &[Step],
    arguments: &[Module],
) -> Option<TypeId> {
    match (module, route.split_first()?) {
        (Module::Structure(signature), (Step::Member(key), rest)) => {
            match &signature.get(key)?.entity {
                Entity::Type(id) => Some(*id),
                Entity::Module(inner) => follow(table, enclosure, inner, rest, arguments),
                _ => None,
            }
        }
        (Module::Functor(functor), (Step::Application, rest)) => {
            let (argument, others) = arguments.split_first()?;
            let mut substitution = Substitution::default();
            pair_types(table, argument, &functor.parameter, &mut substitution);
            let result = functor_result(table, enclosure, functor, argument, substitution);
            if functor.is_parameter {
                record_argument(table, &result, argument);
            }
            follow(table, enclosure, &result, rest, others)
        }
        _ => None,
    }
}
