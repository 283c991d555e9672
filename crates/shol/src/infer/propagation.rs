//! Step 2: the operators narrow the sets around them until nothing changes.
//!
//! Operators join from left to right, and the sets settle after each. The order makes no difference
//! to the result, but this one reports a conflict at the later of its two sides. A set shrinks at
//! most four times, so the work is linear.

use std::collections::VecDeque;
use surmise_base::index_of;

use smallvec::SmallVec;

use super::{Inference, Narrowing, Slot};
use crate::hir::{ConditionKind, ExprId};
use crate::types::TypeSet;

pub(super) fn propagate(inference: &mut Inference<'_>) {
    let line = inference.line;
    let mut propagation = Propagation {
        parents: vec![None; line.exprs.len()],
        users: vec![SmallVec::new(); line.captures.len()],
        pending: VecDeque::new(),
        inference,
    };
    // With no capture to try types for, a value is typed just as an output is.
    let values = line.conditions.iter().filter(|it| it.kind == ConditionKind::Value);
    for expr in values.flat_map(|it| it.parts.clone()).chain(line.outputs.clone()) {
        propagation.join(expr);
    }
}

struct Propagation<'a, 'line> {
    inference: &'a mut Inference<'line>,
    /// By expression, the operator that has joined and takes it.
    parents: Vec<Option<ExprId>>,
    /// By capture, the operators that have joined and take it.
    users: Vec<SmallVec<[ExprId; 4]>>,
    pending: VecDeque<ExprId>,
}

impl Propagation<'_, '_> {
    fn join(&mut self, expr: ExprId) {
        let line = self.inference.line;
        let Some((operation, _)) = line.known_operation(expr) else { return };
        for &operand in &operation.operands {
            match line.capture(operand) {
                Some(capture) => self.users[index_of(capture)].push(expr),
                None => self.parents[index_of(operand)] = Some(expr),
            }
        }
        self.inference.slots[index_of(expr)] = Slot::known(TypeSet::ANY);
        self.revise(expr);
        while let Some(next) = self.pending.pop_front() {
            self.revise(next);
        }
    }

    fn revise(&mut self, expr: ExprId) {
        let Some((operation, operator)) = self.inference.line.known_operation(expr) else { return };
        if !self.inference.slots[index_of(expr)].is_known {
            return;
        }
        let before = self.inference.around(expr, operation);
        let after = operator.narrow(before);
        if after.result.is_empty() {
            return self.inference.mismatch(expr, before);
        }
        let mut has_narrowed = after.result != before.result;
        if has_narrowed {
            self.inference.slots[index_of(expr)].set = after.result;
            self.pending.extend(self.parents[index_of(expr)]);
        }
        for (at, &operand) in operation.operands.iter().enumerate() {
            if after.operands[at] != before.operands[at] {
                // One capture can be two operands, and fit neither once it has to fit both.
                let left = self.inference.slot(operand).set & after.operands[at];
                if left.is_empty() {
                    let found = self.inference.around(expr, operation);
                    return self.inference.mismatch(expr, found);
                }
                self.restrict(operand, left);
                has_narrowed = true;
            }
        }
        if has_narrowed {
            self.inference.narrowings.push(Narrowing { operation: expr, before, after });
        }
    }

    fn restrict(&mut self, expr: ExprId, left: TypeSet) {
        let capture = self.inference.line.capture(expr).map(index_of);
        match capture.and_then(|it| Some((it, self.inference.captures[it].as_mut()?))) {
            Some((capture, sets)) => {
                sets.left = left;
                self.pending.extend(self.users[capture].iter().copied());
            }
            None => {
                self.inference.slots[index_of(expr)].set = left;
                self.pending.push_back(expr);
            }
        }
    }
}
