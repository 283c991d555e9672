//! Files that are analysed together, in one database.

mod head_start;
mod loader;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::{Database, File, QueryLog, Sources, Text, Volatility};

use self::loader::{Known, Loader};
use crate::settings::comments::FileSettings;
use crate::{Analysis, Language, Settings};

/// The open files of one language that may use each other, and the files that those need.
///
/// If [`Language::has_projects`] does not hold, a project takes only one file. Drop every
/// [`Analysis`] of a project before changing it, which waits for that.
pub struct Project {
    language: Language,
    db: Database,
    known: FxHashMap<Arc<Path>, Known>,
    open: BTreeMap<Arc<Path>, Arc<FileSettings>>,
}

impl Project {
    pub fn new(language: Language) -> Project {
        Project::of(language, Database::default())
    }

    /// A project that records which queries it runs; see [`Analysis::executed_queries`].
    pub fn logged(language: Language) -> (Project, QueryLog) {
        let (db, log) = Database::logged();
        (Project::of(language, db), log)
    }

    fn of(language: Language, db: Database) -> Project {
        Project { language, db, known: FxHashMap::default(), open: BTreeMap::new() }
    }

    /// Opens a file or, if it is open, changes its text or settings. Whatever it names is loaded.
    pub fn open(
        &mut self,
        path: &Path,
        text: Arc<Text>,
        settings: Settings,
        sources: &mut dyn Sources,
    ) {
        self.open_all([(path, text, settings)], sources);
    }

    /// Opens several files, on all cores.
    pub fn open_all<'p>(
        &mut self,
        files: impl IntoIterator<Item = (&'p Path, Arc<Text>, Settings)>,
        sources: &mut dyn Sources,
    ) {
        let mut texts = Vec::new();
        let mut outer_settings = Vec::new();
        for (path, text, settings) in files {
            let is_new = self.open.insert(path.into(), Arc::default()).is_none();
            if let Some(known) = self.known.get_mut(path).filter(|_| is_new) {
                // An open file is given more than a closed one.
                known.answered = None;
            }
            texts.push((Arc::from(path), text));
            outer_settings.push(settings);
        }
        let mut loader = self.loader(sources);
        let opened = loader.open_all(&texts);
        loader.answer_pending();
        for ((file, (path, _)), outer) in opened.into_iter().zip(texts).zip(outer_settings) {
            let analysis = Analysis::of_file(self.db.clone(), file, outer);
            let own = analysis.own_settings();
            self.open.insert(path, Arc::clone(&analysis.settings));
            drop(analysis);
            self.db.set_settings(file, own);
        }
    }

    /// Closes a file. From now on, its text is what `sources` reads.
    pub fn close(&mut self, path: &Path, sources: &mut dyn Sources) {
        if self.open.remove(path).is_some() {
            self.refresh(sources);
        }
    }

    /// Whether any file is open. If none is, the project can be dropped.
    pub fn has_open_files(&self) -> bool {
        !self.open.is_empty()
    }

    /// Asks `sources` about everything again, after files have come, gone or changed. Nothing that
    /// is the same as before is analysed again. Files from [`Self::load`] need to be loaded anew.
    pub fn refresh(&mut self, sources: &mut dyn Sources) {
        self.loader(sources).refresh();
    }

    /// Adds closed files, so that searches and renames cover them. Returns a message for each that
    /// cannot be read.
    pub fn load(&mut self, paths: &[PathBuf], sources: &mut dyn Sources) -> Vec<String> {
        let mut loader = self.loader(sources);
        let errors = paths.iter().filter_map(|path| loader.load_own(path).err()).collect();
        loader.answer_pending();
        errors
    }

    /// The paths that it has read or tried to read, which are the ones worth watching.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.known.keys().map(|path| &**path)
    }

    /// A snapshot for a file that is open or loaded. Change it only through the project.
    pub fn analysis(&self, path: &Path) -> Option<Analysis> {
        let db = self.db.clone();
        let file = self.file(path)?;
        Some(match self.open.get(path) {
            Some(settings) => Analysis::with_settings(db, file, Arc::clone(settings)),
            None => Analysis::of_file(db, file, Settings::default()),
        })
    }

    fn file(&self, path: &Path) -> Option<File> {
        self.known.get(path).and_then(Known::file)
    }

    fn loader<'a>(&'a mut self, sources: &'a mut dyn Sources) -> Loader<'a> {
        Loader::new(self, sources)
    }

    fn volatility(&self, path: &Path) -> Volatility {
        if self.open.contains_key(path) { Volatility::Open } else { Volatility::Closed }
    }
}
