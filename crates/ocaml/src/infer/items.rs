//! The header and the `end` of a structure whose members are items.
//!
//! The header gives the module its type without looking at the members: a signature, or a lazy
//! module. The `end` compares the members with the signature.

use surmise_syntax::TextRange;

use super::Inferrer;
use crate::hir::ModuleExpr;
use crate::types::{Container, Enclosure, Entity, Entry, Home, Interior, Module, Seal};

impl<'a> Inferrer<'a> {
    /// At the `struct` that ends a header.
    pub(super) fn start_structure(&mut self) -> Module {
        let Home::Item(header) = self.home else { return Module::Unknown };
        let parameters = self.scope.all_since(0).map(|(word, found)| Entry {
            key: self.body.names[word.name].clone(),
            entity: found.entity.clone(),
            origin: found.origin,
        });
        let parameters = parameters.collect();
        let enclosure = Enclosure { prefix: self.prefix.clone(), argument: self.argument.clone() };
        let identity = self.identity();
        self.interior = Some(Box::new(Interior { enclosure, identity, parameters, seal: None }));
        Module::Lazy(Container::Structure(header))
    }

    /// Compares a module with its type, or if its members are still to come, leaves that to its `end`.
    pub(super) fn seal(&mut self, actual: Module, wanted: &Module, range: TextRange) {
        match self.interior.as_mut().filter(|_| actual.has_lazy_part()) {
            Some(interior) => interior.seal = Some(Seal { actual, wanted: wanted.clone() }),
            None => _ = self.require_inclusion(&actual, wanted, range),
        }
    }

    pub(super) fn end_structure(&mut self, own_seal: Option<&'a ModuleExpr>, range: TextRange) {
        let own_seal = own_seal.map(|it| self.owned_module(it));
        let (Some(db), Some(header)) = (self.db, self.links.closes) else { return };
        let opening = self.lookup.exports(db, header);
        let mut structure = Module::Lazy(Container::Structure(header));
        if let Some(wanted) = own_seal {
            self.require_inclusion(&self.force(&structure), &wanted, range);
            structure = wanted;
            for entry in opening.members.entries() {
                let Entity::Module(module) = &entry.entity else { continue };
                let entity = Entity::Module(module.with_lazy_part(|_| structure.clone()));
                self.block.entries.push(Entry { entity, ..entry.clone() });
            }
        }
        if let Some(Seal { actual, wanted }) =
            opening.interior.as_ref().and_then(|it| it.seal.as_ref())
        {
            let actual = self.force(&actual.with_lazy_part(|_| structure));
            self.require_inclusion(&actual, wanted, range);
        }
    }
}
