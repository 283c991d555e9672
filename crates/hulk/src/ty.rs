//! Types and signatures.

mod signature;

use std::sync::Arc;

pub(crate) use signature::{Openness, Signature, Slot};
use surmise_base::{Item, Name};

/// Counted with repeats, since types that share their parts can double at each step.
pub(crate) const MAX_TYPE_SIZE: u32 = 4_096;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    /// Not known yet. It yields to the other branch in a join, which is how recursion is typed.
    Pending,
    /// Not known until call sites are consulted.
    Deferred,
    /// Unknown for a reason that has been reported.
    Error,
    /// Past [`MAX_TYPE_SIZE`]. Whoever builds it reports that and goes on with `Error`.
    TooLarge,
    /// The element of `[]`.
    Nothing,
    Object,
    Number,
    String,
    Boolean,
    Range,
    /// The protocol `Iterable`.
    AnyIterable,
    Enumerable,
    Declared(Item),
    Vector(Arc<Parts>),
    Iterable(Arc<Parts>),
    /// The parameters, then the result.
    Function(Arc<Parts>),
    /// A synthesised protocol: a function type for each name.
    Shape(Arc<Parts>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Parts {
    size: u32,
    pub(crate) types: Box<[Ty]>,
    pub(crate) names: Box<[Name]>,
}

impl Parts {
    /// The element of a vector or an iterable, or the result of a function.
    pub(crate) fn last(&self) -> &Ty {
        self.types.last().unwrap_or(&Ty::Error)
    }

    pub(crate) fn parameters(&self) -> &[Ty] {
        &self.types[..self.types.len().saturating_sub(1)]
    }
}

impl Ty {
    pub(crate) fn vector(element: Ty) -> Ty {
        Ty::compound(Ty::Vector, Box::new([element]), Box::default())
    }

    pub(crate) fn iterable(element: Ty) -> Ty {
        Ty::compound(Ty::Iterable, Box::new([element]), Box::default())
    }

    pub(crate) fn function(parameters_and_result: impl IntoIterator<Item = Ty>) -> Ty {
        Ty::compound(Ty::Function, parameters_and_result.into_iter().collect(), Box::default())
    }

    pub(crate) fn shape(methods: impl IntoIterator<Item = (Name, Ty)>) -> Ty {
        let (names, types): (Vec<_>, Vec<_>) = methods.into_iter().unzip();
        Ty::compound(Ty::Shape, types.into(), names.into())
    }

    /// A type with an unknown part is unknown itself.
    fn compound(wrap: fn(Arc<Parts>) -> Ty, types: Box<[Ty]>, names: Box<[Name]>) -> Ty {
        if let Some(unknown) = Ty::strongest_unknown(&types) {
            return unknown;
        }
        let sizes = types.iter().map(|ty| ty.parts().map_or(0, |parts| parts.size));
        match sizes.fold(1, u32::saturating_add) {
            size if size > MAX_TYPE_SIZE => Ty::TooLarge,
            size => wrap(Arc::new(Parts { size, types, names })),
        }
    }

    /// Of the unknown types among these, the one that says the most about why.
    pub(crate) fn strongest_unknown<'a>(types: impl IntoIterator<Item = &'a Ty>) -> Option<Ty> {
        let rank = |ty: &&Ty| match ty {
            Ty::Pending => 0,
            Ty::Error => 1,
            Ty::TooLarge => 2,
            _ => 3,
        };
        types.into_iter().filter(|ty| ty.is_unknown()).max_by_key(rank).cloned()
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self, Ty::Pending | Ty::Deferred | Ty::Error | Ty::TooLarge)
    }

    /// Nothing else conforms to it, and `@` can join it.
    pub(crate) fn is_value_type(&self) -> bool {
        matches!(self, Ty::Number | Ty::String | Ty::Boolean)
    }

    /// Whether some other type could conform to it.
    pub(crate) fn has_subtypes(&self) -> bool {
        self.contains(&|it| !it.is_value_type() && !matches!(it, Ty::Vector(_)))
    }

    /// A program may not declare its own.
    pub(crate) fn is_fundamental(&self) -> bool {
        self.is_value_type() || *self == Ty::Object
    }

    pub(crate) fn item(&self) -> Option<Item> {
        match self {
            Ty::Declared(item) => Some(*item),
            _ => None,
        }
    }

    pub(crate) fn parts(&self) -> Option<&Parts> {
        match self {
            Ty::Vector(it) | Ty::Iterable(it) | Ty::Function(it) | Ty::Shape(it) => Some(it),
            _ => None,
        }
    }

    /// Whether this or any part of it satisfies `test`.
    pub(crate) fn contains(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().is_some_and(|it| it.types.iter().any(|part| part.contains(test)))
    }

    /// The type that a symbol gets from a value of this one: `[]` can go on to hold anything.
    pub(crate) fn widened(self) -> Ty {
        match &self {
            Ty::Nothing => Ty::Object,
            Ty::Vector(parts) if self.contains(&|it| *it == Ty::Nothing) => {
                Ty::vector(parts.last().clone().widened())
            }
            _ => self,
        }
    }
}
