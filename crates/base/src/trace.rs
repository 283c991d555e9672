//! The record of one definition's inference, step by step.
//!
//! A step says what happened in words, and as data: the variables that it introduces, its equation,
//! its substitution, and the question that it answers. It also changes how the cells of some boards
//! look. `explain`, the stepper and practice all read this one record, and know no language.

mod derivation;
mod question;

use std::ops::Range;

pub use self::derivation::{Assumption, Derivation, Judgement, MAX_JUDGEMENTS};
pub use self::question::{Answer, Question, Substitution, Vocabulary};
use crate::Span;
use crate::words::one_line;

/// Nobody steps further than this.
const MAX_STEPS: usize = 400;
/// How many steps are passed over in search of those that come from one expression.
const MAX_SKIPPED_STEPS: usize = 5_000;
const MAX_LABEL_CHARS: usize = 28;

/// What a trace is made for, which says how much of it is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Draw,
    /// Only its words are read.
    Tell,
    /// Only the words of the steps that come from this code are read. Its [`StepId`]s mean nothing.
    TellPart(Span),
    /// It only shows whether there is a step.
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoardId(pub usize);

impl BoardId {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellId(pub usize);

impl CellId {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StepId(pub usize);

impl StepId {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A row for each cell, from the step that first gives it a look.
    List,
    /// Every cell from the start, each below its parents.
    Graph,
}

#[derive(Debug)]
pub struct Board {
    pub title: &'static str,
    pub layout: Layout,
}

#[derive(Debug)]
pub struct Cell {
    pub board: BoardId,
    pub label: String,
    /// In a list, a row is indented under its parent.
    pub parents: Vec<CellId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Open,
    /// Dealt with, or decided.
    Settled,
    RuledOut,
    Failed,
}

/// What a cell shows beside its label.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Look {
    pub text: String,
    /// All that the cell could hold, if it shows a set.
    pub members: Vec<Member>,
    pub tone: Tone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: &'static str,
    pub is_left: bool,
}

impl Look {
    pub fn new(tone: Tone, text: impl Into<String>) -> Look {
        Look { text: text.into(), members: Vec::new(), tone }
    }
}

#[derive(Debug, Default)]
pub struct Step {
    /// The part of the algorithm that it belongs to.
    pub phase: &'static str,
    /// Prose, with `code` in backticks.
    pub message: String,
    /// The code that gave rise to it.
    pub spans: Vec<Span>,
    pub boards: Vec<BoardId>,
    pub changes: Vec<(CellId, Look)>,
    /// The cells that it is about.
    pub focus: Vec<CellId>,
    /// Which of [`Trace::variables`] are new in it.
    pub introduces: Range<usize>,
    /// The older variables that its message shows.
    pub mentions: Vec<usize>,
    /// The sides of the equation that it adds or solves, under the substitution so far.
    pub equation: Option<[String; 2]>,
    pub substitution: Option<Substitution>,
    pub verdict: Option<Verdict>,
    pub question: Option<Question>,
}

/// The type that a declared name ends with, which is the one that the editor shows.
#[derive(Debug)]
pub struct Verdict {
    pub name: Span,
    pub ty: String,
}

/// A type variable that the steps use.
#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// What it stands for, such as "the type of `x`".
    pub meaning: String,
}

/// Changes are gathered until [`Trace::tell`] makes a step of them.
#[derive(Debug)]
pub struct Trace {
    pub boards: Vec<Board>,
    pub cells: Vec<Cell>,
    pub steps: Vec<Step>,
    /// If the last step is a failure, the earlier steps that cannot both hold.
    pub clash: Option<Vec<StepId>>,
    /// Whether steps were left out at the end.
    pub is_cut_short: bool,
    /// In the order in which they are introduced.
    pub variables: Vec<Variable>,
    pub vocabulary: Vocabulary,
    pub derivation: Option<Derivation>,
    purpose: Purpose,
    looks: Vec<Option<Look>>,
    next: Step,
    skipped: usize,
    was_last_skipped: bool,
}

impl Trace {
    pub fn new(purpose: Purpose) -> Trace {
        Trace {
            boards: Vec::new(),
            cells: Vec::new(),
            steps: Vec::new(),
            clash: None,
            is_cut_short: false,
            variables: Vec::new(),
            vocabulary: Vocabulary::default(),
            derivation: None,
            purpose,
            looks: Vec::new(),
            next: Step::default(),
            skipped: 0,
            was_last_skipped: false,
        }
    }

    /// Whether anyone will look at the boards. Ask before doing work that only they need.
    pub fn is_drawn(&self) -> bool {
        self.purpose == Purpose::Draw
    }

    pub fn board(&mut self, title: &'static str, layout: Layout) -> BoardId {
        self.boards.push(Board { title, layout });
        BoardId(self.boards.len() - 1)
    }

