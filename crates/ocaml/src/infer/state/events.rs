//! What inference does between its equations, so that it can be told step by step.

use surmise_unify::{Term, View};

use crate::hir::{DefId, ExprId};
use crate::types::Solver;

/// Only so many parts of a type are searched for variables.
const MAX_PARTS: usize = 200;

pub(crate) struct Event {
    /// How many equations had been solved before it.
    pub(crate) equations: usize,
    pub(crate) kind: EventKind,
}

pub(crate) enum EventKind {
    /// A pattern gives one of its variables a type.
    Bind { def: DefId, ty: Term },
    /// A use of a value gets its type. `general` is the value's own type, if that is a term of this
    /// run.
    Instantiate { expr: ExprId, general: Option<Term>, instance: Term },
    /// A variable's definition has ended.
    Generalise { def: DefId, ty: Term, leftovers: Leftovers },
}

/// What became of the type variables that a definition left open.
pub(crate) struct Leftovers {
    pub(crate) general: Vec<Term>,
    /// Those that only the value restriction kept from being general.
    pub(crate) restricted: Vec<Term>,
}

/// The variables of a type, from left to right. It charges nothing to the solver's budget, which a
/// note must not use up.
pub(crate) fn open_variables(solver: &Solver, ty: Term) -> Vec<Term> {
    let mut variables = Vec::new();
    let mut pending = vec![ty];
    for _ in 0..MAX_PARTS {
        match pending.pop().map(|it| solver.view(it)) {
            Some(View::Variable(it)) if !variables.contains(&it) => variables.push(it),
            Some(View::Apply(_, arguments)) => {
                pending.extend(arguments.iter().take(MAX_PARTS).rev())
            }
            Some(_) => {}
            None => break,
        }
    }
    variables
}
