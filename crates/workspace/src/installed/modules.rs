//! The modules of an installed library, told from the files in its folder.
//!
//! Each module has a `.cmi`. Dune names that of a wrapped library's module `lib__Module.cmi`, and
//! installs the source beside it as `module.mli`.

use std::path::Path;

use surmise_ide::Name;

use crate::disk::Listing;
use crate::units::{FileKind, Units, add_file, is_module_name, module_of};

pub(super) struct Modules {
    pub(super) wrapper: Option<Name>,
    pub(super) units: Units,
}

pub(super) fn modules_in(folder: &Path, listing: &Listing) -> Modules {
    let files_of_kind =
        |kind| listing.files.iter().filter(move |it| FileKind::of(it) == Some(kind));
    let compiled: Vec<Name> = files_of_kind(FileKind::Compiled).map(|it| module_of(it)).collect();
    let mut units = Units::new();
    for file in files_of_kind(FileKind::Interface) {
        add_file(&mut units, folder.join(file));
    }
    for file in files_of_kind(FileKind::Implementation) {
        if !units.contains_key(&module_of(file)) {
            add_file(&mut units, folder.join(file));
        }
    }

    let wrapper = wrapper_of(&compiled);
    match &wrapper {
        Some(wrapper) => {
            let prefix = format!("{wrapper}__");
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
    units.retain(|name, _| is_module_name(name) && !name.contains("__"));
    Modules { wrapper, units }
}

fn wrapper_of(compiled: &[Name]) -> Option<Name> {
    let (wrapper, _) = compiled.iter().find_map(|it| it.split_once("__"))?;
    let is_within = |name: &Name| name.split("__").next() == Some(wrapper);
    compiled.iter().all(is_within).then(|| wrapper.into())
}
