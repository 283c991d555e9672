//! The uses of names in an item, each with the declaration that it refers to.

use rustc_hash::FxHashSet;
use surmise_base::{Reference, SymbolKind};

use super::symbols::shorthands::{Half, Shorthands};
use super::{manual, structural};
use crate::hir::{ExprKind, Namespace, body_of};
use crate::solution::Solution;
use crate::types::Entity;

pub(super) fn references(solution: Solution<'_>) -> Vec<Reference> {
    let Solution { db, item, body, inference } = solution;
    let shorthands = Shorthands::of(solution);
    let written = body.exprs.values().filter_map(|it| match &it.kind {
        ExprKind::SetField(_, path, _) => Some(path.last.range),
        _ => None,
    });
    let written: FxHashSet<_> = written.collect();
    let mut references = Vec::new();
    for used in inference.notes.uses.iter().filter(|it| !it.word.range.is_empty()) {
        if used.origin.is_none() && used.entity == Entity::Unknown {
            continue;
        }
        let range = used.word.range;
        let key = &body.names[used.word.name];
        let def = used
            .origin
            .and_then(|it| it.def(db))
            .map(|(item, def)| (item, &body_of(db, item).defs[def]));
        let half = if Namespace::of(key) == Namespace::Field { Half::Field } else { Half::Used };
        let shorthand = shorthands.at(range, half);
        let kind = def.map_or_else(|| used.entity.kind(Namespace::of(key)), |(_, def)| def.kind);
        let target =
            def.map(|(item, def)| item.span(def.word.range)).filter(|it| !it.range.is_empty());
        references.push(Reference {
            is_write: written.contains(&range),
            described_at: manual::page(db, item.file(db), key, &used.entity, used.origin),
            shorthand,
            ..Reference::new(range, kind, target)
        });
    }
    references.extend(structural::references(solution));
    // Of the two names in `{ x }`, the cursor means the variable.
    references.sort_by_key(|it| it.kind == SymbolKind::Field);
    // A variable in a later alternative of an or-pattern refers to the first of its name.
    for (repeat, &first) in inference.notes.repeats.iter() {
        let def = &body.defs[repeat];
        let target = Some(item.span(body.defs[first].word.range));
        let shorthand = shorthands.at(def.word.range, Half::Declared);
        references.push(Reference {
            is_write: true,
            shorthand,
            ..Reference::new(def.word.range, def.kind, target)
        });
    }
    references
}
