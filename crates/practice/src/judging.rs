//! Judging an answer to the question of one step.

use serde::{Deserialize, Serialize};
use surmise_base::words::{code, count, list};

use crate::comparison::{Knowledge, Objection, compare};
use crate::notation::{Form, is_word, plain, read, tokens};

const MAX_ANSWER_CHARS: usize = 2_000;

/// The parts of a trace's JSON that an answer is judged by.
#[derive(Deserialize)]
pub struct Exercise {
    steps: Vec<Step>,
    abbreviations: Vec<[String; 2]>,
    subtypes: Vec<[String; 2]>,
}

#[derive(Deserialize)]
struct Step {
    introduces: Vec<Variable>,
    substitution: Option<Substitution>,
    question: Option<Question>,
}

#[derive(Deserialize)]
struct Variable {
    name: String,
    meaning: String,
}

#[derive(Deserialize)]
struct Substitution {
    variable: String,
    term: String,
}

#[derive(Deserialize)]
struct Question {
    answer: Answer,
}

/// See [`surmise_base::trace::Answer`].
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Answer {
    Type { r#type: String },
    GeneralType { r#type: String },
    Equation { sides: [String; 2] },
    Substitution(Substitution),
    Set { left: Vec<String>, all: Vec<String> },
}

/// What a student is told of an answer.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "reason", rename_all = "camelCase")]
pub enum Ruling {
    Right,
    /// It holds why, as a clause.
    Wrong(String),
    /// The answer does not have the form that was asked for, which is no mistake about types.
    Unreadable(String),
}

impl From<Result<(), Objection>> for Ruling {
    fn from(outcome: Result<(), Objection>) -> Ruling {
        outcome.map_or_else(|it| Ruling::Wrong(it.message), |()| Ruling::Right)
    }
}

impl Exercise {
    /// It is `None` if the step with this index asks nothing.
    pub fn judge(&self, step: usize, given: &str) -> Option<Ruling> {
        let answer = &self.steps.get(step)?.question.as_ref()?.answer;
        if given.chars().count() > MAX_ANSWER_CHARS {
            return Some(Ruling::Unreadable(
                "an answer can have at most 2,000 characters".to_owned(),
            ));
        }
        let given = plain(given);
        let ruling = match answer {
            Answer::Type { r#type } => judge_type(&self.knowledge(step), r#type, &given),
            Answer::GeneralType { r#type } => judge_type(&self.knowledge(0), r#type, &given),
            Answer::Equation { sides } => judge_equation(&self.knowledge(step), sides, &given),
            Answer::Substitution(it) => judge_substitution(&self.knowledge(step), it, &given),
            Answer::Set { left, all } => judge_set(left, all, &given),
        };
        Some(ruling.unwrap_or_else(Ruling::Unreadable))
    }

    /// What is known before the step with this index.
    fn knowledge(&self, step: usize) -> Knowledge {
        let earlier = &self.steps[..step];
        let variables = earlier.iter().flat_map(|it| &it.introduces);
        let substitution = earlier.iter().filter_map(|it| it.substitution.as_ref());
        let abbreviations = self.abbreviations.iter();
        Knowledge {
            variables: variables.map(|it| (it.name.clone(), it.meaning.clone())).collect(),
            substitution: substitution
                .filter_map(|it| Some((it.variable.clone(), read(&it.term).ok()?)))
                .collect(),
            abbreviations: abbreviations
                .filter_map(|[a, b]| Some([read(a).ok()?, read(b).ok()?]))
                .collect(),
            subtypes: self.subtypes.clone(),
        }
    }
}

/// A type that the grammar does not cover, such as a class's, is one name that must be copied.
fn read_expected(text: &str) -> Form {
    read(text).unwrap_or_else(|_| verbatim(text))
}

fn verbatim(text: &str) -> Form {
    let head = format!("({})", text.split_whitespace().collect::<String>());
    Form { head, parts: Vec::new(), text: text.trim().to_owned() }
}

/// Reads what is given for one of the `expected` types.
fn read_given(text: &str, expected: &[&Form]) -> Result<Form, String> {
    let copied = verbatim(text);
    match expected.iter().any(|it| it.head == copied.head) {
        true => Ok(copied),
        false => read(text).map_err(|cause| format!("that is not a type, since {cause}")),
    }
}

fn judge_type(knowledge: &Knowledge, expected: &str, given: &str) -> Result<Ruling, String> {
    let expected = read_expected(expected);
    let judge =
        |text| Ok(compare(knowledge, &[[&expected, &read_given(text, &[&expected])?]]).into());
    // The name may be written before its type, unless that is the type's own label.
    let after_name = given.split_once(':').filter(|(name, _)| tokens(name).len() <= 2);
    match (judge(given), after_name) {
        (Ok(Ruling::Right), _) => Ok(Ruling::Right),
        (_, Some((_, rest)))
            if !expected.text.contains(':') || judge(rest) == Ok(Ruling::Right) =>
        {
            judge(rest)
        }
        (whole, _) => whole,
    }
}

/// The two sides of the first `=` that is in no brackets and is no `=>`.
fn sides_of(equation: &str) -> Option<[&str; 2]> {
    let mut depth = 0;
    let (at, _) = equation.char_indices().find(|&(at, letter)| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == '=' && depth == 0 && !equation[at..].starts_with("=>")
    })?;
    Some([&equation[..at], &equation[at + 1..]])
}

fn judge_equation(
    knowledge: &Knowledge,
    expected: &[String; 2],
    given: &str,
) -> Result<Ruling, String> {
    let [first, second] =
        sides_of(given).ok_or("an equation is two types with `=` between them")?;
    let [left, right] = expected.each_ref().map(|it| read_expected(it));
    let first = read_given(first, &[&left, &right])?;
    let second = read_given(second, &[&left, &right])?;
    let as_given = compare(knowledge, &[[&left, &first], [&right, &second]]);
    let readings = [
        [[&right, &second], [&left, &first]],
        [[&left, &second], [&right, &first]],
        [[&right, &first], [&left, &second]],
    ];
    let nearer = |best: Result<(), Objection>, other: Result<(), Objection>| match (&best, &other) {
        (Err(old), Err(new)) if new.progress <= old.progress => best,
        (Ok(()), _) => best,
        _ => other,
    };
    Ok(readings.iter().map(|it| compare(knowledge, it)).fold(as_given, nearer).into())
}

fn judge_substitution(
    knowledge: &Knowledge,
    expected: &Substitution,
    given: &str,
) -> Result<Ruling, String> {
    let given = given.trim();
    let bare = given.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(given);
    let arrowed = ["←", "<-", ":=", "↦"].iter().find_map(|it| bare.split_once(it));
    let slashed = || bare.rsplit_once('/').map(|(term, variable)| (variable, term));
    let sides = [expected.variable.clone(), expected.term.clone()];
    let Some((variable, term)) = arrowed.or_else(slashed) else {
        let form = "write a substitution as `'a <- int`, or as `[int/'a]`";
        return judge_equation(knowledge, &sides, bare).map_err(|_| form.to_owned());
    };
    let replaced = read_given(variable, &[&read_expected(&expected.variable)])?;
    if replaced.variable().is_none() && variable.trim() != expected.variable {
        return Ok(Ruling::Wrong(format!(
            "{} is no variable, so nothing can take its place",
            code(&replaced.text)
        )));
    }
    // Of two variables, either may take the place of the other.
    judge_equation(knowledge, &sides, &format!("{variable} = {term}"))
}

fn judge_set(left: &[String], all: &[String], given: &str) -> Result<Ruling, String> {
    let words = tokens(given).into_iter().map(|it| it.text);
    let named: Vec<_> = words.filter(|it| is_word(it) && !["or", "and"].contains(it)).collect();
    if let Some(stranger) = named.iter().find(|&name| all.iter().all(|it| it != name)) {
        return Err(format!(
            "{} is not one of {}",
            code(stranger),
            list(all.iter().map(code), "and")
        ));
    }
    if named.is_empty() && !given.contains('{') {
        return Err("list the types, with commas between them".to_owned());
    }
    let missing = left.iter().filter(|it| !named.contains(&it.as_str())).count();
    Ok(match named.iter().find(|&name| left.iter().all(|it| it != name)) {
        Some(extra) => Ruling::Wrong(format!("too general: {} is ruled out here", code(extra))),
        None if missing > 0 => Ruling::Wrong(format!(
            "too specific: nothing here rules out {}",
            count(missing, "other type")
        )),
        None => Ruling::Right,
    })
}
