//! Questions about types: their methods, conformance and joins.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Db, Name};

use super::Inference;
use crate::built_in;
use crate::hir::{ItemKind, Unit, ancestors, declaration};
use crate::ty::{Signature, Ty};

/// The declared types, with some source for the signatures of their methods.
#[derive(Clone, Copy)]
pub(crate) struct World<'a> {
    pub(crate) db: &'a dyn Db,
    signatures: Signatures<'a>,
}

#[derive(Clone, Copy)]
enum Signatures<'a> {
    Written,
    /// As inferred without call sites.
    FromUses,
    Final,
    /// As a trial inferred them.
    Given(&'a FxHashMap<Unit, Inference>),
    Solving(&'a dyn Fn(Unit) -> Arc<Signature>, CallSites),
}

/// Whether the arguments that a body is given count yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallSites {
    Deferred,
    Consulted,
}

pub(crate) enum Lookup {
    /// With no unit if it is built in.
    Found(Arc<Signature>, Option<Unit>),
    Missing,
    /// The type or one of its ancestors is this unknown one.
    Unknown(Ty),
}

/// Why one type does not conform to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    Unrelated,
    Lacks(Name),
    Differs(Name),
}

impl<'a> World<'a> {
    /// For checking, once everything is inferred.
    pub(crate) fn inferred(db: &'a dyn Db) -> World<'a> {
        World { db, signatures: Signatures::Final }
    }

    /// For checking a trial, which has inferred every body of the file.
    pub(crate) fn given(db: &'a dyn Db, inferences: &'a FxHashMap<Unit, Inference>) -> World<'a> {
        World { db, signatures: Signatures::Given(inferences) }
    }

    pub(super) fn annotated(db: &'a dyn Db) -> World<'a> {
        World { db, signatures: Signatures::Written }
    }

    /// Only once every group is inferred.
    pub(super) fn from_uses(db: &'a dyn Db) -> World<'a> {
        World { db, signatures: Signatures::FromUses }
    }

    pub(super) fn solving(
        db: &'a dyn Db,
        source: &'a dyn Fn(Unit) -> Arc<Signature>,
        call_sites: CallSites,
    ) -> World<'a> {
        World { db, signatures: Signatures::Solving(source, call_sites) }
    }

    /// While solving, conformance goes by what was known before, and takes the rest on trust. It
    /// could otherwise depend on any method at all. Checking makes up for that.
    pub(super) fn for_conformance(self) -> World<'a> {
        let signatures = match self.signatures {
            Signatures::Solving(_, CallSites::Deferred) => Signatures::Written,
            Signatures::Solving(_, CallSites::Consulted) => Signatures::FromUses,
            other => other,
        };
        World { signatures, ..self }
    }

