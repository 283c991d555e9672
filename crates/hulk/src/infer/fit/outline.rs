//! The vector, iterable or function that a list of bounds describes.

use crate::infer::flow::Step;
use crate::infer::{Bound, Lookup, Need, World};
use crate::ty::Ty;

/// All of such a type but its element or result.
pub(super) struct Outline {
    form: Form,
    /// The bounds on the element or the result.
    pub(super) part: Vec<Bound>,
    /// Whether a function's parameters are known for good.
    pub(super) is_settled: bool,
}

enum Form {
    Vector,
    Iterable,
    Function(Vec<Ty>),
}

impl Outline {
    pub(super) fn of(bounds: &[Bound], world: World<'_>) -> Outline {
        let needs = || bounds.iter().map(|it| &it.need);
        let calls = needs().filter_map(|need| match need {
            Need::Type(Ty::Function(parts)) => Some(parts.parameters()),
            _ => need.call_arguments(),
        });
        let calls: Vec<&[Ty]> = calls.collect();
        let needs_vector = |need: &Need| match need {
            Need::Method(name, ..) => is_vector_method(name),
            Need::Type(ty) if world.is_protocol(ty) => {
                world.method_names(ty).iter().any(|it| is_vector_method(it))
            }
            _ => matches!(need, Need::Index(_) | Need::Type(Ty::Vector(_))),
        };
        let form = match calls.first() {
            Some(first) => {
                Form::Function((0..first.len()).map(|at| join_at(world, &calls, at)).collect())
            }
            None if needs().any(needs_vector) => Form::Vector,
            None => Form::Iterable,
        };
        let step = if calls.is_empty() { Step::Element } else { Step::Result };
        let mut part = Vec::new();
        for bound in bounds {
            match &bound.need {
                Need::Method(name, _, iterator) if name == "iter" => {
                    part.extend(iterator.iter().flat_map(|it| it.project(step, world)));
                }
                Need::Type(ty) if ty.is_unknown() => {}
                _ => part.extend(bound.project(step, world)),
            }
        }
        let has_unknown = matches!(&form, Form::Function(it) if it.iter().any(Ty::is_unknown));
        Outline { form, part, is_settled: !has_unknown }
    }

    /// The element or result of a type that has this outline.
    pub(super) fn part_of(&self, ty: &Ty, world: World<'_>) -> Option<Ty> {
        let world = world.for_any_method();
        match (&self.form, world.method(ty, "invoke")) {
            (Form::Function(_), Lookup::Found(signature, _)) => Some(signature.result.clone()),
            (Form::Function(_), _) => None,
            _ => world.element(ty),
        }
    }

    pub(super) fn around(&self, part: Ty) -> Ty {
        match &self.form {
            Form::Vector => Ty::vector(part),
            Form::Iterable => Ty::iterable(part),
            Form::Function(parameters) => {
                Ty::function(parameters.iter().cloned().map(known_or_object).chain([part]))
            }
        }
    }
}

/// Whether a vector has it, and a mere iterable does not.
fn is_vector_method(name: &str) -> bool {
    matches!(name, "size" | "iter")
}

/// The join of what the calls pass at one position.
pub(super) fn join_at(world: World<'_>, calls: &[&[Ty]], index: usize) -> Ty {
    calls.iter().filter_map(|it| it.get(index)).fold(Ty::Pending, |a, b| world.join(&a, b))
}

pub(super) fn known_or_object(ty: Ty) -> Ty {
    if ty.is_unknown() { Ty::Object } else { ty }
}
