//! `S with type t = ...` and `S with module M = ...`.

use std::sync::Arc;

use crate::hir::{Constraint, ConstraintValue, Path};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::application::pair_modules;
use crate::infer::operations::copying::fresh_instance_for;
use crate::infer::operations::layout::may_be_immediate;
use crate::infer::operations::substitution::{Replacement, Substitution, substitute};
use crate::infer::operations::variance::broken_by_definition;
use crate::infer::state::{Problem, Requirement, Violation};
use crate::types::{
    Arguments, Catalog, Entity, Entry, Head, Module, Part, Scheme, Shape, TypeDecl, TypeId,
};

impl<'a> Inferrer<'a> {
    /// The signature `base` under its constraints. A `with module` must see what those before it say.
    /// Otherwise the signature is copied once for many, since a library can have dozens.
    pub(super) fn refine(&mut self, base: &Module, constraints: &'a [Constraint]) -> Module {
        let runs =
            constraints.chunk_by(|_, next| !matches!(next.value, ConstraintValue::Module(_)));
        runs.fold(base.clone(), |module, run| self.refine_at_once(&module, run))
    }

    fn refine_at_once(&mut self, base: &Module, constraints: &'a [Constraint]) -> Module {
        let mut substitution = Substitution::default();
        let mut arguments = Arguments::default();
        let mut is_partial = false;
        for constraint in constraints {
            let Some(target) = self.constrained(base, &constraint.path) else {
                is_partial = true;
                continue;
            };
            let manifests = match (&constraint.value, target) {
                (ConstraintValue::Type { .. }, Entity::Type(id)) => {
                    let manifest = self.given_manifest(id, constraint);
                    self.check_against_declared(id, &manifest, &constraint.path, base);
                    self.check_can_be_given(id, &manifest, constraint);
                    vec![(id, manifest)]
                }
                (ConstraintValue::Module(module), Entity::Module(wanted)) => {
                    let actual = self.module(module);
                    let paired = self.require_inclusion(&actual, &wanted, module.range);
                    pair_modules(&mut self.table, &actual, &wanted, &mut arguments);
                    paired
                        .into_iter()
                        .map(|(id, it)| (id, it.into_manifest(self.catalog())))
                        .collect()
                }
                // The uses of that module type are already expanded, as unknown modules.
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
        let refined = fresh_instance_for(
            &mut self.table,
            self.env.enclosure(),
            base,
            arguments,
            substitution,
        );
        let refined =
            constraints.iter().fold(refined, |module, it| self.with_module_given(module, it, 0));
        if is_partial { refined.partial() } else { refined }
    }

    /// The member that a constraint names. If there is none, that is reported.
    pub(super) fn constrained(&mut self, base: &Module, path: &Path) -> Option<Entity> {
        let mut target = Entity::Module(base.clone());
        for &word in path.modules.iter().chain([&path.last]) {
            let Entity::Module(module) = target else { return Some(Entity::Unknown) };
            let Some(found) = self.find(Some(&module), word.name) else {
                self.report_unknown(Some(&module), &[], word);
                return None;
            };
            self.note_use(word, &found);
            target = found.entity;
        }
        Some(target)
    }

    /// What `with type` says that the signature's type `id` is.
    fn given_manifest(&mut self, id: TypeId, constraint: &Constraint) -> Scheme {
        let Constraint {
            path,
            value: ConstraintValue::Type { parameters, ty, constraints, is_private },
            ..
        } = constraint
        else {
            return Scheme::unknown(1);
        };
        let manifest = self.with_parameters(parameters, |inferrer, parameters| {
            inferrer.impose(constraints);
            let written = inferrer.annotation(*ty);
            if *is_private {
                // Each module of this type has its own private type. We do not tell them apart.
                inferrer.type_variables.account_for_rows(|_| true);
                return Scheme::unknown(parameters.len() + 1);
            }
            inferrer.scheme_of(&[parameters, &[written]].concat())
        });
        let takes = self.catalog().get(id).arity();
        let given = parameters.len();
        if takes == given {
            return manifest;
        }
        let name = self.body.spell(path).into();
        self.output.report(path.range(), Problem::TypeArity { name, takes, given });
        Scheme::unknown(takes + 1)
    }

    /// Requires a `with type` to be of a form that the signature's type `id` allows.
    fn check_can_be_given(&mut self, id: TypeId, given: &Scheme, constraint: &Constraint) {
        let declared = self.table.declaration(id);
        if declared.shape == Shape::Abstract
            && !id.is_abbreviation
            && let Some((_, mark)) =
                broken_by_definition(&mut self.table, given, &declared.variances)
            && self.inputs.db().is_some()
        {
            return self.output.report(constraint.path.range(), Violation::BrokenVariance(mark));
        }
        let named = match given.outermost() {
            None | Some(Part::Unknown) => return,
            _ if self.inputs.db().is_none() => return,
            Some(&Part::Apply(Head::Named(named), _)) => Some(named),
            _ => None,
        };
        let is_unknown =
            named.is_some_and(|it| self.catalog().get(self.catalog().original(it)).is_unknown());
        let has_own_shape = matches!(declared.shape, Shape::Variant(_) | Shape::Record(_));
        let violation = match named {
            _ if is_unknown => return,
            _ if declared.is_class => Violation::ClassInConstraint,
            None if has_own_shape => Violation::OtherShape,
            Some(named) if has_own_shape && !has_same_members(self.catalog(), named, &declared) => {
                Violation::OtherShape
            }
            _ if declared.layout.is_immediate && !may_be_immediate(self.catalog(), given) => {
                Violation::NotImmediate
            }
            None if constraint.is_substitution && !given.has_free_parameters() => {
                Violation::ConstrainedSubstitution
            }
            _ => return,
        };
        self.output.report(constraint.path.range(), violation);
    }

    /// Requires a type that the signature already defines to be `given` the same definition.
    pub(super) fn check_against_declared(
        &mut self,
        id: TypeId,
        given: &Scheme,
        path: &Path,
        base: &Module,
    ) {
        let declaration = self.table.declaration(id);
        let Some(declared) = declaration.manifest.as_ref().filter(|_| self.inputs.db().is_some())
        else {
            return;
        };
        if declaration.constraints.is_some() || !given.has_free_parameters() {
            return;
        }
        // The signature's other types may be given too, before or after this one.
        let unknown = |id| (id, Replacement::unknown(self.catalog().get(id).arity()));
        let open: Substitution = base.own_types().into_iter().map(unknown).collect();
        self.table.spend(open.len());
        let declared = substitute(&mut self.table, declared, &open);
        let parameters = self.table.declared_skolems(declaration.arity(), 0);
        let [Some(declared), Some(given)] =
            [&declared, given].map(|it| self.table.instantiate_roots(it, &parameters).pop())
        else {
            return;
        };
        if !self.table.equate(given, declared).is_unified() {
            let name = self.body.spell(path).into();
            self.output
                .report(path.range(), Requirement::ContradictedType { name, declared, given });
        }
    }

    /// Applies a `with module`. After `:=` the submodule is gone. After `=` it has all that the
    /// given module has, which may be more than the signature listed. `depth` counts the words of
    /// the path that lead to `module`.
    fn with_module_given(&self, module: Module, constraint: &Constraint, depth: usize) -> Module {
        let (Module::Structure(signature), false) =
            (&module, matches!(constraint.value, ConstraintValue::Type { .. }))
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
                None if matches!(constraint.value, ConstraintValue::Module(_)) => inner.stand_in(),
                None => inner,
            };
            Some(Entry { entity: Entity::Module(inner), ..entry.clone() })
        };
        let entries = signature.entries().iter().filter_map(changed).collect();
        Module::Structure(Arc::new(signature.with_entries(entries)))
    }
}

/// Whether the type that `id` leads to has the constructors or fields of `declared`, by their names.
fn has_same_members(catalog: Catalog<'_>, id: TypeId, declared: &TypeDecl) -> bool {
    let is_same = |id: TypeId| match (&catalog.get(id).shape, &declared.shape) {
        (Shape::Variant(own), Shape::Variant(all)) => {
            own.iter().map(|it| &it.name).eq(all.iter().map(|it| &it.name))
        }
        (Shape::Record(own), Shape::Record(all)) => {
            own.iter().map(|it| &it.name).eq(all.iter().map(|it| &it.name))
        }
        (own, _) => *own == Shape::Unread,
    };
    is_same(id) || is_same(catalog.original(id)) || declared.manifest.is_some()
}
