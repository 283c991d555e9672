//! The typing derivation of a function's body, read from the types that inference gave it.

use surmise_base::index_of;
use surmise_base::trace::{Assumption, Derivation, Judgement, MAX_JUDGEMENTS};
use surmise_syntax::{TextRange, TextSize};

use crate::facts::printer::Printer;
use crate::hir::{ExprId, ExprKind, Role, callee};
use crate::reasons::Typed;

/// It is `None` if the function is too large, or has a type that is not known.
pub(super) fn derivation(typed: &Typed<'_>) -> Option<Derivation> {
    let Typed { db, item, body, solved, .. } = *typed;
    if body.exprs.len() > MAX_JUDGEMENTS {
        return None;
    }
    let printer = Printer::new(db, item);
    let mut assumptions: Vec<Assumption> = Vec::new();
    for (_, name) in body.calls() {
        let text =
            format!("{name} : {}", Printer::new(db, callee(db, item, name)?).function_type()?);
        if assumptions.iter().all(|it| it.text != text) {
            assumptions.push(Assumption { text, scope: TextRange::up_to(TextSize::new(u32::MAX)) });
        }
    }
    for (id, binding) in body.bindings.iter() {
        let ty = printer.show(solved.slot(solved.terms.bindings[index_of(id)]))?;
        assumptions
            .push(Assumption { text: format!("{} : {ty}", binding.name), scope: binding.scope });
    }
    let roots = body.exprs.iter().filter(|(_, it)| matches!(it.role, Role::Result | Role::Dropped));
    let roots = roots.map(|(id, _)| judgement(typed, &printer, id)).collect::<Option<_>>()?;
    Some(Derivation { assumptions, roots })
}

fn judgement(typed: &Typed<'_>, printer: &Printer<'_>, id: ExprId) -> Option<Judgement> {
    let body = typed.body;
    let expr = &body.exprs[id];
    let rule = match expr.kind {
        ExprKind::Integer => "Int",
        ExprKind::Local(_) => "Var",
        ExprKind::Instruction(_) | ExprKind::Arithmetic => typed.text(expr.head),
        ExprKind::Call(_) => "Call",
        ExprKind::If => "If",
        ExprKind::Let => "Let",
        ExprKind::Set => "Set",
        ExprKind::Empty => "Unit",
        ExprKind::Unbound(_) | ExprKind::Invalid => return None,
    };
    let ty = printer.show(typed.solved.slot(typed.term(id)))?;
    // The values of a `let` are not among its parts. It is the first expression around their names.
    let own = body.bindings.values().filter(|it| {
        let around = body.exprs.iter().filter(|(_, other)| other.range.contains_range(it.range));
        around.map(|(other, _)| other).next() == Some(id)
    });
    let premises = own.filter_map(|it| it.value).chain(expr.parts.iter().copied());
    let mut whole = Judgement::new(typed.text(expr.range), expr.range, ty, rule);
    whole.premises = premises.map(|it| judgement(typed, printer, it)).collect::<Option<_>>()?;
    Some(whole)
}
