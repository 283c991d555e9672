//! The functions, constants, types and methods that every program has.

use std::sync::Arc;

use surmise_base::Name;

use crate::ty::{Signature, Ty};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BuiltIn {
    pub(crate) name: &'static str,
    /// `None` for a constant.
    pub(crate) parameters: Option<&'static [(&'static str, Ty)]>,
    pub(crate) result: Ty,
    pub(crate) summary: &'static str,
}

const fn function(
    name: &'static str,
    parameters: &'static [(&'static str, Ty)],
    result: Ty,
    summary: &'static str,
) -> BuiltIn {
    BuiltIn { name, parameters: Some(parameters), result, summary }
}

const fn constant(name: &'static str, summary: &'static str) -> BuiltIn {
    BuiltIn { name, parameters: None, result: Ty::Number, summary }
}

pub(crate) static VALUES: [BuiltIn; 10] = [
    function("print", &[("value", Ty::Object)], Ty::Object, "Writes a value to the output."),
    function("sqrt", &[("x", Ty::Number)], Ty::Number, "The square root."),
    function("sin", &[("angle", Ty::Number)], Ty::Number, "The sine of an angle in radians."),
    function("cos", &[("angle", Ty::Number)], Ty::Number, "The cosine of an angle in radians."),
    function("exp", &[("x", Ty::Number)], Ty::Number, "`E` to the power of `x`."),
    function(
        "log",
        &[("base", Ty::Number), ("x", Ty::Number)],
        Ty::Number,
        "The logarithm of `x`.",
    ),
    function("rand", &[], Ty::Number, "A random number from 0 to 1."),
    function(
        "range",
        &[("start", Ty::Number), ("end", Ty::Number)],
        Ty::Range,
        "The numbers from `start` up to, but without, `end`.",
    ),
    constant("PI", "Half a turn, in radians."),
    constant("E", "The base of natural logarithms."),
];

pub(crate) static TYPES: [(&str, Ty); 7] = [
    ("Number", Ty::Number),
    ("String", Ty::String),
    ("Boolean", Ty::Boolean),
    ("Object", Ty::Object),
    ("Range", Ty::Range),
    ("Iterable", Ty::AnyIterable),
    ("Enumerable", Ty::Enumerable),
];

pub(crate) fn value(name: &str) -> Option<&'static BuiltIn> {
    VALUES.iter().find(|it| it.name == name)
}

pub(crate) fn named_type(name: &str) -> Option<Ty> {
    TYPES.iter().find(|(known, _)| *known == name).map(|(_, ty)| ty.clone())
}

impl BuiltIn {
    pub(crate) fn signature(&self) -> Arc<Signature> {
        let parameters = self.parameters.unwrap_or_default().iter().map(|(_, ty)| ty.clone());
        Signature::new(parameters, self.result.clone())
    }

    pub(crate) fn ty(&self) -> Ty {
        if self.parameters.is_some() {
            self.signature().function_type()
        } else {
            self.result.clone()
        }
    }
}

/// The names of the methods of a type that is not declared in the file.
pub(crate) fn method_names(ty: &Ty) -> Vec<Name> {
    let names: &[&str] = match ty {
        Ty::Vector(_) => &["size", "iter", "next", "current"],
        Ty::Range | Ty::AnyIterable | Ty::Iterable(_) => &["next", "current"],
        Ty::Enumerable => &["iter"],
        Ty::Function(_) => &["invoke"],
        Ty::Shape(methods) => return methods.names.to_vec(),
        _ => &[],
    };
    names.iter().map(Name::new).collect()
}

pub(crate) fn method(ty: &Ty, name: &str) -> Option<Arc<Signature>> {
    let result = match (ty, name) {
        (Ty::Vector(_) | Ty::Range | Ty::AnyIterable | Ty::Iterable(_), "next") => Ty::Boolean,
        (Ty::Vector(_), "size") | (Ty::Range, "current") => Ty::Number,
        (Ty::Vector(parts) | Ty::Iterable(parts), "current") => parts.last().clone(),
        (Ty::Vector(parts), "iter") => Ty::iterable(parts.last().clone()),
        (Ty::AnyIterable, "current") => Ty::Object,
        (Ty::Enumerable, "iter") => Ty::AnyIterable,
        (Ty::Function(parts), "invoke") => {
            return Some(Signature::new(parts.parameters().iter().cloned(), parts.last().clone()));
        }
        (Ty::Shape(methods), _) => {
            return method(
                &methods.types[methods.names.iter().position(|it| it == name)?],
                "invoke",
            );
        }
        _ => return None,
    };
    Some(Signature::new([], result))
}
