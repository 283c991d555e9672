//! The signatures of modules and module types.

use std::sync::Arc;

use super::Inferrer;
use super::renewal::{Renewal, Substitution};
use crate::hir::{DefId, DefinitionKind, ModuleExpr, ModuleKind, Namespace};
use crate::types::{Container, Entity, Identity, Module, ModulePath, Origin, Signature};

impl<'a> Inferrer<'a> {
    pub(super) fn library_signature(&mut self, identity: Identity) -> Signature {
        match self.body.definition.as_ref().map(|it| &it.kind) {
            Some(DefinitionKind::ModuleType {
                value: ModuleExpr { kind: ModuleKind::Signature(all), range },
                ..
            }) => self.block(all, *range, identity),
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

    /// The value of `module M = ...`, whose types are named after `M`.
    pub(super) fn named_module(&mut self, def: DefId, value: &'a ModuleExpr) -> Module {
        let prefix = self.prefix.member(self.body.name_of(def).clone());
        self.with_prefix(prefix, |inferrer| inferrer.owned_module(value))
    }

    /// A module with types of its own, named after the current prefix.
    pub(super) fn owned_module(&mut self, expr: &'a ModuleExpr) -> Module {
        let module = self.module(expr);
        let is_type = match &expr.kind {
            ModuleKind::Path(path) | ModuleKind::Applied(_, path) => {
                Namespace::of(&self.body.names[path.last.name]) == Namespace::ModuleType
            }
            ModuleKind::Script(_) => false,
            _ => return module,
        };
        self.renew(
            &module,
            if is_type { Renewal::Distinct } else { Renewal::Alias },
            Substitution::default(),
        )
    }

    /// Like [`Self::module`], for one that is only looked into.
    pub(super) fn lazy_module(&mut self, expr: &'a ModuleExpr) -> Module {
        match &expr.kind {
            ModuleKind::Path(path) => {
                let was_doubtful = std::mem::take(&mut self.context.is_doubtful);
                let found = self.resolve(path);
                // A module that we cannot see may have its own version of one of the library's.
                let may_be_hidden = self.context.is_doubtful
                    && found.origin.and_then(Origin::item).is_none()
                    && !matches!(found.entity, Entity::Module(Module::Lazy(_)));
                self.context.is_doubtful |= was_doubtful;
                if may_be_hidden { Module::Unknown } else { found.module() }
            }
            _ => self.module(expr),
        }
    }

    /// For a path, the very module that it names.
    pub(super) fn module(&mut self, expr: &'a ModuleExpr) -> Module {
        match &expr.kind {
            ModuleKind::Unknown => Module::Unknown,
            ModuleKind::Path(_) => {
                let module = self.lazy_module(expr);
                self.force(&module)
            }
            ModuleKind::Applied(application, path) => {
                let result = self.applied(application);
                self.resolve_from(Some(result), path).module()
            }
            ModuleKind::Items => self.start_structure(),
            ModuleKind::Unpack(value) => self.unpack(*value),
            ModuleKind::Script(path) => {
                let script = self.script(path, expr.range);
                self.force(&script)
            }
            ModuleKind::Structure(all) | ModuleKind::Signature(all) => {
                let identity = self.identity();
                Module::Structure(Arc::new(self.block(all, expr.range, identity)))
            }
            ModuleKind::Functor(def, parts) => self.functor(*def, &parts[0], &parts[1]),
            ModuleKind::Apply(parts) => self.apply_functor(&parts[0], &parts[1]),
            ModuleKind::Sealed(parts) => {
                let actual = self.module(&parts[0]);
                let wanted = self.owned_module(&parts[1]);
                self.seal(actual, &wanted, parts[1].range);
                wanted
            }
            ModuleKind::Refined(base, constraints) => {
                let base = self.owned_module(base);
                self.refine(&base, constraints)
            }
            ModuleKind::TypeOf(inner) => match &inner.kind {
                ModuleKind::Path(path) => {
                    let found = self.resolve(path);
                    // The library's modules are reached through aliases, which keep their types.
                    let is_aliased = match &found.entity {
                        Entity::Module(Module::Lazy(Container::File(file))) => {
                            self.db.is_some_and(|db| file.standing(db).wrapper.is_some())
                        }
                        Entity::Module(Module::Lazy(Container::Wrapper(..))) => true,
                        _ => found.origin.and_then(Origin::item).is_none(),
                    };
                    let renewal = if is_aliased { Renewal::Alias } else { Renewal::Distinct };
                    let module = self.force(&found.module());
                    self.renew(&module, renewal, Substitution::default())
                }
                _ => self.module(inner),
            },
        }
    }

    /// The `F(X)` of `F(X).t`.
    pub(super) fn applied(&mut self, application: &'a ModuleExpr) -> Module {
        let prefix = ModulePath::written(self.body, application).unwrap_or_default();
        self.with_prefix(prefix, |inferrer| inferrer.module(application))
    }
}
