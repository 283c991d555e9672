//! Casts that no value could pass.

use surmise_base::{Diagnostic, name_index};

use super::IMPOSSIBLE_CAST;
use super::mismatches::origin;
use crate::hir::{ExprId, TYPES, TypeRefId};
use crate::infer::World;
use crate::reasons::View;
use crate::ty::Ty;

pub(super) fn impossible_cast(
    view: View<'_>,
    cast: ExprId,
    value: ExprId,
    target: TypeRefId,
) -> Option<Diagnostic> {
    let db = view.db;
    let found = view.ty(value);
    let target = view.resolver().ty(target);
    if overlap(World::inferred(db), found, &target) {
        return None;
    }
    let message = format!(
        "this cast always fails, since no value of type {} is also of type {}",
        found.code(db),
        target.code(db)
    );
    let warning = Diagnostic::warning(IMPOSSIBLE_CAST, view.span(cast), message);
    Some(
        origin(view, value).into_iter().fold(warning, |it, (span, why)| it.with_related(span, why)),
    )
}

/// Whether one value could have both types.
fn overlap(world: World<'_>, a: &Ty, b: &Ty) -> bool {
    if world.conforms(a, b) || world.conforms(b, a) {
        return true;
    }
    match (a, b) {
        (Ty::Vector(a), Ty::Vector(b) | Ty::Iterable(b)) | (Ty::Iterable(a), Ty::Vector(b)) => {
            overlap(world, a.last(), b.last())
        }
        _ => match (world.is_protocol(a), world.is_protocol(b)) {
            (true, true) => true,
            (false, false) => false,
            // A subtype may implement the protocol, and so may one that is half typed.
            _ => name_index(world.db).in_namespace(TYPES).any(|(_, item)| {
                let ty = Ty::Declared(item);
                item.is_broken(world.db) || world.conforms(&ty, a) && world.conforms(&ty, b)
            }),
        },
    }
}
