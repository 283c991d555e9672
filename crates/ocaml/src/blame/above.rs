//! Looking for the cause of an error in the definitions above the item that has it.
//!
//! A definition above is blamed only if an edit to it removes the error. The edits are tried on a
//! [`Stretch`], which holds the item and those definitions together.

use std::mem::discriminant;

use surmise_base::repair::Attempt;
use surmise_base::{Diagnostic, Item};
use surmise_unify::{Failure, View};

use super::features;
use super::fixes::{self, FixChoice};
use super::ranking::stated_cause;
use super::report;
use super::round::Round;
use super::suspects::Search;
use crate::hir::{DefinitionKind, ExprId, ExprKind};
use crate::infer::{Conflict, Job, Mode, Problem, Reported, infer};
use crate::repairs::{self, Effort, Fault, Opaque, Reach, Stretch};
use crate::types::{Head, Home};

/// The fixes above the item for its first conflict, which is that of the round.
pub(super) fn for_conflict(job: Job<'_>, round: &Round<'_>) -> Attempt<Vec<FixChoice>> {
    let suspected = suspected_items(job, round);
    let solution = round.solution;
    // What hides a type may be several definitions away, as a functor's signature is.
    let is_opaque = matches!(solution.equation_of(round.conflict).failure,
        Some(Failure::Clash { left, right }) if Opaque::of(solution, [left, right]).is_some());
    let reach = if is_opaque { Reach::Everything } else { Reach::Definitions(&suspected) };
    let Some(stretch) = Stretch::around(job.db, job.item, reach).filter(Stretch::has_several_items)
    else {
        return Attempt::default();
    };
    let site = job.item.span(round.site());
    let fixes = stretch.with_subject(job, |subject| {
        let mut search = Search::new(subject.job);
        let current = search.inspect();
        let solution = subject.solution(&current);
        let conflict = current
            .conflicts
            .iter()
            .find(|it| stretch.span(solution.place_of(it)) == Some(site))?;
        let ranges: Vec<_> = suspected.iter().filter_map(|&it| stretch.range_of(it)).collect();
        let definitions = subject.job.body.definitions().into_iter();
        let is_suspected = |range| ranges.iter().any(|it| it.contains_range(range));
        let roots = definitions.filter(|it| is_suspected(it.range)).flat_map(|it| match &it.kind {
            DefinitionKind::Let(bindings) => bindings.list.iter().map(|it| it.value).collect(),
            _ => Vec::new(),
        });
        let suspects =
            search.suspects(&current, &Conflict { roots: roots.collect(), ..conflict.clone() });
        let round = Round { solution, conflict, suspects };
        let found =
            repairs::find(subject, solution, &round.fault().within(stretch.above()), Effort::Quick);
        let mut fixes = fixes::describe(&round, &found.answer, &|range| stretch.span(range));
        fixes.iter_mut().for_each(|it| features::fix::mark_as_above(&mut it.features));
        Some(Attempt { answer: fixes, work: search.work() + found.work })
    });
    fixes.unwrap_or_default()
}

/// The items that declare the names at the round's suspects, and the types that clash.
fn suspected_items(job: Job<'_>, round: &Round<'_>) -> Vec<Item> {
    let solution = round.solution;
    let body = job.body;
    let first_word = |expr: ExprId| match &body.exprs[expr].kind {
        ExprKind::Variable(path, _) => Some(*path.modules.first().unwrap_or(&path.last)),
        _ => None,
    };
    let words = round.suspects.iter().filter_map(|it| first_word(it.expr));
    let declarers = words.flat_map(|it| job.links.declarers(it.name)).map(|it| it.item);
    let clashing = match solution.equation_of(round.conflict).failure {
        Some(Failure::Clash { left, right }) => vec![left, right],
        _ => Vec::new(),
    };
    // Only two declared types can be mistaken for one another through the names of their parts.
    let homes = clashing.into_iter().map(|it| match solution.inference.solver.view(it) {
        View::Apply(Head::Named(id), _) if let Home::Item(item) = id.home => Some(item),
        _ => None,
    });
    let mut items: Vec<_> = declarers.collect();
    if !items.is_empty() {
        items.extend(homes.collect::<Option<Vec<_>>>().unwrap_or_default());
    }
    items.retain(|it| it.file(job.db) == job.item.file(job.db));
    items
}

/// What the search for the cause of a problem found.
pub(crate) struct Explained {
    pub(crate) diagnostic: Diagnostic,
    /// Whether the cause accounts for all of the item's errors.
    pub(crate) is_whole: bool,
}

/// The error for a problem with the declaration that causes it, if one is found.
pub(crate) fn for_problem(
    job: Job<'_>,
    reported: &Reported,
    diagnostic: &Diagnostic,
) -> Option<Explained> {
    // Only a signature can hide a name, so most unknown names cost no search.
    let needs_signature = match reported.problem {
        Problem::Unknown { .. } => true,
        Problem::ConstructorArity { .. }
        | Problem::NotAMember { .. }
        | Problem::RecursiveValue(_)
        | Problem::Signature(_) => false,
        _ => return None,
    };
    if needs_signature && job.body.module_uses.is_empty() && job.links.context.last_open.is_none() {
        return None;
    }
    let stretch = Stretch::around(job.db, job.item, Reach::Everything)
        .filter(|it| !needs_signature || it.has_sealed_module(job.db))?;
    stretch.with_subject(job, |subject| {
        let inference = infer(subject.job, Mode::Inspect { holes: &[] });
        let is_it = |it: &&Reported| {
            stretch.failing().contains_range(it.range)
                && discriminant(&it.problem) == discriminant(&reported.problem)
        };
        let place = inference.problems.iter().find(is_it)?.range;
        let solution = subject.solution(&inference);
        let found =
            repairs::find_at_declarations(subject, solution, &Fault::of_problem(solution, place));
        // A rule that leaves the error where it is gives the place that the stretch has for it.
        let locate =
            |range| if range == place { Some(diagnostic.place) } else { stretch.span(range) };
        let choices: Vec<_> =
            found.answer.iter().filter_map(|it| FixChoice::new(it, &locate)).collect();
        let cause = stated_cause(&choices)?;
        let diagnostic = report::with_cause(diagnostic.clone(), &choices, cause);
        Some(Explained { diagnostic, is_whole: choices[cause.index].is_whole })
    })
}
