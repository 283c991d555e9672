//! Small terms of the type that a hole needs.
//!
//! Each has a cost, and the cheapest comes first. A term is cheaper for each local name that it
//! gives a first use to, since that is usually why the name was bound.

use surmise_base::assist::{Assist, AssistKind};
use surmise_base::words::code;
use surmise_unify::Term;

use super::desk::Desk;
use super::fitting::{Slot, Variables};
use super::forms::{Forms, Phrase, stem_for};
use super::scope::{Provenance, Visible, members_of, names_at};
use super::stock::{Standing, Stock};
use crate::edit::precedence::{ATOM, CALL, Fixity, OPEN};
use crate::hir::{ExprId, Namespace};
use crate::solution::Solution;
use crate::standard::StandardModule;
use crate::syntax::is_operator;
use crate::types::predefined::{ARRAY, FLOAT, INT, LAZY, STRING, UNIT};
use crate::types::{Entry, Head};

const MAX_FILLS: usize = 8;
const MAX_FROM_LIBRARY: usize = 3;
const MAX_PER_FUNCTION: usize = 2;
/// Only so many locals are tried as arguments, and for at most so many parameters.
const MAX_LOCALS: usize = 6;
const MAX_ARGUMENTS: usize = 4;

/// The modules whose functions are tried, besides those that are open.
const LIBRARY: [&str; 5] = ["List", "String", "Option", "Array", "Char"];
/// For each type that has one, the operator that most often makes its values.
const OPERATORS: [&str; 5] = ["+", "+.", "^", "@", "&&"];

mod cost {
    pub(super) const ONLY_FORM: i32 = 1;
    pub(super) const LOCAL: i32 = 2;
    pub(super) const CALL: i32 = 4;
    pub(super) const CONSTRUCTOR: i32 = 4;
    pub(super) const TOP_LEVEL: i32 = 5;
    pub(super) const OPERATOR: i32 = 5;
    pub(super) const LITERAL: i32 = 5;
    pub(super) const LIBRARY: i32 = 9;
    /// For a name that fits only if the types around the hole become less general.
    pub(super) const NARROWING: i32 = 4;
    pub(super) const HOLE: i32 = 1;
    pub(super) const FIRST_USE: i32 = -2;
}

struct Fill {
    phrase: Phrase,
    cost: i32,
}

/// For each parameter, the index of the value that it is given, or `None` for a hole.
type Choice = Vec<Option<usize>>;

pub(super) fn fills(desk: &Desk<'_>, hole: ExprId) -> Vec<Assist> {
    let solution = desk.solution;
    let Some(&goal) = solution.inference.notes.exprs.get(hole) else { return Vec::new() };
    let offset = desk.source.range(hole).start();
    let scope = &names_at(solution, offset);
    let filler = |variables| Filler {
        solution,
        scope,
        stock: Stock::new(solution, scope, offset, goal, variables),
        fills: Vec::new(),
    };
    let mut exact = filler(Variables::Rigid);
    if exact.stock.fitter.is_open(exact.stock.goal) {
        return Vec::new();
    }
    exact.names(0);
    exact.forms();
    exact.calls();
    exact.library_calls();
    let mut loose = filler(Variables::Flexible);
    loose.names(cost::NARROWING);

    let mut fills = exact.fills;
    fills.extend(loose.fills);
    fills.sort_by_key(|it| it.cost);
    let mut seen = rustc_hash::FxHashSet::default();
    fills.retain(|it| it.phrase.text != "_" && seen.insert(it.phrase.text.clone()));
    let assist = |Fill { phrase, .. }: Fill| {
        let title = format!("Fill the hole with {}", code(&phrase.text));
        desk.assist(AssistKind::Fill, title, [desk.replacement(hole, &phrase)])
    };
    fills.into_iter().take(MAX_FILLS).map(assist).collect()
}

struct Filler<'a> {
    solution: Solution<'a>,
    scope: &'a [Visible],
    stock: Stock<'a>,
    fills: Vec<Fill>,
}

