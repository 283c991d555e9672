//! What has been read from disk, and a cheap way to learn that it has changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;
use surmise_ide::Text;
use surmise_syntax::brake;

use crate::paths::{folder_of, name_of};
use crate::source::{describe, read_source};
use crate::units::FileKind;

/// The entries of one folder that are looked at.
const MAX_ENTRIES: usize = 100_000;

/// The size of a `dune`, `META` or other file that describes packages.
const MAX_DESCRIPTION_BYTES: u64 = 4 << 20;

/// The coarsest clock of a file system. Within it, a file can change and keep its time.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// Something that is worked out from one path.
pub(crate) trait Reading: Clone {
    fn read(path: &Path) -> Self;
    fn is_same(&self, other: &Self) -> bool;
}

pub(crate) struct Cache<T>(FxHashMap<PathBuf, Entry<T>>);

struct Entry<T> {
    value: T,
    stamp: Option<Stamp>,
    /// Whether any later change is sure to change the stamp.
    is_settled: bool,
}

#[derive(PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    bytes: u64,
    permissions: std::fs::Permissions,
}

impl Stamp {
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp {
            modified: metadata.modified().ok(),
            bytes: metadata.len(),
            permissions: metadata.permissions(),
        })
    }
}

impl<T: Reading> Entry<T> {
    fn read(path: &Path) -> Entry<T> {
        let stamp = Stamp::of(path);
        let age = stamp.as_ref().and_then(|it| it.modified?.elapsed().ok());
        Entry { value: T::read(path), stamp, is_settled: age.is_none_or(|age| age > CLOCK_TICK) }
    }
}

impl<T> Default for Cache<T> {
    fn default() -> Cache<T> {
        Cache(FxHashMap::default())
    }
}

impl<T: Reading> Cache<T> {
    pub(crate) fn get(&mut self, path: &Path) -> T {
        if let Some(entry) = self.0.get(path) {
            return entry.value.clone();
        }
        brake::checkpoint();
        self.0.entry(path.to_owned()).or_insert(Entry::read(path)).value.clone()
    }

    /// Has the next [`Self::update`] read the path whatever its stamp says.
    pub(crate) fn distrust(&mut self, path: &Path) {
        if let Some(entry) = self.0.get_mut(path) {
            entry.is_settled = false;
        }
    }

    /// Reads again what may have changed, and says whether anything has.
    pub(crate) fn update(&mut self) -> bool {
        let mut has_changed = false;
        for (path, entry) in &mut self.0 {
            if entry.is_settled && entry.stamp == Stamp::of(path) {
                continue;
            }
            let old = std::mem::replace(entry, Entry::read(path));
            match old.value.is_same(&entry.value) {
                // Whoever compares it by address sees no change either.
                true => entry.value = old.value,
                false => has_changed = true,
            }
        }
        has_changed
    }
}

/// The error says why, without the path.
pub(crate) type Contents = Result<Arc<Text>, String>;

impl Reading for Contents {
    fn read(path: &Path) -> Contents {
        let metadata = path.metadata().map_err(describe)?;
        // Reading a pipe or a device might never end, nor one of the kernel's files, which have no size.
        if !metadata.is_file() {
            return Err("cannot be read: it is not a regular file".to_owned());
        }
        if metadata.len() == 0 {
            return Ok(Arc::new(Text::new("")));
        }
        read_source(path).map(|text| Arc::new(Text::new(text)))
    }

    fn is_same(&self, other: &Contents) -> bool {
        self.as_ref().map(|text| &***text) == other.as_ref().map(|text| &***text)
    }
}

/// A file that describes packages. One that is too large is not read.
#[derive(Clone)]
struct Description(Contents);

impl Reading for Description {
    fn read(path: &Path) -> Description {
        Description(match path.metadata().is_ok_and(|it| it.len() > MAX_DESCRIPTION_BYTES) {
            true => Err(format!("is larger than {} MiB", MAX_DESCRIPTION_BYTES >> 20)),
            false => Contents::read(path),
        })
    }

    fn is_same(&self, other: &Description) -> bool {
        self.0.is_same(&other.0)
    }
}

/// The names in a folder that matter to a project. Hidden files are left out.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Listing {
    pub(crate) files: BTreeSet<String>,
    pub(crate) folders: BTreeSet<String>,
    /// The subfolders that are symbolic links.
    pub(crate) symlinks: BTreeSet<String>,
    pub(crate) has_compiled_files: bool,
    /// Why there may be more, without the path.
    pub(crate) problem: Option<String>,
}

