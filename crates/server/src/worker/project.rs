//! A project with open files: its database, and its view of the disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_ide::words::code;
use surmise_ide::{Analysis, Language, Package, PackageKind, Project, Settings, Sources, Text};
use surmise_workspace::{BuildFileReport, DiskSources, has_word, is_build_file, resolve_links};

use crate::progress::FileCount;

/// A look at the disk is followed by a rest this many times as long, for the sake of slow drives.
const REST_FACTOR: u32 = 50;

/// What is loaded to find the uses of a name.
const MAX_SEARCHED_FILES: usize = 5_000;
const MAX_SEARCHED_BYTES: usize = 16 << 20;

/// A search looks whether it is still wanted after loading so many files.
const LOADED_AT_ONCE: usize = 32;

/// The text of a file if it is open. One may be read from outside its own project.
pub(super) type Buffers<'a> = &'a dyn Fn(&Path) -> Option<Arc<Text>>;

pub(super) struct OpenProject {
    language: Language,
    files: Project,
    disk: DiskSources,
    /// Whether the disk or a buffer has changed since `files` was told.
    pub(super) is_stale: bool,
    /// Whether the disk or a build file has changed since [`Self::take_build_change`].
    has_build_changed: bool,
    rests_until: Instant,
    reading: Reading,
}

/// A name that other files may use.
pub(super) struct SharedName {
    pub(super) name: String,
    /// The file that declares it.
    pub(super) declarer: Option<PathBuf>,
}

