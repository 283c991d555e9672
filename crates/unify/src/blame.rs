//! Finding the expressions that could be at fault for a conflict. The language ranks them.

use std::collections::VecDeque;

/// The result of solving again with one expression replaced by a hole, which fits any type.
pub struct Attempt<T> {
    /// What the language wants to remember of the solution; `None` if the conflict is still there.
    pub solved: Option<T>,
    /// The work that it took, such as [`Solver::spent`](crate::Solver::spent).
    pub cost: usize,
}

/// The expressions whose replacement by a hole removes a conflict, outermost first.
///
/// The search starts at `suspects`. It goes on to an expression's `parts` only if a hole for the
/// whole removes the conflict, since a smaller hole cannot do more. It stops when `budget` is spent.
pub fn culprits<E: Copy, T, P: IntoIterator<Item = E>>(
    suspects: impl IntoIterator<Item = E>,
    budget: &mut usize,
    mut parts: impl FnMut(E) -> P,
    mut solve_with_hole: impl FnMut(E) -> Attempt<T>,
) -> Vec<(E, T)> {
    let mut queue: VecDeque<E> = suspects.into_iter().collect();
    let mut found = Vec::new();
    while let Some(expression) = queue.pop_front().filter(|_| *budget > 0) {
        let Attempt { solved, cost } = solve_with_hole(expression);
        *budget = budget.saturating_sub(cost.max(1));
        if let Some(solved) = solved {
            found.push((expression, solved));
            queue.extend(parts(expression));
        }
    }
    found
}
