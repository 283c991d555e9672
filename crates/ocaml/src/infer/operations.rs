//! Operations on types and modules, as functions over the [`Table`](super::table::Table).
//!
//! They look no name up and report nothing. What they find is returned, and the typing rule that
//! called them decides what to say about it.

pub(crate) mod abbreviations;
pub(crate) mod application;
pub(crate) mod copying;
pub(crate) mod enlargement;
pub(crate) mod higher_order;
pub(crate) mod inclusion;
pub(crate) mod layout;
pub(crate) mod shortcuts;
pub(crate) mod substitution;
pub(crate) mod subtyping;
pub(crate) mod variance;
