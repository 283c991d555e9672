//! Choosing a constructor by its name and the expected type, for expressions and patterns alike.
//!
//! If the expected type is known to have a constructor of the name, that one is meant, even if it
//! is hidden or out of scope. Otherwise the nearest one is.

use std::sync::Arc;

use surmise_base::nearest_name;
use surmise_unify::{Term, View};

use crate::hir::{Namespace, Path, Word};
use crate::infer::env::Found;
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::infer::table::Owner;
use crate::types::{Catalog, Constructor, Entity, Module, Shape, Site};

/// The types in one use of a `::`.
#[derive(Clone, Copy)]
pub(crate) struct ConsTypes {
    pub(crate) list: Term,
    pub(crate) head: Term,
    pub(crate) tail: Term,
}

impl ConsTypes {
    fn all(ty: Term) -> ConsTypes {
        ConsTypes { list: ty, head: ty, tail: ty }
    }
}

impl Inferrer<'_> {
    /// The constructor that a path means where this type is expected; `None` if that is unknown.
    pub(crate) fn constructor(&mut self, path: &Path, expected: Term) -> Option<Arc<Constructor>> {
        let module = self.qualifier(path);
        self.constructor_in(module.as_ref(), &path.modules, path.last, expected)
    }

    fn constructor_in(
        &mut self,
        module: Option<&Module>,
        qualifiers: &[Word],
        word: Word,
        expected: Term,
    ) -> Option<Arc<Constructor>> {
        let owner = self.table.owner(expected);
        let fits = |catalog: Catalog<'_>, entity: &Entity| match (owner, entity) {
            (Owner::Declared(id), Entity::Constructor(it)) => catalog.are_same(id, it.owner),
            _ => true,
        };
        let mut found = self.find_fitting(module, word.name, &fits);
        let name = self.body.text(word);
        let is_of_owner = found.as_ref().is_some_and(|it| {
            matches!(it.entity, Entity::Constructor(_)) && fits(self.catalog(), &it.entity)
        });
        // The expected type's own constructors need not be in scope.
        if let (Owner::Declared(id), None) = (owner, module)
            && !is_of_owner
            && let Shape::Variant(constructors) = &self.table.declaration(id).shape
        {
            self.table.spend(constructors.len() / 16);
            if let Some(own) = constructors.iter().find(|it| it.name == *name) {
                let entity = Entity::Constructor(Arc::clone(own));
                found = Some(Found { entity, origin: own.origin });
            } else if found.is_none()
                && let Some(nearest) =
                    nearest_name(name, constructors.iter().map(|it| it.name.as_str()))
            {
                let problem = Problem::NotAMember {
                    namespace: Namespace::Constructor,
                    name: name.clone(),
                    owner: id,
                    suggestion: Some(nearest.into()),
                };
                self.output.report(word.range, problem);
                return None;
            }
        }
        // A constructor that we cannot see may be a GADT's, whose arms need not agree on their types.
        let found = match found {
            Some(found) => found,
            None if owner == Owner::Unknown => {
                self.definition.doubt_if(matches!(self.table.expanded(expected), View::Apply(..)));
                return None;
            }
            None => {
                self.report_unknown(module, qualifiers, word);
                return None;
            }
        };
        self.note_use(word, &found);
        let Entity::Constructor(constructor) = found.entity else {
            self.definition.doubt_if(found.origin.is_some());
            return None;
        };
        // An unknown type may have a constructor of this name too, which would then prevail.
        let is_certain = owner != Owner::Unknown || module.is_some();
        is_certain.then_some(constructor)
    }

    /// Reports a constructor that is `given` the wrong number of arguments.
    pub(crate) fn report_arity(&mut self, site: Site, constructor: &Constructor, given: usize) {
        let problem = Problem::ConstructorArity {
            name: constructor.name.clone(),
            origin: constructor.origin,
            takes: constructor.arity(),
            given,
            is_curried: false,
        };
        self.output.report(site.range(self.body).unwrap_or_default(), problem);
    }

    /// The `[]` or `::` that applies. A program may declare its own, with any arguments.
    pub(crate) fn list_constructor(
        &mut self,
        site: Site,
        word: Word,
        expected: Term,
    ) -> Option<Arc<Constructor>> {
        let constructor = self.constructor_in(None, &[], word, expected)?;
        let given = if constructor.name == "[]" { 0 } else { 2 };
        let takes_a_pair = constructor.arity() == 1 && given == 2;
        if constructor.arity() != given && !takes_a_pair {
            self.report_arity(site, &constructor, given);
            return None;
        }
        Some(constructor)
    }

    /// The `[]` of the type that has this constructor.
    pub(crate) fn empty_list(&self, sibling: &Constructor) -> Option<Arc<Constructor>> {
        let Shape::Variant(all) = &self.catalog().get(sibling.owner).shape else { return None };
        all.iter().find(|it| it.name == "[]").cloned()
    }

    /// A fresh instance of a `::` or of a `[]`.
    pub(crate) fn cons_types(&mut self, constructor: &Constructor) -> ConsTypes {
        match self.table.instantiate_roots(&constructor.scheme, &[])[..] {
            [list, head, tail] => ConsTypes { list, head, tail },
            [list, pair] => {
                let head = self.table.variable();
                let tail = self.table.variable();
                let parts = self.table.tuple(&[head, tail]);
                if self.table.equate(parts, pair).is_unified() {
                    ConsTypes { list, head, tail }
                } else {
                    ConsTypes::all(self.table.unknown())
                }
            }
            [list] => ConsTypes::all(list),
            _ => ConsTypes::all(self.table.unknown()),
        }
    }
}
