//! Errors that depend on the edition, and saying so.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, Edit, File, Fix, Item, Severity, Span};
use surmise_syntax::{TextRange, TextSize};

use super::{Place, Problem, codes, error};
use crate::edition::{Edition, Evidence, Feature, SETTING, Signal, dialect};
use crate::hir::{Body, lower};
use crate::infer::{Entity, Inference, Ty};

/// Reports what is malformed in any edition, and what is written the other edition's way.
pub(crate) fn written_forms(body: &Body, edition: Edition, problems: &mut Vec<Problem>) {
    for &(message, range) in &body.malformed {
        problems.push(error(codes::SYNTAX, range, message));
    }
    for &(feature, range) in &body.features {
        let Some(severity) = feature.severity(edition) else { continue };
        let code = match feature {
            Feature::HugeInteger => codes::LITERAL,
            Feature::LateDeclaration => codes::STATEMENT,

            _ => codes::SYNTAX,
        };
        let mut problem =
            Diagnostic::new(severity, code, Place::Here(range), feature.complaint().to_owned());
        if feature == Feature::BareCondition {
            let at = |offset| Place::Here(TextRange::empty(offset));
            let edits = [(at(range.start()), "(".to_owned()), (at(range.end()), ")".to_owned())];
            problem = problem.with_fix("Add parentheses", edits);
        }
        if severity == Severity::Error && feature != Feature::HugeInteger {
            allowed_in(&mut problem, feature.edition());
        }
        problems.push(problem);
    }
}

/// Marks each error that inferring the item under the other edition does not raise.
pub(crate) fn compare_editions(
    item: Item,
    body: &Body,
    own: &mut Inference,
    edition: Edition,
    infer_other: impl FnOnce() -> Inference,
) {
    let mut other = infer_other();
    written_forms(body, edition.other(), &mut other.problems);
    // Where the other edition loses a type, its silence proves nothing.
    let is_typeless = |it: &Entity| matches!(it, Entity::Variable(it) if it.ty == Ty::Error);
    let rests_on_lost_variable = |it: &Problem| {
        it.related.iter().any(|it| match it.place {
            Place::Annotation(def) => def.item == item && is_typeless(other.entity(def.id)),
            _ => false,
        })
    };
    let lost = body
        .exprs
        .iter()
        .filter(|(id, _)| *other.ty(*id) == Ty::Error && *own.ty(*id) != Ty::Error);
    let range = |it: &Problem| match (it.place, it.severity) {
        (Place::Here(range), Severity::Error) => Some(range),
        _ => None,
    };
    let mut raised: Vec<(TextSize, TextSize)> = other
        .problems
        .iter()
        .filter_map(range)
        .chain(lost.map(|it| it.1.range))
        .map(|it| (it.start(), it.end()))
        .collect();
    raised.sort_unstable();
    let mut furthest = TextSize::new(0);
    for (_, end) in &mut raised {
        furthest = furthest.max(*end);
        *end = furthest;
    }
    for problem in &mut own.problems {
        let Some(range) = range(problem).filter(|_| !rests_on_lost_variable(problem)) else {
            continue;
        };
        let before = raised.partition_point(|it| it.0 <= range.end());
        if raised[..before].last().is_none_or(|it| it.1 < range.start()) {
            allowed_in(problem, edition.other());
        }
    }
}

fn allowed_in(problem: &mut Problem, edition: Edition) {
    let (year, key) = (edition.rules().year, SETTING.key);
    problem.message += &format!(" (edition {year} allows this: set `{key}` to `{year}`)");
    pin(problem, edition);
}

fn pin(problem: &mut Problem, edition: Edition) {
    let year = edition.rules().year;
    let text = format!("// surmise: {}={year}\n", SETTING.key);
    let edits = vec![Edit { place: Place::FileStart, text }];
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
pub(super) fn guess(db: &dyn Db) -> Option<(Item, Problem)> {
    let Evidence::Guess(item) = dialect(db).evidence else { return None };
    let body = lower(db, item);
    let feature = body.features.iter().find(|it| it.0.signal() == Signal::Weak);
    let (range, difference) = match feature {
        Some((feature, range)) => (*range, feature.complaint().to_owned()),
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
    let mut note = Diagnostic::note(codes::GUESSED_EDITION, Place::Here(range), message);
    pin(&mut note, Edition::Of2020);
    pin(&mut note, Edition::Of2025);
    Some((item, note))
}
