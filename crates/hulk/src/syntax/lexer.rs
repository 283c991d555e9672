//! HULK's tokens. A malformed one keeps its kind and carries an error, so parsing goes on.

use surmise_base::words::code;
use surmise_syntax::{Complaint, Kind as _, Lexer, Nesting};

use super::Kind;

#[inline]
pub(super) fn token(lexer: &mut Lexer<'_>) -> Kind {
    if lexer.eat_blanks() { Kind::Whitespace } else { visible(lexer) }
}

#[inline(never)]
fn visible(lexer: &mut Lexer<'_>) -> Kind {
    match lexer.peek() {
        Some(first) if first.is_alphabetic() || first == '_' => word(lexer),
        Some('0'..='9') => number(lexer),
        Some('"') => string(lexer),
        Some('/') if lexer.at("//") => {
            lexer.eat_line();
            Kind::Comment
        }
        Some('/') if lexer.eat_if("/*") => {
            lexer.error(Complaint::new(
                "HULK has no block comments",
                "each line of a comment starts with `//`",
            ));
            lexer.eat_block_comment("/*", "*/", Nesting::Flat);
            Kind::Comment
        }
        _ => lexer.eat_symbol(),
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word(lexer: &mut Lexer<'_>) -> Kind {
    lexer.eat_ascii_word();
    if !lexer.after().as_bytes().first().is_none_or(u8::is_ascii) {
        lexer.eat_while(is_word);
    }
    let word = lexer.text();
    if word.starts_with('_') {
        lexer.error("a name must start with a letter, not `_`");
    }
    Kind::keyword(word).unwrap_or(Kind::Ident)
}

#[inline(never)]
fn number(lexer: &mut Lexer<'_>) -> Kind {
    let eat_digits_after = |lexer: &mut Lexer<'_>, prefixes: &[&str]| {
        let digits_follow = |it: &&&str| {
            lexer
                .after()
                .strip_prefix(**it)
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let prefix = prefixes.iter().find(digits_follow);
        prefix.is_some_and(|prefix| {
            lexer.eat_if(*prefix) && !lexer.eat_while(char::is_ascii_digit).is_empty()
        })
    };
    lexer.eat_while(char::is_ascii_digit);
    if !lexer.at(|it: char| it == '.' || is_word(it)) {
        return Kind::NumberLiteral;
    }
    eat_digits_after(lexer, &["."]);
    if lexer.at(['e', 'E']) {
        eat_digits_after(lexer, &["e", "E", "e-", "E-", "e+", "E+"]);
    }
    while eat_digits_after(lexer, &["."]) {
        lexer.eat_while(|c: char| c == '.' || c.is_ascii_digit());
        lexer.error("a number has at most one decimal point");
    }
    if !lexer.eat_while(is_word).is_empty() {
        lexer.error("a name must start with a letter, not a digit");
    }
    Kind::NumberLiteral
}

#[inline(never)]
fn string(lexer: &mut Lexer<'_>) -> Kind {
    lexer.eat();
    loop {
        lexer.eat_until(['"', '\\', '\n', '\r']);
        let escape = lexer.cursor();
        if lexer.eat_if('"') {
            return Kind::StringLiteral;
        } else if !lexer.eat_if('\\') {
            lexer.error("this string is not closed by `\"` on its line");
            return Kind::StringLiteral;
        } else if !lexer.eat_if(['"', '\\', 'n', 't']) {
            lexer.eat_if(|c: char| !matches!(c, '\n' | '\r'));
            let written = code(lexer.from(escape));
            let message = Complaint::new(
                format!("{written} is not an escape"),
                "HULK has `\\n`, `\\t`, `\\\"` and `\\\\`",
            );
            lexer.error_in(escape..lexer.cursor(), message);
        }
    }
}
