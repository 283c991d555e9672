//! Dune's ordered set language, as in `(modules :standard \ main)`.

use rustc_hash::FxHashSet;
use surmise_ide::Name;

use crate::sexp::Sexp;

/// Each `:standard` is a copy, so a short file could otherwise ask for any amount of memory.
const MAX_ELEMENTS: usize = 200_000;

pub(super) struct Set<'a> {
    pub(super) standard: &'a [Name],
    /// Makes an element of a word.
    pub(super) element: fn(&str) -> Name,
}

impl Set<'_> {
    pub(super) fn evaluate(&self, items: &[Sexp]) -> Vec<Name> {
        let mut budget = MAX_ELEMENTS;
        self.difference(items, &mut budget)
    }

    fn difference(&self, items: &[Sexp], budget: &mut usize) -> Vec<Name> {
        // `a \ b \ c` is `a \ (b \ c)`.
        let mut result = Vec::new();
        for part in items.rsplit(|it| it.atom() == Some("\\")) {
            let removed: FxHashSet<Name> = result.into_iter().collect();
            result = self.union(part, budget);
            result.retain(|it| !removed.contains(it));
        }
        result
    }

    fn union(&self, items: &[Sexp], budget: &mut usize) -> Vec<Name> {
        let mut result = Vec::new();
        for item in items {
            match item.atom() {
                Some(":standard") => {
                    let copied = self.standard.len().min(*budget);
                    *budget -= copied;
                    result.extend_from_slice(&self.standard[..copied]);
                }
                _ if is_computed(item) => {}
                Some(word) => result.push((self.element)(word)),
                None => result.extend(self.difference(item.items(), budget)),
            }
        }
        result
    }
}

/// Whether only a build can tell what the item stands for.
pub(super) fn is_computed(item: &Sexp) -> bool {
    item.head() == Some(":include") || item.atom().is_some_and(|word| word.contains("%{"))
}

pub(super) fn has_computed_part(item: &Sexp) -> bool {
    is_computed(item) || item.items().iter().any(has_computed_part)
}

/// The names of files or folders that a pattern such as `*.{ml,mli}` stands for.
pub(super) fn matching<'a>(
    pattern: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> impl Iterator<Item = &'a String> {
    let matcher = globset::Glob::new(pattern).ok().and_then(|glob| {
        // Unlike a single matcher, a set reports a pattern that is too large.
        globset::GlobSetBuilder::new().add(glob).build().ok()
    });
    names.into_iter().filter(move |name| matcher.as_ref().is_some_and(|it| it.is_match(name)))
}
