//! An item in arenas, with its local names resolved. It is the same in every edition.

mod expressions;
mod items;
mod lowering;
mod statements;
mod types;
mod unused;

use la_arena::{Arena, Idx};
use surmise_base::{Item, Key, Name, Scope};
use surmise_syntax::{TextRange, TextSize};

pub(crate) use self::items::{ItemKind, Link, Links, links, outline};
pub(crate) use self::lowering::lower;
pub(crate) use self::unused::unused_locals;
use crate::edition::Feature;
use crate::syntax::Kind;

/// The namespace of variables and routines.
pub(crate) const VALUES: u8 = 0;
/// The namespace of structs and aliases.
pub(crate) const TYPES: u8 = 1;

pub(crate) type DeclId = Idx<Declaration>;
pub(crate) type UseId = Idx<Use>;
pub(crate) type ExprId = Idx<Expr>;

/// A declaration anywhere in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Def {
    pub(crate) item: Item,
    pub(crate) id: DeclId,
}

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) root: Root,
    pub(crate) declarations: Arena<Declaration>,
    pub(crate) uses: Arena<Use>,
    /// Each comes after its operands.
    pub(crate) exprs: Arena<Expr>,
    /// The declarations that other items see.
    pub(crate) exports: Vec<DeclId>,
    /// The names that no local declaration explains.
    pub(crate) free: Vec<Key>,
    pub(crate) features: Vec<Written<Feature>>,
    pub(crate) malformed: Vec<Written<Malformed>>,
    pub(crate) duplicates: Vec<Duplicate>,
    /// In source order, the first lines of the statements that go on in a line indented as the next
    /// statement would be. Each is valid, but is most likely half typed and has taken that statement.
    pub(crate) run_on_lines: Vec<TextRange>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Written<T> {
    pub(crate) form: T,
    pub(crate) range: TextRange,
}

/// A syntax error that is easier to see in a tree than in the grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Malformed {
    VarInFunction,
    UnnamedParameter,
    SizeWithoutType,
    DeclarationAsBranch,
    UnnamedField,
    QualifiedField,
    SizedInterval,
    SizesOfShapeWord,
}

/// Two declarations of one name in one scope.
#[derive(Debug)]
pub(crate) struct Duplicate {
    pub(crate) first: DeclId,
    pub(crate) again: DeclId,
}

impl Body {
    /// The first line of the statement that starts here, if it is one of [`Self::run_on_lines`].
    pub(crate) fn run_on_line(&self, start: TextSize) -> Option<TextRange> {
        let at = self.run_on_lines.binary_search_by_key(&start, |it| it.start()).ok()?;
        Some(self.run_on_lines[at])
    }

    pub(crate) fn without_parentheses(&self, mut id: ExprId) -> ExprId {
        while let ExprKind::Paren(inner) = self.exprs[id].kind {
            id = inner;
        }
        id
    }

    /// The variable that an expression is, or is an element or field of.
    pub(crate) fn variable_of(&self, mut id: ExprId) -> Option<UseId> {
        loop {
            id = match self.exprs[id].kind {
                ExprKind::Name(name) => return Some(name),
                ExprKind::Paren(base) | ExprKind::Index(base, _) => base,
                ExprKind::Field { base, .. } => base,
                _ => return None,
            };
        }
    }
}

#[derive(Debug, Default)]
pub(crate) enum Root {
    #[default]
    Broken,
    Routine(Routine),
    Statement(Stmt),
}

#[derive(Debug)]
pub(crate) struct Routine {
    pub(crate) name: Option<DeclId>,
    pub(crate) is_function: bool,
    /// Part of the header is missing, so calls cannot be held to it.
    pub(crate) is_garbled: bool,
    /// A size in the header uses a global or a routine.
    pub(crate) header_names_value: bool,
    pub(crate) parameters: Box<[Member]>,
    pub(crate) result: Option<TypeRef>,
    /// `None` in a prototype. `= value;` is lowered to a `return`.
    pub(crate) body: Option<Stmt>,
}

/// A parameter or a field.
#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) name: Option<DeclId>,
    pub(crate) is_var: bool,
    pub(crate) ty: TypeRef,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Name,
    pub(crate) kind: DeclKind,
    pub(crate) range: TextRange,
    pub(crate) extent: TextRange,
    pub(crate) scope: Scope,
    pub(crate) qualifier: Option<Qualifier>,
    /// Empty, at the place where one would go, if there is no qualifier.
    pub(crate) qualifier_range: TextRange,
    /// The written type; a routine's result type.
    pub(crate) annotation: Option<TextRange>,
    /// The initial value, or an iterator's domain.
    pub(crate) value: Option<ExprId>,
}

