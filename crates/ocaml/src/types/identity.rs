//! What makes two abstract types, or two modules, the same one.
//!
//! What a functor declares has an identity that is built from the functor's argument. Applying the
//! functor puts the real argument in, so applications to one module agree wherever they are made.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::standard::StandardModule;

/// A deeper identity forgets its parts, and is then the same for every argument.
const MAX_DEPTH: u8 = 64;

/// Where an unknown module has a part in two identities, only so many levels can tell them apart.
const MAX_COMPARED: u8 = 8;

/// The identity of an abstract type or of a module. Only its hash is compared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Identity {
    hash: u64,
    pair: Option<Arc<Pair>>,
}

/// The parts of an identity that was declared inside a functor.
#[derive(Debug)]
struct Pair {
    /// The identity of the declaration, and then that of the argument.
    halves: [Identity; 2],
    depth: u8,
    has_unknown: bool,
}

impl PartialEq for Identity {
    fn eq(&self, other: &Identity) -> bool {
        self.hash == other.hash
    }
}

impl Eq for Identity {}

impl Identity {
    pub(crate) const fn new(hash: u64) -> Identity {
        Identity { hash, pair: None }
    }

    /// The identity of a library module, which is known before the module is read.
    pub(crate) const fn of_standard(module: StandardModule) -> Identity {
        Identity::new(u64::MAX - module.index() as u64)
    }

    /// This identity as declared inside a functor, if there is an argument.
    pub(crate) fn under(self, argument: Option<Identity>) -> Identity {
        let Some(argument) = argument else { return self };
        let hash = combine((self.hash, argument.hash));
        let depth = self.depth().max(argument.depth()) + 1;
        let has_unknown = self.has_unknown() || argument.has_unknown();
        let pair = (depth <= MAX_DEPTH)
            .then(|| Arc::new(Pair { halves: [self, argument], depth, has_unknown }));
        Identity { hash, pair }
    }

    /// The identity of a functor whose argument has this one.
    pub(crate) fn of_functor(argument: &Identity) -> Identity {
        argument.clone().under(Some(Identity::new(combine("functor"))))
    }

    /// Whether two types may be one. They may if they differ only where a functor was given an
    /// unknown module, which could be any.
    #[inline]
    pub(crate) fn may_be(&self, other: &Identity) -> bool {
        self == other || self.differs_only_in_unknowns(other, MAX_COMPARED)
    }

    fn differs_only_in_unknowns(&self, other: &Identity, depth: u8) -> bool {
        let (Some(own), Some(other)) = (&self.pair, &other.pair) else { return false };
        let may_be = |(a, b): (&Identity, &Identity)| {
            a == b
                || a.is_unknown()
                || b.is_unknown()
                || depth == 0
                || a.differs_only_in_unknowns(b, depth - 1)
        };
        (own.has_unknown || other.has_unknown) && own.halves.iter().zip(&other.halves).all(may_be)
    }

    /// Whether it is the default, which every unknown module has.
    fn is_unknown(&self) -> bool {
        self.hash == 0
    }

    fn has_unknown(&self) -> bool {
        self.is_unknown() || self.pair.as_ref().is_some_and(|it| it.has_unknown)
    }

    /// Whether it is declared inside a functor.
    pub(crate) fn is_from_functor(&self) -> bool {
        self.pair.is_some()
    }

    /// Whether the two are declared at one place in a functor, whatever its arguments.
    pub(crate) fn is_from_same_declaration(&self, other: &Identity) -> bool {
        matches!((&self.pair, &other.pair), (Some(a), Some(b)) if a.halves[0] == b.halves[0])
    }

    fn depth(&self) -> u8 {
        self.pair.as_ref().map_or(0, |it| it.depth)
    }
}

/// Which module stands for which, as a functor's argument does for its parameter.
#[derive(Clone, Default)]
pub(crate) struct Arguments {
    /// The argument for each parameter, by the hash of that one's identity.
    given: FxHashMap<u64, Identity>,
}

impl Arguments {
    pub(crate) fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// Whether something stands for this module already.
    pub(crate) fn has(&self, parameter: &Identity) -> bool {
        self.given.contains_key(&parameter.hash)
    }

    /// Says that `argument` stands for `parameter`.
    pub(crate) fn give(&mut self, parameter: &Identity, argument: Identity) {
        self.given.insert(parameter.hash, argument);
    }

    /// The identity with each argument in the place of its parameter.
    pub(crate) fn put_in(&mut self, identity: &Identity) -> Identity {
        match (self.given.get(&identity.hash), identity.pair.as_deref()) {
            (Some(known), _) => known.clone(),
            (None, None) => identity.clone(),
            (None, Some(Pair { halves: [own, argument], .. })) => {
                let result = self.put_in(own).under(Some(self.put_in(argument)));
                // Halves are shared, so without this the work could double at each level.
                self.given.insert(identity.hash, result.clone());
                result
            }
        }
    }
}

/// A hash of some parts, for use as an identity or a fingerprint.
pub(crate) fn combine(parts: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    parts.hash(&mut hasher);
    hasher.finish()
}
