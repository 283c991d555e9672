//! Promotion and casting, as relations between types.

use std::sync::Arc;

use super::{Size, Ty};
use crate::edition::Rules;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Misfit {
    Type,
    /// An array has too few dimensions.
    Rank,
    /// The tuples differ first at this position.
    Field(usize),
    /// In some dimension.
    TooLong {
        length: u32,
        room: u32,
    },
    /// Only an argument can be; any other value is padded.
    TooShort {
        length: u32,
        room: u32,
    },
}

/// Promotes a value to a declared type, and gives that type with each `*` that the value settles.
pub(crate) fn fit(from: &Ty, to: &Ty) -> Result<Ty, Misfit> {
    match (from, to) {
        (Ty::Error, _) | (_, Ty::Error) | (Ty::Integer, Ty::Real) => return Ok(to.clone()),
        (Ty::Null, _) if !to.is_stream() => return Ok(to.clone()),
        (Ty::Nothing, Ty::Array(element, Size::Open)) => {
            return Ok(Ty::Array(Arc::clone(element), Size::Known(0)));
        }
        (Ty::Nothing, _) => return Ok(to.clone()),
        (Ty::Tuple(a), Ty::Tuple(b)) if Arc::ptr_eq(a, b) => return Ok(to.clone()),
        (Ty::Tuple(a), Ty::Tuple(b)) if a.fields.len() == b.fields.len() => {
            let pairs = a.fields.iter().zip(&b.fields).enumerate();
            let types = pairs.map(|(at, (a, b))| match fit(&a.ty, &b.ty) {
                Err(Misfit::Type | Misfit::Rank | Misfit::Field(_)) => Err(Misfit::Field(at)),
                other => other,
            });
            let types = types.collect::<Result<Vec<_>, _>>()?;
            let is_unchanged = types.iter().eq(b.fields.iter().map(|it| &it.ty));
            return Ok(if is_unchanged { to.clone() } else { b.retyped(types) });
        }
        _ => {}
    }
    let Some((wanted, room)) = to.elements().filter(|_| *to != Ty::Interval) else {
        return if from == to { Ok(to.clone()) } else { Err(Misfit::Type) };
    };
    let Some((found, length)) = from.elements() else {
        return fit(from, wanted).map(|_| to.clone()).map_err(not_a_field);
    };
    if found.rank() < wanted.rank() && *found.leaf() != Ty::Nothing {
        // Like a scalar, an array can be the one element that a vector starts with.
        return match to {
            Ty::Vector(_) => fit(from, wanted).map(|_| to.clone()),
            _ => Err(Misfit::Rank),
        };
    }
    let element = fit(found, wanted).map_err(not_a_field)?;
    match (length, room, to) {
        (Size::Known(length), Size::Known(room), _) if length > room => {
            Err(Misfit::TooLong { length, room })
        }
        (_, Size::Open, Ty::Array(..)) => Ok(Ty::array(element, length.closed())),
        (_, _, Ty::Array(..)) => Ok(Ty::array(element, room)),
        _ => Ok(to.clone()),
    }
}

/// The first dimension in which an argument is known to differ from its parameter.
pub(super) fn size_difference(from: &Ty, to: &Ty) -> Option<Misfit> {
    let Ty::Array(wanted, room) = to else { return None };
    let (found, length) = from.elements()?;
    match length.conflict(*room) {
        Some((length, room)) if length > room => Some(Misfit::TooLong { length, room }),
        Some((length, room)) => Some(Misfit::TooShort { length, room }),
        None => size_difference(found, wanted),
    }
}

impl Misfit {
    pub(crate) fn is_about_size(self) -> bool {
        matches!(self, Misfit::TooLong { .. } | Misfit::TooShort { .. })
    }
}

fn not_a_field(misfit: Misfit) -> Misfit {
    if matches!(misfit, Misfit::Field(_)) { Misfit::Type } else { misfit }
}

