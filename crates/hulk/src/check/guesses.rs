//! Telling a mistake in the program from a poor choice by inference.
//!
//! Where uses allow a parameter several types, inference picks one. A mismatch that another of them
//! would avoid is no fault of the program's, so it asks for that parameter's annotation instead.
//! A look at one parameter's uses settles the usual cases, and [`trials`] the rest.

mod firm;
mod suspects;
mod trials;

use surmise_base::{Diagnostic, Span, codes};

use self::firm::firm_bounds;
pub(super) use self::trials::withdraw_false_errors;
use super::fixes::annotation;
use crate::hir::{Binding, BindingKind, Expr, ExprId, Unit, declaration};
use crate::infer::{Bound, Callee, Choice, Demand, Need, Parameter, Target, Why, World};
use crate::reasons::View;
use crate::ty::Ty;

/// A parameter whose type was picked by inference.
#[derive(Clone, Copy)]
struct Guess<'a> {
    view: View<'a>,
    index: usize,
}

/// The error to give in place of a mismatch, if that rests on a guess.
pub(super) fn behind_mismatch(
    view: View<'_>,
    demand: &Demand,
    culprit: ExprId,
    expected: &Ty,
) -> Option<Diagnostic> {
    let value = unaliased(view, culprit);
    let (guess, other) = too_high(view, value, expected)
        .or_else(|| too_low_in_lambda(view, value, expected))
        .or_else(|| too_low(view, demand))?;
    Some(guess.ambiguity(&other, view.span(culprit)))
}

/// The error to give in place of a conflict, if one of the two bounds is a callee's guess.
pub(super) fn behind_conflict(
    view: View<'_>,
    bounds: &[Bound],
    clashing: [usize; 2],
) -> Option<Diagnostic> {
    clashing.into_iter().find_map(|index| {
        let bound = &bounds[index];
        let guess = Guess::receiving(View::new(view.db, bound.unit), bound.why, bound.user)?;
        let mut together = firm_bounds(guess);
        together.extend(bounds.iter().filter(|it| it.need != bound.need).cloned());
        let other = World::inferred(view.db).type_allowed_by(&together)?;
        guess.could_be(&other).then(|| guess.ambiguity(&other, bound.span(view.db)))
    })
}

/// The value is a parameter that could as well have the type that is expected of it.
fn too_high<'a>(view: View<'a>, value: ExprId, expected: &Ty) -> Option<(Guess<'a>, Ty)> {
    let guess = Guess::named_by(view, value)?;
    let world = World::inferred(view.db);
    let covers_arguments = match &guess.parameter().choice {
        Choice::Sites(sites) => sites.iter().all(|it| world.conforms(&it.ty, expected)),
        _ => true,
    };
    (covers_arguments && guess.could_be(expected)).then(|| (guess, expected.clone()))
}

/// The value is a lambda with a parameter that could as well take what it will be given.
fn too_low_in_lambda<'a>(view: View<'a>, value: ExprId, expected: &Ty) -> Option<(Guess<'a>, Ty)> {
    let Expr::Lambda { parameters, .. } = &view.code.exprs[value] else { return None };
    let Ty::Function(parts) = expected else { return None };
    if parts.parameters().len() != parameters.len() {
        return None;
    }
    parameters.iter().zip(parts.parameters()).find_map(|(&binding, given)| {
        let BindingKind::Parameter(index, _) = view.code.bindings[binding].kind else {
            return None;
        };
        let guess = Guess::at(view, index)?;
        let is_refused = !World::inferred(view.db).conforms(given, &guess.parameter().slot.ty);
        (is_refused && guess.could_be(given)).then(|| (guess, given.clone()))
    })
}

/// The value is given to a parameter, and would do for every use of it.
fn too_low<'a>(view: View<'a>, demand: &Demand) -> Option<(Guess<'a>, Ty)> {
    let guess = Guess::receiving(view, demand.why, demand.user)?;
    let found = view.ty(demand.expr);
    let Parameter { slot, bounds, .. } = guess.parameter();
    // The value may have been refused for a use that only the solver saw.
    let has_unseen_uses = slot.is_open() && is_ever_passed_on(bounds);
    (!has_unseen_uses && guess.could_be(found)).then(|| (guess, found.clone()))
}

/// Whether the value or any part of it, a method's result included, becomes a result or an attribute.
fn is_ever_passed_on(bounds: &[Bound]) -> bool {
    bounds.iter().any(|it| matches!(it.need, Need::Becomes(_)) || is_ever_passed_on(it.need.part()))
}

