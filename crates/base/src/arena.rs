//! Tables that run parallel to an arena.

/// The position of an id in its arena.
pub fn index_of<T>(id: la_arena::Idx<T>) -> usize {
    id.into_raw().into_u32() as usize
}
