//! The types of every edition.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::Name;

use crate::hir::Def;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    /// Of whatever failed. It fits everything, and no other type holds it.
    Error,
    /// The result of a procedure without `returns`.
    Void,
    /// `null` or `identity`, until something gives it a type.
    Null,
    /// The element of `[]`.
    Nothing,
    Boolean,
    Character,
    Integer,
    Real,
    Interval,
    InputStream,
    OutputStream,
    /// The size is never shown.
    String(Size),
    /// A matrix is an array of its rows.
    Array(Arc<Ty>, Size),
    Vector(Arc<Ty>),
    Tuple(Arc<Record>),
    /// The fields are with the declaration, so that types stay small however structs nest.
    Struct(Arc<StructTy>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct StructTy {
    pub(crate) name: Name,
    pub(crate) def: Def,
    pub(crate) growth: Growth,
}

/// What in a type can change its length while the program runs. A vector hides a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Growth {
    Nothing,
    String,
    Vector,
}

/// A declaration with its name, which can be printed without reading the item that declares it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Named {
    pub(crate) name: Name,
    pub(crate) def: Def,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Known(u32),
    /// Until the program runs.
    Unknown,
    /// Written `*`: it becomes that of the value.
    Open,
}

impl Size {
    pub(crate) fn of(count: impl TryInto<i32>) -> Size {
        count.try_into().map_or(Size::Unknown, |count| Size::Known(count.max(0).unsigned_abs()))
    }

    pub(crate) fn known(self) -> Option<u32> {
        match self {
            Size::Known(count) => Some(count),
            _ => None,
        }
    }

    /// The size of a value whose type was written with this one.
    pub(crate) fn closed(self) -> Size {
        if self == Size::Open { Size::Unknown } else { self }
    }

    pub(crate) fn combine(self, other: Size, operation: impl Fn(u64, u64) -> u64) -> Size {
        let both = self.known().zip(other.known());
        both.map_or(Size::Unknown, |(a, b)| Size::of(operation(a.into(), b.into())))
    }

    /// Both sizes, if they are known to differ.
    pub(crate) fn conflict(self, other: Size) -> Option<(u32, u32)> {
        self.known().zip(other.known()).filter(|(a, b)| a != b)
    }
}

/// The fields of a tuple or struct, with what would take a walk over them to find out.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Record {
    pub(crate) fields: Box<[Field]>,
    positions: FxHashMap<Name, usize>,
    weight: usize,
    depth: usize,
    pub(crate) growth: Growth,
    is_vague: bool,
    has_sized_string: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: Option<Named>,
    pub(crate) ty: Ty,
}

impl Record {
    pub(crate) fn new(fields: impl IntoIterator<Item = Field>) -> Arc<Record> {
        let fields: Box<[Field]> = fields.into_iter().collect();
        let names = fields.iter().enumerate().rev();
        Arc::new(Record {
            positions: names.filter_map(|(at, it)| Some((it.name.clone()?.name, at))).collect(),
            weight: fields.iter().map(|it| it.ty.weight()).sum(),
            depth: fields.iter().map(|it| it.ty.depth()).max().unwrap_or(0),
            growth: fields.iter().map(|it| it.ty.growth()).max().unwrap_or(Growth::Nothing),
            is_vague: fields.iter().any(|it| it.ty.is_vague()),
            has_sized_string: fields.iter().any(|it| it.ty.has_sized_string()),
            fields,
        })
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub(crate) fn has_names(&self) -> bool {
        !self.positions.is_empty()
    }

    /// A tuple with these fields' names and other types.
    pub(crate) fn retyped(&self, types: impl IntoIterator<Item = Ty>) -> Ty {
        let fields = self.fields.iter().zip(types);
        Ty::Tuple(Record::new(fields.map(|(old, ty)| Field { name: old.name.clone(), ty })))
    }
}

impl Ty {
    pub(crate) fn array(element: Ty, size: Size) -> Ty {
        if element == Ty::Error { Ty::Error } else { Ty::Array(Arc::new(element), size) }
    }

    pub(crate) fn structure(Named { name, def }: Named, growth: Growth) -> Ty {
        Ty::Struct(Arc::new(StructTy { name, def, growth }))
    }

    /// The element type and size of whatever behaves as an array.
    pub(crate) fn elements(&self) -> Option<(&Ty, Size)> {
        match self {
            Ty::Array(element, size) => Some((element, *size)),
            Ty::Vector(element) => Some((element, Size::Unknown)),
            Ty::String(size) => Some((&Ty::Character, *size)),
            Ty::Interval => Some((&Ty::Integer, Size::Unknown)),
            _ => None,
        }
    }

