//! Rules for code that groups otherwise than its author meant, for lack of parentheses or with a
//! pair in the wrong place.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::{code, excerpt};
use surmise_syntax::{TextRange, indent_at, size};

use crate::edit::changes::{between, insert, parentheses};
use crate::edit::precedence::{ATOM, CALL, Fixity, Level, TUPLE};
use crate::edit::source::Infix;
use crate::hir::{Arm, ExprId, ExprKind};
use crate::repairs::generator::Generator;

/// A longer run of operands has too many groupings to try.
const MAX_OPERANDS: usize = 10;

/// A group takes at most so many operands on each side of its operator.
const MAX_GROUP_REACH: usize = 4;

/// An inner `match` is tried with each of so many of its first arms as its last.
const MAX_ARMS: usize = 10;

impl Generator<'_, '_> {
    /// Moves an operator into the last argument of a call, or out of it.
    pub(super) fn across_call(&mut self, expr: ExprId, infix: Infix<'_>) {
        let source = self.source;
        let fixity = Fixity::of(infix.operator);
        // `(f a) - 1` as `f (a - 1)`.
        if let Some(pieces) = source.call(infix.left).filter(|_| source.is_enclosed(infix.left))
            && let Some(last) = pieces.last()
        {
            let inner = format!(
                "{} {} {}",
                source.slice(last.range),
                infix.operator,
                source.slice(source.outer(infix.right))
            );
            let title = format!("Pass {} as one argument", excerpt(&inner));
            let changes = self
                .source
                .bared(infix.left)
                .into_iter()
                .chain([insert(last.range.start(), "("), insert(source.range(expr).end(), ")")]);
            self.add("into-argument", 11, title, changes)
                .because(format!("the call ends before {}", code(infix.operator)));
        }
        // `f (a - 1)` as `f a - 1`.
        let parent = source.parent(expr).filter(|_| source.is_enclosed(expr));
        if let Some((call, pieces)) = parent.and_then(|it| Some((it, source.call(it)?)))
            && pieces.last().is_some_and(|it| it.expr == Some(expr))
            && fixity.left <= CALL
        {
            let title = format!("Apply {} to the result of the call", code(infix.operator));
            let bare = source.level(infix.left) < ATOM && !source.is_enclosed(infix.left);
            let kept = parentheses(source.range(infix.left)).into_iter().filter(|_| bare);
            let changes: Vec<_> = self
                .source
                .bared(expr)
                .into_iter()
                .chain(kept)
                .chain(self.source.fitted(call, fixity.level))
                .collect();
            self.add("out-of-argument", 15, title, changes);
        }
    }

    /// Collects the operands and arguments that stand side by side in an expression. Whatever has
    /// parentheses of its own counts as one.
    fn operands(&self, expr: ExprId, found: &mut Vec<TextRange>) {
        match found.len() > MAX_OPERANDS || self.source.is_enclosed(expr) {
            true => found.push(self.source.outer(expr)),
            false => self.operands_inside(expr, found),
        }
    }

    /// Collects the [`Self::operands`] of an expression, even if it has parentheses around it.
    fn operands_inside(&self, expr: ExprId, found: &mut Vec<TextRange>) {
        let source = self.source;
        match (source.infix(expr), source.call(expr), source.kind(expr)) {
            (Some(infix), ..) => {
                [infix.left, infix.right].into_iter().for_each(|it| self.operands(it, found))
            }
            (_, Some(pieces), _) => found.extend(pieces.iter().map(|it| it.range)),
            (_, _, ExprKind::Tuple(parts)) => parts.iter().for_each(|&it| self.operands(it, found)),
            _ => found.push(source.outer(expr)),
        }
    }

    /// Tries the other groupings of the operands around an operator.
    pub(super) fn regroup(&mut self, expr: ExprId, infix: Infix<'_>) {
        let source = self.source;
        let is_flat = |it: &ExprId| {
            source.infix(*it).is_some() || matches!(source.kind(*it), ExprKind::Tuple(_))
        };
        let above = |&it: &ExprId| {
            source.parent(it).filter(|parent| !source.is_enclosed(it) && is_flat(parent))
        };
        let top = std::iter::successors(Some(expr), above).last().unwrap_or(expr);
        self.negative_argument(infix);
        self.runs(top, infix.place, Fixity::of(infix.operator).level);
        self.rotate(expr, infix);
    }

