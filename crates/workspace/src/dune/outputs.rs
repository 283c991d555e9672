//! The source files of a folder as a build has them: those on disk, and those that stanzas copy,
//! choose and generate.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::words::code;
use surmise_ide::{Generator, TextRange};

use super::Tree;
use super::finding::{Finding, refusal, unknown};
use super::folder::Folder;
use super::sets::{Patterns, has_computed_part, matching};
use super::stanzas::Stanza;
use super::variables::is_unknown;
use crate::disk::Disk;
use crate::installed::built_in;
use crate::paths::{folder_of, name_of, normalise, shown_from};
use crate::sexp::Sexp;
use crate::units::{FileKind, module_of};

/// How many folders in a row are followed that each copy from the next.
const MAX_COPIES_IN_A_ROW: usize = 20;

/// Where the text of one file of a build comes from.
#[derive(Clone, Default)]
pub(super) struct Origin {
    /// The file that has the text, or the lexer or grammar that it is made from. `None` if only a
    /// build can tell.
    pub(super) file: Option<PathBuf>,
    /// The files that another build might take, or that this one writes over.
    pub(super) alternatives: Vec<PathBuf>,
    /// The other grammars that are merged with the file.
    pub(super) parts: Vec<PathBuf>,
    /// Whether a build may lack the file.
    pub(super) is_conditional: bool,
}

impl Origin {
    fn of(file: PathBuf) -> Origin {
        Origin { file: Some(file), ..Origin::default() }
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.file.iter().chain(&self.alternatives).chain(&self.parts)
    }
}

#[derive(Default)]
pub(super) struct Outputs {
    /// By the names that they have in the build's copy of the folder.
    pub(super) files: BTreeMap<String, Origin>,
    /// Whether there may be others, which only a build can name.
    pub(super) has_unseen: bool,
    pub(super) generators: Vec<Generator>,
    pub(super) findings: Vec<Finding>,
}

impl Tree {
    pub(super) fn outputs(&mut self, disk: &mut Disk, folder: &Folder) -> Arc<Outputs> {
        if let Some(outputs) = self.outputs.get(&folder.path) {
            return Arc::clone(outputs);
        }
        // This is what a folder gets if it copies, through others, from itself.
        let unfinished = Arc::new(Outputs { has_unseen: true, ..Outputs::default() });
        if self.copying_depth == MAX_COPIES_IN_A_ROW {
            return unfinished;
        }
        self.outputs.insert(folder.path.clone(), unfinished);
        self.copying_depth += 1;
        let outputs = Outputs { files: sources(disk, folder), ..Outputs::default() };
        let mut maker = Maker { tree: self, disk, folder, outputs };
        // A generator's input may itself be made by a stanza.
        let (generators, others): (Vec<_>, Vec<_>) = folder
            .stanzas()
            .partition(|it| matches!(it.head(), Some("ocamllex" | "ocamlyacc" | "menhir")));
        others.into_iter().chain(generators).for_each(|it| maker.apply(it));
        let outputs = Arc::new(maker.outputs);
        self.copying_depth -= 1;
        self.outputs.insert(folder.path.clone(), Arc::clone(&outputs));
        outputs
    }
}

/// The files on disk that dune takes as sources.
fn sources(disk: &mut Disk, folder: &Folder) -> BTreeMap<String, Origin> {
    let mut names: Vec<String> =
        folder.listing.files.iter().filter(|it| is_source(it)).cloned().collect();
    for part in ["interface", "implementation"] {
        for extension in folder.project.dialect_extensions(part) {
            let suffix = format!(".{extension}");
            names.extend(
                disk.all_files(&folder.path).iter().filter(|it| it.ends_with(&suffix)).cloned(),
            );
        }
    }
    if let Some(stanza) = folder.stanzas_named("files").next() {
        let patterns = Patterns::of(stanza.arguments());
        names.retain(|it| patterns.hold(it, true));
    }
    names.into_iter().map(|name| (name.clone(), Origin::of(folder.path.join(name)))).collect()
}

