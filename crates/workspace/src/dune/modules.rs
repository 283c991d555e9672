//! The modules of one folder: its files, and what its stanzas copy and generate.

use super::folder::Folder;
use super::sets::{has_computed_part, matching};
use crate::disk::Disk;
use crate::paths::{folder_of, name_of, normalise};
use crate::sexp::Sexp;
use crate::units::{FileKind, Units, add_file, capitalised, is_module_name, module_of};
use std::path::{Path, PathBuf};

/// The options of Menhir that change what a grammar's module declares.
const RESHAPING_FLAGS: [&str; 3] = ["--exn-carries-state", "--external-tokens", "--only-tokens"];

pub(super) fn modules_of(disk: &mut Disk, folder: &Folder) -> Units {
    let mut units = Units::new();
    for stanza in folder.stanzas() {
        match stanza.head() {
            Some("copy_files" | "copy_files#") => add_copies(&mut units, disk, folder, stanza),
            Some("ocamllex") => add_generators(&mut units, folder, stanza, "mll"),
            Some("ocamlyacc" | "menhir") => add_generators(&mut units, folder, stanza, "mly"),
            _ => {}
        }
        for module in generated_by(stanza) {
            units.entry(module).or_default();
        }
    }
    // A lexer or grammar that no stanza names is still taken: the stanza may be yet to be written.
    let sources = folder.listing.files.iter().filter(|it| is_source(it));
    sources.for_each(|file| add_file(&mut units, folder.path.join(file)));
    for merged in folder.stanzas_named("menhir").filter_map(|it| it.word_of("merge_into")) {
        // No one of its grammars has all of its tokens and entry points.
        units.entry(capitalised(merged)).or_default().implementation = None;
    }
    let has_other_interface = |it: &&Sexp| {
        it.field("flags").is_some_and(|it| {
            has_computed_part(it) || it.words().any(|it| RESHAPING_FLAGS.contains(&it))
        })
    };
    for name in folder
        .stanzas_named("menhir")
        .filter(has_other_interface)
        .flat_map(|it| it.words_of("modules"))
    {
        units.entry(capitalised(name)).or_default().implementation = None;
    }
    units.retain(|name, _| is_module_name(name));
    units
}

fn is_source(file: &str) -> bool {
    FileKind::of(file).is_some_and(|kind| kind != FileKind::Compiled)
}

/// The pattern of the files that a stanza copies, if it is a `copy_files`.
fn copied_by(folder: &Folder, stanza: &Sexp) -> Option<PathBuf> {
    let is_copy = matches!(stanza.head(), Some("copy_files" | "copy_files#"));
    let pattern = stanza.words().next().or(stanza.word_of("files")).filter(|_| is_copy)?;
    Some(match pattern.split_once("}/") {
        Some(("%{project_root" | "%{workspace_root", rest)) => folder.scope.join(rest),
        _ => folder.path.join(pattern),
    })
}

/// Whether the folder copies files from this other one.
pub(super) fn copies_from(folder: &Folder, other: &Path) -> bool {
    let mut patterns = folder.stanzas().filter_map(|it| copied_by(folder, it));
    patterns.any(|it| normalise(folder_of(&it)) == other)
}

/// Whether the folder copies source files by a pattern that none matches, so that only a build makes them.
pub(super) fn copies_unseen_modules(disk: &mut Disk, folder: &Folder) -> bool {
    folder.stanzas().filter_map(|it| copied_by(folder, it)).any(|path| {
        let pattern = name_of(&path);
        let listing = disk.list(&normalise(folder_of(&path)));
        pattern.contains('*')
            && pattern.contains("ml")
            && matching(pattern, &listing.files).next().is_none()
    })
}

fn add_copies(units: &mut Units, disk: &mut Disk, folder: &Folder, stanza: &Sexp) {
    let Some(path) = copied_by(folder, stanza) else { return };
    let from = normalise(folder_of(&path));
    let listing = disk.list(&from);
    for file in matching(name_of(&path), &listing.files).filter(|it| is_source(it)) {
        add_file(units, from.join(file));
    }
    // A file that is named in full may itself be generated.
    if is_source(name_of(&path)) {
        units.entry(module_of(name_of(&path))).or_default();
    }
}

fn add_generators(units: &mut Units, folder: &Folder, stanza: &Sexp, extension: &str) {
    for name in stanza.words().chain(stanza.words_of("modules")) {
        let file = format!("{name}.{extension}");
        units.entry(capitalised(name)).or_default();
        if folder.listing.files.contains(&file) {
            add_file(units, folder.path.join(file));
        }
    }
}

/// The modules that a stanza makes in ways that only a build could follow.
fn generated_by(stanza: &Sexp) -> Vec<surmise_ide::Name> {
    let mut files = Vec::new();
    let mut modules = Vec::new();
    match stanza.head() {
        Some("rule") => {
            files.extend(stanza.words_of("targets").chain(stanza.words_of("target")));
            add_written_files(&mut files, stanza);
        }
        Some("generate_sites_module") => modules.extend(stanza.word_of("module")),
        Some("coq.extraction") => modules.extend(stanza.words_of("extracted_modules")),
        _ => {
            let choices = stanza.field("libraries").into_iter().flat_map(Sexp::arguments);
            let choices = choices.filter(|it| it.head() == Some("select"));
            files.extend(choices.filter_map(|it| it.words().next()));
        }
    }
    let from_files = files.into_iter().filter(|it| is_source(it)).map(module_of);
    from_files.chain(modules.into_iter().map(capitalised)).collect()
}

/// Dune infers a rule's targets from its action.
fn add_written_files<'a>(files: &mut Vec<&'a str>, action: &'a Sexp) {
    match action.head() {
        Some("with-stdout-to" | "with-stderr-to" | "with-outputs-to" | "write-file") => {
            files.extend(action.words().next());
        }
        Some("copy" | "copy#" | "format-dune-file") => files.extend(action.words().nth(1)),
        _ => {}
    }
    action.items().iter().for_each(|inner| add_written_files(files, inner));
}
