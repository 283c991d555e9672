//! Finding a language's [`Habit`]s near an error.

use surmise_base::repair::{Candidate, Habit};
use surmise_base::words::{code, excerpt};
use surmise_syntax::{TextRange, TokenClass};

use super::neighbourhood::{Neighbourhood, Word};

/// The code that one of a pattern's placeholders, such as `$e`, stood for.
struct Capture {
    placeholder: &'static str,
    range: TextRange,
}

type Captures = Vec<Capture>;

/// So many words from the error add one to a habit's cost.
const WORDS_PER_COST: u32 = 6;

pub(super) fn candidates(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for habit in near.phrasebook.habits.iter().chain(near.phrasebook.shared_habits) {
        let pieces: Vec<_> = habit.pattern.split(' ').collect();
        // An operand does not start at its own field, or at the type that it is made of.
        let is_inside_operand = |start: usize| {
            let before = near.source(TextRange::up_to(near.words[start].range.start()));
            habit.pattern.starts_with("$n") && (before.ends_with('.') || before.ends_with("new "))
        };
        // An error that is found at the end of a line may be about the word that follows.
        let nearby = near.nearby(1);
        let starts = nearby.start..nearby.end.max(near.faulty.end + 1).min(near.words.len());
        for start in starts.filter(|&it| !is_inside_operand(it)) {
            let mut captures = Captures::new();
            if let Some(end) = matches(near, &pieces, start, &mut captures) {
                let distance = (start..end).map(|it| near.distance(it)).min().unwrap_or(0);
                let range = near.words[start].range.cover(near.words[end - 1].range);
                let candidate = rewritten(near, habit, range, &captures);
                let cost = habit.cost + distance / WORDS_PER_COST;
                candidates.extend(candidate.map(|it| Candidate { cost, ..it }));
            }
        }
    }
    candidates
}

