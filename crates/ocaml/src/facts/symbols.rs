//! The names that an item declares, with their types, extents and scopes.

pub(super) mod shorthands;

use surmise_base::{Scope, Symbol, SymbolKind};
use surmise_syntax::TextRange;

use self::shorthands::{Half, Shorthands};
use super::ids::number;
use super::spelling::{Speller, defs_in_order};
use super::structural;
use crate::hir::{Blocks, Def, DefId, Namespace, Side, blocks};
use crate::solution::Solution;
use crate::syntax::Kind;

/// Whether the declaration is what its name means at the file's top level. Where a type or a field
/// shares its name with a value, that is the value.
fn is_top_level(solution: Solution<'_>, blocks: &Blocks, def: &Def) -> bool {
    let key = &solution.body.names[def.word.name];
    match (def.scope, Namespace::of(key)) {
        _ if blocks.context(solution.item).header.is_some() => false,
        (Scope::From(_), Namespace::Value) => true,
        (Scope::From(_), _) => {
            blocks.block(None).names.first(&Namespace::Value.key(key.name.clone())).is_none()
        }
        _ => def.kind == SymbolKind::Expression && def.extent.start() == 0.into(),
    }
}

/// A declaration's extent and scope. They reach beyond its item if it names a structure of items,
/// or is inside one.
fn reach(solution: Solution<'_>, blocks: &Blocks, def: &Def) -> (TextRange, Scope) {
    let Solution { db, item, body, .. } = solution;
    let last_of = |header| blocks.block(Some(header)).last.unwrap_or(header);
    let mut extent = def.extent;
    let mut scope = def.scope;
    if body.bracket.is_some_and(|it| it.side == Side::Header) {
        match scope {
            Scope::From(_) => {
                let last = blocks.block(Some(item)).end.unwrap_or(last_of(item));
                let end = last.start(db) + last.syntax::<Kind>(db).range().len();
                extent = extent.cover_offset(end.checked_sub(item.start(db)).unwrap_or_default());
                scope = Scope::From(extent.end());
            }
            Scope::Local(range)
                if body.definition.as_ref().is_some_and(|it| it.range.end() == range.end()) =>
            {
                return (extent, Scope::Through(range.start(), last_of(item)));
            }
            _ => {}
        }
    }
    match (scope, blocks.context(item).header) {
        (Scope::From(start), Some(header)) => (extent, Scope::Through(start, last_of(header))),
        _ => (extent, scope),
    }
}

/// The item's symbols, in source order.
pub(super) fn symbols(solution: Solution<'_>, speller: &mut Speller<'_>) -> Vec<Symbol> {
    let Solution { db, item, body, inference } = solution;
    let blocks = blocks(db, item.file(db));
    let shorthands = Shorthands::of(solution);
    let symbol = |id: DefId| {
        let def = &body.defs[id];
        let name = body.name_of(id);
        let (extent, scope) = reach(solution, blocks, def);
        Symbol {
            extent,
            top_level: is_top_level(solution, blocks, def),
            scope,
            ty: speller.def(id),
            shorthand: shorthands.at(def.word.range, Half::Declared),
            tied_to: structural::namesakes(solution, def),
            ..Symbol::new(number(id), name.clone(), def.kind, def.word.range)
        }
    };
    let is_shown = |&id: &DefId| {
        let word = body.defs[id].word;
        // A class is shown once, as the type that it declares.
        let is_class = matches!(
            Namespace::of(&body.names[word.name]),
            Namespace::Class | Namespace::ClassType
        );
        !word.range.is_empty() && !is_class && !inference.notes.repeats.contains_idx(id)
    };
    defs_in_order(body).into_iter().filter(is_shown).map(symbol).collect()
}
