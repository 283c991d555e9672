//! Large types that are stored once, however many values have them.
//!
//! Each large part of a value's type that has no variables becomes a [`Head::Shared`]. To the solver
//! that is an abbreviation with no name, which it expands only if it must look inside.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_unify::Term;

use super::{Part, Scheme, SchemeBuilder, Sharing};
use crate::types::{Head, Solver, TypeId};

/// A type of fewer parts than this is cheaper to copy than to share.
const MANY_PARTS: usize = 128;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shared {
    pub(crate) scheme: Scheme,
    /// How many parts it has when written out.
    pub(crate) size: usize,
    /// Those that it mentions, each once.
    pub(crate) types: Box<[TypeId]>,
}

impl Shared {
    pub(crate) fn instance(&self, solver: &mut Solver, sharing: Sharing) -> Term {
        let mut roots = self.scheme.instantiate_around(solver, &[], &[], sharing, |_| None);
        roots.pop().unwrap_or_else(|| solver.unknown())
    }

    pub(super) fn part(scheme: Scheme, size: usize) -> Part {
        let mut seen = FxHashSet::default();
        let types = scheme.named_types().filter(|&id| seen.insert(id)).collect();
        Part::Apply(Head::Shared(Arc::new(Shared { scheme, size, types })), 0)
    }
}

/// Of a part that could be shared, with all that is below it.
#[derive(Clone, Copy)]
struct Measure {
    written: usize,
    /// Here a shared part counts as one.
    stored: usize,
}

impl Scheme {
    /// The same type, with its large parts shared.
    pub(crate) fn with_sharing(self) -> Scheme {
        if self.0.parts.len() < MANY_PARTS {
            return self;
        }
        let mut parts: Vec<(Part, &[u32])> = self.parts().map(|it| (it.0.clone(), it.1)).collect();
        let mut measures: Vec<Option<Measure>> = Vec::with_capacity(parts.len());
        for index in 0..parts.len() {
            let mut measure = measure(&parts[index], &measures);
            if let Some(large) = measure.as_mut().filter(|it| it.stored >= MANY_PARTS) {
                let scheme = reachable(&parts, &[index as u32]);
                parts[index] = (Shared::part(scheme, large.written), &[]);
                large.stored = 1;
            }
            measures.push(measure);
        }
        reachable(&parts, self.roots())
    }
}

fn measure(
    &(ref part, arguments): &(Part, &[u32]),
    earlier: &[Option<Measure>],
) -> Option<Measure> {
    let written = match part {
        Part::Apply(Head::Shared(shared), _) => shared.size,
        Part::Apply(Head::Arrow(_) | Head::Tuple | Head::Named(_), _) => 1,
        _ => return None,
    };
    arguments.iter().try_fold(Measure { written, stored: 1 }, |sum, &index| {
        let Measure { written, stored } = earlier[index as usize]?;
        Some(Measure { written: sum.written.saturating_add(written), stored: sum.stored + stored })
    })
}

/// A scheme of the parts that the roots lead to.
fn reachable(parts: &[(Part, &[u32])], roots: &[u32]) -> Scheme {
    let (mut reached, mut pending) = (BTreeSet::new(), roots.to_vec());
    while let Some(index) = pending.pop() {
        if reached.insert(index) {
            pending.extend_from_slice(parts[index as usize].1);
        }
    }
    let places: FxHashMap<u32, u32> = reached.iter().copied().zip(0..).collect();
    let moved = |old: &[u32]| old.iter().map(|it| places[it]).collect::<Vec<_>>();
    let mut builder = SchemeBuilder::default();
    for (part, arguments) in reached.into_iter().map(|it| &parts[it as usize]) {
        let part = match part {
            Part::Cycle(target) => Part::Cycle(places[target]),
            other => other.clone(),
        };
        builder.add(part, &moved(arguments));
    }
    builder.finish(&moved(roots))
}
