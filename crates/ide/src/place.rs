//! Places that may be in another file of the project.

use std::path::Path;
use std::sync::Arc;

use surmise_base::{File, Span, Text};
use surmise_syntax::TextRange;

use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file that the range counts in. It is `None` for the file that was asked about.
    pub file: Option<OtherFile>,
    pub range: TextRange,
}

impl From<TextRange> for Place {
    /// A range in the file that was asked about.
    fn from(range: TextRange) -> Place {
        Place { file: None, range }
    }
}

impl Place {
    /// The range, if it is in the file that was asked about.
    pub(crate) fn here(&self) -> Option<TextRange> {
        self.file.is_none().then_some(self.range)
    }
}

#[derive(Clone)]
#[non_exhaustive]
pub struct OtherFile {
    pub path: Arc<Path>,
    /// The text as it was analysed, which is what ranges count in.
    pub text: Arc<Text>,
}

impl PartialEq for OtherFile {
    fn eq(&self, other: &OtherFile) -> bool {
        self.path == other.path
    }
}

impl Eq for OtherFile {}

impl std::fmt::Debug for OtherFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.fmt(f)
    }
}

/// Something whose ranges count in the file that comes with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InFile<T> {
    /// The file that the value's ranges count in. It is `None` for the file that was asked about.
    pub file: Option<OtherFile>,
    pub value: T,
}

impl<T> InFile<T> {
    /// The value, if it is in the file that was asked about.
    pub(crate) fn here(self) -> Option<T> {
        self.file.is_none().then_some(self.value)
    }
}

impl Analysis {
    pub(crate) fn file_of(&self, span: Span) -> File {
        span.item.map_or(self.file, |item| item.file(&self.db))
    }

    pub(crate) fn other_file(&self, file: File) -> Option<OtherFile> {
        let path = file.path(&self.db).clone().filter(|_| file != self.file)?;
        Some(OtherFile { path, text: Arc::clone(file.text(&self.db)) })
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        Place { file: self.other_file(self.file_of(span)), range: self.in_file(span) }
    }
}
