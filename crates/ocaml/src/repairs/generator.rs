//! What the rules make their candidates with.
//!
//! A rule calls [`Generator::add`], or one of the shorthands that also write the title. It gives its
//! own name and a cost. The name and the details of a rule are features of the ranker, so changing
//! one calls for training again.

use smallvec::SmallVec;
use surmise_base::repair::{Candidate, Tagged};
use surmise_base::words::excerpt;
use surmise_syntax::TextRange;

use super::scope::Scope;
use crate::edit::changes::{Change, Wrapper};
use crate::edit::precedence::Level;
use crate::edit::source::Source;
use crate::hir::ExprId;

/// Where a candidate comes from, which the ranker is told.
#[derive(Clone)]
pub(crate) struct Provenance {
    /// The name of the rule that made it.
    pub(crate) rule: &'static str,
    /// The expression or pattern that the rule was applied to.
    pub(crate) anchor: TextRange,
    /// Words for the variant of the rule, such as "adjacent" for a swap of neighbours.
    pub(crate) details: SmallVec<[&'static str; 4]>,
    /// Whether its diagnosis says what the author did, rather than how the language works.
    pub(crate) names_mistake: bool,
}

/// Collects the candidates for one fault. The rules are its methods.
pub(super) struct Generator<'s, 'a> {
    pub(super) source: &'s Source<'a>,
    pub(super) scope: &'s Scope<'a>,
    candidates: Vec<Tagged<Provenance>>,
    /// The code that the rules are being applied to now.
    anchor: TextRange,
    /// What is added to the cost of each candidate at the anchor.
    doubt: u32,
}

/// The candidate that was just added, so that more can be said of it. If the generator refused
/// that candidate, the methods do nothing.
pub(super) struct Added<'g>(Option<&'g mut Tagged<Provenance>>);

impl Added<'_> {
    fn with(self, change: impl FnOnce(&mut Tagged<Provenance>)) -> Self {
        let Added(mut added) = self;
        if let Some(added) = &mut added {
            change(added);
        }
        Added(added)
    }

    /// Says what the author did, which then opens the error's message.
    pub(super) fn because(self, diagnosis: impl Into<String>) -> Self {
        self.with(|it| it.tag.names_mistake = true).teaching(diagnosis)
    }

    /// Gives the rule of the language, which then ends the error's message.
    pub(super) fn teaching(self, lesson: impl Into<String>) -> Self {
        self.with(|it| it.candidate.hint = Some(lesson.into()))
    }

    /// Replaces the title that a shorthand wrote.
    pub(super) fn titled(self, title: impl Into<String>) -> Self {
        self.with(|it| it.candidate.title = title.into())
    }

    /// Adds to the [`Provenance::details`].
    pub(super) fn noting(self, details: impl IntoIterator<Item = &'static str>) -> Self {
        self.with(|it| it.tag.details.extend(details))
    }
}

impl<'s, 'a> Generator<'s, 'a> {
    pub(super) fn new(source: &'s Source<'a>, scope: &'s Scope<'a>) -> Generator<'s, 'a> {
        Generator { source, scope, candidates: Vec::new(), anchor: TextRange::default(), doubt: 0 }
    }

    /// Says which code the next rules are applied to, and what is added to their costs.
    pub(super) fn aim_at(&mut self, anchor: TextRange, doubt: u32) {
        self.anchor = anchor;
        self.doubt = doubt;
    }

    pub(super) fn finish(self) -> Vec<Tagged<Provenance>> {
        self.candidates
    }

    /// Adds a candidate, unless it would lose a comment or a line break.
    pub(super) fn add(
        &mut self,
        rule: &'static str,
        cost: u32,
        title: impl Into<String>,
        changes: impl IntoIterator<Item = Change>,
    ) -> Added<'_> {
        let changes =
            changes.into_iter().filter(|(range, text)| !(range.is_empty() && text.is_empty()));
        let mut candidate = Candidate::new(cost + self.doubt, title, changes);
        if self.source.loses_layout(&candidate.edits) {
            return Added(None);
        }
        candidate.edits.iter_mut().for_each(|edit| self.source.keep_apart(edit));
        let tag = Provenance {
            rule,
            anchor: self.anchor,
            details: SmallVec::new(),
            names_mistake: false,
        };
        self.candidates.push(Tagged { candidate, tag });
        Added(self.candidates.last_mut())
    }

    /// Adds a candidate that puts other text in a range.
    pub(super) fn replace(
        &mut self,
        rule: &'static str,
        cost: u32,
        range: TextRange,
        text: &str,
    ) -> Added<'_> {
        let title = format!("Change {} to {}", excerpt(self.source.slice(range)), excerpt(text));
        self.add(rule, cost, title, [(range, text.to_owned())])
    }

    /// Adds a candidate that replaces an expression with text of this level.
    pub(super) fn rewrite(
        &mut self,
        rule: &'static str,
        cost: u32,
        expr: ExprId,
        level: Level,
        text: &str,
    ) -> Added<'_> {
        let title = format!("Change {} to {}", self.source.quote(expr), excerpt(text));
        self.add(rule, cost, title, [self.source.rewritten(expr, level, text)])
    }

    /// Adds a candidate that puts a wrapper around an expression.
    pub(super) fn wrap(
        &mut self,
        rule: &'static str,
        cost: u32,
        expr: ExprId,
        wrapper: Wrapper<'_>,
    ) -> Added<'_> {
        let source = self.source;
        let whole = [wrapper.before, &source.at_level(expr, wrapper.needs), wrapper.after].concat();
        let title = format!("Change {} to {}", source.quote(expr), excerpt(whole));
        self.add(rule, cost, title, source.wrapped(expr, wrapper))
    }
}
