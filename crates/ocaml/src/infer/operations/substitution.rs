//! Substitutions of declared types, and applying one to a scheme.
//!
//! A functor's application, a `with type` and the comparison with a signature all say that some
//! declared types now stand for others.

use rustc_hash::FxHashMap;

use crate::infer::table::Table;
use crate::types::{Catalog, Head, MAX_TYPE_PARTS, Part, Scheme, SchemeBuilder, TypeId};

/// What becomes of each of some declared types.
pub(crate) type Substitution = FxHashMap<TypeId, Replacement>;

/// What becomes of one declared type.
#[derive(Clone)]
pub(crate) enum Replacement {
    /// Every use names this type instead.
    Type(TypeId),
    /// Every use is spelt out as this, and the type itself is dropped, as with `with type t := u`.
    Expansion(Scheme),
    /// The type's copy is to abbreviate this, as with `with type t = u`.
    Manifest(Scheme),
}

impl Replacement {
    /// The replacement that makes every use of a type with this many parameters unknown.
    pub(crate) fn unknown(arity: usize) -> Replacement {
        Replacement::Expansion(Scheme::unknown(arity + 1))
    }

    /// What a type that stands for the replacement abbreviates.
    pub(crate) fn into_manifest(self, catalog: Catalog<'_>) -> Scheme {
        let id = match self {
            Replacement::Type(id) => id,
            Replacement::Expansion(manifest) | Replacement::Manifest(manifest) => return manifest,
        };
        let arity = catalog.get(id).arity();
        let mut builder = SchemeBuilder::default();
        let mut roots: Vec<u32> = (0..arity).map(|_| builder.add(Part::Variable, &[])).collect();
        roots.push(builder.add(Part::Apply(Head::Named(id), arity as u32), &roots));
        builder.finish(&roots)
    }
}

/// The scheme with the substitution applied.
pub(crate) fn substitute(
    table: &mut Table<'_>,
    scheme: &Scheme,
    substitution: &Substitution,
) -> Scheme {
    if !scheme.named_types().any(|id| substitution.contains_key(&id)) {
        return scheme.clone();
    }
    // Most substitutions only rename, which leaves the shape as it is.
    let is_kept = |id: &TypeId| renamed(*id, substitution).is_some();
    if let Some(new) = scheme.renamed(|id| renamed(id, substitution).filter(is_kept)) {
        table.spend(new.len() / 2);
        return new;
    }
    let mut builder = SchemeBuilder::default();
    let roots = splice(scheme, &[], substitution, &mut builder);
    table.spend(builder.len() / 2);
    builder.finish(&roots)
}

/// The type that takes the place of `id`; `None` if it is dropped.
pub(super) fn renamed(id: TypeId, substitution: &Substitution) -> Option<TypeId> {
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
    let mut given = given.iter();
    let mut indices = Vec::new();
    let mut cycles = Vec::new();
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
            &Part::Cycle(target) => {
                cycles.push((builder.len() as u32, target));
                builder.add(Part::Cycle(0), &[])
            }
            other => builder.add(other.clone(), &arguments),
        });
    }
    cycles
        .into_iter()
        .for_each(|(cycle, target)| builder.close_cycle(cycle, indices[target as usize]));
    scheme.roots().iter().map(|&root| indices[root as usize]).collect()
}
