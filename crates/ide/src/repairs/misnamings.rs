//! Names that the language forbids: a keyword, or a capital where a name starts in lower case.
//!
//! Such a name causes an error at each of its uses, and none of them says why. This module puts one
//! error in their place, with a fix that renames every use.

use std::sync::Arc;

use surmise_base::words::{code, uncapitalised};
use surmise_base::{Text, codes};
use surmise_syntax::{TextRange, TextSize, Tree, indent_at, size};

use super::lessons::{MAX_ERRORS, MAX_ITEM_BYTES};
use super::neighbourhood::{Neighbourhood, Word};
use crate::{Analysis, Place, Problem, Settings, Severity};

/// How many words from an error the name that causes it may stand.
const REACH: u32 = 2;

/// Each use of a keyword is found by parsing again, so only this many are.
const MAX_KEYWORD_USES: usize = 12;

/// A forbidden name.
struct Misnaming {
    fact: String,
    rule: &'static str,
    /// Where the name is written. The error goes at the first.
    uses: Vec<TextRange>,
    renamed: String,
}

impl Analysis {
    /// Replaces the errors that each forbidden name causes with one error at the name.
    pub(crate) fn report_misnamings(&self, problems: &mut Vec<Problem>) {
        for index in 0..MAX_ERRORS {
            let Some(problem) = problems.get(index) else { return };
            let Some(Misnaming { fact, rule, uses, renamed }) = self.misnaming_behind(problem)
            else {
                continue;
            };
            let here = |range| Place { file: None, range };
            let title = format!("Rename {} to {}", code(self.source(uses[0])), code(&renamed));
            problems[index] = Problem::error(problem.code, here(uses[0]), fact)
                .with_rule(rule)
                .with_fix(title, uses.iter().map(|&it| (here(it), renamed.clone())));

            let line = |range: TextRange| self.text().line_of(range.start());
            let mut later = problems.split_off(index + 1);
            later.retain(|it| {
                it.severity != Severity::Error
                    || uses.iter().all(|&own| line(own) != line(it.place.range))
            });
            problems.append(&mut later);
        }
    }

    fn misnaming_behind(&self, problem: &Problem) -> Option<Misnaming> {
        let place = problem.place.range;
        let is_unknown_name =
            problem.code == codes::UNKNOWN_NAME && problem.preferred_fix().is_none();
        let is_syntax_error = problem.code == self.language().info().syntax_error;
        if !is_unknown_name && !is_syntax_error {
            return None;
        }
        let near = Neighbourhood::of(self, place);
        let reach = if is_syntax_error { REACH } else { 0 };
        near.nearest_first(reach).into_iter().find_map(|index| {
            let keyword =
                || self.keyword_as_name(near.words[index], place).filter(|_| is_syntax_error);
            self.capitalised_name(&near, index, is_syntax_error).or_else(keyword)
        })
    }

    fn capitalised_name(
        &self,
        near: &Neighbourhood<'_>,
        index: usize,
        is_syntax_error: bool,
    ) -> Option<Misnaming> {
        let word = near.words[index];
        let is_declared =
            near.phrasebook.lower_case_after.contains(&near.words[index.checked_sub(1)?].text);
        if !is_declared
            || !word.is_name()
            || !word.text.starts_with(|it: char| it.is_ascii_uppercase())
        {
            return None;
        }
        let renamed = match word.text.contains(char::is_lowercase) {
            true => uncapitalised(word.text),
            false => word.text.to_lowercase(),
        };
        let item = self.items_around(word.range.cover(near.place))?;
        let mut patched = self.source(item).to_owned();
        patched.replace_range(std::ops::Range::<usize>::from(word.range - item.start()), &renamed);
        if is_syntax_error && self.parse(&patched).errors().next().is_some() {
            return None;
        }
        let is_module =
            |end: TextSize| self.text()[TextRange::new(end, self.text().end())].starts_with('.');
        let uses = self.tree().tokens_from(word.range.start());
        let uses = uses.filter(|it| it.text() == word.text && !is_module(it.range().end()));
        let uses: Vec<_> = uses.map(|it| it.range()).collect();
        (uses.first() == Some(&word.range)).then(|| Misnaming {
            fact: format!(
                "{} starts with a capital, so it is read as a constructor",
                code(word.text)
            ),
            rule: "the name of a function or a variable starts with a lower-case letter",
            uses,
            renamed,
        })
    }

