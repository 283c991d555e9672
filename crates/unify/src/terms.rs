//! Terms, and the union-find structure that holds the substitution.

use std::ops::Range;
use std::sync::OnceLock;

use crate::equations::Task;
use crate::{Equation, Step};

/// A term of one [`Solver`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub(crate) u32);

impl Term {
    /// Terms are numbered from zero in the order in which they were made.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost layer of a term.
#[derive(Debug, PartialEq, Eq)]
pub enum View<'s, C> {
    /// An unsolved variable, as the representative of all that are equal to it.
    Variable(Term),
    Apply(&'s C, &'s [Term]),
    /// The type of something that failed. It equals everything, so it causes no further errors.
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape<C> {
    Variable,
    Apply(C, Range<u32>),
    Unknown,
}

impl<C> Shape<C> {
    /// Indices into [`Solver::arguments`].
    #[inline]
    fn arguments(&self) -> Range<usize> {
        match self {
            Shape::Apply(_, range) => range.start as usize..range.end as usize,
            _ => 0..0,
        }
    }
}

/// The part of a node that solving changes, and that a failed equation puts back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    /// The term that this one was made equal to; itself if there is none.
    pub(crate) parent: Term,
    /// How many steps had been taken once `parent` was set.
    pub(crate) joined_at: u32,
    /// A term further along the parents. Paths are compressed here, so that `parent` keeps the history.
    pub(crate) shortcut: Term,
    /// The term's level, which is no less than the level of any variable in it.
    pub(crate) level: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Node<C> {
    pub(crate) shape: Shape<C>,
    pub(crate) state: State,
    /// The number of the last walk that came here.
    last_walk: u32,
    /// The term that the last copying walk made of this one.
    pub(crate) copy: Term,
}

/// A step that made two terms equal, in one direction. Edges sort by `from` and then by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) from: Term,
    pub(crate) step: u32,
    pub(crate) to: Term,
}

#[derive(Clone, Debug)]
pub struct Solver<C, R> {
    pub(crate) nodes: Vec<Node<C>>,
    pub(crate) arguments: Vec<Term>,
    pub(crate) equations: Vec<Equation<R>>,
    pub(crate) steps: Vec<Step>,
    /// What the current equation has overwritten.
    pub(crate) trail: Vec<(Term, State)>,
    /// The steps as a graph, kept from one question about reasons to the next.
    pub(crate) edges: OnceLock<Vec<Edge>>,
    pub(crate) level: u32,
    pub(crate) walks: u32,
    /// Stacks kept between calls, for their capacity.
    pub(crate) tasks: Vec<Task>,
    pub(crate) pending: Vec<Term>,
    has_unknown: bool,
    budget: usize,
    spent: usize,
}

impl<C, R> Solver<C, R> {
    /// A solver that gives up once it has made or visited `budget` terms.
    pub fn new(budget: usize) -> Self {
        const TYPICAL_SIZE: usize = 64;
        Solver {
            nodes: Vec::with_capacity(TYPICAL_SIZE),
            arguments: Vec::with_capacity(TYPICAL_SIZE),
            equations: Vec::with_capacity(TYPICAL_SIZE / 2),
            steps: Vec::with_capacity(TYPICAL_SIZE / 2),
            trail: Vec::with_capacity(TYPICAL_SIZE / 4),
            edges: OnceLock::new(),
            level: 0,
            walks: 0,
            tasks: Vec::new(),
            pending: Vec::new(),
            has_unknown: false,
            budget,
            spent: 0,
        }
    }

    #[inline]
    pub fn variable(&mut self) -> Term {
        self.add(Shape::Variable)
    }

    pub fn unknown(&mut self) -> Term {
        self.has_unknown = true;
        self.add(Shape::Unknown)
    }

    /// Whether any term is [`Self::unknown`].
    pub fn has_unknown(&self) -> bool {
        self.has_unknown
    }

    #[inline(always)]
    pub fn apply(&mut self, constructor: C, arguments: &[Term]) -> Term {
        let start = self.arguments.len() as u32;
        // Nearly all have two at most, which is too few for a call of `memcpy`.
        arguments.iter().for_each(|&it| self.arguments.push(it));
        self.spend(arguments.len());
        self.add(Shape::Apply(constructor, start..self.arguments.len() as u32))
    }

    /// Closes a cycle: a new variable inside `term` stands for it, as if it had been written there.
    pub fn tie(&mut self, variable: Term, term: Term) {
        if self.find(term) != variable {
            let state = &mut self.nodes[variable.index()].state;
            state.parent = term;
            state.shortcut = term;
        }
    }

