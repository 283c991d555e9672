//! Defining a functor, and applying it.

use std::sync::Arc;

use super::renewal::{Replacement, Substitution};
use super::{Inferrer, Problem};
use crate::hir::{DefId, ModuleExpr, ModuleKind, Namespace};
use crate::types::{
    Arguments, Entity, Functor, Identity, Module, ModulePath, Scheme, TypeDecl, TypeId, combine,
};

impl<'a> Inferrer<'a> {
    /// One that no other type or module has.
    pub(super) fn identity(&mut self) -> Identity {
        self.stamps += 1;
        Identity::new(combine((self.home, self.stamps))).under(self.argument.clone())
    }

    pub(super) fn in_functor<T>(
        &mut self,
        argument: &Identity,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.argument.clone();
        self.argument = Some(argument.clone().under(outer.clone()));
        let result = inside(self);
        self.argument = outer;
        result
    }

    pub(super) fn functor(
        &mut self,
        def: Option<DefId>,
        parameter: &'a ModuleExpr,
        result: &'a ModuleExpr,
    ) -> Module {
        let parameter_name = def.map_or("_".into(), |def| self.body.name_of(def).clone());
        let outer = self.argument.take();
        let argument = self.identity();
        let parameter = self.with_prefix(ModulePath::named(parameter_name.clone()), |it| {
            it.owned_module(parameter)
        });
        self.argument = outer;
        let mark = self.scope.mark();
        if let Some(def) = def {
            self.note(|notes| _ = notes.defs.insert(def, Entity::Module(parameter.clone())));
            self.bind(def, Entity::Module(parameter.clone()));
        }
        let result = self.in_functor(&argument, |it| it.owned_module(result));
        self.scope.restore(mark);
        Module::Functor(Arc::new(Functor { parameter_name, parameter, argument, result }))
    }

    pub(super) fn apply_functor(
        &mut self,
        functor: &'a ModuleExpr,
        argument: &'a ModuleExpr,
    ) -> Module {
        let callee = self.module(functor);
        let actual = self.module(argument);
        let Module::Functor(callee) = callee else {
            if callee != Module::Unknown {
                self.report(functor.range, Problem::NotAFunctor);
            }
            return Module::Unknown;
        };
        let mut substitution = self.require_inclusion(&actual, &callee.parameter, argument.range);
        if !matches!(argument.kind, ModuleKind::Path(_)) {
            // The types of a module without a name cannot be printed, but their definitions can.
            for id in actual.own_types() {
                let manifest = self.catalog().get(id).manifest.clone();
                substitution.extend(manifest.map(|it| (id, Replacement::Expansion(it))));
            }
        }
        self.forget_higher_order_types(&callee, &mut substitution);
        let first_new = self.types.len();
        let result = self.result_for(&callee, &actual, substitution);
        if let Some(name) = ModulePath::written(self.body, argument) {
            self.name_argument(first_new, &callee.parameter_name, &name);
        }
        result
    }

    /// What a functor makes by applying a parameter depends on the code of the functor that it is
    /// given. We do not follow that, so those types are unknown.
    fn forget_higher_order_types(&mut self, callee: &Functor, substitution: &mut Substitution) {
        let Module::Functor(parameter) = &callee.parameter else { return };
        let mut result = &parameter.result;
        while let Module::Functor(inner) = result {
            result = &inner.result;
        }
        let made = result.own_types();
        let mut mentioned = Vec::new();
        self.mentioned_types(&callee.result, &mut mentioned);
        let catalog = self.catalog();
        let manifests = mentioned.iter().filter_map(|&id| catalog.get(id).manifest.as_ref());
        let reached: Vec<TypeId> = manifests.flat_map(Scheme::named_types).collect();
        let members = callee.result.own_types();
        for &id in mentioned.iter().chain(&reached) {
            let TypeDecl { identity, variances, .. } = &**catalog.get(id);
            if made.iter().any(|&it| catalog.get(it).identity.is_from_same_declaration(identity)) {
                let replace = if members.contains(&id) {
                    Replacement::Manifest
                } else {
                    Replacement::Expansion
                };
                substitution.insert(id, replace(Scheme::unknown(variances.len() + 1)));
            }
        }
    }

    /// What the functor gives for `actual`, whose types the substitution holds.
    pub(super) fn result_for(
        &mut self,
        functor: &Functor,
        actual: &Module,
        substitution: Substitution,
    ) -> Module {
        let mut arguments = Arguments::default();
        let identity = match actual {
            Module::Structure(signature) => signature.identity.clone(),
            _ => self.identity(),
        };
        arguments.give(&functor.argument, identity);
        self.pair_modules(actual, &functor.parameter, &mut arguments);
        self.renew_with(&functor.result, arguments, substitution)
    }

    /// `Set.Make(K).t` becomes `Set.Make(Int).t`, in the types from `first` on.
    fn name_argument(&mut self, first: usize, parameter: &str, argument: &ModulePath) {
        let parameter = ModulePath::named(parameter);
        for declaration in self.types[first..].iter_mut().filter(|it| it.module.has_arguments()) {
            let module = declaration.module.with_argument(&parameter, argument);
            self.solver.spend(module.size());
            if !self.solver.is_exhausted() {
                Arc::make_mut(declaration).module = module;
            }
        }
    }

    pub(super) fn pair_modules(
        &mut self,
        actual: &Module,
        wanted: &Module,
        arguments: &mut Arguments,
    ) {
        let (Module::Structure(actual), Module::Structure(wanted)) = (actual, wanted) else {
            return;
        };
        arguments.give(&wanted.identity, actual.identity.clone());
        self.solver.spend(wanted.entries().len());
        for entry in wanted.entries() {
            if let Entity::Module(inner) = &entry.entity
                && Namespace::of(&entry.key) == Namespace::Module
                && let Some(Entity::Module(own)) = actual.get(&entry.key).map(|it| &it.entity)
            {
                self.pair_modules(own, inner, arguments);
            }
        }
    }
}