    /// For reading a method that the group may not depend on, which could make a cycle of queries.
    pub(super) fn for_any_method(self) -> World<'a> {
        match self.signatures {
            Signatures::Solving(_, CallSites::Deferred) => World::annotated(self.db),
            _ => self,
        }
    }

    /// While call sites are consulted, the signature as it was without them. What is deferred there
    /// has uses that are worth following.
    pub(super) fn before_call_sites(self, unit: Unit) -> Option<&'a Signature> {
        matches!(self.signatures, Signatures::Solving(_, CallSites::Consulted))
            .then(|| &**super::signature(self.db, unit.key(self.db)))
    }

    pub(crate) fn signature(self, unit: Unit) -> Arc<Signature> {
        match self.signatures {
            Signatures::Written => {
                Arc::clone(&declaration(self.db, unit.item).member(unit).written)
            }
            Signatures::Final => Arc::clone(super::final_signature(self.db, unit)),
            Signatures::Given(inferences) => Arc::clone(&inferences[&unit].signature),
            Signatures::FromUses => Arc::clone(super::signature(self.db, unit.key(self.db))),
            Signatures::Solving(source, _) => source(unit),
        }
    }

    pub(crate) fn method(self, ty: &Ty, name: &str) -> Lookup {
        let found = ancestors(self.db, ty.clone()).find_map(|owner| match owner {
            Ty::Declared(item) => {
                let unit = Unit { item, member: *declaration(self.db, item).methods.get(name)? };
                Some(Lookup::Found(self.signature(unit), Some(unit)))
            }
            _ if owner.is_unknown() => Some(Lookup::Unknown(owner)),
            _ => Some(Lookup::Found(built_in::method(&owner, name)?, None)),
        });
        found.unwrap_or(Lookup::Missing)
    }

    /// Its own first, then inherited ones.
    pub(crate) fn method_names(self, ty: &Ty) -> Vec<Name> {
        let mut names = Vec::new();
        for owner in ancestors(self.db, ty.clone()) {
            match owner.item() {
                Some(item) => {
                    names.extend(
                        declaration(self.db, item).members[1..].iter().map(|it| it.name.clone()),
                    );
                }
                None => names.extend(built_in::method_names(&owner)),
            }
        }
        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        names
    }

    pub(crate) fn methods(self, ty: &Ty) -> impl Iterator<Item = (Name, Arc<Signature>)> {
        self.method_names(ty).into_iter().filter_map(move |name| match self.method(ty, &name) {
            Lookup::Found(signature, _) => Some((name, signature)),
            _ => None,
        })
    }

    /// What a `for` over this type gives its variable.
    pub(crate) fn element(self, ty: &Ty) -> Option<Ty> {
        let result_of = |ty: &Ty, name| match self.method(ty, name) {
            Lookup::Found(signature, _) => {
                signature.parameters.is_empty().then(|| signature.result.clone())
            }
            Lookup::Missing => None,
            Lookup::Unknown(unknown) => Some(unknown),
        };
        let of_iterator = |ty: &Ty| {
            result_of(ty, "next").filter(|it| it.is_unknown() || *it == Ty::Boolean)?;
            result_of(ty, "current")
        };
        of_iterator(ty).or_else(|| of_iterator(&result_of(ty, "iter")?))
    }

    pub(crate) fn is_protocol(self, ty: &Ty) -> bool {
        match ty {
            Ty::Declared(item) => declaration(self.db, *item).kind == ItemKind::Protocol,
            _ => matches!(
                ty,
                Ty::AnyIterable | Ty::Enumerable | Ty::Iterable(_) | Ty::Function(_) | Ty::Shape(_)
            ),
        }
    }

    /// By name and number of parameters alone.
    pub(crate) fn has_methods_of(self, ty: &Ty, protocol: &Ty) -> bool {
        let arity = |ty: &Ty, name: &str| match World::annotated(self.db).method(ty, name) {
            Lookup::Found(signature, _) => Some(signature.parameters.len()),
            _ => None,
        };
        self.method_names(protocol).iter().all(|name| arity(ty, name) == arity(protocol, name))
    }

    pub(crate) fn conforms(self, found: &Ty, expected: &Ty) -> bool {
        self.shortfall(found, expected).is_none()
    }

    /// An unknown type conforms both ways. A pair met again is taken to hold, which is what lets a
    /// protocol mention itself.
    pub(crate) fn shortfall(self, found: &Ty, expected: &Ty) -> Option<Shortfall> {
        if conforms_on_its_face(found, expected) {
            return None;
        }
        let world = self.for_conformance();
        let mut assumed = FxHashSet::default();
        let mut pending = vec![(found.clone(), expected.clone(), None)];
        while let Some((found, expected, within)) = pending.pop() {
            if conforms_on_its_face(&found, &expected)
                || !assumed.insert((found.clone(), expected.clone()))
            {
                continue;
            }
            let mut require = |found: &Ty, expected: &Ty, method: Option<&Name>| {
                pending.push((
                    found.clone(),
                    expected.clone(),
                    within.as_ref().or(method).cloned(),
                ));
            };
            if let Err(shortfall) = world.compare_outermost(&found, &expected, &mut require) {
                return Some(within.map_or(shortfall, Shortfall::Differs));
            }
        }
        None
    }

    fn compare_outermost(
        self,
        found: &Ty,
        expected: &Ty,
        require: &mut dyn FnMut(&Ty, &Ty, Option<&Name>),
    ) -> Result<(), Shortfall> {
        match (found, expected) {
            (Ty::Vector(found), Ty::Vector(expected)) => {
                require(found.last(), expected.last(), None)
            }
            (_, Ty::Iterable(expected)) => {
                require(&self.element(found).ok_or(Shortfall::Unrelated)?, expected.last(), None);
            }
            _ if ancestors(self.db, found.clone()).any(|it| it == *expected || it.is_unknown()) => {
            }
            _ if !self.is_protocol(expected) => return Err(Shortfall::Unrelated),
            _ => {
                for (name, wanted) in self.methods(expected) {
                    let Lookup::Found(offered, _) = self.method(found, &name) else {
                        return Err(Shortfall::Lacks(name));
                    };
                    if offered.parameters.len() != wanted.parameters.len() {
                        return Err(Shortfall::Differs(name));
                    }
                    for (offered, wanted) in offered.parameters.iter().zip(&wanted.parameters) {
                        require(&wanted.ty, &offered.ty, Some(&name));
                    }
                    require(&offered.result, &wanted.result, Some(&name));
                }
            }
        }
        Ok(())
    }

    /// The lowest common ancestor.
    pub(crate) fn join(self, a: &Ty, b: &Ty) -> Ty {
        match (a, b) {
            _ if a == b => a.clone(),
            (Ty::Pending, other) | (other, Ty::Pending) => other.clone(),
            _ if let Some(unknown) = Ty::strongest_unknown([a, b]) => unknown,
            (Ty::Vector(a), Ty::Vector(b)) => Ty::vector(self.join(a.last(), b.last())),
            _ if self.conforms(a, b) => b.clone(),
            _ if self.conforms(b, a) => a.clone(),
            (Ty::Function(a), Ty::Function(b)) if a.types.len() == b.types.len() => {
                let lower = |(a, b): (&Ty, &Ty)| {
                    [(a, b), (b, a)]
                        .into_iter()
                        .find(|(a, b)| self.conforms(a, b))
                        .map(|(a, _)| a.clone())
                };
                let parameters: Option<Vec<Ty>> =
                    a.parameters().iter().zip(b.parameters()).map(lower).collect();
                parameters.map_or(Ty::Object, |parameters| {
                    Ty::function(parameters.into_iter().chain([self.join(a.last(), b.last())]))
                })
            }
            _ => {
                let above_a: FxHashSet<Ty> = ancestors(self.db, a.clone()).collect();
                ancestors(self.db, b.clone()).find(|it| above_a.contains(it)).unwrap_or(Ty::Object)
            }
        }
    }
}

#[inline]
pub(super) fn conforms_on_its_face(found: &Ty, expected: &Ty) -> bool {
    matches!((found, expected), (Ty::Number, Ty::Number) | (Ty::Nothing, _) | (_, Ty::Object))
        || found.is_unknown()
        || expected.is_unknown()
        || found == expected
}
