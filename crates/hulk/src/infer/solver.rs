//! Solving a group of bodies: type each, choose its parameters, and repeat for whatever changed.

mod flows;

mod lambdas;
mod parameters;
mod recursion;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use surmise_base::Db;

use self::flows::Traffic;

use super::choice::Stage;
use super::flow::Sink;
use super::promises::promises;
use super::walk::{Uses, walk};
use super::world::CallSites;
use super::{Bound, Choice, Failure, Inference, Parameter, Strategy, World, signature};
use crate::hir::{BindingId, Declaration, Resolver, Unit, declaration, overridden};
use crate::ty::{Signature, Ty};

/// The budget, in expressions typed: a fixed part, and so many passes over the whole group.
const BASE_BUDGET: usize = 2_000_000;
const BUDGETED_PASSES: usize = 40;

/// A type that keeps changing, as it can in a faulty program, stays as it is after this many times.
const MAX_CHANGES: u8 = 16;

struct Member<'db> {
    unit: Unit,
    owner: &'db Declaration,
    resolver: Resolver<'db>,
    written: &'db Signature,
    inference: Inference,
    uses: Uses,
    /// By open parameter, the bounds that it was last chosen by. Its arguments have them too.
    open_uses: FxHashMap<usize, Vec<Bound>>,
    /// For each parameter, then the result and attributes together.
    changes: SmallVec<[u8; 16]>,
    overridden: Option<Unit>,
    /// The member that chooses this one's parameters: the highest method that it overrides.
    root: usize,
    /// The members whose root this is.
    overriders: Vec<usize>,
    /// The members that read this one's signature. Only they can hold evidence about it.
    readers: BTreeSet<usize>,
}

struct Solver<'db> {
    db: &'db dyn Db,
    strategy: Strategy,
    call_sites: CallSites,
    stage: Stage,
    members: Vec<Member<'db>>,
    /// Empty for a single member.
    numbers: FxHashMap<Unit, usize>,
    stale: BTreeSet<usize>,
    traffic: Traffic,
    /// Whether a parameter has gone from one known type to another.
    is_revised: bool,
    met_deferred: bool,
    budget: Option<usize>,
}

/// `promises` are what the bodies outside `units` ask of them.
pub(super) fn solve(
    db: &dyn Db,
    units: &[Unit],
    call_sites: CallSites,
    promises: &[(Sink, Bound)],
) -> Vec<Inference> {
    let mut solver = Solver::new(db, units, call_sites);
    promises.iter().for_each(|(sink, bound)| solver.traffic.add(*sink, None, bound.clone()));
    solver.solve()
}

/// A type that a parameter is taken to be annotated with.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Supposition {
    pub(crate) unit: Unit,
    /// An index into `Code::parameters`.
    pub(crate) parameter: usize,
    pub(crate) ty: Ty,
}

/// Infers all of a file's bodies together, with more annotations. Nothing of it is kept.
pub(crate) fn infer_supposing(
    db: &dyn Db,
    units: &[Unit],
    suppositions: &[Supposition],
) -> FxHashMap<Unit, Inference> {
    let mut solver = Solver::new(db, units, CallSites::Consulted);
    for supposition in suppositions {
        let Some(number) = solver.number_of(supposition.unit) else { continue };
        let written = Parameter::new(supposition.ty.clone(), Choice::Written);
        solver.set_parameter(number, supposition.parameter, written);
    }
    units.iter().copied().zip(solver.solve()).collect()
}

impl Member<'_> {
    fn is_waiting(&self) -> bool {
        self.inference.parameters.iter().any(|it| it.slot.ty == Ty::Pending)
    }

    fn has_open_parameter(&self) -> bool {
        self.inference.parameters.iter().any(|it| it.slot.is_open() && it.slot.ty != Ty::Deferred)
    }

    fn signature_mut(&mut self) -> &mut Signature {
        Arc::make_mut(&mut self.inference.signature)
    }
}

impl<'db> Solver<'db> {
    fn new(db: &'db dyn Db, units: &[Unit], call_sites: CallSites) -> Solver<'db> {
        let strategy = Strategy::of(db);
        let members =
            units.iter().enumerate().map(|(number, &unit)| new_member(db, unit, number, strategy));
        let members: Vec<_> = members.collect();
        let size: usize = members.iter().map(|it| it.resolver.code.exprs.len() + 1).sum();
        let mut solver = Solver {
            db,
            strategy,
            call_sites,
            stage: Stage::Uses,
            members,
            numbers: units.iter().copied().zip(0..).filter(|_| units.len() > 1).collect(),
            stale: BTreeSet::new(),
            traffic: Traffic::default(),
            is_revised: false,
            met_deferred: false,
            budget: Some(BASE_BUDGET + BUDGETED_PASSES * size),
        };
        solver.group_overrides();
        solver
    }

    fn solve(mut self) -> Vec<Inference> {
        for stage in Stage::ALL {
            self.stage = stage;
            let has_a_say = |member: &Member<'_>| match stage {
                Stage::Uses => true,
                Stage::Preferences => member.has_open_parameter(),
                _ => member.is_waiting(),
            };
            let members = self.members.iter().enumerate();
            self.stale.extend(members.filter(|(_, it)| has_a_say(it)).map(|(number, _)| number));
            self.run(Solver::visit);
            if self.recompute_results() {
                self.visit_all(Solver::visit);
            }
        }
        // The last visits may have revised a parameter in turn.
        self.recompute_results();
        self.fail_what_waits_on_itself();
        self.finish()
    }

