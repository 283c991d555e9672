//! An item lowered from syntax into arenas, which is what inference reads.
//!
//! `lower` builds an item's [`Body`]. `outlines`, `nesting` and `scopes` arrange a file's items into
//! blocks, and `link` finds the earlier items that declare the names which one mentions.
//!
//! What a name means can depend on an opened module or on a type. So names are only numbered here,
//! and inference resolves them. All ranges count from the start of the item.

mod classes;
mod definition;
mod expressions;
mod foreign;
mod generators;
mod link;
mod lower;
mod nesting;
mod outlines;
mod patterns;
mod preprocessed;
mod rewriters;
mod scopes;
mod type_exprs;
mod walk;

use la_arena::{Arena, Idx};
use smallvec::SmallVec;
use surmise_base::{Key, Name, Scope, SymbolKind};
use surmise_syntax::TextRange;

pub(crate) use self::classes::{
    ClassBinding, ClassValue, Object, ObjectMember, SlotDeclaration, SlotKind,
};
pub(crate) use self::definition::{
    Constraint, ConstraintValue, ConstructorDeclaration, Definition, DefinitionKind, Extended,
    FieldDeclaration, Layout, ModuleExpr, ModuleKind, Payload, Representation, TestKind,
    TypeDeclaration, TypeParameter,
};
pub(crate) use self::expressions::{
    Argument, Arm, Binding, Bindings, CallForm, Expr, ExprKind, IntKind, Label, Literal, Parameter,
};
pub(crate) use self::foreign::{declares_module, first_use, imports, named_members};
pub(crate) use self::generators::{
    Fault, FaultKind, Grammar, Host, HostUse, Lexer, LexerRule, LibraryRule, Nonterminal,
    Production, Rules, Start, Supplied, SymbolUse, TokenSymbol,
};
pub(crate) use self::link::{Declarer, Links, Relation, links, links_of};
pub(crate) use self::lower::{Parse, body_of, lower_phrase};
pub(crate) use self::nesting::Imbalance;
pub(crate) use self::outlines::{Extra, outline};
pub(crate) use self::patterns::{Component, Pattern, PatternKind};
pub(crate) use self::preprocessed::{
    Binder, Derivation, Derived, DerivedKind, Expansion, ExpansionPart, GeneratedCall, Rewrite,
};
pub(crate) use self::rewriters::{Preprocessors, Provision, Rewriter};
pub(crate) use self::scopes::{Block, Blocks, blocks};
pub(crate) use self::type_exprs::{
    PackageType, Predefined, RowBound, RowKind, RowPart, RowType, TypeExpr, TypeExprKind,
    companion_name,
};

pub(crate) type ExprId = Idx<Expr>;
pub(crate) type PatternId = Idx<Pattern>;
pub(crate) type TypeExprId = Idx<TypeExpr>;
pub(crate) type DefId = Idx<Def>;
pub(crate) type NameId = Idx<Key>;

/// The kinds of name. One spelling can mean something else in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    TypeVariable,
    Module,
    ModuleType,
    Class,
    ClassType,
    Method,
    Tag,
    /// A token, a nonterminal or a named regular expression.
    Symbol,
}

impl Namespace {
    /// A name in this namespace, as the indices of names store it.
    pub(crate) fn key(self, name: impl Into<Name>) -> Key {
        Key { namespace: self as u8, name: name.into() }
    }

    /// What a message calls a name in this namespace.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Constructor => "constructor",
            Namespace::Field => "field",
            Namespace::Type => "type",
            Namespace::TypeVariable => "type variable",
            Namespace::Module => "module",
            Namespace::ModuleType => "module type",
            Namespace::Class => "class",
            Namespace::ClassType => "class type",
            Namespace::Method => "method",
            Namespace::Tag => "tag",
            Namespace::Symbol => "symbol",
        }
    }

    /// The namespace of a key that [`Self::key`] made.
    pub(crate) fn of(key: &Key) -> Namespace {
        use Namespace::*;
        [
            Value,
            Constructor,
            Field,
            Type,
            TypeVariable,
            Module,
            ModuleType,
            Class,
            ClassType,
            Method,
            Tag,
            Symbol,
        ][usize::from(key.namespace)]
    }
}

