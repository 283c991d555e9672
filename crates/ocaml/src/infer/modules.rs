//! The signatures of modules and module types.
//!
//! Both are described by a [`Module`]. A path gives the very module that it names, and binding that
//! to a name copies its types, so that they are printed by the new name.

mod constraints;
mod dependent;
mod escapes;
mod functors;
mod items;
mod local;
mod packages;
mod recursive;

use std::sync::Arc;

use surmise_syntax::TextRange;

use super::inferrer::Inferrer;
use super::operations::copying::{fresh_instance, strengthen};
use super::operations::inclusion::include;
use super::operations::substitution::Substitution;
use super::state::Problem;
use crate::hir::{DefId, DefinitionKind, ModuleExpr, ModuleKind, Namespace, Path};
use crate::infer::env::Found;
use crate::infer::state::Violation;
use crate::types::{Container, Enclosure, Entity, Identity, Module, ModulePath, Origin, Signature};

impl<'a> Inferrer<'a> {
    /// The members of a library module, whose text is given as a module type.
    pub(crate) fn library_signature(&mut self, identity: Identity) -> Signature {
        match self.body.definition.as_ref().map(|it| &it.kind) {
            Some(DefinitionKind::ModuleType {
                value: ModuleExpr { kind: ModuleKind::Signature(all), range },
                ..
            }) => self.signature_of(all, *range, identity),
            _ => Signature::default(),
        }
    }

    /// The value of `module M = ...`, whose types are named after `M`.
    pub(crate) fn named_module(&mut self, def: DefId, value: &'a ModuleExpr) -> Module {
        let prefix = self.env.prefix().member(self.body.name_of(def).clone());
        self.with_prefix(prefix, |inferrer| inferrer.owned_module(value))
    }

    /// A module with types of its own, named after the current prefix.
    pub(crate) fn owned_module(&mut self, expr: &'a ModuleExpr) -> Module {
        let module = self.module(expr);
        let is_module_type =
            |path: &Path| Namespace::of(&self.body.names[path.last.name]) == Namespace::ModuleType;
        match &expr.kind {
            ModuleKind::Path(path) | ModuleKind::Applied(_, path) if is_module_type(path) => {
                self.fresh_instance(&module, Substitution::default())
            }
            ModuleKind::Path(_) | ModuleKind::Applied(..) | ModuleKind::Script(_) => {
                strengthen(&mut self.table, self.env.enclosure(), &module)
            }
            _ => module,
        }
    }

    /// An instance of a module type, whose new types are named after the current prefix.
    fn fresh_instance(&mut self, module: &Module, substitution: Substitution) -> Module {
        fresh_instance(&mut self.table, self.env.enclosure(), module, substitution)
    }

    /// A module that is only looked into, so that its members need not all be inferred.
    pub(crate) fn lazy_module(&mut self, expr: &'a ModuleExpr) -> Module {
        match &expr.kind {
            ModuleKind::Path(path) => {
                let was_doubtful = self.definition.take_doubt();
                let found = self.resolve(path);
                // A module that we cannot see may have its own version of one of the library's.
                let may_be_hidden = self.definition.is_doubtful()
                    && found.origin.and_then(Origin::item).is_none()
                    && !matches!(found.entity, Entity::Module(Module::Lazy(_)));
                self.definition.doubt_if(was_doubtful);
                if may_be_hidden { Module::Unknown } else { found.module() }
            }
            _ => self.module(expr),
        }
    }

