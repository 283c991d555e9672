//! Why two types must be equal.
//!
//! Every equation carries a [`Cause`]. Errors, hovers and `explain` all put these into words, so a
//! new typing rule should pick the [`Role`] that says what it asks for, or add one.

use surmise_base::Item;
use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{Body, DefId, ExprId, PatternId, TypeExprId, Word};

/// The reason for an equation. Its left side is the type of what stands at `site`, and its right
/// side is what `role` demands there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    pub(crate) site: Site,
    pub(crate) role: Role,
}

/// The piece of code whose type is on the left of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    Expr(ExprId),
    Pattern(PatternId),
    Type(TypeExprId),
    Def(DefId),
    Nowhere,
}

impl Site {
    pub(crate) fn range(self, body: &Body) -> Option<TextRange> {
        match self {
            Site::Expr(expr) => Some(body.exprs[expr].range),
            Site::Pattern(pattern) => Some(body.patterns[pattern].range),
            Site::Type(ty) => Some(body.types[ty].range),
            Site::Def(def) => Some(body.defs[def].word.range),
            Site::Nowhere => None,
        }
    }
}

/// What the code around a [`Site`] asks of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Nothing is demanded; the equation only names the type.
    Free,
    Argument {
        call: ExprId,
        index: u32,
    },
    /// The function in a call, once it has been given the arguments before `index`.
    Callee {
        call: ExprId,
        index: u32,
    },
    /// The value of a `let` with this pattern.
    Value(PatternId),
    /// The body of this function.
    Result(ExprId),
    /// A later branch of this `if`, `match`, `try` or `function`, which must agree with the first.
    Branch(ExprId),
    /// An action of the lexer's or the grammar's rule that has this name.
    Action(DefId),
    /// The branch of this `if` that has no `else`.
    LoneBranch(ExprId),
    /// What stands before a `;` or in a loop, where the build passes `-strict-sequence`.
    Statement,
    Condition(ExprId),
    Guard,
    LoopBound(ExprId),
    /// An element of this list or array, or the head of this `::`.
    Element(Site),
    Tail(Site),
    Component {
        tuple: Site,
        index: u32,
    },
    /// An argument of this constructor.
    Payload {
        constructor: Word,
        index: u32,
        arity: u32,
    },
    /// The value of this field.
    Field(Word),
    /// The record that has this field.
    Record(Word),
    Annotation(TypeExprId),
    /// A pattern that this expression is matched against.
    Matched(ExprId),
    /// A pattern for the parameter of this function.
    Parameter(ExprId),
    Handler,
    /// The default value of this optional parameter.
    Default(PatternId),
    /// A variable of an or-pattern, which the first alternative binds here.
    Alternative(DefId),
    /// The object on which this method is called.
    Receiver(Word),
    /// What this method or instance variable is given, here or in a parent.
    Slot(Word),
    /// One side of a `constraint`, or the argument of a type that has one.
    Constraint,
    /// What is coerced to this type.
    Coercion(TypeExprId),
    /// The body of a `let%test` or the like.
    Test,
    /// A part of a `[%message]` that does not state its type.
    Message,
    /// A weak variable that this item settles.
    SettledBy(Item),
}

/// The type that is asked of some code, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Expected {
    pub(crate) ty: Term,
    pub(crate) role: Role,
}

impl Role {
    /// The role of all that follows a constructor or a tag, taken as one argument.
    pub(crate) fn only_payload(constructor: Word) -> Role {
        Role::Payload { constructor, index: 0, arity: 1 }
    }

    /// The expectation that something in this role has the type `ty`.
    pub(crate) fn of(self, ty: Term) -> Expected {
        Expected { ty, role: self }
    }
}
