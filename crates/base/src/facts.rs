//! The plain data in which a language describes an item.
//!
//! Text for people is prose with `code` in backticks; see [`words`](crate::words).

use surmise_syntax::{TextRange, TextSize};

use crate::{Item, Name, Span};

/// The lists may be in any order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Facts {
    pub symbols: Vec<Symbol>,
    pub references: Vec<Reference>,
    pub expressions: Vec<Expression>,
    pub hints: Vec<Hint>,
    pub calls: Vec<Call>,
}

/// A type as its language spells it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeText {
    pub text: String,
    /// The parts of `text` that name a declared type, in order.
    pub names: Vec<TypeName>,
}

/// The name of a declared type, within a [`TypeText`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeName {
    pub bytes: std::ops::Range<usize>,
    /// The name in the type's declaration.
    pub declaration: Span,
}

impl TypeText {
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn push_name(&mut self, name: &str, declaration: Span) {
        let bytes = self.text.len()..self.text.len() + name.len();
        self.names.push(TypeName { bytes, declaration });
        self.push(name);
    }
}

impl<T: Into<String>> From<T> for TypeText {
    fn from(text: T) -> TypeText {
        TypeText { text: text.into(), names: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Variable,
    Constant,
    Parameter,
    Capture,
    Function,
    Procedure,
    Macro,
    Method,
    Attribute,
    Field,
    Constructor,
    Exception,
    Type,
    Protocol,
    Module,
    Colony,
    /// A bare expression that is listed like a declaration. It has no name in the source.
    Expression,
}

impl SymbolKind {
    /// The `kind` in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            SymbolKind::Variable => "variable",
            SymbolKind::Constant => "constant",
            SymbolKind::Parameter => "parameter",
            SymbolKind::Capture => "capture",
            SymbolKind::Function => "function",
            SymbolKind::Procedure => "procedure",
            SymbolKind::Macro => "macro",
            SymbolKind::Method => "method",
            SymbolKind::Attribute => "attribute",
            SymbolKind::Field => "field",
            SymbolKind::Constructor => "constructor",
            SymbolKind::Exception => "exception",
            SymbolKind::Type => "type",
            SymbolKind::Protocol => "protocol",
            SymbolKind::Module => "module",
            SymbolKind::Colony => "colony",
            SymbolKind::Expression => "expression",
        }
    }
}

/// Where a symbol's bare name means it, which is where completion offers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// In this range, both ends included. It runs from the end of the token that opens the scope
    /// (`in`, `=>`, `{`) to the start of the one that closes it, or to the end of the last token.
    Local(TextRange),
    /// The name holds from this offset to the end of the file.
    From(TextSize),
    /// The name holds from this offset to the end of a later item.
    Through(TextSize, Item),
    File,
    /// Nowhere: it is reached through something else.
    Member,
}

/// A declaration, annotated or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The language's own number for it, passed back in [`Subject::Symbol`].
    pub id: u32,
    pub name: Name,
    pub kind: SymbolKind,
    /// The name.
    pub range: TextRange,
    /// The whole declaration.
    pub extent: TextRange,
    pub top_level: bool,
    pub scope: Scope,
    /// The symbol's type. It is `None` where inference failed, and for what has no type.
    pub ty: Option<TypeText>,
    /// Declarations that must keep the same name: an overridden method, a prototype.
    pub tied_to: Vec<Span>,
    /// Whether it is only the first use of a name that needs no declaration. It stands for the
    /// other uses, and is in no list of declarations.
    pub is_implicit: bool,
    pub shorthand: Option<Shorthand>,
}

impl Symbol {
    /// A symbol with no type that is neither top-level nor in any scope; update the rest.
    pub fn new(id: u32, name: Name, kind: SymbolKind, range: TextRange) -> Symbol {
        Symbol {
            id,
            name,
            kind,
            range,
            extent: range,
            top_level: false,
            scope: Scope::Member,
            ty: None,
            tied_to: Vec::new(),
            is_implicit: false,
            shorthand: None,
        }
    }
}

