//! What a run has to report so far: its conflicts, its other problems and its notes.

use std::sync::Arc;

use la_arena::ArenaMap;
use surmise_syntax::TextRange;
use surmise_unify::Term;

use super::forms::Deconstructed;
use super::inference::{Conflict, Detached, Inference, Tie, WeakVariable};
use super::inputs::Inputs;
use super::mode::Mode;
use super::notes::{Members, MembersAt, Notes};
use super::problem::{Problem, Reported};
use super::record::{Record, Remark};
use crate::hir::{DefId, ExprId, PatternId};
use crate::types::{Entity, Exports, Solver, TypeDecl};

/// The findings of a run. The default one keeps no notes.
#[derive(Default)]
pub(crate) struct Output {
    conflicts: Vec<Conflict>,
    problems: Vec<Reported>,
    has_doubts: bool,
    deconstructed: ArenaMap<PatternId, Deconstructed>,
    detached: Vec<Detached>,
    ties: Vec<Tie>,
    record: Option<Box<Record>>,
    notes: Option<Box<Notes>>,
}

/// How much had been reported at some point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct OutputMark {
    conflicts: usize,
    problems: usize,
    remarks: usize,
}

/// What [`Output::rollback`] took back.
pub(crate) struct Withdrawn {
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) problems: Vec<Reported>,
}

/// What the table of types leaves at the end of a run.
pub(crate) struct Solved {
    pub(crate) solver: Solver,
    pub(crate) types: Vec<Arc<TypeDecl>>,
    pub(crate) weak: Vec<WeakVariable>,
}

impl Output {
    pub(crate) fn new(inputs: &Inputs<'_>) -> Output {
        let is_linted = matches!(inputs.mode(), Mode::Check) && inputs.prelude().is_linted;
        Output {
            record: is_linted.then(Box::default),
            notes: inputs.mode().keeps_notes().then(Box::default),
            ..Output::default()
        }
    }

    /// Records a fault that is not a failed equation.
    pub(crate) fn report(&mut self, range: TextRange, problem: impl Into<Problem>) {
        self.problems.push(Reported { range, problem: problem.into() });
    }

    pub(crate) fn add_conflict(&mut self, conflict: Conflict) {
        self.conflicts.push(conflict);
    }

    pub(crate) fn has_conflicts(&self) -> bool {
        !self.conflicts.is_empty()
    }

    pub(crate) fn problems(&self) -> &[Reported] {
        &self.problems
    }

    pub(crate) fn mark(&self) -> OutputMark {
        OutputMark {
            conflicts: self.conflicts.len(),
            problems: self.problems.len(),
            remarks: self.record.as_ref().map_or(0, |it| it.remarks.len()),
        }
    }

    /// Takes back the conflicts, problems and remarks that came after the mark.
    pub(crate) fn rollback(&mut self, mark: OutputMark) -> Withdrawn {
        self.record(|record| record.remarks.truncate(mark.remarks));
        Withdrawn {
            conflicts: self.conflicts.split_off(mark.conflicts),
            problems: self.problems.split_off(mark.problems),
        }
    }

    /// Records that some of the item was not understood, so that no lint may speak of it.
    pub(crate) fn add_doubt(&mut self) {
        self.has_doubts = true;
    }

    /// What each pattern that has been checked takes apart.
    pub(crate) fn deconstructed(&self) -> &ArenaMap<PatternId, Deconstructed> {
        &self.deconstructed
    }

    pub(crate) fn deconstruct(&mut self, pattern: PatternId, what: Deconstructed) {
        self.deconstructed.insert(pattern, what);
    }

    pub(crate) fn add_detached(&mut self, detached: Detached) {
        self.detached.push(detached);
    }

    pub(crate) fn add_ties(&mut self, ties: Vec<Tie>) {
        self.ties.extend(ties);
    }

    /// Whether a record is kept for the lints. Ask before doing work that only they need.
    pub(crate) fn keeps_record(&self) -> bool {
        self.record.is_some()
    }

    /// Runs `write` if a record is kept.
    #[inline]
    pub(crate) fn record(&mut self, write: impl FnOnce(&mut Record)) {
        if let Some(record) = &mut self.record {
            write(record);
        }
    }

    /// Records something that is valid but suspect.
    pub(crate) fn remark(&mut self, remark: Remark) {
        self.record(|record| record.remarks.push(remark));
    }

    /// Whether notes are kept. Ask before doing work that only a note needs.
    pub(crate) fn keeps_notes(&self) -> bool {
        self.notes.is_some()
    }

    /// Keeps no notes until the ones that it returns are given to [`Self::resume_notes`].
    pub(crate) fn suspend_notes(&mut self) -> Option<Box<Notes>> {
        self.notes.take()
    }

    pub(crate) fn resume_notes(&mut self, notes: Option<Box<Notes>>) {
        self.notes = notes;
    }

    /// Runs `write` if notes are kept.
    #[inline]
    pub(crate) fn note(&mut self, write: impl FnOnce(&mut Notes)) {
        if let Some(notes) = &mut self.notes {
            write(notes);
        }
    }

    #[inline]
    pub(crate) fn note_expr(&mut self, expr: ExprId, ty: Term) {
        self.note(|notes| _ = notes.exprs.insert(expr, ty));
    }

    #[inline]
    pub(crate) fn note_pattern(&mut self, pattern: PatternId, ty: Term) {
        self.note(|notes| _ = notes.patterns.insert(pattern, ty));
    }

    /// Notes what a declared name stands for.
    #[inline]
    pub(crate) fn note_def(&mut self, def: DefId, entity: &Entity) {
        self.note(|notes| _ = notes.defs.insert(def, entity.clone()));
    }

    /// Notes the type of a declared variable.
    #[inline]
    pub(crate) fn note_variable(&mut self, def: DefId, ty: Term) {
        self.note(|notes| _ = notes.defs.insert(def, Entity::Local(ty)));
    }

    /// Notes which names could be written at a range, for completion.
    #[inline]
    pub(crate) fn note_members(&mut self, range: TextRange, members: impl FnOnce() -> Members) {
        self.note(|notes| notes.members.push(MembersAt { range, members: members() }));
    }

    /// The result of the run. It settles no weak variables.
    pub(crate) fn finish(self, inputs: &Inputs<'_>, solved: Solved, exports: Exports) -> Inference {
        Inference {
            solver: solved.solver,
            lookup: inputs.lookup(),
            home: inputs.home(),
            exports: Arc::new(Exports { types: solved.types, ..exports }),
            settled: None,
            weak: solved.weak,
            conflicts: self.conflicts,
            problems: self.problems,
            has_doubts: self.has_doubts,
            deconstructed: self.deconstructed,
            detached: self.detached,
            ties: self.ties,
            record: self.record.map(|it| *it).unwrap_or_default(),
            notes: self.notes.map(|it| *it).unwrap_or_default(),
        }
    }
}
