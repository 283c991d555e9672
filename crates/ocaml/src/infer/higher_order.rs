//! Functors that take functors.
//!
//! What `F (X)` holds depends on the code of the functor that is given for the parameter `F`. So its
//! types remember `X`, and the application is made again once `F` is known.

use rustc_hash::FxHashSet;
use surmise_base::Key;

use super::Inferrer;
use super::renewal::{Replacement, Substitution};
use crate::hir::Namespace;
use crate::types::{Entity, Functor, Identity, Module, Scheme, TypeId};

/// A step from a module towards one of its types.
#[derive(Clone)]
enum Step {
    Member(Key),
    Application,
}

/// A type in the result of a functor that is a parameter, or is inside one.
pub(super) struct Awaited {
    identity: Identity,
    route: Vec<Step>,
}

/// Visits the types of a module, and of what its functors make.
fn walk(module: &Module, route: &mut Vec<Step>, visit: &mut impl FnMut(TypeId, &[Step])) {
    match module {
        Module::Functor(functor) => {
            route.push(Step::Application);
            walk(&functor.result, route, visit);
            route.pop();
        }
        Module::Structure(signature) => {
            for entry in signature.declarations() {
                let is_module = Namespace::of(&entry.key) == Namespace::Module;
                route.push(Step::Member(entry.key.clone()));
                match &entry.entity {
                    Entity::Type(id) => visit(*id, route),
                    Entity::Module(inner) if is_module => walk(inner, route, visit),
                    _ => {}
                }
                route.pop();
            }
        }
        Module::Lazy(_) | Module::Unknown => {}
    }
}

impl Inferrer<'_> {
    /// Notes on the new, abstract types of `result` that they come from applying a parameter.
    pub(super) fn record_argument(&mut self, result: &Module, argument: &Module) {
        let argument = argument.only_types();
        walk(result, &mut Vec::new(), &mut |id, _| {
            if id.home == self.home && !id.is_abbreviation {
                let arguments = &mut self.own_type(id).functor_arguments;
                *arguments = [arguments, std::slice::from_ref(&argument)].concat().into();
            }
        });
    }

    /// Before `callee` is applied: makes unknown what its result has from applying its parameter.
    pub(super) fn await_applications(
        &mut self,
        callee: &Functor,
        substitution: &mut Substitution,
    ) -> Vec<Awaited> {
        let mut awaited = Vec::new();
        walk(&callee.parameter, &mut Vec::new(), &mut |id, route| {
            if route.iter().any(|it| matches!(it, Step::Application)) {
                let identity = self.catalog().get(id).identity.clone();
                awaited.push(Awaited { identity, route: route.to_vec() });
            }
        });
        if awaited.is_empty() {
            return awaited;
        }
        let mut pending = Vec::new();
        let mut seen = FxHashSet::default();
        self.mentioned_types(&callee.result, &mut pending);
        while let Some(id) = pending.pop().filter(|_| !self.solver.is_exhausted()) {
            self.solver.spend(1 + awaited.len() / 16);
            if !seen.insert(id) {
                continue;
            }
            let declaration = self.catalog().get(id);
            pending.extend(declaration.rests_on());
            if self.route_to(id, &awaited).is_some() {
                let unknown = Scheme::unknown(declaration.variances.len() + 1);
                substitution.insert(id, Replacement::Manifest(unknown));
            }
        }
        awaited
    }

    fn route_to<'r>(&self, id: TypeId, awaited: &'r [Awaited]) -> Option<&'r [Step]> {
        let declaration = self.catalog().get(id);
        let is_it = |it: &&Awaited| it.identity.is_from_same_declaration(&declaration.identity);
        let found =
            awaited.iter().filter(|_| !declaration.functor_arguments.is_empty()).find(is_it);
        found.map(|it| &it.route[..])
    }

    /// After the application to `actual`: defines those types, which are among the ones from `first` on.
    pub(super) fn complete_applications(
        &mut self,
        awaited: &[Awaited],
        actual: &Module,
        first: usize,
    ) {
        if awaited.is_empty() {
            return;
        }
        for index in first..self.types.len() {
            let id = TypeId { home: self.home, index: index as u32, is_abbreviation: true };
            let Some(route) = self.route_to(id, awaited) else { continue };
            let arguments = std::mem::take(&mut self.own_type(id).functor_arguments);
            let arity = self.types[index].variances.len();
            if let Some(found) = self.follow(actual, route, &arguments)
                && let variances = self.catalog().get(found).variances.clone()
                && variances.len() == arity
            {
                let manifest = self.manifest_of(Replacement::Type(found));
                let own = self.own_type(id);
                (own.manifest, own.variances) = (Some(manifest), variances);
            }
        }
    }

    fn follow(&mut self, module: &Module, route: &[Step], arguments: &[Module]) -> Option<TypeId> {
        match (module, route.split_first()?) {
            (Module::Structure(signature), (Step::Member(key), rest)) => {
                match &signature.get(key)?.entity {
                    Entity::Type(id) => Some(*id),
                    Entity::Module(inner) => self.follow(inner, rest, arguments),
                    _ => None,
                }
            }
            (Module::Functor(functor), (Step::Application, rest)) => {
                let (argument, others) = arguments.split_first()?;
                let mut substitution = Substitution::default();
                self.pair_types(argument, &functor.parameter, &mut substitution);
                let result = self.result_for(functor, argument, substitution);
                if functor.is_parameter {
                    self.record_argument(&result, argument);
                }
                self.follow(&result, rest, others)
            }
            _ => None,
        }
    }
}
