//! Reading the values of literals from their tokens.

use crate::hir::{IntKind, Literal};
use crate::syntax::{Kind, Token};

/// The sign before a number in a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

/// The value of a token, or `None` if it is no literal.
pub(super) fn literal(token: Token<'_>, sign: Sign) -> Option<Literal> {
    let text = token.text();
    Some(match token.kind() {
        Kind::True | Kind::False => Literal::Bool(token.kind() == Kind::True),
        Kind::Int => integer(text, sign),
        Kind::Float if sign == Sign::Minus => Literal::Float(format!("-{text}").into()),
        Kind::Float => Literal::Float(text.into()),
        Kind::Char => Literal::Char(character(text)),
        Kind::Str => Literal::String(string(text).unwrap_or_default().into()),
        _ => return None,
    })
}

fn integer(text: &str, sign: Sign) -> Literal {
    let is_negated = sign == Sign::Minus;
    if let Ok(small) = text.parse::<i32>() {
        return Literal::Int(IntKind::Plain, Some(if is_negated { -small } else { small }.into()));
    }
    let (kind, bits) = match text.as_bytes().last() {
        Some(b'l') => (IntKind::Int32, 32),
        Some(b'L') => (IntKind::Int64, 64),
        Some(b'n') => (IntKind::Native, 64),
        _ => (IntKind::Plain, 63),
    };
    let (radix, prefix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'o' | b'O', ..] => (8, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        _ => (10, 0),
    };
    let mut digits = text.chars().skip(prefix).filter_map(|it| it.to_digit(radix));
    let value = digits.try_fold(0_u128, |value, digit| {
        // Other bases may spell the negative numbers by their bits.
        let largest = if radix == 10 { 1 << (bits - 1) } else { (1 << bits) - 1 };
        Some(value * u128::from(radix) + u128::from(digit)).filter(|&it| it <= largest)
    });
    Literal::Int(
        kind,
        value.map(|it| if is_negated { (it as i64).wrapping_neg() } else { it as i64 }),
    )
}

/// The byte that a character literal spells.
pub(super) fn character(text: &str) -> u8 {
    let number = |start: usize, radix| {
        let digits = text.get(start..text.len() - 1);
        digits.and_then(|it| u8::from_str_radix(it, radix).ok()).unwrap_or_default()
    };
    match text.as_bytes() {
        [_, b'\\', b'n', ..] => b'\n',
        [_, b'\\', b't', ..] => b'\t',
        [_, b'\\', b'r', ..] => b'\r',
        [_, b'\\', b'b', ..] => 8,
        [_, b'\\', b'x', ..] => number(3, 16),
        [_, b'\\', b'o', ..] => number(3, 8),
        [_, b'\\', b'0'..=b'9', ..] => number(2, 10),
        [_, b'\\', only, ..] | [_, only, ..] => *only,
        _ => 0,
    }
}

/// The text between the delimiters of a string, with its escapes left as they are.
pub(super) fn string(text: &str) -> Option<&str> {
    let delimiter = if text.starts_with('"') { 1 } else { text.find('|')? + 1 };
    text.get(delimiter..text.len().checked_sub(delimiter)?)
}
