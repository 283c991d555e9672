//! The package that each file sees, once its stanza has been set beside the others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::words::code;
use surmise_ide::{Name, Package, PackageKind, Preprocessing, Unit};

use super::buildable::{self, Buildable, listed};
use super::folder::Folder;
use super::libraries::{Declaration, Index, Meaning, name_in};
use super::modules::{Module, Modules};
use super::outputs::is_source;
use super::variables::is_unknown;
use super::{MAX_UNITS, Tree, flags};
use crate::disk::Disk;
use crate::paths::{folder_of, name_of};
use crate::sexp::Sexp;
use crate::units::{GROUP_SEPARATOR, Units, files_of, guessed_merge, set_units, units_in};

/// The buildable stanzas of one folder.
#[derive(Default)]
pub(super) struct Declared {
    pub(super) buildables: Vec<Buildable>,
    /// The modules that they take theirs from.
    pub(super) available: Modules,
    /// A message for each module that two folders or two files have.
    pub(super) clashes: Vec<String>,
    /// For each file that one of them takes, that one's position and the file's module.
    owners: FxHashMap<PathBuf, (usize, Name)>,
}

/// The stanza that a file is analysed as part of.
#[derive(Clone)]
pub(super) struct Home {
    folder: Arc<Folder>,
    position: usize,
    module: Name,
}

/// A stanza's package.
pub(super) struct Assembled {
    /// As the files of its top folder see it.
    inside: Arc<Package>,
    /// As its users see it.
    outside: Arc<Package>,
    /// The files that it copies from another stanza, in which their names mean other things.
    pub(super) estranged: Vec<PathBuf>,
}

impl Tree {
    pub(super) fn declared_in(&mut self, disk: &mut Disk, folder: &Arc<Folder>) -> Arc<Declared> {
        if let Some(declared) = self.declared.get(&folder.path) {
            return Arc::clone(declared);
        }
        let mut declared = Declared::default();
        if folder.buildables().next().is_some() {
            let available = self.available(disk, folder);
            let mut units = 0;
            for stanza in folder.buildables() {
                surmise_syntax::brake::checkpoint();
                let buildable = Buildable::new(disk, stanza, folder, &available);
                units += buildable.modules.len();
                declared.buildables.push(buildable);
                if units > MAX_UNITS {
                    break;
                }
            }
            declared.owners = owners(&declared.buildables);
            declared.available = available.modules;
            declared.clashes = available.clashes;
        }
        let declared = Arc::new(declared);
        self.declared.insert(folder.path.clone(), Arc::clone(&declared));
        declared
    }

    /// A stanza of the file's own folder comes before one that takes a copy of it.
    pub(super) fn home_of(&mut self, disk: &mut Disk, file: &Path) -> Option<Home> {
        let folder = self.folder(disk, folder_of(file));
        let top = match &folder.group {
            Some(group) => self.folder(disk, &group.top),
            None => folder,
        };
        match self.declared_in(disk, &top).owners.get(file).cloned() {
            Some((position, module)) => Some(Home { folder: top, position, module }),
            None => self.copies(disk).get(file).cloned(),
        }
    }

    /// The first stanza that takes each file, among those of the folders that copy files.
    fn copies(&mut self, disk: &mut Disk) -> Arc<FxHashMap<PathBuf, Home>> {
        if let Some(copies) = &self.copies {
            return Arc::clone(copies);
        }
        let mut copies = FxHashMap::default();
        let index = self.uses_dune(disk).then(|| self.index(disk));
        for folder in index.iter().flat_map(|it| &it.walk.folders) {
            let may_copy = |kind| matches!(kind, Some("copy_files" | "copy_files#" | "rule"));
            if !folder.stanzas().any(|it| may_copy(it.head())) {
                continue;
            }
            let top = self.folder(disk, folder.group.as_ref().map_or(&folder.path, |it| &it.top));
            for (file, (position, module)) in self.declared_in(disk, &top).owners.clone() {
                copies.entry(file).or_insert(Home { folder: Arc::clone(&top), position, module });
            }
        }
        Arc::clone(self.copies.insert(Arc::new(copies)))
    }

    pub(crate) fn package_of(&mut self, disk: &mut Disk, file: &Path) -> Arc<Package> {
        if let Some(package) = self.packages.get(file) {
            return Arc::clone(package);
        }
        let package = match self.home_of(disk, file) {
            Some(home) => self.package_at(disk, &home, file),
            None if self.is_fragment(disk, file) => {
                let mut package = Package::clone(&self.undeclared_in(disk, folder_of(file)));
                package.preprocessing = Preprocessing::Text;
                package.has_unknown_flags = true;
                Arc::new(package)
            }
            None => self.undeclared_in(disk, folder_of(file)),
        };
        self.packages.insert(file.to_owned(), Arc::clone(&package));
        package
    }

