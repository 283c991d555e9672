//! What the editor asks about an item.
//!
//! [`facts`] lists its symbols, references, expressions, hints and calls at once. The other
//! functions each answer one request: a hover, completion, signature help, `explain` or the stepper.
//! All of them read the notes that inference keeps when it runs for display.

mod calls;
mod completion;
mod describe;
mod generators;
mod hints;
mod ids;
mod legend;
mod manual;
mod preprocessed;
mod references;
mod sameness;
mod search;
mod signatures;
mod spelling;
mod structural;
mod symbols;
mod trace;
mod unread;
mod variables;
mod writing;

use surmise_base::{Db, Expression, Facts, Item};

pub(crate) use self::calls::signature;
pub(crate) use self::completion::completions;
pub(crate) use self::describe::{describe, expression_types, module_heading};
pub(crate) use self::manual::odoc::passages;
pub(crate) use self::preprocessed::generated_use;
pub(crate) use self::search::search;
pub(crate) use self::signatures::interface::{interface, specification};
use self::spelling::Speller;
pub(crate) use self::trace::trace;
pub(crate) use self::unread::unread_ranges;
pub(crate) use self::writing::{Moves, assists, prospect, report_holes};
use crate::hir::{PatternKind, body_of};
use crate::queries::{inference, inference_in_passing};
use crate::solution::Solution;

/// The solution that the editor shows for an item. It is kept for later requests.
fn solution(db: &dyn Db, item: Item) -> Solution<'_> {
    Solution { db, item, body: body_of(db, item), inference: inference(db, item) }
}

pub(crate) fn facts(db: &dyn Db, item: Item) -> Facts {
    let inference = &inference_in_passing(db, item);
    let solution = Solution { db, item, body: body_of(db, item), inference };
    // The symbols come first, since printing them gives the type variables their names.
    let mut speller = Speller::new(solution);
    let mut facts = Facts {
        symbols: symbols::symbols(solution, &mut speller),
        references: references::references(solution),
        expressions: expressions(solution),
        hints: hints::hints(solution, &mut speller),
        calls: calls::calls(solution),
    };
    if let Some(host) = &solution.body.host {
        generators::amend(solution, host, &mut speller, &mut facts);
    }
    facts
}

/// The code that has a type to show and is no symbol: expressions, compound patterns and labels.
fn expressions(Solution { body, inference, .. }: Solution<'_>) -> Vec<Expression> {
    let notes = &inference.notes;
    let of_expr = |expr, range| Expression { id: ids::of_expr(expr), range };
    let exprs = notes.exprs.iter().map(|(expr, _)| of_expr(expr, body.exprs[expr].range));
    let patterns = notes.patterns.iter().map(|(pattern, _)| pattern);
    let patterns = patterns
        .filter(|&it| !matches!(body.patterns[it].kind, PatternKind::Variable(_)))
        .map(|it| Expression { id: ids::of_pattern(it), range: body.patterns[it].range });
    let labels = calls::labels(body).map(|(value, range)| of_expr(value, range));
    let mut expressions: Vec<_> =
        exprs.chain(patterns).chain(labels).filter(|it| !it.range.is_empty()).collect();
    // Of two with one range, the first is shown. An annotated result is lowered after the expression
    // inside it, and is the one to show.
    expressions.reverse();
    expressions
}
