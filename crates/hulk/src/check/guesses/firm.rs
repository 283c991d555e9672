//! What a parameter's uses ask of it, once the guesses made for other parameters are taken out.

use super::Guess;
use crate::hir::{BindingKind, Expr, ExprId};
use crate::infer::{Bound, Need};
use crate::reasons::View;
use crate::ty::Ty;

/// Past so many other parameters, their types are taken as they are.
const MAX_FOLLOWED: usize = 32;

pub(super) fn firm_bounds(guess: Guess<'_>) -> Vec<Bound> {
    Firming { path: Vec::new(), followed: 0 }.uses_of(guess)
}

struct Firming<'a> {
    /// The parameters whose uses are being gathered, each through the one before.
    path: Vec<Guess<'a>>,
    followed: usize,
}

impl<'a> Firming<'a> {
    fn uses_of(&mut self, guess: Guess<'a>) -> Vec<Bound> {
        if self.path.iter().any(|it| it.is(guess)) {
            return Vec::new();
        }
        self.followed += 1;
        self.path.push(guess);
        let bounds = self.firm(guess, &guess.parameter().bounds);
        self.path.pop();
        bounds
    }

    fn firm(&mut self, owner: Guess<'a>, bounds: &[Bound]) -> Vec<Bound> {
        let mut firm = Vec::new();
        for bound in bounds {
            let view = View::new(owner.view.db, bound.unit);
            if let Need::Type(ty) | Need::Follows(ty, _) = &bound.need
                && self.followed < MAX_FOLLOWED
                && let Some(receiver) = Guess::receiving(view, bound.why, bound.user)
                && receiver.parameter().slot.ty == *ty
            {
                firm.extend(self.uses_of(receiver));
                continue;
            }
            let mut bound = bound.clone();
            if let Some(part) = bound.need.part_mut() {
                *part = self.firm(owner, part);
            }
            forget_guessed_arguments(view, &mut bound);
            firm.push(bound);
        }
        firm
    }
}

/// An argument whose own type is a guess rules out no receiver of a method.
fn forget_guessed_arguments(view: View<'_>, bound: &mut Bound) {
    let Need::Method(_, types, _) = &mut bound.need else { return };
    let Expr::Call { arguments, .. } = &view.code.exprs[bound.user] else { return };
    for (ty, &argument) in types.iter_mut().zip(arguments) {
        if is_guessed(view, argument) {
            *ty = Ty::Pending;
        }
    }
}

fn is_guessed(view: View<'_>, expr: ExprId) -> bool {
    match &view.code.exprs[expr] {
        Expr::Lambda { parameters, .. } => parameters.iter().any(|&it| {
            matches!(view.code.bindings[it].kind, BindingKind::Parameter(index, _)
                if Guess::at(view, index).is_some())
        }),
        _ => Guess::named_by(view, expr).is_some(),
    }
}