impl Listing {
    fn add(&mut self, entry: &std::fs::DirEntry) {
        let Ok(name) = entry.file_name().into_string() else { return };
        let Ok(kind) = entry.file_type() else { return };
        if kind.is_dir() {
            self.folders.insert(name);
        } else if kind.is_symlink() && entry.path().is_dir() {
            self.symlinks.insert(name.clone());
            self.folders.insert(name);
        } else if matters(&name) {
            self.has_compiled_files |= FileKind::of(&name) == Some(FileKind::Compiled);
            self.files.insert(name);
        }
    }
}

fn matters(file: &str) -> bool {
    let is_description =
        file.starts_with("dune") || file.starts_with("META") || file.ends_with(".opam");
    !file.starts_with('.') && (is_description || FileKind::of(file).is_some())
}

impl Reading for Arc<Listing> {
    fn read(path: &Path) -> Arc<Listing> {
        let mut listing = Listing::default();
        match path.read_dir() {
            Ok(mut entries) => {
                entries.by_ref().take(MAX_ENTRIES).flatten().for_each(|it| listing.add(&it));
                let is_cut = entries.next().is_some();
                listing.problem = is_cut.then(|| format!("has more than {MAX_ENTRIES} entries"));
            }
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
            Err(error) => listing.problem = Some(describe(error)),
        }
        Arc::new(listing)
    }

    fn is_same(&self, other: &Arc<Listing>) -> bool {
        self == other
    }
}

/// The names of all the files in a folder. Few questions need these, and any file changes them.
#[derive(Clone, PartialEq, Eq)]
struct AllFiles(Arc<BTreeSet<String>>);

impl Reading for AllFiles {
    fn read(path: &Path) -> AllFiles {
        let entries = path.read_dir().into_iter().flatten().take(MAX_ENTRIES).flatten();
        let files = entries.filter(|it| it.file_type().is_ok_and(|kind| !kind.is_dir()));
        let names = files.filter_map(|it| it.file_name().into_string().ok());
        AllFiles(Arc::new(names.filter(|it| !it.starts_with('.')).collect()))
    }

    fn is_same(&self, other: &AllFiles) -> bool {
        self == other
    }
}

/// Whether a path is a folder, for one that is not worth listing.
#[derive(Clone, PartialEq, Eq)]
struct IsFolder(bool);

impl Reading for IsFolder {
    fn read(path: &Path) -> IsFolder {
        IsFolder(path.is_dir())
    }

    fn is_same(&self, other: &IsFolder) -> bool {
        self == other
    }
}

/// The folders and files that packages are worked out from.
#[derive(Default)]
pub(crate) struct Disk {
    listings: Cache<Arc<Listing>>,
    descriptions: Cache<Description>,
    folders: Cache<IsFolder>,
    all_files: Cache<AllFiles>,
    /// The unsaved texts of build files.
    pub(crate) drafts: FxHashMap<PathBuf, Arc<Text>>,
    /// Files that count as present whether they are saved or not.
    pub(crate) open: BTreeSet<PathBuf>,
}

impl Disk {
    pub(crate) fn list(&mut self, folder: &Path) -> Arc<Listing> {
        let mut listing = self.listings.get(folder);
        for file in self.open.iter().filter(|file| folder_of(file) == folder) {
            if !listing.files.contains(name_of(file)) {
                Arc::make_mut(&mut listing).files.insert(name_of(file).to_owned());
            }
        }
        listing
    }

    pub(crate) fn all_files(&mut self, folder: &Path) -> Arc<BTreeSet<String>> {
        self.all_files.get(folder).0
    }

    pub(crate) fn is_saved(&mut self, file: &Path) -> bool {
        self.listings.get(folder_of(file)).files.contains(name_of(file))
    }

    pub(crate) fn is_folder(&mut self, path: &Path) -> bool {
        self.folders.get(path).0
    }

    pub(crate) fn description(&mut self, path: &Path) -> Contents {
        self.drafts.get(path).cloned().map_or_else(|| self.descriptions.get(path).0, Ok)
    }

    pub(crate) fn distrust(&mut self, path: &Path) {
        self.descriptions.distrust(path);
        self.listings.distrust(folder_of(path));
    }

    pub(crate) fn update(&mut self) -> bool {
        self.listings.update()
            | self.descriptions.update()
            | self.folders.update()
            | self.all_files.update()
    }
}
