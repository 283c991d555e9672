//! The words for what inference found valid but suspect.

use surmise_base::words::{code, list};
use surmise_base::{Diagnostic, Item, codes};
use surmise_syntax::{TextRange, TextSize};

use super::warning::Warning;
use crate::hir::{Body, DefinitionKind, ExprId, ExprKind};
use crate::infer::{Discard, Discarder, Remark};
use crate::solution::Solution;
use crate::standard::Version;
use crate::types::Origin;

pub(super) fn diagnostics(solution: Solution<'_>) -> Vec<Diagnostic> {
    let Solution { db, item, body, inference } = solution;
    let at = |warning: Warning, expr: ExprId, fact: String| {
        warning.at(item.span(body.exprs[expr].range), fact)
    };
    let mut found = Vec::new();
    let mut remarks = inference.record.remarks.iter().peekable();
    while let Some(remark) = remarks.next() {
        let warning = match remark {
            Remark::Discard(discard) => {
                found.extend(discarded(solution, discard));
                continue;
            }
            Remark::NeverReturns(expr) => {
                let expr = first_result(body, *expr);
                let fact = format!(
                    "{} never returns, so nothing after it runs",
                    solution.quote_expr(expr)
                );
                Some(at(Warning::NonreturningStatement, expr, fact))
            }
            Remark::IgnoredArgument { callee, .. } if is_cast(solution, *callee) => None,
            Remark::IgnoredArgument { callee, argument } => {
                let [name, given] = [callee, argument].map(|&it| solution.quote_expr(it));
                let fact = format!("{name} never returns, so it is never given {given}");
                let warning = at(Warning::IgnoredArgument, *argument, fact);
                Some(
                    warning
                        .with_rule("each value that stands beside a function is one more argument"),
                )
            }
            Remark::LabelOmitted { callee, label } => {
                let mut labels = vec![code(label.to_string())];
                while let Some(Remark::LabelOmitted { label, .. }) = remarks.next_if(
                    |it| matches!(it, Remark::LabelOmitted { callee: other, .. } if other == callee),
                ) {
                    labels.push(code(label.to_string()));
                }
                let (name, labels) = (solution.quote_expr(*callee), list(labels, "and"));
                Some(at(
                    Warning::LabelsOmitted,
                    *callee,
                    format!("this call of {name} leaves out {labels}"),
                ))
            }
            Remark::NotOptional { argument, label } => {
                let fact =
                    format!("{} is not optional, but is given with `?`", code(format!("~{label}")));
                Some(at(Warning::NotOptional, *argument, fact))
            }
            Remark::Unerasable { pattern, label } => {
                let place = item.span(body.patterns[*pattern].range);
                let fact = format!("{} can never be left out", code(label.to_string()));
                let rule =
                    "an optional argument is left out by giving a later one that has no label";
                Some(Warning::UnerasableOptional.at(place, fact).with_rule(rule))
            }
            Remark::UselessWith(expr) => {
                let fact = "every field is given, so `with` copies nothing".to_owned();
                Some(at(Warning::UselessWith, *expr, fact))
            }
            Remark::Override { name, kind, range } => {
                let (warning, noun) = match kind.is_method() {
                    true => (Warning::MethodOverride, "method"),
                    false => (Warning::VariableOverride, "variable"),
                };
                let fact = format!("this overrides the inherited {noun} {}", code(name));
                Some(
                    warning
                        .at(item.span(*range), fact)
                        .with_rule("a `!` after the keyword says that it is meant to"),
                )
            }
            Remark::MadePublic { object, name } => {
                let keyword =
                    TextRange::at(body.exprs[*object].range.start(), TextSize::of("object"));
                let fact = format!(
                    "the type of this object makes its private method {} public",
                    code(name)
                );
                Some(Warning::MadePublic.at(item.span(keyword), fact))
            }
            Remark::EmptyArgument(range) => {
                let place = item.span(*range);
                let warning =
                    Warning::EmptyArgument.at(place, "this functor takes `()`, and not a module");
                let is_known =
                    Version::of(db, item.file(db)).is_none_or(|it| it >= Version::UNIT_ARGUMENTS);
                is_known.then_some(warning)
            }
        };
        found.extend(warning);
    }
    found
}

