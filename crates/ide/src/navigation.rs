//! Finding things: definitions, references, implementations, and values by their type.

mod implementations;
mod interfaces;
mod rename;
mod search;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{File, Item, Shorthand, Span, Symbol, dependency_order};
use surmise_syntax::{TextRange, TextSize};

pub use self::implementations::Relative;
use crate::{Analysis, InFile, Place};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub is_declaration: bool,
    pub is_write: bool,
}

/// An [`Occurrence`], with what a rename must know of it.
pub(crate) struct Spelt {
    pub(crate) range: TextRange,
    pub(crate) is_declaration: bool,
    is_write: bool,
    pub(crate) shorthand: Option<Shorthand>,
}

impl Spelt {
    /// What a rename replaces.
    pub(crate) fn replaced(&self) -> TextRange {
        self.shorthand.as_ref().map_or(self.range, |it| it.range)
    }

    fn occurrence(self) -> Occurrence {
        Occurrence {
            range: self.range,
            is_declaration: self.is_declaration,
            is_write: self.is_write,
        }
    }
}

/// The declarations that are tied to a symbol, in either direction and at any distance.
pub(crate) struct Family {
    pub(crate) members: FxHashSet<Span>,
    /// The files in which a member could be named, this one first.
    pub(crate) files: Vec<File>,
}

impl Analysis {
    /// The name in the declaration of what is at `offset`, if that is in this file.
    pub fn definition(&self, offset: TextSize) -> Option<TextRange> {
        let (item, symbol) = self.name_at(offset)?.symbol?;
        self.place(item.span(symbol.range)).here()
    }

    /// The name in the declaration of what is at `offset`, in any file. From a declaration, it
    /// leads to the one in the [`Self::counterpart`].
    pub fn definition_in_project(&self, offset: TextSize) -> Option<Place> {
        let name = self.name_at(offset)?;
        let declared = name.symbol.map(|(item, symbol)| item.span(symbol.range));
        let across = declared.filter(|_| name.is_declaration).and_then(|it| self.across(it));
        Some(self.place(across.or(declared).or(name.described_at)?))
    }

    fn across(&self, declaration: Span) -> Option<Span> {
        let counterpart = self.file.surroundings(&self.db).counterpart?;
        let ties = [self.file, counterpart].into_iter().flat_map(|file| self.ties_of(file));
        let mut tied = ties.filter(|pair| pair.contains(&declaration)).flatten();
        tied.find(|&span| self.file_of(span) == counterpart)
    }

    /// The interface of this implementation, or the implementation of this interface.
    pub fn counterpart(&self) -> Option<&Path> {
        self.file.surroundings(&self.db).counterpart?.path(&self.db).as_deref()
    }

    /// The declarations in this file of the types named in the type of what is at `offset`.
    pub fn type_definitions(&self, offset: TextSize) -> Vec<TextRange> {
        self.type_definitions_in_project(offset).iter().filter_map(Place::here).collect()
    }

    pub fn type_definitions_in_project(&self, offset: TextSize) -> Vec<Place> {
        let Some(pointed) = self.pointed(offset) else { return Vec::new() };
        let descriptions =
            pointed.expression.iter().chain(pointed.symbol.as_ref().map(|it| &it.description));
        let names = descriptions.filter_map(|it| it.ty.as_ref()).flat_map(|ty| &ty.names);
        let mut seen = FxHashSet::default();
        names
            .filter(|it| seen.insert(it.declaration))
            .map(|it| self.place(it.declaration))
            .collect()
    }

    /// The declarations and uses in this file of the symbol at `offset` and of those tied to it, in
    /// source order.
    pub fn occurrences(&self, offset: TextSize) -> Vec<Occurrence> {
        let Some((item, symbol)) = self.name_at(offset).and_then(|name| name.symbol) else {
            return Vec::new();
        };
        let family = self.tied(item.span(symbol.range), &[self.file]);
        self.occurrences_in(self.file, &family).into_iter().map(Spelt::occurrence).collect()
    }

    /// The declarations and uses of the symbol at `offset` in every file that the project has
    /// loaded, this file first.
    pub fn occurrences_in_project(&self, offset: TextSize) -> Vec<InFile<Occurrence>> {
        let Some((item, symbol)) = self.name_at(offset).and_then(|name| name.symbol) else {
            return Vec::new();
        };
        let family = self.family(item, symbol);
        let mut found = Vec::new();
        for &file in &family.files {
            let occurrences =
                self.occurrences_in(file, &family.members).into_iter().map(Spelt::occurrence);
            found.extend(occurrences.map(|value| InFile { file: self.other_file(file), value }));
        }
        found
    }

