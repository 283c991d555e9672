//! The record as a [`Trace`]: the environment, the equations, and the substitution as it grows.
//!
//! Every term is spelt through [`Replay::spelt`], which notices each variable that is new. The
//! step then introduces it, so no variable is ever shown before it is said what it stands for.

mod sources;

use std::collections::HashMap;
use std::ops::Range;

use surmise_base::Span;
use surmise_base::trace::{
    Answer, BoardId, CellId, Layout, Look, Purpose, StepId, Substitution, Tone, Trace,
};
use surmise_base::words::{code, list};

use self::sources::{Source, Sources};
use crate::{Action, Failure, Solver, Term, View};

/// A term as text, with the variables that the text shows.
pub struct Spelt {
    pub text: String,
    pub variables: Vec<Term>,
}

/// Spells a term as it was after so many of the solver's steps.
pub type Spelling<'a> = Box<dyn FnMut(Term, usize) -> Spelt + 'a>;

/// Says what a variable stands for, in words such as "the type of `x`".
pub type Meaning<'a> = &'a dyn Fn(Term) -> String;

/// Why an equation has to hold.
#[derive(Clone)]
pub struct Grounds {
    pub clause: String,
    pub span: Option<Span>,
    /// The code whose type is one side. A failure that no earlier step explains starts from it.
    pub subject: Option<Subject>,
    /// Whether a student could work the equation out from the clause.
    pub is_asked: bool,
}

/// A piece of code with its type.
#[derive(Clone)]
pub struct Subject {
    pub quoted: String,
    pub term: Term,
}

/// Tells the equations that it is given, which must come in the solver's order.
pub struct Replay<'a, C, R> {
    pub trace: Trace,
    pub environment: BoardId,
    pub equations: BoardId,
    pub substitution: BoardId,
    solver: &'a Solver<C, R>,
    spell: Spelling<'a>,
    /// How many of the solver's steps are behind.
    moment: usize,
    /// The rows that follow the substitution.
    followers: Vec<Follower>,
    /// The equations that are listed and not yet solved.
    waiting: Vec<Waiting>,
    listed: usize,
    /// The place of each variable that has been shown in [`Trace::variables`], once it has one.
    shown: HashMap<Term, Option<usize>>,
    /// The variables that have been shown and not yet introduced.
    newcomers: Vec<Term>,
    sources: Sources,
}

/// A row that shows some terms as they stand, in a frame of text.
struct Follower {
    row: CellId,
    terms: Vec<Term>,
    frame: Frame,
}

/// Makes a row's text from its terms' texts.
pub type Frame = Box<dyn Fn(&[String]) -> String>;

#[derive(Clone, Copy)]
struct Waiting {
    equation: usize,
    row: CellId,
}

/// One of the solver's steps that holds the current one, or is it.
#[derive(Clone, Copy)]
struct Enclosing {
    step: usize,
    row: CellId,
}

impl<'a, C: PartialEq, R> Replay<'a, C, R> {
    pub fn new(solver: &'a Solver<C, R>, spell: Spelling<'a>, purpose: Purpose) -> Self {
        let mut trace = Trace::new(purpose);
        Replay {
            environment: trace.board("Environment", Layout::List),
            equations: trace.board("Equations", Layout::List),
            substitution: trace.board("Substitution", Layout::List),
            trace,
            solver,
            spell,
            moment: 0,
            followers: Vec::new(),
            waiting: Vec::new(),
            listed: 0,
            shown: HashMap::new(),
            newcomers: Vec::new(),
            sources: Sources::default(),
        }
    }

    pub fn enter(&mut self, phase: &'static str) {
        self.trace.enter(phase, &[self.environment, self.equations, self.substitution]);
    }

    /// The term as it now stands, for the next step to speak of.
    pub fn spelt(&mut self, term: Term) -> String {
        let Spelt { text, variables } = self.spell_noting_newcomers(term);
        let known = variables.iter().filter_map(|it| self.shown[it]);
        known.for_each(|index| self.trace.mention(index));
        text
    }

    fn spell_noting_newcomers(&mut self, term: Term) -> Spelt {
        let spelt = (self.spell)(term, self.moment);
        for &variable in &spelt.variables {
            self.shown.entry(variable).or_insert_with(|| {
                self.newcomers.push(variable);
                None
            });
        }
        spelt
    }

