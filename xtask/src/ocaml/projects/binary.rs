//! Asking the `surmise` binary about a copy of a project, as a script would.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Context;
use tempfile::TempDir;

use super::slips::Slip;
use super::sources::Sources;
use crate::ocaml::interface::OwnTypes;
use crate::printed::{Finding, Report, Symbol};

/// The kinds of top-level symbol that are no value.
const NOT_VALUES: [&str; 7] =
    ["constructor", "exception", "expression", "field", "method", "module", "type"];

pub(super) struct Binary<'a> {
    executable: &'a Path,
    sources: &'a Sources,
    copy: TempDir,
    originals: Vec<Report>,
}

impl<'a> Binary<'a> {
    pub(super) fn new(executable: &'a Path, sources: &'a Sources) -> anyhow::Result<Binary<'a>> {
        Ok(Binary { executable, sources, copy: sources.temporary_copy()?, originals: Vec::new() })
    }

    pub(super) fn check_originals(&mut self, paths: &[&str]) -> anyhow::Result<()> {
        self.originals = self.reports("check", paths)?;
        Ok(())
    }

    /// Nothing if the binary failed on that file.
    pub(super) fn original_diagnostics(&self, path: &str) -> Option<&[Finding]> {
        self.originals.iter().find(|it| it.file == path).map(|it| it.diagnostics.as_slice())
    }

    pub(super) fn types(&self, paths: &[&str]) -> anyhow::Result<BTreeMap<String, OwnTypes>> {
        let values = |symbols: Vec<Symbol>| {
            let is_value = |it: &Symbol| it.top_level && !NOT_VALUES.contains(&it.kind.as_str());
            symbols.into_iter().filter(is_value).map(|it| (it.name, it.ty)).collect()
        };
        let reports = self.reports("types", paths)?;
        Ok(reports.into_iter().map(|it| (it.file, values(it.symbols))).collect())
    }

    /// Whether the slip gives its module an error that the original does not have.
    pub(super) fn finds(&self, slip: &Slip) -> anyhow::Result<bool> {
        let changed = self.copy.path().join(&slip.path);
        fs::write(&changed, slip.apply(&self.sources.text(&slip.path)))?;
        let files = self.sources.module_files(&slip.path);
        let reports = self.reports("check", &Vec::from_iter(files.iter().map(String::as_str)))?;
        fs::write(&changed, self.sources.bytes(&slip.path))?;
        Ok(reports.iter().any(|report| {
            let known = self.original_diagnostics(&report.file).unwrap_or_default();
            let is_new = |error: &Finding| {
                !known.iter().any(|it| it.start.line == error.start.line && it.code == error.code)
            };
            report
                .diagnostics
                .iter()
                .any(|it| it.is_error() && it.code != "limit-exceeded" && is_new(it))
        }))
    }

    fn reports(&self, command: &str, paths: &[&str]) -> anyhow::Result<Vec<Report>> {
        if paths.is_empty() {
            return Ok(Vec::new());
        }
        let output = Command::new(self.executable)
            .args([command, "--format", "json"])
            .args(paths)
            .current_dir(&self.copy)
            .output()
            .with_context(|| format!("cannot run {}", self.executable.display()))?;
        let has_crashed = !matches!(output.status.code(), Some(0..=2));
        if has_crashed && paths.len() > 1 {
            // One file's crash must not cost the others their answers.
            let mut reports = Vec::new();
            for path in paths {
                reports.extend(self.reports(command, &[path])?);
            }
            return Ok(reports);
        }
        let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        Ok(lines.map_while(Result::ok).collect())
    }
}
