//! Polymorphic parameters, as in `fun (size : 'a. 'a list -> int) -> ...`.
//!
//! Inside the function such a parameter is general, as if a `let` had bound it. So each argument for
//! it must work for all of its variables.

use surmise_unify::{Term, View};

use crate::hir::{ExprId, PatternId, PatternKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Expansiveness, Violation};
use crate::infer::table::FieldType;
use crate::types::{Expected, Head, Role, reach};

impl Inferrer<'_> {
    /// The type and the skolems of a parameter, if it is polymorphic.
    #[inline]
    pub(super) fn as_polymorphic(&self, parameter: Term) -> Option<Vec<Term>> {
        match self.table.view(parameter) {
            View::Apply(Head::Polymorphic, quantified) => Some(quantified.to_vec()),
            _ => None,
        }
    }

    /// What a parameter's pattern has to match, and what is left of the pattern to check. A
    /// polymorphic parameter gives an instance whose variables can be generalised.
    pub(super) fn parameter_instance(
        &mut self,
        pattern: PatternId,
        expected: Expected,
    ) -> (PatternId, Expected) {
        let Some(quantified) = self.as_polymorphic(expected.ty) else { return (pattern, expected) };
        let ty = reach::instance(&mut self.table, &quantified, |solver, _| solver.variable());
        match self.body.patterns[pattern].kind {
            PatternKind::Annotated(inner, written) if self.is_polymorphic(written) => {
                self.output.note_pattern(pattern, expected.ty);
                (inner, Role::Annotation(written).of(ty))
            }
            _ => (pattern, Expected { ty, ..expected }),
        }
    }

    /// Checks the argument for a polymorphic parameter.
    #[cold]
    pub(super) fn check_polymorphic(
        &mut self,
        expr: ExprId,
        quantified: &[Term],
        role: Role,
    ) -> Expansiveness {
        self.check_general(expr, role, |inferrer| {
            let variables: Vec<_> =
                quantified[1..].iter().map(|_| inferrer.table.variable()).collect();
            let ty = reach::instance(&mut inferrer.table, quantified, |_, index| variables[index]);
            FieldType { ty, variables }
        })
    }

    /// Checks a value that must work for all the variables of a type. `instance` makes a fresh
    /// instance of that type.
    pub(super) fn check_general(
        &mut self,
        expr: ExprId,
        role: Role,
        instance: impl Fn(&mut Self) -> FieldType,
    ) -> Expansiveness {
        // A level of their own keeps the variables from being tied to anything outside the value.
        let checkpoint = self.checkpoint();
        self.table.enter();
        let FieldType { ty, variables } = instance(self);
        let ends: Vec<Term> =
            variables.into_iter().flat_map(|it| self.table.loose_ends(it)).collect();
        let level = self.table.level();
        let skolems = self.table.declared_skolems(ends.len(), level);
        for (variable, skolem) in ends.into_iter().zip(skolems) {
            self.table.equate(variable, skolem);
        }
        let expansiveness = self.check_argument(expr, role.of(ty));
        let restricted = expansiveness.is_expansive().then(|| instance(self));
        self.return_to(checkpoint);
        if let Some(FieldType { ty, variables }) = restricted {
            self.require_generalizable(expr, ty, &variables);
        }
        expansiveness
    }

    /// Reports a computed value of type `ty`, if the value restriction holds back one of the
    /// `variables`. Call it after leaving their level.
    pub(super) fn require_generalizable(&mut self, expr: ExprId, ty: Term, variables: &[Term]) {
        self.table.apply_value_restriction(ty);
        let is_weak = |&it: &Term| self.table.level_of(it) <= self.table.level();
        if variables.iter().any(is_weak) && !self.table.has_unknown() && !self.may_lack_equations()
        {
            self.output.report(self.body.exprs[expr].range, Violation::NotGeneralizable);
        }
    }
}
