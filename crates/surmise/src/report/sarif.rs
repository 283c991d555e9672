//! SARIF 2.1.0, for code scanning tools.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use surmise_ide::{Diagnostic, Text, TextRange};

use super::line_and_column;

pub(crate) fn results(name: &str, text: &Text, diagnostics: &[Diagnostic]) -> Vec<Value> {
    let uri = uri(name);
    let location = |range: TextRange| {
        let (line, column) = line_and_column(text, range.start());
        let (end_line, end_column) = line_and_column(text, range.end());
        let region = json!({
            "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column,
        });
        json!({ "artifactLocation": { "uri": uri }, "region": region })
    };
    let result = |it: &Diagnostic| {
        let related = it.related.iter().enumerate().map(|(id, it)| {
            json!({ "id": id, "physicalLocation": location(it.place), "message": { "text": it.message } })
        });
        json!({
            "ruleId": it.code,
            "level": it.severity.name(),
            "message": { "text": it.message },
            "locations": [{ "physicalLocation": location(it.place) }],
            "relatedLocations": related.collect::<Value>(),
        })
    };
    diagnostics.iter().map(result).collect()
}

pub(crate) fn log(results: Vec<Value>) -> String {
    let codes: BTreeSet<&str> = results.iter().filter_map(|it| it["ruleId"].as_str()).collect();
    let rules: Value = codes.into_iter().map(|code| json!({ "id": code })).collect();
    super::json::line(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {
                "driver": { "name": "Surmise", "version": env!("CARGO_PKG_VERSION"), "rules": rules },
            },
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    }))
}

/// A relative path stays relative, so that a tool can resolve it against its own checkout.
fn uri(path: &str) -> String {
    let is_absolute = std::path::Path::new(path).is_absolute();
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = path.trim_start_matches("./").bytes().map(|byte| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    let encoded: String = encoded.collect();
    if is_absolute { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
