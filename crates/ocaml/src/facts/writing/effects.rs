//! What evaluating an expression may do, as far as its form and the library's names tell.

use surmise_base::SymbolKind;
use surmise_base::assist::anatomy::{Effect, Impact};

use super::fitting::Fitter;
use crate::hir::{DefinitionKind, ExprId, ExprKind, Parameter, PatternId, PatternKind};
use crate::solution::Solution;
use crate::standard::StandardModule;
use crate::syntax::is_operator;
use crate::types::predefined::{BOOL, CHAR, FLOAT, INT, STRING};
use crate::types::{Entity, Head, Origin, Shape};

/// The library's modules whose functions change nothing.
const PURE_MODULES: [&str; 14] = [
    "List",
    "ListLabels",
    "String",
    "StringLabels",
    "Char",
    "Option",
    "Result",
    "Either",
    "Int",
    "Int32",
    "Int64",
    "Bool",
    "Map",
    "Set",
];
/// The functions of `Stdlib` that only compute, besides its operators.
const PURE_FUNCTIONS: [&str; 22] = [
    "not",
    "fst",
    "snd",
    "succ",
    "pred",
    "abs",
    "abs_float",
    "ignore",
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "floor",
    "ceil",
    "float",
    "float_of_int",
    "int_of_float",
    "int_of_char",
    "string_of_int",
    "string_of_float",
    "string_of_bool",
];
/// The functions of the pure modules that neither fail nor compare what they are given.
const TOTAL: [&str; 28] = [
    "length",
    "rev",
    "map",
    "mapi",
    "rev_map",
    "append",
    "concat",
    "concat_map",
    "flatten",
    "filter",
    "filter_map",
    "fold_left",
    "fold_right",
    "fold",
    "exists",
    "for_all",
    "partition",
    "sort",
    "is_empty",
    "is_some",
    "is_none",
    "value",
    "code",
    "trim",
    "uppercase_ascii",
    "lowercase_ascii",
    "split_on_char",
    "to_string",
];
/// The functions that only look into an array, a table or the like.
const READERS: [&str; 6] = ["get", "length", "mem", "find", "find_opt", "to_list"];
const COMPARISONS: [&str; 11] =
    ["=", "<>", "<", ">", "<=", ">=", "==", "!=", "compare", "min", "max"];

pub(super) fn effect(solution: Solution<'_>, fitter: &mut Fitter<'_>, expr: ExprId) -> Effect {
    let body = solution.body;
    let ty = solution.inference.notes.exprs.get(expr).map(|&it| fitter.own(it));
    let reads_if = |reads| if reads { Impact::Reads } else { Impact::None };
    let looks_inside = |pattern: PatternId| {
        body.has_pattern(pattern, |it| matches!(it, PatternKind::Record(_) | PatternKind::Array(_)))
    };
    Effect::Own(match &body.exprs[expr].kind {
        ExprKind::Variable(path, _) => {
            let slots = ty.map(|it| fitter.parameters(it)).unwrap_or_default();
            let used = solution.use_at(expr);
            let is_instance_variable =
                used.and_then(|it| it.origin?.def(solution.db)).is_some_and(|(item, def)| {
                    item == solution.item && body.defs[def].kind == SymbolKind::Attribute
                });
            match (used.and_then(|it| it.origin), slots.first()) {
                (None, _) => Impact::Acts,
                (_, None) => reads_if(is_instance_variable),
                (Some(Origin::Standard(module, _)), Some(first)) => {
                    let is_scalar = matches!(
                        fitter.layer(first.ty),
                        Some((Head::Named(INT | FLOAT | STRING | CHAR | BOOL), _))
                    );
                    of_library(module, body.text(path.last), is_scalar)
                }
                (Some(origin), _) => {
                    return origin.span(solution.db).map_or(Effect::Own(Impact::Acts), Effect::Of);
                }
            }
        }
        &ExprKind::Apply { callee, .. }
            if matches!(body.exprs[callee].kind, ExprKind::Variable(..)) =>
        {
            Impact::None
        }
        // A function that is taken out of a record could be any.
        ExprKind::Field(..) if ty.is_some_and(|it| !fitter.parameters(it).is_empty()) => {
            Impact::Acts
        }
        ExprKind::Field(..) => reads_if(
            !matches!(solution.use_at(expr).map(|it| &it.entity), Some(Entity::Field(it)) if !it.is_mutable),
        ),
        ExprKind::Record { .. } => match ty.and_then(|it| fitter.layer(it)) {
            Some((Head::Named(id), _)) if matches!(&fitter.catalog.get(id).shape, Shape::Record(fields) if fields.iter().all(|it| !it.is_mutable)) => {
                Impact::None
            }
            _ => Impact::Acts,
        },
        ExprKind::Match(_, arms) | ExprKind::Cases(arms) | ExprKind::Try(_, arms) => {
            reads_if(arms.iter().any(|it| looks_inside(it.pattern)))
        }
        ExprKind::Let(bindings, _) => {
            reads_if(bindings.list.iter().any(|it| looks_inside(it.pattern)))
        }
        ExprKind::Lambda { parameters, .. } => reads_if(
            parameters
                .iter()
                .any(|it| matches!(*it, Parameter::Value { pattern, .. } if looks_inside(pattern))),
        ),
        ExprKind::Scoped(definition, _) if matches!(definition.kind, DefinitionKind::Open(_)) => {
            Impact::None
        }
        ExprKind::Literal(_)
        | ExprKind::Placeholder
        | ExprKind::Construct(..)
        | ExprKind::Tagged(..)
        | ExprKind::Cons(..)
        | ExprKind::List(..)
        | ExprKind::Tuple(_)
        | ExprKind::LabelledTuple(_)
        | ExprKind::If(..)
        | ExprKind::Sequence(_)
        | ExprKind::Annotated(..)
        | ExprKind::Coerced { .. } => Impact::None,
        _ => Impact::Acts,
    })
}

/// `is_scalar` says that the function's first argument can hold nothing that changes.
fn of_library(module: StandardModule, name: &str, is_scalar: bool) -> Impact {
    match module.name() {
        "Stdlib" if COMPARISONS.contains(&name) && !is_scalar => Impact::Reads,
        "Stdlib" if ["!", "/", "mod"].contains(&name) => Impact::Reads,
        "Stdlib" if name == ":=" => Impact::Acts,
        "Stdlib"
            if is_operator(name)
                || PURE_FUNCTIONS.contains(&name)
                || COMPARISONS.contains(&name) =>
        {
            Impact::None
        }
        "Printf" if name == "sprintf" => Impact::None,
        // A sequence runs code when it is read, and bytes can be changed.
        _ if ["seq", "bytes", "blit"].iter().any(|it| name.contains(it)) => Impact::Acts,
        module if PURE_MODULES.contains(&module) && TOTAL.contains(&name) => Impact::None,
        module if PURE_MODULES.contains(&module) => Impact::Reads,
        "Array" | "Bytes" | "Hashtbl" | "Queue" | "Stack" if READERS.contains(&name) => {
            Impact::Reads
        }
        _ => Impact::Acts,
    }
}
