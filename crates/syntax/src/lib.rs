//! The parser toolkit that every language shares.
//!
//! A language declares its [`kinds!`] and implements [`Syntax`]: a function that reads one token
//! and a function that parses one top-level item. The toolkit does the rest: trivia, the rowan
//! tree, the limits, and reparsing only the items that an edit touched.

pub mod brake;
mod build;
mod error;
mod kind;
mod lexer;
pub mod limits;
mod node;
mod parser;
mod threads;
mod tree;

pub use error::{Complaint, Expectation, Missing, Side, SyntaxError, SyntaxErrorOrigin};
pub use kind::{Bracket, Kind, RawKind, TokenClass};
pub use lexer::{Lexer, Nesting, describe_stray, plain_form};
pub use node::{Element, Node, Token};
pub use parser::{Block, Done, Marker, Parser};
pub use rowan::{GreenNode, TextRange, TextSize};
pub use threads::{deep_stack_thread, map_with_help, with_deep_stack, with_help};
pub use tree::{Chunk, Grammar, Splice, Tree};

/// A language's concrete syntax, implemented on its [`kinds!`] enum.
pub trait Syntax: Kind {
    const FOOTPRINT: limits::Footprint;

    /// Reads one token, trivia included. There is always at least one character left.
    ///
    /// Reparsing relies on the result depending only on [`Lexer::mode`] and on the lines that the
    /// token touches. A token that comes with an error may have looked as far ahead as it liked.
    fn token(lexer: &mut Lexer<'_>) -> Self;

    /// Parses one top-level item and returns the kind of its node, which the toolkit has opened.
    ///
    /// It should consume text that starts no item up to the next one that does, so that one
    /// mistake is one error.
    fn item(p: &mut Parser<'_, Self>) -> Self;
}

/// Converts a byte offset. Texts past [`limits::MAX_FILE_BYTES`] are never parsed, so it fits.
#[inline]
pub fn size(offset: usize) -> TextSize {
    TextSize::new(u32::try_from(offset).unwrap_or(u32::MAX))
}

/// How many bytes lie between two ranges; none if they touch or overlap.
pub fn gap(a: TextRange, b: TextRange) -> usize {
    a.cover(b).len().checked_sub(a.len() + b.len()).unwrap_or_default().into()
}

/// The blanks before `offset`, if nothing else is before it on its line.
pub fn indent_at(text: &str, offset: TextSize) -> Option<usize> {
    let before = &text.as_bytes()[..usize::from(offset)];
    let start = before.iter().rposition(|it| !matches!(it, b' ' | b'\t')).map_or(0, |it| it + 1);
    let starts_line = matches!(before[..start], [] | [.., b'\n' | b'\r'] | [0xef, 0xbb, 0xbf]);
    starts_line.then(|| width(&text[start..before.len()]))
}

/// The width of a text in columns. A tab goes to the next multiple of eight, as it does where tabs
/// and spaces are mixed.
pub(crate) fn width(text: &str) -> usize {
    text.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

#[cfg(test)]
mod tests;
