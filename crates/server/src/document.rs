//! An open document, and the conversions between its offsets and the client's positions.

use std::sync::Arc;

use surmise_ide::{
    Analysis, Edit, Encoding, Language, LineColumn, Settings, Text, TextRange, TextSize,
};
use tower_lsp::lsp_types::{
    Location, Position, Range, TextDocumentContentChangeEvent, TextEdit, Url, WorkspaceEdit,
};

use crate::capabilities::Abilities;

pub(crate) struct Document {
    language: Language,
    pub(crate) version: i32,
    pub(crate) settings: Settings,
    /// Ahead of the analysis, so that a burst of edits is analysed once.
    text: Arc<Text>,
    analysis: Option<Analysis>,
}

impl Document {
    pub(crate) fn new(
        language: Language,
        text: String,
        version: i32,
        settings: Settings,
    ) -> Document {
        Document { language, version, settings, text: Arc::new(Text::new(text)), analysis: None }
    }

    pub(crate) fn edit(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        match change.range.map(|range| text_range(&self.text, range, encoding)) {
            Some(range) => Arc::make_mut(&mut self.text).replace(range, &change.text),
            None => self.text = Arc::new(Text::new(change.text)),
        }
    }

    /// Brings the analysis up to date. The snapshot must be dropped before this is called again.
    pub(crate) fn snapshot(&mut self, uri: &Url, abilities: Abilities) -> Snapshot {
        let (text, settings) = (Arc::clone(&self.text), self.settings.clone());
        let analysis = match &mut self.analysis {
            Some(analysis) => {
                analysis.set_text(text);
                analysis.set_settings(settings);
                analysis
            }
            empty => empty.insert(Analysis::new(self.language, text, settings)),
        };
        Snapshot { analysis: analysis.clone(), uri: uri.clone(), version: self.version, abilities }
    }

    /// After a panic, nothing computed so far is trusted.
    pub(crate) fn forget_analysis(&mut self) {
        self.analysis = None;
    }
}

/// One version of a document, for one job.
pub(crate) struct Snapshot {
    pub(crate) analysis: Analysis,
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) abilities: Abilities,
}

impl Snapshot {
    pub(crate) fn offset(&self, position: Position) -> TextSize {
        self.text_range(Range::new(position, position)).start()
    }

    pub(crate) fn text_range(&self, range: Range) -> TextRange {
        text_range(self.analysis.text(), range, self.abilities.encoding)
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let LineColumn { line, column } =
            self.analysis.text().position(offset, self.abilities.encoding);
        Position::new(line, column)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(crate) fn location(&self, range: TextRange) -> Location {
        Location::new(self.uri.clone(), self.range(range))
    }

    pub(crate) fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.place), edit.text)).collect()
    }

    pub(crate) fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        WorkspaceEdit::new([(self.uri.clone(), self.text_edits(edits))].into())
    }
}

/// Positions outside the text are clamped, and a reversed range is turned round.
fn text_range(text: &Text, range: Range, encoding: Encoding) -> TextRange {
    let [start, end] = [range.start, range.end]
        .map(|it| text.offset(LineColumn { line: it.line, column: it.character }, encoding));
    TextRange::new(start.min(end), start.max(end))
}
