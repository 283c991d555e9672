//! Libraries that are installed, found as findlib and dune find them. Nothing is ever run.

mod meta;
mod modules;
mod opens;
mod search;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::{Name, Package, PackageKind, Text};

use self::meta::Meta;
pub(crate) use self::modules::MAX_SOURCE_DEPTH;
use self::modules::modules_in;
pub(crate) use self::search::SearchPath;
use crate::disk::Disk;
use crate::paths::{folder_of, name_of, normalise};
use crate::sexp::{self, Sexp};
use crate::units::{add_file, capitalised, files_of, module_of, set_units};

/// Libraries whose modules are part of the built-in standard library.
const BUILT_IN: [&str; 11] = [
    "bigarray",
    "bytes",
    "seq",
    "stdlib",
    "stdlib-shims",
    "str",
    "threads",
    "threads.posix",
    "threads.vm",
    "uchar",
    "unix",
];

/// The libraries that one `META` or `dune-package` describes.
const MAX_FAMILY: usize = 2_000;

/// Modules of those libraries that are compiled apart from `Stdlib`, though in its folder.
const BUILT_IN_MODULES: [&str; 5] = ["Bigarray", "Std_exit", "Str", "Unix", "UnixLabels"];

/// The subfolders of the standard library that hold modules which are built in.
const STANDARD_FOLDERS: [&str; 4] = ["", "unix", "str", "threads"];

pub(crate) fn built_in(name: &str) -> Option<Arc<Package>> {
    BUILT_IN.contains(&name).then(|| Arc::new(empty_library(name)))
}

fn empty_library(name: &str) -> Package {
    let mut package = Package::default();
    package.name = name.into();
    package.kind = PackageKind::Installed;
    package
}

/// A library, as its `META` or `dune-package` describes it.
struct Library {
    folder: PathBuf,
    requires: Vec<Name>,
    /// What it needs at run time, if it is a preprocessor.
    runtime: Vec<Name>,
    /// The modules that are named like its archives.
    archives: BTreeSet<Name>,
}

/// The libraries that are installed together, such as `lwt` and `lwt.unix`, by name.
type Family = BTreeMap<Name, Library>;

/// What has been worked out from the disk. It is dropped whole when any of that changes.
#[derive(Default)]
pub(crate) struct Installed {
    pub(crate) path: SearchPath,
    families: FxHashMap<Name, Result<Arc<Family>, String>>,
    packages: FxHashMap<Name, Arc<Package>>,
    providers: FxHashMap<Name, Option<Arc<Package>>>,
    /// The standard library, for each version that it has been asked to be newer than.
    newer_standards: FxHashMap<Name, Option<Arc<Package>>>,
}

impl Installed {
    pub(crate) fn on(path: SearchPath) -> Installed {
        Installed { path, ..Installed::default() }
    }

    pub(crate) fn folders(&self) -> &[PathBuf] {
        &self.path.folders
    }

    /// Whether OCaml itself was found, and so probably the libraries that a build would find.
    pub(crate) fn has_compiler(&self) -> bool {
        self.path.standard.is_some()
    }

    /// The error says why its description could not be read.
    pub(crate) fn library(
        &mut self,
        disk: &mut Disk,
        name: &str,
    ) -> Result<Option<Arc<Package>>, String> {
        if let Some(package) = self.packages.get(name) {
            return Ok(Some(Arc::clone(package)));
        }
        let family = self.family(disk, name.split('.').next().unwrap_or_default())?;
        let Some(library) = family.get(name) else { return Ok(None) };
        let mut modules = modules_in(disk, &library.folder);
        if Some(&library.folder) == self.path.standard.as_ref() {
            modules.units.retain(|module, _| {
                let is_standard = module == "Stdlib" || module.starts_with("Camlinternal");
                !is_standard && !BUILT_IN_MODULES.contains(&module.as_str())
            });
        }
        // Only the names of their archives tell apart the libraries that share a folder.
        if !library.archives.is_empty() {
            let neighbours = || family.values().filter(|it| it.folder == library.folder);
            modules.units.retain(|module, _| {
                library.archives.contains(module)
                    || neighbours().all(|it| !it.archives.contains(module))
            });
        }
        let mut package = empty_library(name);
        package.wrapper = modules.wrapper;
        set_units(&mut package, modules.units);
        package.libraries = library.requires.clone();
        package.outlook.runtime_libraries = library.runtime.clone();
        Ok(Some(Arc::clone(self.packages.entry(name.into()).or_insert(Arc::new(package)))))
    }

