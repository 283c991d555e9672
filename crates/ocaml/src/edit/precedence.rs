//! How tightly expressions hold together, and so where they need parentheses.

use super::source::Source;
use crate::hir::{CallForm, ExprId, ExprKind};

/// How tightly an expression holds together. It needs parentheses wherever a higher level is needed.
pub(crate) type Level = u8;

/// The level of `a; b`.
pub(crate) const SEQUENCE: Level = 0;
/// The level of `let`, `fun`, `match` and `if`, which take in all that follows.
pub(crate) const OPEN: Level = 1;
pub(crate) const ASSIGNMENT: Level = 2;
pub(crate) const TUPLE: Level = 3;
const DISJUNCTION: Level = 4;
const CONJUNCTION: Level = 5;
pub(crate) const COMPARISON: Level = 6;
/// The level of `@` and `^`.
pub(crate) const APPEND: Level = 7;
pub(crate) const CONS: Level = 8;
const ADDITION: Level = 9;
const MULTIPLICATION: Level = 10;
const POWER: Level = 11;
const NEGATION: Level = 12;
pub(crate) const CALL: Level = 13;
/// The level of a name, a literal, or anything in brackets of its own.
pub(crate) const ATOM: Level = 14;

/// How an infix operator binds.
#[derive(Clone, Copy)]
pub(crate) struct Fixity {
    /// The level of the whole operation.
    pub(crate) level: Level,
    /// The level that its left operand needs.
    pub(crate) left: Level,
    /// The level that its right operand needs.
    pub(crate) right: Level,
}

impl Fixity {
    /// The fixity of an operator, which follows from its first characters.
    pub(crate) fn of(operator: &str) -> Fixity {
        let to_left = |level| Fixity { level, left: level, right: level + 1 };
        let to_right = |level| Fixity { level, left: level + 1, right: level };
        match operator {
            ";" => to_right(SEQUENCE),
            ":=" | "<-" => to_right(ASSIGNMENT),
            "||" | "or" => to_right(DISJUNCTION),
            "&&" | "&" => to_right(CONJUNCTION),
            "::" => to_right(CONS),
            "lsl" | "lsr" | "asr" => to_right(POWER),
            _ if operator.starts_with("**") => to_right(POWER),
            _ if operator.starts_with(['@', '^']) => to_right(APPEND),
            _ if operator.starts_with(['+', '-']) => to_left(ADDITION),
            "mod" | "land" | "lor" | "lxor" => to_left(MULTIPLICATION),
            _ if operator.starts_with(['*', '/', '%']) => to_left(MULTIPLICATION),
            _ => to_left(COMPARISON),
        }
    }
}

impl Source<'_> {
    /// The expression's text, in parentheses unless it has the level that is needed.
    pub(crate) fn at_level(&self, expr: ExprId, needed: Level) -> String {
        match self.level(expr) >= needed {
            true => self.written(expr).to_owned(),
            false if self.is_enclosed(expr) => self.slice(self.outer(expr)).to_owned(),
            false => format!("({})", self.written(expr)),
        }
    }

    /// The level of the expression itself, without any parentheses around it.
    pub(crate) fn level(&self, expr: ExprId) -> Level {
        if let Some(infix) = self.infix(expr) {
            return Fixity::of(infix.operator).level;
        }
        let text = self.written(expr);
        match self.kind(expr) {
            _ if text.starts_with(['-', '+'])
                && self.body.parts(expr).len() != 3
                && !matches!(self.kind(expr), ExprKind::Tuple(_) | ExprKind::Sequence(_)) =>
            {
                NEGATION
            }
            ExprKind::Apply { form: CallForm::Index, arguments, .. } if arguments.len() > 2 => {
                ASSIGNMENT
            }
            ExprKind::Apply { form: CallForm::Plain, .. }
            | ExprKind::Construct(_, Some(_))
            | ExprKind::Tagged(_, Some(_))
            | ExprKind::Assert(_)
            | ExprKind::Lazy(_) => CALL,
            ExprKind::Literal(_)
            | ExprKind::Placeholder
            | ExprKind::Variable(..)
            | ExprKind::Construct(..)
            | ExprKind::Tagged(..)
            | ExprKind::Coerced { .. }
            | ExprKind::MethodCall(..)
            | ExprKind::List(..)
            | ExprKind::Array(_)
            | ExprKind::Record { .. }
            | ExprKind::Field(..)
            | ExprKind::Annotated(..)
            | ExprKind::Location(..)
            | ExprKind::Expansion(_)
            | ExprKind::Apply { .. } => ATOM,
            ExprKind::Tuple(_) | ExprKind::LabelledTuple(_) => TUPLE,
            ExprKind::SetField(..) => ASSIGNMENT,
            ExprKind::Sequence(_) => SEQUENCE,
            _ => OPEN,
        }
    }

    /// The level that anything in the position of this expression needs, if it has no parentheses.
    pub(crate) fn needed(&self, expr: ExprId) -> Level {
        let Some(parent) = self.parent(expr) else { return SEQUENCE };
        if let Some(infix) = self.infix(parent) {
            let fixity = Fixity::of(infix.operator);
            return if infix.right == expr { fixity.right } else { fixity.left };
        }
        match self.kind(parent) {
            ExprKind::Apply { form: CallForm::Index, arguments, .. }
                if arguments.first().is_some_and(|it| it.value != expr) =>
            {
                ASSIGNMENT
            }
            ExprKind::Apply { form: CallForm::Operator, .. } if self.level(parent) == NEGATION => {
                CALL
            }
            ExprKind::SetField(_, _, value) if *value == expr => ASSIGNMENT,
            ExprKind::Apply { .. }
            | ExprKind::Construct(..)
            | ExprKind::Tagged(..)
            | ExprKind::MethodCall(..)
            | ExprKind::Field(..)
            | ExprKind::LabelledTuple(_)
            | ExprKind::Location(..)
            | ExprKind::SetField(..)
            | ExprKind::Assert(_)
            | ExprKind::Lazy(_) => ATOM,
            ExprKind::Tuple(_)
            | ExprKind::List(..)
            | ExprKind::Array(_)
            | ExprKind::Record { .. }
            | ExprKind::If(..) => TUPLE + 1,
            ExprKind::Sequence(_) => ASSIGNMENT,
            _ => SEQUENCE,
        }
    }

    /// Whether the expression is only a name or a literal, so that removing it loses little work.
    pub(crate) fn is_single_word(&self, expr: ExprId) -> bool {
        self.body.parts(expr).is_empty() && self.level(expr) == ATOM
    }
}
