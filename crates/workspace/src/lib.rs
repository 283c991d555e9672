//! The file system, for the command line and the server: source files, folders, projects, installed
//! libraries and `surmise.toml`.

mod config;
mod disk;
mod dune;
mod installed;
mod paths;
mod project;
mod root;
mod sexp;
mod source;
mod units;

use std::path::{Path, PathBuf};

pub use config::{CONFIG_FILE, Config};
pub use dune::ProjectFiles;
pub use paths::{normalise, resolve_links};
pub use project::DiskSources;
pub use root::Roots;
pub use source::{decode, read_source};
use surmise_ide::Language;
pub use units::is_generator;

/// The files under `folder` that are in one of the languages, sorted, leaving out hidden ones and
/// what `.gitignore` names. An error names a part that could not be read.
pub fn source_files(folder: &Path) -> impl Iterator<Item = Result<(PathBuf, Language), String>> {
    let walk =
        ignore::WalkBuilder::new(folder).require_git(false).sort_by_file_path(Ord::cmp).build();
    walk.filter_map(|entry| match entry {
        // Reading a pipe or a device would never end.
        Ok(entry) => Language::from_path(entry.path())
            .filter(|_| entry.path().is_file() || !entry.path().exists())
            .map(|language| Ok((entry.into_path(), language))),
        Err(error) => Some(Err(error.to_string())),
    })
}
