//! Exceptions, and other constructors that are added to an extensible type.

use std::sync::Arc;

use super::constructors::Declared;
use crate::hir::{ConstructorDeclaration, Extended, Path, Payload};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::variance::broken_by_constructor;
use crate::infer::state::{Problem, Violation};
use crate::types::predefined::EXN;
use crate::types::{Constructor, Entity, Shape, TypeId};

impl Inferrer<'_> {
    /// `exception A of t`
    pub(super) fn exceptions(&mut self, constructors: &[ConstructorDeclaration]) {
        self.extend(Some(EXN), None, constructors);
    }

    /// `type 'a path += A | B`
    pub(super) fn type_extension(
        &mut self,
        head: &Extended,
        constructors: &[ConstructorDeclaration],
    ) {
        let extended = self.extensible_type(&head.path, head.parameters.len());
        let adds_any = constructors.iter().any(|it| !matches!(it.payload, Payload::Rebound(_)));
        if let Some(id) = extended.filter(|&it| self.catalog().get(it).is_private)
            && adds_any
            && !head.is_specification
        {
            self.output.report(head.path.range(), Problem::Private(id));
        }
        self.extend(extended, Some(head), constructors);
    }

    /// The type that a path names, unless it cannot be extended with this many parameters.
    fn extensible_type(&mut self, path: &Path, given: usize) -> Option<TypeId> {
        let Entity::Type(id) = self.resolve(path).entity else { return None };
        let declaration = self.catalog().get(id);
        let takes = declaration.arity();
        let problem = match declaration.shape {
            Shape::Extensible if takes == given => return Some(id),
            Shape::Extensible => {
                Problem::TypeArity { name: declaration.path().into(), takes, given }
            }
            _ => Problem::NotExtensible(id),
        };
        self.output.report(path.range(), problem);
        None
    }

    /// Adds constructors to a type. They are unknown if that is.
    fn extend(
        &mut self,
        extended: Option<TypeId>,
        head: Option<&Extended>,
        constructors: &[ConstructorDeclaration],
    ) {
        let written = head.map_or(&[][..], |it| &it.parameters);
        for declaration in constructors {
            let mut constructor = extended.and_then(|id| match &declaration.payload {
                Payload::Rebound(path) => self.rebound(declaration, path, id),
                _ => Some(self.with_parameters(written, |inferrer, parameters| {
                    inferrer.declare_constructor(
                        declaration,
                        &Declared { id, parameters, written },
                        None,
                    )
                })),
            });
            if let Some(constructor) = &mut constructor {
                Arc::make_mut(constructor).is_private = head.is_some_and(|it| it.is_private);
                self.check_constructor_is_deducible(constructor);
                let promised = self.catalog().get(constructor.owner).variances.clone();
                if let Some((_, mark)) =
                    broken_by_constructor(&mut self.table, constructor, &promised)
                {
                    self.report_at(declaration.def, Violation::BrokenVariance(mark));
                }
            }
            self.define(declaration.def, constructor.map_or(Entity::Unknown, Entity::Constructor));
        }
    }

    /// `exception A = B`, which gives the constructor at `path` another name.
    fn rebound(
        &mut self,
        declaration: &ConstructorDeclaration,
        path: &Path,
        extended: TypeId,
    ) -> Option<Arc<Constructor>> {
        let expected = self.table.instance_of(extended);
        let original = self.constructor(path, expected)?;
        let is_other = original.tag.is_some() || !self.catalog().are_same(original.owner, extended);
        if is_other
            && ![original.owner, extended]
                .iter()
                .any(|&it| self.catalog().get(self.catalog().original(it)).is_unknown())
        {
            self.output.report(path.range(), Violation::NotAnExtensionOf(extended));
        }
        Some(Arc::new(Constructor {
            name: self.body.name_of(declaration.def).clone(),
            origin: self.inputs.origin(declaration.def),
            tag: None,
            ..(*original).clone()
        }))
    }
}
