//! Which type a list of bounds points to.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item, Key, Name, name_index};

use super::{Bound, Callee, Failure, Lookup, Need, Why, World};
use crate::hir::{ItemKind, METHODS, Unit, ancestors, declaration, overridden};
use crate::ty::Ty;

/// A number is the index of the bound that says the most.
#[derive(Debug)]
pub(super) enum Fit {
    Exact(Ty, usize),
    /// Many types would do, and this is the one to take if no call site chooses.
    Loose(Ty, Option<usize>),
    Failed(Failure),
}

/// How closely a type is compared with a bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rigour {
    /// It has the method. Whether the call is right is then for checking to say.
    Names,
    /// The arguments fit, and the result fits its own uses.
    Signatures,
}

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

/// A method's name, the arguments of each call, and the bounds on the result.
type MethodUses<'a> = (&'a Name, Vec<&'a [Ty]>, Vec<Bound>);

pub(super) struct Fitter<'a> {
    pub(super) world: World<'a>,
    pub(super) bounds: &'a [Bound],
}

impl Fitter<'_> {
    /// Puts the types that it had to choose among in `candidates`.
    pub(super) fn fit(&self, candidates: &mut Vec<Ty>) -> Fit {
        let lowest = self.lowest_bound();
        let specific = lowest.clone().filter(|(ty, _)| *ty != Ty::Object);
        if let Some((ty, index)) =
            specific.clone().filter(|(ty, _)| self.admits(ty, Rigour::Signatures))
        {
            return Fit::Exact(ty, index);
        }
        if specific.is_none() && !self.needs().any(is_structural) {
            return self.fit_weak_bounds(lowest.map(|(_, index)| index));
        }
        for rigour in [Rigour::Signatures, Rigour::Names] {
            if let Some((ty, index)) = specific.clone().filter(|(ty, _)| self.admits(ty, rigour)) {
                return Fit::Exact(ty, index);
            }
            if let Some(fit) = self.search(rigour, candidates) {
                return fit;
            }
        }
        Fit::Failed(self.conflict())
    }

    pub(super) fn admits(&self, ty: &Ty, rigour: Rigour) -> bool {
        self.needs().all(|need| self.meets(ty, need, rigour))
    }

    fn needs(&self) -> impl Iterator<Item = &Need> + Clone {
        self.bounds.iter().map(|bound| &bound.need)
    }

    fn within<'b>(&'b self, bounds: &'b [Bound]) -> Fitter<'b> {
        Fitter { world: self.world, bounds }
    }

    /// Among equal bounds, one that needs no further explaining.
    fn lowest_bound(&self) -> Option<(Ty, usize)> {
        let is_second_hand =
            |index: usize| matches!(self.bounds[index].why, Why::Argument(Callee::Declared(_), _));
        let mut lowest: Option<(&Ty, usize)> = None;
        for (index, need) in self.needs().enumerate() {
            let Need::Type(ty) = need else { continue };
            let is_better = |(best, at): (&Ty, usize)| match best == ty {
                true => is_second_hand(at) && !is_second_hand(index),
                false => self.world.conforms(ty, best),
            };
            if !ty.is_unknown() && lowest.is_none_or(is_better) {
                lowest = Some((ty, index));
            }
        }
        lowest.map(|(ty, index)| (ty.clone(), index))
    }

    fn fit_weak_bounds(&self, object: Option<usize>) -> Fit {
        let find = |pick: fn(&Need) -> Option<&Ty>| {
            let types = self
                .needs()
                .enumerate()
                .filter_map(move |(index, need)| Some((pick(need)?, index)));
            types.filter(|(ty, _)| {
                !ty.is_unknown() && **ty != Ty::Object && self.admits(ty, Rigour::Names)
            })
        };
        let alike = find(|need| if let Need::Alike(ty) = need { Some(ty) } else { None });
        let alike = alike.map(|(ty, index)| (ty.clone().widened(), index));
        if let Some((ty, index)) =
            alike.reduce(|(a, index), (b, _)| (self.world.join(&a, &b), index))
        {
            return Fit::Exact(ty, index);
        }
        let followed =
            find(|need| if let Need::Follows(ty) = need { Some(ty) } else { None }).next();
        let text = self.needs().position(|need| *need == Need::Text);
        let follows = self.needs().position(|need| matches!(need, Need::Follows(_)));
        match (followed, text, follows, object) {
            (Some((ty, index)), ..) => Fit::Loose(ty.clone(), Some(index)),
            (_, Some(index), ..) => Fit::Loose(Ty::String, Some(index)),
            (_, _, Some(index), _) => Fit::Loose(Ty::Object, Some(index)),
            (_, _, _, Some(index)) => Fit::Exact(Ty::Object, index),
            _ => Fit::Failed(Failure::Unbounded),
        }
    }

    fn meets(&self, ty: &Ty, need: &Need, rigour: Rigour) -> bool {
        let is_lax = rigour == Rigour::Names;
        let part_fits =
            |part: &Ty, bounds: &[Bound]| is_lax || self.within(bounds).admits(part, rigour);
        let callable =
            |name: &str, arguments: &[Ty], result: &[Bound]| match self.world.method(ty, name) {
                Lookup::Found(signature, _) if !is_lax => {
                    let mut passed = arguments.iter().zip(&signature.parameters);
                    arguments.len() == signature.parameters.len()
                        && passed.all(|(argument, slot)| self.world.conforms(argument, &slot.ty))
                        && part_fits(&signature.result, result)
                }
                lookup => !matches!(lookup, Lookup::Missing),
            };
        match need {
            _ if ty.is_unknown() => true,
            Need::Type(bound) => self.world.conforms(ty, bound),
            Need::Text => ty.is_value_type(),
            Need::Follows(_) | Need::Alike(_) => true,
            Need::Method(name, arguments, result) => callable(name, arguments, result),
            Need::Call(arguments, result) => callable("invoke", arguments, result),
            Need::Index(element) => {
                matches!(ty, Ty::Vector(parts) if part_fits(parts.last(), element))
            }
            Need::Iterate(element) => {
                self.world.element(ty).is_some_and(|it| part_fits(&it, element))
            }
        }
    }

    fn search(&self, rigour: Rigour, candidates: &mut Vec<Ty>) -> Option<Fit> {
        let telling = self.needs().position(is_structural).unwrap_or(0);
        let structural = || {
            let (ty, is_exact) =
                self.structural_type().filter(|(ty, _)| self.admits(ty, rigour))?;
            Some(if is_exact { Fit::Exact(ty, telling) } else { Fit::Loose(ty, Some(telling)) })
        };
        // With no method named, a vector, iterable or function type covers every declared one.
        if !self.needs().any(|need| matches!(need, Need::Method(..)))
            && let Some(fit) = structural()
        {
            return Some(fit);
        }

        let (protocols, mut types): (Vec<_>, Vec<_>) =
            self.declared_fits(rigour).into_iter().partition(|ty| self.world.is_protocol(ty));
        let fitting: FxHashSet<Ty> = types.iter().cloned().collect();
        types.retain(|ty| {
            !ancestors(self.world.db, ty.clone()).skip(1).any(|it| fitting.contains(&it))
        });
        candidates.clone_from(&types);
        let chosen = match &types[..] {
            [only] => Some(only),
            _ => self.widest(&protocols, &types),
        };
        if let Some(ty) = chosen {
            let introduces = |need: &Need| {
                matches!((need, ty), (Need::Method(name, ..), Ty::Declared(item))
                    if declaration(self.world.db, *item).methods.contains_key(name))
            };
            return Some(Fit::Exact(
                ty.clone(),
                self.needs().position(introduces).unwrap_or(telling),
            ));
        }
        candidates.extend(protocols);
        structural().or((!candidates.is_empty()).then_some(Fit::Failed(Failure::Ambiguous)))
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

    /// The protocol that the others all conform to, else the only one that covers every type.
    fn widest<'t>(&self, protocols: &'t [Ty], types: &[Ty]) -> Option<&'t Ty> {
        let covers =
            |protocol: &Ty, all: &[Ty]| all.iter().all(|it| self.world.conforms(it, protocol));
        protocols.iter().find(|it| covers(it, protocols)).or_else(|| {
            let mut covering = protocols.iter().filter(|it| covers(it, types));
            covering.next().filter(|_| covering.next().is_none())
        })
    }

    /// The vector, iterable or function type that the uses describe, and whether they describe all
    /// of it.
    fn structural_type(&self) -> Option<(Ty, bool)> {
        let (mut parts, mut is_vector) = (Vec::new(), false);
        let mut calls: Vec<&[Ty]> = Vec::new();
        for bound in self.bounds {
            is_vector |= matches!(&bound.need, Need::Index(_) | Need::Type(Ty::Vector(_)));
            match &bound.need {
                Need::Index(part) | Need::Iterate(part) => parts.extend_from_slice(part),
                Need::Method(name, _, part) if name == "current" => parts.extend_from_slice(part),
                Need::Method(name, ..) if name == "size" => is_vector = true,
                Need::Call(arguments, result) => {
                    calls.push(arguments);
                    parts.extend_from_slice(result);
                }
                Need::Type(Ty::Vector(it) | Ty::Iterable(it)) => {
                    parts.push(Bound { need: Need::Type(it.last().clone()), ..bound.clone() });
                }
                _ => {}
            }
        }
        let (part, mut is_exact) = match self.within(&parts).fit(&mut Vec::new()) {
            Fit::Exact(ty, _) => (ty.clone(), ty != Ty::Object),
            Fit::Loose(ty, _) => (ty, false),
            Fit::Failed(_) => (Ty::Object, false),
        };
        let ty = match calls.first() {
            Some(first) => {
                let parameters: Vec<Ty> =
                    (0..first.len()).map(|index| self.join_at(&calls, index)).collect();
                is_exact &= !parameters.iter().any(Ty::is_unknown);
                Ty::function(parameters.into_iter().map(known_or_object).chain([part]))
            }
            None if is_vector => Ty::vector(part),
            None => Ty::iterable(part),
        };
        (!ty.is_unknown()).then_some((ty, is_exact))
    }

    fn join_at(&self, calls: &[&[Ty]], index: usize) -> Ty {
        calls.iter().filter_map(|it| it.get(index)).fold(Ty::Pending, |a, b| self.world.join(&a, b))
    }

    /// A protocol with just the methods used. What the uses leave open comes from `examples`.
    pub(super) fn synthesise(&self, examples: &[Ty]) -> Option<Ty> {
        let mut methods: Vec<MethodUses<'_>> = Vec::new();
        for need in self.needs() {
            let Need::Method(name, arguments, result) = need else { continue };
            let index = methods.iter().position(|it| it.0 == name).unwrap_or(methods.len());
            methods.resize(methods.len().max(index + 1), (name, Vec::new(), Vec::new()));
            methods[index].1.push(arguments);
            methods[index].2.extend_from_slice(result);
        }
        let method = |(name, calls, uses): &MethodUses<'_>| {
            let models: Vec<_> = examples
                .iter()
                .filter_map(|ty| match self.world.method(ty, name) {
                    Lookup::Found(signature, _) => Some(signature),
                    _ => None,
                })
                .collect();
            let parameter = |index| match self.join_at(calls, index) {
                ty if ty.is_unknown() => models
                    .iter()
                    .find_map(|it| it.parameters.get(index))
                    .map_or(ty, |it| it.ty.clone()),
                ty => ty,
            };
            let results: Vec<Ty> = models.iter().map(|it| it.result.clone()).collect();
            let modelled = results.iter().fold(Ty::Pending, |a, b| self.world.join(&a, b));
            let uses = self.within(uses);
            let result = match uses.fit(&mut Vec::new()) {
                _ if !modelled.is_unknown() && uses.admits(&modelled, Rigour::Signatures) => {
                    modelled
                }
                Fit::Exact(ty, _) | Fit::Loose(ty, _) => ty,
                Fit::Failed(_) => uses.synthesise(&results).unwrap_or(Ty::Object),
            };
            (
                (*name).clone(),
                Ty::function(
                    (0..calls[0].len()).map(parameter).map(known_or_object).chain([result]),
                ),
            )
        };
        Some(Ty::shape(methods.iter().map(method)))
            .filter(|ty| !methods.is_empty() && !ty.is_unknown() && self.admits(ty, Rigour::Names))
    }

    /// The first bound that no type can meet along with those before it, and one that it clashes with.
    fn conflict(&self) -> Failure {
        let is_satisfiable = |bounds: &[Bound]| {
            let fitter = self.within(bounds);
            let is_met = |ty: &Ty| fitter.admits(ty, Rigour::Names);
            fitter
                .needs()
                .any(|need| matches!(need, Need::Type(ty) if !ty.is_unknown() && is_met(ty)))
                || is_met(&Ty::String)
                || fitter.search(Rigour::Names, &mut Vec::new()).is_some()
        };
        let counts: Vec<usize> = (1..self.bounds.len()).collect();
        let culprit = counts.partition_point(|&count| is_satisfiable(&self.bounds[..count]));
        let last = &self.bounds[culprit];
        if matches!(last.need, Need::Method(..)) && !is_satisfiable(std::slice::from_ref(last)) {
            return Failure::NoSuchMethod(culprit);
        }
        let clashes = |earlier: &Bound| !is_satisfiable(&[earlier.clone(), last.clone()]);
        let mut earlier = self.bounds[..culprit].iter();
        let other = earlier
            .clone()
            .position(clashes)
            .or_else(|| earlier.position(|it| is_structural(&it.need)));
        Failure::Conflict(other.unwrap_or(0), culprit)
    }
}

fn is_structural(need: &Need) -> bool {
    matches!(need, Need::Method(..) | Need::Call(..) | Need::Index(_) | Need::Iterate(_))
}

fn known_or_object(ty: Ty) -> Ty {
    if ty.is_unknown() { Ty::Object } else { ty }
}
