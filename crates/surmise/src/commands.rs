//! The commands other than `check`.

use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;
use surmise_ide::{Analysis, Encoding};

use crate::arguments::{Arguments, Format, Options, Place};
use crate::inputs::{Input, gather};
use crate::output::{Output, status_of};
use crate::report::{Subject, json, one_line, text};
use crate::{Status, batch, fail};

pub(crate) fn types(paths: &[PathBuf], options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    let inputs = gather(paths, options);
    let mut out = Output::new();
    batch::for_each(
        &inputs,
        |input, analysis| {
            let subject = Subject { input, text: analysis.text() };
            let diagnostics = analysis.diagnostics_in_project();
            if options.format == Format::Json {
                return Ok((
                    json::symbols(input, analysis),
                    String::new(),
                    status_of(&diagnostics),
                ));
            }
            let title = if inputs.len() > 1 {
                format!("==> {} <==\n", one_line(&input.name()))
            } else {
                String::new()
            };
            let source = title + &text::source(&analysis.annotated_source());
            Ok((source, text::diagnostics(subject, &diagnostics), status_of(&diagnostics)))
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
    let explain = |input: &Input, analysis: &Analysis| {
        let position = place.position;
        let at = format!("{}:{}:{}", input.name(), position.line + 1, position.column + 1);
        let offset = analysis.text().offset(position, Encoding::Utf32);
        if analysis.text().position(offset, Encoding::Utf32) != position {
            return Err(format!("{at}: this place is past the end of the line or the file"));
        }
        let explanation = analysis
            .explain_in_project(offset)
            .ok_or_else(|| format!("{at}: there is no symbol or expression here"))?;
        let printed = match options.format {
            Format::Json => {
                json::explanation(Subject { input, text: analysis.text() }, &explanation)
            }
            _ => explanation.to_string(),
        };
        Ok((printed, status_of(&analysis.diagnostics_in_project())))
    };
    let mut out = Output::new();
    let inputs = gather(std::slice::from_ref(&place.path), options);
    batch::for_each(&inputs, explain, |it| out.deliver(it));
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
