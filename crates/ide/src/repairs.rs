//! Repairs for a file's errors, each checked on a copy of the project.
//! `docs/contributing/repairs.md` gives the method.

mod expressions;
mod habits;
mod lessons;
mod neighbourhood;
mod quotes;
mod spellings;
mod tokens;
mod workshop;

use surmise_base::repair::{Candidate, Limits, Tagged, cost, search};
use surmise_base::{Confidence, codes};

use self::neighbourhood::Neighbourhood;
use self::workshop::Workshop;
use crate::diagnostics::{Fault, in_own_file};
use crate::{Analysis, Fix, Place, Problem, Severity, TextRange};

const MAX_OFFERED: usize = 3;

/// The limits of the search for one error's fixes.
const LIMITS: Limits = Limits { work: 25_000, wanted: 4, margin: 11, max_pair_cost: 26 };

/// The work for all the errors of a file. The rest keep the fixes that their language gave them.
const FILE_WORK: usize = 10 * LIMITS.work;

/// What a repair's cost grows by for each warning that it brings.
const WARNING_COST: u32 = 12;

/// The search for the repairs of one file's diagnostics.
pub(crate) struct Repairer<'a> {
    analysis: &'a Analysis,
    /// Set up when the first candidate is to be tried.
    workshop: Option<Workshop<'a>>,
    work_left: usize,
}

impl Analysis {
    /// Like [`Self::problems`], with checked fixes, best first. This can take tens of milliseconds
    /// for each error.
    pub fn problems_with_fixes(&self) -> Vec<Problem> {
        let mut problems = self.problems();
        let mut repairer = Repairer::new(self);
        problems.iter_mut().for_each(|it| repairer.check_fixes(it));
        problems
    }

    /// Every edit that may fix the diagnostic, unchecked.
    fn candidates(&self, fault: &Fault) -> Vec<Tagged<()>> {
        let language = self.language().implementation;
        let mut own = language.candidates(&self.db, self.file, fault);
        let mut generic = self.generic_candidates(fault);
        for edit in own.iter_mut().chain(&mut generic).flat_map(|it| &mut it.edits) {
            self.suit_to_file(&mut edit.place, &mut edit.text);
        }
        for (fix, cost) in fault.fixes.iter().zip(cost::LIKELY - 2..) {
            // One that the language has just given keeps the cost that it was given there.
            if own.iter().all(|it| it.edits != fix.edits) {
                own.push(Candidate::of_fix(cost, fix));
            }
        }
        if own.iter().any(|it| it.is_ranked) {
            generic.retain(|it| !own.iter().any(|own| own.has_same_effect(it, self.text())));
            for candidate in generic.iter_mut().filter(|it| it.cost > cost::EVIDENT) {
                candidate.confidence = candidate.confidence.min(Confidence::Plausible);
            }
        }
        let offered =
            own.into_iter().chain(generic).filter(|it| it.confidence > Confidence::Unlikely);
        offered.map(|candidate| Tagged { candidate, tag: () }).collect()
    }

    /// The candidates that need no more of the language than its phrasebook.
    fn generic_candidates(&self, fault: &Fault) -> Vec<Candidate> {
        let language = self.language().implementation;
        let mut candidates = Vec::new();
        if fault.severity == Severity::Error {
            let near = Neighbourhood::of(self, fault.place);
            candidates.extend(habits::candidates(&near));
            candidates.extend(quotes::candidates(&near));
            match fault.code == language.info().syntax_error {
                true => candidates.extend(tokens::candidates(&near, self.missing_at(fault.place))),
                // Only the author knows what else to call it.
                false if fault.code == codes::DUPLICATE_NAME => {}
                false if near.phrasebook.value_errors.contains(&fault.code) => {}
                false if fault.code == codes::INVALID_LITERAL => {
                    candidates.extend(expressions::literals(&near))
                }
                // The language has tried the names whose types fit.
                false
                    if fault.code == codes::TYPE_MISMATCH
                        && near.phrasebook.is_expression.is_none() => {}
                false
                    if fault.code != codes::UNKNOWN_NAME
                        && near.phrasebook.is_expression.is_none() =>
                {
                    candidates.extend(expressions::literals(&near));
                    candidates.extend(spellings::candidates(&near));
                }
                false => candidates.extend(
                    [expressions::candidates(&near), spellings::candidates(&near)].concat(),
                ),
            }
            if self.tree().errors().next().is_some() {
                candidates.extend(tokens::brackets(&near));
            }
            // A declaration that the error points to may be what has to change.
            for related in fault.related.iter().take(2) {
                let near = Neighbourhood::of(self, related.place);
                candidates.extend(
                    habits::candidates(&near).into_iter().chain(expressions::literals(&near)),
                );
            }
        }
        candidates
    }
}

