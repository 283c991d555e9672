//! Diagnostics with source excerpts, for people. The colours are stripped on the way out unless
//! a terminal wants them.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use surmise_ide::words::printable;
use surmise_ide::{Diagnostic, Severity, Text, TextRange};

use super::line_and_column;

/// Places this close together share one excerpt.
const NEARBY_LINES: u32 = 12;

/// An excerpt longer than this, as of a generated one-line file, is left out.
const MAX_EXCERPT_BYTES: usize = 20_000;

pub(crate) fn diagnostics(name: &str, text: &Text, diagnostics: &[Diagnostic]) -> String {
    let name = printable(name);
    let mut out = String::new();
    for diagnostic in diagnostics {
        let _ = writeln!(out, "{}\n", render(&name, text, diagnostic));
    }
    out
}

/// Source for a terminal: lines end in LF, and no character is a command.
pub(crate) fn source(text: &str) -> String {
    let mut text = printable(&text.replace("\r\n", "\n").replace('\r', "\n")).into_owned();
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    text
}

fn render(name: &str, text: &Text, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = annotate_snippets::Group::with_title(
        level.primary_title(printable(&diagnostic.message)).id(diagnostic.code),
    );
    let line = text.line_of(diagnostic.place.start());
    let related = diagnostic.related.iter().map(|it| (it.place, Some(it.message.as_str())));
    let (near, far): (Vec<_>, Vec<_>) =
        related.partition(|(range, _)| text.line_of(range.start()).abs_diff(line) <= NEARBY_LINES);
    let first = [(diagnostic.place, None)].into_iter().chain(near).collect();
    for marks in std::iter::once(first).chain(far.into_iter().map(|mark| vec![mark])) {
        let marks: Vec<(TextRange, Option<&str>)> = marks;
        let Some(excerpt) = Excerpt::around(text, marks.iter().map(|mark| mark.0)) else {
            let (line, column) = line_and_column(text, marks[0].0.start());
            group =
                group.element(Origin::path(name).line(line as usize).char_column(column as usize));
            continue;
        };
        let annotations = marks.iter().map(|&(range, label)| match label {
            None => AnnotationKind::Primary.span(excerpt.locate(text, range)),
            Some(label) => {
                AnnotationKind::Context.span(excerpt.locate(text, range)).label(printable(label))
            }
        });
        let annotations: Vec<_> = annotations.collect();
        let snippet = Snippet::source(excerpt.source).line_start(excerpt.first_line as usize + 1);
        group = group.element(snippet.path(name).annotations(annotations));
    }
    let fixes = diagnostic.fixes.iter().map(|fix| Level::HELP.message(printable(&fix.title)));
    Renderer::styled().render(&[group.elements(fixes)])
}

/// Whole lines, made safe to print.
struct Excerpt {
    first_line: u32,
    source: String,
    line_starts: Vec<usize>,
}

impl Excerpt {
    fn around(text: &Text, ranges: impl Iterator<Item = TextRange>) -> Option<Excerpt> {
        let all = ranges.reduce(TextRange::cover)?;
        let first_line = text.line_of(all.start());
        let (mut source, mut line_starts) = (String::new(), Vec::new());
        for line in first_line..=text.line_of(all.end()) {
            let line = &text[text.line_range(line)?];
            if source.len() + line.len() > MAX_EXCERPT_BYTES {
                return None;
            }
            line_starts.push(source.len());
            source += &printable(line);
            source.push('\n');
        }
        Some(Excerpt { first_line, source, line_starts })
    }

    /// Making text printable keeps its characters one for one, so columns carry over.
    fn locate(&self, text: &Text, range: TextRange) -> Range<usize> {
        let locate = |offset| {
            let (line, column) = line_and_column(text, offset);
            let start = self.line_starts[(line - 1 - self.first_line) as usize];
            let before = self.source[start..].chars().take(column as usize - 1);
            start + before.map(char::len_utf8).sum::<usize>()
        };
        locate(range.start())..locate(range.end())
    }
}