    /// A keyword is meant as a name if its item parses with a name in its place, and that name is
    /// declared there or is a label.
    fn keyword_as_name(&self, word: Word<'_>, error: TextRange) -> Option<Misnaming> {
        let first = name_in(word.text, word.range);
        let keyword = self.source(first);
        if !self.language().info().grammar.keywords.contains(&keyword) {
            return None;
        }
        let item = self.items_around(first.cover(error))?;
        let after = self.source(TextRange::new(first.end(), item.end())).trim_start();
        let is_label = first != word.range
            || after.starts_with(':') && !after.starts_with("::") && !after.starts_with(":=");
        // A keyword that starts a line is meant as one, and the line above is unfinished.
        if !is_label && indent_at(self.text(), first.start()).is_some() {
            return None;
        }
        let (patched, uses) = self.with_keyword_renamed(item, vec![first]);
        if self.parse(&patched).errors().next().is_some() {
            return None;
        }
        if !is_label {
            let alone =
                Analysis::new(self.language(), Arc::new(Text::new(patched)), Settings::default());
            alone.name_holding(first.start() - item.start()).filter(|it| it.is_declaration)?;
        }
        let uses = match self.text().end() <= MAX_ITEM_BYTES.into() {
            true => self.with_keyword_renamed(self.whole_file(), uses).1,
            false => uses,
        };
        Some(Misnaming {
            fact: format!("{} is a keyword, so it cannot be a name", code(keyword)),
            rule: "keywords are reserved for the language itself",
            uses,
            renamed: format!("{keyword}_"),
        })
    }

    /// The text of a region with a name in place of some uses of a keyword, and of each later one
    /// that a syntax error then stands beside. All those uses come with it.
    fn with_keyword_renamed(
        &self,
        region: TextRange,
        mut uses: Vec<TextRange>,
    ) -> (String, Vec<TextRange>) {
        let keyword = self.source(uses[0]);
        let mut patched = self.source(region).to_owned();
        loop {
            // The stand-in is as long as the keyword, so that no offset changes.
            for range in &uses {
                let end = usize::from(range.end() - region.start());
                patched.replace_range(end - 1..end, "_");
            }
            let beside = |error: TextRange| {
                let near = Neighbourhood::of(self, error + region.start());
                let names = near
                    .nearest_first(1)
                    .into_iter()
                    .map(|it| name_in(near.words[it].text, near.words[it].range));
                { names }.find(|it| {
                    self.source(*it) == keyword
                        && region.contains_range(*it)
                        && it.start() > uses[0].start()
                        && !uses.contains(it)
                })
            };
            let next =
                self.parse(&patched).errors().take(MAX_ERRORS).find_map(|it| beside(it.range));
            match next.filter(|_| uses.len() < MAX_KEYWORD_USES) {
                Some(next) => uses.push(next),
                None => return (patched, uses),
            }
        }
    }

    pub(super) fn parse(&self, text: &str) -> Tree {
        Tree::parse(&self.language().info().grammar, text)
    }
}

/// The range of the name in a token, which is less than all of a label such as `~to:`.
fn name_in(token: &str, range: TextRange) -> TextRange {
    match token.strip_prefix(['~', '?']).and_then(|it| it.strip_suffix(':')) {
        Some(name) => TextRange::at(range.start() + size(1), size(name.len())),
        None => range,
    }
}