/// The index after the last word that the pieces match.
fn matches(
    near: &Neighbourhood<'_>,
    pieces: &[&'static str],
    start: usize,
    captures: &mut Captures,
) -> Option<usize> {
    let Some((&piece, rest)) = pieces.split_first() else { return Some(start) };
    let words = &near.words;
    let ends = match piece {
        "^" => return matches(near, rest, start, captures).filter(|_| starts_step(words, start)),
        "$c" | "$d" => word_end(words, start, |it| ["<", "<=", ">", ">="].contains(&it.text)),
        "$t" => {
            word_end(words, start, |it| matches!(it.class, TokenClass::Name | TokenClass::Keyword))
        }
        "$l" => line_end(words, start).into_iter().collect(),
        "$n" | "$m" => operand_ends(words, start),
        "$e" | "$f" | "$g" => code_ends(words, start, rest),
        _ => return matches(near, rest, literal_end(near, piece, start)?, captures),
    };
    ends.into_iter().find_map(|end| {
        let range = words[start].range.cover(words[end - 1].range);
        let earlier = captures.iter().find(|it| it.placeholder == piece);
        if earlier.is_some_and(|it| near.source(it.range) != near.source(range)) {
            return None;
        }
        captures.push(Capture { placeholder: piece, range });
        matches(near, rest, end, captures).or_else(|| captures.pop().and(None))
    })
}

/// Whether the word is the first of its line or of a statement.
fn starts_step(words: &[Word<'_>], index: usize) -> bool {
    let last = index.checked_sub(1).map(|it| words[it]);
    last.zip(words.get(index))
        .is_none_or(|(last, next)| last.line < next.line || last.text.ends_with([';', '{']))
}

fn word_end(words: &[Word<'_>], start: usize, fits: fn(&Word<'_>) -> bool) -> Vec<usize> {
    words.get(start).filter(|it| fits(it)).map(|_| start + 1).into_iter().collect()
}

/// The index after the last word on the line of the one before `start`, if more follow that.
fn line_end(words: &[Word<'_>], start: usize) -> Option<usize> {
    let line = words.get(start.checked_sub(1)?)?.line;
    Some(words.partition_point(|it| it.line <= line)).filter(|&end| end > start)
}

/// A piece may be several tokens, as `++` is where the language has only `+`.
fn literal_end(near: &Neighbourhood<'_>, piece: &str, start: usize) -> Option<usize> {
    let first = near.words.get(start).filter(|it| piece.starts_with(it.text))?;
    let range = TextRange::at(first.range.start(), surmise_syntax::size(piece.len()));
    let last = near.words[start..].iter().position(|it| it.range.end() == range.end())?;
    (near.source(range) == piece).then_some(start + last + 1)
}

/// The index after the bracket that closes the one at `open`.
fn past_brackets(words: &[Word<'_>], open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    let closes = |word: &Word<'_>| {
        match word.class {
            TokenClass::Open(_) => depth += 1,
            TokenClass::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    };
    Some(open + words[open..].iter().position(closes)? + 1)
}

/// Where an operand that starts here may end, the longest first.
fn operand_ends(words: &[Word<'_>], start: usize) -> Vec<usize> {
    let is_atom = |it: &&Word<'_>| {
        matches!(it.class, TokenClass::Name | TokenClass::Number | TokenClass::String)
    };
    if words.get(start).filter(is_atom).is_none() {
        return Vec::new();
    }
    let longer = |&end: &usize| {
        let next = words.get(end).filter(|it| it.range.start() == words[end - 1].range.end())?;
        match next.text {
            "(" | "[" => past_brackets(words, end),
            "." if words.get(end + 1)?.text.starts_with(['(', '[']) => {
                past_brackets(words, end + 1)
            }
            "." => words.get(end + 1).filter(is_atom).map(|_| end + 2),
            _ => None,
        }
    };
    let mut ends: Vec<_> = std::iter::successors(Some(start + 1), longer).collect();
    ends.reverse();
    ends
}

/// Where balanced code that starts here may end, the shortest first. As the last piece of a
/// pattern, it runs to the end of its statement or line.
fn code_ends(words: &[Word<'_>], start: usize, later_pieces: &[&str]) -> Vec<usize> {
    let is_last = later_pieces.is_empty();
    let longer = |&end: &usize| {
        let next = words.get(end)?;
        let leaves_line = end > start && next.line > words[end - 1].line;
        match next.class {
            TokenClass::Close(_) => None,
            _ if next.text.starts_with(';') => None,
            _ if is_last && (leaves_line || ["else", "in", "done", "end"].contains(&next.text)) => {
                None
            }
            _ => past_brackets(words, end),
        }
    };
    let ends = std::iter::successors(Some(start), longer).skip(1);
    if is_last { ends.last().into_iter().collect() } else { ends.collect() }
}

/// The edit that rewrites a habit. There is none if it would lose a comment or a line break.
fn rewritten(
    near: &Neighbourhood<'_>,
    habit: &Habit,
    range: TextRange,
    captures: &Captures,
) -> Option<Candidate> {
    let mut text = String::new();
    let mut rest = habit.rewrite;
    while let Some(character) = rest.chars().next() {
        let capture = captures.iter().find(|it| rest.starts_with(it.placeholder));
        let (written, read) = capture
            .map_or((&rest[..character.len_utf8()], character.len_utf8()), |it| {
                (near.source(it.range), it.placeholder.len())
            });
        text.push_str(written);
        rest = &rest[read..];
    }
    let old = near.source(range);
    let comments = near.analysis.language().info().comments.iter().map(|&(opener, _)| opener);
    if comments.chain(["\n"]).any(|it| old.matches(it).count() > text.matches(it).count()) {
        return None;
    }
    let title = match text.is_empty() {
        true => format!("Remove {}", excerpt(old)),
        false => format!("Change {} to {}", excerpt(old), code(&text)),
    };
    let candidate = Candidate::new(habit.cost, title, [(range, near.spaced(range, &text))]);
    Some(Candidate {
        hint: habit.lesson.map(str::to_owned),
        confidence: habit.confidence,
        ..candidate
    })
}
