//! Copying a module with new types in place of its own.
//!
//! This one operation gives a module a new name, makes an instance of a module type, applies a
//! functor and adds a `with` constraint.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Inferer;
use super::declarations::combine;
use crate::hir::Namespace;
use crate::types::{
    Constructor, Entity, Entry, Field, Functor, Head, MAX_TYPE_PARTS, Module, Part, Scheme,
    SchemeBuilder, Shape, Signature, TypeDecl, TypeId,
};

/// What copying an entry costs, in the solver's units.
const ENTRY_COST: usize = 8;

pub(super) type Substitution = FxHashMap<TypeId, Replacement>;

#[derive(Clone)]
pub(super) enum Replacement {
    Type(TypeId),
    /// Every use is spelt out, and the type itself is dropped.
    Expansion(Scheme),
    /// The type's copy is to abbreviate this.
    Manifest(Scheme),
}

/// How a copied type relates to its original.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Renewal {
    /// It is equal to it.
    Alias,
    Distinct,
    /// It is equal to the copies made by applying the functor to the module with this identity.
    Applied(u64),
    /// It stays a placeholder, as in a functor's parameter or a module type.
    Unchanged,
}

impl Renewal {
    /// For what is inside a functor's result, which is no type of the functor itself.
    fn under_functor(self) -> Renewal {
        if self == Renewal::Alias { Renewal::Unchanged } else { self }
    }

    fn of_entry(self, entry: &Entry) -> Renewal {
        if Namespace::of(&entry.key) == Namespace::ModuleType { Renewal::Unchanged } else { self }
    }
}

struct Copy {
    substitution: Substitution,
    /// Each new type with its original, and what it abbreviates if that is new.
    made: Vec<(TypeId, TypeId, Option<Scheme>)>,
}