/// What a project has read.
struct Reading {
    count: FileCount,
    /// The paths that each file was read by, by its real path.
    paths: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl OpenProject {
    pub(super) fn new(language: Language, root: PathBuf, files_read: FileCount) -> OpenProject {
        OpenProject {
            language,
            files: Project::new(language),
            disk: DiskSources::new(root),
            is_stale: false,
            has_build_changed: true,
            rests_until: Instant::now(),
            reading: Reading { count: files_read, paths: FxHashMap::default() },
        }
    }

    fn note_change(&mut self, has_changed: bool) {
        self.is_stale |= has_changed;
        self.has_build_changed |= has_changed;
    }

    pub(super) fn take_build_change(&mut self) -> bool {
        std::mem::take(&mut self.has_build_changed)
    }

    /// Has a build file read as this text, or with `None` from disk again.
    pub(super) fn set_draft(&mut self, build_file: &Path, text: Option<Arc<Text>>) {
        self.disk.set_draft(build_file, text);
        self.note_change(true);
    }

    pub(super) fn check_build_files(&mut self) -> Vec<BuildFileReport> {
        self.disk.check_build_files()
    }

    pub(super) fn admit(&mut self, path: &Path) {
        let has_changed = self.disk.note_open(path);
        self.note_change(has_changed);
    }

    pub(super) fn release(&mut self, path: &Path, buffers: Buffers<'_>) {
        self.disk.distrust(path);
        if is_build_file(path) {
            self.set_draft(path, None);
        }
        let has_changed = self.disk.update() | self.disk.note_closed(path);
        self.note_change(has_changed);
        self.files.close(
            path,
            &mut Overlay { disk: &mut self.disk, buffers, reading: &mut self.reading },
        );
    }

    pub(super) fn reads(&self, path: &Path) -> bool {
        self.files.paths().any(|it| it == path)
    }

    /// The paths by which it has read the file with this real path.
    pub(super) fn paths_of(&self, real: &Path) -> impl Iterator<Item = &PathBuf> {
        self.reading.paths.get(real).into_iter().flatten()
    }

    pub(super) fn is_rested(&self) -> bool {
        self.rests_until <= Instant::now()
    }

    /// Says whether the disk has changed. The `suspects` are read whatever their times say.
    pub(super) fn look_at_disk(&mut self, suspects: &[PathBuf]) -> bool {
        let start = Instant::now();
        suspects.iter().for_each(|path| self.disk.distrust(path));
        let has_changed = self.disk.update();
        // Reading what has changed is no measure of the next look.
        let rest = if has_changed { Default::default() } else { start.elapsed() * REST_FACTOR };
        self.rests_until = Instant::now() + rest;
        self.note_change(has_changed);
        has_changed
    }

    pub(super) fn set_library_folders(&mut self, folders: &[PathBuf]) {
        let has_changed = self.disk.set_library_folders(folders);
        self.note_change(has_changed);
    }

    pub(super) fn refresh(&mut self, buffers: Buffers<'_>) {
        if std::mem::take(&mut self.is_stale) {
            self.files.refresh(&mut Overlay {
                disk: &mut self.disk,
                buffers,
                reading: &mut self.reading,
            });
        }
    }

    pub(super) fn set(&mut self, path: &Path, settings: &Settings, buffers: Buffers<'_>) {
        let Some(text) = buffers(path) else { return };
        self.files.open(
            path,
            text,
            settings.clone(),
            &mut Overlay { disk: &mut self.disk, buffers, reading: &mut self.reading },
        );
    }

    pub(super) fn analysis(&self, path: &Path) -> Option<Analysis> {
        self.files.analysis(path)
    }

    pub(super) fn has_build_files(&mut self) -> bool {
        self.disk.has_build_files()
    }

    pub(super) fn is_installed(&mut self, path: &Path) -> bool {
        self.disk.package_of(path).kind == PackageKind::Installed
    }

    pub(super) fn forget_analysis(&mut self) {
        self.files = Project::new(self.language);
        self.disk.forget();
    }

    /// Loads the project's closed files. Says why a use of the name might still be missed.
    pub(super) fn load_for_search(
        &mut self,
        SharedName { name, declarer }: &SharedName,
        buffers: Buffers<'_>,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Option<String> {
        let found = self.disk.files();
        let mut gap = found.gap;
        let mut sources = Overlay { disk: &mut self.disk, buffers, reading: &mut self.reading };
        let mut read = |path: &Path| sources.text_of(path).ok();
        let mut spots = found.blind_spots.iter();
        gap = gap.or_else(|| spots.find_map(|it| it.hides(name, declarer.as_deref()?, &mut read)));
        let mut real_paths = FxHashSet::default();
        let mut naming = Vec::new();
        // These can still tie one declaration of the name to another.
        let mut others = Vec::new();
        let mut bytes = 0;
        for (index, path) in found.paths.into_iter().enumerate() {
            let shown = code(path.file_name().unwrap_or_default().to_string_lossy());
            let text = match sources.text_of(&path) {
                Ok(text) => text,
                Err(cause) => {
                    gap.get_or_insert(format!("{shown}: {cause}"));
                    continue;
                }
            };
            bytes += text.len();
            if index == MAX_SEARCHED_FILES || bytes > MAX_SEARCHED_BYTES {
                let mebibytes = MAX_SEARCHED_BYTES >> 20;
                gap = Some(format!(
                    "the project is past the limit of {MAX_SEARCHED_FILES} files or {mebibytes} MiB"
                ));
                others.clear();
                break;
            }
            let has_name = has_word(&text, name);
            if has_name && !real_paths.insert(resolve_links(&path)) {
                gap.get_or_insert(format!(
                    "{shown} has the name, and a link makes two modules of it"
                ));
            }
            if Language::from_path(&path) == Some(self.language) {
                let list = if has_name { &mut naming } else { &mut others };
                list.push(path);
            } else if has_name {
                gap.get_or_insert(format!("{shown} has the name, and is not analysed"));
            }
        }
        naming.append(&mut others);
        for paths in naming.chunks(LOADED_AT_ONCE).take_while(|_| !is_abandoned()) {
            gap = gap.or(self.files.load(paths, &mut sources).into_iter().next());
        }
        gap
    }
}

/// The disk, but for what the editor has open.
struct Overlay<'a> {
    disk: &'a mut DiskSources,
    buffers: Buffers<'a>,
    reading: &'a mut Reading,
}

impl Overlay<'_> {
    fn text_of(&mut self, path: &Path) -> Result<Arc<Text>, String> {
        let real = resolve_links(path);
        let buffer = (self.buffers)(path).or_else(|| (self.buffers)(&real));
        let paths = self.reading.paths.entry(real).or_default();
        if paths.iter().all(|it| it != path) {
            paths.push(path.to_owned());
        }
        buffer.map_or_else(|| self.disk.read(path), Ok)
    }
}

impl Sources for Overlay<'_> {
    fn read(&mut self, path: &Path) -> Result<Arc<Text>, String> {
        self.reading.count.add_one();
        self.text_of(path)
    }

    fn package_of(&mut self, file: &Path) -> Arc<Package> {
        self.disk.package_of(file)
    }

    fn library(&mut self, name: &str) -> Result<Arc<Package>, String> {
        self.disk.library(name)
    }

    fn library_providing(&mut self, module: &str) -> Option<Arc<Package>> {
        self.disk.library_providing(module)
    }

    fn standard_interface(&mut self, module: &str) -> Option<PathBuf> {
        self.disk.standard_interface(module)
    }

    fn has_unseen_opens(&mut self, file: &Path, library: &Package) -> bool {
        self.disk.has_unseen_opens(file, library)
    }

    fn standard_library_after(&mut self, version: &str) -> Option<Arc<Package>> {
        self.disk.standard_library_after(version)
    }
}
