//! Everything in which the 2020 and 2025 editions differ, and how a file's edition is told.

mod detect;

use surmise_base::{Setting, SettingValues, Severity};

pub(crate) use self::detect::{Dialect, Evidence, Votes, dialect};

pub(crate) static SETTING: Setting = Setting {
    key: "gazprea.edition",
    values: SettingValues::OneOf(&["auto", "2020", "2025"]),
    description: "The edition of Gazprea; `auto` tells it from what the file uses.",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edition {
    Of2020,
    Of2025,
}

/// The differences in meaning. Those in what may be written are [`Feature`]s.
pub(crate) struct Rules {
    pub(crate) year: &'static str,
    /// Words that the lexer reads as names, but that the edition reserves.
    pub(crate) keywords: &'static [&'static str],
    /// A variable with no qualifier can be assigned, so a global must say `const`.
    pub(crate) mutable_by_default: bool,
    /// `a..b` is an interval rather than an array.
    pub(crate) has_intervals: bool,
    /// `null` and `identity` are built in.
    pub(crate) has_null: bool,
    /// `format` and `shape` are built in.
    pub(crate) has_format: bool,
    /// A stream can be kept in a variable.
    pub(crate) has_stream_variables: bool,
    /// An index is an integer, which may count from the back, or a slice without its right end.
    /// Otherwise it is an integer, an array of them, or an interval with both ends.
    pub(crate) has_slices: bool,
    /// A matrix is an array of rows, and is spelt `[2][3]` rather than `[2, 3]`.
    pub(crate) matrices_are_arrays: bool,
    pub(crate) arrays_hold_records: bool,
    /// There are growable vectors, and a string is one rather than an array of a fixed size.
    pub(crate) has_vectors: bool,
    /// Tuples of different types are unequal rather than incomparable.
    pub(crate) compares_any_tuples: bool,
    /// In `[i in a, j in 1..i | ...]`, the second domain means the `i` of the enclosing scope.
    pub(crate) domains_skip_iterators: bool,
    /// A procedure's result may be cast.
    pub(crate) casts_procedure_results: bool,
    /// `[]` cannot be printed, cast or looped over.
    pub(crate) empty_array_needs_type: bool,
    /// The definition says that assigning too long an array fails.
    pub(crate) checks_assigned_sizes: bool,
}

const RULES_OF_2020: Rules = Rules {
    year: "2020",
    keywords: &[
        "columns",
        "filter",
        "identity",
        "interval",
        "length",
        "null",
        "reverse",
        "rows",
        "stream_state",
        "typedef",
    ],
    mutable_by_default: true,
    has_intervals: true,
    has_null: true,
    has_format: false,
    has_stream_variables: true,
    has_slices: false,
    matrices_are_arrays: false,
    arrays_hold_records: false,
    has_vectors: false,
    compares_any_tuples: false,
    domains_skip_iterators: false,
    casts_procedure_results: false,
    empty_array_needs_type: false,
    checks_assigned_sizes: false,
};

const RULES_OF_2025: Rules = Rules {
    year: "2025",
    keywords: &[
        "columns",
        "format",
        "length",
        "reverse",
        "rows",
        "stream_state",
        "struct",
        "typealias",
        "vector",
    ],
    mutable_by_default: false,
    has_intervals: false,
    has_null: false,
    has_format: true,
    has_stream_variables: false,
    has_slices: true,
    matrices_are_arrays: true,
    arrays_hold_records: true,
    has_vectors: true,
    compares_any_tuples: true,
    domains_skip_iterators: true,
    casts_procedure_results: true,
    empty_array_needs_type: true,
    checks_assigned_sizes: true,
};

impl Edition {
    pub(crate) fn rules(self) -> &'static Rules {
        match self {
            Edition::Of2020 => &RULES_OF_2020,
            Edition::Of2025 => &RULES_OF_2025,
        }
    }

    pub(crate) fn other(self) -> Edition {
        match self {
            Edition::Of2020 => Edition::Of2025,
            Edition::Of2025 => Edition::Of2020,
        }
    }
}

