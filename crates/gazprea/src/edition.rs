//! Everything in which the 2020 and 2025 editions differ.

use surmise_base::{Setting, SettingValues, Severity};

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
    /// The edition that allows it, and how much it says.
    fn entry(self) -> (Edition, Signal) {
        use Edition::{Of2020, Of2025};
        use Signal::{Silent, Strong, Weak};
        match self {
            Feature::Typedef => (Of2020, Strong),
            Feature::IntervalType => (Of2020, Strong),
            Feature::ShapeWord => (Of2020, Strong),
            Feature::SizeAfterName => (Of2020, Strong),
            Feature::CommaInSizes => (Of2020, Strong),
            Feature::CommaInIndex => (Of2020, Strong),
            Feature::StreamCall => (Of2020, Strong),
            Feature::Filter => (Of2020, Strong),
            Feature::NamedTupleField => (Of2020, Strong),
            Feature::DigitSeparator => (Of2020, Strong),
            Feature::BareCondition => (Of2020, Weak),
            Feature::SeveralDomains => (Of2020, Weak),
            Feature::QualifiedFunctionParameter => (Of2020, Silent),
            Feature::SpacedDot => (Of2020, Silent),
            Feature::HugeInteger => (Of2020, Silent),

            Feature::Typealias => (Of2025, Strong),
            Feature::Struct => (Of2025, Strong),
            Feature::VectorType => (Of2025, Strong),
            Feature::StackedSizes => (Of2025, Strong),
            Feature::Method => (Of2025, Strong),
            Feature::OpenSlice => (Of2025, Strong),
            Feature::HexEscape => (Of2025, Strong),
            Feature::CapitalExponent => (Of2025, Silent),
            Feature::UnnamedParameter => (Of2025, Silent),
            Feature::LateDeclaration => (Of2025, Silent),
        }
    }

    pub(crate) fn edition(self) -> Edition {
        self.entry().0
    }

    pub(crate) fn signal(self) -> Signal {
        self.entry().1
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