    /// The representative of the terms that have been made equal to this one.
    #[inline]
    pub fn find(&self, mut term: Term) -> Term {
        loop {
            let next = self.state(term).shortcut;
            if next == term {
                return term;
            }
            term = next;
        }
    }

    /// The term under the substitution found so far.
    #[inline]
    pub fn view(&self, term: Term) -> View<'_, C> {
        self.view_node(self.find(term))
    }

    /// The term as it was when `steps` of [`Self::steps`] had been taken; as written, for zero.
    pub fn view_at(&self, term: Term, steps: usize) -> View<'_, C> {
        self.view_node(self.find_at(term, steps))
    }

    /// The representative that the term had when `steps` of [`Self::steps`] had been taken.
    pub fn find_at(&self, mut term: Term, steps: usize) -> Term {
        loop {
            let State { parent, joined_at, .. } = *self.state(term);
            if parent == term || joined_at as usize > steps {
                return term;
            }
            term = parent;
        }
    }

    /// How many terms there are. It is the [`Term::index`] of the next.
    pub fn term_count(&self) -> usize {
        self.nodes.len()
    }

    /// Every term, oldest first.
    pub fn terms(&self) -> impl Iterator<Item = Term> + use<C, R> {
        (0..self.nodes.len() as u32).map(Term)
    }

    /// The terms made after this one, oldest first.
    pub fn terms_after(&self, term: Term) -> impl Iterator<Item = Term> + use<C, R> {
        (term.index() as u32 + 1..self.nodes.len() as u32).map(Term)
    }

    /// Makes every later [`Self::find`] take one step, for a solution that will be read often.
    pub fn flatten(&mut self) {
        for index in 0..self.nodes.len() as u32 {
            self.compress(Term(index));
        }
        self.trail = Vec::new();
    }

    /// Charges work that the caller does on terms to the budget.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent = self.spent.saturating_add(work);
    }

    /// Raises the budget, unless it is already spent.
    pub fn allow(&mut self, work: usize) {
        if !self.is_exhausted() {
            self.budget = self.budget.saturating_add(work);
        }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Whether the budget is spent. From then on, every equation fails and every instance is
    /// unknown.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.spent > self.budget
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, shape: Shape<C>) -> Term {
        let term = Term(self.nodes.len() as u32);
        let state = State { parent: term, joined_at: 0, shortcut: term, level: self.level };
        self.nodes.push(Node { shape, state, last_walk: 0, copy: term });
        self.spend(1);
        term
    }

    #[inline]
    pub(crate) fn view_node(&self, term: Term) -> View<'_, C> {
        match &self.nodes[term.index()].shape {
            Shape::Variable => View::Variable(term),
            Shape::Apply(constructor, _) => View::Apply(constructor, self.arguments_of(term)),
            Shape::Unknown => View::Unknown,
        }
    }

    /// The arguments of the term as it was made, whatever it has been made equal to since.
    #[inline]
    pub fn arguments_of(&self, term: Term) -> &[Term] {
        &self.arguments[self.nodes[term.index()].shape.arguments()]
    }

    #[inline]
    pub(crate) fn state(&self, term: Term) -> &State {
        &self.nodes[term.index()].state
    }

    /// The state of a term, in a way that a failed equation can undo.
    #[inline]
    pub(crate) fn change(&mut self, term: Term) -> &mut State {
        let state = &mut self.nodes[term.index()].state;
        self.trail.push((term, *state));
        state
    }

    /// Like [`Self::find`], and makes the next search shorter.
    #[inline]
    pub fn compress(&mut self, term: Term) -> Term {
        let next = self.state(term).shortcut;
        if next == term || self.state(next).shortcut == next { next } else { self.shorten(term) }
    }

    #[inline(never)]
    fn shorten(&mut self, mut term: Term) -> Term {
        let root = self.find(term);
        while self.state(term).shortcut != root {
            term = std::mem::replace(&mut self.change(term).shortcut, root);
        }
        root
    }

    /// Visits each distinct part of a term once, and the arguments of those for which `enter` holds.
    #[inline]
    pub(crate) fn walk(&mut self, term: Term, mut enter: impl FnMut(&mut Self, Term) -> bool) {
        self.walks += 1;
        let mut next = Some(term);
        while let Some(term) = next {
            self.spend(1);
            let term = self.compress(term);
            let node = &mut self.nodes[term.index()];
            let last_walk = std::mem::replace(&mut node.last_walk, self.walks);
            let arguments = node.shape.arguments();
            if last_walk != self.walks && !self.is_exhausted() && enter(self, term) {
                arguments.for_each(|index| self.pending.push(self.arguments[index]));
            }
            next = self.pending.pop();
        }
    }
}
