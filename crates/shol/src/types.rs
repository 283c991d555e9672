//! The five types, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use surmise_base::words::{code, list};

/// In the order in which a set is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Double,
    Int,
    Str,
    Symbol,
}

impl Type {
    pub(crate) const ALL: [Type; 5] =
        [Type::Bool, Type::Double, Type::Int, Type::Str, Type::Symbol];

    pub(crate) fn name(self) -> &'static str {
        ["bool", "double", "int", "str", "symbol"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TypeSet(u8);

impl TypeSet {
    pub(crate) const EMPTY: TypeSet = TypeSet(0);
    pub(crate) const ANY: TypeSet = TypeSet((1 << Type::ALL.len()) - 1);
    pub(crate) const NUMBERS: TypeSet = TypeSet(1 << Type::Double as u8 | 1 << Type::Int as u8);

    pub(crate) fn contains(self, ty: Type) -> bool {
        !(self & ty.into()).is_empty()
    }

    pub(crate) fn is_empty(self) -> bool {
        self == TypeSet::EMPTY
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Type> {
        Type::ALL.into_iter().filter(move |&ty| self.contains(ty))
    }

    /// Its member, if it has exactly one.
    pub(crate) fn single(self) -> Option<Type> {
        Type::ALL.get(self.0.trailing_zeros() as usize).copied().filter(|&ty| self == ty.into())
    }

    /// "`double` or `int`", given the word "or".
    pub(crate) fn in_words(self, conjunction: &str) -> String {
        list(self.iter().map(|ty| code(ty.name())), conjunction)
    }
}

impl fmt::Display for TypeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.single() {
            Some(ty) => f.write_str(ty.name()),
            None => write!(f, "{{{}}}", self.iter().map(Type::name).collect::<Vec<_>>().join(", ")),
        }
    }
}

impl From<Type> for TypeSet {
    fn from(ty: Type) -> TypeSet {
        TypeSet(1 << ty as u8)
    }
}

impl FromIterator<Type> for TypeSet {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> TypeSet {
        types.into_iter().fold(TypeSet::EMPTY, |set, ty| set | ty.into())
    }
}

impl BitAnd for TypeSet {
    type Output = TypeSet;

    fn bitand(self, other: TypeSet) -> TypeSet {
        TypeSet(self.0 & other.0)
    }
}

impl BitOr for TypeSet {
    type Output = TypeSet;

    fn bitor(self, other: TypeSet) -> TypeSet {
        TypeSet(self.0 | other.0)
    }
}

impl BitOrAssign for TypeSet {
    fn bitor_assign(&mut self, other: TypeSet) {
        self.0 |= other.0;
    }
}

impl Sub for TypeSet {
    type Output = TypeSet;

    fn sub(self, other: TypeSet) -> TypeSet {
        TypeSet(self.0 & !other.0)
    }
}
