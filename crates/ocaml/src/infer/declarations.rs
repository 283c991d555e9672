//! Declarations of types and exceptions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use surmise_base::Name;
use surmise_unify::{Term, View};

use super::renewal::Substitution;
use super::{Inferrer, Problem, Requirement};
use crate::hir::{
    ConstructorDeclaration, DefId, FieldDeclaration, Namespace, Path, Payload, Representation,
    TypeDeclaration, TypeExprId, TypeExprKind, TypeParameter,
};
use crate::standard::StandardModule;
use crate::types::predefined::{BOOL, EXN, UNIT};
use crate::types::{
    Constructor, Entity, Entry, Field, Head, Home, Identity, Part, Scheme, Shape, TypeDecl, TypeId,
    Variance, combine, reach,
};

/// The type whose constructors or fields are being declared.
struct Declared<'p> {
    id: TypeId,
    parameters: &'p [Term],
    written: &'p [TypeParameter],
}

impl<'a> Inferrer<'a> {
    pub(super) fn add_type(&mut self, declaration: TypeDecl, is_abbreviation: bool) -> TypeId {
        self.types.push(Arc::new(declaration));
        self.type_scopes.push(self.type_scope);
        TypeId { home: self.home, index: self.types.len() as u32 - 1, is_abbreviation }
    }

    pub(super) fn start_type(
        &mut self,
        name: &str,
        def: DefId,
        arity: usize,
        is_abbreviation: bool,
    ) -> TypeId {
        let declaration = TypeDecl {
            module: self.prefix.clone(),
            name: name.into(),
            origin: self.origin(def),
            // The library's internals declare the predefined `format6` again, with its constructor.
            identity: match self.home {
                Home::Library(_) if name == "format6" => Identity::new(combine(name)),
                _ => self.anchored_identity(name).unwrap_or_else(|| self.identity()),
            },
            variances: vec![Variance::UNUSED; arity].into(),
            ..TypeDecl::default()
        };
        self.add_type(declaration, is_abbreviation)
    }

    pub(super) fn own_type(&mut self, id: TypeId) -> &mut TypeDecl {
        Arc::make_mut(&mut self.types[id.index as usize])
    }

    pub(super) fn type_declarations(
        &mut self,
        declarations: &'a [TypeDeclaration],
        is_recursive: bool,
        is_broken: bool,
    ) {
        let first = self.types.len();
        let start = |declaration: &TypeDeclaration| {
            let is_hidden = declaration.is_private
                && declaration.representation == Representation::Abstract
                && !declaration.manifest.is_some_and(|it| self.is_open_row(it));
            let is_abbreviation = declaration.manifest.is_some() && !is_hidden || is_broken;
            self.start_type(
                self.body.name_of(declaration.def),
                declaration.def,
                declaration.parameters.len(),
                is_abbreviation,
            )
        };
        let ids: Vec<TypeId> = declarations.iter().map(start).collect();
        let define_names = |inferrer: &mut Self| {
            for (declaration, &id) in declarations.iter().zip(&ids) {
                match declaration.is_substitution {
                    true => inferrer.substitute_name(declaration.def, Entity::Type(id)),
                    false => inferrer.define(declaration.def, Entity::Type(id)),
                }
            }
        };
        if is_recursive {
            define_names(self);
        }
        let members: Vec<_> = declarations
            .iter()
            .zip(&ids)
            .map(|(it, &id)| self.type_declaration(it, id, is_broken))
            .collect();
        if !is_recursive {
            define_names(self);
        }
        // Of two types that `and` joins, the first has the last word on a constructor or field.
        members.into_iter().rev().flatten().for_each(|(def, entity)| self.define(def, entity));
        let defs: Vec<DefId> = declarations.iter().map(|it| it.def).collect();
        self.check_abbreviations(&ids, &defs);
        self.infer_variances(first..self.types.len());
        if self.db.is_some() {
            for (declaration, &id) in declarations.iter().zip(&ids) {
                self.check_re_export(declaration, id);
                self.check_variances(id, &declaration.parameters);
                self.check_deducible(id);
            }
        }
    }

