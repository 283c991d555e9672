//! A copy of the project, on which repairs and assists are tried.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use salsa::Database as _;
use surmise_base::repair::{
    Attempt, Candidate, Tagged, Trials, Verdict, apply_edits, cost, shifted,
};
use surmise_base::{Confidence, File, Item, codes};
use surmise_syntax::{RawKind, TextSize, TokenClass, brake, with_help};

use super::CANDIDATES_WORK;
use super::harms::Change;
use super::twin::Twin;
use crate::diagnostics::Fault;
use crate::{Analysis, Canceller, Edit, Severity, TextRange};

/// Copying and analysing more than this would keep the user waiting.
const MAX_FILE_BYTES: usize = 1 << 19;
const MAX_PROJECT_BYTES: usize = 1 << 22;

/// Of the loaded files that use this one, so many are checked for new errors.
const MAX_USERS: usize = 16;

/// Only a first edit as likely as this is worth a search for a second.
const MAX_FIRST_COST: u32 = cost::LIKELY + 4;

const MAX_PAIR_LINES: u32 = 2;

/// The charges for a trial allow for this much, which is what a learner's function takes.
const USUAL_BLAME_WORK: usize = 2_000;

/// What wording and placing a diagnostic takes.
const WORK_PER_PROBLEM: usize = 10;

/// An error also costs in proportion to its item, in which its cause or a like name is looked for.
const ITEM_BYTES_PER_WORK: usize = 100;

pub(crate) struct Workshop<'a> {
    original: &'a Analysis,
    copy: Twin,
    before: Vec<Mark>,
    users: Vec<User>,
}

/// The part of a workshop that another thread can make.
struct Stock {
    copy: Twin,
    users: Vec<User>,
}

/// Another file, as the copy knows it, that uses the one under repair.
struct User {
    file: File,
    errors: usize,
}

/// What is compared of a diagnostic.
#[derive(Clone, Copy)]
struct Mark {
    severity: Severity,
    code: &'static str,
    range: TextRange,
    message_hash: u64,
}

pub(super) struct Evidence {
    /// The warnings that are new on the lines of the edit.
    pub(super) new_warnings: u32,
    pub(super) errors_left: usize,
}

/// The trials for one diagnostic.
pub(super) struct Bench<'w, 'a> {
    workshop: &'w mut Workshop<'a>,
    fault: Mark,
}

impl Mark {
    fn of(diagnostic: &Fault) -> Mark {
        let Fault { severity, code, place: range, ref message, .. } = *diagnostic;
        let message_hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(message);
        Mark { severity, code, range, message_hash }
    }

    /// Whether `later` is this diagnostic, still there after the repair.
    fn lives_on_as(&self, later: &Mark, candidate: &Candidate) -> bool {
        self.code == later.code
            && shifted(self.range, &candidate.edits).intersect(later.range).is_some()
    }
}

fn errors_in(analysis: &Analysis, file: File) -> usize {
    analysis.infer(file).iter().filter(|it| it.severity == Severity::Error).count()
}

impl Stock {
    fn of(original: &Analysis, canceller: &Canceller) -> Stock {
        let copy = Twin::of(original, canceller);
        let file = copy.file;
        let is_user = |other: &&File| {
            **other != file && other.surroundings(&copy.db).dependencies().any(|it| it == file)
        };
        let users = copy.db.files().iter().filter(is_user).take(MAX_USERS);
        let users = users.map(|&file| User { file, errors: errors_in(&copy, file) }).collect();
        Stock { copy, users }
    }
}

impl<'a> Workshop<'a> {
    pub(crate) fn fits(analysis: &Analysis) -> bool {
        analysis.text().len() <= MAX_FILE_BYTES && analysis.project_bytes() <= MAX_PROJECT_BYTES
    }

