//! A worker's open documents, each alone or in its project, and which of them a change disturbs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::{Analysis, Text, TextRange};
use surmise_workspace::{BuildFileReport, Roots, is_build_file, library_folders};
use tower_lsp::lsp_types::{Position, Url};

use super::project::{OpenProject, SharedName};
use crate::abilities::Abilities;
use crate::document::{Document, path_of};
use crate::open_files::OpenFiles;
use crate::progress::FileCount;
use crate::snapshot::{Context, Snapshot};

/// Which files a job needs.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// The job needs the document, and the files that it uses.
    Document,
    /// The job also tries edits on a copy of those, which can take long.
    Trials,
    /// The job also needs the files that may use the name at this position.
    UsersOf(Position),
}

#[derive(Default)]
pub(super) struct Documents {
    open: BTreeMap<Url, Entry>,
    uris: Arc<OpenFiles>,
    /// The projects that have an open document, by their roots.
    projects: FxHashMap<PathBuf, OpenProject>,
    /// The documents whose answers may have changed with no edit of their own.
    disturbed: BTreeSet<Url>,
    /// Whether a project has been closed, so that its build files are no longer to be reported on.
    has_closed_project: bool,
    pub(super) files_read: FileCount,
}

struct Entry {
    document: Document,
    home: Home,
    /// Whether it has been analysed, so that the next answer is likely to be quick.
    is_warm: bool,
    /// Whether the analysis that is kept is of this version, which therefore fits in memory.
    fits: bool,
    /// What stands in for its analysis, while that is known not to fit in memory.
    past_limit: Option<Box<Analysis>>,
}

enum Home {
    /// The document is a whole program. It has an analysis once it has been asked about.
    Alone(Option<Box<Analysis>>),
    Project {
        root: PathBuf,
        holding: Holding,
    },
    /// The document describes the build of a project.
    BuildFile {
        root: PathBuf,
    },
}

/// What a project has of a document's text and settings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holding {
    Current,
    Outdated,
    /// The project has nothing of the document until it is needed, since it may be what did not
    /// fit.
    Evicted,
}

/// The path by which a document was opened, and the one with no links.
struct Paths {
    given: PathBuf,
    real: PathBuf,
}

impl Entry {
    fn paths(&self) -> Option<Paths> {
        Some(Paths { given: self.document.path.clone()?, real: self.document.real_path.clone()? })
    }

    fn root(&self) -> Option<&PathBuf> {
        match &self.home {
            Home::Project { root, .. } | Home::BuildFile { root } => Some(root),
            Home::Alone(_) => None,
        }
    }

    fn outdate(&mut self) {
        self.fits = false;
        self.past_limit = None;
        if let Home::Project { holding: holding @ Holding::Current, .. } = &mut self.home {
            *holding = Holding::Outdated;
        }
    }

    fn evict(&mut self) {
        self.is_warm = false;
        self.fits = false;
        match &mut self.home {
            Home::Alone(analysis) => *analysis = None,
            Home::Project { holding, .. } => *holding = Holding::Evicted,
            Home::BuildFile { .. } => {}
        }
    }
}

impl Documents {
    pub(super) fn uris(&self) -> Vec<Url> {
        self.open.keys().cloned().collect()
    }

    /// The roots of the open projects that build files describe.
    pub(super) fn built_roots(&mut self) -> Vec<PathBuf> {
        let projects = self.projects.iter_mut();
        projects.filter_map(|(root, it)| it.has_build_files().then(|| root.clone())).collect()
    }

    pub(super) fn get(&self, uri: &Url) -> Option<&Document> {
        self.open.get(uri).map(|entry| &entry.document)
    }

    pub(super) fn take_disturbed(&mut self) -> BTreeSet<Url> {
        std::mem::take(&mut self.disturbed)
    }

    /// Whether [`Self::build_reports`] may have changed since this was last asked.
    pub(super) fn take_build_changes(&mut self) -> bool {
        let changes = self.projects.values_mut().map(OpenProject::take_build_change);
        changes.fold(std::mem::take(&mut self.has_closed_project), |any, it| any | it)
    }

    /// What there is to say of the build files of the open projects.
    pub(super) fn build_reports(&mut self) -> BTreeMap<Url, BuildFileReport> {
        let mut reports = Vec::new();
        for (root, project) in &mut self.projects {
            project.set_library_folders(&library_folders_in(&self.open, root));
            reports.extend(project.check_build_files());
        }
        reports.into_iter().filter_map(|it| Some((self.uris.uri_of(&it.path)?, it))).collect()
    }

