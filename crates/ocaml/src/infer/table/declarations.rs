//! The types that the item declares, and questions about any declared type.

use std::sync::Arc;

use surmise_unify::{Term, Theory, View};

use super::Table;
use crate::hir::Namespace;
use crate::standard::StandardModule;
use crate::types::predefined::FORMAT;
use crate::types::{Entity, Expansions, Field, Head, Module, Scheme, Shape, TypeDecl, TypeId};

/// Whether a declared type is only another name for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeKind {
    /// It differs from every other type, as `type t = A | B` does.
    Nominal,
    /// The solver may expand it, as with `type t = int`.
    Abbreviation,
}

impl TypeKind {
    pub(crate) fn abbreviation_if(condition: bool) -> TypeKind {
        if condition { TypeKind::Abbreviation } else { TypeKind::Nominal }
    }
}

/// What a type says about the constructors or fields that it can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Owner {
    /// They are those of this declaration.
    Declared(TypeId),
    /// The type comes from code that we could not read, so any name may be right.
    Unknown,
    /// The type is still a variable, or has neither constructors nor fields.
    Undecided,
}

/// The type of a field in one instance of its record.
pub(crate) struct FieldType {
    pub(crate) ty: Term,
    /// The variables that a polymorphic field is quantified over.
    pub(crate) variables: Vec<Term>,
}

