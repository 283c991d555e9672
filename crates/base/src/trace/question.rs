//! What a student can be asked about a step, before seeing it.

/// A question whose answer is what a step finds.
#[derive(Debug)]
pub struct Question {
    /// Prose, with `code` in backticks.
    pub prompt: String,
    /// The rule that applies, without its outcome.
    pub hint: String,
    pub answer: Answer,
}

/// Types are in the language's own notation.
#[derive(Debug)]
pub enum Answer {
    /// A type in the trace's variables.
    Type(String),
    /// A finished type, whose variables may have any names.
    GeneralType(String),
    /// The sides may come in either order.
    Equation([String; 2]),
    Substitution(Substitution),
    /// The types that are left, and all that there are.
    Set {
        left: Vec<&'static str>,
        all: Vec<&'static str>,
    },
}

/// Puts a term in the place of a variable.
#[derive(Clone, Debug)]
pub struct Substitution {
    pub variable: String,
    pub term: String,
}

/// What an answer is judged by, besides the steps.
#[derive(Debug, Default)]
pub struct Vocabulary {
    /// Pairs such as `'a pair` and `'a * 'a`, of which the first is short for the second.
    pub abbreviations: Vec<[String; 2]>,
    /// Pairs of types of which the first conforms to the second.
    pub subtypes: Vec<[String; 2]>,
}
