//! Inferring variance: how a declared type uses each of its parameters.
//!
//! The relaxed value restriction and subtyping both read it. Types that `and` joins depend on one
//! another, so their variances are found together, as a fixed point.

use crate::hir::TypeParameter;
use crate::infer::table::Table;
use crate::types::Presence;
use crate::types::{
    Catalog, Constructor, Head, Home, Part, Scheme, Shape, TypeDecl, TypeId, Variance,
};

/// The most that a parameter's `+`, `-` and `!` allow.
pub(crate) fn promised(parameter: &TypeParameter) -> Variance {
    let variance = match (parameter.is_covariant, parameter.is_contravariant) {
        (true, false) => Variance::COVARIANT,
        (false, true) => Variance::CONTRAVARIANT,
        _ => Variance::INVARIANT,
    };
    Variance { is_injective: parameter.is_injective, ..variance }
}

/// Whether a type's definition says how it uses its parameters. Otherwise its annotations do.
fn is_transparent(declaration: &TypeDecl) -> bool {
    declaration.constraints.is_none()
        && match &declaration.shape {
            // A private row may hide more uses.
            Shape::Abstract if declaration.is_private => false,
            _ if declaration.manifest.is_some() => true,
            Shape::Variant(all) => !all.iter().any(|it| it.is_generalized),
            shape => matches!(shape, Shape::Record(_)),
        }
}

/// Gives a type that has just been defined the variances that [`infer_variances`] starts from.
pub(crate) fn start_variances(table: &mut Table<'_>, id: TypeId, parameters: &[TypeParameter]) {
    let own = table.own_type(id);
    let is_new = own.manifest.is_none() && (own.shape != Shape::Abstract || own.external.is_some());
    let is_injective = is_new
        || own.constraints.is_some()
        || own.supertype.is_some()
        || own.manifest.iter().flat_map(Scheme::parts).any(|(part, _)| *part == Part::Unknown)
        || matches!(id.home, Home::Library(_)) && own.manifest.is_none();
    let variance = |parameter| {
        let variance = if is_transparent(own) { Variance::UNUSED } else { promised(parameter) };
        variance.union(Variance { is_injective, ..Variance::UNUSED })
    };
    own.variances = parameters.iter().map(variance).collect();
}

/// Finds the variances of some of the item's own types.
pub(crate) fn infer_variances(table: &mut Table<'_>, mut ids: Vec<TypeId>) {
    ids.retain(|&id| {
        let declaration = table.catalog().get(id);
        declaration.arity() > 0 && is_transparent(declaration)
    });
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) && !table.is_exhausted() {
        // Rounds alternate in direction, since a chain of types settles in one that runs its way.
        ids.reverse();
        for &id in &ids {
            let declaration = table.declaration(id);
            let variances = variances_in_definition(table, &declaration);
            if variances != declaration.variances {
                table.own_type(id).variances = variances;
                has_changed = true;
            }
        }
    }
}

/// The type's variances so far, with what its definition adds in one round.
fn variances_in_definition(table: &mut Table<'_>, declaration: &TypeDecl) -> Box<[Variance]> {
    let mut variances = declaration.variances.clone();
    let mut add = |scheme: &Scheme, first_root: usize, start: Variance| {
        let positions = positions_in(table, scheme, first_root, start);
        // The parameters are the scheme's first parts.
        for (variance, position) in variances.iter_mut().zip(positions) {
            *variance = position.union(*variance);
        }
    };
    match (&declaration.manifest, &declaration.shape) {
        (Some(manifest), _) => add(manifest, declaration.arity(), Variance::COVARIANT),
        (_, Shape::Variant(all)) => {
            all.iter().for_each(|it| add(&it.scheme, 1, Variance::COVARIANT))
        }
        (_, Shape::Record(fields)) => {
            for field in fields {
                let start =
                    if field.is_mutable { Variance::INVARIANT } else { Variance::COVARIANT };
                add(&field.scheme, 1, start);
            }
        }
        _ => {}
    }
    variances
}

/// How each part of the scheme occurs in its roots from `first_root` on, which occur as `start`.
fn positions_in(
    table: &mut Table<'_>,
    scheme: &Scheme,
    first_root: usize,
    start: Variance,
) -> Vec<Variance> {
    let parts: Vec<_> = scheme.parts().collect();
    let mut positions = vec![Variance::UNUSED; parts.len()];
    scheme.roots().iter().skip(first_root).for_each(|&root| positions[root as usize] = start);
    // One pass is enough, unless a cycle leads back to a part that it has passed.
    let mut needs_pass = true;
    while std::mem::take(&mut needs_pass) {
        table.spend(parts.len());
        for (index, &(part, arguments)) in parts.iter().enumerate().rev() {
            match part {
                Part::Apply(head, _) => {
                    for (number, &argument) in arguments.iter().enumerate() {
                        let own = table.catalog().variance(head, number).within(positions[index]);
                        positions[argument as usize] = positions[argument as usize].union(own);
                    }
                }
                &Part::Cycle(target) => {
                    let joined = positions[target as usize].union(positions[index]);
                    needs_pass |=
                        std::mem::replace(&mut positions[target as usize], joined) != joined;
                }
                _ => {}
            }
        }
    }
    positions
}

