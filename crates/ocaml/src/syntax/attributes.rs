//! The checks on attributes, which the lexer makes as it reads them.
//!
//! The grammar sees only `[@@deriving]`, and the attributes that say how a type is laid out. The
//! others are trivia.

use surmise_syntax::{Complaint, Grammar, Lexer, Tree};

use super::Kind::{self, *};
use super::grammar::starts_definition;
use super::mode::Recent;

/// The extensions that hold ordinary code, which the grammar reads. Any other is one token.
#[rustfmt::skip]
const OPEN_EXTENSIONS: &[&str] = &[
    "message", "message.omit_nil", "lazy_message", "lazy_message.omit_nil", "sexp", "lazy_sexp",
    "sexp_of", "of_sexp", "compare", "equal", "compare.equal", "hash", "hash_fold", "all",
    "test_eq", "test_result", "test_pred", "show", "eq", "ord", "derive.show", "derive.eq",
    "derive.ord", "to_yojson", "yojson_of",
];

/// Consumes the `[%name` of an extension that holds ordinary code, if that is here.
pub(super) fn eat_extension_opener(lexer: &mut Lexer<'_>) -> bool {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '.');
    let name = lexer.after()["[%".len()..].split(|c| !is_in_name(c)).next().unwrap_or_default();
    let known = OPEN_EXTENSIONS.iter().find(|&&it| it == name);
    known.is_some_and(|&name| lexer.eat_if("[%") && lexer.eat_if(name))
}

/// Checks the attribute that has just been read against what came before it.
pub(super) fn check_start(lexer: &mut Lexer<'_>) {
    let own = match lexer.text().as_bytes() {
        [_, _, b'@', b'@', ..] => Recent::FloatingAttribute,
        [_, _, b'@', ..] => Recent::ItemAttribute,
        _ => Recent::Code,
    };
    let recent = Recent::of(lexer);
    if recent == Recent::UnfinishedCode {
        return lexer.error("an attribute goes after the code that it belongs to");
    }
    if own != Recent::FloatingAttribute && recent != Recent::Code && recent != own {
        lexer.error(Complaint::new(
            "this attribute has no code before it to belong to",
            "only `[@@@name]` stands alone",
        ));
    }
    own.store(lexer);
}

/// Checks the token that has just been read against an attribute before it.
#[inline]
pub(super) fn check_follower(lexer: &mut Lexer<'_>, kind: Kind) {
    let follows_attribute =
        matches!(Recent::of(lexer), Recent::ItemAttribute | Recent::FloatingAttribute);
    if follows_attribute && !may_follow_definition(kind) {
        lexer.error("an attribute with `@@` ends a definition, so another or `;;` must follow it");
    }
    let recent = match kind {
        Separator => Recent::Nothing,
        Equals | Arrow | In | Then | Else | LParen => Recent::UnfinishedCode,
        _ => Recent::Code,
    };
    recent.store(lexer);
}

/// The kind of token for the attribute that has just been read.
pub(super) fn kind(lexer: &Lexer<'_>) -> Kind {
    // From OCaml 5.5, `let [@@@name] in` is a local definition.
    if lexer.text().starts_with("[@@@") && lexer.after().split_whitespace().next() == Some("in") {
        return LayoutMark;
    }
    let Some(inside) = lexer.text().strip_prefix("[@@").map(str::trim_start) else {
        return Whitespace;
    };
    let name = inside.trim_end_matches(']').trim_end();
    match name.strip_prefix("ocaml.").unwrap_or(name) {
        "unboxed" | "immediate" | "immediate64" => LayoutMark,
        _ if inside.strip_prefix("deriving").is_some_and(|rest| !rest.starts_with('_')) => Deriving,
        _ => Whitespace,
    }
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
