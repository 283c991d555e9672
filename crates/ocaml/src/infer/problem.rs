//! Faults other than failed equations. `check` puts them into words.

use std::sync::Arc;

use surmise_base::{File, Key, Name, Span};
use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{ExprId, IntKind, Label, Namespace};
use crate::types::{ModulePath, Origin, TypeId};
use crate::version::{Availability, Version};

pub(crate) enum Problem {
    Unsupported(&'static str),
    /// A module that is presumably in another file or in a library.
    ForeignModule(Name),
    ForeignScript(Name),
    /// The build file lists all that the file can use, and this module is not among that.
    UndeclaredModule(Name),
    /// A file names itself.
    OwnModule(Name),
    /// A file or a library is not to be had, as the message says.
    Unreadable(String),
    /// A use of a file that may need this one in turn. Only the file as a whole can tell.
    Cyclic(File),
    OtherVersion {
        name: Name,
        availability: Availability,
        version: Version,
    },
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
    DefinedLater {
        namespace: Namespace,
        name: Name,
        declaration: Span,
    },
    NotAssignable,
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
    UnevenAlternatives(Name),
    MisplacedException,
    OnlyExceptionArms,
    IntegerRange(IntKind),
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
    /// An `external` that is no function.
    ExternalValue,
    RecursivePattern,
    RecursiveValue(Name),
    CyclicAbbreviation(Name),
    MisplacedWildcard,
    NotExtensible(TypeId),
    DifferentRepresentation(Name),
    NotAFunctor,
    NotAStructure,
    Signature(Shortfall),
    TooLarge,
}

impl Problem {
    pub(super) const RECURSIVE_TYPES: Problem = Problem::Unsupported("the types of `-rectypes`");

    pub(super) fn duplicate(key: &Key, first: Option<Span>) -> Problem {
        Problem::Duplicate { namespace: Namespace::of(key), name: key.name.clone(), first }
    }

    pub(super) fn is_missing_module(&self) -> bool {
        match self {
            Problem::Unknown { namespace, module: None, .. } => *namespace == Namespace::Module,
            Problem::DefinedLater { namespace, .. } => *namespace == Namespace::Module,
            Problem::OtherVersion { .. } | Problem::UndeclaredModule(_) | Problem::OwnModule(_) => {
                true
            }
            _ => false,
        }
    }

    /// Whether it is worth reporting even in a definition that we cannot fully read.
    pub(super) fn is_beyond_doubt(&self) -> bool {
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
    /// From the module that is compared.
    pub(crate) path: String,
    pub(crate) mismatch: Mismatch,
    pub(crate) actual: Option<Origin>,
    pub(crate) wanted: Option<Origin>,
    /// The modules that the reader is inside.
    pub(crate) prefix: ModulePath,
}

pub(crate) enum Mismatch {
    /// With the paths of any other members that are missing too.
    Missing(Namespace, Vec<String>),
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
    Manifest {
        actual: Term,
        wanted: Term,
    },
    Representation,
    Exception,
    /// One is a functor and the other is not.
    Functor,
}
