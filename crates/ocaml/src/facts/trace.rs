//! The trace of an item, for the stepper and for `explain`.
//!
//! Inference records its equations in the solver, and what it does between them as [`Event`]s. This
//! tells both in the order in which they happened.

mod abbreviations;
mod derivation;
mod meanings;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::trace::{Answer, CellId, Layout, Look, Purpose, StepId, Tone, Trace};
use surmise_base::words::{code, list};
use surmise_base::{Db, Item, SymbolKind};
use surmise_unify::{Grounds, Replay, Spelling, Spelt, Subject, Term, View};

use self::meanings::Meanings;
use super::legend;
use super::spelling::{Speller, defs_in_order, general_type_with_variables, standing_alone};
use super::variables::Variables;
use crate::hir::{DefId, ExprId, ExprKind, body_of};
use crate::infer::{Event, EventKind, Leftovers, Mode, infer};
use crate::queries::job;
use crate::solution::Solution;
use crate::types::{Cause, Entity, Head, ModulePath, Role, Site};

/// A row has room for a type of about this many parts.
const MAX_PARTS: usize = 60;

pub(crate) fn trace(db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
    let mut trace = steps(db, item, purpose);
    legend::explain_undecided_row(&mut trace);
    trace
}

fn steps(db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
    if body_of(db, item).exprs.is_empty() {
        return Trace::new(purpose);
    }
    // Hovers read a solution with holes for the culprits, which hides the conflict.
    let inference = &infer(job(db, item), Mode::Display { holes: &[] });
    let solution = Solution { db, item, body: body_of(db, item), inference };
    let mut teller = Teller {
        solution,
        replay: Replay::new(&inference.solver, spelling(solution), purpose),
        meanings: Meanings::new(solution),
        rows: FxHashMap::default(),
        outlined: FxHashSet::default(),
        bound_by: FxHashMap::default(),
    };
    let mut events = &inference.notes.events[..];
    let count = inference.solver.equations().len();
    for equation in 0..=count {
        teller.replay.skip_to(equation);
        while events.first().is_some_and(|it| it.equations <= equation) {
            if teller.replay.trace.is_over() {
                return teller.replay.trace;
            }
            events = teller.event(events);
        }
        if teller.replay.trace.is_over() {
            return teller.replay.trace;
        }
        if equation < count {
            teller.equation(equation);
        }
    }
    teller.finish()
}

/// Spells terms for the steps. A skolem, such as the `'a` of `'a. 'a -> 'a`, keeps the name that was
/// written for it, and is introduced as a variable is.
fn spelling(solution: Solution<'_>) -> Spelling<'_> {
    let solver = &solution.inference.solver;
    let mut printer = solution.printer();
    printer.max_parts = MAX_PARTS;
    let mut skolems = FxHashMap::default();
    for term in solver.terms() {
        if let View::Apply(Head::Skolem(skolem), _) = solver.view_at(term, 0) {
            printer.names.give(term, skolem.name.clone());
            skolems.entry(skolem.name.clone()).or_insert(term);
        }
    }
    Box::new(move |term, moment| {
        printer.moment = Some(moment);
        let text = printer.text(term);
        let named = printer.met.skolems.iter().filter_map(|it| skolems.get(it));
        Spelt { text, variables: printer.met.variables.iter().chain(named).copied().collect() }
    })
}

/// Tells the steps of one item in order.
struct Teller<'a> {
    solution: Solution<'a>,
    replay: Replay<'a, Head, Cause>,
    meanings: Meanings<'a>,
    /// The row of each name in the environment.
    rows: FxHashMap<DefId, CellId>,
    /// The functions that have been said to be functions.
    outlined: FxHashSet<ExprId>,
    /// The step that brought each type into the environment.
    bound_by: FxHashMap<Term, StepId>,
}