impl<'a> Repairer<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Repairer<'a> {
        Repairer { analysis, workshop: None, work_left: FILE_WORK }
    }

    fn candidates(&mut self, fault: &Fault) -> Vec<Tagged<()>> {
        let collect = || self.analysis.candidates(fault);
        if self.workshop.is_some() || fault.severity != Severity::Error {
            return collect();
        }
        let candidates;
        (self.workshop, candidates) = Workshop::set_up_during(self.analysis, fault, collect);
        candidates
    }

    /// Replaces the problem's fixes with checked ones.
    pub(crate) fn check_fixes(&mut self, problem: &mut Problem) {
        if let Some(fixes) = self.fixes(&in_own_file(problem.clone())) {
            let placed =
                |fix: &Fix<TextRange>| fix.map_places(|&range| Place { file: None, range });
            problem.fixes = fixes.iter().map(placed).collect();
        }
    }

    /// The checked fixes for a diagnostic. It is `None` if no search is made, and the diagnostic
    /// then keeps the fixes that it has.
    fn fixes(&mut self, fault: &Fault) -> Option<Vec<Fix<TextRange>>> {
        let is_beyond_repair =
            [codes::LIMIT_EXCEEDED, codes::INVALID_SETTING].contains(&fault.code);
        let is_advice = match fault.severity {
            Severity::Error => false,
            Severity::Warning => !fault.fixes.is_empty(),
            Severity::Note => true,
        };
        if self.work_left == 0 || is_beyond_repair || is_advice || !Workshop::fits(self.analysis) {
            return None;
        }
        let candidates = self.candidates(fault);
        if candidates.is_empty() {
            return None;
        }
        let workshop = self.workshop.get_or_insert_with(|| Workshop::new(self.analysis));
        let outcome = search(self.analysis.text(), candidates, LIMITS, &mut workshop.trials(fault));
        // A language may have searched on its own before it gave any candidate.
        self.work_left = self.work_left.saturating_sub(outcome.work + LIMITS.work / 4);

        let mut found = outcome.answer;
        for it in found.iter_mut().filter(|it| !it.candidate.is_ranked) {
            it.candidate.cost += WARNING_COST * it.evidence.new_warnings;
        }
        found.sort_by_key(|it| it.candidate.cost);
        // Two edits are for where one is not enough.
        if found.first().is_some_and(|it| it.second.is_none()) {
            found.retain(|it| it.second.is_none());
        }
        let best = found.first().map_or(0, |it| it.candidate.cost);
        found.retain(|it| it.candidate.cost <= best + LIMITS.margin);
        let is_likely = |it: &Candidate| it.confidence == Confidence::Likely;
        let mut passed: Vec<_> = found.into_iter().map(|it| it.candidate).collect();
        passed.sort_by_key(|it| (!is_likely(it), !(is_likely(it) && it.is_ranked)));
        let mut fixes: Vec<Fix<TextRange>> = Vec::new();
        for mut fix in passed.iter().map(Candidate::to_fix) {
            if !fixes.is_empty() {
                fix.confidence = Confidence::Plausible;
            }
            // A menu must not show two that read the same.
            if fixes.iter().all(|it| it.title != fix.title) {
                fixes.push(fix);
            }
        }
        fixes.truncate(MAX_OFFERED);
        Some(fixes)
    }
}
