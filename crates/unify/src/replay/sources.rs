//! Which of the steps told so far gave a term its constructor.

use std::collections::HashMap;

use surmise_base::trace::StepId;

use crate::{Action, Solver, Term, View};

/// Only so many parts of a type are traced back.
const MAX_PARTS: usize = 200;

/// The step that one side of a failed equation has its type from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// An equation put a constructor in the place of a variable.
    Solved(StepId),
    /// The type of a name was looked up.
    LookedUp(StepId),
}

/// A part of a type that was looked up.
#[derive(Clone, Copy)]
struct Copy {
    look_up: StepId,
    /// The part that it is a copy of, if the same solver found the name's type.
    original: Option<Term>,
}

#[derive(Default)]
pub(super) struct Sources {
    /// The step of the trace that tells each of the solver's steps.
    told: HashMap<usize, StepId>,
    copies: HashMap<Term, Copy>,
}

impl Sources {
    pub(super) fn note_step(&mut self, of_solver: usize, of_trace: StepId) {
        self.told.insert(of_solver, of_trace);
    }

    /// Notes that a step looked a name up at this moment, and found `instance`.
    pub(super) fn note_look_up<C: PartialEq, R>(
        &mut self,
        solver: &Solver<C, R>,
        moment: usize,
        look_up: StepId,
        instance: Term,
        general: Option<Term>,
    ) {
        let mut pending = vec![(instance, general)];
        for _ in 0..MAX_PARTS {
            let Some((part, original)) = pending.pop() else { break };
            if Some(part) == original || self.copies.contains_key(&part) {
                continue;
            }
            self.copies.insert(part, Copy { look_up, original });
            let originals = original.map(|it| solver.arguments_of(solver.find_at(it, moment)));
            let arguments = solver.arguments_of(part).iter().enumerate();
            pending.extend(
                arguments.map(|(at, &it)| (it, originals.and_then(|all| all.get(at).copied()))),
            );
        }
    }

    /// The source of one side of a failed equation, which began after `start` steps. The `path`
    /// leads from that side to the part that clashes, and holds the moment of each.
    pub(super) fn of_side<C: PartialEq, R>(
        &self,
        solver: &Solver<C, R>,
        start: usize,
        path: impl DoubleEndedIterator<Item = (Term, usize)>,
    ) -> Option<Source> {
        path.rev().find_map(|(term, now)| self.of_term(solver, term, start, now))
    }

    fn of_term<C: PartialEq, R>(
        &self,
        solver: &Solver<C, R>,
        term: Term,
        start: usize,
        now: usize,
    ) -> Option<Source> {
        let is_open = |moment| matches!(solver.view_at(term, moment), View::Variable(_));
        if !is_open(0) {
            let Copy { look_up, original } = *self.copies.get(&term)?;
            // An original is older than its copy, so this ends.
            let older = original.filter(|&it| it < term);
            let earlier = older.and_then(|it| self.of_term(solver, it, start, now));
            return earlier.or(Some(Source::LookedUp(look_up)));
        }
        let settler = match solver.view_at(term, now) {
            // Only the failed equation itself can have bound it, and that was undone.
            View::Variable(open) => (start..now).find(|&index| {
                matches!(solver.steps()[index].action, Action::Bind { variable, .. } if variable == open)
            }),
            _ => (0..now).find(|&index| !is_open(index + 1)),
        };
        self.told.get(&settler?).copied().map(Source::Solved)
    }
}