    /// Changes `f -1`, which is a subtraction, to `f (-1)`.
    fn negative_argument(&mut self, infix: Infix<'_>) {
        let source = self.source;
        let mut operands = Vec::new();
        self.operands(infix.right, &mut operands);
        if let Some(first) = operands.first().filter(|_| ["-", "-."].contains(&infix.operator)) {
            let range = infix.place.cover(*first);
            let quoted = excerpt(source.slice(range));
            let is_tight = infix.place.end() == first.start();
            let added = self
                .add(
                    "negative",
                    if is_tight { 5 } else { 17 },
                    format!("Put {quoted} in parentheses"),
                    parentheses(range),
                )
                .noting(is_tight.then_some("tight"))
                .because(format!("without parentheses, {quoted} subtracts"));
            if is_tight && source.range(infix.left).end() < infix.place.start() {
                added.explaining(
                    "a `-` after a value subtracts, so a negative argument needs parentheses",
                    Likely,
                );
            }
        }
    }

    /// Puts parentheses around each run of the operands of `top` that has the `joint` inside it.
    /// The joint is an operator or a comma, and `level` is its level.
    pub(super) fn runs(&mut self, top: ExprId, joint: TextRange, level: Level) {
        let source = self.source;
        let mut operands = Vec::new();
        self.operands_inside(top, &mut operands);
        let split = operands.partition_point(|it| it.end() <= joint.start());
        let nodes: Vec<_> = source
            .body
            .exprs
            .values()
            .map(|it| it.range)
            .filter(|it| it.contains_range(joint))
            .collect();
        for first in split.saturating_sub(MAX_GROUP_REACH)..split {
            for last in split..operands.len().min(split + MAX_GROUP_REACH) {
                let range = operands[first].cover(operands[last]);
                if !nodes.contains(&range) {
                    let quoted = excerpt(source.slice(range));
                    let before = first
                        .checked_sub(1)
                        .map(|it| source.slice(between(operands[it], operands[first])).trim());
                    let is_argument = before == Some("");
                    let why = match (is_argument, level) {
                        (true, TUPLE) => {
                            format!("without parentheses, {quoted} is not one argument")
                        }
                        (true, _) => format!(
                            "a call binds tighter than {}, so {quoted} needs parentheses",
                            excerpt(source.slice(joint))
                        ),
                        _ => format!("{quoted} needs parentheses to stay together"),
                    };
                    self.add(
                        "parenthesise",
                        6 + (last - first) as u32 + 3 * u32::from(!is_argument),
                        format!("Put {quoted} in parentheses"),
                        parentheses(range),
                    )
                    .noting([
                        if is_argument { "argument" } else { "operand" },
                        if last + 1 == operands.len() { "to-end" } else { "inner" },
                    ])
                    .because(why);
                }
            }
        }
    }

    /// Moves parentheses across an operator, as in `(a + b) :: c` to `a + (b :: c)`, and back.
    fn rotate(&mut self, expr: ExprId, infix: Infix<'_>) {
        let source = self.source;
        for side in [infix.left, infix.right].into_iter().filter(|&it| source.is_enclosed(it)) {
            let Some(inner) = source.infix(side) else { continue };
            let range = match side == infix.left {
                true => source.outer(inner.right).cover(source.outer(infix.right)),
                false => source.outer(infix.left).cover(source.outer(inner.left)),
            };
            let title = format!("Apply {} before {}", code(infix.operator), code(inner.operator));
            let [open, close] = parentheses(range);
            let changes = [open]
                .into_iter()
                .chain(self.source.bared(side))
                .chain([close])
                .chain(self.source.fitted(expr, Fixity::of(inner.operator).level));
            self.add("rotate", 15, title, changes.collect::<Vec<_>>());
        }
    }

    /// Ends a `fun` or an `if` earlier. In `fun x -> a, b` and `if c then a else b ^ d`, each takes
    /// in all that follows it. `last` is its body or its last branch.
    pub(super) fn overreach(&mut self, expr: ExprId, last: ExprId) {
        let source = self.source;
        let start = source.range(expr).start();
        let leftmost = |&it: &ExprId| match source.kind(it) {
            _ if source.is_enclosed(it) && it != last => None,
            ExprKind::Tuple(parts) | ExprKind::Sequence(parts) => parts.first().copied(),
            _ => source.infix(it).map(|it| it.left),
        };
        let keyword = if matches!(source.kind(expr), ExprKind::If(..)) { "`if`" } else { "`fun`" };
        for end in std::iter::successors(Some(last), leftmost).skip(1).take(3) {
            let range = TextRange::new(start, source.outer(end).end().max(start));
            let changes = parentheses(range).into_iter().chain(self.source.bared(last));
            self.add(
                "end-early",
                11,
                format!("End the {keyword} after {}", source.quote(end)),
                changes.collect::<Vec<_>>(),
            )
            .because(format!("without parentheses, the {keyword} takes in all that follows it"));
        }
    }

