//! Ending a trace on the error that the editor shows.

use surmise_base::trace::{Step, StepId, Trace};
use surmise_base::words::{code, excerpt};
use surmise_base::{Item, Span};
use surmise_syntax::TextRange;

use crate::{Analysis, Diagnostic, Severity};

impl Analysis {
    /// Makes the trace of the item in `extent` fail if, and only if, the editor shows an error there.
    /// Returns that error's message, unless it is the last step's.
    pub(super) fn agree_with_editor(
        &self,
        item: Item,
        extent: TextRange,
        trace: &mut Trace,
    ) -> Option<String> {
        let is_own =
            |it: &Diagnostic| it.severity == Severity::Error && extent.contains_range(it.place);
        let errors: Vec<_> = self.diagnostics().into_iter().filter(is_own).collect();
        let Some(first) = errors.first() else {
            // The failure follows from an error elsewhere, or from code that is not understood.
            if trace.clash.take().is_some() {
                trace.steps.pop();
            }
            return None;
        };
        trace.derivation = None;
        let Some(clash) = &trace.clash else {
            if !trace.steps.is_empty() || !first.related.is_empty() {
                self.fail_on(first, item, trace);
            }
            return None;
        };
        let spans = clash.iter().flat_map(|it| &trace.steps[it.index()].spans);
        let ranges: Vec<_> = spans.filter_map(|&it| self.place(it).here()).collect();
        let is_near =
            |it: &&Diagnostic| ranges.iter().any(|range| range.intersect(it.place).is_some());
        Some(errors.iter().find(is_near).unwrap_or(first).message.clone())
    }

    /// Ends a trace on an error that its steps did not reach: the checks found it, or it lies past
    /// the last step that is shown. The error's own places are then the sides that clash.
    fn fail_on(&self, error: &Diagnostic, item: Item, trace: &mut Trace) {
        let own = self.step_at(trace, error.place);
        let related = &error.related[..error.related.len().min(2 - usize::from(own.is_some()))];
        // What comes after the place of the error rests on it.
        if let Some(own) = own {
            trace.steps.truncate(own.index() + 1);
        }
        let boards = trace.steps.last().map(|it| it.boards.clone()).unwrap_or_default();
        let introduced = trace.variables.len();
        let mut add = |message: String, span: Option<Span>| {
            let spans = span.into_iter().collect();
            let introduces = introduced..introduced;
            let boards = boards.clone();
            trace.steps.push(Step {
                phase: "Check",
                message,
                spans,
                boards,
                introduces,
                ..Step::default()
            });
            StepId(trace.steps.len() - 1)
        };
        let place = item.span(error.place - item.start(&self.db));
        let mut clash = Vec::from_iter(own);
        if own.is_none() && related.len() == 1 {
            let quoted = excerpt(self.source(error.place));
            let message = match self.type_of(error.place).flatten() {
                Some(ty) => format!("{quoted} has type {}", code(ty)),
                None => format!("{quoted} is checked"),
            };
            clash.push(add(message, Some(place)));
        }
        for it in related {
            let span =
                self.item_at(it.place.start()).map(|(item, start)| item.span(it.place - start));
            let line = self.text().line_range(self.text().line_of(it.place.start()));
            let quoted = code(self.source(line.unwrap_or(it.place)));
            clash.push(add(format!("{}: {quoted}", it.message), span));
        }
        add(error.message.clone(), Some(place));
        trace.clash = Some(clash);
    }

    /// The last step about exactly this code.
    fn step_at(&self, trace: &Trace, range: TextRange) -> Option<StepId> {
        let is_there = |span: &Span| self.place(*span).here() == Some(range);
        trace.steps.iter().rposition(|it| it.spans.iter().any(is_there)).map(StepId)
    }
}
