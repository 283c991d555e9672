//! Weak variables, which one item makes and a later one may settle.
//!
//! Each item that meets one carries the settlements so far. So only such items depend on the file
//! as a whole, and each of them looks back no further than the last.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Item};
use surmise_unify::Term;

use super::{Cause, Inferer, Role, Site, summary};
use crate::types::{Home, Part, Scheme, WeakId, combine};

#[derive(Default)]
pub(super) struct WeakVariables {
    /// In the order met.
    list: Vec<Weak>,
    terms: FxHashMap<WeakId, Term>,
    /// What earlier items settled, once that was needed.
    earlier: Option<Settled>,
}

#[derive(Clone, Copy)]
struct Weak {
    id: WeakId,
    term: Term,
    is_settled_earlier: bool,
}

impl WeakVariables {
    pub(super) fn term(&self, id: WeakId) -> Option<Term> {
        self.terms.get(&id).copied()
    }

    pub(super) fn into_terms(self) -> Vec<(WeakId, Term)> {
        self.list.into_iter().map(|it| (it.id, it.term)).collect()
    }

    fn add(&mut self, id: WeakId, term: Term, is_settled_earlier: bool) {
        self.list.push(Weak { id, term, is_settled_earlier });
        self.terms.insert(id, term);
    }
}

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

    fn extended(self, item: Item, types: Vec<(WeakId, Scheme)>) -> Settled {
        let fingerprint = combine((self.fingerprint(), item, &types));
        Settled(Some(Arc::new(Settlement { item, types, earlier: self, fingerprint })))
    }
}

fn settled_after(db: &dyn Db, items: &[Item]) -> Settled {
    items.iter().rev().find_map(|&item| summary(db, item).settled.clone()).unwrap_or_default()
}

#[salsa::tracked]
fn settled_before(db: &dyn Db, item: Item) -> Settled {
    settled_after(db, &File::only(db).items(db)[..item.position(db).unwrap_or(0)])
}

/// Each weak variable that the file settles, with the item that does.
#[salsa::tracked]
pub(crate) fn settled_at_end(db: &dyn Db, file: File) -> FxHashMap<WeakId, (Item, Scheme)> {
    let settled = settled_after(db, file.items(db));
    settled.iter().map(|(id, item, scheme)| (id, (item, scheme.clone()))).collect()
}

impl Inferer<'_> {
    /// Names a variable that escapes generalisation.
    pub(super) fn weak_id(&mut self, variable: Term) -> WeakId {
        let is_it = |it: &&Weak| !it.is_settled_earlier && self.solver.find(it.term) == variable;
        // Of several that are now one, the oldest stays, so that settlements form no long chains.
        let position = |it: &Weak| match (it.id.home, self.db) {
            (Home::Item(item), Some(db)) => item.position(db),
            _ => None,
        };
        if let Some(known) =
            self.weak.list.iter().filter(is_it).min_by(|a, b| position(a).cmp(&position(b)))
        {
            return known.id;
        }
        let id = WeakId { home: self.home, index: self.weak.list.len() as u32 };
        self.weak.add(id, variable, false);
        id
    }

    /// Makes a term for a weak variable of another item, unless there is one.
    pub(super) fn import_weak(&mut self, id: WeakId) {
        if self.weak.term(id).is_some() {
            return;
        }
        let variable = self.solver.variable();
        self.solver.lower(variable, 0);
        let earlier = self.settled_earlier();
        let settlement = earlier.iter().find(|it| it.0 == id);
        self.weak.add(id, variable, settlement.is_some());
        if let Some((_, item, scheme)) = settlement {
            self.settle(variable, item, scheme);
        }
    }

    fn settle(&mut self, variable: Term, item: Item, scheme: &Scheme) {
        let ty = self.instantiate(scheme);
        let _ = self.try_unify(
            variable,
            ty,
            Cause { site: Site::Nowhere, role: Role::SettledBy(item) },
        );
    }

    fn settled_earlier(&mut self) -> Settled {
        let (Some(db), Home::Item(item)) = (self.db, self.home) else { return Settled::default() };
        self.weak.earlier.get_or_insert_with(|| settled_before(db, item).clone()).clone()
    }

    /// What the file has settled once this item is done, if the item has a part in that.
    pub(super) fn settlements(&mut self) -> Option<Settled> {
        let Home::Item(item) = self.home else { return None };
        let mut types = Vec::new();
        for index in 0..self.weak.list.len() {
            let Weak { id, term, is_settled_earlier } = self.weak.list[index];
            // A local module's variables are weak only until its function is generalised.
            if !is_settled_earlier && self.solver.level_of(term) == 0 {
                let scheme = self.freeze(&[term]);
                if scheme.outermost() != Some(&Part::Weak(id)) {
                    types.push((id, scheme));
                }
            }
        }
        match types.is_empty() {
            true => self.weak.earlier.clone(),
            false => Some(self.settled_earlier().extended(item, types)),
        }
    }

    /// Applies what later items settle, so that types read as they do once the file is checked.
    pub(super) fn settle_as_at_end(&mut self) {
        let Some(db) = self.db.filter(|_| !self.weak.list.is_empty()) else { return };
        // This names the variables that only the settlements mention, as the first run did.
        self.settlements();
        let at_end = settled_at_end(db, File::only(db));
        let mut index = 0;
        while let Some(&Weak { id, term, is_settled_earlier }) = self.weak.list.get(index) {
            let is_later =
                |it: &&(Item, Scheme)| !is_settled_earlier && Home::Item(it.0) != self.home;
            if let Some((item, scheme)) = at_end.get(&id).filter(is_later) {
                self.settle(term, *item, scheme);
            }
            index += 1;
        }
    }
}
