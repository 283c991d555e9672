//! The type of a symbol or an expression, and why.

use surmise_base::words::code;
use surmise_base::{Db, Description, Item, Reason, Span, Subject, TypedExpression, index_of};
use surmise_unify::Term;

use super::{FUNCTION, HEAD, Printer};
use crate::hir::{BindingId, ExprId, ExprKind, callee, lower};
use crate::infer::{Slot, interface};
use crate::reasons::{Chain, Typed};
use crate::types::function_type;

pub(crate) fn describe(db: &dyn Db, item: Item, subject: Subject) -> Description {
    let typed = Typed::new(db, item);
    let printer = Printer::new(db, item);
    match subject {
        Subject::Symbol(FUNCTION) => function(&typed, &printer),
        Subject::Symbol(id) => binding(&typed, &printer, BindingId::from_raw(id.into())),
        Subject::Expression(id) if id & HEAD != 0 => {
            head(&typed, &printer, ExprId::from_raw((id ^ HEAD).into()))
        }
        Subject::Expression(id) => expression(&typed, &printer, ExprId::from_raw(id.into())),
    }
}

pub(crate) fn expression_types(db: &dyn Db, item: Item) -> Vec<TypedExpression> {
    let typed = Typed::new(db, item);
    let printer = Printer::new(db, item);
    let written = typed.body.exprs.iter().filter(|(_, it)| it.kind != ExprKind::Empty);
    let with_type = written.map(|(id, expr)| {
        let slot = match (&expr.kind, own_result(&typed, id)) {
            (&ExprKind::Local(local), _) => {
                typed.solved.slot(typed.solved.terms.bindings[index_of(local)])
            }
            (_, Some((_, result))) => result,
            _ => typed.solved.slot(typed.term(id)),
        };
        TypedExpression::new(expr.range, printer.show(slot))
    });
    with_type.collect()
}

fn of_term(
    typed: &Typed<'_>,
    printer: &Printer<'_>,
    term: Term,
    chain: Chain,
    place: Span,
) -> Description {
    let slot = typed.solved.slot(term);
    let ty = printer.show(slot);
    let Chain { mut reasons, continues } = chain;
    if let Some(variable) = ty.as_ref().filter(|_| !printer.is_known(slot)) {
        let message =
            format!("nothing in the file settles {}; a use or a call would", code(variable));
        reasons.push(Reason { message, span: place });
    }
    Description { ty: ty.map(Into::into), reasons, continues, ..Description::default() }
}

/// Its reasons are those of its result, since each parameter has its own.
fn function(typed: &Typed<'_>, printer: &Printer<'_>) -> Description {
    let result = typed.solved.terms.result;
    let (parameters, shown) = printer.partial_type();
    let name = typed.text(typed.name_span().range);
    let mut chain = typed.chain(result);
    chain.reasons.extend(repeated_variables(typed, printer));
    Description {
        ty: printer.function_type().map(Into::into),
        heading: Some(format!("{name}: {}", function_type(&parameters, &shown))),
        ..of_term(typed, printer, result, chain, typed.name_span())
    }
}

/// Why the function's type has one variable in several places.
fn repeated_variables(typed: &Typed<'_>, printer: &Printer<'_>) -> Vec<Reason> {
    /// Only so many parameters are compared.
    const MAX_PARAMETERS: usize = 16;
    let terms = &typed.solved.terms;
    let parameters = typed.body.parameters().take(MAX_PARAMETERS);
    let parameters =
        parameters.map(|(id, _)| (typed.quote_binding(id), terms.bindings[index_of(id)]));
    let places: Vec<_> = parameters.chain([("the result".to_owned(), terms.result)]).collect();
    let mut reasons: Vec<Reason> = Vec::new();
    for (index, (name, term)) in places.iter().enumerate() {
        let slot = typed.solved.slot(*term);
        let twin = places[..index].iter().find(|(_, other)| typed.solved.slot(*other) == slot);
        let variable = printer.show(slot).filter(|_| !printer.is_known(slot));
        let (Some((twin_name, twin)), Some(variable)) = (twin, variable) else { continue };
        let mut chain = typed.sameness(*term, *twin);
        if let Some(last) = chain.last_mut() {
            last.message += &format!(", so {name} and {twin_name} share {}", code(variable));
        }
        chain.retain(|new| !reasons.contains(new));
        reasons.extend(chain);
    }
    reasons
}

fn binding(typed: &Typed<'_>, printer: &Printer<'_>, id: BindingId) -> Description {
    let term = typed.solved.terms.bindings[index_of(id)];
    let slot = typed.solved.slot(term);
    // A value that is blamed for an error has another type than the name that it is bound to.
    let agrees = |&value: &ExprId| {
        let result = own_result(typed, value).map_or(slot, |(_, result)| result);
        typed.term(value) == term && printer.show(result) == printer.show(slot)
    };
    let chain = match typed.body.plain_value(id).filter(agrees) {
        Some(value) => Chain {
            reasons: typed.demand(value).into_iter().collect(),
            continues: printer.is_known(slot).then(|| typed.span(value)),
        },
        None => typed.chain(term),
    };
    of_term(typed, printer, term, chain, typed.item.span(typed.body.bindings[id].range))
}

/// The function that an expression calls and its result, if the function settles that by itself.
fn own_result(typed: &Typed<'_>, expr: ExprId) -> Option<(Item, Slot)> {
    let ExprKind::Call(name) = &typed.body.exprs[expr].kind else { return None };
    let function = callee(typed.db, typed.item, name)?;
    Some((function, interface(typed.db, function).result))
        .filter(|(_, result)| matches!(result, Slot::Known(_)))
}

fn expression(typed: &Typed<'_>, printer: &Printer<'_>, id: ExprId) -> Description {
    if let ExprKind::Local(local) = typed.body.exprs[id].kind {
        return binding(typed, printer, local);
    }
    let Some((function, Slot::Known(ty))) = own_result(typed, id) else {
        return of_term(typed, printer, typed.term(id), typed.chain_of_expr(id), typed.span(id));
    };
    let message = format!("{} returns {}", typed.quote_head(id), ty.quoted());
    Description {
        ty: Some(ty.name().into()),
        reasons: vec![Reason { message, span: typed.span(id) }],
        continues: lower(typed.db, function).name.as_ref().map(|&(_, range)| function.span(range)),
        ..Description::default()
    }
}

/// The instruction itself, rather than its result.
fn head(typed: &Typed<'_>, printer: &Printer<'_>, id: ExprId) -> Description {
    let expr = &typed.body.exprs[id];
    let mut description = Description::default();
    let ty = match expr.kind {
        ExprKind::Instruction(instruction) => Some(instruction.type_text()),
        _ => {
            description = expression(typed, printer, id);
            description
                .notes
                .push("Both operands and the result share one numeric type.".to_owned());
            description.ty.as_ref().map(|ty| function_type(&[&ty.text; 2], &ty.text))
        }
    };
    let heading = ty.as_ref().map(|ty| format!("{}: {ty}", typed.text(expr.head)));
    Description { ty: ty.map(Into::into), heading, ..description }
}
