//! Reading the files that a file names, and telling it where each module comes from.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_base::words::code;
use surmise_base::{
    File, Gap, Imports, Mention, Modules, Name, Package, PackageKind, Provider, Sources, Standing,
    Surroundings, Text, Unit, UnparsedFile, Volatility,
};

use super::Project;

/// What joins a wrapper and one of its modules in the name that a build gives that module.
const WRAPPER_JOINT: &str = "__";

/// The libraries that one file sees, directly or not.
const MAX_LIBRARIES: usize = 1_000;

/// A path that has been asked for.
pub(super) struct Known {
    /// The file's input. Salsa never frees one, so a file that is gone keeps its own, with no text.
    input: Option<File>,
    /// How reading the file went, if it has been read since the last refresh. An error is a whole
    /// message.
    reading: Option<Result<(), String>>,
    /// What its surroundings were last worked out for.
    pub(super) answered: Option<Imports>,
}

impl Known {
    pub(super) fn file(&self) -> Option<File> {
        self.input.filter(|_| self.reading == Some(Ok(())))
    }
}

pub(super) struct Loader<'a> {
    project: &'a mut Project,
    sources: &'a mut dyn Sources,
    pending: Vec<Pending>,
    /// The files that have been read since the last were parsed. All cores share that work.
    unparsed: Vec<UnparsedFile>,
}

