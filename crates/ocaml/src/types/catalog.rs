//! Finding what other items and the library declare.

use std::sync::{Arc, LazyLock};

use surmise_base::Db;
use surmise_unify::{Term, Theory, View};

use super::{Cause, Head, Home, Lookup, Module, Origin, Part, Solver, TypeDecl, TypeId, Variance};
use crate::standard::StandardModule;
use crate::version::Availability;

/// Finds declarations from the point of view of one item, whose own may be incomplete.
#[derive(Clone, Copy)]
pub(crate) struct Catalog<'a> {
    /// `None` while a library module is loaded.
    pub(crate) db: Option<&'a dyn Db>,
    pub(crate) lookup: &'static dyn Lookup,
    pub(crate) home: Home,
    pub(crate) own: &'a [Arc<TypeDecl>],
}

impl<'a> Catalog<'a> {
    pub(crate) fn get(self, id: TypeId) -> &'a Arc<TypeDecl> {
        static ABSENT: LazyLock<Arc<TypeDecl>> = LazyLock::new(Arc::default);
        let declarations = match (id.home, self.db) {
            (home, _) if home == self.home => self.own,
            (Home::Library(module), _) => &self.lookup.standard(module).exports.types,
            (Home::Item(item), Some(db)) => &self.lookup.exports(db, item).types,
            _ => &[],
        };
        declarations.get(id.index as usize).unwrap_or(&ABSENT)
    }

    /// The modules whose names need no qualifier, nearest first.
    pub(crate) fn always_open(self) -> impl Iterator<Item = &'a Module> {
        let is_visible = move |&module: &StandardModule| !matches!(self.home, Home::Library(own) if own <= module);
        let modules = StandardModule::ALWAYS_OPEN.into_iter().filter(is_visible);
        modules.map(move |module| &self.lookup.standard(module).module)
    }

    /// The library's own modules see every member of one another.
    pub(crate) fn availability(self, origin: Option<Origin>) -> Availability {
        match origin {
            Some(Origin::Standard(module, index)) if self.db.is_some() => {
                let members = &self.lookup.standard(module).members;
                members.get(index as usize).map(|it| it.availability).unwrap_or_default()
            }
            _ => Availability::default(),
        }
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
