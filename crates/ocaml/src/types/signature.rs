//! The members of a structure, in source order and by name.
//!
//! A module of the standard library keeps its values behind a [`ValueSource`]. A program names few
//! of them, so each is read only when it is first asked for.

mod table;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use surmise_base::Key;

use self::table::EntryTable;
use super::{Entity, Entry, Identity, Module, Origin, Peculiarity};
use crate::hir::Namespace;
use crate::standard::StandardModule;

/// What a structure holds, or what a module type asks for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    /// Every entry that is not deferred.
    table: EntryTable,
    deferred: Option<Box<DeferredValues>>,
    /// Shared with the module's aliases, and with nothing else.
    pub(crate) identity: Identity,
    /// Whether it is another name for a module, and so keeps its identity in each instance of the
    /// module type that holds it.
    pub(crate) is_alias: bool,
    /// Whether it may hold more than its entries, since a part of it is broken or unknown.
    pub(crate) is_partial: bool,
}

/// Reads the values of a library module on demand.
pub(crate) trait ValueSource: Send + Sync {
    fn len(&self) -> usize;

    /// The values with this name, the last first.
    fn named(&self, key: &Key) -> &[Entry];

    /// All the values, in source order.
    fn all(&self) -> Vec<Entry>;
}

/// Values that follow a signature's other entries, and that may not have been read yet.
#[derive(Clone)]
struct DeferredValues {
    source: Arc<dyn ValueSource>,
    /// Every entry of the signature, once something has needed them all.
    whole: OnceLock<Box<[Entry]>>,
}

/// Each library module has one source for the life of the process, so nothing is read to compare.
impl PartialEq for DeferredValues {
    fn eq(&self, other: &DeferredValues) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }
}

impl Eq for DeferredValues {}

impl std::fmt::Debug for DeferredValues {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} deferred values", self.source.len())
    }
}

impl Signature {
    /// A signature with exactly these entries.
    pub(crate) fn new(entries: Vec<Entry>, identity: Identity) -> Signature {
        Signature {
            table: EntryTable::new(entries),
            deferred: None,
            identity,
            is_alias: false,
            is_partial: false,
        }
    }

    /// A signature like this one, but with other entries.
    pub(crate) fn with_entries(&self, entries: Vec<Entry>) -> Signature {
        Signature { is_alias: self.is_alias, ..Signature::new(entries, self.identity.clone()) }
            .partial_if(self.is_partial)
    }

    /// Marks the signature as one that may hold more than its entries, if the condition holds.
    pub(crate) fn partial_if(self, condition: bool) -> Signature {
        Signature { is_partial: self.is_partial || condition, ..self }
    }

    /// This signature, which must have no values, with those of `source` after its entries.
    pub(crate) fn followed_by(&self, source: Arc<dyn ValueSource>) -> Signature {
        let deferred = DeferredValues { source, whole: OnceLock::new() };
        Signature { deferred: Some(Box::new(deferred)), ..self.clone() }
    }

    /// Whether this is `Stdlib`, which holds every other module of the library.
    pub(crate) fn is_stdlib(&self) -> bool {
        self.identity == Identity::of_standard(StandardModule::STDLIB)
    }

    pub(crate) fn len(&self) -> usize {
        self.table.entries().len() + self.deferred.as_ref().map_or(0, |it| it.source.len())
    }

    /// All the entries in source order, hidden ones included. This reads any deferred values.
    pub(crate) fn entries(&self) -> &[Entry] {
        let Some(DeferredValues { source, whole }) = self.deferred.as_deref() else {
            return self.table.entries();
        };
        whole.get_or_init(|| self.table.entries().iter().cloned().chain(source.all()).collect())
    }

    /// The entries for a reader that wants no values. It may hold some, but none is read for it.
    pub(crate) fn declarations(&self) -> &[Entry] {
        self.table.entries()
    }

    /// The entries with this name, the last first.
    #[inline]
    pub(crate) fn all<'s>(&'s self, key: &Key) -> impl Iterator<Item = &'s Entry> {
        let deferred = match &self.deferred {
            Some(values) if Namespace::of(key) == Namespace::Value => values.source.named(key),
            _ => &[],
        };
        deferred.iter().chain(self.table.all(key))
    }

    /// The last entry with this name.
    pub(crate) fn get(&self, key: &Key) -> Option<&Entry> {
        self.all(key).next()
    }

    pub(crate) fn has(&self, key: &Key) -> bool {
        self.get(key).is_some()
    }

    /// Whether it has, or may have, a member for each of the other's.
    pub(crate) fn has_names_of(&self, other: &Signature) -> bool {
        self.is_partial || other.entries().iter().all(|it| self.has(&it.key))
    }

    /// Whether it has the names of the other, and none of its values plainly has another type.
    pub(crate) fn may_include(&self, other: &Signature) -> bool {
        let clashes =
            |wanted: &Entry| match (self.get(&wanted.key).map(|it| &it.entity), &wanted.entity) {
                (Some(Entity::Value(own, _)), Entity::Value(wanted, _)) => {
                    own.plainly_differs_from(wanted)
                }
                _ => false,
            };
        self.has_names_of(other) && !other.visible().any(clashes)
    }

    /// Whether its modules may have the same layout as the other's. A first-class module is never
    /// copied to fit another type, so the two must store the same members in the same order.
    pub(crate) fn may_be_stored_as(&self, other: &Signature) -> bool {
        // The built-in library does not say which of its values are primitives.
        let is_unsure = |it: &Entry| {
            !matches!(it.origin, Some(Origin::Member(..)))
                || matches!(
                    &it.entity,
                    Entity::Unknown
                        | Entity::Value(_, Some(Peculiarity::Presumed))
                        | Entity::Module(Module::Unknown)
                )
                || matches!(&it.entity, Entity::Module(Module::Structure(inner)) if inner.is_alias)
        };
        let is_stored = |it: &&Entry| match (&it.entity, Namespace::of(&it.key)) {
            (Entity::Value(_, None), Namespace::Value | Namespace::Class)
            | (_, Namespace::Module) => true,
            (entity, _) => matches!(entity, Entity::Constructor(it) if it.tag.is_none()),
        };
        let [own, others] =
            [self, other].map(|it| it.visible().filter(is_stored).map(|it| &it.key));
        let is_alike_inside =
            |entry: &Entry| match (&entry.entity, other.get(&entry.key).map(|it| &it.entity)) {
                (
                    Entity::Module(Module::Structure(own)),
                    Some(Entity::Module(Module::Structure(other))),
                ) if Namespace::of(&entry.key) == Namespace::Module => own.may_be_stored_as(other),
                _ => true,
            };
        [self, other].iter().any(|it| it.is_partial || it.entries().iter().any(is_unsure))
            || own.eq(others) && self.visible().all(is_alike_inside)
    }

    /// The entries that no later one hides.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Entry> {
        let mut seen = FxHashSet::default();
        let last_first: Vec<_> =
            self.entries().iter().rev().filter(|it| seen.insert(&it.key)).collect();
        last_first.into_iter().rev()
    }
}
