//! The tokens around an error, which is where its repair is looked for.

use std::ops::Range;

use surmise_base::repair::Phrasebook;
use surmise_base::words::excerpt;
use surmise_syntax::{RawKind, TextRange, TextSize, TokenClass};

use crate::Analysis;

/// How far from the error tokens are read, in bytes. An edit that starts near it may end far away.
const READ_BEFORE: u32 = 400;
const READ_AFTER: u32 = 1_000;

/// How many tokens from the error an edit may start.
const REACH: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    pub(super) range: TextRange,
    pub(super) class: TokenClass,
    pub(super) line: u32,
}

impl Word<'_> {
    /// Whether it names something. A symbol such as `'red` is lexed like a name, but is a value.
    pub(super) fn is_name(&self) -> bool {
        self.class == TokenClass::Name
            && self.text.starts_with(|it: char| it.is_alphabetic() || it == '_' || it == '$')
    }
}

pub(super) struct Neighbourhood<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) phrasebook: &'static Phrasebook,
    pub(super) place: TextRange,
    /// The words around the error. Blanks and comments are left out, but text that is no token is
    /// not.
    pub(super) words: Vec<Word<'a>>,
    /// The words that the error covers.
    pub(super) faulty: Range<usize>,
}

impl<'a> Neighbourhood<'a> {
    pub(super) fn of(analysis: &'a Analysis, place: TextRange) -> Neighbourhood<'a> {
        let from = place.start().checked_sub(READ_BEFORE.into()).unwrap_or_default();
        let until = place.start() + TextSize::new(READ_AFTER);
        let tokens = analysis.tree().tokens_from(from).take_while(|it| it.range().start() < until);
        let is_blank = |text: &str| text.trim_start_matches('\u{feff}').trim().is_empty();
        let words: Vec<_> = tokens
            .filter(|it| it.kind() != RawKind::COMMENT && !is_blank(it.text()))
            .map(|it| Word {
                text: it.text(),
                range: it.range(),
                class: analysis.class(it.kind()),
                line: analysis.text().line_of(it.range().start()),
            })
            .collect();
        let first = words.partition_point(|it| it.range.end() <= place.start());
        let first = first.min(words.len().saturating_sub(1));
        let end = words.partition_point(|it| it.range.start() < place.end());
        let faulty = first..end.max(first + 1).min(words.len());
        Neighbourhood {
            analysis,
            phrasebook: analysis.language().implementation.phrasebook(),
            place,
            words,
            faulty,
        }
    }

    /// The words on the error's first line, and on so many lines of code before it.
    pub(super) fn nearby(&self, lines_before: usize) -> Range<usize> {
        let Some(first) = self.words.get(self.faulty.start) else { return 0..0 };
        let start_of = |line| self.words.partition_point(|it| it.line < line);
        let mut start = start_of(first.line);
        for _ in 0..lines_before {
            start = start_of(self.words[start.saturating_sub(1)].line);
        }
        let end = start_of(first.line + 1).max(self.faulty.end);
        start.max(self.faulty.start.saturating_sub(REACH))..end.min(self.faulty.start + REACH)
    }

    /// How many words from the error one is.
    pub(super) fn distance(&self, index: usize) -> u32 {
        let after = (index + 1).saturating_sub(self.faulty.end);
        self.faulty.start.saturating_sub(index).max(after) as u32
    }

    /// The words that are at most so many from the error, the nearest first.
    pub(super) fn nearest_first(&self, reach: u32) -> Vec<usize> {
        let mut indices: Vec<_> =
            (0..self.words.len()).filter(|&it| self.distance(it) <= reach).collect();
        indices.sort_by_key(|&it| self.distance(it));
        indices
    }

    pub(super) fn source(&self, range: TextRange) -> &'a str {
        self.analysis.source(range)
    }

    pub(super) fn quote(&self, range: TextRange) -> String {
        excerpt(self.source(range))
    }

    /// The words that the language's users write for this one, or in whose place they write it.
    pub(super) fn confused_with(&self, word: &'a str) -> impl Iterator<Item = &'static str> {
        let groups = self.phrasebook.confused.iter().map(|it| it.split(' '));
        groups
            .filter(move |it| it.clone().any(|it| it == word))
            .flatten()
            .filter(move |it| *it != word)
    }

    /// The edit that puts other text in a word's place, and keeps it apart from its neighbours.
    pub(super) fn replacement(&self, index: usize, text: &str) -> (TextRange, String) {
        let range = self.words[index].range;
        (range, self.spaced(range, text))
    }

    /// The text with a space on each side where it would join a word if it stood in that range.
    pub(super) fn spaced(&self, range: TextRange, text: &str) -> String {
        let source: &str = self.analysis.text();
        let joins = |a: &str, b: &str| {
            a.ends_with(|c: char| c.is_alphanumeric() || c == '"')
                && b.starts_with(char::is_alphanumeric)
        };
        let space = |is_needed| if is_needed { " " } else { "" };
        let before = source.get(..range.start().into()).unwrap_or_default();
        let after = source.get(range.end().into()..).unwrap_or_default();
        format!("{}{text}{}", space(joins(before, text)), space(joins(text, after)))
    }
}
