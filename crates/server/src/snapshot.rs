//! One version of a document, and the conversions between offsets and the client's positions.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use surmise_ide::{
    Analysis, Edit, Encoding, InFile, LineColumn, OtherFile, Place, Text, TextRange, TextSize,
};
use tower_lsp::lsp_types::{Location, Position, Range, TextEdit, Url, WorkspaceEdit};

use crate::abilities::Abilities;
use crate::open_files::OpenFiles;

/// A document's analysis at one version, with all that one job needs to answer in the protocol's
/// terms.
pub(crate) struct Snapshot {
    pub(crate) analysis: Analysis,
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) abilities: Abilities,
    pub(crate) context: Context,
}

/// What is known of the files around a document.
#[derive(Default)]
pub(crate) struct Context {
    pub(crate) open_files: Arc<OpenFiles>,
    /// Whether the document is part of an installed library, which the user cannot change.
    pub(crate) is_installed: bool,
    /// Why a search for the uses of a name may miss some, as a whole message.
    pub(crate) gap: Option<String>,
}

impl Snapshot {
    pub(crate) fn offset(&self, position: Position) -> TextSize {
        self.text_range(Range::new(position, position)).start()
    }

    pub(crate) fn text_range(&self, range: Range) -> TextRange {
        text_range(self.analysis.text(), range, self.abilities.encoding)
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        position_in(self.analysis.text(), offset, self.abilities.encoding)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        range_in(self.analysis.text(), range, self.abilities.encoding)
    }

    pub(crate) fn location(&self, range: TextRange) -> Location {
        Location::new(self.uri.clone(), self.range(range))
    }

    pub(crate) fn locate(&self, place: &Place) -> Option<Location> {
        self.location_in(place.file.as_ref(), place.range)
    }

    /// The location of a range in this file or another. It is `None` for a path that no URI can
    /// name.
    pub(crate) fn location_in(
        &self,
        file: Option<&OtherFile>,
        range: TextRange,
    ) -> Option<Location> {
        let Some(file) = file else { return Some(self.location(range)) };
        let range = range_in(&file.text, range, self.abilities.encoding);
        Some(Location::new(self.uri_of(&file.path)?, range))
    }

    pub(crate) fn uri_of(&self, path: &Path) -> Option<Url> {
        self.context.open_files.uri_of(path)
    }

    pub(crate) fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.place), edit.text)).collect()
    }

    pub(crate) fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        WorkspaceEdit::new([(self.uri.clone(), self.text_edits(edits))].into())
    }

    /// Edits in several files as one workspace edit. It is `None` unless every edit can be placed.
    pub(crate) fn project_edit(&self, edits: Vec<InFile<Edit>>) -> Option<WorkspaceEdit> {
        let mut changes = HashMap::<Url, Vec<TextEdit>>::new();
        for InFile { file, value: edit, .. } in edits {
            let Location { uri, range } = self.location_in(file.as_ref(), edit.place)?;
            changes.entry(uri).or_default().push(TextEdit::new(range, edit.text));
        }
        Some(WorkspaceEdit::new(changes))
    }
}

fn position_in(text: &Text, offset: TextSize, encoding: Encoding) -> Position {
    let LineColumn { line, column } = text.position(offset, encoding);
    Position::new(line, column)
}

pub(crate) fn range_in(text: &Text, range: TextRange, encoding: Encoding) -> Range {
    Range::new(position_in(text, range.start(), encoding), position_in(text, range.end(), encoding))
}

/// Positions outside the text are clamped, and a reversed range is turned round.
pub(crate) fn text_range(text: &Text, range: Range, encoding: Encoding) -> TextRange {
    let [start, end] = [range.start, range.end]
        .map(|it| text.offset(LineColumn { line: it.line, column: it.character }, encoding));
    TextRange::new(start.min(end), start.max(end))
}
