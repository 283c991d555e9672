//! The rules that only rarer constructs can break, as data. `messages/violations.rs` has their words.

use crate::types::TypeId;
use surmise_base::Name;
use surmise_unify::Term;

/// A rule that the program breaks, other than by an equation that fails.
pub(crate) enum Violation {
    /// Two components of a tuple have this label.
    RepeatedLabel(Name),
    /// A pattern has a component that its tuple type lacks, or has no more of.
    SpareComponent {
        label: Option<Name>,
        tuple: Term,
        suggestion: Option<Name>,
    },
    /// A pattern without `..` leaves out a component of its tuple type.
    MissingComponent {
        label: Option<Name>,
        tuple: Term,
    },
    /// A pattern ends in `..`, and nothing says what that stands for.
    UnknownComponents,
    /// `[@atomic]` is on a field that is not mutable.
    ImmutableAtomic(Name),
    /// `[%atomic.loc]` names a field that is not atomic.
    NotAtomic(Name),
    /// A pattern reads an atomic field.
    AtomicInPattern(Name),
    /// An optional parameter is polymorphic, or names a module for the result.
    SpecialOptional,
    /// The argument for a parameter `(module M : S)` is not written as `(module ...)`.
    ModuleArgument(Name),
    /// A value that must be polymorphic is computed, so that the value restriction applies.
    NotGeneralizable,
    /// A type variable's name starts with `'_`.
    ReservedVariable,
    /// An `as` makes a quantified variable stand for some type.
    BoundQuantifier,
    /// A type is marked `[@@immediate]`, but its values can be pointers.
    NotImmediate,
    /// A type is marked `[@@unboxed]`, but does not have exactly one immutable part.
    NotUnboxable,
    /// An unboxed type could hold both floats and other values.
    MixesFloats,
    /// A private row has nothing left to hide.
    ExactPrivateRow,
    /// `A = B` names a constructor that does not extend this type.
    NotAnExtensionOf(TypeId),
    /// `_ -> .` is reached by a value of this type.
    NotRefuted(Term),
    /// A generative functor is given a module.
    GenerativeArgument,
    /// A module that makes new types is part of an applicative functor.
    FreshTypes,
    /// `module type of` meets a value that has a weak variable.
    WeakMember(Name),
    /// `with type` gives a variant or a record another shape.
    OtherShape,
    /// `with type` names the type of a class.
    ClassInConstraint,
    /// `:=` spells out a type whose parameters are constrained.
    ConstrainedSubstitution,
    /// A package's `with type` names a type that has parameters, or a private row.
    PackageConstraint,
    /// A package's type gives one type twice.
    RepeatedConstraint,
    /// A class's `self` has been made a closed object type.
    ClosedSelf,
    PolymorphicClassParameter,
    /// A definition does not live up to this mark on one of its type's parameters.
    BrokenVariance(char),
    /// A tag that values can have is given several types with `&`.
    Conjunction,
    /// An inherited instance variable is declared again, and only one of the two is `mutable`.
    OtherMutability,
    /// A member's type needs this type, which has no name outside the structure or signature.
    HiddenType {
        member: Name,
        hidden: TypeId,
    },
    /// A functor's result needs a type of its argument, which has no name.
    UnnamedArgument(TypeId),
    /// A signature makes a module an alias of a functor's parameter.
    AliasedParameter,
    /// A class type is used before its definition is complete.
    UnfinishedClassType,
    /// A declaration has a variable that its parameters show only in a tag that may be absent.
    OnlyInPossibleTag,
}
