//! The values that are at hand at a hole, with their types.

use surmise_base::SymbolKind;
use surmise_syntax::TextSize;
use surmise_unify::Term;

use super::fitting::{Fitter, Variables, generalised_at};
use super::scope::{Provenance, Visible};
use crate::hir::{DefId, Namespace};
use crate::solution::Solution;
use crate::syntax::is_operator;

/// Only so many of the nearest values are considered.
const MAX_VALUES: usize = 200;

/// A value of the file that is in scope.
pub(super) struct Value<'a> {
    pub(super) name: &'a str,
    pub(super) ty: Term,
    pub(super) standing: Standing,
    pub(super) is_parameter: bool,
}

/// How much a value asks to be used. The most pressing comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// It is local, and nothing uses it yet.
    Unused,
    Local,
    /// It is the function that is being defined.
    Recursive,
    TopLevel,
}

/// The type that a hole needs and the values around it, on one solver.
pub(super) struct Stock<'a> {
    pub(super) fitter: Fitter<'a>,
    pub(super) goal: Term,
    /// The most pressing come first, and of those the nearest.
    pub(super) values: Vec<Value<'a>>,
}

impl<'a> Stock<'a> {
    pub(super) fn new(
        solution: Solution<'a>,
        scope: &'a [Visible],
        offset: TextSize,
        goal: Term,
        variables: Variables,
    ) -> Stock<'a> {
        let Solution { item, body, inference, .. } = solution;
        let mut fitter = Fitter::new(solution, variables);
        let goal = fitter.own(goal);
        let generalised = generalised_at(solution, offset);
        let is_used = |def: DefId| {
            let mut origins = inference.notes.uses.iter().filter_map(|it| it.origin);
            origins.any(|it| it.def_in(item, body) == Some(def))
        };
        let standing = |provenance| match provenance {
            Provenance::Own(def)
                if body.defs[def].kind == SymbolKind::Function
                    && body.defs[def].extent.contains(offset) =>
            {
                Some(Standing::Recursive)
            }
            Provenance::Own(def) if is_used(def) => Some(Standing::Local),
            Provenance::Own(_) => Some(Standing::Unused),
            Provenance::Above => Some(Standing::TopLevel),
            Provenance::Opened | Provenance::Standard => None,
        };
        let named = scope.iter().filter(|it| {
            it.namespace() == Namespace::Value
                && !is_operator(it.name())
                && !it.name().starts_with('_')
        });
        let named = named.filter_map(|it| Some((it, standing(it.provenance)?))).take(MAX_VALUES);
        let def_of =
            |it: &Visible| if let Provenance::Own(def) = it.provenance { Some(def) } else { None };
        let is_general = |it: &Visible| def_of(it).is_none_or(|def| generalised.contains(&def));
        let mut named: Vec<_> = named.collect();
        for (it, _) in named.iter().filter(|(it, _)| !is_general(it)) {
            fitter.type_of(&it.entry.entity, false);
        }
        named.sort_by_key(|&(_, standing)| standing);
        let value = |(it, standing): (&'a Visible, Standing)| {
            let ty = fitter.type_of(&it.entry.entity, is_general(it))?;
            let is_parameter =
                def_of(it).is_some_and(|def| body.defs[def].kind == SymbolKind::Parameter);
            Some(Value { name: it.name(), ty, standing, is_parameter })
        };
        let values = named.into_iter().filter_map(value).collect();
        Stock { fitter, goal, values }
    }

    /// The values that have the type which the hole needs.
    pub(super) fn fitting(&mut self) -> Vec<&Value<'a>> {
        let Stock { fitter, goal, values } = self;
        let is_open = fitter.is_open(*goal);
        // Every definition of the file would fit an open type, which says nothing.
        let is_telling = |it: &Value<'_>| match it.standing {
            Standing::Unused | Standing::Local => true,
            Standing::Recursive => false,
            Standing::TopLevel => !is_open,
        };
        values.iter().filter(|it| is_telling(it) && fitter.fits(it.ty, *goal)).collect()
    }
}
