//! Timing one tool on one file, as a process and over LSP. Every figure is a median.

use std::ops::Range;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::ensure;
use serde_json::{Value, json};
use surmise_ide::{Encoding, Text, TextSize};
use surmise_tests::client::{Client, at, range, within};

const HINTED_LINES: u32 = 60;
const EDITS: usize = 60;

/// A tool with a `check` command and a language server, and a valid program for it.
pub(super) struct Subject {
    pub(super) program: PathBuf,
    pub(super) serve: &'static str,
    pub(super) language: &'static str,
    pub(super) path: PathBuf,
    pub(super) text: String,
    /// The bytes on one line that `mistake` replaces to make an error.
    pub(super) site: Range<usize>,
    pub(super) mistake: &'static str,
}

pub(super) struct Figures {
    pub(super) check_ms: f64,
    pub(super) edit_ms: f64,
    /// Of the edits that make the error, which may have to search for its cause.
    pub(super) faulty_edit_ms: f64,
    pub(super) hover_ms: f64,
    pub(super) hints_ms: f64,
    pub(super) resident_mib: f64,
}

impl Figures {
    pub(super) const UNMEASURED: Figures = Figures {
        check_ms: f64::INFINITY,
        edit_ms: f64::INFINITY,
        faulty_edit_ms: f64::INFINITY,
        hover_ms: f64::INFINITY,
        hints_ms: f64::INFINITY,
        resident_mib: f64::INFINITY,
    };

    pub(super) fn improve(&mut self, round: &Figures) {
        self.check_ms = self.check_ms.min(round.check_ms);
        self.edit_ms = self.edit_ms.min(round.edit_ms);
        self.faulty_edit_ms = self.faulty_edit_ms.min(round.faulty_edit_ms);
        self.hover_ms = self.hover_ms.min(round.hover_ms);
        self.hints_ms = self.hints_ms.min(round.hints_ms);
        self.resident_mib = self.resident_mib.min(round.resident_mib);
    }
}

/// A server with the subject's file open.
struct Session<'a> {
    subject: &'a Subject,
    client: Client,
    uri: String,
    site: (u32, u32),
    version: usize,
}

impl Subject {
    pub(super) fn measure(&self) -> anyhow::Result<Figures> {
        let mut check = Command::new(&self.program);
        check.arg("check").arg(&self.path).current_dir(self.path.with_file_name(""));
        let check_ms = median_run_ms(&mut check, 15)?;

        let mut session = Session::start(self);
        let edit_ms = median_ms(EDITS, || session.toggle_mistake());
        let faulty_edit_ms = median_of(EDITS / 2, || {
            let time = timed(|| session.toggle_mistake());
            session.toggle_mistake();
            time
        });
        let Session { mut client, uri, site: (line, _), .. } = session;
        let hinted = within(&uri, range((line, 0), (line + HINTED_LINES, 0)));
        let hints = client.request("textDocument/inlayHint", hinted.clone());
        let place = |key: &str| hints[0]["position"][key].as_u64().unwrap_or_default() as u32;
        let hovered = hover_near(&mut client, &uri, place("line"), place("character"))?;
        Ok(Figures {
            check_ms,
            edit_ms,
            faulty_edit_ms,
            hover_ms: median_ms(301, || {
                drop(client.request("textDocument/hover", hovered.clone()))
            }),
            hints_ms: median_ms(101, || {
                drop(client.request("textDocument/inlayHint", hinted.clone()))
            }),
            resident_mib: client.resident_kib().unwrap_or_default() as f64 / 1024.0,
        })
    }

    /// The same program between two texts, for a server only.
    pub(super) fn enclosed(&self, before: &str, after: &str) -> Subject {
        Subject {
            program: self.program.clone(),
            path: self.path.clone(),
            text: format!("{before}{}{after}", self.text),
            site: self.site.start + before.len()..self.site.end + before.len(),
            ..*self
        }
    }

    pub(super) fn edit_ms(&self) -> f64 {
        let mut session = Session::start(self);
        median_ms(EDITS, || session.toggle_mistake())
    }

