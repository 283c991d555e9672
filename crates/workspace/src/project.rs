//! All that analysis asks of the disk, for one project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::words::{code, list};
use surmise_ide::{Package, PackageKind, Preprocessing, Sources, Text};

use crate::disk::{Cache, Contents, Disk};
use crate::dune::{BuildFileReport, ProjectFiles, Tree};
use crate::installed::{self, Installed, SearchPath};
use crate::paths::{folder_of, name_of};

/// Remembers its answers until [`Self::update`] finds that the disk has changed. Every path that
/// it is given must be [normalised](crate::normalise).
pub struct DiskSources {
    texts: Cache<Contents>,
    project_disk: Disk,
    tree: Tree,
    library_disk: Disk,
    library_folders: Vec<PathBuf>,
    installed: Installed,
    /// Whether `installed` is for this root and these folders. Most files never need it.
    is_search_path_known: bool,
    has_documentation: bool,
}

impl DiskSources {
    pub fn new(root: PathBuf) -> DiskSources {
        DiskSources {
            texts: Cache::default(),
            project_disk: Disk::default(),
            tree: Tree::new(root),
            library_disk: Disk::default(),
            library_folders: Vec::new(),
            installed: Installed::default(),
            is_search_path_known: false,
            has_documentation: true,
        }
    }

    /// Leaves the standard library's interfaces unread, for a host that shows no comments.
    #[must_use]
    pub fn without_documentation(self) -> DiskSources {
        DiskSources { has_documentation: false, ..self }
    }

    /// Lets go of the texts, and turns to a root that may be another. What is known of installed
    /// libraries is kept.
    pub fn start_over(&mut self, root: &Path) {
        self.texts = Cache::default();
        if self.tree.root() != root {
            self.project_disk = Disk::default();
            self.tree = Tree::new(root.to_owned());
            self.is_search_path_known = false;
        }
    }

    /// Lets go of all that has been read, as after a job that was stopped halfway.
    pub fn forget(&mut self) {
        let mut fresh = DiskSources::new(self.tree.root().to_owned());
        fresh.project_disk.open = std::mem::take(&mut self.project_disk.open);
        fresh.project_disk.drafts = std::mem::take(&mut self.project_disk.drafts);
        fresh.library_folders = std::mem::take(&mut self.library_folders);
        *self = DiskSources { has_documentation: self.has_documentation, ..fresh };
    }

    /// Sets the folders that are searched for libraries before any other, from the root if they
    /// are relative. Says whether they differ.
    pub fn set_library_folders(&mut self, folders: &[PathBuf]) -> bool {
        let folders: Vec<_> = folders.iter().map(|it| self.tree.root().join(it)).collect();
        let has_changed = self.library_folders != folders;
        self.library_folders = folders;
        self.is_search_path_known &= !has_changed;
        has_changed
    }

    /// Counts the file among its folder's, saved or not. Says whether that changes any answer.
    pub fn note_open(&mut self, file: &Path) -> bool {
        self.project_disk.open.insert(file.to_owned()) && self.forget_packages_unless_saved(file)
    }

    /// Undoes [`Self::note_open`]. Says whether that changes any answer.
    pub fn note_closed(&mut self, file: &Path) -> bool {
        self.project_disk.open.remove(file) && self.forget_packages_unless_saved(file)
    }

    /// Has a build file read as this text, or with `None` from disk again.
    pub fn set_draft(&mut self, build_file: &Path, text: Option<Arc<Text>>) {
        match text {
            Some(text) => drop(self.project_disk.drafts.insert(build_file.to_owned(), text)),
            None => drop(self.project_disk.drafts.remove(build_file)),
        }
        self.tree = Tree::new(self.tree.root().to_owned());
    }

    fn forget_packages_unless_saved(&mut self, file: &Path) -> bool {
        let is_unsaved = !self.project_disk.is_saved(file);
        if is_unsaved {
            self.tree = Tree::new(self.tree.root().to_owned());
        }
        is_unsaved
    }

    /// Has the next update read the path again, even if its time and size are as before.
    pub fn distrust(&mut self, path: &Path) {
        self.texts.distrust(path);
        self.project_disk.distrust(path);
        self.library_disk.distrust(path);
    }

    /// Looks at the time and size of all that has been read. Says whether any answer may differ.
    pub fn update(&mut self) -> bool {
        let has_project_changed = self.project_disk.update();
        if has_project_changed {
            self.tree = Tree::new(self.tree.root().to_owned());
        }
        let have_libraries_changed = self.library_disk.update();
        if have_libraries_changed {
            self.installed = Installed::default();
            self.is_search_path_known = false;
        }
        self.texts.update() || has_project_changed || have_libraries_changed
    }

