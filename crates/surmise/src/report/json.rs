//! One JSON object a file.

use std::fmt::Write;

use serde_json::{Value, json};
use surmise_ide::{Analysis, Diagnostic, Explanation, Text, TextRange};

use super::line_and_column;

pub(crate) fn diagnostics(name: &str, analysis: &Analysis, diagnostics: &[Diagnostic]) -> String {
    let text = analysis.text();
    let diagnostic = |it: &Diagnostic| {
        let head =
            json!({ "severity": it.severity.name(), "code": it.code, "message": it.message });
        let mut object = placed(head, text, it.place);
        let mut related: Vec<_> = it.related.iter().collect();
        related.sort_by_key(|it| it.place.start());
        let related =
            related.iter().map(|it| placed(json!({ "message": it.message }), text, it.place));
        object["related"] = related.collect();
        object
    };
    file_line(name, analysis, [("diagnostics", diagnostics.iter().map(diagnostic).collect())])
}

pub(crate) fn symbols(name: &str, analysis: &Analysis) -> String {
    let symbols = analysis.declarations().into_iter().map(|it| {
        let head =
            json!({ "name": it.name, "kind": it.kind.name(), "type": it.ty, "top_level": it.top_level });
        placed(head, analysis.text(), it.range)
    });
    file_line(name, analysis, [("symbols", symbols.collect())])
}

pub(crate) fn explanation(name: &str, analysis: &Analysis, explanation: &Explanation) -> String {
    let reasons = explanation.reasons.iter();
    let reasons =
        reasons.map(|it| placed(json!({ "message": it.message }), analysis.text(), it.range));
    let fields = [
        ("type", json!(explanation.ty)),
        ("reasons", reasons.collect()),
        ("steps", json!(explanation.steps)),
    ];
    file_line(name, analysis, fields)
}

fn placed(mut object: Value, text: &Text, range: TextRange) -> Value {
    for (key, offset) in [("start", range.start()), ("end", range.end())] {
        let (line, column) = line_and_column(text, offset);
        object[key] = json!({ "line": line, "column": column });
    }
    object
}

fn file_line<const N: usize>(
    name: &str,
    analysis: &Analysis,
    fields: [(&str, Value); N],
) -> String {
    let mut object = json!({ "file": name, "language": analysis.language().id() });
    for (key, value) in fields {
        object[key] = value;
    }
    line(&object)
}

/// JSON allows these raw, but a terminal obeys some and a line reader splits at others.
pub(super) fn line(value: &Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        match character {
            '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                let _ = write!(line, "\\u{:04x}", u32::from(character));
            }
            _ => line.push(character),
        }
    }
    line + "\n"
}