pub(super) fn is_source(file: &str) -> bool {
    FileKind::of(file).is_some_and(|kind| kind != FileKind::Compiled)
}

/// Applies the stanzas of one folder.
struct Maker<'a> {
    tree: &'a mut Tree,
    disk: &'a mut Disk,
    folder: &'a Folder,
    outputs: Outputs,
}

impl Maker<'_> {
    fn apply(&mut self, stanza: &Stanza) {
        surmise_syntax::brake::checkpoint();
        let is_enabled = self.folder.variables(self.disk).enables(stanza);
        let made = match stanza.head() {
            _ if is_enabled == Some(false) => return,
            Some("copy_files" | "copy_files#") => self.copies(stanza, is_enabled),
            Some("ocamllex") => self.generated(stanza, "mll"),
            Some("ocamlyacc" | "menhir") => self.generated(stanza, "mly"),
            Some("rule") => self.targets(stanza),
            Some("generate_sites_module") => unread_modules(stanza.words_of("module")),
            Some("coq.extraction" | "rocq.extraction") => {
                unread_modules(stanza.words_of("extracted_modules"))
            }
            _ => {
                let entries = stanza.arguments_of("libraries").iter();
                let choices = entries.filter(|it| it.head() == Some("select"));
                choices.filter_map(|it| self.selected(it)).collect()
            }
        };
        for (name, mut origin) in made {
            origin.is_conditional |= is_enabled.is_none();
            self.add(stanza, name, origin);
        }
    }

    fn add(&mut self, stanza: &Stanza, name: String, mut new: Origin) {
        let Some(old) = self.outputs.files.get(&name) else {
            return drop(self.outputs.files.insert(name, new));
        };
        let is_on_disk = old.file.as_ref() == Some(&self.folder.path.join(&name));
        if is_on_disk && mode_of(stanza) == "fallback" {
            return;
        }
        if old.is_conditional || new.is_conditional {
            new.alternatives.extend(new.file.take());
            new.is_conditional &= old.is_conditional;
        } else if is_on_disk && mode_of(stanza) == "standard" {
            return self.refuse_overwriting(stanza, &name);
        } else if !is_on_disk && is_source(&name) {
            let message = format!("this makes {}, and so does another stanza", code(&name));
            self.outputs.findings.push(stanza.file.finding(refusal(stanza.name_range(), message)));
        }
        new.alternatives.extend(old.paths().cloned());
        self.outputs.files.insert(name, new);
    }

    fn refuse_overwriting(&mut self, stanza: &Stanza, name: &str) {
        let message = format!("this makes {}, which is also a source file", code(name));
        let problem = refusal(stanza.name_range(), message)
            .with_rule("a file that dune makes must not be in the folder already");
        self.outputs.findings.push(stanza.file.finding(problem));
    }

    fn refuse(&mut self, stanza: &Stanza, place: TextRange, missing: &str) {
        if !self.outputs.has_unseen {
            let problem = refusal(place, format!("{} does not exist", code(missing)));
            self.outputs.findings.push(stanza.file.finding(problem));
        }
    }

    fn expanded(&mut self, word: &str) -> Option<String> {
        Some(self.folder.variables(self.disk).word(word)).filter(|it| !is_unknown(it))
    }

    fn copies(&mut self, stanza: &Stanza, is_enabled: Option<bool>) -> Vec<(String, Origin)> {
        let short = stanza.arguments().first().filter(|it| it.atom().is_some());
        let Some(written) = short.or(stanza.arguments_of("files").first()) else {
            return Vec::new();
        };
        let word = written.atom().unwrap_or_default();
        let pattern = word.rsplit('/').next().unwrap_or_default();
        let may_be_source = pattern.contains("ml") || pattern.ends_with(['*', '}']);
        let Some(path) = self.expanded(word).map(|it| normalise(&self.folder.path.join(it))) else {
            self.outputs.has_unseen |= may_be_source;
            let note = unknown(written.range, "only a build can tell which files these are");
            self.outputs.findings.extend(may_be_source.then(|| stanza.file.finding(note)));
            return Vec::new();
        };
        let from = self.tree.folder(self.disk, folder_of(&path));
        if !self.disk.is_folder(&from.path) && from.stanzas().next().is_none() {
            // A rule can make a whole folder.
            let root = self.tree.root.clone();
            let mut above = from.path.ancestors().take_while(|it| it.starts_with(&root));
            let may_be_made = above.any(|it| makes_folders(&self.tree.folder(self.disk, it)));
            if !may_be_made && is_enabled == Some(true) {
                self.refuse(stanza, written.range, &shown_from(&root, &from.path));
            }
            self.outputs.has_unseen |= may_be_source;
            return Vec::new();
        }
        let theirs = match from.is_built && stanza.word_of("only_sources") != Some("true") {
            true => self.tree.outputs(self.disk, &from),
            false => Arc::new(Outputs { files: sources(self.disk, &from), ..Outputs::default() }),
        };
        let has_unread_rules = !from.is_built && from.stanzas().next().is_some();
        self.outputs.has_unseen |=
            may_be_source && (theirs.has_unseen || from.problem.is_some() || has_unread_rules);
        let names = matching(name_of(&path), theirs.files.keys());
        names.map(|name| (name.clone(), theirs.files[name].clone())).collect()
    }

    fn generated(&mut self, stanza: &Stanza, extension: &str) -> Vec<(String, Origin)> {
        let mut made = Vec::new();
        for written in stanza.arguments().iter().chain(stanza.arguments_of("modules")) {
            let Some(name) = written.atom() else { continue };
            if is_unknown(name) || name.starts_with(':') {
                self.outputs.has_unseen = true;
                continue;
            }
            let input = format!("{name}.{extension}");
            let origin = self.outputs.files.get(&input).cloned().unwrap_or_else(|| {
                if !name.contains('/') {
                    self.refuse(stanza, written.range, &input);
                }
                Origin::default()
            });
            made.push((format!("{name}.ml"), origin));
        }
        self.outputs.has_unseen |= stanza.field("modules").is_some_and(has_computed_part);
        if let Some(name) = stanza.word_of("merge_into") {
            let parts = made.into_iter().map(|(_, origin)| origin.file).collect::<Option<_>>();
            made = vec![(format!("{name}.ml"), self.merged(parts.unwrap_or_default()))];
        }
        // A grammar's interface is made with it, so one that was promoted is written over.
        for (name, origin) in made.iter().filter(|_| extension == "mly") {
            let interface = format!("{name}i");
            let is_sure = mode_of(stanza) == "standard" && stanza.field("enabled_if").is_none();
            if self.outputs.files.remove(&interface).is_some()
                && is_sure
                && self.folder.listing.files.contains(&interface)
            {
                self.refuse_overwriting(stanza, &interface);
            }
            let variables = &mut self.folder.variables(self.disk);
            let mut generator = self.folder.flags.generator(stanza, variables);
            generator.module = module_of(name);
            generator.sources = origin.file.iter().chain(&origin.parts).cloned().collect();
            self.outputs.generators.push(generator);
        }
        made
    }

    /// The origin of merged grammars. The one with the start symbols stands for their module.
    fn merged(&mut self, mut parts: Vec<PathBuf>) -> Origin {
        let has_start =
            |it: &PathBuf| self.disk.description(it).is_ok_and(|it| it.contains("%start"));
        let position = parts.iter().position(has_start).or(parts.len().checked_sub(1));
        Origin { file: position.map(|it| parts.remove(it)), parts, ..Origin::default() }
    }

    fn targets(&mut self, rule: &Stanza) -> Vec<(String, Origin)> {
        let mut written: Vec<&str> =
            rule.words_of("targets").chain(rule.words_of("target")).collect();
        add_written_files(&mut written, rule);
        let mut made = BTreeMap::new();
        for word in written.into_iter().filter(|it| !matches!(*it, "%{target}" | "%{targets}")) {
            match self.expanded(word) {
                Some(name) => {
                    drop(made.insert(name_of(Path::new(&name)).to_owned(), Origin::default()))
                }
                None => self.outputs.has_unseen |= is_source(word),
            }
        }
        if let (Some(from), 1) = (self.copied_by(rule), made.len()) {
            made.values_mut().for_each(|origin| *origin = Origin::of(from.clone()));
        }
        made.into_iter().collect()
    }

    /// The source file whose copy is all that a rule makes.
    fn copied_by(&mut self, rule: &Sexp) -> Option<PathBuf> {
        let action = rule.field("action").unwrap_or(rule).arguments().first()?;
        let from =
            action.words().next().filter(|_| matches!(action.head(), Some("copy" | "copy#")))?;
        let from = match (from, rule.arguments_of("deps")) {
            ("%{deps}", [only]) => only.atom()?,
            _ => from.strip_prefix("%{dep:").and_then(|it| it.strip_suffix('}')).unwrap_or(from),
        };
        let path = normalise(&self.folder.path.join(self.expanded(from)?));
        (is_source(name_of(&path)) && self.disk.is_saved(&path)).then_some(path)
    }

    /// What `(select FILE from ...)` makes. A choice is known only if no installed library has a
    /// say in it, since we may not see those that dune does.
    fn selected(&mut self, select: &Sexp) -> Option<(String, Origin)> {
        let mut origin = Origin::default();
        let mut is_undecided = false;
        for choice in select.arguments() {
            let Some(written) = choice.items().last() else { continue };
            let name = written.atom()?;
            let file = self.outputs.files.get(name).and_then(|it| it.file.clone());
            let values: Vec<_> = conditions(choice).map(|it| self.holds(it)).collect();
            let is_possible = !values.contains(&Some(false));
            if is_possible && !is_undecided && !values.contains(&None) {
                origin.file = file;
            } else {
                origin.alternatives.extend(file);
            }
            is_undecided |= is_possible;
        }
        Some((select.words().next()?.to_owned(), origin))
    }

    fn holds(&mut self, condition: &str) -> Option<bool> {
        let library = condition.trim_start_matches('!');
        let is_available =
            built_in(library).is_some() || self.tree.surely_builds(self.disk, self.folder, library);
        is_available.then_some(library == condition)
    }
}

