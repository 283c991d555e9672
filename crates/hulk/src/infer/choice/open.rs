//! Choosing for a parameter that its own uses leave open: a type between what it is given and what
//! is asked of it, wherever it goes.

use rustc_hash::FxHashSet;

use super::{Chooser, Decision, Reach, Role, Stage, blocker};
use crate::infer::fit::{Fit, Fitter, Rigour};
use crate::infer::{Bound, Choice, Failure, Need, Site, Strategy, Why};
use crate::ty::Ty;

/// So many different types of argument are enough to choose by.
const MAX_GIVEN: usize = 256;

/// Uses are not followed further than this, so a deeper default comes from a cycle.
const MAX_NESTING: usize = 4;

pub(super) struct OpenChoice<'a> {
    chooser: &'a Chooser<'a>,
    sites: &'a [&'a Site],
    /// The parameter's own bounds, and what they alone point to.
    own: &'a [Bound],
    fit: &'a Fit,
    /// Every bound that it meets.
    all: Vec<Bound>,
    /// One site for each type that it is rightly given.
    given: Vec<Site>,
}

impl<'a> OpenChoice<'a> {
    pub(super) fn new(
        chooser: &'a Chooser<'a>,
        sites: &'a [&'a Site],
        own: &'a [Bound],
        fit: &'a Fit,
    ) -> OpenChoice<'a> {
        let world = chooser.world;
        let all = (chooser.expand)(own, Reach::All);
        let near = (chooser.expand)(own, Reach::Near);
        let admits = |bounds, ty: &Ty| Fitter { world, bounds }.admits(ty, Rigour::Signatures);

        // An argument that the bounds nearby refuse is the mistake, and no evidence.
        let mut seen = FxHashSet::default();
        let relayed_last =
            [false, true].map(|relayed| sites.iter().filter(move |it| it.is_relayed == relayed));
        let known = relayed_last
            .into_iter()
            .flatten()
            .filter(|it| !it.ty.is_unknown() && seen.insert(&it.ty));
        let mut given: Vec<Site> = known
            .take(MAX_GIVEN)
            .filter(|it| admits(&near, &it.ty))
            .map(|&it| it.clone())
            .collect();
        // So is an assignment that would widen it past any of its uses.
        for assigned in assignments(&all) {
            if given.iter().all(|it| it.ty != assigned.ty) {
                given.push(assigned);
                if lowest_cover(Fitter { world, bounds: &all }, &given, Rigour::Signatures)
                    .is_none()
                {
                    given.pop();
                }
            }
        }
        OpenChoice { chooser, sites, own, fit, all, given }
    }

    pub(super) fn decide(self, candidates: &mut Vec<Ty>) -> Decision {
        let stage = self.chooser.stage;
        let is_waiting = self.sites.iter().any(|it| it.ty == Ty::Pending);
        let has_no_site = self.given.is_empty() && self.sites.iter().all(|it| it.ty.is_unknown());
        if has_no_site && is_waiting && stage < Stage::Cycles {
            return Decision::waiting();
        }
        let is_raised = stage >= Stage::Preferences || self.given.is_empty();
        for rigour in [Rigour::Followed, Rigour::Signatures] {
            let suits =
                |ty: &Ty| self.covers_given(ty) && self.fitter(&self.all).admits(ty, rigour);
            let preferred = || self.preferences().into_iter().find(|it| suits(&it.ty));
            let lowest =
                || Some(self.by_sites(lowest_cover(self.fitter(&self.all), &self.given, rigour)?));
            let chosen = match is_raised {
                true => preferred().or_else(lowest),
                false => lowest().or_else(preferred),
            };
            if let Some(decision) = chosen {
                return decision;
            }
        }
        if self.given.is_empty() {
            self.by_default(candidates)
        } else {
            self.despite_uses(candidates)
        }
    }

    fn fitter<'b>(&'b self, bounds: &'b [Bound]) -> Fitter<'b> {
        Fitter { world: self.chooser.world, bounds }
    }

    fn covers_given(&self, ty: &Ty) -> bool {
        self.given.iter().all(|it| self.chooser.world.conforms(&it.ty, ty))
    }

    /// The types that its own body points to: what its uses ask, then that of a place that it goes.
    fn preferences(&self) -> Vec<Decision> {
        let role = self.chooser.role;
        let mut preferred = Vec::new();
        if role == Role::Variable && !self.given.is_empty() {
            return preferred;
        }
        if let Fit::Exact(ty, index) | Fit::Preferred(ty, index) = self.fit
            && (*ty != Ty::Object || role != Role::Constructor)
        {
            preferred.push(Decision::new(ty.clone(), Choice::Bound(*index)));
        }
        if let Some((ty, index)) = self.fitter(self.own).lowest_followed()
            && role != Role::Lambda
            && (ty != Ty::Object || !self.given.is_empty())
            // The place may have its type from this very parameter, which would be no reason.
            && self.given.iter().all(|it| it.ty != ty)
        {
            preferred.push(Decision::new(ty, Choice::Bound(index)));
        }
        preferred
    }

    fn by_sites(&self, ty: Ty) -> Decision {
        // A setter's parameter has this type only for the sake of the uses, so they are the reason.
        if self.given.iter().all(|it| it.is_relayed) {
            let by_uses = self.by_default(&mut Vec::new());
            if by_uses.ty == ty {
                return by_uses;
            }
        }
        let mut joined = Ty::Pending;
        let widens = |site: &&Site| {
            let wider = self.chooser.world.join(&joined, &site.ty);
            std::mem::replace(&mut joined, wider) != joined || joined == Ty::Object
        };
        Decision::new(ty, Choice::Sites(self.given.iter().filter(widens).cloned().collect()))
    }

    /// No type suits all. What it is given then stands, and checking finds the use that is wrong.
    fn despite_uses(&self, candidates: &mut Vec<Ty>) -> Decision {
        let near = (self.chooser.expand)(self.own, Reach::Near);
        let near = self.fitter(&near);
        if let Some(ty) = lowest_cover(near, &self.given, Rigour::Signatures) {
            return self.by_sites(ty);
        }
        let examples: Vec<Ty> = self.given.iter().map(|it| it.ty.clone()).collect();
        if let Some(synthesised) = self.synthesised(&examples) {
            return synthesised;
        }
        let first = &self.given[0];
        let clashes = |other: &&Site| {
            !near.admits(&self.chooser.world.join(&first.ty, &other.ty), Rigour::Signatures)
        };
        let failure = match (self.fit, self.given.iter().find(clashes)) {
            (Fit::Failed(Failure::Ambiguous), _) | (_, None) => Failure::Ambiguous,
            (_, Some(second)) => Failure::Disagreement(Box::new([first.clone(), second.clone()])),
        };
        if candidates.is_empty() {
            *candidates = examples;
        }
        self.chooser.fail(failure, None)
    }

    /// It is given nothing, so any type that meets all of its uses will do.
    fn by_default(&self, candidates: &mut Vec<Ty>) -> Decision {
        let fitter = self.fitter(&self.all);
        candidates.clear();
        let fit = fitter.fit(candidates);
        let has_lost_site = self.sites.iter().any(|it| it.ty == Ty::Error);
        let decision = match fit {
            Fit::Exact(ty, index) | Fit::Preferred(ty, index) => {
                Decision::new(ty, Choice::Bound(index))
            }
            Fit::Loose(ty, _) if nesting(&ty) > MAX_NESTING => {
                self.fail(Failure::Endless, has_lost_site)
            }
            Fit::Loose(Ty::Object, _) if has_lost_site => Decision::lost(),
            Fit::Loose(ty, index) => {
                *candidates = fitter.ambiguous_parts();
                match candidates.is_empty() {
                    true => Decision::new(ty, Choice::Default(index)),
                    false => self.fail(Failure::Ambiguous, has_lost_site),
                }
            }
            _ if let Some(synthesised) = self.synthesised(candidates) => return synthesised,
            Fit::Failed(Failure::Unbounded) if has_lost_site => Decision::lost(),
            Fit::Failed(Failure::Unbounded) if self.chooser.role.may_be_unbounded() => {
                Decision::new(Ty::Object, Choice::Default(None))
            }
            Fit::Failed(Failure::Ambiguous)
                if let Some(other) = self.unlike_its_owner(candidates) =>
            {
                other
            }
            Fit::Failed(failure) => self.fail(failure, has_lost_site),
        };
        Decision { bounds: Some(self.all.clone()), ..decision }
    }

    /// A wrapper has the methods of what it wraps, but the first one made cannot hold another.
    fn unlike_its_owner(&self, candidates: &[Ty]) -> Option<Decision> {
        let owner = Ty::Declared(self.chooser.unit.item);
        let mut others = candidates.iter().filter(|it| !self.chooser.world.conforms(it, &owner));
        let only = others.next().filter(|_| others.next().is_none())?;
        let telling = self.all.iter().position(|it| matches!(it.need, Need::Method(..)));
        (self.chooser.role == Role::Constructor)
            .then(|| Decision::new(only.clone(), Choice::Default(telling)))
    }

    fn synthesised(&self, examples: &[Ty]) -> Option<Decision> {
        let chooser = self.chooser;
        let is_tried = chooser.strategy == Strategy::Permissive && chooser.stage >= Stage::Defaults;
        let shape = is_tried.then(|| self.fitter(self.own).synthesise(examples))??;
        Some(Decision::new(shape, Choice::Synthesised))
    }

    /// Its bounds elsewhere may rest on choices that are yet to be revised, so even a conflict waits.
    fn fail(&self, failure: Failure, has_lost_site: bool) -> Decision {
        match failure {
            _ if self.chooser.stage < Stage::Failures => Decision::waiting(),
            Failure::Ambiguous if has_lost_site => Decision::lost(),
            _ => self.chooser.fail(failure, blocker(self.own)),
        }
    }
}

