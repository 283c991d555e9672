//! `..` binds tighter than arithmetic, so `1..n - 1` and `-2..2` do not mean what they seem to.

use la_arena::ArenaMap;
use surmise_base::Severity;

use super::fault::{RangeTrap, ValueFault};
use super::{Inferrer, Ty};
use crate::hir::{ExprId, ExprKind};
use crate::syntax::Kind;

impl Inferrer<'_> {
    /// Warns of each longest run of arithmetic that has one bare range, and otherwise integers. With
    /// any other operand, only the reading that the grammar gives is valid.
    pub(super) fn check_range_traps(&mut self) {
        use Kind::{Caret, Minus, Percent, Plus, Slash, Star};
        // By the expression that the run has grown to so far.
        let mut runs = ArenaMap::<ExprId, RangeTrap>::default();
        for (id, expr) in self.body.exprs.iter() {
            let is_integer = |id: ExprId| *self.out.ty(id) == Ty::Integer;
            let (operator, inner) = match expr.kind {
                ExprKind::Range(..) => {
                    runs.insert(
                        id,
                        RangeTrap { range: id, operator: Kind::DotDot, is_slice: false },
                    );
                    continue;
                }
                ExprKind::Index(_, ref indices) => {
                    for &index in indices {
                        runs.get_mut(index).into_iter().for_each(|it| it.is_slice = true);
                    }
                    continue;
                }
                ExprKind::Unary(Minus, operand) => (Minus, operand),
                ExprKind::Binary(
                    operator @ (Plus | Minus | Star | Slash | Percent | Caret),
                    left,
                    right,
                ) if is_integer(left) || is_integer(right) => {
                    (operator, if is_integer(left) { right } else { left })
                }
                _ => continue,
            };
            if let Some(run) = runs.remove(inner) {
                let operator = if inner == run.range { operator } else { run.operator };
                runs.insert(id, RangeTrap { operator, ..run });
            }
        }
        for (id, &trap) in runs.iter().filter(|(id, trap)| *id != trap.range) {
            let fault = ValueFault::RangeTrap { whole: id, trap };
            self.report(Severity::Warning, self.body.exprs[id].range, fault);
        }
    }
}
