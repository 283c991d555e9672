//! Hindley-Milner inference with levels, one top-level item at a time.
//!
//! The expected type flows down into each expression, in the order that the compiler uses, since
//! that order decides which record a field belongs to and which abbreviation a type is printed by.
//! A failed equation changes nothing, and inference carries on. Nothing here is put into words:
//! the result is an [`Inference`], which the rest of the crate reads.
//!
//! Each module uses only those above it in this table.
//!
//! | Module | Holds |
//! | --- | --- |
//! | `state` | The inputs of a run, its output, and what is known of the current definition |
//! | `table` | The solver, with the item's own types, its assumptions and its weak variables |
//! | `operations` | Substitution, inclusion, subtyping and variance, as functions over the table |
//! | `env` | The names in scope, and the search for what a name means |
//! | `inferrer` | The [`Inferrer`], which holds all of those |
//! | `names` | Resolving paths, constructors, fields and tags |
//! | `quantifiers` | Explicit polymorphism, which expressions, patterns and written types share |
//! | `pat`, `expr`, `decl`, `modules`, `objects`, `generators` | The typing rules |
//!
//! The typing rules are methods of the inferrer. They call one another, as the grammar's rules do:
//! an expression can hold a module, which holds expressions. A method that another folder may call
//! is `pub(crate)`, and the others are private to their folder.

mod decl;
mod env;
mod expr;
mod generators;
mod inferrer;
mod modules;
mod names;
mod objects;
mod operations;
mod pat;
mod quantifiers;
mod state;
mod table;

use std::sync::Arc;

use surmise_base::{Db, File};
use surmise_syntax::TextRange;

use self::inferrer::Inferrer;
use self::state::Inputs;
pub(crate) use self::state::{
    Aside, Conflict, Deconstructed, Demand, Detached, Discard, Discarder, Event, EventKind,
    Exposure, Form, Forms, Hole, HoleKind, Inference, Job, Leftovers, Members, MembersAt, Mention,
    Mismatch, Mode, NamedVariable, Notes, Opening, PreprocessorFault, Problem, Region, Remark,
    Reported, Requirement, Shortfall, Tag, Tie, Trial, Use, Violation, WantedKind, WeakVariable,
};
use crate::hir::{Body, Links};
use crate::standard::StandardModule;
use crate::types::{Container, Exports, Identity, Lookup, Module};

/// Infers an item.
pub(crate) fn infer(job: Job<'_>, mode: Mode<'_>) -> Inference {
    let mut inferrer = Inferrer::new(Inputs::of_item(job, mode));
    if let Some(definition) = &job.body.definition {
        inferrer.check_definition(definition);
        inferrer.check_rewrites();
    }
    inferrer.settle_discards();
    let exports = inferrer.take_exports();
    let settled = match mode {
        Mode::Display { .. } => {
            inferrer.table.settle_as_at_end(&mut inferrer.output);
            inferrer.table.flatten();
            None
        }
        _ => inferrer.table.settlements(&mut inferrer.output),
    };
    Inference { settled, ..inferrer.finish(exports) }
}

/// Compares all of a file with its interface. What differs is among the problems.
pub(crate) fn infer_conformance(
    db: &dyn Db,
    lookup: &'static dyn Lookup,
    file: File,
    interface: File,
) -> Inference {
    let body = Body::default();
    let links = Links::default();
    let mut inferrer = Inferrer::new(Inputs::of_file(db, lookup, file, &body, &links));
    let [actual, wanted] =
        [file, interface].map(|it| lookup.force(db, &Module::Lazy(Container::File(it))));
    inferrer.require_inclusion(&actual, &wanted, TextRange::default());
    inferrer.finish(Exports::default())
}

/// Reads members of a library module, given as a module type. They see the `earlier` ones.
pub(crate) fn infer_library(
    module: StandardModule,
    lookup: &'static dyn Lookup,
    body: &Body,
    earlier: Option<&Exports>,
) -> Inference {
    let links = Links::default();
    let mut inferrer = Inferrer::new(Inputs::of_library(module, lookup, body, &links));
    if let Some(Exports { members, types, .. }) = earlier {
        inferrer.table.start_with_types(types);
        inferrer.open(
            Module::Structure(Arc::clone(members)),
            TextRange::default(),
            TextRange::default(),
        );
    }
    let members = Arc::new(inferrer.library_signature(Identity::of_standard(module)));
    inferrer.finish(Exports { members, ..Exports::default() })
}
