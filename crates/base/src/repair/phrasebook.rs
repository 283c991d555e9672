//! The slips that people make in a language, as plain data from which `ide` makes candidates.

use surmise_syntax::RawKind;

use super::cost;
use crate::Confidence;

/// The common slips of one language.
pub struct Phrasebook {
    /// What people write because another language would accept it.
    pub habits: &'static [Habit],
    /// The habits that it has in common with other languages, such as [`CURLY_BRACE_HABITS`].
    pub shared_habits: &'static [Habit],
    /// The tokens that people leave out, the likeliest first.
    pub omitted: &'static [&'static str],
    /// Groups of tokens that are written for one another. Each group is separated by spaces.
    pub confused: &'static [&'static str],
    /// The rule to teach when a syntax error asks for a token.
    pub token_rules: &'static [TokenRule],
    /// The keywords after which a name must start in lower case.
    pub lower_case_after: &'static [&'static str],
    /// What people forget around an expression, `$e`. Adding it is a likely fix.
    pub wrappers: &'static [&'static str],
    /// What turns an expression, `$e`, into another value. That is only a plausible fix.
    pub conversions: &'static [&'static str],
    /// Which nodes are expressions; `None` in a language that proposes its own edits to them.
    pub is_expression: Option<fn(RawKind) -> bool>,
    /// The codes of errors in a value, such as a division by zero, which another type would only hide.
    pub value_errors: &'static [&'static str],
}

/// Where the language asks for a token.
pub struct TokenRule {
    pub token: &'static str,
    pub rule: &'static str,
}

/// Text that another language would accept, and how this one says it.
///
/// A pattern is pieces separated by spaces. `$n` and `$m` each stand for a name or a literal with
/// any fields, indices and arguments after it; `$e`, `$f` and `$g` for any code whose brackets
/// balance, up to the next piece or the end of the statement. `$t` is one name or keyword, `$c` and
/// `$d` are comparisons, and `$l` is the rest of the line. `^` holds where a line or a statement
/// starts. Any other piece stands for itself.
pub struct Habit {
    pub pattern: &'static str,
    pub rewrite: &'static str,
    /// What the author needs to know, if the error's own message does not say it.
    pub lesson: Option<&'static str>,
    pub cost: u32,
    /// It is likely unless the habit says otherwise.
    pub confidence: Confidence,
}

impl Habit {
    pub const fn new(pattern: &'static str, rewrite: &'static str) -> Habit {
        Habit {
            pattern,
            rewrite,
            lesson: None,
            cost: cost::LIKELY - 1,
            confidence: Confidence::Likely,
        }
    }

    /// Sets the [`Self::lesson`].
    #[must_use]
    pub const fn teaching(self, lesson: &'static str) -> Habit {
        Habit { lesson: Some(lesson), ..self }
    }

    /// Marks a rewrite that can pass its check and still change what the author meant.
    #[must_use]
    pub const fn plausible(self) -> Habit {
        Habit { confidence: Confidence::Plausible, ..self }
    }

    /// Sets the cost of the habit's candidates; see [`cost`].
    #[must_use]
    pub const fn costing(self, cost: u32) -> Habit {
        Habit { cost, ..self }
    }
}

/// The habits of any language that writes `function`, `==`, `%`, `v[i]`, `true` and `//` comments.
pub const CURLY_BRACE_HABITS: &[Habit] = &[
    Habit::new("===", "=="),
    Habit::new("<>", "!="),
    Habit::new("=<", "<="),
    Habit::new("=>", ">="),
    Habit::new("( $n = $e )", "($n == $e)"),
    Habit::new("True", "true"),
    Habit::new("False", "false"),
    Habit::new("mod", "%"),
    Habit::new("^ # $l", "// $l").teaching("a comment starts with `//`"),
    Habit::new("def", "function"),
    Habit::new("func", "function"),
    Habit::new("fn", "function"),
    Habit::new("$n ( $e )", "$n[$e]").costing(cost::PLAUSIBLE),
];
