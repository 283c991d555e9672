//! The slips that people make in Gazprea.

use surmise_base::repair::{CURLY_BRACE_HABITS, Habit, Phrasebook, TokenRule, cost};

use crate::check::codes::{INDEX, MATH, STRIDE};
use crate::syntax::Kind;

const NO_UPDATE: &str = "Gazprea has no such operator, so write the assignment out";
const STREAMS: &str = "Gazprea prints by sending a value to `std_output`";
const LOOPS: &str = "every loop in Gazprea starts with `loop`";
const NO_CHAINS: &str = "comparisons do not chain, so join the two with `and`";

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        // A wider variable keeps the value, which a cast would cut short.
        Habit::new("integer $n =", "real $n =").costing(cost::EVIDENT).plausible(),
        Habit::new("integer $n ;", "real $n;").costing(cost::EVIDENT).plausible(),
        Habit::new("returns integer", "returns real").costing(cost::EVIDENT + 1).plausible(),
        Habit::new("integer [", "real[").costing(cost::EVIDENT + 1).plausible(),
        Habit::new("character $n =", "string $n =").costing(cost::LIKELY + 3).plausible(),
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
        Habit::new("+", "||"),
        Habit::new("int", "integer"),
        Habit::new("float", "real"),
        Habit::new("double", "real"),
        Habit::new("bool", "boolean"),
        Habit::new("char", "character"),
        Habit::new("str", "string"),
        Habit::new("String", "string"),
        Habit::new("let", "var"),
        Habit::new("auto", "var"),
        Habit::new("void", "procedure"),
        Habit::new("function", "procedure").costing(cost::LIKELY + 4).plausible(),
        Habit::new(") ->", ") returns"),
        Habit::new(") :", ") returns"),
        Habit::new(") return", ") returns"),
        Habit::new("elif", "else if"),
        Habit::new("elseif", "else if"),
        Habit::new("while (", "loop while (").teaching(LOOPS),
        Habit::new("for ( $n in $e )", "loop $n in $e").teaching(LOOPS),
        Habit::new("for", "loop").teaching(LOOPS),
        Habit::new("loop (", "loop while ("),
        Habit::new("range ( $n , $m )", "$n..$m").costing(cost::PLAUSIBLE).plausible(),
        Habit::new("print ( $e )", "$e -> std_output").teaching(STREAMS),
        Habit::new("println ( $e )", "$e -> std_output").teaching(STREAMS).plausible(),
        Habit::new("printf ( $e )", "$e -> std_output").teaching(STREAMS).plausible(),
        Habit::new("std_output <- $e", "$e -> std_output"),
        Habit::new("std_input -> $n", "$n <- std_input"),
        Habit::new("$c $n $d", "$c $n and $n $d").teaching(NO_CHAINS).costing(cost::EVIDENT),
        Habit::new("$n : $t", "$t $n").teaching("a type stands before the name"),
        Habit::new("$t << $e", "$e -> std_output").teaching(STREAMS),
        Habit::new("<- std_output", "-> std_output"),
        Habit::new("=> std_output", "-> std_output"),
        Habit::new(">> std_output", "-> std_output"),
        Habit::new("-> $n ;", "-> std_output;").costing(cost::LIKELY + 3).plausible(),
        Habit::new("<- $n ;", "<- std_input;").costing(cost::LIKELY + 3).plausible(),
        Habit::new("in $n {", "in 1..$n {"),
        Habit::new("loop $n =", "loop $n in"),
        Habit::new("$n to $m", "$n..$m"),
        Habit::new("tuple < $e >", "tuple($e)"),
        Habit::new("as ( $t )", "as<$t>"),
        Habit::new("$n as $t", "as<$t>($n)"),
        Habit::new("{ $e ; }", "{ return $e; }").costing(cost::LIKELY + 3),
        Habit::new("( $n", "(integer $n").costing(cost::PLAUSIBLE).plausible(),
        Habit::new(", $n", ", integer $n").costing(cost::PLAUSIBLE).plausible(),
        Habit::new(") then", ")").teaching("Gazprea has no `then`"),
        Habit::new("^ void $n", "procedure $n"),
        Habit::new("^ $t $m ( $e ) {", "function $m($e) returns $t {"),
        Habit::new("^ $t $m ( $e ) {", "procedure $m($e) returns $t {").costing(cost::LIKELY),
        Habit::new("^ $t $m ( ) {", "procedure $m() returns $t {"),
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
        Habit::new("= { $e }", "= [$e]"),
        Habit::new("= ( $e )", "= [$e]").costing(cost::LIKELY + 3).plausible(),
        Habit::new("= [ $e ]", "= ($e)").costing(cost::LIKELY + 3).plausible(),
        Habit::new("integer $n [ $e ]", "integer[$e] $n"),
        Habit::new("real $n [ $e ]", "real[$e] $n"),
        Habit::new("[ ]", "[*]"),
        Habit::new("call $n", "$n").costing(cost::LIKELY + 2).plausible(),
    ],
    shared_habits: CURLY_BRACE_HABITS,
    omitted: &[
        ";",
        ")",
        ",",
        "}",
        "]",
        "=",
        "(",
        "{",
        "()",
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
        ") ] }",
        "( [ {",
        "return returns",
        ": ..",
        ": in",
        "std_input std_output",
        "integer real boolean character string",
        "const var",
    ],
    token_rules: &[
        TokenRule { token: ";", rule: "each statement and each declaration ends with `;`" },
        TokenRule {
            token: "returns",
            rule: "a function names the type of its result after `returns`",
        },
        TokenRule { token: ")", rule: "each `(` needs its `)`" },
    ],
    lower_case_after: &[],
    wrappers: &["$e()"],
    conversions: &["format($e)", "as<integer>($e)", "as<real>($e)", "$e != 0", "[$e]"],
    is_expression: Some(|kind| {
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
    }),
    value_errors: &[INDEX, MATH, STRIDE],
};
