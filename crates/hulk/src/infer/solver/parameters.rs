//! Gathering the evidence about a member's parameters from the whole group.

use std::cell::RefCell;

use super::flows::Tracer;
use super::{CallSites, MAX_CHANGES, Solver};
use crate::hir::{ItemKind, Mode, Unit};
use crate::infer::choice::{Chooser, Chosen, Reach, Role};
use crate::infer::flow::Sink;
use crate::infer::walk::Uses;
use crate::infer::{Bound, Choice, Parameter, Passing, Site, Why, World};
use crate::ty::Ty;

impl Solver<'_> {
    /// Methods that override one another share their parameters' types.
    pub(super) fn group_overrides(&mut self) {
        for number in 0..self.members.len() {
            let arity = self.members[number].written.parameters.len();
            let above = |&number: &usize| {
                let parent = self.number_of(self.members[number].overridden?)?;
                (self.members[parent].written.parameters.len() == arity).then_some(parent)
            };
            let root = std::iter::successors(Some(number), above).last().unwrap_or(number);
            self.members[number].root = root;
            self.members[root].overriders.extend((root != number).then_some(number));
        }
    }

    /// Has the members visited again that a new pass over this one has different evidence for.
    pub(super) fn alert_those_informed(
        &mut self,
        number: usize,
        passings: &[Passing],
        uses: &Uses,
    ) {
        let member = &self.members[number];
        let mut informed = Vec::new();
        if member.root != number && member.uses.parameters != uses.parameters {
            informed.push(member.root);
        }
        if member.uses.stored != uses.stored {
            informed.extend(self.number_of(Unit::of(member.unit.item)));
        }
        informed.extend(self.traffic.replace(number, &member.uses.sinks, &uses.sinks));
        let old_passings = &member.inference.typing.passings;
        if self.call_sites == CallSites::Consulted && old_passings != passings {
            let callees =
                old_passings.iter().chain(passings).filter_map(|it| self.number_of(it.callee));
            informed.extend(callees.map(|callee| self.members[callee].root));
        }
        self.stale.extend(informed);
    }

    pub(super) fn choose_parameters(&mut self, number: usize) {
        let parameters = &self.members[number].inference.parameters;
        if parameters.iter().all(|it| it.choice == Choice::Written)
            && self.members[number].overriders.is_empty()
        {
            return;
        }
        let seen = RefCell::default();
        let chosen = self.with_world(number, |solver, world| {
            let tracer = Tracer { solver, world, seen: &seen };
            let mut chosen = tracer.choose_for_lambdas(number);
            if solver.members[number].root == number {
                chosen.extend(tracer.choose_for_family(number).into_iter().enumerate());
            }
            chosen
        });
        self.traffic.watch(number, seen.into_inner());
        for (index, Chosen { parameter, open_uses }) in chosen {
            self.publish_uses(number, index, open_uses);
            if self.is_relapse(number, index, &parameter) {
                continue;
            }
            let overriders = self.members[number].overriders.clone();
            let shares = index < self.members[number].written.parameters.len();
            for overrider in overriders.into_iter().filter(|_| shares) {
                let choice = Choice::Shared(self.members[number].unit);
                let shared =
                    Parameter { slot: parameter.slot.clone(), ..Parameter::new(Ty::Error, choice) };
                self.set_parameter(overrider, index, shared);
            }
            self.set_parameter(number, index, parameter);
        }
    }

    /// Parameters that follow each other can swap their types for ever. So one that has changed often
    /// may only widen, which takes them all to a type that covers the others.
    fn is_relapse(&self, number: usize, index: usize, new: &Parameter) -> bool {
        let member = &self.members[number];
        let old = &member.inference.parameters[index].slot;
        member.changes[index] >= MAX_CHANGES / 2
            && old.is_open()
            && new.slot.is_open()
            && !World::annotated(self.db).conforms(&old.ty, &new.slot.ty)
    }

    fn publish_uses(&mut self, number: usize, index: usize, bounds: Option<Vec<Bound>>) {
        let member = &mut self.members[number];
        if member.open_uses.get(&index) != bounds.as_ref() {
            match bounds {
                Some(bounds) => member.open_uses.insert(index, bounds),
                None => member.open_uses.remove(&index),
            };
            self.stale.extend(self.traffic.watchers_of(Sink::Parameter(member.unit, index)));
        }
    }

    /// By parameter, what is passed to a method or to any of its overriders.
    fn sites_of(&self, root: usize) -> Option<Vec<Vec<&Site>>> {
        (self.call_sites == CallSites::Consulted).then(|| {
            let mut sites = vec![Vec::new(); self.members[root].written.parameters.len()];
            for callee in std::iter::once(&root)
                .chain(&self.members[root].overriders)
                .map(|&it| &self.members[it])
            {
                let all = callee
                    .readers
                    .iter()
                    .flat_map(|&reader| &self.members[reader].inference.typing.passings);
                all.filter(|it| it.callee == callee.unit)
                    .for_each(|it| sites[it.parameter].push(&it.site));
            }
            sites
        })
    }

    /// By parameter of a constructor, the uses of the attributes that store it.
    fn uses_in_methods(&self, constructor: usize) -> Vec<Vec<&Bound>> {
        let member = &self.members[constructor];
        let mut bounds = vec![Vec::new(); member.written.parameters.len()];
        let methods = member
            .readers
            .iter()
            .map(|&it| &self.members[it])
            .filter(|it| it.unit.item == member.unit.item);
        for (parameter, uses) in methods.flat_map(|method| &method.uses.stored) {
            bounds[*parameter].extend(uses);
        }
        bounds
    }

    /// An annotation and a failure are final.
    pub(super) fn set_parameter(&mut self, number: usize, index: usize, mut new: Parameter) {
        let member = &mut self.members[number];
        let old = &member.inference.parameters[index];
        if matches!(old.choice, Choice::Written | Choice::Failed(_)) {
            return;
        }
        if old.slot == new.slot {
            keep_first_reason(old, &mut new);
        } else {
            let is_final = matches!(new.choice, Choice::Failed(_));
            self.is_revised |= !old.slot.ty.is_unknown()
                && !new.slot.ty.is_unknown()
                && old.slot.ty != new.slot.ty;
            if !member.spend_change(index, MAX_CHANGES.into()) && !is_final {
                return;
            }
            if index < member.written.parameters.len() {
                member.signature_mut().parameters[index] = new.slot.clone();
                self.stale.extend(&member.readers);
            }
            self.stale.insert(number);
        }
        member.inference.parameters[index] = new;
    }
}

