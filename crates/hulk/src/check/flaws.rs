//! What is wrong with a body's types, without any words, so that two typings can be compared.

use crate::hir::{Expr, ExprId, Unit, overridden};
use crate::infer::{Choice, Fault, Why, World};
use crate::reasons::View;
use crate::ty::Ty;

/// One error that turns on types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Flaw {
    pub(super) unit: Unit,
    pub(super) kind: FlawKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum FlawKind {
    /// The expression does not conform to what is demanded of it.
    Mismatch(ExprId),
    Fault(ExprId),
    /// The method's types are not those of the one that it overrides.
    Override,
    /// The parameter at this index has no type.
    Parameter(usize),
    /// The result has no type.
    Result,
}

/// The body's flaws. `world` has the signatures that go with the view's inference.
pub(super) fn flaws(view: View<'_>, world: World<'_>) -> Vec<Flaw> {
    let inference = view.inference;
    let demands = inference.typing.demands.iter().filter(|it| it.why != Why::Joined);
    let unmet = demands.filter(|it| culprit(view, world, it.expr, &it.ty).is_some());
    let faults = inference.typing.faults.iter();
    let errors = faults.filter(|(_, it)| !matches!(it, Fault::NeverEqual | Fault::DoubtfulCast));
    let parameters = inference.parameters.iter().enumerate();
    let failed = parameters.filter(|(_, it)| matches!(it.choice, Choice::Failed(_)));
    let has_no_result = inference.result_failed || inference.ran_out_of_budget;
    (unmet.map(|it| FlawKind::Mismatch(it.expr)))
        .chain(errors.map(|&(expr, _)| FlawKind::Fault(expr)))
        .chain(differs_from_overridden(view, world).then_some(FlawKind::Override))
        .chain(failed.map(|(index, _)| FlawKind::Parameter(index)))
        .chain(has_no_result.then_some(FlawKind::Result))
        .map(|kind| Flaw { unit: view.unit, kind })
        .collect()
}

/// The first branch or element that does not conform, with the type expected of it.
///
/// Branches with no common ancestor may still each implement a protocol. And `print` may stand for
/// its argument, as it does in some implementations.
pub(super) fn culprit(
    view: View<'_>,
    world: World<'_>,
    expr: ExprId,
    expected: &Ty,
) -> Option<(ExprId, Ty)> {
    let mut pending = vec![(expr, expected)];
    while let Some((expr, expected)) = pending.pop() {
        if world.conforms(view.ty(expr), expected) {
            continue;
        }
        let (parts, expected) = match (&view.code.exprs[expr], expected) {
            (Expr::Vector(elements), Ty::Vector(parts) | Ty::Iterable(parts)) => {
                (&elements[..], parts.last())
            }
            (Expr::Comprehension { element, .. }, Ty::Vector(parts) | Ty::Iterable(parts)) => {
                (std::slice::from_ref(element), parts.last())
            }
            _ => (view.resolver().printed(expr).unwrap_or(view.code.tails(expr)), expected),
        };
        if parts.is_empty() {
            return Some((expr, expected.clone()));
        }
        pending.extend(parts.iter().rev().map(|&part| (part, expected)));
    }
    None
}

fn differs_from_overridden(view: View<'_>, world: World<'_>) -> bool {
    let above = view.unit.is_method().then(|| overridden(view.db, view.unit)).flatten();
    above.is_some_and(|above| {
        let above = world.signature(above);
        let mut pairs = view.inference.signature.types().zip(above.types());
        pairs.any(|(own, above)| own != above && !own.is_unknown() && !above.is_unknown())
    })
}
