//! The packages of a project, as its `dune` files declare them. Nothing is ever run.
//!
//! A file's own package needs only the folders from the root down to it. The whole tree is walked
//! when a library is first looked for, or a file is in no stanza of its own folder.

mod audit;
mod blind_spots;
mod buildable;
mod context;
mod finding;
mod flags;
mod folder;
mod grammar;
mod libraries;
mod modules;
mod outputs;
mod packages;
mod project_file;
mod sets;
mod stanzas;
mod variables;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_ide::{Name, Package};

pub use self::audit::BuildFileReport;
pub use self::blind_spots::{BlindSpot, ProjectFiles};
pub use self::finding::BuildProblem;
use self::folder::Folder;
use self::libraries::Index;
use self::outputs::Outputs;
use self::packages::{Assembled, Declared, Home};
use crate::disk::Disk;

pub(crate) const BUILD_FILE: &str = "dune";
pub(crate) const PROJECT_FILE: &str = "dune-project";
pub(crate) const WORKSPACE_FILE: &str = "dune-workspace";

/// Where a folder named `dune` takes the name, the file is `dune-file`.
const BUILD_FILES: [&str; 2] = ["dune-file", BUILD_FILE];

/// Folders that are one part of a project, even if nothing marks the folder above them.
pub(crate) const PARTS: [&str; 6] = ["app", "bin", "lib", "src", "test", "tests"];

/// The modules of all the packages of one folder, where many stanzas may each take every file.
const MAX_UNITS: usize = 200_000;

pub(crate) fn is_skipped_by_default(folder: &str) -> bool {
    folder.starts_with(['.', '_']) || folder == "node_modules"
}

/// Whether dune reads a file of this name in any folder that has one.
pub(crate) fn is_build_file(name: &str) -> bool {
    BUILD_FILES.contains(&name) || [PROJECT_FILE, WORKSPACE_FILE].contains(&name)
}

/// What has been worked out from the disk. It is dropped whole when any of that changes.
///
/// Each stage rests only on those above it.
#[derive(Default)]
pub(crate) struct Tree {
    root: PathBuf,
    folders: FxHashMap<PathBuf, Arc<Folder>>,
    index: Option<Arc<Index>>,
    outputs: FxHashMap<PathBuf, Arc<Outputs>>,
    /// How many folders are waiting for the outputs of one that they copy from.
    copying_depth: usize,
    declared: FxHashMap<PathBuf, Arc<Declared>>,
    /// By file, the stanza that takes a copy of it.
    copies: Option<Arc<FxHashMap<PathBuf, Home>>>,
    /// By folder, and by the stanza's position there.
    assembled: FxHashMap<(PathBuf, usize), Arc<Assembled>>,
    /// A package as a subfolder sees it, by the key of `assembled` and the path of the subfolder's module.
    group_views: FxHashMap<(PathBuf, usize, Vec<Name>), Arc<Package>>,
    /// By folder, the package of the files that no stanza takes.
    undeclared: FxHashMap<PathBuf, Arc<Package>>,
    /// By folder, the source files that its rules make other source files from.
    fragments: FxHashMap<PathBuf, FxHashSet<String>>,
    /// By file.
    packages: FxHashMap<PathBuf, Arc<Package>>,
}

impl Tree {
    pub(crate) fn new(root: PathBuf) -> Tree {
        Tree { root, ..Tree::default() }
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    fn folder(&mut self, disk: &mut Disk, path: &Path) -> Arc<Folder> {
        if let Some(folder) = self.folders.get(path) {
            return Arc::clone(folder);
        }
        let parent = path.parent().filter(|it| it.starts_with(&self.root));
        let parent = parent.map(|it| self.folder(disk, it));
        let folder = Arc::new(Folder::read(disk, &self.root, path, parent.as_deref()));
        self.folders.insert(path.to_owned(), Arc::clone(&folder));
        folder
    }

    /// Whether the root is that of a dune project. If not, its subfolders have nothing to do with it.
    pub(crate) fn uses_dune(&self, disk: &mut Disk) -> bool {
        let top = disk.list(&self.root);
        let mut parts = PARTS.iter().filter(|it| top.folders.contains(**it));
        [BUILD_FILE, PROJECT_FILE, WORKSPACE_FILE].iter().any(|it| top.files.contains(*it))
            || parts.any(|it| disk.list(&self.root.join(it)).files.contains(BUILD_FILE))
    }

    /// Whether the `dune` file of a folder has dune read a subfolder that it would pass over.
    pub(crate) fn takes_in(folder: &Path, subfolder: &str) -> bool {
        Tree::new(folder.to_owned()).folder(&mut Disk::default(), folder).builds(subfolder)
    }
}
