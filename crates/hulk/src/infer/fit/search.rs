//! Finding the types, declared or built in, that have what a list of bounds needs.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item, Key, Name, name_index};

use super::outline::Outline;
use super::{Fit, Fitter, Rigour, is_structural};
use crate::hir::{ItemKind, METHODS, Unit, ancestors, declaration, overridden};
use crate::infer::{Failure, Need, World};
use crate::ty::Ty;

/// So many fitting types make a parameter ambiguous enough.
const MAX_CANDIDATES: usize = 50;

/// The protocols that declare a method, then the types that have it without inheriting it.
#[salsa::tracked(returns(deref))]
fn introducers(db: &dyn Db, _: (), method: Name) -> Vec<Item> {
    let declarers =
        name_index(db).all(&Key { namespace: METHODS, name: method.clone() }).iter().copied();
    let (mut found, types): (Vec<_>, Vec<_>) =
        declarers.partition(|&it| declaration(db, it).kind == ItemKind::Protocol);
    let own =
        |item: Item| Some(Unit { item, member: *declaration(db, item).methods.get(&method)? });
    found.extend(
        types.into_iter().filter(|&it| own(it).is_some_and(|unit| overridden(db, unit).is_none())),
    );
    found
}

impl World<'_> {
    /// The highest declared types that have this method.
    pub(crate) fn types_with(self, method: &Name) -> Vec<Ty> {
        let items = introducers(self.db, (), method.clone()).iter().take(MAX_CANDIDATES);
        items.map(|&it| Ty::Declared(it)).collect()
    }
}

