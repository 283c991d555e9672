//! Candidates for a syntax error: a token that is missing, wrong or spare.

use surmise_base::repair::{Candidate, cost};
use surmise_base::words::code;
use surmise_base::{Confidence, is_slip_for};
use surmise_syntax::{Missing, Side, TextRange, TokenClass, indent_at};

use super::neighbourhood::{Neighbourhood, Word};

/// How many words from the error a token that the parser did not ask for may be wrong or missing.
const CLOSE_BY: u32 = 3;

/// Punctuation that a program does not parse without. Any other token brings a meaning of its own,
/// which the author has not shown.
fn is_punctuation(token: &str) -> bool {
    token.chars().all(|it| "()[]{};,:".contains(it))
}

fn likely_if(is_likely: bool) -> Confidence {
    if is_likely { Confidence::Likely } else { Confidence::Plausible }
}

pub(super) fn candidates(near: &Neighbourhood<'_>, missing: Option<Missing>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let Missing { tokens: asked, side } =
        missing.unwrap_or(Missing { tokens: Vec::new(), side: Side::Before });
    // The gap between two words where the error says that a token belongs.
    let told = match side {
        Side::Before => near.faulty.start,
        Side::After => near.faulty.end,
    };
    let nearby = near.nearby(1);
    for gap in nearby.start..=nearby.end {
        let away = gap.abs_diff(told) as u32;
        let ends_line = near
            .words
            .get(gap)
            .zip(gap.checked_sub(1))
            .is_none_or(|(next, last)| next.line > near.words[last].line);
        // Moved along, an `else` would cut its branch in two.
        // Several words are an example of what is missing, such as `[x 1]`.
        let is_fit = |token: &str| (away == 0 || token != "else") && !token.contains(' ');
        for (token, rank) in asked.iter().zip(0..).filter(|(it, _)| is_fit(it)) {
            let cost = cost::LIKELY + rank + if away == 0 { 0 } else { 5 + away / 2 };
            // A sign at the end of a line would lack all that follows it.
            let is_dangling = ends_line && ["=", "#"].contains(token);
            let is_told = away == 0 && !is_punctuation(token) && !is_dangling;
            let told =
                |it: Candidate| if is_told { it.with_confidence(Confidence::Likely) } else { it };
            candidates.extend(insertion(near, gap, token, cost).map(told));
        }
        for (token, rank) in near.phrasebook.omitted.iter().zip(0..) {
            let is_bracket = token.starts_with(['(', '[', '{', ')']);
            if away <= CLOSE_BY || ends_line || is_bracket {
                let away = if ends_line { away.min(2) } else { away };
                candidates.extend(insertion(near, gap, token, cost::PLAUSIBLE + rank / 3 + away));
            }
        }
        if gap > told && gap <= near.words.len() && told < near.words.len() {
            let range = near.words[told].range.cover(near.words[gap - 1].range);
            let cost = cost::PLAUSIBLE - 2 + (nearby.end - gap) as u32 / 4;
            candidates.push(parenthesised(near, range, cost));
        }
    }
    for index in nearby {
        let word = near.words[index];
        let away = near.distance(index);
        let ends_line = near.words.get(index + 1).is_some_and(|next| next.line > word.line);
        let change = |token: &str, cost| {
            let title = format!("Change {} to {}", code(word.text), code(token));
            Candidate::new(cost, title, [near.replacement(index, token)])
        };
        candidates.extend(near.confused_with(word.text).map(|it| {
            let is_asked = asked.contains(&it) && (away <= 1 || ends_line);
            let cost = if is_asked { cost::LIKELY - 1 } else { cost::LIKELY + 3 + away };
            let is_harmless = is_punctuation(it) && is_punctuation(word.text);
            change(it, cost)
                .with_confidence(likely_if(is_asked || is_harmless || away == 0 && !is_work(word)))
        }));
        let is_work = is_work(word);
        let is_doubled = index > 0 && near.words[index - 1].text == word.text;
        // Without the `;` that ends it, a line would take the next one in.
        let is_terminator = word.text == ";" && ends_line;
        if away <= 1 && !is_terminator && (!is_work || word.class == TokenClass::Name) {
            let is_misspelt =
                |token: &str| surmise_base::nearest_name(word.text, [token]).is_some();
            let cost =
                |token| if is_misspelt(token) { cost::LIKELY - 1 } else { cost::PLAUSIBLE + 2 };
            let fitting = asked.iter().filter(|it| !is_work || is_misspelt(it));
            candidates.extend(fitting.map(|it| change(it, cost(it))));
        }
        if word.class == TokenClass::Name {
            let keywords = near.analysis.language().info().grammar.keywords;
            let keyword = surmise_base::nearest_name(word.text, keywords.iter().copied());
            let respelt = |it| {
                change(it, cost::LIKELY + 2 + away / 2)
                    .with_confidence(likely_if(is_slip_for(word.text, it)))
            };
            candidates.extend(keyword.map(respelt));
        }
        // Without its `!` or `-`, an operand would mean the opposite. Without its `::`, a pattern
        // would match anything.
        let is_vital = ["!", "-", "not", "~", "::"].contains(&word.text);
        // Without the `,`, `0,5` would be `05`.
        let touches_work = |other: Option<&Word<'_>>| {
            other.is_some_and(|it| {
                it.range.intersect(word.range).is_some() && it.text.contains(char::is_alphanumeric)
            })
        };
        let parts_words = touches_work(index.checked_sub(1).map(|it| &near.words[it]))
            && touches_work(near.words.get(index + 1));
        if away <= CLOSE_BY
            && !parts_words
            && (!is_work && !is_vital && !is_terminator || is_doubled)
        {
            let is_closer = matches!(word.class, TokenClass::Close(_));
            let is_idle = is_doubled || is_closer || word.class == TokenClass::Punctuation;
            let cost = if is_idle { cost::PLAUSIBLE - 3 } else { cost::PLAUSIBLE + 5 };
            // Where a value is expected beside a separator, it may as well be the value that is missing.
            let may_lack_value = asked.is_empty() && [",", ":"].contains(&word.text);
            let is_spare =
                is_punctuation(word.text) || is_doubled && word.class == TokenClass::Keyword;
            // An opener, or a closer that starts its line, is more often what is left of a pair.
            let starts_line = index == 0 || near.words[index - 1].line < word.line;
            let is_widowed = !is_doubled
                && (matches!(word.class, TokenClass::Open(_)) || is_closer && starts_line);
            let confidence = likely_if(is_spare && !may_lack_value && !is_widowed);
            candidates.push(removal(near, index, cost + 2 * away).with_confidence(confidence));
        }
    }
    candidates
}

