//! Equations between the types of first-class modules.
//!
//! Two module types are compared only in outline: by their names, and by what plainly differs.

use surmise_unify::{Relation, Term, View};

use super::Laws;
use crate::types::{Entity, Head, Module, Package, Shape, Signature, Solver, TypeId};

impl<'a> Laws<'a> {
    /// What it takes for two packages to be equal; `None` if nothing would do. Where only one gives a
    /// type by `with`, the other's module type must define that type itself.
    #[cold]
    pub(super) fn relate_packages(
        &mut self,
        solver: &mut Solver,
        terms: [Term; 2],
    ) -> Option<Relation> {
        let [left, right] = [Package::of(solver, terms[0])?, Package::of(solver, terms[1])?];
        let given = || left.given.iter().chain(&right.given).map(|it| it.path.as_str());
        if let [Some(Module::Structure(own)), Some(Module::Structure(other))] =
            [&left, &right].map(|it| self.module_type(solver, it))
            && !std::ptr::eq(own, other)
            && self.differ_in_types(own, other, |name| given().any(|it| it == name))
        {
            return None;
        }
        if left.given.iter().map(|it| &it.path).eq(right.given.iter().map(|it| &it.path)) {
            return Some(Relation::Structural);
        }
        let mut pairs = vec![[left.companion, right.companion]];
        for path in given() {
            pairs.push([
                self.type_of_package(solver, &left, path)?,
                self.type_of_package(solver, &right, path)?,
            ]);
        }
        Some(Relation::Compatible(pairs))
    }

    /// Whether two companions stand for one module type. They do unless a name, the order of the
    /// members or the outline of a value tells them apart.
    pub(super) fn are_one_package(&self, left: TypeId, right: TypeId) -> bool {
        match (&self.catalog.get(left).shape, &self.catalog.get(right).shape) {
            (Shape::Package(Module::Structure(a)), Shape::Package(Module::Structure(b))) => {
                a.may_include(b) && b.has_names_of(a) && a.may_be_stored_as(b)
            }
            shapes => matches!(shapes, (Shape::Package(_), Shape::Package(_))),
        }
    }

    /// Whether two signatures plainly declare some type differently, other than one that is given.
    fn differ_in_types(
        &self,
        own: &Signature,
        other: &Signature,
        is_given: impl Fn(&str) -> bool,
    ) -> bool {
        own.declarations().iter().filter(|it| !is_given(&it.key.name)).any(|entry| {
            let (&Entity::Type(a), Some(&Entity::Type(b))) =
                (&entry.entity, other.get(&entry.key).map(|it| &it.entity))
            else {
                return false;
            };
            let [a, b] = [a, b].map(|it| self.catalog.get(it));
            match (&a.manifest, &b.manifest) {
                _ if a.is_hidden() || a.is_unknown() || b.is_unknown() => false,
                (Some(own), Some(other)) => {
                    a.arity() != b.arity() || own.plainly_differs_from(other)
                }
                (None, None) => a.arity() != b.arity(),
                _ => true,
            }
        })
    }

    /// The signature that a package's companion stands for, if that is known.
    fn module_type(&mut self, solver: &mut Solver, package: &Package) -> Option<&'a Module> {
        let companion = solver.expand(self, package.companion);
        let View::Apply(&Head::Named(id), _) = solver.view(companion) else { return None };
        let Shape::Package(signature @ Module::Structure(_)) = &self.catalog.get(id).shape else {
            return None;
        };
        Some(signature)
    }

    /// The type at a path in a package, unless that is abstract.
    fn type_of_package(
        &mut self,
        solver: &mut Solver,
        package: &Package,
        path: &str,
    ) -> Option<Term> {
        if let Some(given) = package.given.iter().find(|it| it.path == path) {
            return Some(given.ty);
        }
        let Some(signature) = self.module_type(solver, package) else {
            return Some(solver.unknown());
        };
        let defined = signature.type_at(path).filter(|it| it.is_abbreviation)?;
        let named = solver.apply(Head::Named(defined), &[]);
        self.catalog.expand(solver, named)
    }
}
