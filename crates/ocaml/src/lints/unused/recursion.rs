//! Uses within a recursive group, which count only if something outside uses their user.

use std::hash::Hash;

use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};
use surmise_syntax::TextRange;

use crate::hir::{Bindings, Body, DefId, Definition, DefinitionKind, ExprKind};

/// The recursive groups of values and of types in an item.
pub(crate) struct Recursion<'a> {
    body: &'a Body,
    /// The names that each group declares, in source order.
    groups: Vec<Vec<DefId>>,
    group_of: ArenaMap<DefId, usize>,
    /// Each `let rec`.
    pub(super) lets: Vec<&'a Bindings>,
}

impl<'a> Recursion<'a> {
    pub(crate) fn of(body: &'a Body, definitions: &[&'a Definition]) -> Recursion<'a> {
        let mut recursion =
            Recursion { body, groups: Vec::new(), group_of: ArenaMap::default(), lets: Vec::new() };
        for definition in definitions {
            match &definition.kind {
                DefinitionKind::Let(bindings) => recursion.add_let(bindings),
                DefinitionKind::Types { declarations, is_recursive: true, .. } => {
                    recursion.add(declarations.iter().map(|it| it.def).collect());
                }
                _ => {}
            }
        }
        for expr in body.exprs.values() {
            if let ExprKind::Let(bindings, _) = &expr.kind {
                recursion.add_let(bindings);
            }
        }
        recursion
    }

    fn add_let(&mut self, bindings: &'a Bindings) {
        if bindings.is_recursive {
            self.add(
                bindings.list.iter().filter_map(|it| self.body.variable(it.pattern)).collect(),
            );
            self.lets.push(bindings);
        }
    }

    fn add(&mut self, group: Vec<DefId>) {
        group.iter().for_each(|&def| _ = self.group_of.insert(def, self.groups.len()));
        self.groups.push(group);
    }

    /// The declaration of the same group as `used` in which a place stands, if there is one.
    pub(super) fn user_at(&self, used: DefId, place: TextRange) -> Option<DefId> {
        let group = &self.groups[*self.group_of.get(used)?];
        let extent = |def: DefId| self.body.defs[def].extent;
        let index = group.partition_point(|&it| extent(it).end() < place.end());
        group.get(index).copied().filter(|&it| extent(it).contains_range(place))
    }
}

/// A use that counts only if its `user` is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Dependency<N> {
    pub(super) user: N,
    pub(super) used: N,
}

/// Adds to the names that are `used` all those that they lead to.
pub(super) fn follow<N: Copy + Eq + Hash>(
    used: &mut FxHashSet<N>,
    dependencies: impl IntoIterator<Item = Dependency<N>>,
) {
    let mut by_user = FxHashMap::<N, Vec<N>>::default();
    dependencies.into_iter().for_each(|it| by_user.entry(it.user).or_default().push(it.used));
    let mut pending: Vec<N> = by_user.keys().copied().filter(|it| used.contains(it)).collect();
    while let Some(user) = pending.pop() {
        pending.extend(by_user.remove(&user).into_iter().flatten().filter(|&it| used.insert(it)));
    }
}
