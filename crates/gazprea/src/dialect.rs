//! Telling a file's edition and shape from its items' outlines, which an edit rarely changes.

use surmise_base::{Db, File, Item, Key, Name, name_index};

use crate::edition::{Edition, SETTING, Signal};
use crate::hir::{Body, ItemKind, VALUES, lower, outline};

/// Names that signal an edition unless the file declares them.
const BUILT_IN_NAMES: [(&str, Edition); 4] = [
    ("null", Edition::Of2020),
    ("identity", Edition::Of2020),
    ("format", Edition::Of2025),
    ("shape", Edition::Of2025),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) edition: Edition,
    pub(crate) evidence: Evidence,
    /// The file uses 2020's early spelling, in which `or` separates a filter's predicates.
    pub(crate) is_early: bool,
    /// The file has no routine, and its items are the statements of `main`.
    pub(crate) is_script: bool,
}

/// What the edition rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Setting,
    /// Strong signals, or the default.
    File,
    /// Weak signals for 2020, the first of them in this item.
    Guess(Item),
}

/// An item's signals. A positive count favours 2020.
#[derive(Debug, Default, PartialEq, Eq)]
struct Votes {
    strong: i32,
    weak: i32,
    is_early: bool,
    /// Which of [`BUILT_IN_NAMES`] it uses.
    names: [bool; BUILT_IN_NAMES.len()],
    /// The variables of other items that a top-level statement assigns.
    assigns: Box<[Name]>,
}

impl Votes {
    fn of(body: &Body, kind: ItemKind) -> Votes {
        let mut votes = Votes::default();
        for feature in body.features.iter().map(|it| it.form) {
            votes.is_early |= feature.is_early();
            match feature.signal() {
                Signal::Strong => votes.strong += vote(feature.edition()),
                Signal::Weak => votes.weak += vote(feature.edition()),
                Signal::Silent => {}
            }
        }
        for variable in body.declarations.values().filter(|it| it.is_typed_variable()) {
            votes.weak -= i32::from(variable.says_var());
            votes.weak += i32::from(variable.is_assigned && variable.qualifier.is_none());
        }
        let is_used = |name| body.free.iter().any(|it| it.namespace == VALUES && it.name == name);
        votes.names = BUILT_IN_NAMES.map(|(name, _)| is_used(name));
        if kind == ItemKind::Statement {
            votes.assigns = body.free_writes().map(|it| it.name.clone()).collect();
        }
        votes
    }
}

#[salsa::tracked]
fn votes(db: &dyn Db, item: Item) -> Votes {
    Votes::of(lower(db, item), outline(db, item).kind)
}

fn vote(edition: Edition) -> i32 {
    if edition == Edition::Of2020 { 1 } else { -1 }
}

pub(crate) fn dialect(db: &dyn Db) -> Dialect {
    *detect(db, File::only(db))
}

#[salsa::tracked]
fn detect(db: &dyn Db, file: File) -> Dialect {
    let items = file.items(db);
    let (edition, evidence) = match SETTING.value(db) {
        "2020" => (Edition::Of2020, Evidence::Setting),
        "2025" => (Edition::Of2025, Evidence::Setting),
        _ => count_votes(db, items),
    };
    let kinds = || items.iter().map(|&item| outline(db, item).kind);
    let is_global = |kind| match kind {
        ItemKind::Global { is_qualified } => is_qualified || !edition.rules().mutable_by_default,
        other => other == ItemKind::Type,
    };
    let is_script = !kinds().any(ItemKind::is_routine)
        && (evidence != Evidence::Setting || !kinds().all(is_global));
    let is_early = items.iter().any(|&item| votes(db, item).is_early);
    Dialect { edition, evidence, is_early, is_script }
}

fn count_votes(db: &dyn Db, items: &[Item]) -> (Edition, Evidence) {
    let declarer = |name: &str| name_index(db).first(&Key { namespace: VALUES, name: name.into() });
    let name_votes =
        BUILT_IN_NAMES.map(|(name, edition)| declarer(name).map_or(vote(edition), |_| 0));
    let is_unqualified =
        |name: &&Name| declarer(name).is_some_and(|it| outline(db, it).has_unqualified_variable);

    let (mut strong, mut weak, mut first_weak) = (0, 0, None);
    for &item in items {
        let votes = votes(db, item);
        let named = votes.names.iter().zip(name_votes).map(|(&used, vote)| i32::from(used) * vote);
        strong += votes.strong + named.sum::<i32>();
        let own = votes.assigns.iter().filter(is_unqualified).fold(votes.weak, |sum, _| sum + 1);
        weak += own;
        first_weak = first_weak.or((own > 0).then_some(item));
    }
    match first_weak {
        _ if strong > 0 => (Edition::Of2020, Evidence::File),
        Some(item) if strong == 0 && weak > 0 => (Edition::Of2020, Evidence::Guess(item)),
        _ => (Edition::Of2025, Evidence::File),
    }
}
