//! Finding a library of the project by its name.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_ide::Name;

use super::folder::Folder;
use super::stanzas::Stanza;
use super::walk::Walk;
use super::{Tree, buildable};
use crate::disk::Disk;
use crate::paths::shown_from;

/// Joins a library's private name to the project within which it holds.
const SCOPE_MARK: &str = " in ";

/// The libraries that are followed from one stanza.
const MAX_FOLLOWED: usize = 1_000;

pub(super) struct Index {
    pub(super) walk: Walk,
    /// By public name, and by private name with its scope. Several have one name if conditions
    /// choose between them.
    libraries: FxHashMap<Name, Vec<Declaration>>,
}

#[derive(Clone)]
pub(super) struct Declaration {
    pub(super) folder: Arc<Folder>,
    pub(super) stanza: Arc<Stanza>,
    /// Among the folder's buildable stanzas.
    pub(super) position: usize,
    pub(super) is_enabled: Option<bool>,
}

/// What a name means among the project's libraries.
pub(super) enum Meaning {
    Library(Declaration),
    /// Only a build can tell which of several it is.
    Undecided,
    Outside,
}

impl Index {
    pub(super) fn declarations(&self, key: &str) -> &[Declaration] {
        self.libraries.get(key).map_or(&[], Vec::as_slice)
    }

    /// A disabled library is taken if there is no other, for the sake of its disabled users.
    pub(super) fn meaning(&self, key: &str) -> Meaning {
        let all = self.declarations(key);
        let with = |value| all.iter().filter(move |it| it.is_enabled == value);
        let chosen = match with(Some(true)).next() {
            None if with(None).count() > 1 => return Meaning::Undecided,
            enabled => enabled.or(with(None).next()).or(all.first()),
        };
        chosen.cloned().map_or(Meaning::Outside, Meaning::Library)
    }

    pub(super) fn library(&self, key: &str) -> Option<Declaration> {
        if let Meaning::Library(declaration) = self.meaning(key) { Some(declaration) } else { None }
    }

    /// The key of the library that a name means in a folder. Projects within one workspace, such as
    /// a class's submissions, may each have a `lib`.
    pub(super) fn key(&self, name: &str, folder: &Folder) -> Name {
        let private = private_key(name, folder);
        if self.libraries.contains_key(&private) { private } else { name.into() }
    }

    /// The names by which a folder can mean the project's libraries.
    pub(super) fn names_in<'a>(&'a self, folder: &'a Folder) -> impl Iterator<Item = &'a str> {
        self.libraries.keys().filter_map(move |key| match key.split_once(SCOPE_MARK) {
            Some((name, _)) => (private_key(name, folder) == *key).then_some(name),
            None => Some(key.as_str()),
        })
    }

    /// A library of this name that only its own project can use.
    pub(super) fn private_elsewhere(&self, name: &str) -> Option<&Declaration> {
        let named = self.libraries.iter().filter(|(key, _)| name_in(key) == name);
        named.flat_map(|(_, all)| all).min_by_key(|it| &it.folder.path)
    }

    /// The keys of the libraries that a stanza names outright.
    pub(super) fn needs<'a>(&'a self, stanza: &'a Stanza, folder: &'a Folder) -> Vec<Name> {
        let entries = stanza.arguments_of("libraries").iter();
        let names = entries.filter_map(|it| buildable::named_library(it)?.atom());
        names.chain(stanza.word_of("implements")).map(|it| self.key(it, folder)).collect()
    }

    /// These keys, and those that `next` leads to from the project's libraries among them.
    pub(super) fn closure(
        &self,
        start: Vec<Name>,
        next: impl Fn(&Declaration) -> Vec<Name>,
    ) -> Vec<Name> {
        let mut reached = start;
        let mut seen: FxHashSet<Name> = reached.iter().cloned().collect();
        for index in 0..MAX_FOLLOWED {
            let Some(key) = reached.get(index) else { break };
            let further = self.library(key).map(|it| next(&it)).unwrap_or_default();
            reached.extend(further.into_iter().filter(|it| seen.insert(it.clone())));
        }
        reached
    }

    /// Why the project may have a library that is not here, as a whole message.
    pub(super) fn gap(&self) -> Option<String> {
        self.walk.folders.iter().find_map(|it| it.problem.clone()).or(self.walk.gap.clone())
    }
}

/// A library's name as it was written.
pub(super) fn name_in(key: &str) -> &str {
    key.split_once(SCOPE_MARK).map_or(key, |(name, _)| name)
}

fn private_key(name: &str, folder: &Folder) -> Name {
    let scope = shown_from(&folder.context.root, &folder.project.folder);
    format!("{name}{SCOPE_MARK}./{scope}").into()
}

impl Tree {
    pub(super) fn index(&mut self, disk: &mut Disk) -> Arc<Index> {
        if let Some(index) = &self.index {
            return Arc::clone(index);
        }
        let root = self.folder(disk, &self.root.clone());
        let walk = self.walk(disk, &root, |_| true);
        let mut libraries = FxHashMap::<Name, Vec<Declaration>>::default();
        for folder in &walk.folders {
            let stanzas = folder.buildables().enumerate();
            for (position, stanza) in stanzas.filter(|(_, it)| it.head() == Some("library")) {
                let is_enabled = folder.variables(disk).enables(stanza);
                let declaration = Declaration {
                    folder: Arc::clone(folder),
                    stanza: Arc::clone(stanza),
                    position,
                    is_enabled,
                };
                let mut names: Vec<&str> = buildable::names(stanza).collect();
                names.dedup();
                let private = names.into_iter().map(|it| private_key(it, folder));
                for key in private.chain(stanza.word_of("public_name").map(Name::new)) {
                    libraries.entry(key).or_default().push(declaration.clone());
                }
            }
        }
        for stanza in walk.folders.iter().flat_map(|it| it.stanzas_named("deprecated_library_name"))
        {
            let target =
                stanza.word_of("new_public_name").and_then(|it| libraries.get(it)).cloned();
            if let Some((old, target)) = stanza.word_of("old_public_name").zip(target) {
                libraries.entry(old.into()).or_insert(target);
            }
        }
        Arc::clone(self.index.insert(Arc::new(Index { walk, libraries })))
    }

    /// Whether a name means a library of the project that every build has.
    pub(super) fn surely_builds(&mut self, disk: &mut Disk, folder: &Folder, name: &str) -> bool {
        let index = self.index(disk);
        let library = index.library(&index.key(name, folder));
        library
            .is_some_and(|it| it.is_enabled == Some(true) && it.stanza.field("optional").is_none())
    }

    /// Why the project may have a library that was not found, as a whole message.
    pub(crate) fn gap(&mut self, disk: &mut Disk) -> Option<String> {
        self.index(disk).gap()
    }
}