    /// Ends a `match` around the error early, if it is inside an arm and takes the later arms of the
    /// outer one.
    pub(super) fn nested_matches(&mut self, place: TextRange) {
        let source = self.source;
        let arms_of = |it: ExprId| source.kind(it).arms();
        for (id, expr) in source.body.exprs.iter() {
            if !expr.range.contains_range(place) || source.is_enclosed(id) {
                continue;
            }
            let unenclosed_parent =
                |&it: &ExprId| source.parent(it).filter(|_| !source.is_enclosed(it));
            let mut outward = std::iter::successors(source.parent(id), unenclosed_parent);
            if let Some(arms) = arms_of(id)
                && outward.any(|it| arms_of(it).is_some())
            {
                self.end_match(id, arms, place);
            }
        }
    }

    /// Joins the conditions of `if a then if b then x`, where the `else` that follows is laid out as
    /// the outer one's, and yet belongs to the inner.
    pub(super) fn stolen_else(&mut self, place: TextRange) {
        let source = self.source;
        let indent = |offset| {
            let line = source.before(offset).rsplit(['\n', '\r']).next().unwrap_or_default();
            line.len() - line.trim_start().len()
        };
        for (_, outer) in source.body.exprs.iter().filter(|(_, it)| it.range.contains_range(place))
        {
            let ExprKind::If(first, inner, None) = outer.kind else { continue };
            let ExprKind::If(second, then, Some(otherwise)) = *source.kind(inner) else { continue };
            let gap = between(source.outer(then), source.outer(otherwise));
            let Some(keyword) = source.slice(gap).find("else").map(|it| gap.start() + size(it))
            else {
                continue;
            };
            let start = source.range(inner).start();
            if source.is_enclosed(inner)
                || indent_at(source.text, keyword).is_none_or(|it| it >= indent(start))
            {
                continue;
            }
            let joint = between(source.outer(first), source.outer(second));
            let line_break =
                source.slice(joint).rfind('\n').map(|_| format!("\n{}", " ".repeat(indent(start))));
            let level = Fixity::of("&&").left;
            let loose = [first, second]
                .into_iter()
                .filter(|&it| source.level(it) < level && !source.is_enclosed(it));
            let mut changes: Vec<_> = loose.flat_map(|it| parentheses(source.range(it))).collect();
            changes.push((joint, format!("{}&& ", line_break.as_deref().unwrap_or(" "))));
            self.aim_at(TextRange::new(start, source.outer(second).end()), 0);
            self.add("join-conditions", 3, "Join the two conditions with `&&`", changes)
                .explaining(
                    "an `else` belongs to the nearest `if`, however it is indented",
                    Plausible,
                )
                .relating(
                    TextRange::at(keyword, size("else".len())),
                    "the inner `if` takes this `else`",
                );
        }
    }

    /// Puts a `)` after each arm but the last. `error` is where the error shows.
    fn end_match(&mut self, expr: ExprId, arms: &[Arm], error: TextRange) {
        let source = self.source;
        let start = source.range(expr).start();
        let keyword = source.written(expr).split(|c: char| !c.is_alphabetic()).next();
        let keyword = excerpt(keyword.unwrap_or_default());
        for pair in arms.windows(2).take(MAX_ARMS) {
            let body = source.outer(pair[0].body);
            let next = source.body.patterns[pair[1].pattern].range;
            let is_outdented = self.is_outdented(body, next);
            let holds_error = next.contains_range(error);
            let cost = if is_outdented || holds_error { 6 } else { 16 };
            let title = format!("End the inner {keyword} before {}", excerpt(source.slice(next)));
            let inner = TextRange::new(start, body.end().max(start));
            self.add("end-match", cost, title, parentheses(inner))
                .noting(is_outdented.then_some("outdented"))
                .noting(holds_error.then_some("at-error"))
                .because(format!(
                    "without parentheses, the inner {keyword} takes the arms that follow it"
                ));
        }
    }

    /// Whether the `|` before the `next` pattern starts a line, further left than the line on which
    /// the `body` of the arm above starts.
    fn is_outdented(&self, body: TextRange, next: TextRange) -> bool {
        let source = self.source;
        let gap = between(body, next);
        let bar = source.slice(gap).find('|').map(|it| gap.start() + size(it));
        bar.and_then(|it| indent_at(source.text, it)).is_some_and(|column| {
            let line = source.before(body.start()).rsplit('\n').next().unwrap_or_default();
            column < line.len() - line.trim_start().len()
        })
    }
}
