//! The wording of `type-mismatch`.

use surmise_base::words::code;
use surmise_base::{Diagnostic, codes, index_of};

use super::Typed;
use crate::hir::ExprId;
use crate::infer::Inference;
use crate::operators::{Form, Operator, Sets};
use crate::types::TypeSet;

/// By capture, the narrowings that took a type from it, as indices.
pub(super) struct Origins(Vec<Vec<usize>>);

impl Origins {
    pub(super) fn new(inference: &Inference<'_>) -> Origins {
        let line = inference.line;
        let mut origins = vec![Vec::new(); line.captures.len()];
        for (number, narrowing) in inference.narrowings.iter().enumerate() {
            let operands = line.operation(narrowing.operation).map(|it| &it.operands);
            for capture in operands.into_iter().flatten().filter_map(|&it| line.capture(it)) {
                if narrowing.taken_from(line, capture).is_some() {
                    origins[index_of(capture)].push(number);
                }
            }
        }
        Origins(origins)
    }

    /// Where a capture lost the last of the types that were `wanted`, as a related place.
    fn blame(
        &self,
        typed: &Typed<'_>,
        operand: ExprId,
        wanted: TypeSet,
        earlier_narrowings: usize,
    ) -> Option<(ExprId, String)> {
        let line = typed.line;
        let inference = typed.inference;
        let id = line.capture(operand)?;
        let name = code(&line.captures[id].name);
        let earlier = self.0[index_of(id)].iter().filter(|&&number| number < earlier_narrowings);
        let narrowed = earlier.rev().find_map(|&number| {
            let narrowing = inference.narrowings[number];
            let (at, taken) = narrowing.taken_from(line, id)?;
            let left = narrowing.before.operands[at] - taken;
            (!(taken & wanted).is_empty()).then_some((narrowing.operation, left))
        });
        let condition = line.conditions[line.captures[id].condition].root;
        let (place, left) = narrowed.or(inference.capture(id).map(|it| (condition, it.allowed)))?;
        Some((place, format!("this narrows {name} to {}", left.in_words("or"))))
    }
}

/// No signature of an operator fits.
pub(super) fn operands(
    typed: &Typed<'_>,
    origins: &Origins,
    expr: ExprId,
    found: Sets,
    earlier_narrowings: usize,
) -> Option<Diagnostic> {
    let (operation, operator) = typed.line.known_operation(expr)?;
    let operands = &operation.operands;
    let mark = typed.item.span(operation.mark);
    let name = code(operator.spelling());
    let is = |at: usize| {
        format!("{} is {}", typed.quote(operands[at]), found.operands[at].in_words("or"))
    };
    let origin = |at: usize, wanted| origins.blame(typed, operands[at], wanted, earlier_narrowings);
    let with_origin = |error: Diagnostic, origin: Option<(ExprId, String)>| match origin {
        Some((place, message)) => error.with_related(typed.span(place), message),
        None => error,
    };

    let taken = operator.narrow(Sets::ANY).operands;
    if let Some(at) = (0..operands.len()).find(|&at| (taken[at] & found.operands[at]).is_empty()) {
        let needs = needs(operator, at, taken[at]);
        let is_idle = operator.form == Form::Method
            && found.operands[at].single().is_some_and(|ty| ty.name() == operator.name());
        let already = if is_idle { " already" } else { "" };
        let message = format!("{needs}, but {}{already}", is(at));
        let mut error = Diagnostic::error(codes::TYPE_MISMATCH, typed.span(operands[at]), message);
        error.rule = hint_rule(operator, found.operands[at]);
        return Some(with_origin(error.with_related(mark, needs), origin(at, taken[at])));
    }

    let given = operator.narrow(Sets { result: TypeSet::ANY, ..found }).result;
    if !given.is_empty() && (given & found.result).is_empty() {
        let message = format!(
            "{} must be {} where it is used, but its operands make it {}",
            typed.quote(expr),
            found.result.in_words("or"),
            given.in_words("or")
        );
        let error = Diagnostic::error(codes::TYPE_MISMATCH, typed.span(expr), message);
        let origins = (0..operands.len()).map(|at| origin(at, TypeSet::ANY));
        return Some(origins.fold(error, with_origin));
    }

    // Each operand fits some signature, so there are two, and they fit none together.
    let last = operands.len() - 1;
    let beside = |at: usize| {
        let mut sets = Sets::ANY;
        sets.operands[at] = found.operands[at];
        operator.narrow(sets).operands[last - at]
    };
    let message = match operator.name() {
        "=" | "!=" => format!("{name} cannot compare these, since {} and {}", is(0), is(last)),
        _ => format!(
            "with {} on its left, {name} needs {} on its right, but {}",
            found.operands[0].in_words("or"),
            beside(0).in_words("or"),
            is(last)
        ),
    };
    let mut error = Diagnostic::error(codes::TYPE_MISMATCH, mark, message);
    for at in [0, last] {
        error = error.with_related(typed.span(operands[at]), is(at));
        error = with_origin(error, origin(at, beside(last - at)));
    }
    Some(error)
}

fn needs(operator: &Operator, at: usize, taken: TypeSet) -> String {
    let name = code(operator.spelling());
    let types = taken.in_words("or");
    match (operator.form, at) {
        (Form::Binary, 0) => format!("{name} needs {types} on its left"),
        (Form::Binary, _) => format!("{name} needs {types} on its right"),
        (Form::Index, 0) => format!("only {types} can be indexed"),
        (Form::Index, _) => format!("an index must be {types}"),
        (Form::Slice, 0) => format!("only {types} can be sliced"),
        (Form::Slice, _) => format!("the bounds of a slice must be {types}"),
        (Form::Prefix | Form::Hint | Form::Method, _) => format!("{name} needs {types}"),
    }
}

/// The rule for a hint that is written where the conversion of the same name would work.
fn hint_rule(operator: &Operator, found: TypeSet) -> Option<String> {
    let method = crate::operators::find(Form::Method, operator.name())?;
    let converts = found.iter().all(|ty| method.apply(&[ty]).is_some());
    (operator.form == Form::Hint && converts)
        .then(|| format!("a hint converts nothing, but {} does", code(method.spelling())))
}

pub(super) fn not_bool(typed: &Typed<'_>, condition: ExprId, found: TypeSet) -> Diagnostic {
    let message = format!(
        "a condition that tests a capture must be `bool`, but {} is {}",
        typed.quote(condition),
        found.in_words("or")
    );
    Diagnostic::error(codes::TYPE_MISMATCH, typed.span(condition), message)
}
