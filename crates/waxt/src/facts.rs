//! What `ide` asks about a function.

mod completion;
mod describe;
mod printer;
mod prospect;
mod refactoring;
mod trace;

use surmise_base::{
    Call, Db, Expression, Facts, Hint, HintKind, Item, Reference, Scope, Symbol, SymbolKind,
};
use surmise_syntax::{RawKind, TextRange, TextSize};

pub(crate) use completion::{completions, signature};
pub(crate) use describe::{describe, expression_types};
use printer::Printer;
pub(crate) use prospect::prospect;
pub(crate) use refactoring::Moves;
pub(crate) use trace::trace;

use crate::hir::{Binding, Body, Expr, ExprId, ExprKind, Role, callee, lower};
use crate::infer::{Slot, infer, interface};

/// The id of the function's own symbol. Bindings and expressions go by their places in the arenas.
const FUNCTION: u32 = u32::MAX;

/// Marks the id of an expression as standing for just the instruction at its head.
const HEAD: u32 = 1 << 31;

pub(crate) fn facts(db: &dyn Db, item: Item) -> Facts {
    let body = lower(db, item);
    let printer = Printer::new(db, item);
    let mut facts = Facts::default();
    if let Some((name, range)) = body.name.clone() {
        facts.symbols.push(Symbol {
            extent: item.syntax::<RawKind>(db).range(),
            top_level: true,
            scope: Scope::File,
            ty: printer.function_type().map(Into::into),
            ..Symbol::new(FUNCTION, name, SymbolKind::Function, range)
        });
        if body.result.is_none() {
            facts.hints.extend(hint(&printer, HintKind::Result, range, interface(db, item).result));
        }
    }
    for ((id, binding), &slot) in body.bindings.iter().zip(&infer(db, item).bindings) {
        facts.symbols.push(Symbol {
            extent: binding.extent,
            scope: Scope::Local(binding.scope),
            ty: printer.show(slot).map(Into::into),
            ..Symbol::new(
                id.into_raw().into(),
                binding.name.clone(),
                kind_of(binding),
                binding.range,
            )
        });
        // A parameter that is already in brackets is half-way to its annotation.
        let is_plain = binding.value.is_some() || binding.extent == binding.range;
        if binding.annotation.is_none() && is_plain {
            let kind =
                if binding.value.is_some() { HintKind::Variable } else { HintKind::Parameter };
            facts.hints.extend(hint(&printer, kind, binding.range, slot));
        }
    }
    let annotations = body.bindings.values().filter_map(|it| it.annotation).chain(body.result);
    facts.references.extend(annotations.map(|it| Reference::new(it.range, SymbolKind::Type, None)));
    for (id, expr) in body.exprs.iter() {
        add_expression(db, item, body, id, expr, &mut facts);
    }
    facts
}

fn kind_of(binding: &Binding) -> SymbolKind {
    if binding.value.is_some() { SymbolKind::Variable } else { SymbolKind::Parameter }
}

/// A type is shown as it would be written: `name i32`, `[x : i32]` or `x : i32`.
fn hint(printer: &Printer<'_>, kind: HintKind, name: TextRange, slot: Slot) -> Option<Hint> {
    let ty = printer.show(slot)?;
    let is_writable = printer.is_known(slot);
    let before = if kind == HintKind::Result { " " } else { " : " };
    let after = if kind == HintKind::Parameter && is_writable { "]" } else { "" };
    let opener = (!after.is_empty()).then(|| (TextRange::empty(name.start()), "[".to_owned()));
    let written = (TextRange::empty(name.end()), format!("{before}{ty}{after}"));
    let edits = opener.into_iter().chain([written]).filter(|_| is_writable).collect();
    Some(Hint { kind, symbol: name, offset: name.end(), before, ty: ty.into(), after, edits })
}

fn add_expression(
    db: &dyn Db,
    item: Item,
    body: &Body,
    id: ExprId,
    expr: &Expr,
    facts: &mut Facts,
) {
    let number = id.into_raw().into_u32();
    if expr.kind != ExprKind::Empty && !expr.range.is_empty() {
        facts.expressions.push(Expression { id: number, range: expr.range });
    }
    match &expr.kind {
        &ExprKind::Local(binding) => {
            let binding = &body.bindings[binding];
            let is_write = matches!(expr.role, Role::Part(parent, 0) if body.exprs[parent].kind == ExprKind::Set);
            let target = Some(item.span(binding.range));
            facts.references.push(Reference {
                is_write,
                ..Reference::new(expr.range, kind_of(binding), target)
            });
        }
        ExprKind::Call(name) | ExprKind::Unbound(name) => {
            let function = callee(db, item, name);
            let target = function.and_then(|it| Some(it.span(lower(db, it).name.as_ref()?.1)));
            if target.is_some() {
                facts.references.push(Reference::new(expr.head, SymbolKind::Function, target));
            }
        }
        ExprKind::Instruction(_) | ExprKind::Arithmetic => {
            facts.references.push(Reference::new(expr.head, SymbolKind::Function, None));
            facts.expressions.push(Expression { id: number | HEAD, range: expr.head });
        }
        _ => {}
    }
    if matches!(expr.kind, ExprKind::Call(_) | ExprKind::Instruction(_) | ExprKind::Arithmetic) {
        let ends = expr.parts.iter().map(|&it| body.exprs[it].range.end() + TextSize::new(1));
        let range = TextRange::new(expr.head.end(), expr.close);
        facts.calls.push(Call { id: number, range, boundaries: ends.collect() });
    }
}