    pub(super) fn open(&mut self, uri: &Url, document: Document) {
        self.close(uri);
        let home = match &document.path {
            None => Home::Alone(None),
            Some(path) => {
                let root = Roots::default().of(path);
                let new =
                    || OpenProject::new(document.language, root.clone(), self.files_read.clone());
                let project = self.projects.entry(root.clone()).or_insert_with(new);
                project.look_at_disk(&[]);
                project.admit(path);
                match is_build_file(path) {
                    true => Home::BuildFile { root },
                    false => Home::Project { root, holding: Holding::Outdated },
                }
            }
        };
        self.open.insert(
            uri.clone(),
            Entry { document, home, is_warm: false, fits: false, past_limit: None },
        );
        self.index_paths();
        self.change(uri, |_| {});
    }

    fn index_paths(&mut self) {
        let mut files = OpenFiles::default();
        for (uri, entry) in &self.open {
            entry.paths().into_iter().for_each(|Paths { given, real }| files.add(uri, given, real));
        }
        self.uris = Arc::new(files);
    }

    /// Copies of the `asked` document and those that are files of a project, for [`Self::mirror`].
    pub(super) fn copies(&self, asked: &Url) -> BTreeMap<Url, Document> {
        let files =
            self.open.iter().filter(|(uri, it)| *uri == asked || it.document.path.is_some());
        files.map(|(uri, it)| (uri.clone(), it.document.clone())).collect()
    }

    /// Opens, changes and closes documents until they are these.
    pub(super) fn mirror(&mut self, documents: BTreeMap<Url, Document>) {
        let closed: Vec<Url> =
            self.open.keys().filter(|it| !documents.contains_key(it)).cloned().collect();
        for (uri, document) in documents {
            match self.get(&uri) {
                Some(own) if own.is_same(&document) => {}
                Some(_) => _ = self.change(&uri, |own| *own = document),
                None => self.open(&uri, document),
            }
        }
        closed.iter().for_each(|uri| drop(self.close(uri)));
        self.follow_roots();
    }

    /// Changes a document, and says whether it is open.
    pub(super) fn change(&mut self, uri: &Url, change: impl FnOnce(&mut Document)) -> bool {
        let Some(entry) = self.open.get_mut(uri) else { return false };
        change(&mut entry.document);
        entry.outdate();
        if let (Home::BuildFile { root }, Some(path)) = (&entry.home, &entry.document.path)
            && let Some(project) = self.projects.get_mut(root)
        {
            project.set_draft(path, Some(entry.document.source()));
        }
        if let Some(paths) = entry.paths() {
            let root = entry.root().cloned();
            self.disturb_readers(&paths, root.as_ref());
            self.disturbed.remove(uri);
        }
        true
    }

    pub(super) fn close(&mut self, uri: &Url) -> Option<Document> {
        let entry = self.open.remove(uri)?;
        self.disturbed.remove(uri);
        let Some(path) = &entry.document.path else { return Some(entry.document) };
        self.index_paths();
        if let Some(root) = entry.root() {
            // An editor can have one file open under two spellings.
            let twin = self.open.values_mut().find(|it| it.document.path.as_ref() == Some(path));
            if let Some(twin) = twin {
                twin.outdate();
            } else if self.open.values().all(|it| it.root() != Some(root)) {
                self.projects.remove(root);
                self.has_closed_project = true;
            } else {
                let buffers = |path: &Path| buffer(&self.open, &self.uris, path);
                self.projects.get_mut(root)?.release(path, &buffers);
            }
        }
        entry.paths().into_iter().for_each(|it| self.disturb_readers(&it, entry.root()));
        Some(entry.document)
    }

    fn disturb_readers(&mut self, file: &Paths, own_root: Option<&PathBuf>) {
        let mut roots: Vec<PathBuf> = own_root.cloned().into_iter().collect();
        for (root, project) in &mut self.projects {
            if Some(root) != own_root && project.reads(&file.given)
                || project.paths_of(&file.real).any(|it| *it != file.given)
            {
                project.is_stale = true;
                roots.push(root.clone());
            }
        }
        self.disturb(&roots);
    }

    fn disturb(&mut self, roots: &[PathBuf]) {
        let members =
            self.open.iter_mut().filter(|(_, it)| it.root().is_some_and(|it| roots.contains(it)));
        for (uri, entry) in members {
            entry.fits = false;
            self.disturbed.insert(uri.clone());
        }
    }

