//! Signature help: the calls in an item, and the parameters of the function that each one calls.

use rustc_hash::FxHashSet;
use surmise_base::{Call, Db, Item, Name, Signature};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::View;

use super::ids::{number, numbered};
use super::solution;
use super::spelling::{Speller, standing_alone};
use crate::hir::{Body, CallForm, ExprId, ExprKind};
use crate::solution::Solution;
use crate::types::Head;

/// The calls of the item, each with the offsets at which one argument ends and the next may start.
pub(super) fn calls(solution: Solution<'_>) -> Vec<Call> {
    let body = solution.body;
    let mut calls = Vec::new();
    let mut in_calls = FxHashSet::default();
    // In reverse, each expression comes before its parts.
    for (id, expr) in body.exprs.iter().rev() {
        match &expr.kind {
            ExprKind::Apply { callee, arguments, form: CallForm::Plain } => {
                in_calls.extend(body.parts(id));
                let range = TextRange::new(
                    body.exprs[*callee].range.end().min(expr.range.end()),
                    expr.range.end(),
                );
                let boundaries =
                    arguments.iter().map(|it| body.exprs[it.value].range.end() + TextSize::of(' '));
                calls.push(Call { id: number(id), range, boundaries: boundaries.collect() });
            }
            ExprKind::Apply { callee, .. } => _ = in_calls.insert(*callee),
            // A function's name is a call that has no arguments yet.
            ExprKind::Variable(..) if !in_calls.contains(&id) => {
                calls.push(Call {
                    id: number(id),
                    range: TextRange::empty(expr.range.end()),
                    boundaries: Vec::new(),
                });
            }
            _ => {}
        }
    }
    calls
}

/// A parameter of the function that is called.
struct Declared<'a> {
    label: Option<&'a Name>,
    is_optional: bool,
    /// The parameter as it is written in a type, with its label.
    text: String,
}

/// The signature to show for the call with this number.
pub(crate) fn signature(db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
    let solution = solution(db, item);
    let body = solution.body;
    let call = numbered(call);
    let (callee, arguments) = match &body.exprs[call].kind {
        ExprKind::Apply { callee, arguments, .. } => (*callee, &arguments[..]),
        _ => (call, &[][..]),
    };
    let mut speller = Speller::new(solution);
    speller.catch_up(body.exprs[call].range);
    let mut ty = *solution.inference.notes.exprs.get(callee)?;
    let mut declared = Vec::new();
    while let View::Apply(Head::Arrow(label), &[parameter, result]) = speller.printer.view(ty) {
        let prefix = match label {
            Some(label) if label.is_optional => format!("?{}:", label.name),
            Some(label) => format!("{}:", label.name),
            None => String::new(),
        };
        let text = format!("{prefix}{}", speller.printer.parameter(parameter));
        let is_optional = label.as_ref().is_some_and(|it| it.is_optional);
        declared.push(Declared { label: label.as_ref().map(|it| &it.name), is_optional, text });
        ty = result;
    }
    // Labels let arguments come in any order, so the parameters are shown in the order of the arguments.
    let mut parameters = Vec::new();
    if declared.iter().any(|it| it.label.is_some()) {
        for argument in arguments {
            let label = argument.label.as_ref().map(|it| &it.name);
            let exact = declared.iter().position(|it| it.label == label);
            // A label that is half typed stands for the first that starts so.
            let mark = item.source(db, TextRange::at(argument.start, TextSize::of('~')));
            let is_marked = argument.start > body.exprs[callee].range.start()
                && ["~", "?"].contains(&mark.as_str());
            let starts_so = |it: &Declared<'_>| {
                it.label.is_some_and(|it| it.starts_with(label.map_or("", |it| it.as_str())))
            };
            let position = match is_marked {
                true => exact.filter(|_| label.is_some()).or(declared.iter().position(starts_so)),
                false => exact,
            };
            parameters.extend(position.map(|it| declared.remove(it).text));
        }
    }
    // What is written next is seldom an optional argument.
    declared.sort_by_key(|it| it.is_optional);
    parameters.extend(declared.into_iter().map(|it| it.text));
    let name = match &body.exprs[callee].kind {
        ExprKind::Variable(path, _) => format!("{} : ", standing_alone(&body.spell(path))),
        _ => String::new(),
    };
    let after = format!(" -> {}", speller.printer.text(ty));
    (!parameters.is_empty()).then_some(Signature {
        before: name,
        parameters,
        separator: " -> ",
        after,
    })
}

/// Each argument that has its label written out, with the place of the label's name.
pub(super) fn labels(body: &Body) -> impl Iterator<Item = (ExprId, TextRange)> {
    let arguments = body.exprs.values().flat_map(|it| match &it.kind {
        ExprKind::Apply { arguments, .. } => &arguments[..],
        _ => &[],
    });
    let labelled = arguments.filter_map(|it| Some((it.value, it.label_range()?)));
    labelled.filter(|&(value, label)| body.exprs[value].range != label)
}
