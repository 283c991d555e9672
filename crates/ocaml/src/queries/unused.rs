//! The warnings that need all of a file: what none of its items uses, and what lies between them.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_base::{Db, Diagnostic, File, Item};

use super::conformance::conformance;
use super::containers::{is_partial, is_wholly_parsed, whole};
use super::prelude::prelude;
use super::summary;
use crate::hir::Namespace;
use crate::infer::{Demand, Exposure};
use crate::lints::unused::{self, Exported, FILE_WARNINGS, Unused, Usage};
use crate::lints::{policy, text};
use crate::syntax::Dialect;
use crate::types::{Container, Entity, Module};

/// The file's warnings that belong to no one item.
pub(super) fn file_warnings(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    if !prelude(db, file).is_linted {
        return Vec::new();
    }
    let mut found = margin_warnings(db, file).to_vec();
    if policy::may_be_on(db, file, &FILE_WARNINGS) {
        found.extend_from_slice(unused_warnings(db, file));
    }
    found
}

/// A firewall: it reads the text, and most files have none of these warnings.
#[salsa::tracked(returns(deref))]
fn margin_warnings(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found = text::in_margins(db, file);
    policy::enforce(db, file, &mut found);
    found
}

#[salsa::tracked(returns(deref))]
fn unused_warnings(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found = unused_in(db, file).iter().filter_map(|&it| unused::word(db, it)).collect();
    policy::enforce(db, file, &mut found);
    found
}

#[salsa::tracked(returns(deref))]
fn unused_in(db: &dyn Db, file: File) -> Vec<Unused> {
    // The code that uses the rest may be in an unclosed comment.
    let Some(exported) = exported(db, file).as_ref().filter(|_| is_wholly_parsed(db, file)) else {
        return Vec::new();
    };
    let items: Vec<_> = file.items(db).iter().map(|&item| (item, usage(db, item))).collect();
    unused::find(db, file, &items, exported)
}

/// A firewall: an edit inside a function rarely changes what its item uses.
#[salsa::tracked(returns(deref))]
pub(super) fn usage(db: &dyn Db, item: Item) -> Arc<Usage> {
    summary(db, item).usage.clone().unwrap_or_else(|| Arc::new(Usage::of_unchecked(db, item)))
}

/// Whether the build gives the file an empty interface.
pub(super) fn is_sealed(db: &dyn Db, file: File) -> bool {
    let module = &file.standing(db).module;
    file.surroundings(db).packages.first().is_some_and(|package| {
        package.sealed_units.contains(module)
            && package.units.get(module).is_some_and(|it| it.interface.is_none())
    })
}

/// What other files can use of this one. It is `None` if that is not known in full.
#[salsa::tracked]
fn exported(db: &dyn Db, file: File) -> Option<Exported> {
    // Under `[%%if]` only some of the definitions exist, so one may not hide another after all.
    let package = file.surroundings(db).packages.first();
    if package.is_some_and(|it| it.preprocessors.iter().any(|it| it.ends_with("optcomp"))) {
        return None;
    }
    if let Some(conformance) = conformance(db, file) {
        let interface = Container::File(file.surroundings(db).counterpart?);
        let is_sure = conformance.diagnostics.is_empty() && !is_partial(db, &interface);
        return is_sure.then(|| conformance.exported.clone());
    }
    if is_sealed(db, file) {
        return Some(Exported::default());
    }
    let is_interface = Dialect::of_file(db, file) == Some(Dialect::Interface);
    let own_items = file.items(db).iter().copied().collect();
    let mut exposer = Exposer { own_items, is_interface, demands: Vec::new() };
    exposer.expose(&Module::Structure(Arc::clone(whole(db, &Container::File(file)))));
    Some(Exported { demands: exposer.demands, is_incomplete: false })
}

/// Lists the members of a file that is its own interface, at any depth.
struct Exposer {
    own_items: FxHashSet<Item>,
    is_interface: bool,
    demands: Vec<Demand>,
}

impl Exposer {
    fn expose(&mut self, module: &Module) {
        match module {
            Module::Structure(signature) => {
                // A later value hides an earlier one for good. Other names are still to be seen.
                let mut values = FxHashSet::default();
                for entry in signature.entries().iter().rev() {
                    let is_hidden =
                        matches!(entry.entity, Entity::Value(..)) && !values.insert(&entry.key);
                    let is_own = |item| self.own_items.contains(&item);
                    let own = entry.origin.filter(|it| it.item().is_some_and(is_own));
                    let Some(origin) = own.filter(|_| !is_hidden) else { continue };
                    self.demands.push(Demand { origin, exposure: Exposure::Whole });
                    if let Entity::Module(inner) = &entry.entity {
                        let is_type = Namespace::of(&entry.key) == Namespace::ModuleType;
                        let outer = self.is_interface;
                        self.is_interface |= is_type;
                        self.expose(inner);
                        self.is_interface = outer;
                    }
                }
            }
            Module::Functor(functor) => {
                // What a functor asks of its argument is for its own body to use.
                if self.is_interface {
                    self.expose(&functor.parameter);
                }
                self.expose(&functor.result);
            }
            Module::Lazy(_) | Module::Unknown => {}
        }
    }
}
