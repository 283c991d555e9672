//! The words for a conflict, which is an equation that failed.
//!
//! The role of the equation picks a sentence that gives the type found and the type expected.
//! `lessons` adds the rule that it breaks.

use surmise_base::words::{code, count, ordinal};
use surmise_base::{Diagnostic, Related, codes};
use surmise_syntax::TextRange;
use surmise_unify::{Equation, Failure, Term, View};

use super::lessons::Teacher;
use super::quotes::Quotes;
use super::{likeness, related, rows};
use crate::hir::{CallForm, ExprId, ExprKind, Literal, Namespace};
use crate::infer::{Conflict, NamedVariable};
use crate::solution::Solution;
use crate::types::{Cause, Head, Printer, Role, Site};

/// Types spelt longer than this have the part that differs singled out.
const PLAIN_TYPE_LENGTH: usize = 24;

/// The related message at the place where unification failed, when the error is reported elsewhere.
pub(crate) const SHOWS_HERE: &str = "the types disagree here";

/// Words one conflict. Its printer shows the types as they were when the equation failed.
pub(crate) struct Wording<'a> {
    solution: Solution<'a>,
    conflict: &'a Conflict,
    equation: &'a Equation<Cause>,
    printer: Printer<'a>,
    quotes: Quotes<'a>,
}