    fn visit_all(&mut self, visit: fn(&mut Self, usize)) {
        self.stale.extend(0..self.members.len());
        self.run(visit);
    }

    fn number_of(&self, unit: Unit) -> Option<usize> {
        if self.members[0].unit == unit { Some(0) } else { self.numbers.get(&unit).copied() }
    }

    /// Sweeps down and up in turn, since bounds flow from callees and evidence from callers.
    fn run(&mut self, visit: fn(&mut Self, usize)) {
        let mut at = 0;
        let mut is_descending = true;
        while !self.stale.is_empty() && self.budget.is_some() {
            self.db.unwind_if_revision_cancelled();
            let next = if is_descending {
                self.stale.range(at..).next()
            } else {
                self.stale.range(..=at).next_back()
            };
            match next.copied() {
                Some(next) => {
                    at = next;
                    self.stale.remove(&at);
                    visit(self, at);
                }
                None => is_descending = !is_descending,
            }
        }
    }

    fn visit(&mut self, number: usize) {
        self.retype(number);
        if self.strategy != Strategy::Basic {
            self.choose_parameters(number);
        }
    }

    /// Runs `work` on what is known so far, and has `reader` visited again if any of that changes.
    fn with_world<T>(&mut self, reader: usize, work: impl FnOnce(&Self, World<'_>) -> T) -> T {
        let read = RefCell::new((Vec::new(), false));
        let source = |unit: Unit| match self.number_of(unit) {
            Some(number) => {
                read.borrow_mut().0.push(number);
                Arc::clone(&self.members[number].inference.signature)
            }
            None => {
                let found = signature(self.db, unit.key(self.db));
                read.borrow_mut().1 |= found.has(&Ty::Deferred);
                Arc::clone(found)
            }
        };
        let result = work(self, World::solving(self.db, &source, self.call_sites));
        let (numbers, met_deferred) = read.into_inner();
        self.met_deferred |= met_deferred;
        for number in numbers {
            self.members[number].readers.insert(reader);
        }
        result
    }

    fn retype(&mut self, number: usize) {
        let cost = self.members[number].resolver.code.exprs.len() + 1;
        self.budget = self.budget.and_then(|budget| budget.checked_sub(cost));
        let (typing, uses, result) = self.with_world(number, |this, world| {
            let member = &this.members[number];
            let (typing, mut uses) = walk(
                world,
                member.unit,
                member.owner,
                member.resolver,
                &member.inference.parameters,
            );
            if this.call_sites == CallSites::Consulted {
                uses.sinks.extend(promises(world, member.unit, member.resolver, &typing));
            }
            let own = member.resolver.code.root.map(|root| typing.expr(root).clone().widened());
            let inferred = own.filter(|_| {
                member.written.result == Ty::Pending && !member.inference.result_failed
            });
            // An override keeps its parent's signature wherever its body allows that.
            let result = inferred.map(|own| {
                match member.overridden.map(|it| world.signature(it).result.clone()) {
                    Some(Ty::Deferred) => Ty::Deferred,
                    Some(above)
                        if !above.is_unknown()
                            && own != Ty::Deferred
                            && world.conforms(&own, &above) =>
                    {
                        above
                    }
                    _ => own,
                }
            });
            (typing, uses, result)
        });
        self.alert_those_informed(number, &typing.passings, &uses);

        let member = &mut self.members[number];
        let attributes =
            member.resolver.code.attributes.iter().map(|&it| typing.binding(it).clone());
        let attributes: Vec<Ty> = attributes.collect();
        let result = result.unwrap_or_else(|| member.inference.signature.result.clone());
        member.inference.typing = typing;
        member.uses = uses;
        let old = &member.inference.signature;
        let allowed = usize::from(MAX_CHANGES) * (1 + attributes.len());
        if (old.result != result || old.attributes != attributes)
            && member.spend_change(usize::MAX, allowed)
        {
            member.signature_mut().result = result;
            member.signature_mut().attributes = attributes;
            self.stale.extend(&member.readers);
        }
    }

    /// A recursive result can hold itself up at a type that a parameter has since left. So after a
    /// revision the results are worked out again from nothing. Returns whether they were.
    fn recompute_results(&mut self) -> bool {
        if !std::mem::take(&mut self.is_revised)
            || self.members.iter().all(|it| it.readers.is_empty())
        {
            return false;
        }
        for member in self.members.iter_mut().filter(|it| !it.inference.result_failed) {
            let written = member.written;
            member.signature_mut().result = written.result.clone();
            member.signature_mut().attributes.clone_from(&written.attributes);
            member.changes.last_mut().into_iter().for_each(|changes| *changes = 0);
        }
        self.visit_all(Solver::retype);
        true
    }

    /// What is still unknown is in a cycle with nothing to start from. One failure silences a cycle.
    fn fail_what_waits_on_itself(&mut self) {
        for number in 0..self.members.len() {
            for index in 0..self.members[number].inference.parameters.len() {
                let waiting = &self.members[number].inference.parameters[index];
                if waiting.slot.ty == Ty::Pending && self.budget.is_some() {
                    let failed = Parameter::new(Ty::Error, Choice::Failed(Failure::Unbounded));
                    self.set_parameter(number, index, failed);
                    self.run(Solver::visit);
                }
            }
        }
        for number in 0..self.members.len() {
            let member = &mut self.members[number];
            if member.inference.signature.result == Ty::Pending && self.budget.is_some() {
                member.inference.result_failed = true;
                member.signature_mut().result = Ty::Error;
                self.stale.extend(&member.readers);
                self.run(Solver::visit);
            }
        }
    }

    fn finish(self) -> Vec<Inference> {
        let has_deferred =
            |it: &Member<'_>| it.inference.parameters.iter().any(|it| it.slot.ty == Ty::Deferred);
        let is_deferred = self.met_deferred || self.members.iter().any(has_deferred);
        let ran_out = self.budget.is_none();
        let is_solved_again = is_deferred && self.call_sites == CallSites::Deferred;
        let finish = |(number, mut member): (usize, Member<'_>)| {
            if member.inference.signature.has(&Ty::Pending) {
                let Signature { parameters, result, attributes } = member.signature_mut();
                let types =
                    parameters.iter_mut().map(|it| &mut it.ty).chain([result]).chain(attributes);
                types.filter(|ty| **ty == Ty::Pending).for_each(|ty| *ty = Ty::Error);
            }
            if is_solved_again {
                member.defer_failures();
            }
            member.inference.parameters.iter_mut().for_each(|it| it.bounds.shrink_to_fit());
            if ran_out {
                member.inference.typing = super::record::Typing::default();
            }
            Inference { is_deferred, ran_out_of_budget: ran_out && number == 0, ..member.inference }
        };
        // Collecting in place would keep the members' much larger allocation.
        let mut inferences = Vec::with_capacity(self.members.len());
        inferences.extend(self.members.into_iter().enumerate().map(finish));
        inferences
    }
}

impl Member<'_> {
    /// What failed without call sites may succeed with them. Its callers must then be typed again.
    fn defer_failures(&mut self) {
        for index in 0..self.written.parameters.len() {
            if matches!(self.inference.parameters[index].choice, Choice::Failed(Failure::Ambiguous))
            {
                self.signature_mut().parameters[index].ty = Ty::Deferred;
            }
        }
    }

