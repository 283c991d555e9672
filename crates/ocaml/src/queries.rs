//! The salsa queries that run inference and keep its results.
//!
//! An edit runs [`summary`], which keeps only the diagnostics and what later items can see; they
//! read that through the firewall [`exports`]. When the editor asks about an item, [`inference`]
//! runs the same code and keeps the solver and the notes.

mod diagnostics;

use std::sync::Arc;

use surmise_base::{Db, Diagnostic, File, Item};

use self::diagnostics::Phrase;
pub(crate) use self::diagnostics::diagnostics;
use crate::check::{Checked, check};
use crate::hir::body_of;
use crate::infer::{Hole, Inference, Job, infer_for_display};
use crate::library;
use crate::standard::StandardModule;
use crate::types::{Exports, LoadedModule, Lookup, Settled, Settlements};

/// Answers inference's questions with the queries here.
pub(crate) struct Queries;

impl Lookup for Queries {
    fn standard(&self, module: StandardModule) -> &'static LoadedModule {
        library::load(module, &Queries)
    }

    fn exports<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Exports {
        exports(db, item)
    }

    fn settled_before<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Settled {
        settled_before(db, item)
    }

    fn settled_at_end<'db>(&self, db: &'db dyn Db, file: File) -> &'db Settlements {
        settled_at_end(db, file)
    }
}

pub(crate) fn job(db: &dyn Db, item: Item) -> Job<'_> {
    Job { db, lookup: &Queries, item, body: body_of(db, item) }
}

#[derive(Debug, PartialEq)]
struct Summary {
    exports: Arc<Exports>,
    settled: Option<Settled>,
    holes: Box<[Hole]>,
    diagnostics: Box<[Diagnostic]>,
    phrase: Phrase,
}

#[salsa::tracked]
fn summary(db: &dyn Db, item: Item) -> Summary {
    let job = job(db, item);
    let Checked { inference, holes, diagnostics } = check(job);
    Summary {
        exports: inference.exports,
        settled: inference.settled,
        holes: holes.into(),
        diagnostics: diagnostics.into(),
        phrase: Phrase::of(job.body),
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn exports(db: &dyn Db, item: Item) -> Arc<Exports> {
    Arc::clone(&summary(db, item).exports)
}

/// The item's solution, with its weak variables as the whole file leaves them.
#[salsa::tracked(no_eq)]
pub(crate) fn inference(db: &dyn Db, item: Item) -> Inference {
    inference_in_passing(db, item)
}

/// Likewise, but not kept: it is large, and some features visit every item.
pub(crate) fn inference_in_passing(db: &dyn Db, item: Item) -> Inference {
    infer_for_display(job(db, item), &summary(db, item).holes)
}

fn settled_after(db: &dyn Db, items: &[Item]) -> Settled {
    items.iter().rev().find_map(|&item| summary(db, item).settled.clone()).unwrap_or_default()
}

#[salsa::tracked]
fn settled_before(db: &dyn Db, item: Item) -> Settled {
    settled_after(db, &item.file(db).items(db)[..item.position(db).unwrap_or(0)])
}

#[salsa::tracked]
pub(crate) fn settled_at_end(db: &dyn Db, file: File) -> Settlements {
    let settled = settled_after(db, file.items(db));
    settled.iter().map(|(id, item, scheme)| (id, (item, scheme.clone()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::infer::Problem;
    use crate::types::predefined::{FORMAT, INT, LIST};

    #[test]
    fn every_standard_module_is_read_without_an_error() {
        for module in StandardModule::all().chain([StandardModule::PREDEFINED]) {
            let read = library::read(module, &Queries);
            let mut errors =
                read.problems.iter().filter(|it| !matches!(it.1, Problem::Unsupported("GADTs")));
            assert_eq!(errors.next().map(|it| it.0), None, "in {}", module.name());
            assert!(!read.exports.members.entries().is_empty(), "{} is empty", module.name());
        }
    }

    #[test]
    fn the_constants_name_their_types() {
        let types = &Queries.standard(StandardModule::PREDEFINED).exports.types;
        let names = [INT, LIST, FORMAT].map(|id| &types[id.index as usize].name);
        assert_eq!(names, ["int", "list", "format6"]);
    }
}
