//! An item as an assist sees it: its solution, its text, and where it stands in its file.

use surmise_base::assist::{Assist, AssistKind};
use surmise_base::{Edit, Text};
use surmise_syntax::{TextRange, TextSize};

use super::forms::Phrase;
use crate::edit::changes::Change;
use crate::edit::precedence::{OPEN, SEQUENCE};
use crate::edit::source::Source;
use crate::hir::ExprId;
use crate::solution::Solution;
use crate::syntax::{Kind, Token};

/// Ranges count from the start of the item, but for those of a finished [`Assist`].
pub(super) struct Desk<'a> {
    pub(super) solution: Solution<'a>,
    pub(super) source: Source<'a>,
    file: &'a Text,
    start: TextSize,
}

impl<'a> Desk<'a> {
    pub(super) fn new(solution: Solution<'a>) -> Desk<'a> {
        let Solution { db, item, body, .. } = solution;
        let (file, start, syntax) = (item.file(db).text(db), item.start(db), item.syntax(db));
        let text = file.get(std::ops::Range::<usize>::from(syntax.range() + start));
        Desk { solution, source: Source::new(text.unwrap_or_default(), syntax, body), file, start }
    }

    pub(super) fn assist(
        &self,
        kind: AssistKind,
        title: String,
        changes: impl IntoIterator<Item = Change>,
    ) -> Assist {
        let edit = |(place, text): Change| {
            let mut edit = Edit { place, text };
            self.source.keep_apart(&mut edit);
            Edit { place: edit.place + self.start, text: edit.text }
        };
        Assist { kind, title, edits: changes.into_iter().map(edit).collect() }
    }

    /// The text of the line up to an offset. It may start before the item does.
    pub(super) fn line_before(&self, offset: TextSize) -> &'a str {
        let offset = offset + self.start;
        let line = self.file.line_range(self.file.line_of(offset)).unwrap_or_default();
        &self.file[TextRange::new(line.start().min(offset), offset)]
    }

    /// The blanks at the start of the line that holds an offset.
    pub(super) fn indent(&self, offset: TextSize) -> &'a str {
        let line = self.line_before(offset);
        &line[..line.len() - line.trim_start().len()]
    }

    /// Blanks that reach as far as an offset does on its line.
    pub(super) fn margin(&self, offset: TextSize) -> String {
        self.line_before(offset).chars().map(|it| if it == '\t' { it } else { ' ' }).collect()
    }

    fn tokens(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let Solution { db, item, .. } = self.solution;
        item.syntax::<Kind>(db).all_tokens().filter(|it| !it.is_trivia())
    }

    pub(super) fn token_before(&self, offset: TextSize) -> Option<Token<'a>> {
        self.tokens().take_while(|it| it.range().end() <= offset).last()
    }

    /// Whether a `match`, a `fun` or a `let` in the place of the expression needs parentheses.
    pub(super) fn must_close(&self, expr: ExprId) -> bool {
        use Kind::*;
        let end = self.source.range(expr).end();
        let next = self.tokens().find(|it| it.range().start() >= end).map(|it| it.kind());
        let ends_here =
            next.is_none_or(|it| matches!(it, RParen | End | In | Done | Separator | And));
        !self.source.is_enclosed(expr) && (self.source.needed(expr) > SEQUENCE || !ends_here)
    }

    /// Puts a phrase in the place of an expression, with the parentheses that it needs there.
    pub(super) fn replacement(&self, expr: ExprId, phrase: &Phrase) -> Change {
        let range = self.source.range(expr);
        match phrase.level == OPEN && self.must_close(expr) {
            true => (range, format!("({})", phrase.text)),
            false if self.source.is_enclosed(expr) => (range, phrase.text.clone()),
            false => (range, phrase.at_level(self.source.needed(expr))),
        }
    }
}
