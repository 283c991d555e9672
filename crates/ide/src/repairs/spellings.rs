//! Candidates for a name that is nearly another in the file. Either of the two may be the misspelt one.

use surmise_base::repair::{Candidate, cost};
use surmise_base::words::code;
use surmise_base::{Confidence, is_slip_for, nearest_name};
use surmise_syntax::{Token, TokenClass};

use super::expressions::unsound_names;
use super::neighbourhood::Neighbourhood;

/// So many tokens from the start of the file are read, and so many of their names are tried.
const MAX_TOKENS: usize = 20_000;
const MAX_NAMES: usize = 4;

/// Every short name is nearly another.
const MIN_BYTES: usize = 3;

pub(super) fn candidates(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let [word] = &near.words[near.faulty.clone()] else { return Vec::new() };
    let is_declared = || near.analysis.definition(word.range.start()).is_some();
    if !word.is_name() || word.text.len() < MIN_BYTES || is_declared() {
        return Vec::new();
    }
    // In a pattern, a name that loses its capital would match anything.
    let has_capital = |name: &str| name.starts_with(char::is_uppercase);
    let is_alike = |it: &Token<'_>| {
        near.analysis.class(it.kind()) == TokenClass::Name
            && it.text() != word.text
            && has_capital(it.text()) == has_capital(word.text)
            && it.text().len().abs_diff(word.text.len()) <= 1
            && nearest_name(word.text, [it.text()]).is_some()
    };
    let tokens = || near.analysis.tree().tokens_from(0.into()).take(MAX_TOKENS);
    let count = |name: &str| tokens().filter(|it| it.text() == name).count();
    let mut firsts: Vec<Token<'_>> = Vec::new();
    for token in tokens().filter(is_alike) {
        if firsts.len() < MAX_NAMES && firsts.iter().all(|it| it.text() != token.text()) {
            firsts.push(token);
        }
    }
    let unsound = unsound_names(near);
    let mut candidates = Vec::new();
    for first in firsts {
        let own = code(word.text);
        let other = code(first.text());
        let edit = (word.range, first.text().to_owned());
        if !unsound.contains(&first.text()) {
            candidates.push(Candidate::new(
                cost::LIKELY + 2,
                format!("Change {own} to {other}"),
                [edit],
            ));
        }
        // Checking refuses this unless that is a declaration which nothing else uses.
        let edit = (first.range(), word.text.to_owned());
        let title = format!("Rename {other} to {own}");
        // The spelling that is written more often is the one that was meant. Where each is written
        // once, a lost letter is as common in a declaration as a spare one is in a use.
        let is_outvoted = (count(word.text) > 1 || first.text().len() < word.text.len())
            && is_slip_for(first.text(), word.text);
        candidates.push(match is_outvoted {
            true => {
                Candidate::new(cost::EVIDENT, title, [edit]).with_confidence(Confidence::Likely)
            }
            false => Candidate::new(cost::LIKELY + 4, title, [edit]),
        });
    }
    candidates
}
