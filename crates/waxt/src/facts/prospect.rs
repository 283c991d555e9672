//! What completion should offer first: the names and instructions whose types fit.

use rustc_hash::FxHashMap;
use surmise_base::prospect::{Cursor, Fit, Position, Prospect};
use surmise_base::{Db, Item, Name, index_of, name_index};
use surmise_syntax::RawKind;

use crate::hir::{Demand, ExprId, ExprKind, NAMESPACE, Role, callee, lower};
use crate::infer::{Outcome, Slot, infer, interface, program};
use crate::instructions;
use crate::types::Type;

const COMMON: &[&str] = &[
    "i32",
    "i32.const",
    "i64.const",
    "f64.const",
    "f32.const",
    "i32.add",
    "i32.eqz",
    "i32.sub",
    "i32.mul",
    "i32.load",
    "i32.store",
    "i32.eq",
    "i32.lt_s",
];

pub(crate) fn prospect(db: &dyn Db, cursor: Cursor) -> Prospect {
    let tokens = cursor.item.syntax::<RawKind>(db).all_tokens().filter(|it| !it.is_trivia());
    let last = tokens.take_while(|it| it.range().end() <= cursor.start()).last();
    let position =
        if last.is_some_and(|it| it.text() == "func") { Position::Closed } else { Position::Any };
    Prospect {
        position,
        fits: fits(db, cursor).unwrap_or_default(),
        common: COMMON,
        ..Prospect::default()
    }
}

fn known(db: &dyn Db, item: Item, slot: Slot) -> Option<Type> {
    match program(db).outcome(item, slot) {
        Outcome::Known(ty) => Some(ty),
        _ => None,
    }
}

fn fits(db: &dyn Db, Cursor { item, word, .. }: Cursor) -> Option<FxHashMap<Name, Fit>> {
    let body = lower(db, item);
    let (id, expr) = body.exprs.iter().find(|(_, it)| Some(it.head) == word)?;
    let goal = expected(db, item, id);
    // The operands that are written already say much about what is applied to them.
    let operands: Vec<_> = expr.parts.iter().map(|&it| type_of(db, item, it)).collect();
    let agree = |a: Option<Type>, b: Option<Type>| a.zip(b).is_none_or(|(a, b)| a == b);
    let fit = |parameters: Vec<Option<Type>>, result: Option<Type>| {
        let takes_them = operands.len() <= parameters.len()
            && parameters.iter().zip(&operands).all(|(&a, &b)| agree(a, b));
        let fit = match (goal.and(result), operands.len() == parameters.len()) {
            (Some(_), true) => Fit::Exact,
            (None, false) => Fit::Unknown,
            _ => Fit::Partial,
        };
        fit.or_wrong(takes_them && agree(goal, result))
    };
    let instructions = instructions::all().iter().map(|it| {
        (it.name.clone(), fit(it.operands.iter().copied().map(Some).collect(), Some(it.result)))
    });
    let functions = name_index(db).in_namespace(NAMESPACE).map(|(name, function)| {
        let (own, known) = (interface(db, function), |&it: &Slot| known(db, function, it));
        (name.clone(), fit(own.parameters.iter().map(known).collect(), known(&own.result)))
    });
    let locals = body.bindings.values().zip(&infer(db, item).bindings);
    let locals = locals.map(|(it, &slot)| match expr.head == expr.range {
        true => (it.name.clone(), fit(Vec::new(), known(db, item, slot))),
        false => (it.name.clone(), Fit::Wrong),
    });
    Some(instructions.chain(functions).chain(locals).collect())
}

fn type_of(db: &dyn Db, item: Item, expr: ExprId) -> Option<Type> {
    let body = lower(db, item);
    match &body.exprs[expr].kind {
        ExprKind::Instruction(it) => Some(it.result),
        &ExprKind::Local(binding) => {
            known(db, item, *infer(db, item).bindings.get(index_of(binding))?)
        }
        ExprKind::Call(name) => {
            callee(db, item, name).and_then(|it| known(db, it, interface(db, it).result))
        }
        _ => None,
    }
}

/// The type that the code around an expression asks of it.
fn expected(db: &dyn Db, item: Item, expr: ExprId) -> Option<Type> {
    let body = lower(db, item);
    if let Role::Part(parent, index) = body.exprs[expr].role {
        match &body.exprs[parent].kind {
            ExprKind::Instruction(it) => return it.operands.get(index as usize).copied(),
            ExprKind::Call(name) => {
                let function = callee(db, item, name)?;
                return known(
                    db,
                    function,
                    *interface(db, function).parameters.get(index as usize)?,
                );
            }
            ExprKind::If if index == 0 => return Some(Type::I32),
            _ if body.source(parent) == Some(expr)
                && let Some(ty) = expected(db, item, parent) =>
            {
                return Some(ty);
            }
            _ => {}
        }
    }
    match body.demand(expr)? {
        Demand::Sibling { sibling: other, .. } | Demand::Assigned { target: other, .. } => {
            type_of(db, item, other)
        }
        Demand::Value(binding) => body.bindings[binding].annotation?.ty,
        Demand::Result => body.result?.ty,
        Demand::Operand { .. } => None,
    }
}
