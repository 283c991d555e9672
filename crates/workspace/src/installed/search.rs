//! The folders in which libraries are installed.

use std::path::{Path, PathBuf};

use crate::disk::Disk;
use crate::paths::normalise;

/// Where systems and their package managers put OCaml's own library, and others beside it.
const SYSTEM_FOLDERS: &[&str] = if cfg!(windows) {
    &[
        r"C:\OCaml\lib",
        r"C:\OCaml64\lib",
        r"C:\msys64\mingw64\lib\ocaml",
        r"C:\msys64\ucrt64\lib\ocaml",
    ]
} else {
    &[
        "/opt/homebrew/lib/ocaml",
        "/opt/local/lib/ocaml",
        "/usr/local/lib/ocaml",
        "/usr/lib/ocaml",
        "/usr/lib64/ocaml",
    ]
};

const LOCKED_PACKAGES: &str = "_build/_private/default/.pkg";

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct SearchPath {
    /// The folders to search that exist, the strongest first.
    pub(super) folders: Vec<PathBuf>,
    /// The folder of the standard library.
    pub(super) standard: Option<PathBuf>,
}

impl SearchPath {
    /// `configured` are the folders that the user's settings name.
    pub(crate) fn find(disk: &mut Disk, root: &Path, configured: &[PathBuf]) -> SearchPath {
        let mut folders = configured.to_vec();
        // What `dune pkg` has built for this project, a folder for each package.
        let built = root.join(LOCKED_PACKAGES);
        folders
            .extend(disk.list(&built).folders.iter().map(|it| built.join(it).join("target/lib")));
        let local = root.ancestors().map(|it| it.join("_opam")).find(|it| disk.is_folder(it));
        // Libraries of two switches do not work together, so only one is taken.
        let switch = local.or_else(|| variable("OPAM_SWITCH_PREFIX"));
        folders.extend(switch.iter().map(|it| it.join("lib")));
        folders.extend(std::env::var_os("OCAMLPATH").iter().flat_map(std::env::split_paths));
        if switch.is_none() {
            folders.extend(current_switch(disk).map(|it| it.join("lib")));
        }
        for system in
            variable("OCAMLLIB").into_iter().chain(SYSTEM_FOLDERS.iter().map(PathBuf::from))
        {
            // Debian keeps what is installed by hand in a folder named for OCaml's version.
            let listing = disk.list(&system);
            let is_extra = |it: &&String| it.starts_with(char::is_numeric) || *it == "site-lib";
            folders.extend(listing.folders.iter().rev().filter(is_extra).map(|it| system.join(it)));
            folders.push(system);
        }

        let mut path = SearchPath::default();
        for folder in folders.iter().filter(|it| !it.as_os_str().is_empty()).map(|it| normalise(it))
        {
            if disk.is_folder(&folder) && !path.folders.contains(&folder) {
                path.folders.push(folder);
            }
        }
        let mut candidates = path.folders.iter().flat_map(|it| [it.clone(), it.join("ocaml")]);
        path.standard = candidates.find(|it| disk.list(it).files.contains("stdlib.mli"));
        // From OCaml 5 on, the libraries that come with the compiler have their `META` there.
        path.folders.extend(path.standard.clone().filter(|it| !path.folders.contains(it)));
        path
    }
}

fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// An editor that was started from the desktop has none of opam's variables.
fn current_switch(disk: &mut Disk) -> Option<PathBuf> {
    let on_windows = variable("LOCALAPPDATA").map(|it| it.join("opam"));
    let in_home = std::env::home_dir().map(|it| it.join(".opam"));
    let mut roots = variable("OPAMROOT").into_iter().chain(on_windows).chain(in_home);
    let root = roots.find(|it| disk.is_folder(it))?;
    let switch = variable("OPAMSWITCH").or_else(|| {
        let config = disk.description(&root.join("config")).ok()?;
        let value = config.lines().find_map(|line| line.strip_prefix("switch:"))?;
        Some(value.trim().trim_matches('"').replace(r"\\", r"\").into())
    })?;
    Some(if switch.is_absolute() { switch.join("_opam") } else { root.join(switch) })
}
