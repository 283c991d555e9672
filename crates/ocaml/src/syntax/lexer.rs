//! The lexer for implementations and interfaces.
//!
//! Each function consumes one token, and one that finds a malformed token reports it and still
//! returns a kind.

use surmise_syntax::{Complaint, Kind as _, Lexer};

use super::{Kind, attributes, long_character};

/// Reads the next token.
#[inline]
pub(super) fn token(lexer: &mut Lexer<'_>) -> Kind {
    if lexer.eat_blanks() { Kind::Whitespace } else { visible(lexer) }
}

/// Reads a token that is not white space. Attributes and line directives count as white space
/// afterwards.
#[inline(never)]
fn visible(lexer: &mut Lexer<'_>) -> Kind {
    match lexer.after().as_bytes() {
        [b'(', b'*', ..] => comment(lexer),
        [b'[', b'@', ..] => {
            eat_bracketed(lexer);
            attributes::check_start(lexer);
            attributes::kind(lexer)
        }
        [b'#', b'!', ..] if matches!(lexer.before(), "" | "\u{feff}") => {
            lexer.eat_line();
            Kind::Whitespace
        }
        // A preprocessor's note of where a line came from.
        [b'#', b' ', b'0'..=b'9', ..] | [b'#', b'0'..=b'9', ..] if starts_line(lexer) => {
            lexer.eat_line();
            Kind::Whitespace
        }
        _ => {
            let kind = code(lexer);
            attributes::check_follower(lexer, kind);
            kind
        }
    }
}

pub(super) fn starts_line(lexer: &Lexer<'_>) -> bool {
    lexer.before().chars().next_back().is_none_or(|it| matches!(it, '\n' | '\r' | '\u{feff}'))
}

/// Reads a token that the grammar sees.
#[inline]
pub(super) fn code(lexer: &mut Lexer<'_>) -> Kind {
    match lexer.after().as_bytes() {
        [b'a'..=b'z' | b'_', ..] => word(lexer),
        [b'A'..=b'Z', ..] => {
            eat_name(lexer);
            Kind::Capitalized
        }
        [b'0'..=b'9', ..] => number(lexer),
        [b'"', ..] | [b'{', b'|' | b'a'..=b'z' | b'_', ..] if eat_string(lexer) => Kind::Str,
        [b'\'', ..] => quote(lexer),
        [b'[', b'%', ..] if eat_atomic_location(lexer) => Kind::AtomicLocation,
        [b'[', b'%', ..] if attributes::eat_extension_opener(lexer) => Kind::ExtensionOpener,
        [b'[', b'%', ..] => {
            eat_bracketed(lexer);
            Kind::Extension
        }
        [b'{', b'%', ..] if eat_string(lexer) => Kind::Extension,
        [b'`', ..] => tag(lexer),
        // From OCaml 5.2, this makes a name of a keyword.
        [b'\\', b'#', b'a'..=b'z' | b'_', ..] => {
            lexer.eat_if("\\#");
            eat_name(lexer);
            Kind::Ident
        }
        [0xc3 | 0xc5 | 0xe1, ..] if lexer.at(is_accented_letter) => {
            let kind = if lexer.at(char::is_uppercase) { Kind::Capitalized } else { Kind::Ident };
            eat_name(lexer);
            kind
        }
        [b'~' | b'?', b'a'..=b'z' | b'_', ..] => label(lexer),
        [b'|', b']', ..] | [b':' | b';', ..] => lexer.eat_symbol(),
        [b'.', next, ..] if !b"!$%&*+-/:=>?@^|".contains(next) => lexer.eat_symbol(),
        [first, ..] if is_operator_character(char::from(*first)) || *first == b'#' => {
            operator(lexer)
        }
        _ => lexer.eat_symbol(),
    }
}

pub(super) fn is_operator_character(character: char) -> bool {
    matches!(character, '!' | '$'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '^' | '|' | '~')
}

/// Consumes the rest of a name.
#[inline]
pub(super) fn eat_name(lexer: &mut Lexer<'_>) {
    loop {
        lexer.eat_ascii_word();
        let may_go_on = matches!(lexer.after().as_bytes(), [b'\'' | 0x80.., ..]);
        if !may_go_on || !lexer.eat_if(|it| it == '\'' || is_accented_letter(it)) {
            return;
        }
    }
}