/// Whether the word is a name or a literal, which the author chose.
fn is_work(word: Word<'_>) -> bool {
    matches!(word.class, TokenClass::Name | TokenClass::Number | TokenClass::String)
}

/// Candidates that insert a bracket. A missing one can show many lines away, so the layout has to
/// say where it belongs.
pub(super) fn brackets(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let text = near.analysis.text();
    let mut candidates = Vec::new();
    let lines: Vec<_> = near.words.chunk_by(|a, b| a.line == b.line).collect();
    let indent = |line: &[Word<'_>]| indent_at(text, line[0].range.start());
    let mut start = 0;
    for (index, line) in lines.iter().enumerate() {
        let end = start + line.len();
        let next = lines.get(index + 1);
        let cost = cost::PLAUSIBLE - 2 + near.distance(start).min(near.distance(end - 1)) / 16;
        let count = |token| line.iter().filter(|it| it.text == token).count();
        let own = indent(line);
        let following = next.map_or(Some(0), |it| indent(it));
        if near.phrasebook.omitted.contains(&"{") {
            if following > own && count("{") == 0 {
                candidates.extend(insertion(near, end, "{", cost));
            }
            if following < own && next.is_none_or(|it| it[0].text != "}") {
                candidates.extend(insertion(near, end, "}", cost));
            }
        }
        for (open, close) in [("(", ")"), ("[", "]")] {
            if count(open) > count(close) && start <= near.faulty.start {
                candidates.extend(
                    (start + 1..=end)
                        .rev()
                        .take(3)
                        .filter_map(|it| insertion(near, it, close, cost)),
                );
            }
        }
        start = end;
    }
    candidates
}

pub(super) fn parenthesised(near: &Neighbourhood<'_>, range: TextRange, cost: u32) -> Candidate {
    let edits = [(range.start(), "("), (range.end(), ")")];
    let edits = edits.map(|(offset, text)| (TextRange::empty(offset), text.to_owned()));
    // `(> 0)` is meant as a test for more than 0, and `((>) 0)` is the opposite.
    let is_operator = !near.source(range).contains(char::is_alphanumeric);
    Candidate::new(cost, format!("Put {} in parentheses", near.quote(range)), edits)
        .with_confidence(likely_if(!is_operator))
}

/// Puts a token before the word at `gap`, spaced as people would space it. That is likely for
/// punctuation and for a keyword that only joins or starts what is written.
fn insertion(near: &Neighbourhood<'_>, gap: usize, token: &str, cost: u32) -> Option<Candidate> {
    let last = gap.checked_sub(1).and_then(|it| near.words.get(it));
    let next = near.words.get(gap);
    // `f (x)` and `f "x"` are likelier a call than two things with nothing between them,
    // and a bracket closes before a separator.
    let is_doubtful = last.zip(next).is_some_and(|(last, next)| match token {
        ";" => last.is_name() && last.line == next.line && next.text != "}",
        "," => {
            last.range.end() == next.range.start()
                || last.is_name() && next.is_name()
                || may_lack_operator(near, gap)
        }
        ")" | "]" => [";", ","].contains(&last.text),
        // Anywhere but after a name, it is an invented value.
        "()" => !last.is_name(),
        // A block that starts after a whole statement has lost its head.
        "{" => last.text == ";",
        _ if token.starts_with(char::is_alphabetic) => {
            last.text == "[" || [last.text, next.text].contains(&token)
        }
        _ => false,
    });
    let is_joining =
        is_punctuation(token) || token.starts_with(char::is_alphabetic) && token != "else";
    let confidence = likely_if(is_joining && !is_doubtful);
    let leads = ["(", "[", "|", "let", "function", "procedure"].contains(&token);
    let Some(last) = last.filter(|_| !leads) else {
        let next = next?;
        let space = if token.ends_with(['(', '[']) { "" } else { " " };
        let title = format!("Insert {} before {}", code(token), near.quote(next.range));
        let place = TextRange::empty(next.range.start());
        let edit = (place, near.spaced(place, &format!("{token}{space}")));
        return Some(Candidate::new(cost, title, [edit]).with_confidence(confidence));
    };
    let ends_line = next.is_none_or(|it| it.line > last.line);
    let before = match own_line_indent(near, last.line, token).filter(|_| ends_line) {
        Some(indent) => format!("\n{indent}"),
        None if token.starts_with([';', ',', ')', ']', '.']) => String::new(),
        None => " ".to_owned(),
    };
    let touches = |it: &&Word<'_>| {
        it.range.start() == last.range.end()
            && it.text.starts_with(|c: char| c.is_alphanumeric() || c == '"')
    };
    let after = if token != "." && next.filter(touches).is_some() { " " } else { "" };
    // A closer on a line of its own goes after the comment that ends the line above.
    let offset = match before.starts_with('\n') {
        true => near.analysis.text().line_range(last.line)?.end().max(last.range.end()),
        false => last.range.end(),
    };
    let title = format!("Insert {} after {}", code(token), near.quote(last.range));
    Some(
        Candidate::new(
            cost,
            title,
            [(TextRange::empty(offset), format!("{before}{token}{after}"))],
        )
        .with_confidence(confidence),
    )
}

