//! Declarations of types.
//!
//! The types that `and` joins are all added to the table first, with no definition, so that each can
//! name the others. They are then filled in one by one, and checked together.

use std::sync::Arc;

use surmise_unify::{Term, View};

use super::constructors::Declared;
use crate::hir::{DefId, Representation, TypeDeclaration};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::variance::{infer_variances, start_variances};
use crate::infer::state::Violation;
use crate::infer::table::TypeKind;
use crate::types::{
    Entity, Head, Home, Identity, Row, Scheme, Shape, TypeDecl, TypeId, Variance, combine,
};

/// The declarations of one `type ... and ...`.
pub(super) struct TypeGroup<'a> {
    pub(super) declarations: &'a [TypeDeclaration],
    /// Whether they see their own names, as they do without `nonrec`.
    pub(super) is_recursive: bool,
    /// Whether they have a syntax error, so that their definitions are unknown.
    pub(super) is_broken: bool,
}

/// A constructor or a field, until it is brought into scope.
struct TypeMember {
    def: DefId,
    entity: Entity,
}

impl<'a> Inferrer<'a> {
    /// Adds a type with no definition yet, which `def` declares.
    pub(crate) fn start_type(
        &mut self,
        name: &str,
        def: DefId,
        arity: usize,
        kind: TypeKind,
    ) -> TypeId {
        let identity = match self.inputs.home() {
            // The library's internals declare the predefined `format6` again, with its constructor.
            Home::Library(_) if name == "format6" => Identity::new(combine(name)),
            _ => match self.env.recursive_identity(self.catalog(), name) {
                Some(identity) => identity,
                None => self.table.new_identity(self.env.enclosure()),
            },
        };
        let declaration = TypeDecl {
            module: self.env.prefix().clone(),
            name: name.into(),
            origin: self.inputs.origin(def),
            identity,
            variances: vec![Variance::UNUSED; arity].into(),
            ..TypeDecl::default()
        };
        self.table.add_type(declaration, kind)
    }

    pub(super) fn type_declarations(&mut self, group: &TypeGroup<'a>) {
        let declarations = group.declarations;
        let first = self.table.type_count();
        let start = |it: &TypeDeclaration| {
            let kind = TypeKind::abbreviation_if(group.is_broken || self.is_abbreviation(it));
            self.start_type(self.body.name_of(it.def), it.def, it.parameters.len(), kind)
        };
        let ids: Vec<TypeId> = declarations.iter().map(start).collect();
        if group.is_recursive {
            self.define_type_names(declarations, &ids);
        }
        let members: Vec<_> = declarations
            .iter()
            .zip(&ids)
            .map(|(it, &id)| self.type_declaration(group, it, id))
            .collect();
        if !group.is_recursive {
            self.define_type_names(declarations, &ids);
        }
        // Of two types that `and` joins, the first has the last word on a constructor or field. From
        // outside the structure, the last has.
        for TypeMember { def, entity } in members.iter().flatten() {
            self.output.note_def(*def, entity);
            self.structure.add(self.entry(*def, entity.clone()));
        }
        for TypeMember { def, entity } in members.into_iter().rev().flatten() {
            self.bind(def, entity);
        }
        self.check_abbreviations(declarations, &ids);
        let declared = self.table.types_from(first);
        infer_variances(&mut self.table, declared);
        // The standard library is known to be valid.
        if self.inputs.db().is_some() {
            for (declaration, &id) in declarations.iter().zip(&ids) {
                self.check_re_export(declaration, id);
                self.check_variances(id, &declaration.parameters);
                self.check_deducible(id, declaration.def);
                self.check_layout(id, declaration.def);
            }
        }
    }

    /// Whether the solver may expand the type. It may not expand `type t = private int`.
    fn is_abbreviation(&self, declaration: &TypeDeclaration) -> bool {
        let is_private =
            declaration.is_private && declaration.representation == Representation::Abstract;
        declaration.manifest.is_some_and(|it| !is_private || self.is_open_row(it))
    }

    fn define_type_names(&mut self, declarations: &[TypeDeclaration], ids: &[TypeId]) {
        for (declaration, &id) in declarations.iter().zip(ids) {
            match declaration.is_substitution {
                true => self.add_substitute(declaration.def, Entity::Type(id)),
                false => self.define(declaration.def, Entity::Type(id)),
            }
        }
    }