impl Filler<'_> {
    fn add(&mut self, phrase: Phrase, cost: i32) {
        self.fills.push(Fill { phrase, cost });
    }

    fn names(&mut self, extra: i32) {
        for value in self.stock.fitting() {
            let cost = match value.standing {
                Standing::Unused => cost::LOCAL + cost::FIRST_USE,
                Standing::Local => cost::LOCAL,
                Standing::Recursive | Standing::TopLevel => cost::TOP_LEVEL,
            };
            self.fills.push(Fill { phrase: Phrase::atom(value.name), cost: cost + extra });
        }
    }

    /// The terms that the type itself suggests: its constructors, a function, an empty value.
    fn forms(&mut self) {
        let goal = self.stock.goal;
        match self.stock.fitter.layer(goal).map(|(head, _)| head) {
            Some(Head::Arrow(_)) => self.function(),
            Some(Head::Named(UNIT)) => self.add(Phrase::atom("()"), cost::ONLY_FORM),
            Some(Head::Named(INT)) => self.add(Phrase::atom("0"), cost::LITERAL),
            Some(Head::Named(FLOAT)) => self.add(Phrase::atom("0."), cost::LITERAL),
            Some(Head::Named(STRING)) => self.add(Phrase::atom("\"\""), cost::LITERAL),
            Some(Head::Named(ARRAY)) => self.add(Phrase::atom("[||]"), cost::LITERAL),
            Some(Head::Named(LAZY)) => {
                self.add(Phrase { text: "lazy _".to_owned(), level: CALL }, cost::ONLY_FORM);
            }
            _ => {}
        }
        let finder = Forms { solution: self.solution, scope: self.scope };
        let forms = finder.of(&mut self.stock.fitter, goal);
        let base = if forms.len() == 1 { cost::ONLY_FORM } else { cost::CONSTRUCTOR };
        for form in &forms {
            self.add(form.with_holes(), base + cost::HOLE * i32::from(!form.parts.is_empty()));
            // A field takes only the value of its own name, since any other would be a guess.
            let suits = |index, name: &str| form.field(index).is_none_or(|it| it == name);
            let choices = self.choices(&form.parts, None, &suits);
            if let Some(best) = choices.first().filter(|it| it.iter().any(Option::is_some)) {
                self.add(form.write(&self.phrases(best)), base + self.cost_of(best));
            }
        }
    }

    fn function(&mut self) {
        let mut names: Vec<String> = Vec::new();
        for Slot { label, ty, .. } in self.stock.fitter.parameters(self.stock.goal) {
            let stem = stem_for(&mut self.stock.fitter, ty);
            let is_unit =
                matches!(self.stock.fitter.layer(ty), Some((Head::Named(id), _)) if id == UNIT);
            let numbered = (1..).map(|number| format!("{stem}{number}"));
            let is_free = |name: &String| {
                !names.contains(name) && self.stock.values.iter().all(|it| it.name != name)
            };
            let name = match label {
                Some(label) => Some(label.to_string()),
                None if is_unit => Some("()".to_owned()),
                None => [stem.clone()].into_iter().chain(numbered).find(is_free),
            };
            names.extend(name);
        }
        let text = format!("fun {} -> _", names.join(" "));
        self.add(Phrase { text, level: OPEN }, cost::ONLY_FORM);
    }

    /// Calls of the file's own functions.
    fn calls(&mut self) {
        for index in 0..self.stock.values.len() {
            let function = &self.stock.values[index];
            let (name, ty, standing) = (function.name, function.ty, function.standing);
            let base = match standing {
                Standing::Unused => cost::CALL + cost::FIRST_USE,
                Standing::Local | Standing::Recursive => cost::CALL,
                Standing::TopLevel => cost::CALL + 1,
            };
            let Some((slots, mut choices)) = self.applications(ty) else { continue };
            // A call with the function's own parameters would never end.
            let values = &self.stock.values;
            let is_endless =
                |it: &Choice| it.iter().all(|it| it.is_some_and(|it| values[it].is_parameter));
            choices.retain(|it| standing != Standing::Recursive || !is_endless(it));
            choices.truncate(MAX_PER_FUNCTION);
            // The arguments that are meant may be more than names.
            if standing != Standing::TopLevel
                && choices.iter().all(|it| it.iter().any(Option::is_some))
            {
                self.add(self.call(name, &slots, &vec![None; slots.len()]), base + cost::HOLE);
            }
            for choice in &choices {
                self.add(self.call(name, &slots, choice), base + self.cost_of(choice));
            }
        }
    }

    /// Calls of library functions on local names alone, and the usual operators.
    fn library_calls(&mut self) {
        let solution = self.solution;
        let catalog = self.stock.fitter.catalog;
        let is_open =
            |it: &&Visible| matches!(it.provenance, Provenance::Opened | Provenance::Standard);
        let mut entries: Vec<(String, Entry)> = self
            .scope
            .iter()
            .filter(is_open)
            .map(|it| (it.name().to_owned(), it.entry.clone()))
            .collect();
        for module in LIBRARY.into_iter().filter_map(StandardModule::named) {
            let members = members_of(solution, &solution.inference.lookup.standard(module).module);
            entries.extend(
                members.into_iter().map(|it| (format!("{}.{}", module.name(), it.key.name), it)),
            );
        }
        let mut calls = Vec::new();
        for (name, entry) in entries {
            let is_usual = Namespace::of(&entry.key) == Namespace::Value
                && catalog.availability(entry.origin).is_universal()
                && !name.contains("unsafe")
                && (!is_operator(&name) || OPERATORS.contains(&name.as_str()));
            let ty = is_usual.then(|| self.stock.fitter.type_of(&entry.entity, true)).flatten();
            let Some((slots, choices)) = ty.and_then(|it| self.applications(it)) else { continue };
            let full = choices.iter().find(|it| it.iter().all(Option::is_some));
            if is_operator(&name) {
                for choice in full.into_iter().chain([&vec![None; slots.len()]]) {
                    self.add(
                        self.call(&name, &slots, choice),
                        cost::OPERATOR + self.cost_of(choice),
                    );
                }
            } else if let Some(choice) = full
                // A function that takes anything says nothing about these arguments.
                && slots.iter().any(|it| !self.stock.fitter.is_open(it.ty))
                && !self.gives_what_it_takes(&slots)
            {
                let phrase = self.call(&name, &slots, choice);
                calls.push(Fill { phrase, cost: cost::LIBRARY + self.cost_of(choice) });
            }
        }
        calls.sort_by_key(|it| it.cost);
        self.fills.extend(calls.into_iter().take(MAX_FROM_LIBRARY));
    }

    /// Whether a parameter has the hole's own type, so that the types give no reason for the call.
    fn gives_what_it_takes(&mut self, slots: &[Slot]) -> bool {
        let Stock { fitter, goal, .. } = &mut self.stock;
        slots.iter().any(|it| !fitter.is_open(it.ty) && fitter.fits(it.ty, *goal))
    }

    /// The parameters of a function whose result fits, and the ways to give them arguments.
    fn applications(&mut self, function: Term) -> Option<(Vec<Slot>, Vec<Choice>)> {
        let fitter = &mut self.stock.fitter;
        let mut slots = fitter.parameters(function);
        let result = slots.last()?.rest;
        slots.retain(|it| !it.is_optional());
        if slots.is_empty() || !fitter.fits(result, self.stock.goal) {
            return None;
        }
        let types: Vec<_> = slots.iter().map(|it| it.ty).collect();
        let mut choices = self.choices(&types, Some([result, self.stock.goal]), &|_, _| true);
        // A result that could be anything counts only if the arguments make it what is needed.
        let Stock { fitter, values, .. } = &mut self.stock;
        if fitter.is_open(result) {
            let other = fitter.solver.apply(Head::End, &[]);
            choices.retain(|choice| {
                let given =
                    types.iter().zip(choice).filter_map(|(&ty, it)| Some([ty, values[(*it)?].ty]));
                !fitter.all_fit(&given.chain([[result, other]]).collect::<Vec<_>>())
            });
        }
        (!choices.is_empty()).then_some((slots, choices))
    }

    /// The ways to give locals to some parameters, cheapest first. A parameter gets a hole only if
    /// no local fits it. The pair `also` must be equal too.
    fn choices(
        &mut self,
        parameters: &[Term],
        also: Option<[Term; 2]>,
        suits: &dyn Fn(usize, &str) -> bool,
    ) -> Vec<Choice> {
        let Stock { fitter, values, .. } = &mut self.stock;
        let locals = values.iter().take_while(|it| it.standing <= Standing::Local).take(MAX_LOCALS);
        let locals = locals.count();
        let mut choices: Vec<Choice> = vec![Vec::new()];
        for position in 0..parameters.len() {
            let mut longer = Vec::new();
            for choice in &choices {
                let known = longer.len();
                let free = (0..locals).filter(|&it| {
                    position < MAX_ARGUMENTS
                        && !choice.contains(&Some(it))
                        && suits(position, values[it].name)
                });
                for value in free {
                    let extended = [&choice[..], &[Some(value)]].concat();
                    let given = parameters.iter().zip(&extended);
                    let pairs = given.filter_map(|(&ty, it)| Some([ty, values[(*it)?].ty]));
                    if fitter.all_fit(&pairs.chain(also).collect::<Vec<_>>()) {
                        longer.push(extended);
                    }
                }
                if longer.len() == known {
                    longer.push([&choice[..], &[None]].concat());
                }
            }
            choices = longer;
        }
        // The nearest value is first in the stock, and arguments read best in the order of binding.
        choices.reverse();
        choices.sort_by_key(|it| self.cost_of(it));
        choices
    }

    fn cost_of(&self, choice: &Choice) -> i32 {
        let cost = |it: &Option<usize>| match it.map(|it| self.stock.values[it].standing) {
            None => cost::HOLE,
            Some(Standing::Unused) => cost::FIRST_USE,
            Some(_) => 0,
        };
        choice.iter().map(cost).sum()
    }

    fn phrases(&self, choice: &Choice) -> Vec<Phrase> {
        let name = |index: usize| Phrase::atom(self.stock.values[index].name);
        choice.iter().map(|it| it.map_or_else(Phrase::hole, name)).collect()
    }

    fn call(&self, function: &str, slots: &[Slot], choice: &Choice) -> Phrase {
        let arguments = self.phrases(choice);
        if let ([left, right], true) = (&arguments[..], is_operator(function)) {
            let text = format!("{} {function} {}", left.text, right.text);
            return Phrase { text, level: Fixity::of(function).level };
        }
        let argument = |(slot, value): (&Slot, &Phrase)| match &slot.label {
            Some(label) if label.name == value.text => format!(" {label}"),
            Some(label) => format!(" {label}:{}", value.text),
            None => format!(" {}", value.at_level(ATOM)),
        };
        let arguments: String = slots.iter().zip(&arguments).map(argument).collect();
        Phrase { text: format!("{function}{arguments}"), level: CALL }
    }
}