/// The letters of Latin-9, which names may hold from OCaml 5.3.
fn is_accented_letter(character: char) -> bool {
    matches!(character, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ' | 'Œ' | 'œ' | 'Š' | 'š' | 'Ÿ' | 'Ž' | 'ž' | 'ẞ')
}

/// Reads `` `Name ``.
fn tag(lexer: &mut Lexer<'_>) -> Kind {
    lexer.eat();
    let after_backtick = lexer.cursor();
    lexer.eat_while(' ');
    let name = lexer.cursor();
    lexer.eat_if("\\#");
    if lexer.at(|c: char| c.is_ascii_alphabetic() || c == '_' || is_accented_letter(c)) {
        eat_name(lexer);
    }
    if matches!(lexer.from(name), "" | "_") || Kind::keyword(lexer.from(name)).is_some() {
        lexer.jump(after_backtick);
        lexer.error("a backtick starts the name of a tag");
    }
    Kind::Tag
}

/// Reads a name in lower case, a keyword, or a binding operator such as `let*`.
fn word(lexer: &mut Lexer<'_>) -> Kind {
    eat_name(lexer);
    match Kind::keyword(lexer.text()) {
        Some(keyword @ (Kind::Let | Kind::And)) if lexer.at(|c| "$&*+-/<=>@^|".contains(c)) => {
            lexer.eat_while(is_operator_character);
            if keyword == Kind::Let { Kind::LetOperator } else { Kind::AndOperator }
        }
        Some(keyword) => keyword,
        None if lexer.text() == "_" => Kind::Underscore,
        None => Kind::Ident,
    }
}

/// Reads `~name:` or `?name:`, or only the sigil if no colon follows the name.
fn label(lexer: &mut Lexer<'_>) -> Kind {
    let is_optional = lexer.eat() == Some('?');
    let after_sigil = lexer.cursor();
    eat_name(lexer);
    let name = lexer.from(after_sigil);
    if lexer.eat_if(':') {
        if <Kind as surmise_syntax::Kind>::keyword(name).is_some() {
            lexer.error(format!("`{name}` is a keyword, so it cannot be a label"));
        }
        return if is_optional { Kind::OptionalLabel } else { Kind::Label };
    }
    lexer.jump(after_sigil);
    if is_optional { Kind::Question } else { Kind::Tilde }
}

/// Reads an operator, whose first characters give its kind.
fn operator(lexer: &mut Lexer<'_>) -> Kind {
    let is_hash = lexer.eat() == Some('#');
    lexer.eat_while(|it| is_operator_character(it) || is_hash && it == '#');
    operator_kind(lexer.text())
}

#[inline]
pub(super) fn operator_kind(text: &str) -> Kind {
    if let Some(kind) = Kind::symbol(text) {
        return kind;
    }
    match text.as_bytes() {
        b"!=" => Kind::Comparison,
        [b'!' | b'~' | b'?', ..] => Kind::PrefixOperator,
        [b'@' | b'^', ..] => Kind::Concatenation,
        [b'+' | b'-', ..] => Kind::Addition,
        [b'*', b'*', ..] => Kind::Power,
        [b'*' | b'/' | b'%', ..] => Kind::Multiplication,
        [b'#', ..] => Kind::HashOperator,
        [b'.', ..] => Kind::DotOperator,
        _ => Kind::Comparison,
    }
}

#[inline(never)]
fn number(lexer: &mut Lexer<'_>) -> Kind {
    let (radix, exponent) = match lexer.after().as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, ['p', 'P']),
        [b'0', b'o' | b'O', b'0'..=b'7', ..] => (8, ['\0'; 2]),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, ['\0'; 2]),
        _ => (10, ['e', 'E']),
    };
    if radix != 10 {
        lexer.eat();
        lexer.eat();
    }
    let is_digit = |c: char| c.is_digit(radix) || c == '_';
    lexer.eat_while(is_digit);
    let mut kind = Kind::Int;
    if radix >= 10 {
        if lexer.eat_if('.') {
            lexer.eat_while(is_digit);
            kind = Kind::Float;
        }
        let mantissa_end = lexer.cursor();
        if lexer.eat_if(exponent) {
            lexer.eat_if(['+', '-']);
            match lexer.eat_while(|c: char| c.is_ascii_digit() || c == '_') {
                "" => lexer.jump(mantissa_end),
                _ => kind = Kind::Float,
            }
        }
    }
    let digits_end = lexer.cursor();
    eat_name(lexer);
    match (kind, lexer.from(digits_end)) {
        (_, "") | (Kind::Int, "l" | "L" | "n") => {}
        _ => lexer.error(Complaint::new(
            "this is not a valid number",
            "a name cannot start with a digit",
        )),
    }
    kind
}

