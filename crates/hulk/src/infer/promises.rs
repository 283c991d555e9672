//! What a protocol says of the methods of an object that is passed for it.
//!
//! Whoever holds the protocol may call them with its parameters' types and rely on its results, so
//! it stands in for calls that cannot be seen.

use super::flow::Sink;
use super::record::Typing;
use super::{Bound, Lookup, Need, Why, World};
use crate::hir::{Resolver, Unit};
use crate::ty::{Signature, Ty};

/// How far the results of methods are followed, which may be protocols in turn.
const MAX_DEPTH: usize = 3;

/// Only for methods whose types wait for call sites.
pub(super) fn promises(
    world: World<'_>,
    unit: Unit,
    resolver: Resolver<'_>,
    typing: &Typing,
) -> Vec<(Sink, Bound)> {
    let world = world.for_conformance();
    let mut found = Vec::new();
    for demand in typing.demands.iter().filter(|it| it.ty.contains(&|ty| world.is_protocol(ty))) {
        let mut promise = |sink: Sink, ty: Ty| {
            let why = Why::Implements(sink.unit());
            let bound =
                Bound { need: Need::Type(ty), why, unit, expr: demand.expr, user: demand.expr };
            found.push((sink, bound));
        };
        for ty in typing.alternatives(resolver, demand.expr) {
            compare(world, &ty, &demand.ty, MAX_DEPTH, &mut promise);
        }
    }
    found
}

fn compare(
    world: World<'_>,
    found: &Ty,
    expected: &Ty,
    depth: usize,
    promise: &mut dyn FnMut(Sink, Ty),
) {
    let Some(depth) = depth.checked_sub(1) else { return };
    match (found, expected) {
        (Ty::Vector(found), Ty::Vector(expected) | Ty::Iterable(expected)) => {
            compare(world, found.last(), expected.last(), depth, promise);
        }
        (Ty::Declared(_), _) if world.is_protocol(expected) => {
            let mut wanted: Vec<_> = world.methods(expected).collect();
            if matches!(expected, Ty::Iterable(_)) && !world.has_methods_of(found, expected) {
                wanted = vec![("iter".into(), Signature::new([], expected.clone()))];
            }
            for (name, wanted) in wanted {
                let Lookup::Found(offered, Some(method)) = world.method(found, &name) else {
                    continue;
                };
                if offered.has(&Ty::Deferred) {
                    promise(Sink::Function(method), wanted.function_type());
                    promise(Sink::Result(method), wanted.result.clone());
                }
                compare(world, &offered.result, &wanted.result, depth, promise);
            }
        }
        _ => {}
    }
}
