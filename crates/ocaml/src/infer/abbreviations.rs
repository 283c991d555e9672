//! Abbreviations that contain themselves. That is allowed only inside a polymorphic variant or an
//! object, and with the same arguments.

use surmise_base::dependency_order;

use super::{Inferrer, Problem, Requirement};
use crate::hir::DefId;
use crate::types::{Head, Part, Scheme, TypeId};

impl Inferrer<'_> {
    /// Reports those that would expand for ever, and makes them unknown.
    pub(super) fn check_abbreviations(&mut self, ids: &[TypeId], defs: &[DefId]) {
        for cycle in self.abbreviation_cycles(ids) {
            // What we cannot read may be a variant or an object.
            let manifests =
                cycle.iter().filter_map(|&it| self.catalog().get(ids[it]).manifest.as_ref());
            let is_unread = |id| self.catalog().get(id).is_unknown();
            if !manifests.flat_map(Scheme::named_types).any(is_unread) {
                let def = defs[cycle[0]];
                let problem = match self.prelude.allows_recursive_types {
                    true => Problem::RECURSIVE_TYPES,
                    false => Problem::CyclicAbbreviation(self.body.name_of(def).clone()),
                };
                self.report(self.body.defs[def].word.range, problem);
            }
            cycle.into_iter().for_each(|it| self.forget_manifest(ids[it]));
        }
        for (&id, &def) in ids.iter().zip(defs).filter(|it| it.0.is_abbreviation) {
            if self.is_irregular(id) {
                self.report(
                    self.body.defs[def].word.range,
                    Requirement::Irregular(self.body.name_of(def).clone()),
                );
                self.forget_manifest(id);
            }
        }
    }

    pub(super) fn forget_manifest(&mut self, id: TypeId) {
        let own = self.own_type(id);
        own.manifest = Some(Scheme::unknown(own.variances.len() + 1));
        own.constraints = None;
    }

    /// Each is a list of positions in `ids`, which are sorted.
    pub(super) fn abbreviation_cycles(&self, ids: &[TypeId]) -> Vec<Vec<usize>> {
        let mentioned = |index: usize| -> Vec<usize> {
            let manifest = self.catalog().get(ids[index]).manifest.iter();
            let own =
                manifest.flat_map(|it| self.unguarded_types(it)).filter(|it| it.home == self.home);
            own.filter_map(|id| ids.binary_search_by_key(&id.index, |it| it.index).ok()).collect()
        };
        let mut cycles = Vec::new();
        dependency_order(
            ids.len(),
            |it| mentioned(it).into_iter(),
            |group| {
                if group.len() > 1 || mentioned(group[0]).contains(&group[0]) {
                    cycles.push(group.to_vec());
                }
            },
        );
        cycles
    }

    /// The types that a manifest names outside every row.
    fn unguarded_types(&self, manifest: &Scheme) -> Vec<TypeId> {
        let parts: Vec<_> = manifest.parts().collect();
        let mut is_reached = vec![false; parts.len()];
        manifest.roots().last().into_iter().for_each(|&root| is_reached[root as usize] = true);
        let mut found = Vec::new();
        for (index, (part, arguments)) in parts.into_iter().enumerate().rev() {
            let is_guard = match part {
                _ if !is_reached[index] => continue,
                Part::Apply(Head::Named(id), _) => {
                    found.push(*id);
                    !arguments.is_empty() && self.has_row(*id)
                }
                _ => matches!(part, Part::Apply(Head::Row(_), _)),
            };
            arguments.iter().for_each(|&it| is_reached[it as usize] |= !is_guard);
        }
        found
    }

    /// Whether it abbreviates something with a row, and so may put its arguments inside one.
    fn has_row(&self, id: TypeId) -> bool {
        let catalog = self.catalog();
        let manifest = catalog.get(catalog.original(id)).manifest.iter();
        manifest.flat_map(Scheme::parts).any(|it| matches!(it.0, Part::Apply(Head::Row(_), _)))
    }

    fn is_irregular(&self, id: TypeId) -> bool {
        let declaration = self.catalog().get(id);
        let Some(manifest) =
            declaration.manifest.as_ref().filter(|_| declaration.constraints.is_none())
        else {
            return false;
        };
        let parameters = &manifest.roots()[..manifest.roots().len() - 1];
        manifest.parts().any(|(part, arguments)| {
            matches!(part, Part::Apply(Head::Named(own), _) if *own == id)
                && arguments != parameters
        })
    }
}
