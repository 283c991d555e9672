//! Workflow commands, which GitHub Actions shows as annotations on the lines.

use surmise_ide::words::printable;
use surmise_ide::{Place, Problem, Severity};

use super::{Subject, line_and_column, one_line};

pub(crate) fn diagnostics(subject: Subject<'_>, diagnostics: &[Problem]) -> String {
    let file = escape(&from_root(&subject.input.name())).replace(':', "%3A").replace(',', "%2C");
    // The job's log shows a message without its annotation's place.
    let placed = |place: &Place, message: &str| {
        let site = subject.site(place);
        let (line, column) = line_and_column(site.text, site.range.start());
        escape(&format!("{}:{line}:{column}: {message}", one_line(&from_root(&site.name()))))
    };
    let command = |it: &Problem| {
        let level = match it.severity {
            Severity::Note => "notice",
            other => other.name(),
        };
        let (line, column) = line_and_column(subject.text, it.place.range.start());
        let (end_line, end_column) = line_and_column(subject.text, it.place.range.end());
        // GitHub rejects columns on an annotation of several lines.
        let columns = match line == end_line {
            true => format!(",col={column},endColumn={end_column}"),
            false => String::new(),
        };
        let code = it.code;
        let mut message = placed(&it.place, &it.full_message());
        for related in &it.related {
            message += &format!("%0A{}", placed(&related.place, &related.message));
        }
        format!(
            "::{level} file={file},line={line},endLine={end_line}{columns},title={code}::{message}\n"
        )
    };
    diagnostics.iter().map(command).collect()
}

/// Writes a path as the repository names the file, on any system.
fn from_root(name: &str) -> String {
    let name = name.replace(std::path::MAIN_SEPARATOR, "/");
    name.strip_prefix("./").unwrap_or(&name).to_owned()
}

fn escape(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}
