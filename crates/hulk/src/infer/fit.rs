//! Which type a list of bounds points to.

mod outline;
mod search;
mod synthesis;

use super::{Bound, Callee, Failure, Lookup, Need, Why, World};
use crate::ty::{Openness, Ty};

/// A number is the index of the bound that says the most.
#[derive(Debug)]
pub(super) enum Fit {
    Exact(Ty, usize),
    /// The type to take, unless it is given something that only a protocol beside it covers.
    Preferred(Ty, usize),
    /// Many types would do, and this is the one to take if no call site chooses.
    Loose(Ty, Option<usize>),
    Failed(Failure),
}

impl Fit {
    pub(super) fn ty(&self) -> Option<&Ty> {
        match self {
            Fit::Exact(ty, _) | Fit::Preferred(ty, _) | Fit::Loose(ty, _) => Some(ty),
            Fit::Failed(_) => None,
        }
    }
}

/// How closely a type is compared with a bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rigour {
    /// It has the method. Whether the call is right is then for checking to say.
    Names,
    /// The arguments fit, and the result fits its own uses.
    Signatures,
    /// It also fits, as they now are, the places that it follows without being their evidence.
    Followed,
}

#[derive(Clone, Copy)]
pub(super) struct Fitter<'a> {
    pub(super) world: World<'a>,
    pub(super) bounds: &'a [Bound],
}

impl World<'_> {
    /// Whether a value of this type would do for all of these uses.
    pub(crate) fn allows(self, bounds: &[Bound], ty: &Ty) -> bool {
        Fitter { world: self, bounds }.admits(ty, Rigour::Signatures)
    }

    /// Like [`Self::allows`], but it asks only that the type has the methods.
    pub(crate) fn may_allow(self, bounds: &[Bound], ty: &Ty) -> bool {
        Fitter { world: self, bounds }.admits(ty, Rigour::Names)
    }

    pub(crate) fn type_allowed_by(self, bounds: &[Bound]) -> Option<Ty> {
        Fitter { world: self, bounds }.fitting_types(&[]).into_iter().next()
    }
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
        if let Some(fit) = self.search(Rigour::Signatures, candidates) {
            return fit;
        }
        // The bounds on an element may ask for more than the vector that is named.
        let specific = specific.filter(|(ty, _)| self.admits(ty, Rigour::Names));
        let named = specific.map(|(ty, index)| Fit::Exact(ty, index));
        let fit = match named {
            Some(Fit::Exact(Ty::Vector(_) | Ty::Iterable(_), _)) => {
                let narrower = self.search(Rigour::Names, candidates);
                narrower.filter(|it| matches!(it, Fit::Exact(..))).or(named)
            }
            _ => named.or_else(|| self.search(Rigour::Names, candidates)),
        };
        fit.unwrap_or_else(|| Fit::Failed(self.conflict()))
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

    /// Of the places that the value goes, the one with the lowest type that the bounds allow.
    pub(super) fn lowest_followed(&self) -> Option<(Ty, usize)> {
        let followed = self.needs().enumerate().filter_map(|(index, need)| match need {
            Need::Follows(ty, _) if !ty.is_unknown() => Some((ty.clone(), index)),
            _ => None,
        });
        let lower = |(lowest, at): (Ty, usize), (ty, index): (Ty, usize)| {
            if ty != lowest && self.world.conforms(&ty, &lowest) {
                (ty, index)
            } else {
                (lowest, at)
            }
        };
        followed.filter(|(ty, _)| self.admits(ty, Rigour::Signatures)).reduce(lower)
    }

    fn fit_weak_bounds(&self, object: Option<usize>) -> Fit {
        let join_of = |pick: fn(&Need) -> Option<&Ty>| {
            let types = self.needs().enumerate().filter_map(|(at, need)| Some((pick(need)?, at)));
            let telling = types.filter(|(ty, _)| {
                !ty.is_unknown() && **ty != Ty::Object && self.admits(ty, Rigour::Names)
            });
            let telling = telling.map(|(ty, index)| (ty.clone().widened(), index));
            let joined = telling.reduce(|(a, index), (b, _)| (self.world.join(&a, &b), index));
            joined.filter(|(ty, _)| self.admits(ty, Rigour::Names))
        };
        if let Some((ty, index)) =
            join_of(|need| if let Need::Alike(ty) = need { Some(ty) } else { None })
        {
            return Fit::Exact(ty, index);
        }
        let followed = self.lowest_followed().filter(|(ty, _)| *ty != Ty::Object);
        let held = join_of(|need| if let Need::AtLeast(ty) = need { Some(ty) } else { None });
        let text = self.needs().position(|need| *need == Need::Text);
        let open = self.needs().position(|it| matches!(it, Need::Follows(..) | Need::AtLeast(_)));
        match (held.or(followed), text, open, object) {
            (Some((ty, index)), ..) => Fit::Loose(ty, Some(index)),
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
                        && passed.all(|(argument, slot)| match slot.openness {
                            Openness::Closed => self.world.conforms(argument, &slot.ty),
                            Openness::ToText => argument.is_value_type() || argument.is_unknown(),
                            Openness::ToAny => true,
                        })
                        && part_fits(&signature.result, result)
                }
                lookup => !matches!(lookup, Lookup::Missing),
            };
        match need {
            _ if ty.is_unknown() => true,
            Need::Type(bound) => self.world.conforms(ty, bound),
            Need::Text => ty.is_value_type(),
            Need::Follows(followed, None) if rigour == Rigour::Followed => {
                self.world.conforms(ty, followed)
            }
            Need::Follows(..)
            | Need::Becomes(_)
            | Need::AtLeast(_)
            | Need::Alike(_)
            | Need::Tentative => true,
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
