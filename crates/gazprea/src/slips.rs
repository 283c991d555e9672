//! The slips that people make in Gazprea.

use surmise_base::repair::{Habit, Phrasebook, cost};

use crate::syntax::Kind;

const NO_UPDATE: &str = "Gazprea has no such operator, so write the assignment out";
const STREAMS: &str = "Gazprea prints by sending a value to `std_output`";
const LOOPS: &str = "every loop in Gazprea starts with `loop`";

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        // A wider variable keeps the value, which a cast would cut short.
        Habit::new("integer $n =", "real $n =").costing(cost::EVIDENT),
        Habit::new("integer $n ;", "real $n;").costing(cost::EVIDENT),
        Habit::new("returns integer", "returns real").costing(cost::EVIDENT + 1),
        Habit::new("integer [", "real[").costing(cost::EVIDENT + 1),
        Habit::new("character $n =", "string $n =").costing(cost::LIKELY + 3),
        Habit::new("$n ++", "$n = $n + 1").teaching(NO_UPDATE),
        Habit::new("$n --", "$n = $n - 1").teaching(NO_UPDATE),
        Habit::new("++ $n ;", "$n = $n + 1;").teaching(NO_UPDATE),
        Habit::new("$n +=", "$n = $n +").teaching(NO_UPDATE),
        Habit::new("$n -= $m ;", "$n = $n - $m;").teaching(NO_UPDATE),
        Habit::new("$n *= $m ;", "$n = $n * $m;").teaching(NO_UPDATE),
        Habit::new("$n /= $m ;", "$n = $n / $m;").teaching(NO_UPDATE),
        Habit::new("$n -= $e", "$n = $n - ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("$n *= $e", "$n = $n * ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("$n /= $e", "$n = $n / ($e)").teaching(NO_UPDATE).costing(cost::PLAUSIBLE + 3),
        Habit::new("&&", "and").teaching("Gazprea writes `and` for `&&`"),
        Habit::new("&", "and").costing(cost::LIKELY + 1),
        Habit::new("||", "or").teaching("`||` joins arrays and strings, and `or` joins conditions"),
        Habit::new("|", "or").costing(cost::LIKELY + 1),
        Habit::new("! $n", "not $n").teaching("Gazprea writes `not` for `!`"),
        Habit::new("!", "not").costing(cost::LIKELY + 1),
        Habit::new("! (", "not (").teaching("Gazprea writes `not` for `!`"),
        Habit::new(":=", "="),
        Habit::new("===", "=="),
        Habit::new("<>", "!="),
        Habit::new("=<", "<="),
        Habit::new("=>", ">="),
        Habit::new("( $n = $e )", "($n == $e)"),
        Habit::new("mod", "%"),
        Habit::new("True", "true"),
        Habit::new("False", "false"),
        Habit::new("int", "integer"),
        Habit::new("float", "real"),
        Habit::new("double", "real"),
        Habit::new("bool", "boolean"),
        Habit::new("char", "character"),
        Habit::new("str", "string"),
        Habit::new("String", "string"),
        Habit::new("let", "var"),
        Habit::new("auto", "var"),
        Habit::new("def", "function"),
        Habit::new("func", "function"),
        Habit::new("fn", "function"),
        Habit::new("void", "procedure"),
        Habit::new("function", "procedure").costing(cost::LIKELY + 4),
        Habit::new(") ->", ") returns"),
        Habit::new(") :", ") returns"),
        Habit::new(") return", ") returns"),
        Habit::new("elif", "else if"),
        Habit::new("elseif", "else if"),
        Habit::new("while (", "loop while (").teaching(LOOPS),
        Habit::new("for ( $n in $e )", "loop $n in $e").teaching(LOOPS),
        Habit::new("for", "loop").teaching(LOOPS),
        Habit::new("loop (", "loop while ("),
        Habit::new("range ( $n , $m )", "$n..$m").costing(cost::PLAUSIBLE),
        Habit::new("print ( $e )", "$e -> std_output").teaching(STREAMS),
        Habit::new("println ( $e )", "$e -> std_output").teaching(STREAMS),
        Habit::new("printf ( $e )", "$e -> std_output").teaching(STREAMS),
        Habit::new("std_output <- $e", "$e -> std_output"),
        Habit::new("std_input -> $n", "$n <- std_input"),
        Habit::new("stdout", "std_output"),
        Habit::new("stdin", "std_input"),
        Habit::new("len (", "length("),
        Habit::new("size (", "length("),
        Habit::new("$n . length ( )", "length($n)"),
        Habit::new("$n . length", "length($n)"),
        Habit::new("$n . size ( )", "length($n)"),
        Habit::new("( integer ) $n", "as<integer>($n)"),
        Habit::new("( real ) $n", "as<real>($n)"),
        Habit::new("integer ( $e )", "as<integer>($e)"),
        Habit::new("int ( $e )", "as<integer>($e)"),
        Habit::new("real ( $e )", "as<real>($e)"),
        Habit::new("str (", "format("),
        Habit::new("$n [ $m ]", "$n.$m").costing(cost::LIKELY + 2),
        Habit::new("$n ( $e )", "$n[$e]").costing(cost::PLAUSIBLE),
        Habit::new("= { $e }", "= [$e]"),
        Habit::new("= ( $e )", "= [$e]").costing(cost::LIKELY + 3),
        Habit::new("= [ $e ]", "= ($e)").costing(cost::LIKELY + 3),
        Habit::new("integer $n [ $e ]", "integer[$e] $n"),
        Habit::new("real $n [ $e ]", "real[$e] $n"),
        Habit::new("[ ]", "[*]"),
        Habit::new("$n =", "var $n =").costing(cost::LIKELY + 4),
        Habit::new("call $n", "$n").costing(cost::LIKELY + 2),
    ],
    omitted: &[
        ";",
        ")",
        ",",
        "}",
        "]",
        "=",
        "(",
        "{",
        "returns",
        "->",
        "procedure",
        "function",
        "in",
        "||",
    ],
    confused: &[
        "= ==",
        "; ,",
        "+ ||",
        "-> <-",
        "-> <<",
        "** ^",
        ") ] }",
        "( [ {",
        "return returns",
        ": ..",
        ": in",
        "std_input std_output",
        "integer real boolean character string",
        "const var",
    ],
    wrappers: &[
        "$e()",
        "format($e)",
        "as<integer>($e)",
        "as<real>($e)",
        "$e != 0",
        "length($e)",
        "[$e]",
        "1..$e",
    ],
    is_expression: |kind| {
        use Kind::*;
        matches!(
            Kind::from(kind),
            Literal
                | NameExpr
                | ParenExpr
                | TupleExpr
                | ArrayExpr
                | UnaryExpr
                | BinaryExpr
                | RangeExpr
                | CastExpr
                | CallExpr
                | IndexExpr
                | FieldExpr
        )
    },
};
