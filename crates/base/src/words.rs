//! Small pieces of English that messages share.

use std::borrow::Cow;
use std::fmt::Display;

/// More than any quotation shows, however it is indented. Reading no further keeps it cheap to quote
/// every part of a long expression.
pub(crate) const MAX_BYTES_READ: usize = 1_000;

/// Code for a message: on one line, shortened, and in more backticks than it holds.
pub fn code(source: impl AsRef<str>) -> String {
    const MAX_CHARS: usize = 100;
    code_within(source.as_ref(), MAX_CHARS)
}

/// Like [`code`] but shorter, for quoting an expression of any size.
pub fn excerpt(source: impl AsRef<str>) -> String {
    const MAX_CHARS: usize = 40;
    code_within(source.as_ref(), MAX_CHARS)
}

fn code_within(source: &str, max_chars: usize) -> String {
    let is_cut = source.len() > MAX_BYTES_READ;
    let words = source[..source.floor_char_boundary(MAX_BYTES_READ)].split_ascii_whitespace();
    let mut characters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let mut line: String = characters.by_ref().take(max_chars).collect();
    if characters.next().is_some() {
        line.pop();
        line.push('…');
    } else if is_cut {
        line.push('…');
    }
    let fence = "`".repeat(longest_backtick_run(&line) + 1);
    let pad = if line.is_empty() || fence.len() > 1 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", printable(&line))
}

/// Any piece of source as a label: on one line, and shortened.
pub fn one_line(source: &str, max_chars: usize) -> String {
    let words = source.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let start: String = words.take(max_chars + 2).collect();
    let line = printable(start.trim_end());
    match line.chars().count() > max_chars {
        true => line.chars().take(max_chars - 1).chain(['…']).collect(),
        false => line.into_owned(),
    }
}

pub fn longest_backtick_run(text: &str) -> usize {
    text.as_bytes().split(|&it| it != b'`').map(<[u8]>::len).max().unwrap_or(0)
}

/// Replaces each character that would command a terminal or reorder text with a visible one.
/// Tabs and line feeds stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    let replacement = |c: char| match c {
        '\t' | '\n' => None,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)),
        '\x7f' => Some('␡'),
        '\u{80}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some('�'),
        _ => None,
    };
    let is_plain = text.bytes().all(|it| matches!(it, b' '..=b'~' | b'\t' | b'\n'));
    match !is_plain && text.contains(|c| replacement(c).is_some()) {
        true => text.chars().map(|c| replacement(c).unwrap_or(c)).collect(),
        false => text.into(),
    }
}

/// The text with a capital first letter, as it starts a sentence.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The text with a small first letter, as it goes on a sentence.
pub fn uncapitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// "1 argument", "2 arguments".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// "a", "a or b", "a, b or c", given the word "or". A long list ends in a count of the rest.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    const MAX_SHOWN: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(MAX_SHOWN).map(|it| it.to_string()).collect();
    match items.count() {
        0 => {}
        rest => shown.push(format!("{rest} more")),
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// "1st", "2nd", "11th" for the indices 0, 1, 10.
pub fn ordinal(index: usize) -> String {
    let n = index + 1;
    let suffix = match (n % 100, n % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{n}{suffix}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_stays_one_harmless_span() {
        assert_eq!(code("a + b"), "`a + b`");
        assert_eq!(code("a +\n    b"), "`a + b`");
        assert_eq!(code("\"a`b\""), "`` \"a`b\" ``");
        assert_eq!(code("\x1b[2J"), "`␛[2J`");
        assert_eq!(excerpt("x".repeat(99)), format!("`{}…`", "x".repeat(39)));
    }

    #[test]
    fn what_is_not_read_is_marked() {
        assert_eq!(excerpt(format!("f{}x", " ".repeat(MAX_BYTES_READ))), "`f…`");
    }

    #[test]
    fn lists_and_numbers_read_as_english() {
        assert_eq!(list(["a", "b", "c"], "or"), "a, b or c");
        assert_eq!(list(["a"], "or"), "a");
        assert!(list(0..20, "and").ends_with("11 and 8 more"));
        assert_eq!([count(1, "argument"), count(0, "argument")], ["1 argument", "0 arguments"]);
        assert_eq!([0, 1, 2, 10, 20].map(ordinal), ["1st", "2nd", "3rd", "11th", "21st"]);
    }
}
