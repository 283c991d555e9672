//! What dune refuses in a file whose types may all be right.

use std::sync::Arc;

use surmise_base::words::code;
use surmise_base::{
    Db, Diagnostic, File, Name, Package, PackageKind, Preprocessing, Span, Surroundings,
};

use super::Queries;
use super::cycles::order;
use crate::hir::{Namespace, declares_module, first_use, imports};
use crate::own_codes::INVALID_PROJECT;
use crate::standard::StandardModule;
use crate::types::Lookup;

/// A module that comes with OCaml, but in a library that a stanza must list.
struct Separate {
    module: &'static str,
    library: &'static str,
    /// Whether the compiler finds its interface anyway, so that only linking fails.
    is_found: bool,
}

const SEPARATE: [Separate; 3] = [
    Separate { module: "Str", library: "str", is_found: true },
    Separate { module: "Thread", library: "threads", is_found: false },
    Separate { module: "Unix", library: "unix", is_found: true },
];

pub(super) fn refusals(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let is_read_as_written = |it: &&Arc<Package>| {
        it.kind == PackageKind::Declared
            && it.problems.is_empty()
            && it.preprocessing != Preprocessing::Text
    };
    let Some(package) = file.surroundings(db).packages.first().filter(is_read_as_written) else {
        return Vec::new();
    };
    let found = [use_of_holder(db, file, package), unknown_open(db, file, package)];
    let mut found: Vec<Diagnostic> = found.into_iter().flatten().collect();
    found.iter_mut().for_each(|it| it.stops_build = !package.may_be_skipped);
    found.extend(SEPARATE.iter().filter_map(|it| unlisted_library(db, file, package, it)));
    found
}

/// A use of the module that holds this file's own: its library's, or its subfolder's.
fn use_of_holder(db: &dyn Db, file: File, package: &Package) -> Option<Diagnostic> {
    let standing = file.standing(db);
    // In a subfolder, a nearer module may have the same name.
    let is_plain = |name: &&Name| standing.groups.is_empty() || !package.units.contains_key(*name);
    standing.wrapper.iter().chain(&standing.groups).filter(is_plain).find_map(|holder| {
        let place = first_use(db, file, holder)?;
        let message = format!("this file is part of {}, so it cannot use that name", code(holder));
        let rule = "the modules of one library name each other directly";
        Some(Diagnostic::warning(INVALID_PROJECT, place, message).with_rule(rule))
    })
}

/// Whether every library that a build gives the file is known.
fn sees_all(surroundings: &Surroundings, package: &Package) -> bool {
    surroundings.gaps.is_empty()
        && package.preprocessing == Preprocessing::None
        && !package.has_unknown_flags
        && surroundings.packages.iter().all(|it| it.problems.is_empty())
}

/// A use of a module whose library the stanza does not reach.
fn unlisted_library(
    db: &dyn Db,
    file: File,
    package: &Package,
    needed: &Separate,
) -> Option<Diagnostic> {
    let Separate { module, library, is_found } = *needed;
    let surroundings = file.surroundings(db);
    // A library leaves the linking to the programs that use it.
    let is_program = package.has_aliases && package.wrapper.is_none();
    let brings_it = |it: &Arc<Package>| {
        it.name.split('.').next() == Some(library)
            || library == "unix" && it.name.starts_with("threads")
    };
    let is_arranged_by_hand =
        package.flags.iter().any(|it| matches!(it.as_str(), "-I" | "-thread"));
    if is_found && !is_program
        || !imports(db, file).modules.contains_key(module)
        || surroundings.modules.contains_key(module)
        || surroundings.packages.iter().any(brings_it)
        || !sees_all(surroundings, package)
        || !package.outlook.hidden_libraries.is_empty()
        || is_arranged_by_hand
    {
        return None;
    }
    // A module of another file may have one of this name inside it, and be open.
    let place = first_use(db, file, module)
        .filter(|_| !order(db, file).files.iter().any(|&it| declares_module(db, it, module)))?;
    let message =
        format!("{} is in the library {}, which `dune` does not list", code(module), code(library));
    let rule = format!("a program can be built only with {} among its `libraries`", code(library));
    let mut warning = Diagnostic::warning(INVALID_PROJECT, place, message).with_rule(rule);
    warning.stops_build = !is_found && !package.may_be_skipped;
    Some(warning)
}

/// A flag `-open` whose module is nowhere.
fn unknown_open(db: &dyn Db, file: File, package: &Package) -> Option<Diagnostic> {
    let surroundings = file.surroundings(db);
    // A later one may be a member of the first.
    let name =
        package.opened.first().filter(|_| sees_all(surroundings, package))?.split('.').next()?;
    let exists = surroundings.modules.contains_key(name)
        || package.units.contains_key(name)
        || name.contains("__")
        || StandardModule::named(name).is_some()
        || StandardModule::NOT_BUILT_IN.contains(&name)
        || Queries
            .standard(StandardModule::STDLIB)
            .exports
            .members
            .has(&Namespace::Module.key(name));
    let message = format!("the flags in `dune` open {}, and there is no such module", code(name));
    (!exists).then(|| Diagnostic::warning(INVALID_PROJECT, Span::FILE_START, message))
}
