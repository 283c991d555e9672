//! Patterns that are valid but misleading. What a whole match covers is in `coverage`.

use surmise_base::words::{code, list};
use surmise_base::{Diagnostic, Name};
use surmise_syntax::TextRange;

use super::warning::Warning;
use crate::hir::{Arm, Body, Literal, Path, PatternId, PatternKind};
use crate::infer::Deconstructed;
use crate::solution::Solution;
use crate::syntax::Kind;
use crate::types::{Constructor, Origin, Shape, TypeId};

/// The library's exceptions whose argument is only for people to read.
const DESCRIPTIVE_EXCEPTIONS: [&str; 6] = [
    "Failure",
    "Invalid_argument",
    "Sys_error",
    "Match_failure",
    "Assert_failure",
    "Undefined_recursive_module",
];

/// The most fields that a warning lists.
const MAX_LISTED: usize = 4;

/// An or-pattern with more alternatives than this is not searched for two that overlap.
const MAX_ALTERNATIVES: usize = 16;

pub(super) fn diagnostics(solution: Solution<'_>) -> Vec<Diagnostic> {
    let Solution { body, inference, .. } = solution;
    let mut found = Vec::new();
    for (pattern, deconstructed) in inference.deconstructed.iter() {
        found.extend(match (&body.patterns[pattern].kind, deconstructed) {
            (PatternKind::Record(given), Deconstructed::Record(id)) => {
                omitted_fields(solution, pattern, given, *id)
            }
            (
                PatternKind::Construct(_, Some(argument)),
                Deconstructed::Constructor { constructor, .. },
            ) => suspect_argument(solution, constructor, *argument),
            _ => None,
        });
    }
    if !inference.record.repeats.is_empty() {
        let arms = body.exprs.values().filter_map(|it| it.kind.arms()).flatten();
        found.extend(arms.filter_map(|arm| ambiguous_guard(solution, arm)));
    }
    found
}

fn omitted_fields(
    solution: Solution<'_>,
    pattern: PatternId,
    given: &[(Path, PatternId)],
    record: TypeId,
) -> Option<Diagnostic> {
    let Solution { db, item, body, inference } = solution;
    let catalog = inference.catalog(db);
    let Shape::Record(fields) = &catalog.get(record).shape else { return None };
    if given.len() == fields.len() {
        return None;
    }
    let range = body.patterns[pattern].range;
    let node = item.syntax::<Kind>(db).covering(range)?;
    let last = node.children_of(Kind::RecordField).last()?.range();
    if node.elements().any(|it| matches!(it.kind(), Kind::Underscore | Kind::Wildcard)) {
        return None;
    }
    let is_given = |name: &Name| given.iter().any(|(path, _)| body.text(path.last) == name);
    let omitted = fields.iter().filter(|it| catalog.availability(it.origin).is_universal());
    let mut names: Vec<_> =
        omitted.filter(|it| !is_given(&it.name)).map(|it| code(&it.name)).collect();
    if names.len() > MAX_LISTED {
        let more = names.drain(MAX_LISTED - 1..).count();
        names.push(format!("{more} more"));
    }
    let fact = format!(
        "this pattern leaves out {}",
        list(Some(names).filter(|it| !it.is_empty())?, "and")
    );
    let warning = Warning::OmittedFields.at(item.span(range), fact);
    let end = item.span(TextRange::empty(last.end()));
    Some(
        warning
            .with_rule("a last `; _` says that the other fields do not matter")
            .with_fix("Add `; _`", [(end, "; _".to_owned())]),
    )
}

fn suspect_argument(
    Solution { item, body, .. }: Solution<'_>,
    constructor: &Constructor,
    argument: PatternId,
) -> Option<Diagnostic> {
    let place = item.span(body.patterns[argument].range);
    let name = code(&constructor.name);
    if constructor.arity() == 0 {
        let fact = format!("{name} holds nothing for `_` to match");
        return Some(Warning::WildcardForNothing.at(place, fact));
    }
    let is_constant = |it: &PatternKind| {
        matches!(it, PatternKind::Literal(Literal::String(_) | Literal::Int(..)))
    };
    let is_fragile = matches!(constructor.origin, Some(Origin::Standard(..)))
        && constructor.tag.is_none()
        && DESCRIPTIVE_EXCEPTIONS.contains(&constructor.name.as_str())
        && body.has_pattern(argument, is_constant);
    is_fragile.then(|| {
        let fact = format!("what {name} holds can change from one version of OCaml to the next");
        let warning = Warning::FragileLiteral.at(place, fact);
        warning.with_possible_fix("Match any with `_`", [(place, "_".to_owned())])
    })
}

