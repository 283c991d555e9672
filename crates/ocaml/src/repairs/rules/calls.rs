//! Rules for a call whose arguments are swapped, tupled, curried or wrongly grouped, and for values
//! that stand side by side by mistake.

use surmise_base::SymbolKind;
use surmise_base::words::{code, excerpt};
use surmise_syntax::TextRange;

use super::arguments::{Call, is_local, shape_of};
use crate::edit::changes::{Change, between, delete, insert, parentheses};
use crate::edit::precedence::{ASSIGNMENT, ATOM, CALL, CONS, Fixity, TUPLE};
use crate::edit::source::Piece;
use crate::hir::{CallForm, ExprId, ExprKind};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;
use crate::solution::Solution;

/// A call with more pieces than this is left alone. It is data, or lines that have run together.
const MAX_PIECES: usize = 7;

const INDEXING: &str = "an array is indexed as `a.(i)`, and a string as `s.[i]`";

impl Generator<'_, '_> {
    /// Applies every rule for calls to an expression.
    pub(super) fn call(&mut self, expr: ExprId, solution: Solution<'_>) {
        self.index(expr);
        let pieces = self.source.call(expr).unwrap_or_default();
        if !(2..=MAX_PIECES).contains(&pieces.len()) {
            return;
        }
        let call = Call { expr, function: self.quote_piece(pieces[0]), pieces: &pieces };
        self.reorder(&call);
        self.group(&call);
        self.tuple(&call);
        self.separators_lost(&call, solution);
        self.spare_argument(&call, solution);
        self.joined_text(&call, solution);
        self.missing_operator(&call, solution);
        self.missing_argument(&call, solution);
        for (index, piece) in pieces.iter().enumerate().skip(1).filter(|(_, it)| !it.is_labelled) {
            if let Some(argument) = piece.expr {
                self.inside_argument(&call, index, argument);
            }
        }
    }

    /// Writes the pieces in another order. `order` gives, for each position, the piece that moves
    /// there.
    fn in_order(&self, pieces: &[Piece], order: &[usize]) -> Vec<Change> {
        let moved = order.iter().enumerate().filter(|(to, from)| to != *from);
        moved
            .map(|(to, &from)| (pieces[to].range, self.source.slice(pieces[from].range).to_owned()))
            .collect()
    }

    /// Whether the piece is the only use of a parameter, which then takes any type that it is asked for.
    fn is_free(&self, piece: Piece) -> bool {
        let used = piece.expr.and_then(|it| self.scope.solution.use_at(it));
        used.and_then(|it| self.scope.def_of(it)).is_some_and(|def| {
            self.source.body.defs[def].kind == SymbolKind::Parameter
                && self.scope.uses_of(def).len() == 1
        })
    }

    /// Swaps each two pieces, and moves each argument past others, as in `f a b` to `f b a`.
    fn reorder(&mut self, call: &Call<'_>) {
        let pieces = call.pieces;
        let unchanged: Vec<usize> = (0..pieces.len()).collect();
        for first in 0..pieces.len() {
            for second in first + 1..pieces.len() {
                let a = self.quote_piece(pieces[first]);
                let b = self.quote_piece(pieces[second]);
                let mut order = unchanged.clone();
                order.swap(first, second);
                let changes = self.in_order(pieces, &order);
                let title = format!("Swap {a} and {b}");
                let is_free = [first, second].iter().any(|&it| self.is_free(pieces[it]));
                if first > 0 {
                    self.add("swap", 8, title, changes)
                        .noting([if second == first + 1 { "adjacent" } else { "apart" }])
                        .noting(is_free.then_some("free"))
                        .because(format!("the arguments {a} and {b} are the wrong way round"));
                } else if second == 1 {
                    self.add("swap-function", 15, title, changes);
                }
                if first > 0 && second > first + 1 {
                    let mut order = unchanged.clone();
                    order[first..=second].rotate_left(1);
                    let diagnosis =
                        format!("the arguments of {} are in the wrong order", call.function);
                    self.add(
                        "move",
                        13,
                        format!("Move {a} after {b}"),
                        self.in_order(pieces, &order),
                    )
                    .because(&diagnosis);
                    order[first..=second].rotate_right(2);
                    self.add(
                        "move",
                        13,
                        format!("Move {b} before {a}"),
                        self.in_order(pieces, &order),
                    )
                    .because(diagnosis);
                }
            }
        }
    }

    /// Makes one argument of several, as in `f g x` to `f (g x)`.
    fn group(&mut self, call: &Call<'_>) {
        let pieces = call.pieces;
        for first in 1..pieces.len() {
            let can_be_called = pieces[first].expr.is_some_and(|it| {
                matches!(
                    self.source.kind(it),
                    ExprKind::Variable(..) | ExprKind::Construct(_, None)
                )
            });
            for last in (first + 1..pieces.len()).filter(|_| can_be_called) {
                let start =
                    pieces[first].expr.map_or(pieces[first].range, |it| self.source.outer(it));
                let range = start.cover(pieces[last].range);
                let quoted = excerpt(self.source.slice(range));
                self.add("group", 7, format!("Put {quoted} in parentheses"), parentheses(range))
                    .noting([if last + 1 == pieces.len() { "to-end" } else { "inner" }])
                    .because(format!(
                        "without parentheses, {quoted} is {} arguments of {}",
                        last - first + 1,
                        call.function
                    ));
            }
        }
    }

