//! A worker's open documents, each alone or in its project, and which of them a change disturbs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::{Analysis, TextRange, TextSize};
use surmise_workspace::{Roots, is_generator, library_folders};
use tower_lsp::lsp_types::{Position, Url};

use super::project::{Buffers, OpenProject};
use crate::abilities::Abilities;
use crate::document::Document;
use crate::snapshot::{Context, Snapshot};

/// Which files a job needs.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// The document, and what it uses.
    Document,
    /// Also those that may use the name here.
    UsersOf(Position),
}

#[derive(Default)]
pub(super) struct Documents {
    open: BTreeMap<Url, Entry>,
    /// By root. Each has an open document.
    projects: FxHashMap<PathBuf, OpenProject>,
    /// Those whose answers may have changed with no edit of their own.
    disturbed: BTreeSet<Url>,
}

struct Entry {
    document: Document,
    home: Home,
}

enum Home {
    /// With its analysis, once it has been asked about.
    Alone(Option<Box<Analysis>>),
    Project {
        root: PathBuf,
        /// Whether the project has its text and settings.
        is_current: bool,
    },
    /// A lexer or a grammar, which is only there for other files to read.
    Aside,
}

impl Entry {
    fn root(&self) -> Option<&PathBuf> {
        match &self.home {
            Home::Project { root, .. } => Some(root),
            Home::Alone(_) | Home::Aside => None,
        }
    }

    fn outdate(&mut self) {
        if let Home::Project { is_current, .. } = &mut self.home {
            *is_current = false;
        }
    }
}

impl Documents {
    pub(super) fn uris(&self) -> Vec<Url> {
        self.open.keys().cloned().collect()
    }

    pub(super) fn dune_roots(&mut self) -> Vec<PathBuf> {
        let projects = self.projects.iter_mut();
        projects.filter_map(|(root, it)| it.uses_dune().then(|| root.clone())).collect()
    }

    pub(super) fn get(&self, uri: &Url) -> Option<&Document> {
        self.open.get(uri).map(|entry| &entry.document)
    }

    pub(super) fn take_disturbed(&mut self) -> BTreeSet<Url> {
        std::mem::take(&mut self.disturbed)
    }

    pub(super) fn open(&mut self, uri: &Url, document: Document) {
        self.close(uri);
        let home = match &document.path {
            _ if is_generator(uri.path().as_ref()) => Home::Aside,
            None => Home::Alone(None),
            Some(path) => {
                let root = Roots::default().of(path);
                let new = || OpenProject::new(document.language, root.clone());
                let project = self.projects.entry(root.clone()).or_insert_with(new);
                project.look_at_disk(&[]);
                project.admit(path);
                Home::Project { root, is_current: false }
            }
        };
        self.open.insert(uri.clone(), Entry { document, home });
        self.change(uri, |_| {});
    }

    /// Says whether the document is open.
    pub(super) fn change(&mut self, uri: &Url, change: impl FnOnce(&mut Document)) -> bool {
        let Some(entry) = self.open.get_mut(uri) else { return false };
        change(&mut entry.document);
        entry.outdate();
        if let Some(path) = entry.document.path.clone() {
            let root = entry.root().cloned();
            self.disturb_readers(&path, root.as_ref());
            self.disturbed.remove(uri);
        }
        true
    }

    pub(super) fn close(&mut self, uri: &Url) -> Option<Document> {
        let entry = self.open.remove(uri)?;
        self.disturbed.remove(uri);
        let Some(path) = &entry.document.path else { return Some(entry.document) };
        if let Some(root) = entry.root() {
            // An editor can have one file open under two spellings.
            let twin = self.open.values_mut().find(|it| it.document.path.as_ref() == Some(path));
            if let Some(twin) = twin {
                twin.outdate();
            } else if self.open.values().all(|it| it.root() != Some(root)) {
                self.projects.remove(root);
            } else {
                let buffers = self.buffers();
                self.projects.get_mut(root)?.release(path, &buffers);
            }
        }
        self.disturb_readers(path, entry.root());
        Some(entry.document)
    }

    fn disturb_readers(&mut self, path: &Path, own_root: Option<&PathBuf>) {
        let mut roots: Vec<PathBuf> = own_root.cloned().into_iter().collect();
        for (root, project) in &mut self.projects {
            if Some(root) != own_root && project.reads(path) {
                project.is_stale = true;
                roots.push(root.clone());
            }
        }
        self.disturb(&roots);
    }

    fn disturb(&mut self, roots: &[PathBuf]) {
        let members =
            self.open.iter().filter(|(_, it)| it.root().is_some_and(|it| roots.contains(it)));
        self.disturbed.extend(members.map(|(uri, _)| uri.clone()));
    }

