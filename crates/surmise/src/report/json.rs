//! One JSON object a file. These shapes are a public contract: add to them, never change them.

use serde::Serialize;
use surmise_ide::{Analysis, Explanation, InFile, Problem, Severity, Step, Text, TextRange};

use super::{Detail, PIECE_BYTES, Site, Subject, line_and_column};
use crate::inputs::Input;

#[derive(Serialize)]
struct File<'a> {
    file: &'a str,
    language: &'a str,
    #[serde(flatten)]
    contents: Contents<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Contents<'a> {
    Check { diagnostics: Vec<Finding<'a>> },
    Explain { r#type: Option<&'a str>, reasons: Vec<Remark<'a>>, steps: &'a [String] },
}

#[derive(Serialize)]
struct Finding<'a> {
    severity: &'a str,
    code: &'a str,
    /// The fact, the rule and the hint together.
    message: String,
    fact: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compiler_warning: Option<u8>,
    /// Only a warning says whether it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    stops_build: Option<bool>,
    #[serde(flatten)]
    place: Extent,
    related: Vec<Remark<'a>>,
    fixes: Vec<Fix<'a>>,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: String,
    preferred: bool,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Extent,
    text: &'a str,
}

#[derive(Serialize)]
struct Remark<'a> {
    message: &'a str,
    /// The remark's file, if that is not the one reported on.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(flatten)]
    place: Extent,
}

#[derive(Serialize)]
struct Expression {
    #[serde(flatten)]
    place: Extent,
    r#type: Option<String>,
}

#[derive(Serialize)]
struct Symbol {
    name: String,
    kind: &'static str,
    r#type: Option<String>,
    top_level: bool,
    #[serde(flatten)]
    place: Extent,
}

#[derive(Serialize)]
struct Extent {
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: u32,
    column: u32,
}

fn extent(text: &Text, range: TextRange) -> Extent {
    let [start, end] = [range.start(), range.end()].map(|offset| {
        let (line, column) = line_and_column(text, offset);
        Position { line, column }
    });
    Extent { start, end }
}

fn remark<'a>(message: &'a str, site: Site<'_>) -> Remark<'a> {
    let place = extent(site.text, site.range);
    Remark { message, file: site.is_elsewhere.then(|| site.name()), place }
}

pub(crate) fn diagnostics(subject: Subject<'_>, diagnostics: &[Problem]) -> String {
    let findings = diagnostics.iter().map(|it| {
        let fixes = it.fixes.iter().map(|fix| {
            let edits = fix.edits.iter();
            let edits = edits
                .map(|it| Edit { place: extent(subject.text, it.place.range), text: &it.text });
            let preferred = it.preferred_fix() == Some(fix);
            Fix { title: fix.label(), preferred, edits: edits.collect() }
        });
        Finding {
            severity: it.severity.name(),
            code: it.code,
            message: it.full_message(),
            fact: &it.message,
            rule: it.rule.as_deref(),
            hint: it.hint(),
            compiler_warning: it.compiler_warning,
            stops_build: (it.severity == Severity::Warning).then_some(it.stops_build),
            place: extent(subject.text, it.place.range),
            related: it
                .related
                .iter()
                .map(|it| remark(&it.message, subject.site(&it.place)))
                .collect(),
            fixes: fixes.collect(),
        }
    });
    file_line(subject.input, Contents::Check { diagnostics: findings.collect() })
}

/// The file's symbols as one line of JSON. The line is in pieces, since a file can have millions of
/// symbols.
pub(crate) fn types(input: &Input, analysis: &Analysis, detail: Detail) -> Vec<String> {
    let file = to_string(&input.name());
    let language = input.language.id();
    let mut pieces = vec![format!(r#"{{"file":{file},"language":"{language}""#)];
    let symbols = analysis.each_declaration().map(|it| Symbol {
        name: it.name,
        kind: it.kind.name(),
        r#type: it.ty,
        top_level: it.top_level,
        place: extent(analysis.text(), it.range),
    });
    add_list(&mut pieces, "symbols", symbols);
    if detail == Detail::Expressions {
        let expressions = analysis
            .each_expression()
            .map(|it| Expression { place: extent(analysis.text(), it.range), r#type: it.ty });
        add_list(&mut pieces, "expressions", expressions);
    }
    pieces.last_mut().into_iter().for_each(|last| last.push_str("}\n"));
    pieces
}

/// Adds a field that holds a list to the object that the pieces have begun.
fn add_list(pieces: &mut Vec<String>, name: &str, elements: impl Iterator<Item = impl Serialize>) {
    let mut piece = pieces.pop().unwrap_or_default() + &format!(r#","{name}":["#);
    for (index, element) in elements.enumerate() {
        piece.extend((index > 0).then_some(','));
        piece += &to_string(&element);
        if piece.len() >= PIECE_BYTES {
            piece.shrink_to_fit();
            pieces.push(std::mem::take(&mut piece));
        }
    }
    pieces.push(piece + "]");
}

pub(crate) fn explanation(subject: Subject<'_>, explanation: &Explanation<InFile<Step>>) -> String {
    let Explanation { ty, reasons, steps, .. } = explanation;
    let reasons = reasons.iter().map(|InFile { file, value, .. }| {
        remark(&value.message, subject.site_in(file.as_ref(), value.range))
    });
    let contents = Contents::Explain { r#type: ty.as_deref(), reasons: reasons.collect(), steps };
    file_line(subject.input, contents)
}

fn file_line(input: &Input, contents: Contents<'_>) -> String {
    to_string(&File { file: &input.name(), language: input.language.id(), contents }) + "\n"
}

/// JSON allows some characters raw that a terminal obeys, or that a line reader splits at.
pub(crate) fn to_string(value: &impl Serialize) -> String {
    let is_unsafe =
        |c| matches!(c, '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut json = serde_json::to_string(value).unwrap_or_default();
    while let Some(character) = json.chars().find(|&c| is_unsafe(c)) {
        json = json.replace(character, &format!("\\u{:04x}", u32::from(character)));
    }
    json
}