    /// Makes a tuple of several arguments, as in `f a b` to `f (a, b)`.
    fn tuple(&mut self, call: &Call<'_>) {
        let pieces = call.pieces;
        if pieces.iter().any(|it| it.is_labelled) {
            return;
        }
        for first in 1..pieces.len() {
            for last in first + 1..pieces.len() {
                let run = &pieces[first..=last];
                let range = run[0].range.cover(pieces[last].range);
                let is_all = run.len() + 1 == pieces.len();
                let title = format!("Pass {} as one tuple", excerpt(self.source.slice(range)));
                let added = self.add(
                    "tuple",
                    if is_all { 8 } else { 18 },
                    title,
                    commas(run).into_iter().chain(parentheses(range)),
                );
                if is_all && pieces[0].expr.is_some() {
                    added
                        .noting(["all"])
                        .because(format!("{} takes its arguments as one tuple", call.function));
                }
            }
        }
    }

    /// Puts back lost separators, as in `(a b)` to `(a, b)`, and `[a b]` to `[a; b]`.
    fn separators_lost(&mut self, call: &Call<'_>, solution: Solution<'_>) {
        let pieces = call.pieces;
        // What starts with a function was meant as a call. The exception is an argument that starts
        // with a local function, which may be a tuple that holds it.
        let is_argument =
            self.source.parent(call.expr).is_some_and(|it| self.source.call(it).is_some());
        let is_value = shape_of(pieces[0], solution) != Shape::Function;
        if pieces.iter().any(|it| it.is_labelled)
            || !(is_value || is_argument && is_local(pieces[0], solution))
        {
            return;
        }
        let quoted = self.source.quote(call.expr);
        if self.source.is_element(call.expr) && !self.source.is_enclosed(call.expr) {
            let all = pieces[..pieces.len() - 1].iter().map(|it| insert(it.range.end(), ";"));
            self.add("semicolons", 10, format!("Put `;` between the parts of {quoted}"), all)
                .because("elements are separated by `;`");
        }
        let is_part = self
            .source
            .parent(call.expr)
            .is_some_and(|it| matches!(self.source.kind(it), ExprKind::Tuple(_)));
        let fitted = if is_part { Vec::new() } else { self.source.fitted(call.expr, TUPLE) };
        let changes = commas(pieces).into_iter().chain(fitted.clone());
        self.add("commas", 14, format!("Put commas between the parts of {quoted}"), changes)
            .because("the parts of a tuple are separated by commas");
        for piece in pieces[..pieces.len() - 1].iter().filter(|_| pieces.len() > 2) {
            let changes = [insert(piece.range.end(), ",")].into_iter().chain(fitted.clone());
            self.add(
                "comma",
                18,
                format!("Insert `,` after {}", self.quote_piece(*piece)),
                changes,
            );
        }
    }

    /// Puts an operator between two pieces, as in `"a" b` to `"a" ^ b`.
    fn missing_operator(&mut self, call: &Call<'_>, solution: Solution<'_>) {
        let pieces = call.pieces;
        for (index, pair) in pieces.windows(2).enumerate() {
            let left = shape_of(pair[0], solution);
            let right = shape_of(pair[1], solution);
            let is_value = index == 0 && !left.fits(Shape::Function);
            let is_list = self.source.slice(pair[1].range).starts_with('[');
            let operators: &[&str] = match (left, right) {
                _ if self.source.slice(between(pair[0].range, pair[1].range)).contains('\n') => {
                    &[";", "^", "@"]
                }
                (Shape::String, _) | (_, Shape::String) => &["^", ";"],
                (Shape::Int, _) if is_value => &["*", "+", "::", ";"],
                (Shape::Float, _) if is_value => &["*.", "+.", ";"],
                (Shape::List, _) | (_, Shape::List) => &["@", "::"],
                _ if is_list => &["@", "::"],
                _ if index > 0 => &[";", "^", "::", "+"],
                _ => &["::", "^", "+"],
            };
            // A function alone is no step of a sequence.
            let is_bare_function = index == 0 && left == Shape::Function;
            let operators = operators.iter().filter(|it| !(is_bare_function && **it == ";"));
            for (operator, rank) in operators.zip(0..) {
                let text = if *operator == ";" { ";".to_owned() } else { format!(" {operator}") };
                let is_element = self.source.is_element(call.expr);
                let stays_bare = *operator == ";"
                    && (is_element || self.source.needed(call.expr) <= ASSIGNMENT)
                    || *operator == "^" && self.source.needed(call.expr) <= CONS;
                let fitted = if stays_bare {
                    Vec::new()
                } else {
                    self.source.fitted(call.expr, Fixity::of(operator).level)
                };
                let after = self.quote_piece(pair[0]);
                let cost = if is_value { 10 } else { 19 } + 2 * rank;
                self.add(
                    "join",
                    cost,
                    format!("Insert {} after {after}", code(operator)),
                    [insert(pair[0].range.end(), text)].into_iter().chain(fitted),
                )
                .noting([*operator, if is_value { "value" } else { "function" }])
                .because(format!("{} is missing after {after}", code(operator)));
            }
        }
    }