/// A lowered item. In each arena, a node comes after its parts.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Body {
    /// Each distinct name that the item mentions.
    pub(crate) names: Arena<Key>,
    pub(crate) exprs: Arena<Expr>,
    pub(crate) patterns: Arena<Pattern>,
    pub(crate) types: Arena<TypeExpr>,
    pub(crate) defs: Arena<Def>,
    /// The declarations that belong to a structure or signature. Other items refer to one by its
    /// index here, which an edit inside a function leaves alone.
    pub(crate) members: SmallVec<[DefId; 2]>,
    /// What the item defines. It is `None` for a directive that brings in no code, or for junk.
    pub(crate) definition: Option<Definition>,
    /// The names of the literals `()`, `false` and `true`, if the item uses them. A type can
    /// declare them as constructors.
    pub(crate) constants: [Option<NameId>; 3],
    /// The constructors and fields that a broken declaration of a type seems meant to have.
    pub(crate) lost_names: Box<[Key]>,
    /// Whether a bare expression may follow the item, as it may after `;;`.
    pub(crate) ends_with_separator: bool,
    /// Set if the item opens or closes a structure whose members are items.
    pub(crate) bracket: Option<Bracket>,
    /// The first word of each path that starts with a module.
    pub(crate) module_uses: Vec<ModuleUse>,
    /// The syntax in it that needs a preprocessor.
    pub(crate) rewrites: Vec<Rewrite>,
    /// The libraries that a `#require` names.
    pub(crate) libraries: Box<[Name]>,
    /// Whether a syntax error may have hidden a name that the item was meant to declare.
    pub(crate) may_lack_names: bool,
    /// Set if the item holds the rules of a lexer or a grammar.
    pub(crate) host: Option<Box<Host>>,
}

/// One end of a structure whose members are items of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bracket {
    pub(crate) side: Side,
    /// Whether this end has a parenthesis, as both do in `(struct ... end : S)`.
    pub(crate) has_parenthesis: bool,
}

/// Which end of a structure an item is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The item from `module` to `struct`.
    Header,
    /// A plain `end`.
    End,
    /// An `end : S)`, which gives the structure a signature.
    SealingEnd,
}

/// The first word of a path that starts with a module, and what is done with that module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ModuleUse {
    pub(crate) module: Word,
    pub(crate) usage: Usage,
}

/// What an item does with a module that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    /// It takes the member with this name.
    Member(NameId),
    /// It opens the module.
    Opened,
    /// It aliases or includes the module, or gives it to a functor.
    Whole,
}

/// A declared name.
#[derive(Debug, PartialEq)]
pub(crate) struct Def {
    pub(crate) word: Word,
    pub(crate) kind: SymbolKind,
    /// The range of the whole declaration.
    pub(crate) extent: TextRange,
    /// Where the name can be used.
    pub(crate) scope: Scope,
    /// Its index in [`Body::members`], if it belongs to a structure or a signature.
    pub(crate) member: Option<u32>,
    /// Set if it is declared by a shorthand, such as `{ x }` or `~x`.
    pub(crate) pun: Option<Pun>,
}

/// What else the one word of a shorthand names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pun {
    /// `{ x }`
    Field,
    /// `~x` or `?x`
    Label,
    /// `~(x : t)` or `?(x = e)`
    EnclosedLabel,
}

/// One occurrence of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) name: NameId,
    /// Where it is written. The range is empty for a name that is not typed yet, or is only
    /// implied, as `Array.get` is by `a.(i)`.
    pub(crate) range: TextRange,
}

/// A name with the modules that qualify it, such as `Stdlib.List.map`.
#[derive(Debug, PartialEq)]
pub(crate) struct Path {
    pub(crate) modules: Box<[Word]>,
    pub(crate) last: Word,
}

impl Path {
    pub(crate) fn range(&self) -> TextRange {
        self.modules.first().unwrap_or(&self.last).range.cover(self.last.range)
    }
}
