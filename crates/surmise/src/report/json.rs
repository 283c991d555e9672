//! One JSON object a file. These shapes are a public contract: add to them, never change them.

use serde::{Serialize, Serializer};
use surmise_ide::{Analysis, Diagnostic, Explanation, Text, TextRange};

use super::line_and_column;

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
    Check {
        diagnostics: Vec<Finding<'a>>,
    },
    Types {
        #[serde(serialize_with = "each_symbol")]
        symbols: &'a Analysis,
    },
    Explain {
        r#type: Option<&'a str>,
        reasons: Vec<Remark<'a>>,
        steps: &'a [String],
    },
}

#[derive(Serialize)]
struct Finding<'a> {
    severity: &'a str,
    code: &'a str,
    #[serde(flatten)]
    remark: Remark<'a>,
    related: Vec<Remark<'a>>,
}

#[derive(Serialize)]
struct Remark<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Symbol {
    name: String,
    kind: &'static str,
    r#type: Option<String>,
    top_level: bool,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Place {
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: u32,
    column: u32,
}

fn place(text: &Text, range: TextRange) -> Place {
    let [start, end] = [range.start(), range.end()].map(|offset| {
        let (line, column) = line_and_column(text, offset);
        Position { line, column }
    });
    Place { start, end }
}

pub(crate) fn diagnostics(name: &str, analysis: &Analysis, diagnostics: &[Diagnostic]) -> String {
    let remark = |message, range| Remark { message, place: place(analysis.text(), range) };
    let findings = diagnostics.iter().map(|it| Finding {
        severity: it.severity.name(),
        code: it.code,
        remark: remark(&it.message, it.place),
        related: it.related.iter().map(|it| remark(&it.message, it.place)).collect(),
    });
    file_line(name, analysis, Contents::Check { diagnostics: findings.collect() })
}

pub(crate) fn symbols(name: &str, analysis: &Analysis) -> String {
    file_line(name, analysis, Contents::Types { symbols: analysis })
}

/// A file can have millions, so they are not collected first.
fn each_symbol<S: Serializer>(analysis: &&Analysis, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(analysis.each_declaration().map(|it| Symbol {
        name: it.name,
        kind: it.kind.name(),
        r#type: it.ty,
        top_level: it.top_level,
        place: place(analysis.text(), it.range),
    }))
}

pub(crate) fn explanation(name: &str, analysis: &Analysis, explanation: &Explanation) -> String {
    let Explanation { ty, reasons, steps, .. } = explanation;
    let reasons = reasons
        .iter()
        .map(|it| Remark { message: &it.message, place: place(analysis.text(), it.range) });
    file_line(
        name,
        analysis,
        Contents::Explain { r#type: ty.as_deref(), reasons: reasons.collect(), steps },
    )
}

fn file_line(name: &str, analysis: &Analysis, contents: Contents<'_>) -> String {
    line(&File { file: name, language: analysis.language().id(), contents })
}

/// JSON allows some characters raw that a terminal obeys, or that a line reader splits at.
pub(super) fn line(value: &impl Serialize) -> String {
    let is_unsafe =
        |c| matches!(c, '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut json = serde_json::to_string(value).unwrap_or_default();
    while let Some(character) = json.chars().find(|&c| is_unsafe(c)) {
        json = json.replace(character, &format!("\\u{:04x}", u32::from(character)));
    }
    json + "\n"
}
