//! Choosing one parameter's type, from its bounds and then from its call sites.

use super::fit::{Fit, Fitter, Rigour};
use super::{Bound, Choice, Failure, Lookup, Need, Parameter, Site, Strategy, World};
use crate::hir::{Openness, Slot};
use crate::ty::Ty;

/// Each stage starts when nothing more follows from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Uses,
    CallSites,
    Defaults,
    Failures,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Of a function, a method or a macro.
    Plain,
    /// Of a type. It may be only stored, and then takes what it is given.
    Constructor,
    /// Its call sites are in the same body, so they are always at hand.
    Lambda,
}

pub(super) struct Chooser<'a> {
    pub(super) world: World<'a>,
    pub(super) strategy: Strategy,
    pub(super) stage: Stage,
    pub(super) role: Role,
    /// `None` where call sites are left for later.
    pub(super) sites: Option<&'a [&'a Site]>,
}

impl Parameter {
    pub(super) fn new(ty: Ty, choice: Choice) -> Parameter {
        Parameter { slot: Slot::closed(ty), bounds: Vec::new(), candidates: Vec::new(), choice }
    }
}

impl Chooser<'_> {
    pub(super) fn choose(&self, bounds: Vec<Bound>) -> Parameter {
        let fitter = Fitter { world: self.world, bounds: &bounds };
        let mut candidates = Vec::new();
        let fit = fitter.fit(&mut candidates);
        let is_permissive = self.strategy == Strategy::Permissive;
        let follows_sites = match &fit {
            Fit::Exact(ty, _) => *ty == Ty::Object && self.role == Role::Constructor,
            Fit::Loose(..) => true,
            Fit::Failed(Failure::Unbounded | Failure::Ambiguous) => {
                self.role != Role::Plain || is_permissive
            }
            Fit::Failed(Failure::NoSuchMethod(_)) => is_permissive,
            Fit::Failed(_) => false,
        };
        let blocker = blocker(&bounds);
        let openness = match follows_sites {
            false => Openness::Closed,
            true if bounds.iter().any(|it| it.need == Need::Text) => Openness::ToText,
            true => Openness::ToAny,
        };

        let (ty, choice) = match fit {
            // Whatever else turns up, nothing is lower.
            Fit::Exact(ty, index)
                if ty.is_value_type() && matches!(bounds[index].need, Need::Type(_)) =>
            {
                (ty, Choice::Bound(index))
            }
            _ if blocker == Some(Ty::Deferred) => (Ty::Deferred, Choice::Undecided),
            _ if follows_sites && self.stage == Stage::Uses => (Ty::Pending, Choice::Undecided),
            _ if follows_sites => self.follow_sites(&fitter, fit, &candidates, blocker),
            Fit::Exact(ty, index) => (ty, Choice::Bound(index)),
            Fit::Loose(ty, index) => (ty, Choice::Default(index)),
            Fit::Failed(failure) => self.fail(failure, blocker),
        };
        Parameter { slot: Slot { ty, openness }, bounds, candidates, choice }
    }

    fn follow_sites(
        &self,
        fitter: &Fitter<'_>,
        fit: Fit,
        candidates: &[Ty],
        blocker: Option<Ty>,
    ) -> (Ty, Choice) {
        let Some(sites) = self.sites.filter(|sites| sites.iter().all(|it| it.ty != Ty::Deferred))
        else {
            return (Ty::Deferred, Choice::Undecided);
        };
        let mut evidence: Vec<Site> = Vec::new();
        let mut joined = Ty::Pending;
        for &site in sites
            .iter()
            .filter(|it| !it.ty.is_unknown() && fitter.admits(&it.ty, Rigour::Signatures))
        {
            let wider = self.world.join(&joined, &site.ty);
            if wider != joined || wider == Ty::Object && evidence.iter().all(|it| it.ty != site.ty)
            {
                evidence.push(site.clone());
            }
            joined = wider;
        }
        if !evidence.is_empty() && fitter.admits(&joined, Rigour::Signatures) {
            return (joined, Choice::Sites(evidence));
        }
        if self.stage == Stage::CallSites {
            return (Ty::Pending, Choice::Undecided);
        }
        let given: Vec<Ty> = evidence.into_iter().map(|site| site.ty).collect();
        let examples = if given.is_empty() { candidates } else { &given };
        match fit {
            Fit::Exact(ty, index) => (ty, Choice::Bound(index)),
            Fit::Loose(ty, index) => (ty, Choice::Default(index)),
            _ if self.strategy == Strategy::Permissive
                && let Some(shape) = fitter.synthesise(examples) =>
            {
                (shape, Choice::Synthesised)
            }
            Fit::Failed(Failure::Unbounded) if sites.iter().any(|it| it.ty == Ty::Error) => {
                (Ty::Error, Choice::Undecided)
            }
            Fit::Failed(Failure::Unbounded) if self.role == Role::Constructor => {
                (Ty::Object, Choice::Default(None))
            }
            Fit::Failed(failure) => self.fail(failure, blocker),
        }
    }

    /// More bounds may yet come, so only a conflict is a failure before the last stage. Where a use
    /// could not be judged, the fault lies with whatever kept it from that.
    fn fail(&self, failure: Failure, blocker: Option<Ty>) -> (Ty, Choice) {
        match (failure, blocker) {
            (Failure::Conflict(..), _) => (Ty::Error, Choice::Failed(failure)),
            _ if self.stage < Stage::Failures => (Ty::Pending, Choice::Undecided),
            (Failure::Unbounded, Some(unknown))
            | (Failure::Ambiguous, Some(unknown @ Ty::Error)) => (unknown, Choice::Undecided),
            _ => (Ty::Error, Choice::Failed(failure)),
        }
    }

    /// The type that the place where a lambda is used gives to its parameter `index` of `arity`.
    pub(super) fn expected_by(
        &self,
        on_lambda: &[Bound],
        index: usize,
        arity: usize,
    ) -> Option<Parameter> {
        if blocker(on_lambda) == Some(Ty::Deferred) {
            return Some(Parameter::new(Ty::Deferred, Choice::Undecided));
        }
        on_lambda.iter().find_map(|bound| {
            let Need::Type(expected) = &bound.need else { return None };
            let Lookup::Found(signature, _) =
                self.world.for_conformance().method(expected, "invoke")
            else {
                return None;
            };
            let slot =
                signature.parameters.get(index).filter(|_| signature.parameters.len() == arity)?;
            let choice = Choice::Expected(Box::new(bound.clone()));
            (!slot.ty.is_unknown()).then(|| Parameter::new(slot.ty.clone(), choice))
        })
    }
}

/// The unknown type, if any, that keeps one of the uses from being judged.
fn blocker(bounds: &[Bound]) -> Option<Ty> {
    let unknowns: Vec<Ty> = bounds
        .iter()
        .filter_map(|bound| match &bound.need {
            Need::Type(ty) | Need::Alike(ty) => ty.is_unknown().then(|| ty.clone()),
            Need::Method(_, arguments, _) | Need::Call(arguments, _)
                if arguments.contains(&Ty::Deferred) =>
            {
                Some(Ty::Deferred)
            }
            Need::Method(_, _, part)
            | Need::Call(_, part)
            | Need::Index(part)
            | Need::Iterate(part) => blocker(part).filter(|it| *it == Ty::Deferred),
            Need::Text | Need::Follows(_) => None,
        })
        .collect();
    Ty::strongest_unknown(&unknowns)
}
