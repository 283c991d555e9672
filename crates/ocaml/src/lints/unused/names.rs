//! Which declared names could be called unused.

use crate::hir::{Body, DefId, PatternId, PatternKind};

/// Whether the name starts with `_`, or is not written at all.
pub(super) fn is_meant_to_be_unused(body: &Body, def: DefId) -> bool {
    body.name_of(def).starts_with('_') || body.defs[def].word.range.is_empty()
}

/// The variables that a pattern binds.
pub(super) fn bound_by(body: &Body, pattern: PatternId) -> Vec<DefId> {
    let mut found = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        if let PatternKind::Variable(def) | PatternKind::Alias(_, def) = body.patterns[pattern].kind
        {
            found.push(def);
        }
        pending.extend(body.subpatterns(pattern));
    }
    found
}
