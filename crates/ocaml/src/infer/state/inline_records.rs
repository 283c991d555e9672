//! Keeping an inline record from escaping.
//!
//! The record of a constructor such as `A of { x : int }` is no value of its own. A variable for it
//! can only have its fields used, or be given back to a constructor.

use rustc_hash::FxHashSet;

use crate::hir::{Body, ExprId, ExprKind};
use crate::types::TypeId;

/// The inline records that the item's patterns have named, and where one may be used.
#[derive(Default)]
pub(crate) struct InlineRecords {
    types: FxHashSet<TypeId>,
    /// The expressions that may have such a type. They are found when the first record is named.
    allowed: FxHashSet<ExprId>,
}

impl InlineRecords {
    /// Whether no pattern has named an inline record, as in nearly every item.
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    /// Records that a pattern has bound a variable to an inline record of this type.
    pub(crate) fn watch(&mut self, body: &Body, record: TypeId) {
        if self.is_empty() {
            self.allowed = body.exprs.values().filter_map(|it| record_in(&it.kind)).collect();
        }
        self.types.insert(record);
    }

    /// Allows an inline record here, since a constructor takes it.
    pub(crate) fn allow(&mut self, argument: ExprId) {
        self.allowed.insert(argument);
    }

    /// Whether a variable with this type would let an inline record escape here.
    pub(crate) fn escapes(&self, expr: ExprId, ty: TypeId) -> bool {
        self.types.contains(&ty) && !self.allowed.contains(&expr)
    }
}

/// The record whose fields the expression reads, sets or copies.
fn record_in(kind: &ExprKind) -> Option<ExprId> {
    match *kind {
        ExprKind::Field(record, _)
        | ExprKind::Location(record, _)
        | ExprKind::SetField(record, ..)
        | ExprKind::Record { base: Some(record), .. } => Some(record),
        _ => None,
    }
}
