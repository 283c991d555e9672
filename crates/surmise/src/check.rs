//! `surmise check`: prints the diagnostics of each file in the chosen format, and a summary.

use std::collections::HashSet;
use std::path::PathBuf;

use surmise_ide::words::count;
use surmise_ide::{Severity, codes};

use crate::arguments::{FailOn, Format, Options};
use crate::batch::{self, Weigh};
use crate::findings::Findings;
use crate::inputs::gather;
use crate::output::Output;
use crate::report::{github, json, sarif, text};
use crate::{Status, build_files, fail};

pub(crate) fn check(paths: &[PathBuf], fail_on: FailOn, options: &Options) -> Status {
    let (named, sources): (Vec<_>, Vec<_>) =
        paths.iter().cloned().partition(|it| build_files::is_named(it, options));
    let inputs = gather(&sources, options);
    let build_files = build_files::check(paths, &inputs, options);
    let mut run = Run {
        format: options.format,
        fail_on,
        out: Output::new(),
        log: sarif::Log::default(),
        tally: Tally::default(),
        cycles: HashSet::new(),
    };
    // These come first, since a mistake in one often causes those in the sources.
    run.tally.files += named.len();
    for file in &build_files {
        match file.as_ref().map_err(String::clone).and_then(Findings::of_build_file) {
            Ok(findings) => run.report(findings),
            Err(message) => run.fail(&message),
        }
    }
    batch::for_each(
        &inputs,
        |input, analysis| {
            let findings = match options.format {
                // An annotation has no room for a fix.
                Format::Github => Findings::of(input, analysis),
                _ => Findings::with_repairs(input, analysis),
            };
            let unchecked_definitions = match options.format {
                Format::Text => analysis.unchecked_definitions(),
                _ => 0,
            };
            Ok(Checked { findings, unchecked_definitions })
        },
        |result| match result {
            Ok(Checked { findings, unchecked_definitions }) => {
                run.tally.files += 1;
                run.tally.unchecked_definitions += unchecked_definitions;
                run.report(findings);
            }
            Err(message) => run.fail(&message),
        },
    );
    run.finish()
}

struct Checked<'a> {
    findings: Findings<'a>,
    unchecked_definitions: usize,
}

impl Weigh for Checked<'_> {
    fn bytes(&self) -> usize {
        self.findings.bytes()
    }
}

struct Run<'a> {
    format: Format,
    fail_on: FailOn,
    out: Output,
    log: sarif::Log,
    tally: Tally,
    /// The cycles that have been reported.
    cycles: HashSet<Cycle<'a>>,
}

/// A cycle between files. Each of them reports it in the same words, which therefore identify it.
#[derive(PartialEq, Eq, Hash)]
struct Cycle<'a> {
    root: Option<&'a PathBuf>,
    message: String,
}

impl<'a> Run<'a> {
    fn fail(&mut self, message: &str) {
        self.log.note_failure(message);
        self.out.note(fail(message));
    }

    fn report(&mut self, mut findings: Findings<'a>) {
        let root = findings.input.membership.as_ref().map(|it| &it.root);
        findings.diagnostics.retain(|it| {
            it.code != codes::DEPENDENCY_CYCLE
                || self.cycles.insert(Cycle { root, message: it.message.clone() })
        });
        self.tally.add(&findings);
        self.out.note(findings.status_failing_on(self.fail_on));
        let subject = findings.subject();
        let out = &mut self.out;
        let pieces = findings.in_pieces();
        match self.format {
            Format::Json => out.print(&json::diagnostics(subject, &findings.diagnostics)),
            Format::Text | Format::Course => {
                pieces.for_each(|it| out.print(&text::diagnostics(subject, it)))
            }
            Format::Github => pieces.for_each(|it| out.print(&github::diagnostics(subject, it))),
            Format::Sarif => {
                pieces.for_each(|it| out.print(&self.log.add(&sarif::results(subject, it), it)))
            }
        }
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
    /// How many of the warnings stop the build.
    stopping: usize,
    unchecked_definitions: usize,
}

impl Tally {
    fn add(&mut self, findings: &Findings<'_>) {
        let having =
            |severity| findings.diagnostics.iter().filter(|it| it.severity == severity).count();
        self.errors += having(Severity::Error);
        self.warnings += having(Severity::Warning);
        self.stopping += findings.diagnostics.iter().filter(|it| it.stops_build).count();
    }

    fn summary(&self) -> String {
        let found = match (self.errors, self.warnings) {
            (0, 0) => "no errors".to_owned(),
            (errors, 0) => count(errors, "error"),
            (errors, warnings) => {
                format!("{}, {}", count(errors, "error"), count(warnings, "warning"))
            }
        };
        let stopping = match self.stopping {
            0 => String::new(),
            1 => " (1 stops the build)".to_owned(),
            some => format!(" ({some} stop the build)"),
        };
        let unchecked = match self.unchecked_definitions {
            0 => String::new(),
            some => format!("; {} could not be checked", count(some, "definition")),
        };
        format!("Checked {}: {found}{stopping}{unchecked}\n", count(self.files, "file"))
    }
}
