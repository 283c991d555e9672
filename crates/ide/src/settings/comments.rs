//! The settings that comments give.

use surmise_base::codes;
use surmise_syntax::{RawKind, TextRange, Token, size};

use crate::{Analysis, Problem, Settings};

pub(crate) const SETTING_MARK: &str = "surmise:";

/// A file's settings. Working them out reads all of its text, so snapshots share them.
#[derive(Default)]
pub(crate) struct FileSettings {
    /// The settings that come from outside the file.
    pub(crate) outer: Settings,
    /// The settings in force, with the file's own comments applied.
    pub(crate) resolved: Settings,
    pub(crate) errors: Vec<Problem<TextRange>>,
}

impl Analysis {
    /// Applies each `surmise: KEY=VALUE` comment, and warns of those that are not valid.
    pub(crate) fn apply_setting_comments(&self, outer: Settings) -> FileSettings {
        let mut settings = FileSettings { resolved: outer.clone(), outer, errors: Vec::new() };
        if settings.outer.is_strict() {
            return settings;
        }
        let mut marks = memchr::memmem::find_iter(self.text().as_bytes(), SETTING_MARK).map(size);
        let Some(first) = marks.next() else { return settings };
        let last = marks.last().unwrap_or(first);
        // One walk, since finding a token takes time in proportion to the comments before it.
        let tokens = self.tree().tokens_from(first).take_while(|it| it.range().start() <= last);
        for comment in tokens.filter(|it| it.kind() == RawKind::COMMENT) {
            let lines = self.comment_body(comment).split(['\n', '\r']);
            for assignments in lines.filter_map(|line| line.trim().strip_prefix(SETTING_MARK)) {
                let joined = assignments.split('=').map(str::trim).collect::<Vec<_>>().join("=");
                let words = joined.split([' ', '\t', ',']);
                for assignment in words.filter(|it| it.contains('=') || looks_like_key(it)) {
                    if let Err(message) = settings.resolved.assign(assignment) {
                        let code = codes::INVALID_SETTING;
                        let range = comment.range();
                        settings.errors.push(Problem::warning(code, range, message));
                    }
                }
            }
        }
        settings
    }

    /// A comment without its delimiters, doubled ones such as `///` and `(**` included.
    pub(crate) fn comment_body<'a>(&self, comment: Token<'a>) -> &'a str {
        let body = self.language().info().comments.iter().find_map(|&(open, close)| {
            let body = comment.text().strip_prefix(open)?;
            let body = body.strip_suffix(close).unwrap_or(body);
            Some(body.trim_start_matches(|c| open.ends_with(c)))
        });
        body.unwrap_or(comment.text())
    }
}

/// A key whose `=` was forgotten is worth a warning. Prose that happens to follow the mark is not.
fn looks_like_key(word: &str) -> bool {
    let Some((group, rest)) = word.split_once('.') else { return false };
    let folder_lists = Settings::known_folder_lists().map(|it| it.key);
    let mut keys = Settings::known().map(|it| it.key).chain(folder_lists);
    !rest.is_empty() && keys.any(|key| key.split('.').next() == Some(group))
}
