//! What we know of the code that preprocessors write. None is run, so this is only its outside: the
//! names that it declares, their types, and the functions that it calls.

use surmise_syntax::TextRange;

use super::{DefId, ExprId, ModuleExpr, Path, Rewriter, TypeExprId, Word};

/// Syntax that only a preprocessor gives a meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rewrite {
    pub(crate) range: TextRange,
    /// The preprocessor, if we know which.
    pub(crate) by: Option<Rewriter>,
    /// Whether it is a deriver. A build that lacks one may ignore it.
    pub(crate) is_deriver: bool,
}

/// What `[@@deriving]` adds to the types of one `type ... and ...`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Derivation {
    pub(crate) members: Vec<Derived>,
    pub(crate) calls: Vec<GeneratedCall>,
    /// The types, fields and constructors whose names are part of the members' names or labels.
    pub(crate) namesakes: Vec<DefId>,
    /// Whether there are more members than these.
    pub(crate) is_partial: bool,
}

/// A name that a deriver declares.
#[derive(Debug, PartialEq)]
pub(crate) struct Derived {
    pub(crate) def: DefId,
    pub(crate) by: Rewriter,
    pub(crate) kind: DerivedKind,
}

#[derive(Debug, PartialEq)]
pub(crate) enum DerivedKind {
    Value(TypeExprId),
    /// A module such as `Fields`, by its signature.
    Module(ModuleExpr),
}

/// A function that generated code calls for a written type, as `show` calls `M.pp_card` for `M.card`.
#[derive(Debug, PartialEq)]
pub(crate) struct GeneratedCall {
    /// The type, whose modules qualify the function too.
    pub(crate) ty: TypeExprId,
    pub(crate) function: Word,
    pub(crate) by: Rewriter,
    /// In an extension, the function's own type, if the written type takes no arguments.
    pub(crate) signature: Option<TypeExprId>,
    /// The deriver that would declare the function.
    pub(crate) deriver: &'static str,
    /// Whether the call is surely made. An attribute such as `[@printer]` may replace it.
    pub(crate) is_certain: bool,
}

/// An extension whose type we know, such as `[%message]` or `[%compare: t]`.
#[derive(Debug, PartialEq)]
pub(crate) struct Expansion {
    /// Its type, which is a [`Generated`](super::TypeExprKind::Generated) one.
    pub(crate) ty: TypeExprId,
    pub(crate) parts: Vec<ExpansionPart>,
    pub(crate) calls: Vec<GeneratedCall>,
}

/// An expression inside an extension, which the generated code evaluates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ExpansionPart {
    pub(crate) expr: ExprId,
    pub(crate) must_be_string: bool,
}

/// A function of `Let_syntax`, which `let%bind` or the like calls.
#[derive(Debug, PartialEq)]
pub(crate) struct Binder {
    /// The `A.B` of `let%bind.A.B`.
    pub(crate) module: Option<Path>,
    /// The name `Let_syntax`.
    pub(crate) syntax: Word,
    pub(crate) function: Word,
    /// Whether it takes the rest of the code as its `~f`, as `bind` and `map` do.
    pub(crate) takes_continuation: bool,
    /// Whether it is the first of its construct, and so the one to report a missing module.
    pub(crate) leads: bool,
}