impl Teller<'_> {
    /// Tells the first of the events, and returns those that are still to be told.
    fn event<'e>(&mut self, events: &'e [Event]) -> &'e [Event] {
        let [first, later @ ..] = events else { return events };
        match &first.kind {
            EventKind::Bind { .. } => {
                let is_alongside = |it: &&Event| {
                    it.equations == first.equations && matches!(it.kind, EventKind::Bind { .. })
                };
                let (together, rest) =
                    events.split_at(events.iter().take_while(is_alongside).count());
                self.bind(together);
                return rest;
            }
            &EventKind::Instantiate { expr, general, instance } => {
                self.instantiate(expr, general, instance)
            }
            EventKind::Generalise { def, ty, leftovers } => {
                // The last step tells the item's own names, unless more is defined after them.
                let binds = |it: &Event| matches!(it.kind, EventKind::Bind { .. });
                if !self.is_outermost(*def) || later.iter().any(binds) {
                    self.generalise(*def, *ty, leftovers);
                }
            }
        }
        later
    }

    fn is_outermost(&self, def: DefId) -> bool {
        let def = &self.solution.body.defs[def];
        def.member.is_some() || def.kind == SymbolKind::Expression
    }

    /// Brings the variables of a pattern into the environment.
    fn bind(&mut self, events: &[Event]) {
        let Solution { item, body, inference, .. } = self.solution;
        let mut typed = Vec::new();
        let mut spans = Vec::new();
        for event in events {
            let EventKind::Bind { def, ty } = event.kind else { continue };
            if body.defs[def].kind == SymbolKind::Expression
                || inference.notes.repeats.contains_idx(def)
            {
                continue;
            }
            let name = standing_alone(body.name_of(def));
            self.rows.insert(def, self.replay.bind(&name, ty));
            typed.push(code(format!("{name} : {}", self.replay.spelt(ty))));
            spans.push(item.span(body.defs[def].word.range));
        }
        let Some(&first) = spans.first() else { return };
        let around = self.solution.quote(first.range);
        let news = self.replay.introduce(&|it| self.meanings.within(it, &around));
        self.replay.enter("Environment");
        let message = format!("the environment gains {}{news}", list(typed, "and"));
        let told = self.replay.trace.tell(message, spans);
        for event in events {
            if let EventKind::Bind { ty, .. } = event.kind {
                self.bound_by.insert(ty, told);
                self.replay.note_look_up(told, ty, None);
            }
        }
    }

    /// Tells the type that one use of a name gets. A local name that is not general needs no step.
    fn instantiate(&mut self, expr: ExprId, general: Option<Term>, instance: Term) {
        let Solution { db, item, body, inference } = self.solution;
        let ExprKind::Variable(path, _) = &body.exprs[expr].kind else { return };
        if general == Some(instance) || inference.solver.view_at(instance, 0) == View::Unknown {
            return;
        }
        let name = code(body.spell(path));
        let declared = match general {
            Some(general) => Some(self.replay.spelt(general)),
            None => self.solution.use_at(expr).and_then(|used| {
                let prefix = ModulePath::default();
                let found =
                    general_type_with_variables(inference.catalog(db), &prefix, &used.entity);
                found.filter(|(_, variables)| variables.are_general).map(|(ty, _)| ty.text)
            }),
        };
        let here = self.replay.spelt(instance);
        // A local type that has no general variable is copied too, and reads the same.
        if let Some(&told) = general.and_then(|it| self.bound_by.get(&it))
            && declared.as_ref() == Some(&here)
        {
            return self.replay.note_look_up(told, instance, general);
        }
        let message = match declared.filter(|it| general.is_none() || *it != here) {
            Some(declared) => {
                let prompt = format!(
                    "{name} has the general type {}. Which type does this use of it get?",
                    code(declared)
                );
                let hint = "copy the type, with a new variable for each one that is general";
                self.replay.trace.ask(prompt, hint.to_owned(), Answer::Type(here.clone()));
                self.replay.introduce(&|_| format!("a part of the type of this use of {name}"));
                format!("each use of {name} gets a fresh copy of its type, here {}", code(here))
            }
            None => {
                let news = self.replay.introduce(&|_| "one type that is not known yet".to_owned());
                format!("{name} has type {}{news}", code(here))
            }
        };
        self.replay.enter("Look up");
        let told = self.replay.trace.tell(message, [item.span(body.exprs[expr].range)]);
        self.replay.note_look_up(told, instance, general);
    }

    /// Tells what an inner `let` or a pattern generalises, and what the value restriction keeps back.
    fn generalise(&mut self, def: DefId, ty: Term, leftovers: &Leftovers) {
        let Solution { item, body, .. } = self.solution;
        let Some(&row) = self.rows.get(&def) else { return };
        if leftovers.general.is_empty() && leftovers.restricted.is_empty() {
            return;
        }
        let name = code(body.name_of(def));
        let spelt = self.replay.spelt(ty);
        let [general, restricted] = [&leftovers.general, &leftovers.restricted]
            .map(|all| all.iter().map(|&it| self.replay.spelt(it)).collect::<Vec<_>>());
        let news = self.replay.introduce(&|it| self.meanings.within(it, &name));
        let mut message = format!("{name} has type {}{news}", code(&spelt));
        if !general.is_empty() {
            let quantifier = format!("∀{}.", general.join(" "));
            message += &format!(
                ". Nothing outside {name} depends on {}, so its type is generalised to {}",
                list(general.iter().map(code), "or"),
                code(format!("{quantifier} {spelt}"))
            );
            self.replay.quantify(row, quantifier);
            let prompt = format!("the definition of {name} is finished. What is its type?");
            let hint = format!("look {name} up in the environment");
            self.replay.trace.ask(prompt, hint, Answer::GeneralType(spelt));
        }
        if !restricted.is_empty() {
            message += &format!(
                ". Its value has to be computed, so every use of {name} shares {}",
                list(restricted.iter().map(code), "and")
            );
            self.replay.trace.focus(row);
        }
        self.replay.enter(if general.is_empty() { "Environment" } else { "Generalise" });
        self.replay.trace.tell(message, [item.span(body.defs[def].word.range)]);
    }

    /// Tells the equation with this index, unless it says nothing about the program.
    fn equation(&mut self, index: usize) {
        let inference = self.solution.inference;
        let equation = &inference.solver.equations()[index];
        let cause = equation.reason;
        // Inference also tries equations whose failure is no fault of the program.
        if equation.failure.is_some() && inference.conflicts.iter().all(|it| it.equation != index) {
            return;
        }
        let clause = self.clause(cause).map(|it| it + self.currying(cause, equation.left));
        let is_worth_telling = match cause.site {
            _ if clause.is_some() => true,
            Site::Nowhere => self.replay.has_visible_effect(index),
            _ => self.replay.has_effect(index),
        };
        if !is_worth_telling {
            return;
        }
        let subject =
            Subject { quoted: self.solution.name_in_words(cause.site), term: equation.left };
        let grounds = Grounds {
            is_asked: clause.is_some() && cause.site != Site::Nowhere,
            clause: clause.unwrap_or_else(|| self.plain_clause(cause, equation.right)),
            span: self.solution.span_of(cause),
            subject: Some(subject).filter(|_| cause.site != Site::Nowhere),
        };
        self.replay.enter("Unify");
        self.replay.solve(index, &grounds, &|it| self.meanings.in_equation(it, equation));
    }

    /// What an equation says about the program, if it does more than pass a type on.
    fn clause(&mut self, cause: Cause) -> Option<String> {
        let clause = self.solution.clause(cause);
        let Site::Expr(function) = cause.site else { return clause };
        if !matches!(self.solution.body.exprs[function].kind, ExprKind::Lambda { .. }) {
            return clause;
        }
        let name = self.solution.name_in_words(cause.site);
        let is_first = self.outlined.insert(function);
        Some(match cause.role {
            Role::Result(own) if own == function => format!("{name} takes another parameter"),
            // A recursive name is given the outline of its function first.
            Role::Value(_) if !is_first => format!("the definition of {name} has that shape too"),
            _ => clause.unwrap_or_else(|| format!("{name} is a function")),
        })
    }

    /// Words to add where the code has several parameters or arguments, and the equation only the
    /// arrow of the first. `found` is its left side.
    fn currying(&self, cause: Cause, found: Term) -> &'static str {
        let Solution { body, inference, .. } = self.solution;
        let is_one_arrow = || {
            matches!(inference.solver.view_at(found, 0), View::Apply(_, &[_, result])
                if matches!(inference.solver.view_at(result, 0), View::Variable(_)))
        };
        match (cause.site, cause.role) {
            (_, Role::Callee { call, index: 0 }) => match &body.exprs[call].kind {
                ExprKind::Apply { arguments, .. } if arguments.len() > 1 => {
                    ", one argument at a time"
                }
                _ => "",
            },
            (Site::Expr(function), role) if role != Role::Result(function) => {
                match &body.exprs[function].kind {
                    ExprKind::Lambda { parameters, .. }
                        if parameters.len() > 1 && is_one_arrow() =>
                    {
                        ", one parameter at a time"
                    }
                    _ => "",
                }
            }
            _ => "",
        }
    }

    /// The words for an equation that only passes a type on to `wanted`.
    fn plain_clause(&self, cause: Cause, wanted: Term) -> String {
        match cause.site {
            Site::Nowhere if self.solution.inference.solver.view_at(wanted, 0) == View::Unknown => {
                "code that could not be checked may decide this type".to_owned()
            }
            Site::Nowhere => "these are two views of one type".to_owned(),
            site => format!("{} gives its type to its place", self.solution.name_in_words(site)),
        }
    }

    /// Ends the trace with the type of each name that the item defines.
    fn finish(mut self) -> Trace {
        let Solution { db, item, body, .. } = self.solution;
        self.replay.refresh();
        // The types that the editor shows, which are unknown wherever they rest on an error.
        let shown = super::solution(db, item);
        let mut speller = Speller::new(shown);
        let results = self.replay.trace.board("Result", Layout::List);
        for def in defs_in_order(body) {
            let Some(&Entity::Local(term)) = self.solution.inference.notes.defs.get(def) else {
                continue;
            };
            let Some(ty) = speller.def(def).filter(|_| self.is_outermost(def)) else { continue };
            let name = standing_alone(body.name_of(def));
            let variables = Variables::just_printed(&speller.printer);
            let is_general = variables.are_general && !variables.are_weak;
            let boards = [self.replay.environment, self.replay.substitution, results];
            self.replay.trace.enter(if is_general { "Generalise" } else { "Result" }, &boards);
            let row = self.replay.trace.cell(results, &name);
            self.replay.trace.spotlight(row, Look::new(Tone::Settled, format!(": {}", ty.text)));
            self.result(def, term, ty.text, variables);
        }
        let mut trace = self.replay.trace;
        if trace.is_drawn() {
            trace.vocabulary.abbreviations = abbreviations::abbreviations(self.solution);
            trace.derivation = derivation::derivation(shown);
        }
        trace
    }

    /// Tells the type that the substitution gives a name, and how the editor spells it.
    fn result(&mut self, def: DefId, term: Term, shown: String, variables: Variables) {
        let Solution { item, body, .. } = self.solution;
        let name = standing_alone(body.name_of(def));
        let is_named = body.defs[def].kind != SymbolKind::Expression;
        let subject = if is_named { code(&name) } else { "the expression".to_owned() };
        let typed = code(format!("{name} : {shown}"));
        let solved = self.replay.spelt(term);
        let news = self.replay.introduce(&|it| self.meanings.within(it, &subject));
        let opening = format!("the substitution gives {subject} the type {}{news}", code(&solved));
        let message = match variables {
            Variables { are_weak: true, .. } => format!(
                "{opening}. Its value has to be computed, so it has weak variables, which each \
                 stand for one type that is not known yet: {typed}"
            ),
            Variables { are_general: true, .. } => format!(
                "{opening}. The variables that are left are generalised, and named afresh: {typed}"
            ),
            _ if solved == shown => format!("the substitution gives {typed}{news}"),
            _ => format!("{opening}, which is written {typed}"),
        };
        let span = item.span(body.defs[def].word.range);
        let trace = &mut self.replay.trace;
        let hint = "apply the substitution to the variable that it started with".to_owned();
        let prompt = format!("every equation is solved. What is the type of {subject}?");
        trace.ask(prompt, hint, Answer::GeneralType(shown.clone()));
        if is_named {
            trace.conclude(span, shown);
        }
        trace.tell(message, [span]);
    }
}
