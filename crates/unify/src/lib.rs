//! First-order unification that remembers why. It knows no language.
//!
//! A [`Solver`] holds terms over the constructors `C`, and solves equations between them one at a
//! time. Each equation comes with a reason `R`. The solver keeps every [`Step`] that it takes, so
//! afterwards it can tell why a variable has its type ([`Solver::why`]) and how a term looked at
//! any moment ([`Solver::view_at`]).
//!
//! Terms share structure, nothing recurses over them, and all work is charged to a budget, so a
//! type that doubles at each step costs a bounded amount of time and memory.

mod binding;
mod blame;
mod equations;
mod levels;
mod reasons;
mod replay;
mod terms;
mod theory;

pub use blame::{Attempt, culprits};
pub use equations::{Action, Equation, Failure, Step};
pub use levels::Copying;
pub use reasons::Link;
pub use replay::{Frame, Grounds, Meaning, Replay, Spelling, Spelt, Subject};
pub use terms::{Solver, Term, View};
pub use theory::{Relation, Side, Theory};

#[cfg(test)]
mod tests;