impl<'a> Wording<'a> {
    pub(crate) fn new(solution: Solution<'a>, conflict: &'a Conflict) -> Wording<'a> {
        let mut printer = solution.printer();
        printer.moment = Some(conflict.moment);
        printer.prefix = conflict.prefix.clone();
        printer.weak =
            solution.weak_variables().map(|(variable, _)| (variable, "'_weak".into())).collect();
        for &NamedVariable { word, term } in &solution.inference.notes.named_variables {
            if let View::Variable(variable) = printer.view(term)
                && conflict.definition.contains_range(word.range)
            {
                printer.names.give(variable, solution.body.text(word).clone());
            }
        }
        Wording {
            solution,
            conflict,
            equation: solution.equation_of(conflict),
            printer,
            quotes: Quotes::new(solution),
        }
    }

    /// Whether the message of [`Self::diagnostic`] quotes the code in this range, or code like it.
    pub(crate) fn has_quoted(&self, range: TextRange) -> bool {
        self.quotes.include(range)
    }

    /// The error, at the place where the equation arose.
    pub(crate) fn diagnostic(&mut self) -> Diagnostic {
        let Equation { left, right, reason, failure, .. } = *self.equation;
        let place = self
            .solution
            .span_of(reason)
            .unwrap_or(self.solution.item.span(self.conflict.definition));
        if let Some(error) =
            rows::error(self.solution, self.conflict, place, &mut self.printer, &mut self.quotes)
        {
            return error;
        }
        let found = self.spell(left);
        let expected = self.spell(right);
        if let Some(Failure::Circular { variable, term }) = failure {
            let is_open = |term| matches!(self.printer.view(term), View::Variable(_));
            let fact = match is_open(left) || is_open(right) {
                true => format!(
                    "{} has type {found}, but is used here as {expected}",
                    self.quotes.site(reason.site)
                ),
                false => self.sentence(&found, &expected),
            };
            let [variable, term] = [variable, term].map(|it| self.spell(it));
            let rule = format!("a type cannot be part of itself, as {variable} would be in {term}");
            return Diagnostic::error(codes::INFINITE_TYPE, place, fact).with_rule(rule);
        }
        let mut fact = self.sentence(&found, &expected);
        let parts = match failure {
            Some(Failure::Clash { left, right }) => [left, right],
            _ => [left, right],
        };
        fact += &self.difference(parts, &found, &expected);
        let teacher = Teacher {
            solution: self.solution,
            printer: &self.printer,
            cause: reason,
            types: [left, right],
        };
        Diagnostic::error(codes::TYPE_MISMATCH, place, fact).with_rule(teacher.rule(parts))
    }

    /// A type in backticks. It counts as a quotation, since the culprit may be an annotation that
    /// reads the same.
    fn spell(&mut self, term: Term) -> String {
        self.quotes.name(&self.printer.text(term))
    }

    /// The sentence that compares the two types, which are given in backticks.
    fn sentence(&mut self, found: &str, expected: &str) -> String {
        let Cause { site, role } = self.equation.reason;
        let solution = self.solution;
        let it = self.quotes.site(site);
        let is = match site {
            Site::Pattern(_) => format!("the pattern {it} matches {found}"),
            _ => format!("{it} has type {found}"),
        };
        match role {
            Role::Argument { call, .. } if self.is_format_literal() => {
                let given = solution.body.parts(call).len() - 1;
                let function = self.quotes.expr(solution.body.parts(call)[0]);
                format!(
                    "the format {it} does not fit this call of {function} with {}",
                    count(given, "argument")
                )
            }
            Role::Argument { call, index } => {
                format!("{}, but {is}", self.demand_of_call(call, index, expected))
            }
            Role::Callee { index: 0, .. }
                if matches!(
                    self.printer.view(self.equation.left),
                    View::Apply(Head::Arrow(_), _) | View::Variable(_)
                ) =>
            {
                format!("{is}, but it is called as {expected}")
            }
            Role::Callee { index: 0, .. } => {
                format!("{is}, which is not a function, so it cannot be given arguments")
            }
            Role::Callee { call, index } => {
                let given = solution.body.parts(call).len() - 1;
                format!("{it} takes {}, but is given {given}", count(index as usize, "argument"))
            }
            Role::Value(pattern) if solution.body.variable(pattern).is_some() => {
                format!(
                    "{is}, but {} is used as {expected}",
                    self.quotes.range(solution.body.patterns[pattern].range)
                )
            }
            Role::Value(pattern) => format!(
                "{is}, but the pattern {} matches {expected}",
                self.quotes.range(solution.body.patterns[pattern].range)
            ),
            Role::Result(function) if site == Site::Expr(function) => format!(
                "{it} has one parameter too many, in the place of a result of type {expected}"
            ),
            Role::Result(expr)
                if matches!(solution.body.exprs[expr].kind, ExprKind::LetOperator(..)) =>
            {
                format!("{is}, but the binding above needs a result of type {expected}")
            }
            Role::Result(function) => {
                format!("{is}, but {} must return {expected}", self.quotes.function(function))
            }
            Role::Branch(owner) => format!(
                "{is}, but the other branches of this {} have type {expected}",
                solution.keyword(owner)
            ),
            Role::Action(rule) => {
                format!(
                    "{is}, but the rule {} gives {expected}",
                    self.quotes.word(solution.body.defs[rule].word)
                )
            }
            Role::LoneBranch(_) => {
                format!("an `if` without `else` must have type `unit`, but {is}")
            }
            Role::Statement => format!("a statement must have type `unit`, but {is}"),
            Role::Condition(owner) => {
                format!("the condition of {} must be `bool`, but {is}", solution.keyword(owner))
            }
            Role::Guard => format!("the condition of `when` must be `bool`, but {is}"),
            Role::LoopBound(_) => format!("a `for` loop counts in `int`, but {is}"),
            Role::Element(_) => format!("{is}, but the elements here have type {expected}"),
            Role::Tail(_) => {
                format!("the right side of `::` must be a list, here {expected}, but {is}")
            }
            Role::Component { index, .. } => format!(
                "{is}, but the {} part of this tuple must be {expected}",
                ordinal(index as usize)
            ),
            Role::Payload { constructor: tag, .. }
                if Namespace::of(&solution.body.names[tag.name]) == Namespace::Tag =>
            {
                format!(
                    "the tag {} holds {expected}, but {is}",
                    self.quotes.name(&format!("`{}", solution.body.text(tag)))
                )
            }
            Role::Payload { constructor, .. } if self.expects_inline_record() => {
                format!(
                    "the constructor {} holds a record, but {is}",
                    self.quotes.word(constructor)
                )
            }
            Role::Payload { constructor, arity: 1, .. } => {
                format!(
                    "the constructor {} expects {expected}, but {is}",
                    self.quotes.word(constructor)
                )
            }
            Role::Payload { constructor, index, .. } => {
                format!(
                    "the constructor {} expects {expected} as its {} argument, but {is}",
                    self.quotes.word(constructor),
                    ordinal(index as usize)
                )
            }
            Role::Field(field) => {
                format!("the field {} holds {expected}, but {is}", self.quotes.word(field))
            }
            Role::Record(field) => {
                format!("the field {} belongs to {expected}, but {is}", self.quotes.word(field))
            }
            Role::Annotation(_) => format!("the annotation says {expected}, but {is}"),
            Role::Matched(value) => {
                format!("{is}, but {} has type {expected}", self.quotes.expr(value))
            }
            Role::Parameter(_) => format!("{is}, but the function's parameter has type {expected}"),
            Role::Handler => format!("a handler matches exceptions, but {is}"),
            Role::Receiver(method) => {
                format!("{is}, which is not an object with a method {}", self.quotes.word(method))
            }
            Role::Slot(name) => {
                format!("{} has type {expected}, but here {is}", self.quotes.word(name))
            }
            Role::Constraint if matches!(site, Site::Type(_)) => {
                format!("a constraint asks for {expected} here, and not {found}")
            }
            Role::Constraint => format!("{is}, but a constraint on it asks for {expected}"),
            Role::Coercion(_) => format!("{is}, but only {expected} can be coerced to this type"),
            Role::Test => format!("this kind of test must have type {expected}, but {is}"),
            Role::Message => format!("this part of `[%message]` must be a {expected}, but {is}"),
            Role::Default(_) => format!("the parameter has type {expected}, but its default {is}"),
            Role::Alternative(_) => {
                format!("{is} here, but {expected} on the other side of the `|`")
            }
            Role::Free | Role::SettledBy(_) => format!("{is}, but {expected} is needed here"),
        }
    }

    /// Whether the type that is expected has no name of its own, and is written in braces.
    fn expects_inline_record(&self) -> bool {
        let catalog = self.solution.inference.catalog(self.solution.db);
        matches!(self.printer.view(self.equation.right), View::Apply(Head::Named(id), _) if catalog.get(*id).is_inline_record)
    }

    /// Whether the site is a string literal where a format is expected.
    fn is_format_literal(&self) -> bool {
        let Site::Expr(expr) = self.equation.reason.site else { return false };
        let catalog = self.solution.inference.catalog(self.solution.db);
        matches!(self.solution.body.exprs[expr].kind, ExprKind::Literal(Literal::String(_)))
            && matches!(self.printer.view(self.equation.right), View::Apply(Head::Named(id), _) if catalog.is_format(*id))
    }

    /// What a call asks of its argument at `index`, as in "`f` expects `int` as its 2nd argument".
    fn demand_of_call(&mut self, call: ExprId, index: u32, expected: &str) -> String {
        let solution = self.solution;
        let (ExprKind::Apply { arguments, callee: direct, .. }, Some((callee, form))) =
            (&solution.body.exprs[call].kind, solution.callee(call, index))
        else {
            return format!("the binding operator expects {expected}");
        };
        let position = match (form, &arguments[index as usize].label, arguments.len(), index) {
            (CallForm::Index, _, _, 0) => return format!("this kind of index works on {expected}"),
            (CallForm::Index, _, _, 1) => return "an index must be `int`".to_owned(),
            (CallForm::Index, ..) => return format!("the elements have type {expected}"),
            (_, Some(label), ..) => format!(" for {}", code(label.to_string())),
            (_, _, 1, _) => String::new(),
            _ if callee != *direct => String::new(),
            (CallForm::Operator, _, _, 0) => " on its left".to_owned(),
            (CallForm::Operator, ..) => " on its right".to_owned(),
            (CallForm::Plain, ..) => format!(" as its {} argument", ordinal(index as usize)),
        };
        format!("{} expects {expected}{position}", self.quotes.expr(callee))
    }

    /// The end of the fact, on the parts that clashed, where the whole types do not show them plainly.
    fn difference(&mut self, [left, right]: [Term; 2], found: &str, expected: &str) -> String {
        let printer = &self.printer;
        let is_all_of_expected = likeness::are_same(printer, right, self.equation.right);
        let is_whole = is_all_of_expected && likeness::are_same(printer, left, self.equation.left);
        let is_skolem =
            matches!(printer.view(self.equation.right), View::Apply(Head::Skolem(_), _));
        match () {
            () if is_skolem && !is_all_of_expected => {
                format!(", and in this arm {expected} is {}", self.spell(right))
            }
            () if !is_whole && found.len().max(expected.len()) > PLAIN_TYPE_LENGTH => {
                format!(", and they differ where {} meets {}", self.spell(left), self.spell(right))
            }
            () => String::new(),
        }
    }

    /// Adds a related place for each side of the conflict, which says where it got its type.
    pub(crate) fn relate(&mut self, mut diagnostic: Diagnostic) -> Diagnostic {
        let solver = &self.solution.inference.solver;
        let steps = solver.steps()[self.conflict.moment..]
            .iter()
            .take_while(|it| it.equation as usize == self.conflict.equation);
        let Some(failed) = steps.last() else { return diagnostic };
        let mut side = |terms: [Term; 2], fallback: Option<Related>| {
            let reason = terms
                .into_iter()
                .find_map(|term| self.solution.chain(term, &mut self.printer).steps.pop());
            reason
                .map(|it| Related { place: it.reason.span, message: it.reason.message })
                .or(fallback)
        };
        let solution = self.solution;
        let cause = self.equation.reason;
        let expected =
            side([failed.right, self.equation.right], related::demander(solution, cause));
        let found = side([failed.left, self.equation.left], related::supplier(solution, cause));
        for Related { place, message } in expected.into_iter().chain(found) {
            if place != diagnostic.place && diagnostic.related.iter().all(|it| it.place != place) {
                diagnostic = diagnostic.with_related(place, message);
            }
        }
        diagnostic
    }
}
