//! What inference notes down for the editor and for messages.
//!
//! Checking an item keeps none of this. It is kept when the same inference runs again for an item
//! that someone asks about.

use la_arena::ArenaMap;
use surmise_syntax::TextRange;
use surmise_unify::Term;

use super::events::Event;
use crate::hir::{DefId, ExprId, PatternId, Word};
use crate::types::{Entity, Module, ModulePath, Origin, TypeId};

/// The types and meanings of the parts of an item.
#[derive(Default)]
pub(crate) struct Notes {
    /// The type of each expression.
    pub(crate) exprs: ArenaMap<ExprId, Term>,
    /// The type of each pattern.
    pub(crate) patterns: ArenaMap<PatternId, Term>,
    /// What each declared name stands for. A value is a `Local` here, even where its
    /// structure has it as a scheme.
    pub(crate) defs: ArenaMap<DefId, Entity>,
    /// The variables of an or-pattern's later alternatives, each with the first of its name.
    pub(crate) repeats: ArenaMap<DefId, DefId>,
    pub(crate) uses: Vec<Use>,
    /// The type variables that annotations name.
    pub(crate) named_variables: Vec<NamedVariable>,
    /// The definitions of the item. Each comes after those inside it.
    pub(crate) regions: Vec<Region>,
    /// What can be written at the names that follow a `.`.
    pub(crate) members: Vec<MembersAt>,
    pub(crate) opens: Vec<Open>,
    /// What happened between the equations, in order.
    pub(crate) events: Vec<Event>,
}

/// A name that an annotation gives to a type, as in `'a` or `(type a)`.
#[derive(Clone, Copy)]
pub(crate) struct NamedVariable {
    pub(crate) word: Word,
    pub(crate) term: Term,
}

/// A module that the item opens.
pub(crate) struct Open {
    /// From where it is opened to the end of its scope.
    pub(crate) extent: TextRange,
    pub(crate) module: Module,
}

/// The names that could be written at a range.
pub(crate) struct MembersAt {
    pub(crate) range: TextRange,
    pub(crate) members: Members,
}

/// A name that the item uses, and what it was found to mean.
pub(crate) struct Use {
    pub(crate) word: Word,
    pub(crate) entity: Entity,
    pub(crate) origin: Option<Origin>,
}

impl Use {
    /// Where the project or an installed library declares it.
    pub(crate) fn declared(&self) -> Option<Origin> {
        self.origin.filter(|it| it.item().is_some())
    }
}

/// A definition of a structure, or one of the bindings that `and` joins in it. Within it, type
/// variables keep their names.
pub(crate) struct Region {
    pub(crate) range: TextRange,
    /// The modules around it.
    pub(crate) prefix: ModulePath,
    /// Whether it is a whole definition, and not one binding of several.
    pub(crate) is_whole: bool,
    /// Whether errors in it were held back, so that its types rest on guesses.
    pub(crate) is_lost: bool,
}

/// Where the names come from that can be written at some range.
pub(crate) enum Members {
    /// The members of this module.
    Module(Module),
    /// The fields of this record type, or of any if it is not known.
    Fields(Option<TypeId>),
    /// The tags or methods of this type, at a use of one.
    Row(Word, Term),
    /// The labels of this function.
    Labels(Term),
}