    /// Has the next step introduce the variables that are new. Returns a sentence that does so, with
    /// the full stop before it, or nothing if there are none.
    pub fn introduce(&mut self, meaning: Meaning<'_>) -> String {
        let mut clauses = Vec::new();
        for variable in std::mem::take(&mut self.newcomers) {
            let name = (self.spell)(variable, 0).text;
            let meaning = meaning(variable);
            let verb = if clauses.is_empty() { " stands" } else { "" };
            clauses.push(format!("{}{verb} for {meaning}", code(&name)));
            self.shown.insert(variable, Some(self.trace.introduce(name, meaning)));
        }
        if clauses.is_empty() { String::new() } else { format!(". Here {}", list(clauses, "and")) }
    }

    /// Adds a name to the environment, where its type follows the substitution.
    pub fn bind(&mut self, name: &str, term: Term) -> CellId {
        self.bind_framed(name, vec![term], Box::new(|texts| format!(": {}", texts[0])))
    }

    /// Adds a name whose type is made of several terms.
    pub fn bind_framed(&mut self, name: &str, terms: Vec<Term>, frame: Frame) -> CellId {
        let row = self.trace.cell(self.environment, name);
        self.follow(Follower { row, terms, frame });
        row
    }

    /// Writes a quantifier, such as `∀'a.`, before the type in a row of the environment.
    pub fn quantify(&mut self, row: CellId, quantifier: String) {
        if let Some(at) = self.followers.iter().position(|it| it.row == row) {
            let terms = self.followers.remove(at).terms;
            let frame = Box::new(move |texts: &[String]| format!(": {quantifier} {}", texts[0]));
            self.follow(Follower { row, terms, frame });
        }
    }

    /// Notes that a step gave a name's type as `instance`, which may be a copy of `general`.
    pub fn note_look_up(&mut self, step: StepId, instance: Term, general: Option<Term>) {
        self.sources.note_look_up(self.solver, self.moment, step, instance, general);
    }

    /// Tells an equation, and adds it to those that wait to be solved.
    pub fn list(&mut self, equation: usize, grounds: &Grounds, meaning: Meaning<'_>) {
        let row = self.numbered_row();
        self.waiting.push(Waiting { equation, row });
        let whole = &self.solver.equations()[equation];
        let sides = [whole.left, whole.right].map(|it| self.spelt(it));
        let text = sides.join(" = ");
        self.trace.spotlight(row, Look::new(Tone::Open, &text));
        self.ask_for_equation(grounds, &sides);
        self.trace.pose(sides);
        let news = self.introduce(meaning);
        let message = format!("{}. That adds the equation {}{news}", grounds.clause, code(text));
        self.trace.tell(message, grounds.span);
    }

    fn numbered_row(&mut self) -> CellId {
        self.listed += 1;
        self.trace.cell(self.equations, &format!("{}.", self.listed))
    }

    /// Moves to just before an equation, past any that were not told. With the number of equations,
    /// it moves past them all.
    pub fn skip_to(&mut self, equation: usize) {
        let told = self.moment;
        self.moment = self.steps_of(equation).start;
        if (told..self.moment)
            .any(|it| matches!(self.solver.steps()[it].action, Action::Bind { .. }))
        {
            self.refresh();
        }
    }

    /// Whether solving the equation binds a variable or fails.
    pub fn has_effect(&self, equation: usize) -> bool {
        let steps = &self.solver.steps()[self.steps_of(equation)];
        steps.iter().any(|it| matches!(it.action, Action::Bind { .. } | Action::Fail(_)))
    }

    /// Tells each of the solver's steps for an equation. If it has no solution, that ends the trace.
    pub fn solve(&mut self, equation: usize, grounds: &Grounds, meaning: Meaning<'_>) {
        let mut enclosing: Vec<Enclosing> = Vec::new();
        let mut posed = None;
        let is_idle = !self.has_effect(equation);
        let is_listed = self.waiting.iter().any(|it| it.equation == equation);
        let own_type = self.tell_subject_of_failure(equation, grounds, meaning);
        for index in self.steps_of(equation) {
            let step = self.solver.steps()[index];
            self.moment = index;
            if let Some(posed) = posed.filter(|_| self.binds_hidden_variable(index)) {
                self.sources.note_step(index, posed);
                continue;
            }
            enclosing.truncate(step.depth as usize);
            let row = self.row_for(equation, enclosing.last().map(|it| it.row));
            enclosing.push(Enclosing { step: index, row });

            let sides = match step.action {
                // The solver undid what the equation had bound before it failed.
                Action::Fail(Failure::Clash { left, right }) => [left, right],
                _ => [step.left, step.right],
            };
            let sides = sides.map(|it| self.spelt(it));
            let text = sides.join(" = ");
            let opening = match step.depth {
                0 => format!("{}, so {}", grounds.clause, code(&text)),
                _ => format!("the parts must agree, so {}", code(&text)),
            };
            let is_fresh = step.depth == 0 && !is_listed;
            if is_fresh && !is_idle {
                self.ask_for_equation(grounds, &sides);
            }
            self.trace.pose(sides);
            if let Action::Fail(failure) = step.action {
                self.trace.spotlight(row, Look::new(Tone::Open, &text));
                let verdict = self.verdict(failure);
                let news = self.introduce(meaning);
                let last = self.trace.tell(opening + &news, grounds.span);
                self.trace.spotlight(row, Look::new(Tone::Failed, text));
                let clash = self.clash(&enclosing, own_type, posed.unwrap_or(last));
                return self.trace.fail(verdict, clash);
            }
            self.trace.spotlight(row, Look::new(Tone::Settled, &text));
            let outcome = self.act(index, is_idle, (!is_fresh).then_some(&text));
            let news = self.introduce(meaning);
            let told = self.trace.tell(format!("{opening}{news}. {outcome}"), grounds.span);
            self.sources.note_step(index, told);
            posed.get_or_insert(told);
            if is_idle || self.trace.is_over() {
                break;
            }
        }
    }

