//! The inferrer, and the steps that need more than one part of its state.
//!
//! The typing rules are built from these: require two types to be equal, end a scope, and turn a
//! type into a scheme.

use surmise_unify::{Equation, Failure, Term};

use super::env::{Env, EnvMark, LocalModule};
use super::operations::shortcuts::shortcuts;
use super::state::{
    Conflict, CurrentDefinition, CurrentStructure, Event, EventKind, Inference, InlineRecords,
    Inputs, Output, Problem, Requirement, TypeVariables,
};
use super::table::{Outcome, Table, TooLarge};
use crate::hir::Body;
use crate::types::{
    Catalog, Cause, Enclosure, Expected, Exports, Interior, ModulePath, Scheme, Site,
};

/// The whole state of one run. The typing rules are its methods.
pub(crate) struct Inferrer<'a> {
    /// The body of `inputs`, which nearly every rule reads.
    pub(super) body: &'a Body,
    pub(super) inputs: Inputs<'a>,
    pub(super) table: Table<'a>,
    pub(super) env: Env,
    pub(super) output: Output,
    pub(super) structure: CurrentStructure,
    pub(super) definition: CurrentDefinition<'a>,
    pub(super) type_variables: TypeVariables,
    pub(super) inline_records: InlineRecords,
    /// Set on reaching the `struct` of a header, whose members are other items.
    pub(super) interior: Option<Box<Interior>>,
}

/// What was in force at some point, so that all that is added after it can be ended.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    env: EnvMark,
    assumptions: usize,
    level: u32,
}

/// Whether a conflict turns on a scope, whatever the solver says of it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Locality {
    /// Only if a type escapes, or an assumption is in force.
    Usual,
    /// It does, since it is in the pattern of a GADT.
    Local,
}

impl<'a> Inferrer<'a> {
    pub(super) fn new(inputs: Inputs<'a>) -> Inferrer<'a> {
        Inferrer {
            body: inputs.body(),
            table: Table::new(&inputs),
            env: Env::new(&inputs),
            output: Output::new(&inputs),
            structure: CurrentStructure::of_item(&inputs),
            definition: CurrentDefinition::default(),
            type_variables: TypeVariables::default(),
            inline_records: InlineRecords::default(),
            interior: None,
            inputs,
        }
    }

    /// What later items can see of this one, once its definition is checked. It lacks the types.
    pub(super) fn take_exports(&mut self) -> Exports {
        let mut exports = std::mem::take(&mut self.structure).into_exports();
        exports.opened = self.opened_after_item();
        exports.interior = self.interior.take();
        if self.inputs.mode().is_exported() {
            exports.shortcuts = shortcuts(&mut self.table);
        }
        exports
    }

    pub(super) fn finish(self, exports: Exports) -> Inference {
        self.output.finish(&self.inputs, self.table.finish(), exports)
    }

    /// The declarations of types.
    pub(crate) fn catalog(&self) -> Catalog<'_> {
        self.table.catalog()
    }

    /// Requires what stands at `site`, which has the type `found`, to have the expected type. If it
    /// has not, that is a conflict.
    pub(crate) fn require(&mut self, site: Site, found: Term, expected: Expected) -> Outcome {
        if self.table.has_assumptions() {
            self.check_ambiguity(site, found, expected.ty);
        }
        let moment = self.table.steps().len();
        let cause = Cause { site, role: expected.role };
        let outcome = self.table.equate_because(found, expected.ty, cause);
        if outcome == Outcome::Failed {
            self.record_conflict(moment, Locality::Usual);
        }
        outcome
    }

    /// Reports an equation that holds only under what an arm assumes, and that is about the result
    /// of a `match` which only this arm gives a type, or a part of that. Outside the arm, it could be
    /// either side.
    #[cold]
    fn check_ambiguity(&mut self, site: Site, found: Term, expected: Term) {
        if let Some(&open) = self
            .definition
            .open_results()
            .iter()
            .find(|it| self.table.is_built_from(it.ty, expected))
            && self.table.needs_assumptions(found, expected, open.assumptions)
        {
            let range = site.range(self.body).unwrap_or_default();
            self.output.report(range, Requirement::Ambiguous { found, earlier: expected });
            self.table.taint(expected);
        }
    }

