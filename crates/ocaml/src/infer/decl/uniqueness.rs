//! Names that may be declared only once.
//!
//! A structure may have only one type, module, module type or exception of a name. Only one that an
//! `include` brought may be hidden by a later one. A type may have only one constructor or field of
//! a name.

use rustc_hash::FxHashMap;
use surmise_base::Key;
use surmise_syntax::TextRange;

use crate::hir::{DefId, Relation, blocks};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::types::{Entity, Entry, Origin, Signature};

/// Whether it is a type, a module, a module type or an exception.
fn must_be_unique(entity: &Entity) -> bool {
    match entity {
        Entity::Constructor(constructor) => constructor.tag.is_none(),
        other => matches!(other, Entity::Type(_) | Entity::Module(_)),
    }
}

impl Inferrer<'_> {
    /// Reports a member that the current structure has already, in this item or an earlier one.
    pub(super) fn check_unique(&mut self, def: DefId, entity: &Entity) {
        let word = self.body.defs[def].word;
        let key = &self.body.names[word.name];
        let Some(db) = self.inputs.db().filter(|_| must_be_unique(entity) && !key.name.is_empty())
        else {
            return;
        };
        let in_block =
            self.env.scope().bound_since(word.name, self.structure.first_name().unwrap_or(0));
        let earlier = in_block.map(|(_, it)| (&it.entity, it.origin)).or_else(|| {
            let declarer = self.inputs.links().declarers(word.name).next().filter(|it| {
                it.relation == Relation::SameBlock && self.structure.first_name().is_none()
            })?;
            self.inputs
                .lookup()
                .exports(db, declarer.item)
                .members
                .get(key)
                .map(|it| (&it.entity, it.origin))
        });
        if let Some((_, origin)) = earlier.filter(|(entity, _)| must_be_unique(entity)) {
            self.report_namesake(word.range, key, origin);
        }
    }

    /// Reports a member of an included signature that the current structure has already.
    pub(super) fn check_included_are_unique(&mut self, included: &Signature, range: TextRange) {
        let (Some(db), Some(item)) = (self.inputs.db(), self.inputs.item()) else { return };
        let inputs = &self.inputs;
        let can_clash = |it: &Entry| must_be_unique(&it.entity) && inputs.must_have(it.origin);
        let is_included = |key: &Key| included.get(key).is_some_and(can_clash);
        let clash = match self.structure.first_name() {
            Some(older) => {
                self.table.spend((self.env.scope().name_count() - older) / 16);
                let own =
                    self.env.scope().all_since(older).filter(|(_, it)| must_be_unique(&it.entity));
                let mut own = own.map(|(word, it)| (&self.body.names[word.name], it.origin));
                own.find(|(key, _)| is_included(key))
            }
            // The names are not in this item's text, so its links do not hold them.
            None => included.declarations().iter().filter(|it| can_clash(it)).find_map(|entry| {
                let block = blocks(db, item.file(db)).block(self.inputs.links().context.header);
                let above = block.names.last_before(db, &entry.key, item)?;
                let own = self.inputs.lookup().exports(db, above).members.get(&entry.key)?;
                must_be_unique(&own.entity).then_some((&entry.key, own.origin))
            }),
        };
        if let Some((key, origin)) = clash {
            self.report_namesake(range, key, origin);
        }
    }

    /// Reports a constructor or field that one type declares twice.
    pub(super) fn check_distinct(&mut self, defs: impl Iterator<Item = DefId>) {
        let mut seen = FxHashMap::default();
        let body = self.body;
        for word in defs.map(|def| body.defs[def].word) {
            if let Some(first) = seen.insert(word.name, word.range) {
                self.report_duplicate(word, first);
            }
        }
    }

    fn report_namesake(&mut self, range: TextRange, key: &Key, first: Option<Origin>) {
        // The two may be alternatives, of which a preprocessor keeps one.
        let is_preprocessed =
            self.inputs.prelude().is_rewritten || self.structure.follows_deriving();
        let first = self.inputs.span(first);
        // What a deriver declares is included, and so may be hidden.
        if !is_preprocessed && !first.is_some_and(|it| it.range.is_empty()) {
            self.output.report(range, Problem::duplicate(key, first));
        }
    }
}
