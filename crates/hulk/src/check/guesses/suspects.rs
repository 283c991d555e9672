//! The guesses that an error may rest on, and the other types that are worth trying for them.

use rustc_hash::FxHashSet;

use super::Guess;
use super::firm::firm_bounds;
use crate::check::flaws::FlawKind;
use crate::hir::{BindingId, BindingKind, Expr, ExprId, Unit, overridden};
use crate::infer::{Callee, Choice, Failure, Need, Target, Why, World};
use crate::reasons::View;
use crate::ty::Ty;

/// So many expressions are followed back from one error.
const MAX_FOLLOWED: usize = 64;

/// What an error turns on.
#[derive(Default)]
struct Grounds<'a> {
    guesses: Vec<Guess<'a>>,
    /// The types that the error speaks of, or that would have done.
    types: Vec<Ty>,
    followed: FxHashSet<(Unit, ExprId)>,
}

/// Each guess behind the flaw, with each other type that its uses do not plainly refuse.
pub(super) fn alternatives(view: View<'_>, flaw: FlawKind) -> Vec<(Guess<'_>, Ty)> {
    let world = World::inferred(view.db);
    let Grounds { guesses, types, .. } = Grounds::of(view, flaw);
    let mut found = Vec::new();
    for guess in guesses {
        let picked = &guess.parameter().slot.ty;
        let bounds = firm_bounds(guess);
        let mut seen = FxHashSet::from_iter([picked.clone()]);
        let own = guess.parameter().candidates.iter().cloned();
        let others = types.iter().flat_map(|it| ways_to_hold(picked, it)).chain(own);
        let possible = others.filter(|it| {
            !it.is_unknown() && seen.insert(it.clone()) && world.may_allow(&bounds, it)
        });
        found.extend(possible.map(|it| (guess, it)));
    }
    found
}

/// `other` itself, and the picked type with `other` in the place of one of its parts.
fn ways_to_hold(picked: &Ty, other: &Ty) -> Vec<Ty> {
    let mut ways = vec![other.clone()];
    match picked {
        Ty::Vector(_) => ways.push(Ty::vector(other.clone())),
        Ty::Iterable(_) => ways.extend([Ty::iterable, Ty::vector].map(|it| it(other.clone()))),
        Ty::Function(parts) => ways.extend((0..parts.types.len()).map(|index| {
            let mut types = parts.types.to_vec();
            types[index] = other.clone();
            Ty::function(types)
        })),
        _ => {}
    }
    ways
}

