//! `surmise check`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use surmise_ide::words::count;
use surmise_ide::{Analysis, ProjectDiagnostic, Severity, Text, codes};

use crate::arguments::{Format, Options};
use crate::inputs::{Input, gather};
use crate::output::{Output, status_of};
use crate::report::{Subject, github, json, sarif, text};
use crate::{Status, batch};

pub(crate) fn check(paths: &[PathBuf], options: &Options) -> Status {
    let inputs = gather(paths, options);
    let mut run = Run {
        format: options.format,
        out: Output::new(),
        log: sarif::Log::default(),
        tally: Tally::default(),
        cycles: HashSet::new(),
    };
    batch::for_each(
        &inputs,
        |input, analysis| Ok(Findings::of(input, analysis, options.format)),
        |result| match result {
            Ok(findings) => run.report(findings),
            Err(message) => {
                run.log.note_failure(&message);
                run.out.deliver(Err(message));
            }
        },
    );
    run.finish()
}

struct Findings<'a> {
    input: &'a Input,
    text: Arc<Text>,
    diagnostics: Vec<ProjectDiagnostic>,
    unchecked_definitions: usize,
    /// Made on the thread that analysed the file, since that can take as long.
    printed: String,
}

impl<'a> Findings<'a> {
    fn of(input: &'a Input, analysis: &Analysis, format: Format) -> Findings<'a> {
        let mut findings = Findings {
            input,
            text: Arc::clone(analysis.text()),
            diagnostics: analysis.diagnostics_in_project(),
            unchecked_definitions: match format {
                Format::Text => analysis.unchecked_definitions(),
                _ => 0,
            },
            printed: String::new(),
        };
        findings.print(format);
        findings
    }

    fn print(&mut self, format: Format) {
        let print = match format {
            Format::Text => text::diagnostics,
            Format::Json => json::diagnostics,
            Format::Github => github::diagnostics,
            Format::Sarif => sarif::results,
        };
        self.printed = print(Subject { input: self.input, text: &self.text }, &self.diagnostics);
    }
}

struct Run<'a> {
    format: Format,
    out: Output,
    log: sarif::Log,
    tally: Tally,
    /// Those that have been reported.
    cycles: HashSet<Cycle<'a>>,
}

/// Every file of a cycle reports it, and in the same words.
#[derive(PartialEq, Eq, Hash)]
struct Cycle<'a> {
    root: Option<&'a PathBuf>,
    message: String,
}

impl<'a> Run<'a> {
    fn report(&mut self, mut findings: Findings<'a>) {
        let root = findings.input.membership.as_ref().map(|it| &it.root);
        let found = findings.diagnostics.len();
        findings.diagnostics.retain(|it| {
            it.code != codes::DEPENDENCY_CYCLE
                || self.cycles.insert(Cycle { root, message: it.message.clone() })
        });
        if findings.diagnostics.len() < found {
            findings.print(self.format);
        }
        self.tally.add(&findings);
        let printed = match self.format {
            Format::Sarif => self.log.add(&findings.printed, &findings.diagnostics),
            _ => findings.printed,
        };
        self.out.deliver(Ok((printed, status_of(&findings.diagnostics))));
    }

    fn finish(mut self) -> Status {
        match self.format {
            Format::Text if self.tally.files > 0 || self.out.status == Status::Clean => {
                self.out.print(&self.tally.summary());
            }
            Format::Sarif => self.out.print(&self.log.finish()),
            _ => {}
        }
        self.out.status
    }
}

#[derive(Default)]
struct Tally {
    files: usize,
    errors: usize,
    warnings: usize,
    unchecked_definitions: usize,
}

impl Tally {
    fn add(&mut self, findings: &Findings<'_>) {
        let having =
            |severity| findings.diagnostics.iter().filter(|it| it.severity == severity).count();
        self.files += 1;
        self.errors += having(Severity::Error);
        self.warnings += having(Severity::Warning);
        self.unchecked_definitions += findings.unchecked_definitions;
    }

    fn summary(&self) -> String {
        let found = match (self.errors, self.warnings) {
            (0, 0) => "no errors".to_owned(),
            (errors, 0) => count(errors, "error"),
            (errors, warnings) => {
                format!("{}, {}", count(errors, "error"), count(warnings, "warning"))
            }
        };
        let unchecked = match self.unchecked_definitions {
            0 => String::new(),
            some => format!("; {} could not be checked", count(some, "definition")),
        };
        format!("Checked {}: {found}{unchecked}\n", count(self.files, "file"))
    }
}