/// A file whose surroundings may be out of date.
struct Pending {
    file: File,
    path: Arc<Path>,
    package: Arc<Package>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(project: &'a mut Project, sources: &'a mut dyn Sources) -> Loader<'a> {
        Loader { project, sources, pending: Vec::new(), unparsed: Vec::new() }
    }

    pub(super) fn open_all(&mut self, texts: &[(Arc<Path>, Arc<Text>)]) -> Vec<File> {
        texts.iter().map(|(path, text)| self.open(path, Arc::clone(text))).collect()
    }

    fn open(&mut self, path: &Path, text: Arc<Text>) -> File {
        let file = self.store(path, text);
        if self.project.language.has_projects() {
            let package = self.sources.package_of(path);
            self.pending.push(Pending { file, path: path.into(), package });
        }
        file
    }

    pub(super) fn load_own(&mut self, path: &Path) -> Result<File, String> {
        let package = self.sources.package_of(path);
        self.load(path, &package)
    }

    pub(super) fn refresh(mut self) {
        let mut open = Vec::new();
        for (path, known) in &mut self.project.known {
            known.answered = None;
            match self.project.open.contains_key(path) {
                true => open.extend(known.input.map(|file| (Arc::clone(path), file))),
                false => known.reading = None,
            }
        }
        for (path, file) in open {
            self.open(&path, Arc::clone(file.text(&self.project.db)));
        }
        self.answer_pending();

        // What no open file needs any more must not turn up in searches.
        let unused = self.project.known.values().filter(|it| it.file().is_none());
        for file in unused.filter_map(|it| it.input).collect::<Vec<_>>() {
            if !file.text(&self.project.db).is_empty() {
                self.project.db.set_text(file, Arc::new(Text::new("")), Volatility::Closed);
                self.project.db.set_surroundings(file, Surroundings::default(), Volatility::Closed);
            }
        }
    }

    /// Loads all that the files so far need. It goes in waves, each of which names the next.
    pub(super) fn answer_pending(&mut self) {
        let Some(modules) = self.project.language.implementation.modules() else {
            return self.project.db.parse_files(&std::mem::take(&mut self.unparsed), |_| true);
        };
        let mut changed = Vec::new();
        let mut wave: Vec<Pending> = Vec::new();
        while !self.pending.is_empty() || !self.unparsed.is_empty() {
            let parsed = self.parse_unparsed();
            let users = std::mem::replace(&mut wave, std::mem::take(&mut self.pending));
            // They were answered before it could be known that a file is past a limit.
            if parsed.iter().any(|it| self.within_limits(it.file).is_err()) {
                for user in users {
                    known_at(&mut self.project.known, &user.path).answered = None;
                    wave.push(user);
                }
            }
            changed.extend(wave.iter().filter(|it| self.update(modules, it)).map(|it| it.file));
        }
        self.project.db.mark_cycles(&changed);
    }

    fn parse_unparsed(&mut self) -> Vec<UnparsedFile> {
        let unparsed = std::mem::take(&mut self.unparsed);
        // The others are read only for their comments.
        let pending: FxHashSet<File> = self.pending.iter().map(|it| it.file).collect();
        self.project.db.parse_files(&unparsed, |it| pending.contains(&it));
        unparsed
    }

    /// Gives a file the surroundings that its imports call for. Returns whether those were new.
    fn update(&mut self, modules: &dyn Modules, Pending { file, path, package }: &Pending) -> bool {
        let imports = modules.imports(&self.project.db, *file);
        let volatility = self.project.volatility(path);
        let known = self.project.known.get_mut(path);
        let Some(known) = known.filter(|it| it.answered.as_ref() != Some(imports)) else {
            return false;
        };
        let imports = known.answered.insert(imports.clone()).clone();
        let generated = package.generator_of(path).map(|it| it.module.clone());
        let module = generated.unwrap_or_else(|| module_in(package, path, modules));
        let standing = standing_of(module, package);
        let surroundings = self.answer(modules, path, &standing, package, imports);
        self.project.db.set_standing(*file, standing);
        self.project.db.set_surroundings(*file, surroundings, volatility);
        true
    }

    fn store(&mut self, path: &Path, text: Arc<Text>) -> File {
        let volatility = self.project.volatility(path);
        let language = self.project.language.implementation;
        let earlier = self.project.known.get(path).and_then(|it| it.input);
        // A path can be opened twice at once, and an edit needs the tree of the first text.
        if earlier.is_some_and(|file| self.unparsed.iter().any(|it| it.file == file)) {
            self.parse_unparsed();
        }
        let Project { db, known, .. } = &mut *self.project;
        let known = known_at(known, path);
        let file = match known.input {
            Some(file) => {
                let old = file.text(db);
                if !Arc::ptr_eq(old, &text) && (volatility == Volatility::Open || ***old != **text)
                {
                    db.set_text(file, text, volatility);
                }
                file
            }
            None => {
                let unparsed = db.add_unparsed(language, path.into(), text, volatility);
                self.unparsed.push(unparsed);
                unparsed.file
            }
        };
        known.input = Some(file);
        known.reading = Some(Ok(()));
        file
    }

    /// Reads a file unless that has been done. What it names is left for [`Self::answer_pending`].
    fn load(&mut self, path: &Path, package: &Arc<Package>) -> Result<File, String> {
        let file = self.read(path)?;
        if known_at(&mut self.project.known, path).answered.is_none() {
            self.pending.push(Pending { file, path: path.into(), package: Arc::clone(package) });
        }
        Ok(file)
    }

    fn read(&mut self, path: &Path) -> Result<File, String> {
        let known = known_at(&mut self.project.known, path);
        match (&known.reading, known.input) {
            (Some(Ok(())), Some(file)) => return Ok(file),
            (Some(Err(message)), _) => return Err(message.clone()),
            _ => {}
        }
        let text = self.sources.read(path).map_err(|cause| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let message = format!("{}: {cause}", code(name));
            known.reading = Some(Err(message.clone()));
            message
        })?;
        Ok(self.store(path, text))
    }

    fn answer(
        &mut self,
        modules: &dyn Modules,
        path: &Path,
        standing: &Standing,
        package: &Arc<Package>,
        mut imports: Imports,
    ) -> Surroundings {
        let is_open = self.project.open.contains_key(path);
        let mut answer = Surroundings { packages: vec![Arc::clone(package)], ..Default::default() };
        let problems = package.problems.iter().cloned();
        answer.gaps.extend(problems.map(|message| Gap { message, library: None }));
        self.add_libraries(package, &imports.libraries, &mut answer);
        answer.counterpart = self.counterpart(path, standing, package, &mut answer.gaps);

        self.add_parts(path, package, &mut answer);
        let generated = package.generator_of(path).into_iter().flat_map(|it| &it.uses);
        for implied in package.opened.iter().chain(generated) {
            for (index, name) in implied.split('.').enumerate() {
                imports.modules.entry(name.into()).or_default().leads |= index == 0;
            }
        }
        let newer = self.sources.standard_library_after(modules.standard_version());
        for name in imports.modules.iter().filter(|(_, it)| it.leads).map(|(name, _)| name) {
            let mut provider = match package.outlook.root_module.as_ref() == Some(name) {
                true => Some(self.root_module(modules, &answer, &imports.modules)),
                false => self.provider(name, standing, &answer.packages, &imports.modules),
            };
            if provider.is_none()
                && package.kind == PackageKind::Folder
                && !modules.is_standard(name)
                && let Some(library) = self.sources.library_providing(name)
            {
                provider = self.exported(name, &library, &imports.modules);
            }
            if let (None, Some(library)) =
                (&provider, newer.as_ref().filter(|_| !modules.is_standard(name)))
            {
                provider = self.exported(name, library, &imports.modules);
            }
            answer.modules.extend(provider.map(|it| (name.clone(), it)));
        }
        for written in &imports.scripts {
            let script = beside(path, written);
            let provider = self.load_own(&script).map_or_else(Provider::Unreadable, Provider::File);
            answer.scripts.insert(written.clone(), provider);
        }
        if let Some(library) = newer {
            answer.has_newer_standard = true;
            for (name, unit) in library.units.iter().filter(|(name, _)| modules.is_standard(name)) {
                self.add_standard_interface(name, unit.interface.as_deref(), &mut answer);
            }
        } else if is_open {
            let named = imports.modules.keys().map(Name::as_str);
            for name in
                named.chain([modules.standard_module()]).filter(|it| modules.is_standard(it))
            {
                let path = self.sources.standard_interface(name);
                self.add_standard_interface(name, path.as_deref(), &mut answer);
            }
        }
        answer
    }

    /// Adds the files that a step of the build takes together with this one.
    fn add_parts(&mut self, path: &Path, package: &Package, to: &mut Surroundings) {
        for generator in package.generators_taking(path) {
            for part in generator.sources.iter().filter(|&it| it != path) {
                match self.load_own(part) {
                    Ok(file) if to.parts.contains(&file) => {}
                    Ok(file) => to.parts.push(file),
                    Err(_) if generator.is_guess => {}
                    Err(message) => to.gaps.push(Gap { message, library: None }),
                }
            }
        }
    }

    fn add_standard_interface(&mut self, module: &str, path: Option<&Path>, to: &mut Surroundings) {
        if let Some(file) = path.and_then(|it| self.read(it).ok()) {
            let standing =
                Standing { is_installed: true, module: module.into(), ..Default::default() };
            self.project.db.set_standing(file, standing);
            to.standard_interfaces.insert(module.into(), file);
        }
    }

    /// Adds the libraries of a package and those that a file names, and then those that they name.
    fn add_libraries(&mut self, package: &Package, named: &[Name], to: &mut Surroundings) {
        let mut waiting: VecDeque<Name> = package.libraries.iter().chain(named).cloned().collect();
        let mut preprocessors = FxHashSet::default();
        waiting.extend(self.runtime_libraries(package, &mut preprocessors));
        let mut seen = FxHashSet::default();
        while let Some(name) = waiting.pop_front() {
            if !seen.insert(name.clone()) {
                continue;
            }
            if seen.len() > MAX_LIBRARIES {
                let message = format!(
                    "this file sees over {MAX_LIBRARIES} libraries, and the rest are not read"
                );
                return to.gaps.push(Gap { message, library: None });
            }
            match self.sources.library(&name) {
                Ok(library) if to.packages.contains(&library) => {}
                Ok(library) => {
                    let is_seen = |it: &&Name| {
                        library.kind == PackageKind::Installed
                            || !package.outlook.hidden_libraries.contains(it)
                    };
                    waiting.extend(library.libraries.iter().filter(is_seen).cloned());
                    waiting.extend(self.runtime_libraries(&library, &mut preprocessors));
                    to.packages.push(library);
                }
                Err(message) => to.gaps.push(Gap { message, library: Some(name) }),
            }
        }
    }

    /// The libraries that a package's preprocessors bring, and those that they are made of. One that
    /// is not installed brings none, and nor does one that has been `seen`.
    fn runtime_libraries(&mut self, package: &Package, seen: &mut FxHashSet<Name>) -> Vec<Name> {
        let mut found = Vec::new();
        let mut waiting = package.preprocessors.clone();
        while let Some(name) = waiting.pop().filter(|_| seen.len() < MAX_LIBRARIES) {
            if seen.insert(name.clone())
                && let Ok(library) = self.sources.library(&name)
            {
                found.extend_from_slice(&library.outlook.runtime_libraries);
                waiting.extend_from_slice(&library.libraries);
            }
        }
        found
    }

    /// An implementation needs its interface. An interface needs nothing, but an open one is worth
    /// tying to its implementation.
    fn counterpart(
        &mut self,
        path: &Path,
        standing: &Standing,
        package: &Arc<Package>,
        gaps: &mut Vec<Gap>,
    ) -> Option<File> {
        let Unit { interface, implementation } = package.units.get(&standing.module)?;
        let other = match (interface.as_deref(), implementation.as_deref()) {
            (Some(interface), Some(own)) if own == path => interface,
            (Some(own), Some(other)) if own == path && self.project.open.contains_key(path) => {
                other
            }
            _ => return None,
        };
        // A virtual module's interface is in another package.
        let loaded = match package.kind {
            PackageKind::Installed => self.load(other, package),
            _ => self.load_own(other),
        };
        loaded.map_err(|message| gaps.push(Gap { message, library: None })).ok()
    }

    /// Finds where a module comes from. The file's own package comes first, and the file is never
    /// its own provider.
    fn provider(
        &mut self,
        name: &Name,
        standing: &Standing,
        packages: &[Arc<Package>],
        mentions: &BTreeMap<Name, Mention>,
    ) -> Option<Provider> {
        let (own, libraries) = packages.split_first()?;
        if let Some(unit) = own.units.get(name).filter(|_| *name != standing.module) {
            return Some(match self.unit(unit, own) {
                Provider::File(file) if own.kind == PackageKind::Folder => {
                    Provider::Neighbour(file)
                }
                other => other,
            });
        }
        if own.groups.contains_key(name) {
            let is_whole = mentions.get(name).is_some_and(|it| it.is_whole);
            return self.group(name, own, &|it| is_whole || mentions.contains_key(it));
        }
        // Inside a library, its wrapper is there to be named unless it is one of its files.
        let own = Some(own).filter(|it| it.wrapper.is_some() && !it.units.contains_key(name));
        libraries.iter().chain(own).find_map(|library| self.exported(name, library, mentions))
    }

    /// The module that holds every module of the file's libraries.
    fn root_module(
        &mut self,
        modules: &dyn Modules,
        surroundings: &Surroundings,
        mentions: &BTreeMap<Name, Mention>,
    ) -> Provider {
        let root = surroundings.packages[0].outlook.root_module.as_ref();
        let is_whole = root.and_then(|it| mentions.get(it)).is_some_and(|it| it.is_whole);
        if !surroundings.gaps.is_empty() {
            return Provider::Unread;
        }
        // The libraries that come with the compiler list no modules.
        let standard = mentions.keys().filter(|it| modules.is_standard(it));
        let mut members: BTreeMap<_, _> =
            standard.map(|it| (it.clone(), Provider::Unread)).collect();
        for library in surroundings.packages.iter().skip(1).rev() {
            let unwrapped = library.module_names().filter(|_| library.wrapper.is_none());
            for name in library.wrapper.iter().chain(unwrapped) {
                // Of `Root.Library.Module`, the imports have only the first two names.
                let whole = [(name.clone(), Mention { leads: true, is_whole: true })].into();
                let is_needed = is_whole || mentions.contains_key(name);
                let member = is_needed.then(|| self.exported(name, library, &whole)).flatten();
                members.insert(name.clone(), member.unwrap_or(Provider::Unread));
            }
        }
        Provider::Wrapper(members)
    }

    /// The module of this name that a library's users see.
    fn exported(
        &mut self,
        name: &Name,
        library: &Arc<Package>,
        mentions: &BTreeMap<Name, Mention>,
    ) -> Option<Provider> {
        let is_shown_directly = library.is_in_transition && library.units.contains_key(name);
        let Some(wrapper) = library.wrapper.as_ref().filter(|_| !is_shown_directly) else {
            return self.member(name, library);
        };
        let rest = name.strip_prefix(wrapper.as_str())?;
        let inner = if rest.is_empty() { name } else { rest.strip_prefix(WRAPPER_JOINT)? };
        if let Some(unit) = library.units.get(inner) {
            return Some(self.unit(unit, library));
        }
        let is_whole = mentions.get(name).is_some_and(|it| it.is_whole);
        let is_needed = |it: &Name| is_whole || mentions.contains_key(it);
        let is_wrapper = rest.is_empty() || inner.is_empty();
        is_wrapper.then(|| self.wrapper(library.module_names(), library, &is_needed))
    }

    /// The module that holds these modules of a package. Only those that are needed are read.
    fn wrapper<'n>(
        &mut self,
        names: impl Iterator<Item = &'n Name>,
        package: &Arc<Package>,
        is_needed: &dyn Fn(&Name) -> bool,
    ) -> Provider {
        let member = |name: &Name| {
            let member = is_needed(name).then(|| self.member(name, package)).flatten();
            (name.clone(), member.unwrap_or(Provider::Unread))
        };
        Provider::Wrapper(names.map(member).collect())
    }

    /// A unit or a group of a package. A group is read whole, since the imports have only the first
    /// two names of a path.
    fn member(&mut self, name: &Name, package: &Arc<Package>) -> Option<Provider> {
        match package.units.get(name) {
            Some(unit) => Some(self.unit(unit, package)),
            None => self.group(name, package, &|_| true),
        }
    }

    /// A subfolder that is a module. A file of the same name in it is its interface.
    fn group(
        &mut self,
        name: &Name,
        package: &Arc<Package>,
        is_needed: &dyn Fn(&Name) -> bool,
    ) -> Option<Provider> {
        let group = package.groups.get(name)?;
        // A file of the project finds its own package, but an installed one must be given it.
        let inside = match package.kind {
            PackageKind::Installed => Arc::new(package.seen_from_group(name)),
            _ => Arc::clone(group),
        };
        Some(match group.units.get(name) {
            Some(interface) => self.unit(interface, &inside),
            None => self.wrapper(group.module_names(), &inside, is_needed),
        })
    }

    fn unit(&mut self, unit: &Unit, package: &Arc<Package>) -> Provider {
        let Some(path) = unit.interface.as_ref().or(unit.implementation.as_ref()) else {
            return Provider::Unread;
        };
        // Several packages can list a file of the project, and it must not matter which came first.
        let file = match package.kind {
            // An open file keeps the package that it was opened with.
            PackageKind::Installed if !self.project.open.contains_key(&**path) => {
                let mut package = Arc::clone(package);
                let is_new = self.project.known.get(&**path).is_none_or(|it| it.answered.is_none());
                if is_new
                    && unit.interface.is_none()
                    && self.sources.has_unseen_opens(path, &package)
                {
                    Arc::make_mut(&mut package).has_unknown_flags = true;
                }
                self.load(path, &package).and_then(|it| self.within_limits(it))
            }
            _ => self.load_own(path),
        };
        file.map_or_else(Provider::Unreadable, Provider::File)
    }

    /// Fails if an installed file is past a limit. It gets no diagnostics of its own, so its users
    /// must tell of that.
    fn within_limits(&self, file: File) -> Result<File, String> {
        let db = &self.project.db;
        let exceeded = file.tree(db).errors().find(|it| it.exceeds_limit());
        exceeded.map_or(Ok(file), |it| Err(format!("{}: {}", code(file.name(db)), it.message)))
    }
}

