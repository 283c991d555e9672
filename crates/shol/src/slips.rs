//! The slips that people make in Shol.

use surmise_base::repair::{Habit, Phrasebook, TokenRule};

use crate::syntax::Kind;

pub(crate) static PHRASEBOOK: Phrasebook = Phrasebook {
    habits: &[
        Habit::new("==", "=").teaching("Shol compares with a single `=`"),
        Habit::new("<>", "!="),
        Habit::new("=<", "<="),
        Habit::new("=>", ">="),
        Habit::new("=>", "#"),
        Habit::new("->", "#").teaching("a rule's outputs follow a `#`"),
        Habit::new("and", "&&"),
        Habit::new("or", "||"),
        Habit::new("not $n", "!$n"),
        Habit::new("$c $n $d", "$c $n && $n $d"),
        Habit::new("is", "="),
        Habit::new("$n int", "$n:int"),
        Habit::new("$n double", "$n:double"),
        Habit::new("$n str", "$n:str"),
        Habit::new("$n bool", "$n:bool"),
        Habit::new("print", "#print"),
        Habit::new("cout", "#cout"),
        Habit::new("exit", "#exit"),
        Habit::new("$n ++", "$n + 1"),
        Habit::new("$n --", "$n - 1"),
        Habit::new("mod", "%"),
        Habit::new("True", "true"),
        Habit::new("False", "false"),
        Habit::new("len ( $n )", "$n.len"),
        Habit::new("str ( $n )", "$n.str"),
        Habit::new("int ( $n )", "$n.int"),
        Habit::new("abs ( $n )", "$n.abs"),
        Habit::new("length", "len"),
        Habit::new("size", "len"),
        Habit::new("string", "str"),
        Habit::new("integer", "int"),
        Habit::new("float", "double"),
        Habit::new("boolean", "bool"),
        Habit::new("( )", "").teaching("a method in Shol takes no parentheses"),
        Habit::new("$n", "$$n"),
    ],
    shared_habits: &[],
    omitted: &["#", ",", ":", ")", "]", "(", "["],
    confused: &["& &&", "| ||", ", ;", ") ]", "( [", ": .", "int double str"],
    token_rules: &[TokenRule {
        token: "#",
        rule: "a rule's conditions are followed by `#` and its outputs",
    }],
    lower_case_after: &[],
    wrappers: &[],
    conversions: &["$e.str", "$e.int", "$e.double", "$e.len", "$e.floor", "$e != 0"],
    is_expression: Some(|kind| {
        use Kind::{Atom, Binary, Group, Postfix, Prefix};
        matches!(Kind::from(kind), Atom | Group | Prefix | Postfix | Binary)
    }),
    value_errors: &[],
};
