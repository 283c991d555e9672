//! Learning from a constructor of a GADT. Where its type and the matched one would clash on an
//! abstract type, the arm gets an assumption about that type.

use std::sync::Arc;

use surmise_unify::{Relation, Term, Theory, View};

use super::{Assumed, Assumption, Laws};
use crate::standard::StandardModule;
use crate::types::{
    Head, Home, ModulePath, Origin, Shape, Skolem, SkolemSource, Solver, TypeId, reach,
};

/// What the pattern of a GADT has revealed so far, and where it stands.
pub(crate) struct Refinement {
    /// The level of the arm. The pattern is one deeper.
    pub(crate) scope: u32,
    /// The modules that the pattern is inside, if their own abstract types differ from all others.
    /// That was so until OCaml 5.5.
    pub(crate) prefix: Option<ModulePath>,
    /// The number of the last skolem.
    pub(crate) stamps: usize,
    pub(crate) learnt: Vec<Assumption>,
}

impl Laws<'_> {
    /// How two types relate in a GADT's pattern. If one is abstract, it is assumed to be the other.
    pub(super) fn refine(&mut self, solver: &mut Solver, [left, right]: [Term; 2]) -> Relation {
        let (View::Apply(a, _), View::Apply(b, _)) = (solver.view(left), solver.view(right)) else {
            return Relation::Structural;
        };
        if a == b || self.identifies(a, b) {
            return Relation::Structural;
        }
        if let (&Head::Named(a), &Head::Named(b)) = (a, b)
            && self.could_be_one(a, b)
        {
            return Relation::Compatible(Vec::new());
        }
        // Of two skolems the newer gives way, since the older may be needed after the arm.
        let age = |head: &Head| if let Head::Skolem(it) = head { it.number + 1 } else { 0 };
        let mut sides = [(a, left, right), (b, right, left)];
        sides.sort_by_key(|&(head, ..)| std::cmp::Reverse(age(head)));
        let learnable =
            sides.iter().find_map(|&(head, own, other)| Some((self.subject(head)?, own, other)));
        match learnable {
            Some((subject, own, equal)) => self.learn(solver, own, Assumption { subject, equal }),
            None if [a, b]
                .iter()
                .any(|it| matches!(it, Head::Named(id) if self.is_opaque(*id))) =>
            {
                Relation::Compatible(Vec::new())
            }
            None => Relation::Structural,
        }
    }

    /// What an assumption would be about, if one can be made for a type with this head.
    pub(super) fn subject(&self, head: &Head) -> Option<Assumed> {
        match head {
            Head::Skolem(skolem)
                if matches!(skolem.source, SkolemSource::Written | SkolemSource::Existential) =>
            {
                Some(Assumed::Skolem(Arc::clone(skolem)))
            }
            Head::Named(id)
                if self.is_opaque(*id) && self.catalog.get(*id).variances.is_empty() =>
            {
                Some(Assumed::Type(*id))
            }
            _ => None,
        }
    }

    /// Whether two declared types could be one, whose equation a signature has hidden. That takes the
    /// same external name, or constructors or fields of the same names.
    fn could_be_one(&self, a: TypeId, b: TypeId) -> bool {
        let [own, other] = [a, b].map(|it| self.catalog.get(it));
        let is_visible = |it: &&mut Refinement| {
            it.prefix
                .as_ref()
                .is_some_and(|here| own.module.encloses(here) && other.module.encloses(here))
        };
        match (&own.shape, &other.shape) {
            (Shape::Abstract, Shape::Abstract) => {
                self.external_name(a).is_some_and(|it| Some(it) == self.external_name(b))
            }
            _ if own.arity() != other.arity()
                || self.refinement.as_ref().is_some_and(is_visible) =>
            {
                false
            }
            (Shape::Variant(own), Shape::Variant(other)) => own
                .iter()
                .map(|it| (&it.name, it.arity()))
                .eq(other.iter().map(|it| (&it.name, it.arity()))),
            (Shape::Record(own), Shape::Record(other)) => {
                own.iter().map(|it| &it.name).eq(other.iter().map(|it| &it.name))
            }
            _ => false,
        }
    }

    /// The name in `type t = external "name"`. The predefined types are of that kind too.
    fn external_name(&self, id: TypeId) -> Option<&str> {
        let declaration = self.catalog.get(id);
        let is_predefined = id.home == Home::Library(StandardModule::PREDEFINED);
        declaration.external.as_deref().or(is_predefined.then_some(&declaration.name))
    }

    /// Whether another module declares it as abstract, so that it could be any type.
    fn is_opaque(&self, id: TypeId) -> bool {
        let declaration = self.catalog.get(id);
        // One that is included from a functor's result is still that functor's.
        let is_own =
            declaration.origin.and_then(Origin::item).is_some_and(|it| Home::Item(it) == id.home);
        let is_here = |it: &&mut Refinement| {
            is_own && it.prefix.as_ref().is_some_and(|it| declaration.module.encloses(it))
        };
        matches!(declaration.shape, Shape::Abstract | Shape::Unread)
            && self.external_name(id).is_none()
            && !self.refinement.as_ref().is_some_and(is_here)
    }

    /// Adds an assumption, unless it would make the subject contain itself.
    fn learn(&mut self, solver: &mut Solver, subject: Term, assumption: Assumption) -> Relation {
        let is_circular = self.mentions(solver, assumption.equal, subject);
        let Some(refinement) = &mut self.refinement else { return Relation::Structural };
        // The pattern says that its variables are some types, so they become existential.
        let mut pairs = Vec::new();
        for variable in reach::variables(solver, &[assumption.equal]) {
            if solver.level_of(variable) > refinement.scope {
                refinement.stamps += 1;
                let skolem = Skolem {
                    number: refinement.stamps,
                    name: format!("${}", refinement.stamps).into(),
                    source: SkolemSource::Existential,
                    scope: refinement.scope,
                };
                pairs.push([variable, solver.apply(Head::Skolem(Arc::new(skolem)), &[])]);
            }
        }
        refinement.learnt.extend(Some(assumption).filter(|_| !is_circular));
        self.has_assumed.set(true);
        Relation::Compatible(pairs)
    }

    /// Whether the term holds the subject, even through what is assumed already.
    fn mentions(&mut self, solver: &mut Solver, term: Term, subject: Term) -> bool {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            for part in reach::parts(solver, &[term]) {
                if solver.view(part) == solver.view(subject) {
                    return true;
                }
                if let View::Apply(head, _) = solver.view(part) {
                    pending.extend(self.assumed(head));
                }
            }
        }
        false
    }
}
