//! Declaring the constructors and fields of a type.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use surmise_base::Name;
use surmise_unify::{Term, View};

use crate::hir::{
    ConstructorDeclaration, FieldDeclaration, Namespace, Payload, TypeExprId, TypeExprKind,
    TypeParameter,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Requirement, Violation};
use crate::infer::table::{FieldType, TypeKind};
use crate::types::{Constructor, Entity, Entry, Field, Head, Scheme, Shape, TypeId, reach};

/// The type whose constructors or fields are being declared.
pub(super) struct Declared<'p> {
    pub(super) id: TypeId,
    /// The variables for its parameters.
    pub(super) parameters: &'p [Term],
    /// Those parameters as they are written.
    pub(super) written: &'p [TypeParameter],
}

impl Inferrer<'_> {
    /// Declares a constructor. The `tag` is its position in the type, or `None` for an extension.
    pub(super) fn declare_constructor(
        &mut self,
        declaration: &ConstructorDeclaration,
        owner: &Declared<'_>,
        tag: Option<u32>,
    ) -> Arc<Constructor> {
        let scheme = match declaration.result {
            None => {
                let result = self.table.named(owner.id, owner.parameters);
                let arguments = self.payload(declaration, owner);
                self.scheme_of(&[&[result], &arguments[..]].concat())
            }
            // A GADT's constructor has its own variables, whatever the parameters are called.
            Some(result) => self.with_parameters(owner.written, |inferrer, _| {
                inferrer.freely(|it| it.generalized_constructor(declaration, result, owner.id))
            }),
        };
        Arc::new(Constructor {
            name: self.body.name_of(declaration.def).clone(),
            origin: self.inputs.origin(declaration.def),
            owner: owner.id,
            tag,
            is_generalized: declaration.result.is_some(),
            is_private: false,
            scheme,
        })
    }

    /// The scheme of `A : t -> written`, whose result must be an instance of the `owner`.
    fn generalized_constructor(
        &mut self,
        declaration: &ConstructorDeclaration,
        written: TypeExprId,
        owner: TypeId,
    ) -> Scheme {
        let mut result = self.annotation(written);
        let is_own = match self.table.view(result) {
            View::Apply(&Head::Named(id), _) => self.catalog().are_same(id, owner),
            _ => false,
        };
        if !is_own && self.table.expanded(result) != View::Unknown {
            self.output.report(self.body.types[written].range, Requirement::WrongResult(owner));
            result = self.table.instance_of(owner);
        }
        let arguments =
            self.payload(declaration, &Declared { id: owner, parameters: &[], written: &[] });
        self.scheme_of(&[&[result], &arguments[..]].concat())
    }

    /// The types of a constructor's arguments.
    fn payload(
        &mut self,
        declaration: &ConstructorDeclaration,
        owner: &Declared<'_>,
    ) -> SmallVec<[Term; 4]> {
        let name = self.body.name_of(declaration.def);
        match &declaration.payload {
            Payload::Tuple(arguments) => self.annotations(arguments),
            Payload::Record(fields) => {
                // An inline record is a type of its own, with a name that cannot be written.
                let hidden: Name =
                    format!("{}.{name}", self.table.declaration(owner.id).name).into();
                let types = self.field_types(fields);
                let parameters = match declaration.result {
                    None => owner.parameters.to_vec(),
                    Some(_) => self.free_variables(&types),
                };
                let arguments = self.used_by(&types, &parameters);
                let id =
                    self.start_type(&hidden, declaration.def, parameters.len(), TypeKind::Nominal);
                let made = self.fields_of_types(
                    fields,
                    types,
                    &Declared { id, parameters: &parameters, ..*owner },
                );
                for (field, made) in fields.iter().zip(&made) {
                    self.output.note_def(field.def, &Entity::Field(Arc::clone(made)));
                }
                self.table.own_type(id).shape = Shape::Record(made);
                self.table.own_type(id).is_inline_record = true;
                self.structure.add(Entry {
                    key: Namespace::Type.key(hidden),
                    entity: Entity::Type(id),
                    origin: None,
                });
                smallvec![self.table.named(id, &arguments)]
            }
            Payload::Rebound(_) => SmallVec::new(),
        }
    }

    /// Declares the fields of a record or of an inline record.
    pub(super) fn declare_fields(
        &mut self,
        fields: &[FieldDeclaration],
        owner: &Declared<'_>,
    ) -> Box<[Arc<Field>]> {
        let types = self.field_types(fields);
        self.fields_of_types(fields, types, owner)
    }

    /// Reads the written type of each field.
    fn field_types(&mut self, fields: &[FieldDeclaration]) -> Vec<FieldType> {
        let read = |field: &FieldDeclaration| {
            let (words, inner) = match &self.body.types[field.ty].kind {
                TypeExprKind::Polymorphic(words, inner) => (&words[..], *inner),
                _ => (&[][..], field.ty),
            };
            let named = self.fresh_variables(words);
            let ty = self.with_variables(&named, |inferrer| inferrer.annotation(inner));
            let variables: Vec<_> = named.iter().map(|it| it.term).collect();
            self.account_for_rows(&variables);
            FieldType { ty, variables }
        };
        fields.iter().map(read).collect()
    }

    /// The parameters, with a new variable for each that no field mentions. So an inline record can
    /// go from a value into one of another instance of its type.
    fn used_by(&mut self, fields: &[FieldType], parameters: &[Term]) -> Vec<Term> {
        let used = self.free_variables(fields);
        let argument = |&it: &Term| match self.table.view(it) {
            View::Variable(variable) if !used.contains(&variable) => self.table.variable(),
            _ => it,
        };
        parameters.iter().map(argument).collect()
    }

    /// The variables of the fields, but for those that a field is polymorphic in. They are the
    /// parameters of a GADT's inline record.
    fn free_variables(&mut self, fields: &[FieldType]) -> Vec<Term> {
        let quantified: Vec<_> = fields.iter().flat_map(|it| it.variables.clone()).collect();
        let bound = reach::variables(&mut self.table, &quantified).len();
        let roots: Vec<_> = quantified.into_iter().chain(fields.iter().map(|it| it.ty)).collect();
        reach::variables(&mut self.table, &roots).into_iter().skip(bound).collect()
    }

    fn fields_of_types(
        &mut self,
        fields: &[FieldDeclaration],
        types: Vec<FieldType>,
        owner: &Declared<'_>,
    ) -> Box<[Arc<Field>]> {
        self.check_distinct(fields.iter().map(|it| it.def));
        let field =
            |((field, FieldType { ty, variables }), index): ((&FieldDeclaration, _), u32)| {
                if field.is_atomic && !field.is_mutable {
                    self.report_at(
                        field.def,
                        Violation::ImmutableAtomic(self.body.name_of(field.def).clone()),
                    );
                }
                let record = self.table.named(owner.id, owner.parameters);
                let roots = [&[record], &variables[..], &[ty]].concat();
                Arc::new(Field {
                    name: self.body.name_of(field.def).clone(),
                    origin: self.inputs.origin(field.def),
                    owner: owner.id,
                    index,
                    is_mutable: field.is_mutable,
                    is_atomic: field.is_atomic,
                    scheme: self.scheme_of(&roots),
                })
            };
        fields.iter().zip(types).zip(0..).map(field).collect()
    }
}
