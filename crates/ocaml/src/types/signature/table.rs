//! Entries that can be found by name.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use surmise_base::Key;

use crate::types::Entry;

/// Up to this many entries are searched without an index.
const FEW_ENTRIES: usize = 8;

/// For each name, the positions of its entries.
type Index = FxHashMap<Key, SmallVec<[u32; 1]>>;

/// Entries in source order, with an index by name if there are many.
#[derive(Clone, Debug, Default)]
pub(super) struct EntryTable {
    entries: Box<[Entry]>,
    /// It is made at the first search, since most copies of a module are never searched.
    index: OnceLock<Box<Index>>,
}

impl PartialEq for EntryTable {
    fn eq(&self, other: &EntryTable) -> bool {
        self.entries == other.entries
    }
}

impl Eq for EntryTable {}

impl EntryTable {
    pub(super) fn new(entries: Vec<Entry>) -> EntryTable {
        EntryTable { entries: entries.into(), index: OnceLock::new() }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            index.reserve(self.entries.len());
            for (entry, position) in self.entries.iter().zip(0..) {
                index.entry(entry.key.clone()).or_default().push(position);
            }
            Box::new(index)
        })
    }

    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entries with this name, the last first.
    pub(super) fn all<'s>(&'s self, key: &Key) -> impl Iterator<Item = &'s Entry> {
        let (indexed, searched) = match self.entries.len() > FEW_ENTRIES {
            true => (self.index().get(key).map_or(&[][..], |it| it), &[][..]),
            false => (&[][..], &self.entries[..]),
        };
        let indexed = indexed.iter().rev().map(|&it| &self.entries[it as usize]);
        indexed.chain(searched.iter().rev().filter(move |it| it.key == *key))
    }
}