    fn package_at(&mut self, disk: &mut Disk, home: &Home, file: &Path) -> Arc<Package> {
        let mut package = Arc::clone(&self.assembled(disk, &home.folder, home.position).inside);
        let mut groups: Vec<Name> = home.module.split(GROUP_SEPARATOR).map(Name::new).collect();
        let name = groups.pop().unwrap_or_default();
        for (depth, group) in groups.iter().enumerate() {
            let key = (home.folder.path.clone(), home.position, groups[..=depth].to_vec());
            let enter = || Arc::new(package.seen_from_group(group));
            package = Arc::clone(self.group_views.entry(key).or_insert_with(enter));
        }
        if package.units.get(&name).is_some_and(|unit| files_of(unit).any(|it| it == file)) {
            return package;
        }
        // The file is one that another build might take for the module.
        let mut alternative = Package::clone(&package);
        let unit = alternative.units.entry(name).or_default();
        let is_interface = name_of(file).ends_with('i');
        *(if is_interface { &mut unit.interface } else { &mut unit.implementation }) =
            Some(file.to_owned());
        flags::relax(&mut alternative);
        Arc::new(alternative)
    }

    /// Whether a rule makes code from a file that no stanza takes. It may then be only a piece of
    /// a module, whose names come from the other pieces.
    fn is_fragment(&mut self, disk: &mut Disk, file: &Path) -> bool {
        let folder = self.folder(disk, folder_of(file));
        let fragments = self.fragments.entry(folder.path.clone()).or_insert_with(|| {
            let is_made = |name: &String| !folder.listing.files.contains(name);
            let sources_of_code = folder.stanzas_named("rule").filter_map(|rule| {
                let words = rule.leaves().into_iter().filter_map(Sexp::atom);
                let sources: Vec<_> = words.filter(|it| is_source(it)).map(str::to_owned).collect();
                sources.iter().any(is_made).then_some(sources)
            });
            sources_of_code.flatten().collect()
        });
        // A rule names a lexer or a grammar by the file that is made of it.
        let name = name_of(file);
        fragments.contains(name) || fragments.contains(name_of(&file.with_extension("ml")))
    }

    /// The package of the files that no stanza takes.
    fn undeclared_in(&mut self, disk: &mut Disk, path: &Path) -> Arc<Package> {
        if let Some(package) = self.undeclared.get(path) {
            return Arc::clone(package);
        }
        let folder = self.folder(disk, path);
        let mut package = Package::default();
        package.name = name_of(path).into();
        package.units = units_in(path, &folder.listing.files);
        package.generators.extend(guessed_merge(path, &folder.listing.files));
        package.problems.extend(folder.problem.clone());
        Arc::clone(self.undeclared.entry(path.to_owned()).or_insert(Arc::new(package)))
    }

    /// A library of the project, as its users see it. The error is a whole message.
    pub(crate) fn library(
        &mut self,
        disk: &mut Disk,
        key: &str,
    ) -> Result<Option<Arc<Package>>, String> {
        if is_unknown(key) {
            return Err("only a build can tell all the libraries that this file sees".to_owned());
        }
        match self.index(disk).meaning(key) {
            Meaning::Library(it)
                if it.position < self.declared_in(disk, &it.folder).buildables.len() =>
            {
                Ok(Some(Arc::clone(&self.assembled(disk, &it.folder, it.position).outside)))
            }
            Meaning::Outside => Ok(None),
            _ => Err(format!("only a build can tell which library {} is", code(name_in(key)))),
        }
    }

    /// The package of a stanza among those that a folder has [declared](Self::declared_in).
    pub(super) fn assembled(
        &mut self,
        disk: &mut Disk,
        folder: &Arc<Folder>,
        position: usize,
    ) -> Arc<Assembled> {
        let key = (folder.path.clone(), position);
        if let Some(assembled) = self.assembled.get(&key) {
            return Arc::clone(assembled);
        }
        let declared = self.declared_in(disk, folder);
        let buildable = &declared.buildables[position];
        let mut package = buildable.package.clone();
        let mut units = buildable.units();
        let estranged = self.drop_estranged(disk, folder, buildable, &mut units);
        if !package.libraries.is_empty() {
            let index = self.index(disk);
            package.libraries.iter_mut().for_each(|it| *it = index.key(it, folder));
            if !folder.project.has_transitive_libraries() {
                package.outlook.hidden_libraries = hidden_libraries(&index, &package.libraries);
            }
        }

        let mut outside = package.clone();
        if let Some(name) = buildable.stanza.word_of("implements") {
            // Its users see the virtual library, and none of its own modules.
            outside.wrapper = None;
            self.implement(disk, folder, name, &mut package, &mut units);
        } else {
            let variables = &mut folder.variables(disk);
            let private = listed(&buildable.stanza, "private_modules", &Modules::new(), variables);
            let mut public = units.clone();
            private.iter().flatten().for_each(|it| drop(public.remove(it)));
            set_units(&mut outside, public);
        }
        set_units(&mut package, units);
        let assembled =
            Assembled { inside: Arc::new(package), outside: Arc::new(outside), estranged };
        Arc::clone(self.assembled.entry(key).or_insert(Arc::new(assembled)))
    }

