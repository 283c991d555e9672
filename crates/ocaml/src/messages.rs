//! The wording of what inference found.
//!
//! Inference records data, and these modules turn it into sentences: `conflicts` for an equation
//! that failed, `lessons` for the rule that it breaks, `problems` and `requirements` for every other error, `signatures` for a module that
//! does not match its signature, and `reasons` for why a term has its type. Nothing reads the
//! sentences back.

pub(crate) mod conflicts;
pub(crate) mod lessons;
mod likeness;
mod preprocessors;
pub(crate) mod problems;
mod quotes;
pub(crate) mod reasons;
mod related;
mod requirements;
mod rows;
pub(crate) mod signatures;
mod violations;
