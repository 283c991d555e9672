//! Rules for code that is used otherwise than its declaration asks: an abstract type, a label, a
//! record, a format, or a comparison under Base. The types leave little doubt here, so each
//! candidate explains the error.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::{code, excerpt};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::View;

use super::arguments::shape_of;
use super::literals::{EMPTY, FORMAT_CONVERSIONS};
use crate::edit::changes::{Wrapper, insert};
use crate::edit::precedence::{ATOM, CALL, OPEN, TUPLE};
use crate::edit::source::Piece;
use crate::hir::{ExprId, ExprKind, Literal};
use crate::repairs::fault::{Fault, Focus, Opaque};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::{Shape, required_labels};
use crate::solution::Solution;
use crate::types::predefined::EXN;
use crate::types::{self, Entity, Head};

const LABEL_IN_TYPE: &str = "a label is part of a function's type";
const RECORD: &str = "a record is written in braces, with the name of each field";
const ONE_FOR_EACH: &str = "a format takes one argument for each conversion in it, such as `%d`";
const LITERAL_FORMAT: &str = "a format must be written out as a string literal";
const NO_FORMAT: &str = "only a function such as `Printf.printf` takes a format";
const NOT_RAISED: &str = "an exception is only a value until `raise` is given it";
const INT_ONLY: &str = "under Base or Core, `=` and `<` compare only `int`";

/// What modules call the value that holds nothing.
const EMPTY_VALUES: [&str; 4] = ["empty", "zero", "create ()", "make ()"];

/// What modules call the functions that convert a value of each shape to their type, and back.
const CONVERTERS: [(Shape, &str, &str); 4] = [
    (Shape::List, "of_list", "to_list elements bindings"),
    (Shape::Int, "of_int make create", "to_int"),
    (Shape::Float, "of_float make create", "to_float"),
    (Shape::String, "of_string make create", "to_string contents"),
];

/// A function is given each of so many of its labels.
const MAX_LABELS: usize = 4;

impl Generator<'_, '_> {
    /// Applies the rules for an expression whose own type is known to differ from the one needed.
    pub(super) fn misused(&mut self, focus: Focus<'_>) {
        let Some([found, expected]) = focus.types else { return };
        let Focus { expr, solution, .. } = focus;
        let view = |term| solution.inference.solver.view(term);
        if let Some(opaque) = Opaque::of(solution, [found, expected]) {
            self.through_module(
                focus,
                &opaque,
                Shape::of(solution, opaque.other),
                opaque.other == found,
            );
        }
        match (view(found), view(expected), self.source.kind(expr)) {
            (View::Apply(Head::Arrow(Some(label)), _), View::Apply(Head::Arrow(None), _), _)
                if !label.is_optional
                    && self.source.level(expr) >= CALL
                    && self.source.body.call_form_of(expr).is_none() =>
            {
                let before = format!("fun {} -> ", label.name);
                let after = format!(" {label}");
                self.wrap(
                    "pass-label",
                    4,
                    expr,
                    Wrapper { before: &before, after: &after, needs: CALL, gives: OPEN },
                )
                .explaining(LABEL_IN_TYPE, Likely);
            }
            (_, View::Apply(Head::Named(id), _), ExprKind::Tuple(parts)) => {
                let catalog = solution.inference.catalog(solution.db);
                if let types::Shape::Record(fields) = &catalog.get(*id).shape
                    && fields.len() == parts.len()
                {
                    let values = parts.iter().map(|&it| self.source.at_level(it, TUPLE + 1));
                    let pairs = fields
                        .iter()
                        .zip(values)
                        .map(|(it, value)| format!("{} = {value}", it.name));
                    let text = format!("{{ {} }}", pairs.collect::<Vec<_>>().join("; "));
                    self.rewrite("to-record", 4, expr, ATOM, &text).explaining(RECORD, Likely);
                }
            }
            (View::Apply(&Head::Named(EXN), _), _, ExprKind::Construct(..)) => self.raise(expr),
            // The first branch gives the type, so an exception there is blamed on those that follow.
            (_, View::Apply(&Head::Named(EXN), _), _) => {
                let is_exception = |&it: &ExprId| matches!(solution.use_at(it).map(|it| &it.entity), Some(Entity::Constructor(it)) if it.owner == EXN);
                let siblings = self.source.parent(expr).map(|it| self.source.body.parts(it));
                siblings
                    .into_iter()
                    .flatten()
                    .filter(is_exception)
                    .take(1)
                    .for_each(|it| self.raise(it));
            }
            _ => {}
        }
    }

