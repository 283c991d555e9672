//! The local names that nothing uses.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item};
use surmise_syntax::TextRange;

use super::{BindingKind, Body, Expr, ItemKind, lower};

/// The unused variables of an item, and the unused parameters of a function. Those of a method, a
/// lambda or a type may be there only because something else asks for them.
#[salsa::tracked(returns(deref))]
pub(crate) fn unused_locals(db: &dyn Db, item: Item) -> Vec<TextRange> {
    let lowered = lower(db, item);
    // A macro's names may be used by the code that it is expanded into.
    if lowered.kind == ItemKind::Macro {
        return Vec::new();
    }
    let mut found = Vec::new();
    for Body { code, places } in &lowered.bodies {
        let used = code.exprs.values().filter_map(|it| match it {
            Expr::Local(binding) => Some(*binding),
            _ => None,
        });
        let used: FxHashSet<_> = used.collect();
        for (id, binding) in code.bindings.iter().filter(|(id, _)| !used.contains(id)) {
            let is_judged = match binding.kind {
                BindingKind::Variable(_) => true,
                BindingKind::Parameter(index, _) => {
                    lowered.kind == ItemKind::Function && index < code.arity
                }
                _ => false,
            };
            found.extend(is_judged.then(|| places.binding(id).name));
        }
    }
    found
}
