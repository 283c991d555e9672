//! Every operator of Shol 1.0.0, with its signatures.

use crate::types::Type::{self, Bool, Double, Int, Str, Symbol};
use crate::types::TypeSet;

/// A slice has this many: the string and three bounds.
pub(crate) const MAX_OPERANDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Prefix,
    Binary,
    Hint,
    Method,
    Index,
    Slice,
}

/// The operands and the result. A slice that leaves bounds out uses the first few operands.
pub(crate) type Signature = (&'static [Type], Type);

#[derive(Debug)]
pub(crate) struct Operator {
    pub(crate) form: Form,
    /// The name, then any short form. Hints and methods are named without their `:` or `.`.
    pub(crate) names: &'static [&'static str],
    /// What it gives.
    pub(crate) meaning: &'static str,
    pub(crate) signatures: &'static [Signature],
}

/// A set of types for each operand of an operator, and one for its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sets {
    pub(crate) operands: [TypeSet; MAX_OPERANDS],
    pub(crate) result: TypeSet,
}

impl Sets {
    pub(crate) const ANY: Sets =
        Sets { operands: [TypeSet::ANY; MAX_OPERANDS], result: TypeSet::ANY };
}

const ARITHMETIC: &[Signature] = &[
    (&[Int, Int], Int),
    (&[Int, Double], Double),
    (&[Double, Int], Double),
    (&[Double, Double], Double),
];
const ADDITION: &[Signature] = &[
    (&[Int, Int], Int),
    (&[Int, Double], Double),
    (&[Double, Int], Double),
    (&[Double, Double], Double),
    (&[Str, Str], Str),
    (&[Str, Int], Str),
    (&[Str, Double], Str),
    (&[Str, Bool], Str),
];
const ORDER: &[Signature] = &[
    (&[Int, Int], Bool),
    (&[Int, Double], Bool),
    (&[Double, Int], Bool),
    (&[Double, Double], Bool),
];
const EQUALITY: &[Signature] = &[
    (&[Int, Int], Bool),
    (&[Int, Double], Bool),
    (&[Double, Int], Bool),
    (&[Double, Double], Bool),
    (&[Str, Str], Bool),
    (&[Bool, Bool], Bool),
    (&[Symbol, Symbol], Bool),
];
const ON_INTS: &[Signature] = &[(&[Int, Int], Int)];
const ON_BOOLS: &[Signature] = &[(&[Bool, Bool], Bool)];
const ON_BITS: &[Signature] = &[(&[Int, Int], Int), (&[Bool, Bool], Bool)];
const ON_A_NUMBER: &[Signature] = &[(&[Int], Int), (&[Double], Double)];
const ROUNDING: &[Signature] = &[(&[Double], Int)];
const TO_INT: &[Signature] = &[(&[Double], Int), (&[Str], Int), (&[Bool], Int)];
const TO_DOUBLE: &[Signature] = &[(&[Int], Double), (&[Str], Double), (&[Bool], Double)];
const TO_STR: &[Signature] = &[(&[Int], Str), (&[Double], Str), (&[Bool], Str)];
const UNCHANGED: &str = "the value unchanged; a hint only narrows its type";

const fn row(
    form: Form,
    names: &'static [&'static str],
    signatures: &'static [Signature],
    meaning: &'static str,
) -> Operator {
    Operator { form, names, meaning, signatures }
}

