//! Types, as the solver sees them and as items hand them to one another.
//!
//! Inside one run of inference a type is a term of the [`Solver`], whose constructors are
//! [`Head`]s. Between items it is a [`Scheme`]. A declared type is only a [`TypeId`]: the
//! [`Catalog`] looks its declaration up where it was made. So recursive types need no cycles, and
//! an item depends only on the declarations that it consults.

mod binder;
mod catalog;
mod cause;
mod class;
mod declaration;
mod exports;
mod identity;
mod laws;
mod lookup;
mod module;
mod package;
mod path;
pub(crate) mod predefined;
mod print;
pub(crate) mod reach;
mod rows;
mod scheme;
mod settled;
mod signature;
mod variance;

use std::sync::Arc;

use surmise_base::{Db, File, Item, Name, Span};

pub(crate) use self::binder::{Binder, BoundModule, BoundType};
pub(crate) use self::catalog::Catalog;
pub(crate) use self::cause::{Cause, Expected, Role, Site};
pub(crate) use self::class::{ClassType, TypedSlot};
pub(crate) use self::declaration::{Constructor, Field, Shape, TypeDecl};
pub(crate) use self::exports::{Enclosure, Exports, Interior, OpenedModule, Seal, Shortcut};
pub(crate) use self::identity::{Arguments, Identity, combine};
pub(crate) use self::laws::{Assumed, Assumption, Expansions, Laws, Refinement};
pub(crate) use self::lookup::{
    GrammarBuild, GrammarPart, GrammarTool, Import, LoadedModule, Lookup, Prelude, StandardMember,
    Unit,
};
pub(crate) use self::module::{Container, Entity, Entry, Functor, Module, Peculiarity};
pub(crate) use self::package::{GivenType, Package};
pub(crate) use self::path::ModulePath;
pub(crate) use self::print::{Printer, VariableNames};
pub(crate) use self::rows::{Member, Presence, Row, RowHead, RowMember, Slot};
pub(crate) use self::scheme::{Part, Scheme, SchemeBuilder};
pub(crate) use self::settled::{Settled, Settlement, Settlements};
pub(crate) use self::signature::{Signature, ValueSource};
pub(crate) use self::variance::Variance;
use crate::hir::{Body, DefId, Label, body_of};
use crate::standard::StandardModule;

/// A type with more parts than this, were it written out, is past the limit.
pub(crate) const MAX_TYPE_PARTS: usize = 100_000;

/// The unifier, for OCaml's types and with a [`Cause`] on every equation.
pub(crate) type Solver = surmise_unify::Solver<Head, Cause>;

/// The outermost constructor of a type. Its arguments are held beside it, by the solver or the
/// scheme.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// A function. An optional parameter's type is held without its `option`.
    Arrow(Option<Arc<Label>>),
    Tuple,
    /// A tuple in which some component has a label, with the label of each.
    LabelledTuple(Arc<[Option<Name>]>),
    /// The type of a polymorphic parameter, `('a. t)`. Its arguments are `t`, and then the skolems
    /// that it binds.
    Polymorphic,
    /// A parameter `(module M : S)` that the function's result mentions. [`BoundModule`] reads one.
    BoundModule(Arc<Binder>),
    /// A declared type, such as `int` or `list`.
    Named(TypeId),
    /// A type about which nothing may be assumed, such as the `a` of `fun (type a) -> ...`.
    Skolem(Arc<Skolem>),
    /// A polymorphic variant or an object. [`Row`] reads one.
    Row(RowHead),
    /// A tag or a method in a row.
    Member(Arc<Member>, Presence),
    /// The rest of a row that can gain nothing.
    End,
    /// A first-class module, with the paths of the types that it gives. Its arguments are the
    /// companion of its module type, and then those types.
    Package(Arc<[Name]>),
    /// What a class builds. Its arguments are the type of `self`, and then a member for each slot.
    Class(Arc<[Slot]>),
}

