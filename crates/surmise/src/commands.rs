//! What each command does.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use clap::CommandFactory;
use surmise_ide::words::{count, printable};
use surmise_ide::{Analysis, Diagnostic, Encoding, Severity};

use crate::arguments::{Arguments, Format, Options, Place};
use crate::inputs::gather;
use crate::report::{github, json, sarif, text};
use crate::{Status, batch, fail};

pub(crate) fn check(paths: &[PathBuf], options: &Options) -> Status {
    let mut out = Output::new();
    let (mut files, mut errors, mut warnings) = (0, 0, 0);
    let mut sarif_results = Vec::new();
    batch::for_each(
        &gather(paths, options),
        |input, analysis| {
            let (name, diagnostics) = (input.name(), analysis.diagnostics());
            let (printed, results) = match options.format {
                Format::Text => (text::diagnostics(&name, analysis.text(), &diagnostics), vec![]),
                Format::Json => (json::diagnostics(&name, analysis, &diagnostics), vec![]),
                Format::Github => {
                    (github::diagnostics(&name, analysis.text(), &diagnostics), vec![])
                }
                Format::Sarif => {
                    (String::new(), sarif::results(&name, analysis.text(), &diagnostics))
                }
            };
            Ok((printed, results, diagnostics))
        },
        |result| match result {
            Ok((printed, results, diagnostics)) => {
                let having =
                    |severity| diagnostics.iter().filter(|it| it.severity == severity).count();
                files += 1;
                errors += having(Severity::Error);
                warnings += having(Severity::Warning);
                sarif_results.extend(results);
                out.deliver(Ok((printed, status_of(&diagnostics))));
            }
            Err(message) => out.deliver(Err(message)),
        },
    );
    match options.format {
        Format::Text if files > 0 || out.status == Status::Clean => {
            let found = match (errors, warnings) {
                (0, 0) => "no errors".to_owned(),
                (_, 0) => count(errors, "error"),
                _ => format!("{}, {}", count(errors, "error"), count(warnings, "warning")),
            };
            out.print(&format!("Checked {}: {found}\n", count(files, "file")));
        }
        Format::Sarif => out.print(&sarif::log(sarif_results)),
        _ => {}
    }
    out.status
}

pub(crate) fn types(paths: &[PathBuf], options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    let inputs = gather(paths, options);
    let mut out = Output::new();
    batch::for_each(
        &inputs,
        |input, analysis| {
            let (name, diagnostics) = (input.name(), analysis.diagnostics());
            if options.format == Format::Json {
                return Ok((
                    json::symbols(&name, analysis),
                    String::new(),
                    status_of(&diagnostics),
                ));
            }
            let title = if inputs.len() > 1 {
                format!("==> {} <==\n", printable(&name))
            } else {
                String::new()
            };
            let source = title + &text::source(&analysis.annotated_source());
            Ok((
                source,
                text::diagnostics(&name, analysis.text(), &diagnostics),
                status_of(&diagnostics),
            ))
        },
        |result| match result {
            // Diagnostics go to standard error, so that standard output is the program alone.
            Ok((printed, diagnostics, status)) => {
                out.deliver(Ok((printed, status)));
                let _ = anstream::stderr().write_all(diagnostics.as_bytes());
            }
            Err(message) => out.deliver(Err(message)),
        },
    );
    out.status
}

pub(crate) fn explain(place: &Place, options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    if place.path.is_dir() {
        return fail(&format!("{}: `explain` takes a file, not a folder", place.path.display()));
    }
    let explain = |name: &str, analysis: &Analysis| {
        let position = place.position;
        let at = format!("{name}:{}:{}", position.line + 1, position.column + 1);
        let offset = analysis.text().offset(position, Encoding::Utf32);
        if analysis.text().position(offset, Encoding::Utf32) != position {
            return Err(format!("{at}: this place is past the end of the line or the file"));
        }
        let explanation = analysis
            .explain(offset)
            .ok_or_else(|| format!("{at}: there is no symbol or expression here"))?;
        let printed = match options.format {
            Format::Json => json::explanation(name, analysis, &explanation),
            _ => explanation.to_string(),
        };
        Ok((printed, status_of(&analysis.diagnostics())))
    };
    let mut out = Output::new();
    let inputs = gather(std::slice::from_ref(&place.path), options);
    batch::for_each(
        &inputs,
        |input, analysis| explain(&input.name(), analysis),
        |it| out.deliver(it),
    );
    out.status
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "surmise", &mut script);
    let mut out = Output::new();
    out.print(&String::from_utf8_lossy(&script));
    out.status
}

fn require_text_or_json(options: &Options) -> Result<(), Status> {
    match options.format {
        Format::Text | Format::Json => Ok(()),
        Format::Github | Format::Sarif => {
            Err(fail("that --format is for `check` only; this command takes text or json"))
        }
    }
}

fn status_of(diagnostics: &[Diagnostic]) -> Status {
    match diagnostics.iter().any(|it| it.severity == Severity::Error) {
        true => Status::HasErrors,
        false => Status::Clean,
    }
}

/// Standard output, with colour only where it is wanted, and the status so far.
struct Output {
    status: Status,
    is_open: bool,
}

impl Output {
    fn new() -> Output {
        Output { status: Status::Clean, is_open: true }
    }

    fn deliver(&mut self, result: Result<(String, Status), String>) {
        let status = result.map_or_else(
            |message| fail(&message),
            |(printed, status)| {
                self.print(&printed);
                status
            },
        );
        self.status = self.status.max(status);
    }

    /// A reader that has left, like `head`, is no failure: the status still tells of the files.
    fn print(&mut self, text: &str) {
        if !self.is_open {
            return;
        }
        let mut stdout = anstream::stdout().lock();
        if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            self.is_open = false;
            if error.kind() != ErrorKind::BrokenPipe {
                self.status = fail(&format!("cannot write the output: {error}"));
            }
        }
    }
}
