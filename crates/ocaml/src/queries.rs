//! The salsa queries that run inference and keep its results.
//!
//! An edit runs [`summary`], which keeps only the diagnostics and what later items can see; they
//! read that through the firewall [`exports`]. When the editor asks about an item, [`inference`]
//! runs the same code and keeps the solver and the notes.

mod build;
mod compiled;
mod conformance;
mod containers;
mod cycles;
mod dependencies;
mod depth;
mod diagnostics;
mod grammars;
mod newer;
mod prelude;
mod units;
mod unused;

use std::sync::Arc;

use surmise_base::{Db, Diagnostic, File, Item, Key, Severity};
use surmise_syntax::TextRange;

pub(crate) use self::depth::infer_dependencies;
use self::diagnostics::Phrase;
pub(crate) use self::diagnostics::{diagnostics, missing_at, ties, unchecked_definitions};
use crate::blame::Blame;
use crate::check::{Checked, check};
use crate::hir::{blocks, body_of, links};
use crate::infer::{Inference, Job, Mode, Problem, Reported, Tie, infer};
use crate::library;
use crate::lints::generators;
use crate::lints::unused::Usage;
use crate::standard::StandardModule;
use crate::syntax::Kind;
use crate::types::{
    Container, Enclosure, Entity, Entry, Exports, Import, LoadedModule, Lookup, OpenedModule,
    Prelude, Settled, Settlements, Signature, Unit,
};

/// Answers inference's questions with the queries here.
pub(crate) struct Queries;

impl Lookup for Queries {
    fn standard(&self, module: StandardModule) -> &'static LoadedModule {
        library::load(module, &Queries)
    }

    fn newer_member(
        &self,
        db: &dyn Db,
        interface: File,
        module: StandardModule,
        key: &Key,
    ) -> Option<Entity> {
        newer::member(db, interface, module, key.clone()).clone()
    }

    fn exports<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Exports {
        exports(db, item)
    }

    fn is_guessed(&self, db: &dyn Db, item: Item) -> bool {
        is_guessed(db, item)
    }

    fn enclosure<'db>(&self, db: &'db dyn Db, header: Item) -> &'db Enclosure {
        containers::enclosure(db, header)
    }

    fn member<'db>(&self, db: &'db dyn Db, container: &Container, key: &Key) -> &'db [Entry] {
        containers::member(db, container.clone(), key.clone())
    }

    fn is_partial(&self, db: &dyn Db, container: &Container) -> bool {
        containers::is_partial(db, container)
    }

    fn whole<'db>(&self, db: &'db dyn Db, container: &Container) -> &'db Arc<Signature> {
        containers::whole(db, container)
    }

    fn prelude<'db>(&self, db: &'db dyn Db, file: File) -> &'db Prelude {
        prelude::prelude(db, file)
    }

    fn unit<'db>(&self, db: &'db dyn Db, file: File, import: Import) -> Option<&'db Unit> {
        units::unit(db, file, import).as_ref()
    }

    fn opened_at_end<'db>(&self, db: &'db dyn Db, file: File) -> &'db [OpenedModule] {
        blocks(db, file).last_open.map_or(&[], |open| &exports(db, open).opened)
    }

    fn settled_before<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Settled {
        settled_before(db, item)
    }

    fn settled_at_end<'db>(&self, db: &'db dyn Db, file: File) -> &'db Settlements {
        settled_at_end(db, file)
    }
}

/// What it takes to infer an item.
pub(crate) fn job(db: &dyn Db, item: Item) -> Job<'_> {
    Job { db, lookup: &Queries, item, body: body_of(db, item), links: links(db, item) }
}

/// What is kept of an item that has been checked.
#[derive(Debug, PartialEq)]
struct Summary {
    exports: Arc<Exports>,
    settled: Option<Settled>,
    blame: Option<Box<Blame>>,
    has_conflicts: bool,
    diagnostics: Box<[Diagnostic]>,
    /// What it declares and uses, if the lints have run.
    usage: Option<Arc<Usage>>,
    phrase: Phrase,
    ties: Box<[Tie]>,
    cyclic_uses: Box<[CyclicUse]>,
    /// Whether it has no error, but rests on something unknown that could hide one.
    is_unchecked: bool,
    /// Whether it is for the toplevel, as `#require` is.
    is_directive: bool,
}

/// A use of a file that may need this one in turn.
#[derive(Clone, Copy, Debug, PartialEq)]
struct CyclicUse {
    range: TextRange,
    used: File,
}