/// The type that both promote to. Of two arrays, the shorter is padded.
pub(super) fn join(a: &Ty, b: &Ty, rules: &Rules) -> Option<Ty> {
    match (a, b) {
        _ if a.is_stream() || b.is_stream() => None,
        (Ty::Error, _) | (_, Ty::Error) => Some(Ty::Error),
        (Ty::Nothing, other) | (other, Ty::Nothing) => Some(other.clone()),
        (Ty::Null, other) | (other, Ty::Null) => Some(other.clone()),
        (Ty::Integer, Ty::Real) | (Ty::Real, Ty::Integer) => Some(Ty::Real),
        _ if a == b => Some(a.clone()),
        (Ty::String(m), Ty::String(n)) if rules.nests_freely => {
            Some(Ty::String(m.combine(*n, u64::max)))
        }
        (Ty::Tuple(a), Ty::Tuple(b)) if a.fields.len() == b.fields.len() => {
            let types = a.fields.iter().zip(&b.fields).map(|(a, b)| join(&a.ty, &b.ty, rules));
            Some(a.retyped(types.collect::<Option<Vec<_>>>()?))
        }
        _ => match (a.elements(), b.elements()) {
            (Some((x, m)), Some((y, n))) if ranks_agree(a, b) => {
                Some(Ty::array(join(x, y, rules)?, m.combine(n, u64::max)))
            }
            (Some((element, size)), None) => Some(Ty::array(join(element, b, rules)?, size)),
            (None, Some((element, size))) => Some(Ty::array(join(a, element, rules)?, size)),
            _ => None,
        },
    }
}

/// Whether they can meet element by element, whatever their sizes.
pub(super) fn ranks_agree(a: &Ty, b: &Ty) -> bool {
    let spreads = |ty: &Ty| ty.rank() == 0 || *ty.leaf() == Ty::Nothing;
    a.rank() == b.rank() || spreads(a) || spreads(b)
}

/// The shape that both spread to, over this leaf. The error is two sizes that must be equal.
pub(super) fn spread(a: &Ty, b: &Ty, leaf: &Ty) -> Result<Ty, (u32, u32)> {
    match (a.elements(), b.elements()) {
        (Some((x, m)), Some((y, n))) => match m.conflict(n) {
            Some(sizes) => Err(sizes),
            None => Ok(Ty::array(spread(x, y, leaf)?, if m.known().is_some() { m } else { n })),
        },
        (Some(_), None) => Ok(a.with_leaf(leaf)),
        (None, _) => Ok(b.with_leaf(leaf)),
    }
}

/// A struct cannot be cast, but one inside a tuple or an array can stay as it is.
fn cast_part(from: &Ty, to: &Ty) -> Option<Ty> {
    if matches!(from, Ty::Struct(_)) && from == to { Some(to.clone()) } else { cast(from, to) }
}

/// The result of `as<to>(from)`. A `*` stays open where the value has no size to give it.
pub(crate) fn cast(from: &Ty, to: &Ty) -> Option<Ty> {
    match (from, to) {
        (Ty::Error | Ty::Nothing | Ty::Null, _) | (_, Ty::Error) => Some(to.clone()),
        (Ty::Real, Ty::Boolean | Ty::Character) => None,
        _ if from.is_scalar() && to.is_scalar() => Some(to.clone()),
        (_, Ty::Interval) => (*from == Ty::Interval).then_some(Ty::Interval),
        (Ty::Tuple(a), Ty::Tuple(b)) if a.fields.len() == b.fields.len() => {
            let types = a.fields.iter().zip(&b.fields).map(|(a, b)| cast_part(&a.ty, &b.ty));
            Some(b.retyped(types.collect::<Option<Vec<_>>>()?))
        }
        _ => {
            let (wanted, room) = to.elements()?;
            let Some((found, length)) = from.elements() else {
                return cast(from, wanted).map(|_| to.clone());
            };
            if found.rank() != wanted.rank() && *found != Ty::Nothing {
                return None;
            }
            let element = cast_part(found, wanted)?;
            let size = if room == Size::Open { length.closed() } else { room };
            Some(if matches!(to, Ty::Array(..)) { Ty::array(element, size) } else { to.clone() })
        }
    }
}
