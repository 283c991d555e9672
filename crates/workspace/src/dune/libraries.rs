//! Finding a library of the project by its name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_ide::{Name, Package};

use super::folder::Folder;
use super::walk::Walk;
use super::{Tree, buildable};
use crate::disk::Disk;
use crate::paths::shown_from;

/// Joins a library's private name to the nested project within which it holds.
const SCOPE_MARK: &str = " in ";

pub(super) struct Index {
    walk: Walk,
    libraries: FxHashMap<Name, Declaration>,
}

#[derive(Clone)]
struct Declaration {
    folder: Arc<Folder>,
    /// Among the folder's buildable stanzas.
    position: usize,
}

impl Tree {
    /// Projects within one workspace, such as a class's submissions, may each have a `lib`.
    pub(super) fn scope_libraries(
        &mut self,
        disk: &mut Disk,
        folder: &Folder,
        libraries: &mut [Name],
    ) {
        if folder.scope == self.root {
            return;
        }
        for library in libraries {
            let scoped = self.scoped(library, folder);
            if self.index(disk).libraries.contains_key(&scoped) {
                *library = scoped;
            }
        }
    }

    fn scoped(&self, library: &str, folder: &Folder) -> Name {
        match folder.scope == self.root {
            true => library.into(),
            false => {
                format!("{library}{SCOPE_MARK}{}", shown_from(&self.root, &folder.scope)).into()
            }
        }
    }

    fn index(&mut self, disk: &mut Disk) -> Arc<Index> {
        if let Some(index) = &self.index {
            return Arc::clone(index);
        }
        let root = self.folder(disk, &self.root.clone());
        let walk = self.walk(disk, &root, |_| true);
        let mut libraries = FxHashMap::default();
        let mut public = Vec::new();
        for folder in &walk.folders {
            let stanzas = folder.buildables().enumerate();
            for (position, stanza) in stanzas.filter(|(_, it)| it.head() == Some("library")) {
                let declaration = Declaration { folder: Arc::clone(folder), position };
                for name in buildable::names(stanza) {
                    libraries.entry(self.scoped(name, folder)).or_insert(declaration.clone());
                }
                public.extend(stanza.word_of("public_name").map(|it| (Name::new(it), declaration)));
            }
        }
        for (name, declaration) in public {
            libraries.entry(name).or_insert(declaration);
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

    pub(crate) fn library(&mut self, disk: &mut Disk, name: &str) -> Option<Arc<Package>> {
        let index = self.index(disk);
        let declaration = index.libraries.get(name)?;
        self.declared_in(disk, &declaration.folder).get(declaration.position).cloned()
    }

    /// Why the project may have a library that was not found, as a whole message.
    pub(crate) fn gap(&mut self, disk: &mut Disk) -> Option<String> {
        let walk = &self.index(disk).walk;
        walk.folders.iter().find_map(|it| it.problem.clone()).or(walk.gap.clone())
    }
}
