//! Rules for the wrong operator: a neighbouring one, or the one for the other kind of number.

use surmise_base::words::code;
use surmise_syntax::TextRange;

use super::literals::{as_float, whole_part};
use crate::edit::changes::Change;
use crate::edit::precedence::{APPEND, ASSIGNMENT, ATOM, CALL, CONS, Fixity, OPEN, TUPLE};
use crate::edit::source::Infix;
use crate::hir::{ExprId, ExprKind, IntKind, Literal};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;
use crate::solution::Solution;

/// Each operator for `int`, with the one for `float`.
const ARITHMETIC: [(&str, &str); 4] = [("+", "+."), ("-", "-."), ("*", "*."), ("/", "/.")];

const JOINS_STRINGS: &str = "`^` joins strings";
const JOINS_LISTS: &str = "`@` joins two lists";
const ADDS_ELEMENT: &str = "`::` puts one element before a list";
const COMPARES: &str = "`=` compares, and changes nothing";

/// An operator that was written, and another that may have been meant.
struct Neighbour {
    written: &'static str,
    meant: &'static str,
    /// What the author needs to know, if that was the slip.
    lesson: Option<&'static str>,
}

const fn neighbour(
    written: &'static str,
    meant: &'static str,
    lesson: Option<&'static str>,
) -> Neighbour {
    Neighbour { written, meant, lesson }
}

/// For each written operator, the likeliest comes first.
const NEIGHBOURS: [Neighbour; 32] = [
    neighbour("+", "^", Some(JOINS_STRINGS)),
    neighbour("+", "@", Some(JOINS_LISTS)),
    neighbour("+", "::", Some(ADDS_ELEMENT)),
    neighbour("+", "&&", None),
    neighbour("+.", "^", Some(JOINS_STRINGS)),
    neighbour("++", "^", Some(JOINS_STRINGS)),
    neighbour("++", "@", Some(JOINS_LISTS)),
    neighbour("^", "@", Some(JOINS_LISTS)),
    neighbour("^", "::", Some(ADDS_ELEMENT)),
    neighbour("^", "+", None),
    neighbour("^", "**", Some("`**` raises a `float` to a power")),
    neighbour("@", "^", Some(JOINS_STRINGS)),
    neighbour("@", "::", Some(ADDS_ELEMENT)),
    neighbour("@", "@@", None),
    neighbour("@", "+", None),
    neighbour("::", "@", Some(JOINS_LISTS)),
    neighbour("::", "^", Some(JOINS_STRINGS)),
    neighbour("::", "+", None),
    neighbour("=", ":=", Some(COMPARES)),
    neighbour("=", "<-", Some(COMPARES)),
    neighbour("==", ":=", None),
    neighbour(":=", "<-", Some("`<-` changes a field or an element, and `:=` a `ref`")),
    neighbour(":=", "=", None),
    neighbour("<-", ":=", None),
    neighbour("&", "^", Some(JOINS_STRINGS)),
    neighbour("&", "land", None),
    neighbour("&&", "+", None),
    neighbour("%", "mod", Some("OCaml writes `mod` for the remainder")),
    neighbour("//", "/", None),
    neighbour("/=", "<>", None),
    neighbour("===", "=", None),
    neighbour("!==", "<>", None),
];

impl Generator<'_, '_> {
    /// Applies every rule for operators to an expression.
    pub(super) fn operator(&mut self, expr: ExprId, solution: Solution<'_>) {
        let source = self.source;
        self.arithmetic(expr);
        self.widen_operands(expr, solution);
        if let Some(operand) = self.source.dereferenced(expr) {
            let text = format!("not {}", self.source.at_level(operand, ATOM));
            self.rewrite("not", 8, expr, CALL, &text)
                .because("`!` reads a reference, and `not` negates");
        }
        let Some(infix) = self.source.infix(expr) else { return };
        for (neighbour, cost) in
            NEIGHBOURS.iter().filter(|it| it.written == infix.operator).zip(8..)
        {
            // Any name could be a reference, so only one that is known to be is assigned to.
            let is_reference = || {
                let left = solution.inference.notes.exprs.get(infix.left);
                let is_read = |(id, _)| {
                    source
                        .dereferenced(id)
                        .is_some_and(|it| source.written(it) == source.written(infix.left))
                };
                left.is_some_and(|&it| Shape::of(solution, it) == Shape::Ref)
                    || source.body.exprs.iter().any(is_read)
            };
            if neighbour.meant != ":=" || is_reference() {
                self.neighbour(expr, infix, neighbour, cost);
            }
        }
        self.lists(expr, infix);
        self.across_call(expr, infix);
        self.regroup(expr, infix);
    }

