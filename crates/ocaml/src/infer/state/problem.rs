//! Faults other than failed equations, as data.
//!
//! A rule reports one with `Output::report`. The module `messages` puts it into words.

use std::sync::Arc;

use surmise_base::{File, Key, Name, Span};
use surmise_syntax::TextRange;
use surmise_unify::Term;

use super::preprocessing::PreprocessorFault;
use super::violation::Violation;
use crate::hir::{ExprId, IntKind, Label, Namespace};
use crate::standard::{Availability, Version};
use crate::types::{ModulePath, Origin, TypeId};

/// A problem, and where in the item it shows.
pub(crate) struct Reported {
    pub(crate) range: TextRange,
    pub(crate) problem: Problem,
}

/// A fault of the core or module language, or something that could not be read.
pub(crate) enum Problem {
    /// Valid code that is not checked, named in the plural.
    Unsupported(&'static str),
    /// A module that is presumably in another file or in a library.
    ForeignModule(Name),
    /// A `#use` of a file that is not in the project.
    ForeignScript(Name),
    /// The build file lists all that the file can use, and this module is not among that.
    UndeclaredModule(Name),
    /// A file names itself.
    OwnModule(Name),
    /// A file or a library is not to be had, as the message says.
    Unreadable(String),
    /// A use of a file that may need this one in turn. Only the file as a whole can tell.
    Cyclic(File),
    /// A name that the chosen version of the library lacks.
    OtherVersion {
        name: Name,
        availability: Availability,
        version: Version,
    },
    /// A name that means nothing here, or nothing in the `module` before it.
    Unknown {
        namespace: Namespace,
        name: Name,
        module: Option<String>,
        suggestion: Option<Name>,
    },
    /// The name is being defined by the `let` here, which lacks `rec`.
    MissingRec {
        name: Name,
        keyword: TextRange,
    },
    /// A name that only a later item declares.
    DefinedLater {
        namespace: Namespace,
        name: Name,
        declaration: Span,
    },
    /// `<-` after something that is no field or element.
    NotAssignable,
    /// A field or constructor that the expected type does not have.
    NotAMember {
        namespace: Namespace,
        name: Name,
        owner: TypeId,
        suggestion: Option<Name>,
    },
    Duplicate {
        namespace: Namespace,
        name: Name,
        first: Option<Span>,
    },
    RepeatedField(Name),
    MissingFields(Vec<Name>),
    ImmutableField {
        name: Name,
        origin: Option<Origin>,
    },
    /// Building or changing a value of a `private` type.
    Private(TypeId),
    ConstructorArity {
        name: Name,
        origin: Option<Origin>,
        takes: usize,
        given: usize,
        is_curried: bool,
    },
    TypeArity {
        name: Name,
        takes: usize,
        given: usize,
    },
    /// A variable that only some sides of an or-pattern bind.
    UnevenAlternatives(Name),
    /// An `exception` pattern that is not at the top of an arm of `match`.
    MisplacedException,
    OnlyExceptionArms,
    /// A literal that is too large for its type.
    IntegerRange(IntKind),
    /// A format string that cannot be read, with the reason.
    Format(String),
    UnknownLabel {
        callee: ExprId,
        label: Arc<Label>,
        known: Vec<Arc<Label>>,
        suggestion: Option<Name>,
    },
    MissingLabels {
        callee: ExprId,
        labels: Vec<Arc<Label>>,
    },
    /// The function is known only from an earlier call, which had its labels in another order.
    LabelOrder {
        callee: ExprId,
    },
    /// An `external` that is no function.
    ExternalValue,
    /// A `let rec` that binds something other than a variable.
    RecursivePattern,
    /// A `let rec` that needs this value before it exists.
    RecursiveValue(Name),
    CyclicAbbreviation(Name),
    /// `_` in the declaration of a type.
    MisplacedWildcard,
    NotExtensible(TypeId),
    /// A re-export whose constructors or fields are not those of the original.
    DifferentRepresentation(Name),
    NotAFunctor,
    NotAStructure,
    Signature(Shortfall),
    Unmet(Requirement),
    Violates(Violation),
    Preprocessor(PreprocessorFault),
    /// A type past the limit on size, or an item past the solver's budget.
    TooLarge,
}

/// A broken rule for rows, GADTs, first-class and recursive modules, or objects.
pub(crate) enum Requirement {
    /// A type has to be of a certain kind here, and this one is not.
    WrongKind {
        wanted: WantedKind,
        found: Term,
    },
    /// A declaration has `[> ...]` or `< ..>`, and no parameter for what that leaves open.
    OpenRow,
    /// A recursive abbreviation uses itself with other arguments.
    Irregular(Name),
    /// A parameter's `+`, `-` or `!` is not true of the definition.
    WrongVariance {
        name: Name,
        mark: char,
    },
    /// A constructor of this type says that it makes another.
    WrongResult(TypeId),
    /// A pattern for this constructor hides a type, where that would have no scope.
    MisplacedExistential(Name),
    /// An `effect` pattern that is not at the top of an arm of `match` or `try`.
    MisplacedEffect,
    InlineRecordEscapes,
    /// Two types are equal only inside an arm, and nothing says which the result has outside it.
    Ambiguous {
        found: Term,
        earlier: Term,
    },
    /// A constructor's argument has a variable that this part of its result does not determine.
    NotDeducible(TypeId),
    /// `with type` says something else of this type than the signature does.
    ContradictedType {
        name: Name,
        declared: Term,
        given: Term,
    },
    /// Nothing says which module type a first-class module has.
    UnknownPackage,
    /// The types that a first-class module gives are not all known when it is unpacked.
    OpenPackage(Term),
    RecursiveModuleWithoutType(Name),
    NoMethod {
        name: Name,
        object: Term,
        suggestion: Option<Name>,
    },
    /// These have no definition, in what must be able to make objects.
    Virtual {
        members: Vec<Name>,
        class: Option<Name>,
        is_instantiated: bool,
    },
    /// The type of a class's method has a variable that is no parameter of the class.
    OpenMethod {
        name: Name,
        ty: Term,
    },
    /// It is not an instance variable, or not a mutable one.
    NotAnInstanceVariable {
        name: Name,
        is_immutable: bool,
    },
    OverrideOutsideObject,
    /// `method!` or `val!`, where no parent has the name.
    NothingToOverride(Name),
    /// The type of `self` is tied to something outside its class.
    SelfEscapes,
    /// A coercion fails between these `types`. The `parts` are the first two of them that differ.
    NotASubtype {
        types: [Term; 2],
        parts: [Term; 2],
    },
}

impl From<Requirement> for Problem {
    fn from(requirement: Requirement) -> Problem {
        Problem::Unmet(requirement)
    }
}

impl From<Violation> for Problem {
    fn from(violation: Violation) -> Problem {
        Problem::Violates(violation)
    }
}

impl From<PreprocessorFault> for Problem {
    fn from(fault: PreprocessorFault) -> Problem {
        Problem::Preprocessor(fault)
    }
}

/// The kind of type that some construct needs.
#[derive(Clone, Copy)]
pub(crate) enum WantedKind {
    ExactVariant,
    ExactObject,
    Package,
    Class,
}

impl Problem {
    pub(crate) const RECURSIVE_TYPES: Problem = Problem::Unsupported("the types of `-rectypes`");

