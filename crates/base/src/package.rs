//! How files are grouped into programs and libraries, as plain data that the host reads from disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Name, Text};

/// Modules that see one another: a folder, or a library, program or test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Package {
    /// The name by which messages call the package.
    pub name: Name,
    pub kind: PackageKind,
    /// The one module that its users see. The unit of this name is that module; if there is no such
    /// unit, the module holds all of them. `None` if users see each unit directly.
    pub wrapper: Option<Name>,
    /// Whether users see each unit directly as well, while the library moves to its wrapper.
    pub is_in_transition: bool,
    /// Whether its files reach one another through aliases, as they do behind a wrapper.
    pub has_aliases: bool,
    /// The package's files, by the names of their modules.
    pub units: BTreeMap<Name, Unit>,
    /// The subfolders that are modules, each as a package whose wrapper has the subfolder's name.
    pub groups: BTreeMap<Name, Arc<Package>>,
    pub outlook: Outlook,
    /// The libraries that it names, for [`Sources::library`]. It also sees those that they name.
    pub libraries: Vec<Name>,
    /// The modules that are open in each of its files, as paths such as `Base.Poly`.
    pub opened: Vec<Name>,
    /// Why its description could not be read in full, a message for each cause. It may then have
    /// more modules and libraries than are listed.
    pub problems: Vec<String>,
    pub preprocessing: Preprocessing,
    /// The words in the build's list of tree preprocessors, such as `ppx_deriving.show`.
    pub preprocessors: Vec<Name>,
    /// Whether a type may contain itself with no constructor in between.
    pub allows_recursive_types: bool,
    /// Whether the labels of required parameters are no part of a function's type.
    pub ignores_labels: bool,
    /// The words that the build passes to the compiler, in order, such as `-w` and `-32`.
    pub flags: Vec<Name>,
    /// Whether the build passes further flags, which only a build can work out.
    pub has_unknown_flags: bool,
    /// The main modules to which the build gives an empty interface, unless they have their own.
    pub sealed_units: Vec<Name>,
    /// The steps that make its modules from grammars.
    pub generators: Vec<Generator>,
    /// Whether a build may pass over its files, so that nothing in them is sure to stop it.
    pub may_be_skipped: bool,
}

/// How a package's files see other modules, where that is not plainly by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlook {
    /// The [groups](Package::groups) that the files are in, from the outermost. The package's `units`
    /// and `groups` then hold all that they see, the nearest of each name.
    pub group_path: Vec<Name>,
    /// The libraries that they do not see, although one of their own from the project names them.
    pub hidden_libraries: Vec<Name>,
    /// The module that a build makes to hold those of their libraries, which their own may hide.
    pub root_module: Option<Name>,
    /// If the package is a preprocessor, the libraries that the files which it rewrites see too.
    pub runtime_libraries: Vec<Name>,
}

impl Package {
    /// The names of its units and of its groups.
    pub fn module_names(&self) -> impl Iterator<Item = &Name> {
        self.units.keys().chain(self.groups.keys())
    }

    /// The step that takes a file. Of several, it is the one that takes the fewest others.
    pub fn generator_of(&self, file: &Path) -> Option<&Generator> {
        self.generators_taking(file).filter(|it| !it.is_guess).min_by_key(|it| it.sources.len())
    }

    /// All the steps that take a file, or that are guessed to.
    pub fn generators_taking(&self, file: &Path) -> impl Iterator<Item = &Generator> {
        self.generators.iter().filter(move |it| it.sources.iter().any(|it| it == file))
    }

    /// The package as the files of one of its groups see it. Their own modules hide the others.
    #[must_use]
    pub fn seen_from_group(&self, name: &Name) -> Package {
        let mut view = self.clone();
        if let Some(group) = self.groups.get(name) {
            view.units.retain(|it, _| !group.groups.contains_key(it));
            view.groups.retain(|it, _| !group.units.contains_key(it));
            view.sealed_units.retain(|it| !group.units.contains_key(it));
            view.units.extend(group.units.clone());
            view.groups.extend(group.groups.clone());
            view.outlook.group_path.push(name.clone());
        }
        view
    }
}

/// A step of a build that makes one module from one or more files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generator {
    /// The name of the program that it runs.
    pub tool: Name,
    /// The module that it makes.
    pub module: Name,
    pub sources: Vec<PathBuf>,
    /// The words that it passes to the program, or `None` if only a build can work them out.
    pub flags: Option<Vec<Name>>,
    /// The modules that the generated code names because of those flags, as paths such as `A.B`.
    pub uses: Vec<Name>,
    /// Whether no build file describes the step. Only its `sources` are then known, and a build may
    /// take any few of them together, or each alone.
    pub is_guess: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PackageKind {
    /// The files of a folder that no build file describes. They may have nothing to do with each
    /// other, and may be built with any library.
    #[default]
    Folder,
    /// Part of the user's project, as a build file declares it.
    Declared,
    /// Read-only, and outside the project.
    Installed,
}

/// What a build does to a package's files before it compiles them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preprocessing {
    #[default]
    None,
    /// Rewrites the syntax tree, so the text is in the language but may gain names.
    Tree,
    /// Rewrites the text, which need not be in the language at all.
    Text,
}

/// The files of one module. With neither, a build step makes it and nothing is known about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    pub interface: Option<PathBuf>,
    /// The source, or the grammar or lexer that it is generated from.
    pub implementation: Option<PathBuf>,
}

/// Everything outside a project's open files. It is asked between queries, never inside one, and
/// again after each edit that names a new module, so it should remember its answers.
///
/// One file must always be given the same path.
pub trait Sources {
    /// The error says why, without the path.
    fn read(&mut self, path: &Path) -> Result<Arc<Text>, String>;

    /// The package that a file of the project belongs to. The file need not be saved yet.
    fn package_of(&mut self, file: &Path) -> Arc<Package>;

    /// A library of the project, or else an installed one. The error is a whole message, which
    /// names the library and says where it was looked for.
    fn library(&mut self, name: &str) -> Result<Arc<Package>, String>;

    /// The installed library whose users see a module of this name, for a file with no build file.
    fn library_providing(&mut self, module: &str) -> Option<Arc<Package>>;

    /// The installed interface of a module of the standard library, for its comments.
    fn standard_interface(&mut self, module: &str) -> Option<PathBuf>;

    /// Whether an implementation in an installed library seems to have been compiled with modules
    /// open that its text does not name.
    fn has_unseen_opens(&mut self, _file: &Path, _library: &Package) -> bool {
        false
    }

    /// The installed standard library, if it is of a later version than this one, such as `5.3`.
    fn standard_library_after(&mut self, _version: &str) -> Option<Arc<Package>> {
        None
    }
}
