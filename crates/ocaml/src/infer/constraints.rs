//! `S with type t = ...` and `S with module M = ...`.

use std::sync::Arc;

use super::renewal::{Renewal, Replacement, Substitution};
use super::{Inferrer, Problem};
use crate::hir::{Constraint, ConstraintValue, Path, TypeExprId, TypeParameter};
use crate::types::{Entity, Entry, Module, Scheme, Signature, TypeId};

impl<'a> Inferrer<'a> {
    /// The signature is copied once for all its constraints, of which a library can have dozens.
    pub(super) fn refine(&mut self, base: &Module, constraints: &'a [Constraint]) -> Module {
        let mut substitution = Substitution::default();
        let mut is_partial = false;
        for constraint in constraints {
            let Some(target) = self.constrained(base, &constraint.path) else {
                is_partial = true;
                continue;
            };
            let manifests = match (&constraint.value, target) {
                (ConstraintValue::Type(parameters, ty), Entity::Type(id)) => {
                    vec![(id, self.given_manifest(id, &constraint.path, parameters, *ty))]
                }
                (ConstraintValue::Module(module), Entity::Module(wanted)) => {
                    let actual = self.module(module);
                    let earlier =
                        substitution.iter().map(|(&id, it)| (id, self.manifest_of(it.clone())));
                    let earlier =
                        earlier.map(|(id, it)| (id, Replacement::Expansion(it))).collect();
                    let all = self.require_inclusion_given(&actual, &wanted, module.range, earlier);
                    let own = all.into_iter().filter(|(id, _)| !substitution.contains_key(id));
                    own.map(|(id, it)| (id, self.manifest_of(it))).collect()
                }
                // Its uses in the signature are already expanded, as unknown modules.
                (ConstraintValue::ModuleType(module_type), _) => {
                    self.module(module_type);
                    Vec::new()
                }
                _ => Vec::new(),
            };
            let replace = if constraint.is_substitution {
                Replacement::Expansion
            } else {
                Replacement::Manifest
            };
            substitution.extend(manifests.into_iter().map(|(id, it)| (id, replace(it))));
        }
        let refined = self.renew(base, Renewal::Distinct, substitution);
        let refined =
            constraints.iter().fold(refined, |module, it| self.with_module_given(module, it, 0));
        if is_partial { refined.partial() } else { refined }
    }

    /// The member that a constraint names. If there is none, that is reported.
    fn constrained(&mut self, base: &Module, path: &Path) -> Option<Entity> {
        let mut target = Entity::Module(base.clone());
        for &word in path.modules.iter().chain([&path.last]) {
            let Entity::Module(module) = target else { return Some(Entity::Unknown) };
            let Some(found) = self.find(Some(&module), word.name, |_, _| true) else {
                self.report_unknown(Some(&module), &[], word);
                return None;
            };
            self.note_use(word, &found);
            target = found.entity;
        }
        Some(target)
    }

    fn given_manifest(
        &mut self,
        id: TypeId,
        path: &Path,
        parameters: &[TypeParameter],
        ty: TypeExprId,
    ) -> Scheme {
        let manifest = self.with_parameters(parameters, |inferrer, parameters| {
            let ty = inferrer.annotation(ty);
            inferrer.freeze(&[parameters, &[ty]].concat())
        });
        let takes = self.catalog().get(id).variances.len();
        let given = parameters.len();
        if takes == given {
            return manifest;
        }
        let name = self.body.spell(path).into();
        self.report(path.range(), Problem::TypeArity { name, takes, given });
        Scheme::unknown(takes + 1)
    }

    /// After `:=` the submodule is gone. After `=` it has all that the given module has, which may
    /// be more than the signature listed. `depth` counts the words of the path that lead to `module`.
    fn with_module_given(&self, module: Module, constraint: &Constraint, depth: usize) -> Module {
        let (Module::Structure(signature), false) =
            (&module, matches!(constraint.value, ConstraintValue::Type(..)))
        else {
            return module;
        };
        let qualifier = constraint.path.modules.get(depth);
        let key = &self.body.names[qualifier.unwrap_or(&constraint.path.last).name];
        let changed = |entry: &Entry| {
            let inner = match &entry.entity {
                Entity::Module(inner) if entry.key == *key => inner.clone(),
                _ => return Some(entry.clone()),
            };
            let inner = match qualifier {
                Some(_) => self.with_module_given(inner, constraint, depth + 1),
                None if constraint.is_substitution => return None,
                None => inner.partial_throughout(),
            };
            Some(Entry { entity: Entity::Module(inner), ..entry.clone() })
        };
        let entries = signature.entries().iter().filter_map(changed).collect();
        let identity = signature.identity.clone();
        Module::Structure(Arc::new(Signature::new(entries, identity, signature.is_partial)))
    }
}
