//! The signatures of modules and module types.

use std::sync::Arc;

use super::renewal::{Renewal, Replacement, Substitution};
use super::{Inferrer, Problem};
use crate::hir::{Constraint, ConstraintValue, DefinitionKind, ModuleExpr, ModuleKind, Namespace};
use crate::types::{Entity, Entry, Identity, Module, ModulePath, Scheme, Signature};

impl<'a> Inferrer<'a> {
    pub(super) fn library_signature(&mut self, identity: Identity) -> Signature {
        match self.body.definition.as_ref().map(|it| &it.kind) {
            Some(DefinitionKind::ModuleType(
                _,
                ModuleExpr { kind: ModuleKind::Signature(all), range },
            )) => self.block(all, *range, identity),
            _ => Signature::default(),
        }
    }

    pub(super) fn with_prefix<T>(
        &mut self,
        prefix: ModulePath,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.prefix, prefix);
        let result = inside(self);
        self.prefix = outer;
        result
    }

    /// A module with types of its own, named after the current prefix.
    pub(super) fn owned_module(&mut self, expr: &'a ModuleExpr) -> Module {
        let module = self.module(expr);
        let ModuleKind::Path(path) = &expr.kind else { return module };
        let is_type = Namespace::of(&self.body.names[path.last.name]) == Namespace::ModuleType;
        self.renew(
            &module,
            if is_type { Renewal::Distinct } else { Renewal::Alias },
            Substitution::default(),
        )
    }

    /// For a path, the very module that it names.
    pub(super) fn module(&mut self, expr: &'a ModuleExpr) -> Module {
        match &expr.kind {
            ModuleKind::Unknown => Module::Unknown,
            ModuleKind::Path(path) => match self.resolve(path).entity {
                Entity::Module(module) => module,
                _ => Module::Unknown,
            },
            ModuleKind::Structure(all) | ModuleKind::Signature(all) => {
                let identity = self.identity();
                Module::Structure(Arc::new(self.block(all, expr.range, identity)))
            }
            ModuleKind::Functor(def, parts) => self.functor(*def, &parts[0], &parts[1]),
            ModuleKind::Apply(parts) => self.apply_functor(&parts[0], &parts[1]),
            ModuleKind::Sealed(parts) => {
                let actual = self.module(&parts[0]);
                let wanted = self.owned_module(&parts[1]);
                self.require_inclusion(&actual, &wanted, parts[1].range);
                wanted
            }
            ModuleKind::Refined(base, constraints) => {
                let base = self.owned_module(base);
                constraints.iter().fold(base, |module, constraint| self.refine(&module, constraint))
            }
            ModuleKind::TypeOf(inner) => match &inner.kind {
                ModuleKind::Path(path) => {
                    let found = self.resolve(path);
                    let Entity::Module(module) = found.entity else { return Module::Unknown };
                    // The library's modules are reached through aliases, which keep their types.
                    let renewal =
                        if found.origin.is_none() { Renewal::Alias } else { Renewal::Distinct };
                    self.renew(&module, renewal, Substitution::default())
                }
                _ => self.module(inner),
            },
        }
    }

    /// `S with type t = ...` or `S with module M = ...`.
    fn refine(&mut self, base: &Module, constraint: &'a Constraint) -> Module {
        let path = &constraint.path;
        let mut target = Entity::Module(base.clone());
        for &word in path.modules.iter().chain([&path.last]) {
            let Entity::Module(module) = target else { return Module::Unknown };
            let Some(found) = self.find(Some(&module), word.name, |_, _| true) else {
                self.report_unknown(Some(&module), &[], word);
                return base.clone().partial();
            };
            self.note_use(word, &found);
            target = found.entity;
        }
        let mut manifests = Vec::new();
        match (&constraint.value, target) {
            (ConstraintValue::Type(parameters, ty), Entity::Type(id)) => {
                let mut manifest = self.with_parameters(parameters, |inferrer, parameters| {
                    let ty = inferrer.annotation(*ty);
                    inferrer.freeze(&[parameters, &[ty]].concat())
                });
                let takes = self.catalog().get(id).variances.len();
                let given = parameters.len();
                if takes != given {
                    self.report(
                        path.range(),
                        Problem::TypeArity { name: self.body.spell(path).into(), takes, given },
                    );
                    manifest = Scheme::unknown(takes + 1);
                }
                manifests.push((id, manifest));
            }
            (ConstraintValue::Module(module), Entity::Module(wanted)) => {
                let actual = self.module(module);
                for (id, replacement) in self.require_inclusion(&actual, &wanted, module.range) {
                    manifests.push((id, self.manifest_of(replacement)));
                }
            }
            _ => return base.clone(),
        }
        let replace =
            if constraint.is_substitution { Replacement::Expansion } else { Replacement::Manifest };
        let substitution =
            manifests.into_iter().map(|(id, manifest)| (id, replace(manifest))).collect();
        let refined = self.renew(base, Renewal::Distinct, substitution);
        match (&constraint.value, &refined) {
            (ConstraintValue::Module(_), Module::Structure(all))
                if constraint.is_substitution && path.modules.is_empty() =>
            {
                let is_kept = |it: &&Entry| it.key != self.body.names[path.last.name];
                let entries = all.entries().iter().filter(is_kept).cloned().collect();
                Module::Structure(Arc::new(Signature::new(
                    entries,
                    all.identity.clone(),
                    all.is_partial,
                )))
            }
            _ => refined,
        }
    }
}
