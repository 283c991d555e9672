//! Errors that depend on the edition, and saying so.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, Edit, File, Fix, Item, Severity, Span};
use surmise_syntax::TextSize;

use super::codes;
use super::forms::complaint;
use crate::dialect::{Evidence, dialect};
use crate::edition::{Edition, Feature, SETTING, Signal};
use crate::hir::lower;
use crate::infer::fault::Cause;
use crate::infer::{Entity, Ty, infer, infer_as};

/// Marks each error that inferring the item under the other edition does not raise.
pub(super) fn compare_editions(db: &dyn Db, item: Item, diagnostics: &mut [Diagnostic]) {
    let edition = dialect(db).edition;
    let body = lower(db, item);
    let own = infer(db, item);
    let other = infer_as(db, item, edition.other());
    // Where the other edition loses a type, its silence proves nothing.
    let is_typeless = |it: &Entity| matches!(it, Entity::Variable(it) if it.ty == Ty::Error);
    let lost_variables: Vec<Span> = body
        .declarations
        .iter()
        .filter(|(id, _)| is_typeless(other.entity(*id)))
        .map(|(_, it)| item.span(it.annotation.unwrap_or(it.range)))
        .collect();
    let rests_on_lost_variable =
        |it: &Diagnostic| it.related.iter().any(|it| lost_variables.contains(&it.place));
    let lost = body
        .exprs
        .iter()
        .filter(|(id, _)| *other.ty(*id) == Ty::Error && *own.ty(*id) != Ty::Error);
    let errors = other.faults.iter().filter(|it| it.severity == Severity::Error);
    let mut raised: Vec<(TextSize, TextSize)> = errors
        .map(|it| it.range)
        .chain(lost.map(|(_, it)| it.range))
        .map(|it| (it.start(), it.end()))
        .collect();
    raised.sort_unstable();
    let mut furthest = TextSize::new(0);
    for (_, end) in &mut raised {
        furthest = furthest.max(*end);
        *end = furthest;
    }
    for (fault, problem) in own.faults.iter().zip(diagnostics) {
        match fault.cause {
            _ if fault.severity != Severity::Error => continue,
            Cause::Malformed(_) | Cause::Feature(Feature::HugeInteger) => continue,
            Cause::Feature(feature) => {
                allowed_in(problem, feature.edition());
                continue;
            }
            _ if rests_on_lost_variable(problem) => continue,
            _ => {}
        }
        let range = fault.range;
        let before = raised.partition_point(|it| it.0 <= range.end());
        if raised[..before].last().is_none_or(|it| it.1 < range.start()) {
            allowed_in(problem, edition.other());
        }
    }
}

fn allowed_in(problem: &mut Diagnostic, edition: Edition) {
    let (year, key) = (edition.rules().year, SETTING.key);
    problem.message += &format!(" (edition {year} allows this: set `{key}` to `{year}`)");
    pin(problem, edition);
}

fn pin(problem: &mut Diagnostic, edition: Edition) {
    let year = edition.rules().year;
    let text = format!("// surmise: {}={year}\n", SETTING.key);
    let edits = vec![Edit { place: Span::FILE_START, text }];
    problem.fixes.push(Fix { title: format!("Pin this file to edition {year}"), edits });
}

/// A comment at the top of the file would lose to one that is already in it.
pub(super) fn drop_overridden_pins(db: &dyn Db, file: File, all: &mut [Diagnostic]) {
    let is_pin = |fix: &Fix| fix.edits.iter().any(|it| it.place == Span::FILE_START);
    if dialect(db).evidence == Evidence::Setting
        && all.iter().any(|it| it.fixes.iter().any(is_pin))
        && file.text(db).contains(SETTING.key)
    {
        all.iter_mut().for_each(|it| it.fixes.retain(|fix| !is_pin(fix)));
    }
}

/// A weak signal for 2020 may just be a mistake in 2025, so following it is never silent.
pub(super) fn guess(db: &dyn Db) -> Option<Diagnostic> {
    let Evidence::Guess(item) = dialect(db).evidence else { return None };
    let body = lower(db, item);
    let feature = body.features.iter().find(|it| it.form.signal() == Signal::Weak);
    let (range, difference) = match feature {
        Some(it) => (it.range, complaint(it.form).to_owned()),
        None => {
            let mut variables = body.declarations.values().filter(|it| it.is_typed_variable());
            let local = variables.find(|it| it.is_assigned && it.qualifier.is_none());
            let (name, range) = match local {
                Some(local) => (&local.name, local.range),
                None => body.free_writes().next().map(|it| (&it.name, it.range))?,
            };
            (range, format!("{} needs `var` to be assigned", code(name)))
        }
    };
    let message = format!(
        "this file is read as edition 2020, since in 2025 {difference}; set `{}` to choose",
        SETTING.key
    );
    let mut note = Diagnostic::note(codes::GUESSED_EDITION, item.span(range), message);
    pin(&mut note, Edition::Of2020);
    pin(&mut note, Edition::Of2025);
    Some(note)
}