/// What a stanza does about a source file with the name of one that it makes.
fn mode_of(stanza: &Sexp) -> &str {
    let mode = stanza.arguments_of("mode").first().and_then(|it| it.atom().or(it.head()));
    mode.unwrap_or(if stanza.field("fallback").is_some() { "fallback" } else { "standard" })
}

fn unread_modules<'a>(names: impl Iterator<Item = &'a str>) -> Vec<(String, Origin)> {
    names.map(|name| (format!("{name}.ml"), Origin::default())).collect()
}

fn makes_folders(folder: &Folder) -> bool {
    let makes_one = |rule: &Sexp| {
        ["target", "targets"]
            .iter()
            .any(|it| rule.field(it).is_some_and(|it| it.field("dir").is_some()))
    };
    folder.problem.is_some() || folder.stanzas_named("rule").any(|it| makes_one(it))
}

/// The conditions of one choice of a `select`, as in `(a !b -> file.ml)`.
pub(super) fn conditions(choice: &Sexp) -> impl Iterator<Item = &str> {
    choice.items().iter().filter_map(Sexp::atom).take_while(|&it| it != "->")
}

/// Dune infers a rule's targets from its action.
fn add_written_files<'a>(files: &mut Vec<&'a str>, action: &'a Sexp) {
    match action.head() {
        Some("no-infer") => return,
        Some("with-stdout-to" | "with-stderr-to" | "with-outputs-to" | "write-file") => {
            files.extend(action.words().next());
        }
        Some("copy" | "copy#" | "format-dune-file") => files.extend(action.words().nth(1)),
        _ => {}
    }
    action.items().iter().for_each(|inner| add_written_files(files, inner));
}
