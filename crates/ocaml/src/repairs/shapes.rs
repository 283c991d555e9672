//! The outermost layer of a type, which is enough to tell which edits are worth trying.

use surmise_unify::{Term, View};

use crate::hir::{ExprId, Label};
use crate::solution::Solution;
use crate::types::predefined::{ARRAY, BOOL, CHAR, FLOAT, INT, LIST, OPTION, STRING, UNIT};
use crate::types::{Entity, Head, Part};

/// Only so many of a function's parameters are looked at.
const MAX_PARAMETERS: usize = 7;

/// The outermost constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Int,
    Float,
    String,
    Char,
    Bool,
    Unit,
    List,
    Array,
    Option,
    Ref,
    Tuple,
    Function,
    /// Any other declared type, or a row.
    Other,
    /// A variable, an abbreviation or an unknown type, which could be of any shape.
    Any,
}

impl Shape {
    pub(crate) fn of(solution: Solution<'_>, term: Term) -> Shape {
        match solution.inference.solver.view(term) {
            View::Apply(head, _) => Shape::of_head(solution, head),
            _ => Shape::Any,
        }
    }

    fn of_head(solution: Solution<'_>, head: &Head) -> Shape {
        match *head {
            Head::Arrow(_) => Shape::Function,
            Head::Tuple => Shape::Tuple,
            Head::Named(INT) => Shape::Int,
            Head::Named(FLOAT) => Shape::Float,
            Head::Named(STRING) => Shape::String,
            Head::Named(CHAR) => Shape::Char,
            Head::Named(BOOL) => Shape::Bool,
            Head::Named(UNIT) => Shape::Unit,
            Head::Named(LIST) => Shape::List,
            Head::Named(ARRAY) => Shape::Array,
            Head::Named(OPTION) => Shape::Option,
            Head::Named(id) if id.is_abbreviation => Shape::Any,
            Head::Named(id) if solution.inference.catalog(solution.db).get(id).name == "ref" => {
                Shape::Ref
            }
            _ => Shape::Other,
        }
    }

    /// Whether types of the two shapes could be equal.
    pub(super) fn fits(self, other: Shape) -> bool {
        self == other || self == Shape::Any || other == Shape::Any
    }

    /// The name of the shape in features and titles. For a predefined type it is the name in OCaml.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Shape::Int => "int",
            Shape::Float => "float",
            Shape::String => "string",
            Shape::Char => "char",
            Shape::Bool => "bool",
            Shape::Unit => "unit",
            Shape::List => "list",
            Shape::Array => "array",
            Shape::Option => "option",
            Shape::Ref => "ref",
            Shape::Tuple => "tuple",
            Shape::Function => "function",
            Shape::Other => "other",
            Shape::Any => "any",
        }
    }
}

/// The shapes of two types that should have been equal.
#[derive(Clone, Copy)]
pub(crate) struct Clash {
    pub(crate) found: Shape,
    pub(crate) expected: Shape,
}

impl Clash {
    pub(crate) fn of(solution: Solution<'_>, found: Term, expected: Term) -> Clash {
        Clash { found: Shape::of(solution, found), expected: Shape::of(solution, expected) }
    }
}

/// The shapes on the two sides of a function's first arrow.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub(super) parameter: Shape,
    pub(super) result: Shape,
}

/// The shape of a value and, if it is a function, those of its first parameter and of the rest.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub(super) shape: Shape,
    pub(super) arrow: Option<Arrow>,
}

impl Profile {
    pub(super) fn of(solution: Solution<'_>, entity: &Entity) -> Profile {
        match entity {
            Entity::Local(term) => {
                let arrow = match solution.inference.solver.view(*term) {
                    View::Apply(Head::Arrow(_), &[parameter, result]) => {
                        let [parameter, result] =
                            [parameter, result].map(|it| Shape::of(solution, it));
                        Some(Arrow { parameter, result })
                    }
                    _ => None,
                };
                Profile { shape: Shape::of(solution, *term), arrow }
            }
            Entity::Value(scheme, _) => {
                let parts: Vec<_> = scheme.parts().collect();
                let shape = |index: usize| match parts.get(index) {
                    Some((Part::Apply(head, _), _)) => Shape::of_head(solution, head),
                    _ => Shape::Any,
                };
                let arrow = match parts.last() {
                    Some(&(Part::Apply(Head::Arrow(_), _), &[parameter, result])) => Some(Arrow {
                        parameter: shape(parameter as usize),
                        result: shape(result as usize),
                    }),
                    _ => None,
                };
                Profile { shape: shape(parts.len().saturating_sub(1)), arrow }
            }
            _ => Profile { shape: Shape::Any, arrow: None },
        }
    }
}

/// The shapes of the parameters that the function is known to have.
pub(super) fn parameter_shapes(function: ExprId, solution: Solution<'_>) -> Vec<Shape> {
    arrows(function, solution).map(|(_, ty)| Shape::of(solution, ty)).collect()
}

/// The labels, such as `~f`, of the parameters that the function must be given.
pub(super) fn required_labels(function: ExprId, solution: Solution<'_>) -> Vec<String> {
    let required =
        arrows(function, solution).filter_map(|(label, _)| label.filter(|it| !it.is_optional));
    required.map(Label::to_string).collect()
}

/// The label and the type of each parameter that the function is known to have.
fn arrows(
    function: ExprId,
    solution: Solution<'_>,
) -> impl Iterator<Item = (Option<&Label>, Term)> {
    let mut rest = solution.inference.notes.exprs.get(function).copied();
    let next = move || {
        let View::Apply(Head::Arrow(label), &[parameter, result]) =
            solution.inference.solver.view(rest?)
        else {
            return None;
        };
        rest = Some(result);
        Some((label.as_deref(), parameter))
    };
    std::iter::from_fn(next).take(MAX_PARAMETERS)
}
