//! What the ranker chooses among in a round: the code that may be blamed, and the fixes.
//!
//! Not every suspect is worth showing to a reader, and some code that is no expression is. This
//! module draws up that list, and attaches the features.

use surmise_base::Span;
use surmise_syntax::gap;

use super::features::{self, bucket};
use super::fixes::{self, FixChoice};
use super::round::Round;
use super::suspects::Suspect;
use crate::hir::{Body, CallForm, ExprId, ExprKind};
use crate::messages::lessons;
use crate::repairs::Found;
use crate::solution::Solution;

/// Code that is no suspect, such as a pattern, is blamed only if it is as short as this.
const MAX_OTHER_BYTES: u32 = 40;

/// What there is to choose among for one conflict.
pub struct Choices {
    /// The code that could be blamed. There is always at least one.
    pub suspects: Vec<SuspectChoice>,
    pub fixes: Vec<FixChoice>,
    /// Whether a declaration is known to bring the conflict about, so that no edit to an expression
    /// is likely.
    pub(super) has_declared_cause: bool,
}

/// An expression or a pattern that could be blamed.
pub struct SuspectChoice {
    pub place: Span,
    pub features: Vec<String>,
    /// For each of the fixes, the features of how this suspect stands to it.
    pub relations: Vec<Vec<String>>,
}

/// Code that may be blamed, before it is related to the fixes.
struct Blameable {
    place: Span,
    /// The word for what kind of code it is.
    kind: &'static str,
    features: Vec<String>,
}

/// Describes a round for the ranker, with the fixes that were `found` in its item and those `above` it.
pub(super) fn describe(round: &Round<'_>, found: &[Found<'_>], above: Vec<FixChoice>) -> Choices {
    let solution = round.solution;
    let item = solution.item;
    let described = round.suspects.iter().zip(features::suspect::of_all(round));
    let mut blameable: Vec<_> = described
        .filter(|(suspect, _)| is_worth_showing(round, suspect, found))
        .map(|(suspect, features)| Blameable {
            place: item.span(round.range_of(suspect)),
            kind: features::kind(solution, suspect.expr),
            features,
        })
        .collect();
    let mut fixes = fixes::describe(round, found, &|range| Some(item.span(range)));
    fixes.extend(above);
    add_others(round, &fixes, &mut blameable);

    let places: Vec<_> = blameable.iter().map(|it| it.place).collect();
    let weighed = || fixes.iter().filter(|it| it.is_weighed());
    let suspect = |Blameable { place, kind, mut features }| {
        let range = place.range;
        features.push(format!("length={}", u32::from(range.len()).max(1).ilog2()));
        if place.item == Some(item) {
            features.push(format!("distance={}", bucket(gap(range, round.site()) / 4)));
        }
        let own = weighed().filter(|it| it.anchor == place).count();
        let has_others = weighed().any(|it| it.anchor != place && it.anchor.item == Some(item));
        features.push(format!("kind={kind} repairs={} elsewhere={has_others}", own.min(2)));
        let relations =
            fixes.iter().map(|it| features::fix::relations(place, kind, &it.outline(), &places));
        SuspectChoice { place, features, relations: relations.collect() }
    };
    let suspects = blameable.into_iter().map(suspect).collect();
    let has_declared_cause = lessons::declared(solution, round.conflict).is_some();
    Choices { suspects, fixes, has_declared_cause }
}

/// Whether an error on the suspect would point a reader at something.
fn is_worth_showing(round: &Round<'_>, suspect: &Suspect, found: &[Found<'_>]) -> bool {
    let range = round.range_of(suspect);
    let holds_another = || {
        let others = round.suspects.iter().map(|it| round.range_of(it));
        others.chain([round.site()]).any(|it| it != range && range.contains_range(it))
    };
    let is_too_wide = is_construct(round.solution.body, suspect.expr) && holds_another()
        || is_around_wrong_literal(round, suspect.expr, found);
    // A hole for a library function removes nearly any conflict in its call, yet the name is seldom
    // wrong unless a fix replaces it.
    let is_innocent = is_library_function_in_call(round.solution, suspect.expr)
        && found.iter().all(|it| it.tag.anchor != range);
    !is_too_wide && !is_innocent
}

/// Adds the code that may be blamed though it is no suspect: the site of the conflict, each pattern
/// that a fix changes, and whatever a fix changes in a definition above.
fn add_others(round: &Round<'_>, fixes: &[FixChoice], blameable: &mut Vec<Blameable>) {
    let Solution { item, body, inference, .. } = round.solution;
    let site = item.span(round.site());
    let equation = round.solution.equation_of(round.conflict);
    let clash = features::clash(inference, equation);
    let role = features::role(equation.reason.role);
    let is_short = |it: &Span| it.range.len() <= MAX_OTHER_BYTES.into() && !it.range.is_empty();
    let is_expression = |place| body.exprs.values().any(|it| item.span(it.range) == place);
    // A definition that checks on its own is not blamed on the strength of a bold edit.
    let is_telling =
        |it: &&FixChoice| it.is_weighed() && (it.anchor.item == site.item || !it.is_bold);
    let anchors = fixes.iter().filter(is_telling).map(|it| it.anchor);
    let anchors = anchors.filter(|&it| is_short(&it) && !is_expression(it));
    let shown = Some(site).filter(|it| is_short(it) || blameable.is_empty());
    for place in shown.into_iter().chain(anchors) {
        if blameable.iter().any(|it| it.place == place) {
            continue;
        }
        let kind = match () {
            () if place.item != site.item => "above",
            () if place != site => "binder",
            () if is_expression(place) => "shown",
            () => "shown-pattern",
        };
        let features = vec![
            format!("kind={kind}"),
            format!("kind={kind} shown-clash={clash}"),
            format!("kind={kind} shown-role={role}"),
        ];
        blameable.push(Blameable { place, kind, features });
    }
}

/// Whether the conflict shows at a literal in the expression, and no edit to the rest would remove it.
/// Students often rewrite all of `not 2`, but the `2` is what a reader needs to see.
fn is_around_wrong_literal(round: &Round<'_>, expr: ExprId, found: &[Found<'_>]) -> bool {
    let body = round.solution.body;
    let site = round.site();
    let is_wrong_literal = |&part: &ExprId| {
        body.exprs[part].range == site
            && matches!(body.exprs[part].kind, ExprKind::Literal(_))
            && round.suspects.iter().any(|it| it.expr == part)
    };
    let changes_the_rest = |it: &Found<'_>| {
        it.second.is_none()
            && it.tag.anchor == body.exprs[expr].range
            && !site.contains_range(it.candidate.extent())
    };
    body.parts(expr).iter().any(is_wrong_literal) && !found.iter().any(changes_the_rest)
}

/// Whether the expression is the name of a library function, and is called.
fn is_library_function_in_call(solution: Solution<'_>, expr: ExprId) -> bool {
    features::is_library_name(solution, expr)
        && solution.body.call_form_of(expr) == Some(CallForm::Plain)
}

/// Whether the expression is a `match`, a `let` or the like, which is too large to underline whole.
fn is_construct(body: &Body, expr: ExprId) -> bool {
    use ExprKind::{Cases, Let, Match, Sequence, Try};
    matches!(body.exprs[expr].kind, Match(..) | Cases(_) | Try(..) | Let(..) | Sequence(_))
}
