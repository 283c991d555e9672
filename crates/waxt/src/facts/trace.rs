//! The solver's record for the stepper, in the phases of the definition: `Extract`, then `Unify`.

use surmise_base::trace::{Layout, Look, StepId, Tone, Trace};
use surmise_base::words::code;
use surmise_base::{Db, Item};
use surmise_unify::{Grounds, Replay, Term};

use super::Printer;
use super::steps::{BOTH_BECOME, CallEquation, Steps};
use crate::infer::Source;
use crate::reasons::Typed;
use crate::types::{Type, function_type};

pub(crate) fn trace(db: &dyn Db, item: Item) -> Trace {
    let typed = Typed::new(db, item);
    let steps = Steps::new(typed);
    let replay =
        Replay::new(&typed.solved.solver, Box::new(|term, moment| steps.show(term, moment)));
    let mut teller = Teller { typed, replay };
    let start = teller.environment();
    let extracted = teller.extract();
    teller.unify(start, &extracted);
    teller.calls(steps.call_equations());
    teller.finish()
}

struct Teller<'a> {
    typed: Typed<'a>,
    replay: Replay<'a, Type, Source>,
}

impl Teller<'_> {
    fn environment(&mut self) -> StepId {
        let Typed { item, body, solved, .. } = self.typed;
        self.replay.enter("Environment");
        for (binding, &term) in body.bindings.values().zip(&solved.terms.bindings) {
            self.replay.bind(&binding.name, term);
        }
        self.replay.bind("(result)", solved.terms.result);
        let mut spelt = |term: &Term| self.replay.spelt(*term);
        let parameters: Vec<_> =
            solved.terms.bindings[..body.arity].iter().map(&mut spelt).collect();
        let ty = code(function_type(&parameters, &spelt(&solved.terms.result)));
        let name = self.typed.quote_name();
        let message =
            format!("a type that is not written gets a variable, so {name} starts as {ty}");
        self.replay.trace.tell(message, body.bindings.values().map(|it| item.span(it.range)))
    }

    fn extract(&mut self) -> Vec<Grounds> {
        self.replay.enter("Extract");
        let mut extracted = Vec::new();
        for (index, equation) in self.typed.solved.solver.equations().iter().enumerate() {
            if self.replay.trace.is_over() {
                break;
            }
            let clause = self.typed.grounds(equation.reason);
            let span = Some(self.typed.span(equation.reason.expr));
            self.replay.list(index);
            let [left, right] = [equation.left, equation.right].map(|it| self.replay.spelt(it));
            let sides = code(format!("{left} = {right}"));
            self.replay.trace.tell(format!("{clause}. That adds the equation {sides}"), span);
            extracted.push(Grounds { clause, span });
        }
        extracted
    }

    fn unify(&mut self, start: StepId, extracted: &[Grounds]) {
        self.replay.enter("Unify");
        for (index, grounds) in extracted.iter().enumerate() {
            if self.replay.trace.is_over() {
                break;
            }
            if let Some(impasse) = self.replay.solve(index, grounds) {
                let rival =
                    impasse.rival.unwrap_or_else(|| self.written_type(index).unwrap_or(start));
                self.replay.trace.fail(impasse.message, [rival, impasse.posed]);
            }
        }
    }

    /// Tells the type of the expression in an equation whose sides needed no solving.
    fn written_type(&mut self, equation: usize) -> Option<StepId> {
        let expr = self.typed.solved.solver.equations()[equation].reason.expr;
        let ty = self.typed.solved.known(self.typed.term(expr))?;
        let message = format!("{} has type {}", self.typed.quote(expr), ty.quoted());
        Some(self.replay.trace.tell(message, [self.typed.span(expr)]))
    }

    fn calls(&mut self, equations: Vec<CallEquation>) {
        self.replay.enter("Calls");
        for equation in equations.into_iter().filter(|it| it.is_relevant) {
            let CallEquation { clause, span, sides, outcome, is_failure, .. } = equation;
            let row = self.replay.numbered_row();
            let trace = &mut self.replay.trace;
            if is_failure {
                let ty = code(&sides[0]);
                let found = trace.tell(format!("here the type is {ty}"), [span]);
                trace.spotlight(row, Look::new(Tone::Failed, sides.join(" = ")));
                let posed = trace.tell(clause, [span]);
                return trace.fail(
                    format!("{ty} does not fit the function that is called"),
                    [found, posed],
                );
            }
            trace.spotlight(row, Look::new(Tone::Settled, sides.join(" = ")));
            let [here, _] = &sides;
            let ending = match outcome.strip_prefix(BOTH_BECOME).filter(|_| here.starts_with('\''))
            {
                Some(ty) => {
                    self.replay.substitute(here, ty);
                    format!(". Substitute {} for {}", code(ty), code(here))
                }
                None => String::new(),
            };
            self.replay.trace.tell(clause + &ending, [span]);
        }
    }

    fn finish(self) -> Trace {
        let Replay { mut trace, equations, substitution, .. } = self.replay;
        let Typed { db, item, body, .. } = self.typed;
        let results = trace.board("Result", Layout::List);
        trace.enter("Result", &[equations, substitution, results]);
        if let (Some((name, _)), Some(ty)) = (&body.name, Printer::new(db, item).function_type()) {
            let row = trace.cell(results, name);
            trace.spotlight(row, Look::new(Tone::Settled, format!(": {ty}")));
            let message =
                format!("with every equation solved, {} has type {}", code(name), code(ty));
            trace.tell(message, [self.typed.name_span()]);
        }
        trace
    }
}