    pub(crate) fn new(original: &'a Analysis) -> Workshop<'a> {
        Workshop::with(original, Stock::of(original, &original.canceller()))
    }

    /// Runs `work`. For much code, a second core meanwhile sets a workshop up, and analyses the copy
    /// with the fault's first fix, which leaves each trial only what its own edit changes.
    pub(super) fn set_up_during<T>(
        original: &'a Analysis,
        fault: &Fault,
        work: impl FnOnce() -> T,
    ) -> (Option<Workshop<'a>>, T) {
        let (snapshot, canceller) = (original.clone(), original.canceller());
        // That core has no brake of its own.
        let stopper = canceller.clone();
        brake::connect(move || stopper.cancel());
        let set_up = move || {
            let mut stock = Stock::of(&snapshot, &canceller);
            if let Some(fix) = fault.fixes.first() {
                stock.copy.set_text(apply_edits(snapshot.text(), &fix.edits));
                stock.copy.inferred();
            }
            stock
        };
        with_help(original.project_bytes(), set_up, |wait| {
            let result = work();
            (wait().map(|stock| Workshop::with(original, stock)), result)
        })
    }

    fn with(original: &'a Analysis, Stock { copy, users }: Stock) -> Workshop<'a> {
        let before = original.bare_faults().iter().map(Mark::of).collect();
        Workshop { original, copy, before, users }
    }

    pub(super) fn trials(&mut self, fault: &Fault) -> Bench<'_, 'a> {
        Bench { workshop: self, fault: Mark::of(fault) }
    }

    /// Whether the edits bring no error but those of holes, and leave no more code unchecked.
    pub(crate) fn admits(&mut self, edits: &[Edit]) -> bool {
        self.original.db.unwind_if_revision_cancelled();
        self.copy.set_text(apply_edits(self.original.text(), edits));
        let after: Vec<_> = self.copy.bare_faults().iter().map(Mark::of).collect();
        let count = |marks: &[Mark], code| marks.iter().filter(|it| it.code == code).count();
        let mut faults = after.iter().filter(|it| it.severity != Severity::Warning);
        faults.all(|it| {
            it.code == codes::TYPED_HOLE || count(&after, it.code) <= count(&self.before, it.code)
        }) && self.users.iter().all(|it| errors_in(&self.copy, it.file) <= it.errors)
    }

    /// Returns the work of parsing it.
    fn load(&mut self, patched: &str, candidate: &Candidate) -> usize {
        // An edit to the original does not cancel the queries of the copy.
        self.original.db.unwind_if_revision_cancelled();
        self.copy.set_text(patched);
        let items = self.original.items_in(candidate.extent());
        let lengths =
            items.map(|(item, _)| item.syntax::<RawKind>(&self.original.db).range().len());
        10 + patched.len() / 1_000 + lengths.map(usize::from).sum::<usize>() / 20
    }

    /// The work of checking the patched text, which has these diagnostics.
    fn checking_work(&self, after: &[Fault], candidate: &Candidate) -> usize {
        let copy = &self.copy;
        let of_errors = |(item, start): (Item, TextSize)| {
            let range = item.syntax::<RawKind>(&copy.db).range() + start;
            let is_inside =
                |it: &&Fault| it.severity == Severity::Error && range.contains_range(it.place);
            after.iter().filter(is_inside).count() * usize::from(range.len()) / ITEM_BYTES_PER_WORK
                + copy.language().implementation.blame_work(&copy.db, item)
        };
        let patched = copy.items_in(shifted(candidate.extent(), &candidate.edits));
        // Every item is visited, to learn whether it has to be inferred again.
        copy.tree().chunks().len()
            + after.len() * WORK_PER_PROBLEM
            + patched.map(of_errors).sum::<usize>().saturating_sub(USUAL_BLAME_WORK)
    }

    /// The diagnostics of the patched text that the original did not have.
    fn new_among<'d>(&self, after: &'d [Fault], candidate: &Candidate) -> Vec<&'d Fault> {
        let mut old = self.before.iter();
        // Both lists are in source order, so each old one is claimed once, in one pass.
        let is_new = |later: &&Fault| {
            let mut rest = old.clone();
            let is_old = rest.any(|it| it.lives_on_as(&Mark::of(later), candidate));
            if is_old {
                old = rest;
            }
            !is_old
        };
        after.iter().filter(is_new).collect()
    }
}

impl Bench<'_, '_> {
    /// Settles what the parser alone can, which is most candidates for a syntax error.
    fn is_ruled_out_by_syntax(&self, candidate: &Candidate) -> bool {
        let Workshop { original, copy, .. } = &*self.workshop;
        let before = original.tree().errors().count();
        let after = copy.tree().errors().count();
        let may_be_first_step = candidate.cost <= MAX_FIRST_COST;
        match self.fault.code == original.language().info().syntax_error {
            true => !may_be_first_step && after >= before.max(1),
            false => after > before,
        }
    }

    /// Whether code that follows an edit has become part of a string or a comment, where no error shows.
    fn swallows_code(&self, candidate: &Candidate) -> bool {
        let Workshop { original, copy, .. } = &*self.workshop;
        let end = candidate.extent().end();
        let mut later = original.tree().tokens_from(end).take(3);
        let next = later.find(|it| it.range().start() >= end && !it.is_trivia());
        next.is_some_and(|next| {
            let start = copy.text().end() - (original.text().end() - next.range().start());
            copy.tree().tokens_from(start).next().is_some_and(|it| {
                (it.range().start() < start || it.text() != next.text())
                    && matches!(copy.class(it.kind()), TokenClass::String | TokenClass::Comment)
            })
        })
    }

    /// Whether an edit replaces what another error marks, and that error is still there.
    fn rewrites_in_vain(&self, after: &[Fault], candidate: &Candidate) -> bool {
        let is_rewritten = |old: &&Mark| {
            old.severity == Severity::Error
                && candidate.edits.iter().any(|it| it.place == old.range)
        };
        let mut rewritten = self.workshop.before.iter().filter(is_rewritten);
        rewritten.any(|old| after.iter().any(|it| old.lives_on_as(&Mark::of(it), candidate)))
    }