/// Something written that one edition allows and the other does not. It is typed in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Typedef,
    IntervalType,
    ShapeWord,
    SizeAfterName,
    CommaInSizes,
    CommaInIndex,
    StreamCall,
    Filter,
    NamedTupleField,
    DigitSeparator,
    BareCondition,
    SeveralDomains,
    QualifiedFunctionParameter,
    SpacedDot,
    HugeInteger,

    Typealias,
    Struct,
    VectorType,
    StackedSizes,
    Method,
    OpenSlice,
    HexEscape,
    CapitalExponent,
    UnnamedParameter,
    LateDeclaration,
}

/// How much using a feature says about a file's edition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signal {
    Strong,
    /// It is also a common mistake in the other edition.
    Weak,
    Silent,
}

impl Feature {
    /// The edition that allows it, how much it says, and what the other edition makes of it.
    #[rustfmt::skip]
    fn entry(self) -> (Edition, Signal, &'static str) {
        use Edition::{Of2020, Of2025};
        use Signal::{Silent, Strong, Weak};
        match self {
            Feature::Typedef => (Of2020, Strong, "an alias is declared with `typealias`"),
            Feature::IntervalType => (Of2020, Strong, "there are no intervals; a range is an `integer[*]`"),
            Feature::ShapeWord => (Of2020, Strong, "an array type is written with its sizes alone, as in `integer[3]`"),
            Feature::SizeAfterName => (Of2020, Strong, "sizes come before the name, as in `integer[3] v`"),
            Feature::CommaInSizes => (Of2020, Strong, "each size has its own brackets, as in `integer[2][3]`"),
            Feature::CommaInIndex => (Of2020, Strong, "each index has its own brackets, as in `m[i][j]`"),
            Feature::StreamCall => (Of2020, Strong, "a stream is written without parentheses"),
            Feature::Filter => (Of2020, Strong, "there are no filters"),
            Feature::NamedTupleField => (Of2020, Strong, "a tuple's fields have no names, unlike a struct's"),
            Feature::DigitSeparator => (Of2020, Strong, "a number cannot hold `_`"),
            Feature::BareCondition => (Of2020, Weak, "a condition must be in parentheses"),
            Feature::SeveralDomains => (Of2020, Weak, "a loop has one domain, so this one needs a loop of its own"),
            Feature::QualifiedFunctionParameter => (Of2020, Silent, "a function's parameters are always constant, and take no qualifier"),
            Feature::SpacedDot => (Of2020, Silent, "no space may surround the dot of a tuple's field"),
            Feature::HugeInteger => (Of2020, Silent, "this does not fit an `integer`, which is at most 2147483647"),

            Feature::Typealias => (Of2025, Strong, "an alias is declared with `typedef`"),
            Feature::Struct => (Of2025, Strong, "there are no structs, but a tuple's fields can have names"),
            Feature::VectorType => (Of2025, Strong, "there is no growable `vector<...>`"),
            Feature::StackedSizes => (Of2025, Strong, "a matrix's sizes share their brackets, as in `integer[2, 3]`"),
            Feature::Method => (Of2025, Strong, "there are no methods"),
            Feature::OpenSlice => (Of2025, Strong, "a range needs both of its ends"),
            Feature::HexEscape => (Of2025, Strong, "there is no `\\x` escape"),
            Feature::CapitalExponent => (Of2025, Silent, "an exponent is written with a small `e`"),
            Feature::UnnamedParameter => (Of2025, Silent, "a prototype's parameters need names"),
            Feature::LateDeclaration => (Of2025, Silent, "a declaration belongs at the start of its block, before any statement"),
        }
    }

    pub(crate) fn edition(self) -> Edition {
        self.entry().0
    }

    pub(crate) fn signal(self) -> Signal {
        self.entry().1
    }

    pub(crate) fn complaint(self) -> &'static str {
        self.entry().2
    }

    /// Whether only the early spelling of 2020 has it.
    pub(crate) fn is_early(self) -> bool {
        use Feature::{DigitSeparator, ShapeWord, SizeAfterName, StreamCall};
        matches!(self, DigitSeparator | ShapeWord | SizeAfterName | StreamCall)
    }

    /// Two are doubtful even in the edition that allows them.
    pub(crate) fn severity(self, edition: Edition) -> Option<Severity> {
        match self {
            _ if edition != self.edition() => Some(Severity::Error),
            Feature::HugeInteger | Feature::LateDeclaration => Some(Severity::Warning),
            _ => None,
        }
    }
}
