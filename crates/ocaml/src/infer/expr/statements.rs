//! Expressions whose value is thrown away: before a `;`, in a loop, by `ignore` and by `let _`.

use surmise_unify::{Term, View};

use crate::hir::{ExprId, ExprKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Discard, Discarder, Remark};
use crate::types::predefined::UNIT;
use crate::types::{Head, Role, Site};

impl Inferrer<'_> {
    /// Checks the left side of a `;`, or the body of a loop. It may have any type, unless the build
    /// passes `-strict-sequence`.
    #[inline(never)]
    pub(super) fn statement(&mut self, expr: ExprId) {
        self.table.enter();
        let ty = self.infer(expr).ty;
        self.table.leave();
        // A type that nothing outside constrains can belong to no value.
        let is_free = match self.table.expanded(ty) {
            View::Variable(variable) => self.table.level_of(variable) > self.table.level(),
            _ => false,
        };
        if is_free
            && !self.table.has_unknown()
            && !matches!(self.body.exprs[expr].kind, ExprKind::While(..))
        {
            self.output.remark(Remark::NeverReturns(expr));
        }
        if !self.inputs.prelude().is_sequence_strict {
            return self.note_discard(expr, ty, Discarder::Statement);
        }
        // The mistake is then to throw the value away, and blame would look for another.
        let is_value = matches!(self.table.expanded(ty), View::Apply(head, _) if !matches!(head, Head::Named(UNIT) | Head::Skolem(_)));
        if is_value && !self.table.has_assumptions() {
            self.note_discard(expr, ty, Discarder::StrictStatement);
        } else {
            let unit = self.table.named(UNIT, &[]);
            self.require(Site::Expr(expr), ty, Role::Statement.of(unit));
        }
    }

    /// Records a value that is thrown away, unless it is plainly `()`.
    pub(super) fn note_discard(&mut self, expr: ExprId, ty: Term, by: Discarder) {
        if !matches!(self.table.view(ty), View::Apply(Head::Named(UNIT), _)) {
            self.output.remark(Remark::Discard(Discard { expr, ty, by, is_function: false }));
        }
    }

    /// Keeps those of the discarded values that are suspect, now that their types are known.
    pub(crate) fn settle_discards(&mut self) {
        let table = &mut self.table;
        let is_suspect = |remark: &mut Remark| {
            let Remark::Discard(discard) = remark else { return true };
            match table.expanded(discard.ty) {
                View::Apply(Head::Named(UNIT), _) | View::Variable(_) | View::Unknown => false,
                View::Apply(head, _) => {
                    discard.is_function = matches!(head, Head::Arrow(_));
                    discard.is_function
                        || matches!(discard.by, Discarder::Statement | Discarder::StrictStatement)
                }
            }
        };
        self.output.record(|record| record.remarks.retain_mut(is_suspect));
    }
}
