//! Bounds and choices, in the terms of the specification.

use surmise_base::Db;
use surmise_base::words::code;

use crate::hir::declaration;
use crate::infer::{Choice, Failure, Need, Parameter};

/// What a parameter gets, and why.
pub(super) fn choice_in_words(db: &dyn Db, parameter: &Parameter) -> String {
    let ty = parameter.slot.ty.code(db);
    match &parameter.choice {
        Choice::Bound(_) => format!("{ty}, the most general type that allows every use"),
        Choice::Shared(unit) => {
            format!("{ty}, as in the method of {}", code(declaration(db, unit.item).name()))
        }
        Choice::Expected(bound) => format!("{ty}, since the lambda {}", bound.predicate(db)),
        Choice::Sites(_) => format!("{ty}, the nearest type that covers what it is given"),
        Choice::Default(_) => format!("{ty}, since no call site says more"),
        Choice::Synthesised => format!("{ty}, a protocol made of the methods used"),
        Choice::Failed(Failure::NotTried) => {
            "no type, since `basic` inference does not try".to_owned()
        }
        Choice::Failed(Failure::Unbounded) => "no type, since there is no bound".to_owned(),
        Choice::Failed(Failure::Ambiguous) => {
            "no type, since the candidates are unrelated".to_owned()
        }
        Choice::Failed(Failure::Disagreement(_)) => {
            "no type, since no type covers what it is given".to_owned()
        }
        Choice::Failed(_) => "no type, since no type meets every bound".to_owned(),
        Choice::Written | Choice::Undecided => "no type, because of an error elsewhere".to_owned(),
    }
}

pub(super) fn need_in_words(db: &dyn Db, need: &Need) -> String {
    match need {
        Need::Type(ty) => format!("at most {}", ty.code(db)),
        Need::Text => "`String`, `Number` or `Boolean`".to_owned(),
        Need::Follows(..) | Need::Becomes(_) | Need::Tentative => "any type".to_owned(),
        Need::AtLeast(ty) => format!("at least {}", ty.code(db)),
        Need::Alike(ty) => format!("{}, unless another use says otherwise", ty.code(db)),
        Need::Method(name, ..) => format!("a type with the method {}", code(name)),
        Need::Call(..) => "a function".to_owned(),
        Need::Index(_) => "a vector".to_owned(),
        Need::Iterate(_) => "an iterable".to_owned(),
    }
}