/// Checks an item, and keeps what an edit needs.
#[salsa::tracked]
fn summary(db: &dyn Db, item: Item) -> Summary {
    let job = job(db, item);
    let Checked { inference, blame, mut diagnostics, usage } =
        depth::bounded(db, item, || check(job));
    if job.body.host.is_some() {
        let merged = grammars::merged(db, item.file(db));
        generators::amend(job, merged.as_ref(), &mut diagnostics);
    }
    let cyclic_use = |Reported { range, problem }: &Reported| match problem {
        Problem::Cyclic(file) => Some(CyclicUse { range: *range, used: *file }),
        _ => None,
    };
    let has_error =
        diagnostics.iter().any(|it| it.severity == Severity::Error) || item.is_broken(db);
    Summary {
        // The types of a grammar's members are declared, and no action can change them.
        has_conflicts: (blame.is_some() || !inference.conflicts.is_empty())
            && job.body.grammar().is_none(),
        cyclic_uses: inference.problems.iter().filter_map(cyclic_use).collect(),
        is_unchecked: !has_error && (inference.has_doubts || inference.solver.has_unknown()),
        is_directive: item.syntax::<Kind>(db).child(Kind::Directive).is_some(),
        ties: inference.ties.into(),
        exports: inference.exports,
        settled: inference.settled,
        blame,
        diagnostics: diagnostics.into(),
        usage: usage.map(Arc::new),
        phrase: Phrase::of(job.body),
    }
}

/// A firewall: an edit inside a function rarely changes what its item exports.
#[salsa::tracked(returns(deref))]
pub(crate) fn exports(db: &dyn Db, item: Item) -> Arc<Exports> {
    Arc::clone(&summary(db, item).exports)
}

#[salsa::tracked(returns(copy))]
fn is_guessed(db: &dyn Db, item: Item) -> bool {
    summary(db, item).has_conflicts
}

/// The item's solution, with its weak variables as the whole file leaves them.
#[salsa::tracked(no_eq)]
pub(crate) fn inference(db: &dyn Db, item: Item) -> Inference {
    inference_in_passing(db, item)
}

/// The item's solution, which is not kept. It is large, and some features visit every item.
pub(crate) fn inference_in_passing(db: &dyn Db, item: Item) -> Inference {
    infer(job(db, item), Mode::Display { holes: blame(db, item).map_or(&[], |it| &it.holes) })
}

/// Whether inference found nothing wrong with the item, so that its diagnostics are the lints'.
pub(crate) fn is_linted(db: &dyn Db, item: Item) -> bool {
    summary(db, item).usage.is_some()
}

/// What blame found in the item, if it has a conflict.
pub(crate) fn blame(db: &dyn Db, item: Item) -> Option<&Blame> {
    summary(db, item).blame.as_deref()
}

/// The weak variables that these items settle. Each item that has a part in that carries the
/// earlier ones.
fn settled_after(db: &dyn Db, items: &[Item]) -> Settled {
    items.iter().rev().find_map(|&item| summary(db, item).settled.clone()).unwrap_or_default()
}

#[salsa::tracked]
fn settled_before(db: &dyn Db, item: Item) -> Settled {
    settled_after(db, &item.file(db).items(db)[..item.position(db).unwrap_or(0)])
}

#[salsa::tracked]
pub(crate) fn settled_at_end(db: &dyn Db, file: File) -> Settlements {
    settled_after(db, file.items(db)).all()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hir::Namespace;
    use crate::types::predefined::{FORMAT, INT, LIST};

    #[test]
    fn every_standard_module_is_read_without_an_error() {
        for module in StandardModule::all().chain([StandardModule::PREDEFINED]) {
            let read = library::read(module, &Queries, module.source(), None).inference;
            let mut errors =
                read.problems.iter().filter(|it| !matches!(it.problem, Problem::Unsupported(_)));
            assert_eq!(errors.next().map(|it| it.range), None, "in {}", module.name());
            let name = module.name();
            assert!(
                name == "predefined" || StandardModule::named(name) == Some(module),
                "{name} is out of order"
            );
            assert!(!read.exports.members.entries().is_empty(), "{} is empty", module.name());
        }
    }

    #[test]
    fn a_value_read_on_its_own_is_the_same_as_in_its_module() {
        for module in StandardModule::all() {
            let whole = library::read(module, &Queries, module.source(), None).inference.exports;
            let loaded = &Queries.standard(module).exports.members;
            assert_eq!(loaded.entries().len(), whole.members.entries().len());
            let values = whole.members.entries().iter();
            for value in values.filter(|it| Namespace::of(&it.key) == Namespace::Value) {
                let meanings = |signature: &Signature| -> Vec<_> {
                    signature.all(&value.key).map(|it| it.entity.clone()).collect()
                };
                assert_eq!(meanings(loaded), meanings(&whole.members), "{:?}", value.key);
                assert_eq!(loaded.all(&value.key).next(), loaded.get(&value.key));
            }
        }
    }

    #[test]
    fn the_constants_name_their_types() {
        let types = &Queries.standard(StandardModule::PREDEFINED).exports.types;
        let names = [INT, LIST, FORMAT].map(|id| &types[id.index as usize].name);
        assert_eq!(names, ["int", "list", "format6"]);
    }
}
