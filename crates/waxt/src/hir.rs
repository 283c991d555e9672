//! A function lowered into arenas, with its local names resolved.

mod literals;
mod lowering;
mod unused;

use la_arena::{Arena, Idx};
use smallvec::SmallVec;
use surmise_base::{Db, Diagnostic, Item, Key, Name, name_index};
use surmise_syntax::{TextRange, TextSize};

pub(crate) use lowering::lower;
pub(crate) use unused::unused_locals;

use crate::instructions::Instruction;
use crate::types::Type;

pub(crate) type ExprId = Idx<Expr>;
pub(crate) type BindingId = Idx<Binding>;

/// Functions are all that one item offers to the others.
pub(crate) const NAMESPACE: u8 = 0;

/// It is empty for text that is no function.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Body {
    pub(crate) name: Option<(Name, TextRange)>,
    pub(crate) result: Option<Annotation>,
    /// The parameters come first.
    pub(crate) bindings: Arena<Binding>,
    pub(crate) arity: usize,
    /// Each comes after its parts, and after the value of any name that it uses.
    pub(crate) exprs: Arena<Expr>,
    /// The faults that need neither types nor other functions to find.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Annotation {
    /// `None` for an unknown name.
    pub(crate) ty: Option<Type>,
    pub(crate) range: TextRange,
}

/// A parameter, or a name in a `let`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
    pub(crate) extent: TextRange,
    pub(crate) scope: TextRange,
    pub(crate) annotation: Option<Annotation>,
    /// `None` for a parameter.
    pub(crate) value: Option<ExprId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    /// The operands, or the body of a `let`.
    pub(crate) parts: SmallVec<[ExprId; 4]>,
    pub(crate) role: Role,
    pub(crate) range: TextRange,
    /// The word after its `(`, or all of it if it has none.
    pub(crate) head: TextRange,
    /// Where its `)` is, or would be.
    pub(crate) close: TextSize,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ExprKind {
    /// A bare integer.
    Integer,
    Local(BindingId),
    /// A name used as a value that is no local.
    Unbound(Name),
    Instruction(&'static Instruction),
    Arithmetic,
    Call(Name),
    If,
    Let,
    Set,
    /// Stands for the body of a function or `let` that has none.
    Empty,
    /// Already reported.
    Invalid,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Result,
    Value(BindingId),
    /// It is this one of another expression's parts.
    Part(ExprId, u32),
    Dropped,
}

/// What an expression's type has to equal. Calls are left out, since they are solved apart.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    Operand {
        parent: ExprId,
        instruction: &'static Instruction,
        index: usize,
    },
    /// The other operand of `+`, `-` or `*`, or the other branch of an `if`.
    Sibling {
        parent: ExprId,
        sibling: ExprId,
    },
    Value(BindingId),
    Assigned {
        parent: ExprId,
        target: ExprId,
    },
    Result,
}

impl Body {
    pub(crate) fn parameters(&self) -> impl Iterator<Item = (BindingId, &Binding)> {
        self.bindings.iter().take(self.arity)
    }

    pub(crate) fn demand(&self, expr: ExprId) -> Option<Demand> {
        let (parent, index) = match self.exprs[expr].role {
            Role::Result => return Some(Demand::Result),
            Role::Value(binding) => return Some(Demand::Value(binding)),
            Role::Part(parent, index) => (parent, index as usize),
            Role::Dropped => return None,
        };
        match (&self.exprs[parent].kind, &self.exprs[parent].parts[..]) {
            (&ExprKind::Instruction(instruction), parts) => {
                let is_whole = parts.len() == instruction.operands.len();
                is_whole.then_some(Demand::Operand { parent, instruction, index })
            }
            (ExprKind::Arithmetic, &[a, b]) | (ExprKind::If, &[_, a, b])
                if [a, b].contains(&expr) =>
            {
                Some(Demand::Sibling { parent, sibling: if expr == a { b } else { a } })
            }
            (ExprKind::Set, &[target, _]) if index == 1 => {
                Some(Demand::Assigned { parent, target })
            }
            _ => None,
        }
    }

    /// The expression whose type this one takes as it is, with no equation.
    pub(crate) fn source(&self, expr: ExprId) -> Option<ExprId> {
        match (&self.exprs[expr].kind, &self.exprs[expr].parts[..]) {
            (&ExprKind::Local(binding), _) => self.plain_value(binding),
            (ExprKind::Arithmetic, &[first, _]) | (ExprKind::If, &[_, first, _]) => Some(first),
            (ExprKind::Let, parts) => parts.last().copied(),
            _ => None,
        }
    }

    /// The value of a `let` name that has no annotation.
    pub(crate) fn plain_value(&self, binding: BindingId) -> Option<ExprId> {
        self.bindings[binding].value.filter(|_| self.bindings[binding].annotation.is_none())
    }

    /// The expression itself, or what gives the value if it is a `let`.
    pub(crate) fn tail(&self, expr: ExprId) -> ExprId {
        let inner = |&it: &ExprId| self.source(it).filter(|_| self.exprs[it].kind == ExprKind::Let);
        std::iter::successors(Some(expr), inner).last().unwrap_or(expr)
    }

    /// The calls of functions, innermost first.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (ExprId, &Name)> {
        self.exprs.iter().filter_map(|(id, expr)| match &expr.kind {
            ExprKind::Call(name) => Some((id, name)),
            _ => None,
        })
    }
}

pub(crate) fn key(name: &Name) -> Key {
    Key { namespace: NAMESPACE, name: name.clone() }
}

/// The function that a name means in `caller`. Each of two with one name calls itself.
pub(crate) fn callee(db: &dyn Db, caller: Item, name: &Name) -> Option<Item> {
    let is_own = lower(db, caller).name.as_ref().is_some_and(|(own, _)| own == name);
    if is_own { Some(caller) } else { name_index(db).first(&key(name)) }
}
