//! Collecting the bounds on parameters, through whatever stands for them.

use smallvec::SmallVec;

use crate::hir::{BindingId, BindingKind, Code};
use crate::infer::{Bound, Need};
use crate::ty::Ty;

/// Uses further from a parameter than `p.a().b().c().d()` say nothing about it.
const MAX_PART_DEPTH: u8 = 4;

/// How many parameters one `if` can stand for.
const MAX_ALTERNATIVES: usize = 64;

/// Past this many bounds on one parameter, only those that say something new are kept.
const MAX_REPEATS: usize = 12;

/// An index into [`Sources`]. The first are the parameters, in order.
pub(super) type Origin = Option<usize>;

/// The bounds that one pass found.
#[derive(Debug, Default, PartialEq, Eq)]
pub(in crate::infer) struct Uses {
    /// By parameter.
    pub(in crate::infer) parameters: Vec<Vec<Bound>>,
    /// On parameters of the type's constructor, through the attributes that store them.
    pub(in crate::infer) stored: Vec<(usize, Vec<Bound>)>,
    /// On each lambda as a whole, with the range of its parameters.
    pub(in crate::infer) lambdas: Vec<(std::ops::Range<usize>, Vec<Bound>)>,
}

enum Source {
    Parameter,
    Stored(usize),
    Lambda(std::ops::Range<usize>),
    /// The element or result in these bounds, each given as a source and an index.
    Part {
        of: SmallVec<[(usize, usize); 1]>,
        depth: u8,
    },
    /// Sources of the other kinds.
    Either(Vec<usize>),
    VectorOf(usize),
}

pub(super) struct Sources(Vec<(Source, Vec<Bound>)>);

impl Sources {
    pub(super) fn new(parameters: usize) -> Sources {
        Sources((0..parameters).map(|_| (Source::Parameter, Vec::new())).collect())
    }

    fn add(&mut self, source: Source) -> usize {
        self.0.push((source, Vec::new()));
        self.0.len() - 1
    }

    pub(super) fn stored(&mut self, parameter: usize) -> usize {
        self.add(Source::Stored(parameter))
    }

    pub(super) fn stored_parameter(&self, origin: Origin) -> Option<usize> {
        match self.0[origin?].0 {
            Source::Stored(parameter) => Some(parameter),
            _ => None,
        }
    }

    pub(super) fn value_type_of(&self, source: usize) -> Option<Ty> {
        self.0[source].1.iter().find_map(|bound| match &bound.need {
            Need::Type(ty) if ty.is_value_type() => Some(ty.clone()),
            _ => None,
        })
    }

    pub(super) fn lambda(&mut self, code: &Code, parameters: &[BindingId]) -> Origin {
        parameters.iter().find(|&&it| code.bindings[it].annotation.is_none())?;
        let BindingKind::Parameter(first, _) = code.bindings[parameters[0]].kind else {
            return None;
        };
        Some(self.add(Source::Lambda(first..first + parameters.len())))
    }

    /// Only a vector of plain sources is followed, so forwarding a bound takes few steps.
    pub(super) fn vector_of(&mut self, element: Origin) -> Origin {
        let mut plain = self.alternatives(element?);
        plain.retain(|&it| !matches!(self.0[it].0, Source::VectorOf(_)));
        let element = self.add(Source::Either(plain));
        Some(self.add(Source::VectorOf(element)))
    }

    pub(super) fn either(&mut self, a: Origin, b: Origin) -> Origin {
        let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
        let mut all = [self.alternatives(a), self.alternatives(b)].concat();
        all.sort_unstable();
        all.dedup();
        all.truncate(MAX_ALTERNATIVES);
        Some(self.add(Source::Either(all)))
    }

    fn alternatives(&self, source: usize) -> Vec<usize> {
        match &self.0[source].0 {
            Source::Either(sources) => sources.clone(),
            _ => vec![source],
        }
    }

    pub(super) fn bound(&mut self, source: usize, bound: Bound) {
        match (&self.0[source].0, &bound.need) {
            (Source::Either(_), _) => {
                self.alternatives(source).into_iter().for_each(|it| self.bound(it, bound.clone()));
            }
            (&Source::VectorOf(element), Need::Type(Ty::Vector(parts) | Ty::Iterable(parts))) => {
                self.bound(element, Bound { need: Need::Type(parts.last().clone()), ..bound });
            }
            (&Source::VectorOf(element), Need::Type(ty))
                if ty.is_unknown() || *ty == Ty::Object =>
            {
                self.bound(element, bound);
            }
            (&Source::VectorOf(element), Need::Follows(_)) => {
                self.bound(element, Bound { need: Need::Follows(Ty::Pending), ..bound });
            }
            (Source::VectorOf(_), _) => {}
            _ => {
                let bounds = &mut self.0[source].1;
                let mut telling = bounds.iter().take(4 * MAX_REPEATS);
                if bounds.len() < MAX_REPEATS || !telling.any(|it| it.need == bound.need) {
                    bounds.push(bound);
                }
            }
        }
    }

    /// Adds a bound that has an element or a result, and returns a source that stands for it.
    pub(super) fn part(&mut self, source: usize, bound: Bound) -> Origin {
        let (mut of, mut depth) = (SmallVec::new(), 1);
        for source in self.alternatives(source) {
            match self.0[source].0 {
                Source::VectorOf(element)
                    if matches!(bound.need, Need::Index(_) | Need::Iterate(_)) =>
                {
                    return Some(element);
                }
                Source::VectorOf(_) => continue,
                Source::Part { depth: outer, .. } => depth = depth.max(outer + 1),
                _ => {}
            }
            of.push((source, self.0[source].1.len()));
            self.0[source].1.push(bound.clone());
        }
        (depth <= MAX_PART_DEPTH).then(|| self.add(Source::Part { of, depth }))
    }

    /// A part comes after what it is a part of, so going backwards nests each in its owner.
    pub(super) fn finish(mut self) -> Uses {
        let mut uses = Uses::default();
        while let Some((source, bounds)) = self.0.pop() {
            match source {
                Source::Parameter => uses.parameters.push(bounds),
                Source::Stored(parameter) if !bounds.is_empty() => {
                    uses.stored.push((parameter, bounds))
                }
                Source::Lambda(parameters) => uses.lambdas.push((parameters, bounds)),
                Source::Part { of, .. } => {
                    for (owner, index) in of {
                        use Need::{Call, Index, Iterate, Method};
                        if let Method(_, _, part) | Call(_, part) | Index(part) | Iterate(part) =
                            &mut self.0[owner].1[index].need
                        {
                            part.clone_from(&bounds);
                        }
                    }
                }
                _ => {}
            }
        }
        uses.parameters.reverse();
        uses.stored.reverse();
        uses
    }
}