    /// Finds what has changed on disk: at once if the editor has named some `suspects`, and
    /// otherwise only as often as it is cheap.
    pub(super) fn look_at_disk(&mut self, suspects: &[PathBuf]) {
        let mut has_looked = false;
        let mut changed = Vec::new();
        for (root, project) in &mut self.projects {
            if !suspects.is_empty() || project.is_rested() {
                has_looked = true;
                changed.extend(project.look_at_disk(suspects).then(|| root.clone()));
            }
        }
        self.disturb(&changed);
        // What did not fit may have been in another file.
        for (uri, entry) in &mut self.open {
            let is_concerned = |root: &PathBuf| {
                changed.contains(root) || suspects.iter().any(|it| it.starts_with(root))
            };
            if entry.root().is_some_and(is_concerned) && entry.past_limit.take().is_some() {
                self.disturbed.insert(uri.clone());
            }
        }
        if has_looked {
            self.follow_roots();
        }
    }

    /// Moves each document whose project has become another.
    fn follow_roots(&mut self) {
        let mut roots = Roots::default();
        let mut has_moved = |entry: &Entry| {
            let place = entry.root().zip(entry.document.path.as_ref());
            place.is_some_and(|(root, path)| roots.of(path) != *root)
        };
        let moved = self.open.iter().filter(|(_, entry)| has_moved(entry));
        for uri in moved.map(|(uri, _)| uri.clone()).collect::<Vec<_>>() {
            if let Some(document) = self.close(&uri) {
                self.open(&uri, document);
                self.disturbed.insert(uri);
            }
        }
    }

    /// Whether the next answer may take long.
    pub(super) fn is_cold(&self, uri: &Url) -> bool {
        let is_stale = |root| self.projects.get(root).is_some_and(|it: &OpenProject| it.is_stale);
        self.open.get(uri).is_some_and(|it| !it.is_warm || it.root().is_some_and(is_stale))
    }

    pub(super) fn note_analysed(&mut self, uri: &Url) {
        self.open.get_mut(uri).into_iter().for_each(|it| (it.is_warm, it.fits) = (true, true));
    }

    pub(super) fn is_known_to_fit(&self, uri: &Url) -> bool {
        self.open.get(uri).is_some_and(|it| it.fits)
    }

    pub(super) fn has_siblings(&self, uri: &Url) -> bool {
        let Some(root) = self.open.get(uri).and_then(Entry::root) else { return false };
        self.open.values().filter(|it| it.root() == Some(root)).count() > 1
    }

    /// Brings the analysis up to date. The snapshot must be dropped before anything else is done.
    pub(super) fn snapshot(
        &mut self,
        uri: &Url,
        abilities: Abilities,
        reach: Reach,
        is_abandoned: &dyn Fn() -> bool,
    ) -> Option<Snapshot> {
        let Entry { document, home, past_limit, .. } = self.open.get_mut(uri)?;
        let version = document.version;
        let snapshot = |analysis, context| Snapshot {
            analysis,
            uri: uri.clone(),
            version,
            abilities,
            context,
        };
        if let Some(stand_in) = past_limit {
            return Some(snapshot(Analysis::clone(stand_in), Context::default()));
        }
        let root = match home {
            Home::BuildFile { .. } => return None,
            Home::Alone(analysis) => {
                return Some(snapshot(alone(analysis, uri, document), Context::default()));
            }
            Home::Project { root, .. } => root.clone(),
        };
        let path = document.path.clone()?;
        if matches!(reach, Reach::UsersOf(_)) && self.projects.get_mut(&root)?.look_at_disk(&[]) {
            self.disturb(std::slice::from_ref(&root));
        }
        self.bring_up_to_date(&root, &path);

        let project = self.projects.get_mut(&root)?;
        let is_installed = project.is_installed(&path);
        let context = Context { open_files: Arc::clone(&self.uris), is_installed, gap: None };
        let first = snapshot(project.analysis(&path)?, context);
        let name = match reach {
            Reach::UsersOf(position) => {
                first.analysis.cancellable(|_| shared_name(&first, position)).ok()?
            }
            Reach::Document | Reach::Trials => None,
        };
        let Some(name) = name else { return Some(first) };
        let Snapshot { analysis, mut context, .. } = first;
        drop(analysis);
        let buffers = |path: &Path| buffer(&self.open, &self.uris, path);
        context.gap = project.load_for_search(&name, &buffers, is_abandoned);
        Some(snapshot(project.analysis(&path)?, context))
    }

