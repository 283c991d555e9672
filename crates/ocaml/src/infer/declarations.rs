//! Declarations of types and exceptions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::{Name, dependency_order};
use surmise_unify::Term;

use super::renewal::Substitution;
use super::{Inferrer, Problem};
use crate::hir::{
    ConstructorDeclaration, DefId, FieldDeclaration, Namespace, Path, Payload, Representation,
    TypeDeclaration, TypeExprKind, TypeParameter,
};
use crate::standard::StandardModule;
use crate::types::predefined::{BOOL, EXN, UNIT};
use crate::types::{
    Constructor, Entity, Entry, Field, Head, Home, Identity, Part, Scheme, Shape, TypeDecl, TypeId,
    Variance, combine,
};

/// The type whose constructors or fields are being declared.
struct Declared<'p> {
    id: TypeId,
    parameters: &'p [Term],
}

impl<'a> Inferrer<'a> {
    pub(super) fn add_type(&mut self, declaration: TypeDecl, is_abbreviation: bool) -> TypeId {
        self.types.push(Arc::new(declaration));
        TypeId { home: self.home, index: self.types.len() as u32 - 1, is_abbreviation }
    }

    fn start_type(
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
                _ => self.identity(),
            },
            variances: vec![Variance::Unused; arity].into(),
            ..TypeDecl::default()
        };
        self.add_type(declaration, is_abbreviation)
    }

    fn own_type(&mut self, id: TypeId) -> &mut TypeDecl {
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
            let is_hidden =
                declaration.is_private && declaration.representation == Representation::Abstract;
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
        self.break_cycles(declarations, &ids);
        self.infer_variances(first);
        for (declaration, &id) in
            declarations.iter().zip(&ids).filter(|_| self.db.is_some()).collect::<Vec<_>>()
        {
            self.check_re_export(declaration, id);
        }
    }

    /// Runs `inside` with a declaration's parameters as the only type variables.
    pub(super) fn with_parameters<T>(
        &mut self,
        parameters: &[TypeParameter],
        inside: impl FnOnce(&mut Self, &[Term]) -> T,
    ) -> T {
        let mark = self.scope.mark();
        let level = self.solver.level();
        let outer = (
            self.context.is_closed,
            self.context.level,
            std::mem::take(&mut self.context.type_variables),
        );
        self.context.is_closed = true;
        self.context.level = level;
        self.solver.enter();
        let terms: Vec<Term> = parameters.iter().map(|_| self.solver.variable()).collect();
        for (word, &term) in
            parameters.iter().zip(&terms).filter_map(|(it, term)| Some((it.word?, term)))
        {
            if let Some((first, _)) = self.scope.bound_since(word.name, mark.names) {
                self.report_duplicate(word, first.range);
            }
            self.scope.bind(word, Entity::Local(term), None);
            self.note(|notes| notes.named_variables.push((word, term)));
        }
        let result = inside(self, &terms);
        self.solver.leave();
        self.scope.restore(mark);
        (self.context.is_closed, self.context.level, self.context.type_variables) = outer;
        result
    }

    /// Fills in a declaration, and returns its constructors or fields.
    fn type_declaration(
        &mut self,
        declaration: &'a TypeDeclaration,
        id: TypeId,
        is_broken: bool,
    ) -> Vec<(DefId, Entity)> {
        self.with_parameters(&declaration.parameters, |inferrer, parameters| {
            let manifest = declaration
                .manifest
                .map(|it| inferrer.annotation(it))
                .filter(|_| id.is_abbreviation);
            let manifest = match is_broken {
                true => Some(Scheme::unknown(parameters.len() + 1)),
                false => manifest.map(|it| inferrer.freeze(&[parameters, &[it]].concat())),
            };
            let declared = Declared { id, parameters };
            let (shape, members) = match &declaration.representation {
                Representation::Abstract => (Shape::Abstract, Vec::new()),
                Representation::Extensible => (Shape::Extensible, Vec::new()),
                Representation::Variant(all)
                    if is_broken || all.iter().any(|it| it.payload == Payload::Unsupported) =>
                {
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
            let own = inferrer.own_type(id);
            if manifest.is_none()
                && matches!(shape, Shape::Abstract | Shape::Extensible | Shape::Unread)
            {
                let declared = |it: &TypeParameter| {
                    if it.is_covariant { Variance::Covariant } else { Variance::Weak }
                };
                own.variances = declaration.parameters.iter().map(declared).collect();
            }
            own.is_substitution = declaration.is_substitution;
            own.is_private = declaration.is_private && !matches!(shape, Shape::Abstract);
            own.manifest = manifest;
            own.shape = shape;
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
        let name = self.body.name_of(declaration.def).clone();
        let mut roots = vec![self.named(owner.id, owner.parameters)];
        match &declaration.payload {
            Payload::Tuple(arguments) => roots.extend(self.annotations(arguments)),
            Payload::Record(fields) => {
                // An inline record is a type of its own, with a name that cannot be written.
                let hidden: Name = format!("{}.{name}", self.declaration(owner.id).name).into();
                let id = self.start_type(&hidden, declaration.def, owner.parameters.len(), false);
                let made =
                    self.declare_fields(fields, &Declared { id, parameters: owner.parameters });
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
                roots.push(self.named(id, owner.parameters));
            }
            Payload::Rebound(_) | Payload::Unsupported => {}
        }
        let origin = self.origin(declaration.def);
        let scheme = self.freeze(&roots);
        Arc::new(Constructor { name, origin, owner: owner.id, tag, scheme })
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
                (Payload::Unsupported, _) | (_, None) => None,
                (Payload::Rebound(path), Some(id)) => {
                    let expected = self.instance_of(id);
                    let def = declaration.def;
                    let name = self.body.name_of(def).clone();
                    let origin = self.origin(def);
                    self.constructor(path, expected).map(|it| {
                        Arc::new(Constructor { name, origin, tag: None, ..(*it).clone() })
                    })
                }
                (_, Some(id)) => Some(self.with_parameters(parameters, |inferrer, parameters| {
                    inferrer.declare_constructor(declaration, &Declared { id, parameters }, None)
                })),
            };
            self.define(declaration.def, constructor.map_or(Entity::Unknown, Entity::Constructor));
        }
    }

    /// Reports the abbreviations that would expand for ever, and makes them unknown.
    fn break_cycles(&mut self, declarations: &[TypeDeclaration], ids: &[TypeId]) {
        let mentioned = |index: usize| -> Vec<usize> {
            let manifest = self.types[ids[index].index as usize].manifest.iter();
            let position = |(part, _): (&Part, _)| match part {
                Part::Apply(Head::Named(id), _) if id.home == self.home => {
                    ids.binary_search_by_key(&id.index, |it| it.index).ok()
                }
                _ => None,
            };
            manifest.flat_map(Scheme::parts).filter_map(position).collect()
        };
        let mut cycles = Vec::new();
        dependency_order(
            ids.len(),
            |it| mentioned(it).into_iter(),
            |group| {
                if group.len() > 1 || mentioned(group[0]).contains(&group[0]) {
                    cycles.push(group.to_vec());
                }
            },
        );
        for cycle in cycles {
            let def = declarations[cycle[0]].def;
            // An object or a polymorphic variant may hold itself, and what we cannot read may be one.
            let manifests =
                cycle.iter().filter_map(|&it| self.catalog().get(ids[it]).manifest.as_ref());
            let is_unread = |id| self.catalog().get(id).is_unknown();
            if !manifests.flat_map(Scheme::named_types).any(is_unread) {
                let name = self.body.name_of(def).clone();
                let problem = match self.prelude.allows_recursive_types {
                    true => Problem::RECURSIVE_TYPES,
                    false => Problem::CyclicAbbreviation(name),
                };
                self.report(self.body.defs[def].word.range, problem);
            }
            for index in cycle {
                self.own_type(ids[index]).manifest =
                    Some(Scheme::unknown(declarations[index].parameters.len() + 1));
            }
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