/// A use of a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub kind: SymbolKind,
    /// The `range` of the symbol it names; `None` for a built-in.
    pub target: Option<Span>,
    /// Where to read about what has no symbol: a built-in in its installed source, or with an empty
    /// range, a whole file.
    pub described_at: Option<Span>,
    pub is_write: bool,
    pub shorthand: Option<Shorthand>,
}

impl Reference {
    pub fn new(range: TextRange, kind: SymbolKind, target: Option<Span>) -> Reference {
        Reference { range, kind, target, described_at: None, is_write: false, shorthand: None }
    }
}

/// One word that stands for two names, like `x` in OCaml's `{ x }`. A rename spells it out by
/// writing these around the new name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shorthand {
    pub before: String,
    pub after: String,
    /// What those replace. It is the word, and any code beside it that has to move.
    pub range: TextRange,
}

/// A part of the code, other than a symbol, that has something to show on hover: an expression, a
/// pattern or an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expression {
    /// The language's own number for it, passed back in [`Subject::Expression`].
    pub id: u32,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Symbol(u32),
    Expression(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Variable,
    Parameter,
    Attribute,
    Result,
}

/// A type that the author left out. It is shown at `offset` as `before`, the type, then `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub kind: HintKind,
    /// The name that it is about.
    pub symbol: TextRange,
    pub offset: TextSize,
    pub before: &'static str,
    pub ty: TypeText,
    pub after: &'static str,
    /// Replacements that write the type in; none where that would not be valid source. Those of
    /// all of a file's hints must also be valid together.
    pub edits: Vec<(TextRange, String)>,
}

/// A call, for signature help. Half-typed ones count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The language's own number for it, passed back to `Language::signature`.
    pub id: u32,
    /// Where the arguments go, with both ends included as in [`Scope::Local`].
    pub range: TextRange,
    /// The offset from which the cursor is in the second argument, the third, and so on.
    pub boundaries: Vec<TextSize>,
}

/// Shown as `before`, the parameters joined by `separator`, then `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub before: String,
    pub parameters: Vec<String>,
    pub separator: &'static str,
    pub after: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    pub ty: Option<TypeText>,
    /// Code that heads the hover, such as `function f(n: Number): Number`. By default it is the
    /// name and the type.
    pub heading: Option<String>,
    /// Sentences shown under the heading.
    pub notes: Vec<String>,
    /// Clauses that say what the rarer notations in the type mean.
    pub legend: Vec<String>,
    /// The shortest chain that leads to the type, nearest reason first.
    pub reasons: Vec<Reason>,
    /// The symbol name or expression whose own reasons carry the chain on.
    pub continues: Option<Span>,
}

/// A part of a comment that documents something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Passage {
    /// Prose with `code` in backticks.
    Paragraph(String),
    Bullets(Vec<String>),
    Code(String),
}

/// One step in the chain that explains a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    /// A clause with no full stop and no line number, such as "`n` is passed to `g`". The line and
    /// the code of `span` are shown after it.
    pub message: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: Name,
    pub kind: SymbolKind,
    pub ty: Option<String>,
    /// The name in its declaration, if that may have a comment.
    pub declaration: Option<Span>,
}

impl Completion {
    /// A completion with no type and no declaration.
    pub fn bare(name: impl Into<Name>, kind: SymbolKind) -> Completion {
        Completion { name: name.into(), kind, ty: None, declaration: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completions {
    /// Offered beside the keywords and the symbols in scope.
    Also(Vec<Completion>),
    /// All that fits here, as after a `.`.
    Only(Vec<Completion>),
}

/// An expression with its type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypedExpression {
    pub range: TextRange,
    /// The type as its language spells it. It is `None` where inference failed.
    pub ty: Option<String>,
}

impl TypedExpression {
    pub fn new(range: TextRange, ty: Option<String>) -> TypedExpression {
        TypedExpression { range, ty }
    }
}
