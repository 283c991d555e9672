//! Diagnostics with source excerpts, for people. The colours are stripped on the way out unless
//! a terminal wants them.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use surmise_ide::words::{excerpt, printable};
use surmise_ide::{Analysis, Fix, Problem, Severity, Text, TextRange};

use super::{PIECE_BYTES, Site, Subject, line_and_column, one_line};

/// Places this close together share one excerpt.
const NEARBY_LINES: u32 = 12;

/// An excerpt longer than this, as of a generated one-line file, is left out.
const MAX_EXCERPT_BYTES: usize = 20_000;

pub(crate) fn diagnostics(subject: Subject<'_>, diagnostics: &[Problem]) -> String {
    let mut out = String::new();
    for diagnostic in diagnostics {
        let _ = writeln!(out, "{}\n", render(subject, diagnostic));
    }
    out
}

/// A line for each expression: where it starts and ends, its code and its type.
pub(crate) fn expressions(analysis: &Analysis) -> String {
    let text = analysis.text();
    let mut out = String::new();
    for expression in analysis.each_expression() {
        let (line, column) = line_and_column(text, expression.range.start());
        let (end_line, end_column) = line_and_column(text, expression.range.end());
        let code = excerpt(&text[expression.range]);
        let ty = expression.ty.as_deref().unwrap_or("unknown");
        let _ = writeln!(out, "{line}:{column}-{end_line}:{end_column} {code} is {ty}");
    }
    out
}

/// Source for a terminal, a piece at a time: lines end in LF, and no character is a command.
pub(crate) fn source(mut rest: &str) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let mut end = rest.ceil_char_boundary(PIECE_BYTES.min(rest.len()));
        end += usize::from(rest[end..].starts_with('\n'));
        let piece;
        (piece, rest) = rest.split_at(end);
        let mut piece = printable(&piece.replace("\r\n", "\n").replace('\r', "\n")).into_owned();
        if rest.is_empty() && !piece.is_empty() && !piece.ends_with('\n') {
            piece.push('\n');
        }
        Some(piece).filter(|it| !it.is_empty())
    })
}

/// A place in an excerpt. The diagnostic's own has no label.
struct Mark<'a> {
    site: Site<'a>,
    label: Option<&'a str>,
}

fn render(subject: Subject<'_>, diagnostic: &Problem) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group =
        Group::with_title(level.primary_title(printable(&diagnostic.message)).id(diagnostic.code));
    let line_of = |range: TextRange| subject.text.line_of(range.start());
    let is_near = |Mark { site, .. }: &Mark<'_>| {
        !site.is_elsewhere
            && line_of(site.range).abs_diff(line_of(diagnostic.place.range)) <= NEARBY_LINES
    };
    let related = diagnostic.related.iter();
    let related =
        related.map(|it| Mark { site: subject.site(&it.place), label: Some(&it.message) });
    let own = Mark { site: subject.site(&diagnostic.place), label: None };
    let (near, far): (Vec<_>, Vec<_>) = std::iter::once(own).chain(related).partition(is_near);
    for marks in std::iter::once(near).chain(far.into_iter().map(|mark| vec![mark])) {
        let site @ Site { text, range, .. } = &marks[0].site;
        let name = one_line(&site.name());
        let Some(excerpt) = Excerpt::around(text, marks.iter().map(|mark| mark.site.range)) else {
            let (line, column) = line_and_column(text, range.start());
            group =
                group.element(Origin::path(name).line(line as usize).char_column(column as usize));
            continue;
        };
        let annotations = marks.iter().map(|mark| {
            let span = excerpt.locate(text, mark.site.range);
            match mark.label {
                None => AnnotationKind::Primary.span(span),
                Some(label) => AnnotationKind::Context.span(span).label(printable(label)),
            }
        });
        let annotations: Vec<_> = annotations.collect();
        let snippet = Snippet::source(excerpt.source).line_start(excerpt.first_line as usize + 1);
        group = group.element(snippet.path(name).annotations(annotations));
    }
    let parts = [("rule", diagnostic.rule.as_deref()), ("hint", diagnostic.hint())];
    for (name, part) in parts {
        group = group.elements(part.map(|it| Level::NOTE.with_name(name).message(printable(it))));
    }
    let consequence = diagnostic.consequence();
    group = group.elements(consequence.map(|it| Level::NOTE.with_name("build").message(it)));
    let line =
        |name, fix: &Fix| Level::HELP.with_name(name).message(printable(&fix.label()).into_owned());
    let report = match diagnostic.preferred_fix() {
        Some(preferred) => {
            let others = diagnostic.fixes[1..].iter().map(|it| line("or", it));
            vec![group, changed_lines(subject.text, preferred).elements(others)]
        }
        None => vec![group.elements(diagnostic.fixes.iter().map(|it| line("help", it)))],
    };
    Renderer::styled().render(&report)
}

/// A fix's title, and the lines that it changes.
fn changed_lines<'a>(text: &Text, best: &'a Fix) -> Group<'a> {
    let mut group = Group::with_title(Level::HELP.secondary_title(printable(&best.title)));
    if let Some(excerpt) = Excerpt::around(text, best.edits.iter().map(|it| it.place.range)) {
        let patches = best.edits.iter().map(|edit| {
            let written = edit.text.replace("\r\n", "\n").replace('\r', "\n");
            Patch::new(excerpt.locate(text, edit.place.range), printable(&written).into_owned())
        });
        let patches: Vec<_> = patches.collect();
        let snippet = Snippet::source(excerpt.source).line_start(excerpt.first_line as usize + 1);
        group = group.element(snippet.patches(patches));
    }
    group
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
        let mut source = String::new();
        let mut line_starts = Vec::new();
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

    /// The bytes of the excerpt that show a range. Making text printable keeps its characters one
    /// for one, so columns carry over.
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