impl Inferer<'_> {
    /// A copy of the module whose types are named after the current prefix.
    pub(super) fn renew(
        &mut self,
        module: &Module,
        renewal: Renewal,
        substitution: Substitution,
    ) -> Module {
        let mut copy = Copy { substitution, made: Vec::new() };
        self.renew_types(module, &self.prefix.clone(), renewal, &mut copy);
        for (id, original, manifest) in copy.made {
            let (original, substitution) = (self.declaration(original), &copy.substitution);
            let manifest = manifest
                .or_else(|| Some(self.substitute(original.manifest.as_ref()?, substitution)));
            let shape = match &original.shape {
                Shape::Variant(all) => Shape::Variant(
                    all.iter().map(|it| self.renew_constructor(it, substitution)).collect(),
                ),
                Shape::Record(all) => {
                    let field = |it: &Arc<Field>| Field {
                        owner: id,
                        scheme: self.substitute(&it.scheme, substitution),
                        ..(**it).clone()
                    };
                    Shape::Record(all.iter().map(field).map(Arc::new).collect())
                }
                other => other.clone(),
            };
            let own = Arc::make_mut(&mut self.types[id.index as usize]);
            (own.manifest, own.shape) = (manifest, shape);
        }
        self.renew_entries(module, renewal, &copy.substitution)
    }

    /// What a type that stands for the replacement abbreviates.
    pub(super) fn manifest_of(&self, replacement: Replacement) -> Scheme {
        let id = match replacement {
            Replacement::Type(id) => id,
            Replacement::Expansion(manifest) | Replacement::Manifest(manifest) => return manifest,
        };
        let (arity, mut builder) =
            (self.catalog().get(id).variances.len(), SchemeBuilder::default());
        let mut roots: Vec<u32> = (0..arity).map(|_| builder.add(Part::Variable, &[])).collect();
        roots.push(builder.add(Part::Apply(Head::Named(id), arity as u32), &roots));
        builder.finish(&roots)
    }

    fn renew_types(&mut self, module: &Module, prefix: &str, renewal: Renewal, copy: &mut Copy) {
        let entries = match module {
            Module::Structure(signature) if !self.solver.is_exhausted() => signature.entries(),
            Module::Functor(functor) => {
                self.renew_types(
                    &functor.parameter,
                    &format!("{}.", functor.parameter_name),
                    Renewal::Unchanged,
                    copy,
                );
                return self.renew_types(&functor.result, prefix, renewal.under_functor(), copy);
            }
            _ => return,
        };
        self.solver.spend((entries.len() + 1) * ENTRY_COST + prefix.len());
        for entry in entries {
            let name = &entry.key.name;
            let id = match &entry.entity {
                Entity::Type(id) => *id,
                Entity::Module(inner) => {
                    self.renew_types(
                        inner,
                        &format!("{prefix}{name}."),
                        renewal.of_entry(entry),
                        copy,
                    );
                    continue;
                }
                _ => continue,
            };
            let manifest = match copy.substitution.get(&id) {
                Some(Replacement::Manifest(manifest)) => Some(manifest.clone()),
                Some(_) => continue,
                None => (renewal == Renewal::Alias && !id.is_abbreviation)
                    .then(|| self.manifest_of(Replacement::Type(id))),
            };
            let original = self.declaration(id);
            let declaration = TypeDecl {
                path: format!("{prefix}{name}").into(),
                identity: self.renew_identity(original.identity, renewal),
                variances: original.variances.clone(),
                manifest: None,
                shape: Shape::Abstract,
                ..*original
            };
            let new = self.add_type(declaration, id.is_abbreviation || manifest.is_some());
            copy.substitution.insert(id, Replacement::Type(new));
            copy.made.push((new, id, manifest));
        }
    }

    fn renew_identity(&mut self, identity: u64, renewal: Renewal) -> u64 {
        match renewal {
            Renewal::Alias | Renewal::Unchanged => identity,
            Renewal::Distinct => self.identity(),
            Renewal::Applied(argument) => combine((identity, argument)),
        }
    }

    fn renew_entries(
        &mut self,
        module: &Module,
        renewal: Renewal,
        substitution: &Substitution,
    ) -> Module {
        let signature = match module {
            Module::Structure(signature) if !self.solver.is_exhausted() => signature,
            Module::Functor(functor) => {
                return Module::Functor(Arc::new(Functor {
                    parameter_name: functor.parameter_name.clone(),
                    parameter: self.renew_entries(
                        &functor.parameter,
                        Renewal::Unchanged,
                        substitution,
                    ),
                    result: self.renew_entries(
                        &functor.result,
                        renewal.under_functor(),
                        substitution,
                    ),
                }));
            }
            _ => return Module::Unknown,
        };
        let renew = |entry: &Entry| {
            let entity = match &entry.entity {
                Entity::Value(scheme, primitive) => {
                    Entity::Value(self.substitute(scheme, substitution), *primitive)
                }
                Entity::Type(id) => Entity::Type(renamed(*id, substitution)?),
                Entity::Module(inner) => {
                    Entity::Module(self.renew_entries(inner, renewal.of_entry(entry), substitution))
                }
                Entity::Constructor(it) => {
                    Entity::Constructor(self.renew_constructor(it, substitution))
                }
                Entity::Field(it) => {
                    let (owner, scheme) = (
                        renamed(it.owner, substitution)?,
                        self.substitute(&it.scheme, substitution),
                    );
                    Entity::Field(Arc::new(Field { owner, scheme, ..(**it).clone() }))
                }
                other => other.clone(),
            };
            Some(Entry { key: entry.key.clone(), entity, origin: entry.origin })
        };
        let entries = signature.entries().iter().filter_map(renew).collect();
        let identity = self.renew_identity(signature.identity, renewal);
        Module::Structure(Arc::new(Signature::new(entries, identity, signature.is_partial)))
    }

    fn renew_constructor(
        &mut self,
        original: &Constructor,
        substitution: &Substitution,
    ) -> Arc<Constructor> {
        let owner = renamed(original.owner, substitution).unwrap_or(original.owner);
        Arc::new(Constructor {
            owner,
            scheme: self.substitute(&original.scheme, substitution),
            ..original.clone()
        })
    }

    pub(super) fn substitute(&mut self, scheme: &Scheme, substitution: &Substitution) -> Scheme {
        let is_replaced = |(part, _): (&Part, _)| matches!(part, Part::Apply(Head::Named(id), _) if substitution.contains_key(id));
        if !scheme.parts().any(is_replaced) {
            return scheme.clone();
        }
        let mut builder = SchemeBuilder::default();
        let roots = splice(scheme, &[], substitution, &mut builder);
        self.solver.spend(builder.len());
        builder.finish(&roots)
    }
}

/// `None` for a type that is dropped.
fn renamed(id: TypeId, substitution: &Substitution) -> Option<TypeId> {
    match substitution.get(&id) {
        Some(Replacement::Type(new)) => Some(*new),
        Some(Replacement::Expansion(_)) => None,
        Some(Replacement::Manifest(_)) | None => Some(id),
    }
}

/// Adds the scheme to the builder with `given` for its first variables, and returns its roots.
fn splice(
    scheme: &Scheme,
    given: &[u32],
    substitution: &Substitution,
    builder: &mut SchemeBuilder,
) -> Vec<u32> {
    let (mut given, mut indices) = (given.iter(), Vec::new());
    for (part, arguments) in scheme.parts() {
        let arguments: Vec<u32> = arguments.iter().map(|&it| indices[it as usize]).collect();
        indices.push(match part {
            Part::Variable => {
                given.next().copied().unwrap_or_else(|| builder.add(Part::Variable, &[]))
            }
            Part::Apply(Head::Named(id), arity) => {
                let id = renamed(*id, substitution).unwrap_or(*id);
                match substitution.get(&id) {
                    Some(Replacement::Expansion(manifest)) if builder.len() < MAX_TYPE_PARTS => {
                        splice(manifest, &arguments, substitution, builder)
                            .pop()
                            .unwrap_or_default()
                    }
                    _ => builder.add(Part::Apply(Head::Named(id), *arity), &arguments),
                }
            }
            other => builder.add(other.clone(), &arguments),
        });
    }
    scheme.roots().iter().map(|&root| indices[root as usize]).collect()
}
