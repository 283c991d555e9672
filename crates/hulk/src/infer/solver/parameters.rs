//! Gathering the evidence about a member's parameters from the whole group.

use super::{CallSites, MAX_CHANGES, Solver};
use crate::hir::{ItemKind, Openness, Unit, declaration};
use crate::infer::choice::{Chooser, Role};
use crate::infer::walk::Uses;
use crate::infer::{Bound, Choice, Need, Parameter, Site, Why, World};
use crate::ty::Ty;

impl Solver<'_> {
    /// Methods that override one another share their parameters' types.
    pub(super) fn link_overrides(&mut self) {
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
    pub(super) fn alert_those_informed(&mut self, number: usize, sites: &[Site], uses: &Uses) {
        let member = &self.members[number];
        let mut informed = Vec::new();
        if member.root != number && member.uses.parameters != uses.parameters {
            informed.push(member.root);
        }
        if member.uses.stored != uses.stored {
            informed.extend(self.number_of(Unit::of(member.unit.item)));
        }
        let old_sites = &member.inference.typing.sites;
        if self.call_sites == CallSites::Consulted && old_sites != sites {
            let callees =
                old_sites.iter().chain(sites).filter_map(|site| self.number_of(site.callee));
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
        let chosen = self.with_world(number, |this, world| {
            let mut chosen = this.choose_for_lambdas(number, world);
            if this.members[number].root == number {
                chosen.extend(this.choose_for_family(number, world));
            }
            chosen
        });
        for (index, parameter) in chosen {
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

    fn chooser<'a>(
        &self,
        world: World<'a>,
        role: Role,
        sites: Option<&'a [&'a Site]>,
    ) -> Chooser<'a> {
        Chooser { world, strategy: self.strategy, stage: self.stage, role, sites }
    }

    fn choose_for_lambdas(&self, number: usize, world: World<'_>) -> Vec<(usize, Parameter)> {
        let member = &self.members[number];
        let mut chosen = Vec::new();
        for (parameters, on_lambda) in &member.uses.lambdas {
            for (position, index) in parameters.clone().enumerate() {
                let site = |bound: &Bound| {
                    let Need::Call(arguments, _) = &bound.need else { return None };
                    let (ty, unit) = (arguments.get(position)?.clone(), member.unit);
                    Some(Site { callee: unit, parameter: index, ty, unit, argument: bound.user })
                };
                let sites: Vec<Site> = on_lambda.iter().filter_map(site).collect();
                let sites: Vec<&Site> = sites.iter().collect();
                let chooser = self.chooser(world, Role::Lambda, Some(&sites));
                let mut bounds = member.uses.parameters[index].clone();
                // A lambda that goes somewhere unknown might have got its types from there.
                bounds.extend(
                    on_lambda.iter().filter(|it| it.need == Need::Type(Ty::Error)).cloned(),
                );
                let expected = chooser.expected_by(on_lambda, position, parameters.len());
                chosen.push((index, expected.unwrap_or_else(|| chooser.choose(bounds))));
            }
        }
        chosen
    }

    fn choose_for_family(&self, root: usize, world: World<'_>) -> Vec<(usize, Parameter)> {
        let member = &self.members[root];
        let arity = member.written.parameters.len();
        let family =
            || std::iter::once(&root).chain(&member.overriders).map(|&it| &self.members[it]);
        let inherited = member.overridden.map(|unit| (unit, world.signature(unit)));
        let inherited = inherited.filter(|(_, signature)| signature.parameters.len() == arity);
        let is_constructor = !member.unit.is_method()
            && declaration(self.db, member.unit.item).kind == ItemKind::Type;
        let role = if is_constructor { Role::Constructor } else { Role::Plain };
        let sites = self.sites_of(root);
        let stored = is_constructor.then(|| self.uses_in_methods(root));

        let choose = |index: usize| {
            let written = family().map(|it| (it.unit, &it.written.parameters[index]));
            let inherited =
                inherited.iter().map(|(unit, signature)| (*unit, &signature.parameters[index]));
            if let Some((unit, slot)) =
                inherited.chain(written).find(|(_, slot)| slot.ty != Ty::Pending)
            {
                return Parameter::new(slot.ty.clone(), Choice::Shared(unit));
            }
            let chooser = self.chooser(world, role, sites.as_ref().map(|sites| &sites[index][..]));
            let bounds = family().filter_map(|it| it.uses.parameters.get(index)).flatten().cloned();
            let chosen = chooser.choose(bounds.collect());
            match &stored {
                Some(stored)
                    if chosen.slot.openness != Openness::Closed && !stored[index].is_empty() =>
                {
                    chooser.choose(
                        chosen
                            .bounds
                            .into_iter()
                            .chain(stored[index].iter().copied().cloned())
                            .collect(),
                    )
                }
                _ => chosen,
            }
        };
        (0..arity).map(|index| (index, choose(index))).collect()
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
                    .flat_map(|&reader| &self.members[reader].inference.typing.sites);
                all.filter(|site| site.callee == callee.unit)
                    .for_each(|site| sites[site.parameter].push(site));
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

/// Within a recursive group every call comes to agree. Only the one that came first is a reason.
fn keep_first_reason(old: &Parameter, new: &mut Parameter) {
    let (&Choice::Bound(first), Choice::Bound(latest)) = (&old.choice, &mut new.choice) else {
        return;
    };
    if matches!(new.bounds[*latest].why, Why::Argument(..)) {
        *latest = new.bounds.iter().position(|it| *it == old.bounds[first]).unwrap_or(*latest);
    }
}
