//! The compiler's warnings that we give, by their numbers and names.

use surmise_base::{Diagnostic, Span, codes};

use crate::own_codes::*;

macro_rules! warnings {
    ($($number:literal $name:literal $variant:ident $code:expr,)*) => {
        /// A warning, whose value is the compiler's number for it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Warning {
            $($variant = $number,)*
        }

        impl Warning {
            const ALL: &[Warning] = &[$(Warning::$variant,)*];

            /// What `-w` and `[@warning]` may call it in place of its number.
            fn name(self) -> &'static str {
                match self {
                    $(Warning::$variant => $name,)*
                }
            }

            fn code(self) -> &'static str {
                match self {
                    $(Warning::$variant => $code,)*
                }
            }
        }
    };
}

warnings! {
    1 "comment-start" CommentStart SUSPECT_TEXT,
    2 "comment-not-end" CommentNotEnd SUSPECT_TEXT,
    3 "deprecated" Deprecated DEPRECATED,
    5 "ignored-partial-application" PartialApplication DISCARDED_VALUE,
    6 "labels-omitted" LabelsOmitted SUSPECT_LABEL,
    7 "method-override" MethodOverride HIDDEN_MEMBER,
    8 "partial-match" PartialMatch MISSING_CASE,
    9 "missing-record-field-pattern" OmittedFields SUSPECT_PATTERN,
    10 "non-unit-statement" NonUnitStatement DISCARDED_VALUE,
    11 "redundant-case" RedundantCase UNREACHABLE_ARM,
    12 "redundant-subpat" RedundantAlternative UNREACHABLE_ARM,
    13 "instance-variable-override" VariableOverride HIDDEN_MEMBER,
    14 "illegal-backslash" IllegalBackslash SUSPECT_TEXT,
    15 "implicit-public-methods" MadePublic SUSPECT_DECLARATION,
    16 "unerasable-optional-argument" UnerasableOptional SUSPECT_LABEL,
    20 "ignored-extra-argument" IgnoredArgument NEVER_RETURNS,
    21 "nonreturning-statement" NonreturningStatement NEVER_RETURNS,
    22 "preprocessor" Preprocessor ALERT,
    23 "useless-record-with" UselessWith UNUSED_CODE,
    26 "unused-var" UnusedBinding codes::UNUSED_NAME,
    27 "unused-var-strict" UnusedVariable codes::UNUSED_NAME,
    28 "wildcard-arg-to-constant-constr" WildcardForNothing SUSPECT_PATTERN,
    30 "duplicate-definitions" DuplicateDefinitions HIDDEN_MEMBER,
    32 "unused-value-declaration" UnusedValue codes::UNUSED_NAME,
    33 "unused-open" UnusedOpen UNUSED_CODE,
    34 "unused-type-declaration" UnusedType codes::UNUSED_NAME,
    35 "unused-for-index" UnusedIndex codes::UNUSED_NAME,
    36 "unused-ancestor" UnusedAncestor codes::UNUSED_NAME,
    37 "unused-constructor" UnusedConstructor codes::UNUSED_NAME,
    38 "unused-extension" UnusedExtension codes::UNUSED_NAME,
    39 "unused-rec-flag" UnusedRec UNUSED_CODE,
    43 "nonoptional-label" NotOptional SUSPECT_LABEL,
    47 "attribute-payload" AttributePayload SUSPECT_TEXT,
    50 "unexpected-docstring" UnexpectedDocstring SUSPECT_TEXT,
    52 "fragile-literal-pattern" FragileLiteral SUSPECT_PATTERN,
    57 "ambiguous-var-in-pattern-guard" AmbiguousGuard SUSPECT_PATTERN,
    60 "unused-module" UnusedModule codes::UNUSED_NAME,
    62 "constraint-on-gadt" ConstraintOnGadt SUSPECT_DECLARATION,
    65 "redefining-unit" RedefiningUnit SUSPECT_DECLARATION,
    66 "unused-open-bang" UnusedOpenBang UNUSED_CODE,
    67 "unused-functor-parameter" UnusedFunctorParameter codes::UNUSED_NAME,
    69 "unused-field" UnusedField codes::UNUSED_NAME,
    73 "generative-application-expects-unit" EmptyArgument SUSPECT_DECLARATION,
}

impl Warning {
    pub(crate) fn named(name: &str) -> Option<Warning> {
        Warning::ALL.iter().copied().find(|it| it.name() == name)
    }

    /// The warning that a diagnostic is, if it is one of the compiler's.
    pub(crate) fn of<P>(diagnostic: &Diagnostic<P>) -> Option<Warning> {
        let number = diagnostic.compiler_warning?;
        Warning::ALL.iter().copied().find(|&it| it as u8 == number)
    }

    /// Whether it is raised while the text is read, which is before any attribute has an effect.
    pub(super) fn is_lexical(self) -> bool {
        use Warning::*;
        matches!(self, CommentStart | CommentNotEnd | IllegalBackslash | UnexpectedDocstring)
    }

    /// This warning at a place. Whether it is on there is still to be decided.
    pub(super) fn at(self, place: Span, fact: impl Into<String>) -> Diagnostic {
        let mut diagnostic = Diagnostic::warning(self.code(), place, fact);
        diagnostic.compiler_warning = Some(self as u8);
        diagnostic
    }
}
