//! The comment that documents a declaration, in any file of the project.

use surmise_base::{Db, File, Item, Span, Symbol, Text};
use surmise_syntax::{RawKind, TextRange, TextSize, Token, size};

use crate::Analysis;
use crate::settings::comments::SETTING_MARK;

/// Comments further up than this are no longer about the declaration.
const MAX_LINES: usize = 40;

/// A comment without its marks.
#[derive(Clone)]
pub(crate) struct Documentation {
    pub(crate) text: String,
    /// Whether it is of the kind that the language has a markup for.
    pub(crate) has_markup: bool,
}

impl Analysis {
    /// The comment on the declaration whose name is `span`, or on its whole file if the span is
    /// empty.
    pub(crate) fn documentation_at(&self, span: Span) -> Option<Documentation> {
        match self.symbol_at(span) {
            Some((item, symbol)) => self.documentation(item, symbol),
            None if span.range.is_empty() => self.comment_of_file(self.file_of(span)),
            None => None,
        }
    }

    pub(crate) fn documentation(&self, item: Item, symbol: &Symbol) -> Option<Documentation> {
        let file = item.file(&self.db);
        let start = item.start(&self.db);
        if let Some(comment) = self.comment_after(file, start + symbol.extent.end()) {
            return joined(self.lines_of(comment), self.is_marked(comment));
        }
        // A comment above a line belongs to the first thing that the line declares.
        let text = file.text(&self.db);
        let line = text.line_range(text.line_of(start + symbol.extent.start()))?;
        let symbols = &self.facts(item).symbols;
        let first = symbols.partition_point(|it| start + it.range.start() < line.start());
        let leads = symbols.get(first)?.range == symbol.range
            && self.items_of(file, line).next().is_some_and(|(first, _)| first == item);
        leads.then(|| self.comment_above(file, line.start())).flatten()
    }

    fn is_marked(&self, comment: Token<'_>) -> bool {
        is_marked(&self.db, self.file, comment)
    }

    /// A marked comment that follows `end` closely, and is not rather about what comes next.
    fn comment_after(&self, file: File, end: TextSize) -> Option<Token<'_>> {
        self.language().implementation.modules()?;
        let text = file.text(&self.db);
        let is_filler = |it: &Token<'_>| it.is_trivia() && it.kind() != RawKind::COMMENT;
        let tokens = file.tree(&self.db).tokens_from(end);
        let mut tokens = tokens.filter(|it| !it.text().trim().is_empty()).peekable();
        let mut last_end = end;
        while let Some(filler) = tokens.next_if(|it| is_filler(it) || it.text() == ";") {
            last_end = filler.range().end();
        }
        let comment = tokens.next().filter(|it| self.is_marked(*it))?;
        let is_also_above = |next: Token<'_>| {
            !next.is_trivia()
                && lines_between(text, comment.range().end(), next.range().start()) == 1
        };
        match lines_between(text, last_end, comment.range().start()) {
            0 => Some(comment),
            // Between two declarations, only the file's habit tells.
            1 if tokens.next().is_some_and(is_also_above) => {
                (!writes_comments_above(&self.db, file)).then_some(comment)
            }
            1 => Some(comment),
            _ => None,
        }
    }

    /// The first marked comment before any code, unless it is about that code.
    fn comment_of_file(&self, file: File) -> Option<Documentation> {
        let mut tokens = file.tree(&self.db).tokens_from(0.into());
        let comment =
            tokens.by_ref().take_while(|it| it.is_trivia()).find(|it| self.is_marked(*it))?;
        let gap = tokens.next()?.range();
        let stands_apart = lines_between(file.text(&self.db), gap.start(), gap.end()) > 1;
        joined(self.lines_of(comment), self.is_marked(comment)).filter(|_| stands_apart)
    }

    /// The comments that stand alone on the lines directly above the one that holds `offset`.
    fn comment_above(&self, file: File, offset: TextSize) -> Option<Documentation> {
        let text = file.text(&self.db);
        let mut line = text.line_of(offset);
        let mut lines = Vec::new();
        let mut has_markup = true;
        while let Some(comment) = self.comment_ending_line_before(file, line) {
            line = text.line_of(comment.range().start());
            let indent = TextRange::new(text.line_range(line)?.start(), comment.range().start());
            let alone = text[indent].trim_start_matches('\u{feff}').trim().is_empty();
            if !alone || lines.len() >= MAX_LINES || self.documents_line_above(file, comment) {
                break;
            }
            has_markup &= self.is_marked(comment);
            lines.extend(self.lines_of(comment).into_iter().rev());
        }
        lines.reverse();
        joined(lines, has_markup)
    }

    /// Whether the comment is the [`Self::comment_after`] of some declaration.
    fn documents_line_above(&self, file: File, comment: Token<'_>) -> bool {
        let before = file.text(&self.db)[TextRange::up_to(comment.range().start())].trim_end();
        let end = size(before.len());
        // The comment on a record's field follows the field's `;`.
        let ends = [end, size(before.trim_end_matches(';').trim_end().len())];
        let ends_declaration = |(item, start): (Item, TextSize)| {
            self.facts(item).symbols.iter().any(|it| ends.contains(&(start + it.extent.end())))
        };
        self.comment_after(file, end).is_some()
            && self.items_of(file, TextRange::empty(end)).any(ends_declaration)
    }

    fn comment_ending_line_before(&self, file: File, line: u32) -> Option<Token<'_>> {
        let range = file.text(&self.db).line_range(line.checked_sub(1)?)?;
        let last_byte = self.source_of(file, range).trim_end().len().checked_sub(1)?;
        let token = file.tree(&self.db).token_at(range.start() + size(last_byte))?;
        (token.kind() == RawKind::COMMENT).then_some(token)
    }

    fn lines_of(&self, comment: Token<'_>) -> Vec<String> {
        let body = self.comment_body(comment).replace("\r\n", "\n");
        let lines = body.split(['\n', '\r']).map(|it| it.trim().trim_start_matches("* "));
        lines.filter(|it| !it.starts_with(SETTING_MARK)).map(str::to_owned).collect()
    }
}

/// Whether some marked comment follows a blank line and has code directly below it.
#[salsa::tracked(returns(copy))]
fn writes_comments_above(db: &dyn Db, file: File) -> bool {
    let text = file.text(db);
    let mut previous_end = None;
    let mut waiting_end = None;
    for token in file.tree(db).tokens_from(0.into()) {
        let range = token.range();
        if token.text().trim().is_empty() {
            continue;
        }
        let is_below = |end| lines_between(text, end, range.start()) <= 1;
        if !token.is_trivia() && waiting_end.is_some_and(is_below) {
            return true;
        }
        let stands_apart = is_marked(db, file, token) && !previous_end.is_some_and(is_below);
        waiting_end = stands_apart.then_some(range.end());
        previous_end = Some(range.end());
    }
    false
}

/// Whether a comment is of the kind that the language keeps for documentation.
fn is_marked(db: &dyn Db, file: File, comment: Token<'_>) -> bool {
    let modules = file.language(db).modules();
    modules.is_some_and(|it| comment.text().starts_with(it.documentation_mark()))
}

fn lines_between(text: &Text, from: TextSize, to: TextSize) -> u32 {
    text.line_of(to) - text.line_of(from)
}

fn joined(mut lines: Vec<String>, has_markup: bool) -> Option<Documentation> {
    lines.truncate(MAX_LINES);
    let text = lines.join("\n").trim().to_owned();
    (!text.is_empty()).then_some(Documentation { text, has_markup })
}
