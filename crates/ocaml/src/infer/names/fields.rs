//! Choosing a record type by its fields and the expected type, for expressions and patterns alike.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_base::{Name, nearest_name};
use surmise_unify::Term;

use crate::hir::{NameId, Namespace, Path};
use crate::infer::env::Found;
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::infer::table::Owner;
use crate::types::{Catalog, Entity, Field, Module, Shape, TypeDecl, TypeId};

/// Whether the fields that are written must be all that their record has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Completeness {
    /// They must, as in `{ x = 1; y = 2 }`.
    AllFields,
    /// They need not, as in a pattern, in `r.x` and in `{ r with x = 1 }`.
    SomeFields,
}

/// The record type that some fields belong to.
pub(crate) struct ChosenFields {
    pub(crate) record: TypeId,
    /// For each field that is written, its declaration if the record has it.
    pub(crate) fields: Vec<Option<Arc<Field>>>,
}

/// The fields of a type, if it is a record.
pub(crate) fn fields_of(declaration: &TypeDecl) -> &[Arc<Field>] {
    if let Shape::Record(fields) = &declaration.shape { fields } else { &[] }
}

/// A record's field of this name. Fields are mostly written in the order of their declaration, so
/// the one at the position `guess` is tried first.
fn field_named<'d>(declaration: &'d TypeDecl, name: &Name, guess: usize) -> Option<&'d Arc<Field>> {
    let fields = fields_of(declaration);
    fields.get(guess).into_iter().chain(fields).find(|it| it.name == *name)
}

/// Whether the entity is a field of a record that has the `names`. Anything unknown might be.
fn has_fields(
    catalog: Catalog<'_>,
    entity: &Entity,
    names: &[&Name],
    completeness: Completeness,
) -> bool {
    let Entity::Field(field) = entity else { return true };
    let declaration = catalog.get(field.owner);
    (completeness == Completeness::SomeFields || fields_of(declaration).len() == names.len())
        && names
            .iter()
            .enumerate()
            .all(|(index, name)| field_named(declaration, name, index).is_some())
}

impl Inferrer<'_> {
    /// The record that the fields belong to: the `known` type if that is a record, and otherwise the
    /// nearest one that has them. `None` if that is unknown.
    pub(crate) fn fields(
        &mut self,
        paths: &[&Path],
        known: Term,
        completeness: Completeness,
    ) -> Option<ChosenFields> {
        let modules: Vec<_> = paths.iter().map(|path| self.qualifier(path)).collect();
        // One qualifier, as in `{ M.x = 1; y = 2 }`, serves all the fields.
        let leader = modules.iter().position(Option::is_some).unwrap_or(0);
        let path = *paths.get(leader)?;
        let names: Vec<&Name> = paths.iter().map(|it| self.body.text(it.last)).collect();
        let record = match self.table.owner(known) {
            Owner::Declared(id) if matches!(self.catalog().get(id).shape, Shape::Record(_)) => id,
            Owner::Unknown => return None,
            _ => self.nearest_record(modules[leader].as_ref(), path, &names, completeness)?,
        };

        let declaration = self.table.declaration(record);
        let mut seen = FxHashSet::default();
        let field = |(index, path): (usize, &&Path)| {
            let name = names[index];
            let Some(field) = field_named(&declaration, name, index) else {
                let known = fields_of(&declaration).iter().map(|it| it.name.as_str());
                let problem = Problem::NotAMember {
                    namespace: Namespace::Field,
                    name: name.clone(),
                    owner: record,
                    suggestion: nearest_name(name, known).map(Name::from),
                };
                self.output.report(path.last.range, problem);
                return None;
            };
            if paths.len() > 1 && !seen.insert(field.index) {
                self.output.report(path.last.range, Problem::RepeatedField(name.clone()));
            }
            if modules[leader].is_none() {
                self.record_open_of_field(path.last.name, record);
            }
            let entity = Entity::Field(Arc::clone(field));
            self.note_use(path.last, &Found { entity, origin: field.origin });
            Some(Arc::clone(field))
        };
        Some(ChosenFields { record, fields: paths.iter().enumerate().map(field).collect() })
    }

    /// Records the `open` that brings this record's field into scope. A known type chooses a field
    /// with no search, but the compiler still counts that `open` as used.
    fn record_open_of_field(&mut self, name: NameId, record: TypeId) {
        let has_opens = !self.inputs.opened().is_empty() || self.env.scope().opened().len() > 0;
        if has_opens && self.output.keeps_record() {
            let fits = |catalog: Catalog<'_>, it: &Entity| matches!(it, Entity::Field(field) if catalog.are_same(record, field.owner));
            self.record_opens(&self.resolver().find(None, name, &fits).through);
        }
    }

    /// Of the records with a field called `path`, the nearest that fits the `names` best.
    fn nearest_record(
        &mut self,
        module: Option<&Module>,
        path: &Path,
        names: &[&Name],
        completeness: Completeness,
    ) -> Option<TypeId> {
        let fits = |catalog: Catalog<'_>, it: &Entity| has_fields(catalog, it, names, completeness);
        let found = match self.find_fitting(module, path.last.name, &fits) {
            Some(found) if fits(self.catalog(), &found.entity) => Some(found),
            _ => self.find_fitting(module, path.last.name, &|catalog, it| {
                has_fields(catalog, it, names, Completeness::SomeFields)
            }),
        };
        match found.map(|it| it.entity) {
            Some(Entity::Field(field)) => Some(field.owner),
            Some(_) => None,
            None => {
                self.report_unknown(module, &path.modules, path.last);
                None
            }
        }
    }
}