    /// Whether the parameter at `index`, or past them the result, may change once more.
    fn spend_change(&mut self, index: usize, allowed: usize) -> bool {
        let index = index.min(self.changes.len() - 1);
        self.changes[index] = self.changes[index].saturating_add(1);
        usize::from(self.changes[index]) <= allowed
    }
}

fn new_member(db: &dyn Db, unit: Unit, number: usize, strategy: Strategy) -> Member<'_> {
    let owner = declaration(db, unit.item);
    let resolver = Resolver::new(db, unit, unit.code_in(db, owner));
    let written = &owner.member(unit).written;
    let has_body = resolver.code.root.is_some() || !unit.is_method();
    let parameter = |&binding: &BindingId| match resolver.code.bindings[binding].annotation {
        Some(annotation) => Parameter::new(resolver.ty(annotation), Choice::Written),
        None if !has_body => Parameter::new(Ty::Error, Choice::Written),
        None if strategy == Strategy::Basic => {
            Parameter::new(Ty::Error, Choice::Failed(Failure::NotTried))
        }
        None => Parameter::new(Ty::Pending, Choice::Undecided),
    };
    let parameters: Vec<Parameter> = resolver.code.parameters.iter().map(parameter).collect();
    let mut signature = Arc::clone(written);
    if strategy == Strategy::Basic {
        let slots = Arc::make_mut(&mut signature).parameters.iter_mut();
        slots.zip(&parameters).for_each(|(slot, parameter)| *slot = parameter.slot.clone());
    }
    Member {
        unit,
        owner,
        resolver,
        written,
        changes: smallvec![0; parameters.len() + 1],
        inference: Inference {
            signature,
            parameters,
            typing: super::record::Typing::default(),
            result_failed: false,
            ran_out_of_budget: false,
            is_deferred: false,
        },
        uses: Uses::default(),
        open_uses: FxHashMap::default(),
        overridden: unit.is_method().then(|| overridden(db, unit)).flatten(),
        root: number,
        overriders: Vec::new(),
        readers: BTreeSet::new(),
    }
}
