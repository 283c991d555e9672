//! What only the whole file shows: the order of the lines, and which colonies there are.

use surmise_base::words::code;
use surmise_base::{
    Confidence, Db, Diagnostic, Fix, Item, Key, NameIndex, Span, codes, name_index,
    severity_of_forbidden,
};
use surmise_syntax::{RawKind, TextRange};

use super::{MISPLACED_LINE, Summary};
use crate::colonies::{self, BUILT_IN};
use crate::hir::Role;

pub(super) fn check(db: &dyn Db, lines: &[(Item, &Summary)]) -> Vec<Diagnostic> {
    let mut diagnostics = order(db, lines);
    let (Some(&(first, first_line)), Some(&(last, _))) = (lines.first(), lines.last()) else {
        return diagnostics;
    };
    let index = name_index(db);
    for &(item, line) in lines {
        let Some((key, range)) = &line.colony else { continue };
        match index.first(key) {
            Some(earlier) if line.role.is_header() && earlier != item => {
                let message = format!("the colony {} is defined twice", code(&key.name));
                let earlier = earlier.span(super::summary(db, earlier).colony_range());
                diagnostics.push(
                    Diagnostic::error(codes::DUPLICATE_NAME, item.span(*range), message)
                        .with_related(earlier, "it is first defined here"),
                );
            }
            Some(_) => {}
            None => {
                diagnostics.push(unknown_destination(
                    index,
                    key,
                    item.span(*range),
                    whole(db, last),
                ));
            }
        }
    }
    if !first_line.role.is_header() {
        let message = "this belongs to no colony";
        let mut warning = Diagnostic::new(
            severity_of_forbidden(db),
            codes::PROGRAM_SHAPE,
            whole(db, first),
            message.into(),
        )
        .with_rule("the compiler needs a line such as `*main` first");
        if index.first(&colonies::key("main".into())).is_none() {
            let edit = (first.span(TextRange::default()), "*main\n".to_owned());
            warning = warning.with_fix("Start the colony `*main`", [edit]);
        }
        diagnostics.push(warning);
    }
    diagnostics
}

fn whole(db: &dyn Db, item: Item) -> Span {
    item.span(item.syntax::<RawKind>(db).range())
}

fn unknown_destination(index: &NameIndex, key: &Key, place: Span, last_line: Span) -> Diagnostic {
    let name = &key.name;
    let is_built_in = colonies::purpose(&BUILT_IN, name).is_some();
    let (error, header) = if is_built_in {
        let header = format!("%{name}");
        let message =
            format!("the built-in colony {} must be declared with {}", code(name), code(&header));
        (Diagnostic::error(codes::UNKNOWN_NAME, place, message), header)
    } else {
        let message = format!("there is no colony named {}", code(name));
        let known = index.in_namespace(colonies::NAMESPACE).map(|(name, _)| name.as_str());
        let error = Diagnostic::error(codes::UNKNOWN_NAME, place, message).suggesting(name, known);
        (error, format!("*{name}"))
    };
    let end = Span { range: TextRange::empty(last_line.range.end()), ..last_line };
    let confidence = if is_built_in { Confidence::Likely } else { Confidence::Plausible };
    let edit = (end, format!("\n\n{header}"));
    error.offering(Fix::new(confidence, format!("Declare {}", code(&header)), [edit]))
}

/// A colony is its resources, then its rules and macros, with each `|` under another rule.
fn order(db: &dyn Db, lines: &[(Item, &Summary)]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut first_rule = None;
    let mut previous = Role::Colony;
    for &(item, line) in lines {
        match (line.role, first_rule) {
            (Role::Colony | Role::BuiltInColony, _) => first_rule = None,
            // A run of late resources is one mistake, and it does not cut off a `|` as well.
            (Role::Resource, Some(_)) if previous == Role::Resource => {}
            (Role::Resource, Some(rule)) => diagnostics.push(late_resource(db, item, rule)),
            (Role::Resource, None) => {}
            (Role::ParallelRule, _) if first_rule.is_none() || previous == Role::Macro => {
                let bar = item.span(TextRange::up_to(1.into()));
                let message = "`|` runs a rule beside the one above it, and there is none";
                diagnostics.push(
                    Diagnostic::error(MISPLACED_LINE, bar, message)
                        .with_fix("Start the rule with `.`", [(bar, ".".to_owned())]),
                );
                first_rule = first_rule.or(Some(item));
            }
            _ => first_rule = first_rule.or(Some(item)),
        }
        previous = line.role;
    }
    diagnostics
}

fn late_resource(db: &dyn Db, item: Item, first_rule: Item) -> Diagnostic {
    let place = whole(db, item);
    let text = item.source(db, place.range);
    let error = if text.contains('#') && !text.ends_with('"') || text.starts_with('$') {
        let message = "this line is read as a resource, since a rule must start with `.` or `|`";
        let edit = (item.span(TextRange::default()), ". ".to_owned());
        Diagnostic::error(MISPLACED_LINE, place, message)
            .with_fix("Start the rule with `.`", [edit])
    } else {
        Diagnostic::error(MISPLACED_LINE, place, "a colony's resources must come before its rules")
    };
    error.with_related(whole(db, first_rule), "the colony's rules start here")
}
