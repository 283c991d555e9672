//! An open document: its text, version and settings as the editor has given them.

use std::path::PathBuf;
use std::sync::Arc;

use surmise_ide::{Encoding, Language, Settings, Text};
use surmise_workspace::{normalise, resolve_links, without_end_mark};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::snapshot::text_range;

#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) language: Language,
    pub(crate) version: i32,
    pub(crate) settings: Settings,
    /// The document's path, if it is a file that others may use.
    pub(crate) path: Option<PathBuf>,
    /// The path with its links resolved, which all the names of the file share.
    pub(crate) real_path: Option<PathBuf>,
    /// Ahead of the analysis, so that a burst of edits is analysed once.
    text: Arc<Text>,
}

impl Document {
    pub(crate) fn new(
        uri: &Url,
        language: Language,
        text: String,
        version: i32,
        settings: Settings,
    ) -> Document {
        let path = path_of(uri).filter(|_| language.has_projects());
        let real_path = path.as_deref().map(resolve_links);
        Document { language, version, settings, path, real_path, text: Arc::new(Text::new(text)) }
    }

    pub(crate) fn edit(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        match change.range.map(|range| text_range(&self.text, range, encoding)) {
            Some(range) => Arc::make_mut(&mut self.text).replace(range, &change.text),
            None => self.text = Arc::new(Text::new(change.text)),
        }
    }

    pub(crate) fn is_same(&self, other: &Document) -> bool {
        Arc::ptr_eq(&self.text, &other.text) && self.settings == other.settings
    }

    /// The text as it would be read from disk.
    pub(crate) fn source(&self) -> Arc<Text> {
        match without_end_mark(&self.text) {
            whole if whole.len() == self.text.len() => Arc::clone(&self.text),
            shorter => Arc::new(Text::new(shorter)),
        }
    }
}

/// The one spelling that a project knows the file by.
pub(crate) fn path_of(uri: &Url) -> Option<PathBuf> {
    let path = (uri.scheme() == "file").then(|| uri.to_file_path().ok())??;
    Some(normalise(&path))
}