/// Consumes a string if one starts here.
fn eat_string(lexer: &mut Lexer<'_>) -> bool {
    let start = lexer.cursor();
    let closer = if lexer.eat_if('"') {
        lexer.eat_until(['"', '\\']);
        while lexer.eat_if('\\') {
            lexer.eat();
            lexer.eat_until(['"', '\\']);
        }
        "\"".to_owned()
    } else {
        lexer.eat();
        // `{%name|...|}` hands the text to a preprocessor.
        if !lexer.eat_while('%').is_empty() {
            lexer.eat_while(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.'));
            lexer.eat_blanks();
        }
        let name = lexer.eat_while(|c: char| c.is_ascii_lowercase() || c == '_');
        if !lexer.eat_if('|') {
            lexer.jump(start);
            return false;
        }
        let closer = format!("|{name}}}");
        lexer.eat_until(closer.as_str());
        closer
    };
    if !lexer.eat_if(closer.as_str()) {
        lexer.error_in(start..start + 1, format!("this string is never closed by `{closer}`"));
        // The lines below are more likely code than text, unless they would start over in vain.
        if !lexer.from(start + 1).contains(if closer == "\"" { '"' } else { '{' }) {
            lexer.jump(start);
            lexer.eat_line();
        }
    }
    true
}

/// Consumes a character literal if one starts here.
fn eat_character(lexer: &mut Lexer<'_>) -> bool {
    let length = match lexer.after().as_bytes() {
        [_, b'\\', b'\\' | b'\'' | b'"' | b'n' | b't' | b'b' | b'r' | b' ', b'\'', ..] => 4,
        [_, b'\\', b'0'..=b'2', b'0'..=b'9', b'0'..=b'9', b'\'', ..] => 6,
        [_, b'\\', b'x', a, b, b'\'', ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => 6,
        [_, b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', b'\'', ..] => 7,
        [_, only, b'\'', ..] if !matches!(only, b'\\' | b'\'' | b'\n' | b'\r') => 3,
        _ => return false,
    };
    let end = lexer.cursor() + length;
    lexer.jump(end);
    true
}

/// Reads what starts with `'`: a character or a type variable.
fn quote(lexer: &mut Lexer<'_>) -> Kind {
    if eat_character(lexer) {
        return Kind::Char;
    }
    lexer.eat();
    let after_quote = lexer.cursor();
    lexer.eat_blanks();
    if lexer.at(|c: char| c.is_ascii_alphabetic() || c == '_') {
        eat_name(lexer);
        return Kind::TypeVariable;
    }
    lexer.jump(after_quote);
    lexer.eat_until(['\'', '\n', '\r']);
    if !lexer.eat_if('\'') {
        lexer.jump(after_quote);
    }
    lexer.error(long_character());
    Kind::Char
}

/// Consumes one character, or a whole name or literal, so that a delimiter inside a literal is
/// passed over.
pub(super) fn eat_piece(lexer: &mut Lexer<'_>) {
    let is_literal = match lexer.peek() {
        Some('"' | '{') => eat_string(lexer),
        Some('\'') => eat_character(lexer),
        Some('a'..='z' | 'A'..='Z') => {
            eat_name(lexer);
            true
        }
        _ => false,
    };
    if !is_literal {
        lexer.eat();
    }
}

/// Consumes nested pairs, and tells whether the outermost was closed.
pub(super) fn eat_nested(lexer: &mut Lexer<'_>, open: &str, close: &str) -> bool {
    let mut depth = 0_usize;
    while !lexer.done() {
        if lexer.eat_if(open) {
            depth += 1;
        } else if lexer.eat_if(close) {
            depth -= 1;
            if depth == 0 {
                return true;
            }
        } else if lexer.at("(*") {
            eat_nested(lexer, "(*", "*)");
        } else {
            eat_piece(lexer);
        }
    }
    false
}

pub(super) fn comment(lexer: &mut Lexer<'_>) -> Kind {
    if !eat_nested(lexer, "(*", "*)") {
        let start = lexer.start();
        let rule = lexer.text().starts_with("(*)").then(|| "the operator is `( * )`".to_owned());
        let fact = "this comment is never closed by `*)`".to_owned();
        lexer.error_in(start..start + 2, Complaint { fact, rule });
    }
    Kind::Comment
}

/// Consumes the start of `[%atomic.loc r.field]` if that is here. The compiler itself expands this
/// extension, so what follows is ordinary code.
fn eat_atomic_location(lexer: &mut Lexer<'_>) -> bool {
    let is_here = |opener: &&str| {
        let rest = lexer.after().strip_prefix(*opener);
        rest.is_some_and(|it| it.starts_with(|c: char| c.is_whitespace() || c == '('))
    };
    let opener = ["[%atomic.loc", "[%ocaml.atomic.loc"].into_iter().find(is_here);
    opener.is_some_and(|it| lexer.eat_if(it))
}

/// Consumes an attribute or an extension, and checks what it holds.
fn eat_bracketed(lexer: &mut Lexer<'_>) {
    if !eat_nested(lexer, "[", "]") {
        let start = lexer.start();
        lexer.error_in(start..start + 2, "this attribute is never closed by `]`");
    }
    attributes::check_contents(lexer);
}
