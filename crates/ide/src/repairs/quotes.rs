//! Candidates for a string that is in the wrong quotes, or lacks its closing one.

use surmise_base::Confidence;
use surmise_base::repair::{Candidate, cost};
use surmise_base::words::excerpt;
use surmise_syntax::{TextRange, size};

use super::neighbourhood::Neighbourhood;

/// What is likelier to follow a string than to end one.
const FOLLOWERS: [&str; 10] = [")", "]", ";", " ->", " in", " else", " @", " ^", " ||", " +"];

/// So many places are tried for a closing quote.
const MAX_ENDS: usize = 5;

pub(super) fn candidates(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let text = near.analysis.text();
    let Some(line) = text.line_range(text.line_of(near.place.start())) else { return Vec::new() };
    let mut candidates = Vec::new();
    // Where a lone `'` starts a symbol, the error shows at the second one.
    for word in &near.words[near.faulty.start.saturating_sub(1)..near.faulty.end] {
        let start = word.range.start();
        if !line.contains(start) {
            continue;
        }
        let rest = near.source(TextRange::new(start, line.end()));
        if let Some((inner, _)) = rest.strip_prefix('\'').and_then(|it| it.split_once('\'')) {
            let range = TextRange::at(start, size(inner.len() + "''".len()));
            let title = format!("Put {} in double quotes", excerpt(inner));
            let edit = (range, format!("\"{}\"", inner.replace('"', "\\\"")));
            candidates.push(
                Candidate::new(cost::LIKELY + 1, title, [edit]).with_confidence(Confidence::Likely),
            );
        } else if rest.starts_with('"') && rest.matches('"').count() == 1 {
            for (end, rank) in string_ends(rest).take(MAX_ENDS).zip(0..) {
                let title = format!("Close the string after {}", excerpt(&rest[..end]));
                let edit = (TextRange::empty(start + size(end)), "\"".to_owned());
                candidates.push(Candidate::new(cost::EVIDENT + 3 * rank, title, [edit]));
            }
        }
    }
    candidates
}

/// Where a string may have been meant to end, given the rest of its line.
fn string_ends(rest: &str) -> impl Iterator<Item = usize> {
    let is_followed = move |&end: &usize| FOLLOWERS.iter().any(|it| rest[end..].starts_with(it));
    rest.char_indices().map(|(index, _)| index).filter(is_followed).chain([rest.trim_end().len()])
}