    /// Fills in a declaration, and returns its constructors or fields.
    fn type_declaration(
        &mut self,
        declaration: &'a TypeDeclaration,
        id: TypeId,
        is_broken: bool,
    ) -> Vec<(DefId, Entity)> {
        self.with_parameters(&declaration.parameters, |inferrer, parameters| {
            inferrer.impose(&declaration.constraints);
            let written = declaration.manifest.map(|it| inferrer.annotation(it));
            if let Some(row) = written.filter(|_| {
                declaration.is_private
                    && id.is_abbreviation
                    && declaration.representation == Representation::Abstract
            }) {
                let hidden = inferrer.make_row_private(inferrer.body.name_of(declaration.def), row);
                inferrer.block.entries.push(hidden);
            }
            let written = written.map(|it| inferrer.freeze(&[parameters, &[it]].concat()));
            let (manifest, supertype) = match (is_broken, id.is_abbreviation) {
                (true, _) => (Some(Scheme::unknown(parameters.len() + 1)), None),
                (_, true) => (written, None),
                (_, false) => (None, written),
            };
            let declared = Declared { id, parameters, written: &declaration.parameters };
            let (shape, members) = match &declaration.representation {
                Representation::Abstract => (Shape::Abstract, Vec::new()),
                Representation::Extensible => (Shape::Extensible, Vec::new()),
                Representation::Variant(all) if is_broken => {
                    (Shape::Unread, all.iter().map(|it| (it.def, Entity::Unknown)).collect())
                }
                Representation::Record(all) if is_broken => {
                    (Shape::Unread, all.iter().map(|it| (it.def, Entity::Unknown)).collect())
                }
                Representation::Variant(all) => {
                    inferrer.check_distinct(all.iter().map(|it| it.def));
                    let made: Box<[_]> = all
                        .iter()
                        .zip(0..)
                        .map(|(it, tag)| inferrer.declare_constructor(it, &declared, Some(tag)))
                        .collect();
                    let members = all
                        .iter()
                        .zip(&made)
                        .map(|(it, made)| (it.def, Entity::Constructor(Arc::clone(made))))
                        .collect();
                    (Shape::Variant(made), members)
                }
                Representation::Record(all) => {
                    let made = inferrer.declare_fields(all, &declared);
                    let members = all
                        .iter()
                        .zip(&made)
                        .map(|(it, made)| (it.def, Entity::Field(Arc::clone(made))))
                        .collect();
                    (Shape::Record(made), members)
                }
            };
            let constraints = inferrer.constraints_on(parameters).filter(|_| !is_broken);
            let own = inferrer.own_type(id);
            own.constraints = constraints;
            own.supertype = supertype;
            own.is_substitution = declaration.is_substitution;
            own.is_private =
                declaration.is_private && !matches!(shape, Shape::Abstract | Shape::Extensible);
            own.manifest = manifest;
            own.shape = shape;
            inferrer.start_variances(id, &declaration.parameters);
            members
        })
    }

    fn check_distinct(&mut self, defs: impl Iterator<Item = DefId>) {
        let mut seen = FxHashMap::default();
        let body = self.body;
        for word in defs.map(|def| body.defs[def].word) {
            if let Some(first) = seen.insert(word.name, word.range) {
                self.report_duplicate(word, first);
            }
        }
    }

    fn declare_constructor(
        &mut self,
        declaration: &ConstructorDeclaration,
        owner: &Declared<'_>,
        tag: Option<u32>,
    ) -> Arc<Constructor> {
        let scheme = match declaration.result {
            None => {
                let result = self.named(owner.id, owner.parameters);
                let arguments = self.payload(declaration, owner);
                self.freeze(&[&[result], &arguments[..]].concat())
            }
            // Its variables are its own, whatever the type's parameters are called.
            Some(result) => self.with_parameters(owner.written, |inferrer, _| {
                inferrer.freely(|it| it.generalized_constructor(declaration, result, owner.id))
            }),
        };
        Arc::new(Constructor {
            name: self.body.name_of(declaration.def).clone(),
            origin: self.origin(declaration.def),
            owner: owner.id,
            tag,
            is_generalized: declaration.result.is_some(),
            scheme,
        })
    }

