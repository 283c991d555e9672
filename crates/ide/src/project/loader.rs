//! Reading the files that a file names, and telling it where each module comes from.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_base::words::code;
use surmise_base::{
    File, Gap, Imports, Mention, Modules, Name, Package, PackageKind, Provider, Sources, Standing,
    Surroundings, Text, Unit, Volatility,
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
}

/// A file whose surroundings may be out of date.
struct Pending {
    file: File,
    path: Arc<Path>,
    package: Arc<Package>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(project: &'a mut Project, sources: &'a mut dyn Sources) -> Loader<'a> {
        Loader { project, sources, pending: Vec::new() }
    }

    pub(super) fn open_all(&mut self, texts: &[(Arc<Path>, Arc<Text>)]) -> Vec<File> {
        let Project { db, known, language, .. } = &mut *self.project;
        let mut seen = FxHashSet::default();
        let is_new = |path| known.get(path).is_none_or(|it| it.input.is_none());
        let new = texts.iter().filter(|(path, _)| is_new(path) && seen.insert(path));
        let new: Vec<_> = new.cloned().collect();
        for (file, (path, _)) in db.add_files(language.implementation, &new).into_iter().zip(new) {
            known_at(known, &path).input = Some(file);
        }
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

    /// Loads all that the files so far need.
    pub(super) fn answer_pending(&mut self) {
        let Some(modules) = self.project.language.implementation.modules() else { return };
        while let Some(Pending { file, path, package }) = self.pending.pop() {
            let imports = modules.imports(&self.project.db, file);
            let volatility = self.project.volatility(&path);
            let Some(known) = self.project.known.get_mut(&path) else { continue };
            if known.answered.as_ref() == Some(imports) {
                continue;
            }
            let imports = known.answered.insert(imports.clone()).clone();
            let standing = standing_of(modules.module_of(&path), &package);
            let surroundings = self.answer(modules, &path, &standing, &package, imports);
            self.project.db.set_standing(file, standing);
            self.project.db.set_surroundings(file, surroundings, volatility);
        }
    }

    fn store(&mut self, path: &Path, text: Arc<Text>) -> File {
        let volatility = self.project.volatility(path);
        let language = self.project.language.implementation;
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
            None => db.add_file(language, Some(path.into()), text, volatility),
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
        self.add_libraries(package.libraries.iter().chain(&imports.libraries), &mut answer);
        answer.counterpart = self.counterpart(path, standing, package, &mut answer.gaps);

        for opened in &package.opened {
            for (index, name) in opened.split('.').enumerate() {
                imports.modules.entry(name.into()).or_default().leads |= index == 0;
            }
        }
        let newer = self.sources.standard_library_after(modules.standard_version());
        for name in imports.modules.iter().filter(|(_, it)| it.leads).map(|(name, _)| name) {
            let mut provider = self.provider(name, standing, &answer.packages, &imports.modules);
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

    fn add_standard_interface(&mut self, module: &str, path: Option<&Path>, to: &mut Surroundings) {
        if let Some(file) = path.and_then(|it| self.read(it).ok()) {
            let standing =
                Standing { is_installed: true, module: module.into(), ..Default::default() };
            self.project.db.set_standing(file, standing);
            to.standard_interfaces.insert(module.into(), file);
        }
    }

    /// Adds these libraries, and then those that they name.
    fn add_libraries<'n>(&mut self, named: impl Iterator<Item = &'n Name>, to: &mut Surroundings) {
        let mut waiting: VecDeque<Name> = named.cloned().collect();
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
                    waiting.extend(library.libraries.iter().cloned());
                    to.packages.push(library);
                }
                Err(message) => to.gaps.push(Gap { message, library: Some(name) }),
            }
        }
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
        self.load(other, package).map_err(|message| gaps.push(Gap { message, library: None })).ok()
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
        // Inside a library, its wrapper is there to be named unless it is one of its files.
        let own = Some(own).filter(|it| it.wrapper.is_some() && !it.units.contains_key(name));
        libraries.iter().chain(own).find_map(|library| self.exported(name, library, mentions))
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
            return library.units.get(name).map(|unit| self.unit(unit, library));
        };
        let rest = name.strip_prefix(wrapper.as_str())?;
        let inner = if rest.is_empty() { name } else { rest.strip_prefix(WRAPPER_JOINT)? };
        if let Some(unit) = library.units.get(inner) {
            return Some(self.unit(unit, library));
        }
        let is_whole = mentions.get(name).is_some_and(|it| it.is_whole);
        let member = |(name, unit): (&Name, &Unit)| {
            let is_needed = is_whole || mentions.contains_key(name);
            (name.clone(), if is_needed { self.unit(unit, library) } else { Provider::Unread })
        };
        let is_wrapper = rest.is_empty() || inner.is_empty();
        is_wrapper.then(|| Provider::Wrapper(library.units.iter().map(member).collect()))
    }

    fn unit(&mut self, unit: &Unit, package: &Arc<Package>) -> Provider {
        let Some(path) = unit.interface.as_ref().or(unit.implementation.as_ref()) else {
            return Provider::Unread;
        };
        // Several packages can list a file of the project, and it must not matter which came first.
        let file = match package.kind {
            // An open file keeps the package that it was opened with.
            PackageKind::Installed if !self.project.open.contains_key(&**path) => {
                self.load(path, package).and_then(|it| self.within_limits(it))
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

fn standing_of(module: Name, package: &Package) -> Standing {
    Standing {
        wrapper: package.wrapper.clone().filter(|it| *it != module),
        is_aliased: package.wrapper.as_ref().map_or(package.has_aliases, |it| *it != module),
        module,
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
