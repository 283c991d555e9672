//! The declarations that generated code depends on by name, and that a rename must leave alone.

use surmise_base::{Db, Item, Span};
use surmise_syntax::TextRange;

use crate::hir::{Body, DefinitionKind, ExprKind, Namespace, TypeExprKind, body_of};
use crate::queries::inference_in_passing;

/// Where the item has code written for it that would break if these `declarations` lost their `name`.
pub(crate) fn generated_use(
    db: &dyn Db,
    item: Item,
    name: &str,
    declarations: &[Span],
) -> Option<TextRange> {
    let body = body_of(db, item);
    let definitions = body.definitions();
    let unknown_derivers: Vec<_> = definitions
        .iter()
        .filter(|it| it.derives && !it.types().is_empty())
        .map(|it| it.range)
        .collect();
    if let Some(&range) = unknown_derivers.first().filter(|_| may_be_called_for_a_type(body, name))
    {
        return Some(range);
    }
    if !body.names.values().any(|it| it.name == name) {
        return None;
    }
    let derivations = || {
        definitions.iter().filter_map(|it| match &it.kind {
            DefinitionKind::Types { derived, .. } => Some(derived),
            _ => None,
        })
    };
    let mut namesakes =
        derivations().flat_map(|it| &it.namesakes).map(|&it| body.defs[it].word.range);
    if let Some(range) = namesakes.find(|&it| declarations.contains(&item.span(it))) {
        return Some(range);
    }

    // The function that is called for a type is named after it.
    let expansions = body.exprs.values().filter_map(|it| match &it.kind {
        ExprKind::Expansion(expansion) => Some(&expansion.calls),
        _ => None,
    });
    let calls = derivations().map(|it| &it.calls).chain(expansions).flatten();
    let called_for: Vec<_> = calls
        .filter_map(|it| match &body.types[it.ty].kind {
            TypeExprKind::Named(path, _) => Some(path.last),
            _ => None,
        })
        .collect();
    let inference = inference_in_passing(db, item);
    let uses = inference.notes.uses.iter().filter(|it| body.text(it.word) == name);
    let mut hidden = uses.filter(|it| {
        let is_type = Namespace::of(&body.names[it.word.name]) == Namespace::Type;
        it.word.range.is_empty()
            || called_for.contains(&it.word)
            || is_type && unknown_derivers.iter().any(|range| range.contains_range(it.word.range))
    });
    let found = hidden.find(|it| {
        it.origin.and_then(|it| it.span(db)).is_some_and(|it| declarations.contains(&it))
    });
    found.map(|it| it.word.range)
}

/// Whether a deriver could give this name to its function for one of the item's types, as in
/// `gen_card` or `card_to_json`.
fn may_be_called_for_a_type(body: &Body, name: &str) -> bool {
    let mut types = body.names.values().filter(|it| Namespace::of(it) == Namespace::Type);
    types.any(|ty| {
        name.strip_suffix(ty.name.as_str()).is_some_and(|it| it.ends_with('_'))
            || name.strip_prefix(ty.name.as_str()).is_some_and(|it| it.starts_with('_'))
    })
}