fn known_at<'k>(
    all: &'k mut rustc_hash::FxHashMap<Arc<Path>, Known>,
    path: &Path,
) -> &'k mut Known {
    let key = all.get_key_value(path).map_or_else(|| path.into(), |(key, _)| Arc::clone(key));
    all.entry(key).or_insert(Known { input: None, reading: None, answered: None })
}

/// The module that a file is part of. A build may copy the file under another name than its own.
fn module_in(package: &Package, path: &Path, modules: &dyn Modules) -> Name {
    let has_file = |unit: &Unit| {
        [&unit.interface, &unit.implementation].iter().any(|it| it.as_deref() == Some(path))
    };
    let own = modules.module_of(path);
    if package.units.get(&own).is_some_and(has_file) {
        return own;
    }
    package.units.iter().find(|(_, unit)| has_file(unit)).map_or(own, |(name, _)| name.clone())
}

fn standing_of(module: Name, package: &Package) -> Standing {
    Standing {
        wrapper: package.wrapper.clone().filter(|it| *it != module),
        is_aliased: package.wrapper.as_ref().map_or(package.has_aliases, |it| *it != module),
        module,
        groups: package.outlook.group_path.clone(),
        package: package.name.clone(),
        is_installed: package.kind == PackageKind::Installed,
    }
}

/// A path as written in `file`, without the `.` and `..` that would give one file two paths.
fn beside(file: &Path, written: &str) -> PathBuf {
    let mut path = file.parent().unwrap_or(file).to_owned();
    for component in Path::new(written).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            other => path.push(other),
        }
    }
    path
}
