//! Everything that is wrong with a file, in source order.

use surmise_base::codes;

use crate::{Analysis, Diagnostic};

impl Analysis {
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let text = self.text();
        let mut diagnostics = Vec::new();
        let mut broken_lines: Vec<u32> = Vec::new();
        for error in self.tree().errors() {
            // What follows a limit is cut up at guessed places, so its errors could be false.
            if error.exceeds_limit {
                return vec![Diagnostic::error(codes::LIMIT_EXCEEDED, error.range, error.message)];
            }
            let line = text.line_of(error.range.start());
            if broken_lines.last().is_none_or(|&last| last < line) {
                broken_lines.push(line);
                let code = self.language().info().syntax_error;
                diagnostics.push(Diagnostic::error(code, error.range, error.message));
            }
        }

        for diagnostic in self.language_diagnostics() {
            let range = self.in_file(diagnostic.place);
            let next_broken = broken_lines.partition_point(|&it| it < text.line_of(range.start()));
            if broken_lines.get(next_broken).is_none_or(|&it| it > text.line_of(range.end())) {
                diagnostics.push(diagnostic.map_places(|&span| self.in_file(span)));
            }
        }
        diagnostics.extend_from_slice(&self.setting_errors);
        diagnostics.sort_by_key(|it| (it.place.start(), it.severity));
        diagnostics.dedup();
        diagnostics
    }
}