    /// The names of the libraries that one which was not found may be a misspelling of.
    pub(crate) fn names_near(&mut self, disk: &mut Disk, name: &str) -> Vec<String> {
        let (first, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        let mut families: Vec<String> = BUILT_IN.map(str::to_owned).into();
        self.path.folders.iter().for_each(|it| families.extend(disk.list(it).folders.clone()));
        families.retain(|it| it.len().abs_diff(first.len()) <= 2);
        families.retain(|it| strsim::osa_distance(&it.to_lowercase(), &first.to_lowercase()) <= 2);
        let mut names = Vec::new();
        for family in families {
            let members = self.family(disk, &family).unwrap_or_default();
            names.extend(members.keys().map(|it| it.to_string()));
            names.extend((BUILT_IN.contains(&&*family) && rest.is_empty()).then_some(family));
        }
        names
    }

    /// Only a library that is named much like the module is taken. Otherwise a learner's missing
    /// `Parser` or `Types` would be taken for the compiler's.
    pub(crate) fn providing(&mut self, disk: &mut Disk, module: &str) -> Option<Arc<Package>> {
        if let Some(known) = self.providers.get(module) {
            return known.clone();
        }
        let wanted = stem(module);
        let mut families = Vec::new();
        for folder in &self.path.folders {
            let listing = disk.list(folder);
            let is_alike = |name: &&String| {
                let stem = stem(name);
                !stem.is_empty() && (stem.starts_with(&wanted) || wanted.starts_with(&stem))
            };
            families.extend(listing.folders.iter().filter(is_alike).cloned());
        }
        let mut libraries = Vec::new();
        for family in families.iter().filter(|it| !BUILT_IN.contains(&it.as_str())) {
            libraries.extend(self.family(disk, family).iter().flat_map(|it| it.keys().cloned()));
        }
        let mut packages = libraries.iter().filter_map(|name| self.library(disk, name).ok()?);
        let provider = packages.find(|package| match &package.wrapper {
            Some(wrapper) => wrapper == module,
            None => package.units.contains_key(module),
        });
        self.providers.insert(module.into(), provider.clone());
        provider
    }

    pub(crate) fn standard_interface(&self, disk: &mut Disk, module: &str) -> Option<PathBuf> {
        let standard = self.path.standard.as_ref()?;
        STANDARD_FOLDERS.iter().find_map(|library| {
            let folder = normalise(&standard.join(library));
            let listing = disk.list(&folder);
            let mut interfaces = listing.files.iter().filter(|it| it.ends_with(".mli"));
            interfaces.find(|file| module_of(file) == module).map(|file| folder.join(file))
        })
    }

    /// The interfaces of the standard library, if its `VERSION` file names a later release than this.
    pub(crate) fn standard_library_after(
        &mut self,
        disk: &mut Disk,
        version: &str,
    ) -> Option<Arc<Package>> {
        let standard = self.path.standard.as_ref()?;
        let find = || {
            let installed = disk.description(&standard.join("VERSION")).ok()?;
            if release(&installed)? <= release(version)? {
                return None;
            }
            let mut package = empty_library("stdlib");
            for folder in STANDARD_FOLDERS.map(|it| normalise(&standard.join(it))) {
                for file in disk.list(&folder).files.iter().filter(|it| it.ends_with(".mli")) {
                    add_file(&mut package.units, folder.join(file));
                }
            }
            Some(Arc::new(package))
        };
        self.newer_standards.entry(version.into()).or_insert_with(find).clone()
    }

    /// The library that a file is part of, for a user who has jumped into it.
    pub(crate) fn owning(&mut self, disk: &mut Disk, file: &Path) -> Option<Arc<Package>> {
        let folder = folder_of(file);
        let is_searched = |it: &Path| self.path.folders.iter().any(|known| known == it);
        let top = folder.ancestors().find(|it| it.parent().is_some_and(is_searched));
        let family = top.and_then(|it| self.family(disk, name_of(it)).ok()).unwrap_or_default();
        let module = module_of(name_of(file));
        let libraries = family.iter().filter(|(_, it)| folder.starts_with(&it.folder));
        let mut views = libraries.filter_map(|(name, library)| {
            let below = folder.strip_prefix(&library.folder).ok()?;
            let groups = below.iter().map(|it| capitalised(&it.to_string_lossy()));
            let package = self.library(disk, name).ok()??;
            Some(groups.fold(package, |outer, it| Arc::new(outer.seen_from_group(&it))))
        });
        let has_file = |it: &Arc<Package>| {
            let files = it.units.get(&module).into_iter().flat_map(files_of);
            files.map(|it| folder_of(it)).any(|it| it == folder)
        };
        views.find(has_file).or_else(|| {
            let standard = self.path.standard.as_ref()?;
            let is_standard =
                folder == standard || !family.is_empty() && folder.starts_with(standard);
            // Its siblings are left out, since they are built in.
            let mut package = empty_library("stdlib");
            add_file(&mut package.units, file.to_owned());
            is_standard.then(|| Arc::new(package))
        })
    }

    /// The installed library of this name, with its parts. The family is empty if there is no such
    /// library.
    fn family(&mut self, disk: &mut Disk, name: &str) -> Result<Arc<Family>, String> {
        if let Some(known) = self.families.get(name) {
            return known.clone();
        }
        let mut descriptions =
            self.path.folders.iter().filter_map(|it| description(disk, it, name));
        let family =
            descriptions.next().map_or(Ok(Family::new()), |path| self.read(disk, &path, name));
        self.families.entry(name.into()).or_insert(family.map(Arc::new)).clone()
    }

    fn read(&self, disk: &mut Disk, path: &Path, name: &str) -> Result<Family, String> {
        let text =
            disk.description(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        let mut family = Family::new();
        let read = match name_of(path) {
            "dune-package" => add_dune_package(&mut family, &text, folder_of(path)),
            _ => Meta::parse(&text)
                .map(|meta| self.add_meta(&mut family, &meta, name, folder_of(path))),
        };
        if family.len() > MAX_FAMILY {
            return Err(format!("{}: has over {MAX_FAMILY} libraries", path.display()));
        }
        read.map(|()| family).map_err(|mistake| format!("{}, {mistake}", path.display()))
    }

    fn add_meta(&self, family: &mut Family, meta: &Meta, name: &str, outer: &Path) {
        surmise_syntax::brake::checkpoint();
        if family.len() > MAX_FAMILY {
            return;
        }
        let directory = meta.values("directory").next().unwrap_or_default();
        let folder = normalise(&match directory.strip_prefix(['^', '+']) {
            Some(inner) => self.path.standard.as_deref().unwrap_or(outer).join(inner),
            None => outer.join(directory),
        });
        for (inner_name, inner) in &meta.subpackages {
            self.add_meta(family, inner, &format!("{name}.{inner_name}"), &folder);
        }
        let requires: Vec<_> = meta.words("requires").map(Name::new).collect();
        let mut runtime: Vec<_> = meta.words("ppx_runtime_deps").map(Name::new).collect();
        // Outside a driver, a preprocessor requires what all its parts need at run time. A deriver
        // also requires its host, which is no such library.
        if meta.values("library_kind").any(|it| it.starts_with("ppx_")) {
            runtime.extend(requires.iter().filter(|it| *it != "ppx_deriving").cloned());
        }
        let archives = meta.words("archive").map(module_of).collect();
        family.insert(name.into(), Library { folder, requires, runtime, archives });
    }
}

/// The major and minor numbers at the start of a version such as `5.3.0+dev`.
fn release(version: &str) -> Option<[u32; 2]> {
    let mut numbers = version.split(|it: char| !it.is_ascii_digit()).map(|it| it.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

/// The file that describes a family in one folder of the search path.
fn description(disk: &mut Disk, folder: &Path, family: &str) -> Option<PathBuf> {
    let listing = disk.list(folder);
    let mut candidates = vec![folder.join(format!("META.{family}"))];
    if listing.folders.contains(family) {
        candidates.extend(["META", "dune-package"].map(|it| folder.join(family).join(it)));
    }
    if listing.folders.contains("METAS") {
        candidates.push(folder.join("METAS").join(format!("META.{family}")));
    }
    let is_plain = !family.contains(['/', '\\']);
    candidates.into_iter().find(|it| is_plain && disk.is_saved(it))
}

fn add_dune_package(family: &mut Family, text: &Text, top: &Path) -> Result<(), String> {
    let parsed = sexp::parse(text);
    if let Some(mistake) = parsed.mistake {
        return Err(format!("line {}: {}", text.line_of(mistake.range.start()) + 1, mistake.cause));
    }
    for stanza in &parsed.expressions {
        let (name, requires) = match stanza.head() {
            Some("library") => (stanza.word_of("name"), stanza.field("requires")),
            Some("deprecated_library_name") => {
                (stanza.word_of("old_public_name"), stanza.field("new_public_name"))
            }
            _ => continue,
        };
        let Some(name) = name else { continue };
        let entries = requires.into_iter().flat_map(Sexp::arguments);
        let requires = entries.filter_map(|it| it.atom().or(it.words().next())).map(Name::new);
        let folder = name.split('.').skip(1).fold(top.to_owned(), |outer, it| outer.join(it));
        let runtime = stanza.words_of("ppx_runtime_deps").map(Name::new).collect();
        family.insert(
            name.into(),
            Library { folder, requires: requires.collect(), runtime, archives: BTreeSet::new() },
        );
    }
    Ok(())
}

/// What `QCheck2` and `qcheck-core`, or `Graph` and `ocamlgraph`, have in common.
fn stem(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix("ocaml").unwrap_or(&name).trim_start_matches(['-', '_']);
    name.chars().take_while(char::is_ascii_alphabetic).collect()
}
