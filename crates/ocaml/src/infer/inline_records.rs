//! The record of a constructor such as `A of { x : int }` is no value of its own. A variable for it
//! can only have its fields used, or be given back to a constructor.

use rustc_hash::FxHashSet;
use surmise_unify::{Term, View};

use super::{Inferrer, Requirement};
use crate::hir::{Body, ExprId, ExprKind};
use crate::types::{Head, TypeId};

/// Those that the item's patterns have taken apart, and the expressions that may have such a type.
#[derive(Default)]
pub(super) struct InlineRecords {
    types: FxHashSet<TypeId>,
    places: FxHashSet<ExprId>,
}

fn places(body: &Body) -> FxHashSet<ExprId> {
    let place = |kind: &ExprKind| match *kind {
        ExprKind::Field(record, _)
        | ExprKind::SetField(record, ..)
        | ExprKind::Record { base: Some(record), .. } => Some(record),
        _ => None,
    };
    body.exprs.values().filter_map(|it| place(&it.kind)).collect()
}

impl Inferrer<'_> {
    fn inline_record(&self, ty: Term) -> Option<TypeId> {
        let View::Apply(&Head::Named(id), _) = self.solver.view(ty) else { return None };
        self.catalog().get(id).is_inline_record.then_some(id)
    }

    /// Call it with the argument's type, where a pattern gives a constructor's argument a name.
    pub(super) fn watch_inline_record(&mut self, ty: Term) {
        let Some(id) = self.inline_record(ty) else { return };
        let body = self.body;
        let start = || Box::new(InlineRecords { places: places(body), ..InlineRecords::default() });
        self.inline_records.get_or_insert_with(start).types.insert(id);
    }

    /// Call it with a constructor's only argument, and the type that the constructor takes.
    pub(super) fn admit_inline_record(&mut self, argument: ExprId, ty: Term) {
        if self.inline_records.is_some() && self.inline_record(ty).is_some() {
            self.inline_records.iter_mut().for_each(|it| _ = it.places.insert(argument));
        }
    }

    /// Tells whether a variable of this type may stand here, and reports it if not.
    #[inline]
    pub(super) fn keeps_inline_record(&mut self, expr: ExprId, ty: Term) -> bool {
        let Some(watched) = &self.inline_records else { return true };
        let escapes = !watched.places.contains(&expr)
            && self.inline_record(ty).is_some_and(|it| watched.types.contains(&it));
        if escapes {
            self.report(self.body.exprs[expr].range, Requirement::InlineRecordEscapes);
        }
        !escapes
    }
}
