//! The parts of structures and signatures, and the modules that they make up.

use surmise_base::Name;
use surmise_syntax::TextRange;

use super::{
    Bindings, ClassBinding, DefId, Derivation, ExprId, Grammar, Lexer, Path, Rules, TypeExprId,
    Word,
};

/// A part of a structure or of a signature.
#[derive(Debug, PartialEq)]
pub(crate) struct Definition {
    pub(crate) kind: DefinitionKind,
    pub(crate) range: TextRange,
    /// Whether it has a syntax error, outside any structure or signature within it.
    pub(crate) is_broken: bool,
    /// The first feature in it that we do not support, outside any structure or signature within
    /// it.
    pub(crate) unsupported: Option<(TextRange, &'static str)>,
    /// Whether it declares names that we cannot see, through a deriver or an extension that we do
    /// not know.
    pub(crate) derives: bool,
}

impl Definition {
    /// The types that it declares.
    pub(crate) fn types(&self) -> &[TypeDeclaration] {
        match &self.kind {
            DefinitionKind::Types { declarations, .. } => declarations,
            _ => &[],
        }
    }

    /// A definition that is not broken, and has no unsupported feature or unknown deriver.
    pub(super) fn plain(kind: DefinitionKind, range: TextRange) -> Definition {
        Definition { kind, range, is_broken: false, unsupported: None, derives: false }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum DefinitionKind {
    Let(Bindings),
    /// A bare expression, with the declaration of the name `-` that stands for it.
    Expression(DefId, ExprId),
    /// `let%test "name" = e` and the like.
    Test(TestKind, ExprId),
    Types {
        declarations: Box<[TypeDeclaration]>,
        is_recursive: bool,
        derived: Box<Derivation>,
    },
    Classes(Box<[ClassBinding]>),
    /// `type t += ...`, or an exception if there is no type.
    Extension(Option<Extended>, Box<[ConstructorDeclaration]>),
    /// `val`, or `external` with its primitive's name.
    Value(DefId, TypeExprId, Option<Box<str>>),
    /// `external a = M.b`, which may have a type too.
    PrimitiveAlias(DefId, Option<TypeExprId>, Path),
    Module(DefId, ModuleExpr),
    /// `module rec`. In a structure, each is `Sealed`.
    RecursiveModules(Box<[(DefId, ModuleExpr)]>),
    /// `module type S = ...`. Its companion is the type that stands for it in the types of
    /// first-class modules.
    ModuleType {
        def: DefId,
        companion: DefId,
        value: ModuleExpr,
    },
    /// `module M := N` or `module type S := T`: a name for the rest of a signature, but no member.
    Substitution {
        def: DefId,
        companion: Option<DefId>,
        value: ModuleExpr,
    },
    /// The `end` of a structure of items, with the type that follows it.
    End(Option<ModuleExpr>),
    Open(ModuleExpr),
    Include(ModuleExpr),
    Lexer(Box<Lexer>),
    Grammar(Box<Grammar>),
    /// The part of a grammar that is inferred as one recursive group.
    Rules(Box<Rules>),
    /// Something that is broken or unsupported, with the names that it declares.
    Opaque(Box<[DefId]>),
}

/// What `type t += ...` says before its constructors.
#[derive(Debug, PartialEq)]
pub(crate) struct Extended {
    pub(crate) path: Path,
    pub(crate) parameters: Box<[TypeParameter]>,
    /// Whether the new constructors are `private`.
    pub(crate) is_private: bool,
    /// Whether it stands in a signature, which may list the constructors of a private type.
    pub(crate) is_specification: bool,
}

/// What the body of a test must be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TestKind {
    Condition,
    Statement,
    Module,
}

#[derive(Debug, PartialEq)]
pub(crate) struct TypeDeclaration {
    pub(crate) def: DefId,
    pub(crate) parameters: Box<[TypeParameter]>,
    /// The type that it abbreviates or equals.
    pub(crate) manifest: Option<TypeExprId>,
    pub(crate) representation: Representation,
    /// The two sides of each `constraint t = u`.
    pub(crate) constraints: Box<[[TypeExprId; 2]]>,
    pub(crate) is_private: bool,
    pub(crate) layout: Layout,
    /// `type t := ...` in a signature.
    pub(crate) is_substitution: bool,
}

impl TypeDeclaration {
    /// The names of its constructors or fields.
    pub(crate) fn parts(&self) -> impl Iterator<Item = DefId> {
        let (constructors, fields): (&[_], &[_]) = match &self.representation {
            Representation::Variant(constructors) => (constructors, &[]),
            Representation::Record(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        constructors.iter().map(|it| it.def).chain(fields.iter().map(|it| it.def))
    }
}

/// How an attribute says that a type's values are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    /// `[@@unboxed]`: as its one argument or field is.
    pub(crate) is_unboxed: bool,
    /// `[@@immediate]` or `[@@immediate64]`: as an `int` is.
    pub(crate) is_immediate: bool,
}

/// A parameter of a type or a class, with its marks `+`, `-` and `!`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct TypeParameter {
    /// Its name, or `None` for `_`.
    pub(crate) word: Option<Word>,
    pub(crate) is_covariant: bool,
    pub(crate) is_contravariant: bool,
    pub(crate) is_injective: bool,
}

/// What the values of a declared type are made of.
#[derive(Debug, PartialEq)]
pub(crate) enum Representation {
    Abstract,
    /// `external "name"`
    External(Name),
    Extensible,
    Variant(Box<[ConstructorDeclaration]>),
    Record(Box<[FieldDeclaration]>),
}

#[derive(Debug, PartialEq)]
pub(crate) struct ConstructorDeclaration {
    pub(crate) def: DefId,
    pub(crate) payload: Payload,
    /// The `u` of `A : t -> u`.
    pub(crate) result: Option<TypeExprId>,
}

/// What a constructor holds.
#[derive(Debug, PartialEq)]
pub(crate) enum Payload {
    Tuple(Box<[TypeExprId]>),
    Record(Box<[FieldDeclaration]>),
    /// `exception A = B`
    Rebound(Path),
}

#[derive(Debug, PartialEq)]
pub(crate) struct FieldDeclaration {
    pub(crate) def: DefId,
    pub(crate) is_mutable: bool,
    /// Whether it is marked `[@atomic]`.
    pub(crate) is_atomic: bool,
    pub(crate) ty: TypeExprId,
}

/// A module or a module type; both are described by their signature.
#[derive(Debug, PartialEq)]
pub(crate) struct ModuleExpr {
    pub(crate) kind: ModuleKind,
    pub(crate) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(crate) enum ModuleKind {
    /// A module that is missing or unsupported.
    Unknown,
    /// The `()` that a generative functor takes.
    Unit,
    /// The name of a module or of a module type. The namespace of its last word says which.
    Path(Path),
    Structure(Box<[Definition]>),
    /// A structure whose members are the items that follow.
    Items,
    /// The file of a `#use` or `#mod_use`, by its path as written.
    Script(Name),
    Signature(Box<[Definition]>),
    /// A functor, with its parameter's name, its parameter's type and its result.
    Functor(Option<DefId>, Box<[ModuleExpr; 2]>),
    /// A functor and its argument.
    Apply(Box<[ModuleExpr; 2]>),
    /// `F(X).S`: a functor's application, and the path that is found in it.
    Applied(Box<ModuleExpr>, Path),
    /// A module and its type.
    Sealed(Box<[ModuleExpr; 2]>),
    /// `S with ...`
    Refined(Box<ModuleExpr>, Box<[Constraint]>),
    /// `module type of M`
    TypeOf(Box<ModuleExpr>),
    /// `(val e)`
    Unpack(ExprId),
}

/// What follows `with`.
#[derive(Debug, PartialEq)]
pub(crate) struct Constraint {
    pub(crate) path: Path,
    pub(crate) is_substitution: bool,
    pub(crate) value: ConstraintValue,
}

#[derive(Debug, PartialEq)]
pub(crate) enum ConstraintValue {
    Type {
        parameters: Box<[TypeParameter]>,
        ty: TypeExprId,
        constraints: Box<[[TypeExprId; 2]]>,
        is_private: bool,
    },
    Module(ModuleExpr),
    ModuleType(ModuleExpr),
}

impl TestKind {
    /// The module through which a library runs expectations in its own monad.
    pub(crate) const CONFIGURATION: &str = "Expect_test_config";
}
