//! The modules of an installed library, told from the files in its folder.
//!
//! Each module has a `.cmi`. Dune names that of a wrapped library's module `lib__Module.cmi`, and
//! installs the source beside it as `module.mli`. A source that was in a subfolder is installed in
//! one. If that subfolder was a module, the `.cmi` is `lib__Sub__Module.cmi`.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use surmise_ide::{Name, Unit};

use crate::disk::{Disk, Listing};
use crate::units::{
    FileKind, GROUP_SEPARATOR, Units, add_file, capitalised, is_module_name, module_of,
};

/// How deep in a library's folder its sources are looked for.
pub(crate) const MAX_SOURCE_DEPTH: usize = 8;

/// How many subfolders of one library are looked in.
const MAX_SUBFOLDERS: usize = 500;

/// What joins the names in the name of a compiled module.
const JOINT: &str = "__";

pub(super) struct Modules {
    pub(super) wrapper: Option<Name>,
    /// By their paths.
    pub(super) units: Units,
}

pub(super) fn modules_in(disk: &mut Disk, folder: &Path) -> Modules {
    let listing = disk.list(folder);
    let compiled: Vec<Name> =
        of_kind(&listing, FileKind::Compiled).map(|it| module_of(it)).collect();
    let mut units = sources_in(folder, &listing);
    let wrapper = wrapper_of(&compiled);
    match &wrapper {
        Some(wrapper) => {
            let prefix = format!("{wrapper}{JOINT}");
            for inner in compiled.iter().map(|it| it.strip_prefix(&prefix).unwrap_or(it)) {
                units.entry(inner.into()).or_default();
            }
            // With a main module, dune's aliases are in `Lib__`. With none, they are `Lib` itself.
            if !compiled.iter().any(|it| *it == prefix) {
                units.remove(wrapper);
            }
        }
        None if compiled.is_empty() => {}
        None => {
            let with_files = |name: &Name| (name.clone(), units.remove(name).unwrap_or_default());
            units = compiled.iter().map(with_files).collect();
        }
    }
    if units.iter().any(|(name, unit)| !name.is_empty() && *unit == Unit::default()) {
        add_from_subfolders(disk, folder, &mut units);
    }
    units
        .retain(|path, _| path.split(GROUP_SEPARATOR).all(is_module_name) && !path.contains(JOINT));
    Modules { wrapper, units }
}

fn of_kind(listing: &Listing, kind: FileKind) -> impl Iterator<Item = &String> {
    listing.files.iter().filter(move |it| FileKind::of(it) == Some(kind))
}

/// The interface of each module in a folder, or else its implementation.
fn sources_in(folder: &Path, listing: &Listing) -> Units {
    let mut units = Units::new();
    for file in of_kind(listing, FileKind::Interface) {
        add_file(&mut units, folder.join(file));
    }
    for file in of_kind(listing, FileKind::Implementation) {
        if !units.contains_key(&module_of(file)) {
            add_file(&mut units, folder.join(file));
        }
    }
    units
}

/// Finds the sources of the compiled modules that have none beside them.
fn add_from_subfolders(disk: &mut Disk, top: &Path, units: &mut Units) {
    let mut waiting: VecDeque<(PathBuf, Vec<Name>)> = [(top.to_owned(), Vec::new())].into();
    for _ in 0..MAX_SUBFOLDERS {
        let Some((folder, groups)) = waiting.pop_front() else { break };
        let listing = disk.list(&folder);
        if !groups.is_empty() {
            // Compiled files are those of another library.
            if listing.has_compiled_files {
                continue;
            }
            add_from_subfolder(sources_in(&folder, &listing), &groups, units);
        }
        for name in listing.folders.iter().filter(|_| groups.len() < MAX_SOURCE_DEPTH) {
            waiting.push_back((folder.join(name), [&groups[..], &[capitalised(name)]].concat()));
        }
    }
}

/// `groups` are the names of the folders from the library's down to the one with the sources.
fn add_from_subfolder(sources: Units, groups: &[Name], units: &mut Units) {
    let group = groups.join(JOINT);
    let prefix = format!("{group}{JOINT}");
    let is_module = units.keys().any(|it| it.starts_with(&prefix));
    if is_module {
        units.remove(group.as_str());
    }
    for (name, source) in sources {
        if !is_module {
            let lacking = units.get_mut(&name).filter(|it| **it == Unit::default());
            lacking.into_iter().for_each(|it| it.clone_from(&source));
            continue;
        }
        // As at the top, a file that is named like its folder is either a main module or dune's aliases.
        let compiled =
            if groups.last() == Some(&name) { prefix.clone() } else { format!("{prefix}{name}") };
        if units.contains_key(compiled.as_str()) {
            units.insert([groups, &[name]].concat().join(GROUP_SEPARATOR).into(), source);
        }
    }
}

fn wrapper_of(compiled: &[Name]) -> Option<Name> {
    let (wrapper, _) = compiled.iter().find_map(|it| it.split_once(JOINT))?;
    let is_within = |name: &Name| name.split(JOINT).next() == Some(wrapper);
    compiled.iter().all(is_within).then(|| wrapper.into())
}