    fn raise(&mut self, exception: ExprId) {
        self.aim_at(self.source.range(exception), 0);
        self.wrap("raise", 4, exception, Wrapper::call("raise ", ""))
            .explaining(NOT_RAISED, Likely);
    }

    /// Makes or reads a value of an abstract type with what its module offers. `shape` is that of
    /// the other type, which the expression has if `is_wanted`.
    fn through_module(&mut self, focus: Focus<'_>, opaque: &Opaque, shape: Shape, is_wanted: bool) {
        let Focus { expr, solution, .. } = focus;
        let module = solution.writer().qualifier(opaque.id);
        let name = &solution.inference.catalog(solution.db).get(opaque.id).name;
        let rule = format!(
            "{} is abstract, so only its own module can make or read its values",
            code(module.qualify(name))
        );
        if is_wanted && EMPTY.iter().any(|&(_, it)| it == self.source.written(expr)) {
            for (value, cost) in EMPTY_VALUES.iter().zip(2..) {
                let level = if value.contains(' ') { CALL } else { ATOM };
                self.rewrite("own-empty", cost, expr, level, &module.qualify(value))
                    .explaining(&rule, Likely);
            }
        }
        for (_, makers, readers) in CONVERTERS.iter().filter(|it| it.0 == shape) {
            for function in (if is_wanted { makers } else { readers }).split(' ') {
                let function = module.qualify(function);
                let title = format!("Apply {} to {}", code(&function), self.source.quote(expr));
                self.wrap("own-conversion", 6, expr, Wrapper::call(&format!("{function} "), ""))
                    .titled(title)
                    .explaining(&rule, Plausible);
            }
        }
    }

    /// Applies the rules for a whole call or comparison around the error.
    pub(super) fn miscalled(&mut self, fault: &Fault<'_>) {
        let source = self.source;
        let solution = self.scope.solution;
        let around =
            source.body.exprs.iter().filter(|(_, it)| it.range.contains_range(fault.place));
        // An expression comes after its parts, so the first two are the innermost.
        for (expr, _) in around.take(2) {
            self.compare_under_base(expr, fault);
            let Some(pieces) = source.call(expr) else { continue };
            self.formats(&pieces, solution);
            self.missing_label(&pieces, solution);
        }
    }

    /// Gives each argument that has no label each label that the function has and is not given.
    fn missing_label(&mut self, pieces: &[Piece], solution: Solution<'_>) {
        let Some(function) = pieces[0].expr else { return };
        let is_given = |label: &String| {
            pieces.iter().any(|it| self.source.slice(it.range).split(':').next() == Some(label))
        };
        let mut labels = required_labels(function, solution);
        labels.retain(|it| !is_given(it));
        for label in labels.iter().take(MAX_LABELS) {
            for piece in pieces[1..].iter().filter(|it| !it.is_labelled) {
                self.aim_at(piece.range, 0);
                let title = format!("Pass {} as {}", self.quote_piece(*piece), code(label));
                let is_pun = self.source.slice(piece.range) == &label[1..];
                let mark = if is_pun { "~".to_owned() } else { format!("{label}:") };
                self.add("label", 5, title, [insert(piece.range.start(), mark)])
                    .explaining("an argument for a labelled parameter needs its label", Likely);
            }
        }
    }

