//! The error for each `_` that stands in place of an expression.

use rustc_hash::FxHashSet;
use surmise_base::words::{code, list};
use surmise_base::{Db, Diagnostic, File, Item, codes};

use super::fitting::Variables;
use super::scope::names_at;
use super::stock::Stock;
use crate::facts::solution;
use crate::facts::spelling::Speller;
use crate::hir::{ExprId, ExprKind, body_of};
use crate::solution::Solution;

const MAX_NAMES: usize = 4;
const MAX_REASONS: usize = 3;
/// In one item, the holes after so many get no names and no reasons, which take a search each.
const MAX_DETAILED: usize = 50;

/// Adds the errors of a file's holes. Code that a hole may yet use is not called unused.
pub(crate) fn report_holes(db: &dyn Db, file: File, diagnostics: &mut Vec<Diagnostic>) {
    let errors: Vec<_> = file.items(db).iter().flat_map(|&it| errors_of(db, it)).cloned().collect();
    let unfinished: FxHashSet<_> = errors.iter().map(|it| it.place.item).collect();
    diagnostics.retain(|it| !(it.is_unused_code && unfinished.contains(&it.place.item)));
    diagnostics.extend(errors);
}

#[salsa::tracked(returns(deref))]
fn errors_of(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let exprs = body_of(db, item).exprs.iter();
    let holes = exprs.filter(|(_, it)| it.kind == ExprKind::Placeholder);
    let holes: Vec<_> = holes.map(|(id, _)| id).collect();
    // In broken code, a `_` may be a pattern that has lost its place.
    if holes.is_empty() || item.is_broken(db) {
        return Vec::new();
    }
    let solution = solution(db, item);
    let mut speller = Speller::new(solution);
    let error = |(index, hole)| error(solution, &mut speller, hole, index < MAX_DETAILED);
    holes.into_iter().enumerate().map(error).collect()
}

fn error(
    solution: Solution<'_>,
    speller: &mut Speller<'_>,
    hole: ExprId,
    is_detailed: bool,
) -> Diagnostic {
    let range = solution.body.exprs[hole].range;
    let saying =
        |message: String| Diagnostic::error(codes::TYPED_HOLE, solution.item.span(range), message);
    if is_detailed {
        speller.catch_up(range);
    }
    let goal = solution.inference.notes.exprs.get(hole).copied();
    let Some((goal, ty)) = goal.and_then(|it| Some((it, speller.printer.known(it)?))) else {
        return saying("this hole is still to be filled".to_owned());
    };
    let mut message = format!("this hole needs {}", code(ty.text));
    if !is_detailed {
        return saying(message);
    }
    let scope = names_at(solution, range.start());
    let fitting = |variables| {
        let mut stock = Stock::new(solution, &scope, range.start(), goal, variables);
        let names: Vec<_> =
            stock.fitting().iter().take(MAX_NAMES).map(|it| code(it.name)).collect();
        (!names.is_empty()).then_some(names)
    };
    if let Some(names) = fitting(Variables::Rigid).or_else(|| fitting(Variables::Flexible)) {
        message += &format!(", and {} would fit", list(names, "or"));
    }
    let steps = solution.chain(goal, &mut speller.printer).steps.into_iter().take(MAX_REASONS);
    steps.fold(saying(message), |error, it| error.with_related(it.reason.span, it.reason.message))
}
