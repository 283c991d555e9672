//! A typing derivation: the proof, as a tree of judgements, that an expression has its type.

use surmise_syntax::TextRange;

use crate::words::one_line;

/// A larger tree fits on no slide.
pub const MAX_JUDGEMENTS: usize = 80;
const MAX_SUBJECT_CHARS: usize = 44;

/// The proofs for the expressions of one definition.
#[derive(Debug, Default)]
pub struct Derivation {
    /// Every name that the definition binds, outermost first.
    pub assumptions: Vec<Assumption>,
    pub roots: Vec<Judgement>,
}

/// A name with its type, such as `x : int`.
#[derive(Debug)]
pub struct Assumption {
    pub text: String,
    /// Where the name can be used.
    pub scope: TextRange,
}

/// Says that an expression has a type, by a rule and from the judgements above it.
#[derive(Debug)]
pub struct Judgement {
    pub subject: String,
    pub range: TextRange,
    pub ty: String,
    pub rule: String,
    pub premises: Vec<Judgement>,
}

impl Judgement {
    /// A judgement with no premises yet. The source is put on one line and shortened.
    pub fn new(source: &str, range: TextRange, ty: String, rule: &str) -> Judgement {
        let subject = one_line(source, MAX_SUBJECT_CHARS);
        Judgement { subject, range, ty, rule: rule.to_owned(), premises: Vec::new() }
    }
}

impl Derivation {
    /// The indices of the assumptions that are in scope for a judgement.
    pub fn context_of(&self, judgement: &Judgement) -> impl Iterator<Item = usize> {
        let is_in_scope =
            |&index: &usize| self.assumptions[index].scope.contains_range(judgement.range);
        (0..self.assumptions.len()).filter(is_in_scope)
    }
}
