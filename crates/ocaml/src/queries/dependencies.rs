//! Which other files a file needs. This is decided from names alone, before any inference.

use surmise_base::{Db, File, Key, Name, Provider};

use super::Queries;
use super::grammars::needed_parts;
use crate::hir::{blocks, named_members};
use crate::standard::StandardModule;
use crate::types::Lookup;

/// The files that this one's names lead to.
#[salsa::tracked(returns(deref))]
pub(super) fn dependencies(db: &dyn Db, file: File) -> Vec<File> {
    let surroundings = file.surroundings(db);
    let providers = surroundings.modules.iter().chain(&surroundings.scripts);
    let meant = providers.filter(|(name, provider)| is_meant(db, file, name, provider));
    meant.flat_map(|(_, provider)| provider.files()).chain(needed_parts(db, file)).collect()
}

/// Whether a module's name means the file that provides it, and not the library's module.
///
/// A folder with no `dune` file may hold unrelated exercises, so a `list.ml` there need not stand
/// for `List`. It does if it declares at least as many of the names that this file takes from
/// `List` as the library's module does. This goes by names alone, since it decides the order in
/// which files are inferred.
pub(super) fn is_meant(db: &dyn Db, file: File, name: &Name, provider: &Provider) -> bool {
    let (Provider::Neighbour(neighbour), Some(standard)) = (provider, StandardModule::named(name))
    else {
        return true;
    };
    let own = blocks(db, *neighbour).block(None);
    let in_neighbour = |key: &Key| own.names.first(key).is_some() || !own.includes.is_empty();
    let in_library = |key: &Key| Queries.standard(standard).exports.members.has(key);
    let stdlib = &Queries.standard(StandardModule::STDLIB).exports.members;
    let named = named_members(db, file, name);
    let opened = named.undeclared.iter().filter(|key| !stdlib.has(key));
    let wanted = || named.qualified.iter().chain(opened.clone());
    wanted().filter(|key| in_neighbour(key)).count()
        >= wanted().filter(|key| in_library(key)).count()
}