    /// The module that an expression stands for, with all its members at hand. A new kind of module
    /// expression goes here.
    pub(crate) fn module(&mut self, expr: &'a ModuleExpr) -> Module {
        match &expr.kind {
            ModuleKind::Unknown => Module::Unknown,
            ModuleKind::Path(_) => {
                let module = self.lazy_module(expr);
                self.inputs.force(&module)
            }
            ModuleKind::Applied(application, path) => {
                let result = self.applied(application);
                self.resolve_from(Some(result), path).module()
            }
            ModuleKind::Unit => {
                let identity = self.table.new_identity(self.env.enclosure());
                Module::Structure(Arc::new(Signature::new(Vec::new(), identity)))
            }
            ModuleKind::Items => self.start_structure(),
            ModuleKind::Unpack(value) => self.unpack(*value),
            ModuleKind::Script(path) => {
                let script = self.script(path, expr.range);
                self.inputs.force(&script)
            }
            ModuleKind::Structure(all) | ModuleKind::Signature(all) => {
                let identity = self.table.new_identity(self.env.enclosure());
                let first_type = self.table.type_count();
                let signature = self.signature_of(all, expr.range, identity);
                self.forbid_hidden_types(expr, &signature, first_type);
                Module::Structure(Arc::new(signature))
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
            ModuleKind::TypeOf(inner) => {
                let module = match &inner.kind {
                    ModuleKind::Path(path) => self.module_type_of(path),
                    _ => {
                        let unevaluated =
                            Enclosure { is_applicative: false, ..self.env.enclosure().clone() };
                        self.in_enclosure(unevaluated, |it| it.module(inner))
                    }
                };
                self.forbid_weak_members(&module, expr.range);
                module
            }
        }
    }

    /// Reports a module whose type is taken while one of its values still has a weak variable.
    fn forbid_weak_members(&mut self, module: &Module, range: TextRange) {
        let Module::Structure(signature) = module else { return };
        for entry in signature.declarations() {
            if let Entity::Value(scheme, None) = &entry.entity
                && let Some(settled) = self.table.with_weak_variables_settled(scheme)
                && settled.weak_variables().next().is_some()
                && self.table.level() == 0
            {
                return self.output.report(range, Violation::WeakMember(entry.key.name.clone()));
            }
        }
    }

    /// `module type of path`
    fn module_type_of(&mut self, path: &Path) -> Module {
        let found = self.resolve(path);
        let first = path.modules.first().and_then(|it| self.find(None, it.name));
        let is_file = matches!(found.entity, Entity::Module(Module::Lazy(Container::File(_))));
        let is_aliased =
            self.is_reached_by_alias(first.as_ref().filter(|_| !is_file).unwrap_or(&found));
        let module = self.inputs.force(&found.module());
        match is_aliased {
            true => strengthen(&mut self.table, self.env.enclosure(), &module),
            false => self.fresh_instance(&module, Substitution::default()),
        }
    }

    /// Whether the build reaches a module through an alias, so that `module type of` keeps its types.
    /// It does those of the standard library, and the other files that dune wraps.
    fn is_reached_by_alias(&self, module: &Found) -> bool {
        let Some(db) = self.inputs.db() else { return true };
        let file = match (&module.entity, module.origin.and_then(Origin::item)) {
            (Entity::Module(Module::Lazy(Container::File(file))), None) => *file,
            (_, Some(item)) => item.file(db),
            (_, None) => return true,
        };
        Some(file) != self.inputs.file() && file.standing(db).is_aliased
    }

    /// Reports how `actual` falls short of the signature `wanted`, at `range` if there is no better
    /// place. Returns which of its types each type of `wanted` stands for.
    pub(crate) fn require_inclusion(
        &mut self,
        actual: &Module,
        wanted: &Module,
        range: TextRange,
    ) -> Substitution {
        self.require_inclusion_given(actual, wanted, range, Substitution::default())
    }

    /// Requires inclusion where it is `known` what some types that `wanted` mentions stand for.
    fn require_inclusion_given(
        &mut self,
        actual: &Module,
        wanted: &Module,
        range: TextRange,
        known: Substitution,
    ) -> Substitution {
        let inclusion =
            include(&mut self.table, &self.inputs, self.env.enclosure(), actual, wanted, known);
        self.output.add_ties(inclusion.ties);
        self.output.record(|record| {
            record.demands.extend(inclusion.demands);
            record.is_incomplete |= inclusion.may_demand_more;
        });
        for shortfall in inclusion.shortfalls {
            let member = self.inputs.own_range(shortfall.actual);
            let member = member.filter(|&it| self.definition.range().contains_range(it));
            self.output.report(member.unwrap_or(range), Problem::Signature(shortfall));
        }
        inclusion.substitution
    }

    /// The module that the `F(X)` of `F(X).t` stands for.
    pub(crate) fn applied(&mut self, application: &'a ModuleExpr) -> Module {
        let prefix = ModulePath::written(self.body, application).unwrap_or_default();
        self.with_prefix(prefix, |inferrer| inferrer.module(application))
    }
}