    /// Fills in one declaration of the group, and returns its constructors or fields.
    fn type_declaration(
        &mut self,
        group: &TypeGroup<'_>,
        declaration: &'a TypeDeclaration,
        id: TypeId,
    ) -> Vec<TypeMember> {
        self.with_parameters(&declaration.parameters, |inferrer, parameters| {
            inferrer.impose(&declaration.constraints);
            let written = inferrer.right_side(declaration, id, parameters);
            let mut members = Vec::new();
            let shape = match group.is_broken {
                true => unread_shape(&declaration.representation, &mut members),
                false => {
                    let owner = Declared { id, parameters, written: &declaration.parameters };
                    inferrer.shape(&declaration.representation, &owner, &mut members)
                }
            };
            let constraints = inferrer.constraints_on(parameters).filter(|_| !group.is_broken);
            let own = inferrer.table.own_type(id);
            if group.is_broken {
                own.manifest = Some(Scheme::unknown(parameters.len() + 1));
            } else if id.is_abbreviation {
                own.manifest = written;
            } else {
                own.supertype = written;
            }
            if let Representation::External(name) = &declaration.representation {
                own.external = Some(name.clone());
            }
            own.constraints = constraints;
            own.is_substitution = declaration.is_substitution;
            own.is_private =
                declaration.is_private && (shape != Shape::Abstract || id.is_abbreviation);
            own.layout = declaration.layout;
            own.shape = shape;
            start_variances(&mut inferrer.table, id, &declaration.parameters);
            members
        })
    }

    /// The type after a declaration's `=`, if it has one, as a scheme over its parameters.
    fn right_side(
        &mut self,
        declaration: &TypeDeclaration,
        id: TypeId,
        parameters: &[Term],
    ) -> Option<Scheme> {
        let written = self.annotation(declaration.manifest?);
        let is_private_row = declaration.is_private
            && id.is_abbreviation
            && declaration.representation == Representation::Abstract;
        if is_private_row {
            if Row::of(&self.table, written).is_some_and(|it| it.is_exact()) {
                self.report_at(declaration.def, Violation::ExactPrivateRow);
            }
            self.make_row_private(self.body.name_of(declaration.def), written);
        }
        let scheme = self.scheme_of(&[parameters, &[written]].concat());
        let is_renaming =
            matches!(self.table.view(written), View::Apply(Head::Named(_), _) | View::Unknown);
        if declaration.is_substitution && !is_renaming && !scheme.has_free_parameters() {
            self.report_at(declaration.def, Violation::ConstrainedSubstitution);
        }
        Some(scheme)
    }

    /// Declares the constructors or fields of a type, and adds them to `members`.
    fn shape(
        &mut self,
        written: &Representation,
        owner: &Declared<'_>,
        members: &mut Vec<TypeMember>,
    ) -> Shape {
        match written {
            Representation::Abstract | Representation::External(_) => Shape::Abstract,
            Representation::Extensible => Shape::Extensible,
            Representation::Variant(all) => {
                self.check_distinct(all.iter().map(|it| it.def));
                let mut constructors = Vec::with_capacity(all.len());
                for (declaration, tag) in self.in_compiled_order(owner.id, all).into_iter().zip(0..)
                {
                    let constructor = self.declare_constructor(declaration, owner, Some(tag));
                    let entity = Entity::Constructor(Arc::clone(&constructor));
                    members.push(TypeMember { def: declaration.def, entity });
                    constructors.push(constructor);
                }
                Shape::Variant(constructors.into())
            }
            Representation::Record(all) => {
                let fields = self.declare_fields(all, owner);
                for (declaration, field) in all.iter().zip(&fields) {
                    let entity = Entity::Field(Arc::clone(field));
                    members.push(TypeMember { def: declaration.def, entity });
                }
                Shape::Record(fields)
            }
        }
    }
}

/// The shape of a broken declaration. Its constructors or fields are added to `members` as unknown.
fn unread_shape(written: &Representation, members: &mut Vec<TypeMember>) -> Shape {
    let unknown = |def| TypeMember { def, entity: Entity::Unknown };
    match written {
        Representation::Abstract | Representation::External(_) => return Shape::Abstract,
        Representation::Extensible => return Shape::Extensible,
        Representation::Variant(all) => members.extend(all.iter().map(|it| unknown(it.def))),
        Representation::Record(all) => members.extend(all.iter().map(|it| unknown(it.def))),
    }
    Shape::Unread
}
