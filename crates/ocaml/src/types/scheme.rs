//! Types that outlive a solver.
//!
//! A [`Scheme`] is a type as a flat list of parts, with its variables quantified. Items export
//! their types in this form, and each use instantiates one into its own solver.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::Term;

use super::{Head, Home, Solver, TypeId, WeakId};
use crate::standard::StandardModule;

/// One or more types, the roots, which share their variables.
///
/// Parts are shared as they were in the solver. That keeps schemes small, and it decides which
/// occurrences of a type take on an abbreviation together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scheme {
    stored: Arc<SchemeBuilder>,
}

/// One node of a type in a [`Scheme`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// A quantified variable. Each use of one variable is the same part.
    Variable,
    Weak(WeakId),
    Unknown,
    /// A constructor, with the number of its arguments.
    Apply(Head, u32),
    /// The part with this index, which contains this one.
    Cycle(u32),
}

/// A scheme that is being put together, part by part.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SchemeBuilder {
    /// The parts so far. Each comes after its arguments.
    parts: Vec<Part>,
    /// Indices into `parts`: the arguments of each part in turn, and then the roots.
    indices: SmallVec<[u32; 8]>,
    first_root: usize,
}

impl SchemeBuilder {
    /// Adds a part whose arguments have been added, and returns its index.
    #[inline]
    pub(crate) fn add(&mut self, part: Part, arguments: &[u32]) -> u32 {
        const TYPICAL_PARTS: usize = 6;
        if self.parts.is_empty() {
            self.parts.reserve_exact(TYPICAL_PARTS);
        }
        arguments.iter().for_each(|&it| self.indices.push(it));
        self.parts.push(part);
        self.parts.len() as u32 - 1
    }

    /// Says which part the [`Part::Cycle`] at `cycle` stands for, once that part has been added.
    pub(crate) fn close_cycle(&mut self, cycle: u32, target: u32) {
        self.parts[cycle as usize] = Part::Cycle(target);
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn finish(mut self, roots: &[u32]) -> Scheme {
        self.first_root = self.indices.len();
        self.indices.extend_from_slice(roots);
        Scheme { stored: Arc::new(self) }
    }
}

impl Scheme {
    /// A scheme with this many roots. The last is unknown, and the others are variables.
    pub(crate) fn unknown(roots: usize) -> Scheme {
        let mut builder = SchemeBuilder::default();
        let part = |index| if index == roots { Part::Unknown } else { Part::Variable };
        let roots: Vec<_> = (1..=roots).map(|index| builder.add(part(index), &[])).collect();
        builder.finish(&roots)
    }