    /// Mends a format that lacks a conversion, that is no literal, or that is given to a function
    /// which takes a plain string.
    fn formats(&mut self, pieces: &[Piece], solution: Solution<'_>) {
        let source = self.source;
        let function = source.slice(pieces[0].range);
        let position = match function.rsplit('.').next() {
            Some(
                "printf" | "eprintf" | "sprintf" | "asprintf" | "print_string" | "print_endline",
            ) => 1,
            Some("fprintf" | "bprintf") => 2,
            _ => return,
        };
        let Some((Some(format), rest)) =
            pieces.get(position).map(|it| (it.expr, &pieces[position + 1..]))
        else {
            return;
        };
        let range = source.range(format);
        self.aim_at(range, 0);
        let ExprKind::Literal(Literal::String(text)) = source.kind(format) else {
            if rest.is_empty() && function.ends_with("printf") {
                let title = format!("Print {} with `\"%s\"`", source.quote(format));
                self.add(
                    "literal-format",
                    4,
                    title,
                    [insert(source.outer(format).start(), "\"%s\" ")],
                )
                .explaining(LITERAL_FORMAT, Likely);
            }
            return;
        };
        let conversions = text.replace("%%", "").replace("%!", "").matches('%').count();
        let before_quote = range.end() - TextSize::of('"');
        if function.starts_with("print_") && conversions > 0 {
            let line_end = if function == "print_endline" { "\\n" } else { "" };
            let changes =
                [(pieces[0].range, "Printf.printf".to_owned()), insert(before_quote, line_end)];
            self.aim_at(pieces[0].range.cover(range), 0);
            self.add(
                "to-printf",
                4,
                format!("Change {} to `Printf.printf`", code(function)),
                changes,
            )
            .explaining(NO_FORMAT, Likely);
        } else if let Some((last, _)) =
            rest.split_last().filter(|(_, others)| others.len() == conversions)
        {
            let line = text.trim_end_matches("%!").trim_end_matches("\\n");
            let end = TextRange::empty(before_quote - TextSize::of(&text[line.len()..]));
            let space =
                if line.is_empty() || line.ends_with([' ', '=', '$', '(']) { "" } else { " " };
            let shape = shape_of(*last, solution);
            // Beside other conversions, it may as well be the argument that is spare.
            let confidence =
                if shape != Shape::Any && conversions == 0 { Likely } else { Plausible };
            let fitting = FORMAT_CONVERSIONS.iter().filter(|(_, own)| own.fits(shape));
            for ((conversion, _), cost) in fitting.take(3).zip(3..) {
                let title = format!("Add {} to the format", code(conversion));
                self.add("conversion", cost, title, [(end, format!("{space}{conversion}"))])
                    .explaining(ONE_FOR_EACH, confidence);
            }
        }
    }

    /// Compares with the module of the operands' type, where the operator is one that takes only `int`.
    fn compare_under_base(&mut self, expr: ExprId, fault: &Fault<'_>) {
        let source = self.source;
        let solution = self.scope.solution;
        let Some(infix) = source
            .infix(expr)
            .filter(|it| ["=", "<>", "<", ">", "<=", ">="].contains(&it.operator))
        else {
            return;
        };
        let is_standard =
            |&it: &ExprId| solution.use_at(it).is_none_or(|it| it.declared().is_none());
        let Some(clash) =
            fault.clash().filter(|_| !source.body.parts(expr).first().is_some_and(is_standard))
        else {
            return;
        };
        let [left, right] = [infix.left, infix.right].map(|it| source.at_level(it, ATOM));
        let module = match clash.found {
            Shape::String => "String",
            Shape::Char => "Char",
            Shape::Float => "Float",
            Shape::Bool => "Bool",
            _ => "Poly",
        };
        let test = match (module, right.as_str()) {
            (_, "[]") => format!("List.is_empty {left}"),
            (_, "None") => format!("Option.is_none {left}"),
            _ => format!("{module}.equal {left} {right}"),
        };
        let (level, text) = match infix.operator {
            "=" => (CALL, test),
            "<>" => (CALL, format!("not ({test})")),
            _ => (ATOM, format!("{module}.({})", source.written(expr))),
        };
        self.aim_at(infix.place, 0);
        self.rewrite("compare", 2, expr, level, &text)
            .titled(format!("Change to {}", excerpt(&text)))
            .explaining(INT_ONLY, Likely);
    }
}
