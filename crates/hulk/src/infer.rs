//! Inference: the types of expressions, bottom-up, and of parameters, from their uses.
//!
//! The two feed each other, so [`solver`] alternates them until nothing changes. It works on a
//! group of bodies that depend on each other, and `infer_group` is one query a group. Other groups
//! see only its `signature`s. [`groups`] puts them in order, so no query meets a cycle.
//!
//! Some parameters take their type from call sites, against that order. `infer_group` leaves them
//! [`Ty::Deferred`]. The bodies that meet such a type are solved once more, together, by
//! `settle_from_call_sites`. There such a value is also followed through results and attributes to
//! the uses that it meets, as [`flow`] describes.

mod choice;
mod fit;
mod flow;
mod groups;
mod promises;
mod record;
mod solver;
mod walk;
mod world;

use std::sync::Arc;

pub(crate) use record::{
    Bound, Callee, Choice, Demand, Failure, Fault, Inference, Need, Parameter, Passing, Site,
    Target, Why,
};
use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Setting, SettingValues};
pub(crate) use world::{Lookup, Shortfall, World};

use self::flow::Sink;
pub(crate) use self::groups::link;
use self::groups::{group_of, plan};
use self::solver::solve;
pub(crate) use self::solver::{Supposition, infer_supposing};
use self::world::CallSites;
use crate::hir::{Resolver, Unit, UnitKey, declaration};
use crate::ty::{Signature, Ty};

pub(crate) static STRATEGY: Setting = Setting {
    key: "hulk.inference",
    values: SettingValues::OneOf(&["standard", "basic", "permissive"]),
    description: "How hard to try for HULK parameters: `standard` infers them from their uses, \
                  `basic` asks for annotations, `permissive` also uses call sites and synthesised \
                  protocols.",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strategy {
    Basic,
    Standard,
    Permissive,
}

impl Strategy {
    fn of(db: &dyn Db) -> Strategy {
        match STRATEGY.value(db) {
            "basic" => Strategy::Basic,
            "permissive" => Strategy::Permissive,
            _ => Strategy::Standard,
        }
    }
}

/// Keyed by the group's first body. The results are in the group's order.
#[salsa::tracked(returns(deref), no_eq)]
fn infer_group<'db>(db: &'db dyn Db, leader: UnitKey<'db>) -> Vec<Inference> {
    let alone = [leader.unit(db)];
    let group = group_of(db, leader).as_ref();
    solve(db, group.map_or(&alone, |it| &it.members), CallSites::Deferred, &[])
}

fn inference_from_uses(db: &dyn Db, unit: Unit) -> &Inference {
    let key = unit.key(db);
    let (leader, index) =
        group_of(db, key).as_ref().map_or((key, 0), |it| (it.members[0].key(db), it.index));
    &infer_group(db, leader)[index]
}

/// All that other groups know of a body.
#[salsa::tracked]
fn signature<'db>(db: &'db dyn Db, key: UnitKey<'db>) -> Arc<Signature> {
    let unit = key.unit(db);
    let written = &declaration(db, unit.item).member(unit).written;
    Arc::clone(if written.has(&Ty::Pending) {
        &inference_from_uses(db, unit).signature
    } else {
        written
    })
}

/// Infers every group, each after those it depends on. This must come before anything else here.
pub(crate) fn infer_file(db: &dyn Db, file: File) {
    deferred_units(db, file);
}

#[salsa::tracked(returns(deref))]
fn deferred_units(db: &dyn Db, file: File) -> Vec<Unit> {
    let order = plan(db, file).order.iter().copied();
    order.filter(|&unit| inference_from_uses(db, unit).is_deferred).collect()
}

/// What the bodies that need no call sites say of the methods that do.
#[salsa::tracked(returns(deref))]
fn settled_promises(db: &dyn Db, file: File) -> Vec<(Sink, Bound)> {
    let mut found = Vec::new();
    for &unit in &plan(db, file).order {
        let Inference { typing, is_deferred, .. } = inference_from_uses(db, unit);
        if !is_deferred && !typing.demands.is_empty() {
            let resolver = Resolver::new(db, unit, unit.code(db));
            found.extend(promises::promises(World::from_uses(db), unit, resolver, typing));
        }
    }
    found
}

#[salsa::tracked(no_eq)]
fn settle_from_call_sites(db: &dyn Db, file: File) -> FxHashMap<Unit, Inference> {
    let units = deferred_units(db, file);
    let has_method = units.iter().any(|it| it.is_method());
    let promises = if has_method { settled_promises(db, file) } else { &[] };
    units.iter().copied().zip(solve(db, units, CallSites::Consulted, promises)).collect()
}

pub(crate) fn inference(db: &dyn Db, unit: Unit) -> &Inference {
    let from_uses = inference_from_uses(db, unit);
    let settled =
        from_uses.is_deferred.then(|| settle_from_call_sites(db, File::only(db)).get(&unit));
    settled.flatten().unwrap_or(from_uses)
}

/// The signature that checking goes by.
pub(crate) fn final_signature(db: &dyn Db, unit: Unit) -> &Arc<Signature> {
    let from_uses = signature(db, unit.key(db));
    if from_uses.has(&Ty::Deferred) { &inference(db, unit).signature } else { from_uses }
}
