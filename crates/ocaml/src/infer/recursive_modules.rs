//! `module rec`: the signatures are read first, and each body sees them all.

use super::renewal::Substitution;
use super::{Inferrer, Requirement};
use crate::hir::{DefId, ModuleExpr, ModuleKind};
use crate::types::{Entity, Identity, Module, TypeId};

/// The first reading of the signatures finds their names, and the second what each abbreviates.
const ROUGH_READINGS: usize = 2;

struct Recursive<'a> {
    def: DefId,
    signature: &'a ModuleExpr,
    /// `None` in a signature.
    body: Option<&'a ModuleExpr>,
}

impl<'a> Inferrer<'a> {
    pub(super) fn recursive_modules(&mut self, written: &'a [(DefId, ModuleExpr)]) {
        let all: Vec<Recursive<'a>> =
            written.iter().map(|(def, value)| self.split_recursive(*def, value)).collect();
        let signatures = self.recursive_signatures(&all);
        for (module, signature) in all.iter().zip(&signatures) {
            self.define(module.def, Entity::Module(signature.clone()));
        }

        let anchors = self.anchors.len();
        self.anchors.extend(signatures.iter().flat_map(Module::own_types));
        let first_type = self.types.len();
        let bodies = all
            .iter()
            .map(|it| it.body.map_or(Module::Unknown, |body| self.named_module(it.def, body)));
        let bodies: Vec<Module> = bodies.collect();
        self.anchors.truncate(anchors);

        // For the comparison, each type of a signature is the one that its body defines.
        let mut defined = Substitution::default();
        bodies
            .iter()
            .zip(&signatures)
            .for_each(|(body, signature)| self.pair_types(body, signature, &mut defined));
        let bodies = self.tie_knot(&bodies, first_type, &defined);
        for ((module, body), signature) in all.iter().zip(bodies).zip(&signatures) {
            self.require_inclusion_given(&body, signature, module.signature.range, defined.clone());
        }
    }

    fn split_recursive(&mut self, def: DefId, value: &'a ModuleExpr) -> Recursive<'a> {
        match &value.kind {
            ModuleKind::Sealed(parts) => {
                Recursive { def, signature: &parts[1], body: Some(&parts[0]) }
            }
            kind => {
                if matches!(kind, ModuleKind::Structure(_) | ModuleKind::Apply(_)) {
                    self.report(
                        self.body.defs[def].word.range,
                        Requirement::RecursiveModuleWithoutType(self.body.name_of(def).clone()),
                    );
                }
                Recursive { def, signature: value, body: None }
            }
        }
    }

    fn recursive_signatures(&mut self, all: &[Recursive<'a>]) -> Vec<Module> {
        let mut readings = vec![vec![Module::Unknown; all.len()]];
        for _ in 0..ROUGH_READINGS {
            let reading = self.quietly(|it| it.read_signatures(all, &readings[readings.len() - 1]));
            readings.push(reading);
        }
        let first_type = self.types.len();
        let signatures = self.read_signatures(all, &readings[ROUGH_READINGS]);
        let mut meant = Substitution::default();
        for reading in &readings {
            signatures
                .iter()
                .zip(reading)
                .for_each(|(own, rough)| self.pair_types(own, rough, &mut meant));
        }
        self.tie_knot(&signatures, first_type, &meant)
    }

    /// With the modules' names standing for an `earlier` reading.
    fn read_signatures(&mut self, all: &[Recursive<'a>], earlier: &[Module]) -> Vec<Module> {
        if self.solver.is_exhausted() {
            return earlier.to_vec();
        }
        let mark = self.scope.mark();
        all.iter()
            .zip(earlier)
            .for_each(|(it, module)| self.bind(it.def, Entity::Module(module.clone())));
        let signatures = all.iter().map(|it| self.named_module(it.def, it.signature)).collect();
        self.scope.restore(mark);
        signatures
    }

    /// Applies the substitution to the modules, and to the types from `first_type` on in place.
    fn tie_knot(
        &mut self,
        modules: &[Module],
        first_type: usize,
        substitution: &Substitution,
    ) -> Vec<Module> {
        let modules = self.rewrite(modules, first_type, substitution);
        let is_abbreviation = |index: &usize| self.types[*index].manifest.is_some();
        let indices = (first_type..self.types.len()).filter(is_abbreviation);
        let ids: Vec<_> = indices
            .map(|it| TypeId { home: self.home, index: it as u32, is_abbreviation: true })
            .collect();
        for index in self.abbreviation_cycles(&ids).into_iter().flatten() {
            self.forget_manifest(ids[index]);
        }
        modules
    }

    /// Inside the body of `A`, a new type `t` is the one that the signature calls `A.t`.
    pub(super) fn anchored_identity(&self, name: &str) -> Option<Identity> {
        let catalog = self.catalog();
        let is_it = |id: &&TypeId| {
            catalog.get(**id).name == name && catalog.get(**id).module == self.prefix
        };
        Some(catalog.get(catalog.original(*self.anchors.iter().rfind(is_it)?)).identity.clone())
    }
}
