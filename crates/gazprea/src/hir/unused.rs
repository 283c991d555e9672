//! The local names that nothing uses.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item};
use surmise_syntax::TextRange;

use super::{Binding, DeclKind, Root, Routine, lower};

/// The unused variables and parameters of a routine. An iterator needs a name, used or not.
#[salsa::tracked(returns(deref))]
pub(crate) fn unused_locals(db: &dyn Db, item: Item) -> Vec<TextRange> {
    let body = lower(db, item);
    if !matches!(body.root, Root::Routine(Routine { body: Some(_), .. })) {
        return Vec::new();
    }
    let used = body.uses.values().filter_map(|it| match it.binding {
        Binding::Local(declaration) => Some(declaration),
        _ => None,
    });
    let used: FxHashSet<_> = used.collect();
    let unused = body.declarations.iter().filter(|(id, it)| {
        matches!(it.kind, DeclKind::Variable | DeclKind::Parameter) && !used.contains(id)
    });
    unused.map(|(_, it)| it.range).collect()
}
