//! A server with a subject's file open.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use surmise_ide::{Encoding, Text, TextSize};
use surmise_tests::client::{Client, at, range, within};

use super::edits::Edit;
use super::subject::Subject;
use super::timing::{medians, time_ms};

pub(super) struct Session<'a> {
    pub(super) subject: &'a Subject,
    pub(super) client: Client,
    pub(super) uri: String,
    version: usize,
    /// The warnings and notes of the file as it was opened, which a real file may have.
    remarks: usize,
    /// The parameters that ask for the fixes on the line of the mistake.
    fixes_request: Value,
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

fn is_error(diagnostic: &Value) -> bool {
    diagnostic["severity"] == 1
}

impl<'a> Session<'a> {
    pub(super) fn start(subject: &'a Subject) -> Session<'a> {
        let mut session = Session::before_opening(subject);
        session.open();
        session
    }

    /// Starts the server, and leaves the file for [`Self::open`].
    pub(super) fn before_opening(subject: &'a Subject) -> Session<'a> {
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
        let uri = uri_of(&subject.path);
        let mut session =
            Session { subject, client, uri, version: 1, remarks: 0, fixes_request: Value::Null };
        session.fixes_request = session.lines_from_mistake(1);
        session.fixes_request["context"] = json!({ "diagnostics": [], "only": ["quickfix"] });
        session
    }

    /// The parameters of a request about so many lines, from the one that the mistake is on.
    pub(super) fn lines_from_mistake(&self, count: u32) -> Value {
        let (line, _) = position(&self.subject.text, self.subject.mistake.site.start);
        within(&self.uri, range((line, 0), (line + count, 0)))
    }

    pub(super) fn open(&mut self) {
        self.version = 1;
        self.client.open(&self.uri, self.subject.language, &self.subject.text);
        let diagnostics = self.client.published(&self.uri, 1);
        assert_eq!(diagnostics.iter().find(|it| is_error(it)), None, "in {}", self.uri);
        self.remarks = diagnostics.len();
    }

    /// The edit, and then its undoing.
    pub(super) fn changes(&self, edit: &Edit) -> [Change<'a>; 2] {
        let old = &self.subject.text;
        let edited = format!("{}{}", &old[..edit.site.start], edit.text);
        let start = position(old, edit.site.start);
        let old_end = position(old, edit.site.end);
        let new_end = position(&edited, edited.len());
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
        assert!(self.try_applying(change), "after `{}` in {}", change.text, self.uri);
    }

    /// Makes the change, and says whether its diagnostics are as the change foretells.
    pub(super) fn try_applying(&mut self, change: &Change<'_>) -> bool {
        self.version += 1;
        self.client.edit(&self.uri, self.version, change.range.clone(), change.text);
        let diagnostics = self.client.published(&self.uri, self.version);
        change.is_faulty == (diagnostics.len() > self.remarks || diagnostics.iter().any(is_error))
    }

    /// The time of an edit, which is then undone.
    pub(super) fn doing_ms(&mut self, edit: &Edit) -> f64 {
        let [doing, undoing] = self.changes(edit);
        let time = time_ms(|| self.apply(&doing));
        self.apply(&undoing);
        time
    }

    /// The time of a hover at the place of the mistake.
    pub(super) fn hover_ms(&mut self) -> f64 {
        let (line, column) = position(&self.subject.text, self.subject.mistake.site.start);
        let place = at(&self.uri, line, column);
        time_ms(|| assert!(self.client.request("textDocument/hover", place).is_object()))
    }

    /// The time from an edit that writes a word until its completions arrive. It is then undone.
    pub(super) fn completion_ms(&mut self, edit: &Edit) -> f64 {
        let [doing, undoing] = self.changes(edit);
        let (line, column) = position(&self.subject.text, edit.site.start);
        let place = at(&self.uri, line, column + edit.text.len() as u32);
        self.version += 1;
        let time = time_ms(|| {
            self.client.edit(&self.uri, self.version, doing.range, doing.text);
            self.client.request("textDocument/completion", place);
        });
        self.apply(&undoing);
        time
    }

    /// Asks for the fixes on the line of the mistake, and says whether there are any.
    pub(super) fn has_fixes(&mut self) -> bool {
        self.client.request("textDocument/codeAction", self.fixes_request.clone())[0].is_object()
    }

    /// The time from asking for the fixes of a fresh mistake until they arrive.
    pub(super) fn fixes_ms(&mut self) -> f64 {
        let [doing, undoing] = self.changes(&self.subject.mistake);
        self.apply(&doing);
        let time = time_ms(|| assert!(self.has_fixes(), "{} has no fix", self.uri));
        self.apply(&undoing);
        time
    }

    /// The time of an edit or of its undoing, whichever is longer.
    pub(super) fn edit_ms(&mut self, edit: &Edit) -> f64 {
        let changes = self.changes(edit);
        let [doing, undoing] = medians(|| changes.each_ref().map(|it| time_ms(|| self.apply(it))));
        doing.max(undoing)
    }
}
