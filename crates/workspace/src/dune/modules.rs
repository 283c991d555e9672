//! The modules from which a folder's stanzas take theirs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::words::code;
use surmise_ide::{Generator, Name, Unit};

use super::Tree;
use super::folder::Folder;
use super::outputs::{Origin, Outputs};
use super::project_file::ProjectFile;
use crate::disk::Disk;
use crate::paths::{name_of, shown_from};
use crate::units::{FileKind, GROUP_SEPARATOR, capitalised};

/// Modules by their paths. Only under `(include_subdirs qualified)` is a path more than a name.
pub(super) type Modules = BTreeMap<Name, Arc<Module>>;

/// The files of one module. With neither, a stanza lists a module that does not exist.
#[derive(Clone, Default)]
pub(super) struct Module {
    pub(super) interface: Option<Origin>,
    pub(super) implementation: Option<Origin>,
    /// A lexer or a grammar that no stanza makes an implementation from.
    pub(super) idle_generator: Option<PathBuf>,
}

impl Module {
    /// The files that we can read.
    pub(super) fn unit(&self) -> Unit {
        let readable =
            |origin: &Option<Origin>| origin.as_ref()?.file.clone().filter(|it| is_readable(it));
        let implementation = readable(&self.implementation).or(self.idle_generator.clone());
        Unit { interface: readable(&self.interface), implementation }
    }

    pub(super) fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.interface.iter().chain(&self.implementation)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.origins().flat_map(Origin::paths).chain(&self.idle_generator)
    }

    /// Whether a lexer or a grammar is all there is of it, so that a build has no such module.
    pub(super) fn is_unmade(&self) -> bool {
        self.idle_generator.is_some() && self.origins().next().is_none()
    }

    /// Whether every build has it.
    pub(super) fn is_certain(&self) -> bool {
        self.origins().any(|it| !it.is_conditional)
    }
}

/// Whether a file is in OCaml's own syntax, or is a lexer or a grammar.
pub(super) fn is_readable(file: &Path) -> bool {
    FileKind::of(name_of(file)).is_some_and(|it| it != FileKind::Foreign)
}

/// The path of a module as a stanza writes it.
pub(super) fn module_path(written: &str) -> Name {
    let parts: Vec<Name> = written.split(GROUP_SEPARATOR).map(capitalised).collect();
    parts.join(GROUP_SEPARATOR).into()
}

/// The modules of a folder, with those of the subfolders that `include_subdirs` joins to it.
#[derive(Default)]
pub(super) struct Available {
    pub(super) modules: Modules,
    /// Whether there may be others, which only a build can name.
    pub(super) has_unseen: bool,
    pub(super) generators: Vec<Generator>,
    /// Why a subfolder could not be read in full, a message for each cause.
    pub(super) problems: Vec<String>,
    /// A message for each module that two folders or two files have.
    pub(super) clashes: Vec<String>,
}

impl Tree {
    pub(super) fn available(&mut self, disk: &mut Disk, top: &Arc<Folder>) -> Available {
        let is_member = |it: &Folder| it.group.as_ref().is_some_and(|it| it.top == top.path);
        let mut available = Available::default();
        let mut members = vec![Arc::clone(top)];
        if is_member(top) {
            let walk = self.walk(disk, top, is_member);
            available.problems.extend(walk.gap);
            available
                .problems
                .extend(walk.folders.iter().skip(1).filter_map(|it| it.problem.clone()));
            members = walk.folders;
        }
        let is_qualified = top.group.as_ref().is_some_and(|it| it.is_qualified);
        let mut homes = BTreeMap::<Name, &Path>::new();
        for member in &members {
            let outputs = self.outputs(disk, member);
            available.has_unseen |= outputs.has_unseen;
            available.generators.extend_from_slice(&outputs.generators);
            let below = member.path.strip_prefix(&top.path).ok().filter(|_| is_qualified);
            let groups = below.into_iter().flatten().map(|it| capitalised(&it.to_string_lossy()));
            let prefix: String = groups.map(|it| format!("{it}{GROUP_SEPARATOR}")).collect();
            available.clashes.extend(twin_files(&outputs));
            for (name, module) in modules_of(&outputs, &top.project) {
                let path = Name::from(format!("{prefix}{name}"));
                let Some(earlier) = available.modules.get_mut(&path) else {
                    homes.insert(path.clone(), &member.path);
                    available.modules.insert(path, Arc::new(module));
                    continue;
                };
                if earlier.is_certain() && module.is_certain() {
                    let [first, second] = [homes[&path], &member.path]
                        .map(|it| code(format!("./{}", shown_from(&top.path, it))));
                    let clash =
                        format!("the module {} is in both {first} and {second}", code(name));
                    available.clashes.push(clash);
                }
                let earlier = Arc::make_mut(earlier);
                earlier.interface = earlier.interface.take().or(module.interface);
                earlier.implementation = earlier.implementation.take().or(module.implementation);
            }
        }
        available
    }
}

/// A message for two files such as `Card.ml` and `card.ml`, which are one module.
fn twin_files(outputs: &Outputs) -> Option<String> {
    let is_certain = |name: &str| outputs.files.get(name).is_some_and(|it| !it.is_conditional);
    let mut names = outputs.files.keys().filter(|it| it.starts_with(char::is_lowercase));
    let is_module = |it: &str| matches!(it.split_once('.'), Some((_, "ml" | "mli")));
    let name = names.find(|it| {
        is_module(it) && is_certain(it) && is_certain(&capitalised(it)) && capitalised(it) != **it
    })?;
    Some(format!("{} and {} are one module", code(capitalised(name)), code(name)))
}

fn modules_of(outputs: &Outputs, project: &ProjectFile) -> BTreeMap<Name, Module> {
    let mut modules = BTreeMap::<Name, Module>::new();
    let mut generators = Vec::new();
    for (file, origin) in &outputs.files {
        let Some((stem, extension)) = file.split_once('.') else { continue };
        let extension = extension.to_ascii_lowercase();
        let is_of = |part, usual: &[&str]| {
            usual.contains(&&*extension)
                || project.dialect_extensions(part).any(|it| it == extension)
        };
        if is_of("interface", &["mli", "rei", "resi"]) {
            modules.entry(capitalised(stem)).or_default().interface = Some(origin.clone());
        } else if is_of("implementation", &["ml", "re", "res", "mlx"]) {
            modules.entry(capitalised(stem)).or_default().implementation = Some(origin.clone());
        } else if matches!(&*extension, "mll" | "mly") {
            generators.push((stem, origin));
        }
    }
    for (stem, origin) in generators {
        let module = modules.entry(capitalised(stem)).or_default();
        if module.implementation.is_none() {
            module.idle_generator.clone_from(&origin.file);
        }
    }
    modules
}