    fn bring_up_to_date(&mut self, root: &PathBuf, asked: &Path) {
        let Some(project) = self.projects.get_mut(root) else { return };
        let folders = library_folders_in(&self.open, root);
        let mut outdated = Vec::new();
        for Entry { document, home, .. } in
            self.open.values_mut().filter(|it| it.root() == Some(root))
        {
            let (Home::Project { holding, .. }, Some(path)) = (home, &document.path) else {
                continue;
            };
            let is_needed = || path == asked || project.reads(path);
            if *holding == Holding::Outdated || *holding == Holding::Evicted && is_needed() {
                *holding = Holding::Current;
                outdated.push((path.clone(), document.settings.clone()));
            }
        }
        let buffers = |path: &Path| buffer(&self.open, &self.uris, path);
        project.set_library_folders(&folders);
        project.refresh(&buffers);
        outdated.iter().for_each(|(path, settings)| project.set(path, settings, &buffers));
    }

    /// Drops all that was computed for a document and its project, which is not trusted after a
    /// panic or a lack of memory.
    pub(super) fn forget_analysis(&mut self, uri: &Url) {
        let Some(entry) = self.open.get_mut(uri) else { return };
        entry.evict();
        if let Some(root) = entry.root().cloned() {
            self.projects.get_mut(&root).into_iter().for_each(OpenProject::forget_analysis);
            self.open.values_mut().filter(|it| it.root() == Some(&root)).for_each(Entry::evict);
        }
    }

    pub(super) fn forget_all_analyses(&mut self) {
        self.projects.values_mut().for_each(OpenProject::forget_analysis);
        self.open.values_mut().for_each(Entry::evict);
    }

    /// Treats a document as past a limit until it is edited, or until a file of its project is
    /// saved.
    pub(super) fn put_past_limit(&mut self, uri: &Url, message: String) {
        if let Some(Entry { document, past_limit, .. }) = self.open.get_mut(uri) {
            let stand_in = Analysis::past_limit(document.language, document.source(), message);
            *past_limit = Some(Box::new(stand_in));
            self.disturbed.insert(uri.clone());
        }
    }
}

/// The folders in which the settings of a project's documents say to look for libraries.
fn library_folders_in(open: &BTreeMap<Url, Entry>, root: &PathBuf) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    let members = open.values().filter(|it| it.root() == Some(root));
    for folder in members.flat_map(|it| library_folders(&it.document.settings)) {
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

fn buffer(open: &BTreeMap<Url, Entry>, uris: &OpenFiles, path: &Path) -> Option<Arc<Text>> {
    Some(open.get(uris.at(path)?)?.document.source())
}

fn alone(kept: &mut Option<Box<Analysis>>, uri: &Url, document: &Document) -> Analysis {
    let text = document.source();
    let settings = document.settings.clone();
    let new = || {
        let (language, text, settings) = (document.language, Arc::clone(&text), settings.clone());
        // Only its name tells an interface or a grammar from an implementation.
        Box::new(match language.has_projects() {
            true => Analysis::named(language, uri.path().as_ref(), text, settings),
            false => Analysis::new(language, text, settings),
        })
    };
    let analysis = kept.get_or_insert_with(new);
    analysis.set_text(text);
    analysis.set_settings(settings);
    Analysis::clone(analysis)
}

/// The name at a position, unless it is one that no other file of the user's can see.
pub(super) fn shared_name(snapshot: &Snapshot, position: Position) -> Option<SharedName> {
    let analysis = &snapshot.analysis;
    let offset = snapshot.offset(position);
    let stands_alone = snapshot.context.open_files.is_empty();
    if stands_alone || snapshot.context.is_installed {
        return None;
    }
    let spelt = |text: &str, range: TextRange| {
        text.get(std::ops::Range::<usize>::from(range)).map(str::to_owned)
    };
    if let Some(range) = analysis.definition(offset) {
        let name = spelt(analysis.text(), range)?;
        let is_in_outline = analysis.search_declarations(&name).iter().any(|it| it.range == range);
        return is_in_outline.then_some(SharedName { name, declarer: path_of(&snapshot.uri) });
    }
    let place = analysis.definition_in_project(offset)?;
    let file = place.file?;
    let name = spelt(&file.text, place.range).filter(|name| !name.is_empty())?;
    Some(SharedName { name, declarer: Some(file.path.to_path_buf()) })
}