    pub(crate) fn element(&self) -> Option<&Ty> {
        self.elements().map(|(element, _)| element)
    }

    /// Of the outermost dimension.
    pub(crate) fn size(&self) -> Size {
        self.elements().map_or(Size::Unknown, |(_, size)| size)
    }

    /// The number of dimensions.
    pub(crate) fn rank(&self) -> usize {
        self.elements().map_or(0, |(element, _)| element.rank() + 1)
    }

    /// What is left under every dimension.
    pub(crate) fn leaf(&self) -> &Ty {
        self.elements().map_or(self, |(element, _)| element.leaf())
    }

    /// Like [`Self::leaf`], but a vector or a string is no dimension.
    pub(crate) fn under_arrays(&self) -> &Ty {
        match self {
            Ty::Array(element, _) => element.under_arrays(),
            other => other,
        }
    }

    pub(crate) fn with_leaf(&self, leaf: &Ty) -> Ty {
        match self.elements() {
            Some((element, size)) => Ty::array(element.with_leaf(leaf), size),
            None => leaf.clone(),
        }
    }

    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self, Ty::Boolean | Ty::Character | Ty::Integer | Ty::Real)
    }

    pub(crate) fn is_stream(&self) -> bool {
        matches!(self, Ty::InputStream | Ty::OutputStream)
    }

    pub(crate) fn is_record(&self) -> bool {
        matches!(self, Ty::Tuple(_) | Ty::Struct(_))
    }

    /// Whether some part of it is still waiting for a type.
    pub(crate) fn is_vague(&self) -> bool {
        match self.leaf() {
            Ty::Tuple(record) => record.is_vague,
            leaf => matches!(leaf, Ty::Null | Ty::Nothing),
        }
    }

    /// Whether it is an array with a `*` that nothing has filled in.
    pub(crate) fn is_open(&self) -> bool {
        matches!(self, Ty::Array(element, size) if *size == Size::Open || element.is_open())
    }

    /// How many parts it has when written out.
    pub(crate) fn weight(&self) -> usize {
        1 + match self {
            Ty::Array(element, _) | Ty::Vector(element) => element.weight(),
            Ty::Tuple(record) => record.weight,
            _ => 0,
        }
    }

    /// How many levels it has when written out.
    pub(crate) fn depth(&self) -> usize {
        1 + match self {
            Ty::Array(element, _) | Ty::Vector(element) => element.depth(),
            Ty::Tuple(record) => record.depth,
            _ => 0,
        }
    }

    pub(crate) fn growth(&self) -> Growth {
        match self {
            Ty::Vector(_) => Growth::Vector,
            Ty::String(_) => Growth::String,
            Ty::Array(element, _) => element.growth(),
            Ty::Tuple(record) => record.growth,
            Ty::Struct(it) => it.growth,
            _ => Growth::Nothing,
        }
    }

    fn has_sized_string(&self) -> bool {
        match self {
            Ty::String(size) => size.known().is_some(),
            Ty::Array(element, _) => element.has_sized_string(),
            Ty::Tuple(record) => record.has_sized_string,
            _ => false,
        }
    }

    /// The type of a variable inferred from this value, which can later hold longer strings.
    pub(crate) fn for_variable(&self) -> Ty {
        match self {
            _ if !self.has_sized_string() => self.clone(),
            Ty::Array(element, size) => Ty::array(element.for_variable(), *size),
            Ty::Tuple(record) => {
                record.retyped(record.fields.iter().map(|it| it.ty.for_variable()))
            }
            _ => Ty::String(Size::Unknown),
        }
    }

    /// Whether they are one type, but for field names and sizes that `sizes_agree` lets pass.
    pub(crate) fn is_same(&self, other: &Ty, sizes_agree: fn(Size, Size) -> bool) -> bool {
        match (self, other) {
            (Ty::Error, _) | (_, Ty::Error) | (Ty::String(_), Ty::String(_)) => true,
            (Ty::Array(a, m), Ty::Array(b, n)) => sizes_agree(*m, *n) && a.is_same(b, sizes_agree),
            (Ty::Vector(a), Ty::Vector(b)) => a.is_same(b, sizes_agree),
            (Ty::Tuple(a), Ty::Tuple(b)) if !Arc::ptr_eq(a, b) => {
                let mut pairs = a.fields.iter().zip(&b.fields);
                a.fields.len() == b.fields.len()
                    && pairs.all(|(a, b)| a.ty.is_same(&b.ty, sizes_agree))
            }
            _ => self == other,
        }
    }
}
