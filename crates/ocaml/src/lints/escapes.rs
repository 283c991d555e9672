//! The escapes in strings and characters.

use surmise_base::words::code;
use surmise_base::{Diagnostic, Item, codes};
use surmise_syntax::{TextRange, Token, size};

use super::warning::Warning;
use crate::syntax::Kind;

/// A `\u{...}` has no more digits than this.
const MAX_UNICODE_DIGITS: usize = 6;

/// What follows a backslash.
enum Escape {
    Valid,
    /// The compiler keeps the backslash, with a warning.
    Unknown,
    /// A number that stands for no character. Its `length` leaves out the backslash.
    OutOfRange {
        length: usize,
        rule: &'static str,
    },
}

impl Escape {
    fn starting(text: &str) -> Escape {
        match text.as_bytes() {
            [b'\\' | b'"' | b'\'' | b'n' | b't' | b'b' | b'r' | b' ' | b'\n' | b'\r', ..] => {
                Escape::Valid
            }
            [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => Escape::byte(&text[..3], 0, 10),
            [b'o', b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => Escape::byte(&text[..4], 1, 8),
            [b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                Escape::Valid
            }
            [b'u', b'{', ..] => Escape::unicode(&text["u{".len()..]),
            _ => Escape::Unknown,
        }
    }

    /// An escape whose digits follow `prefix` letters.
    fn byte(escape: &str, prefix: usize, radix: u32) -> Escape {
        if u8::from_str_radix(&escape[prefix..], radix).is_ok() {
            return Escape::Valid;
        }
        Escape::OutOfRange { length: escape.len(), rule: "a character's code is at most 255" }
    }

    /// A `\u{`, by the text after it.
    fn unicode(text: &str) -> Escape {
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_hexdigit).count());
        if digits.is_empty() || !rest.starts_with('}') {
            return Escape::Unknown;
        }
        let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        if character.is_some() && digits.len() <= MAX_UNICODE_DIGITS {
            return Escape::Valid;
        }
        let rule = "this needs the code of a Unicode character, in at most six digits";
        Escape::OutOfRange { length: "u{}".len() + digits.len(), rule }
    }
}

/// What is wrong with the escapes of a string or a character.
pub(super) fn check(item: Item, literal: Token<'_, Kind>) -> Vec<Diagnostic> {
    let text = literal.text();
    let place =
        |start, end| item.span(TextRange::new(size(start), size(end)) + literal.range().start());
    let mut found = Vec::new();
    // A quoted string, as in `{|...|}`, has no escapes.
    let mut from = if text.starts_with(['"', '\'']) { 0 } else { text.len() };
    while let Some(at) = text.get(from..).and_then(|it| it.find('\\')).map(|it| it + from) {
        let rest = &text[at + 1..];
        from = at + 1 + rest.chars().next().map_or(0, char::len_utf8);
        match Escape::starting(rest) {
            Escape::OutOfRange { length, rule } => {
                let end = at + 1 + length;
                let fact = format!("{} stands for no character", code(&text[at..end]));
                let error = Diagnostic::error(codes::SYNTAX_ERROR, place(at, end), fact);
                found.push(error.with_rule(rule));
            }
            Escape::Unknown if literal.kind() == Kind::Str => {
                let fact = format!("{} is no escape", code(&text[at..from]));
                let warning = Warning::IllegalBackslash.at(place(at, from), fact);
                found.push(
                    warning
                        .with_rule("a backslash in a string is written `\\\\`")
                        .with_fix("Double the backslash", [(place(at, at), "\\".to_owned())]),
                );
            }
            Escape::Unknown | Escape::Valid => {}
        }
    }
    found
}
