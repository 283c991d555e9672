//! Finding the open document of a file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use surmise_workspace::resolve_links;
use tower_lsp::lsp_types::Url;

/// The open documents that are files of a project. Symbolic links can give a file several paths, and
/// each of them leads to its document.
#[derive(Default)]
pub(crate) struct OpenFiles(HashMap<PathBuf, Url>);

impl OpenFiles {
    /// A path as it was given comes before the same path as another document's real one.
    pub(crate) fn add(&mut self, uri: &Url, given: PathBuf, real: PathBuf) {
        self.0.insert(given, uri.clone());
        self.0.entry(real).or_insert_with(|| uri.clone());
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The document that was opened by this path, or whose real path it is.
    pub(crate) fn at(&self, path: &Path) -> Option<&Url> {
        self.0.get(path)
    }

    /// The client must be told of an open file by the name that it gave. It is `None` for a path that
    /// no URI can name.
    pub(crate) fn uri_of(&self, path: &Path) -> Option<Url> {
        let open = self.at(path).or_else(|| self.at(&resolve_links(path)));
        open.cloned().or_else(|| Url::from_file_path(path).ok())
    }
}
