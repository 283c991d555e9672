//! Types that outlive a solver.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::Term;

use super::{Head, Solver, TypeId, WeakId};

/// One or more types, the roots, which share their variables.
///
/// Parts are shared as they were in the solver. That keeps schemes small, and it decides which
/// occurrences of a type take on an abbreviation together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scheme(Arc<SchemeBuilder>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Variable,
    Weak(WeakId),
    Unknown,
    /// With the number of its arguments.
    Apply(Head, u32),
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SchemeBuilder {
    /// Each comes after its arguments.
    parts: Vec<Part>,
    /// Indices into `parts`: the arguments of each part in turn, and then the roots.
    links: SmallVec<[u32; 8]>,
    first_root: usize,
}

impl SchemeBuilder {
    pub(crate) fn add(&mut self, part: Part, arguments: &[u32]) -> u32 {
        self.links.extend_from_slice(arguments);
        self.parts.push(part);
        self.parts.len() as u32 - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn finish(mut self, roots: &[u32]) -> Scheme {
        self.first_root = self.links.len();
        self.links.extend_from_slice(roots);
        Scheme(Arc::new(self))
    }
}

impl Scheme {
    /// A scheme with this many roots, of which all but the last are variables.
    pub(crate) fn unknown(roots: usize) -> Scheme {
        let mut builder = SchemeBuilder::default();
        let part = |index| if index == roots { Part::Unknown } else { Part::Variable };
        let roots: Vec<_> = (1..=roots).map(|index| builder.add(part(index), &[])).collect();
        builder.finish(&roots)
    }

    /// Each part with its arguments, which come before it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&Part, &[u32])> {
        let mut links = &self.0.links[..];
        self.0.parts.iter().map(move |part| {
            let arity = if let Part::Apply(_, arity) = part { *arity as usize } else { 0 };
            (part, links.split_off(..arity).unwrap_or_default())
        })
    }

    pub(crate) fn roots(&self) -> &[u32] {
        &self.0.links[self.0.first_root..]
    }

    /// The outermost part of the last root.
    pub(crate) fn outermost(&self) -> Option<&Part> {
        self.0.parts.get(*self.roots().last()? as usize)
    }

    pub(crate) fn named_types(&self) -> impl Iterator<Item = TypeId> {
        self.0.parts.iter().filter_map(|part| match part {
            Part::Apply(Head::Named(id), _) => Some(*id),
            _ => None,
        })
    }

    pub(crate) fn weak_variables(&self) -> impl Iterator<Item = WeakId> {
        self.0
            .parts
            .iter()
            .filter_map(|part| if let Part::Weak(id) = part { Some(*id) } else { None })
    }

    /// The roots as terms. The first variables become `given`, and the others are fresh.
    pub(crate) fn instantiate(
        &self,
        solver: &mut Solver,
        given: &[Term],
        weak: impl Fn(WeakId) -> Option<Term>,
    ) -> SmallVec<[Term; 4]> {
        if solver.is_exhausted() {
            return SmallVec::from_elem(solver.unknown(), self.roots().len());
        }
        let mut given = given.iter().copied();
        let mut terms = SmallVec::<[Term; 16]>::new();
        for (part, arguments) in self.parts() {
            let term = match part {
                Part::Variable => given.next().unwrap_or_else(|| solver.variable()),
                Part::Weak(id) => weak(*id).unwrap_or_else(|| solver.variable()),
                Part::Unknown => solver.unknown(),
                Part::Apply(head, _) => match *arguments {
                    [] => solver.apply(head.clone(), &[]),
                    [a, b] => solver.apply(head.clone(), &[terms[a as usize], terms[b as usize]]),
                    _ => {
                        let arguments: SmallVec<[Term; 4]> =
                            arguments.iter().map(|&it| terms[it as usize]).collect();
                        solver.apply(head.clone(), &arguments)
                    }
                },
            };
            terms.push(term);
        }
        self.roots().iter().map(|&root| terms[root as usize]).collect()
    }
}