/// Where the name in a word is declared, if that is known.
fn origin_at(solution: Solution<'_>, range: TextRange) -> Option<Origin> {
    let mentions = &solution.inference.record.mentions;
    mentions.iter().find(|it| it.word.range == range).map(|it| it.origin)
}

/// Whether the callee is a cast such as `Obj.magic`, which does return.
fn is_cast(solution: Solution<'_>, callee: ExprId) -> bool {
    let ExprKind::Variable(path, _) = &solution.body.exprs[callee].kind else { return false };
    matches!(origin_at(solution, path.last.range), Some(Origin::Standard(module, _)) if module.name() == "Obj")
}

/// The expression after the `let`s and `;`s that this one starts with.
fn last_step(body: &Body, expr: ExprId) -> Option<ExprId> {
    match &body.exprs[expr].kind {
        ExprKind::Let(_, last) | ExprKind::Scoped(_, last) => Some(*last),
        ExprKind::Sequence(parts) => parts.last().copied(),
        _ => None,
    }
}

/// The expressions of which one gives this one its value, if it does not make that itself.
fn results(body: &Body, expr: ExprId) -> Vec<ExprId> {
    match &body.exprs[expr].kind {
        ExprKind::If(_, then, Some(otherwise)) => vec![*then, *otherwise],
        ExprKind::Match(_, arms) => arms.iter().map(|it| it.body).collect(),
        ExprKind::Try(first, arms) => {
            [*first].into_iter().chain(arms.iter().map(|it| it.body)).collect()
        }
        _ => Vec::from_iter(last_step(body, expr)),
    }
}

fn first_result(body: &Body, expr: ExprId) -> ExprId {
    std::iter::successors(Some(expr), |&it| results(body, it).first().copied())
        .last()
        .unwrap_or(expr)
}

/// The warnings for a value that is thrown away.
fn discarded(solution: Solution<'_>, discard: &Discard) -> Vec<Diagnostic> {
    let Solution { db, item, body, .. } = solution;
    if let Discarder::Ignore(word) = discard.by {
        let is_own = |it: Item| !it.file(db).standing(db).is_installed;
        if origin_at(solution, word.range).is_none_or(|it| it.item().is_some_and(is_own)) {
            return Vec::new();
        }
    }
    let ty = || code(solution.printer().text(discard.ty));
    let lost_value = || {
        let is_open = |it: ExprId| matches!(&body.exprs[it].kind, ExprKind::Scoped(definition, _) if matches!(definition.kind, DefinitionKind::Open(_)));
        let steps = std::iter::successors(Some(discard.expr), |&it| {
            last_step(body, it).filter(|_| !is_open(it))
        });
        let expr = steps.last().unwrap_or(discard.expr);
        let fact = format!(
            "{} has type {}, and its value is thrown away",
            solution.quote_expr(expr),
            ty()
        );
        let warning = Warning::NonUnitStatement.at(item.span(body.exprs[expr].range), fact);
        warning.with_rule("what stands before a `;` or in a loop should give `()`")
    };
    if discard.by == Discarder::StrictStatement {
        let Diagnostic { place, message, .. } = lost_value();
        let rule = match discard.is_function {
            true => "a function runs only when it has all its arguments",
            false => "this build lets a `;` or a loop throw away only `()`",
        };
        return vec![Diagnostic::error(codes::TYPE_MISMATCH, place, message).with_rule(rule)];
    }
    if !discard.is_function {
        return vec![lost_value()];
    }
    let mut found = Vec::new();
    let mut has_other_result = false;
    let mut pending = vec![discard.expr];
    while let Some(expr) = pending.pop() {
        let inner = results(body, expr);
        let is_call = matches!(
            body.exprs[expr].kind,
            ExprKind::Apply { .. }
                | ExprKind::MethodCall(..)
                | ExprKind::New(_)
                | ExprKind::LetOperator(..)
        );
        if is_call {
            let fact = format!(
                "{} still has type {}, so the call does not run",
                solution.quote_expr(expr),
                ty()
            );
            let warning = Warning::PartialApplication.at(item.span(body.exprs[expr].range), fact);
            found.push(warning.with_rule("a function runs only when it has all its arguments"));
        }
        has_other_result |= !is_call && inner.is_empty();
        pending.extend(inner);
    }
    found.extend((has_other_result && discard.by == Discarder::Statement).then(lost_value));
    found
}
