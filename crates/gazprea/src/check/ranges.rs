//! Ranges that are valid, but most likely not what was meant.

use surmise_base::Diagnostic;
use surmise_base::words::code;
use surmise_syntax::{Kind as _, TextRange};

use super::{Wording, codes};
use crate::hir::{ExprId, ExprKind};
use crate::infer::Ty;
use crate::infer::fault::RangeTrap;

impl Wording<'_> {
    pub(super) fn slice_from_zero(&self) -> Diagnostic {
        self.say(codes::INDEX, "indices start at 1, but this slice starts at 0")
            .with_possible_fix("Start at 1", [(self.item.span(self.range), "1".to_owned())])
    }

    pub(super) fn range_trap(&self, whole: ExprId, trap: RangeTrap) -> Diagnostic {
        let range = &self.body.exprs[trap.range];
        let operator = trap.operator.describe();
        let actual = self.with_parentheses(&[range.range]);
        let message = format!("`..` binds tighter than {operator}, so this means {actual}");
        let mut diagnostic = self.say(codes::RANGE_PRECEDENCE, message);

        // Each end takes in the arithmetic on its side.
        let ExprKind::Range(start, end) = range.kind else { return diagnostic };
        let range_of = |id: ExprId| self.body.exprs[id].range;
        let is_written = |id: &ExprId| range.range.contains_range(range_of(*id));
        let start = start
            .filter(|it| is_written(it) && self.range.start() < range.range.start())
            .map(|it| range_of(it).cover_offset(self.range.start()));
        let end = end
            .filter(|it| is_written(it) && range.range.end() < self.range.end())
            .map(|it| range_of(it).cover_offset(self.range.end()));
        let ends: Vec<TextRange> = start.into_iter().chain(end).collect();
        if !ends.is_empty() {
            let edits = ends.iter().flat_map(|&it| self.wrap(it, "("));
            diagnostic =
                diagnostic.with_fix(format!("Change to {}", self.with_parentheses(&ends)), edits);
        }
        if !trap.is_slice && *self.inference.ty(whole) != Ty::Error {
            diagnostic = diagnostic
                .with_possible_fix(format!("Keep it as {actual}"), self.wrap(range.range, "("));
        }
        diagnostic
    }

    /// The faulty code, quoted, with parentheses around these parts of it. They are in order.
    fn with_parentheses(&self, parts: &[TextRange]) -> String {
        let source = |start, end| self.item.source(self.db, TextRange::new(start, end));
        let mut text = String::new();
        let mut done = self.range.start();
        for part in parts {
            text +=
                &format!("{}({})", source(done, part.start()), source(part.start(), part.end()));
            done = part.end();
        }
        code(text + &source(done, self.range.end()))
    }
}