impl Tracer<'_> {
    pub(super) fn choose(
        &self,
        unit: Unit,
        role: Role,
        sites: Option<&[&Site]>,
        bounds: Vec<Bound>,
    ) -> Chosen {
        let Solver { strategy, stage, .. } = *self.solver;
        let expand = |bounds: &[Bound], reach| self.expand(bounds, reach);
        Chooser { world: self.world, strategy, stage, unit, role, expand: &expand, sites }
            .choose(bounds)
    }

    fn choose_for_family(&self, root: usize) -> Vec<Chosen> {
        let solver = self.solver;
        let member = &solver.members[root];
        let arity = member.written.parameters.len();
        let family =
            || std::iter::once(&root).chain(&member.overriders).map(|&it| &solver.members[it]);
        let inherited = member.overridden.map(|unit| (unit, self.world.signature(unit)));
        let inherited = inherited.filter(|(_, signature)| signature.parameters.len() == arity);
        let owner = member.owner;
        let is_constructor = !member.unit.is_method() && owner.kind == ItemKind::Type;
        let sites = solver.sites_of(root);
        let stored = is_constructor.then(|| solver.uses_in_methods(root));
        let as_value =
            |unit| self.expand(&self.asked_elsewhere(Sink::Function(unit), Reach::All), Reach::All);
        let as_value: Vec<Bound> = match sites {
            Some(_) => family().flat_map(|it| as_value(it.unit)).collect(),
            None => Vec::new(),
        };

        let choose = |index: usize| {
            // An annotation, real or supposed, is the overriders' too.
            let own = &member.inference.parameters[index];
            if own.choice == Choice::Written && inherited.is_none() {
                return Parameter::new(own.slot.ty.clone(), Choice::Shared(member.unit)).into();
            }
            let written = family().map(|it| (it.unit, &it.written.parameters[index]));
            let inherited =
                inherited.iter().map(|(unit, signature)| (*unit, &signature.parameters[index]));
            if let Some((unit, slot)) =
                inherited.chain(written).find(|(_, slot)| slot.ty != Ty::Pending)
            {
                return Parameter::new(slot.ty.clone(), Choice::Shared(unit)).into();
            }
            let role = match owner.member(member.unit).modes.get(index) {
                _ if is_constructor => Role::Constructor,
                Some(Mode::Variable) => Role::Variable,
                _ => Role::Plain,
            };
            let implied = self.sites_among(&as_value, index, arity);
            let sites: Option<Vec<&Site>> =
                sites.as_ref().map(|it| it[index].iter().copied().chain(&implied).collect());
            let choose = |bounds| self.choose(member.unit, role, sites.as_deref(), bounds);

            let uses = family().filter_map(|it| it.uses.parameters.get(index));
            let mut bounds = Vec::with_capacity(uses.clone().map(Vec::len).sum());
            uses.for_each(|it| bounds.extend_from_slice(it));
            let chosen = choose(self.with_uses_of_recursive_results(index, bounds));
            let (Some(stored), Some(own)) = (&stored, &chosen.open_uses) else { return chosen };
            let inherited = self.asked_elsewhere(Sink::Parameter(member.unit, index), Reach::All);
            if stored[index].is_empty() && inherited.is_empty() {
                return chosen;
            }
            choose(
                own.iter().chain(stored[index].iter().copied()).cloned().chain(inherited).collect(),
            )
        };
        (0..arity).map(choose).collect()
    }
}

/// Within a recursive group every call comes to agree. Only the one that came first is a reason.
fn keep_first_reason(old: &Parameter, new: &mut Parameter) {
    let (&Choice::Bound(first), Choice::Bound(latest)) = (&old.choice, &mut new.choice) else {
        return;
    };
    if matches!(new.bounds[*latest].why, Why::Argument(..)) {
        *latest = new.bounds.iter().position(|it| *it == old.bounds[first]).unwrap_or(*latest);
    }
}
