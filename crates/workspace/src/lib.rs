//! The file system, for the command line and the server: source files, folders, projects, installed
//! libraries and `surmise.toml`. The [`budget`] of memory is here too, since it asks the system.

pub mod budget;
mod config;
mod disk;
mod dune;
mod folders;
mod installed;
mod paths;
mod project;
mod root;
mod sexp;
mod source;
mod units;
mod wildcards;
mod words;

use std::path::{Path, PathBuf};

pub use config::{CONFIG_FILE, Config};
pub use dune::{BlindSpot, BuildFileReport, BuildProblem, ProjectFiles};
pub use folders::{anchor_folders, library_folders, set_folders};
pub use paths::{normalise, resolve_links};
pub use project::DiskSources;
pub use root::Roots;
pub use source::{decode, read_source, without_end_mark};
use surmise_ide::Language;
pub use wildcards::expand_wildcards;
pub use words::has_word;

/// Patterns for the names of the files that a project is read from.
pub const PROJECT_FILES: [&str; 4] =
    ["*.{ml,mli,mll,mly}", dune::BUILD_FILE, dune::PROJECT_FILE, dune::WORKSPACE_FILE];

/// Whether a file describes a build, as `dune` and `dune-project` do.
pub fn is_build_file(path: &Path) -> bool {
    dune::is_build_file(paths::name_of(path))
}

/// What dune builds and what opam installs, in a project that may have no `.gitignore`.
const GENERATED_FOLDERS: [&str; 2] = ["_build", "_opam"];

/// The files under `folder` that are in one of the languages, sorted, leaving out hidden and
/// generated ones and what `.gitignore` names. An error names a part that could not be read.
pub fn source_files(
    folder: &Path,
) -> impl Iterator<Item = Result<(PathBuf, Language), String>> + use<> {
    source_files_and_others(folder).flatten()
}

/// Walks a folder as [`source_files`] does, but yields `None` for each other file and folder, so
/// that a long walk can be given up.
pub fn source_files_and_others(
    folder: &Path,
) -> impl Iterator<Item = Option<Result<(PathBuf, Language), String>>> + use<> {
    files_with_languages(folder, Language::from_path)
}

/// Walks a folder as [`source_files_and_others`] does, with another way to tell a file's language.
pub fn files_with_languages<F: Fn(&Path) -> Option<Language>>(
    folder: &Path,
    language_of: F,
) -> impl Iterator<Item = Option<Result<(PathBuf, Language), String>>> + use<F> {
    // In a repository the rules end where Git's do. Outside one, as in an unpacked archive, they hold too.
    let is_in_repository = resolve_links(folder).ancestors().any(|it| it.join(".git").exists());
    let walk = ignore::WalkBuilder::new(folder)
        .require_git(is_in_repository)
        .filter_entry(|entry| !GENERATED_FOLDERS.iter().any(|it| entry.file_name() == *it))
        .sort_by_file_path(Ord::cmp)
        .build();
    walk.map(move |entry| match entry {
        // Reading a pipe or a device would never end.
        Ok(entry) => language_of(entry.path())
            .filter(|_| entry.path().is_file() || !entry.path().exists())
            .map(|language| Ok((entry.into_path(), language))),
        Err(error) => Some(Err(describe_walk_error(&error))),
    })
}

/// The walker's own words give the path twice.
fn describe_walk_error(error: &ignore::Error) -> String {
    let denied = std::io::ErrorKind::PermissionDenied;
    match error {
        ignore::Error::WithPath { path, err }
            if err.io_error().is_some_and(|it| it.kind() == denied) =>
        {
            format!("{}: {}", path.display(), source::describe(denied.into()))
        }
        other => other.to_string(),
    }
}
