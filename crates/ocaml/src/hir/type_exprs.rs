//! Types as the program writes them. `crate::types` has the types that inference works with.

use std::sync::Arc;

use surmise_base::Name;
use surmise_syntax::TextRange;

use super::{DefId, Label, ModuleExpr, NameId, Object, Path, TypeExprId, Word};

/// A written type.
#[derive(Debug, PartialEq)]
pub(crate) struct TypeExpr {
    pub(crate) kind: TypeExprKind,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(crate) enum TypeExprKind {
    /// A type that is missing or unsupported.
    Unknown,
    Wildcard,
    Variable(Word),
    /// A type's name with its arguments, as in `int list`.
    Named(Path, Box<[TypeExprId]>),
    /// `F(X).t`: a functor's application, and the `Named` type that is found in it.
    Applied(Box<ModuleExpr>, TypeExprId),
    /// `M.(t)`
    Opened(Path, TypeExprId),
    Tuple(Box<[TypeExprId]>),
    /// `low:int * int`, with the label of each component that has one.
    LabelledTuple(Arc<[Option<Name>]>, Box<[TypeExprId]>),
    /// The `(module M : S)` before an arrow, whose result may mention `M`.
    ModuleParameter(Option<DefId>, TypeExprId),
    /// A function's type, with its label, its parameter and its result.
    Arrow(Option<Arc<Label>>, [TypeExprId; 2]),
    /// `t as 'a`
    Alias(TypeExprId, Word),
    /// `'a 'b. t` or `type a b. t`.
    Polymorphic(Box<[Word]>, TypeExprId),
    Row(Box<RowType>),
    /// `(module S with type t = u)`
    Package(Box<PackageType>),
    /// `#c`
    OpenClass(Path, Box<[TypeExprId]>),
    /// The name of a class type, with its arguments.
    Class(Path, Box<[TypeExprId]>),
    /// `object ... end` as the type of a class.
    ClassSignature(Box<Object<TypeExprId>>),
    /// A type in generated code that no declaration of the program can hide, with its argument.
    Predefined(Predefined, Option<TypeExprId>),
    /// The type of an extension. It is made from the `written` one, and from types of libraries that
    /// need not be installed.
    Generated {
        /// That type, and the name by which `whole` mentions it.
        written: Option<(TypeExprId, Word)>,
        whole: TypeExprId,
    },
}

/// The types of the language itself that generated code uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Predefined {
    Int,
    Bool,
    String,
    Unit,
    List,
    Option,
    Lazy,
}

/// The type of a polymorphic variant or of an object.
#[derive(Debug, PartialEq)]
pub(crate) struct RowType {
    pub(crate) kind: RowKind,
    pub(crate) parts: Box<[RowPart]>,
    pub(crate) bound: RowBound,
}

/// Whether a row holds tags or methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RowKind {
    Variant,
    Object,
}

/// One entry between the brackets of a row.
#[derive(Debug, PartialEq)]
pub(crate) enum RowPart {
    /// A tag or a method. A tag can have several types, as in `` `A of int & 'a ``.
    Member { def: DefId, is_constant: bool, types: Box<[TypeExprId]> },
    /// A type whose tags or methods the row has too.
    Included(TypeExprId),
}

/// How the tags or methods of a type stand to those that are listed.
#[derive(Debug, PartialEq)]
pub(crate) enum RowBound {
    Exact,
    /// `[> ...]` or `< ...; .. >`
    AtLeast,
    /// `[< ...]`, with the tags that follow its `>`.
    AtMost(Box<[Word]>),
}

/// The type of a first-class module.
#[derive(Debug, PartialEq)]
pub(crate) struct PackageType {
    pub(crate) module_type: ModuleExpr,
    /// The type that is declared beside the module type, to stand for it in terms.
    pub(crate) companion: Option<NameId>,
    /// The name and the type of each `with type t = u`.
    pub(crate) constraints: Box<[(Path, TypeExprId)]>,
}

/// The name of the type that is declared beside a module type. No program can write it.
pub(crate) fn companion_name(module_type: &str) -> String {
    format!("module {module_type}")
}
