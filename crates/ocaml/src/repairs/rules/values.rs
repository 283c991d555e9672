//! Rules for an expression of the wrong type, which lacks a conversion or a wrapper, or has one too
//! many.

use surmise_base::words::code;
use surmise_syntax::{TextRange, TextSize};

use crate::edit::changes::Wrapper;
use crate::edit::precedence::{ATOM, CALL, COMPARISON, OPEN};
use crate::hir::{CallForm, ExprId, ExprKind, Namespace};
use crate::repairs::fault::Focus;
use crate::repairs::generator::Generator;
use crate::repairs::shapes::{Clash, Shape, parameter_shapes};

/// The library's conversions: the type that each takes, the type that it gives, and its name.
const CONVERSIONS: [(Shape, Shape, &str); 16] = [
    (Shape::Int, Shape::Float, "float_of_int"),
    (Shape::Float, Shape::Int, "int_of_float"),
    (Shape::Int, Shape::String, "string_of_int"),
    (Shape::Float, Shape::String, "string_of_float"),
    (Shape::Bool, Shape::String, "string_of_bool"),
    (Shape::Char, Shape::String, "String.make 1"),
    (Shape::String, Shape::Int, "int_of_string"),
    (Shape::String, Shape::Float, "float_of_string"),
    (Shape::Char, Shape::Int, "Char.code"),
    (Shape::Int, Shape::Char, "Char.chr"),
    (Shape::List, Shape::Array, "Array.of_list"),
    (Shape::Array, Shape::List, "Array.to_list"),
    (Shape::List, Shape::Int, "List.length"),
    (Shape::Array, Shape::Int, "Array.length"),
    (Shape::String, Shape::Int, "String.length"),
    (Shape::String, Shape::Unit, "print_string"),
];

impl Generator<'_, '_> {
    /// Applies the rules for an expression that is well typed in itself, but does not fit where it
    /// stands.
    pub(super) fn wrong_type(&mut self, focus: Focus<'_>) {
        let Some(Clash { found, expected }) = focus.clash() else { return };
        let expr = focus.expr;
        let is_operator = self.source.parent(expr).is_some_and(|it| match self.source.kind(it) {
            ExprKind::Apply { callee, form, .. } => *callee == expr && *form != CallForm::Plain,
            _ => false,
        });
        if is_operator || self.source.level(expr) <= OPEN {
            return;
        }
        self.literal(expr, expected);
        self.format(expr);
        self.unwrap(expr);
        self.brackets(expr, expected);
        self.wrappers(focus, found, expected);
        if !matches!(self.source.kind(expr), ExprKind::Literal(_)) {
            self.conversions(expr, found, expected);
        }
        self.calls_with_names(focus, found, expected);
    }

    /// Puts around the expression each thing that turns the `found` shape into the `expected` one,
    /// such as `[ ]`, `Some` or `!`.
    fn wrappers(&mut self, focus: Focus<'_>, found: Shape, expected: Shape) {
        let expr = focus.expr;
        let quoted = self.source.quote(expr);
        let is_unit = self.source.written(expr) == "()";
        if expected == Shape::List && !is_unit || expected == Shape::Any && found != Shape::List {
            self.wrap("list", 12, expr, Wrapper::enclosing("[", "]"))
                .titled(format!("Put {quoted} in a list"));
        }
        if expected == Shape::Option {
            self.wrap("some", 9, expr, Wrapper::call("Some ", ""));
        }
        let read = self.source.parent(expr).and_then(|it| self.source.dereferenced(it));
        if expected == Shape::Ref && read.is_none() {
            self.wrap("ref", 11, expr, Wrapper::call("ref ", ""))
                .because("only a `ref` can be changed");
        }
        if found == Shape::Ref || found == Shape::Any && self.source.name(expr).is_some() {
            let cost = if found == Shape::Ref { 6 } else { 20 };
            let read = Wrapper { before: "!", after: "", needs: ATOM, gives: ATOM };
            self.wrap("read", cost, expr, read).because("`!` reads a reference");
        }
        // For a function that takes anything, `()` would be a made-up argument.
        let takes_unit = || parameter_shapes(expr, focus.solution).first() == Some(&Shape::Unit);
        if found == Shape::Function && self.source.level(expr) >= CALL && takes_unit() {
            let call = Wrapper { needs: CALL, ..Wrapper::call("", " ()") };
            self.wrap("run", 7, expr, call)
                .titled(format!("Call {quoted} with `()`"))
                .because(format!("{quoted} runs only when it is given `()`"));
        }
        if expected == Shape::Function && found != Shape::Function {
            let delay = Wrapper { before: "fun () -> ", after: "", needs: OPEN, gives: OPEN };
            self.wrap("delay", 20, expr, delay);
        }
        if found == Shape::Tuple {
            for part in ["fst ", "snd "] {
                self.wrap("project", 20, expr, Wrapper::call(part, ""));
            }
        }
        if (found, expected) == (Shape::String, Shape::Unit) {
            self.wrap("convert", 14, expr, Wrapper::call("print_endline ", ""));
        }
        if expected == Shape::Unit && self.source.level(expr) == CALL && found != Shape::Function {
            self.wrap("ignore", 24, expr, Wrapper::call("ignore ", ""));
        }
        let is_constant = self.source.is_single_word(expr) && self.source.name(expr).is_none();
        if (found, expected) == (Shape::Int, Shape::Bool) && !is_constant {
            self.wrap(
                "test",
                18,
                expr,
                Wrapper { before: "", after: " <> 0", needs: COMPARISON + 1, gives: COMPARISON },
            );
        }
        if expected == Shape::Other || expected == Shape::Any && found != Shape::Other {
            let constructors = self.scope.members(Namespace::Constructor);
            for constructor in constructors.into_iter().chain(&["Ok".into()]) {
                self.wrap("construct", 19, expr, Wrapper::call(&format!("{constructor} "), ""));
            }
        }
        if found == Shape::Other && self.source.name(expr).is_some() {
            for field in self.scope.members(Namespace::Field) {
                let after = format!(".{field}");
                self.wrap(
                    "select",
                    19,
                    expr,
                    Wrapper { before: "", after: &after, needs: ATOM, gives: ATOM },
                );
            }
        }
    }

