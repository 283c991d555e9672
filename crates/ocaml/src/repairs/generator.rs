//! What the rules make their candidates with.
//!
//! A rule calls [`Generator::add`], or one of the shorthands that also write the title. It gives its
//! own name and a cost. The name and the details of a rule are features of the ranker, so changing
//! one calls for training again.

use smallvec::SmallVec;
use surmise_base::repair::{Candidate, Tagged};
use surmise_base::words::excerpt;
use surmise_base::{Confidence, Related};
use surmise_syntax::TextRange;

use super::scope::Scope;
use super::subject::Subject;
use crate::edit::changes::{Change, Wrapper};
use crate::edit::precedence::Level;
use crate::edit::source::Source;
use crate::hir::ExprId;
use crate::solution::Solution;

/// Where a candidate comes from, which the ranker is told.
#[derive(Clone)]
pub(crate) struct Provenance {
    /// The name of the rule that made it.
    pub(crate) rule: &'static str,
    /// The expression or pattern that the rule was applied to.
    pub(crate) anchor: TextRange,
    /// Words for the variant of the rule, such as "adjacent" for a swap of neighbours.
    pub(crate) details: SmallVec<[&'static str; 4]>,
    /// Whether it deletes code, or changes what the author chose on purpose, such as a name.
    pub(crate) is_bold: bool,
    /// Whether it is offered only after all the others. The ranker does not weigh such a one.
    pub(crate) is_last_resort: bool,
    /// What the candidate shows if it passes. The ranker does not weigh one that has this.
    pub(crate) explanation: Option<Explanation>,
}

/// The cause of an error, as a rule states it. The error is then placed at the candidate's anchor.
#[derive(Clone)]
pub(crate) struct Explanation {
    /// The rule of the language that the author has run into.
    pub(crate) rule: String,
    /// Another place that has a part in it.
    pub(crate) related: Option<Related<TextRange>>,
}

/// Collects the candidates for one fault. The rules are its methods.
pub(super) struct Generator<'s, 'a> {
    pub(super) subject: Subject<'a>,
    pub(super) source: &'s Source<'a>,
    pub(super) scope: &'s Scope<'a>,
    /// The part of the code in which a candidate must start.
    region: TextRange,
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

    /// Gives the hint that the error has if this fix is preferred.
    pub(super) fn because(self, hint: impl Into<String>) -> Self {
        self.with(|it| it.candidate.hint = Some(hint.into()))
    }

    /// Marks it as one that needs strong evidence to be preferred.
    pub(super) fn boldly(self) -> Self {
        self.with(|it| {
            it.tag.is_bold = true;
            it.candidate.confidence = Confidence::Plausible;
        })
    }

    /// Marks it as possible, but less so than any edit that the ranker accepts.
    pub(super) fn last_resort(self) -> Self {
        self.boldly().with(|it| it.tag.is_last_resort = true)
    }

    /// Says that the candidate shows the error's cause if it passes, and how sure it is as a fix.
    pub(super) fn explaining(self, rule: impl Into<String>, confidence: Confidence) -> Self {
        self.with(|it| {
            it.tag.explanation = Some(Explanation { rule: rule.into(), related: None });
            it.candidate.confidence = confidence;
        })
    }

    /// Adds a related place to the explanation.
    pub(super) fn relating(self, place: TextRange, message: impl Into<String>) -> Self {
        let related = Some(Related { place, message: message.into() });
        self.with(|it| it.tag.explanation.iter_mut().for_each(|it| it.related = related.clone()))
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

impl<'a> Generator<'_, 'a> {
    /// The candidates that some rules make for a solution of the subject, whose text is `source`.
    pub(super) fn run(
        subject: Subject<'a>,
        solution: Solution<'a>,
        source: &Source<'a>,
        region: TextRange,
        rules: impl FnOnce(&mut Generator<'_, 'a>),
    ) -> Vec<Tagged<Provenance>> {
        let scope = &Scope::new(subject.job, solution);
        let anchor = TextRange::default();
        let mut generator =
            Generator { subject, source, scope, region, candidates: Vec::new(), anchor, doubt: 0 };
        rules(&mut generator);
        generator.candidates
    }

    /// Says which code the next rules are applied to, and what is added to their costs.
    pub(super) fn aim_at(&mut self, anchor: TextRange, doubt: u32) {
        self.anchor = anchor;
        self.doubt = doubt;
    }

    /// Adds a candidate, unless it starts outside the region, or would lose a comment or a line break.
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
        if !self.region.contains(candidate.extent().start())
            || self.source.loses_layout(&candidate.edits)
        {
            return Added(None);
        }
        candidate.edits.iter_mut().for_each(|edit| self.source.keep_apart(edit));
        let tag = Provenance {
            rule,
            anchor: self.anchor,
            details: SmallVec::new(),
            is_bold: false,
            is_last_resort: false,
            explanation: None,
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