impl Fitter<'_> {
    pub(super) fn search(&self, rigour: Rigour, candidates: &mut Vec<Ty>) -> Option<Fit> {
        let telling = self.needs().position(is_structural).unwrap_or(0);
        let structural = self
            .structural_fit(telling)
            .filter(|it| it.ty().is_some_and(|ty| self.admits(ty, Rigour::Names)));
        if structural.is_some() && !self.ambiguous_parts().is_empty() {
            return structural;
        }
        let structural = structural.filter(|it| it.ty().is_some_and(|ty| self.admits(ty, rigour)));
        // With no method named, a vector, iterable or function type covers every declared one.
        if structural.is_some() && !self.needs().any(|need| matches!(need, Need::Method(..))) {
            return structural;
        }
        let mut fitting = self.declared_fits(rigour);
        if fitting.is_empty() && structural.is_some() {
            return structural;
        }
        let built_in = structural.as_ref().and_then(Fit::ty).cloned();
        fitting.extend(built_in.clone());
        fitting
            .extend([Ty::Range, Ty::Enumerable].into_iter().filter(|it| self.admits(it, rigour)));

        let (protocols, mut types): (Vec<_>, Vec<_>) =
            fitting.into_iter().partition(|ty| self.world.is_protocol(ty));
        let fitting: FxHashSet<Ty> = types.iter().cloned().collect();
        types.retain(|ty| {
            !ancestors(self.world.db, ty.clone()).skip(1).any(|it| fitting.contains(&it))
        });
        candidates.clone_from(&types);
        let chosen = match &types[..] {
            [only] if built_in.is_none() => Some(only),
            _ => self.covering(&protocols, &types),
        };
        // An iterable whose element is open can become one that covers any other.
        let is_flexible = matches!(&structural, Some(Fit::Loose(ty, _))
            if self.world.is_protocol(ty) && types.iter().all(|it| self.world.has_methods_of(it, ty)));
        let Some(ty) = chosen.or(built_in.as_ref().filter(|_| is_flexible)) else {
            if types.len() < 2 {
                candidates.extend(protocols);
            }
            return (!candidates.is_empty()).then_some(Fit::Failed(Failure::Ambiguous));
        };
        if built_in.as_ref() == Some(ty) {
            candidates.clear();
            return structural;
        }
        let introduces = |need: &Need| {
            matches!((need, ty), (Need::Method(name, ..), Ty::Declared(item))
                if declaration(self.world.db, *item).methods.contains_key(name))
        };
        let index = self.needs().position(introduces).unwrap_or(telling);
        // A value may have any of the protocols as its type, and only its calls can tell.
        let is_alone = types.len() + protocols.len() == 1;
        Some(if is_alone {
            Fit::Exact(ty.clone(), index)
        } else {
            Fit::Preferred(ty.clone(), index)
        })
    }

    /// The vectors, iterables or functions that fit, if their element or result is ambiguous.
    pub(in crate::infer) fn ambiguous_parts(&self) -> Vec<Ty> {
        let outline = Outline::of(self.bounds, self.world);
        let part = self.within(&outline.part);
        let mut candidates = Vec::new();
        if !part.needs().any(is_structural) {
            return candidates;
        }
        match part.fit(&mut candidates) {
            Fit::Failed(Failure::Ambiguous) => {}
            Fit::Loose(..) => candidates = part.ambiguous_parts(),
            _ => candidates.clear(),
        }
        candidates.into_iter().map(|it| outline.around(it)).collect()
    }

    /// The types that meet the bounds and are worth trying as a cover for `given`, lowest first.
    pub(in crate::infer) fn fitting_types(&self, given: &[Ty]) -> Vec<Ty> {
        let mut found = vec![given.iter().fold(Ty::Pending, |a, b| self.world.join(&a, b))];
        found.extend_from_slice(given);
        found.extend(self.declared_fits(Rigour::Signatures));
        if self.needs().any(is_structural) {
            let outline = Outline::of(self.bounds, self.world);
            let given: Vec<Ty> =
                given.iter().filter_map(|it| outline.part_of(it, self.world)).collect();
            let parts = self.within(&outline.part).fitting_types(&given);
            found.extend(parts.into_iter().map(|part| outline.around(part)));
        }
        found.extend(self.fit(&mut Vec::new()).ty().cloned());
        for need in self.needs() {
            if let Need::Type(ty) | Need::Follows(ty, _) = need {
                found.push(ty.clone());
            }
        }
        let mut seen = FxHashSet::default();
        found.retain(|ty| {
            !ty.is_unknown() && seen.insert(ty.clone()) && self.admits(ty, Rigour::Signatures)
        });
        found
    }

    /// The highest type that fits must itself introduce one of the methods needed.
    fn declared_fits(&self, rigour: Rigour) -> Vec<Ty> {
        let mut names: Vec<Name> = Vec::new();
        for need in self.needs() {
            match need {
                Need::Method(name, ..) => names.push(name.clone()),
                Need::Call(..) => names.push("invoke".into()),
                Need::Iterate(_) => names.extend(["next", "current", "iter"].map(Name::new)),
                Need::Type(ty) if self.world.is_protocol(ty) => {
                    names.extend(self.world.method_names(ty))
                }
                _ => {}
            }
        }
        let db = self.world.db;
        let mut seen = FxHashSet::default();
        let mut fitting = |items: &[Item], found: &mut Vec<Ty>| {
            let fresh = items.iter().filter(|&&it| seen.insert(it)).map(|&it| Ty::Declared(it));
            found.extend(fresh.filter(|ty| self.admits(ty, rigour)).take(MAX_CANDIDATES));
        };
        let mut found = Vec::new();
        let called = self.needs().filter_map(|need| match need {
            Need::Method(name, ..) => Some(introducers(db, (), name.clone())),
            _ => None,
        });
        // Whatever fits has the rarest method. If all that introduce it fit, nothing is higher.
        if let Some(rarest) = called.min_by_key(|items| items.len()) {
            fitting(rarest, &mut found);
            if found.len() == rarest.len() {
                return found;
            }
        }
        names.sort_unstable();
        names.dedup();
        names.into_iter().for_each(|name| fitting(introducers(db, (), name), &mut found));
        found
    }

    /// Of the protocols that cover every type, the one that the others conform to. A declared one
    /// goes before an iterable or a function type.
    fn covering<'t>(&self, protocols: &'t [Ty], types: &[Ty]) -> Option<&'t Ty> {
        let covers = |protocol: &Ty, ty: &Ty| self.world.conforms(ty, protocol);
        let mut covering: Vec<&Ty> =
            protocols.iter().filter(|it| types.iter().all(|ty| covers(it, ty))).collect();
        if covering.iter().any(|it| it.item().is_some()) {
            covering.retain(|it| it.item().is_some());
        }
        covering.iter().copied().find(|it| covering.iter().all(|other| covers(it, other)))
    }

    /// The vector, iterable or function type that the uses describe.
    fn structural_fit(&self, telling: usize) -> Option<Fit> {
        let outline = Outline::of(self.bounds, self.world);
        let part = self.within(&outline.part).fit(&mut Vec::new());
        let ty = outline.around(part.ty().cloned().unwrap_or(Ty::Object));
        match part {
            _ if ty.is_unknown() => None,
            _ if !outline.is_settled => Some(Fit::Loose(ty, Some(telling))),
            Fit::Exact(Ty::Object, _) | Fit::Loose(..) | Fit::Failed(_) => {
                Some(Fit::Loose(ty, Some(telling)))
            }
            Fit::Exact(..) => Some(Fit::Exact(ty, telling)),
            Fit::Preferred(..) => Some(Fit::Preferred(ty, telling)),
        }
    }
}
