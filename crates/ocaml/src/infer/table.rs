//! The table of types: the solver, and what it must know of OCaml to solve an equation.
//!
//! That is the types which the item declares, what the current arm of a GADT assumes, the weak
//! variables, and which types have met something unknown. The table knows no syntax and no scope.

mod declarations;
mod equations;
mod schemes;
mod skolems;
mod unknowns;
mod weak;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use surmise_base::Db;
use surmise_unify::{Term, View};

pub(crate) use self::declarations::{FieldType, Owner, TypeKind};
pub(crate) use self::equations::Outcome;
pub(crate) use self::schemes::TooLarge;
use self::unknowns::Tainted;
use self::weak::WeakVariables;
use super::state::{Inputs, Solved};
use crate::hir::Label;
use crate::types::{
    Assumption, Catalog, Enclosure, Head, Home, Identity, Laws, Lookup, Solver, TypeDecl, TypeId,
    combine,
};

/// The work that the solver may do for any item.
pub(crate) const BASE_BUDGET: usize = 1_500_000;
/// What each of the item's expressions, patterns and written types adds to that.
const BUDGET_PER_NODE: usize = 100;
/// What an application of a functor adds. It copies signatures, which can be far larger than the item.
const BUDGET_PER_APPLICATION: usize = 1_500_000;
/// How many applications add to the budget.
const MAX_BUDGETED_APPLICATIONS: usize = 6;

/// The types of one run. It dereferences to its [`Solver`], which makes and views terms.
pub(crate) struct Table<'a> {
    db: Option<&'a dyn Db>,
    lookup: &'static dyn Lookup,
    home: Home,
    /// Whether the build passes `-nolabels`.
    ignores_labels: bool,
    solver: Solver,
    /// The types that the item declares, by [`TypeId::index`].
    types: Vec<Arc<TypeDecl>>,
    /// For each of `types`, the outermost level at which it exists.
    type_scopes: Vec<u32>,
    /// The outermost level at which a type that is declared now will exist.
    type_scope: u32,
    /// The equations that hold in the arms around the current code.
    assumptions: Vec<Assumption>,
    weak: WeakVariables,
    tainted: Vec<Tainted>,
    /// The types of functions that are known only from a call with labels.
    guessed_arrows: Vec<Term>,
    /// How many identities and skolems have been made.
    stamps: usize,
    /// How many applications of functors have added to the budget.
    budgeted_applications: usize,
}

impl Deref for Table<'_> {
    type Target = Solver;

    #[inline]
    fn deref(&self) -> &Solver {
        &self.solver
    }
}

impl DerefMut for Table<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }
}

impl<'a> Table<'a> {
    pub(crate) fn new(inputs: &Inputs<'a>) -> Table<'a> {
        let body = inputs.body();
        let nodes = body.exprs.len() + body.patterns.len() + body.types.len();
        Table {
            db: inputs.db(),
            lookup: inputs.lookup(),
            home: inputs.home(),
            ignores_labels: inputs.prelude().ignores_labels,
            solver: Solver::new(BASE_BUDGET + BUDGET_PER_NODE * nodes),
            types: Vec::new(),
            type_scopes: Vec::new(),
            type_scope: 0,
            assumptions: Vec::new(),
            weak: WeakVariables::default(),
            tainted: Vec::new(),
            guessed_arrows: Vec::new(),
            stamps: 0,
            budgeted_applications: 0,
        }
    }

    pub(crate) fn finish(self) -> Solved {
        Solved { solver: self.solver, types: self.types, weak: self.weak.into_list() }
    }

    /// Adds to the budget for a functor that is about to be applied.
    pub(crate) fn budget_application(&mut self) {
        if self.budgeted_applications < MAX_BUDGETED_APPLICATIONS {
            self.budgeted_applications += 1;
            self.solver.allow(BUDGET_PER_APPLICATION);
        }
    }

    /// The declarations of types, the item's own among them.
    pub(crate) fn catalog(&self) -> Catalog<'_> {
        Catalog { db: self.db, lookup: self.lookup, home: self.home, own: &self.types }
    }

    /// Borrows the solver and the catalog at once.
    pub(crate) fn solver_and_catalog(&mut self) -> (&mut Solver, Catalog<'_>) {
        let catalog =
            Catalog { db: self.db, lookup: self.lookup, home: self.home, own: &self.types };
        (&mut self.solver, catalog)
    }

    /// Borrows the solver and the laws that hold at this point of the item.
    #[inline]
    fn solver_and_laws(&mut self) -> (&mut Solver, Laws<'_>) {
        let catalog =
            Catalog { db: self.db, lookup: self.lookup, home: self.home, own: &self.types };
        let laws = Laws::new(catalog, &self.assumptions, &self.type_scopes);
        (&mut self.solver, laws.ignoring_labels_if(self.ignores_labels))
    }

    /// A declared type, applied to its arguments.
    pub(crate) fn named(&mut self, id: TypeId, arguments: &[Term]) -> Term {
        self.solver.apply(Head::Named(id), arguments)
    }

    pub(crate) fn arrow(
        &mut self,
        label: Option<Arc<Label>>,
        parameter: Term,
        result: Term,
    ) -> Term {
        self.solver.apply(Head::Arrow(label), &[parameter, result])
    }

    pub(crate) fn tuple(&mut self, parts: &[Term]) -> Term {
        self.solver.apply(Head::Tuple, parts)
    }

    /// Whether the term is still a variable.
    pub(crate) fn is_unsolved(&self, term: Term) -> bool {
        matches!(self.solver.view(term), View::Variable(_))
    }

    /// An identity that no other type or module has, for one that is declared in `enclosure`.
    pub(crate) fn new_identity(&mut self, enclosure: &Enclosure) -> Identity {
        self.stamps += 1;
        Identity::new(combine((self.home, self.stamps))).under(enclosure.argument.clone())
    }
}