    pub(crate) fn occurrences_in(&self, file: File, family: &FxHashSet<Span>) -> Vec<Spelt> {
        let mut found = Vec::new();
        for (item, start) in self.all_items_of(file) {
            let facts = self.facts_for_a_pass(item);
            let in_file = |it: &Option<Shorthand>| {
                it.clone().map(|it| Shorthand { range: it.range + start, ..it })
            };
            let declared = facts.symbols.iter().filter(|it| family.contains(&item.span(it.range)));
            found.extend(declared.map(|symbol| Spelt {
                range: symbol.range + start,
                is_declaration: true,
                is_write: true,
                shorthand: in_file(&symbol.shorthand),
            }));
            let used = facts.references.iter();
            let used = used.filter(|it| it.target.is_some_and(|target| family.contains(&target)));
            found.extend(used.map(|reference| Spelt {
                range: reference.range + start,
                is_declaration: false,
                is_write: reference.is_write,
                shorthand: in_file(&reference.shorthand),
            }));
        }
        found.sort_by_key(|it| it.range.start());
        found.dedup_by_key(|it| it.range);
        found
    }

    pub(crate) fn family(&self, item: Item, symbol: &Symbol) -> Family {
        let name = symbol.name.as_str();
        let start = item.span(symbol.range);
        let mut members = FxHashSet::from_iter([start]);
        // A tie can lead to a file that still others use.
        loop {
            let files = self.users_of(members.iter().map(|&it| self.file_of(it)).collect());
            let mentions = |file: &File| *file == self.file || file.text(&self.db).contains(name);
            let own = |file: &File| !file.standing(&self.db).is_installed;
            // A file can tie two others' declarations without naming either.
            let tying: Vec<File> = files.iter().copied().filter(own).collect();
            let tied = self.tied(start, &tying);
            if tied.len() <= members.len() {
                let declares = |file: &File| members.iter().any(|&it| self.file_of(it) == *file);
                let is_searched = |file: &File| mentions(file) && (own(file) || declares(file));
                return Family { files: files.into_iter().filter(is_searched).collect(), members };
            }
            members = tied;
        }
    }

    /// These files and all that depend on them: this one, and then by their paths.
    pub(crate) fn users_of(&self, mut reached: FxHashSet<File>) -> Vec<File> {
        let files = self.db.files();
        let positions: FxHashMap<File, usize> = files.iter().copied().zip(0..).collect();
        let dependencies = |index: usize| files[index].surroundings(&self.db).dependencies();
        dependency_order(
            files.len(),
            |index| dependencies(index).map(|file| positions[&file]),
            |group| {
                let needed = group.iter().flat_map(|&it| dependencies(it).chain([files[it]]));
                if { needed }.any(|it| reached.contains(&it)) {
                    reached.extend(group.iter().map(|&it| files[it]));
                }
            },
        );
        reached.insert(self.file);
        let mut users: Vec<File> = reached.into_iter().collect();
        users.sort_by_key(|&file| (file != self.file, file.path(&self.db)));
        users
    }

    /// The declarations that these files tie to `start`, which is one of them.
    fn tied(&self, start: Span, files: &[File]) -> FxHashSet<Span> {
        let mut ties = FxHashMap::<Span, Vec<Span>>::default();
        for [first, second] in files.iter().flat_map(|&file| self.ties_of(file)) {
            ties.entry(first).or_default().push(second);
            ties.entry(second).or_default().push(first);
        }
        let mut family = FxHashSet::default();
        let mut pending = vec![start];
        while let Some(member) = pending.pop() {
            family.insert(member);
            pending.extend(ties.remove(&member).unwrap_or_default());
        }
        family
    }

    pub(crate) fn ties_of(&self, file: File) -> Vec<[Span; 2]> {
        self.infer(file);
        if let Some(modules) = self.language().implementation.modules() {
            return modules.ties(&self.db, file);
        }
        let mut ties = Vec::new();
        for (item, _) in self.all_items_of(file) {
            for symbol in &self.facts(item).symbols {
                ties.extend(symbol.tied_to.iter().map(|&other| [item.span(symbol.range), other]));
            }
        }
        ties
    }
}
