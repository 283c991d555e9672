//! Deciding whether a warning is shown, and whether it stops the build.
//!
//! The build's flags come first. Then come the attributes of the structures around the place,
//! outermost first, and last those of its own item.

use rustc_hash::FxHashMap;
use surmise_base::{Db, Diagnostic, File, Item, Preprocessing, Span};

use super::attributes::{Attribute, Meaning, Reach, attributes};
use super::levels::{Level, Levels};
use super::warning::Warning;
use crate::hir::blocks;
use crate::syntax::Dialect;

/// The levels that the build gives all of a file.
#[salsa::tracked]
fn build_levels(db: &dyn Db, file: File) -> Levels {
    let Some(package) = file.surroundings(db).packages.first() else { return Levels::default() };
    let levels = Levels::of_flags(&package.flags);
    let is_unsure = package.has_unknown_flags || !package.problems.is_empty();
    if is_unsure { levels.in_doubt() } else { levels }
}

/// What the build does to the file before the compiler sees it.
#[salsa::tracked(returns(copy))]
pub(super) fn preprocessing(db: &dyn Db, file: File) -> Preprocessing {
    file.surroundings(db).packages.first().map(|it| it.preprocessing).unwrap_or_default()
}

/// Whether one of the warnings may be on somewhere in the file. Ask before a costly search.
pub(crate) fn may_be_on(db: &dyn Db, file: File, warnings: &[Warning]) -> bool {
    let levels = build_levels(db, file);
    warnings.iter().any(|&it| levels.of(it).is_on || !it.is_lexical() && has_settings(db, file))
}

#[salsa::tracked(returns(copy))]
fn has_settings(db: &dyn Db, file: File) -> bool {
    attributes(db, file).values().flatten().any(|it| matches!(it.meaning, Meaning::Setting(..)))
}

fn apply<'a>(levels: &mut Levels, attributes: impl IntoIterator<Item = &'a Attribute>) {
    for attribute in attributes {
        if let Meaning::Setting(switch, text) = &attribute.meaning {
            _ = levels.set(*switch, text);
        }
    }
}

/// The levels at the start of each item, in a file whose attributes change them.
#[salsa::tracked]
fn levels_by_item(db: &dyn Db, file: File) -> FxHashMap<Item, Levels> {
    let (attributes, blocks) = (attributes(db, file), blocks(db, file));
    let own = |item: Item| attributes.get(&item).into_iter().flatten();
    let is_onward = |it: &&Attribute| it.reach == Reach::Onward;
    // The levels so far in each structure, by its header.
    let mut current = FxHashMap::from_iter([(None, build_levels(db, file).clone())]);
    let mut by_item = FxHashMap::default();
    for &item in file.items(db) {
        let levels = current.entry(blocks.context(item).header).or_default();
        apply(levels, own(item).filter(is_onward));
        let mut levels = levels.clone();
        // What follows the `end` of a structure governs all of it.
        let block = blocks.block(Some(item));
        apply(&mut levels, block.end.into_iter().flat_map(own).filter(|it| !is_onward(it)));
        by_item.insert(item, levels.clone());
        if block.last.is_some() {
            let end = item.syntax::<surmise_syntax::RawKind>(db).range().end();
            let is_unfinished =
                |it: &&Attribute| matches!(it.reach, Reach::Part(it) if it.end() == end);
            apply(&mut levels, own(item).filter(is_unfinished));
            current.insert(Some(item), levels);
        }
    }
    by_item
}

/// What decides the levels within one item. It is a firewall against the attributes of the others.
#[derive(PartialEq)]
struct ItemPolicy {
    at_start: Levels,
    attributes: Vec<Attribute>,
}

#[salsa::tracked]
fn item_policy(db: &dyn Db, item: Item) -> ItemPolicy {
    let file = item.file(db);
    ItemPolicy {
        at_start: levels_by_item(db, file).get(&item).cloned().unwrap_or_default(),
        attributes: attributes(db, file).get(&item).cloned().unwrap_or_default(),
    }
}

pub(super) fn levels_at(db: &dyn Db, file: File, place: Span) -> Levels {
    let Some(item) = place.item.filter(|_| has_settings(db, file)) else {
        return build_levels(db, file).clone();
    };
    let ItemPolicy { at_start, attributes } = item_policy(db, item);
    let mut around: Vec<_> = attributes
        .iter()
        .filter_map(|it| match it.reach {
            Reach::Part(range) if range.contains_range(place.range) => Some((range, it)),
            _ => None,
        })
        .collect();
    around.sort_by_key(|(range, _)| std::cmp::Reverse(range.len()));
    let mut levels = at_start.clone();
    apply(&mut levels, around.into_iter().map(|(_, it)| it));
    levels
}

/// Drops the warnings that are off at their places, and marks those that stop the build.
pub(crate) fn enforce(db: &dyn Db, file: File, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.retain_mut(|diagnostic| {
        let Some(warning) = Warning::of(diagnostic) else { return true };
        let level = match preprocessing(db, file) {
            // A generator drops the comments between its own declarations, and moves the others.
            _ if warning == Warning::UnexpectedDocstring && is_generator(db, file) => return false,
            // The compiler is given another text, or a tree that the preprocessor has read for it.
            Preprocessing::Text
                if !matches!(warning, Warning::PartialMatch | Warning::RedundantCase) =>
            {
                return false;
            }
            Preprocessing::Tree if warning.is_lexical() => Levels::default().of(warning),
            _ if warning.is_lexical() => build_levels(db, file).of(warning),
            _ => levels_at(db, file, diagnostic.place).of(warning),
        };
        is_shown(diagnostic, level)
    });
}

fn is_generator(db: &dyn Db, file: File) -> bool {
    matches!(Dialect::of_file(db, file), Some(Dialect::Lexer | Dialect::Grammar))
}

/// Whether a warning or an alert at this level is shown. It is marked if it stops the build.
pub(super) fn is_shown(diagnostic: &mut Diagnostic, level: Level) -> bool {
    diagnostic.stops_build = level.is_fatal;
    level.is_on
}
