//! Which literals a type has.

use crate::syntax::{Kind, Token};
use crate::types::Type;

/// As in WebAssembly text, an integer may be written signed or unsigned.
pub(super) fn fits(token: Token<'_>, ty: Type) -> bool {
    let text = token.text();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let bits = match (ty, token.kind()) {
        (Type::I32, Kind::Integer) => 32,
        (Type::I64, Kind::Integer) => 64,
        (Type::F32 | Type::F64, Kind::Integer | Kind::Float) => return true,
        (Type::F32 | Type::F64, _) => {
            return matches!(unsigned, "inf" | "nan") || unsigned.starts_with("nan:0x");
        }
        _ => return false,
    };
    let (digits, radix) = unsigned.strip_prefix("0x").map_or((unsigned, 10), |it| (it, 16));
    let largest = if text.starts_with('-') { 1 << (bits - 1) } else { (1 << bits) - 1 };
    let mut digits = digits.chars().filter_map(|c| c.to_digit(radix));
    let append = |value: u128, digit| {
        Some(value * u128::from(radix) + u128::from(digit)).filter(|&it| it <= largest)
    };
    digits.try_fold(0, append).is_some()
}
