//! Repairs for a file's errors, each checked on a copy of the project.
//! `docs/contributing/repairs.md` gives the method.

mod choice;
mod expressions;
mod habits;
mod harms;
mod lessons;
mod misnamings;
mod neighbourhood;
mod quotes;
mod spellings;
mod tokens;
mod twin;
mod workshop;

use surmise_base::repair::{Attempt, Candidate, Limits, Tagged, cost, search};
use surmise_base::{Confidence, codes};

use self::choice::Passed;
use self::neighbourhood::Neighbourhood;
pub(crate) use self::workshop::Workshop;
use crate::diagnostics::{Fault, in_own_file};
use crate::{Analysis, Fix, Place, Problem, Severity, TextRange};

/// The limits of the search for one error's fixes.
const LIMITS: Limits = Limits { work: 25_000, wanted: 4, margin: 11, max_pair_cost: 26 };

/// What making an error's candidates takes, besides any search of the language's own.
const CANDIDATES_WORK: usize = 2_000;

/// The work for all the errors of a file. The rest get no fixes, since none is offered unchecked.
const FILE_WORK: usize = 10 * LIMITS.work;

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
        // Errors have the first claim on the budget.
        let (errors, others): (Vec<_>, Vec<_>) =
            problems.iter_mut().partition(|it| it.severity == Severity::Error);
        errors.into_iter().chain(others).for_each(|it| repairer.check_fixes(it));
        problems
    }

    /// Every edit that may fix the diagnostic, unchecked.
    fn candidates(&self, fault: &Fault) -> Attempt<Vec<Tagged<()>>> {
        let language = self.language().implementation;
        // A warning that comes with fixes needs no search for more.
        let is_advice = fault.severity != Severity::Error && !fault.fixes.is_empty();
        let Attempt { answer: mut own, work } = if is_advice {
            Attempt::default()
        } else {
            language.candidates(&self.db, self.file, fault)
        };
        let mut generic = self.generic_candidates(fault);
        for edit in own.iter_mut().chain(&mut generic).flat_map(|it| &mut it.edits) {
            self.suit_to_file(&mut edit.place, &mut edit.text);
        }
        for (fix, rank) in fault.fixes.iter().zip(0..) {
            let cost = rank
                + if fix.confidence == Confidence::Likely {
                    cost::EVIDENT
                } else {
                    cost::LIKELY - 2
                };
            let stated = Candidate::of_fix(cost, fix);
            // A model's ranking of the same edit counts for more than the diagnostic's word.
            own.retain(|it| it.is_ranked || !it.has_same_effect(&stated, self.text()));
            generic.retain(|it| {
                it.confidence > fix.confidence || !it.has_same_effect(&stated, self.text())
            });
            if !own.iter().chain(&generic).any(|it| it.has_same_effect(&stated, self.text())) {
                own.push(stated);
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
        Attempt { answer: offered.map(|candidate| Tagged { candidate, tag: () }).collect(), work }
    }

    /// The candidates that need no more of the language than its phrasebook.
    fn generic_candidates(&self, fault: &Fault) -> Vec<Candidate> {
        // Only the author knows what else to call a name that is declared twice.
        if fault.severity != Severity::Error || fault.code == codes::DUPLICATE_NAME {
            return Vec::new();
        }
        let near = Neighbourhood::of(self, fault.place);
        let edits_own_expressions = near.phrasebook.is_expression.is_none();
        let by_code = match fault.code {
            code if code == self.language().info().syntax_error => {
                tokens::candidates(&near, self.missing_at(fault.place))
            }
            code if near.phrasebook.value_errors.contains(&code) => Vec::new(),
            codes::INVALID_LITERAL => expressions::literals(&near),
            // The language has tried the names whose types fit.
            codes::TYPE_MISMATCH if edits_own_expressions => Vec::new(),
            codes::UNKNOWN_NAME if edits_own_expressions => spellings::candidates(&near),
            _ if edits_own_expressions => {
                [expressions::literals(&near), spellings::candidates(&near)].concat()
            }
            _ => [expressions::candidates(&near), spellings::candidates(&near)].concat(),
        };
        let mut candidates =
            [habits::candidates(&near), quotes::candidates(&near), by_code].concat();
        if self.tree().errors().next().is_some() {
            candidates.extend(tokens::brackets(&near));
        }
        // A declaration that the error points to may be what has to change.
        for related in fault.related.iter().take(2) {
            let near = Neighbourhood::of(self, related.place);
            candidates.extend(habits::candidates(&near));
            candidates.extend(expressions::literals(&near));
        }
        candidates
    }
}

impl<'a> Repairer<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Repairer<'a> {
        Repairer { analysis, workshop: None, work_left: FILE_WORK }
    }

    fn candidates(&mut self, fault: &Fault) -> Attempt<Vec<Tagged<()>>> {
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
        let is_beyond_repair = [codes::LIMIT_EXCEEDED, codes::INVALID_SETTING, codes::TYPED_HOLE]
            .contains(&problem.code)
            || problem.severity == Severity::Note && problem.fixes.is_empty();
        let fixes = match self.work_left == 0 || is_beyond_repair || !Workshop::fits(self.analysis)
        {
            true => Vec::new(),
            false => self.fixes(&in_own_file(problem.clone())),
        };
        let placed = |fix: &Fix<TextRange>| fix.map_places(|&range| Place { file: None, range });
        problem.fixes = fixes.iter().map(placed).collect();
    }

    fn fixes(&mut self, fault: &Fault) -> Vec<Fix<TextRange>> {
        let Attempt { answer: candidates, work } = self.candidates(fault);
        self.work_left = self.work_left.saturating_sub(work + CANDIDATES_WORK);
        if candidates.is_empty() {
            return Vec::new();
        }
        let text = self.analysis.text();
        let workshop = self.workshop.get_or_insert_with(|| Workshop::new(self.analysis));
        let outcome = search(text, candidates, LIMITS, &mut workshop.trials(fault));
        self.work_left = self.work_left.saturating_sub(outcome.work);

        let passed = outcome.answer.into_iter().map(|it| Passed {
            candidate: it.candidate,
            evidence: it.evidence,
            is_joined: it.second.is_some(),
        });
        let mut passed: Vec<_> = passed.collect();
        // An editor shows the hint before any search, and the command line should agree with it.
        for it in passed.iter_mut().map(|it| &mut it.candidate).filter(|it| !it.is_ranked) {
            it.hint = it.hint.take().filter(|hint| fault.hint() == Some(hint));
        }
        choice::fixes(passed, text, LIMITS.margin)
    }
}
