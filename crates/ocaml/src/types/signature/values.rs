//! A long list of values, in runs that other lists share.
//!
//! A run is stored once, and each list that has it says what its types are called there. Runs of
//! like length are joined, so a list has few, and a value is copied only as its run grows by half.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::Key;

use super::table::Table;
use crate::types::{Entity, Entry, TypeId};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Values(Vec<Run>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Run {
    stored: Arc<Stored>,
    /// What each of the stored types has become.
    types: Arc<[TypeId]>,
}

#[derive(Debug, PartialEq, Eq)]
struct Stored {
    table: Table,
    /// Each type that the values mention, with its index in [`Run::types`].
    types: FxHashMap<TypeId, usize>,
}

impl Run {
    fn new(entries: Vec<Entry>) -> Run {
        let (mut indices, mut types) = (FxHashMap::default(), Vec::new());
        let schemes = entries.iter().filter_map(|entry| match &entry.entity {
            Entity::Value(scheme, _) => Some(scheme),
            _ => None,
        });
        for id in schemes.flat_map(|it| it.named_types()) {
            indices.entry(id).or_insert_with(|| {
                types.push(id);
                types.len() - 1
            });
        }
        let stored = Stored { table: Table::new(entries), types: indices };
        Run { stored: Arc::new(stored), types: types.into() }
    }

    fn len(&self) -> usize {
        self.stored.table.entries().len()
    }

    /// A stored entry as it is in this list.
    fn read<'s>(&self, entry: &'s Entry) -> Cow<'s, Entry> {
        let Entity::Value(scheme, primitive) = &entry.entity else { return Cow::Borrowed(entry) };
        let rename = |id| self.stored.types.get(&id).map_or(id, |&index| self.types[index]);
        let Some(renamed) = scheme.renamed(&rename) else { return Cow::Borrowed(entry) };
        let entity = Entity::Value(renamed, *primitive);
        Cow::Owned(Entry { key: entry.key.clone(), entity, origin: entry.origin })
    }

    fn iter(&self) -> impl Iterator<Item = Entry> {
        self.stored.table.entries().iter().map(|it| self.read(it).into_owned())
    }
}

impl Values {
    pub(super) fn len(&self) -> usize {
        self.0.iter().map(Run::len).sum()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Entry> {
        self.0.iter().flat_map(Run::iter)
    }

    /// Those with this name, the last first.
    pub(super) fn all<'s>(&'s self, key: &Key) -> impl Iterator<Item = Cow<'s, Entry>> {
        self.0.iter().rev().flat_map(|run| run.stored.table.all(key).map(|it| run.read(it)))
    }

    /// The types that they mention, some more than once.
    pub(super) fn types(&self) -> impl Iterator<Item = TypeId> {
        self.0.iter().flat_map(|it| it.types.iter().copied())
    }

    pub(super) fn renamed(&self, rename: &impl Fn(TypeId) -> TypeId) -> Values {
        let renamed = |run: &Run| match run.types.iter().all(|&id| rename(id) == id) {
            true => run.clone(),
            false => Run {
                stored: Arc::clone(&run.stored),
                types: run.types.iter().copied().map(rename).collect(),
            },
        };
        Values(self.0.iter().map(renamed).collect())
    }

    pub(super) fn extend(&mut self, entries: Vec<Entry>) {
        if !entries.is_empty() {
            self.push(Run::new(entries));
        }
    }

    pub(super) fn append(&mut self, other: &Values) {
        other.0.iter().for_each(|run| self.push(run.clone()));
    }

    /// Keeps the runs' lengths more than doubling up to the longest, and more than halving after it.
    fn push(&mut self, mut last: Run) {
        let join = |a: Run, b: Run| Run::new(a.iter().chain(b.iter()).collect());
        while let Some(middle) = self.0.pop() {
            let are_alike = middle.len().max(last.len()) <= 2 * middle.len().min(last.len());
            let first_len = self.0.last().map_or(0, Run::len);
            let is_dip = middle.len() < first_len.min(last.len());
            if are_alike || is_dip && last.len() <= first_len {
                last = join(middle, last);
            } else if let Some(first) = self.0.pop_if(|_| is_dip) {
                self.push(join(first, middle));
            } else {
                self.0.push(middle);
                break;
            }
        }
        self.0.push(last);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hir::Namespace;

    fn numbered(numbers: std::ops::Range<usize>) -> Vec<Entry> {
        let key = |number: usize| Namespace::Value.key(number.to_string());
        numbers.map(|it| Entry { key: key(it), entity: Entity::Unknown, origin: None }).collect()
    }

    #[test]
    fn a_list_keeps_its_order_in_few_runs_however_it_grows() {
        for steps in [[1, 1, 1], [1, 3, 9], [9, 3, 1], [40, 1, 200]] {
            let (mut values, mut next) = (Values::default(), 0);
            for step in steps.into_iter().cycle().take(300) {
                values.extend(numbered(next..next + step));
                next += step;
                assert!(values.0.len() <= 2 * next.ilog2() as usize + 1);
            }
            assert_eq!(values.iter().collect::<Vec<_>>(), numbered(0..next));
        }

        let mut values = Values::default();
        for first in (0..1_000).rev() {
            let mut longer = Values::default();
            longer.extend(numbered(first..first + 1));
            longer.append(&values);
            values = longer;
            assert!(values.0.len() <= 20);
        }
        assert_eq!(values.iter().collect::<Vec<_>>(), numbered(0..1_000));
    }
}
