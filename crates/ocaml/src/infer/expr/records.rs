//! Building a record, and reading or setting one of its fields.

use std::sync::Arc;

use surmise_unify::Term;

use crate::hir::{ExprId, Path};
use crate::infer::inferrer::Inferrer;
use crate::infer::names::{ChosenFields, Completeness, fields_of};
use crate::infer::state::{Expansiveness, Members, Problem, Remark, Storage, Violation};
use crate::infer::table::Owner;
use crate::types::predefined::{ATOMIC_LOCATION, FLOAT};
use crate::types::{Expected, Field, Head, Part, Role, Site};

/// The `e.x` of a read or of an assignment.
struct Access {
    field: Arc<Field>,
    /// The type of `e`, as an instance of the field's owner.
    record: Term,
    /// The expansiveness of `e`.
    expansiveness: Expansiveness,
}

impl<'a> Inferrer<'a> {
    /// `{ x = e }` or `{ base with x = e }`
    pub(super) fn record(
        &mut self,
        expr: ExprId,
        base: Option<ExprId>,
        given: &'a [(Path, ExprId)],
        expected: Expected,
    ) -> Expansiveness {
        let of_base = base.map(|it| self.infer(it));
        let known = match of_base {
            Some(base) if !matches!(self.table.owner(expected.ty), Owner::Declared(_)) => base.ty,
            _ => expected.ty,
        };
        let paths: Vec<_> = given.iter().map(|(path, _)| path).collect();
        let completeness =
            if base.is_none() { Completeness::AllFields } else { Completeness::SomeFields };
        let Some(ChosenFields { record: id, fields }) = self.fields(&paths, known, completeness)
        else {
            return self.give_up(expr, given.iter().map(|&(_, value)| value), expected);
        };
        let declaration = self.table.declaration(id);
        let range = self.body.exprs[expr].range;
        if declaration.is_private {
            self.output.report(range, Problem::Private(id));
        }
        self.definition.record_for_recursion(|record| {
            let is_float = |it: &Arc<Field>| {
                matches!(it.scheme.outermost(), Some(Part::Apply(Head::Named(FLOAT), _)))
            };
            if declaration.layout.is_unboxed {
                record.storage.insert(expr, Storage::Unboxed);
            } else if !declaration.is_inline_record && fields_of(&declaration).iter().all(is_float)
            {
                record.storage.insert(expr, Storage::Floats);
            }
        });
        let record = self.table.instance_of(id);
        self.produce(expr, record, expected);
        let mut expansiveness = of_base.map_or(Expansiveness::Nonexpansive, |it| it.expansiveness);
        let mut is_given = vec![false; fields_of(&declaration).len()];
        for (field, (path, value)) in fields.iter().zip(given) {
            let Some(field) = field else {
                self.infer(*value);
                continue;
            };
            is_given[field.index as usize] = true;
            expansiveness |= self.check_field_value(field, record, path, *value);
            expansiveness |= Expansiveness::expansive_if(field.is_mutable);
        }

        let others = fields_of(&declaration).iter().filter(|it| !is_given[it.index as usize]);
        if let (Some(base), Some(of_base), Some(path)) = (base, of_base, paths.first()) {
            if !is_given.contains(&false) {
                self.output.remark(Remark::UselessWith(expr));
            }
            // The type's parameters may change, as far as only the given fields mention them.
            let role = Role::Record(path.last);
            let original = self.table.instance_of(id);
            self.require(Site::Expr(base), of_base.ty, role.of(original));
            for field in others.filter(|_| declaration.arity() > 0) {
                let old = self.table.field_type(field, original).ty;
                let new = self.table.field_type(field, record).ty;
                if !self.table.equate(old, new).is_unified() {
                    self.require(Site::Expr(base), original, role.of(record));
                    break;
                }
            }
        } else if fields.iter().all(Option::is_some) {
            let required = others.filter(|it| self.inputs.must_have(it.origin));
            let missing: Vec<_> = required.map(|it| it.name.clone()).collect();
            if !missing.is_empty() {
                self.output.report(range, Problem::MissingFields(missing));
            }
        }
        expansiveness
    }

    /// Checks the value for a field. That of a polymorphic field must work for all its variables.
    fn check_field_value(
        &mut self,
        field: &Field,
        record: Term,
        path: &Path,
        value: ExprId,
    ) -> Expansiveness {
        let role = Role::Field(path.last);
        if field.is_polymorphic() {
            return self.check_general(value, role, |it| it.table.field_type(field, record));
        }
        let ty = self.table.field_type(field, record).ty;
        self.check_argument(value, role.of(ty))
    }

    /// Checks the record of `record.path`, and finds the field; `None` if that is unknown.
    fn access(&mut self, record: ExprId, path: &Path) -> Option<Access> {
        let found = self.infer(record);
        if self.output.keeps_notes() && path.modules.is_empty() {
            let owner =
                if let Owner::Declared(id) = self.table.owner(found.ty) { Some(id) } else { None };
            self.output.note_members(path.last.range, || Members::Fields(owner));
        }
        let Some(mut chosen) = self.fields(&[path], found.ty, Completeness::SomeFields) else {
            // The field has decided the record's type, and that type may decide later fields.
            self.table.taint(found.ty);
            return None;
        };
        let field = chosen.fields.pop()??;
        let owner = self.table.instance_of(field.owner);
        self.require(Site::Expr(record), found.ty, Role::Record(path.last).of(owner));
        Some(Access { field, record: owner, expansiveness: found.expansiveness })
    }

    /// `record.path`
    pub(super) fn field_access(
        &mut self,
        expr: ExprId,
        record: ExprId,
        path: &Path,
        expected: Expected,
    ) -> Expansiveness {
        let Some(access) = self.access(record, path) else {
            return self.give_up(expr, [], expected);
        };
        let found = self.table.field_type(&access.field, access.record).ty;
        self.produce(expr, found, expected);
        access.expansiveness
    }

    /// `[%atomic.loc record.path]`
    pub(super) fn field_location(
        &mut self,
        expr: ExprId,
        record: ExprId,
        path: &Path,
        expected: Expected,
    ) -> Expansiveness {
        let Some(access) = self.access(record, path) else {
            return self.give_up(expr, [], expected);
        };
        if !access.field.is_atomic {
            self.output.report(path.last.range, Violation::NotAtomic(access.field.name.clone()));
        }
        let ty = self.table.field_type(&access.field, access.record).ty;
        let found = self.table.named(ATOMIC_LOCATION, &[ty]);
        self.produce(expr, found, expected);
        access.expansiveness
    }

    /// `record.path <- value`
    pub(super) fn field_update(&mut self, record: ExprId, path: &Path, value: ExprId) {
        let Some(Access { field, record, .. }) = self.access(record, path) else {
            let unknown = self.table.unknown();
            self.check(value, Role::Free.of(unknown));
            return;
        };
        if !field.is_mutable {
            let problem =
                Problem::ImmutableField { name: field.name.clone(), origin: field.origin };
            self.output.report(path.last.range, problem);
        } else if self.catalog().get(field.owner).is_private {
            self.output.report(path.last.range, Problem::Private(field.owner));
        }
        self.check_field_value(&field, record, path, value);
    }
}
