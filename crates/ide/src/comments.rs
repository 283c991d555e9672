//! What comments say: settings, and the documentation of the declaration below them.

use surmise_base::codes;
use surmise_syntax::{RawKind, TextSize, Token, size};

use crate::{Analysis, Diagnostic, Settings};

const SETTING_MARK: &str = "surmise:";

/// Comments further up than this are no longer about the declaration.
const MAX_DOCUMENTATION_LINES: usize = 40;

impl Analysis {
    /// Applies each `surmise: KEY=VALUE` comment, and warns of those that are not valid.
    pub(crate) fn apply_setting_comments(&self, outer: &Settings) -> (Settings, Vec<Diagnostic>) {
        let (mut settings, mut errors) = (outer.clone(), Vec::new());
        let mut marks = memchr::memmem::find_iter(self.text().as_bytes(), SETTING_MARK).map(size);
        let Some(first) = marks.next() else { return (settings, errors) };
        let last = marks.last().unwrap_or(first);
        // One walk, since finding a token takes time in proportion to the comments before it.
        let tokens = self.tree().tokens_from(first).take_while(|it| it.range().start() <= last);
        for comment in tokens.filter(|it| it.kind() == RawKind::COMMENT) {
            let lines = self.comment_body(comment).split(['\n', '\r']);
            for assignments in lines.filter_map(|line| line.trim().strip_prefix(SETTING_MARK)) {
                let joined = assignments.split('=').map(str::trim).collect::<Vec<_>>().join("=");
                for assignment in joined.split([' ', '\t', ',']).filter(|it| it.contains('=')) {
                    if let Err(message) = settings.assign(assignment) {
                        let range = comment.range();
                        errors.push(Diagnostic::warning(codes::INVALID_SETTING, range, message));
                    }
                }
            }
        }
        (settings, errors)
    }

    /// The comments that stand alone on the lines directly above the one that holds `offset`.
    pub(crate) fn comment_above(&self, offset: TextSize) -> Option<String> {
        let text = self.text();
        let mut line = text.line_of(offset);
        let mut lines = Vec::new();
        while let Some(comment) = self.comment_ending_line_before(line) {
            line = text.line_of(comment.range().start());
            let indent =
                usize::from(text.line_range(line)?.start())..comment.range().start().into();
            let alone = text[indent].trim_start_matches('\u{feff}').trim().is_empty();
            if !alone || lines.len() >= MAX_DOCUMENTATION_LINES {
                break;
            }
            let body = self.comment_body(comment).replace("\r\n", "\n");
            let body = body.split(['\n', '\r']).map(|it| it.trim().trim_start_matches("* "));
            let prose = body.rev().filter(|it| !it.starts_with(SETTING_MARK));
            lines.extend(prose.map(str::to_owned));
        }
        let lines: Vec<_> = lines.into_iter().rev().take(MAX_DOCUMENTATION_LINES).collect();
        Some(lines.join("\n").trim().to_owned()).filter(|it| !it.is_empty())
    }

    fn comment_ending_line_before(&self, line: u32) -> Option<Token<'_>> {
        let range = self.text().line_range(line.checked_sub(1)?)?;
        let last_byte = self.source(range).trim_end().len().checked_sub(1)?;
        let token = self.tree().token_at(range.start() + size(last_byte))?;
        (token.kind() == RawKind::COMMENT).then_some(token)
    }

    /// A comment without its delimiters, doubled ones such as `///` and `(**` included.
    fn comment_body<'a>(&self, comment: Token<'a>) -> &'a str {
        let body = self.language().info().comments.iter().find_map(|&(open, close)| {
            let body = comment.text().strip_prefix(open)?;
            let body = body.strip_suffix(close).unwrap_or(body);
            Some(body.trim_start_matches(|c| open.ends_with(c)))
        });
        body.unwrap_or(comment.text())
    }
}
