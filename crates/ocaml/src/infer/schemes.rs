//! Between terms and schemes: generalising at the end of a definition, and instantiating.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use surmise_unify::{Term, View};

use super::{Inferrer, Problem};
use crate::types::{MAX_TYPE_PARTS, Part, Scheme, SchemeBuilder, Variance};

struct Freezer {
    builder: SchemeBuilder,
    /// For each term met, its part and how many parts it has when written out.
    frozen: FxHashMap<Term, (u32, usize)>,
    visits: usize,
}

impl Inferrer<'_> {
    /// The terms as a scheme. Variables that the current definition does not own become weak.
    pub(super) fn freeze(&mut self, roots: &[Term]) -> Scheme {
        let frozen = FxHashMap::with_capacity_and_hasher(14, Default::default());
        let mut freezer = Freezer { builder: SchemeBuilder::default(), frozen, visits: 0 };
        let parts: Option<SmallVec<[u32; 4]>> =
            roots.iter().map(|&root| Some(self.freeze_part(root, &mut freezer)?.0)).collect();
        self.solver.spend(freezer.visits);
        match parts {
            Some(parts) if !self.solver.is_exhausted() => freezer.builder.finish(&parts),
            _ => {
                self.report(self.context.range, Problem::TooLarge);
                Scheme::unknown(roots.len())
            }
        }
    }

    fn freeze_part(&mut self, term: Term, freezer: &mut Freezer) -> Option<(u32, usize)> {
        let term = self.solver.find(term);
        if let Some(&known) = freezer.frozen.get(&term) {
            return Some(known);
        }
        freezer.visits += 1;
        if freezer.visits > MAX_TYPE_PARTS || self.solver.is_exhausted() {
            return None;
        }
        let (mut arguments, mut size) = (SmallVec::<[u32; 4]>::new(), 1);
        let part = match self.solver.view(term) {
            View::Variable(_) if self.solver.level_of(term) > self.context.level => Part::Variable,
            View::Variable(_) => Part::Weak(self.weak_id(term)),
            View::Unknown => Part::Unknown,
            View::Apply(head, terms) => {
                let part = Part::Apply(head.clone(), terms.len() as u32);
                for argument in SmallVec::<[Term; 4]>::from_slice(terms) {
                    let (index, own_size) = self.freeze_part(argument, freezer)?;
                    arguments.push(index);
                    size += own_size;
                }
                part
            }
        };
        let frozen = (freezer.builder.add(part, &arguments), size);
        freezer.frozen.insert(term, frozen);
        (size <= MAX_TYPE_PARTS).then_some(frozen)
    }

    /// The scheme's roots, with `given` for its first variables.
    pub(super) fn instantiate_with(
        &mut self,
        scheme: &Scheme,
        given: &[Term],
    ) -> SmallVec<[Term; 4]> {
        scheme.weak_variables().for_each(|id| self.import_weak(id));
        scheme.instantiate(&mut self.solver, given, |id| self.weak.term(id))
    }

    /// The scheme's last root.
    pub(super) fn instantiate(&mut self, scheme: &Scheme) -> Term {
        self.instantiate_with(scheme, &[]).pop().unwrap_or_else(|| self.solver.unknown())
    }

    /// The relaxed value restriction: in the type of something computed, only the variables that
    /// occur covariantly may be generalised.
    pub(super) fn restrict(&mut self, ty: Term) {
        let level = self.solver.level();
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            self.solver.spend(1);
            if self.solver.level_of(term) <= level || !seen.insert(self.solver.find(term)) {
                continue;
            }
            let View::Apply(head, arguments @ [_, ..]) = self.solver.view(term) else { continue };
            let arguments: SmallVec<[_; 4]> = arguments
                .iter()
                .enumerate()
                .map(|(index, &it)| (it, self.catalog().variance(head, index)))
                .collect();
            for (argument, variance) in arguments {
                match variance {
                    Variance::Unused => {}
                    Variance::Covariant => pending.push(argument),
                    Variance::Weak => self.solver.lower(argument, level),
                }
            }
        }
    }
}
