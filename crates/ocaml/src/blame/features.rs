//! What the ranker knows about suspects and fixes.
//!
//! A feature is a word such as `kind=literal`, which a choice either has or lacks. None depends on a
//! name that the programmer chose. The weight files list features by these words, so a change to
//! one calls for training again. This file has the vocabulary that both kinds of choice share.

pub(super) mod fix;
pub(super) mod suspect;

use surmise_unify::{Equation, Failure, Term, View};

use crate::hir::{CallForm, ExprId, ExprKind, Literal};
use crate::infer::Inference;
use crate::solution::Solution;
use crate::types::predefined::{BOOL, FLOAT, INT, LIST, STRING, UNIT};
use crate::types::{Cause, Entity, Head, Role};

/// One aspect of a choice with its value, such as `kind` and `literal`. It gives one feature on its
/// own, and more in combination with others.
type Trait = (&'static str, String);

/// A count on a scale from 0 to 4, on which each step doubles.
pub(super) fn bucket(value: usize) -> String {
    (value + 1).ilog2().min(4).to_string()
}

/// The word for the outermost constructor of a type.
fn head(inference: &Inference, term: Term) -> &'static str {
    match inference.solver.view(term) {
        View::Apply(Head::Arrow(_), _) => "function",
        View::Apply(Head::Tuple, _) => "tuple",
        View::Apply(Head::Named(LIST), _) => "list",
        View::Apply(Head::Named(INT), _) => "int",
        View::Apply(Head::Named(FLOAT), _) => "float",
        View::Apply(Head::Named(STRING), _) => "string",
        View::Apply(Head::Named(BOOL), _) => "bool",
        View::Apply(Head::Named(UNIT), _) => "unit",
        View::Apply(..) => "other",
        View::Variable(_) | View::Unknown => "any",
    }
}

/// The word for what demands a type.
pub(super) fn role(role: Role) -> &'static str {
    match role {
        Role::Argument { .. } => "argument",
        Role::Callee { index: 0, .. } => "callee",
        Role::Callee { .. } => "overapplied",
        Role::Value(_) => "value",
        Role::Result(_) => "result",
        Role::Branch(_) | Role::Action(_) => "branch",
        Role::LoneBranch(_) => "lone-branch",
        Role::Element(_) => "element",
        Role::Tail(_) => "tail",
        Role::Component { .. } => "component",
        Role::Payload { .. } => "payload",
        Role::Matched(_) | Role::Parameter(_) => "pattern",
        _ => "other",
    }
}

/// Whether the expression is a name that nothing in the project declares.
pub(super) fn is_library_name(solution: Solution<'_>, expr: ExprId) -> bool {
    solution.use_at(expr).is_some_and(|it| it.declared().is_none())
}

/// The word for the kind of an expression.
pub(super) fn kind(solution: Solution<'_>, expr: ExprId) -> &'static str {
    let is_library = |expr| is_library_name(solution, expr);
    match &solution.body.exprs[expr].kind {
        ExprKind::Variable(..) if is_library(expr) => "library-name",
        ExprKind::Variable(..)
            if solution.use_at(expr).is_some_and(|it| matches!(it.entity, Entity::Local(_))) =>
        {
            "local"
        }
        ExprKind::Variable(..) => "global",
        ExprKind::Literal(Literal::Unit) => "unit",
        ExprKind::Literal(_) => "literal",
        ExprKind::List(_, elements) if elements.is_empty() => "nil",
        ExprKind::List(..) => "list",
        ExprKind::Cons(..) => "cons",
        ExprKind::Construct(..) => "construct",
        ExprKind::Tuple(_) => "tuple",
        ExprKind::Apply { form: CallForm::Plain, callee, .. } if is_library(*callee) => {
            "library-call"
        }
        ExprKind::Apply { form: CallForm::Plain, .. } => "call",
        ExprKind::Apply { .. } => "operation",
        ExprKind::Lambda { .. } | ExprKind::Cases(_) => "function",
        ExprKind::If(..) => "if",
        ExprKind::Match(..) => "match",
        ExprKind::Let(..) => "let",
        ExprKind::Sequence(_) => "sequence",
        _ => "other",
    }
}

/// The word for how an equation failed, such as `int/string`.
pub(super) fn clash(inference: &Inference, equation: &Equation<Cause>) -> String {
    match equation.failure {
        Some(Failure::Clash { left, right }) => {
            format!("{}/{}", head(inference, left), head(inference, right))
        }
        _ => "circular".to_owned(),
    }
}