    /// Changes the operator to its neighbour: alone, and with the others like it in the expression.
    fn neighbour(&mut self, expr: ExprId, infix: Infix<'_>, neighbour: &Neighbour, cost: u32) {
        let Neighbour { meant: other, lesson, .. } = *neighbour;
        if self.regroups(expr, infix, other) {
            return;
        }
        let mut added = self.replace("operator", cost, infix.place, other).noting([other]);
        if let Some(lesson) = lesson {
            added = added.because(lesson);
        }
        let assigns = |operator| Fixity::of(operator).level == ASSIGNMENT;
        if assigns(infix.operator) != assigns(other) {
            added.boldly();
        }
        // `"a" + b + "c"` is one mistake.
        let same = self.chain(expr, |it| it == infix.operator);
        let places = same
            .iter()
            .filter_map(|&it| self.source.infix(it))
            .map(|it| (it.place, other.to_owned()));
        if same.len() > 1 {
            let title = format!("Change each {} here to {}", code(infix.operator), code(other));
            let added =
                self.add("operators", cost + 1, title, places.collect::<Vec<_>>()).noting([other]);
            if let Some(lesson) = lesson {
                added.because(lesson);
            }
        }
    }

    /// Whether another operator in this place would take other operands than the written one does.
    fn regroups(&self, expr: ExprId, infix: Infix<'_>, other: &str) -> bool {
        let source = self.source;
        let fixity = Fixity::of(other);
        // A run of these gives the same value however it is grouped.
        let is_associative = |neighbour: ExprId| {
            let joins_lists = |operator| ["::", "@"].contains(&operator);
            source.infix(neighbour).is_some_and(|it| {
                [infix.operator, other].contains(&it.operator)
                    || joins_lists(it.operator) && joins_lists(other)
            })
        };
        let loses = |operand, needed| {
            !source.is_enclosed(operand)
                && source.level(operand) < needed
                && !is_associative(operand)
        };
        let is_taken_apart = !source.is_enclosed(expr)
            && fixity.level < source.needed(expr)
            && source
                .parent(expr)
                .is_some_and(|it| source.infix(it).is_some() && !is_associative(it));
        let ends_open = source.level(infix.right) == OPEN;
        is_taken_apart
            || loses(infix.left, fixity.left)
            || !ends_open && loses(infix.right, fixity.right)
    }

    /// The operations that the expression is joined to through operators for which `is_alike`
    /// holds. The expression is among them.
    fn chain(&self, expr: ExprId, is_alike: impl Fn(&str) -> bool) -> Vec<ExprId> {
        let is_joined =
            |it: &ExprId| self.symbol(*it).is_some_and(|it| is_alike(self.source.slice(it)));
        let above =
            std::iter::successors(Some(expr), |&it| self.source.parent(it).filter(is_joined));
        let mut pending: Vec<_> = above.last().into_iter().collect();
        let mut chain = Vec::new();
        while let Some(operation) = pending.pop() {
            chain.push(operation);
            pending.extend(self.source.body.parts(operation).into_iter().filter(is_joined));
        }
        chain
    }

    /// Where the expression's prefix or infix operator is.
    fn symbol(&self, expr: ExprId) -> Option<TextRange> {
        self.source.infix(expr).map(|it| it.place).or_else(|| Some(self.source.prefix(expr)?.place))
    }

