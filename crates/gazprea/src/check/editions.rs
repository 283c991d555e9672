//! Saying where the edition makes the difference.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Fix, Item, Severity, Span, is_strict};
use surmise_syntax::TextRange;

use super::{check, codes};
use crate::edition::{Edition, SETTING};
use crate::hir::lower;
use crate::infer::fault::{Cause, StatementFault};
use crate::infer::{Ty, infer};

/// Marks each of the item's errors that the `better` edition does not raise, and offers to pin it.
pub(super) fn advise(
    db: &dyn Db,
    item: Item,
    edition: Edition,
    better: Edition,
    diagnostics: &mut [Diagnostic],
) {
    let own = infer(db, item, edition);
    let other = infer(db, item, better);
    // Where the other edition loses a type, its silence proves nothing.
    let lost = lower(db, item)
        .exprs
        .iter()
        .filter(|(id, _)| *other.ty(*id) == Ty::Error && *own.ty(*id) != Ty::Error);
    let raised = other.faults.iter().filter(|it| it.is_mistake()).map(|it| it.range);
    let raised = merged(raised.chain(lost.map(|(_, it)| it.range)).collect());
    let is_raised = |range: TextRange| {
        let next = raised.partition_point(|it| it.end() < range.start());
        raised.get(next).is_some_and(|it| it.start() <= range.end())
    };

    let year = better.rules().year;
    let key = SETTING.key;
    for (fault, diagnostic) in own.faults.iter().zip(diagnostics) {
        let is_allowed = match fault.cause {
            Cause::Feature(feature) => feature.severity(better).is_none(),
            _ => !is_raised(fault.range),
        };
        if is_allowed && fault.severity == Severity::Error {
            let mut advised = diagnostic.clone();
            advised.message += &format!(" (edition {year} allows this, with `{key}={year}`)");
            let pin = (Span::FILE_START, format!("// surmise: {key}={year}\n"));
            *diagnostic =
                advised.with_possible_fix(format!("Pin this file to edition {year}"), [pin]);
        }
    }
}

/// Merges ranges into ones that cover the same text, are in order and do not touch.
fn merged(mut ranges: Vec<TextRange>) -> Vec<TextRange> {
    ranges.sort_unstable_by_key(|it| it.start());
    ranges.dedup_by(|next, kept| {
        let touches = next.start() <= kept.end();
        if touches {
            *kept = kept.cover(*next);
        }
        touches
    });
    ranges
}

/// A comment at the top of the file would lose to one that is already in it, and strict checking
/// ignores it.
pub(super) fn drop_overridden_pins(db: &dyn Db, file: File, all: &mut [Diagnostic]) {
    let is_pin = |fix: &Fix| fix.edits.iter().any(|it| it.place == Span::FILE_START);
    if all.iter().any(|it| it.fixes.iter().any(is_pin))
        && (is_strict(db) || file.text(db).contains(SETTING.key))
    {
        all.iter_mut().for_each(|it| it.fixes.retain(|fix| !is_pin(fix)));
    }
}

/// In a file that is read as 2020, a warning for each thing that may just be a slip in 2025, with
/// the fixes that it has there.
pub(super) fn possible_slips(db: &dyn Db, item: Item) -> impl Iterator<Item = Diagnostic> {
    let faults = &infer(db, item, Edition::Of2025).faults;
    let worded = faults.iter().zip(check(db, item, Edition::Of2025));
    worded.filter(|(fault, _)| fault.is_common_slip()).map(move |(fault, error)| {
        let difference = match fault.cause {
            Cause::Statement(StatementFault::Constant { name, .. }) => {
                format!("{} needs `var` to be changed", code(&lower(db, item).uses[name].name))
            }
            _ => error.message.clone(),
        };
        let message = format!("this file is read as edition 2020, since in 2025 {difference}");
        let mut warning = Diagnostic::warning(codes::GUESSED_EDITION, error.place, message)
            .with_rule(format!("set `{}` to choose", SETTING.key));
        warning.related.clone_from(&error.related);
        warning.fixes.clone_from(&error.fixes);
        warning
    })
}
