//! What `ide` must know of an item to move its code about without changing what it does.

use surmise_syntax::TextRange;

use crate::{Db, Item, Span};

/// What a language supplies if its expressions can be extracted and inlined.
pub trait Refactoring {
    fn anatomy(&self, db: &dyn Db, item: Item) -> Anatomy;

    /// The text before and after some code that binds a name for it.
    fn binding(&self, name: &str, value: &str) -> [String; 2];

    /// The brackets that make a binding and its code into one thing, where there is no room for two.
    fn enclosure(&self) -> [&'static str; 2] {
        ["(", ")"]
    }

    /// The definition of a function and its call, if it has all the types that those need.
    fn function(&self, draft: &Draft<'_>) -> Option<Routine>;
}

/// An item's expressions. They nest as their ranges do, and of two with one range the later is outside.
#[derive(Debug, Default)]
pub struct Anatomy {
    pub pieces: Vec<Piece>,
    pub variables: Vec<Variable>,
    /// The name of each function that the item defines, with the range of the piece that it runs.
    pub functions: Vec<[TextRange; 2]>,
    /// Whether the operands of an expression are evaluated from left to right.
    pub is_ordered: bool,
}

/// An expression or a statement.
#[derive(Clone, Debug)]
pub struct Piece {
    pub range: TextRange,
    /// The range with the parentheses around it.
    pub outer: TextRange,
    /// Whether its text is a value that means the same elsewhere.
    pub is_movable: bool,
    pub timing: Timing,
    /// What it does besides what its parts do. The name of a function counts as a call of it.
    pub effect: Effect,
    /// Whether evaluating it runs none of that, as for a function that is not called yet.
    pub is_inert: bool,
    /// Whether names mean something else in it than outside, though it declares none.
    pub changes_scope: bool,
    /// How tightly it holds together.
    pub level: u8,
    /// The level below which code in its place needs parentheses.
    pub needs: u8,
}

impl Piece {
    /// A movable atom that does nothing, and is evaluated apart; update the rest.
    pub fn new(range: TextRange) -> Piece {
        Piece {
            range,
            outer: range,
            is_movable: true,
            timing: Timing::Apart(Room::Open),
            effect: Effect::Own(Impact::None),
            is_inert: false,
            changes_scope: false,
            level: u8::MAX,
            needs: 0,
        }
    }
}

/// When a piece is evaluated, compared with the one around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Exactly once, as an operand is, and with the same names in scope.
    Eager,
    /// Perhaps never, later or often. So nothing may move out of it.
    Apart(Room),
}

/// Whether a binding can be written before a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Open,
    /// It can, inside [`Refactoring::enclosure`].
    Tight,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Own(Impact),
    /// That of the function whose name is declared here.
    Of(Span),
}

/// What evaluating something may do besides giving a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    None,
    /// It reads something that can change, or it may fail.
    Reads,
    /// It changes something, or makes something that can be changed.
    Acts,
}

impl Impact {
    /// Whether it matters which of the two comes first.
    pub fn clashes_with(self, other: Impact) -> bool {
        self.max(other) == Impact::Acts && self.min(other) > Impact::None
    }
}

/// A local variable that can be inlined.
#[derive(Debug)]
pub struct Variable {
    pub name: TextRange,
    /// The range of the piece that is its value.
    pub value: TextRange,
    /// The range of the piece that is evaluated next after that, and holds all its uses.
    pub body: Option<TextRange>,
    /// The replacements that take its declaration away.
    pub removal: Vec<(TextRange, String)>,
}

/// A function that is about to be extracted.
pub struct Draft<'a> {
    pub name: &'a str,
    /// The name of each, and its type where that is known.
    pub parameters: Vec<(&'a str, Option<&'a str>)>,
    pub result: Option<&'a str>,
    pub body: &'a str,
}

impl Draft<'_> {
    /// The names of the parameters, with a separator between them.
    pub fn arguments(&self, separator: &str) -> String {
        self.parameters.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(separator)
    }
}

pub struct Routine {
    /// The lines of the definition. Its body starts a line that is indented by two blanks.
    pub definition: String,
    pub call: String,
    /// How tightly the call holds together.
    pub level: u8,
}
