//! Explicit polymorphism: `'a. t`, `type a. t` and `(type a)`.
//!
//! Each quantified name is a skolem while the code under it is checked, and becomes a variable again
//! afterwards.

use surmise_base::Name;
use surmise_unify::{Term, View};

use super::inferrer::Inferrer;
use super::state::NamedVariable;
use crate::hir::{Label, Namespace, TypeExprId, TypeExprKind, Word};
use crate::infer::state::Violation;
use crate::types::{Entity, Head, SkolemSource, reach};

/// The type in `'a 'b. t` or `type a b. t`.
pub(crate) struct Quantified {
    pub(crate) body: Term,
    /// What each name means: a skolem, or after `[> ...] as 'a` a row that ends in one.
    pub(crate) names: Vec<NamedVariable>,
    /// Its skolems, in the order in which they were made.
    pub(crate) skolems: Vec<NamedVariable>,
}

impl Inferrer<'_> {
    /// A new skolem, which cannot leave the level `scope`.
    pub(crate) fn skolem(&mut self, name: Name, source: SkolemSource, scope: u32) -> Term {
        if matches!(source, SkolemSource::Written | SkolemSource::Existential) {
            self.definition.add_refinable_type();
        }
        self.table.skolem(name, source, scope)
    }

    /// The skolem for a `(type a)` at the current level.
    pub(crate) fn written_skolem(&mut self, word: Word) -> Term {
        self.skolem(self.body.text(word).clone(), SkolemSource::Written, self.table.level())
    }

    /// A new variable for each of the words.
    pub(crate) fn fresh_variables(&mut self, words: &[Word]) -> Vec<NamedVariable> {
        words.iter().map(|&word| NamedVariable { word, term: self.table.variable() }).collect()
    }

    /// Runs `inside` with names for types or type variables in scope.
    pub(crate) fn with_variables<T>(
        &mut self,
        variables: &[NamedVariable],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.in_scope(|inferrer| {
            for &NamedVariable { word, term } in variables {
                inferrer.env.scope_mut().bind(word, Entity::Local(term), None);
            }
            inside(inferrer)
        })
    }

    /// Reads the type `inner` with a skolem for each of the `words`. Those with a quote get this
    /// `source`, and so do all of them if it is a method's.
    pub(crate) fn quantified(
        &mut self,
        words: &[Word],
        inner: TypeExprId,
        source: SkolemSource,
    ) -> Quantified {
        let names = self.fresh_variables(words);
        let body = self.with_variables(&names, |inferrer| inferrer.annotation(inner));
        let mut skolems = Vec::new();
        for &NamedVariable { word, term } in &names {
            let key = &self.body.names[word.name];
            let level = self.table.level();
            if matches!(self.table.view(term), View::Apply(head, _) if !matches!(head, Head::Row(_)))
            {
                self.output.report(word.range, Violation::BoundQuantifier);
            }
            for variable in self.table.loose_ends(term) {
                let skolem = match (source, Namespace::of(key)) {
                    (SkolemSource::Bound, _) => self.skolem(
                        format!("'{}", key.name.trim_start_matches('\'')).into(),
                        source,
                        0,
                    ),
                    (_, Namespace::Type) => self.written_skolem(word),
                    _ => self.skolem(key.name.clone(), source, level),
                };
                self.table.tie(variable, skolem);
                skolems.push(NamedVariable { word, term: skolem });
            }
        }
        Quantified { body, names, skolems }
    }

    pub(crate) fn is_polymorphic(&self, ty: TypeExprId) -> bool {
        matches!(self.body.types[ty].kind, TypeExprKind::Polymorphic(..))
    }

    /// Reads the type of a method or a parameter. It is followed by a skolem for each variable that
    /// it is polymorphic in. They come in the order of their first use, so that those of two such
    /// types pair up by position.
    pub(crate) fn bound_type(&mut self, ty: TypeExprId) -> Vec<Term> {
        let TypeExprKind::Polymorphic(words, inner) = &self.body.types[ty].kind else {
            return vec![self.annotation(ty)];
        };
        let quantified = self.quantified(words, *inner, SkolemSource::Bound);
        let mut types = vec![quantified.body];
        for part in reach::parts(&mut self.table, &[quantified.body]) {
            let is_new = |it: &Term| {
                self.table.view(*it) == self.table.view(part) && !types[1..].contains(it)
            };
            if matches!(self.table.view(part), View::Apply(Head::Skolem(_), _)) {
                let skolem = quantified.skolems.iter().map(|it| it.term).find(is_new);
                types.extend(skolem);
            }
        }
        types
    }

    /// Reads the type of a parameter with this label, which may be polymorphic.
    pub(crate) fn parameter_type(&mut self, label: Option<&Label>, ty: TypeExprId) -> Term {
        if !self.is_polymorphic(ty) {
            return self.annotation(ty);
        }
        if label.is_some_and(|it| it.is_optional) {
            self.output.report(self.body.types[ty].range, Violation::SpecialOptional);
            return self.table.unknown();
        }
        match self.bound_type(ty)[..] {
            [plain] => plain,
            ref quantified => self.table.apply(Head::Polymorphic, quantified),
        }
    }

    /// Turns the skolems back into variables of the same names, in the terms made after `start`.
    /// Returns those variables.
    pub(crate) fn unskolemize(&mut self, start: Term, skolems: &[NamedVariable]) -> Vec<Term> {
        let variables = self.table.unskolemize(start, skolems);
        self.output.note(|notes| notes.named_variables.extend(&variables));
        variables.into_iter().map(|it| it.term).collect()
    }
}
