//! A structure may have only one type, module, module type or exception of a name. Only one that
//! an `include` brought may be hidden by a later one.

use surmise_base::Key;
use surmise_syntax::TextRange;

use super::{Inferrer, Problem};
use crate::hir::{DefId, Relation, blocks};
use crate::types::{Entity, Home, Origin, Signature};

fn must_be_unique(entity: &Entity) -> bool {
    match entity {
        Entity::Constructor(constructor) => constructor.tag.is_none(),
        other => matches!(other, Entity::Type(_) | Entity::Module(_)),
    }
}

impl Inferrer<'_> {
    pub(super) fn check_unique(&mut self, def: DefId, entity: &Entity) {
        let word = self.body.defs[def].word;
        let key = &self.body.names[word.name];
        let Some(db) = self.db.filter(|_| must_be_unique(entity) && !key.name.is_empty()) else {
            return;
        };
        let in_block = self.scope.bound_since(word.name, self.block.first_name.unwrap_or(0));
        let earlier = in_block.map(|(_, it)| (&it.entity, it.origin)).or_else(|| {
            let declarer = self.links.declarers(word.name).next().filter(|it| {
                it.relation == Relation::SameBlock && self.block.first_name.is_none()
            })?;
            self.lookup
                .exports(db, declarer.item)
                .members
                .get(key)
                .map(|it| (&it.entity, it.origin))
        });
        if let Some((_, origin)) = earlier.filter(|it| must_be_unique(it.0)) {
            self.report_namesake(word.range, key, origin);
        }
    }

    pub(super) fn check_included_are_unique(&mut self, included: &Signature, range: TextRange) {
        let (Some(db), Home::Item(item)) = (self.db, self.home) else { return };
        let is_included =
            |key: &Key| included.get(key).is_some_and(|it| must_be_unique(&it.entity));
        let clash = match self.block.first_name {
            Some(older) => {
                self.solver.spend((self.scope.mark().names - older) / 16);
                let own = self.scope.all_since(older).filter(|it| must_be_unique(&it.1.entity));
                let mut own = own.map(|(word, it)| (&self.body.names[word.name], it.origin));
                own.find(|(key, _)| is_included(key))
            }
            // The names are not in this item's text, so its links do not hold them.
            None => {
                included.declarations().iter().filter(|it| must_be_unique(&it.entity)).find_map(
                    |entry| {
                        let block = blocks(db, item.file(db)).block(self.links.place.header);
                        let above = block.names.last_before(db, &entry.key, item)?;
                        let own = self.lookup.exports(db, above).members.get(&entry.key)?;
                        must_be_unique(&own.entity).then_some((&entry.key, own.origin))
                    },
                )
            }
        };
        if let Some((key, origin)) = clash {
            self.report_namesake(range, key, origin);
        }
    }

    fn report_namesake(&mut self, range: TextRange, key: &Key, first: Option<Origin>) {
        let first = first.zip(self.db).and_then(|(origin, db)| origin.span(db));
        self.report(range, Problem::duplicate(key, first));
    }
}