    /// Applies each of the [`CONVERSIONS`] that fits.
    fn conversions(&mut self, expr: ExprId, found: Shape, expected: Shape) {
        for (_, to, function) in
            CONVERSIONS.iter().filter(|&&(from, to, _)| from == found && to == expected)
        {
            // A conversion that loses nothing of the value is likelier to be meant.
            let keeps_value =
                matches!((found, to), (Shape::Int, Shape::Float) | (_, Shape::String));
            let title = format!("Apply {} to {}", code(function), self.source.quote(expr));
            let wrapper = format!("{function} ");
            let (rule, cost) = if keeps_value { ("widen", 8) } else { ("convert", 16) };
            self.wrap(rule, cost, expr, Wrapper::call(&wrapper, ""))
                .titled(title)
                .noting([*function]);
        }
    }

    /// Takes away what is around a value, as in `[x]`, `Some x`, `!x` or `float_of_int x` to `x`.
    fn unwrap(&mut self, expr: ExprId) {
        let source = self.source;
        let pieces = source.call(expr).unwrap_or_default();
        let (rule, inner) = match (source.kind(expr), &pieces[..]) {
            (ExprKind::List(_, elements), _) if elements.len() == 1 => {
                ("unlist", Some(elements[0]))
            }
            (ExprKind::Construct(_, argument), _) => ("unconstruct", *argument),
            (_, [function, argument]) if !argument.is_labelled => {
                let name = source.slice(function.range);
                let is_wrapper = ["ref", "float", "fst", "snd", "List.hd"].contains(&name)
                    || CONVERSIONS.iter().any(|&(.., function)| function == name);
                ("unconvert", argument.expr.filter(|_| is_wrapper))
            }
            _ => ("unread", source.dereferenced(expr)),
        };
        if let Some(inner) = inner {
            let added = self.rewrite(rule, 11, expr, source.level(inner), source.written(inner));
            if rule == "unconvert" {
                added.boldly();
            }
        }
    }

    /// Writes a list as an array, or an array as a list.
    fn brackets(&mut self, expr: ExprId, expected: Shape) {
        let source = self.source;
        let whole = source.range(expr);
        let (old, new) = match (source.kind(expr), expected) {
            (ExprKind::List(..), Shape::Array) => ("[", ["[|", "|]"]),
            (ExprKind::Array(_), Shape::List) => ("[|", ["[", "]"]),
            _ => return,
        };
        if whole.len() >= TextSize::of(old) + TextSize::of(old) {
            let ends = [
                TextRange::at(whole.start(), TextSize::of(old)),
                TextRange::new(whole.end() - TextSize::of(old), whole.end()),
            ];
            let title = format!(
                "Write {} as {}",
                source.quote(expr),
                if expected == Shape::List { "a list" } else { "an array" }
            );
            self.add("brackets", 8, title, ends.into_iter().zip(new.map(str::to_owned)))
                .because("`[ ]` holds a list, and `[| |]` an array");
        }
    }

    /// Applies a function in scope to the expression, or the expression to a value in scope.
    fn calls_with_names(&mut self, focus: Focus<'_>, found: Shape, expected: Shape) {
        let source = self.source;
        let expr = focus.expr;
        let is_called = source
            .parent(expr)
            .and_then(|it| source.call(it))
            .is_some_and(|it| it[0].expr == Some(expr));
        if is_called || matches!(source.kind(expr), ExprKind::Literal(_)) {
            return;
        }
        for value in self.scope.values_at(source.range(expr).start(), focus.solution) {
            let takes_it = value
                .profile
                .arrow
                .is_some_and(|it| it.parameter.fits(found) && it.result.fits(expected));
            if takes_it || value.is_unused && value.profile.shape == Shape::Any {
                let title = format!("Apply {} to {}", code(value.name), source.quote(expr));
                let function = format!("{} ", value.name);
                self.wrap("apply", 15 + value.doubt(), expr, Wrapper::call(&function, ""))
                    .titled(title)
                    .noting(value.details());
            }
            if found.fits(Shape::Function)
                && matches!(source.kind(expr), ExprKind::Variable(..))
                && source.written(expr) != value.name
            {
                let title = format!("Pass {} to {}", code(value.name), source.quote(expr));
                let argument = format!(" {}", value.name);
                let cost = if found == Shape::Any { 22 } else { 12 };
                self.wrap(
                    "first-argument",
                    cost + value.doubt(),
                    expr,
                    Wrapper::call("", &argument),
                )
                .titled(title)
                .noting(value.details());
            }
        }
    }
}
