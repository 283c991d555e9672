//! Edits that a user asks for, and that mend no mistake.

pub mod anatomy;

use surmise_syntax::TextRange;

use crate::Edit;

/// An edit that a language proposes for a selection. `ide` checks it before it is offered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assist {
    pub kind: AssistKind,
    /// An imperative that starts with a capital.
    pub title: String,
    /// Their ranges count from the start of the file.
    pub edits: Vec<Edit<TextRange>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssistKind {
    /// Puts a term in a hole.
    Fill,
    /// Writes out the cases of a value.
    Split,
    /// Gives an expression a name, as a variable or a function.
    Extract,
    /// Puts a variable's value in the place of its uses.
    Inline,
}
