//! Unifying two terms that a student types, such as `f x (g y)` and `f (g z) w`.
//!
//! A name that starts with a letter from `u` to `z` is a variable. If either term has a `'` or an
//! arrow, both are read as types instead, whose variables are `'a` and the like.

use std::collections::HashMap;

use serde_json::{Value, json};
use surmise_base::trace::{Layout, Look, Purpose, Tone};
use surmise_base::words::{code, list, printable};
use surmise_unify::{Grounds, Replay, Solver, Spelt, Term, View};

use crate::notation::{self, ARROW, Form, PRODUCT, is_word, plain, tokens};

const MAX_TERM_CHARS: usize = 300;
const BUDGET: usize = 100_000;
/// A substitution can double a term at each step, so only this much of one is spelt.
const MAX_SPELT_PARTS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Terms,
    Types,
}

/// The steps, as the JSON of a trace. The error is a clause that says which term cannot be read.
pub fn unify(left: &str, right: &str) -> Result<Value, String> {
    let is_type = |text: &str| plain(text).contains('\'') || plain(text).contains(ARROW);
    let notation = if is_type(left) || is_type(right) { Notation::Types } else { Notation::Terms };
    let mut terms = Terms {
        solver: Solver::new(BUDGET),
        notation,
        names: HashMap::new(),
        variables: Vec::new(),
    };
    let mut add = |text, which| {
        terms.read(text).map_err(|it| format!("the {which} term cannot be read, since {it}"))
    };
    let sides = [add(left, "first")?, add(right, "second")?];
    // The solver keeps the failure with its equation.
    let _ = terms.solver.unify(sides[0], sides[1], ());
    let mut trace = terms.tell(sides[0]);
    let line = |number, text| json!({ "number": number, "text": printable(text) });
    trace["lines"] = json!([line(1, left.trim()), line(2, right.trim())]);
    Ok(trace)
}

struct Terms {
    solver: Solver<String, ()>,
    notation: Notation,
    names: HashMap<Term, String>,
    /// In the order in which they are written.
    variables: Vec<Term>,
}

impl Terms {
    fn read(&mut self, text: &str) -> Result<Term, String> {
        if text.chars().count() > MAX_TERM_CHARS {
            return Err(format!("it has more than {MAX_TERM_CHARS} characters"));
        }
        let form = match self.notation {
            Notation::Types => notation::read(text)?,
            Notation::Terms => {
                let tokens: Vec<_> = tokens(text).into_iter().map(|it| it.text).collect();
                let mut rest = &tokens[..];
                let form = application(&mut rest)?;
                rest.first()
                    .map_or(Ok(form), |it| Err(format!("{} does not belong there", code(it))))?
            }
        };
        self.term(&form)
    }

    fn term(&mut self, form: &Form) -> Result<Term, String> {
        let is_variable = match self.notation {
            Notation::Types => form.variable().is_some(),
            Notation::Terms => form.head.starts_with(|it| ('u'..='z').contains(&it)),
        };
        if !is_variable {
            let parts = form.parts.iter().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?;
            return Ok(self.solver.apply(form.head.clone(), &parts));
        }
        if !form.parts.is_empty() {
            return Err(format!("{} is a variable, and cannot take arguments", code(&form.head)));
        }
        let known = self.variables.iter().copied().find(|it| self.names[it] == form.head);
        Ok(known.unwrap_or_else(|| {
            let variable = self.solver.variable();
            self.names.insert(variable, form.head.clone());
            self.variables.push(variable);
            variable
        }))
    }

