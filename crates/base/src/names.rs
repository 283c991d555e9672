//! Which items declare which names, and which known name a misspelt one resembles.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::input::positions;
use crate::{Db, File, Item};

/// Short names are stored inline. Nothing is interned, so typing leaves nothing behind.
pub type Name = smol_str::SmolStr;

/// A name in one of a language's namespaces, which it numbers as it likes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub namespace: u8,
    pub name: Name,
}

#[derive(Debug, Default)]
pub struct NameIndex {
    /// Every declared name with its item, in source order.
    declarations: Vec<(Key, Item)>,
    declarers: FxHashMap<Key, SmallVec<[Item; 1]>>,
}

impl PartialEq for NameIndex {
    fn eq(&self, other: &NameIndex) -> bool {
        self.declarations == other.declarations
    }
}

impl NameIndex {
    pub fn reserve(&mut self, declarations: usize) {
        self.declarations.reserve(declarations);
        self.declarers.reserve(declarations);
    }

    /// Items must come in source order.
    pub fn declare(&mut self, key: &Key, item: Item) {
        let known = self.declarers.entry(key.clone()).or_default();
        if known.last() != Some(&item) {
            known.push(item);
            self.declarations.push((key.clone(), item));
        }
    }

    /// The items that declare `key`, in source order.
    pub fn all(&self, key: &Key) -> &[Item] {
        self.declarers.get(key).map_or(&[], |items| items)
    }

    pub fn first(&self, key: &Key) -> Option<Item> {
        self.all(key).first().copied()
    }

    /// The items above `item` that declare `key`, in source order.
    #[inline]
    pub fn all_before(&self, db: &dyn Db, key: &Key, item: Item) -> &[Item] {
        let Some(declarers) = self.declarers.get(key) else { return &[] };
        let positions = positions(db, item.file(db));
        let position = positions.get(&item);
        &declarers[..declarers.partition_point(|it| positions.get(it) < position)]
    }

    /// The nearest of those.
    pub fn last_before(&self, db: &dyn Db, key: &Key, item: Item) -> Option<Item> {
        self.all_before(db, key, item).last().copied()
    }

    /// The declarations in a namespace, in source order.
    pub fn in_namespace(&self, namespace: u8) -> impl Iterator<Item = (&Name, Item)> {
        let matching = self.declarations.iter().filter(move |(key, _)| key.namespace == namespace);
        matching.map(|(key, item)| (&key.name, *item))
    }
}

/// The names of [`File::only`]. It changes when any item gains, loses or changes a name. So inference
/// must not read it directly: look an item's names up in a small query of their own, whose result
/// stays the same.
pub fn name_index(db: &dyn Db) -> &NameIndex {
    index_names(db, File::only(db))
}

#[salsa::tracked]
fn index_names(db: &dyn Db, file: File) -> NameIndex {
    let language = file.language(db);
    let items = file.items(db);
    let mut index = NameIndex::default();
    index.reserve(items.len());
    for &item in items {
        language.declared_names(db, item).iter().for_each(|key| index.declare(key, item));
    }
    index
}

/// The candidate that `name` is most likely a misspelling of. Ties go to the earliest.
pub fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // These keep a huge file full of unknown names from taking quadratic time.
    const MAX_CANDIDATES: usize = 2_000;
    const MAX_COMPARISONS: usize = 100;
    const MAX_LENGTH: usize = 64;

    let length = name.chars().count();
    if length > MAX_LENGTH {
        return None;
    }
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    let letters = |word: &str| word.bytes().fold(0_u32, |set, byte| set | 1 << (byte % 32));
    let own_letters = letters(name);
    let plausible = known.into_iter().take(MAX_CANDIDATES).filter(|&candidate| {
        candidate != name
            && candidate.len().abs_diff(name.len()) <= allowed
            && (letters(candidate) ^ own_letters).count_ones() as usize <= 2 * allowed
    });
    let distance = |candidate: &str| match candidate.eq_ignore_ascii_case(name) {
        true => 0,
        false => strsim::osa_distance(name, candidate),
    };
    let scored = plausible.take(MAX_COMPARISONS).map(|candidate| (distance(candidate), candidate));
    let (distance, nearest) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= allowed).then_some(nearest)
}

/// Whether `written` is a slip of the fingers for `meant`, and not just a name that is like it.
///
/// `lenght` is a slip for `length`. `min` is none for `sin`, nor `side_a` for `side_b`, nor `sum2`
/// for `sum`, since people choose such names on purpose.
pub fn is_slip_for(written: &str, meant: &str) -> bool {
    /// In a shorter name, one other letter makes another word.
    const MIN_LENGTH_TO_MISTYPE: usize = 5;
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|&it| it != '_').map(|it| it.to_ascii_lowercase())
    }
    if written == meant || written.len().abs_diff(meant.len()) > 3 {
        return false;
    }
    let common = letters(written).zip(letters(meant)).take_while(|(a, b)| a == b).count();
    let rest = |name, skipped| letters(name).skip(common + skipped);
    let length = letters(written).count().max(letters(meant).count());
    let is_extra = |longer, shorter| {
        rest(longer, 0).next().is_some_and(char::is_alphabetic)
            && rest(longer, 1).eq(rest(shorter, 0))
    };
    let first_two = |name| [rest(name, 0).next(), rest(name, 1).next()];
    let [a, b] = first_two(written);
    let is_swap = first_two(meant) == [b, a] && rest(written, 2).eq(rest(meant, 2));
    let is_mistyped = length >= MIN_LENGTH_TO_MISTYPE
        && (1..length - 1).contains(&common)
        && a.is_some_and(char::is_alphabetic)
        && rest(written, 1).eq(rest(meant, 1));
    is_swap || is_mistyped || length > 3 && (is_extra(written, meant) || is_extra(meant, written))
}

#[cfg(test)]
mod tests {
    use super::{is_slip_for, nearest_name};

    #[test]
    fn a_slip_is_told_from_a_name_that_is_only_alike() {
        for (written, meant) in
            [("lenght", "length"), ("prnt", "print"), ("foldLeft", "fold_left"), ("totel", "total")]
        {
            assert!(is_slip_for(written, meant), "{written}");
        }
        for (written, meant) in
            [("min", "sin"), ("side_a", "side_b"), ("sum2", "sum"), ("print_list", "print_int")]
        {
            assert!(!is_slip_for(written, meant), "{written}");
        }
    }

    #[test]
    fn the_allowed_distance_grows_with_the_name() {
        let known = ["print", "x", "fold_left", "Number"];
        assert_eq!(nearest_name("prnt", known), Some("print"));
        assert_eq!(nearest_name("pritn", known), Some("print"));
        assert_eq!(nearest_name("foldleftt", known), Some("fold_left"));
        assert_eq!(nearest_name("NUMBER", known), Some("Number"));
        assert_eq!(nearest_name("y", known), None);
        assert_eq!(nearest_name("point_of", known), None);
    }
}
