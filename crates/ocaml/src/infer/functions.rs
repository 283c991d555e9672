//! Functions and matches: the expressions whose patterns bind variables.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::{Term, View};

use super::{Expected, Inferrer, Problem, Role, Site};
use crate::hir::{Arm, ExprId, Label, Parameter, PatternId, PatternKind};
use crate::types::Entity;
use crate::types::predefined::{BOOL, OPTION};

impl<'a> Inferrer<'a> {
    /// The parameter and result types for a function of which `expected` is expected.
    pub(super) fn split_arrow(
        &mut self,
        expr: ExprId,
        label: Option<&Arc<Label>>,
        expected: Expected,
    ) -> (Term, Term) {
        if let View::Unknown = self.expanded(expected.ty) {
            return (expected.ty, expected.ty);
        }
        let parameter = self.solver.variable();
        let result = self.solver.variable();
        let found = self.arrow(label.cloned(), parameter, result);
        self.require(Site::Expr(expr), found, expected);
        (parameter, result)
    }

    pub(super) fn lambda(
        &mut self,
        expr: ExprId,
        parameters: &'a [Parameter],
        body: ExprId,
        outer: Expected,
    ) -> bool {
        let mark = self.scope.mark();
        let has_types = parameters.iter().any(|it| matches!(it, Parameter::Type(_)));
        // A locally abstract type becomes a variable before the function meets its context.
        let own = has_types.then(|| self.solver.variable());
        let mut expected = own.map_or(outer, |own| Role::Free.of(own));
        let mut rigids = Vec::new();
        for parameter in parameters {
            match parameter {
                Parameter::Type(def) => {
                    let rigid = self.written_rigid(self.body.defs[*def].word);
                    self.bind(*def, Entity::Local(rigid));
                    rigids.push((self.body.defs[*def].word, rigid));
                }
                Parameter::Value { label, pattern, default, .. } => {
                    let (mut ty, result) = self.split_arrow(expr, label.as_ref(), expected);
                    match default {
                        Some(default) => _ = self.check(*default, Role::Default(*pattern).of(ty)),
                        None if label.as_ref().is_some_and(|it| it.is_optional) => {
                            ty = self.named(OPTION, &[ty])
                        }
                        None => {}
                    }
                    self.bind_parameter(*pattern, Role::Parameter(expr).of(ty));
                    expected = Role::Result(expr).of(result);
                }
            }
        }
        let is_value = self.check(body, expected);
        self.scope.restore(mark);
        if let Some(own) = own {
            let named = self.release(own, &rigids);
            self.note(|notes| notes.named_variables.extend(named));
            self.produce(expr, own, outer);
        }
        is_value || rigids.len() < parameters.len()
    }

    pub(super) fn bind_parameter(&mut self, pattern: PatternId, expected: Expected) {
        let first = self.pattern_variables.len();
        self.solver.enter();
        self.pattern(pattern, expected);
        self.solver.leave();
        self.generalize_variables(first..self.pattern_variables.len());
        self.bind_variables(first..self.pattern_variables.len());
        self.pattern_variables.truncate(first);
    }

    pub(super) fn match_expr(
        &mut self,
        expr: ExprId,
        scrutinee: ExprId,
        arms: &'a [Arm],
        expected: Expected,
    ) -> bool {
        // As in a `let`, what the patterns bind can be polymorphic.
        self.solver.enter();
        let (ty, is_value) = self.infer(scrutinee);
        self.solver.leave();
        if !is_value {
            self.restrict(ty);
        }
        self.solver.enter();
        let is_handler =
            |arm: &Arm| matches!(self.body.patterns[arm.pattern].kind, PatternKind::Exception(_));
        let handlers = arms.iter().filter(|it| is_handler(it)).count();
        if handlers == arms.len() {
            self.report(self.body.exprs[expr].range, Problem::OnlyExceptionArms);
        }
        self.arms(expr, arms, Role::Matched(scrutinee).of(ty), expected)
            && is_value
            && handlers == 0
    }

    /// Checks every pattern, leaves the level that the caller entered for them, and then checks
    /// every body.
    pub(super) fn arms(
        &mut self,
        expr: ExprId,
        arms: &'a [Arm],
        matched: Expected,
        first_expected: Expected,
    ) -> bool {
        let first = self.pattern_variables.len();
        let mut ends = SmallVec::<[usize; 8]>::new();
        for arm in arms {
            self.arm_pattern(arm.pattern, matched);
            ends.push(self.pattern_variables.len());
        }
        self.solver.leave();
        self.generalize_variables(first..self.pattern_variables.len());

        let later = self.later_branch(expr, first_expected);
        let mut start = first;
        let mut expected = first_expected;
        let mut are_values = true;
        for (arm, end) in arms.iter().zip(ends) {
            let mark = self.scope.mark();
            self.bind_variables(start..end);
            if let Some(guard) = arm.guard {
                are_values &= self.check_constant(guard, BOOL, Role::Guard);
            }
            are_values &= self.check(arm.body, expected);
            self.scope.restore(mark);
            start = end;
            expected = later;
        }
        self.pattern_variables.truncate(first);
        are_values
    }
}