    /// Each part with its arguments, which come before it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&Part, &[u32])> {
        let mut indices = &self.stored.indices[..];
        self.stored.parts.iter().map(move |part| {
            let arity = if let Part::Apply(_, arity) = part { *arity as usize } else { 0 };
            (part, indices.split_off(..arity).unwrap_or_default())
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.stored.len()
    }

    /// The indices of the parts that are its types.
    pub(crate) fn roots(&self) -> &[u32] {
        &self.stored.indices[self.stored.first_root..]
    }

    /// The outermost part of the last root.
    pub(crate) fn outermost(&self) -> Option<&Part> {
        self.stored.parts.get(*self.roots().last()? as usize)
    }

    /// Whether the roots before the last are its first variables, as for a type with no `constraint`.
    pub(crate) fn has_free_parameters(&self) -> bool {
        let parameters = &self.roots()[..self.roots().len().saturating_sub(1)];
        (0..).zip(parameters).all(|(index, &root)| {
            root == index && self.stored.parts[index as usize] == Part::Variable
        })
    }

    /// Whether the arguments of the last root are the other roots, in their order.
    pub(crate) fn passes_on_its_parameters(&self) -> bool {
        let Some((&last, parameters)) = self.roots().split_last() else { return false };
        let arguments = self.parts().nth(last as usize).map_or(&[][..], |(_, arguments)| arguments);
        arguments == parameters
            || !self.has_free_parameters() && arguments.len() == parameters.len()
    }

    /// Which of the other roots the last root is, if it is one.
    pub(crate) fn parameter_index(&self) -> Option<usize> {
        let (last, parameters) = self.roots().split_last()?;
        parameters.iter().position(|it| it == last)
    }

    /// Whether the last roots clash in an arrow, a tuple or a predefined type. Other parts could be
    /// equal under another name, and are passed over.
    pub(crate) fn plainly_differs_from(&self, other: &Scheme) -> bool {
        const MAX_PAIRS: usize = 200;
        let is_plain = |part: &Part| match part {
            Part::Apply(Head::Named(id), _) => {
                id.home == Home::Library(StandardModule::PREDEFINED) && !id.is_abbreviation
            }
            _ => matches!(part, Part::Apply(Head::Arrow(_) | Head::Tuple, _)),
        };
        let [own_parts, other_parts] = [self, other].map(|it| it.parts().collect::<Vec<_>>());
        let mut pending = Vec::from_iter(self.roots().last().zip(other.roots().last()));
        for _ in 0..MAX_PAIRS {
            let Some((&a, &b)) = pending.pop() else { break };
            let (a, a_arguments) = own_parts[a as usize];
            let (b, b_arguments) = other_parts[b as usize];
            if is_plain(a) && is_plain(b) {
                if a != b {
                    return true;
                }
                pending.extend(a_arguments.iter().zip(b_arguments));
            }
        }
        false
    }

    /// This scheme without its last root.
    pub(crate) fn parameters(&self) -> Scheme {
        let SchemeBuilder { parts, indices, first_root } = &*self.stored;
        let indices = indices[..indices.len().saturating_sub(1).max(*first_root)].into();
        Scheme {
            stored: Arc::new(SchemeBuilder {
                parts: parts.clone(),
                indices,
                first_root: *first_root,
            }),
        }
    }

    /// This scheme with other declared types in the places of its own, if each has one.
    pub(crate) fn renamed(&self, rename: impl Fn(TypeId) -> Option<TypeId>) -> Option<Scheme> {
        let SchemeBuilder { parts, indices, first_root } = &*self.stored;
        let mut parts = parts.clone();
        for part in &mut parts {
            if let Part::Apply(Head::Named(id), _) = part {
                *id = rename(*id)?;
            }
        }
        let indices = SmallVec::from_slice(indices);
        let stored = Arc::new(SchemeBuilder { parts, indices, first_root: *first_root });
        Some(Scheme { stored })
    }

    /// The declared types that it mentions, some more than once.
    pub(crate) fn named_types(&self) -> impl Iterator<Item = TypeId> {
        self.stored.parts.iter().filter_map(|part| match part {
            Part::Apply(Head::Named(id), _) => Some(*id),
            _ => None,
        })
    }

    pub(crate) fn weak_variables(&self) -> impl Iterator<Item = WeakId> {
        self.stored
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
        self.instantiate_around(solver, given, &[], weak)
    }

    /// The roots as terms, where the terms for some parts are `known`, by their indices.
    #[inline]
    pub(crate) fn instantiate_around(
        &self,
        solver: &mut Solver,
        given: &[Term],
        known: &[Option<Term>],
        weak: impl Fn(WeakId) -> Option<Term>,
    ) -> SmallVec<[Term; 4]> {
        if solver.is_exhausted() {
            return SmallVec::from_elem(solver.unknown(), self.roots().len());
        }
        let mut given = given.iter().copied();
        let mut terms = SmallVec::<[Term; 16]>::new();
        let mut cycles = Vec::new();
        for (part, arguments) in self.parts() {
            if let Some(&Some(term)) = known.get(terms.len()) {
                terms.push(term);
                continue;
            }
            let term = match part {
                Part::Cycle(target) => {
                    let variable = solver.variable();
                    cycles.push((variable, *target));
                    variable
                }
                Part::Variable => given.next().unwrap_or_else(|| solver.variable()),
                Part::Weak(id) => weak(*id).unwrap_or_else(|| solver.variable()),
                Part::Unknown => solver.unknown(),
                // The two commonest heads are built directly, which is much faster than cloning one.
                Part::Apply(head, _) => match (head, arguments) {
                    (&Head::Named(id), []) => solver.apply(Head::Named(id), &[]),
                    (Head::Arrow(None), &[a, b]) => {
                        solver.apply(Head::Arrow(None), &[terms[a as usize], terms[b as usize]])
                    }
                    _ => {
                        let arguments: SmallVec<[Term; 4]> =
                            arguments.iter().map(|&it| terms[it as usize]).collect();
                        solver.apply(head.clone(), &arguments)
                    }
                },
            };
            terms.push(term);
        }
        for &(variable, target) in &cycles {
            solver.tie(variable, terms[target as usize]);
        }
        let mut roots = SmallVec::new();
        self.roots().iter().for_each(|&root| roots.push(terms[root as usize]));
        roots
    }
}
