//! Merlin, the engine of ocaml-lsp, at the same work on the same file. Its project must be built.
//!
//! The times are those that it gives with each answer, so they leave out starting its process.

use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::bench::edits::Edit;
use crate::bench::session::position;
use crate::bench::subject::Subject;

const PROGRAM: &str = "ocamlmerlin";

pub(super) fn is_installed() -> bool {
    Command::new(PROGRAM).arg("-version").output().is_ok_and(|it| it.status.success())
}

/// A server of our own, which starts at the first question and stops when this is dropped.
pub(super) struct Merlin<'a> {
    subject: &'a Subject,
    /// The folder of its socket, which keeps it apart from a server that an editor has started.
    home: TempDir,
}

struct Answer {
    value: Value,
    ms: f64,
}

impl<'a> Merlin<'a> {
    pub(super) fn new(subject: &'a Subject) -> anyhow::Result<Merlin<'a>> {
        Ok(Merlin { subject, home: tempfile::tempdir()? })
    }

    /// Whether it finds no error in the file, and finds its mistake. Otherwise it lacks a build.
    pub(super) fn understands(&self) -> anyhow::Result<bool> {
        let has_errors = |text: &str| -> anyhow::Result<bool> {
            Ok(self.ask(text, &["errors"])?.value.get(0).is_some())
        };
        Ok(!has_errors(&self.subject.text)? && has_errors(&self.edited(&self.subject.mistake))?)
    }

    /// The time of the file's diagnostics. That is the time of opening it, if nothing came before.
    pub(super) fn errors_ms(&self) -> anyhow::Result<f64> {
        Ok(self.ask(&self.subject.text, &["errors"])?.ms)
    }

    /// The time of an edit's diagnostics. The edit is then undone.
    pub(super) fn doing_ms(&self, edit: &Edit) -> anyhow::Result<f64> {
        self.after(edit, &["errors"])
    }

    pub(super) fn hover_ms(&self) -> anyhow::Result<f64> {
        let place = self.place(self.subject.mistake.site.start);
        let question = ["type-enclosing", "-position", &place, "-index", "0"];
        Ok(self.ask(&self.subject.text, &question)?.ms)
    }

    /// The time of the completions for the word that an edit writes.
    pub(super) fn completion_ms(&self, edit: &Edit) -> anyhow::Result<f64> {
        let place = self.place(edit.site.start + edit.text.len());
        self.after(edit, &["complete-prefix", "-position", &place, "-prefix", edit.text])
    }

    fn after(&self, edit: &Edit, question: &[&str]) -> anyhow::Result<f64> {
        let time = self.ask(&self.edited(edit), question)?.ms;
        self.errors_ms()?;
        Ok(time)
    }

    fn edited(&self, edit: &Edit) -> String {
        let mut text = self.subject.text.clone();
        text.replace_range(edit.site.clone(), edit.text);
        text
    }

    fn place(&self, offset: usize) -> String {
        let (line, column) = position(&self.subject.text, offset);
        format!("{}:{column}", line + 1)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(PROGRAM);
        command.arg("server").env("TMPDIR", self.home.path());
        command.current_dir(self.subject.path.with_file_name(""));
        command
    }

    fn ask(&self, text: &str, question: &[&str]) -> anyhow::Result<Answer> {
        let mut command = self.command();
        command.args(question).arg("-filename").arg(&self.subject.path);
        let mut client = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        client.stdin.take().context("Merlin takes no input")?.write_all(text.as_bytes())?;
        let mut reply: Value = serde_json::from_slice(&client.wait_with_output()?.stdout)?;
        ensure!(reply["class"] == "return", "Merlin answered {reply}");
        let ms = reply["timing"]["clock"].as_f64().context("Merlin gave no time")?;
        Ok(Answer { value: reply["value"].take(), ms })
    }
}

impl Drop for Merlin<'_> {
    fn drop(&mut self) {
        // A server that is missed stops by itself in time.
        let _ = self.command().arg("stop-server").output();
    }
}
