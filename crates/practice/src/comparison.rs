//! Comparing a student's type with a step's, up to renaming and abbreviation.

use std::collections::HashMap;

use surmise_base::words::code;

use crate::notation::{ARROW, Form, PRODUCT};

/// How often one comparison may expand a name. Abbreviations can be recursive.
const MAX_EXPANSIONS: usize = 200;

/// What the steps so far have established.
#[derive(Default)]
pub(crate) struct Knowledge {
    /// The variables that have been introduced, each with what it stands for. Others may be renamed.
    pub(crate) variables: HashMap<String, String>,
    pub(crate) substitution: HashMap<String, Form>,
    /// Each name, with its parameters, beside what it is short for.
    pub(crate) abbreviations: Vec<[Form; 2]>,
    /// Pairs of types of which the first conforms to the second.
    pub(crate) subtypes: Vec<[String; 2]>,
}

/// Why an answer is wrong.
pub(crate) struct Objection {
    /// A clause for the student. It does not give the answer away.
    pub(crate) message: String,
    /// How many parts had agreed before it. Of two readings of an answer, the nearer has more.
    pub(crate) progress: usize,
}

/// Compares each expected form with the given one beside it, under one renaming.
pub(crate) fn compare(knowledge: &Knowledge, pairs: &[[&Form; 2]]) -> Result<(), Objection> {
    let mut comparison = Comparison { knowledge, renamed: Vec::new(), expansions: 0, progress: 0 };
    let outcome = pairs.iter().try_for_each(|[expected, given]| comparison.same(expected, given));
    outcome.map_err(|message| Objection { message, progress: comparison.progress })
}

struct Comparison<'a> {
    knowledge: &'a Knowledge,
    renamed: Vec<Renaming>,
    expansions: usize,
    progress: usize,
}

/// The student's name for one of the step's new variables.
struct Renaming {
    expected: String,
    given: String,
}

impl Comparison<'_> {
    fn same(&mut self, expected: &Form, given: &Form) -> Result<(), String> {
        let knowledge = self.knowledge;
        let new = expected.variable().filter(|it| !knowledge.variables.contains_key(*it));
        if let (Some(new), Some(given)) = (new, given.variable()) {
            return self.rename(new, given);
        }
        if expected.head == given.head && expected.parts.len() == given.parts.len() {
            self.progress += 1;
            return expected.parts.iter().zip(&given.parts).try_for_each(|(a, b)| self.same(a, b));
        }
        self.expansions += 1;
        if self.expansions <= MAX_EXPANSIONS {
            let expansion = knowledge.substitution.get(&given.head).cloned();
            if let Some(given) = expansion.or_else(|| self.expand(given)) {
                return self.same(expected, &given);
            }
            if let Some(expected) = self.expand(expected) {
                return self.same(&expected, given);
            }
        }
        Err(self.difference(expected, given))
    }

    fn rename(&mut self, expected: &str, given: &str) -> Result<(), String> {
        let quoted = code(given);
        if let Some(meaning) = self.knowledge.variables.get(given) {
            return Err(format!(
                "{quoted} already stands for {meaning}, and that place needs a new variable"
            ));
        }
        match self.renamed.iter().find(|it| (it.expected == expected) != (it.given == given)) {
            Some(other) if other.given == given => Err(format!(
                "too specific: nothing here makes every {quoted} in your answer the same type"
            )),
            Some(other) => Err(format!(
                "too general: {} and {quoted} have to be the same type",
                code(&other.given)
            )),
            None => {
                self.progress += 1;
                self.renamed
                    .push(Renaming { expected: expected.to_owned(), given: given.to_owned() });
                Ok(())
            }
        }
    }

    /// What the form is short for, if its head is an abbreviation.
    fn expand(&self, form: &Form) -> Option<Form> {
        let is_it =
            |[name, _]: &&[Form; 2]| name.head == form.head && name.parts.len() == form.parts.len();
        let [name, meaning] = self.knowledge.abbreviations.iter().find(is_it)?;
        Some(with_arguments(meaning, &name.parts, &form.parts))
    }

    fn difference(&self, expected: &Form, given: &Form) -> String {
        let quoted = code(&given.text);
        let conforms = |low: &Form, high: &Form| {
            self.knowledge.subtypes.iter().any(|[a, b]| *a == low.text && *b == high.text)
        };
        match (expected.variable(), given.variable()) {
            (Some(_), Some(name)) => match self.knowledge.variables.get(name) {
                Some(meaning) => {
                    format!("{quoted} stands for {meaning}, which is not what goes there")
                }
                None => {
                    format!("{quoted} is new, but the type that goes there has a variable already")
                }
            },
            (Some(_), None) => format!("too specific: nothing here needs {quoted}"),
            (None, Some(_)) => {
                format!("too general: more is known about the type where you have {quoted}")
            }
            _ if conforms(given, expected) => format!("too specific: nothing here needs {quoted}"),
            _ if conforms(expected, given) => {
                format!("too general: more is known than that it is {quoted}")
            }
            _ if expected.head == ARROW => format!("a function goes where you have {quoted}"),
            _ if given.head == ARROW => {
                format!("{quoted} is a function, and no function goes there")
            }
            _ if expected.head == given.head => {
                let amount = if given.parts.len() < expected.parts.len() { "few" } else { "many" };
                format!("{quoted} has too {amount} parts")
            }
            _ if expected.head == PRODUCT => format!("a tuple goes where you have {quoted}"),
            _ if expected.parts.iter().any(|it| it.text == given.text) => {
                format!("{quoted} is only a part of the type that goes there")
            }
            _ => format!("another type goes where you have {quoted}"),
        }
    }
}

/// The meaning of an abbreviation, with the arguments in the places of its parameters.
fn with_arguments(meaning: &Form, parameters: &[Form], arguments: &[Form]) -> Form {
    match parameters.iter().position(|it| it.variable().is_some() && it.head == meaning.head) {
        Some(at) => arguments[at].clone(),
        None => Form {
            head: meaning.head.clone(),
            parts: meaning
                .parts
                .iter()
                .map(|it| with_arguments(it, parameters, arguments))
                .collect(),
            text: meaning.text.clone(),
        },
    }
}
