//! Attributes mean nothing to the types, so they are trivia and the grammar never sees them. What
//! they hold and where they stand is checked here, as they are read.

use surmise_syntax::{Grammar, Lexer, Tree};

use super::Kind::{self, *};
use super::grammar::starts_definition;

/// The lexer's modes, which tell what came last.
const NOTHING: u8 = 0;
const CODE: u8 = 1;
/// A token such as `=`, which more code must follow.
const UNFINISHED_CODE: u8 = 2;
/// `[@@name]`, which ends a definition.
const ITEM_ATTRIBUTE: u8 = 3;
/// `[@@@name]`, which stands between definitions.
const FLOATING_ATTRIBUTE: u8 = 4;

/// Checks the attribute that has just been read against what came before it.
pub(super) fn place(lexer: &mut Lexer<'_>) {
    let own = match lexer.text().as_bytes() {
        [_, _, b'@', b'@', ..] => FLOATING_ATTRIBUTE,
        [_, _, b'@', ..] => ITEM_ATTRIBUTE,
        _ => CODE,
    };
    if lexer.mode == UNFINISHED_CODE {
        return lexer.error("an attribute goes after the code that it belongs to");
    }
    if own != FLOATING_ATTRIBUTE && lexer.mode != CODE && lexer.mode != own {
        lexer.error("this attribute has no code before it to belong to; `[@@@name]` stands alone");
    }
    lexer.mode = own;
}

/// Checks the token that has just been read against an attribute before it.
#[inline]
pub(super) fn follow(lexer: &mut Lexer<'_>, kind: Kind) {
    if lexer.mode >= ITEM_ATTRIBUTE && !may_follow_definition(kind) {
        lexer.error("an attribute with `@@` ends a definition, so another or `;;` must follow it");
    }
    lexer.mode = match kind {
        Separator => NOTHING,
        Equals | Arrow | In | Then | Else | LParen => UNFINISHED_CODE,
        _ => CODE,
    };
}

fn may_follow_definition(kind: Kind) -> bool {
    starts_definition(kind)
        || matches!(kind, Separator | And | In | End | Extension)
        || matches!(kind, Method | Inherit | Initializer | Constraint)
}

/// Checks what the attribute or extension that has just been read holds.
pub(super) fn check_contents(lexer: &mut Lexer<'_>) {
    let inside = lexer.text()[1..].trim_start_matches(['@', '%']).trim_start();
    let inside = inside.strip_suffix(']').unwrap_or(inside);
    if !inside.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        return lexer.error("an attribute is a name and then any code, as in `[@@deriving show]`");
    }
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '.');
    let payload = inside.trim_start_matches(is_in_name).trim();
    // A type or a pattern is no phrase, and nested payloads would be parsed once for each level.
    let is_phrase = !payload.is_empty()
        && !payload.starts_with([':', '?'])
        && !payload.contains("[@")
        && !payload.contains("[%");
    if is_phrase && let Some(error) = Tree::parse(&Grammar::of::<Kind>(), payload).errors().next() {
        lexer.error(format!("in this attribute, {}", error.message));
    }
}