    /// Changes an operator for `int` to the one for `float`, or back. The whole numbers beside it
    /// change too. A second candidate changes all the arithmetic around it, since one operator
    /// alone often only moves the error.
    fn arithmetic(&mut self, expr: ExprId) {
        let source = self.source;
        let Some(place) = self.symbol(expr) else { return };
        let old = source.slice(place);
        let Some(&(int, float)) =
            ARITHMETIC.iter().find(|&&(int, float)| old == int || old == float)
        else {
            return;
        };
        let to_float = old == int;
        let counterpart = |old: &str| {
            ARITHMETIC.iter().find_map(|&(int, float)| match to_float {
                true => (old == int).then_some(float),
                false => (old == float).then_some(int),
            })
        };
        let new = if to_float { float } else { int };
        let [from, to] = if to_float { ["int", "float"] } else { ["float", "int"] };
        let rule = if to_float { "to-float" } else { "to-int" };
        let why = format!("{} is for `{from}`, and {} for `{to}`", code(old), code(new));
        let rewritten = |operations: &[ExprId]| -> Vec<Change> {
            let symbols = operations.iter().filter_map(|&it| self.symbol(it));
            let symbols =
                symbols.filter_map(|it| Some((it, counterpart(source.slice(it))?.to_owned())));
            let numbers =
                operations.iter().flat_map(|&it| source.body.parts(it)).filter_map(|part| {
                    let text = match source.kind(part) {
                        ExprKind::Literal(Literal::Int(IntKind::Plain, _)) if to_float => {
                            as_float(source, source.written(part))
                        }
                        ExprKind::Literal(Literal::Float(_)) if !to_float => {
                            whole_part(source.written(part))?.to_owned()
                        }
                        _ => return None,
                    };
                    Some((source.range(part), text))
                });
            symbols.chain(numbers).collect()
        };
        let alone = rewritten(&[expr]);
        let all = rewritten(&self.chain(expr, |it| counterpart(it).is_some()));
        // Whole division gives another answer, so it is the last resort.
        let loses_fraction = !to_float && all.iter().any(|(_, text)| text == "/");
        let cost = if loses_fraction { 17 } else { 7 };
        for (changes, reach) in [(alone, "alone"), (all, "chain")] {
            let title = match changes.len() {
                1 => format!("Change {} to {}", code(old), code(new)),
                _ => {
                    format!("Change {} to {}, with the arithmetic around it", code(old), code(new))
                }
            };
            let count = ["none", "one", "two", "three"].get(changes.len()).unwrap_or(&"many");
            let is_number = |(_, text): &Change| text.starts_with(|c: char| c.is_ascii_digit());
            let numbers = changes.iter().any(is_number).then_some("numbers");
            let added = self
                .add(rule, cost, title, changes)
                .noting([reach, *count])
                .noting(numbers)
                .noting(loses_fraction.then_some("truncates"))
                .because(&why);
            if !to_float {
                added.boldly();
            }
        }
    }

    /// Converts every `int` operand of `a /. b` and the like. Converting one alone would only move
    /// the error.
    fn widen_operands(&mut self, expr: ExprId, solution: Solution<'_>) {
        let source = self.source;
        let is_float = |operator: &str| ARITHMETIC.iter().any(|&(_, float)| float == operator);
        if !source.infix(expr).is_some_and(|it| is_float(it.operator)) {
            return;
        }
        let operations = self.chain(expr, is_float);
        let operands =
            operations.iter().filter_map(|&it| source.infix(it)).flat_map(|it| [it.left, it.right]);
        let is_int = |it: &ExprId| {
            let ty = solution.inference.notes.exprs.get(*it);
            ty.is_some_and(|&ty| Shape::of(solution, ty) == Shape::Int)
        };
        let widened = operands.filter(is_int).map(|it| match source.kind(it) {
            ExprKind::Literal(_) => (source.range(it), as_float(source, source.written(it))),
            _ => (source.outer(it), format!("float_of_int {}", source.at_level(it, ATOM))),
        });
        let changes: Vec<_> = widened.collect();
        if changes.len() > 1 && changes.iter().any(|(_, text)| text.starts_with("float_of_int")) {
            self.add("widen", 6, "Convert the operands with `float_of_int`", changes)
                .noting(["float_of_int"]);
        }
    }

    /// Applies the rules for `::` and `@` whose operands are swapped or are of the wrong kind.
    fn lists(&mut self, expr: ExprId, infix: Infix<'_>) {
        let source = self.source;
        let Infix { left, right, operator, place } = infix;
        let a = source.quote(left);
        let b = source.quote(right);
        let element = |it| source.at_level(it, TUPLE + 1);
        if operator == "::" || operator == "@" {
            let swapped = [
                (source.outer(left), source.at_level(right, CONS + 1)),
                (source.outer(right), source.at_level(left, CONS)),
            ];
            let mut changes = swapped.to_vec();
            changes.extend((operator == "@").then(|| (place, "::".to_owned())));
            let title = if operator == "::" {
                format!("Swap {a} and {b}")
            } else {
                format!("Put {b} before {a} with `::`")
            };
            // The elements would come in another order than the one that was written.
            self.add("swap-cons", 12, title, changes)
                .boldly()
                .because("`::` takes the element first, and then the list");
        }
        if operator == "::" {
            let changes =
                [(place, "@".to_owned()), (source.outer(right), format!("[{}]", element(right)))];
            let changes = changes.into_iter().chain(self.source.fitted(expr, APPEND));
            self.add("append", 9, format!("Add {b} at the end, with `@`"), changes)
                .because("`::` adds only at the front of a list");
            self.rewrite(
                "cons-to-list",
                15,
                expr,
                ATOM,
                &format!("[{}; {}]", element(left), element(right)),
            );
            self.rewrite(
                "cons-to-pair",
                19,
                expr,
                ATOM,
                &format!("({}, {})", element(left), element(right)),
            );
        }
    }
}
