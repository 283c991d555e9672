//! The members of a file, of a structure whose members are items, and of a library's wrapper.

use std::sync::Arc;

use surmise_base::{Db, File, Item, Key, Name, Provider};

use super::units::unit_of;
use super::{Queries, exports};
use crate::hir::{Block, Extra, Namespace, blocks, outline};
use crate::syntax::Dialect;
use crate::types::{
    Container, Enclosure, Entity, Entry, Identity, Lookup, Module, Signature, Unit, combine,
};

/// How many hidden fields or constructors of one name are kept, since the expected type can choose
/// one.
const MAX_MEANINGS: usize = 32;

/// The enclosure of a header's members. It is a firewall, so that an edit to the header's signature
/// does not reach them.
#[salsa::tracked]
pub(super) fn enclosure(db: &dyn Db, header: Item) -> Enclosure {
    exports(db, header).interior.as_ref().map(|it| it.enclosure.clone()).unwrap_or_default()
}

fn block<'db>(db: &'db dyn Db, container: &Container) -> Option<&'db Block> {
    match *container {
        Container::File(file) => Some(blocks(db, file).block(None)),
        Container::Structure(header) => Some(blocks(db, header.file(db)).block(Some(header))),
        Container::Wrapper(..) => None,
    }
}

/// The meanings of one name in a container, the last first.
#[salsa::tracked(returns(deref))]
pub(super) fn member(db: &dyn Db, container: Container, key: Key) -> Vec<Entry> {
    if let Container::Wrapper(file, name) = &container {
        return wrapped(db, *file, name).filter(|it| it.key == key).collect();
    }
    let Some(block) = block(db, &container) else { return Vec::new() };
    // A functor's header declares its parameters in the block, but they are no members.
    let declarers =
        block.names.all(&key).iter().filter(|&&it| container != Container::Structure(it));
    let mut declarers: Vec<Item> = declarers.rev().take(MAX_MEANINGS).copied().collect();
    if !block.includes.is_empty() {
        declarers.extend(&block.includes);
        declarers.sort_by_cached_key(|it| std::cmp::Reverse(it.position(db)));
    }
    let meanings = declarers.into_iter().flat_map(|item| {
        let exports = exports(db, item);
        let mut entries: Vec<Entry> = exports.members.all(&key).cloned().collect();
        if entries.is_empty() && item.is_broken(db) && !block.includes.contains(&item) {
            entries.push(Entry { key: key.clone(), entity: Entity::Unknown, origin: None });
        }
        entries
    });
    let may_be_hidden = matches!(Namespace::of(&key), Namespace::Field | Namespace::Constructor);
    meanings.take(if may_be_hidden { MAX_MEANINGS } else { 1 }).collect()
}

/// The modules of a library, as far as `file` has named them.
fn wrapped(db: &dyn Db, file: File, wrapper: &Name) -> impl Iterator<Item = Entry> {
    // The name of a wrapper within another is a path.
    let members = wrapper.split('.').try_fold(&file.surroundings(db).modules, |outer, name| {
        if let Provider::Wrapper(members) = outer.get(name)? { Some(members) } else { None }
    });
    members.into_iter().flatten().map(move |(name, provider)| {
        let module = match unit_of(db, file, &format!("{wrapper}.{name}").into(), provider) {
            Unit::Module(module) => module,
            Unit::Cyclic(_) | Unit::Unreadable(_) => Module::Unknown,
        };
        Entry {
            key: Namespace::Module.key(name.clone()),
            entity: Entity::Module(module),
            origin: None,
        }
    })
}

/// Whether the container may have members that we do not see.
pub(super) fn is_partial(db: &dyn Db, container: &Container) -> bool {
    // Salsa wants an id of its own among the arguments, or several of them.
    *may_lack_members(db, container.clone(), ())
}

#[salsa::tracked]
fn may_lack_members(db: &dyn Db, container: Container, _: ()) -> bool {
    let Some(block) = block(db, &container) else { return false };
    let is_cut_short = match container {
        Container::Structure(_) => block.end.is_none(),
        Container::File(file) => {
            // A grammar that is yet to be written may declare anything.
            let is_grammar = Dialect::of_file(db, file) == Some(Dialect::Grammar);
            !is_wholly_parsed(db, file)
                || Queries.prelude(db, file).is_rewritten
                || is_grammar && block.members.is_empty()
        }
        Container::Wrapper(..) => false,
    };
    // Asking every item would have all of them inferred.
    let may_be_partial = |item| {
        let outline = outline(db, item);
        outline.may_lack_names || outline.extra == Extra::Includes
    };
    is_cut_short
        || block.derives
        || block.members.iter().any(|&it| may_be_partial(it) && exports(db, it).members.is_partial)
}

/// Whether every part of a file is in an item, and every structure is closed.
pub(super) fn is_wholly_parsed(db: &dyn Db, file: File) -> bool {
    blocks(db, file).faults.is_empty() && *is_parsed(db, file)
}

/// Whether the parser got through all of a file. An unclosed comment, or a limit, leaves no item to
/// show that it did not.
#[salsa::tracked]
fn is_parsed(db: &dyn Db, file: File) -> bool {
    file.tree(db).chunks().last().is_none_or(|it| !it.has_errors())
}

/// Every member of the container, with no lazy module among them.
pub(super) fn whole<'db>(db: &'db dyn Db, container: &Container) -> &'db Arc<Signature> {
    signature(db, container.clone(), ())
}

#[salsa::tracked]
fn signature(db: &dyn Db, container: Container, _: ()) -> Arc<Signature> {
    let mut entries = Vec::new();
    let forced = |entry: &Entry| match &entry.entity {
        Entity::Module(module) if module.has_lazy_part() => {
            let entity = Entity::Module(<dyn Lookup>::force(&Queries, db, module));
            Entry { entity, key: entry.key.clone(), origin: entry.origin }
        }
        _ => entry.clone(),
    };
    for &item in block(db, &container).into_iter().flat_map(|it| &it.members) {
        entries.extend(exports(db, item).members.entries().iter().map(forced));
    }
    if let Container::Wrapper(file, name) = &container {
        wrapped(db, *file, name).for_each(|it| entries.push(forced(&it)));
    }
    let identity = match &container {
        Container::Structure(header) => {
            exports(db, *header).interior.as_ref().map(|it| it.identity.clone())
        }
        Container::File(file) => Some(Identity::new(combine(file))),
        Container::Wrapper(_, name) => Some(Identity::new(combine(name))),
    };
    let signature = Signature::new(entries, identity.unwrap_or_default());
    Arc::new(signature.partial_if(is_partial(db, &container)))
}
