//! The commands other than `check`, `search` and `test`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use serde_json::json;
use surmise_ide::{Analysis, Encoding, codes};

use crate::arguments::{Arguments, FilePosition, Format, Options};
use crate::batch::{self, Weigh};
use crate::findings::Findings;
use crate::inputs::{Input, gather};
use crate::output::Output;
use crate::report::{Detail, json, one_line, text};
use crate::{Status, fail};

/// What to print for a file.
struct Answer<'a> {
    /// The text to print, which can be too large to be copied into one string.
    pieces: Vec<String>,
    findings: Findings<'a>,
}

impl Weigh for Answer<'_> {
    fn bytes(&self) -> usize {
        self.findings.bytes() + self.pieces.iter().map(String::len).sum::<usize>()
    }
}

pub(crate) fn types(paths: &[PathBuf], options: &Options, detail: Detail) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    let inputs = gather(paths, options);
    let mut out = Output::new();
    batch::for_each(
        &inputs,
        |input, analysis| {
            let findings = Findings::of(input, analysis);
            let pieces = match options.format {
                Format::Json => json::types(input, analysis, detail),
                _ if detail == Detail::Expressions => vec![text::expressions(analysis)],
                _ => vec![analysis.annotated_source()],
            };
            Ok(Answer { pieces, findings })
        },
        |result| {
            let Answer { pieces, findings } = match result {
                Ok(answer) => answer,
                Err(message) => return out.note(fail(&message)),
            };
            out.note(findings.status());
            if options.format == Format::Json {
                return pieces.iter().for_each(|piece| out.print(piece));
            }
            if inputs.len() > 1 {
                out.print(&format!("==> {} <==\n", one_line(&findings.input.name())));
            }
            pieces.iter().flat_map(|it| text::source(it)).for_each(|piece| out.print(&piece));
            print_beside(&findings);
        },
    );
    out.status
}

/// How much `explain` says.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    Reasons,
    /// The reasons, and then the solver's steps.
    Steps,
}

pub(crate) fn explain(place: &FilePosition, depth: Depth, options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    if place.path.is_dir() {
        return fail(&format!("{}: `explain` takes a file, not a folder", place.path.display()));
    }
    let mut out = Output::new();
    let inputs = gather(std::slice::from_ref(&place.path), options);
    batch::for_each(
        &inputs,
        |input, analysis| explanation(input, analysis, place, depth, options.format),
        |result| match result {
            Ok(Answer { pieces, findings }) => {
                pieces.iter().for_each(|piece| out.print(piece));
                out.note(findings.status());
            }
            Err(message) => out.note(fail(&message)),
        },
    );
    out.status
}

fn explanation<'a>(
    input: &'a Input,
    analysis: &Analysis,
    FilePosition { position, .. }: &FilePosition,
    depth: Depth,
    format: Format,
) -> Result<Answer<'a>, String> {
    let at = format!("{}:{}:{}", input.name(), position.line + 1, position.column + 1);
    let offset = analysis.text().offset(*position, Encoding::Utf32);
    if analysis.text().position(offset, Encoding::Utf32) != *position {
        return Err(format!("{at}: this place is past the end of the line or the file"));
    }
    let findings = Findings::of(input, analysis);
    let mut explanation =
        analysis.explain_in_project(offset).ok_or_else(|| match &findings.diagnostics[..] {
            [only] if only.code == codes::LIMIT_EXCEEDED => format!("{at}: {}", only.message),
            _ => format!("{at}: there is no symbol or expression here"),
        })?;
    if depth == Depth::Reasons {
        explanation.steps.clear();
    }
    let printed = match format {
        Format::Json => json::explanation(findings.subject(), &explanation),
        _ => explanation.to_string(),
    };
    Ok(Answer { pieces: vec![printed], findings })
}

pub(crate) fn interface(path: &Path, options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    if path.is_dir() {
        return fail(&format!("{}: `interface` takes a file, not a folder", path.display()));
    }
    let mut out = Output::new();
    batch::for_each(
        &gather(&[path.to_owned()], options),
        |input, analysis| {
            let refusal =
                || format!("{}: only an OCaml `.ml` file implies an interface", input.name());
            let text = analysis.interface().ok_or_else(refusal)?;
            let pieces = match options.format {
                Format::Json => {
                    let answer = json!({ "file": input.name(), "language": input.language.id(), "interface": text });
                    vec![json::to_string(&answer) + "\n"]
                }
                _ => text::source(&text).collect(),
            };
            Ok(Answer { pieces, findings: Findings::of(input, analysis) })
        },
        |result| match result {
            Ok(Answer { pieces, findings }) => {
                pieces.iter().for_each(|piece| out.print(piece));
                out.note(findings.status());
                print_beside(&findings);
            }
            Err(message) => out.note(fail(&message)),
        },
    );
    out.status
}

/// Prints diagnostics to standard error, so that standard output is the code alone.
fn print_beside(findings: &Findings<'_>) {
    for piece in findings.in_pieces() {
        let printed = text::diagnostics(findings.subject(), piece);
        let _ = anstream::stderr().write_all(printed.as_bytes());
    }
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "surmise", &mut script);
    let mut out = Output::new();
    out.print(&String::from_utf8_lossy(&script));
    out.status
}

pub(crate) fn require_text_or_json(options: &Options) -> Result<(), Status> {
    match options.format {
        Format::Text | Format::Json => Ok(()),
        Format::Github | Format::Sarif | Format::Course => {
            Err(fail("that --format is for `check` only; this command takes text or json"))
        }
    }
}