/// The warning for a `when` that tests a variable which two alternatives would bind differently.
fn ambiguous_guard(solution: Solution<'_>, arm: &Arm) -> Option<Diagnostic> {
    let Solution { item, body, inference, .. } = solution;
    let guard = body.exprs[arm.guard?].range;
    let PatternKind::Alternatives(alternatives) = &body.patterns[bare(body, arm.pattern)].kind
    else {
        return None;
    };
    let alternatives = alternatives.get(..alternatives.len().min(MAX_ALTERNATIVES))?;
    let whole = body.patterns[arm.pattern].range;
    let tested = inference.record.mentions.iter().filter(|it| guard.contains_range(it.word.range));
    let mut own = tested
        .filter_map(|it| it.origin.def_in(item, body))
        .filter(|&it| whole.contains_range(body.defs[it].word.range));
    let name = own.find_map(|def| {
        let name = body.name_of(def);
        let differ = |&a: &PatternId, &b: &PatternId| {
            may_overlap(body, a, b) && route_to(body, a, name) != route_to(body, b, name)
        };
        let mut pairs =
            alternatives.iter().enumerate().map(|(index, it)| (it, &alternatives[..index]));
        pairs.any(|(later, earlier)| earlier.iter().any(|it| differ(it, later))).then_some(name)
    })?;
    let fact = format!(
        "one value can match two of these alternatives, which bind {} differently",
        code(name)
    );
    let warning = Warning::AmbiguousGuard.at(item.span(whole), fact);
    Some(warning.with_rule("a `when` is tried only for the first alternative that matches"))
}

/// The pattern without the aliases and annotations around it.
fn bare(body: &Body, pattern: PatternId) -> PatternId {
    match body.patterns[pattern].kind {
        PatternKind::Alias(inner, _) | PatternKind::Annotated(inner, _) => bare(body, inner),
        _ => pattern,
    }
}

/// Whether some value is sure to match both patterns.
fn may_overlap(body: &Body, a: PatternId, b: PatternId) -> bool {
    use PatternKind::*;
    let [a, b] = [a, b].map(|it| bare(body, it));
    let is_alike = match (&body.patterns[a].kind, &body.patterns[b].kind) {
        (Wildcard | Variable(_), _) | (_, Wildcard | Variable(_)) => return true,
        (Literal(a), Literal(b)) => a == b,
        (Construct(a, _), Construct(b, _)) => {
            let words = |path: &Path| -> Vec<_> {
                path.modules.iter().chain([&path.last]).map(|it| it.name).collect()
            };
            words(a) == words(b)
        }
        (Tagged(a, _), Tagged(b, _)) => a.name == b.name,
        (Tuple(_), Tuple(_)) | (Cons(..), Cons(..)) | (List(..), List(..)) => true,
        _ => false,
    };
    let [a, b] = [a, b].map(|it| body.subpatterns(it));
    is_alike && a.len() == b.len() && a.iter().zip(&b).all(|(&a, &b)| may_overlap(body, a, b))
}

/// The positions of the parts that lead from a pattern to its variable of this name, last first.
fn route_to(body: &Body, pattern: PatternId, name: &Name) -> Option<Vec<usize>> {
    match body.patterns[pattern].kind {
        PatternKind::Variable(def) | PatternKind::Alias(_, def) if body.name_of(def) == name => {
            Some(Vec::new())
        }
        PatternKind::Alias(inner, _) | PatternKind::Annotated(inner, _) => {
            route_to(body, inner, name)
        }
        _ => body.subpatterns(pattern).into_iter().enumerate().find_map(|(index, part)| {
            let mut route = route_to(body, part, name)?;
            route.push(index);
            Some(route)
        }),
    }
}
