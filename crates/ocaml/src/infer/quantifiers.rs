//! Rigid types, which stand for a variable while something is checked to work for all its values.

use std::sync::Arc;

use surmise_base::Name;
use surmise_unify::{Term, View};

use super::Inferrer;
use crate::hir::{Namespace, TypeExprId, Word};
use crate::types::{Head, Rigid, RigidSource, Row};

/// The type in `'a 'b. t` or `type a b. t`.
pub(super) struct Quantified {
    pub(super) body: Term,
    /// What each name means: a rigid type, or after `[> ...] as 'a` a row that ends in one.
    pub(super) names: Vec<(Word, Term)>,
    /// In the order in which they were made.
    pub(super) rigids: Vec<(Word, Term)>,
}

impl Inferrer<'_> {
    /// It cannot leave the level `scope`.
    pub(super) fn rigid(&mut self, name: Name, source: RigidSource, scope: u32) -> Term {
        self.context.has_refinable_types |=
            matches!(source, RigidSource::Written | RigidSource::Existential);
        self.stamps += 1;
        let rigid = Rigid { number: self.stamps, name, source, scope };
        self.solver.apply(Head::Rigid(Arc::new(rigid)), &[])
    }

    pub(super) fn written_rigid(&mut self, word: Word) -> Term {
        self.rigid(self.body.text(word).clone(), RigidSource::Written, self.solver.level())
    }

    /// Rigid types for this many variables of a declared type.
    pub(super) fn declared_rigids(&mut self, count: usize, scope: u32) -> Vec<Term> {
        let letters = ('a'..='z').cycle().take(count);
        letters
            .map(|it| self.rigid(format!("'{it}").into(), RigidSource::Declared, scope))
            .collect()
    }

    /// The variables that quantifying over this type is about: itself, or those that end its row.
    pub(super) fn loose_ends(&self, ty: Term) -> Vec<Term> {
        match self.solver.view(ty) {
            View::Variable(variable) => vec![variable],
            _ => {
                Row::of(&self.solver, ty).map(|it| it.loose_ends(&self.solver)).unwrap_or_default()
            }
        }
    }

    /// `source` is for the names that have a quote, and for all of them if it is `Bound`.
    pub(super) fn quantified(
        &mut self,
        words: &[Word],
        inner: TypeExprId,
        source: RigidSource,
    ) -> Quantified {
        let names: Vec<_> = words.iter().map(|&word| (word, self.solver.variable())).collect();
        let body = self.with_variables(&names, |inferrer| inferrer.annotation(inner));
        let mut rigids = Vec::new();
        for &(word, ty) in &names {
            let key = &self.body.names[word.name];
            let (name, source, scope) = match (source, Namespace::of(key)) {
                (RigidSource::Bound, _) => {
                    (format!("'{}", key.name.trim_start_matches('\'')).into(), source, 0)
                }
                (_, Namespace::Type) => {
                    (key.name.clone(), RigidSource::Written, self.solver.level())
                }
                _ => (key.name.clone(), source, self.solver.level()),
            };
            for variable in self.loose_ends(ty) {
                let rigid = self.rigid(name.clone(), source, scope);
                self.solver.tie(variable, rigid);
                rigids.push((word, rigid));
            }
        }
        Quantified { body, names, rigids }
    }

    /// Turns each rigid type into a variable, in the terms made after `start`.
    pub(super) fn release(&mut self, start: Term, rigids: &[(Word, Term)]) -> Vec<(Word, Term)> {
        let number = |inferrer: &Self, term| match inferrer.solver.view(term) {
            View::Apply(Head::Rigid(rigid), _) if rigid.source != RigidSource::Bound => {
                Some(rigid.number)
            }
            _ => None,
        };
        let numbers: Vec<_> = rigids.iter().map(|it| number(self, it.1)).collect();
        let variables: Vec<_> = rigids.iter().map(|it| (it.0, self.solver.variable())).collect();
        for term in self.solver.terms_after(start) {
            self.solver.spend(1);
            if self.solver.is_exhausted() {
                break;
            }
            if let Some(index) =
                number(self, term).and_then(|it| numbers.binary_search(&Some(it)).ok())
            {
                self.solver.replace(term, variables[index].1);
            }
        }
        variables
    }
}
