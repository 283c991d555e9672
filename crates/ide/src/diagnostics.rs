//! Everything that is wrong with a file, in source order.

use surmise_base::codes;
use surmise_syntax::{TextRange, TextSize};

use crate::{Analysis, Diagnostic, Edit};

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
                diagnostics.push(self.placed(diagnostic));
            }
        }
        diagnostics.extend_from_slice(&self.setting_errors);
        diagnostics.sort_by_key(|it| (it.place.start(), it.severity));
        diagnostics.dedup();
        diagnostics
    }

    fn placed(&self, diagnostic: &surmise_base::Diagnostic) -> Diagnostic {
        let mut placed = diagnostic.map_places(|&span| self.in_file(span));
        placed.related.sort_by_key(|it| it.place.start());
        for edit in placed.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
            self.suit_to_file(edit);
        }
        placed
    }

    /// Languages write fixes with no thought of CRLF or of a byte-order mark.
    fn suit_to_file(&self, edit: &mut Edit) {
        let text = self.text();
        if let (Some(first), Some(second)) = (text.line_range(0), text.line_range(1))
            && !edit.text.contains('\r')
        {
            edit.text =
                edit.text.replace('\n', self.source(TextRange::new(first.end(), second.start())));
        }
        if edit.place.end() == 0.into() && text.starts_with('\u{feff}') {
            edit.place = TextRange::empty(TextSize::of('\u{feff}'));
        }
    }
}
