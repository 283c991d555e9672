//! Rules for a call with an argument too many or too few, and what all the rules for calls share.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::{code, excerpt};
use surmise_syntax::TextRange;

use crate::edit::changes::{delete, insert};
use crate::edit::source::Piece;
use crate::hir::{ExprId, ExprKind, Literal, Parameter};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::{Shape, parameter_shapes};
use crate::solution::Solution;
use crate::types::Entity;

/// A call that rules are being applied to.
pub(super) struct Call<'p> {
    pub(super) expr: ExprId,
    /// The function, and then each argument.
    pub(super) pieces: &'p [Piece],
    /// The function as a title quotes it.
    pub(super) function: String,
}

impl<'a> Generator<'_, 'a> {
    /// The piece as a title quotes it: with its label, or else without its parentheses.
    pub(super) fn quote_piece(&self, piece: Piece) -> String {
        piece
            .expr
            .filter(|_| !piece.is_labelled)
            .map_or_else(|| excerpt(self.source.slice(piece.range)), |it| self.source.quote(it))
    }

    /// Removes each piece that is a single word, as in `f x x` to `f x`.
    pub(super) fn spare_argument(&mut self, call: &Call<'_>, solution: Solution<'_>) {
        let source = self.source;
        let pieces = call.pieces;
        let is_number = matches!(
            pieces[0].expr.map(|it| source.kind(it)),
            Some(ExprKind::Literal(Literal::Int(..) | Literal::Float(_)))
        );
        for (index, piece) in pieces.iter().enumerate() {
            let Some(expr) = piece.expr.filter(|&it| source.is_single_word(it)) else { continue };
            let quoted = self.quote_piece(*piece);
            if index == 0 {
                // Only a local name or a value that is no function is removed from the front. Any other
                // function was chosen on purpose.
                if is_local(*piece, solution) || !shape_of(*piece, solution).fits(Shape::Function) {
                    let range = TextRange::new(piece.range.start(), pieces[1].range.start());
                    self.add("drop-function", 19, format!("Remove {quoted}"), [delete(range)])
                        .boldly();
                }
                continue;
            }
            let is_unit = matches!(source.kind(expr), ExprKind::Literal(Literal::Unit));
            // A function that is left with no argument does nothing.
            if pieces.len() == 2
                && !is_unit
                && shape_of(pieces[0], solution) == Shape::Function
                && pieces[0].expr.is_some()
            {
                continue;
            }
            let is_repeat = source.slice(pieces[index - 1].range) == source.slice(piece.range);
            let kind = match () {
                () if is_unit => "unit",
                () if is_repeat => "repeat",
                () if source.name(expr).is_some() => "name",
                () => "literal",
            };
            let range = TextRange::new(pieces[index - 1].range.end(), piece.range.end());
            let position = if index + 1 == pieces.len() { "last" } else { "inner" };
            let cost = if is_unit || is_repeat { 9 } else { 16 };
            let added = self
                .add("drop", cost, format!("Remove the argument {quoted}"), [delete(range)])
                .noting([kind, position]);
            let added = match () {
                () if is_unit || is_repeat => added,
                // `2 r` is a product far more often than a `2` with something spare.
                () if is_number => added.last_resort(),
                () => added.boldly(),
            };
            if pieces.len() > 2 {
                added.because(format!("{quoted} is one argument too many for {}", call.function));
            }
        }
    }

    /// Makes one string of the arguments of a function that takes one, as in `print_string "n: " n`.
    pub(super) fn joined_text(&mut self, call: &Call<'_>, solution: Solution<'_>) {
        let source = self.source;
        let [Piece { expr: Some(function), .. }, arguments @ ..] = call.pieces else { return };
        let [first, .., last] = arguments else { return };
        let is_text = |it: &Piece| {
            it.expr
                .is_some_and(|it| matches!(source.kind(it), ExprKind::Literal(Literal::String(_))))
        };
        if parameter_shapes(*function, solution) != [Shape::String]
            || !arguments.iter().any(is_text)
            || arguments.iter().any(|it| it.is_labelled)
        {
            return;
        }
        let mut changes = Vec::new();
        let mut confidence = Likely;
        for piece in arguments {
            let conversion = match shape_of(*piece, solution) {
                Shape::String => "",
                Shape::Int => "string_of_int ",
                Shape::Float => "string_of_float ",
                Shape::Bool => "string_of_bool ",
                Shape::Any => {
                    confidence = Plausible;
                    ""
                }
                _ => return,
            };
            let before = if piece.range == first.range { "(" } else { "^ " };
            changes.push(insert(piece.range.start(), format!("{before}{conversion}")));
        }
        changes.push(insert(last.range.end(), ")"));
        let rule = format!("{} takes one `string`, and `^` joins several into one", call.function);
        self.add("join", 5, "Join the arguments with `^`", changes).explaining(rule, confidence);
    }

    /// Passes each value in scope that fits at each position, as in `f x` to `f acc x`.
    pub(super) fn missing_argument(&mut self, call: &Call<'_>, solution: Solution<'_>) {
        let source = self.source;
        let pieces = call.pieces;
        let Some(function) = pieces[0].expr else { return };
        let diagnosis = format!("an argument of {} is missing", call.function);
        let values = self.scope.values_at(source.range(call.expr).start(), solution);
        let wanted = parameter_shapes(function, solution);
        for (index, piece) in pieces.iter().enumerate() {
            let is_last = index + 1 == pieces.len();
            let namesake = self.parameter_name(function, index).map(str::to_owned);
            let shape = wanted.get(index).copied().unwrap_or(Shape::Any);
            let position = if is_last {
                "as the last argument".to_owned()
            } else {
                format!("before {}", self.quote_piece(pieces[index + 1]))
            };
            // Adding an argument is far likelier if the function is known to take more.
            let is_short = wanted.len() >= pieces.len();
            for value in values.iter().filter(|it| it.profile.shape.fits(shape)) {
                let is_given = pieces.iter().any(|it| source.slice(it.range) == value.name);
                let cost = if is_short { 11 } else { 23 } + value.doubt() + 4 * u32::from(is_given);
                let is_namesake = namesake.as_deref() == Some(value.name);
                self.add(
                    "argument",
                    cost,
                    format!("Pass {} {position}", code(value.name)),
                    [insert(piece.range.end(), format!(" {}", value.name))],
                )
                .noting(value.details())
                .noting([if is_last { "last" } else { "inner" }])
                .noting(is_given.then_some("given"))
                .noting(is_namesake.then_some("namesake"))
                .because(&diagnosis);
            }
        }
    }

    /// What the function calls its parameter at this position, if it is defined in the file.
    pub(in crate::repairs) fn parameter_name(
        &self,
        function: ExprId,
        index: usize,
    ) -> Option<&'a str> {
        let (body, def) = self.scope.definition_of(self.scope.solution.use_at(function)?)?;
        let binding =
            body.bindings().into_iter().find(|it| body.variable(it.pattern) == Some(def))?;
        let lambdas = std::iter::successors(Some(binding.value), |&it| match body.exprs[it].kind {
            ExprKind::Lambda { body, .. } | ExprKind::Annotated(body, _) => Some(body),
            _ => None,
        });
        let mut parameters = lambdas.flat_map(|it| match &body.exprs[it].kind {
            ExprKind::Lambda { parameters, .. } => &**parameters,
            _ => &[],
        });
        let Parameter::Value { pattern, .. } = parameters.nth(index)? else { return None };
        Some(body.name_of(body.variable(*pattern)?))
    }
}

/// The shape of a piece's type. A constructor counts as a function.
pub(super) fn shape_of(piece: Piece, solution: Solution<'_>) -> Shape {
    let term = piece.expr.and_then(|it| solution.inference.notes.exprs.get(it));
    term.map_or(Shape::Function, |&it| Shape::of(solution, it))
}

/// Whether the piece is a name that the item itself binds.
pub(super) fn is_local(piece: Piece, solution: Solution<'_>) -> bool {
    let used = piece.expr.and_then(|it| solution.use_at(it));
    used.is_some_and(|it| matches!(it.entity, Entity::Local(_)))
}
