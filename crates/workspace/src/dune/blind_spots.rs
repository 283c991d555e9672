//! The source files of a project, and the places in it where a use of a name would be missed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::Text;
use surmise_ide::words::code;

use super::Tree;
use super::folder::Folder;
use super::modules::{Module, is_readable};
use super::outputs::is_source;
use crate::disk::Disk;
use crate::paths::{folder_of, name_of, normalise};
use crate::sexp::Sexp;
use crate::words::has_word;

/// The source files of a project.
pub struct ProjectFiles {
    pub paths: Vec<PathBuf>,
    /// Why there may be others, or why they may not be understood, as a whole message.
    pub gap: Option<String>,
    pub blind_spots: Vec<BlindSpot>,
}

/// A part of a project that goes into its build, and that analysis does not follow.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct BlindSpot {
    path: PathBuf,
    extent: Extent,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    /// The file is compiled in a way that we do not see, or is what a rule makes code from.
    Whole,
    /// The file is a program that a rule runs, and its strings may be code.
    Strings,
    /// The file is analysed, but its module is used or implemented where we do not see.
    Declarations,
    /// These words of a `dune` file are code, or name modules.
    Words(String),
}

impl BlindSpot {
    /// Why a rename could miss a use here, as a whole message. `declarer` is the file that declares
    /// the name.
    pub fn hides(
        &self,
        name: &str,
        declarer: &Path,
        read: &mut dyn FnMut(&Path) -> Option<Arc<Text>>,
    ) -> Option<String> {
        let file = code(name_of(&self.path));
        let in_build = "which only a build can follow";
        match &self.extent {
            Extent::Whole => has_word(&read(&self.path)?, name).then(|| {
                format!("{file} has the name, and goes into the build in a way {in_build}")
            }),
            Extent::Strings => {
                let text = read(&self.path)?;
                let after_quoted = text.split_once("{|").map(|(_, rest)| rest);
                let plain =
                    str::replace(&text, "\\\"", " ").replace("'\"'", " ").replace("\\n", " ");
                let mut strings = plain.split('"').skip(1).step_by(2).chain(after_quoted);
                strings.any(|it| has_word(it, name)).then(|| {
                    format!("a string in {file} has the name, and a rule makes code from that file")
                })
            }
            Extent::Declarations => (declarer == self.path)
                .then(|| format!("only a build can tell all the files of the module of {file}")),
            Extent::Words(words) => {
                has_word(words, name).then(|| format!("a stanza in {file} has the name"))
            }
        }
    }
}

impl Tree {
    /// Every source file, and why there may be more.
    pub(crate) fn files(&mut self, disk: &mut Disk) -> ProjectFiles {
        let root = self.folder(disk, &self.root.clone());
        let uses_dune = self.uses_dune(disk);
        let walk = self.walk(disk, &root, |_| uses_dune);
        let mut spots = BTreeSet::new();
        // Dune may pass over the folder of an open file, or one that it only copies from.
        let mut others: BTreeSet<PathBuf> =
            disk.open.iter().map(|it| folder_of(it).into()).collect();
        for folder in &walk.folders {
            self.add_blind_spots(disk, folder, &mut spots);
            let declared = self.declared_in(disk, folder);
            let files = declared.available.values().flat_map(|it| it.paths());
            others.extend(files.map(|it| folder_of(it).to_owned()));
        }
        walk.folders.iter().for_each(|it| _ = others.remove(&it.path));
        let mut paths = Vec::new();
        for folder in walk.folders.iter().map(|it| &it.path).chain(&others) {
            let listing = disk.list(folder);
            paths.extend(listing.files.iter().filter(|it| is_source(it)).map(|it| folder.join(it)));
        }
        let broken = walk.folders.iter().find_map(|it| it.problem.clone());
        ProjectFiles { paths, gap: walk.gap.or(broken), blind_spots: spots.into_iter().collect() }
    }

    fn add_blind_spots(
        &mut self,
        disk: &mut Disk,
        folder: &Arc<Folder>,
        to: &mut BTreeSet<BlindSpot>,
    ) {
        let mut add =
            |path: &Path, extent| _ = to.insert(BlindSpot { path: path.to_owned(), extent });
        let declared = self.declared_in(disk, folder);
        for (position, buildable) in declared.buildables.iter().enumerate() {
            let assembled = self.assembled(disk, folder, position);
            assembled.estranged.iter().for_each(|it| add(it, Extent::Whole));
            let opened = buildable.package.opened.iter().filter_map(|it| it.split_once('.'));
            opened.for_each(|(_, inner)| {
                add(&buildable.stanza.file.path, Extent::Words(inner.into()))
            });
        }
        for module in declared.available.values() {
            module.paths().filter(|it| !is_readable(it)).for_each(|it| add(it, Extent::Whole));
            if is_partly_unseen(module) {
                module.paths().for_each(|it| add(it, Extent::Declarations));
            }
        }
        let outputs = self.outputs(disk, folder);
        let is_unread = |name: &str| {
            is_source(name)
                && outputs
                    .files
                    .get(name)
                    .is_some_and(|it| it.paths().all(|it| name_of(it) == name))
        };
        for rule in folder.stanzas_named("rule") {
            let words: Vec<&str> = rule.leaves().into_iter().filter_map(Sexp::atom).collect();
            let is_made = |name: &&str| is_unread(name) && outputs.files[*name].file.is_none();
            if !words.iter().any(is_made) {
                continue;
            }
            let quoted = rule.leaves().into_iter().filter(|it| it.is_quoted());
            let code: Vec<&str> = quoted.filter_map(Sexp::atom).collect();
            add(&rule.file.path, Extent::Words(code.join(" ")));
            let is_between_paths = |it: char| it.is_whitespace() || "{}:<>|".contains(it);
            for word in words.iter().flat_map(|it| it.split(is_between_paths)) {
                let path = normalise(&folder.path.join(word));
                match path.extension().and_then(|it| it.to_str()) {
                    Some("exe" | "bc") => add(&path.with_extension("ml"), Extent::Strings),
                    _ if path.is_file() => add(&path, Extent::Whole),
                    _ => {}
                }
            }
        }
    }
}

/// Whether a module has files whose declarations cannot be tied to one another, or to their uses.
fn is_partly_unseen(module: &Module) -> bool {
    let has_known_interface =
        module.interface.as_ref().is_some_and(|it| it.file.is_some() && it.alternatives.is_empty());
    module.origins().any(|origin| match origin.alternatives.is_empty() {
        true => origin.file.is_none(),
        false => !has_known_interface,
    })
}
