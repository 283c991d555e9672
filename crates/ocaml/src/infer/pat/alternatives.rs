//! Or-patterns. Every alternative of `p | q` must bind the same variables at the same types.

use rustc_hash::FxHashMap;
use surmise_unify::Term;

use super::matching::{Matching, PatternContext, PatternVariable, PatternVariables};
use crate::hir::{DefId, PatternId};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::infer::state::Requirement;
use crate::types::{Expected, Role, Site};

impl Inferrer<'_> {
    /// Checks the alternatives in turn. Each name is bound once, by the first that has it.
    pub(super) fn alternatives(
        &mut self,
        alternatives: &[PatternId],
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        let Some((&leader, others)) = alternatives.split_first() else { return expected.ty };
        let body = self.body;
        let first = matching.variables.len();
        // What one alternative reveals about a GADT does not hold for the others.
        let assumed = self.table.assumption_count();
        let ty = self.subpattern(leader, expected, context, matching);
        self.table.drop_assumptions(assumed);
        let name = |variable: PatternVariable| body.defs[variable.def].word.name;
        let mut wanted: FxHashMap<_, _> =
            matching.variables[first..].iter().map(|&it| (name(it), it)).collect();
        let mut has_reported = false;
        for (&earlier, &other) in alternatives.iter().zip(others) {
            let start = matching.variables.len();
            let other_type = self.subpattern(other, expected, context, matching);
            self.table.drop_assumptions(assumed);
            self.check_alternatives_agree(other, [other_type, ty], expected.ty, matching);
            if context.is_aliased {
                self.table.equate(other_type, ty);
            }
            let own: PatternVariables = matching.variables.drain(start..).collect();
            // The first variable that only this alternative binds.
            let mut extra = None;
            // For each earlier variable that this alternative binds too, its own.
            let mut repeats = FxHashMap::default();
            for &variable in &own {
                let Some(&original) = wanted.get(&name(variable)) else {
                    extra = extra.or(Some(variable.def));
                    wanted.insert(name(variable), variable);
                    matching.variables.push(variable);
                    continue;
                };
                self.output.note(|notes| _ = notes.repeats.insert(variable.def, original.def));
                self.output.record(|record| record.repeats.push(variable.def));
                let role = Role::Alternative(original.def);
                self.require(Site::Def(variable.def), variable.ty, role.of(original.ty));
                if let Some(first) = repeats.insert(original.def, variable.def) {
                    self.report_duplicate(
                        body.defs[variable.def].word,
                        body.defs[first].word.range,
                    );
                    has_reported = true;
                }
            }
            if has_reported || extra.is_none() && repeats.len() == wanted.len() {
                continue;
            }

            // An arm that still lacks its `->` joins the next, so the earlier side is blamed.
            let is_absent =
                |def: &DefId| !repeats.contains_key(def) && own.iter().all(|it| it.def != *def);
            if let Some(def) = matching.variables[first..].iter().map(|it| it.def).find(is_absent) {
                self.report_at(def, Problem::UnevenAlternatives(body.name_of(def).clone()));
                has_reported = true;
            } else if let Some(def) = extra {
                let problem = Problem::UnevenAlternatives(body.name_of(def).clone());
                self.output.report(body.patterns[earlier].range, problem);
                has_reported = true;
            }
        }
        ty
    }

    /// Reports two alternatives whose types are equal only inside this arm, where nothing outside it
    /// says which of them the `matched` part has.
    fn check_alternatives_agree(
        &mut self,
        pattern: PatternId,
        [found, earlier]: [Term; 2],
        matched: Term,
        matching: &Matching,
    ) {
        if self.table.assumption_count() > matching.outer_assumptions
            && matching.undecided.iter().any(|&it| self.table.find(it) == self.table.find(matched))
            && self.table.needs_assumptions(found, earlier, matching.outer_assumptions)
        {
            self.output.report(
                self.body.patterns[pattern].range,
                Requirement::Ambiguous { found, earlier },
            );
        }
    }
}
