//! Swapping the operators for `int` and for `float`.

use surmise_base::Diagnostic;
use surmise_base::words::code;
use surmise_syntax::TextRange;
use surmise_unify::{Failure, View};

use crate::hir::{Body, CallForm, ExprId, ExprKind, IntKind, Literal};
use crate::infer::Conflict;
use crate::reasons::Solution;
use crate::types::predefined::{FLOAT, INT};
use crate::types::{Head, Role, Site};

const OPERATORS: [(&str, &str); 5] =
    [("+", "+."), ("-", "-."), ("*", "*."), ("/", "/."), ("~-", "~-.")];

/// The operator's place, whether it is for floats, and how its counterpart is written.
fn arithmetic(body: &Body, expr: ExprId) -> Option<(TextRange, bool, &'static str)> {
    let ExprKind::Apply { callee, form: CallForm::Operator, .. } = body.exprs[expr].kind else {
        return None;
    };
    let ExprKind::Variable(path, _) = &body.exprs[callee].kind else { return None };
    let name = body.text(path.last).as_str();
    let &(int, float) = OPERATORS.iter().find(|it| it.0 == name || it.1 == name)?;
    let counterpart = if name == float { int } else { float };
    Some((path.last.range, name == float, counterpart.trim_start_matches('~')))
}

/// Offers the other operator where `int` and `float` clash in a sum or a product. The operators
/// and whole numbers around it change too, or the fix would only move the error.
pub(super) fn with_swapped_operator(
    solution: Solution<'_>,
    conflict: &Conflict,
    diagnostic: Diagnostic,
) -> Diagnostic {
    let Solution { body, item, inference, .. } = solution;
    let equation = &inference.solver.equations()[conflict.equation];
    let Some(Failure::Clash { left, right }) = equation.failure else { return diagnostic };
    let is = |term, id| matches!(inference.solver.view(term), View::Apply(Head::Named(own), _) if *own == id);
    if !(is(left, INT) && is(right, FLOAT) || is(left, FLOAT) && is(right, INT)) {
        return diagnostic;
    }
    let (site, owner) = match (equation.reason.site, equation.reason.role) {
        (Site::Expr(site), Role::Argument { call, .. }) => (site, Some(call)),
        (Site::Expr(site), _) => (site, None),
        _ => return diagnostic,
    };
    let Some((mut root, (place, is_float, counterpart))) =
        [Some(site), owner].into_iter().flatten().find_map(|it| Some((it, arithmetic(body, it)?)))
    else {
        return diagnostic;
    };
    let is_alike = |expr| arithmetic(body, expr).is_some_and(|it| it.1 == is_float);
    // A parent is lowered after its parts.
    for (expr, _) in body.exprs.iter().filter(|it| is_alike(it.0)) {
        root = if body.parts(expr).contains(&root) { expr } else { root };
    }

    let mut pending = vec![root];
    let mut edits = Vec::new();
    while let Some(expr) = pending.pop() {
        let range = body.exprs[expr].range;
        match (&body.exprs[expr].kind, arithmetic(body, expr)) {
            (_, Some((operator, own, counterpart))) if own == is_float => {
                edits.push((item.span(operator), counterpart.to_owned()));
                pending.extend(body.parts(expr));
            }
            (ExprKind::Literal(Literal::Int(IntKind::Plain, _)), _) if !is_float => {
                edits.push((item.span(TextRange::empty(range.end())), ".".to_owned()));
            }
            (ExprKind::Literal(Literal::Float(_)), _) if is_float => {
                return with_float_literal(solution, site, diagnostic);
            }
            _ => {}
        }
    }
    diagnostic.with_fix(format!("Change {} to {}", solution.quote(place), code(counterpart)), edits)
}

/// Where the rest of the arithmetic is plainly in floats, a whole number is what must change.
fn with_float_literal(solution: Solution<'_>, site: ExprId, diagnostic: Diagnostic) -> Diagnostic {
    let expr = &solution.body.exprs[site];
    let ExprKind::Literal(Literal::Int(IntKind::Plain, Some(value))) = expr.kind else {
        return diagnostic;
    };
    diagnostic.with_fix(
        format!("Change to `{value}.`"),
        [(solution.item.span(expr.range), format!("{value}."))],
    )
}