/// The expression that a chain of unannotated variables takes its type from.
fn unaliased(view: View<'_>, mut expr: ExprId) -> ExprId {
    while let Expr::Local(binding) = view.code.exprs[expr]
        && let Binding { kind: BindingKind::Variable(value), annotation: None, .. } =
            view.code.bindings[binding]
    {
        expr = value;
    }
    expr
}

impl<'a> Guess<'a> {
    /// The parameter at `index`, or the one of another method that it has its type from.
    fn chosen_for(view: View<'a>, index: usize) -> Option<Guess<'a>> {
        let view = match view.inference.parameters.get(index)?.choice {
            Choice::Shared(chooser) => View::new(view.db, chooser),
            _ => view,
        };
        (index < view.inference.parameters.len()).then_some(Guess { view, index })
    }

    /// A number, a string or a boolean is never a guess among related types.
    fn at(view: View<'a>, index: usize) -> Option<Guess<'a>> {
        Guess::chosen_for(view, index)
            .filter(|it| it.is_picked() && it.parameter().slot.ty.has_subtypes())
    }

    /// Like [`Self::at`], but a default or an expected type will do too, since a trial proves more.
    fn open_to_trial(view: View<'a>, index: usize) -> Option<Guess<'a>> {
        Guess::chosen_for(view, index).filter(|it| match &it.parameter().choice {
            Choice::Default(_) => true,
            Choice::Expected(_) => it.parameter().slot.ty.has_subtypes(),
            _ => it.is_picked() && it.parameter().slot.ty.has_subtypes(),
        })
    }

    fn is_picked(self) -> bool {
        matches!(self.parameter().choice, Choice::Bound(_) | Choice::Default(_) | Choice::Sites(_))
    }

    fn is(self, other: Guess<'_>) -> bool {
        self.view.unit == other.view.unit && self.index == other.index
    }

    /// The parameter that an expression is, or that it stores.
    fn named_by(view: View<'a>, expr: ExprId) -> Option<Guess<'a>> {
        let expr = unaliased(view, expr);
        match (&view.code.exprs[expr], view.inference.typing.target(expr)) {
            (&Expr::Member { name, .. }, Some(Target::Attribute(_))) => {
                let attributes = &declaration(view.db, view.unit.item).attributes;
                let index = attributes.get(view.code.mentioned(name))?.stores?;
                Guess::at(View::new(view.db, Unit::of(view.unit.item)), index)
            }
            (&Expr::Local(binding), None) => match view.code.bindings[binding].kind {
                BindingKind::Parameter(index, _) => Guess::at(view, index),
                _ => None,
            },
            _ => None,
        }
    }

    /// The parameter that a call or an assignment gives a value to.
    fn receiving(view: View<'a>, why: Why, user: ExprId) -> Option<Guess<'a>> {
        match (why, &view.code.exprs[user]) {
            (Why::Argument(Callee::Declared(callee), index), _) => {
                Guess::at(View::new(view.db, callee), index)
            }
            (Why::Assigned, &Expr::Assign { target, .. }) => Guess::named_by(view, target),
            _ => None,
        }
    }

    fn parameter(self) -> &'a Parameter {
        &self.view.inference.parameters[self.index]
    }

    fn could_be(self, other: &Ty) -> bool {
        let bounds = firm_bounds(self);
        // Such a bound allows any type, but the reference has it decide.
        let is_compared = bounds.iter().any(|it| matches!(it.need, Need::Alike(_)));
        *other != self.parameter().slot.ty
            && other.has_subtypes()
            && !other.is_unknown()
            && !is_compared
            && World::inferred(self.view.db).allows(&bounds, other)
    }

    fn ambiguity(self, other: &Ty, place: Span) -> Diagnostic {
        let view = self.view;
        let binding = view.code.parameters[self.index];
        let picked = self.parameter().slot.ty.code(view.db);
        let name = view.binding_name(binding);
        let message = format!("{name} could be {picked} or {}", other.code(view.db));
        let mut error =
            Diagnostic::error(codes::AMBIGUOUS_TYPE, view.binding_span(binding), message)
                .with_rule("where several types fit, annotate it")
                .with_related(place, format!("{picked} would not do here"));
        error.fixes.extend(annotation(view, binding, other));
        error
    }
}