    /// Finds what has changed on disk: at once if the editor has named some `suspects`, and
    /// otherwise only as often as it is cheap.
    pub(super) fn look_at_disk(&mut self, suspects: &[PathBuf]) {
        let mut changed = Vec::new();
        for (root, project) in &mut self.projects {
            if (!suspects.is_empty() || project.is_rested()) && project.look_at_disk(suspects) {
                changed.push(root.clone());
            }
        }
        self.disturb(&changed);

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

    fn buffers(&self) -> Buffers {
        let documents = self.open.values().map(|entry| &entry.document);
        documents.filter_map(|it| Some((it.path.clone()?, it.source()))).collect()
    }

    /// Brings the analysis up to date. The snapshot must be dropped before anything else is done.
    pub(super) fn snapshot(
        &mut self,
        uri: &Url,
        abilities: Abilities,
        reach: Reach,
    ) -> Option<Snapshot> {
        let Entry { document, home } = self.open.get_mut(uri)?;
        let version = document.version;
        let snapshot = |analysis, context| Snapshot {
            analysis,
            uri: uri.clone(),
            version,
            abilities,
            context,
        };
        let root = match home {
            Home::Aside => return None,
            Home::Alone(analysis) => {
                return Some(snapshot(alone(analysis, document), Context::default()));
            }
            Home::Project { root, .. } => root.clone(),
        };
        let path = document.path.clone()?;
        let buffers = self.buffers();
        if matches!(reach, Reach::UsersOf(_)) && self.projects.get_mut(&root)?.look_at_disk(&[]) {
            self.disturb(std::slice::from_ref(&root));
        }
        self.bring_up_to_date(&root, &buffers);

        let project = self.projects.get_mut(&root)?;
        let uris =
            self.open.iter().filter_map(|(uri, it)| Some((it.document.path.clone()?, uri.clone())));
        let context =
            Context { uris: uris.collect(), is_installed: project.is_installed(&path), gap: None };
        let first = snapshot(project.analysis(&path)?, context);
        let name = match reach {
            Reach::UsersOf(position) => shared_name(&first.analysis, first.offset(position)),
            Reach::Document => None,
        };
        let Some(name) = name.filter(|_| !first.context.is_installed) else { return Some(first) };
        let Snapshot { analysis, mut context, .. } = first;
        drop(analysis);
        context.gap = project.load_for_search(&name, &buffers);
        Some(snapshot(project.analysis(&path)?, context))
    }

    fn bring_up_to_date(&mut self, root: &PathBuf, buffers: &Buffers) {
        let Some(project) = self.projects.get_mut(root) else { return };
        let mut members: Vec<_> =
            self.open.values_mut().filter(|it| it.root() == Some(root)).collect();
        let mut folders = Vec::new();
        for folder in members.iter().flat_map(|it| library_folders(&it.document.settings)) {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        project.set_library_folders(&folders);
        project.refresh(buffers);
        for Entry { document, home } in &mut members {
            if let (Home::Project { is_current, .. }, Some(path)) = (home, &document.path)
                && !std::mem::replace(is_current, true)
            {
                project.set(path, &document.settings, buffers);
            }
        }
    }

    /// After a panic, nothing computed so far is trusted.
    pub(super) fn forget_analysis(&mut self, uri: &Url) {
        match self.open.get_mut(uri).map(|entry| &mut entry.home) {
            Some(Home::Alone(analysis)) => *analysis = None,
            Some(Home::Project { root, .. }) => {
                let root = root.clone();
                self.projects.get_mut(&root).into_iter().for_each(OpenProject::forget_analysis);
                self.open
                    .values_mut()
                    .filter(|it| it.root() == Some(&root))
                    .for_each(Entry::outdate);
            }
            Some(Home::Aside) | None => {}
        }
    }
}

fn alone(kept: &mut Option<Box<Analysis>>, document: &Document) -> Analysis {
    let text = document.source();
    let settings = document.settings.clone();
    let new = || Box::new(Analysis::new(document.language, Arc::clone(&text), settings.clone()));
    let analysis = kept.get_or_insert_with(new);
    analysis.set_text(text);
    analysis.set_settings(settings);
    Analysis::clone(analysis)
}

/// The name at `offset`, unless it is one that no other file can see.
fn shared_name(analysis: &Analysis, offset: TextSize) -> Option<String> {
    let spelt = |text: &str, range: TextRange| {
        text.get(std::ops::Range::<usize>::from(range)).map(str::to_owned)
    };
    if let Some(range) = analysis.definition(offset) {
        let name = spelt(analysis.text(), range)?;
        let is_in_outline = analysis.search_declarations(&name).iter().any(|it| it.range == range);
        return is_in_outline.then_some(name);
    }
    let place = analysis.definition_in_project(offset)?;
    spelt(&place.file?.text, place.range).filter(|name| !name.is_empty())
}
