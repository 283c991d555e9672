//! The first phase: `Extract`, from a body to its equations. Nothing is solved here.
//!
//! The definition recurses over an expression. A body lists each expression after its parts, so one
//! pass over the list does the same.

use surmise_base::index_of;
use surmise_unify::{Solver, Term, View};

use crate::hir::{Annotation, BindingId, Body, Demand, ExprId, ExprKind, Role};
use crate::types::Type;

/// What a term was made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Result,
    Binding(BindingId),
    /// The type of a literal, an instruction or a call.
    Expr(ExprId),
    /// The type that an instruction takes this expression at.
    Operand(ExprId),
    /// What the context of a blamed expression wants of it.
    Hole,
    /// The type of something that failed. It is a variable, so it fits anywhere.
    Error,
}

/// The reason for an equation: an expression, and by way of [`Body::demand`] its context.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) expr: ExprId,
    /// Whether the type of `expr` is the left side.
    pub(crate) is_left: bool,
    /// Whether the equation joins a blamed expression to its hole.
    pub(crate) is_hole: bool,
}

pub(crate) struct Terms {
    /// By term.
    pub(crate) origins: Vec<Origin>,
    pub(crate) result: Term,
    /// By binding. With the result, these are the environment.
    pub(crate) bindings: Vec<Term>,
    /// By expression, its own type.
    pub(crate) own: Vec<Term>,
    /// By expression, the type that its context sees. Only a hole makes it another.
    pub(crate) outward: Vec<Term>,
}

pub(super) struct Extraction {
    pub(super) solver: Solver<Type, Source>,
    pub(super) terms: Terms,
    pub(super) equations: Vec<(Term, Term, Source)>,
    /// The operands of `+`, `-` and `*` that are plainly `unit`.
    pub(super) not_numbers: Vec<ExprId>,
}

/// The context of each of `holes` sees a fresh variable, which is tied to the expression only by
/// an equation at the very end. The equations have the same solutions, but that is where they fail.
pub(super) fn extract(body: &Body, holes: &[ExprId]) -> Extraction {
    // No type has parts, so the work is linear and needs no budget.
    let mut solver = Solver::new(usize::MAX);
    let result = match body.result.and_then(|it| it.ty) {
        Some(ty) => solver.apply(ty, &[]),
        None => solver.variable(),
    };
    let size = body.exprs.len();
    let mut origins = Vec::with_capacity(2 * size + body.bindings.len() + 1);
    origins.push(if is_unknown(body.result) { Origin::Error } else { Origin::Result });
    let own = Vec::with_capacity(size);
    let outward = Vec::with_capacity(size);
    let terms =
        Terms { origins, result, bindings: vec![result; body.bindings.len()], own, outward };
    let equations = Vec::with_capacity(size);
    let mut extraction = Extraction { solver, terms, equations, not_numbers: Vec::new() };

    for (id, binding) in body.bindings.iter().filter(|&(id, _)| body.plain_value(id).is_none()) {
        let origin =
            if is_unknown(binding.annotation) { Origin::Error } else { Origin::Binding(id) };
        let term = extraction.term(binding.annotation.and_then(|it| it.ty), origin);
        extraction.terms.bindings[index_of(id)] = term;
    }
    let mut is_hole = vec![false; size];
    holes.iter().for_each(|&it| is_hole[index_of(it)] = true);
    for (expr, _) in body.exprs.iter() {
        let own = extraction.own_type(body, expr);
        let outward = match is_hole[index_of(expr)] {
            true => extraction.term(None, Origin::Hole),
            false => extraction.unless_unit_operand(body, expr, own),
        };
        extraction.terms.own.push(own);
        extraction.terms.outward.push(outward);
        extraction.meet_demand(body, expr, outward);
    }
    for &expr in holes {
        let Terms { own, outward, .. } = &extraction.terms;
        let source = Source { expr, is_left: true, is_hole: true };
        extraction.equations.push((own[index_of(expr)], outward[index_of(expr)], source));
    }
    extraction
}

fn is_unknown(annotation: Option<Annotation>) -> bool {
    annotation.is_some_and(|it| it.ty.is_none())
}

impl Extraction {
    /// A type, or a fresh variable.
    fn term(&mut self, ty: Option<Type>, origin: Origin) -> Term {
        self.terms.origins.push(origin);
        match ty {
            Some(ty) => self.solver.apply(ty, &[]),
            None => self.solver.variable(),
        }
    }

    fn own_type(&mut self, body: &Body, expr: ExprId) -> Term {
        if let Some(source) = body.source(expr) {
            return self.terms.outward[index_of(source)];
        }
        let ty = match body.exprs[expr].kind {
            ExprKind::Local(binding) => return self.terms.bindings[index_of(binding)],
            ExprKind::Integer => Some(Type::I32),
            ExprKind::Instruction(instruction) => Some(instruction.result),
            ExprKind::Set | ExprKind::Empty => Some(Type::Unit),
            ExprKind::Call(_) => None,
            _ => return self.term(None, Origin::Error),
        };
        self.term(ty, Origin::Expr(expr))
    }

    /// Keeps the other operand from being blamed for not being `unit` too.
    fn unless_unit_operand(&mut self, body: &Body, expr: ExprId, own: Term) -> Term {
        let Role::Part(parent, _) = body.exprs[expr].role else { return own };
        let is_unit = matches!(self.solver.view(own), View::Apply(Type::Unit, _));
        if !is_unit || body.exprs[parent].kind != ExprKind::Arithmetic {
            return own;
        }
        self.not_numbers.push(expr);
        self.term(None, Origin::Error)
    }

    fn meet_demand(&mut self, body: &Body, expr: ExprId, found: Term) {
        let (wanted, is_left) = match body.demand(expr) {
            Some(Demand::Operand { instruction, index, .. }) => {
                (self.term(Some(instruction.operands[index]), Origin::Operand(expr)), true)
            }
            Some(Demand::Sibling { sibling, .. }) if sibling < expr => {
                (self.terms.outward[index_of(sibling)], false)
            }
            Some(Demand::Value(binding)) if body.plain_value(binding).is_some() => {
                self.terms.bindings[index_of(binding)] = found;
                return;
            }
            Some(Demand::Value(binding)) => (self.terms.bindings[index_of(binding)], true),
            Some(Demand::Assigned { target, .. }) => {
                let ExprKind::Local(_) = body.exprs[target].kind else { return };
                (self.terms.own[index_of(target)], true)
            }
            Some(Demand::Result) => (self.terms.result, false),
            Some(Demand::Sibling { .. }) | None => return,
        };
        let (left, right) = if is_left { (found, wanted) } else { (wanted, found) };
        self.equations.push((left, right, Source { expr, is_left, is_hole: false }));
    }
}
