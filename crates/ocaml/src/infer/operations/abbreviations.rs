//! Abbreviations that contain themselves.
//!
//! That is allowed only inside a polymorphic variant or an object, and with the same arguments.
//! Any other would expand for ever.

use surmise_base::dependency_order;

use crate::types::{Catalog, Head, Part, Scheme, TypeId};
use rustc_hash::FxHashSet;

/// How many abbreviations, each inside the last, are searched for a row.
const MAX_DEPTH: usize = 3;
/// Of each, only the first parts are searched for other abbreviations.
const MAX_PARTS: usize = 32;

/// How many uses of the other types of its group are followed from one abbreviation.
const MAX_USES: usize = 32;

/// The groups of these types that abbreviate one another outside every row. The `ids` are the
/// item's own and are sorted, and each group is a list of positions among them.
pub(crate) fn abbreviation_cycles(catalog: Catalog<'_>, ids: &[TypeId]) -> Vec<Vec<usize>> {
    let mentioned = |index: usize| -> Vec<usize> {
        let manifest = catalog.get(ids[index]).manifest.iter();
        let unguarded = manifest.flat_map(|it| unguarded_types(catalog, it));
        let own = unguarded.filter(|it| it.home == catalog.home);
        own.filter_map(|id| ids.binary_search_by_key(&id.index, |it| it.index).ok()).collect()
    };
    let mut cycles = Vec::new();
    dependency_order(
        ids.len(),
        |it| mentioned(it).into_iter(),
        |group| {
            if group.len() > 1 || mentioned(group[0]).contains(&group[0]) {
                cycles.push(group.to_vec());
            }
        },
    );
    cycles
}

/// The types that a manifest names outside every row.
fn unguarded_types(catalog: Catalog<'_>, manifest: &Scheme) -> Vec<TypeId> {
    let parts: Vec<_> = manifest.parts().collect();
    let mut is_reached = vec![false; parts.len()];
    if let Some(&root) = manifest.roots().last() {
        is_reached[root as usize] = true;
    }
    let mut found = Vec::new();
    for (index, (part, arguments)) in parts.into_iter().enumerate().rev() {
        let is_guard = match part {
            _ if !is_reached[index] => continue,
            Part::Apply(Head::Named(id), _) => {
                found.push(*id);
                !arguments.is_empty() && has_row(catalog, *id, MAX_DEPTH)
            }
            _ => matches!(part, Part::Apply(Head::Row(_), _)),
        };
        arguments.iter().for_each(|&it| is_reached[it as usize] |= !is_guard);
    }
    found
}

/// Whether the type abbreviates something with a row, and so may put its arguments inside one.
fn has_row(catalog: Catalog<'_>, id: TypeId, depth: usize) -> bool {
    let mut parts = catalog.abbreviation(id).into_iter().flat_map(|(_, it)| it.parts()).enumerate();
    parts.any(|(index, (part, _))| match *part {
        Part::Apply(Head::Named(inner), 1..) => {
            depth > 0 && index < MAX_PARTS && has_row(catalog, inner, depth - 1)
        }
        _ => matches!(part, Part::Apply(Head::Row(_), _)),
    })
}

/// Whether an abbreviation uses itself with other arguments than its parameters, directly or through
/// others of its `group`.
pub(crate) fn is_irregular(catalog: Catalog<'_>, id: TypeId, group: &[TypeId]) -> bool {
    // For each argument of a use, the parameter of `id` that it is, if it is one.
    let own: Vec<Option<usize>> = (0..catalog.get(id).arity()).map(Some).collect();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(id, own.clone())];
    while let Some((user, given)) =
        pending.pop().filter(|_| !own.is_empty() && seen.len() < MAX_USES)
    {
        let declaration = catalog.get(user);
        let (Some(manifest), None) = (&declaration.manifest, &declaration.constraints) else {
            continue;
        };
        let parameters = &manifest.roots()[..manifest.roots().len() - 1];
        for (part, arguments) in manifest.parts() {
            let &Part::Apply(Head::Named(used), _) = part else { continue };
            let parameter =
                |argument: &u32| *given.get(parameters.iter().position(|it| it == argument)?)?;
            let arguments: Vec<_> = arguments.iter().map(parameter).collect();
            // Through another type, an argument that is no parameter may still abbreviate one.
            if used == id
                && arguments != own
                && (user == id || arguments.iter().all(Option::is_some))
            {
                return true;
            }
            if used != id
                && used.is_abbreviation
                && group.contains(&used)
                && seen.insert((used, arguments.clone()))
            {
                pending.push((used, arguments));
            }
        }
    }
    false
}
