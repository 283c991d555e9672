//! A program as its language's course sees it: what a compiler must say of it, and whether that is
//! what its test expects.

use std::path::Path;

use surmise_base::course::{CourseError, CourseReport, Judgement, Phase, ReadFile, TestProgram};
use surmise_base::{Encoding, Severity, codes};
use surmise_syntax::{SyntaxErrorOrigin, TextRange};

use crate::{Analysis, Place, Problem};

impl Analysis {
    /// The output and the exit status that the language's course asks of a compiler. It is `None`
    /// if the language has no such course.
    pub fn course_report(&self) -> Option<CourseReport> {
        Some(self.language().implementation.course()?.report(&self.course_errors()))
    }

    /// Compares the program at `path` with what its test expects, by the conventions of the
    /// language's course. It gives `None` if nothing is expected. It fails with a message if the
    /// expectation is damaged or cannot be read.
    pub fn judge_test(&self, path: &Path, read: ReadFile<'_>) -> Result<Option<Judgement>, String> {
        let Some(course) = self.language().implementation.course() else { return Ok(None) };
        course.judge(&TestProgram { path, text: self.text(), read }, &self.course_errors())
    }

    /// Turns each error that the file's own text expects into a note that says so.
    pub fn mark_expected_errors(&self, diagnostics: &mut [Problem]) {
        let is_error =
            |it: &Problem| it.severity == Severity::Error && it.code != codes::LIMIT_EXCEEDED;
        let course =
            self.language().implementation.course().filter(|_| diagnostics.iter().any(is_error));
        let Some(expected) = course.and_then(|it| it.expected_error(self.text())) else { return };
        for error in diagnostics.iter_mut().filter(|it| is_error(it)) {
            let line = self.text().line_of(error.place.range.start()) + 1;
            if expected.mark.matches(error.code, line) {
                let comment = Place { file: None, range: expected.written_at };
                *error = error.clone().with_related(comment, "the test expects it here");
                error.severity = Severity::Note;
                error.message.insert_str(0, "expected by this test: ");
            }
        }
    }

    /// The errors, sorted by phase and then by position.
    fn course_errors(&self) -> Vec<CourseError> {
        // A lexer sees all of the text first, so its errors count even on a line that has another.
        let lexical = self.tree().errors().filter(|it| it.origin == SyntaxErrorOrigin::Lexer);
        let syntax_error = self.language().info().syntax_error;
        let lexical = lexical.map(|it| Problem::error(syntax_error, it.range, it.message));
        let course = self.language().implementation.course();
        let further = course.iter().flat_map(|it| it.further_lexical_errors(&self.db, self.file));
        let mut errors: Vec<_> = lexical
            .chain(further)
            .map(|it| self.course_error(Phase::Lexical, it.code, it.place, it.message))
            .collect();
        // The lexer's errors come again among these, where no course reads past the first phase.
        for error in self.diagnostics().into_iter().filter(|it| it.severity == Severity::Error) {
            let is_syntactic = [syntax_error, codes::PROGRAM_SHAPE].contains(&error.code);
            let phase = if is_syntactic { Phase::Syntactic } else { Phase::Semantic };
            errors.push(self.course_error(phase, error.code, error.place, error.message));
        }
        errors.sort_by_key(|it| (it.phase, it.line, it.column));
        errors
    }

    fn course_error(
        &self,
        phase: Phase,
        code: &'static str,
        range: TextRange,
        message: String,
    ) -> CourseError {
        let start = self.text().position(range.start(), Encoding::Utf32);
        CourseError { phase, code, message, line: start.line + 1, column: start.column + 1 }
    }
}
