//! What the solver must know of OCaml's types.
//!
//! The solver itself only unifies first-order terms. The [`Laws`] tell it how to expand an
//! abbreviation, which declared types are the same, how rows relate, and what a GADT's pattern may
//! assume.

mod packages;
mod parameters;
mod refinement;
mod rows;

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use surmise_unify::{Relation, Side, Term, Theory, View};

pub(crate) use self::refinement::Refinement;
use super::{Catalog, Cause, Head, Skolem, SkolemSource, Solver, TypeId};

/// An equation that holds for a while, as in the arm for a constructor of a GADT.
#[derive(Clone)]
pub(crate) struct Assumption {
    pub(crate) subject: Assumed,
    pub(crate) equal: Term,
}

/// The abstract type that an [`Assumption`] is about.
#[derive(Clone)]
pub(crate) enum Assumed {
    Skolem(Arc<Skolem>),
    Type(TypeId),
}

/// Gives one term for every use of an abbreviation with the same arguments. A recursive
/// abbreviation then comes back to a term that has been seen.
#[derive(Default)]
pub(crate) struct Expansions(FxHashMap<(TypeId, SmallVec<[Term; 2]>), Term>);

impl Expansions {
    /// What the term abbreviates, if it is an abbreviation.
    pub(crate) fn of(
        &mut self,
        catalog: Catalog<'_>,
        solver: &mut Solver,
        term: Term,
    ) -> Option<Term> {
        let View::Apply(&Head::Named(id), arguments) = solver.view(term) else { return None };
        let key = (id, arguments.iter().map(|&it| solver.find(it)).collect());
        // An expansion that has since taken on the name of an abbreviation would lead back here.
        let is_renamed = |it| {
            solver.find(it) != it
                && matches!(solver.view(it), View::Apply(head, _) if head.is_abbreviation())
        };
        if let Some(&known) = self.0.get(&key).filter(|&&it| !is_renamed(it)) {
            return Some(known);
        }
        let expansion = catalog.expand(solver, term)?;
        self.0.insert(key, expansion);
        Some(expansion)
    }
}

/// The theory under which one equation is solved.
pub(crate) struct Laws<'a> {
    catalog: Catalog<'a>,
    assumptions: &'a [Assumption],
    /// For each of the item's own types, the outermost level at which it exists.
    scopes: &'a [u32],
    /// Whether the labels of required parameters do not count.
    ignores_labels: bool,
    /// Set while a pattern may add assumptions.
    refinement: Option<&'a mut Refinement>,
    /// Whether an assumption has been used, so that the two sides must not be merged for good.
    has_assumed: Cell<bool>,
    /// It is made at the first row, since only types with rows can be cyclic.
    cycles: Option<Box<Cycles>>,
}

/// What keeps the comparison of cyclic types from going on for ever.
#[derive(Default)]
struct Cycles {
    /// The pairs of rows whose comparison has begun.
    met: FxHashSet<[Term; 2]>,
    expansions: Expansions,
}

impl<'a> Laws<'a> {
    #[inline]
    pub(crate) fn new(
        catalog: Catalog<'a>,
        assumptions: &'a [Assumption],
        scopes: &'a [u32],
    ) -> Laws<'a> {
        Laws {
            catalog,
            assumptions,
            scopes,
            ignores_labels: false,
            refinement: None,
            has_assumed: Cell::new(false),
            cycles: None,
        }
    }

    /// These laws as `-nolabels` changes them, if the condition holds.
    #[inline]
    pub(crate) fn ignoring_labels_if(self, ignores_labels: bool) -> Laws<'a> {
        Laws { ignores_labels, ..self }
    }

    /// These laws for a GADT's pattern, which may add assumptions to the refinement.
    pub(crate) fn refining(self, refinement: &'a mut Refinement) -> Laws<'a> {
        Laws { refinement: Some(refinement), ..self }
    }

    /// What the type with this head is assumed to equal, if anything.
    fn assumed(&self, head: &Head) -> Option<Term> {
        let learnt = self.refinement.iter().flat_map(|it| &it.learnt);
        let applies = |it: &&Assumption| match (&it.subject, head) {
            (Assumed::Skolem(own), Head::Skolem(skolem)) => own == skolem,
            (Assumed::Type(own), Head::Named(id)) => {
                own == id || !id.is_abbreviation && self.catalog.are_same(*own, *id)
            }
            _ => false,
        };
        self.assumptions.iter().chain(learnt).find(applies).map(|it| it.equal)
    }
}

