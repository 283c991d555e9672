//! `module rec`: the signatures are read first, and each body sees them all.
//!
//! The signatures can name one another too. So they are read roughly a few times, each time with
//! the names standing for the reading before, and the last reading is then tied to itself.

use crate::hir::{DefId, ModuleExpr, ModuleKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::abbreviations::abbreviation_cycles;
use crate::infer::operations::application::pair_types;
use crate::infer::operations::copying::substitute_in_place;
use crate::infer::operations::substitution::Substitution;
use crate::infer::state::{Problem, Requirement};
use crate::types::{Entity, Identity, Module, TypeId};
use std::sync::Arc;

/// The first reading of the signatures finds their names, and the second what each abbreviates.
const ROUGH_READINGS: usize = 2;

/// One module of a `module rec`.
struct Recursive<'a> {
    def: DefId,
    signature: &'a ModuleExpr,
    /// It is one module in every reading, so that `F(M).t` is one type.
    identity: Identity,
    /// Its implementation; `None` in a signature.
    body: Option<&'a ModuleExpr>,
}

impl<'a> Inferrer<'a> {
    pub(crate) fn recursive_modules(&mut self, written: &'a [(DefId, ModuleExpr)]) {
        let all: Vec<Recursive<'a>> =
            written.iter().map(|(def, value)| self.split_recursive(*def, value)).collect();
        let signatures = self.recursive_signatures(&all);
        for (module, signature) in all.iter().zip(&signatures) {
            self.define(module.def, Entity::Module(signature.clone()));
            if matches!(signature, Module::Functor(_)) && self.is_named_in_signatures(module, &all)
            {
                self.report_at(
                    module.def,
                    Problem::Unsupported(
                        "types that a recursive functor gives to the signatures of its group",
                    ),
                );
            }
        }

        let outer = self.env.enter_recursive_modules(signatures.iter().flat_map(Module::own_types));
        let first_type = self.table.type_count();
        let bodies = all
            .iter()
            .map(|it| it.body.map_or(Module::Unknown, |body| self.named_module(it.def, body)));
        let bodies: Vec<Module> = bodies.collect();
        self.env.leave_recursive_modules(outer);

        // For the comparison, each type of a signature is the one that its body defines.
        let mut defined = Substitution::default();
        bodies.iter().zip(&signatures).for_each(|(body, signature)| {
            pair_types(&mut self.table, body, signature, &mut defined)
        });
        let bodies = substitute_in_place(&mut self.table, &bodies, first_type, &defined);
        self.break_cycles(first_type);
        for ((module, body), signature) in all.iter().zip(bodies).zip(&signatures) {
            self.require_inclusion_given(&body, signature, module.signature.range, defined.clone());
        }
    }

    /// Whether a signature of the group has a path that starts with the module.
    fn is_named_in_signatures(&self, module: &Recursive<'a>, all: &[Recursive<'a>]) -> bool {
        let name = self.body.defs[module.def].word.name;
        let mut uses = self.body.module_uses.iter().filter(|it| it.module.name == name);
        uses.any(|it| all.iter().any(|own| own.signature.range.contains_range(it.module.range)))
    }

    /// Parts a module into its signature and its body. It must have a signature.
    fn split_recursive(&mut self, def: DefId, value: &'a ModuleExpr) -> Recursive<'a> {
        let identity = self.table.new_identity(self.env.enclosure());
        match &value.kind {
            ModuleKind::Sealed(parts) => {
                Recursive { def, identity, signature: &parts[1], body: Some(&parts[0]) }
            }
            kind => {
                if matches!(kind, ModuleKind::Structure(_) | ModuleKind::Apply(_)) {
                    self.report_at(
                        def,
                        Requirement::RecursiveModuleWithoutType(self.body.name_of(def).clone()),
                    );
                }
                Recursive { def, identity, signature: value, body: None }
            }
        }
    }

    fn recursive_signatures(&mut self, all: &[Recursive<'a>]) -> Vec<Module> {
        let mut readings = vec![vec![Module::Unknown; all.len()]];
        for _ in 0..ROUGH_READINGS {
            let reading = self.quietly(|it| it.read_signatures(all, &readings[readings.len() - 1]));
            readings.push(reading);
        }
        let first_type = self.table.type_count();
        let signatures = self.read_signatures(all, &readings[ROUGH_READINGS]);
        let mut meant = Substitution::default();
        for reading in &readings {
            signatures
                .iter()
                .zip(reading)
                .for_each(|(own, rough)| pair_types(&mut self.table, own, rough, &mut meant));
        }
        let signatures = substitute_in_place(&mut self.table, &signatures, first_type, &meant);
        if let Some(id) =
            self.break_cycles(first_type).filter(|_| !self.inputs.prelude().allows_recursive_types)
        {
            let name = self.catalog().get(id).path().into();
            self.report_at(all[0].def, Problem::CyclicAbbreviation(name));
        }
        signatures
    }

    /// Reads the signatures, with the modules' names standing for an `earlier` reading.
    fn read_signatures(&mut self, all: &[Recursive<'a>], earlier: &[Module]) -> Vec<Module> {
        if self.table.is_exhausted() {
            return earlier.to_vec();
        }
        self.in_scope(|inferrer| {
            for (it, module) in all.iter().zip(earlier) {
                // What one reading of a functor makes cannot be tied to what the next one makes.
                let module = if matches!(module, Module::Functor(_)) {
                    Module::Unknown
                } else {
                    module.clone()
                };
                inferrer.bind(it.def, Entity::Module(module));
            }
            let read = |it: &Recursive<'a>| {
                let mut module = inferrer.named_module(it.def, it.signature);
                if let Module::Structure(signature) = &mut module {
                    let signature = Arc::make_mut(signature);
                    signature.identity = it.identity.clone();
                    signature.is_alias = true;
                }
                module
            };
            all.iter().map(read).collect()
        })
    }

    /// Makes unknown the abbreviations from `first_type` on that contain themselves. Returns one of them.
    pub(super) fn break_cycles(&mut self, first_type: usize) -> Option<TypeId> {
        let mut ids = self.table.types_from(first_type);
        ids.retain(|it| it.is_abbreviation);
        let cyclic: Vec<_> = abbreviation_cycles(self.catalog(), &ids)
            .into_iter()
            .flatten()
            .map(|it| ids[it])
            .collect();
        cyclic.iter().for_each(|&id| self.table.forget_manifest(id));
        cyclic.first().copied()
    }
}
