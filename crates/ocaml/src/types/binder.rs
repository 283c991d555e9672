//! The parameter of a module-dependent function, as in `(module M : S) -> M.t -> string`.
//!
//! The types of `M` are declared once, where the function or its type is written. Each call puts
//! the types of its own argument in their place.

use std::sync::Arc;

use surmise_base::Name;
use surmise_unify::{Term, View};

use super::{Head, Solver, TypeId};

/// What the head of such a parameter says.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binder {
    /// The module's name.
    pub(crate) name: Name,
    /// The path of each type that it binds.
    paths: Box<[Option<Name>]>,
}

/// A [`Head::BoundModule`] and its arguments, taken apart. The arguments are the package, and then
/// the name of each type. So whatever renames types in the result renames these too.
pub(crate) struct BoundModule {
    pub(crate) name: Name,
    /// The type `(module S)`.
    pub(crate) package: Term,
    pub(crate) types: Vec<BoundType>,
}

/// A type that depends on the module.
pub(crate) struct BoundType {
    /// Its path inside the module, or `None` for a type such as `Set.Make(M).t`.
    pub(crate) path: Option<Name>,
    pub(crate) id: TypeId,
}

impl BoundModule {
    /// Reads a term; `None` if it is no such parameter.
    pub(crate) fn of(solver: &Solver, term: Term) -> Option<BoundModule> {
        let View::Apply(Head::BoundModule(binder), &[package, ref names @ ..]) = solver.view(term)
        else {
            return None;
        };
        let bound = |(path, &name): (&Option<Name>, &Term)| match solver.view(name) {
            View::Apply(&Head::Named(id), _) => Some(BoundType { path: path.clone(), id }),
            _ => None,
        };
        let types = binder.paths.iter().zip(names).filter_map(bound).collect();
        Some(BoundModule { name: binder.name.clone(), package, types })
    }

    pub(crate) fn build(&self, solver: &mut Solver) -> Term {
        let paths = self.types.iter().map(|it| it.path.clone()).collect();
        let mut arguments = vec![self.package];
        arguments.extend(self.types.iter().map(|it| solver.apply(Head::Named(it.id), &[])));
        solver.apply(
            Head::BoundModule(Arc::new(Binder { name: self.name.clone(), paths })),
            &arguments,
        )
    }

    /// A copy of the function's `result` for another module, in which `type_at` finds the type at a
    /// path. Any other type that depends on the module becomes unknown.
    pub(crate) fn result_for(
        &self,
        solver: &mut Solver,
        result: Term,
        type_at: impl Fn(&str) -> Option<TypeId>,
    ) -> Term {
        let renamed = |it: &BoundType| (it.id, it.path.as_deref().and_then(&type_at));
        super::reach::rename_types(solver, result, &self.types.iter().map(renamed).collect())
    }
}
