//! The first moment of error: a symbol whose type could not be inferred.

use surmise_base::words::{code, list};
use surmise_base::{Diagnostic, codes, name_index};

use super::fixes::{annotation, as_possibility};
use super::flaws::FlawKind;
use super::{ANNOTATE, Report, guesses};
use crate::hir::{METHODS, Unit};
use crate::infer::{Bound, Choice, Failure, Fault, Need, Parameter};
use crate::reasons::View;

const MAX_CANDIDATES_OFFERED: usize = 8;

pub(super) fn failures(view: View<'_>, report: &mut Report) {
    let name_span = || view.unit.name_span(view.db);
    if view.inference.ran_out_of_budget {
        let message = "inferring this and the bodies it depends on is past the limit on steps";
        return report.diagnostics.push(
            Diagnostic::error(codes::LIMIT_EXCEEDED, name_span(), message)
                .with_rule("an annotation saves those steps"),
        );
    }
    // The name may be a parameter's, misspelt or half typed, and so the use that it lacks.
    let has_unknown_name =
        view.inference.typing.faults.iter().any(|(_, it)| *it == Fault::UnknownName);
    for (index, parameter) in view.inference.parameters.iter().enumerate() {
        let Choice::Failed(failure) = &parameter.choice else { continue };
        if *failure == Failure::Unbounded && has_unknown_name {
            continue;
        }
        if matches!(failure, Failure::NotTried | Failure::Unbounded) {
            report.unannotated.push((report.diagnostics.len(), view.unit, index));
        }
        if let Some(error) = parameter_failure(view, index, parameter, failure) {
            report.add(view.unit, FlawKind::Parameter(index), error);
        }
    }
    if view.inference.result_failed {
        let message =
            format!("cannot infer the result of {}, since it depends only on itself", view.name());
        report
            .diagnostics
            .push(Diagnostic::error(codes::CANNOT_INFER, name_span(), message).with_rule(ANNOTATE));
    }
}

fn parameter_failure(
    view: View<'_>,
    index: usize,
    parameter: &Parameter,
    failure: &Failure,
) -> Option<Diagnostic> {
    let db = view.db;
    let binding = view.code.parameters[index];
    let name = view.binding_name(binding);
    let span = view.binding_span(binding);
    let cannot_infer = |why: &str| {
        Diagnostic::error(
            codes::CANNOT_INFER,
            span,
            format!("cannot infer the type of {name}, since {why}"),
        )
        .with_rule(ANNOTATE)
    };
    let used = |bound: &Bound| View::new(db, bound.unit);
    Some(match *failure {
        Failure::NotTried => cannot_infer("`basic` inference leaves parameters alone"),
        Failure::Unbounded => cannot_infer("nothing in the body asks for any type"),
        Failure::Endless => cannot_infer("it would have to contain itself"),
        Failure::Ambiguous => {
            let candidates = list(parameter.candidates.iter().map(|it| it.code(db)), "or");
            let message = format!("{name} could be {candidates}");
            let mut error = Diagnostic::error(codes::AMBIGUOUS_TYPE, span, message).with_rule(
                "where several types fit, annotate it, or declare a protocol with the methods it needs",
            );
            if let Some(bound) =
                parameter.bounds.iter().find(|it| matches!(it.need, Need::Method(..)))
            {
                error = error.with_related(bound.span(db), bound.sentence(db));
            }
            for ty in parameter.candidates.iter().take(MAX_CANDIDATES_OFFERED) {
                if let Some(declared) = ty.item().map(|item| Unit::of(item).name_span(db)) {
                    error = error.with_related(declared, format!("{} fits", ty.code(db)));
                }
                error.fixes.extend(annotation(view, binding, ty).map(as_possibility));
            }
            error
        }
        Failure::Disagreement(ref sites) => {
            let [first, second] = sites.each_ref().map(|it| it.ty.code(db));
            let is_text = parameter.bounds.iter().any(|it| it.need == Need::Text);
            let rule = match is_text {
                true => {
                    "`@` cannot join a value that may be either, so pass text each time, as in `\"\" @ value`"
                }
                false => "a parameter has one type, and no type that covers both fits its uses",
            };
            let message = format!("{name} is given both {first} and {second}");
            sites.iter().fold(
                Diagnostic::error(codes::AMBIGUOUS_TYPE, span, message).with_rule(rule),
                |error, site| {
                    let given = format!("here it is given {}", site.ty.code(db));
                    error.with_related(View::new(db, site.unit).span(site.argument), given)
                },
            )
        }
        Failure::Conflict(first, second)
            if let Some(ambiguity) =
                guesses::behind_conflict(view, &parameter.bounds, [first, second]) =>
        {
            ambiguity
        }
        Failure::Conflict(first, second) => {
            let first = &parameter.bounds[first];
            let second = &parameter.bounds[second];
            let message = format!(
                "here {name} {}, but earlier it {}",
                second.predicate(db),
                first.predicate(db)
            );
            Diagnostic::error(codes::TYPE_MISMATCH, used(second).span(second.expr), message)
                .with_rule("a parameter has one type, which must fit every use of it")
                .with_related(
                    used(first).span(first.expr),
                    format!("here it {}", first.predicate(db)),
                )
        }
        Failure::NoSuchMethod(bound) => {
            let bound = &parameter.bounds[bound];
            let (Need::Method(method, ..), view) = (&bound.need, used(bound)) else { return None };
            let crate::hir::Expr::Call { callee, .. } = view.code.exprs[bound.user] else {
                return None;
            };
            let known = name_index(db).in_namespace(METHODS).map(|(name, _)| name.as_str());
            let message = format!("no type has a method {} for {name} to call", code(method));
            Diagnostic::error(codes::UNKNOWN_MEMBER, view.focus(callee), message)
                .suggesting(method, known)
        }
    })
}
