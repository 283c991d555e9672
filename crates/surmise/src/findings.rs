//! A file's diagnostics, on their way to being printed.

use std::sync::Arc;

use surmise_ide::{Analysis, Problem, Severity, Text};

use crate::Status;
use crate::arguments::FailOn;
use crate::batch::Weigh;
use crate::build_files::BuildFile;
use crate::inputs::Input;
use crate::report::Subject;

/// How many diagnostics are printed at once. With their excerpts, they take far more room as text
/// than as data.
const PRINTED_AT_ONCE: usize = 64;

/// The memory that a diagnostic of usual length takes, with a related place and a fix.
const BYTES_EACH: usize = 1_000;

pub(crate) struct Findings<'a> {
    pub(crate) input: &'a Input,
    text: Arc<Text>,
    pub(crate) diagnostics: Vec<Problem>,
}

impl<'a> Findings<'a> {
    pub(crate) fn of(input: &'a Input, analysis: &Analysis) -> Findings<'a> {
        let text = Arc::clone(analysis.text());
        Findings { input, text, diagnostics: analysis.problems() }
    }

    /// The file's diagnostics with checked fixes, which take time to find.
    pub(crate) fn with_repairs(input: &'a Input, analysis: &Analysis) -> Findings<'a> {
        let text = Arc::clone(analysis.text());
        Findings { input, text, diagnostics: analysis.problems_with_fixes() }
    }

    pub(crate) fn of_build_file(file: &'a BuildFile) -> Result<Findings<'a>, String> {
        let BuildFile { input, problems } = file;
        Ok(Findings { input, text: input.read()?, diagnostics: problems.clone() })
    }

    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject { input: self.input, text: &self.text }
    }

    pub(crate) fn in_pieces(&self) -> impl Iterator<Item = &[Problem]> {
        self.diagnostics.chunks(PRINTED_AT_ONCE)
    }

    pub(crate) fn status(&self) -> Status {
        self.status_failing_on(FailOn::Error)
    }

    pub(crate) fn status_failing_on(&self, least: FailOn) -> Status {
        let fails = |it: &Problem| match (it.severity, least) {
            (Severity::Error, _) | (Severity::Warning, FailOn::Warning) => true,
            (_, FailOn::Build) => it.stops_build,
            _ => false,
        };
        match self.diagnostics.iter().any(fails) {
            true => Status::HasErrors,
            false => Status::Clean,
        }
    }
}

impl Weigh for Findings<'_> {
    fn bytes(&self) -> usize {
        self.text.len() + self.diagnostics.len() * BYTES_EACH
    }
}
