//! What the build says about all of a file: the modules that it opens, and its flags.

use surmise_base::{Db, File, PackageKind, Preprocessing};

use super::Queries;
use super::containers::member;
use super::units::unit;
use crate::hir::{Namespace, imports, named_members};
use crate::standard::{StandardModule, Version};
use crate::types::{Entity, Import, Lookup, Module, Prelude, Unit};

#[salsa::tracked]
pub(super) fn prelude(db: &dyn Db, file: File) -> Prelude {
    let surroundings = file.surroundings(db);
    let package = surroundings.packages.first();
    let paths = package.iter().flat_map(|it| &it.opened);
    let others = paths.filter(|it| it.split('.').next() != Some(&file.standing(db).module));
    Prelude {
        opened: others
            .map(|path| opened_by_build(db, file, path).unwrap_or(Module::Unknown))
            .collect(),
        version: Version::of(db, file),
        displaced: displaced(db, file),
        allows_recursive_types: package.is_some_and(|it| it.allows_recursive_types),
        ignores_labels: package.is_some_and(|it| it.ignores_labels),
        is_rewritten: package.is_some_and(|it| it.preprocessing == Preprocessing::Text),
        has_units: !surroundings.modules.is_empty() || !surroundings.scripts.is_empty(),
    }
}

/// The library's recent modules, such as `Pair`, for which the file may well mean one that we cannot
/// see. It may if a library is missing. Outside a dune project, it also may if it names a member that
/// the library's module lacks.
fn displaced(db: &dyn Db, file: File) -> Vec<StandardModule> {
    let surroundings = file.surroundings(db);
    let is_declared =
        surroundings.packages.first().is_some_and(|it| it.kind == PackageKind::Declared);
    let lacks_member = |module: StandardModule| {
        let members = &Queries.standard(module).exports.members;
        named_members(db, file, module.name()).qualified.iter().any(|key| !members.has(key))
    };
    let named = imports(db, file).modules.keys().filter_map(|it| StandardModule::named(it));
    named
        .filter(|it| it.is_recent())
        .filter(|&it| !surroundings.gaps.is_empty() || !is_declared && lacks_member(it))
        .collect()
}

/// The module that a flag such as `-open A.B` names.
fn opened_by_build(db: &dyn Db, file: File, path: &str) -> Option<Module> {
    let standard = |name| Some(Queries.standard(StandardModule::named(name)?).module.clone());
    let mut names = path.strip_prefix("Stdlib.").unwrap_or(path).split('.');
    let first = names.next()?;
    let start = match unit(db, file, Import::Module(first.into())) {
        Some(Unit::Module(module)) => module.clone(),
        Some(_) => return None,
        None => standard(first)?,
    };
    names.try_fold(start, |module, name| {
        let key = Namespace::Module.key(name);
        let entry = match &module {
            Module::Lazy(container) => member(db, container.clone(), key).first()?,
            Module::Structure(signature) => signature.get(&key)?,
            _ => return None,
        };
        if let Entity::Module(inner) = &entry.entity { Some(inner.clone()) } else { None }
    })
}