static OPERATORS: &[Operator] = &[
    row(Form::Binary, &["+"], ADDITION, "the sum, or the string with the value added to its end"),
    row(Form::Binary, &["-"], ARITHMETIC, "the difference"),
    row(Form::Binary, &["*"], ARITHMETIC, "the product"),
    row(Form::Binary, &["/"], ARITHMETIC, "the quotient"),
    row(Form::Binary, &["%"], ARITHMETIC, "the remainder"),
    row(Form::Binary, &["="], EQUALITY, "whether the two are equal"),
    row(Form::Binary, &["!="], EQUALITY, "whether the two differ"),
    row(Form::Binary, &["<"], ORDER, "whether the left is less"),
    row(Form::Binary, &["<="], ORDER, "whether the left is less or equal"),
    row(Form::Binary, &[">"], ORDER, "whether the left is greater"),
    row(Form::Binary, &[">="], ORDER, "whether the left is greater or equal"),
    row(Form::Binary, &["&&"], ON_BOOLS, "whether both are true"),
    row(Form::Binary, &["||"], ON_BOOLS, "whether either is true"),
    row(Form::Binary, &["&"], ON_BITS, "the bits that are set in both"),
    row(Form::Binary, &["|"], ON_BITS, "the bits that are set in either"),
    row(Form::Binary, &["^"], ON_INTS, "the bits that are set in just one"),
    row(Form::Binary, &["<<"], ON_INTS, "the bits shifted left"),
    row(Form::Binary, &[">>"], ON_INTS, "the bits shifted right"),
    row(Form::Prefix, &["-"], ON_A_NUMBER, "the number with its sign changed"),
    row(Form::Prefix, &["!"], &[(&[Bool], Bool)], "the opposite"),
    row(Form::Prefix, &["~"], &[(&[Int], Int)], "the bits flipped"),
    row(Form::Hint, &["bool", "b"], &[(&[Bool], Bool)], UNCHANGED),
    row(Form::Hint, &["double", "d"], &[(&[Double], Double)], UNCHANGED),
    row(Form::Hint, &["int", "i"], &[(&[Int], Int)], UNCHANGED),
    row(Form::Hint, &["str", "s"], &[(&[Str], Str)], UNCHANGED),
    row(Form::Hint, &["symbol", "sym"], &[(&[Symbol], Symbol)], UNCHANGED),
    row(Form::Method, &["int", "i"], TO_INT, "the value as an integer, rounded towards zero"),
    row(Form::Method, &["double", "d"], TO_DOUBLE, "the value as a floating-point number"),
    row(Form::Method, &["str", "s"], TO_STR, "the value as a string"),
    row(Form::Method, &["ceil"], ROUNDING, "the number rounded up"),
    row(Form::Method, &["floor"], ROUNDING, "the number rounded down"),
    row(Form::Method, &["round"], ROUNDING, "the nearest integer"),
    row(Form::Method, &["abs"], ON_A_NUMBER, "the number without its sign"),
    row(Form::Method, &["ord"], &[(&[Str], Int)], "the code point of the first character"),
    row(Form::Method, &["chr"], &[(&[Int], Str)], "the character with this code point"),
    row(Form::Method, &["len"], &[(&[Str], Int)], "the length of the string"),
    row(Form::Index, &["[]"], &[(&[Str, Int], Str)], "one character; -1 is the last"),
    row(Form::Slice, &["[:]"], &[(&[Str, Int, Int, Int], Str)], "a part of the string"),
];

pub(crate) fn of_form(form: Form) -> impl Iterator<Item = &'static Operator> {
    OPERATORS.iter().filter(move |it| it.form == form)
}

pub(crate) fn find(form: Form, name: &str) -> Option<&'static Operator> {
    of_form(form).find(|it| it.names.contains(&name))
}

impl Operator {
    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// As it is written, with its `:` or `.`.
    pub(crate) fn spelling(&self) -> String {
        match self.form {
            Form::Hint => format!(":{}", self.name()),
            Form::Method => format!(".{}", self.name()),
            _ => self.name().to_owned(),
        }
    }

    /// The type that it gives for these operands, if it takes them.
    pub(crate) fn apply(&self, operands: &[Type]) -> Option<Type> {
        let takes = |taken: &[Type]| taken.iter().zip(operands).all(|(a, b)| a == b);
        self.signatures.iter().find(|(taken, _)| takes(taken)).map(|&(_, result)| result)
    }

    /// The signatures that `sets` leave possible.
    pub(crate) fn fitting(&self, sets: Sets) -> impl Iterator<Item = Signature> {
        self.signatures.iter().copied().filter(move |&(operands, result)| {
            sets.result.contains(result)
                && operands.iter().zip(sets.operands).all(|(&ty, set)| set.contains(ty))
        })
    }

    /// What is left of `sets` once every type that is in no fitting signature is taken out.
    pub(crate) fn narrow(&self, sets: Sets) -> Sets {
        let mut kept = Sets::default();
        for (operands, result) in self.fitting(sets) {
            kept.result |= result.into();
            kept.operands.iter_mut().zip(operands).for_each(|(set, &ty)| *set |= ty.into());
        }
        kept
    }

    /// A signature as the reference writes it: `int + double -> double`.
    pub(crate) fn show(&self, (operands, result): Signature) -> String {
        let names: Vec<_> = operands.iter().map(|ty| ty.name()).collect();
        let applied = match self.form {
            Form::Prefix => format!("{}{}", self.name(), names[0]),
            Form::Binary => names.join(&format!(" {} ", self.name())),
            Form::Hint | Form::Method => format!("{}{}", names[0], self.spelling()),
            Form::Index | Form::Slice => format!("{}[{}]", names[0], names[1..].join(":")),
        };
        format!("{applied} -> {}", result.name())
    }
}
