//! Workflow commands, which GitHub Actions shows as annotations on the lines.

use surmise_ide::words::printable;
use surmise_ide::{Diagnostic, Severity, Text};

use super::line_and_column;

pub(crate) fn diagnostics(name: &str, text: &Text, diagnostics: &[Diagnostic]) -> String {
    let file =
        escape(name.strip_prefix("./").unwrap_or(name)).replace(':', "%3A").replace(',', "%2C");
    let command = |it: &Diagnostic| {
        let level = match it.severity {
            Severity::Note => "notice",
            other => other.name(),
        };
        let (line, column) = line_and_column(text, it.place.start());
        let (end_line, end_column) = line_and_column(text, it.place.end());
        // GitHub rejects columns on an annotation of several lines.
        let columns = match line == end_line {
            true => format!(",col={column},endColumn={end_column}"),
            false => String::new(),
        };
        let (code, message) = (it.code, escape(&it.message));
        format!(
            "::{level} file={file},line={line},endLine={end_line}{columns},title={code}::{message}\n"
        )
    };
    diagnostics.iter().map(command).collect()
}

fn escape(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}