    fn ask_for_equation(&mut self, grounds: &Grounds, sides: &[String; 2]) {
        if grounds.is_asked {
            let prompt = format!("{}. Which equation does that give?", grounds.clause);
            let hint = format!("one side is {}", code(&sides[1]));
            self.trace.ask(prompt, hint, Answer::Equation(sides.clone()));
        }
    }

    fn row_for(&mut self, equation: usize, whole: Option<CellId>) -> CellId {
        if let Some(whole) = whole {
            let row = self.trace.cell(self.equations, "↳");
            self.trace.join(whole, row);
            return row;
        }
        match self.waiting.iter().position(|it| it.equation == equation) {
            Some(at) => self.waiting.remove(at).row,
            None => self.numbered_row(),
        }
    }

    /// Takes a step that succeeds, and says what it did. The parts of an idle equation are not told.
    /// If the equation is `given`, the student is asked for its substitution.
    fn act(&mut self, index: usize, is_idle: bool, given: Option<&String>) -> String {
        let steps = self.solver.steps();
        let has_parts = steps.get(index + 1).is_some_and(|it| it.depth > steps[index].depth);
        let is_unknown = |term| matches!(self.solver.view_at(term, index), View::Unknown);
        let outcome = match steps[index].action {
            Action::Bind { variable, term } => self.substitute(variable, term, given),
            _ if has_parts && !is_idle && self.has_only_hidden_parts(index) => {
                self.moment = self.parts_of(index).end;
                let both = code(self.spelt(steps[index].left));
                self.refresh();
                return format!("Both become {both}");
            }
            _ if has_parts && !is_idle => {
                "The constructors agree, so their parts are unified".to_owned()
            }
            _ if is_unknown(steps[index].left) || is_unknown(steps[index].right) => {
                "One side is unknown, so nothing follows".to_owned()
            }
            _ => "That holds already".to_owned(),
        };
        self.moment = index + 1;
        self.refresh();
        outcome
    }

    /// Whether a step substitutes for a variable that no type shows, such as the rest of a row.
    fn binds_hidden_variable(&self, index: usize) -> bool {
        matches!(self.solver.steps()[index].action, Action::Bind { variable, .. } if !self.shown.contains_key(&variable))
    }

    /// Whether all that the parts of a step do is to bind hidden variables.
    fn has_only_hidden_parts(&self, index: usize) -> bool {
        let mut parts = self.parts_of(index);
        parts.clone().all(|it| self.binds_hidden_variable(it)) && parts.next().is_some()
    }

    /// The solver's steps for the parts of one.
    fn parts_of(&self, index: usize) -> Range<usize> {
        let steps = self.solver.steps();
        let count =
            steps[index + 1..].iter().take_while(|it| it.depth > steps[index].depth).count();
        index + 1..index + 1 + count
    }

    /// Whether solving the equation changes a type that has been shown, or fails.
    pub fn has_visible_effect(&self, equation: usize) -> bool {
        self.has_effect(equation)
            && !self.steps_of(equation).all(|it| self.binds_hidden_variable(it))
    }

