//! From a name to what it declares, here or in an item above.

use std::sync::Arc;

use surmise_base::words::code;
use surmise_base::{Item, Key};

use super::{Entity, Inferrer, Record, Target, Ty, Typed, interface};
use crate::built_in;
use crate::check::{Declared as _, codes, error};
use crate::hir::{Binding, Def, Link, TYPES, UseId, VALUES};

impl Inferrer<'_> {
    pub(crate) fn lookup(&self, binding: Binding) -> Option<(Def, Entity)> {
        match binding {
            Binding::Local(id) => Some((self.def(id), self.out.entity(id).clone())),
            Binding::Free(index) => match self.links.free[index as usize] {
                Link::Above(item) => self.export(item, &self.body.free[index as usize]),
                Link::TooLate(_) | Link::Unknown => None,
            },
            Binding::Member => None,
        }
    }

    pub(crate) fn export(&self, item: Item, key: &Key) -> Option<(Def, Entity)> {
        let (_, id, entity) = interface(self.db, item).iter().find(|it| it.0 == *key)?;
        Some((Def { item, id: *id }, entity.clone()))
    }

    pub(super) fn struct_fields(&self, def: Def) -> Option<Arc<Record>> {
        let entity = match def.item == self.item {
            true => self.out.entity(def.id),
            false => &interface(self.db, def.item).iter().find(|it| it.1 == def.id)?.2,
        };
        match entity {
            Entity::Struct(record) => Some(Arc::clone(record)),
            _ => None,
        }
    }

    /// Looks a name up and records what it found.
    pub(super) fn resolve(&mut self, id: UseId) -> Option<(Def, Entity)> {
        let found = self.lookup(self.body.uses[id].binding)?;
        self.out.targets.insert(id, Target::Declared(found.0));
        Some(found)
    }

    pub(super) fn name(&mut self, id: UseId) -> Typed {
        let name = &self.body.uses[id];
        let not_a_value = || {
            let message = format!("{} is a routine, so it must be called", code(&name.name));
            error(codes::TYPE, name.range, message)
        };
        match self.resolve(id) {
            found
                if name.skips_iterator
                    && (found.is_none() || !self.rules.domains_skip_iterators) =>
            {
                let message =
                    "a domain cannot use the variable of an earlier domain in the same list";
                self.fail(codes::SYMBOL, name.range, message);
            }
            Some((_, Entity::Variable(it))) => return Typed { ty: it.ty, value: it.value },
            Some((def, Entity::Routine(_))) => {
                self.report(not_a_value().declared_at(Some(def)));
            }
            Some(_) => {}
            None if self.rules.has_null && matches!(&*name.name, "null" | "identity") => {
                self.out.targets.insert(id, Target::Constant);
                return Ty::Null.into();
            }
            None if built_in::routine(&name.name, self.rules).is_some() => {
                self.report(not_a_value());
            }
            None => self.unknown_name(id, VALUES),
        }
        Ty::Error.into()
    }

    pub(super) fn named_type(&mut self, id: UseId) -> Ty {
        match self.resolve(id) {
            Some((_, Entity::Type(ty))) => ty,
            Some((def, _)) => Ty::Struct(Arc::new((self.body.uses[id].name.clone(), def))),
            None => {
                self.unknown_name(id, TYPES);
                Ty::Error
            }
        }
    }
}
