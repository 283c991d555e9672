//! The solvers' records in plain words. Hovers, errors and `explain` all read them here.

use surmise_base::words::{code, excerpt};
use surmise_base::{Db, Item, Reason, Span, index_of};
use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{BindingId, Body, Demand, ExprId, ExprKind, lower};
use crate::infer::{Cause, Origin, Port, Site, Slot, Solution, Solved, Source, program, solution};

/// Nobody reads a chain further than this.
const MAX_STEPS: usize = 200;

/// Reasons, and the symbol or expression in another function whose own reasons come next.
#[derive(Default)]
pub(crate) struct Chain {
    pub(crate) reasons: Vec<Reason>,
    pub(crate) continues: Option<Span>,
}

/// A function with its record.
#[derive(Clone, Copy)]
pub(crate) struct Typed<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) item: Item,
    pub(crate) body: &'db Body,
    pub(crate) solved: &'db Solved,
    solution: &'db Solution,
}

impl<'db> Typed<'db> {
    pub(crate) fn new(db: &'db dyn Db, item: Item) -> Typed<'db> {
        let solution = solution(db, item);
        Typed { db, item, body: lower(db, item), solved: &solution.solved, solution }
    }

    pub(crate) fn text(&self, range: TextRange) -> &'db str {
        &self.solution.text[range]
    }

    pub(crate) fn span(&self, expr: ExprId) -> Span {
        self.item.span(self.body.exprs[expr].range)
    }

    pub(crate) fn quote(&self, expr: ExprId) -> String {
        match self.body.exprs[expr].kind {
            ExprKind::Empty => "an empty body".to_owned(),
            _ => excerpt(self.text(self.body.exprs[expr].range)),
        }
    }

    pub(crate) fn quote_head(&self, expr: ExprId) -> String {
        code(self.text(self.body.exprs[expr].head))
    }

    pub(crate) fn quote_binding(&self, binding: BindingId) -> String {
        code(&self.body.bindings[binding].name)
    }

    pub(crate) fn quote_name(&self) -> String {
        self.body.name.as_ref().map_or("the function".to_owned(), |(name, _)| code(name))
    }

    pub(crate) fn name_span(&self) -> Span {
        self.item.span(self.body.name.as_ref().map(|&(_, range)| range).unwrap_or_default())
    }

    pub(crate) fn term(&self, expr: ExprId) -> Term {
        self.solved.terms.own[index_of(expr)]
    }

    /// The call with this index in the function's interface.
    pub(crate) fn call(&self, call: usize) -> ExprId {
        self.solution.calls[call]
    }

    /// The expression on the caller's side of one of a call's equations.
    pub(crate) fn used_at(&self, call: usize, port: Port) -> ExprId {
        match port {
            Port::Argument(at) => self.body.exprs[self.call(call)].parts[at],
            Port::Result => self.call(call),
        }
    }

    /// The term on the callee's side, and the name that it belongs to.
    pub(crate) fn declared_at(&self, port: Port) -> (Term, Span) {
        match port {
            Port::Argument(at) => {
                let parameter = &self.body.bindings[BindingId::from_raw((at as u32).into())];
                (self.solved.terms.bindings[at], self.item.span(parameter.range))
            }
            Port::Result => (self.solved.terms.result, self.name_span()),
        }
    }

    /// The equations that give two open terms one type.
    pub(crate) fn sameness(&self, term: Term, twin: Term) -> Vec<Reason> {
        let links = self.solved.solver.chain(term, |it| it == twin).unwrap_or_default();
        links.into_iter().take(MAX_STEPS).flat_map(|it| self.reasons_for(it.into())).collect()
    }

    /// Why an expression has its type.
    pub(crate) fn chain_of_expr(&self, expr: ExprId) -> Chain {
        let mut chain = self.chain(self.term(expr));
        chain.reasons.splice(..0, self.aliases(expr));
        chain
    }

    /// Why a term has its type.
    pub(crate) fn chain(&self, term: Term) -> Chain {
        let slot = self.solved.slot(term);
        if let Slot::Known(_) = slot {
            let (causes, end) = self.causes(term);
            let reasons =
                causes.into_iter().flat_map(|it| self.reasons_for(it)).chain(self.origin(end));
            return Chain { reasons: reasons.collect(), continues: None };
        }
        let Some(cause) = program(self.db).cause(self.item, slot) else { return Chain::default() };
        let Some((exit, mut chain)) = self.across(cause) else { return Chain::default() };
        let steps = self.solved.solver.chain(term, |it| it == exit).unwrap_or_default();
        let inside = steps.into_iter().take(MAX_STEPS).flat_map(|it| self.reasons_for(it.into()));
        chain.reasons.splice(..0, inside);
        chain
    }

    /// The one reason that says the most about where a term's type came from.
    pub(crate) fn root(&self, term: Term) -> Option<Reason> {
        match self.solved.slot(term) {
            Slot::Known(_) => self.origin(self.causes(term).1),
            slot => self.across(program(self.db).cause(self.item, slot)?)?.1.reasons.pop(),
        }
    }

    /// The steps from a term to the one that was written with its type, and that term.
    fn causes(&self, mut term: Term) -> (Vec<Cause<Source>>, Term) {
        let mut causes = Vec::new();
        while let Some(cause) =
            self.solution.causes[term.index()].filter(|_| causes.len() < MAX_STEPS)
        {
            causes.push(cause);
            term = cause.to;
        }
        (causes, term)
    }

