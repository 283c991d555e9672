//! Which earlier items declare the names that an item mentions.

use surmise_base::{Db, Item, Key, Scope, name_index};

use super::{DefinitionKind, NameId, Namespace, body_of};

/// The expected type can choose a hidden field or constructor, so several declarers are candidates.
const MAX_DECLARERS: usize = 32;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Links {
    /// Sorted by name, and then nearest first.
    declarers: Box<[(NameId, Declarer)]>,
    /// The nearest `open` or `include` above.
    pub(crate) last_open: Option<Item>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Declarer {
    pub(crate) item: Item,
    /// How many items above it open a module. Those that come later can hide its names.
    pub(crate) opens_before: u32,
}

impl Links {
    pub(crate) fn declarers(&self, name: NameId) -> impl Iterator<Item = Declarer> {
        let first = self.declarers.partition_point(|it| it.0 < name);
        self.declarers[first..].iter().take_while(move |it| it.0 == name).map(|it| it.1)
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn declared_names(db: &dyn Db, item: Item) -> Vec<Key> {
    let body = body_of(db, item);
    if let Some(DefinitionKind::Open(_) | DefinitionKind::Include(_)) =
        body.definition.as_ref().map(|it| &it.kind)
    {
        return vec![Namespace::Opened.key("")];
    }
    let members = body.members.iter().map(|&def| &body.defs[def]);
    let top_level = members.filter(|def| matches!(def.scope, Scope::From(_)));
    top_level.map(|def| &body.names[def.word.name]).chain(&body.lost_names).cloned().collect()
}

#[salsa::tracked]
pub(crate) fn links(db: &dyn Db, item: Item) -> Links {
    let index = name_index(db);
    let opens = index.all(&Namespace::Opened.key(""));
    let opens_before = |item: Item| match opens {
        [] => 0,
        _ => {
            let position = item.position(db);
            opens.partition_point(|open| open.position(db) < position)
        }
    };
    let mut declarers = Vec::new();
    for (name, key) in body_of(db, item).names.iter().filter(|(_, key)| index.all(key) != [item]) {
        let wanted = match Namespace::of(key) {
            Namespace::Field | Namespace::Constructor => MAX_DECLARERS,
            _ => 1,
        };
        let mut below = item;
        for _ in 0..wanted {
            let Some(item) = index.last_before(db, key, below) else { break };
            declarers.push((name, Declarer { item, opens_before: opens_before(item) as u32 }));
            below = item;
        }
    }
    Links { declarers: declarers.into(), last_open: opens[..opens_before(item)].last().copied() }
}
