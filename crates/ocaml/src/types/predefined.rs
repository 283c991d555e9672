//! The types of `predefined.mli`, in its order.

use super::{Home, TypeId};
use crate::standard::StandardModule;

const fn predefined(index: u32) -> TypeId {
    TypeId { home: Home::Library(StandardModule::PREDEFINED), index, is_abbreviation: false }
}

pub(crate) const INT: TypeId = predefined(0);
pub(crate) const CHAR: TypeId = predefined(1);
pub(crate) const STRING: TypeId = predefined(2);
pub(crate) const FLOAT: TypeId = predefined(3);
pub(crate) const BOOL: TypeId = predefined(4);
pub(crate) const UNIT: TypeId = predefined(5);
pub(crate) const EXN: TypeId = predefined(6);
pub(crate) const ARRAY: TypeId = predefined(7);
pub(crate) const LIST: TypeId = predefined(8);
pub(crate) const OPTION: TypeId = predefined(9);
pub(crate) const NATIVEINT: TypeId = predefined(10);
pub(crate) const INT32: TypeId = predefined(11);
pub(crate) const INT64: TypeId = predefined(12);
pub(crate) const LAZY: TypeId = predefined(13);
pub(crate) const FORMAT: TypeId = predefined(14);
pub(crate) const FLOATARRAY: TypeId = predefined(16);
pub(crate) const EFFECT: TypeId = predefined(18);
pub(crate) const CONTINUATION: TypeId = predefined(19);

pub(crate) const IARRAY: TypeId = predefined(20);
pub(crate) const ATOMIC_LOCATION: TypeId = predefined(21);