impl Theory<Head, Cause> for Laws<'_> {
    #[inline]
    fn expand(&mut self, solver: &mut Solver, term: Term) -> Option<Term> {
        let head = match solver.view(term) {
            View::Apply(head @ (Head::Named(_) | Head::Skolem(_)), _) => head,
            _ => return None,
        };
        if (!self.assumptions.is_empty() || self.refinement.is_some())
            && let Some(equal) = self.assumed(head)
        {
            self.has_assumed.set(true);
            return Some(equal);
        }
        match (head, &mut self.cycles) {
            (Head::Named(TypeId { is_abbreviation: true, .. }), None) => {
                self.catalog.expand_far(solver, term)
            }
            (Head::Named(TypeId { is_abbreviation: true, .. }), Some(cycles)) => {
                cycles.expansions.of(self.catalog, solver, term)
            }
            _ => None,
        }
    }

    fn identifies(&mut self, left: &Head, right: &Head) -> bool {
        match (left, right) {
            (&Head::Named(a), &Head::Named(b)) => {
                self.catalog.are_same(a, b) || self.are_one_package(a, b)
            }
            (Head::Arrow(a), Head::Arrow(b)) => {
                self.ignores_labels && a.iter().chain(b).all(|it| !it.is_optional)
            }
            _ => false,
        }
    }

    #[inline]
    fn relate(&mut self, solver: &mut Solver, sides: [Side; 2]) -> Relation {
        let terms = sides.map(|it| it.expanded);
        match terms.map(|it| solver.view(it)) {
            [View::Apply(Head::Arrow(own), &[a, b]), View::Apply(Head::Arrow(other), &[c, d])]
                if (parameters::is_special(solver, a) || parameters::is_special(solver, c))
                    && own == other =>
            {
                parameters::relate_arrows(solver, [a, b], [c, d])
            }
            [View::Apply(Head::Package(_), _), View::Apply(Head::Package(_), _)] => {
                self.relate_packages(solver, terms).unwrap_or(Relation::Clash)
            }
            [View::Apply(Head::Polymorphic, _), View::Apply(Head::Polymorphic, _)] => {
                parameters::relate_polymorphic(solver, terms)
            }
            [View::Apply(Head::Row(_), _), View::Apply(Head::Row(_), _)] => {
                self.relate_rows(solver, sides)
            }
            [View::Apply(Head::Member(..), _), View::Apply(Head::Member(..), _)] => {
                self.relate_members(solver, terms)
            }
            [View::Apply(Head::Class(_), _), View::Apply(Head::Class(_), _)] => {
                rows::relate_classes(solver, terms)
            }
            _ if self.refinement.is_some() => self.refine(solver, terms),
            _ => Relation::Structural,
        }
    }

    fn guards(&self, head: &Head) -> bool {
        matches!(head, Head::Row(_) | Head::Member(..))
    }

    #[inline]
    fn scope(&self, head: &Head) -> u32 {
        match head {
            Head::Skolem(skolem) => skolem.scope,
            Head::Named(id) if id.home == self.catalog.home => {
                self.scopes.get(id.index as usize).copied().unwrap_or(0)
            }
            _ => 0,
        }
    }

    fn stand_in(&mut self, solver: &mut Solver, term: Term) -> Option<Term> {
        // Every mention of a `(type a)` is this one term, so it cannot change.
        if matches!(solver.view(term), View::Apply(Head::Skolem(it), _) if it.source == SkolemSource::Written)
        {
            return None;
        }
        self.cycles.get_or_insert_default();
        self.expand(solver, term)
    }

    #[inline]
    fn has_assumed(&self) -> bool {
        self.has_assumed.get()
    }
}