    /// From asking for the error's fixes, after each edit that makes it, until they arrive.
    pub(super) fn fixes_ms(&self) -> f64 {
        let mut session = Session::start(self);
        let (line, _) = session.site;
        let mut request = within(&session.uri, range((line, 0), (line + 1, 0)));
        request["context"] = json!({ "diagnostics": [], "only": ["quickfix"] });
        median_of(9, || {
            session.toggle_mistake();
            let time = timed(|| {
                let fixes = session.client.request("textDocument/codeAction", request.clone());
                assert!(fixes[0].is_object(), "{} has no fix", self.path.display());
            });
            session.toggle_mistake();
            time
        })
    }

    /// In percent, from after a warm-up of both kinds to the highest reading later.
    pub(super) fn memory_growth(&self) -> f64 {
        let mut session = Session::start(self);
        let mut phase = |edits: usize, reopenings: usize| {
            (0..edits).for_each(|_| session.toggle_mistake());
            let after_edits = session.client.resident_kib().unwrap_or_default();
            for _ in 0..reopenings {
                session.client.close(&session.uri);
                session.open();
            }
            after_edits.max(session.client.resident_kib().unwrap_or_default()) as f64
        };
        let warm = phase(200, 20);
        100.0 * (phase(10_000, 1_000) / warm - 1.0)
    }
}

/// The hover on the name that a hint is next to.
fn hover_near(client: &mut Client, uri: &str, line: u32, column: u32) -> anyhow::Result<Value> {
    let mut places =
        [column.saturating_sub(1), column, column + 1].map(|it| at(uri, line, it)).into_iter();
    let answered =
        places.find(|place| !client.request("textDocument/hover", place.clone()).is_null());
    answered.ok_or_else(|| anyhow::anyhow!("{uri} has no hint with a hover beside it"))
}

impl Session<'_> {
    fn start(subject: &Subject) -> Session<'_> {
        let folder = subject.path.with_file_name("");
        let mut client =
            Client::spawn(Command::new(&subject.program).arg(subject.serve).current_dir(&folder));
        let root = json!({ "uri": format!("file://{}", folder.display()), "name": "bench" });
        let document = json!({ "hover": { "contentFormat": ["markdown"] }, "publishDiagnostics": { "versionSupport": true } });
        client.initialize(
            json!({ "workspaceFolders": [root], "capabilities": { "textDocument": document } }),
        );
        let site = TextSize::try_from(subject.site.start).unwrap_or_default();
        let site = Text::new(subject.text.as_str()).position(site, Encoding::Utf16);
        let uri = format!("file://{}", subject.path.display());
        let mut session =
            Session { subject, client, uri, site: (site.line, site.column), version: 1 };
        session.open();
        session
    }

    fn open(&mut self) {
        self.version = 1;
        self.client.open(&self.uri, self.subject.language, &self.subject.text);
        assert_eq!(self.client.published(&self.uri, 1).first(), None);
    }

    /// Makes the error or clears it, and waits to be told so.
    fn toggle_mistake(&mut self) {
        let (right, wrong) = (&self.subject.text[self.subject.site.clone()], self.subject.mistake);
        self.version += 1;
        let makes_error = self.version.is_multiple_of(2);
        let (old, new) = if makes_error { (right, wrong) } else { (wrong, right) };
        let end = (self.site.0, self.site.1 + old.encode_utf16().count() as u32);
        self.client.edit(&self.uri, self.version, range(self.site, end), new);
        assert_eq!(self.client.published(&self.uri, self.version).len(), usize::from(makes_error));
    }
}

pub(super) fn median_run_ms(command: &mut Command, runs: usize) -> anyhow::Result<f64> {
    ensure!(command.stdout(Stdio::null()).status()?.success(), "{command:?} failed");
    Ok(median_ms(runs, || drop(command.status())))
}

fn median_ms(runs: usize, mut work: impl FnMut()) -> f64 {
    median_of(runs, || timed(&mut work))
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// In milliseconds.
fn median_of(runs: usize, time: impl FnMut() -> Duration) -> f64 {
    let mut times: Vec<_> = std::iter::repeat_with(time).take(runs).collect();
    times.sort();
    times[runs / 2].as_secs_f64() * 1_000.0
}
