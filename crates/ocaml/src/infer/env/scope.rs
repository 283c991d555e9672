//! The names that an item binds and the modules that it opens, as inference goes through it.
//!
//! It is one stack. Each binding remembers the one that it hides, so finding a name and ending a
//! scope both cost only what they touch.

use surmise_base::index_of;
use surmise_syntax::TextSize;
use surmise_unify::Term;

use crate::hir::{NameId, Word};
use crate::types::{Entity, Module, Origin};

/// The index of no binding.
const NONE: u32 = u32::MAX;

/// The names that the item has bound and the modules that it has opened, so far.
pub(crate) struct Scope {
    bound: Vec<Bound>,
    /// For each of the item's names, the index in `bound` of its nearest binding.
    newest: Vec<u32>,
    opens: Vec<LocalOpen>,
}

/// A module that the item has opened.
struct LocalOpen {
    /// How many names were bound before it. It hides those, and later ones hide its members.
    bound_before: usize,
    module: Module,
    /// Where the module is named.
    at: TextSize,
}

/// One binding of a name.
struct Bound {
    word: Word,
    /// The index of the binding that it hides.
    hides: u32,
    found: Found,
}

/// What a name means, and where that is declared.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) entity: Entity,
    pub(crate) origin: Option<Origin>,
}

impl Found {
    pub(crate) const UNKNOWN: Found = Found { entity: Entity::Unknown, origin: None };

    /// The module that it is. Anything else counts as an unknown module.
    pub(crate) fn module(self) -> Module {
        if let Entity::Module(module) = self.entity { module } else { Module::Unknown }
    }
}

/// How much was in scope at some point.
#[derive(Clone, Copy)]
pub(crate) struct ScopeMark {
    names: usize,
    opens: usize,
}

/// A variable that the item itself binds.
pub(crate) struct LocalVariable {
    pub(crate) ty: Term,
    pub(crate) origin: Option<Origin>,
}

/// Something in scope that may give a name its meaning.
pub(super) enum Layer<'s> {
    Bound(&'s Found),
    /// A module, and where it is named.
    Opened(&'s Module, TextSize),
}

impl Scope {
    /// An empty scope, for an item that mentions this many distinct names.
    pub(crate) fn new(names: usize) -> Scope {
        Scope {
            bound: Vec::with_capacity(names.min(16)),
            newest: vec![NONE; names],
            opens: Vec::new(),
        }
    }

    pub(crate) fn mark(&self) -> ScopeMark {
        ScopeMark { names: self.bound.len(), opens: self.opens.len() }
    }

    /// Ends the scope of everything since the mark.
    pub(crate) fn restore(&mut self, mark: ScopeMark) {
        for bound in self.bound.drain(mark.names..).rev() {
            self.newest[index_of(bound.word.name)] = bound.hides;
        }
        self.opens.truncate(mark.opens);
    }

    pub(crate) fn bind(&mut self, word: Word, entity: Entity, origin: Option<Origin>) {
        let hides =
            std::mem::replace(&mut self.newest[index_of(word.name)], self.bound.len() as u32);
        self.bound.push(Bound { word, hides, found: Found { entity, origin } });
    }

    /// Opens a module. Opening the last one again, with nothing bound since, changes nothing.
    /// Returns whether it did change something.
    pub(crate) fn open(&mut self, module: Module, at: TextSize) -> bool {
        let bound_before = self.bound.len();
        let is_same =
            |last: &LocalOpen| last.bound_before == bound_before && last.module.is(&module);
        let is_new = !self.opens.last().is_some_and(is_same);
        if is_new {
            self.opens.push(LocalOpen { bound_before, module, at });
        }
        is_new
    }

    /// How many names are bound, hidden ones included.
    pub(crate) fn name_count(&self) -> usize {
        self.bound.len()
    }

    /// The newest binding of the name, unless it is among the first `older` bindings.
    pub(crate) fn bound_since(&self, name: NameId, older: usize) -> Option<(Word, &Found)> {
        let index = self.newest[index_of(name)] as usize;
        self.bound.get(index).filter(|_| index >= older).map(|it| (it.word, &it.found))
    }

    /// The variable that a name means, if no opened module could hide it. Most uses of a name are
    /// of this kind, and this spares them the general search.
    #[inline]
    pub(crate) fn local(&self, name: NameId) -> Option<LocalVariable> {
        let index = self.newest[index_of(name)] as usize;
        let Found { entity: Entity::Local(ty), origin } = self.bound.get(index)?.found else {
            return None;
        };
        self.opens
            .last()
            .is_none_or(|open| open.bound_before <= index)
            .then_some(LocalVariable { ty, origin })
    }

    /// The bindings of a name and the opened modules, nearest first.
    pub(super) fn layers(&self, name: NameId) -> impl Iterator<Item = Layer<'_>> {
        let mut opens = self.opens.iter().rev().peekable();
        let mut next = self.newest[index_of(name)] as usize;
        std::iter::from_fn(move || {
            let bound = self.bound.get(next);
            if let Some(open) = opens.next_if(|open| bound.is_none() || open.bound_before > next) {
                return Some(Layer::Opened(&open.module, open.at));
            }
            next = bound?.hides as usize;
            Some(Layer::Bound(&bound?.found))
        })
    }

    /// The modules that are open, the first first.
    pub(crate) fn opened(&self) -> impl ExactSizeIterator<Item = &Module> + DoubleEndedIterator {
        self.opens.iter().map(|open| &open.module)
    }

    /// The bindings after the `older` ones, the first first.
    pub(crate) fn all_since(
        &self,
        older: usize,
    ) -> impl DoubleEndedIterator<Item = (Word, &Found)> {
        self.bound.iter().skip(older).map(|it| (it.word, &it.found))
    }
}