    /// The label may be any piece of source; it is put on one line and shortened.
    pub fn cell(&mut self, board: BoardId, label: &str) -> CellId {
        let label = one_line(label, MAX_LABEL_CHARS);
        self.cells.push(Cell { board, label, parents: Vec::new() });
        self.looks.push(None);
        CellId(self.cells.len() - 1)
    }

    /// Children are drawn in the order in which their cells were made.
    pub fn join(&mut self, parent: CellId, child: CellId) {
        let parents = &mut self.cells[child.index()].parents;
        if !parents.contains(&parent) {
            parents.push(parent);
        }
    }

    /// Sets the phase and the boards of the steps from here on.
    pub fn enter(&mut self, phase: &'static str, boards: &[BoardId]) {
        self.next.phase = phase;
        self.next.boards = boards.to_vec();
    }

    pub fn set(&mut self, cell: CellId, look: Look) {
        if self.looks[cell.index()].as_ref() != Some(&look) {
            self.looks[cell.index()] = Some(look.clone());
            self.next.changes.push((cell, look));
        }
    }

    pub fn focus(&mut self, cell: CellId) {
        self.next.focus.push(cell);
    }

    /// Changes a cell that the next step is about.
    pub fn spotlight(&mut self, cell: CellId, look: Look) {
        self.set(cell, look);
        self.focus(cell);
    }

    /// Has the next step introduce a variable, and returns its index.
    pub fn introduce(&mut self, name: String, meaning: String) -> usize {
        self.variables.push(Variable { name, meaning });
        self.next.introduces.end = self.variables.len();
        self.variables.len() - 1
    }

    /// Notes that the next step shows the variable with this index.
    pub fn mention(&mut self, variable: usize) {
        self.next.mentions.push(variable);
    }

    /// Gives the next step its equation.
    pub fn pose(&mut self, sides: [String; 2]) {
        self.next.equation = Some(sides);
    }

    /// Gives the next step its substitution.
    pub fn substitute(&mut self, substitution: Substitution) {
        self.next.substitution = Some(substitution);
    }

    /// Has the next step give a declared name its final type.
    pub fn conclude(&mut self, name: Span, ty: String) {
        self.next.verdict = Some(Verdict { name, ty });
    }

    /// Gives the next step the question that it answers.
    pub fn ask(&mut self, prompt: String, hint: String, answer: Answer) {
        self.next.question = Some(Question { prompt, hint, answer });
    }

    /// Ends a step. Once the trace [is over](Self::is_over), nothing more is recorded.
    pub fn tell(&mut self, message: String, spans: impl IntoIterator<Item = Span>) -> StepId {
        let next = Step {
            phase: self.next.phase,
            boards: self.next.boards.clone(),
            introduces: self.variables.len()..self.variables.len(),
            ..Step::default()
        };
        let step = std::mem::replace(&mut self.next, next);
        let spans: Vec<_> = spans.into_iter().collect();
        self.was_last_skipped = !self.is_wanted(&spans);
        self.skipped += usize::from(self.was_last_skipped);
        let is_full = self.steps.len() == MAX_STEPS || self.skipped > MAX_SKIPPED_STEPS;
        self.is_cut_short |= self.clash.is_none() && is_full;
        if !self.is_over() && !self.was_last_skipped {
            self.steps.push(Step { message, spans, ..step });
        }
        self.is_cut_short |= self.purpose == Purpose::Probe;
        StepId(self.steps.len().saturating_sub(1))
    }

    /// A step with no code of its own, such as a failure, goes with the step before it.
    fn is_wanted(&self, spans: &[Span]) -> bool {
        let Purpose::TellPart(part) = self.purpose else { return true };
        let is_inside = |it: &Span| it.item == part.item && part.range.contains_range(it.range);
        match spans {
            [] => !self.was_last_skipped && !self.steps.is_empty(),
            _ => spans.iter().all(is_inside),
        }
    }

    /// Ends the trace on a failure.
    pub fn fail(&mut self, message: String, clash: impl IntoIterator<Item = StepId>) {
        self.tell(message, []);
        self.end_on(clash);
    }

    /// Ends the trace on a failure that has a place of its own.
    pub fn fail_at(
        &mut self,
        message: String,
        span: Span,
        clash: impl IntoIterator<Item = StepId>,
    ) {
        self.tell(message, [span]);
        self.end_on(clash);
    }

    fn end_on(&mut self, clash: impl IntoIterator<Item = StepId>) {
        if !self.is_over() {
            let mut clash: Vec<_> = clash.into_iter().collect();
            clash.sort_unstable();
            clash.dedup();
            self.clash = Some(clash);
        }
    }

    pub fn is_over(&self) -> bool {
        self.is_cut_short || self.clash.is_some()
    }
}
