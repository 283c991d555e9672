//! From a `library`, `executable` or `test` stanza to its package.

use surmise_ide::{Name, Package, PackageKind, Preprocessing};

use super::MAX_UNITS;
use super::folder::{Folder, flags_of};
use super::sets::{Set, has_computed_part, is_computed};
use crate::sexp::Sexp;
use crate::units::{Units, capitalised};

/// `available` are the modules of the folder, from which the stanza takes its own.
pub(super) fn package(stanza: &Sexp, folder: &Folder, available: &Units) -> Package {
    let flags = flags_of(stanza, &folder.flags);
    let opened = flags.windows(2).filter(|pair| pair[0] == "-open");
    let mut package = Package::default();
    package.name = names(stanza).next().or(stanza.head()).unwrap_or_default().into();
    package.kind =
        if has_hidden_modules(stanza) { PackageKind::Folder } else { PackageKind::Declared };
    package.wrapper = wrapper(stanza);
    package.has_aliases = package.wrapper.is_some() || stanza.head() != Some("library");
    // Only `(transition ...)` is no plain word.
    package.is_in_transition =
        stanza.field("wrapped").is_some() && stanza.word_of("wrapped").is_none();
    package.allows_recursive_types = flags.iter().any(|it| it == "-rectypes");
    package.ignores_labels = flags.iter().any(|it| it == "-nolabels");
    package.units = units(stanza, folder, available);
    package.libraries = libraries(stanza).map(Name::new).collect();
    package.opened = opened.map(|pair| pair[1].clone()).collect();
    package.problems = folder.problem.iter().cloned().collect();
    package.preprocessing = preprocessing(stanza, &flags);
    let rewriters = stanza.field("preprocess").and_then(|it| it.field("pps"));
    package.preprocessors = rewriters.into_iter().flat_map(Sexp::words).map(Name::new).collect();
    package
}

/// The names of a library, or of the main modules of programs.
pub(super) fn names(stanza: &Sexp) -> impl Iterator<Item = &str> {
    ["name", "names", "public_name"].into_iter().flat_map(|field| stanza.words_of(field))
}

fn wrapper(stanza: &Sexp) -> Option<Name> {
    let is_wrapped = stanza.head() == Some("library") && stanza.word_of("wrapped") != Some("false");
    names(stanza).next().filter(|_| is_wrapped).map(capitalised)
}

/// Whether its files see modules that come from neither its folder nor its `libraries`. Like those
/// of a plain folder, they may then name anything.
fn has_hidden_modules(stanza: &Sexp) -> bool {
    stanza.head() == Some("melange.emit")
        || stanza.words_of("modes").any(|mode| mode == "melange")
        || ["implements", "ctypes", "parameters"].iter().any(|it| stanza.field(it).is_some())
}

fn units(stanza: &Sexp, folder: &Folder, available: &Units) -> Units {
    let is_reliable = |set: &&Sexp| folder.problem.is_none() && !has_computed_part(set);
    let mut units = match stanza.field("modules").filter(is_reliable) {
        Some(set) => {
            let standard: Vec<Name> = available.keys().cloned().collect();
            let chosen = Set { standard: &standard, element: capitalised, max_copied: MAX_UNITS }
                .evaluate(set.arguments());
            let with_files = |name| {
                let unit = available.get(&name).cloned().unwrap_or_default();
                (name, unit)
            };
            chosen.into_iter().map(with_files).collect()
        }
        None => available.clone(),
    };
    if let Some(module) = stanza.word_of("root_module") {
        units.entry(capitalised(module)).or_default();
    }
    units
}

/// The libraries that a stanza names, with all that a `select` may choose. The stanza's other files
/// and its users see the chosen ones too.
fn libraries(stanza: &Sexp) -> impl Iterator<Item = &str> {
    let entries = stanza.field("libraries").into_iter().flat_map(Sexp::arguments);
    let named = entries.filter(|it| !is_computed(it)).flat_map(|entry| match entry.head() {
        Some("re_export") => Vec::from_iter(entry.words().next()),
        Some("select") => entry.arguments().iter().flat_map(conditions).collect(),
        _ => Vec::from_iter(entry.atom()),
    });
    named.chain(stanza.word_of("implements"))
}

/// The libraries that one choice of a `select` needs, as in `(a !b -> file.ml)`.
fn conditions(choice: &Sexp) -> impl Iterator<Item = &str> {
    let words = choice.items().iter().filter_map(Sexp::atom);
    words.take_while(|&it| it != "->").filter(|it| !it.starts_with('!'))
}

fn preprocessing(stanza: &Sexp, flags: &[Name]) -> Preprocessing {
    fn mentions(specification: &Sexp, kind: &str) -> bool {
        specification.head() == Some(kind)
            || specification.items().iter().any(|it| mentions(it, kind))
    }
    let uses = |kind| stanza.field("preprocess").is_some_and(|it| mentions(it, kind));
    let has_flag = |flag| flags.iter().any(|it| it == flag);
    if uses("action") || has_flag("-pp") {
        Preprocessing::Text
    } else if uses("pps") || uses("staged_pps") || has_flag("-ppx") {
        Preprocessing::Tree
    } else {
        Preprocessing::None
    }
}