    /// Makes the modules of a virtual library part of the package that implements it.
    fn implement(
        &mut self,
        disk: &mut Disk,
        folder: &Folder,
        name: &str,
        package: &mut Package,
        units: &mut Units,
    ) {
        let index = self.index(disk);
        let found = index.library(&index.key(name, folder));
        let found = found.map(|it| (self.declared_in(disk, &it.folder), it.position));
        let Some(library) =
            found.as_ref().and_then(|(all, position)| all.buildables.get(*position))
        else {
            // Its modules can be named, and we cannot tell which they are.
            package.kind = PackageKind::Folder;
            package.has_unknown_flags = true;
            return;
        };
        package.name = library.package.name.clone();
        package.wrapper = library.package.wrapper.clone();
        package.has_aliases = library.package.has_aliases;
        for (name, theirs) in library.units() {
            let own = units.entry(name).or_default();
            own.interface = theirs.interface.or(own.interface.take());
            own.implementation = own.implementation.take().or(theirs.implementation);
        }
    }

    /// A file is analysed once, as part of its home. Where a stanza copies it among other modules
    /// or libraries, its types there are unknown. Returns such files.
    fn drop_estranged(
        &mut self,
        disk: &mut Disk,
        folder: &Arc<Folder>,
        buildable: &Buildable,
        units: &mut Units,
    ) -> Vec<PathBuf> {
        let mut verdicts = FxHashMap::default();
        let mut estranged = Vec::new();
        for unit in units.values_mut() {
            let mut is_estranged = |file: &PathBuf| {
                let Some(home) = self.home_of(disk, file) else { return false };
                let declared = self.declared_in(disk, &home.folder);
                let other = &declared.buildables[home.position];
                home.folder.path != folder.path
                    && *verdicts
                        .entry((home.folder.path.clone(), home.position))
                        .or_insert_with(|| !reads_alike(other, buildable))
            };
            if files_of(unit).any(&mut is_estranged) {
                estranged.extend(files_of(unit).cloned());
                *unit = Unit::default();
            }
        }
        estranged
    }
}

/// Whether the names in a file of `home` mean the same in a copy that another stanza takes.
fn reads_alike(home: &Buildable, copier: &Buildable) -> bool {
    let mains: Vec<Name> = buildable::main_modules(&home.stanza).collect();
    let is_same = |name: &Name, module: &Module| match home.modules.get(name) {
        Some(own) => own.unit() == module.unit() || mains.contains(name),
        None => true,
    };
    // A copy of some of a library's modules can reach the others only through that library.
    let is_seen = |name: &Name| {
        copier.modules.contains_key(name)
            || copier.package.libraries.len() <= home.package.libraries.len()
            || mains.contains(name)
    };
    home.package.opened == copier.package.opened
        && home.package.libraries.iter().all(|it| copier.package.libraries.contains(it))
        && copier.modules.iter().all(|(name, module)| is_same(name, module))
        && home.modules.keys().all(is_seen)
}

/// Dune may refuse stanzas that share a file, but it is plain whose a program's main file is.
fn owners(buildables: &[Buildable]) -> FxHashMap<PathBuf, (usize, Name)> {
    let mut claims = Vec::new();
    for (position, buildable) in buildables.iter().enumerate() {
        let named: Vec<Name> =
            buildable::names(&buildable.stanza).map(crate::units::capitalised).collect();
        for (name, module) in &buildable.modules {
            let weakness = (!named.contains(name), buildable.is_enabled == Some(false));
            claims.extend(module.paths().map(|file| (weakness, file, position, name)));
        }
    }
    claims.sort_by_key(|claim| claim.0);
    let mut owners = FxHashMap::default();
    for (_, file, position, name) in claims {
        owners.entry(file.clone()).or_insert((position, name.clone()));
    }
    owners
}

/// The libraries that a stanza reaches but cannot name, under `(implicit_transitive_deps false)`.
fn hidden_libraries(index: &Index, named: &[Name]) -> Vec<Name> {
    let passed_on = |library: &Declaration| {
        let entries = library.stanza.arguments_of("libraries").iter();
        let names = entries.filter(|it| it.head() == Some("re_export")).flat_map(|it| it.words());
        let names = names.chain(library.stanza.word_of("implements"));
        names.map(|it| index.key(it, &library.folder)).collect()
    };
    let visible = index.closure(named.to_vec(), passed_on);
    let libraries = visible.iter().filter_map(|it| index.library(it));
    let reached = libraries.flat_map(|it| index.needs(&it.stanza, &it.folder));
    reached.filter(|it| !visible.contains(it)).collect()
}