    fn tell(&self, whole: Term) -> Value {
        let spell = |term, moment| {
            let mut speller = Speller { terms: self, moment, parts: 0, variables: Vec::new() };
            Spelt { text: speller.spell(term, Room::Any), variables: speller.variables }
        };
        let mut replay = Replay::new(&self.solver, Box::new(spell), Purpose::Draw);
        let results = replay.trace.board("Result", Layout::List);
        replay.trace.enter("Unify", &[replay.equations, replay.substitution]);
        let names: Vec<_> = self.variables.iter().map(|&it| replay.spelt(it)).collect();
        let meaning = |_| "any term".to_owned();
        replay.introduce(&meaning);
        let message = match &names[..] {
            [] => "there is no variable, so the terms have to be the same already".to_owned(),
            [only] => {
                format!("the only variable is {}. The other names are function symbols", code(only))
            }
            all => format!(
                "the variables are {}. The other names are function symbols",
                list(all.iter().map(code), "and")
            ),
        };
        replay.trace.tell(message, []);
        let clause = "the two terms must be equal".to_owned();
        replay.solve(0, &Grounds { clause, span: None, subject: None, is_asked: false }, &meaning);

        replay.skip_to(1);
        let solved = self.variables.iter().map(|&it| replay.spelt(it));
        let pairs = names.iter().zip(solved).filter(|(name, term)| *name != term);
        let unifier = format!(
            "[{}]",
            pairs.map(|(name, term)| format!("{name} ← {term}")).collect::<Vec<_>>().join(", ")
        );
        let common = replay.spelt(whole);
        let mut trace = replay.trace;
        trace.enter("Result", &[replay.equations, replay.substitution, results]);
        let row = trace.cell(results, "both");
        trace.spotlight(row, Look::new(Tone::Settled, format!("= {common}")));
        trace.tell(
            format!(
                "the most general unifier is {}. It makes both terms {}",
                code(unifier),
                code(common)
            ),
            [],
        );
        surmise_trace_json::to_json(&trace, |_| Vec::new())
    }
}

/// Reads `f a (g b)` or `f(a, g(b))` from the start of `rest`. The text's length bounds the depth.
fn application(rest: &mut &[&str]) -> Result<Form, String> {
    let mut atoms = Vec::new();
    while let Some((&token, later)) = rest.split_first().filter(|(it, _)| ![")", ","].contains(it))
    {
        *rest = later;
        if is_word(token) {
            atoms.push(Form { head: token.to_owned(), parts: Vec::new(), text: token.to_owned() });
            continue;
        }
        if token != "(" {
            return Err(format!("{} stands where a name should come", code(token)));
        }
        let is_first = atoms.is_empty();
        loop {
            atoms.push(application(rest)?);
            let (&separator, later) = rest.split_first().ok_or("a `)` is missing")?;
            *rest = later;
            match separator {
                ")" => break,
                _ if is_first => {
                    return Err("a list in parentheses needs a name before it".to_owned());
                }
                _ => {}
            }
        }
    }
    let mut atoms = atoms.into_iter();
    let mut form = atoms.next().ok_or("a name is missing")?;
    form.parts.extend(atoms);
    Ok(form)
}

/// The loosest kind of term that can stand somewhere without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Argument,
    Product,
    Any,
}

struct Speller<'a> {
    terms: &'a Terms,
    moment: usize,
    parts: usize,
    variables: Vec<Term>,
}

impl Speller<'_> {
    fn spell(&mut self, term: Term, room: Room) -> String {
        self.parts += 1;
        let terms = self.terms;
        let (head, arguments) = match terms.solver.view_at(term, self.moment) {
            View::Apply(head, arguments) if self.parts <= MAX_SPELT_PARTS => {
                (head.as_str(), arguments)
            }
            View::Variable(variable) => {
                self.variables.push(variable);
                return terms.names[&variable].clone();
            }
            _ => return "…".to_owned(),
        };
        let mut all = |room, separator| {
            arguments.iter().map(|&it| self.spell(it, room)).collect::<Vec<_>>().join(separator)
        };
        let (text, needs) = match (terms.notation, head, arguments) {
            (_, _, []) => (head.to_owned(), Room::Argument),
            (Notation::Terms, ..) => (format!("{head} {}", all(Room::Argument, " ")), Room::Any),
            (_, ARROW, &[from, to]) => (
                format!("{} -> {}", self.spell(from, Room::Product), self.spell(to, Room::Any)),
                Room::Any,
            ),
            (_, PRODUCT, _) => (all(Room::Argument, " * "), Room::Product),
            (_, notation::GROUP, _) => (format!("({})", all(Room::Any, ", ")), Room::Argument),
            (_, _, [_]) => (format!("{} {head}", all(Room::Argument, "")), Room::Argument),
            _ => (format!("({}) {head}", all(Room::Any, ", ")), Room::Argument),
        };
        if room < needs { format!("({text})") } else { text }
    }
}
