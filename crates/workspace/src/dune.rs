//! The packages of a project, as its `dune` files declare them. Nothing is ever run.
//!
//! A file's own package needs only the folders from the root down to it. The whole tree is walked
//! when a library is first looked for.

mod buildable;
mod folder;
mod libraries;
mod modules;
mod sets;
mod stanzas;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::{Package, PackageKind};

use self::folder::Folder;
use self::libraries::Index;
use self::modules::{copies_from, copies_unseen_modules, modules_of};
use crate::disk::Disk;
use crate::paths::{folder_of, name_of};
use crate::sexp::Sexp;
use crate::units::{FileKind, Units, capitalised, files_of, is_module_name, module_of, units_in};

pub(crate) const BUILD_FILE: &str = "dune";
pub(crate) const PROJECT_FILE: &str = "dune-project";
pub(crate) const WORKSPACE_FILE: &str = "dune-workspace";

/// Folders that are one part of a project, even if nothing marks the folder above them.
pub(crate) const PARTS: [&str; 6] = ["app", "bin", "lib", "src", "test", "tests"];

/// The modules of all the packages of one folder, where many stanzas may each take every file.
const MAX_UNITS: usize = 200_000;

pub(crate) fn is_skipped_by_default(folder: &str) -> bool {
    folder.starts_with(['.', '_']) || folder == "node_modules"
}

/// The source files of a project.
pub struct ProjectFiles {
    pub paths: Vec<PathBuf>,
    /// Why there may be others, or why they may not be understood, as a whole message.
    pub gap: Option<String>,
}

/// What has been worked out from the disk. It is dropped whole when any of that changes.
pub(crate) struct Tree {
    root: PathBuf,
    folders: FxHashMap<PathBuf, Arc<Folder>>,
    /// The packages of each folder, one for each of its buildable stanzas.
    declared: FxHashMap<PathBuf, Arc<[Arc<Package>]>>,
    /// By folder, the package of the files that no stanza takes, or of a folder that is a module.
    undeclared: FxHashMap<PathBuf, Arc<Package>>,
    index: Option<Arc<Index>>,
}

