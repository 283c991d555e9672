//! Faults other than failed equations. `check` puts them into words.

use std::sync::Arc;

use surmise_base::{Key, Name, Span};
use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{ExprId, IntKind, Label, Namespace};
use crate::types::{Origin, TypeId};

pub(crate) enum Problem {
    Unsupported(&'static str),
    /// A module that is presumably in another file or in a library.
    ForeignModule(Name),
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
    /// The member at `path` keeps a module from having the signature that is wanted of it.
    Signature {
        path: String,
        mismatch: Mismatch,
        actual: Option<Origin>,
        wanted: Option<Origin>,
    },
    TooLarge,
}

impl Problem {
    pub(super) fn duplicate(key: &Key, first: Option<Span>) -> Problem {
        Problem::Duplicate { namespace: Namespace::of(key), name: key.name.clone(), first }
    }

    pub(super) fn is_missing_module(&self) -> bool {
        match self {
            Problem::Unknown { namespace, module: None, .. } => *namespace == Namespace::Module,
            Problem::DefinedLater { namespace, .. } => *namespace == Namespace::Module,
            _ => false,
        }
    }

    /// Whether it is worth reporting even in a definition that we cannot fully read.
    pub(super) fn is_beyond_doubt(&self) -> bool {
        matches!(self, Problem::Unsupported(_) | Problem::ForeignModule(_) | Problem::TooLarge)
    }
}

pub(crate) enum Mismatch {
    Missing(Namespace),
    Value {
        actual: Term,
        wanted: Term,
        moment: usize,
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
