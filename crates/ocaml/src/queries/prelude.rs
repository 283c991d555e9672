//! What the build says about all of a file: the modules that it opens, and its flags.

use std::sync::Arc;

use surmise_base::{Db, File, Name, Package, PackageKind, Preprocessing};

use super::Queries;
use super::containers::member;
use super::cycles::ring;
use super::grammars;
use super::units::unit;
use crate::hir::{Namespace, Preprocessors, imports, named_members};
use crate::standard::{StandardModule, Version};
use crate::types::{
    Entity, GrammarBuild, GrammarPart, GrammarTool, Import, Lookup, Module, Prelude, Unit,
};

#[salsa::tracked]
pub(super) fn prelude(db: &dyn Db, file: File) -> Prelude {
    let surroundings = file.surroundings(db);
    let package = surroundings.packages.first();
    let paths = package.iter().flat_map(|it| &it.opened);
    // A file does not open itself, but a program can open a library of its own name.
    let own = &file.standing(db).module;
    let others = paths
        .filter(|it| it.split('.').next() != Some(own) || surroundings.modules.contains_key(own));
    Prelude {
        opened: others
            .map(|path| opened_by_build(db, file, path).unwrap_or(Module::Unknown))
            // Flags that we cannot see may open any module.
            .chain(package.filter(|it| it.has_unknown_flags).map(|_| Module::Unknown))
            .collect(),
        siblings: package.map(|it| siblings(db, file, it)).unwrap_or_default(),
        has_own_prelude: package
            .is_some_and(|it| it.has_unknown_flags && it.kind == PackageKind::Installed),
        version: Version::of(db, file),
        displaced: displaced(db, file),
        allows_recursive_types: package.is_some_and(|it| it.allows_recursive_types),
        ignores_labels: package.is_some_and(|it| it.ignores_labels),
        is_sequence_strict: package.is_some_and(is_sequence_strict),
        is_linted: !file.standing(db).is_installed,
        grammar: grammar_build(db, file),
        is_rewritten: package.is_some_and(|it| it.preprocessing == Preprocessing::Text),
        preprocessors: package.map(|it| Preprocessors::of(it)).unwrap_or_default(),
        has_units: !surroundings.modules.is_empty() || !surroundings.scripts.is_empty(),
    }
}

/// Dune opens the aliases of a package's modules after all that the flags open.
fn siblings(db: &dyn Db, file: File, package: &Package) -> Vec<Name> {
    let opens_any = !package.opened.is_empty() || package.has_unknown_flags;
    if !opens_any || package.wrapper.is_none() && !package.has_aliases {
        return Vec::new();
    }
    let is_sibling = |&name: &&Name| {
        (package.units.contains_key(name) || package.groups.contains_key(name))
            && *name != file.standing(db).module
            && package.wrapper.as_ref() != Some(name)
    };
    file.surroundings(db).modules.keys().filter(is_sibling).cloned().collect()
}

fn grammar_build(db: &dyn Db, file: File) -> GrammarBuild {
    let needed: Vec<_> = grammars::needed_parts(db, file).collect();
    let part = |&other: &File| {
        let outline = grammars::outline(db, other);
        GrammarPart {
            item: outline
                .item
                .filter(|_| needed.contains(&other) && !ring(db, file).contains(&other)),
            has_tokens: outline.has_tokens,
            has_starts: outline.has_starts,
            has_header: outline.has_header,
        }
    };
    let parts = grammars::parts(db, file).iter().map(part).collect();
    let Some(generator) = grammars::generator(db, file) else {
        return GrammarBuild { parts, ..GrammarBuild::default() };
    };
    let mut after_flag =
        generator.flags.iter().flatten().skip_while(|it| *it != "--external-tokens").skip(1);
    GrammarBuild {
        tool: if generator.tool == "ocamlyacc" { GrammarTool::Yacc } else { GrammarTool::Menhir },
        flags: generator.flags.clone(),
        external_tokens: after_flag
            .next()
            .map(|it| opened_by_build(db, file, it).unwrap_or(Module::Unknown)),
        parts,
    }
}

fn is_sequence_strict(package: &Arc<Package>) -> bool {
    let last = package.flags.iter().rfind(|it| it.ends_with("-strict-sequence"));
    last.is_some_and(|it| it == "-strict-sequence") && !package.has_unknown_flags
}

/// The library's recent modules, such as `Pair`, for which the file may well mean one that we cannot
/// see. It may if a library is missing. Outside a dune project, it also may if it names a member that
/// the library's module lacks. A missing library may also stand in for a module that has been
/// dropped, such as `Stream`.
fn displaced(db: &dyn Db, file: File) -> Vec<StandardModule> {
    let surroundings = file.surroundings(db);
    let is_declared =
        surroundings.packages.first().is_some_and(|it| it.kind == PackageKind::Declared);
    let lacks_member = |module: StandardModule| {
        let members = &Queries.standard(module).exports.members;
        named_members(db, file, module.name()).qualified.iter().any(|key| !members.has(key))
    };
    let named = imports(db, file).modules.keys().filter_map(|it| StandardModule::named(it));
    let is_displaced = |&it: &StandardModule| match surroundings.gaps.is_empty() {
        true => it.is_recent() && !is_declared && lacks_member(it),
        false => it.is_recent() || it.availability().before.is_some(),
    };
    named.filter(is_displaced).collect()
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
