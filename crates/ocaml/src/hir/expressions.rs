//! Expressions, with the literals, arguments, parameters, arms and bindings that they hold.

use std::sync::Arc;

use surmise_base::Name;
use surmise_syntax::{TextRange, TextSize};

use super::{
    Binder, DefId, Definition, Expansion, ExprId, ModuleExpr, Object, Path, PatternId, Production,
    Pun, Supplied, SymbolUse, TypeExprId, Word,
};

/// An expression. Its range leaves out any parentheses around it.
#[derive(Debug, PartialEq)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) range: TextRange,
}

/// The kinds of expression. Expressions are much of a file's memory, so the rare kinds box what
/// would make them all larger.
#[derive(Debug, PartialEq)]
pub(crate) enum ExprKind {
    /// An expression that a syntax error has left out.
    Missing,
    /// `_`: a typed hole, which the author is yet to fill.
    Placeholder,
    /// A syntax extension that we cannot read, with the expressions in it that we can.
    Unsupported(Box<[ExprId]>),
    /// An extension whose meaning we know.
    Expansion(Box<Expansion>),
    /// What the `let%bind` of a [`LetOperator`](Self::LetOperator) calls, or a `match%bind`.
    Binder(Box<Binder>),
    Literal(Literal),
    /// A value's name, and the shorthand that it is part of, if any.
    Variable(Path, Option<Pun>),
    /// A constructor with its argument, if it has one.
    Construct(Path, Option<ExprId>),
    /// `head :: tail`, with the word of its `::`.
    Cons(Word, [ExprId; 2]),
    /// `[a; b]`. The word is `::`, or `[]` if there are no elements.
    List(Word, Box<[ExprId]>),
    Array(Box<[ExprId]>),
    Tuple(Box<[ExprId]>),
    /// A tuple in which some component has a label, as in `~low:1, 2`.
    LabelledTuple(Box<[Argument]>),
    /// `{ base with field = value }`, with the name and the value of each field.
    Record {
        base: Option<ExprId>,
        fields: Box<[(Path, ExprId)]>,
    },
    /// `record.field`
    Field(ExprId, Path),
    /// `record.field <- value`
    SetField(ExprId, Box<Path>, ExprId),
    /// `[%atomic.loc record.field]`
    Location(ExprId, Path),
    /// A call, which may be written as an operator or as an index.
    Apply {
        callee: ExprId,
        arguments: Box<[Argument]>,
        form: CallForm,
    },
    /// `fun x -> body`, or the parameters and the body of `let f x = body`.
    Lambda {
        parameters: Box<[Parameter]>,
        body: ExprId,
    },
    /// `function | ...`
    Cases(Box<[Arm]>),
    Match(ExprId, Box<[Arm]>),
    Try(ExprId, Box<[Arm]>),
    /// The condition, the `then` branch and any `else` branch.
    If(ExprId, ExprId, Option<ExprId>),
    Sequence(Box<[ExprId]>),
    /// The condition and the body.
    While(ExprId, ExprId),
    For {
        counter: PatternId,
        bounds: [ExprId; 2],
        body: ExprId,
    },
    /// `let ... in body`
    Let(Bindings, ExprId),
    /// `let* p = e and* ... in body`: each operator, with what it binds.
    LetOperator(Box<[(ExprId, Binding)]>, ExprId),
    /// `let open`, `let module`, `let type` and so on: any local definition but that of a value.
    Scoped(Box<Definition>, ExprId),
    /// `(e : t)`
    Annotated(ExprId, TypeExprId),
    Assert(ExprId),
    Lazy(ExprId),
    /// `` `A e ``
    Tagged(Word, Option<ExprId>),
    /// `(e : from :> to)`
    Coerced {
        inner: ExprId,
        from: Option<TypeExprId>,
        to: TypeExprId,
    },
    /// The `.` of an arm that no value reaches.
    Refutation,
    /// `(module M)`
    Pack(Box<ModuleExpr>),
    Object(Box<Object<ExprId>>),
    /// A class's name with its type arguments, where a class is built.
    Class(Box<Path>, Box<[TypeExprId]>),
    /// `new c`
    New(Path),
    /// `receiver#method`
    MethodCall(ExprId, Word),
    /// `x <- e`, in an object.
    SetVariable(Word, ExprId),
    /// `{< x = e >}`
    Override(Box<[(Word, ExprId)]>),
    /// The clauses of a lexer's rule, or the productions of a nonterminal.
    Productions(Box<[Production]>),
    Symbol(Box<SymbolUse>),
    Supplied(Supplied),
}

