//! Types, as the solver sees them and as items hand them to one another.
//!
//! A type constructor is only a [`TypeId`]. Its declaration is looked up where it was made, so
//! recursive types need no cycles, and an item depends only on the declarations that it consults.

mod identity;
mod print;
mod scheme;
mod signature;

use std::sync::{Arc, LazyLock};

use surmise_base::{Db, Item, Name, Span};
use surmise_unify::{Term, Theory, View};

pub(crate) use self::identity::{Arguments, Identity, combine};
pub(crate) use self::print::{Printer, VariableNames};
pub(crate) use self::scheme::{Part, Scheme, SchemeBuilder};
pub(crate) use self::signature::{Entity, Entry, Functor, Module, Primitive, Signature};
use crate::hir::{DefId, body_of};
use crate::infer::{Cause, exports};
use crate::library;

/// A type with more parts than this, were it written out, is past the limit.
pub(crate) const MAX_TYPE_PARTS: usize = 100_000;

pub(crate) type Solver = surmise_unify::Solver<Head, Cause>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// An optional parameter's type is held without its `option`.
    Arrow(Option<Arc<Label>>),
    Tuple,
    Named(TypeId),
    /// A type about which nothing may be assumed, such as the `a` of `fun (type a) -> ...`.
    Rigid(Arc<Rigid>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rigid {
    pub(crate) number: usize,
    pub(crate) name: Name,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) name: Name,
    pub(crate) is_optional: bool,
}

impl Label {
    pub(crate) fn new(name: &str, is_optional: bool) -> Option<Arc<Label>> {
        (!name.is_empty()).then(|| Arc::new(Label { name: name.into(), is_optional }))
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.is_optional { '?' } else { '~' }, self.name)
    }
}

/// What holds a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    Item(Item),
    Library(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId {
    pub(crate) home: Home,
    pub(crate) index: u32,
    pub(crate) is_abbreviation: bool,
}

/// A variable that could not be generalised. It is one variable for the whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WeakId {
    pub(crate) home: Home,
    pub(crate) index: u32,
}

/// Where a name is declared; the library's names have no origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// An index into the item's `Body::members`.
    Member(Item, u32),
    Local(Item, DefId),
}

impl Origin {
    pub(crate) fn def(self, db: &dyn Db) -> Option<(Item, DefId)> {
        match self {
            Origin::Member(item, index) => {
                Some((item, *body_of(db, item).members.get(index as usize)?))
            }
            Origin::Local(item, def) => Some((item, def)),
        }
    }

    pub(crate) fn span(self, db: &dyn Db) -> Option<Span> {
        let (item, def) = self.def(db)?;
        Some(item.span(body_of(db, item).defs[def].word.range))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TypeDecl {
    /// As printed outside every module, such as `Stack.t`.
    pub(crate) path: Name,
    pub(crate) origin: Option<Origin>,
    pub(crate) identity: Identity,
    /// One for each parameter.
    pub(crate) variances: Box<[Variance]>,
    /// Its roots are the parameters and then what the type abbreviates.
    pub(crate) manifest: Option<Scheme>,
    pub(crate) shape: Shape,
    pub(crate) is_private: bool,
}

/// As much of a parameter's variance as the value restriction needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variance {
    Unused,
    Covariant,
    /// It occurs in something mutable or to the left of an arrow.
    Weak,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    #[default]
    Abstract,
    Extensible,
    Variant(Box<[Arc<Constructor>]>),
    Record(Box<[Arc<Field>]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constructor {
    pub(crate) name: Name,
    pub(crate) origin: Option<Origin>,
    pub(crate) owner: TypeId,
    /// Its place among the type's constructors; `None` for an exception or another extension.
    pub(crate) tag: Option<u32>,
    /// Its roots are the constructed type and then the arguments.
    pub(crate) scheme: Scheme,
}

impl Constructor {
    pub(crate) fn arity(&self) -> usize {
        self.scheme.roots().len() - 1
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: Name,
    pub(crate) origin: Option<Origin>,
    pub(crate) owner: TypeId,
    pub(crate) index: u32,
    pub(crate) is_mutable: bool,
    /// Its roots are the record, the variables of a polymorphic field, and the field's type.
    pub(crate) scheme: Scheme,
}

/// Finds declarations from the point of view of one item, whose own may be incomplete.
#[derive(Clone, Copy)]
pub(crate) struct Catalog<'a> {
    /// `None` while a library module is loaded.
    pub(crate) db: Option<&'a dyn Db>,
    pub(crate) home: Home,
    pub(crate) own: &'a [Arc<TypeDecl>],
}

impl<'a> Catalog<'a> {
    pub(crate) fn get(self, id: TypeId) -> &'a Arc<TypeDecl> {
        static ABSENT: LazyLock<Arc<TypeDecl>> = LazyLock::new(Arc::default);
        let declarations = match (id.home, self.db) {
            (home, _) if home == self.home => self.own,
            (Home::Library(module), _) => &library::load(module).types,
            (Home::Item(item), Some(db)) => &exports(db, item).types,
            (Home::Item(_), None) => &[],
        };
        declarations.get(id.index as usize).unwrap_or(&ABSENT)
    }

    /// The type that a chain of re-exports, such as `type t = M.t = A | B`, leads to.
    pub(crate) fn original(self, mut id: TypeId) -> TypeId {
        while let Some(manifest) =
            id.is_abbreviation.then(|| self.get(id).manifest.as_ref()).flatten()
        {
            match manifest.outermost() {
                Some(&Part::Apply(Head::Named(next), _)) => id = next,
                _ => break,
            }
        }
        id
    }

    /// How a constructor uses the argument at `index`.
    pub(crate) fn variance(self, head: &Head, index: usize) -> Variance {
        match head {
            Head::Arrow(_) if index == 0 => Variance::Weak,
            Head::Named(id) => {
                self.get(*id).variances.get(index).copied().unwrap_or(Variance::Weak)
            }
            _ => Variance::Covariant,
        }
    }

    pub(crate) fn are_same(self, a: TypeId, b: TypeId) -> bool {
        a == b || self.get(self.original(a)).identity == self.get(self.original(b)).identity
    }
}

impl Theory<Head, Cause> for Catalog<'_> {
    #[inline]
    fn expand(&mut self, solver: &mut Solver, term: Term) -> Option<Term> {
        let View::Apply(&Head::Named(id @ TypeId { is_abbreviation: true, .. }), arguments) =
            solver.view(term)
        else {
            return None;
        };
        let arguments: smallvec::SmallVec<[Term; 4]> = arguments.into();
        self.get(id).manifest.as_ref()?.instantiate(solver, &arguments, |_| None).pop()
    }

    fn identifies(&mut self, left: &Head, right: &Head) -> bool {
        matches!((left, right), (Head::Named(a), Head::Named(b)) if self.are_same(*a, *b))
    }
}
