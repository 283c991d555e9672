//! Inference in two phases, extraction and unification: first in each function, then over the calls.
//!
//! | Query | For | Runs again when |
//! | --- | --- | --- |
//! | [`infer`] | a function | its text changes |
//! | [`interface`] | a function | the same; it is the firewall, and holds no ranges |
//! | [`program`] | the file | an interface changes |
//! | [`solution`] | a function | its text changes, and a reason or an error is wanted of it |

mod as_defined;
mod blame;
mod extract;
mod program;
mod solve;

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_base::{Db, Item, Key, Name, index_of};
use surmise_syntax::RawKind;
use surmise_unify::{Link, Term};

pub(crate) use as_defined::{Function, Rule, System, as_defined};
pub(crate) use extract::{Origin, Source};
pub(crate) use program::{CallFault, Outcome, Port, Program, Site, program};
pub(crate) use solve::Solved;

use crate::hir::{Body, ExprId, ExprKind, key, lower};
use crate::types::Type;

/// A type once a function has been solved alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Known(Type),
    /// A call may yet settle it. This is an index into [`Interface::variables`].
    Open(u32),
    /// It belongs to something that failed.
    Failed,
}

/// What a type that is still open must be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variable {
    /// It is an operand of `+`, `-` or `*`.
    pub(crate) is_numeric: bool,
    /// Code that failed might have settled it.
    pub(crate) is_doubtful: bool,
}

/// All that the rest of the file needs to know of a function.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Interface {
    pub(crate) name: Option<Key>,
    pub(crate) is_broken: bool,
    pub(crate) parameters: SmallVec<[Slot; 4]>,
    pub(crate) result: Slot,
    /// In the order of [`Body::calls`].
    pub(crate) calls: Box<[Call]>,
    /// The conditions that are not known to be `i32`, in the order of [`Solved::odd_conditions`].
    pub(crate) conditions: Box<[Slot]>,
    /// Numbered in order of appearance in the fields above.
    pub(crate) variables: SmallVec<[Variable; 8]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub(crate) callee: Name,
    pub(crate) arguments: SmallVec<[Slot; 4]>,
    pub(crate) result: Slot,
}

/// What is kept of every function. The solver's record is much larger; see [`solution`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Inference {
    interface: Arc<Interface>,
    pub(crate) bindings: Box<[Slot]>,
    /// Whether its body may have something to report.
    pub(crate) needs_check: bool,
    pub(crate) has_type_errors: bool,
}

#[salsa::tracked]
pub(crate) fn infer(db: &dyn Db, item: Item) -> Inference {
    let body = lower(db, item);
    let solved = solve_body(body);
    let has_type_errors = solved.has_faults();
    let is_suspect = |kind: &ExprKind| matches!(kind, ExprKind::Unbound(_) | ExprKind::Set);
    Inference {
        interface: Arc::new(summarise(body, &solved, item.is_broken(db))),
        bindings: solved.terms.bindings.iter().map(|&term| solved.slot(term)).collect(),
        has_type_errors,
        needs_check: has_type_errors
            || !body.diagnostics.is_empty()
            || body.exprs.values().any(|expr| is_suspect(&expr.kind)),
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn interface(db: &dyn Db, item: Item) -> Arc<Interface> {
    Arc::clone(&infer(db, item).interface)
}

fn summarise(body: &Body, solved: &Solved, is_broken: bool) -> Interface {
    let slot_of = |expr: ExprId| solved.slot(solved.terms.outward[index_of(expr)]);
    let call = |(call, callee): (ExprId, &Name)| Call {
        callee: callee.clone(),
        arguments: body.exprs[call].parts.iter().map(|&it| slot_of(it)).collect(),
        result: slot_of(call),
    };
    Interface {
        name: body.name.as_ref().map(|(name, _)| key(name)),
        is_broken,
        parameters: solved.terms.bindings[..body.arity].iter().map(|&it| solved.slot(it)).collect(),
        result: solved.slot(solved.terms.result),
        calls: body.calls().map(call).collect(),
        conditions: solved.odd_conditions(body).map(slot_of).collect(),
        variables: solved.variables.clone(),
    }
}

/// One step from a term towards a type that is written somewhere.
#[derive(Clone, Copy)]
pub(crate) struct Cause<R> {
    pub(crate) reason: R,
    pub(crate) to: Term,
    /// Whether the step is from the left side of the equation to the right.
    pub(crate) is_forward: bool,
}

impl<R: Copy> From<Link<'_, R>> for Cause<R> {
    fn from(link: Link<'_, R>) -> Cause<R> {
        Cause { reason: *link.reason, to: link.to, is_forward: link.is_forward }
    }
}

/// A function's whole record, ready to be put into words.
pub(crate) struct Solution {
    pub(crate) solved: Solved,
    /// By term.
    pub(crate) causes: Vec<Option<Cause<Source>>>,
    /// In the order of [`Interface::calls`].
    pub(crate) calls: Vec<ExprId>,
    pub(crate) text: String,
}

#[salsa::tracked(no_eq)]
pub(crate) fn solution(db: &dyn Db, item: Item) -> Solution {
    let body = lower(db, item);
    let solved = solve_body(body);
    Solution {
        causes: solved.solver.first_links().into_iter().map(|it| it.map(Cause::from)).collect(),
        solved,
        calls: body.calls().map(|(call, _)| call).collect(),
        text: item.syntax::<RawKind>(db).text(),
    }
}

/// Solves a function's own equations, with each conflict placed at its culprit.
fn solve_body(body: &Body) -> Solved {
    let mut solved = blame::place_conflicts(body, solve::attempt(body, &[]));
    solved.number_open_types(body);
    solved.note_requirements(body);
    solved
}
