//! The licences of the libraries that we ship, which ask to be passed on.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde::Deserialize;
use surmise_tests::project_root;

use super::command::{Run, npm};

pub(super) const FILE: &str = "THIRD-PARTY.txt";

/// The binary holds the names and types of OCaml's library, though none of its code or comments.
const OCAML_LIBRARY: &str = "\
The signatures that Surmise has for OCaml's standard library, and for its Str, Unix and threads
libraries, derive from the interfaces of OCaml 4.13 to 5.3. OCaml is copyright Institut National de
Recherche en Informatique et en Automatique (INRIA) and its other authors. It is distributed under
the GNU Lesser General Public License, version 2.1, with a special exception on linking
(LGPL-2.1-only WITH OCaml-LGPL-linking-exception). Its source and the text of that licence are at
https://github.com/ocaml/ocaml. The signatures are in crates/ocaml/src/library in Surmise's source.";

/// The fields that `cargo metadata` and `package.json` share.
#[derive(Clone, Deserialize)]
pub(super) struct Library {
    pub(super) name: String,
    version: String,
    license: Option<String>,
    #[serde(default)]
    manifest_path: PathBuf,
}

/// The crates that are linked into a package's binary.
pub(super) fn crates(package: &str, triple: &str) -> Result<Vec<Library>> {
    #[derive(Deserialize)]
    struct Metadata {
        packages: Vec<Library>,
    }
    let cargo = |arguments: &str| {
        Command::new("cargo").args(arguments.split(' ')).current_dir(project_root()).read()
    };
    let tree = cargo(&format!(
        "tree --locked --package {package} --target {triple} --edges normal,no-proc-macro --prefix none"
    ))?;
    let linked: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let metadata = format!("metadata --locked --format-version 1 --filter-platform {triple}");
    let Metadata { mut packages } = serde_json::from_str(&cargo(&metadata)?)?;
    // The tree gives our own crates a path after their version, so they drop out here.
    packages.retain(|it| linked.contains(format!("{} v{}", it.name, it.version).as_str()));
    Ok(packages)
}

/// The packages that are bundled into the extension or the playground.
pub(super) fn node_packages(project: &Path) -> Result<Vec<Library>> {
    let folders = npm(project).args(["ls", "--omit=dev", "--all", "--parseable"]).read()?;
    let library = |folder: &str| {
        let manifest_path = Path::new(folder).join("package.json");
        let library = serde_json::from_slice(&fs::read(&manifest_path)?)?;
        Ok(Library { manifest_path, ..library })
    };
    folders.lines().skip(1).map(library).collect()
}

/// Lists the libraries, then gives each distinct licence text once.
pub(super) fn of(libraries: Vec<Library>) -> Result<String> {
    let mut notices = String::from("Surmise includes these libraries.\n\n");
    let mut users_by_text: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for Library { name, version, license, manifest_path } in libraries {
        notices += &format!("{name} {version}: {}\n", license.as_deref().unwrap_or("see below"));
        for file in licence_files(&manifest_path.with_file_name(""))? {
            let text = String::from_utf8_lossy(&fs::read(file)?).trim().to_owned();
            users_by_text.entry(text).or_default().insert(name.clone());
        }
    }
    notices += &format!("\n\n======== OCaml's library\n\n{OCAML_LIBRARY}\n");
    for (text, users) in users_by_text {
        notices += &format!("\n\n======== {}\n\n{text}\n", Vec::from_iter(users).join(", "));
    }
    Ok(notices)
}

fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_licence = ["licen", "copying", "notice"].iter().any(|it| name.starts_with(it));
        files.extend(Some(entry.path()).filter(|path| is_licence && path.is_file()));
    }
    Ok(files)
}