impl Table<'_> {
    /// Takes over the types of an earlier run on the same library module.
    pub(crate) fn start_with_types(&mut self, types: &[Arc<TypeDecl>]) {
        self.types = types.to_vec();
        self.type_scopes = vec![0; types.len()];
    }

    pub(crate) fn add_type(&mut self, declaration: TypeDecl, kind: TypeKind) -> TypeId {
        let index = self.types.len() as u32;
        self.types.push(Arc::new(declaration));
        self.type_scopes.push(self.type_scope);
        TypeId { home: self.home, index, is_abbreviation: kind == TypeKind::Abbreviation }
    }

    /// How many types the item has declared so far, which is the index of the next.
    pub(crate) fn type_count(&self) -> usize {
        self.types.len()
    }

    /// The item's own types from the index `first` on.
    pub(crate) fn types_from(&self, first: usize) -> Vec<TypeId> {
        let id = |index: usize| TypeId {
            home: self.home,
            index: index as u32,
            is_abbreviation: self.types[index].manifest.is_some(),
        };
        (first..self.types.len()).map(id).collect()
    }

    /// Whether this run declares the type.
    pub(crate) fn is_own(&self, id: TypeId) -> bool {
        id.home == self.home
    }

    /// A type's declaration, which stays readable while the table changes.
    pub(crate) fn declaration(&self, id: TypeId) -> Arc<TypeDecl> {
        Arc::clone(self.catalog().get(id))
    }

    /// The declaration of one of the item's own types, to be filled in.
    pub(crate) fn own_type(&mut self, id: TypeId) -> &mut TypeDecl {
        Arc::make_mut(&mut self.types[id.index as usize])
    }

    /// Makes one of the item's own abbreviations stand for an unknown type.
    pub(crate) fn forget_manifest(&mut self, id: TypeId) {
        let own = self.own_type(id);
        own.manifest = Some(Scheme::unknown(own.arity() + 1));
        own.constraints = None;
    }

    /// Confines the types that are declared from now on to a level. Returns the level before.
    pub(crate) fn replace_type_scope(&mut self, level: u32) -> u32 {
        std::mem::replace(&mut self.type_scope, level)
    }

    /// Lets one of the item's own types leave the scope in which it was declared.
    pub(crate) fn make_global(&mut self, id: TypeId) {
        self.type_scopes[id.index as usize] = 0;
    }

    /// Keeps the types that the item has made for a module from leaving the current scope.
    pub(crate) fn confine(&mut self, module: &Module) {
        for id in module.own_types().into_iter().filter(|it| it.home == self.home) {
            if !self.types[id.index as usize].is_hidden() {
                self.type_scopes[id.index as usize] = self.type_scope;
            }
        }
    }

    /// Replaces the item's abbreviations from the index `first` on by what they stand for, in the
    /// terms that were made after `start`.
    #[cold]
    pub(crate) fn expand_types_from(&mut self, first: usize, mut start: Term) {
        let (solver, catalog) = self.solver_and_catalog();
        // A recursive row must come back to the term that it started from.
        let mut expansions = Expansions::default();
        while first < catalog.own.len()
            && !solver.is_exhausted()
            && let Some(term) = solver.terms_after(start).next()
        {
            solver.spend(1);
            if let View::Apply(Head::Named(id), _) = solver.view(term)
                && id.home == catalog.home
                && id.index as usize >= first
                && solver.find(term) == term
                && let Some(expansion) = expansions.of(catalog, solver, term)
            {
                solver.replace(term, expansion);
            }
            start = term;
        }
    }

    /// A declared type with fresh variables for its parameters.
    pub(crate) fn instance_of(&mut self, id: TypeId) -> Term {
        let arity = self.catalog().get(id).arity();
        let arguments: Vec<_> = (0..arity).map(|_| self.solver.variable()).collect();
        if let Some(constraints) = &self.declaration(id).constraints {
            let required = self.instantiate_roots(constraints, &[]);
            return self.named(id, &required);
        }
        self.named(id, &arguments)
    }

    /// The type of a field of `record`, which is an instance of the field's owner.
    pub(crate) fn field_type(&mut self, field: &Field, record: Term) -> FieldType {
        let mut types = self.instantiate_roots(&field.scheme, &[]);
        self.equate(types[0], record);
        let ty = types.pop().unwrap_or(record);
        FieldType { ty, variables: types.into_iter().skip(1).collect() }
    }

    /// The first declaration with constructors or fields that the type expands to.
    pub(crate) fn owner(&mut self, mut ty: Term) -> Owner {
        while !self.solver.is_exhausted() {
            let shape = |id| &self.catalog().get(id).shape;
            match self.solver.view(ty) {
                View::Apply(&Head::Named(id), _) if matches!(shape(id), Shape::Unread) => break,
                View::Apply(Head::Named(FORMAT), _) => return self.owner_of_formats(),
                View::Variable(variable) if self.is_tainted(variable) => break,
                View::Apply(&Head::Named(id), _) if !matches!(shape(id), Shape::Abstract) => {
                    return Owner::Declared(id);
                }
                View::Unknown => break,
                _ => {
                    let (solver, mut laws) = self.solver_and_laws();
                    match laws.expand(solver, ty) {
                        Some(expansion) => ty = expansion,
                        None => return Owner::Undecided,
                    }
                }
            }
            self.solver.spend(1);
        }
        Owner::Unknown
    }

    /// The declaration of formats that has their constructor. It is among the library's internals.
    fn owner_of_formats(&self) -> Owner {
        let internals = StandardModule::named("CamlinternalFormatBasics");
        let members = internals.map(|it| &self.lookup.standard(it).exports.members);
        match members.and_then(|it| it.get(&Namespace::Type.key("format6"))).map(|it| &it.entity) {
            Some(Entity::Type(id)) => Owner::Declared(*id),
            _ => Owner::Unknown,
        }
    }

    /// The module type that a companion stands for in the type of a first-class module.
    pub(crate) fn signature_of_companion(&mut self, companion: Term) -> Module {
        let View::Apply(&Head::Named(id), _) = self.expanded(companion) else {
            return Module::Unknown;
        };
        match &self.catalog().get(id).shape {
            Shape::Package(signature) => signature.clone(),
            _ => Module::Unknown,
        }
    }

    /// The declaration of the term, if it is the record of a constructor.
    pub(crate) fn inline_record(&self, ty: Term) -> Option<TypeId> {
        let View::Apply(&Head::Named(id), _) = self.solver.view(ty) else { return None };
        self.catalog().get(id).is_inline_record.then_some(id)
    }
}
