//! Patterns, as they stand in arms, parameters and bindings.

use surmise_base::Name;
use surmise_syntax::TextRange;

use super::{DefId, Literal, Path, PatternId, TypeExprId, Word};

/// A pattern. Its range leaves out any parentheses around it.
#[derive(Debug, PartialEq)]
pub(crate) struct Pattern {
    pub(crate) kind: PatternKind,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(crate) enum PatternKind {
    /// A pattern that a syntax error has left out.
    Missing,
    /// A syntax extension that we cannot read, with the patterns in it that we can.
    Unsupported(Box<[PatternId]>),
    Wildcard,
    Variable(DefId),
    Literal(Literal),
    /// `'a' .. 'z'`, with the lower end first.
    Range(u8, u8),
    Construct(Path, Option<PatternId>),
    /// `head :: tail`, with the word of its `::`.
    Cons(Word, [PatternId; 2]),
    /// `[a; b]`. The word is `::`, or `[]` if there are no elements.
    List(Word, Box<[PatternId]>),
    Array(Box<[PatternId]>),
    Tuple(Box<[PatternId]>),
    /// A tuple with labels, or one that is open: it ends in `..`, which stands for its other parts.
    LabelledTuple {
        components: Box<[Component]>,
        is_open: bool,
    },
    /// The name and the pattern of each field.
    Record(Box<[(Path, PatternId)]>),
    /// `p as x`
    Alias(PatternId, DefId),
    /// `p | q`
    Alternatives(Box<[PatternId]>),
    Annotated(PatternId, TypeExprId),
    /// `M.(p)`
    Opened(Path, PatternId),
    Lazy(PatternId),
    Exception(PatternId),
    /// `effect E, k`
    Effect([PatternId; 2]),
    /// The argument in `C (type a) (x : a)`.
    Existentials(Box<[DefId]>, PatternId),
    /// `` `A p ``
    Tagged(Word, Option<PatternId>),
    /// `#t`
    Tags(Path),
    /// `(module M)`
    Module(Option<DefId>),
}

/// One part of a [`PatternKind::LabelledTuple`].
#[derive(Debug, PartialEq)]
pub(crate) struct Component {
    pub(crate) label: Option<Name>,
    /// Where the name in its label is, or else the whole component.
    pub(crate) range: TextRange,
    pub(crate) pattern: PatternId,
}
