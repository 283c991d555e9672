//! What a language's `token` function works with.

use std::ops::{Deref, DerefMut};

use unscanny::Scanner;

use crate::{Complaint, Kind, RawKind, SyntaxError, SyntaxErrorOrigin, TextRange, size};

/// Whether a block comment may hold another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    Nests,
    /// The first closer ends the comment.
    Flat,
}

/// A scanner over the whole text, placed at the start of the next token.
pub struct Lexer<'t> {
    scanner: Scanner<'t>,
    start: usize,
    /// State that one token leaves for the next. It starts as the grammar says, by default at zero.
    pub mode: u32,
    /// What is wrong with the last token, until the parser takes it.
    pub(crate) error: Option<SyntaxError>,
}

impl<'t> Lexer<'t> {
    pub(crate) fn new(text: &'t str, offset: usize, mode: u32) -> Self {
        let mut scanner = Scanner::new(text);
        scanner.jump(offset);
        Lexer { scanner, start: offset, mode, error: None }
    }

    #[inline]
    pub(crate) fn next<K: crate::Syntax>(&mut self) -> K {
        self.start = self.cursor();
        if self.done() {
            return RawKind::EOF.into();
        }
        if self.start == 0 && self.eat_if('\u{feff}') {
            return RawKind::WHITESPACE.into();
        }
        let kind = K::token(self);
        if self.cursor() > self.start { kind } else { self.stray() }
    }

    /// Where the current token starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The current token so far.
    #[inline]
    pub fn text(&self) -> &'t str {
        self.scanner.from(self.start)
    }

    /// Reports the token so far as malformed. Only a token's first error is kept.
    pub fn error(&mut self, message: impl Into<Complaint>) {
        self.error_in(self.start..self.cursor(), message);
    }

    /// Reports a part of the token as malformed.
    pub fn error_in(&mut self, bytes: std::ops::Range<usize>, message: impl Into<Complaint>) {
        let range = TextRange::new(size(bytes.start), size(bytes.end));
        self.error
            .get_or_insert_with(|| SyntaxError::new(SyntaxErrorOrigin::Lexer, range, message));
    }

    /// Consumes ASCII white space, line ends included, and tells whether there was any.
    #[inline]
    pub fn eat_blanks(&mut self) -> bool {
        self.eat_ascii(|it| it.is_ascii_whitespace())
    }

    /// Consumes ASCII letters, digits and `_`, and tells whether there were any.
    #[inline]
    pub fn eat_ascii_word(&mut self) -> bool {
        static IS_IN_WORD: [bool; 256] = {
            let mut table = [false; 256];
            let mut byte = 0_u8;
            while byte.is_ascii() {
                table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
                byte += 1;
            }
            table
        };
        self.eat_ascii(|it| IS_IN_WORD[usize::from(it)])
    }

    #[inline]
    fn eat_ascii(&mut self, is_wanted: impl Fn(u8) -> bool) -> bool {
        let rest = self.after().as_bytes();
        let length = rest.iter().position(|&it| !is_wanted(it)).unwrap_or(rest.len());
        if length > 0 {
            let end = self.cursor() + length;
            self.jump(end);
        }
        length > 0
    }

    /// Consumes up to the end of the line.
    pub fn eat_line(&mut self) -> &'t str {
        self.eat_until(['\n', '\r'])
    }

    /// Consumes the rest of a comment whose `open` has been read. An unclosed one is an error.
    pub fn eat_block_comment(&mut self, open: &str, close: &str, nesting: Nesting) {
        let opener = self.start..self.cursor();
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat_if(close) {
                depth -= 1;
            } else if nesting == Nesting::Nests && self.eat_if(open) {
                depth += 1;
            } else if self.eat().is_none() {
                return self.error_in(opener, format!("this comment is never closed by `{close}`"));
            }
        }
    }

    /// Consumes the longest operator or punctuation of up to three bytes, else a stray character.
    #[inline]
    pub fn eat_symbol<K: Kind>(&mut self) -> K {
        let rest = self.after();
        for length in [3, 2, 1] {
            if let Some(kind) = rest.get(..length).and_then(K::symbol) {
                let end = self.cursor() + length;
                self.jump(end);
                return kind;
            }
        }
        self.stray()
    }

    /// Consumes a character that starts no token, with an error that names it.
    #[cold]
    pub fn stray<K: Kind>(&mut self) -> K {
        self.scanner.jump(self.start);
        if let Some(character) = self.eat() {
            self.error(describe_stray(character));
            // A word processor curls both quotes, and the words between them are no code.
            let closer = match character {
                '“' => Some('”'),
                '‘' => Some('’'),
                _ => None,
            };
            let quoted = self.after().chars().take(1_000).take_while(|c| !matches!(c, '\n' | '\r'));
            if let Some(closer) = closer.filter(|&closer| { quoted }.any(|c| c == closer)) {
                self.eat_until(closer);
                self.eat();
            } else {
                self.eat_while(character);
            }
        }
        RawKind::STRAY.into()
    }
}

/// The ASCII character that a word processor or an East Asian keyboard puts this one in the place of.
pub fn plain_form(character: char) -> Option<char> {
    match character {
        '‐'..='―' | '−' => Some('-'),
        '！'..='～' => char::from_u32(u32::from(character) - 0xFEE0),
        _ => None,
    }
}

/// Names a character that has no place in code and, if it is a look-alike, what to write.
pub fn describe_stray(character: char) -> Complaint {
    let code = format!("U+{:04X}", u32::from(character));
    let instead = |name: &str, fix: &str| {
        Complaint::new(format!("{name} ({code}) is not valid here"), format!("write {fix}"))
    };
    match character {
        '“' | '”' | '„' => {
            instead(&format!("the curly quote `{character}`"), "a straight `\"`")
        }
        '‘' | '’' => instead(&format!("the curly quote `{character}`"), "a straight `'`"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => instead("a non-breaking space", "a plain space"),
        '\u{3000}' => instead("a full-width space", "a plain space"),
        '‐'..='―' | '−' => instead(&format!("the dash `{character}`"), "`-`"),
        '！'..='～' => {
            let plain = plain_form(character).unwrap_or(character);
            instead(&format!("the full-width `{character}`"), &format!("`{plain}`"))
        }
        '\u{feff}' => format!("a byte-order mark ({code}) may only start the file").into(),
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{ad}' => {
            format!("an invisible character ({code}) is not valid here").into()
        }
        '`' => "a backtick is not valid here".into(),
        c if c.is_control() => format!("a control character ({code}) is not valid here").into(),
        c if c.is_whitespace() => instead("an unusual space", "a plain space"),
        c if c.is_ascii() => format!("the character `{c}` is not valid here").into(),
        c => format!("the character `{c}` ({code}) is not valid here").into(),
    }
}

impl<'t> Deref for Lexer<'t> {
    type Target = Scanner<'t>;

    #[inline]
    fn deref(&self) -> &Scanner<'t> {
        &self.scanner
    }
}

impl DerefMut for Lexer<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.scanner
    }
}
