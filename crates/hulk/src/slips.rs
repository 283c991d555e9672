//! The slips that people make in HULK.

use surmise_base::repair::{CURLY_BRACE_HABITS, Habit, Phrasebook, TokenRule, cost};

use crate::syntax::Kind;

const NO_UPDATE: &str = "HULK has no such operator, so write the assignment out with `:=`";
const NO_RETURN: &str = "HULK has no `return`, since a body gives the value of its last expression";
const CAPITAL_TYPES: &str = "HULK's own types are `Number`, `String`, `Boolean` and `Object`";
const NO_CHAINS: &str = "comparisons do not chain, so join the two with `&`";

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        Habit::new("$n ++", "$n := $n + 1").teaching(NO_UPDATE),
        Habit::new("$n --", "$n := $n - 1").teaching(NO_UPDATE),
        Habit::new("++ $n", "$n := $n + 1").teaching(NO_UPDATE),
        Habit::new("$n +=", "$n := $n +").teaching(NO_UPDATE),
        Habit::new("$n -= $m ;", "$n := $n - $m;").teaching(NO_UPDATE),
        Habit::new("$n *= $m ;", "$n := $n * $m;").teaching(NO_UPDATE),
        Habit::new("$n /= $m ;", "$n := $n / $m;").teaching(NO_UPDATE),
        Habit::new("$n -= $e", "$n := $n - ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("$n *= $e", "$n := $n * ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("$n /= $e", "$n := $n / ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("return $e", "$e").teaching(NO_RETURN),
        Habit::new("&&", "&"),
        Habit::new("||", "|"),
        Habit::new("and", "&").teaching("HULK writes `&` for `and`"),
        Habit::new("or", "|").teaching("HULK writes `|` for `or`"),
        Habit::new("not $n", "!$n").teaching("HULK writes `!` for `not`"),
        Habit::new("not (", "!(").teaching("HULK writes `!` for `not`"),
        Habit::new("!==", "!="),
        Habit::new("<-", ":="),
        Habit::new("++", "@").plausible(),
        Habit::new("=", ":=").costing(cost::LIKELY + 1),
        Habit::new("this", "self"),
        Habit::new("super . $m (", "base(").plausible(),
        Habit::new("super", "base"),
        Habit::new("else if", "elif"),
        Habit::new("elseif", "elif"),
        Habit::new("elsif", "elif"),
        Habit::new("then $e", "$e").teaching("HULK has no `then`"),
        Habit::new("do $e", "$e").teaching("HULK has no `do`"),
        Habit::new("if $e then", "if ($e)").costing(cost::LIKELY + 1),
        Habit::new("while $e do", "while ($e)").costing(cost::LIKELY + 1),
        Habit::new("; else", " else"),
        Habit::new("; elif", " elif"),
        Habit::new("; in", " in"),
        Habit::new("$c $n $d", "$c $n & $n $d").teaching(NO_CHAINS).costing(cost::EVIDENT),
        Habit::new("$e ? $f : $g", "if ($e) $f else $g"),
        Habit::new("->", "."),
        Habit::new("$t $n", "$n: $t").costing(cost::LIKELY + 4).plausible(),
        Habit::new("^ let $n =", "$n =").costing(cost::LIKELY + 2),
        Habit::new("^ var $n =", "$n =").costing(cost::LIKELY + 2),
        Habit::new("print ( $e , $f )", "print($e @ $f)").plausible(),
        Habit::new("$n ( $m )", "$m.$n()").costing(cost::LIKELY + 4).plausible(),
        Habit::new("$n ( $m , $e )", "$m.$n($e)").costing(cost::LIKELY + 4).plausible(),
        Habit::new("for $n in", "| $n in").costing(cost::LIKELY + 2),
        Habit::new("var", "let"),
        Habit::new("const", "let"),
        Habit::new("class", "type"),
        Habit::new("interface", "protocol"),
        Habit::new("extends", "inherits"),
        Habit::new("inherits", "extends"),
        Habit::new("fun", "function"),
        Habit::new("function $n", "$n").costing(cost::LIKELY + 2),
        Habit::new("instanceof", "is"),
        Habit::new("len ( $n )", "$n.size()"),
        Habit::new("length ( $n )", "$n.size()"),
        Habit::new("size ( $n )", "$n.size()"),
        Habit::new(". length ( )", ".size()"),
        Habit::new(". length", ".size()"),
        Habit::new(". len ( )", ".size()"),
        Habit::new("range ( $n )", "range(0, $n)"),
        Habit::new("$n .. $m", "range($n, $m)").plausible(),
        Habit::new("pow ( $n , $m )", "$n ^ $m"),
        Habit::new("Math . $e", "$e"),
        Habit::new("console . log", "print"),
        Habit::new("println", "print"),
        Habit::new("printf", "print"),
        Habit::new("int", "Number").teaching(CAPITAL_TYPES),
        Habit::new("Int", "Number").teaching(CAPITAL_TYPES),
        Habit::new("Integer", "Number").teaching(CAPITAL_TYPES),
        Habit::new("float", "Number").teaching(CAPITAL_TYPES),
        Habit::new("Float", "Number").teaching(CAPITAL_TYPES),
        Habit::new("double", "Number").teaching(CAPITAL_TYPES),
        Habit::new("str", "String").teaching(CAPITAL_TYPES),
        Habit::new("bool", "Boolean").teaching(CAPITAL_TYPES),
        Habit::new("Bool", "Boolean").teaching(CAPITAL_TYPES),
        Habit::new(") ->", "):").costing(cost::LIKELY + 2),
        Habit::new("$n ( )", "$n").costing(cost::LIKELY + 3).plausible(),
        Habit::new("new $n", "$n").costing(cost::PLAUSIBLE).plausible(),
        Habit::new("self . $e", "$e").costing(cost::PLAUSIBLE).plausible(),
    ],
    shared_habits: CURLY_BRACE_HABITS,
    omitted: &[
        ";", ")", ",", "}", "in", "=>", "]", "=", "(", "{", ":", "function", "let", "@", "()", "[",
    ],
    confused: &[
        "= := ==",
        "=> = ->",
        "; ,",
        "; in",
        ": in",
        ": inherits",
        "+ @",
        ") ] }",
        "( [ {",
        "Number String Boolean",
        "is as",
    ],
    token_rules: &[
        TokenRule {
            token: ";",
            rule: "each expression of a block, and each declaration with `=>`, ends with `;`",
        },
        TokenRule { token: "else", rule: "every `if` needs one, since it always gives a value" },
        TokenRule { token: "in", rule: "`let` and `for` both have an `in` after their variable" },
        TokenRule { token: "=>", rule: "a body is a block in braces, or follows `=>`" },
        TokenRule { token: ")", rule: "each `(` needs its `)`" },
    ],
    lower_case_after: &[],
    wrappers: &["$e()", "self.$e", "new $e", "new $e()", "self.$e()"],
    conversions: &["$e.size()", "$e != 0", "range(0, $e)"],
    is_expression: Some(|kind| {
        use Kind::*;
        matches!(
            Kind::from(kind),
            Literal
                | NameExpr
                | ParenExpr
                | PrefixExpr
                | BinaryExpr
                | TestExpr
                | VectorExpr
                | NewExpr
                | CallExpr
                | MemberExpr
                | IndexExpr
                | LambdaExpr
        )
    }),
    value_errors: &[],
};
