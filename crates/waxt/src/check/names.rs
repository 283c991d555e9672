//! Names that are used as values, and what `set!` may assign.

use surmise_base::words::code;
use surmise_base::{Confidence, Db, Diagnostic, Fix, Item, Name, codes};
use surmise_syntax::TextRange;

use crate::hir::{BindingId, Body, Expr, ExprKind, callee};
use crate::instructions::{self, ARITHMETIC};

/// A suggestion or a fix reads the whole function, so only this many errors in it get one.
const MAX_HELPED: usize = 50;

pub(super) fn check(db: &dyn Db, item: Item, body: &Body) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for expr in body.exprs.values() {
        let helps = diagnostics.len() < MAX_HELPED;
        diagnostics.extend(match (&expr.kind, &expr.parts[..]) {
            (ExprKind::Unbound(name), _) => Some(unbound(db, item, body, name, expr.range, helps)),
            (ExprKind::Set, &[target, _]) => assignment(item, body, &body.exprs[target], helps),
            _ => None,
        });
    }
    diagnostics
}

fn unbound(
    db: &dyn Db,
    item: Item,
    body: &Body,
    name: &Name,
    range: TextRange,
    helps: bool,
) -> Diagnostic {
    let place = item.span(range);
    let quoted = code(name);
    let is_instruction = instructions::find(name).is_some() || ARITHMETIC.contains(&name.as_str());
    if is_instruction || callee(db, item, name).is_some() {
        let what = if is_instruction { "an instruction" } else { "a function" };
        let message = format!("{quoted} is {what}, not a value");
        return Diagnostic::error(codes::TYPE_MISMATCH, place, message)
            .with_rule(format!("{what} can only come first after a `(`"));
    }
    let error = Diagnostic::error(
        codes::UNKNOWN_NAME,
        place,
        format!("there is no variable named {quoted} here"),
    );
    if !helps {
        return error;
    }
    let in_scope = || {
        let visible = body.bindings.values().filter(|it| it.scope.contains_range(range));
        visible.map(|it| it.name.as_str())
    };
    match in_scope().find(|it| it.trim_start_matches('$') == name.trim_start_matches('$')) {
        // A forgotten `$` is too large a part of a short name to pass for a slip.
        Some(meant) => error.offering(Fix::respelling(Confidence::Likely, place, meant)),
        None => error.suggesting(name, in_scope()),
    }
}

fn assignment(item: Item, body: &Body, target: &Expr, helps: bool) -> Option<Diagnostic> {
    let place = item.span(target.range);
    let id = match target.kind {
        ExprKind::Local(id) if !body.bindings[id].name.starts_with('$') => id,
        ExprKind::Local(_) | ExprKind::Unbound(_) | ExprKind::Invalid => return None,
        _ => {
            let message = "`set!` needs the name of a variable here";
            return Some(Diagnostic::error(codes::INVALID_ASSIGNMENT, place, message));
        }
    };
    let binding = &body.bindings[id];
    let message = format!(
        "{} cannot be assigned, since its name does not start with `$`",
        code(&binding.name)
    );
    let error = Diagnostic::error(codes::INVALID_ASSIGNMENT, place, message)
        .with_related(item.span(binding.range), "it is declared here");
    let mutable = format!("${}", binding.name);
    if !helps || body.bindings.values().any(|it| it.name == mutable) {
        return Some(error);
    }
    let edits = occurrences(body, id).map(|range| (item.span(range), mutable.clone()));
    Some(error.with_fix(format!("Rename to {}", code(&mutable)), edits))
}

fn occurrences(body: &Body, id: BindingId) -> impl Iterator<Item = TextRange> {
    let uses = body.exprs.values().filter(move |it| it.kind == ExprKind::Local(id));
    [body.bindings[id].range].into_iter().chain(uses.map(|it| it.range))
}
