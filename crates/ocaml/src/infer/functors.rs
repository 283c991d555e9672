//! Defining a functor, and applying it.

use std::sync::Arc;

use super::renewal::{Replacement, Substitution};
use super::{Inferrer, Problem};
use crate::hir::{DefId, ModuleExpr, ModuleKind, Namespace};
use crate::types::{Arguments, Entity, Functor, Identity, Module, ModulePath, combine};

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
            it.owned_module(parameter).as_parameter()
        });
        self.argument = outer;
        let mark = self.scope.mark();
        if let Some(def) = def {
            self.note(|notes| _ = notes.defs.insert(def, Entity::Module(parameter.clone())));
            self.bind(def, Entity::Module(parameter.clone()));
        }
        let result = self.in_functor(&argument, |it| it.owned_module(result));
        self.scope.restore(mark);
        Module::Functor(Arc::new(Functor {
            parameter_name,
            parameter,
            argument,
            result,
            is_parameter: false,
        }))
    }

    pub(super) fn apply_functor(
        &mut self,
        functor: &'a ModuleExpr,
        argument: &'a ModuleExpr,
    ) -> Module {
        let callee = self.module(functor);
        let actual = match ModulePath::written(self.body, argument) {
            Some(path) if path.has_arguments() => self.applied(argument),
            _ => self.module(argument),
        };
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
        let first_new = self.types.len();
        let awaited = self.await_applications(&callee, &mut substitution);
        let result = self.result_for(&callee, &actual, substitution);
        self.complete_applications(&awaited, &actual, first_new);
        if callee.is_parameter {
            self.record_argument(&result, &actual);
        }
        match ModulePath::written(self.body, argument) {
            Some(name) => self.name_argument(first_new, &callee.parameter_name, &name),
            // No other application can make these types again, so they stay in this scope.
            None => self.confine(&result),
        }
        result
    }

    fn confine(&mut self, module: &Module) {
        for id in module.own_types().into_iter().filter(|it| it.home == self.home) {
            if !self.types[id.index as usize].is_hidden() {
                self.type_scopes[id.index as usize] = self.type_scope;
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
            let module = module.rebased(&parameter, argument).unwrap_or(module);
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
        self.solver.spend(wanted.len());
        for entry in wanted.declarations() {
            if let Entity::Module(inner) = &entry.entity
                && Namespace::of(&entry.key) == Namespace::Module
                && let Some(Entity::Module(own)) = actual.get(&entry.key).map(|it| &it.entity)
            {
                self.pair_modules(own, inner, arguments);
            }
        }
    }
}