impl Head {
    /// The head of a tuple whose components have these labels.
    pub(crate) fn tuple(labels: Arc<[Option<Name>]>) -> Head {
        if labels.iter().all(Option::is_none) { Head::Tuple } else { Head::LabelledTuple(labels) }
    }

    /// Whether the solver can expand it.
    #[inline]
    pub(crate) fn is_abbreviation(&self) -> bool {
        matches!(self, Head::Named(TypeId { is_abbreviation: true, .. }))
    }
}

/// A type that stands for a quantified variable, and equals only itself.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Skolem {
    /// It tells apart the skolems of one run. A later one has a higher number.
    pub(crate) number: usize,
    pub(crate) name: Name,
    pub(crate) source: SkolemSource,
    /// The outermost level at which it exists.
    pub(crate) scope: u32,
}

/// Why a skolem was made, which decides how messages speak of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SkolemSource {
    /// The program introduces it, as in `(type a)`.
    Written,
    /// It stands for a variable of a declared type, while something is checked to be as general.
    Declared,
    /// It is the variable in `let f : 'a. t`.
    Quantified,
    /// A pattern has revealed that there is such a type.
    Existential,
    /// It is a variable of a polymorphic method or parameter, inside the type of that.
    Bound,
}

/// What holds the declaration of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    Item(Item),
    Library(StandardModule),
    /// The comparison of a file with its interface.
    File(File),
    /// A reader that declares nothing.
    Nowhere,
}

impl Home {
    pub(crate) fn file(self, db: &dyn Db) -> Option<File> {
        match self {
            Home::Item(item) => Some(item.file(db)),
            Home::File(file) => Some(file),
            Home::Library(_) | Home::Nowhere => None,
        }
    }
}

/// A declared type: where it was declared, and which of the types there it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId {
    pub(crate) home: Home,
    pub(crate) index: u32,
    /// Whether it has a manifest, so that the solver can tell without looking it up.
    pub(crate) is_abbreviation: bool,
}

/// A variable that could not be generalised. It is one variable for the whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WeakId {
    pub(crate) home: Home,
    pub(crate) index: u32,
}

/// Where a name is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// A member of a structure or signature, by its index in the item's `Body::members`.
    Member(Item, u32),
    /// A name that only its own item can see.
    Local(Item, DefId),
    /// A member of the standard library, by its index in [`LoadedModule::members`].
    Standard(StandardModule, u32),
}

impl Origin {
    /// How other code refers to a name that an item declares.
    pub(crate) fn of(item: Item, body: &Body, def: DefId) -> Origin {
        body.defs[def].member.map_or(Origin::Local(item, def), |it| Origin::Member(item, it))
    }

    /// The item that holds the declaration, unless the standard library does.
    pub(crate) fn item(self) -> Option<Item> {
        match self {
            Origin::Member(item, _) | Origin::Local(item, _) => Some(item),
            Origin::Standard(..) => None,
        }
    }

    /// The item and the declared name in it.
    pub(crate) fn def(self, db: &dyn Db) -> Option<(Item, DefId)> {
        match self {
            Origin::Member(item, index) => {
                Some((item, *body_of(db, item).members.get(index as usize)?))
            }
            Origin::Local(item, def) => Some((item, def)),
            Origin::Standard(..) => None,
        }
    }

    /// The declared name, if the item holds it. The body may be one that stands in for the item's own.
    pub(crate) fn def_in(self, item: Item, body: &Body) -> Option<DefId> {
        match self {
            Origin::Member(home, index) if home == item => {
                body.members.get(index as usize).copied()
            }
            Origin::Local(home, def) if home == item => Some(def),
            _ => None,
        }
    }

    /// Where the declared name stands, unless that is in the standard library.
    pub(crate) fn span(self, db: &dyn Db) -> Option<Span> {
        let (item, def) = self.def(db)?;
        // A body with a candidate on trial can declare more than the item does.
        let defs = &body_of(db, item).defs;
        (surmise_base::index_of(def) < defs.len()).then(|| item.span(defs[def].word.range))
    }
}
