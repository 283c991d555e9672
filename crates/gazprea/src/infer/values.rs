//! Constant folding, as far as sizes, indices and strides need it.

use std::sync::Arc;

use super::{Size, Ty};
use crate::syntax::Kind;

/// Stands for the end of a slice that leaves it out.
pub(super) const OPEN_END: i32 = i32::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Integer(i32),
    Range(i32, i32),
    /// The elements of an array or tuple.
    List(Arc<[Option<Value>]>),
}

/// An expression's type, with its value if that is known before the program runs.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub(crate) ty: Ty,
    pub(crate) value: Option<Value>,
}

impl From<Ty> for Typed {
    fn from(ty: Ty) -> Typed {
        Typed { ty, value: None }
    }
}

impl Typed {
    pub(super) fn integer(value: Option<i32>) -> Typed {
        Typed { ty: Ty::Integer, value: value.map(Value::Integer) }
    }

    pub(super) fn list(ty: Ty, parts: Vec<Typed>) -> Typed {
        let is_known = parts.iter().any(|it| it.value.is_some());
        let values = is_known.then(|| parts.into_iter().map(|it| it.value).collect());
        Typed { ty, value: values.map(Value::List) }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.ty == Ty::Error
    }

    pub(super) fn as_integer(&self) -> Option<i32> {
        match (&self.ty, &self.value) {
            (Ty::Integer, Some(Value::Integer(value))) => Some(*value),
            _ => None,
        }
    }

    /// The element or field at a position from zero, given its type.
    pub(super) fn part(&self, position: Option<usize>, ty: Ty) -> Typed {
        let value = match (&self.value, position) {
            (Some(Value::List(parts)), Some(position)) => parts.get(position).cloned().flatten(),
            _ => None,
        };
        Typed { ty, value }
    }

    /// The type, with an interval promoted to the array of its integers.
    pub(crate) fn as_array(&self) -> Ty {
        match (&self.ty, &self.value) {
            (Ty::Interval, &Some(Value::Range(start, end))) if start <= end => {
                Ty::array(Ty::Integer, range_size(start, end))
            }
            (Ty::Interval, _) => Ty::array(Ty::Integer, Size::Unknown),
            (other, _) => other.clone(),
        }
    }
}

pub(super) fn range_size(start: i32, end: i32) -> Size {
    Size::of((i64::from(end) - i64::from(start) + 1).max(0))
}

/// `None` on overflow too, which leaves the value to run time.
pub(super) fn fold(operator: Kind, a: i32, b: i32) -> Option<i32> {
    match operator {
        Kind::Plus => a.checked_add(b),
        Kind::Minus => a.checked_sub(b),
        Kind::Star => a.checked_mul(b),
        Kind::Slash => a.checked_div(b),
        Kind::Percent => a.checked_rem(b),
        Kind::Caret => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}

/// Interval arithmetic: the least and greatest of the results at the corners.
pub(super) fn fold_intervals(operator: Kind, left: &Value, right: &Value) -> Option<Value> {
    let &Value::Range(a, b) = left else { return None };
    let &Value::Range(c, d) = right else { return None };
    if operator == Kind::Slash && c <= 0 && 0 <= d {
        return None;
    }
    let corner = |x, y| fold(operator, x, y);
    let corners = [corner(a, c)?, corner(a, d)?, corner(b, c)?, corner(b, d)?];
    Some(Value::Range(corners.into_iter().min()?, corners.into_iter().max()?))
}
