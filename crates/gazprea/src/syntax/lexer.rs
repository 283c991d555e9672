//! Tokens. `1..3` and `t.1..t.2` hold no real number, so a dot depends on what it touches.

use surmise_base::words::code;
use surmise_syntax::{Complaint, Kind as _, Lexer, Nesting};

use super::Kind;

/// The mode straight after something that can have fields.
const AFTER_OPERAND: u32 = 1;
/// The mode straight after the dot of a field.
const AFTER_DOT: u32 = 2;

pub(super) fn token(lexer: &mut Lexer<'_>) -> Kind {
    let mode = std::mem::take(&mut lexer.mode);
    if lexer.eat_blanks() {
        return Kind::Whitespace;
    }
    let kind = match lexer.after().as_bytes() {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let word = lexer.eat_while(is_word);
            Kind::keyword(word).filter(|it| !it.is_contextual()).unwrap_or(Kind::Ident)
        }
        [b'0'..=b'9', ..] if mode == AFTER_DOT => {
            lexer.eat_while(char::is_ascii_digit);
            lexer.mode = AFTER_OPERAND;
            Kind::IntegerLiteral
        }
        [b'0'..=b'9', ..] => number(lexer),
        [b'.', ..] if mode != AFTER_OPERAND && starts_digits(&lexer.after()[1..]) => number(lexer),
        [b'/', b'/', ..] => {
            lexer.eat_line();
            Kind::Comment
        }
        [b'/', b'*', ..] => {
            lexer.expect("/*");
            lexer.eat_block_comment("/*", "*/", Nesting::Flat);
            Kind::Comment
        }
        [b'\'', ..] => character(lexer),
        [b'"', ..] => {
            if quoted(lexer, '"').is_none() {
                lexer.error("this string is never closed by `\"`");
            }
            Kind::StringLiteral
        }
        [b'!', rest @ ..] if !rest.starts_with(b"=") => foreign(lexer, "!", "not", Kind::Not),
        [b'&', b'&', ..] => foreign(lexer, "&&", "and", Kind::And),
        _ => lexer.eat_symbol(),
    };
    match kind {
        Kind::Ident | Kind::RParen | Kind::RBracket => lexer.mode = AFTER_OPERAND,
        Kind::Dot => lexer.mode = AFTER_DOT,
        _ => {}
    }
    kind
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || c == '_'
}

fn starts_digits(text: &str) -> bool {
    text.trim_start_matches('_').starts_with(|c: char| c.is_ascii_digit())
}

/// An operator from C, read as what it was meant to be.
fn foreign(lexer: &mut Lexer<'_>, written: &str, proper: &str, kind: Kind) -> Kind {
    lexer.expect(written);
    lexer.error(format!("`{written}` is written `{proper}` in Gazprea"));
    kind
}

fn number(lexer: &mut Lexer<'_>) -> Kind {
    let mut kind = Kind::IntegerLiteral;
    lexer.eat_while(is_digit);
    if !lexer.at("..") && lexer.eat_if('.') {
        kind = Kind::RealLiteral;
        lexer.eat_while(is_digit);
    }
    let mut exponent = **lexer;
    if exponent.eat_if(['e', 'E']) {
        exponent.eat_while('_');
        exponent.eat_if(['+', '-']);
        if starts_digits(exponent.after()) {
            kind = Kind::RealLiteral;
            exponent.eat_while(is_digit);
            **lexer = exponent;
        }
    }
    let mut suffix = **lexer;
    let word = suffix.eat_while(is_word);
    if !word.is_empty() && Kind::keyword(word).is_none() {
        **lexer = suffix;
        kind = Kind::Ident;
        lexer.error(format!(
            "{} is no number, and a name cannot start with one",
            code(lexer.text())
        ));
    }
    kind
}

fn character(lexer: &mut Lexer<'_>) -> Kind {
    match quoted(lexer, '\'') {
        Some(1) => {}
        Some(0) => lexer.error("there is no character between these quotes"),
        Some(_) => lexer.error(Complaint::new(
            "these quotes hold several characters",
            "single quotes hold one character, and a string takes double quotes",
        )),
        None => lexer.error("this character is never closed by `'`"),
    }
    Kind::CharacterLiteral
}

/// Returns the number of characters, if the quote is closed on its line.
fn quoted(lexer: &mut Lexer<'_>, quote: char) -> Option<usize> {
    lexer.eat();
    let mut length = 0;
    loop {
        let start = lexer.cursor();
        if lexer.at(['\n', '\r']) {
            return None;
        }
        match lexer.eat()? {
            c if c == quote => return Some(length),
            '\\' if lexer.eat_if(['0', 'a', 'b', 't', 'n', 'r', '"', '\'', '\\']) => {}
            '\\' if lexer.eat_if('x') && lexer.eat_if(char::is_ascii_hexdigit) => {
                lexer.eat_if(char::is_ascii_hexdigit);
            }
            '\\' => {
                lexer.jump(start + 1);
                lexer.eat_if(|c| c != '\n' && c != '\r');
                let message = format!("{} is not an escape sequence", code(lexer.from(start)));
                let end = lexer.cursor();
                lexer.error_in(start..end, message);
            }
            _ => {}
        }
        length += 1;
    }
}
