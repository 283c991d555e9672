//! A function's equations as the definition of WAXT gives them, to be told step by step.
//!
//! Checking solves the equations of calls apart, so that an edit infers one function again, and it
//! moves an equation to place the blame. Here a call takes its types from the environment instead,
//! and every equation keeps its place. The two have the same solutions.

use surmise_base::{Db, Item, Name, index_of};
use surmise_unify::{Solver, Term, View};

use super::extract::{Extraction, Source, Terms, extract};
use super::{Outcome, Site, Slot, interface, program};
use crate::hir::{Body, ExprId, callee, lower};
use crate::types::Type;

/// The reason for an equation.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    /// The context of an expression demands a type.
    Context(Source),
    /// An expression is an argument of this call. Its type is on the right.
    Argument { call: ExprId, argument: ExprId },
    /// The rest of the file settles a type that the function leaves open. The term is one of
    /// [`Solved`](super::Solved)'s.
    Elsewhere(Term),
}

/// A function in the environment.
pub(crate) struct Function {
    pub(crate) name: Name,
    pub(crate) item: Item,
    pub(crate) parameters: Vec<Term>,
    pub(crate) result: Term,
}

pub(crate) struct System {
    /// Its equations have been solved, in order.
    pub(crate) solver: Solver<Type, Rule>,
    pub(crate) terms: Terms,
    /// The function itself, if it has a name, and then those that it calls.
    pub(crate) functions: Vec<Function>,
}

pub(crate) fn as_defined(db: &dyn Db, item: Item) -> System {
    let body = lower(db, item);
    let Extraction { solver: own, terms, equations, .. } = extract(body, &[]);
    // The same terms, in a solver that takes the other reasons too.
    let mut solver = Solver::new(usize::MAX);
    for term in own.terms() {
        match own.view(term) {
            View::Apply(&ty, _) => solver.apply(ty, &[]),
            _ => solver.variable(),
        };
    }
    let itself = body.name.as_ref().map(|(name, _)| Function {
        name: name.clone(),
        item,
        parameters: terms.bindings[..body.arity].to_vec(),
        result: terms.result,
    });
    let mut system = System { solver, terms, functions: itself.into_iter().collect() };
    let mut all = system.calls(db, item, body);
    all.extend(equations.into_iter().map(|(left, right, it)| (left, right, Rule::Context(it))));
    // A call's equations come after those inside its arguments, and before that of its own place.
    all.sort_by_key(|&(_, _, rule)| match rule {
        Rule::Argument { call: expr, .. } | Rule::Context(Source { expr, .. }) => index_of(expr),
        Rule::Elsewhere(_) => usize::MAX,
    });
    for (left, right, rule) in all {
        // The solver keeps the failure with its equation.
        let _ = system.solver.unify(left, right, rule);
    }
    system.settle_from_elsewhere(db, item, body);
    system
}

impl System {
    /// Gives each call the result of its function, and returns the equations of the arguments.
    fn calls(&mut self, db: &dyn Db, item: Item, body: &Body) -> Vec<(Term, Term, Rule)> {
        let mut equations = Vec::new();
        for (call, name) in body.calls() {
            let Some(called) = callee(db, item, name) else { continue };
            let at = self.functions.iter().position(|it| it.item == called).unwrap_or_else(|| {
                let function = self.function(db, item, called, name);
                self.functions.push(function);
                self.functions.len() - 1
            });
            let function = &self.functions[at];
            self.solver.tie(self.terms.own[index_of(call)], function.result);
            let arguments = &body.exprs[call].parts;
            if arguments.len() == function.parameters.len() {
                equations.extend(arguments.iter().zip(&function.parameters).map(
                    |(&argument, &it)| {
                        (
                            it,
                            self.terms.outward[index_of(argument)],
                            Rule::Argument { call, argument },
                        )
                    },
                ));
            }
        }
        equations
    }

    /// Another function, with a variable for each type that only `caller` settles, or nothing does.
    fn function(&mut self, db: &dyn Db, caller: Item, item: Item, name: &Name) -> Function {
        let program = program(db);
        let declared = interface(db, item);
        let mut variables: Vec<(Slot, Term)> = Vec::new();
        let mut term = |slot: Slot| {
            let is_ours = program.cause(item, slot).is_some_and(
                |it| matches!(it.reason, Site::Call { caller: own, callee, .. } if own == caller && callee == item),
            );
            match (program.outcome(item, slot), variables.iter().find(|(own, _)| *own == slot)) {
                (Outcome::Known(ty), _) if !is_ours => self.solver.apply(ty, &[]),
                (Outcome::Failed, _) => self.solver.unknown(),
                (_, Some(&(_, variable))) => variable,
                (_, None) => {
                    let variable = self.solver.variable();
                    variables.push((slot, variable));
                    variable
                }
            }
        };
        let parameters = declared.parameters.iter().map(|&it| term(it)).collect();
        Function { name: name.clone(), item, parameters, result: term(declared.result) }
    }

    /// Adds an equation for each type of the function that is still open here, and that the rest of
    /// the file settles or ties to another.
    fn settle_from_elsewhere(&mut self, db: &dyn Db, item: Item, body: &Body) {
        let program = program(db);
        let declared = interface(db, item);
        let own = self.terms.bindings[..body.arity].iter().chain([&self.terms.result]);
        let slots = declared.parameters.iter().chain([&declared.result]);
        let mut unsolved: Vec<(Term, Term)> = Vec::new();
        for (&term, &slot) in own.zip(slots) {
            let View::Variable(_) = self.solver.view(term) else { continue };
            let other = match program.outcome(item, slot) {
                Outcome::Known(ty) => self.solver.apply(ty, &[]),
                Outcome::Unsolved(class) => {
                    unsolved.push((class, term));
                    unsolved.iter().find(|(it, _)| *it == class).map_or(term, |&(_, first)| first)
                }
                Outcome::Failed => continue,
            };
            if self.solver.find(other) != self.solver.find(term) {
                // One side is a variable, so this cannot fail.
                let _ = self.solver.unify(term, other, Rule::Elsewhere(term));
            }
        }
    }
}
