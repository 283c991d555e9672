//! What `let rec` allows besides functions: a value may hold itself, but not be computed from itself.

use super::Inferrer;
use crate::hir::{DefId, ExprId, ExprKind};

/// How an expression's value is needed, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Only when a function is called or a lazy value forced.
    Delayed,
    /// To be stored in a block.
    Stored,
    Returned,
    Inspected,
}

impl Inferrer<'_> {
    /// A use in `value` of one of `defs` that would need it before it exists.
    pub(super) fn premature_use(
        &mut self,
        value: ExprId,
        defs: &[DefId],
    ) -> Option<(ExprId, DefId)> {
        let range = self.body.exprs[value].range;
        let uses = self.context.recursive_uses.as_ref()?;
        // Values are checked in source order, so the uses in one lie together.
        let position =
            |offset| uses.partition_point(|it| self.body.exprs[it.0].range.start() < offset);
        let uses = uses.get(position(range.start())..position(range.end()))?;
        self.solver.spend(uses.len());
        let mut uses = uses.iter().filter(|it| defs.binary_search(&it.1).is_ok()).copied();
        match self.has_known_size(value) {
            true => uses.find(|it| self.need(value, it.0) > Need::Stored),
            false => uses.next(),
        }
    }

    /// Whether space for the value can be set aside before it is computed.
    fn has_known_size(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        match &self.body.exprs[expr].kind {
            Let(_, body) | Scoped(_, body) | Annotated(body, _) | Coerced { inner: body, .. } => {
                self.has_known_size(*body) || matches!(self.body.exprs[*body].kind, Variable(..))
            }
            Sequence(parts) => parts.last().is_some_and(|&last| self.has_known_size(last)),
            Apply { callee, .. } => self.is_ref(*callee),
            Variable(..) | Match(..) | If(..) | Try(..) | Field(..) | Assert(_)
            | LetOperator(..) | MethodCall(..) | New(_) | Object(_) => false,
            _ => true,
        }
    }

    fn is_ref(&self, callee: ExprId) -> bool {
        matches!(&self.body.exprs[callee].kind, ExprKind::Variable(path, _) if self.body.text(path.last) == "ref")
    }

    /// How `outer` needs the `target` inside it.
    fn need(&self, mut outer: ExprId, target: ExprId) -> Need {
        use ExprKind::*;
        let range = self.body.exprs[target].range;
        let mut need = Need::Returned;
        while outer != target && matches!(need, Need::Returned | Need::Stored) {
            let holds = |&part: &ExprId| self.body.exprs[part].range.contains_range(range);
            let parts = self.body.parts(outer);
            let Some(index) = parts.iter().position(holds) else { return Need::Delayed };
            let is_last = index + 1 == parts.len();
            let own = match &self.body.exprs[outer].kind {
                Lambda { .. } | Cases(_) | Lazy(_) => Need::Delayed,
                Record { base: Some(_), .. } if index == 0 => Need::Inspected,
                Construct(..)
                | Tagged(..)
                | Cons(..)
                | List(..)
                | Array(_)
                | Tuple(_)
                | Record { .. } => Need::Stored,
                Apply { callee, .. } if self.is_ref(*callee) => Need::Stored,
                Let(..) | Sequence(_) if !is_last => Need::Stored,
                If(..) | Match(..) if index == 0 => Need::Inspected,
                Let(..)
                | Sequence(_)
                | Scoped(..)
                | Annotated(..)
                | Coerced { .. }
                | If(..)
                | Match(..)
                | Try(..) => Need::Returned,
                _ => Need::Inspected,
            };
            need = if own == Need::Returned { need } else { own };
            outer = parts[index];
        }
        need
    }
}