impl<'a> Grounds<'a> {
    fn of(view: View<'a>, flaw: FlawKind) -> Grounds<'a> {
        let mut grounds = Grounds::default();
        match flaw {
            FlawKind::Mismatch(expr) => {
                for demand in view.inference.typing.demands.iter().filter(|it| it.expr == expr) {
                    grounds.note(view.ty(expr));
                    grounds.note(&demand.ty);
                    grounds.follow_demand(view, demand.why, demand.user);
                }
                grounds.follow(view, expr);
            }
            FlawKind::Fault(expr) => grounds.follow_fault(view, expr),
            FlawKind::Override => {
                let above = overridden(view.db, view.unit).map(|it| View::new(view.db, it));
                for method in [view].into_iter().chain(above) {
                    grounds.note(&method.inference.signature.result);
                    grounds.follow_result(method);
                }
            }
            FlawKind::Parameter(index) => {
                let parameter = &view.inference.parameters[index];
                let Choice::Failed(Failure::Conflict(first, second)) = parameter.choice else {
                    return grounds;
                };
                for bound in [first, second].map(|it| &parameter.bounds[it]) {
                    if let Need::Type(ty) = &bound.need {
                        grounds.note(ty);
                        grounds.follow_demand(
                            View::new(view.db, bound.unit),
                            bound.why,
                            bound.user,
                        );
                    }
                }
            }
            FlawKind::Result => {}
        }
        grounds
    }

    /// Notes a type and its parts.
    fn note(&mut self, ty: &Ty) {
        if !self.types.contains(ty) {
            self.types.push(ty.clone());
            ty.parts().iter().flat_map(|it| &it.types).for_each(|it| self.note(it));
        }
    }

    fn suspect(&mut self, view: View<'a>, index: usize) {
        let Some(guess) = Guess::open_to_trial(view, index) else { return };
        if !self.guesses.iter().any(|it| it.is(guess)) {
            self.guesses.push(guess);
        }
    }

    /// Follows the value that lacks something, and notes the types that have it.
    fn follow_fault(&mut self, view: View<'a>, expr: ExprId) {
        if let Expr::Member { receiver, name } = view.code.exprs[expr] {
            let owners = World::inferred(view.db).types_with(view.code.mentioned(name));
            owners.iter().for_each(|it| self.note(it));
            self.note(&Ty::vector(
                view.ty(receiver).parts().map_or(&Ty::Error, |it| it.last()).clone(),
            ));
            self.follow(view, receiver);
        }
        // It may be text that is needed, or a vector.
        self.note(&Ty::String);
        self.note(view.ty(expr));
        self.follow(view, expr);
    }

    /// Follows the type that `user` demands of a value.
    fn follow_demand(&mut self, view: View<'a>, why: Why, user: ExprId) {
        if let Why::Argument(Callee::Declared(callee), index) = why {
            self.suspect(View::new(view.db, callee), index);
        }
        match (why, &view.code.exprs[user]) {
            (Why::Argument(..), &Expr::Call { callee, .. }) => match view.code.exprs[callee] {
                Expr::Member { receiver, .. } if view.declared_callee(callee).is_some() => {
                    self.follow(view, receiver)
                }
                _ if view.declared_callee(callee).is_some() => {}
                _ => self.follow(view, callee),
            },
            (Why::Assigned, &Expr::Assign { target, .. }) => self.follow(view, target),
            _ => {}
        }
    }

    fn follow_result(&mut self, view: View<'a>) {
        if let (Some(root), None) = (view.code.root, view.code.result) {
            self.follow(view, root);
        }
    }

    /// Finds the parameters that the expression has its type from.
    fn follow(&mut self, view: View<'a>, expr: ExprId) {
        if self.followed.len() >= MAX_FOLLOWED || !self.followed.insert((view.unit, expr)) {
            return;
        }
        let other = |unit| View::new(view.db, unit);
        match (&view.code.exprs[expr], view.inference.typing.target(expr)) {
            (_, Some(Target::InheritedParameter(owner, index))) => {
                self.suspect(other(owner), index)
            }
            (_, Some(Target::Attribute(index))) => {
                let owner = other(Unit::of(view.unit.item));
                self.follow_binding(owner, owner.code.attributes[index]);
            }
            (&Expr::Member { receiver, .. }, target) => {
                if let Some(Target::Method(method)) = target {
                    self.follow_result(other(method));
                }
                self.follow(view, receiver);
            }
            (Expr::Global(_) | Expr::Base, _) => {
                view.declared_callee(expr).into_iter().for_each(|it| self.follow_result(other(it)));
            }
            (&Expr::Local(binding), _) => self.follow_binding(view, binding),
            (Expr::Lambda { parameters, body, .. }, _) => {
                parameters.iter().for_each(|&it| self.follow_binding(view, it));
                self.follow(view, *body);
            }
            (
                &Expr::Call { callee: part, .. }
                | &Expr::Index { vector: part, .. }
                | &Expr::Comprehension { element: part, .. }
                | &Expr::Assign { value: part, .. },
                _,
            ) => self.follow(view, part),
            (Expr::Vector(elements), _) => elements.iter().for_each(|&it| self.follow(view, it)),
            _ => view.code.tails(expr).iter().for_each(|&it| self.follow(view, it)),
        }
    }

    fn follow_binding(&mut self, view: View<'a>, binding: BindingId) {
        let binding = &view.code.bindings[binding];
        match binding.kind {
            _ if binding.annotation.is_some() => {}
            BindingKind::Parameter(index, _) => self.suspect(view, index),
            BindingKind::Variable(value)
            | BindingKind::Attribute(value)
            | BindingKind::Element(value) => self.follow(view, value),
            _ => {}
        }
    }
}
