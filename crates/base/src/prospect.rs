//! What a language knows of the place where a name is being written, for completion.

use rustc_hash::FxHashMap;
use surmise_syntax::{TextRange, TextSize};

use crate::{Completion, Item, Name, SymbolKind};

/// Where completion is asked for. Its offsets count from the start of the item.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub item: Item,
    /// The cursor if it touches a word, else the end of the token before it.
    pub offset: TextSize,
    /// The word that it is in or at the end of.
    pub word: Option<TextRange>,
}

impl Cursor {
    /// Where the name that is being written starts, but for any blanks before it.
    pub fn start(self) -> TextSize {
        self.word.map_or(self.offset, TextRange::start)
    }
}

#[derive(Debug, Default)]
pub struct Prospect {
    pub position: Position,
    /// Names that the position itself calls for, such as the labels of a call. They come first.
    pub called_for: Vec<Completion>,
    /// How well each name's type suits the one that is expected. Any other has [`Fit::Unknown`].
    pub fits: FxHashMap<Name, Fit>,
    /// The built-in names that programs use most, the commonest first.
    pub common: &'static [&'static str],
}

/// What kind of name can stand at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Position {
    #[default]
    Any,
    /// Only what is [`Prospect::called_for`]. That is usually nothing where a name is declared.
    Closed,
    Value,
    Pattern,
    Type,
    Module,
}

impl Position {
    /// Whether a name of this kind, or a keyword if there is none, can stand here.
    pub fn admits(self, kind: Option<SymbolKind>) -> bool {
        use SymbolKind::{Constructor, Exception, Module, Protocol, Type};
        match self {
            Position::Any => true,
            Position::Closed => false,
            Position::Value => !matches!(kind, Some(Type | Protocol)),
            Position::Pattern => matches!(kind, Some(Constructor | Exception | Module)),
            Position::Type => matches!(kind, Some(Type | Protocol | Module)),
            Position::Module => matches!(kind, Some(Module | Protocol)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Wrong,
    Unknown,
    /// It fits once it is called, or a part of it is taken.
    Partial,
    Exact,
}

impl Fit {
    /// The fit of a name that is wrong unless `fits` holds.
    pub fn or_wrong(self, fits: bool) -> Fit {
        if fits { self } else { Fit::Wrong }
    }
}