    /// Takes an argument apart: curries a tuple, reads `a[i]` as an index, or moves a parenthesis.
    /// `index` is its position among the pieces.
    fn inside_argument(&mut self, call: &Call<'_>, index: usize, argument: ExprId) {
        let source = self.source;
        let pieces = call.pieces;
        let whole = pieces[index].range;
        let touches = pieces[index - 1].range.end() == whole.start();
        let space = if touches { " " } else { "" };
        if let ExprKind::Tuple(parts) = source.kind(argument) {
            let spaced: Vec<_> = parts.iter().map(|&it| source.at_level(it, ATOM)).collect();
            let title = format!("Pass {} as separate arguments", source.quote(argument));
            self.add("curry", 7, title, [(whole, format!("{space}{}", spaced.join(" ")))])
                .because("arguments are separated by spaces, not commas");
        }
        if let ExprKind::List(_, elements) = source.kind(argument)
            && let ([element], 1) = (&**elements, index)
        {
            for (open, close) in [(".(", ")"), (".[", "]")] {
                let text = format!("{open}{}{close}", source.written(*element));
                let whole_text = format!("{}{text}", source.slice(pieces[0].range));
                self.add(
                    "index",
                    if touches { 6 } else { 14 },
                    format!("Change to {}", excerpt(whole_text)),
                    [(TextRange::new(pieces[0].range.end(), whole.end()), text)],
                )
                .because(INDEXING);
            }
        }
        let Some(inner) = source
            .call(argument)
            .filter(|it| source.is_enclosed(argument) && it.len() <= MAX_PIECES)
        else {
            return;
        };
        let [opening, closing] = source.parentheses_of(argument);
        let quoted = source.quote(argument);
        self.add(
            "ungroup",
            11,
            format!("Remove the parentheses around {quoted}"),
            [(opening, space.to_owned()), delete(closing)],
        )
        .because(format!("in parentheses, {quoted} is one argument of {}", call.function));
        let kept = inner[1..inner.len() - 1].iter().map(|it| it.range);
        let taken = pieces[index + 1..].iter().map(|it| it.range);
        for end in kept.chain(taken) {
            let title = format!("Move the `)` to after {}", excerpt(source.slice(end)));
            self.add("move-closer", 12, title, [delete(closing), insert(end.end(), ")")])
                .because("a `)` is in the wrong place");
        }
        for start in inner[1..inner.len() - 1].iter().chain(&pieces[1..index]).map(|it| it.range) {
            let title = format!("Move the `(` to before {}", excerpt(source.slice(start)));
            self.add(
                "move-opener",
                14,
                title,
                [(opening, space.to_owned()), insert(start.start(), "(")],
            )
            .because("a `(` is in the wrong place");
        }
        // `f (g x)` as `g (f x)`.
        if pieces.len() == 2 && inner.len() == 2 {
            let title = format!("Swap {} and {}", call.function, self.quote_piece(inner[0]));
            let both = [pieces[0], inner[0]];
            self.add("swap-calls", 19, title, self.in_order(&both, &[1, 0]));
        }
    }

    /// Tries the other ways to index, as in `s.(i)` to `s.[i]` or `List.nth s i`.
    fn index(&mut self, expr: ExprId) {
        let source = self.source;
        let ExprKind::Apply { form: CallForm::Index, arguments, .. } = source.kind(expr) else {
            return;
        };
        let [target, index] = &**arguments else { return };
        let target = source.at_level(target.value, ATOM);
        let index = index.value;
        for (open, close) in [(".(", ")"), (".[", "]")] {
            self.rewrite(
                "index",
                8,
                expr,
                ATOM,
                &format!("{target}{open}{}{close}", source.written(index)),
            )
            .because(INDEXING);
        }
        self.rewrite(
            "nth",
            14,
            expr,
            CALL,
            &format!("List.nth {target} {}", source.at_level(index, ATOM)),
        )
        .because("a list has no index, but `List.nth` finds an element");
    }
}

/// Puts a comma after each piece but the last.
fn commas(pieces: &[Piece]) -> Vec<Change> {
    pieces[..pieces.len() - 1].iter().map(|it| insert(it.range.end(), ",")).collect()
}
