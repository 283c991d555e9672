//! Code that nothing uses.
//!
//! `locals` judges the names that only their own item can see. For the others, each item has a
//! [`Usage`], which lists what it `declares` and what it uses, and `members` puts those of a file
//! together. Nothing is called unused that code which we could not read might use.

mod declared;
mod locals;
mod members;
mod names;
mod recursion;
mod usage;

pub(super) use self::locals::diagnostics as of_locals;
pub(crate) use self::members::{Exported, FILE_WARNINGS, Unused, find, word};
pub(super) use self::recursion::Recursion;
pub(crate) use self::usage::Usage;