    /// An equation, with the plain `let`s that stand between it and the terms on its two sides.
    fn reasons_for(&self, cause: Cause<Source>) -> Vec<Reason> {
        let Source { expr, is_left, is_hole } = cause.reason;
        let demand = self.body.demand(expr).filter(|_| !is_hole);
        let other = match demand {
            Some(
                Demand::Sibling { sibling: other, .. } | Demand::Assigned { target: other, .. },
            ) => Some(other),
            _ => None,
        };
        let (near, far) =
            if cause.is_forward == is_left { (Some(expr), other) } else { (other, Some(expr)) };
        let mut reasons = near.map(|it| self.aliases(it)).unwrap_or_default();
        reasons.reverse();
        // An operand's equation is worded by the origin of the type that it leads to.
        let is_worded = !matches!(demand, None | Some(Demand::Operand { .. }));
        reasons.extend(self.demand(expr).filter(|_| is_worded));
        reasons.extend(far.map(|it| self.aliases(it)).unwrap_or_default());
        reasons
    }

    fn aliases(&self, expr: ExprId) -> Vec<Reason> {
        let sources = std::iter::successors(Some(expr), |&it| self.body.source(it));
        let alias = |it: ExprId| match self.body.exprs[it].kind {
            ExprKind::Local(binding) => self.demand(self.body.plain_value(binding)?),
            _ => None,
        };
        sources.take(MAX_STEPS).filter_map(alias).collect()
    }

    /// What the context of an expression asks of it.
    pub(crate) fn demand(&self, expr: ExprId) -> Option<Reason> {
        let quoted = self.quote(expr);
        let (message, span) = match self.body.demand(expr)? {
            Demand::Operand { parent, instruction, index } => {
                let role = instruction.operand_name(index);
                let ty = instruction.operands[index];
                let name = code(&instruction.name);
                (
                    format!("{name} takes {quoted} as its {role}, which is {}", ty.quoted()),
                    self.span(parent),
                )
            }
            Demand::Sibling { parent, sibling } => {
                let both = format!(
                    "{} and {}",
                    self.quote(sibling.min(expr)),
                    self.quote(sibling.max(expr))
                );
                let message = match self.body.exprs[parent].kind {
                    ExprKind::If => format!("the branches {both} have one type"),
                    _ => format!("{} gives {both} one type", self.quote_head(parent)),
                };
                (message, self.span(parent))
            }
            Demand::Value(binding) => {
                (format!("{} is bound to {quoted}", self.quote_binding(binding)), self.span(expr))
            }
            Demand::Assigned { parent, target } => {
                (format!("{quoted} is assigned to {}", self.quote(target)), self.span(parent))
            }
            Demand::Result => {
                let last = self.body.tail(expr);
                (
                    format!("{} returns the value of {}", self.quote_name(), self.quote(last)),
                    self.span(last),
                )
            }
        };
        Some(Reason { message, span })
    }

    /// Why a term was written with its type.
    fn origin(&self, term: Term) -> Option<Reason> {
        let ty = self.solved.known(term)?.quoted();
        let (message, range) = match self.solved.terms.origins[term.index()] {
            Origin::Operand(operand) => return self.demand(operand),
            Origin::Result => (
                format!("{} is declared to return {ty}", self.quote_name()),
                self.body.result?.range,
            ),
            Origin::Binding(id) => {
                let binding = &self.body.bindings[id];
                let range = binding.range.cover(binding.annotation?.range);
                (format!("{} is declared as {ty}", code(&binding.name)), range)
            }
            Origin::Expr(expr) => {
                let message = match self.body.exprs[expr].kind {
                    ExprKind::Integer => format!("the integer {} is {ty}", self.quote(expr)),
                    ExprKind::Empty => format!("an empty body is {ty}"),
                    ExprKind::Call(_) => return None,
                    _ => format!("{} gives {ty}", self.quote_head(expr)),
                };
                (message, self.body.exprs[expr].range)
            }
            Origin::Hole | Origin::Error => return None,
        };
        Some(Reason { message, span: self.item.span(range) })
    }

    /// An equation between functions that settled a type here, and the term here that it is about.
    fn across(&self, cause: Cause<Site>) -> Option<(Term, Chain)> {
        let (caller, call, callee, port) = match cause.reason {
            Site::Call { caller, call, callee, port } => (caller, call, callee, port),
            Site::Default { variable, .. } => return self.default(variable),
        };
        let caller = Typed::new(self.db, caller);
        let callee = Typed::new(self.db, callee);
        let used = caller.used_at(call, port);
        let (declared, name) = callee.declared_at(port);
        let message = match port {
            Port::Argument(_) => {
                let parameter = code(callee.text(name.range));
                format!(
                    "{} is passed to {} for {parameter}",
                    caller.quote(used),
                    callee.quote_name()
                )
            }
            Port::Result => {
                format!("{} is what {} returns", caller.quote(used), callee.quote_name())
            }
        };
        let reason = Reason { message, span: caller.span(caller.call(call)) };
        if !cause.is_forward {
            return Some((
                declared,
                Chain { reasons: vec![reason], continues: Some(caller.span(used)) },
            ));
        }
        let reasons = caller.aliases(used).into_iter().rev().chain([reason]).collect();
        Some((caller.term(used), Chain { reasons, continues: Some(name) }))
    }

    fn default(&self, variable: u32) -> Option<(Term, Chain)> {
        let (expr, _) = self.body.exprs.iter().find(|&(id, expr)| {
            expr.kind == ExprKind::Arithmetic
                && self.solved.slot(self.term(id)) == Slot::Open(variable)
        })?;
        let message =
            format!("nothing else decides the type of {}, so it is `i32`", self.quote_head(expr));
        let reasons = vec![Reason { message, span: self.span(expr) }];
        Some((self.term(expr), Chain { reasons, continues: None }))
    }
}
