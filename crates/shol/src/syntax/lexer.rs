//! Tokens, read from the text as it was written.
//!
//! The compiler first joins each line that ends in a backslash to the next, and puts quotes around
//! lines that start like no code. Here a join is part of the token or the space that it falls in,
//! and such a line is one token.

use std::borrow::Cow;

use surmise_syntax::{Kind as _, Lexer, Nesting};
use unicode_ident::{is_xid_continue, is_xid_start};

use super::Kind;

/// Only space has been read on this line.
const LINE_START: u32 = 0;
/// Only comments and space have, so the line is code that has yet to begin.
const AFTER_COMMENT: u32 = 1;
pub(super) const IN_LINE: u32 = 2;

const LINE_ENDS: [char; 3] = ['\n', '\r', '\x0c'];
const JOINS: [&str; 3] = ["\\\r\n", "\\\n", "\\\r"];

pub(super) fn token(lexer: &mut Lexer<'_>) -> Kind {
    if eat_space(lexer) {
        return Kind::Whitespace;
    }
    if lexer.eat_if("//") {
        eat_logical_line(lexer);
        return Kind::Comment;
    }
    if lexer.eat_if("/*") {
        lexer.eat_block_comment("/*", "*/", Nesting::Nests);
        lexer.mode = lexer.mode.max(AFTER_COMMENT);
        return Kind::Comment;
    }
    let starts_line = std::mem::replace(&mut lexer.mode, IN_LINE) == LINE_START;
    match lexer.eat() {
        Some(first) if starts_line && !starts_code(first) => bare_string(lexer),
        Some(first) => code(lexer, first),
        None => Kind::Eof,
    }
}

/// A token's text without its joins.
pub(crate) fn joined(text: &str) -> Cow<'_, str> {
    match text.contains('\\') {
        true => JOINS.iter().fold(text.to_owned(), |text, join| text.replace(join, "")).into(),
        false => text.into(),
    }
}

fn starts_code(first: char) -> bool {
    matches!(first, '0'..='9' | '+' | '-' | '*' | '/' | '%' | '.' | '|' | '"' | '@' | '\'')
}

fn starts_word(first: char) -> bool {
    first == '_' || is_xid_start(first)
}

fn eat_space(lexer: &mut Lexer<'_>) -> bool {
    loop {
        if lexer.eat_if(LINE_ENDS) {
            lexer.mode = LINE_START;
        } else if !lexer.eat_if([' ', '\t']) && !eat_join(lexer) {
            return lexer.cursor() > lexer.start();
        }
    }
}

fn eat_join(lexer: &mut Lexer<'_>) -> bool {
    // The compiler ends the file with a line break before it joins lines.
    lexer.at('\\')
        && (JOINS.iter().any(|&join| lexer.eat_if(join))
            || lexer.after().len() == 1 && lexer.eat_if('\\'))
}

/// Consumes the next character of the joined text, if it is wanted.
fn eat_if(lexer: &mut Lexer<'_>, wanted: impl Fn(char) -> bool) -> bool {
    let start = lexer.cursor();
    while eat_join(lexer) {}
    let found = lexer.eat_if(wanted);
    if !found {
        lexer.jump(start);
    }
    found
}

fn eat_while(lexer: &mut Lexer<'_>, wanted: impl Fn(char) -> bool) -> bool {
    let start = lexer.cursor();
    while eat_if(lexer, &wanted) {}
    lexer.cursor() > start
}

fn eat_logical_line(lexer: &mut Lexer<'_>) {
    loop {
        lexer.eat_until(|c| c == '\\' || LINE_ENDS.contains(&c));
        if !lexer.eat_if("\\\\") && !eat_join(lexer) && !lexer.eat_if('\\') {
            return;
        }
    }
}

fn bare_string(lexer: &mut Lexer<'_>) -> Kind {
    lexer.uneat();
    loop {
        lexer.eat_until(|c| c == '\\' || LINE_ENDS.contains(&c));
        if !lexer.at('\\') {
            break;
        } else if !eat_join(lexer) {
            escape(lexer);
        }
    }
    let end = lexer.start() + lexer.text().trim_end_matches([' ', '\t']).len();
    lexer.jump(end);
    Kind::keyword(&joined(lexer.text())).unwrap_or(Kind::BareString)
}

