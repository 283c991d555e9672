//! The wording of a `type-mismatch` inside one function.

use rustc_hash::FxHashSet;
use surmise_base::words::{code, excerpt};
use surmise_base::{Diagnostic, Reason, Span, codes};
use surmise_syntax::TextRange;
use surmise_unify::Equation;

use crate::hir::{Demand, ExprId, ExprKind, Role};
use crate::infer::Source;
use crate::instructions;
use crate::reasons::Typed;
use crate::types::Type;

pub(super) fn check(typed: &Typed<'_>) -> impl Iterator<Item = Diagnostic> {
    // Two operands that are wrong in the same way are one mistake, most likely the instruction.
    let mut faulty_instructions = FxHashSet::default();
    let is_news = move |equation: &&Equation<Source>| match typed.body.demand(equation.reason.expr)
    {
        Some(Demand::Operand { parent, .. }) => faulty_instructions
            .insert((parent, [equation.left, equation.right].map(|it| typed.solved.known(it)))),
        _ => true,
    };
    let conflicts =
        typed.solved.failures().filter(is_news).filter_map(|equation| conflict(typed, equation));
    conflicts.chain(typed.solved.not_numbers.iter().filter_map(|&it| not_a_number(typed, it)))
}

fn conflict(typed: &Typed<'_>, equation: &Equation<Source>) -> Option<Diagnostic> {
    let &Equation { left, right, reason: Source { expr, is_left, .. }, .. } = equation;
    let (found_term, wanted_term) = if is_left { (left, right) } else { (right, left) };
    let found = typed.solved.known(found_term)?;
    let wanted = typed.solved.known(wanted_term)?;
    let body = typed.body;
    let ty = wanted.quoted();
    let mut wanted_at = typed.root(wanted_term);
    let expectation = match body.demand(expr)? {
        Demand::Operand { parent, instruction, index } => {
            let message = format!(
                "{} expects {ty} as its {}",
                code(&instruction.name),
                instruction.operand_name(index)
            );
            let span = typed.item.span(body.exprs[parent].head);
            wanted_at = Some(Reason {
                message: format!(
                    "{} is {}",
                    code(&instruction.name),
                    code(instruction.type_text())
                ),
                span,
            });
            message
        }
        Demand::Sibling { parent, .. } if body.exprs[parent].kind == ExprKind::If => {
            format!("both branches of this `if` must be {ty}")
        }
        Demand::Sibling { parent, .. } => {
            format!("both operands of this {} must be {ty}", typed.quote_head(parent))
        }
        Demand::Value(binding) if body.plain_value(binding).is_some() => {
            format!("{} is used as {ty}", typed.quote_binding(binding))
        }
        Demand::Value(binding) => format!("{} is declared as {ty}", typed.quote_binding(binding)),
        Demand::Assigned { target, .. } => format!("{} holds {ty}", typed.quote(target)),
        Demand::Result => format!("{} is declared to return {ty}", typed.quote_name()),
    };
    let place = body.tail(expr);
    let error = error_at(typed, place, &expectation, found);
    Some(with_conversion(
        with_reasons(error, [wanted_at, typed.root(found_term)]),
        typed,
        place,
        found,
        wanted,
    ))
}

fn not_a_number(typed: &Typed<'_>, operand: ExprId) -> Option<Diagnostic> {
    let Role::Part(parent, _) = typed.body.exprs[operand].role else { return None };
    let message = format!("{} expects a number", typed.quote_head(parent));
    let error = error_at(typed, typed.body.tail(operand), &message, Type::Unit);
    let wanted_at = Reason { message, span: typed.item.span(typed.body.exprs[parent].head) };
    Some(with_reasons(error, [Some(wanted_at), typed.root(typed.term(operand))]))
}

pub(super) fn error_at(
    typed: &Typed<'_>,
    expr: ExprId,
    expectation: &str,
    found: Type,
) -> Diagnostic {
    let message = format!("{expectation}, but {} is {}", typed.quote(expr), found.quoted());
    Diagnostic::error(codes::TYPE_MISMATCH, typed.span(expr), message)
}

/// Adds the reasons that are anywhere but at the error itself.
pub(super) fn with_reasons(
    mut error: Diagnostic,
    reasons: impl IntoIterator<Item = Option<Reason>>,
) -> Diagnostic {
    for Reason { message, span } in reasons.into_iter().flatten() {
        if span != error.place && error.related.iter().all(|it| it.place != span) {
            error = error.with_related(span, message);
        }
    }
    error
}

/// Offers to write a constant at the wanted type, or to convert any other number.
pub(super) fn with_conversion(
    mut error: Diagnostic,
    typed: &Typed<'_>,
    expr: ExprId,
    found: Type,
    wanted: Type,
) -> Diagnostic {
    let Some(conversion) = instructions::conversion(found, wanted) else { return error };
    let range = typed.body.exprs[expr].range;
    let is_integer = typed.body.exprs[expr].kind == ExprKind::Integer;
    error.rule.get_or_insert_with(|| match is_integer {
        true => "a bare integer is always `i32`".to_owned(),
        false => "a number never changes its type without a conversion".to_owned(),
    });
    if is_integer {
        let constant = format!("({wanted}.const {})", typed.text(range));
        return error
            .with_fix(format!("Change to {}", excerpt(&constant)), [(typed.span(expr), constant)]);
    }
    let at = |offset| -> Span { typed.item.span(TextRange::empty(offset)) };
    let edits =
        [(at(range.start()), format!("({} ", conversion.name)), (at(range.end()), ")".to_owned())];
    error.with_possible_fix(format!("Convert with {}", code(&conversion.name)), edits)
}
