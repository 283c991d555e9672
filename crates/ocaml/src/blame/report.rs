//! The error for a round: the conflict's message, put at the culprit, with its rule and its fix.

use surmise_base::{Confidence, Diagnostic, Fix, Related, Span, codes};

use super::choices::Choices;
use super::fixes::{Cause, FixChoice};
use super::ranking::{RankedFix, Verdict, stated_fixes};
use super::round::Round;
use super::suspects::{Apart, Search, Suspect};
use crate::hir::ExprKind;
use crate::messages::conflicts::{SHOWS_HERE, Wording};
use crate::messages::lessons::{self, Declared};
use crate::solution::Solution;

/// Words the ranker's verdict. Finding the related places is paid for from the search's budget.
pub(super) fn error(
    round: &Round<'_>,
    choices: &Choices,
    verdict: &Verdict,
    search: &mut Search<'_>,
) -> Diagnostic {
    let Round { solution, conflict, .. } = *round;
    let item = solution.item;
    let culprit = round.suspect_in(verdict.place);
    let mut wording = match run_to_word(round, culprit) {
        Some(apart) => Wording::new(round.solution_of(apart), &apart.conflict),
        None => Wording::new(solution, conflict),
    };
    let mut diagnostic = match verdict.cause {
        Some(cause) => with_cause(wording.diagnostic(), &choices.fixes, cause),
        None => at_culprit(round, verdict.place, &mut wording),
    };
    if verdict.cause.is_none() {
        if let Some(Declared { rule, related }) = lessons::declared(solution, conflict) {
            diagnostic.related.extend(related);
            diagnostic = diagnostic.with_rule(rule);
        }
        let likely = verdict.fixes.first().filter(|it| it.confidence == Confidence::Likely);
        diagnostic = likely
            .into_iter()
            .fold(diagnostic, |it, &fix| it.offering(fix_of(&choices.fixes, fix)));
    }

    // Finding reasons takes time in proportion to the whole item, so past the budget only the first
    // conflict gets them.
    let is_first =
        solution.inference.conflicts.first().is_some_and(|it| it.equation == conflict.equation);
    if search.has_budget() || is_first {
        diagnostic = wording.relate(diagnostic);
        search.spend(solution.inference.solver.spent());
    }
    let cause = culprit.and_then(|it| round.common_cause(it)).map(|it| round.range_of(it));
    if let Some(cause) =
        cause.filter(|it| verdict.cause.is_none() && !it.contains_range(verdict.place.range))
    {
        let message = format!("other uses disagree with {} too", solution.quote(cause));
        diagnostic = diagnostic.with_related(item.span(cause), message);
    }
    diagnostic
}

/// The fix as it is offered.
pub(super) fn fix_of(fixes: &[FixChoice], ranked: RankedFix) -> Fix {
    let mut fix = fixes[ranked.index].fix.clone();
    fix.confidence = ranked.confidence;
    fix
}

/// Moves an error to the cause that a rule has stated, and gives it that rule's words and fixes.
pub(super) fn with_cause(
    diagnostic: Diagnostic,
    fixes: &[FixChoice],
    stated: RankedFix,
) -> Diagnostic {
    let FixChoice { anchor, cause, .. } = &fixes[stated.index];
    let Some(Cause { rule, related }) = cause else { return diagnostic };
    let mut diagnostic = moved(diagnostic, *anchor).with_rule(rule);
    let is_new = |it: &&Related| {
        it.place != *anchor && diagnostic.related.iter().all(|own| own.place != it.place)
    };
    diagnostic.related.extend(related.as_ref().filter(is_new).cloned());
    // A guess that was made without knowing the cause is no longer the best.
    diagnostic.fixes.iter_mut().for_each(|it| it.confidence = Confidence::Plausible);
    stated_fixes(fixes, stated)
        .into_iter()
        .fold(diagnostic, |it, fix| it.offering(fix_of(fixes, fix)))
}

/// Puts an error at another place, and relates the one where it showed.
fn moved(diagnostic: Diagnostic, place: Span) -> Diagnostic {
    let shows_at = diagnostic.place;
    let words = if [codes::TYPE_MISMATCH, codes::INFINITE_TYPE].contains(&diagnostic.code) {
        SHOWS_HERE
    } else {
        "the error shows here"
    };
    match place == shows_at {
        true => diagnostic,
        false => diagnostic.at(place).with_related(shows_at, words),
    }
}

/// The run whose conflict reads best, if that is not the round's own.
fn run_to_word<'r>(round: &'r Round<'_>, culprit: Option<&'r Suspect>) -> Option<&'r Apart> {
    let body = round.solution.body;
    // A list or a tuple meets what is expected of it before its parts are inferred, so it has its
    // whole type only when it is inferred apart.
    let is_shown_compound = |it: &&Suspect| {
        let expr = &body.exprs[it.expr];
        expr.range == round.site() && matches!(expr.kind, ExprKind::List(..) | ExprKind::Tuple(_))
    };
    // For a function that is called, what it expects of one argument says more than its whole type.
    culprit
        .filter(|it| body.call_form_of(it.expr).is_none())
        .and_then(|it| it.apart.as_ref())
        .or_else(|| round.suspects.iter().find(is_shown_compound)?.apart.as_ref())
}

/// The conflict's error, moved to the culprit, which its message then names.
fn at_culprit(round: &Round<'_>, place: Span, wording: &mut Wording<'_>) -> Diagnostic {
    let Solution { db, item, .. } = round.solution;
    let mut diagnostic = wording.diagnostic();
    let shows_at = diagnostic.place;
    let is_here = place.item == Some(item);
    let message = &diagnostic.message;
    let quoted = place.item.unwrap_or(item).excerpt(db, place.range);
    diagnostic.message = match () {
        () if place == shows_at || is_here && wording.has_quoted(place.range) => message.clone(),
        () if is_here && place.range.contains_range(shows_at.range) => {
            format!("in {quoted}, {message}")
        }
        () => format!("because of {quoted}, {message}"),
    };
    moved(diagnostic, place)
}
