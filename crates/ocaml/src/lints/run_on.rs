//! Lines that run together.
//!
//! A line that lacks its `;`, or is still being typed, takes the next line as more arguments. The
//! errors then show on either of the two, and this module moves them to where the lines join.

use surmise_base::{Db, Diagnostic, Item, Severity};
use surmise_syntax::{TextRange, TextSize};

use crate::hir::{Body, CallForm, DefinitionKind, ExprKind};
use crate::syntax::{Kind, Token};

/// Of more run-on lines than this in an item, the rest are left as they are.
const MAX_JOINS: usize = 100;

const RULE: &str =
    "a line break ends nothing, so `;` has to part two steps, and `let` or `;;` two definitions";

/// A line of an item that has code on it.
struct Line {
    /// Where its first token starts.
    start: TextSize,
    indent: usize,
    /// The last token of the line before.
    previous: TextRange,
    /// Whether the line before ends in a `.`, other than that of `-> .`.
    follows_dot: bool,
}

fn lines(db: &dyn Db, item: Item) -> Vec<Line> {
    let indent = item.indent(db).unwrap_or_default() as usize;
    let mut lines =
        vec![Line { start: 0.into(), indent, previous: TextRange::default(), follows_dot: false }];
    let mut previous = None;
    let mut before_previous = None;
    let mut indent = None;
    for token in item.syntax::<Kind>(db).all_tokens() {
        if token.is_trivia() {
            let blanks =
                token.text().rsplit_once(['\n', '\r']).filter(|_| token.kind() == Kind::Whitespace);
            indent = blanks.map(|(_, last)| last.len()).or(indent);
            continue;
        }
        let earlier = std::mem::replace(&mut before_previous, previous.map(|it: Token| it.kind()));
        if let (Some(indent), Some(previous)) = (indent.take(), previous.replace(token)) {
            let follows_dot = previous.kind() == Kind::Dot && earlier != Some(Kind::Arrow);
            lines.push(Line {
                start: token.range().start(),
                indent,
                previous: previous.range(),
                follows_dot,
            });
        }
    }
    lines
}

/// The indices of the lines that continue a call or a path, but are indented no deeper than it.
fn joined_lines(body: &Body, lines: &[Line]) -> Vec<usize> {
    let line_of = |offset| lines.partition_point(|it| it.start <= offset).saturating_sub(1);
    let after_dot =
        |&index: &usize| lines[index].follows_dot && lines[index].indent <= lines[index - 1].indent;
    let mut joined: Vec<usize> = (1..lines.len()).filter(after_dot).collect();
    for (id, expr) in body.exprs.iter() {
        let (ExprKind::Apply { form: CallForm::Plain, .. } | ExprKind::Construct(..)) = expr.kind
        else {
            continue;
        };
        let first = line_of(expr.range.start());
        let parts: Vec<TextRange> =
            body.parts(id).into_iter().map(|it| body.exprs[it].range).collect();
        // An argument's range leaves out its parentheses, so a line need not start exactly at one.
        let is_between_parts =
            |line: &Line| !parts.iter().any(|it| it.start() < line.start && line.start < it.end());
        let is_joined = |&index: &usize| {
            lines[index].indent <= lines[first].indent && is_between_parts(&lines[index])
        };
        let mut starts = parts.iter().map(|it| line_of(it.start())).filter(|&it| it > first);
        joined.extend(starts.find(is_joined));
    }
    joined.sort_unstable();
    joined
}

/// Two lines that run together.
pub(crate) struct Join {
    /// The range of both lines.
    lines: TextRange,
    /// Where their error is shown.
    pub(crate) place: TextRange,
    /// What the moved error says.
    fact: &'static str,
}

impl Join {
    /// Whether an error at this range would be moved to the join.
    pub(crate) fn takes_error_at(&self, range: TextRange) -> bool {
        self.lines.contains(range.start())
    }
}

/// Each pair of lines in the item that seem to run together.
pub(crate) fn joins(db: &dyn Db, item: Item, body: &Body) -> Vec<Join> {
    let lines = lines(db, item);
    let is_definition =
        matches!(body.definition.as_ref().map(|it| &it.kind), Some(DefinitionKind::Let(_)));
    let join = |index: usize| {
        let Line { start, indent, previous, follows_dot } = lines[index];
        let end = lines.get(index + 1).map_or(item.syntax::<Kind>(db).range().end(), |it| it.start);
        // After a whole definition, it is a last line in the margin that lacks something.
        let is_in_margin =
            is_definition && !follows_dot && indent <= lines[0].indent && index + 1 == lines.len();
        let (place, fact) = match is_in_margin {
            true => (TextRange::new(start, end), "this line continues the one above"),
            false => (previous, "this line runs on into the next"),
        };
        Join { lines: TextRange::new(lines[index - 1].start, end), place, fact }
    };
    joined_lines(body, &lines).into_iter().take(MAX_JOINS).map(join).collect()
}

/// Replaces the errors on each pair of joined lines with one error at the join. Its first related
/// place is where the first of them was found, with its words.
pub(crate) fn move_errors(db: &dyn Db, item: Item, body: &Body, diagnostics: &mut Vec<Diagnostic>) {
    for join in joins(db, item, body) {
        let is_on_line = |it: &Diagnostic| {
            it.severity == Severity::Error
                && it.place.item == Some(item)
                && join.takes_error_at(it.place.range)
        };
        let Some(position) = diagnostics.iter().position(is_on_line) else { continue };
        let first = diagnostics.remove(position);
        diagnostics.retain(|it| !is_on_line(it));
        let moved = Diagnostic::error(first.code, item.span(join.place), join.fact).with_rule(RULE);
        diagnostics.push(moved.with_related(first.place, first.message));
    }
}