    fn substitute(&mut self, variable: Term, term: Term, given: Option<&String>) -> String {
        let substitution = Substitution { variable: self.spelt(variable), term: self.spelt(term) };
        let outcome =
            format!("Substitute {} for {}", code(&substitution.term), code(&substitution.variable));
        let row = self.trace.cell(self.substitution, &substitution.variable);
        let frame = Box::new(|texts: &[String]| format!("← {}", texts[0]));
        self.follow(Follower { row, terms: vec![term], frame });
        if let Some(equation) = given {
            let prompt = format!("which substitution solves {}?", code(equation));
            let hint = "one side is a variable, and the other side takes its place".to_owned();
            self.trace.ask(prompt, hint, Answer::Substitution(substitution.clone()));
        }
        self.trace.substitute(substitution);
        outcome
    }

    fn verdict(&mut self, failure: Failure) -> String {
        match failure {
            Failure::Clash { left, right } => {
                let left = code(self.spelt(left));
                let right = code(self.spelt(right));
                format!("no substitution makes {left} and {right} equal")
            }
            Failure::Circular { variable, term } => {
                let variable = code(self.spelt(variable));
                let term = code(self.spelt(term));
                format!("{variable} occurs in {term}, so no substitution makes them equal")
            }
            Failure::Escape { .. } => {
                "a type would be used outside the scope in which it exists".to_owned()
            }
            Failure::Exhausted => "the solver's budget is spent".to_owned(),
        }
    }

    /// Before an equation that fails with no help from earlier steps, tells the type of its subject.
    fn tell_subject_of_failure(
        &mut self,
        equation: usize,
        grounds: &Grounds,
        meaning: Meaning<'_>,
    ) -> Option<StepId> {
        self.solver.equations()[equation].failure?;
        let mut path: Vec<usize> = Vec::new();
        for index in self.steps_of(equation) {
            path.truncate(self.solver.steps()[index].depth as usize);
            path.push(index);
        }
        let subject = grounds.subject.as_ref();
        let subject = subject.filter(|_| self.sources_along(&path).iter().all(Option::is_none))?;
        let ty = code(self.spelt(subject.term));
        let news = self.introduce(meaning);
        Some(self.trace.tell(format!("{} has type {ty}{news}", subject.quoted), grounds.span))
    }

    /// The source of each side, given the solver's steps from an equation down to its failure.
    fn sources_along(&self, path: &[usize]) -> [Option<Source>; 2] {
        let steps = self.solver.steps();
        let start = path.first().copied().unwrap_or_default();
        let left = path.iter().map(|&it| (steps[it].left, it));
        let right = path.iter().map(|&it| (steps[it].right, it));
        [
            self.sources.of_side(self.solver, start, left),
            self.sources.of_side(self.solver, start, right),
        ]
    }

    /// The two steps that gave the types which clash. A side that no earlier equation decided has
    /// its type from the step that `posed` this one.
    fn clash(
        &self,
        enclosing: &[Enclosing],
        own_type: Option<StepId>,
        posed: StepId,
    ) -> Vec<StepId> {
        use Source::{LookedUp, Solved};
        let path: Vec<_> = enclosing.iter().map(|it| it.step).collect();
        match self.sources_along(&path) {
            [Some(Solved(left)), Some(Solved(right))] if left != right => vec![left, right],
            [Some(Solved(only)), _] | [_, Some(Solved(only))] => vec![only, posed],
            [Some(LookedUp(only)), _] | [_, Some(LookedUp(only))] => vec![only, posed],
            [None, None] => own_type.into_iter().chain([posed]).collect(),
        }
    }

    fn follow(&mut self, follower: Follower) {
        let look = self.look_of(&follower);
        self.trace.spotlight(follower.row, look);
        self.followers.push(follower);
    }

    fn look_of(&mut self, follower: &Follower) -> Look {
        let texts = follower.terms.iter().map(|&it| self.spell_noting_newcomers(it).text);
        Look::new(Tone::Open, (follower.frame)(&texts.collect::<Vec<_>>()))
    }

    /// Applies the substitution to every row that is still live.
    pub fn refresh(&mut self) {
        if !self.trace.is_drawn() {
            return;
        }
        let followers = std::mem::take(&mut self.followers);
        for follower in &followers {
            let look = self.look_of(follower);
            self.trace.set(follower.row, look);
        }
        self.followers = followers;
        for Waiting { equation, row } in self.waiting.clone() {
            let equation = &self.solver.equations()[equation];
            let sides =
                [equation.left, equation.right].map(|it| self.spell_noting_newcomers(it).text);
            self.trace.set(row, Look::new(Tone::Open, sides.join(" = ")));
        }
    }

    fn steps_of(&self, equation: usize) -> Range<usize> {
        let before =
            |equation| self.solver.steps().partition_point(|it| (it.equation as usize) < equation);
        before(equation)..before(equation + 1)
    }
}
