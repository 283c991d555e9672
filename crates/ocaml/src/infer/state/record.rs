//! What a check writes down for the lints: which names it used, and what was valid but suspect.
//!
//! It is far smaller than the notes, so every item of the user's own files keeps it.

use std::sync::Arc;

use surmise_base::Name;
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::Term;

use crate::hir::{DefId, ExprId, Label, PatternId, SlotKind, Word};
use crate::types::Origin;

/// The record of one run.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) mentions: Vec<Mention>,
    /// The members that some signature asks for.
    pub(crate) demands: Vec<Demand>,
    /// The `open`s through which a name was found.
    pub(crate) used_opens: Vec<Opening>,
    /// Where each opened module is named, if all its members are known.
    pub(crate) known_opens: Vec<TextRange>,
    /// The variables of an or-pattern's later alternatives, which bind nothing of their own.
    pub(crate) repeats: Vec<DefId>,
    pub(crate) remarks: Vec<Remark>,
    /// Whether it met a name or a signature that is unknown, and so may use more than is listed.
    pub(crate) is_incomplete: bool,
}

/// A word that uses a declared name.
#[derive(Clone, Copy)]
pub(crate) struct Mention {
    pub(crate) word: Word,
    pub(crate) origin: Origin,
}

/// A member of a module, which a signature lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Demand {
    pub(crate) origin: Origin,
    pub(crate) exposure: Exposure,
}

/// How much of a member a signature shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exposure {
    /// A type, without its constructors or fields.
    Abstract,
    /// Constructors or fields that can be matched and read, but not built.
    Private,
    Whole,
}

/// Which `open` a name was found through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    /// The one in this item whose module is named here.
    Local(TextSize),
    /// An earlier item, by its [`number`](crate::types::OpenedModule::number).
    Item(u32),
}

/// Something valid that is often a mistake.
pub(crate) enum Remark {
    Discard(Discard),
    /// A statement that never ends normally.
    NeverReturns(ExprId),
    /// An argument that comes after the callee has stopped, as in `failwith "a" "b"`.
    IgnoredArgument {
        callee: ExprId,
        argument: ExprId,
    },
    /// A call that gives labelled parameters their arguments by position.
    LabelOmitted {
        callee: ExprId,
        label: Arc<Label>,
    },
    /// `?x:e` for a parameter that is not optional.
    NotOptional {
        argument: ExprId,
        label: Name,
    },
    /// An optional parameter that no plain one follows.
    Unerasable {
        pattern: PatternId,
        label: Arc<Label>,
    },
    /// A `{ e with ... }` that gives every field.
    UselessWith(ExprId),
    /// A slot that replaces an inherited one, without a `!`.
    Override {
        name: Name,
        kind: SlotKind,
        range: TextRange,
    },
    /// A private method that the type of `self` has made public.
    MadePublic {
        object: ExprId,
        name: Name,
    },
    /// `struct end` as the argument of a functor that takes `()`.
    EmptyArgument(TextRange),
}

/// A value that is thrown away.
#[derive(Clone, Copy)]
pub(crate) struct Discard {
    pub(crate) expr: ExprId,
    pub(crate) ty: Term,
    pub(crate) by: Discarder,
    /// Whether it is a function. That is settled when the run ends.
    pub(crate) is_function: bool,
}

/// What throws a value away.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Discarder {
    /// A `;` or a loop.
    Statement,
    /// A `;` or a loop under `-strict-sequence`, which makes it an error.
    StrictStatement,
    /// `let _ = ...`
    Wildcard,
    /// A function that this word calls `ignore`.
    Ignore(Word),
}