    fn generalized_constructor(
        &mut self,
        declaration: &ConstructorDeclaration,
        written: TypeExprId,
        owner: TypeId,
    ) -> Scheme {
        let mut result = self.annotation(written);
        let is_own = |inferrer: &Self, ty| matches!(inferrer.solver.view(ty), View::Apply(&Head::Named(id), _) if inferrer.catalog().are_same(id, owner));
        if !is_own(self, result) && self.expanded(result) != View::Unknown {
            self.report(self.body.types[written].range, Requirement::WrongResult(owner));
            result = self.instance_of(owner);
        }
        // An inline record has a parameter for each variable that it names.
        let mut parameters = Vec::new();
        if let Payload::Record(fields) = &declaration.payload {
            let types = self.quietly(|inferrer| {
                fields.iter().map(|it| inferrer.annotation(it.ty)).collect::<Vec<_>>()
            });
            parameters = reach::variables(&mut self.solver, &types);
        }
        let arguments = self
            .payload(declaration, &Declared { id: owner, parameters: &parameters, written: &[] });
        self.freeze(&[&[result], &arguments[..]].concat())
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
                let hidden: Name = format!("{}.{name}", self.declaration(owner.id).name).into();
                let id = self.start_type(&hidden, declaration.def, owner.parameters.len(), false);
                let made = self.declare_fields(fields, &Declared { id, ..*owner });
                for (field, made) in fields.iter().zip(&made) {
                    self.note(|notes| {
                        _ = notes.defs.insert(field.def, Entity::Field(Arc::clone(made)))
                    });
                }
                self.own_type(id).shape = Shape::Record(made);
                self.own_type(id).is_inline_record = true;
                self.block.entries.push(Entry {
                    key: Namespace::Type.key(hidden),
                    entity: Entity::Type(id),
                    origin: None,
                });
                smallvec![self.named(id, owner.parameters)]
            }
            Payload::Rebound(_) => SmallVec::new(),
        }
    }

    fn declare_fields(
        &mut self,
        fields: &[FieldDeclaration],
        owner: &Declared<'_>,
    ) -> Box<[Arc<Field>]> {
        self.check_distinct(fields.iter().map(|it| it.def));
        let field = |(field, index): (&FieldDeclaration, u32)| {
            let (words, inner) = match &self.body.types[field.ty].kind {
                TypeExprKind::Polymorphic(words, inner) => (&words[..], *inner),
                _ => (&[][..], field.ty),
            };
            let variables: Vec<_> =
                words.iter().map(|&word| (word, self.solver.variable())).collect();
            let mut roots = vec![self.named(owner.id, owner.parameters)];
            roots.extend(variables.iter().map(|it| it.1));
            roots.push(self.with_variables(&variables, |inferrer| inferrer.annotation(inner)));
            self.account_for_rows(&roots[1..roots.len() - 1]);
            Arc::new(Field {
                name: self.body.name_of(field.def).clone(),
                origin: self.origin(field.def),
                owner: owner.id,
                index,
                is_mutable: field.is_mutable,
                scheme: self.freeze(&roots),
            })
        };
        fields.iter().zip(0..).map(field).collect()
    }

    /// An exception, or constructors added to an extensible type.
    pub(super) fn extension(
        &mut self,
        extended: Option<&(Path, Box<[TypeParameter]>)>,
        constructors: &'a [ConstructorDeclaration],
    ) {
        let parameters = extended.map_or(&[][..], |it| &it.1);
        let id = extended.map_or(Some(EXN), |(path, _)| {
            let Entity::Type(id) = self.resolve(path).entity else { return None };
            let declaration = self.declaration(id);
            let given = parameters.len();
            let takes = declaration.variances.len();
            let problem = match declaration.shape {
                Shape::Extensible if takes == given => return Some(id),
                Shape::Extensible => {
                    Problem::TypeArity { name: declaration.path().into(), takes, given }
                }
                _ => Problem::NotExtensible(id),
            };
            self.report(path.range(), problem);
            None
        });
        for declaration in constructors {
            let constructor = match (&declaration.payload, id) {
                (_, None) => None,
                (Payload::Rebound(path), Some(id)) => {
                    let expected = self.instance_of(id);
                    let def = declaration.def;
                    let name = self.body.name_of(def).clone();
                    let origin = self.origin(def);
                    self.constructor(path, expected).map(|it| {
                        Arc::new(Constructor { name, origin, tag: None, ..(*it).clone() })
                    })
                }
                (_, Some(id)) => Some(self.with_parameters(parameters, |inferrer, terms| {
                    inferrer.declare_constructor(
                        declaration,
                        &Declared { id, parameters: terms, written: parameters },
                        None,
                    )
                })),
            };
            self.define(declaration.def, constructor.map_or(Entity::Unknown, Entity::Constructor));
        }
    }

    /// `type t = M.t = A | B` must repeat what `M.t` is.
    fn check_re_export(&mut self, declaration: &TypeDeclaration, id: TypeId) {
        let own = self.declaration(id);
        let is_same = match (own.manifest.as_ref().and_then(Scheme::outermost), &own.shape) {
            (None | Some(Part::Unknown), _) | (_, Shape::Abstract) => true,
            // Their constructors are literals to us.
            (Some(&Part::Apply(Head::Named(BOOL | UNIT), _)), _) => true,
            // The library's types gain constructors from one version to the next.
            (Some(&Part::Apply(Head::Named(TypeId { home: Home::Library(module), .. }), _)), _)
                if module != StandardModule::PREDEFINED =>
            {
                true
            }
            (Some(&Part::Apply(Head::Named(original), _)), _) => {
                let original = self.declaration(original);
                self.has_same_shape(&original, &own, &Substitution::default())
            }
            _ => false,
        };
        if !is_same {
            let def = declaration.def;
            self.report(
                self.body.defs[def].word.range,
                Problem::DifferentRepresentation(self.body.name_of(def).clone()),
            );
        }
    }
}
