//! What a file has decided about its weak variables so far.

use std::sync::Arc;

use surmise_base::Item;

use super::{Scheme, WeakId, combine};

/// The weak variables settled up to some point of the file, the latest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settled(Option<Arc<Settlement>>);

#[derive(Debug)]
struct Settlement {
    item: Item,
    types: Vec<(WeakId, Scheme)>,
    earlier: Settled,
    /// Stands for the whole list in comparisons.
    fingerprint: u64,
}

impl PartialEq for Settled {
    fn eq(&self, other: &Settled) -> bool {
        self.fingerprint() == other.fingerprint()
    }
}

impl Settled {
    fn fingerprint(&self) -> Option<u64> {
        self.0.as_ref().map(|it| it.fingerprint)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (WeakId, Item, &Scheme)> {
        let settlements = std::iter::successors(self.0.as_deref(), |it| it.earlier.0.as_deref());
        settlements.flat_map(|it| it.types.iter().map(|(id, scheme)| (*id, it.item, scheme)))
    }

    pub(crate) fn extended(self, item: Item, types: Vec<(WeakId, Scheme)>) -> Settled {
        let fingerprint = combine((self.fingerprint(), item, &types));
        Settled(Some(Arc::new(Settlement { item, types, earlier: self, fingerprint })))
    }
}
