//! A server with a subject's file open.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use surmise_ide::{Encoding, Text, TextSize};
use surmise_tests::client::{Client, range};

use super::edits::Edit;
use super::measure::Subject;
use super::timing::{medians, time_ms};

pub(super) struct Session<'a> {
    subject: &'a Subject,
    pub(super) client: Client,
    pub(super) uri: String,
    version: usize,
}

/// An edit or its undoing, in the protocol's terms.
pub(super) struct Change<'a> {
    range: Value,
    text: &'a str,
    is_faulty: bool,
}

pub(super) fn uri_of(path: &Path) -> String {
    format!("file://{}", path.display())
}

/// The line and column of a byte.
pub(super) fn position(text: &str, offset: usize) -> (u32, u32) {
    let offset = TextSize::try_from(offset).unwrap_or_default();
    let place = Text::new(text).position(offset, Encoding::Utf16);
    (place.line, place.column)
}

impl<'a> Session<'a> {
    pub(super) fn start(subject: &'a Subject) -> Session<'a> {
        let folder = subject.path.with_file_name("");
        let mut client =
            Client::spawn(Command::new(&subject.program).arg(subject.serve).current_dir(&folder));
        let root = json!({ "uri": uri_of(&folder), "name": "bench" });
        // What VS Code can resolve.
        let later = ["tooltip", "textEdits", "label.tooltip", "label.location", "label.command"];
        let document = json!({
            "hover": { "contentFormat": ["markdown"] },
            "inlayHint": { "resolveSupport": { "properties": later } },
            "publishDiagnostics": { "versionSupport": true },
        });
        client.initialize(
            json!({ "workspaceFolders": [root], "capabilities": { "textDocument": document } }),
        );
        let mut session = Session { subject, client, uri: uri_of(&subject.path), version: 1 };
        session.open();
        session
    }

    pub(super) fn open(&mut self) {
        self.version = 1;
        self.client.open(&self.uri, self.subject.language, &self.subject.text);
        assert_eq!(self.client.published(&self.uri, 1).first(), None);
    }

    /// The edit, and then its undoing.
    pub(super) fn changes(&self, edit: &Edit) -> [Change<'a>; 2] {
        let old = &self.subject.text;
        let edited = format!("{}{}", &old[..edit.site.start], edit.text);
        let start = position(old, edit.site.start);
        let (old_end, new_end) = (position(old, edit.site.end), position(&edited, edited.len()));
        [
            Change { range: range(start, old_end), text: edit.text, is_faulty: edit.is_faulty },
            Change {
                range: range(start, new_end),
                text: &old[edit.site.clone()],
                is_faulty: false,
            },
        ]
    }

    /// Makes the change, and waits for its diagnostics.
    pub(super) fn apply(&mut self, change: &Change<'_>) {
        self.version += 1;
        self.client.edit(&self.uri, self.version, change.range.clone(), change.text);
        let diagnostics = self.client.published(&self.uri, self.version);
        let text = change.text;
        assert_eq!(!diagnostics.is_empty(), change.is_faulty, "after `{text}` in {}", self.uri);
    }

    /// The time of an edit or of its undoing, whichever is longer.
    pub(super) fn edit_ms(&mut self, edit: &Edit) -> f64 {
        let changes = self.changes(edit);
        let [doing, undoing] = medians(|| changes.each_ref().map(|it| time_ms(|| self.apply(it))));
        doing.max(undoing)
    }
}