/// The first parameter whose `+` or `-` a constructor does not live up to, with that mark. A GADT's
/// constructor must leave such a parameter a variable of its own.
pub(crate) fn broken_by_constructor(
    table: &mut Table<'_>,
    constructor: &Constructor,
    promised: &[Variance],
) -> Option<(usize, char)> {
    let parts: Vec<_> = constructor.scheme.parts().collect();
    if promised.iter().all(|it| it.is_positive == it.is_negative)
        || parts.iter().any(|(it, _)| **it == Part::Unknown)
    {
        return None;
    }
    let (_, parameters) = parts[*constructor.scheme.roots().first()? as usize];
    let positions = positions_in(table, &constructor.scheme, 1, Variance::COVARIANT);
    let is_constrained = table.catalog().get(constructor.owner).constraints.is_some();
    parameters.iter().zip(promised).enumerate().find_map(|(index, (&parameter, &promised))| {
        let (part, _) = parts[parameter as usize];
        let is_alone = *part == Part::Variable
            && parameters.iter().filter(|&&it| it == parameter).count() == 1;
        let actual = if is_alone || is_constrained {
            positions[parameter as usize]
        } else {
            Variance::INVARIANT
        };
        Some((index, Variance { is_injective: true, ..actual }.broken_promise(promised)?))
    })
}

/// The first parameter whose `+` or `-` a definition does not live up to, with that mark. The
/// scheme's roots are the parameters, and then the definition.
pub(crate) fn broken_by_definition(
    table: &mut Table<'_>,
    definition: &Scheme,
    promised: &[Variance],
) -> Option<(usize, char)> {
    if !definition.has_free_parameters() {
        return None;
    }
    let positions = positions_in(table, definition, promised.len(), Variance::COVARIANT);
    positions.into_iter().zip(promised).enumerate().find_map(|(index, (actual, &promised))| {
        Some((index, Variance { is_injective: true, ..actual }.broken_promise(promised)?))
    })
}

/// The first parameter with a `!` that the `definition` of the private type `id` does not determine.
pub(crate) fn lost_by_private_type(
    table: &mut Table<'_>,
    id: TypeId,
    definition: &Scheme,
    promised: &[Variance],
) -> Option<(usize, char)> {
    if !definition.has_free_parameters()
        || definition.parts().any(|(it, _)| *it == Part::Unknown)
        || !promised.iter().any(|it| it.is_injective)
    {
        return None;
    }
    // The type's uses of itself prove nothing.
    let unproven = promised.iter().map(|&it| Variance { is_injective: false, ..it }).collect();
    let stated = std::mem::replace(&mut table.own_type(id).variances, unproven);
    let positions = positions_in(table, definition, promised.len(), Variance::COVARIANT);
    table.own_type(id).variances = stated;
    let index = promised
        .iter()
        .zip(positions)
        .position(|(mark, actual)| mark.is_injective && !actual.is_injective)?;
    Some((index, '!'))
}

/// What keeps a variable from being deduced from a type that has it.
#[derive(Clone, Copy)]
pub(crate) enum Hider {
    /// A type that is not injective.
    Type(TypeId),
    /// A tag after `[<`, which may turn out to be absent.
    PossibleTag,
}

/// What keeps a variable of a constructor from being deduced, if anything does.
///
/// Matching the constructor learns its variables from its result. That fails for a variable of the
/// arguments which the result has only inside an abstract type that is not injective.
pub(crate) fn hider_of_variable(catalog: Catalog<'_>, constructor: &Scheme) -> Option<Hider> {
    hider_among_roots(catalog, constructor, 1)
}

/// What keeps a variable of the later roots from being deduced from the first `known` ones.
pub(crate) fn hider_among_roots(
    catalog: Catalog<'_>,
    scheme: &Scheme,
    known: usize,
) -> Option<Hider> {
    let parts: Vec<_> = scheme.parts().collect();
    let (results, arguments) = scheme.roots().split_at_checked(known)?;
    let mut is_shown = vec![false; parts.len()];
    let mut is_used = vec![false; parts.len()];
    let mut hiders = vec![None; parts.len()];
    results.iter().for_each(|&it| is_shown[it as usize] = true);
    arguments.iter().for_each(|&it| is_used[it as usize] = true);
    for (index, &(part, inner)) in parts.iter().enumerate().rev() {
        for (number, inner) in inner.iter().map(|&it| it as usize).enumerate() {
            let hider = match part {
                &Part::Apply(Head::Named(id), _) if hides_argument(catalog, id, number) => {
                    Some(Hider::Type(id))
                }
                // Its first argument is its own variable.
                Part::Apply(Head::Member(_, Presence::Possible { .. }), _) if number > 0 => {
                    Some(Hider::PossibleTag)
                }
                _ => None,
            };
            is_shown[inner] |= is_shown[index] && hider.is_none();
            is_used[inner] |= is_used[index] && hider.is_none();
            hiders[inner] = hiders[inner].or(hiders[index]).or(hider.filter(|_| is_shown[index]));
        }
    }
    let is_lost = |index: usize| {
        let (part, _) = parts[index];
        *part == Part::Variable && is_used[index] && !is_shown[index]
    };
    (0..parts.len()).filter(|&it| is_lost(it)).find_map(|it| hiders[it])
}

/// Whether the type is one of the project's, and is not injective in this argument.
fn hides_argument(catalog: Catalog<'_>, id: TypeId, argument: usize) -> bool {
    let declaration = catalog.get(id);
    declaration.origin.is_some_and(|it| it.item().is_some())
        && !declaration.is_unknown()
        && !declaration.is_class
        && declaration.variances.get(argument).is_some_and(|it| !it.is_injective)
}
