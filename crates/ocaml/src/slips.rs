//! The habits of other languages, and the slips of one token, that people bring to OCaml. Repairs
//! that need to know the types are in `check::repairs`.

use surmise_base::repair::{Habit, Phrasebook, cost};

const NO_UPDATE: &str = "OCaml has no such operator: a `ref` is read with `!` and changed with `:=`";
const NO_RETURN: &str = "OCaml has no `return`: a function gives the value of its body";
const CONDITIONS: &str = "OCaml joins conditions with `&&`, and `and` joins definitions";

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        Habit::new("and", "&&").teaching(CONDITIONS),
        Habit::new("return $e", "$e").teaching(NO_RETURN).costing(cost::EVIDENT),
        Habit::new("$n ++", "incr $n").teaching(NO_UPDATE).costing(cost::EVIDENT),
        Habit::new("$n --", "decr $n").teaching(NO_UPDATE).costing(cost::EVIDENT),
        Habit::new("$n ++", "$n := !$n + 1").teaching(NO_UPDATE),
        Habit::new("$n +=", "$n := !$n +").teaching(NO_UPDATE).costing(cost::EVIDENT),
        Habit::new("$n +=", "$n := !$n +.").teaching(NO_UPDATE),
        Habit::new("$n +=", "$n <- $n +"),
        Habit::new("$n -= $m", "$n := !$n - $m").teaching(NO_UPDATE).costing(cost::EVIDENT),
        Habit::new("$n *= $m", "$n := !$n * $m").teaching(NO_UPDATE).costing(cost::EVIDENT),
        Habit::new("elif", "else if").costing(cost::EVIDENT),
        Habit::new("elseif", "else if").costing(cost::EVIDENT),
        Habit::new("elsif", "else if").costing(cost::EVIDENT),
        Habit::new("; else", " else").teaching("a `;` ends the whole `if`"),
        Habit::new("; in", " in"),
        Habit::new("=>", "->"),
        Habit::new("lambda $n :", "fun $n ->"),
        Habit::new("fn", "fun"),
        Habit::new("def", "let"),
        Habit::new("var", "let"),
        Habit::new("val", "let"),
        Habit::new("case $e of", "match $e with"),
        Habit::new("switch", "match"),
        Habit::new("catch", "with"),
        Habit::new("rec let", "let rec"),
        Habit::new("for $n in $e to", "for $n = $e to"),
        Habit::new("function $n $m ->", "fun $n $m ->"),
        Habit::new("fun |", "function |"),
        Habit::new("list < $n >", "$n list"),
        Habit::new(": list $n", ": $n list"),
        Habit::new(": option $n", ": $n option"),
        Habit::new(": array $n", ": $n array"),
        Habit::new("of list $n", "of $n list"),
        Habit::new("$n ( $e )", "$n of $e").costing(cost::PLAUSIBLE),
        Habit::new("$n . length", "List.length $n"),
        Habit::new("$n . length", "String.length $n"),
        Habit::new("$n . length", "Array.length $n"),
        Habit::new("str", "string"),
        Habit::new("String", "string"),
        Habit::new("Int", "int"),
        Habit::new("integer", "int"),
        Habit::new("boolean", "bool"),
        Habit::new("double", "float"),
        Habit::new("void", "unit"),
    ],
    omitted: &[
        "in", ")", ";", "->", "=", "then", "with", "|", "done", "do", "]", "end", "of", ";;", "let", "(", "[", "}",
        "fun", "else", ":", "*", "()",
    ],
    confused: &[
        "= ->", "= :=", "= :", "= ==", ", ;", ", *", "; in", ";; in", ";; ;", "then do", "with of", "with in", ": ::",
        ": of", ": ->", "@ ::", "end done", ") ] }", "] |]", "|| |", "fun function", "<- :=",
    ],
    wrappers: &[],
    is_expression: |_| false,
};
