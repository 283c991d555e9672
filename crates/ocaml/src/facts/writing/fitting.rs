//! Asking whether types fit one another, on a solver of its own.
//!
//! The types of an item are copied over as they are needed, so no question changes its solution.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_syntax::TextSize;
use surmise_unify::{Term, View};

use crate::hir::{DefId, Label};
use crate::solution::Solution;
use crate::types::{
    Catalog, Cause, Entity, Head, Laws, Role, Scheme, Site, Skolem, SkolemSource, Solver,
};

/// How many terms the questions about one place may make or visit.
const BUDGET: usize = 5_000_000;
/// A part of a type that is deeper than this is taken to be unknown.
const MAX_DEPTH: usize = 100;
/// Only so many of a function's parameters are looked at.
const MAX_PARAMETERS: usize = 16;

/// What a copy makes of the type variables of the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variables {
    /// Each equals only itself, so that what fits leaves the code as general as it was.
    Rigid,
    /// Each can become any type.
    Flexible,
}

/// One parameter of a function's type.
#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) label: Option<Arc<Label>>,
    pub(crate) ty: Term,
    /// The type that is left after this parameter.
    pub(crate) rest: Term,
}

impl Slot {
    pub(crate) fn is_optional(&self) -> bool {
        self.label.as_ref().is_some_and(|it| it.is_optional)
    }
}

