//! SARIF 2.1.0, for code scanning tools.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};
use surmise_ide::{Place, Problem};

use super::json::to_string;
use super::{Subject, line_and_column};

/// All that comes before the first result.
const OPENING: &str = concat!(
    r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","#,
    r#""runs":[{"columnKind":"unicodeCodePoints","newlineSequences":["\r\n","\n","\r"],"results":["#
);

/// The diagnostics as SARIF results, joined by commas, for [`Log::add`].
pub(crate) fn results(subject: Subject<'_>, diagnostics: &[Problem]) -> String {
    let location = |place: &Place| {
        let site = subject.site(place);
        let (line, column) = line_and_column(site.text, site.range.start());
        let (end_line, end_column) = line_and_column(site.text, site.range.end());
        let region = json!({
            "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column,
        });
        json!({ "artifactLocation": { "uri": uri(&site.path) }, "region": region })
    };
    let result = |it: &Problem| {
        let related = it.related.iter().enumerate().map(|(id, it)| {
            json!({ "id": id, "physicalLocation": location(&it.place), "message": message(&it.message) })
        });
        let fixes = it.fixes.iter().map(|fix| {
            let replacements = fix.edits.iter().map(|edit| {
                let region = location(&edit.place)["region"].take();
                json!({ "deletedRegion": region, "insertedContent": { "text": edit.text } })
            });
            let change = json!({
                "artifactLocation": location(&it.place)["artifactLocation"].take(),
                "replacements": replacements.collect::<Value>(),
            });
            json!({
                "description": message(&fix.label()),
                "artifactChanges": [change],
                "properties": { "preferred": it.preferred_fix() == Some(fix) },
            })
        });
        let mut result = json!({
            "ruleId": it.code,
            "level": it.severity.name(),
            "message": message(&it.full_message()),
            "locations": [{ "physicalLocation": location(&it.place) }],
            "relatedLocations": related.collect::<Value>(),
            "fixes": fixes.collect::<Value>(),
        });
        if it.compiler_warning.is_some() || it.stops_build {
            result["properties"] =
                json!({ "compilerWarning": it.compiler_warning, "stopsBuild": it.stops_build });
        }
        to_string(&result)
    };
    diagnostics.iter().map(result).collect::<Vec<_>>().join(",")
}

/// A SARIF message that shows this text. A single brace would start a placeholder, and `[i](0)`
/// would be a hyperlink, which has no escape.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

/// A log that is printed as it grows, since it can be too large to keep.
#[derive(Default)]
pub(crate) struct Log {
    /// The codes of the results so far.
    codes: BTreeSet<&'static str>,
    failures: Vec<Value>,
}

impl Log {
    /// What to print for some more [`results`].
    pub(crate) fn add(&mut self, results: &str, diagnostics: &[Problem]) -> String {
        if diagnostics.is_empty() {
            return String::new();
        }
        let before = if self.codes.is_empty() { OPENING } else { "," };
        self.codes.extend(diagnostics.iter().map(|it| it.code));
        [before, results].concat()
    }

    pub(crate) fn note_failure(&mut self, why: &str) {
        self.failures.push(json!({ "level": "error", "message": message(why) }));
    }

    /// What is left to print.
    pub(crate) fn finish(&self) -> String {
        let opening = if self.codes.is_empty() { OPENING } else { "" };
        let rules: Value = self.codes.iter().map(|code| json!({ "id": code })).collect();
        let driver =
            json!({ "name": "Surmise", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
        let tool = to_string(&json!({ "driver": driver }));
        let invocation = to_string(&json!({
            "executionSuccessful": self.failures.is_empty(),
            "toolExecutionNotifications": self.failures,
        }));
        format!("{opening}],\"tool\":{tool},\"invocations\":[{invocation}]}}]}}\n")
    }
}

/// A relative path stays relative, so that a tool can resolve it against its own checkout.
fn uri(path: &Path) -> String {
    let is_absolute = path.is_absolute();
    // A name need not be UTF-8.
    let encoded = path.as_os_str().as_encoded_bytes().iter().map(|&byte| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        // The colon of a drive.
        b':' if cfg!(windows) && is_absolute => ":".to_owned(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    let encoded: String = encoded.collect();
    match is_absolute {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded.trim_start_matches("./").to_owned(),
    }
}