/// How many elements or results it takes to reach a plain `Object`, if one is there.
fn nesting(ty: &Ty) -> usize {
    let chain: Vec<&Ty> = std::iter::successors(Some(ty), |it| Some(it.parts()?.last())).collect();
    if chain.last() == Some(&&Ty::Object) { chain.len() - 1 } else { 0 }
}

/// The lowest type that meets the bounds, and that all of the sites conform to.
fn lowest_cover(fitter: Fitter<'_>, sites: &[Site], rigour: Rigour) -> Option<Ty> {
    let given: Vec<Ty> = sites.iter().map(|it| it.ty.clone()).collect();
    let joined = given.iter().cloned().reduce(|a, b| fitter.world.join(&a, &b))?;
    let covers =
        |ty: &Ty| fitter.admits(ty, rigour) && given.iter().all(|it| fitter.world.conforms(it, ty));
    if !joined.is_unknown() && covers(&joined) {
        return Some(joined);
    }
    fitter.fitting_types(&given).into_iter().find(covers)
}

/// What is assigned to it or to its elements, as if it were given that.
pub(in crate::infer) fn assignments(bounds: &[Bound]) -> Vec<Site> {
    let mut found = Vec::new();
    for bound in bounds {
        let site = |ty: &Ty| Site {
            ty: ty.clone().widened(),
            unit: bound.unit,
            argument: bound.user,
            is_relayed: false,
        };
        match &bound.need {
            Need::AtLeast(ty) => found.push(site(ty)),
            Need::Alike(ty) if bound.why == Why::Overwritten => found.push(site(ty)),
            Need::Index(element) | Need::Iterate(element) => found.extend(
                assignments(element).into_iter().map(|it| Site { ty: Ty::vector(it.ty), ..it }),
            ),
            _ => {}
        }
    }
    found.retain(|it| !it.ty.is_unknown());
    found
}