impl Tree {
    pub(crate) fn new(root: PathBuf) -> Tree {
        Tree {
            root,
            folders: FxHashMap::default(),
            declared: FxHashMap::default(),
            undeclared: FxHashMap::default(),
            index: None,
        }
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

    pub(crate) fn package_of(&mut self, disk: &mut Disk, file: &Path) -> Arc<Package> {
        let folder = self.folder(disk, folder_of(file));
        let top = match &folder.group {
            Some(group) => self.folder(disk, &group.top),
            None => Arc::clone(&folder),
        };
        let packages = self.declared_in(disk, &top);
        if folder.group.as_ref().is_some_and(|it| it.is_qualified)
            && folder.path != top.path
            && let Some(outermost) = packages.first()
        {
            return self.nested_package(disk, &folder, &top, outermost);
        }
        let module = module_of(name_of(file));
        let has_file = |package: &Package| {
            package.units.get(&module).is_some_and(|unit| files_of(unit).any(|it| it == file))
        };
        // Dune refuses stanzas that share a file, but it is plain whose a program's main file is.
        let is_main = |stanza: &Sexp| buildable::names(stanza).any(|it| capitalised(it) == module);
        let owners = packages.iter().zip(top.buildables()).filter(|(it, _)| has_file(it));
        match owners.min_by_key(|(_, stanza)| !is_main(stanza)) {
            Some((package, _)) => Arc::clone(package),
            None => self
                .copying(disk, &folder, &has_file)
                .unwrap_or_else(|| self.undeclared_in(disk, &folder)),
        }
    }

    /// The nearest folder above this one that copies files from it.
    fn copier(&mut self, disk: &mut Disk, folder: &Folder) -> Option<Arc<Folder>> {
        let root = self.root.clone();
        let above = folder.path.ancestors().skip(1).take_while(|it| it.starts_with(&root));
        above.map(|it| self.folder(disk, it)).find(|it| copies_from(it, &folder.path))
    }

    /// The package in a folder above that takes a copy of a file.
    fn copying(
        &mut self,
        disk: &mut Disk,
        folder: &Folder,
        has_file: &dyn Fn(&Package) -> bool,
    ) -> Option<Arc<Package>> {
        let copier = self.copier(disk, folder)?;
        self.declared_in(disk, &copier).iter().find(|it| has_file(it)).cloned()
    }

    fn undeclared_in(&mut self, disk: &mut Disk, folder: &Folder) -> Arc<Package> {
        if let Some(package) = self.undeclared.get(&folder.path) {
            return Arc::clone(package);
        }
        let mut package = Package::default();
        package.name = name_of(&folder.path).into();
        // Files that are copied elsewhere see the modules there.
        package.units =
            self.copier(disk, folder).map(|it| modules_of(disk, &it)).unwrap_or_default();
        package.units.extend(units_in(&folder.path, &folder.listing.files));
        package.problems.extend(folder.problem.clone());
        Arc::clone(self.undeclared.entry(folder.path.clone()).or_insert(Arc::new(package)))
    }

    fn declared_in(&mut self, disk: &mut Disk, folder: &Arc<Folder>) -> Arc<[Arc<Package>]> {
        if let Some(packages) = self.declared.get(&folder.path) {
            return Arc::clone(packages);
        }
        let mut packages = Vec::new();
        if folder.buildables().next().is_some() {
            let mut problems = Vec::new();
            let available = self.available_in(disk, folder, &mut problems);
            let has_unseen_modules = copies_unseen_modules(disk, folder);
            let mut units = 0;
            for stanza in folder.buildables() {
                surmise_syntax::brake::checkpoint();
                let mut package = buildable::package(stanza, folder, &available);
                package.problems.extend_from_slice(&problems);
                if has_unseen_modules {
                    package.kind = PackageKind::Folder;
                }
                self.scope_libraries(disk, folder, &mut package.libraries);
                units += package.units.len();
                packages.push(Arc::new(package));
                if units > MAX_UNITS {
                    break;
                }
            }
        }
        let packages: Arc<[Arc<Package>]> = packages.into();
        self.declared.insert(folder.path.clone(), Arc::clone(&packages));
        packages
    }

    /// The modules that a file of the folder can name. A problem in a subfolder may hide some.
    fn available_in(
        &mut self,
        disk: &mut Disk,
        folder: &Arc<Folder>,
        problems: &mut Vec<String>,
    ) -> Units {
        let mut units = modules_of(disk, folder);
        let Some(group) = &folder.group else { return units };
        let is_member = |it: &Folder| it.group.as_ref().is_some_and(|it| it.top == group.top);
        let is_near = |it: &Folder| !group.is_qualified || folder_of(&it.path) == folder.path;
        let walk = self.walk(disk, folder, |it| is_member(it) && is_near(it));
        problems.extend(walk.gap);
        for member in walk.folders.iter().skip(1) {
            problems.extend(member.problem.clone());
            let name = capitalised(name_of(&member.path));
            if !group.is_qualified {
                for (name, unit) in modules_of(disk, member) {
                    let known = units.entry(name).or_default();
                    known.interface = known.interface.take().or(unit.interface);
                    known.implementation = known.implementation.take().or(unit.implementation);
                }
            } else if is_module_name(&name) {
                // A package has no modules within modules, so nothing is known of this one.
                units.entry(name).or_default();
            }
        }
        units
    }

    /// The package of a folder that is a module, whose files see those of the folders around it.
    fn nested_package(
        &mut self,
        disk: &mut Disk,
        folder: &Arc<Folder>,
        top: &Folder,
        outermost: &Arc<Package>,
    ) -> Arc<Package> {
        if folder.path == top.path {
            return Arc::clone(outermost);
        }
        if let Some(package) = self.undeclared.get(&folder.path) {
            return Arc::clone(package);
        }
        let parent = self.folder(disk, folder_of(&folder.path));
        let mut package = Package::clone(&self.nested_package(disk, &parent, top, outermost));
        package.name = format!("{}/{}", package.name, name_of(&folder.path)).into();
        package.wrapper = None;
        package.problems.extend(folder.problem.clone());
        let own = self.available_in(disk, folder, &mut Vec::new());
        package.units.extend(own);
        let package = Arc::new(package);
        self.undeclared.insert(folder.path.clone(), Arc::clone(&package));
        package
    }

    /// Whether the root is that of a dune project. If not, its subfolders have nothing to do with it.
    pub(crate) fn uses_dune(&self, disk: &mut Disk) -> bool {
        let top = disk.list(&self.root);
        let mut parts = PARTS.iter().filter(|it| top.folders.contains(**it));
        [BUILD_FILE, PROJECT_FILE, WORKSPACE_FILE].iter().any(|it| top.files.contains(*it))
            || parts.any(|it| disk.list(&self.root.join(it)).files.contains(BUILD_FILE))
    }

    /// Every source file, and why there may be more.
    pub(crate) fn files(&mut self, disk: &mut Disk) -> ProjectFiles {
        let root = self.folder(disk, &self.root.clone());
        let uses_dune = self.uses_dune(disk);
        let walk = self.walk(disk, &root, |_| uses_dune);
        let is_read =
            |name: &&String| FileKind::of(name).is_some_and(|kind| kind != FileKind::Compiled);
        let paths = walk.folders.iter().flat_map(|folder| {
            folder.listing.files.iter().filter(is_read).map(|name| folder.path.join(name))
        });
        let broken = walk.folders.iter().find_map(|it| it.problem.clone());
        ProjectFiles { paths: paths.collect(), gap: walk.gap.or(broken) }
    }
}
