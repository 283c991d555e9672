//! Parting a text into its program and its expectations.

use surmise_ide::words::{code, excerpt, list};
use surmise_ide::{Severity, Text, TextRange, TextSize};

/// A program, with the expectations that were written in it.
pub struct Annotated {
    /// The text without its expectations, which would otherwise find their own words in it.
    pub program: String,
    pub expectations: Vec<Expectation>,
    pub damaged: Vec<Damage>,
}

/// A claim about some text on the line above it.
pub struct Expectation {
    /// The line that it was written on, counted from 1.
    pub line: u32,
    /// The comment without its marks.
    pub written: String,
    /// The quoted text, in the program.
    pub(crate) range: TextRange,
    pub(crate) verb: Verb,
    pub(crate) argument: String,
}

/// A comment that starts like an expectation, but cannot be read as one.
pub struct Damage {
    /// The line that it was written on, counted from 1.
    pub line: u32,
    pub message: String,
}

/// What is left where an expectation was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// An empty line, so that the other lines keep their numbers.
    EmptyLine,
    Nothing,
}

/// What an expectation is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verb {
    Is,
    Diagnostic(Severity),
    Related,
    Relates,
    Fix,
    Prefers,
    Offers,
    Withholds,
    Assists,
    Refuses,
    Hint,
    Opens,
    Hover,
    Explain,
    Defined,
    TypeDefined,
    Occurs,
    Rename,
    Completes,
    Ranks,
    Signature,
}

const VERBS: [(&str, Verb); 23] = [
    ("is", Verb::Is),
    ("error", Verb::Diagnostic(Severity::Error)),
    ("warning", Verb::Diagnostic(Severity::Warning)),
    ("note", Verb::Diagnostic(Severity::Note)),
    ("related", Verb::Related),
    ("relates", Verb::Relates),
    ("fix", Verb::Fix),
    ("prefers", Verb::Prefers),
    ("offers", Verb::Offers),
    ("withholds", Verb::Withholds),
    ("assists", Verb::Assists),
    ("refuses", Verb::Refuses),
    ("hint", Verb::Hint),
    ("opens", Verb::Opens),
    ("hover", Verb::Hover),
    ("explain", Verb::Explain),
    ("defined", Verb::Defined),
    ("type-defined", Verb::TypeDefined),
    ("occurs", Verb::Occurs),
    ("rename", Verb::Rename),
    ("completes", Verb::Completes),
    ("ranks", Verb::Ranks),
    ("signature", Verb::Signature),
];

/// Takes the expectations out of a text.
pub fn extract(text: &Text, gap: Gap) -> Annotated {
    let mut found =
        Annotated { program: String::new(), expectations: Vec::new(), damaged: Vec::new() };
    let mut code_above = TextRange::default();
    let lines = (0..).map_while(|index| Some((index + 1, text.line_range(index)?)));
    for (line, range) in lines {
        // Counted from 0, `line` is the next one.
        let next_start = text.line_range(line).map_or(text.end(), TextRange::start);
        let Some(written) = comment_text(&text[range]) else {
            code_above = TextRange::at(TextSize::of(&found.program), range.len());
            found.program += &text[range.cover_offset(next_start)];
            continue;
        };
        match parse(written, line, &found.program[code_above]) {
            Ok(it) => {
                found.expectations.push(Expectation { range: it.range + code_above.start(), ..it })
            }
            Err(message) => found.damaged.push(Damage { line, message }),
        }
        if gap == Gap::EmptyLine {
            found.program += &text[TextRange::new(range.end(), next_start)];
        }
    }
    found
}

/// What a line says, if it is a comment that starts with `>`.
pub fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim();
    let in_block_comment = || line.strip_prefix("(*>")?.strip_suffix("*)");
    let text =
        line.strip_prefix("//>").or_else(|| line.strip_prefix(";;>")).or_else(in_block_comment)?;
    text.starts_with([' ', '`']).then(|| text.trim())
}

/// Reads `` `text`#n verb argument ``. The range counts from the start of the line above.
fn parse(written: &str, line: u32, above: &str) -> Result<Expectation, String> {
    let quotation = match written.strip_prefix("`` ") {
        Some(rest) => rest.split_once(" ``"),
        None => written.strip_prefix('`').and_then(|rest| rest.split_once('`')),
    };
    let (quoted, rest) = quotation
        .filter(|(quoted, _)| !quoted.is_empty())
        .ok_or("an expectation starts with some code from the line above, in backticks")?;
    let (occurrence, rest) = rest.split_once(' ').unwrap_or((rest, ""));
    let skipped = match occurrence.strip_prefix('#').map(str::parse::<usize>) {
        None if occurrence.is_empty() => 0,
        Some(Ok(number @ 1..)) => number - 1,
        _ => {
            return Err(format!(
                "write a space or a count such as `#2` after the code, not {}",
                excerpt(occurrence)
            ));
        }
    };
    let (word, argument) = rest.split_once(' ').unwrap_or((rest, ""));
    let Some(&(_, verb)) = VERBS.iter().find(|(known, _)| *known == word) else {
        let known = list(VERBS.iter().map(|(word, _)| code(word)), "or");
        return Err(format!("after the code comes one of {known}"));
    };
    match verb {
        _ if argument.is_empty() => return Err(format!("{} needs something after it", code(word))),
        Verb::Rename if !argument.contains(": ") => return Err("write `rename NAME: WORDS`".into()),
        _ => {}
    }
    let start = whole_words(above, quoted).nth(skipped).ok_or_else(|| match skipped {
        0 => format!("the line above has no {}", excerpt(quoted)),
        _ => format!("the line above does not have {} {} times", excerpt(quoted), skipped + 1),
    })?;
    let range = TextRange::at(TextSize::of(&above[..start]), TextSize::of(quoted));
    Ok(Expectation { line, written: written.into(), range, verb, argument: argument.into() })
}

/// Where `quoted` is in the line, other than as part of a longer word.
fn whole_words<'a>(line: &'a str, quoted: &'a str) -> impl Iterator<Item = usize> + 'a {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    line.match_indices(quoted).map(|(at, _)| at).filter(move |&at| {
        let joins_left = quoted.starts_with(is_word) && line[..at].ends_with(is_word);
        let joins_right =
            quoted.ends_with(is_word) && line[at + quoted.len()..].starts_with(is_word);
        !joins_left && !joins_right
    })
}
