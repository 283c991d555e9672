//! Syntax errors. Each holds its message and, as data, what other code needs to know about it.

use std::borrow::Cow;
use std::fmt;

use crate::limits::Limit;
use crate::{Kind, TextRange};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    /// The rule of the language that the text breaks, in one sentence.
    pub rule: Option<String>,
    pub origin: SyntaxErrorOrigin,
    /// What the grammar expected here. It is `None` for an error that says something else.
    pub missing: Option<Missing>,
}

/// The stage of reading a text that reported a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxErrorOrigin {
    /// The characters make no valid token.
    Lexer,
    /// The tokens are valid, but not in this order.
    Parser,
    /// The text may well be valid, but it is too large or too deeply nested to read.
    Limit,
}

/// What a syntax error says is missing, and where it belongs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Missing {
    /// The texts that the error names, the likeliest first. There are none for "an expression".
    pub tokens: Vec<&'static str>,
    pub side: Side,
}

/// A side of the range that a syntax error points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

/// The words of a syntax error: what is wrong here, and perhaps the rule that this breaks.
///
/// A plain message converts into one.
pub struct Complaint {
    pub fact: String,
    pub rule: Option<String>,
}

impl Complaint {
    pub fn new(fact: impl Into<String>, rule: impl Into<String>) -> Complaint {
        Complaint { fact: fact.into(), rule: Some(rule.into()) }
    }
}

impl<T: Into<String>> From<T> for Complaint {
    fn from(fact: T) -> Complaint {
        Complaint { fact: fact.into(), rule: None }
    }
}

impl SyntaxError {
    pub(crate) fn new(
        origin: SyntaxErrorOrigin,
        range: TextRange,
        words: impl Into<Complaint>,
    ) -> Self {
        let Complaint { fact, rule } = words.into();
        SyntaxError { range, message: fact, rule, origin, missing: None }
    }

    pub(crate) fn limit(range: TextRange, limit: Limit) -> Self {
        SyntaxError::new(SyntaxErrorOrigin::Limit, range, limit.message().to_owned())
    }

    pub fn exceeds_limit(&self) -> bool {
        self.origin == SyntaxErrorOrigin::Limit
    }
}

/// What a grammar expects next: some words, a choice of tokens, and more words.
///
/// A plain phrase such as `"a type"` converts into one. A token goes in [`Self::tokens`] and never
/// in the words, so that a fix can insert it.
#[derive(Clone, Debug)]
pub struct Expectation<'a> {
    opening: &'a str,
    tokens: Cow<'a, [&'static str]>,
    closing: &'a str,
}

impl<'a> Expectation<'a> {
    /// Expects any one of these tokens, which a message lists as "`a`, `b` or `c`".
    pub const fn tokens(tokens: &'a [&'static str]) -> Self {
        Expectation { opening: "", tokens: Cow::Borrowed(tokens), closing: "" }
    }

    /// Expects a keyword or symbol of one of these kinds.
    #[cold]
    pub fn kinds<K: Kind>(kinds: &[K]) -> Self {
        let tokens = kinds.iter().filter_map(|kind| kind.spelling()).collect();
        Expectation { opening: "", tokens, closing: "" }
    }

    /// Expects a token of this kind, which may be one with many spellings, such as a name.
    #[cold]
    pub fn kind<K: Kind>(kind: K) -> Self {
        kind.spelling().map_or_else(|| kind.describe().into(), |_| Expectation::kinds(&[kind]))
    }

    /// Puts words in front of the tokens.
    #[must_use]
    pub fn preceded_by(self, opening: &'a str) -> Self {
        Expectation { opening, ..self }
    }

    /// Puts words behind the tokens.
    #[must_use]
    pub fn followed_by(self, closing: &'a str) -> Self {
        Expectation { closing, ..self }
    }

    /// The data for an error which reports that this is missing on one side of its range.
    pub fn missing(&self, side: Side) -> Missing {
        Missing { tokens: self.tokens.to_vec(), side }
    }
}

impl<'a> From<&'a str> for Expectation<'a> {
    fn from(words: &'a str) -> Self {
        debug_assert!(!words.contains('`'), "give the tokens of \"{words}\" as data");
        Expectation::tokens(&[]).preceded_by(words)
    }
}

impl fmt::Display for Expectation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.opening)?;
        for (index, token) in self.tokens.iter().enumerate() {
            let separator = match index {
                0 => "",
                _ if index + 1 == self.tokens.len() => " or ",
                _ => ", ",
            };
            write!(f, "{separator}`{token}`")?;
        }
        f.write_str(self.closing)
    }
}
