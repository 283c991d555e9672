//! The names that can be written without a qualifier at a place in an item.

use rustc_hash::FxHashSet;
use surmise_base::{Key, Scope};
use surmise_syntax::TextSize;

use crate::hir::{DefId, Namespace, blocks};
use crate::queries::exports;
use crate::solution::Solution;
use crate::standard::Version;
use crate::types::{Entity, Entry, Module, Origin};

/// A name in scope.
#[derive(Clone)]
pub(crate) struct Visible {
    pub(crate) entry: Entry,
    pub(crate) provenance: Provenance,
}

/// How a name comes to be in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Provenance {
    /// The item itself declares it.
    Own(DefId),
    /// An item above declares it.
    Above,
    /// It is a member of a module that the file or its build opens.
    Opened,
    /// It is in the part of the standard library that is always open.
    Standard,
}

impl Visible {
    pub(crate) fn name(&self) -> &str {
        &self.entry.key.name
    }

    pub(crate) fn namespace(&self) -> Namespace {
        Namespace::of(&self.entry.key)
    }
}

/// The names in scope at an offset, nearest first. One that another hides is left out.
pub(crate) fn names_at(solution: Solution<'_>, offset: TextSize) -> Vec<Visible> {
    let Solution { db, item, inference, .. } = solution;
    let mut collector = Collector { solution, seen: FxHashSet::default(), found: Vec::new() };
    collector.add_own(offset);
    collector.add_above();
    for module in inference.lookup.prelude(db, item.file(db)).opened.iter().rev() {
        collector.add_members(module, Provenance::Opened);
    }
    for module in inference.catalog(db).always_open() {
        collector.add_members(module, Provenance::Standard);
    }
    collector.found
}

/// The members of a module that the file's version of OCaml has.
pub(crate) fn members_of(solution: Solution<'_>, module: &Module) -> Vec<Entry> {
    let Solution { db, item, inference, .. } = solution;
    let Module::Structure(signature) = inference.lookup.force(db, module) else {
        return Vec::new();
    };
    let catalog = inference.catalog(db);
    let version = Version::of(db, item.file(db));
    let exists =
        |it: &&Entry| version.is_none_or(|at| catalog.availability(it.origin).includes(at));
    signature.visible().filter(exists).cloned().collect()
}

struct Collector<'a> {
    solution: Solution<'a>,
    seen: FxHashSet<Key>,
    found: Vec<Visible>,
}

impl Collector<'_> {
    fn add(&mut self, entry: Entry, provenance: Provenance) {
        if self.seen.insert(entry.key.clone()) {
            self.found.push(Visible { entry, provenance });
        }
    }

    fn add_members(&mut self, module: &Module, provenance: Provenance) {
        members_of(self.solution, module).into_iter().for_each(|it| self.add(it, provenance));
    }

    fn add_own(&mut self, offset: TextSize) {
        let Solution { item, body, inference, .. } = self.solution;
        let holds = |scope| match scope {
            Scope::Local(range) => range.contains_inclusive(offset),
            Scope::From(start) | Scope::Through(start, _) => start <= offset,
            Scope::File | Scope::Member => false,
        };
        let mut defs: Vec<_> = body.defs.iter().filter(|(_, it)| holds(it.scope)).collect();
        defs.sort_by_key(|(_, it)| std::cmp::Reverse(it.word.range.start()));
        let opens = inference.notes.opens.iter();
        let mut opens: Vec<_> = opens.filter(|it| it.extent.contains_inclusive(offset)).collect();
        opens.sort_by_key(|it| it.extent.start());
        for (id, def) in defs {
            while let Some(open) = opens.pop_if(|it| it.extent.start() > def.word.range.start()) {
                self.add_members(&open.module, Provenance::Opened);
            }
            let entity = inference.notes.defs.get(id).cloned().unwrap_or(Entity::Unknown);
            let key = body.names[def.word.name].clone();
            let origin = Some(Origin::Local(item, id));
            self.add(Entry { key, entity, origin }, Provenance::Own(id));
        }
        opens.iter().rev().for_each(|it| self.add_members(&it.module, Provenance::Opened));
    }

    fn add_above(&mut self) {
        let Solution { db, item, .. } = self.solution;
        let blocks = blocks(db, item.file(db));
        let last_open = blocks.context(item).last_open;
        let opened = last_open.map_or(&[][..], |it| &exports(db, it).opened);
        let mut opened = opened.iter().rev().peekable();
        for (block, below) in blocks.scopes_of(item) {
            let position = below.position(db);
            let above = block.members.partition_point(|it| it.position(db) < position);
            for &declarer in block.members[..above].iter().rev() {
                let opens_before = blocks.context(declarer).opens_before;
                while let Some(open) = opened.next_if(|it| it.number >= opens_before) {
                    self.add_members(&open.module, Provenance::Opened);
                }
                for entry in exports(db, declarer).members.entries().iter().rev() {
                    self.add(entry.clone(), Provenance::Above);
                }
            }
            let header = blocks.context(below).header;
            let interior = header.and_then(|it| exports(db, it).interior.as_ref());
            for parameter in interior.iter().flat_map(|it| &it.parameters) {
                self.add(parameter.clone(), Provenance::Above);
            }
        }
        opened.for_each(|it| self.add_members(&it.module, Provenance::Opened));
    }
}
