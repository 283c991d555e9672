//! A line lowered into arenas, with its captures resolved.

mod lowering;

use la_arena::{Arena, Idx, IdxRange};
use smallvec::SmallVec;
use surmise_base::{Diagnostic, Name};
use surmise_syntax::TextRange;

pub(crate) use lowering::lower;

use crate::operators::{Form, MAX_OPERANDS, Operator};
use crate::types::Type;

pub(crate) type ExprId = Idx<Expr>;
pub(crate) type CaptureId = Idx<Capture>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Colony,
    BuiltInColony,
    Resource,
    Macro,
    Rule,
    ParallelRule,
    /// Past a limit.
    Unparsed,
}

impl Role {
    pub(crate) fn is_header(self) -> bool {
        matches!(self, Role::Colony | Role::BuiltInColony)
    }
}

pub(crate) struct Line {
    pub(crate) role: Role,
    /// The name of a colony or macro, or a rule's destination.
    pub(crate) name: Option<(Name, TextRange)>,
    /// The `#` of a rule.
    pub(crate) hash: Option<TextRange>,
    /// Each comes after its operands, and the conditions come before the outputs.
    pub(crate) exprs: Arena<Expr>,
    pub(crate) captures: Arena<Capture>,
    pub(crate) conditions: Vec<Condition>,
    /// Every part of every output. A resource counts as one.
    pub(crate) outputs: IdxRange<Expr>,
    /// What is wrong with its names and literals.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Capture {
    /// With its `$`.
    pub(crate) name: Name,
    /// Its first occurrence.
    pub(crate) range: TextRange,
    /// An index into [`Line::conditions`].
    pub(crate) condition: usize,
}

pub(crate) struct Condition {
    pub(crate) root: ExprId,
    pub(crate) parts: IdxRange<Expr>,
    pub(crate) kind: ConditionKind,
}

/// The three kinds of the reference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConditionKind {
    /// Matches an equal resource.
    Value,
    /// A capture with at most one hint.
    Lone(CaptureId),
    /// Any other expression of one capture. It must be `bool`.
    Test(CaptureId),
    /// Breaks a rule about captures, or is half-typed.
    Invalid,
}

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) range: TextRange,
}

pub(crate) enum ExprKind {
    Literal(Type),
    Capture(CaptureId),
    Operation(Operation),
    /// Missing text, or a capture that no condition has.
    Unknown,
}

pub(crate) struct Operation {
    pub(crate) form: Form,
    /// `None` for an unknown or missing name.
    pub(crate) operator: Option<&'static Operator>,
    /// The operator's own text: `+`, `.len`, `[1:2]`.
    pub(crate) mark: TextRange,
    pub(crate) operands: SmallVec<[ExprId; MAX_OPERANDS]>,
}

impl Line {
    pub(crate) fn operation(&self, expr: ExprId) -> Option<&Operation> {
        match &self.exprs[expr].kind {
            ExprKind::Operation(operation) => Some(operation),
            _ => None,
        }
    }

    /// The operation and its operator, if that is known.
    pub(crate) fn known_operation(&self, expr: ExprId) -> Option<(&Operation, &'static Operator)> {
        self.operation(expr).and_then(|operation| Some((operation, operation.operator?)))
    }

    pub(crate) fn capture(&self, expr: ExprId) -> Option<CaptureId> {
        match self.exprs[expr].kind {
            ExprKind::Capture(capture) => Some(capture),
            _ => None,
        }
    }

    /// An expression and everything under it.
    pub(crate) fn parts(&self, expr: ExprId) -> IdxRange<Expr> {
        let leftmost = |&part: &ExprId| self.operation(part)?.operands.first().copied();
        let first = std::iter::successors(Some(expr), leftmost).last().unwrap_or(expr);
        IdxRange::new_inclusive(first..=expr)
    }
}
