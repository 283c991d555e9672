//! What a student types in the playground: answers to steps, and terms to unify.
//!
//! It analyses no program. An answer is judged against the trace that the page is showing, so the
//! student is held to exactly what the steps say.

mod comparison;
mod judging;
mod notation;
mod unification;

pub use judging::{Exercise, Ruling};
pub use unification::unify;

#[cfg(test)]
mod tests;