impl Declaration {
    pub(crate) fn key(&self) -> Key {
        Key { namespace: self.kind.namespace(), name: self.name.clone() }
    }

    fn qualify(&mut self, written: Option<Written<Qualifier>>) {
        if let Some(Written { form, range }) = written {
            self.qualifier = Some(form);
            self.qualifier_range = range;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeclKind {
    Variable,
    Parameter,
    Iterator,
    Function,
    Procedure,
    Alias,
    Struct,
    Field,
}

impl DeclKind {
    pub(crate) fn namespace(self) -> u8 {
        if matches!(self, DeclKind::Alias | DeclKind::Struct) { TYPES } else { VALUES }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Qualifier {
    Const,
    Var,
}

#[derive(Debug)]
pub(crate) struct Use {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
    pub(crate) binding: Binding,
    pub(crate) is_write: bool,
    /// An earlier domain in the same list declares this name, and `binding` looks past it.
    pub(crate) skips_iterator: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Local(DeclId),
    /// An index into [`Body::free`].
    Free(u32),
    /// A field or method, which depends on a type.
    Member,
}

#[derive(Debug)]
pub(crate) struct TypeRef {
    pub(crate) range: TextRange,
    pub(crate) kind: TypeKind,
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Missing,
    /// By its keyword.
    BuiltIn(Kind),
    Named(UseId),
    Interval(Box<TypeRef>),
    /// A size is `None` for `*`.
    Array(Box<TypeRef>, Box<[Option<ExprId>]>),
    Vector(Box<TypeRef>),
    Tuple(Box<[Member]>),
    Struct(DeclId, Box<[Member]>),
}

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) range: TextRange,
    pub(crate) kind: StmtKind,
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    Broken,
    /// A struct declared on its own has no name.
    Declare {
        name: Option<DeclId>,
        ty: Option<Box<TypeRef>>,
        value: Option<ExprId>,
    },
    Alias(Option<DeclId>, Box<TypeRef>),
    Block(Box<[Stmt]>),
    If(ExprId, Box<Stmt>, Option<Box<Stmt>>),
    Loop {
        domains: Box<[Domain]>,
        condition: Option<ExprId>,
        body: Box<Stmt>,
    },
    /// By its keyword.
    Jump(Kind),
    Return(Option<ExprId>),
    Call(ExprId),
    Assign(Box<[ExprId]>, ExprId),
    Output {
        value: ExprId,
        stream: ExprId,
    },
    Input {
        target: ExprId,
        stream: ExprId,
    },
    Expr(ExprId),
}

#[derive(Debug)]
pub(crate) struct Domain {
    pub(crate) variable: Option<DeclId>,
    pub(crate) values: ExprId,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) range: TextRange,
    pub(crate) kind: ExprKind,
}

/// Operators go by their tokens.
#[derive(Debug)]
pub(crate) enum ExprKind {
    Missing,
    Boolean,
    Character,
    /// `None` if it is too large.
    Integer(Option<i32>),
    Real,
    /// With its length.
    String(u32),
    /// `is_call` if it is written with `()`.
    Stream {
        keyword: Kind,
        is_call: bool,
    },
    Name(UseId),
    Paren(ExprId),
    Tuple(Box<[ExprId]>),
    Array(Box<[ExprId]>),
    Generator(Box<[Domain]>, ExprId),
    Filter(Box<Filter>),
    Unary(Kind, ExprId),
    Binary(Kind, ExprId, ExprId),
    Range(Option<ExprId>, Option<ExprId>),
    Cast(Box<TypeRef>, ExprId),
    Call(Box<Call>),
    Index(ExprId, Box<[ExprId]>),
    /// `member` may be a number.
    Field {
        base: ExprId,
        dot_end: TextSize,
        member: Option<UseId>,
    },
}

impl ExprKind {
    pub(crate) fn is_literal(&self) -> bool {
        use ExprKind::{Boolean, Character, Integer, Real, String};
        matches!(self, Boolean | Character | Integer(_) | Real | String(_))
    }
}

#[derive(Debug)]
pub(crate) struct Filter {
    pub(crate) domains: Box<[Domain]>,
    pub(crate) predicates: Box<[ExprId]>,
}

/// A call of a routine or method, or a struct literal.
#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) receiver: Option<ExprId>,
    pub(crate) callee: UseId,
    /// What the callee's name means as a type.
    pub(crate) as_type: Binding,
    pub(crate) arguments: Box<[Argument]>,
    /// Between the parentheses.
    pub(crate) inside: TextRange,
    /// The end of each comma.
    pub(crate) commas: Box<[TextSize]>,
}

#[derive(Debug)]
pub(crate) struct Argument {
    pub(crate) label: Option<UseId>,
    pub(crate) value: ExprId,
}
