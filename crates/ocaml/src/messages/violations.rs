//! The words for each [`Violation`]: what is wrong, and the rule that it breaks.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, Item, Name, Span, codes};

use super::requirements::broken_variance;
use crate::infer::{Inference, Violation};
use crate::own_codes::{INVALID_PATTERN, SIGNATURE_MISMATCH, WRONG_LABEL};
use crate::types::{ModulePath, Printer};

/// The error for a rule that is broken at this place.
pub(super) fn word(
    db: &dyn Db,
    item: Item,
    inference: &Inference,
    place: Span,
    violation: &Violation,
) -> Diagnostic {
    use Violation::*;
    let mut printer = Printer::new(&inference.solver, inference.catalog(db));
    printer.prefix = ModulePath::of_file(item.file(db));
    let mut spell = |term| code(printer.text(term));
    let it = item.excerpt(db, place.range);
    let error =
        |code, fact: String, rule: &str| Diagnostic::error(code, place, fact).with_rule(rule);
    match violation {
        RepeatedLabel(label) => error(
            codes::DUPLICATE_NAME,
            format!("this tuple has the label {} twice", code(label)),
            "each label names one part of a tuple",
        ),
        SpareComponent { label, tuple, suggestion } => error(
            WRONG_LABEL,
            format!("{} has no {} left for this pattern", spell(*tuple), component(label)),
            "a pattern takes each part of a tuple by its label",
        )
        .suggesting(label.as_deref().unwrap_or_default(), suggestion.as_deref()),
        MissingComponent { label, tuple } => error(
            WRONG_LABEL,
            format!("this pattern leaves out a {} of {}", component(label), spell(*tuple)),
            "a pattern lists every part of a tuple, unless it ends in `..`",
        ),
        UnknownComponents => error(
            INVALID_PATTERN,
            "the type of this tuple is not known yet".into(),
            "`..` needs a known type, so annotate the pattern or list every part",
        ),
        ImmutableAtomic(field) => error(
            codes::INVALID_ASSIGNMENT,
            format!("the field {} is not `mutable`", code(field)),
            "only a mutable field can be `[@atomic]`",
        ),
        NotAtomic(field) => error(
            codes::TYPE_MISMATCH,
            format!("the field {} is not marked `[@atomic]`", code(field)),
            "only an atomic field has a location",
        ),
        AtomicInPattern(field) => error(
            INVALID_PATTERN,
            format!("this pattern reads the atomic field {}", code(field)),
            "an atomic field is read with `.`, so that the order of reads is clear",
        ),
        SpecialOptional => error(
            codes::TYPE_MISMATCH,
            "this parameter is optional".into(),
            "only a required parameter can be polymorphic, or name a module for the result",
        ),
        ModuleArgument(name) => error(
            codes::TYPE_MISMATCH,
            format!(
                "the type of this call depends on the module {}, which {it} does not name",
                code(name)
            ),
            "such an argument is written as `(module M)`",
        ),
        ReservedVariable => error(
            codes::UNKNOWN_NAME,
            format!("{it} cannot be written in a program"),
            "a name that starts with `'_` is only printed, for a weak variable",
        ),
        BoundQuantifier => error(
            codes::TYPE_MISMATCH,
            format!("{it} is made equal to another type"),
            "a variable before the `.` must stand for any type",
        ),
        NotImmediate => error(
            codes::TYPE_MISMATCH,
            format!("a value of {it} can be a pointer"),
            "an `[@@immediate]` type must be stored as `int` and `bool` are",
        ),
        NotUnboxable => error(
            codes::TYPE_MISMATCH,
            format!("{it} cannot be unboxed"),
            "an `[@@unboxed]` type has one constructor with one argument, or one immutable field",
        ),
        MixesFloats => error(
            codes::TYPE_MISMATCH,
            format!("{it} could hold both floats and other values"),
            "an `[@@unboxed]` type cannot be stored as a type that its constructor hides",
        ),
        ExactPrivateRow => error(
            codes::TYPE_MISMATCH,
            format!("the row of {it} leaves nothing open"),
            "a private row must have tags or methods left to hide",
        ),
        NotAnExtensionOf(id) => error(
            codes::TYPE_MISMATCH,
            format!(
                "{it} is not a constructor that was added to {}",
                code(&inference.catalog(db).get(*id).name)
            ),
            "`=` gives another name to an extension of the same type",
        ),
        NotRefuted(ty) => error(
            INVALID_PATTERN,
            format!("a value of type {} can reach this arm", spell(*ty)),
            "`.` is only for an arm that no value matches",
        ),
        GenerativeArgument => error(
            SIGNATURE_MISMATCH,
            "this functor takes no module".into(),
            "a functor that is defined with `()` is applied to `()`",
        ),
        FreshTypes => error(
            SIGNATURE_MISMATCH,
            format!("{it} makes new types each time that it is evaluated"),
            "a functor can hold such a module only if its last parameter is `()`",
        ),
        WeakMember(name) => error(
            codes::TYPE_MISMATCH,
            format!("the type of {} is not fully known yet", code(name)),
            "a module type cannot hold a weak variable, so annotate that value",
        ),
        OtherShape => error(
            SIGNATURE_MISMATCH,
            format!("the signature lists the constructors or fields of {it}"),
            "`with type` can only make it equal to a type that has the same ones",
        ),
        ClassInConstraint => error(
            SIGNATURE_MISMATCH,
            format!("{it} is a class"),
            "`with type` can only name what `type` declares",
        ),
        ConstrainedSubstitution => error(
            SIGNATURE_MISMATCH,
            format!("{it} constrains its parameters"),
            "`:=` can replace such a type only by the name of another",
        ),
        PackageConstraint => error(
            SIGNATURE_MISMATCH,
            format!("{it} cannot be given in the type of a first-class module"),
            "only an abstract type without parameters can",
        ),
        RepeatedConstraint => error(
            codes::DUPLICATE_NAME,
            format!("{it} is given twice"),
            "the type of a first-class module gives each type at most once",
        ),
        ClosedSelf => error(
            codes::TYPE_MISMATCH,
            format!("in {it}, `self` is given a type that can gain no methods"),
            "a class that inherits this one may add some, so coerce `self` with `:>`",
        ),
        BrokenVariance(mark) => error(
            codes::TYPE_MISMATCH,
            format!("{it} does not keep the `{mark}` on a parameter of its type"),
            &format!("a parameter cannot have `{mark}` if {}", broken_variance(*mark)),
        ),
        Conjunction => error(
            codes::TYPE_MISMATCH,
            format!("the tag {it} is given several types"),
            "only a tag after `[<` can have types that `&` joins",
        ),
        OtherMutability => error(
            codes::INVALID_ASSIGNMENT,
            format!("{it} and the variable that it overrides differ in `mutable`"),
            "an instance variable keeps the mutability that it inherits",
        ),
        HiddenType { member, hidden } => error(
            SIGNATURE_MISMATCH,
            format!(
                "the type of {} needs a type {} that has no name outside this module",
                code(member),
                code(&inference.catalog(db).get(*hidden).name)
            ),
            "a member cannot use a type that `open struct` or a later declaration hides",
        ),
        UnnamedArgument(id) => error(
            SIGNATURE_MISMATCH,
            format!(
                "the functor's result needs the type {} of this module, which has no name",
                code(&inference.catalog(db).get(*id).name)
            ),
            "such an argument must first be named, with `module M = struct ... end`",
        ),
        AliasedParameter => error(
            SIGNATURE_MISMATCH,
            format!("{it} comes from a functor's parameter"),
            "a signature cannot make an alias of a parameter, so give the module a type with `:`",
        ),
        UnfinishedClassType => error(
            codes::TYPE_MISMATCH,
            format!("the class type {it} is not complete here"),
            "a class type can be used only after its own definition",
        ),
        OnlyInPossibleTag => error(
            codes::TYPE_MISMATCH,
            format!("{it} has a type variable that its parameters do not decide"),
            "a tag after `[<` may be absent, and then says nothing of its argument",
        ),
        PolymorphicClassParameter => error(
            codes::TYPE_MISMATCH,
            "this is a parameter of a class".into(),
            "only a function's parameter can be polymorphic",
        ),
        NotGeneralizable => error(
            codes::TYPE_MISMATCH,
            format!("{it} must be polymorphic here, but it is computed"),
            "only a value, such as a name or a `fun`, can be polymorphic",
        ),
    }
}

/// What a message calls the part of a tuple that has this label.
fn component(label: &Option<Name>) -> String {
    label
        .as_ref()
        .map_or("part without a label".into(), |it| format!("part {}", code(format!("~{it}"))))
}
