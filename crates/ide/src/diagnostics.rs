//! Everything that is wrong with a file, in source order.

mod unused;

use surmise_base::{Preprocessing, codes};
use surmise_syntax::{Missing, Side, SyntaxErrorOrigin, TextRange, TextSize};

use crate::{Analysis, Place, Problem};

/// The most diagnostics that are listed. Publishing one takes about 10 kB, and a large file can
/// have a million.
const MAX_LISTED: usize = 10_000;
const TOO_MANY: &str =
    "this file is past the limit of 10,000 problems, so those from here on are not listed";
const PREPROCESSED: &str =
    "the build runs this file through a preprocessor, so it is not checked as it stands";

/// A diagnostic before it is sorted. A language's own is copied only if it comes to be listed.
enum Found<'a> {
    InFile(Box<Fault>),
    /// A language's diagnostic, with its start in the file.
    InItem(TextSize, &'a surmise_base::Diagnostic),
}

/// A problem whose places are all in its own file.
pub(crate) type Fault = Problem<TextRange>;

/// The problem without the related places that are in other files.
pub(crate) fn in_own_file(mut problem: Problem) -> Fault {
    problem.related.retain(|it| it.place.file.is_none());
    problem.map_places(|place| place.range)
}

impl Analysis {
    /// Like [`Self::problems`], without the related places that are in other files.
    pub(crate) fn problems_in_file(&self) -> Vec<Fault> {
        self.problems().into_iter().map(in_own_file).collect()
    }

    /// The file's problems in source order. Only their related places can be in other files.
    ///
    /// Their fixes have not been checked, so offer those of [`Self::problems_with_fixes`].
    pub fn problems(&self) -> Vec<Problem> {
        let mut listed = self.bare_problems();
        self.add_lessons(&mut listed);
        listed
    }

    /// Like [`Self::problems_in_file`], without the hints of habits, which take long to find.
    pub(crate) fn bare_faults(&self) -> Vec<Fault> {
        self.bare_problems().into_iter().map(in_own_file).collect()
    }

    fn bare_problems(&self) -> Vec<Problem> {
        let mut all = self.all_diagnostics();
        let mut listed: Vec<_> = all.by_ref().take(MAX_LISTED).collect();
        self.report_misnamings(&mut listed);
        if let Some(next) = all.next() {
            // The exit status must not depend on which are left out.
            let mut rest =
                Problem::new(next.severity, codes::LIMIT_EXCEEDED, next.place, TOO_MANY.into());
            rest.stops_build = next.stops_build;
            for unlisted in all {
                rest.severity = rest.severity.min(unlisted.severity);
                rest.stops_build |= unlisted.stops_build;
            }
            listed.push(rest);
        }
        listed
    }

    /// How many definitions could have errors that are not reported, since they use something unknown.
    pub fn unchecked_definitions(&self) -> usize {
        let modules = self.inferred().modules();
        modules.map_or(0, |it| it.unchecked_definitions(&self.db, self.file))
    }

    /// Says whether the lexer or the parser reported the syntax error at this range, which is the
    /// place of a diagnostic. It is `None` if a later check reported it, or if no error is there.
    pub fn syntax_error_origin(&self, range: TextRange) -> Option<SyntaxErrorOrigin> {
        self.tree().error_at(range).map(|error| error.origin)
    }

    /// What the syntax error at this range says is missing, if it says so.
    pub(crate) fn missing_at(&self, range: TextRange) -> Option<Missing> {
        match self.tree().error_at(range) {
            Some(error) => error.missing,
            None => self.inferred().missing_at(&self.db, self.file, range),
        }
    }

    /// The rule that asks for the likeliest of the missing tokens.
    fn rule_for(&self, missing: &Missing) -> Option<String> {
        let rules = self.language().implementation.phrasebook().token_rules;
        // In the middle of a line, punctuation is expected only because something else is wrong.
        let is_telling =
            |it: &&&str| missing.side == Side::After || !it.starts_with([';', ')', ']']);
        let token = missing.tokens.first().filter(is_telling)?;
        rules.iter().find(|it| it.token == *token).map(|it| it.rule.to_owned())
    }

    pub(crate) fn all_diagnostics(&self) -> impl Iterator<Item = Problem> {
        let mut found = self.find_diagnostics();
        found.sort_by_key(|it| match it {
            Found::InFile(it) => (it.place.start(), it.severity),
            Found::InItem(start, it) => (*start, it.severity),
        });
        let place = |it| match it {
            Found::InFile(it) => it.map_places(|&range| Place { file: None, range }),
            Found::InItem(_, it) => self.placed(it),
        };
        let mut placed = found.into_iter().map(place).peekable();
        std::iter::from_fn(move || {
            let next = placed.next()?;
            while placed.next_if_eq(&next).is_some() {}
            Some(next)
        })
    }

    fn find_diagnostics(&self) -> Vec<Found<'_>> {
        let text = self.text();
        let mut found = Vec::new();
        let package = self.file.surroundings(&self.db).packages.first();
        if package.is_some_and(|it| it.preprocessing == Preprocessing::Text)
            && let Some(error) = self.tree().errors().next()
        {
            let note = Problem::note(codes::UNSUPPORTED, error.range, PREPROCESSED);
            return vec![Found::InFile(Box::new(note))];
        }
        let mut broken_lines: Vec<u32> = Vec::new();
        for error in self.tree().errors() {
            let exceeds_limit = error.exceeds_limit();
            let start = error.range.start();
            let coded = |code| {
                let mut fault = Problem::error(code, error.range, error.message);
                fault.rule = error.rule.or_else(|| self.rule_for(&error.missing?));
                Found::InFile(Box::new(fault))
            };
            // What follows a limit is cut up at guessed places, so its errors could be false.
            if exceeds_limit {
                return vec![coded(codes::LIMIT_EXCEEDED)];
            }
            let line = text.line_of(start);
            if broken_lines.last().is_none_or(|&last| last < line) {
                broken_lines.push(line);
                found.push(coded(self.language().info().syntax_error));
            }
        }

        for diagnostic in self.language_diagnostics() {
            let range = self.in_file(diagnostic.place);
            let next_broken = broken_lines.partition_point(|&it| it < text.line_of(range.start()));
            if broken_lines.get(next_broken).is_none_or(|&it| it > text.line_of(range.end())) {
                found.push(Found::InItem(range.start(), diagnostic));
            }
        }
        found.extend(self.settings.errors.iter().cloned().map(Box::new).map(Found::InFile));
        found
    }

    fn placed(&self, diagnostic: &surmise_base::Diagnostic) -> Problem {
        let mut placed = diagnostic.map_places(|&span| self.place(span));
        placed.related.sort_by_key(|it| (it.place.file.is_some(), it.place.range.start()));
        placed.fixes.retain(|fix| fix.edits.iter().all(|it| it.place.file.is_none()));
        for edit in placed.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
            self.suit_to_file(&mut edit.place.range, &mut edit.text);
        }
        placed
    }

    /// Adapts an edit to the file's line ends and byte-order mark, which languages do not think of.
    pub(crate) fn suit_to_file(&self, place: &mut TextRange, written: &mut String) {
        let text = self.text();
        if let (Some(first), Some(second)) = (text.line_range(0), text.line_range(1))
            && !written.contains('\r')
        {
            *written =
                written.replace('\n', self.source(TextRange::new(first.end(), second.start())));
        }
        if place.end() == 0.into() && text.starts_with('\u{feff}') {
            *place = TextRange::empty(TextSize::of('\u{feff}'));
        }
    }
}
