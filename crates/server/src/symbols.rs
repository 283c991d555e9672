//! Searching the closed files of the workspace for symbols, on a thread that holds up no document.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, mpsc};

use rustc_hash::FxHashSet;
use surmise_ide::{Language, Package, Project, Settings, Sources, Text, deep_stack_thread};
use surmise_workspace::{read_source, resolve_links, source_files};
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::abilities::Abilities;
use crate::handlers::matching_symbols;
use crate::snapshot::{Context, Snapshot};

pub(crate) const MAX_SYMBOLS: usize = 10_000;
pub(crate) const MAX_FILES: usize = 50_000;

pub(crate) struct Search {
    pub(crate) query: String,
    pub(crate) folders: Vec<PathBuf>,
    /// The files that are open, and have answered for themselves.
    pub(crate) open: Vec<PathBuf>,
    pub(crate) abilities: Abilities,
}

pub(crate) struct Found {
    pub(crate) symbols: Vec<SymbolInformation>,
    pub(crate) is_complete: bool,
}

type Request = (Search, oneshot::Sender<Found>);

/// Its thread starts with the first search.
#[derive(Default)]
pub(crate) struct Searcher(OnceLock<mpsc::Sender<Request>>);

impl Searcher {
    /// `None` if the search failed. Dropping the future stops it.
    pub(crate) async fn search(&self, search: Search) -> Option<Found> {
        let (answer, found) = oneshot::channel();
        self.0.get_or_init(start).send((search, answer)).ok()?;
        found.await.ok()
    }
}

fn start() -> mpsc::Sender<Request> {
    let (sender, requests) = mpsc::channel::<Request>();
    let serve = move || {
        for (search, answer) in requests {
            let found = search.run(|| answer.is_closed());
            // Nobody may be waiting any more.
            let _ = answer.send(found);
        }
    };
    if let Err(error) = deep_stack_thread().spawn(serve) {
        tracing::error!("cannot start a thread to search on: {error}");
    }
    sender
}

impl Search {
    fn run(&self, is_abandoned: impl Fn() -> bool) -> Found {
        // Folders can be nested, or be links to one another.
        let mut seen: FxHashSet<PathBuf> = self.open.iter().map(|it| resolve_links(it)).collect();
        let mut symbols = Vec::new();
        for (path, language) in self.folders.iter().flat_map(|it| source_files(it)).flatten() {
            if is_abandoned() || symbols.len() > MAX_SYMBOLS || seen.len() > MAX_FILES {
                symbols.truncate(MAX_SYMBOLS);
                return Found { symbols, is_complete: false };
            }
            if seen.insert(resolve_links(&path)) {
                let search = std::panic::AssertUnwindSafe(|| self.in_file(path, language));
                symbols.extend(std::panic::catch_unwind(search).ok().flatten().unwrap_or_default());
            }
        }
        Found { symbols, is_complete: true }
    }

    fn in_file(&self, path: PathBuf, language: Language) -> Option<Vec<SymbolInformation>> {
        let text = read_source(&path).ok().filter(|text| self.may_be_in(text))?;
        let text = Arc::new(Text::new(text));
        // Its path says whether it is an interface.
        let mut project = Project::new(language);
        project.open(&path, text, Settings::default(), &mut Nothing);
        let snapshot = Snapshot {
            analysis: project.analysis(&path)?,
            uri: Url::from_file_path(path).ok()?,
            version: 0,
            abilities: self.abilities,
            context: Context::default(),
        };
        Some(matching_symbols(&snapshot, &self.query))
    }

    /// Whether some word has the query's letters in order, which spares most files an analysis.
    fn may_be_in(&self, text: &str) -> bool {
        let query = self.query.to_lowercase();
        text.to_lowercase().split_whitespace().any(|word| {
            let mut letters = word.chars();
            query
                .chars()
                .filter(|it| !it.is_whitespace())
                .all(|wanted| letters.any(|it| it == wanted))
        })
    }
}

/// What a file declares can be told without reading any other.
struct Nothing;

impl Sources for Nothing {
    fn read(&mut self, _: &Path) -> Result<Arc<Text>, String> {
        Err(String::new())
    }

    fn package_of(&mut self, _: &Path) -> Arc<Package> {
        Arc::default()
    }

    fn library(&mut self, _: &str) -> Result<Arc<Package>, String> {
        Err(String::new())
    }

    fn library_providing(&mut self, _: &str) -> Option<Arc<Package>> {
        None
    }

    fn standard_interface(&mut self, _: &str) -> Option<PathBuf> {
        None
    }
}
