//! The error for a round: the conflict's message, put at the culprit, with what the fix can add.

use surmise_base::Diagnostic;
use surmise_base::repair::Candidate;

use super::ranking::Verdict;
use super::round::Round;
use super::suspects::{Apart, Search, Suspect};
use crate::hir::ExprKind;
use crate::messages::conflicts::{Advice, SHOWS_HERE, Wording};

/// Words the ranker's verdict. Finding the related places is paid for from the search's budget.
pub(super) fn error(
    round: &Round<'_>,
    verdict: &Verdict<'_>,
    search: &mut Search<'_>,
) -> Diagnostic {
    let Round { solution, conflict, .. } = *round;
    let item = solution.item;
    let culprit = round.suspect_at(verdict.place);
    let mut wording = match run_to_word(round, culprit) {
        Some(apart) => Wording::new(round.solution_of(apart), &apart.conflict),
        None => Wording::new(solution, conflict),
    };
    let mut diagnostic = at_culprit(round, verdict, &mut wording);

    // Finding reasons takes time in proportion to the whole item, so past the budget only the first
    // conflict gets them.
    let is_first =
        solution.inference.conflicts.first().is_some_and(|it| it.equation == conflict.equation);
    if search.has_budget() || is_first {
        diagnostic = wording.relate(diagnostic);
        search.spend(solution.inference.solver.spent());
    }
    let cause = culprit.and_then(|it| round.common_cause(it)).map(|it| round.range_of(it));
    if let Some(cause) = cause.filter(|it| !it.contains_range(verdict.place)) {
        let message = format!("other uses disagree with {} too", solution.quote(cause));
        diagnostic = diagnostic.with_related(item.span(cause), message);
    }
    match verdict.sure_fix().map(|it| &it.candidate) {
        Some(Candidate { title, edits, .. }) => diagnostic
            .with_fix(title, edits.iter().map(|it| (item.span(it.place), it.text.clone()))),
        None => diagnostic,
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

/// The conflict's error, moved to the culprit. Its message names the culprit, and gives the
/// diagnosis of a fix that is sure.
fn at_culprit(round: &Round<'_>, verdict: &Verdict<'_>, wording: &mut Wording<'_>) -> Diagnostic {
    let fix = verdict.sure_fix();
    let diagnosis = fix.and_then(|it| it.candidate.hint.as_deref());
    let mut diagnostic =
        wording.diagnostic(if diagnosis.is_some() { Advice::Omitted } else { Advice::Given });
    let shows_at = diagnostic.place;
    let place = round.solution.item.span(verdict.place);
    let message = &diagnostic.message;
    let quoted = round.solution.quote(verdict.place);
    let lesson = diagnosis.map(|it| format!("; {it}")).unwrap_or_default();
    diagnostic.message = match diagnosis {
        Some(mistake) if fix.is_some_and(|it| it.names_mistake) => format!("{mistake}: {message}"),
        _ if place == shows_at || wording.has_quoted(verdict.place) => format!("{message}{lesson}"),
        _ if place.range.contains_range(shows_at.range) => {
            format!("in {quoted}, {message}{lesson}")
        }
        _ => format!("because of {quoted}, {message}{lesson}"),
    };
    match place == shows_at {
        true => diagnostic,
        false => diagnostic.at(place).with_related(shows_at, SHOWS_HERE),
    }
}
