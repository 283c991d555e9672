//! Tuples, with or without labels, and arrays.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use surmise_base::Name;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use crate::hir::{Argument, ExprId};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Expansiveness, Violation};
use crate::types::predefined::{ARRAY, FLOAT, FLOATARRAY, IARRAY};
use crate::types::{Expected, Head, Role, Site};

/// The types in one `[| ... |]`.
pub(crate) struct ArrayTypes {
    pub(crate) whole: Term,
    pub(crate) element: Term,
}

impl Inferrer<'_> {
    /// The types of an array's literal or pattern. It is an `iarray` or a `floatarray` where one is
    /// expected, and otherwise an `array`.
    pub(crate) fn array_types(&mut self, expected: Term) -> ArrayTypes {
        let id = match self.table.expanded(expected) {
            View::Apply(&Head::Named(id @ (IARRAY | FLOATARRAY)), _) => id,
            _ => ARRAY,
        };
        if id == FLOATARRAY {
            let element = self.table.named(FLOAT, &[]);
            return ArrayTypes { whole: self.table.named(id, &[]), element };
        }
        let element = self.table.variable();
        ArrayTypes { whole: self.table.named(id, &[element]), element }
    }

    pub(super) fn array(
        &mut self,
        expr: ExprId,
        elements: &[ExprId],
        expected: Expected,
    ) -> Expansiveness {
        let types = self.array_types(expected.ty);
        self.produce(expr, types.whole, expected);
        for &element in elements {
            self.check(element, Role::Element(Site::Expr(expr)).of(types.element));
        }
        Expansiveness::expansive_if(!elements.is_empty())
    }

    /// A tuple whose type has this head.
    pub(super) fn tuple(
        &mut self,
        expr: ExprId,
        head: Head,
        parts: &[ExprId],
        expected: Expected,
    ) -> Expansiveness {
        let types: SmallVec<[Term; 4]> = parts.iter().map(|_| self.table.variable()).collect();
        let found = self.table.apply(head, &types);
        self.produce(expr, found, expected);
        let mut expansiveness = Expansiveness::Nonexpansive;
        for (index, (&part, ty)) in (0..).zip(parts.iter().zip(types)) {
            expansiveness |=
                self.check(part, Role::Component { tuple: Site::Expr(expr), index }.of(ty));
        }
        expansiveness
    }

    /// `~low:1, 2`. Its labels must come in the order that its type has them.
    pub(super) fn labelled_tuple(
        &mut self,
        expr: ExprId,
        components: &[Argument],
        expected: Expected,
    ) -> Expansiveness {
        if self.output.keeps_notes() {
            let tuple = self.table.expand_head(expected.ty);
            self.note_labels(components, tuple);
        }
        let labels = labels_of(components);
        self.check_labels_differ(&labels, self.body.exprs[expr].range);
        let parts: Vec<_> = components.iter().map(|it| it.value).collect();
        self.tuple(expr, Head::tuple(labels), &parts, expected)
    }

    /// Reports a label that the tuple at `range` has twice.
    pub(crate) fn check_labels_differ(&mut self, labels: &[Option<Name>], range: TextRange) {
        let mut seen = FxHashSet::default();
        if let Some(label) = labels.iter().flatten().find(|&it| !seen.insert(it)) {
            self.output.report(range, Violation::RepeatedLabel(label.clone()));
        }
    }
}

pub(super) fn labels_of(components: &[Argument]) -> Arc<[Option<Name>]> {
    components.iter().map(|it| Some(it.label.as_ref()?.name.clone())).collect()
}
