//! Pairing a module with a signature that it is given for, and applying a functor to it.

use super::copying::substitute_module;
use super::substitution::{Replacement, Substitution};
use crate::hir::Namespace;
use crate::infer::table::Table;
use crate::types::{Arguments, Enclosure, Entity, Entry, Functor, Module, ModulePath, TypeId};

/// Adds to the substitution which type of `actual` each type of `wanted` stands for. One that
/// `actual` lacks becomes unknown, so that only its absence is reported.
pub(crate) fn pair_types(
    table: &mut Table<'_>,
    actual: &Module,
    wanted: &Module,
    substitution: &mut Substitution,
) {
    let Module::Structure(wanted) = wanted else { return };
    table.spend(wanted.len());
    let is_hidden =
        |entry: &Entry| wanted.get(&entry.key).is_some_and(|it| it.origin != entry.origin);
    let namesake = |entry: &Entry| match actual {
        // A member that a later one hides is found only if both modules included it from one place.
        Module::Structure(actual) if is_hidden(entry) => {
            actual.all(&entry.key).find(|it| it.origin == entry.origin).map(|it| &it.entity)
        }
        Module::Structure(actual) => actual.get(&entry.key).map(|it| &it.entity),
        _ => None,
    };
    for entry in wanted.declarations() {
        match &entry.entity {
            Entity::Type(id) => {
                substitution.insert(*id, replacement_for(table, *id, namesake(entry)));
            }
            Entity::Module(inner) if Namespace::of(&entry.key) != Namespace::ModuleType => {
                match namesake(entry) {
                    Some(Entity::Module(own)) => pair_types(table, own, inner, substitution),
                    _ => pair_types(table, &Module::Unknown, inner, substitution),
                }
            }
            _ => {}
        }
    }
}

/// What a signature's type stands for, given what the module has under its name.
fn replacement_for(table: &Table<'_>, wanted: TypeId, namesake: Option<&Entity>) -> Replacement {
    let wanted = table.catalog().get(wanted);
    match namesake {
        // A private row accepts whatever the module has in its place.
        Some(&Entity::Type(own))
            if table.catalog().get(own).arity() == wanted.arity() && !wanted.is_private_row =>
        {
            Replacement::Type(own)
        }
        _ => Replacement::unknown(wanted.arity()),
    }
}

/// Adds to `arguments` that `actual` stands for `wanted`, and so do their submodules.
pub(crate) fn pair_modules(
    table: &mut Table<'_>,
    actual: &Module,
    wanted: &Module,
    arguments: &mut Arguments,
) {
    match wanted {
        Module::Structure(signature) if signature.is_alias => {}
        Module::Structure(_) | Module::Functor(_) => {
            arguments.give(&wanted.identity(), actual.identity())
        }
        Module::Lazy(_) | Module::Unknown => {}
    }
    let (Module::Structure(actual), Module::Structure(wanted)) = (actual, wanted) else { return };
    table.spend(wanted.len());
    for entry in wanted.declarations() {
        if let Entity::Module(inner) = &entry.entity
            && Namespace::of(&entry.key) == Namespace::Module
            && let Some(Entity::Module(own)) = actual.get(&entry.key).map(|it| &it.entity)
        {
            pair_modules(table, own, inner, arguments);
        }
    }
}

/// What the functor gives for `actual`, whose types the substitution holds.
pub(crate) fn functor_result(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    functor: &Functor,
    actual: &Module,
    substitution: Substitution,
) -> Module {
    functor_result_given(table, enclosure, functor, actual, Arguments::default(), substitution)
}

/// A functor's result, where some `arguments` already stand for modules that it mentions.
pub(super) fn functor_result_given(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    functor: &Functor,
    actual: &Module,
    mut arguments: Arguments,
    substitution: Substitution,
) -> Module {
    arguments.give(&functor.argument, actual.identity());
    pair_modules(table, actual, &functor.parameter, &mut arguments);
    substitute_module(table, enclosure, &functor.result, arguments, substitution)
}

/// Puts the argument's name for the parameter's, in the item's types from `first` on. So
/// `Set.Make(K).t` is printed as `Set.Make(Int).t`.
pub(crate) fn name_argument(
    table: &mut Table<'_>,
    first: usize,
    parameter: &str,
    argument: &ModulePath,
) {
    let parameter = ModulePath::named(parameter);
    for id in table.types_from(first) {
        let module = &table.catalog().get(id).module;
        if !module.has_arguments() {
            continue;
        }
        let module = module.with_argument(&parameter, argument);
        let module = module.rebased(&parameter, argument).unwrap_or(module);
        table.spend(module.size());
        if !table.is_exhausted() {
            table.own_type(id).module = module;
        }
    }
}