    fn verdict(&self, after: &[Fault], candidate: &Candidate) -> Verdict<Evidence> {
        let workshop = &*self.workshop;
        let new = workshop.new_among(after, candidate);
        let count_new = |severity| new.iter().filter(|it| it.severity == severity).count();
        let had = workshop.before.iter().filter(|it| it.severity == Severity::Error).count();
        let has = after.iter().filter(|it| it.severity == Severity::Error).count();
        let is_error = self.fault.severity == Severity::Error;
        let remains = after.iter().any(|it| self.fault.lives_on_as(&Mark::of(it), candidate));
        // A note says that something is no longer checked, which hides errors and fixes none.
        if count_new(Severity::Note) > 0 {
            return Verdict::REJECTED;
        }
        if is_error && has >= had || remains || count_new(Severity::Error) > 0 {
            // An edit that changes nothing would only ride along with the one that fixes the error.
            let is_same = |it: Mark| {
                self.fault.lives_on_as(&it, candidate) && it.message_hash == self.fault.message_hash
            };
            let is_idle = has >= had && after.iter().map(Mark::of).any(is_same);
            // A language that ranks its candidates has joined those that it finds worth joining.
            let invites_more = is_error
                && !candidate.is_ranked
                && candidate.cost <= MAX_FIRST_COST
                && has <= had + 1
                && !is_idle;
            return Verdict { evidence: None, invites_more };
        }
        if candidate.is_pair && self.rewrites_in_vain(after, candidate) {
            return Verdict::REJECTED;
        }
        if workshop.users.iter().any(|it| errors_in(&workshop.copy, it.file) > it.errors) {
            return Verdict::REJECTED;
        }
        let mends_syntax = self.fault.code == workshop.original.language().info().syntax_error;
        let change =
            Change { before: workshop.original, after: &workshop.copy, candidate, mends_syntax };
        if change.does_harm() {
            return Verdict::REJECTED;
        }
        // A warning elsewhere was only hidden by the error.
        let line = |offset| workshop.copy.text().line_of(offset);
        let edited = shifted(candidate.extent(), &candidate.edits);
        let lines = line(edited.start())..=line(edited.end());
        // Code that an edit leaves unused is no sign that the edit is wrong.
        let is_sign = |it: &&&Fault| !it.is_unused_code && lines.contains(&line(it.place.start()));
        let new_warnings = new.iter().filter(is_sign).count() as u32;
        Verdict { evidence: Some(Evidence { new_warnings, errors_left: has }), invites_more: false }
    }
}

impl Trials for Bench<'_, '_> {
    type Tag = ();
    type Evidence = Evidence;

    fn judge(&mut self, patched: &str, candidate: &Candidate) -> Attempt<Verdict<Evidence>> {
        let parsing = self.workshop.load(patched, candidate);
        if self.is_ruled_out_by_syntax(candidate) || self.swallows_code(candidate) {
            return Attempt { answer: Verdict::REJECTED, work: parsing };
        }
        let after = self.workshop.copy.bare_faults();
        let work = 4 * parsing + self.workshop.checking_work(&after, candidate);
        Attempt { answer: self.verdict(&after, candidate), work }
    }

    fn follow_up(&mut self, patched: &str, candidate: &Candidate) -> Attempt<Vec<Tagged<()>>> {
        let parsing = self.workshop.load(patched, candidate);
        let copy = &self.workshop.copy;
        let after = copy.problems_in_file();
        let remaining = after.iter().find(|it| self.fault.lives_on_as(&Mark::of(it), candidate));
        let is_error = |it: &&Fault| it.severity == Severity::Error;
        let next =
            self.workshop.new_among(&after, candidate).into_iter().find(is_error).or(remaining);
        // An error far from the first edit is another matter, which the author should look at.
        let line = |offset| copy.text().line_of(offset);
        let edited = line(candidate.extent().start());
        let next = next.filter(|it| line(it.place.start()).abs_diff(edited) <= MAX_PAIR_LINES);
        let Attempt { answer: mut seconds, work } =
            next.map(|it| copy.candidates(it)).unwrap_or_default();
        // A guess needs more evidence than that another edit makes it pass.
        let is_likely = |it: &Candidate| it.confidence == Confidence::Likely;
        seconds.retain(|it| {
            is_likely(candidate) && is_likely(&it.candidate)
                || it.candidate.title == candidate.title
        });
        // Two edits are likely only if they mend the same slip twice.
        for Tagged { candidate: second, .. } in &mut seconds {
            if second.title != candidate.title {
                second.confidence = second.confidence.min(Confidence::Plausible);
            }
        }
        let checking = 4 * parsing + self.workshop.checking_work(&after, candidate);
        Attempt { answer: seconds, work: checking + CANDIDATES_WORK + work }
    }
}