fn code(lexer: &mut Lexer<'_>, first: char) -> Kind {
    match first {
        '"' => string(lexer),
        '0'..='9' => number(lexer),
        '.' if eat_digits(lexer) => {
            eat_exponent(lexer);
            Kind::Double
        }
        '$' | '\'' => {
            if eat_if(lexer, starts_word) {
                eat_while(lexer, is_xid_continue);
            }
            if first == '$' { Kind::Capture } else { Kind::Symbol }
        }
        _ if starts_word(first) && eat_macro_name(lexer) => Kind::Word,
        _ if starts_word(first) => {
            eat_while(lexer, is_xid_continue);
            Kind::keyword(&joined(lexer.text())).unwrap_or(Kind::Word)
        }
        _ => symbol(lexer, first),
    }
}

/// A macro is one token, so its argument needs no space before it: `@sleep100` and `@debugqueue`.
fn eat_macro_name(lexer: &mut Lexer<'_>) -> bool {
    let rest = &lexer.string()[lexer.start()..];
    let name = ["debug", "sleep"].into_iter().find(|it| rest.starts_with(it));
    let Some(name) = name.filter(|_| lexer.string()[..lexer.start()].ends_with('@')) else {
        return false;
    };
    let end = lexer.start() + name.len();
    lexer.jump(end);
    true
}

fn symbol(lexer: &mut Lexer<'_>, first: char) -> Kind {
    match first {
        '<' | '>' => drop(eat_if(lexer, |c| c == first || c == '=')),
        '&' | '|' => drop(eat_if(lexer, |c| c == first)),
        '!' => drop(eat_if(lexer, |c| c == '=')),
        '=' if eat_if(lexer, |c| c == '=') => {
            lexer.error("equality is written with one `=`");
            return Kind::Equal;
        }
        // A name belongs to these only if it touches them.
        '#' | '.' | ':' | '@' if eat_if(lexer, starts_word) => drop(lexer.uneat()),
        _ => {}
    }
    Kind::symbol(&joined(lexer.text())).unwrap_or_else(|| lexer.stray())
}

fn number(lexer: &mut Lexer<'_>) -> Kind {
    // The reference's grammar makes a double of digits that start with a zero.
    let is_padded = eat_digits(lexer) && lexer.text().starts_with('0');
    let has_point = eat_point(lexer);
    if has_point {
        eat_digits(lexer);
    }
    let has_exponent = eat_exponent(lexer);
    if is_padded || has_point || has_exponent { Kind::Double } else { Kind::Int }
}

/// The dot in `10.chr` belongs to the method, but those in `10.` and `10.e3` to the number.
fn eat_point(lexer: &mut Lexer<'_>) -> bool {
    let start = lexer.cursor();
    if !eat_if(lexer, |c| c == '.') {
        return false;
    }
    let end = lexer.cursor();
    let starts_method = !eat_exponent(lexer) && eat_if(lexer, starts_word);
    lexer.jump(if starts_method { start } else { end });
    !starts_method
}

fn eat_digits(lexer: &mut Lexer<'_>) -> bool {
    eat_while(lexer, |c| c.is_ascii_digit())
}

fn eat_exponent(lexer: &mut Lexer<'_>) -> bool {
    let start = lexer.cursor();
    if eat_if(lexer, |c| matches!(c, 'e' | 'E')) {
        eat_if(lexer, |c| matches!(c, '+' | '-'));
        if eat_digits(lexer) {
            return true;
        }
    }
    lexer.jump(start);
    false
}

fn string(lexer: &mut Lexer<'_>) -> Kind {
    loop {
        lexer.eat_until(|c| matches!(c, '"' | '\\') || LINE_ENDS.contains(&c));
        if lexer.eat_if('"') {
            return Kind::String;
        } else if !lexer.at('\\') {
            lexer.error("this string is never closed by `\"`");
            return Kind::String;
        } else if !eat_join(lexer) {
            escape(lexer);
        }
    }
}

/// Reads a backslash and what it escapes. The compiler keeps an unknown escape as it is written, so
/// only a character's number can be wrong.
fn escape(lexer: &mut Lexer<'_>) {
    let start = lexer.cursor();
    lexer.eat();
    let digits = match lexer.peek() {
        Some('x') => 2,
        Some('u') => 4,
        Some('U') => 8,
        _ => {
            lexer.eat_if(|c| !LINE_ENDS.contains(&c));
            return;
        }
    };
    lexer.eat();
    let first_digit = lexer.cursor();
    let is_whole = (0..digits).all(|_| eat_if(lexer, |c| c.is_ascii_hexdigit()));
    let value = u32::from_str_radix(&joined(lexer.from(first_digit)), 16).ok();
    let bytes = start..lexer.cursor();
    if !is_whole {
        lexer.error_in(bytes, format!("this escape needs {digits} hexadecimal digits"));
    } else if value.and_then(char::from_u32).is_none() {
        lexer.error_in(bytes, "this escape names no Unicode character");
    }
}
