//! Dune's ordered set language, as in `(modules :standard \ main)`.

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use rustc_hash::FxHashSet;
use surmise_ide::Name;

use super::variables::{Variables, is_unknown};
use crate::sexp::Sexp;

pub(super) struct Set<'a> {
    pub(super) standard: &'a [Name],
    /// Makes an element of a word.
    pub(super) element: fn(&str) -> Name,
    /// A bound on what is copied. Each `:standard` is a copy, so a short file could otherwise ask
    /// for any amount of memory.
    pub(super) max_copied: usize,
}

impl Set<'_> {
    /// The elements in order. One that only a build can work out [is unknown](is_unknown).
    pub(super) fn evaluate(&self, items: &[Sexp], variables: &mut Variables<'_>) -> Vec<Name> {
        let mut evaluation =
            Evaluation { set: self, variables, budget: self.max_copied, is_in_file: false };
        evaluation.difference(items)
    }
}

/// The element that stands for those which are not known.
const UNKNOWN: &str = "%{unknown}";

struct Evaluation<'a, 'v> {
    set: &'a Set<'a>,
    variables: &'a mut Variables<'v>,
    /// How many more elements may be copied.
    budget: usize,
    /// Whether the items are from an `(:include ...)`, and so cannot hold another.
    is_in_file: bool,
}

impl Evaluation<'_, '_> {
    fn difference(&mut self, items: &[Sexp]) -> Vec<Name> {
        // `a \ b \ c` is `a \ (b \ c)`.
        let mut result = Vec::new();
        for part in items.rsplit(|it| it.atom() == Some("\\")) {
            let removed: FxHashSet<Name> = result.into_iter().collect();
            result = self.union(part);
            result.retain(|it| !removed.contains(it));
            result.extend(removed.into_iter().find(|it| is_unknown(it)));
        }
        result
    }

    fn union(&mut self, items: &[Sexp]) -> Vec<Name> {
        let mut result = Vec::new();
        for item in items {
            match item.atom() {
                Some(":standard") => {
                    let copied = self.set.standard.len().min(self.budget);
                    self.budget -= copied;
                    result.extend_from_slice(&self.set.standard[..copied]);
                }
                _ if is_computed(item) => result.extend(self.computed(item)),
                Some(word) => result.push((self.set.element)(word)),
                None => result.extend(self.difference(item.items())),
            }
        }
        result
    }

    fn computed(&mut self, item: &Sexp) -> Vec<Name> {
        let elements = match item.atom() {
            _ if self.budget == 0 => None,
            Some(word) => {
                Some(self.variables.words(word).iter().map(|it| (self.set.element)(it)).collect())
            }
            None if self.is_in_file => None,
            None => self.variables.included(item).map(|items| {
                self.is_in_file = true;
                let elements = self.difference(&items);
                self.is_in_file = false;
                elements
            }),
        };
        let elements: Vec<Name> = elements.unwrap_or_else(|| vec![UNKNOWN.into()]);
        self.budget = self.budget.saturating_sub(elements.len().max(1));
        elements
    }
}

/// Whether the item stands for something other than its own words.
pub(super) fn is_computed(item: &Sexp) -> bool {
    item.head() == Some(":include") || item.atom().is_some_and(is_unknown)
}

pub(super) fn has_computed_part(item: &Sexp) -> bool {
    is_computed(item) || item.items().iter().any(has_computed_part)
}

/// The names of files or folders that a pattern such as `*.{ml,mli}` stands for.
pub(super) fn matching<'a>(
    pattern: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> impl Iterator<Item = &'a String> {
    let matcher = compiled(pattern);
    names.into_iter().filter(move |name| matcher.is_match(name))
}

/// Unlike a single matcher, a set reports a pattern that is too large. That one matches nothing.
fn compiled(pattern: &str) -> GlobSet {
    // A longer one could not be about a file's name, and the library recurses on nested braces.
    const MAX_BYTES: usize = 255;
    let glob = Some(pattern)
        .filter(|it| it.len() <= MAX_BYTES)
        .and_then(|it| GlobBuilder::new(it).empty_alternates(true).build().ok());
    glob.and_then(|it| GlobSetBuilder::new().add(it).build().ok()).unwrap_or_default()
}

/// A set of names that is given by patterns, as in `(dirs :standard \ test*)`.
pub(super) enum Patterns {
    Standard,
    One(GlobSet),
    /// The first of these unions, less what the rest come to.
    Difference(Vec<Vec<Patterns>>),
}

impl Patterns {
    pub(super) fn of(items: &[Sexp]) -> Patterns {
        let one = |item: &Sexp| match item.atom() {
            Some(":standard") => Patterns::Standard,
            Some(pattern) => Patterns::One(compiled(pattern)),
            None => Patterns::of(item.items()),
        };
        let parts = items.split(|it| it.atom() == Some("\\"));
        Patterns::Difference(parts.map(|part| part.iter().map(one).collect()).collect())
    }

    pub(super) fn hold(&self, name: &str, is_standard: bool) -> bool {
        match self {
            Patterns::Standard => is_standard,
            Patterns::One(pattern) => pattern.is_match(name),
            Patterns::Difference(parts) => parts.iter().rfold(false, |is_removed, part| {
                !is_removed && part.iter().any(|it| it.hold(name, is_standard))
            }),
        }
    }
}