    /// Records the latest equation, which began after `moment` steps and failed, as a conflict.
    #[cold]
    pub(crate) fn record_conflict(&mut self, moment: usize, locality: Locality) {
        let equation = self.table.equations().len() - 1;
        let Equation { left, right, reason, failure } = self.table.equations()[equation];
        if failure == Some(Failure::Exhausted) {
            return;
        }
        if self.inputs.prelude().allows_recursive_types
            && matches!(failure, Some(Failure::Circular { .. }))
        {
            self.definition.doubt();
            let range = reason.site.range(self.body).unwrap_or_default();
            self.output.report(range, Problem::RECURSIVE_TYPES);
        }
        self.taint_if_final([left, right]);
        self.output.add_conflict(Conflict {
            equation,
            moment,
            definition: self.definition.range(),
            roots: self.definition.roots().into(),
            prefix: self.env.prefix().clone(),
            is_local: locality == Locality::Local
                || self.table.has_assumptions()
                || matches!(failure, Some(Failure::Escape { .. })),
        });
    }

    /// Records what has just happened, if notes are kept.
    #[inline]
    pub(crate) fn note_event(&mut self, kind: impl FnOnce(&Table<'a>) -> EventKind) {
        let table = &self.table;
        self.output.note(|notes| {
            notes.events.push(Event { equations: table.equations().len(), kind: kind(table) })
        });
    }

    /// Taints the two sides of an error, once blame is done, since the mistake could be in either.
    pub(crate) fn taint_if_final(&mut self, sides: [Term; 2]) {
        if self.inputs.mode().is_final() {
            sides.into_iter().for_each(|it| self.table.taint(it));
        }
    }

    /// Whether a conflict or a hole may have left open what the program meant to decide.
    pub(crate) fn may_lack_equations(&self) -> bool {
        self.output.has_conflicts() || !self.inputs.mode().holes().is_empty()
    }

    /// Runs `inside` for its result alone: it reports nothing, and leaves no notes and no doubt.
    pub(crate) fn quietly<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let output = std::mem::take(&mut self.output);
        let was_doubtful = self.definition.is_doubtful();
        let result = inside(self);
        self.output = output;
        self.definition.take_doubt();
        self.definition.doubt_if(was_doubtful);
        result
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            env: self.env.mark(),
            assumptions: self.table.assumption_count(),
            level: self.table.level(),
        }
    }

    /// Ends the names, assumptions, levels and local modules that came after the checkpoint.
    pub(crate) fn return_to(&mut self, checkpoint: Checkpoint) {
        let local_module = self.env.restore(checkpoint.env);
        self.table.drop_assumptions(checkpoint.assumptions);
        while self.table.level() > checkpoint.level {
            self.table.leave();
        }
        // The names of a local module's types mean nothing outside it, so their definitions take over.
        if let Some(LocalModule { first_type, start }) = local_module {
            self.table.expand_types_from(first_type, start);
        }
    }

    /// Runs `inside`, and then ends the scope of the names that it has bound and opened.
    pub(crate) fn in_scope<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.env.scope().mark();
        let result = inside(self);
        self.env.scope_mut().restore(mark);
        result
    }

    /// Starts a local module. The names of its types last until the next return to a checkpoint.
    pub(crate) fn start_local_module(&mut self) {
        let start = self.table.variable();
        self.env.add_local_module(LocalModule { first_type: self.table.type_count(), start });
    }

    /// Runs `inside`, and confines the types that it declares to the current level.
    pub(crate) fn with_local_types<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let level = self.table.level();
        let outer = self.table.replace_type_scope(level);
        let result = inside(self);
        self.table.replace_type_scope(outer);
        result
    }

    /// Runs `inside` within other modules or functors.
    pub(crate) fn in_enclosure<T>(
        &mut self,
        enclosure: Enclosure,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.env.replace_enclosure(enclosure);
        let result = inside(self);
        self.env.replace_enclosure(outer);
        result
    }

    /// Runs `inside`, and names the types that it declares after `prefix`.
    pub(crate) fn with_prefix<T>(
        &mut self,
        prefix: ModulePath,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.in_enclosure(self.env.enclosure().with_prefix(prefix), inside)
    }

    /// Makes unknown what would otherwise pass for polymorphic in these types. Call it after
    /// leaving a level, and before they are generalised.
    pub(crate) fn spread_unknowns(&mut self, types: impl IntoIterator<Item = Term>) {
        // Code that we cannot read could constrain any variable of its definition.
        let in_doubt =
            if self.definition.is_doubtful() { types.into_iter().collect() } else { Vec::new() };
        self.table.spread_unknowns(in_doubt);
    }

    /// The terms as a scheme. Variables that the current definition does not own become weak.
    pub(crate) fn scheme_of(&mut self, roots: &[Term]) -> Scheme {
        self.table.export(roots, self.type_variables.level()).unwrap_or_else(|TooLarge| {
            self.output.report(self.definition.range(), Problem::TooLarge);
            Scheme::unknown(roots.len())
        })
    }
}
