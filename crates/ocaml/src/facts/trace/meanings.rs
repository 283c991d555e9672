//! What each type variable of a trace stands for, in words.

use rustc_hash::FxHashMap;
use surmise_base::SymbolKind;
use surmise_base::words::code;
use surmise_unify::{Equation, Term, View};

use crate::hir::DefId;
use crate::infer::EventKind;
use crate::solution::Solution;
use crate::types::{Cause, Head, Role, Site};

pub(super) struct Meanings<'a> {
    solution: Solution<'a>,
    /// The first name that was given each term as its type.
    names: FxHashMap<Term, DefId>,
    /// The first equation that asks some code to have each term as its type.
    demands: FxHashMap<Term, Cause>,
}

impl<'a> Meanings<'a> {
    pub(super) fn new(solution: Solution<'a>) -> Meanings<'a> {
        let inference = solution.inference;
        let names = inference.notes.events.iter().rev().filter_map(|it| match it.kind {
            EventKind::Bind { def, ty } => Some((ty, def)),
            _ => None,
        });
        let names =
            names.filter(|&(_, def)| solution.body.defs[def].kind != SymbolKind::Expression);
        let equations = inference.solver.equations().iter().rev();
        let demands = equations.filter(|it| it.reason.site != Site::Nowhere);
        let demands = demands.map(|it| (it.right, it.reason)).collect();
        Meanings { solution, names: names.collect(), demands }
    }

    /// The meaning of a variable that first shows in the type of `whole`.
    pub(super) fn within(&self, variable: Term, whole: &str) -> String {
        self.of_name(variable)
            .or_else(|| self.of_code(variable))
            .unwrap_or_else(|| format!("a part of the type of {whole}"))
    }

    /// The meaning of a variable that first shows in an equation.
    pub(super) fn in_equation(&self, variable: Term, equation: &Equation<Cause>) -> String {
        let site = equation.reason.site;
        if site == Site::Nowhere {
            return self.within(variable, "this definition");
        }
        let whole = self.solution.name_in_words(site);
        let in_arrow = || {
            let function = match (site, equation.reason.role) {
                (_, Role::Callee { index: 1.., .. }) => format!("{whole} then"),
                (Site::Expr(it), _) => self.solution.function_in_words(it),
                _ => whole.clone(),
            };
            let mut sides = [equation.left, equation.right].into_iter();
            sides.find_map(|side| self.in_arrow(variable, side, &function))
        };
        self.of_name(variable).or_else(in_arrow).unwrap_or_else(|| self.within(variable, &whole))
    }

    fn of_name(&self, variable: Term) -> Option<String> {
        if let View::Apply(Head::Skolem(_), _) = self.solution.inference.solver.view_at(variable, 0)
        {
            return Some("a type of which nothing may be assumed".to_owned());
        }
        let name = self.solution.body.name_of(*self.names.get(&variable)?);
        Some(format!("the type of {}", code(name)))
    }

    fn of_code(&self, variable: Term) -> Option<String> {
        let site = self.demands.get(&variable)?.site;
        Some(format!("the type of {}", self.solution.name_in_words(site)))
    }

    /// The meaning of a parameter or the result of `arrow`, which is the type of `function`.
    fn in_arrow(&self, variable: Term, mut arrow: Term, function: &str) -> Option<String> {
        let solver = &self.solution.inference.solver;
        // A recursive type could lead round for ever.
        const MAX_PARAMETERS: usize = 100;
        for _ in 0..MAX_PARAMETERS {
            let View::Apply(Head::Arrow(_), &[parameter, result]) = solver.view_at(arrow, 0) else {
                break;
            };
            if parameter == variable {
                return Some(format!("what {function} takes"));
            }
            if result == variable {
                let has_more = self.demands.get(&variable).is_some_and(
                    |it| matches!(it.role, Role::Result(own) if it.site == Site::Expr(own)),
                );
                return Some(match has_more {
                    true => format!("the rest of {function}, after this parameter"),
                    false => format!("what {function} returns"),
                });
            }
            arrow = result;
        }
        None
    }
}
