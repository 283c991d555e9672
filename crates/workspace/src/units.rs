//! From the names of files to the modules that they make.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::{Generator, Name, Package, Unit};

use crate::paths::name_of;

pub(crate) type Units = BTreeMap<Name, Unit>;

/// What follows the name of a subfolder that is a module, in the path of a module within it.
pub(crate) const GROUP_SEPARATOR: &str = ".";

/// A folder with more grammars than this is taken for a collection of unrelated ones.
const MAX_MERGED_GRAMMARS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Interface,
    Implementation,
    /// A lexer or a grammar, from which an implementation is generated.
    Generator,
    /// A module in a syntax that is not read.
    Foreign,
    Compiled,
}

impl FileKind {
    pub(crate) fn of(file: &str) -> Option<FileKind> {
        let (_, extension) = file.rsplit_once('.')?;
        match extension.to_ascii_lowercase().as_str() {
            "mli" => Some(FileKind::Interface),
            "ml" => Some(FileKind::Implementation),
            "mll" | "mly" => Some(FileKind::Generator),
            "re" | "rei" | "mlx" => Some(FileKind::Foreign),
            "cmi" => Some(FileKind::Compiled),
            _ => None,
        }
    }
}

pub(crate) fn capitalised(name: &str) -> Name {
    let mut characters = name.chars();
    characters
        .next()
        .map(|first| first.to_ascii_uppercase())
        .into_iter()
        .chain(characters)
        .collect()
}

pub(crate) fn module_of(file: &str) -> Name {
    capitalised(file.rsplit_once('.').map_or(file, |(stem, _)| stem))
}

pub(crate) fn is_module_name(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|it| it.is_alphanumeric() || it == '_' || it == '\'')
}

/// Makes the file part of its module. What was generated is taken before what generates it.
pub(crate) fn add_file(units: &mut Units, path: PathBuf) {
    let Some(kind) = FileKind::of(name_of(&path)) else { return };
    let unit = units.entry(module_of(name_of(&path))).or_default();
    match kind {
        FileKind::Interface => unit.interface = Some(path),
        FileKind::Implementation => unit.implementation = Some(path),
        FileKind::Generator => drop(unit.implementation.get_or_insert(path)),
        FileKind::Foreign | FileKind::Compiled => {}
    }
}

pub(crate) fn units_in(folder: &Path, files: &BTreeSet<String>) -> Units {
    let mut units = Units::new();
    files.iter().for_each(|file| add_file(&mut units, folder.join(file)));
    units
}

/// The step in which a Makefile or the like may merge some of a folder's grammars.
pub(crate) fn guessed_merge(folder: &Path, files: &BTreeSet<String>) -> Option<Generator> {
    let grammars = files.iter().filter(|it| it.ends_with(".mly"));
    let mut generator = Generator::default();
    generator.sources = grammars.map(|it| folder.join(it)).collect();
    generator.is_guess = true;
    (2..=MAX_MERGED_GRAMMARS).contains(&generator.sources.len()).then_some(generator)
}

pub(crate) fn files_of(unit: &Unit) -> impl Iterator<Item = &PathBuf> {
    unit.interface.iter().chain(&unit.implementation)
}

/// Gives a package its modules, which are keyed by their paths. Those of a subfolder make a group.
pub(crate) fn set_units(package: &mut Package, units: Units) {
    let mut groups = BTreeMap::<Name, Units>::new();
    for (path, unit) in units {
        match path.split_once(GROUP_SEPARATOR) {
            Some((group, rest)) => {
                drop(groups.entry(group.into()).or_default().insert(rest.into(), unit))
            }
            None if is_module_name(&path) => drop(package.units.insert(path, unit)),
            None => {}
        }
    }
    for (name, units) in groups.into_iter().filter(|(name, _)| is_module_name(name)) {
        let mut group = Package::default();
        group.name = package.name.clone();
        group.kind = package.kind;
        group.wrapper = Some(name.clone());
        set_units(&mut group, units);
        package.groups.insert(name, Arc::new(group));
    }
}