    pub(crate) const NEWER_LIBRARY: Problem =
        Problem::Unsupported("some members of a standard library that is newer than Surmise");

    /// A second declaration of a name that must be unique.
    pub(crate) fn duplicate(key: &Key, first: Option<Span>) -> Problem {
        Problem::Duplicate { namespace: Namespace::of(key), name: key.name.clone(), first }
    }

    /// Whether it says that a module or a class is not there, which may be the very cause of a doubt.
    pub(crate) fn may_cause_doubt(&self) -> bool {
        match self {
            Problem::Unknown { namespace: Namespace::Class | Namespace::ClassType, .. }
            | Problem::DefinedLater {
                namespace: Namespace::Class | Namespace::ClassType, ..
            } => true,
            Problem::Unknown { namespace, module: None, .. } => *namespace == Namespace::Module,
            Problem::DefinedLater { namespace, .. } => *namespace == Namespace::Module,
            Problem::OtherVersion { .. } | Problem::UndeclaredModule(_) | Problem::OwnModule(_) => {
                true
            }
            _ => false,
        }
    }

    /// Whether it is worth reporting even in a definition that we cannot fully read.
    pub(crate) fn is_beyond_doubt(&self) -> bool {
        use Problem::{Cyclic, ForeignModule, ForeignScript, TooLarge, Unreadable, Unsupported};
        matches!(
            self,
            Unsupported(_)
                | ForeignModule(_)
                | ForeignScript(_)
                | Unreadable(_)
                | Cyclic(_)
                | TooLarge
        )
    }
}

/// A member that keeps a module from having the signature that is wanted of it.
pub(crate) struct Shortfall {
    /// Its path from the module that is compared.
    pub(crate) path: String,
    pub(crate) mismatch: Mismatch,
    pub(crate) actual: Option<Origin>,
    pub(crate) wanted: Option<Origin>,
    /// The modules that the reader is inside.
    pub(crate) prefix: ModulePath,
}

/// How a member of a module differs from what a signature asks for.
pub(crate) enum Mismatch {
    /// The member is missing. With it come the paths of any others that are missing too.
    Missing(Namespace, Vec<String>),
    /// The value's type is not as general as the one that is wanted.
    Value {
        actual: Term,
        wanted: Term,
        moment: usize,
        /// Whether the signature gives only the first of the value's parameters, and no result.
        stops_short: bool,
    },
    Arity {
        actual: usize,
        wanted: usize,
    },
    /// The type abbreviates something else.
    Manifest {
        actual: Term,
        wanted: Term,
    },
    /// The constructors or fields differ.
    Representation,
    /// The signature puts this mark on a parameter.
    Variance(char),
    /// The arguments of an exception or another extension differ.
    Exception,
    /// A module type asks more of this member than the signature's module type does.
    ModuleType(String),
    /// A module type lists the `early` value before the `late` one, and the signature's does not.
    Order {
        early: Name,
        late: Name,
    },
    /// The signature says that a value is some `external`, and it is not.
    External,
    /// Only one of two functors takes `()`.
    Generativity,
    /// The signature says `[@@immediate]`, or only one side says `[@@unboxed]`.
    Layout(&'static str),
    /// One is a functor and the other is not.
    Functor,
}
