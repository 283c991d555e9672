//! Patterns for records.

use rustc_hash::FxHashMap;
use surmise_unify::Term;

use super::matching::{Matching, PatternContext};
use crate::hir::{Path, PatternId, PatternKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::names::{ChosenFields, Completeness, fields_of};
use crate::infer::state::{Deconstructed, Violation};
use crate::types::{Expected, Role};

impl<'a> Inferrer<'a> {
    /// `{ x = p; y }`
    pub(super) fn record_pattern(
        &mut self,
        pattern: PatternId,
        given: &'a [(Path, PatternId)],
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        let paths: Vec<_> = given.iter().map(|(path, _)| path).collect();
        let Some(ChosenFields { record: id, fields }) =
            self.fields(&paths, expected.ty, Completeness::SomeFields)
        else {
            let parts: Vec<_> = given.iter().map(|&(_, part)| part).collect();
            self.unknown_pattern(pattern, &parts, expected, matching);
            return expected.ty;
        };
        let record = self.table.instance_of(id);
        self.take_apart(pattern, record, expected);
        self.output.deconstruct(pattern, Deconstructed::Record(id));
        let mut rebuilt_fields = FxHashMap::default();
        for (field, (path, inner)) in fields.iter().zip(given) {
            let ty = match field {
                Some(field) => self.table.field_type(field, record).ty,
                None => self.table.unknown(),
            };
            if let Some(field) = field.as_ref().filter(|it| it.is_atomic)
                && self.body.patterns[*inner].kind != PatternKind::Wildcard
            {
                self.output.report(path.last.range, Violation::AtomicInPattern(field.name.clone()));
            }
            let rebuilt = self.subpattern(*inner, Role::Field(path.last).of(ty), context, matching);
            if let Some(field) = field.as_ref().filter(|it| context.is_aliased && !it.is_mutable) {
                rebuilt_fields.insert(field.index, rebuilt);
            }
        }

        let declaration = self.table.declaration(id);
        if !context.is_aliased || declaration.is_private {
            return expected.ty;
        }
        let rebuilt = self.table.instance_of(id);
        for field in fields_of(&declaration) {
            let old = match rebuilt_fields.get(&field.index) {
                Some(&ty) => ty,
                None => self.table.field_type(field, record).ty,
            };
            let new = self.table.field_type(field, rebuilt).ty;
            self.table.equate(old, new);
        }
        rebuilt
    }
}
