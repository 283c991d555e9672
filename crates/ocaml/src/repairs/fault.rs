//! The error that a search is to remove, and the expressions at which the rules look for its cause.

use surmise_syntax::{TextRange, TextSize};
use surmise_unify::{Failure, Term, View};

use super::shapes::Clash;
use crate::hir::{Body, ExprId};
use crate::infer::{Conflict, Problem, Reported};
use crate::solution::Solution;
use crate::types::{Head, Role, Site, TypeId};

/// The doubt of the expression at which a conflict shows, when blame has suspects and it is none of them.
const UNSUSPECTED_DOUBT: u32 = 3;

/// An error to remove.
pub(crate) struct Fault<'a> {
    /// Where the error shows.
    pub(super) place: TextRange,
    pub(super) kind: FaultKind,
    pub(super) focuses: Vec<Focus<'a>>,
    /// The expressions whose names may mean something else than their author thinks.
    pub(super) suspected: Vec<ExprId>,
    /// The part of the code that a candidate may change.
    pub(super) region: TextRange,
}

#[derive(Clone, Copy)]
pub(super) enum FaultKind {
    /// An equation failed. If two constructors differed, the parts that have them are given.
    Conflict(Option<Parts>),
    /// Any other error, such as an unknown name.
    Problem,
}

/// The parts of two types that could not be made equal.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    /// The one that was found, and the one that was expected.
    terms: [Term; 2],
    shapes: Clash,
}

/// An abstract type of a module, and a type that clashed with it.
pub(crate) struct Opaque {
    pub(super) id: TypeId,
    pub(super) other: Term,
}

impl Opaque {
    /// The one of two types that is abstract, if any. The second is tried first.
    pub(crate) fn of(solution: Solution<'_>, [first, second]: [Term; 2]) -> Option<Opaque> {
        let opaque = |own, other| {
            let View::Apply(&Head::Named(id), _) = solution.inference.solver.view(own) else {
                return None;
            };
            Some(Opaque { id: solution.inference.catalog(solution.db).opaque(id)?, other })
        };
        opaque(second, first).or_else(|| opaque(first, second))
    }
}

/// An expression to apply the rules to.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'a> {
    pub(crate) expr: ExprId,
    /// Its own type and the one that its surroundings need, if it is well typed in itself.
    pub(crate) types: Option<[Term; 2]>,
    /// The solution that shows best what the names around it could be used as.
    pub(crate) solution: Solution<'a>,
    /// How unlikely it is to be the cause. This is added to the cost of its candidates.
    pub(crate) doubt: u32,
}

impl Focus<'_> {
    /// The shapes of its [`Self::types`].
    pub(super) fn clash(self) -> Option<Clash> {
        self.types.map(|[found, expected]| Clash::of(self.solution, found, expected))
    }
}

/// The region of a fault whose candidates may change any of the code.
const EVERYWHERE: TextRange = TextRange::up_to(TextSize::new(u32::MAX / 2));

impl<'a> Fault<'a> {
    /// The fault for a conflict. The expression at which it shows is added to the `focuses`.
    pub(crate) fn of_conflict(
        solution: Solution<'a>,
        conflict: &Conflict,
        mut focuses: Vec<Focus<'a>>,
    ) -> Fault<'a> {
        let equation = solution.equation_of(conflict);
        if let Site::Expr(expr) = equation.reason.site
            && focuses.iter().all(|it| it.expr != expr)
        {
            let doubt = if focuses.is_empty() { 0 } else { UNSUSPECTED_DOUBT };
            let types = Some([equation.left, equation.right]);
            focuses.push(Focus { expr, types, solution, doubt });
        }
        let parts = match equation.failure {
            Some(Failure::Clash { left, right }) => {
                Some(Parts { terms: [left, right], shapes: Clash::of(solution, left, right) })
            }
            _ => None,
        };
        let callee = match equation.reason.role {
            Role::Argument { call, .. } => solution.body.parts(call).first().copied(),
            _ => None,
        };
        let others = focuses.iter().map(|it| it.expr).filter(|&it| Some(it) != callee);
        let suspected = callee.into_iter().chain(others).collect();
        Fault {
            place: solution.place_of(conflict),
            kind: FaultKind::Conflict(parts),
            focuses,
            suspected,
            region: EVERYWHERE,
        }
    }

    /// The fault for an error that is no conflict. Its focus is the smallest expression around it.
    pub(crate) fn of_problem(solution: Solution<'a>, place: TextRange) -> Fault<'a> {
        let around = solution.body.exprs.iter().filter(|(_, it)| it.range.contains_range(place));
        let smallest = around.min_by_key(|(_, it)| it.range.len());
        let focus = smallest.map(|(expr, _)| Focus { expr, types: None, solution, doubt: 0 });
        let suspected = focus.iter().map(|it| it.expr).collect();
        Fault {
            place,
            kind: FaultKind::Problem,
            focuses: focus.into_iter().collect(),
            suspected,
            region: EVERYWHERE,
        }
    }

    /// Keeps the candidates to one part of the code.
    #[must_use]
    pub(crate) fn within(self, region: TextRange) -> Fault<'a> {
        Fault { region, ..self }
    }

    /// Whether it concerns a production of a grammar whose action is not written out.
    pub(super) fn touches_implied_code(&self, body: &Body) -> bool {
        let exprs = self.focuses.iter().map(|it| it.expr).chain(self.suspected.iter().copied());
        let mut places = exprs.map(|it| body.exprs[it].range).chain([self.place]);
        let implied = || body.host.iter().flat_map(|it| &it.implied);
        places.any(|place| implied().any(|it| it.contains_range(place)))
    }

    /// The shapes that differed, if the fault is such a conflict.
    pub(super) fn clash(&self) -> Option<Clash> {
        if let FaultKind::Conflict(parts) = self.kind { parts.map(|it| it.shapes) } else { None }
    }

    /// The abstract type that clashed, if one did.
    pub(super) fn opaque(&self, solution: Solution<'_>) -> Option<Opaque> {
        let FaultKind::Conflict(parts) = self.kind else { return None };
        Opaque::of(solution, parts?.terms)
    }

    /// The problem that the fault is, unless it is a conflict.
    pub(super) fn problem<'s>(&self, solution: Solution<'s>) -> Option<&'s Problem> {
        let is_it =
            |it: &&Reported| matches!(self.kind, FaultKind::Problem) && it.range == self.place;
        solution.inference.problems.iter().find(is_it).map(|it| &it.problem)
    }

    /// The solution's first conflict, or else its first problem.
    pub(super) fn first_in(solution: Solution<'a>) -> Option<Fault<'a>> {
        match solution.inference.conflicts.first() {
            Some(conflict) => Some(Fault::of_conflict(solution, conflict, Vec::new())),
            None => Some(Fault::of_problem(solution, solution.inference.problems.first()?.range)),
        }
    }
}
