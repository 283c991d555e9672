//! Uses of what is deprecated, or carries another alert.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Item, Name, Span};
use surmise_syntax::TextRange;

use super::attributes::{Attribute, Meaning, Reach, attributes};
use super::levels::DEPRECATED_ALERT;
use super::policy::{is_shown, levels_at};
use super::warning::Warning;
use crate::hir::{Def, Namespace, Side, blocks, body_of};
use crate::infer::Mention;
use crate::own_codes::ALERT;
use crate::solution::Solution;
use crate::standard::{Deprecation, StandardModule, Version};
use crate::types::Origin;

/// An alert that a declaration carries.
#[derive(Clone, PartialEq)]
struct Alert {
    name: Name,
    advice: Box<str>,
}

/// The alerts of the file's members. It holds no range, so it is a firewall.
#[salsa::tracked]
fn alerts(db: &dyn Db, file: File) -> FxHashMap<Origin, Vec<Alert>> {
    let mut found = FxHashMap::<_, Vec<_>>::default();
    for (&item, all) in attributes(db, file) {
        for attribute in all {
            if let Attribute {
                meaning: Meaning::Alert { name, advice },
                reach: Reach::Part(range),
            } = attribute
            {
                let alert = Alert { name: name.clone(), advice: advice.clone() };
                for origin in declared_in(db, item, *range) {
                    found.entry(origin).or_default().push(alert.clone());
                }
            }
        }
    }
    found
}

/// The members that the first name in a range declares. That of a class declares several.
fn declared_in(db: &dyn Db, item: Item, range: TextRange) -> Vec<Origin> {
    let body = body_of(db, item);
    if body.bracket.is_some_and(|it| it.side != Side::Header) {
        let header = blocks(db, item.file(db)).context(item).header.filter(|&it| it != item);
        let whole = |it: Item| it.syntax::<surmise_syntax::RawKind>(db).range();
        return header.map(|it| declared_in(db, it, whole(it))).unwrap_or_default();
    }
    let is_inside = |it: &&Def| !it.word.range.is_empty() && range.contains_range(it.word.range);
    let inside = || body.defs.values().filter(is_inside);
    let first = inside().map(|it| it.word.range.start()).min();
    let members =
        inside().filter(|it| Some(it.word.range.start()) == first).filter_map(|it| it.member);
    members.map(|it| Origin::Member(item, it)).collect()
}

/// A diagnostic for each use of something that carries an alert.
pub(super) fn diagnostics(solution: Solution<'_>) -> Vec<Diagnostic> {
    let Solution { db, item, body, inference } = solution;
    let mut found = Vec::new();
    let mut last: Option<(Item, &FxHashMap<_, _>)> = None;
    for &Mention { word, origin } in &inference.record.mentions {
        let place = item.span(word.range);
        match origin {
            Origin::Standard(module, _) => {
                found.extend(of_standard(solution, module, body.text(word), place));
            }
            Origin::Member(declarer, _) => {
                let known = last.filter(|it| it.0 == declarer).map(|it| it.1);
                let all = known.unwrap_or_else(|| alerts(db, declarer.file(db)));
                last = Some((declarer, all));
                // Code that a preprocessor writes turns alerts off.
                let is_written = !word.range.is_empty()
                    && Namespace::of(&body.names[word.name]) != Namespace::Method;
                for alert in all.get(&origin).filter(|_| is_written).into_iter().flatten() {
                    found.extend(of_declared(solution, alert, body.text(word), place));
                }
            }
            Origin::Local(..) => {}
        }
    }
    found
}

fn of_declared(
    solution: Solution<'_>,
    alert: &Alert,
    name: &str,
    place: Span,
) -> Option<Diagnostic> {
    let advice = match alert.advice.trim_end_matches('.') {
        "" => String::new(),
        advice => format!(", with the note \"{advice}\""),
    };
    if alert.name == DEPRECATED_ALERT {
        return Some(
            Warning::Deprecated.at(place, format!("{} is deprecated{advice}", code(name))),
        );
    }
    let fact = format!("{} is marked {}{advice}", code(name), code(&alert.name));
    let mut diagnostic = Diagnostic::warning(ALERT, place, fact);
    let level =
        levels_at(solution.db, solution.item.file(solution.db), place).of_alert(&alert.name);
    is_shown(&mut diagnostic, level).then_some(diagnostic)
}

/// The warning for a member of the standard library, if it or its whole module is deprecated.
fn of_standard(
    solution: Solution<'_>,
    module: StandardModule,
    name: &str,
    place: Span,
) -> Option<Diagnostic> {
    static BY_MODULE: LazyLock<Vec<Vec<Deprecation>>> = LazyLock::new(|| {
        let mut all = vec![Vec::new(); StandardModule::COUNT];
        Deprecation::all().for_each(|it| all[it.module.index()].push(it));
        all
    });
    let Solution { db, item, body, .. } = solution;
    let deprecation =
        BY_MODULE[module.index()].iter().find(|it| it.member.is_none_or(|it| it == name))?;
    if Version::of(db, item.file(db)).is_some_and(|it| it < deprecation.since) {
        return None;
    }
    let (name, place) = match deprecation.member {
        Some(member) => (member, place),
        // It is the module's name that is deprecated, wherever that is written for this use.
        None => {
            let mut written = body.module_uses.iter().map(|it| it.module).rev();
            let word = written.find(|&it| {
                body.text(it) == module.name() && it.range.start() <= place.range.start()
            })?;
            (module.name(), item.span(word.range))
        }
    };
    let since = match deprecation.since > Version::OLDEST {
        true => format!(" since OCaml {}", deprecation.since),
        false => String::new(),
    };
    let warning = Warning::Deprecated.at(place, format!("{} is deprecated{since}", code(name)));
    Some(match deprecation.successor {
        Some(successor) if place.range.is_empty() || successor.contains('.') => {
            warning.with_rule(format!("{} takes its place", code(successor)))
        }
        Some(successor) => warning
            .with_rule(format!("{} takes its place", code(successor)))
            .with_fix(format!("Change to {}", code(successor)), [(place, successor.to_owned())]),
        None => warning,
    })
}
