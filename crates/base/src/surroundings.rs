//! What a file asks of the rest of its project, and what it is given.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{File, Name, Package};

/// What a file's text names and does not declare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imports {
    pub modules: BTreeMap<Name, Mention>,
    /// The files that it reads in, by their paths as written.
    pub scripts: Vec<Name>,
    pub libraries: Vec<Name>,
}

/// The ways in which a module's name is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mention {
    /// Whether the name starts a path, and so is not only a member of another module.
    pub leads: bool,
    /// The module is passed on, so other files may reach any of its members through this one.
    pub is_whole: bool,
}

/// What a file is to the others. It does not change as the file is edited.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    /// The module that it defines or describes.
    pub module: Name,
    /// The name of its package.
    pub package: Name,
    /// The module that files of other packages reach it through.
    pub wrapper: Option<Name>,
    /// The subfolders that are modules and that it is in, from the outermost.
    pub groups: Vec<Name>,
    /// Whether other files reach it through an alias.
    pub is_aliased: bool,
    pub is_installed: bool,
}

/// The answers to a file's [`Imports`]. A text that is analysed on its own has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Surroundings {
    /// The file's own package, and then each library that the file can see.
    pub packages: Vec<Arc<Package>>,
    /// The interface of an implementation, or the reverse if that is loaded.
    pub counterpart: Option<File>,
    /// Where each module comes from, for the modules that the file names and that exist.
    pub modules: BTreeMap<Name, Provider>,
    pub scripts: BTreeMap<Name, Provider>,
    /// The other files from which a [`Generator`](crate::Generator) makes a module, with this one.
    /// If the step is a guess, so are they.
    pub parts: Vec<File>,
    /// For each module of the standard library that it names, the installed interface.
    pub standard_interfaces: BTreeMap<Name, File>,
    /// Whether the installed standard library is newer than the built-in one. Then all of its
    /// interfaces are among those above.
    pub has_newer_standard: bool,
    /// What could not be read or found, and so might have provided any module.
    pub gaps: Vec<Gap>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    pub message: String,
    /// The library that is missing, if that is the cause.
    pub library: Option<Name>,
}

/// Where a module comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provider {
    File(File),
    /// A file that merely lies in the same folder, and may have nothing to do with this one.
    Neighbour(File),
    /// The modules of a library, or of a subfolder, under one name.
    Wrapper(BTreeMap<Name, Provider>),
    /// A build step makes it, or the file does not name it.
    Unread,
    /// The module's file cannot be read. The message names the file and the cause.
    Unreadable(String),
}

impl Provider {
    /// Every file that it leads to.
    pub fn files(&self) -> Vec<File> {
        match self {
            Provider::File(file) | Provider::Neighbour(file) => vec![*file],
            Provider::Wrapper(members) => members.values().flat_map(Provider::files).collect(),
            Provider::Unread | Provider::Unreadable(_) => Vec::new(),
        }
    }

    fn map_files(&self, convert: &impl Fn(File) -> File) -> Provider {
        match self {
            Provider::File(file) => Provider::File(convert(*file)),
            Provider::Neighbour(file) => Provider::Neighbour(convert(*file)),
            Provider::Wrapper(members) => Provider::Wrapper(map_providers(members, convert)),
            Provider::Unread | Provider::Unreadable(_) => self.clone(),
        }
    }
}

fn map_providers(
    providers: &BTreeMap<Name, Provider>,
    convert: &impl Fn(File) -> File,
) -> BTreeMap<Name, Provider> {
    providers.iter().map(|(name, it)| (name.clone(), it.map_files(convert))).collect()
}

impl Surroundings {
    /// The files whose definitions this one may use.
    pub fn dependencies(&self) -> impl Iterator<Item = File> {
        self.named_files().chain(self.counterpart)
    }

    /// Its dependencies, but for its counterpart.
    pub(crate) fn named_files(&self) -> impl Iterator<Item = File> {
        let providers = self.modules.values().chain(self.scripts.values());
        providers.flat_map(Provider::files).chain(self.parts.iter().copied())
    }

    /// The modules that the file could name without a qualifier.
    pub fn visible_modules(&self) -> impl Iterator<Item = &Name> {
        let own = self.packages.iter().take(1).flat_map(|it| it.module_names());
        let libraries = self.packages.iter().skip(1).flat_map(|library| {
            let units = library.module_names().filter(|_| library.wrapper.is_none());
            library.wrapper.iter().chain(units)
        });
        own.chain(libraries)
    }

    /// Makes a copy for a database that has other ids for the files.
    pub(crate) fn map_files(&self, convert: &impl Fn(File) -> File) -> Surroundings {
        let interfaces = self.standard_interfaces.iter();
        Surroundings {
            packages: self.packages.clone(),
            counterpart: self.counterpart.map(convert),
            modules: map_providers(&self.modules, convert),
            scripts: map_providers(&self.scripts, convert),
            parts: self.parts.iter().copied().map(convert).collect(),
            standard_interfaces: interfaces
                .map(|(name, &it)| (name.clone(), convert(it)))
                .collect(),
            has_newer_standard: self.has_newer_standard,
            gaps: self.gaps.clone(),
        }
    }
}
