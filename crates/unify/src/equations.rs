//! Solving one equation.

use crate::{Solver, Term, View};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation<R> {
    pub left: Term,
    pub right: Term,
    pub reason: R,
    /// An equation that failed changed nothing.
    pub failure: Option<Failure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// These parts of the left and the right side have different constructors.
    Clash { left: Term, right: Term },
    /// The variable would have to contain itself.
    Circular { variable: Term, term: Term },
    /// The budget is spent.
    Exhausted,
}

/// What the solver did with the sides of an equation, or with parts of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// An index into [`Solver::equations`].
    pub equation: u32,
    /// How many decompositions lie between the equation and this step.
    pub depth: u32,
    pub left: Term,
    pub right: Term,
    pub action: Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// The sides were the same already, or one is unknown.
    Drop,
    /// Substitutes the term for the variable.
    Bind {
        variable: Term,
        term: Term,
    },
    /// The constructors agree. The steps for their arguments, if any, follow.
    Decompose,
    Fail(Failure),
}

/// What a language knows about its constructors besides `==`.
pub trait Theory<C, R> {
    /// What the term stands for, if its constructor is an abbreviation.
    fn expand(&mut self, solver: &mut Solver<C, R>, term: Term) -> Option<Term>;

    /// Whether two constructors that differ, and abbreviate nothing, are the same all the same.
    fn identifies(&mut self, left: &C, right: &C) -> bool;
}

/// Constructors mean only themselves.
struct Free;

impl<C, R> Theory<C, R> for Free {
    fn expand(&mut self, _: &mut Solver<C, R>, _: Term) -> Option<Term> {
        None
    }

    fn identifies(&mut self, _: &C, _: &C) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    Unify {
        left: Term,
        right: Term,
        depth: u32,
    },
    /// Shares two terms whose arguments have been unified, so that they are never compared again.
    Merge {
        from: Term,
        into: Term,
        is_abbreviation: bool,
    },
}

impl<C: PartialEq, R> Solver<C, R> {
    /// Extends the substitution to a most general unifier of the two terms. If there is none, the
    /// substitution stays as it was. Of two variables, the left is bound to the right.
    pub fn unify(&mut self, left: Term, right: Term, reason: R) -> Result<(), Failure> {
        self.unify_in(&mut Free, left, right, reason)
    }

