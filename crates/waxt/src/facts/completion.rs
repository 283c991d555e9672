//! Help while typing: what can be written next, and the signature of a call.

use surmise_base::{Completion, Completions, Db, Item, Signature, SymbolKind};
use surmise_syntax::{Element, TextSize};

use super::{Printer, kind_of};
use crate::hir::{ExprId, ExprKind, callee, lower};
use crate::infer::infer;
use crate::instructions::{self, ARITHMETIC};
use crate::syntax::{Kind, Node};
use crate::types::{Type, function_type};

/// How the operands and result of `+`, `-` and `*` are shown before they have a type.
const NUMBER: &str = "number";

/// The place is the same at the end of a word and after the space that follows it, so what is
/// offered there has to serve both.
pub(crate) fn completions(db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
    let Some((item, offset)) = place else { return Completions::Also(Vec::new()) };
    let last_byte = offset.checked_sub(1.into()).unwrap_or_default();
    let mut parent: Node<'_> = item.syntax(db);
    let mut outer = parent;
    let token = loop {
        match parent.element_at(last_byte) {
            Some(Element::Node(node)) => outer = std::mem::replace(&mut parent, node),
            Some(Element::Token(token)) => break token.kind(),
            None => return Completions::Only(Vec::new()),
        }
    };
    let types = || {
        Type::ALL.map(|ty| Completion {
            name: ty.name().into(),
            kind: SymbolKind::Type,
            ty: None,
            declaration: None,
        })
    };
    let is_in_let = outer.kind() == Kind::Binding && outer.token(Kind::LBracket).is_none();
    Completions::Only(match (parent.kind(), token) {
        (Kind::Error, _) => return Completions::Also(Vec::new()),
        (Kind::Form, _) if token != Kind::RParen => return Completions::Also(built_in()),
        (Kind::TypeName, _) if is_in_let => {
            types().into_iter().chain(locals(db, item, offset)).collect()
        }
        (Kind::TypeName, _) | (Kind::Binding, Kind::Colon) | (Kind::Function, Kind::Word) => {
            types().into()
        }
        _ => locals(db, item, offset),
    })
}

fn built_in() -> Vec<Completion> {
    let arithmetic = ARITHMETIC.map(|name| (name.into(), function_type(&[NUMBER; 2], NUMBER)));
    let all =
        instructions::all().iter().map(|it| (it.name.clone(), it.type_text())).chain(arithmetic);
    all.map(|(name, ty)| Completion {
        name,
        kind: SymbolKind::Function,
        ty: Some(ty),
        declaration: None,
    })
    .collect()
}

/// Innermost first. Only these can be values.
fn locals(db: &dyn Db, item: Item, offset: TextSize) -> Vec<Completion> {
    let printer = Printer::new(db, item);
    let bindings = lower(db, item).bindings.values().zip(&infer(db, item).bindings);
    let visible = bindings.rev().filter(|(binding, _)| binding.scope.contains_inclusive(offset));
    let complete = |(binding, &slot): (&crate::hir::Binding, _)| Completion {
        name: binding.name.clone(),
        kind: kind_of(binding),
        ty: printer.show(slot),
        declaration: None,
    };
    visible.map(complete).collect()
}

pub(crate) fn signature(db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
    let expr = &lower(db, item).exprs[ExprId::from_raw(call.into())];
    let (parameters, result) = match &expr.kind {
        ExprKind::Instruction(it) => {
            (it.operands.iter().map(Type::to_string).collect(), it.result.to_string())
        }
        ExprKind::Call(name) => {
            let function = callee(db, item, name)?;
            let (types, result) = Printer::new(db, function).partial_type();
            let parameters = lower(db, function).parameters().zip(types);
            (parameters.map(|((_, it), ty)| format!("[{} : {ty}]", it.name)).collect(), result)
        }
        _ => (vec![NUMBER.to_owned(); 2], NUMBER.to_owned()),
    };
    let space = if parameters.is_empty() { "" } else { " " };
    let before = format!("({}{space}", item.source(db, expr.head));
    Some(Signature { before, parameters, separator: " ", after: format!(") => {result}") })
}