/// The value of a literal, in an expression or a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Unit,
    Bool(bool),
    /// An integer. Its value is `None` if that does not fit its type.
    Int(IntKind, Option<i64>),
    Float(Box<str>),
    Char(u8),
    /// A string, as it is written between the quotes.
    String(Box<str>),
}

impl Literal {
    /// For one that is also a constructor, its index in [`super::Body::constants`] and its name.
    pub(crate) fn constant(&self) -> Option<(usize, &'static str)> {
        match self {
            Literal::Unit => Some((0, "()")),
            Literal::Bool(false) => Some((1, "false")),
            Literal::Bool(true) => Some((2, "true")),
            _ => None,
        }
    }
}

/// The type that the suffix of an integer literal gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IntKind {
    Plain,
    Int32,
    Int64,
    Native,
}

/// How a call is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallForm {
    Plain,
    Operator,
    /// `a.(i)` or `s.[i]`, read or written.
    Index,
}

/// The `~name` or `?name` of an argument or a parameter.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) name: Name,
    pub(crate) is_optional: bool,
}

impl Label {
    /// The label with this name, or `None` if the name is not typed yet.
    pub(crate) fn new(name: &str, is_optional: bool) -> Option<Arc<Label>> {
        (!name.is_empty()).then(|| Arc::new(Label { name: name.into(), is_optional }))
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.is_optional { '?' } else { '~' }, self.name)
    }
}

/// One argument of a call, or one component of a labelled tuple.
#[derive(Debug, PartialEq)]
pub(crate) struct Argument {
    pub(crate) label: Option<Arc<Label>>,
    pub(crate) value: ExprId,
    /// Where its label starts, if it has one.
    pub(crate) start: TextSize,
}

impl Argument {
    pub(super) fn plain(value: ExprId) -> Argument {
        Argument { label: None, value, start: TextSize::default() }
    }

    /// The name in its label, without the `~` or `?`.
    pub(crate) fn label_range(&self) -> Option<TextRange> {
        let name = self.label.as_ref()?.name.as_str();
        Some(TextRange::at(self.start + TextSize::of('~'), TextSize::of(name)))
    }
}

/// One parameter of a function.
#[derive(Debug, PartialEq)]
pub(crate) enum Parameter {
    Value {
        label: Option<Arc<Label>>,
        pattern: PatternId,
        default: Option<ExprId>,
        range: TextRange,
    },
    /// `(type a)`
    Type(DefId),
}

/// `pattern when guard -> body`
#[derive(Debug, PartialEq)]
pub(crate) struct Arm {
    pub(crate) pattern: PatternId,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

/// The bindings of one `let`, which `and` joins.
#[derive(Debug, PartialEq)]
pub(crate) struct Bindings {
    /// Where the `let` is.
    pub(crate) keyword: TextRange,
    pub(crate) is_recursive: bool,
    /// Whether an attribute follows the `let`, as in `let[@warning "-8"]`.
    pub(crate) has_attribute: bool,
    pub(crate) list: Box<[Binding]>,
}

/// `pattern = value`
#[derive(Debug, PartialEq)]
pub(crate) struct Binding {
    pub(crate) pattern: PatternId,
    /// The type in `let x : t = e`.
    pub(crate) annotation: Option<TypeExprId>,
    pub(crate) value: ExprId,
}