/// Whether two values meet at `gap` outside any list, with a string or a bracket as one of them.
/// An operator would join them as well as a comma would.
fn may_lack_operator(near: &Neighbourhood<'_>, gap: usize) -> bool {
    let (before, after) = near.words.split_at(gap);
    let line =
        before.iter().rev().take_while(|it| after.first().is_some_and(|next| next.line == it.line));
    let depth = line.map(|it| match it.class {
        TokenClass::Open(_) => 1,
        TokenClass::Close(_) => -1,
        _ => 0,
    });
    let starts_declaration = after.get(1).is_some_and(|it| ["=", ":"].contains(&it.text));
    let is_string = |it: &Word<'_>| it.class == TokenClass::String;
    let is_operand = before.last().is_some_and(|it| is_string(it) || it.text == ")")
        || after.first().is_some_and(is_string);
    is_operand && depth.sum::<i32>() <= 0 && !starts_declaration
}

/// For the closer of a block whose last line this is, the indentation of the line that opened it.
fn own_line_indent<'a>(near: &Neighbourhood<'a>, line: u32, token: &str) -> Option<&'a str> {
    const MAX_BLOCK_LINES: usize = 500;
    let text = near.analysis.text();
    let source = |line| text.line_range(line).map(|it| near.source(it));
    let indent = |line: &'a str| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let own = source(line)?;
    let (_, opener) = [("}", "{"), ("end", "begin"), ("done", " do")]
        .into_iter()
        .find(|&(closer, _)| closer == token)?;
    if own.contains(opener) {
        return None;
    }
    let above = (0..line).rev().take(MAX_BLOCK_LINES).filter_map(source);
    above.filter(|it| !it.trim().is_empty()).map(indent).find(|it| it.len() < indent(own).len())
}

/// Takes a word away, with the blanks on one side of it.
fn removal(near: &Neighbourhood<'_>, index: usize, cost: u32) -> Candidate {
    let word = near.words[index];
    let blanks = |a: usize, b: usize| {
        let between =
            TextRange::new(near.words.get(a)?.range.end(), near.words.get(b)?.range.start());
        near.source(between).trim_matches(' ').is_empty().then_some(between)
    };
    let before = index.checked_sub(1).and_then(|it| blanks(it, index));
    let range = match (before, blanks(index, index + 1)) {
        (Some(before), None) => word.range.cover(before),
        (Some(before), Some(_)) if before.is_empty() => word.range,
        (_, after) => word.range.cover(after.unwrap_or(word.range)),
    };
    let title = match index.checked_sub(1) {
        Some(last) => {
            format!("Remove the {} after {}", code(word.text), near.quote(near.words[last].range))
        }
        None => format!("Remove {}", code(word.text)),
    };
    Candidate::new(cost, title, [(range, near.spaced(range, ""))])
}
