//! The local names that nothing uses.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item};
use surmise_syntax::TextRange;

use super::{ExprKind, lower};

/// The unused parameters and `let` names of a function.
#[salsa::tracked(returns(deref))]
pub(crate) fn unused_locals(db: &dyn Db, item: Item) -> Vec<TextRange> {
    let body = lower(db, item);
    let used = body.exprs.values().filter_map(|it| match it.kind {
        ExprKind::Local(binding) => Some(binding),
        _ => None,
    });
    let used: FxHashSet<_> = used.collect();
    body.bindings.iter().filter(|(id, _)| !used.contains(id)).map(|(_, it)| it.range).collect()
}
