//! Skolems: types about which nothing is known, and which equal only themselves.
//!
//! A skolem stands for a variable while something is checked to work for every value of it, as the
//! `a` of `fun (type a) -> ...` does.

use std::sync::Arc;

use surmise_base::Name;
use surmise_unify::{Term, View};

use super::Table;
use crate::infer::state::NamedVariable;
use crate::types::{Head, Row, Skolem, SkolemSource};

impl Table<'_> {
    /// A new skolem, which cannot leave the level `scope`.
    pub(crate) fn skolem(&mut self, name: Name, source: SkolemSource, scope: u32) -> Term {
        self.stamps += 1;
        let skolem = Skolem { number: self.stamps, name, source, scope };
        self.solver.apply(Head::Skolem(Arc::new(skolem)), &[])
    }

    /// Skolems called `'a`, `'b` and so on, for this many variables of a declared type.
    pub(crate) fn declared_skolems(&mut self, count: usize, scope: u32) -> Vec<Term> {
        let letters = ('a'..='z').cycle().take(count);
        letters
            .map(|it| self.skolem(format!("'{it}").into(), SkolemSource::Declared, scope))
            .collect()
    }

    /// The variables that quantifying over this type is about: itself, or those that end its row.
    pub(crate) fn loose_ends(&self, ty: Term) -> Vec<Term> {
        match self.solver.view(ty) {
            View::Variable(variable) => vec![variable],
            _ => Row::of(self, ty).map(|it| it.loose_ends(self)).unwrap_or_default(),
        }
    }

    /// Turns each skolem back into a variable, in the terms made after `start`, and returns those
    /// variables. The skolems must be in the order in which they were made.
    pub(crate) fn unskolemize(
        &mut self,
        start: Term,
        skolems: &[NamedVariable],
    ) -> Vec<NamedVariable> {
        // One may since have been merged into an abbreviation of a copy of itself.
        let as_made = |term| skolem_number(self.solver.view_at(term, 0));
        let number = |term| skolem_number(self.solver.view(term)).or_else(|| as_made(term));
        let numbers: Vec<_> = skolems.iter().map(|it| number(it.term)).collect();
        let variables: Vec<_> = skolems
            .iter()
            .map(|&it| NamedVariable { term: self.solver.variable(), ..it })
            .collect();
        for term in self.solver.terms_after(start) {
            self.solver.spend(1);
            if self.solver.is_exhausted() {
                break;
            }
            if let number @ Some(_) = skolem_number(self.solver.view(term))
                && let Ok(index) = numbers.binary_search(&number)
            {
                self.solver.replace(term, variables[index].term);
            }
        }
        variables
    }
}

/// The number of the skolem that a term is, unless a method binds it.
fn skolem_number(term: View<'_, Head>) -> Option<usize> {
    match term {
        View::Apply(Head::Skolem(it), _) if it.source != SkolemSource::Bound => Some(it.number),
        _ => None,
    }
}