    /// Whether build files describe the project. If none does, it is one folder without its subfolders.
    pub fn has_build_files(&mut self) -> bool {
        self.tree.uses_dune(&mut self.project_disk)
    }

    pub fn files(&mut self) -> ProjectFiles {
        self.tree.files(&mut self.project_disk)
    }

    /// What dune would refuse in the project's build files, and what only a build can work out.
    /// A file with nothing to say of it has no report.
    pub fn check_build_files(&mut self) -> Vec<BuildFileReport> {
        if !self.has_build_files() {
            return Vec::new();
        }
        self.find_search_path();
        self.tree.audit(&mut self.project_disk, &mut self.installed, &mut self.library_disk)
    }

    fn find_search_path(&mut self) {
        if !std::mem::replace(&mut self.is_search_path_known, true) {
            let path =
                SearchPath::find(&mut self.library_disk, self.tree.root(), &self.library_folders);
            if self.installed.path != path {
                self.installed = Installed::on(path);
            }
        }
    }

    fn missing_library(&mut self, name: &str) -> String {
        let uses_dune = self.has_build_files();
        let project = uses_dune.then(|| "this project".to_owned());
        let folders = self.installed.folders().iter().map(|it| it.display().to_string());
        let places: Vec<String> = project.into_iter().chain(folders).collect();
        let mut message = format!("the library {} was not found", code(name));
        if !places.is_empty() {
            message += &format!(" in {}", list(places, "or"));
        }
        if self.installed.folders().is_empty() {
            message += ", and no installation of OCaml was found";
        }
        if let Some(gap) = uses_dune.then(|| self.tree.gap(&mut self.project_disk)).flatten() {
            message += &format!(" ({gap})");
        }
        message
    }
}

impl Sources for DiskSources {
    fn read(&mut self, path: &Path) -> Result<Arc<Text>, String> {
        self.texts.get(path)
    }

    fn package_of(&mut self, file: &Path) -> Arc<Package> {
        let mut package = self.tree.package_of(&mut self.project_disk, file);
        // By custom, `name.cppo.ml` is what a rule gives to that preprocessor.
        if name_of(file).contains(".cppo.") {
            let mut source = Package::clone(&package);
            source.preprocessing = Preprocessing::Text;
            package = Arc::new(source);
        }
        if package.kind != PackageKind::Folder {
            return package;
        }
        // Whatever is installed has been compiled, which spares most folders the search.
        // A source in a subfolder was installed by dune, which leaves its own file further up.
        let folder = folder_of(file);
        let mut above = folder.ancestors().skip(1).take(installed::MAX_SOURCE_DEPTH);
        if !self.project_disk.list(folder).has_compiled_files
            && !above.any(|it| it.join("dune-package").is_file())
        {
            return package;
        }
        self.find_search_path();
        self.installed.owning(&mut self.library_disk, file).unwrap_or(package)
    }

    fn library(&mut self, name: &str) -> Result<Arc<Package>, String> {
        if self.has_build_files()
            && let Some(package) = self.tree.library(&mut self.project_disk, name)?
        {
            return Ok(package);
        }
        if let Some(package) = installed::built_in(name) {
            return Ok(package);
        }
        self.find_search_path();
        match self.installed.library(&mut self.library_disk, name) {
            Ok(found) => found.ok_or_else(|| self.missing_library(name)),
            Err(cause) => Err(format!("the library {} cannot be read: {cause}", code(name))),
        }
    }

    fn library_providing(&mut self, module: &str) -> Option<Arc<Package>> {
        self.find_search_path();
        self.installed.providing(&mut self.library_disk, module)
    }

    fn standard_interface(&mut self, module: &str) -> Option<PathBuf> {
        if !self.has_documentation {
            return None;
        }
        self.find_search_path();
        self.installed.standard_interface(&mut self.library_disk, module)
    }

    fn has_unseen_opens(&mut self, file: &Path, library: &Package) -> bool {
        self.texts.get(file).is_ok_and(|text| {
            self.installed.has_unseen_opens(&mut self.library_disk, file, &text, library)
        })
    }

    fn standard_library_after(&mut self, version: &str) -> Option<Arc<Package>> {
        self.find_search_path();
        self.installed.standard_library_after(&mut self.library_disk, version)
    }
}