pub(crate) struct Fitter<'a> {
    source: &'a Solver,
    pub(crate) catalog: Catalog<'a>,
    pub(crate) solver: Solver,
    variables: Variables,
    /// The copy of each term of the source.
    copies: FxHashMap<Term, Term>,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(solution: Solution<'a>, variables: Variables) -> Fitter<'a> {
        Fitter::of(&solution.inference.solver, solution.inference.catalog(solution.db), variables)
    }

    pub(crate) fn of(source: &'a Solver, catalog: Catalog<'a>, variables: Variables) -> Fitter<'a> {
        let solver = Solver::new(BUDGET);
        Fitter { source, catalog, solver, variables, copies: FxHashMap::default() }
    }

    /// The copy of a type of the item. All such copies share their variables.
    pub(crate) fn own(&mut self, term: Term) -> Term {
        self.copy(term, self.variables, 0)
    }

    /// The copy of a type that `let` has generalised. A variable that no earlier copy has is fresh.
    fn instance(&mut self, term: Term) -> Term {
        let shared = self.copies.clone();
        let copy = self.copy(term, Variables::Flexible, 0);
        self.copies = shared;
        copy
    }

    fn copy(&mut self, term: Term, variables: Variables, depth: usize) -> Term {
        let source = self.source;
        let term = source.find(term);
        if let Some(&known) = self.copies.get(&term) {
            return known;
        }
        let copy = match source.view(term) {
            View::Variable(_) if variables == Variables::Flexible => self.solver.variable(),
            View::Variable(_) => self.skolem(usize::MAX - term.index()),
            View::Apply(Head::Skolem(it), _) => self.skolem(it.number),
            View::Apply(head, arguments) if depth < MAX_DEPTH => {
                // A row may contain itself.
                let cycle = self.solver.variable();
                self.copies.insert(term, cycle);
                let copy = |&it: &Term| self.copy(it, variables, depth + 1);
                let arguments: Vec<_> = arguments.iter().map(copy).collect();
                let whole = self.solver.apply(head.clone(), &arguments);
                self.solver.tie(cycle, whole);
                whole
            }
            _ => self.solver.unknown(),
        };
        self.copies.insert(term, copy);
        copy
    }

    fn skolem(&mut self, number: usize) -> Term {
        let skolem = Skolem { number, name: "a".into(), source: SkolemSource::Written, scope: 0 };
        self.solver.apply(Head::Skolem(Arc::new(skolem)), &[])
    }

    pub(crate) fn roots(&mut self, scheme: &Scheme) -> Vec<Term> {
        scheme.instantiate(&mut self.solver, &[], |_| None).to_vec()
    }

    /// The type of one use of a value, or of what a constructor makes. Ask for the values that are
    /// not `is_general` first.
    pub(crate) fn type_of(&mut self, entity: &Entity, is_general: bool) -> Option<Term> {
        let ty = match entity {
            &Entity::Local(term) if is_general => self.instance(term),
            &Entity::Local(term) => self.own(term),
            Entity::Value(scheme, _) => self.roots(scheme).pop()?,
            Entity::Field(field) => self.roots(&field.scheme).pop()?,
            Entity::Constructor(constructor) => *self.roots(&constructor.scheme).first()?,
            _ => return None,
        };
        (!matches!(self.solver.view(ty), View::Unknown)).then_some(ty)
    }

    /// Whether the types can be made equal. Nothing is changed.
    pub(crate) fn fits(&mut self, left: Term, right: Term) -> bool {
        self.solver.can_unify(&mut Laws::new(self.catalog, &[], &[]), left, right)
    }

    /// Whether all the pairs can be made equal at once. Nothing is changed.
    pub(crate) fn all_fit(&mut self, pairs: &[[Term; 2]]) -> bool {
        let [left, right] = [0, 1].map(|side| {
            let terms: Vec<_> = pairs.iter().map(|it| it[side]).collect();
            self.solver.apply(Head::Tuple, &terms)
        });
        self.fits(left, right)
    }

    /// Makes the types equal for good, if they can be.
    pub(crate) fn equate(&mut self, left: Term, right: Term) -> bool {
        let cause = Cause { site: Site::Nowhere, role: Role::Free };
        self.solver.unify_in(&mut Laws::new(self.catalog, &[], &[]), left, right, cause).is_ok()
    }

    /// The type with its outermost abbreviations expanded.
    pub(crate) fn expanded(&mut self, term: Term) -> Term {
        self.solver.expand(&mut Laws::new(self.catalog, &[], &[]), term)
    }

    /// The constructor and the arguments of a type, through its abbreviations.
    pub(crate) fn layer(&mut self, term: Term) -> Option<(Head, Vec<Term>)> {
        let term = self.expanded(term);
        match self.solver.view(term) {
            View::Apply(head, arguments) => Some((head.clone(), arguments.to_vec())),
            _ => None,
        }
    }

    /// Whether the type would fit anything.
    pub(crate) fn is_open(&mut self, term: Term) -> bool {
        self.layer(term).is_none()
    }

    /// The parameters that a value of this type is known to take.
    pub(crate) fn parameters(&mut self, mut function: Term) -> Vec<Slot> {
        let mut slots = Vec::new();
        while slots.len() < MAX_PARAMETERS
            && let Some((Head::Arrow(label), parts)) = self.layer(function)
            && let [ty, rest] = parts[..]
        {
            slots.push(Slot { label, ty, rest });
            function = rest;
        }
        slots
    }

    /// The type with a fresh variable for each skolem, as the pattern of a GADT may refine those.
    pub(crate) fn refinable(&mut self, term: Term) -> Term {
        self.refinable_within(term, MAX_PARAMETERS / 2)
    }

    fn refinable_within(&mut self, term: Term, depth: usize) -> Term {
        match self.layer(term) {
            Some((head @ (Head::Named(_) | Head::Tuple | Head::Arrow(_)), parts)) if depth > 0 => {
                let parts = parts.into_iter().map(|it| self.refinable_within(it, depth - 1));
                let parts: Vec<_> = parts.collect();
                self.solver.apply(head, &parts)
            }
            _ => self.solver.variable(),
        }
    }
}

/// The item's variables that a `let` has generalised by the time that `offset` is reached.
pub(crate) fn generalised_at(solution: Solution<'_>, offset: TextSize) -> Vec<DefId> {
    let body = solution.body;
    let bindings = body.bindings().into_iter();
    let ended = bindings.filter(|it| body.exprs[it.value].range.end() < offset);
    ended.filter_map(|it| body.variable(it.pattern)).collect()
}