    /// Like [`Self::unify`], with abbreviations. A term that meets one takes on its spelling.
    pub fn unify_in(
        &mut self,
        theory: &mut impl Theory<C, R>,
        left: Term,
        right: Term,
        reason: R,
    ) -> Result<(), Failure> {
        self.trail.clear();
        self.edges.take();
        self.tasks.push(Task::Unify { left, right, depth: 0 });
        let mut failure = None;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Unify { left, right, depth } => {
                    let action = self.act(theory, left, right, depth);
                    let equation = self.equations.len() as u32;
                    self.steps.push(Step { equation, depth, left, right, action });
                    match action {
                        Action::Bind { variable, term } => self.link(variable, term),
                        Action::Fail(cause) => failure = Some(cause),
                        Action::Drop | Action::Decompose => {}
                    }
                }
                Task::Merge { from, into, is_abbreviation } => {
                    self.merge(from, into, is_abbreviation);
                }
            }
            if failure.is_some() {
                self.tasks.clear();
                while let Some((term, state)) = self.trail.pop() {
                    self.nodes[term.index()].state = state;
                }
            }
        }
        self.equations.push(Equation { left, right, reason, failure });
        failure.map_or(Ok(()), Err)
    }

    /// The term with abbreviations expanded until its constructor is none.
    pub fn expand(&mut self, theory: &mut impl Theory<C, R>, term: Term) -> Term {
        let mut term = self.compress(term);
        while let Some(expansion) = theory.expand(self, term) {
            self.spend(1);
            if self.is_exhausted() {
                return self.unknown();
            }
            term = self.find(expansion);
        }
        term
    }

    /// Makes a term stand for another from now on, as when the name of its type goes out of scope.
    /// The replacement must not contain the term.
    pub fn replace(&mut self, term: Term, replacement: Term) {
        self.merge(term, replacement, false);
    }

    /// Every equation, in the order given.
    pub fn equations(&self) -> &[Equation<R>] {
        &self.equations
    }

    /// Every step, in the order taken. To show step `n`, read its terms with `view_at(term, n)`.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn act(
        &mut self,
        theory: &mut impl Theory<C, R>,
        left: Term,
        right: Term,
        depth: u32,
    ) -> Action {
        self.spend(1);
        if self.is_exhausted() {
            return Action::Fail(Failure::Exhausted);
        }
        let (left, right) = (self.compress(left), self.compress(right));
        if left == right {
            return Action::Drop;
        }
        let circular = match (self.view_node(left), self.view_node(right)) {
            (View::Variable(_), _) => Some(self.bind(left, right)),
            (_, View::Variable(_)) => Some(self.bind(right, left)),
            (View::Apply(a, []), View::Apply(b, [])) if a == b => {
                self.tasks.push(Task::Merge { from: left, into: right, is_abbreviation: false });
                return Action::Decompose;
            }
            _ => None,
        };
        if let Some(bound @ Action::Bind { .. }) = circular {
            return bound;
        }

        let (a, b) = (self.expand(theory, left), self.expand(theory, right));
        match (self.view_node(a), self.view_node(b)) {
            _ if a == b => Action::Drop,
            (View::Variable(_), _) => self.bind(a, b),
            (_, View::Variable(_)) => self.bind(b, a),
            (View::Unknown, _) | (_, View::Unknown) => Action::Drop,
            (View::Apply(f, xs), View::Apply(g, ys)) => {
                let arity = xs.len();
                if arity != ys.len() || f != g && !theory.identifies(f, g) {
                    return Action::Fail(Failure::Clash { left, right });
                }
                let (from, into) = if a == left || b != right { (a, right) } else { (b, left) };
                let is_abbreviation = a != left || b != right;
                self.tasks.push(Task::Merge { from, into, is_abbreviation });
                for index in (0..arity).rev() {
                    let (left, right) = (self.arguments_of(a)[index], self.arguments_of(b)[index]);
                    self.tasks.push(Task::Unify { left, right, depth: depth + 1 });
                }
                Action::Decompose
            }
        }
    }

    /// The occurs check. On the way it brings the term down to the variable's level.
    fn bind(&mut self, variable: Term, term: Term) -> Action {
        match self.adopt(variable, term) {
            true => Action::Fail(Failure::Circular { variable, term }),
            false => Action::Bind { variable, term },
        }
    }

    /// Lowers `term` to the level of `owner`, and tells whether `owner` occurs in it.
    fn adopt(&mut self, owner: Term, term: Term) -> bool {
        let level = self.state(owner).level;
        let mut occurs = false;
        self.walk(term, |solver, part| {
            occurs |= part == owner;
            let own_level = solver.state(part).level;
            if own_level > level {
                solver.change(part).level = level;
            }
            own_level >= level
        });
        occurs
    }

    fn merge(&mut self, from: Term, into: Term, is_abbreviation: bool) {
        let (from, into) = (self.compress(from), self.compress(into));
        if from == into {
            return;
        }
        // An abbreviation can have an argument that its expansion drops, and that may be `from`.
        if is_abbreviation {
            let mut occurs = false;
            self.walk(into, |_, part| {
                occurs |= part == from;
                true
            });
            if occurs {
                return;
            }
        }
        self.lower(into, self.state(from).level);
        self.link(from, into);
    }

    fn link(&mut self, from: Term, to: Term) {
        let linked_at = self.steps.len() as u32;
        let state = self.change(from);
        (state.link, state.shortcut, state.linked_at) = (to, to, linked_at);
    }
}
