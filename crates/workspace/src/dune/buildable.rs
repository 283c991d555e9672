//! What a `library`, `executable` or `test` stanza declares.

use std::sync::Arc;

use surmise_ide::{Name, Package, PackageKind, Preprocessing};

use super::MAX_UNITS;
use super::flags::{self, Arguments};
use super::folder::Folder;
use super::modules::{Available, Modules, module_path};
use super::outputs::conditions;
use super::sets::{Set, is_computed};
use super::stanzas::Stanza;
use super::variables::{Variables, is_unknown};
use crate::disk::Disk;
use crate::sexp::Sexp;
use crate::units::{Units, capitalised};

/// What one stanza declares, before any other stanza is looked at.
pub(super) struct Buildable {
    pub(super) stanza: Arc<Stanza>,
    /// Its package, with no units yet.
    pub(super) package: Package,
    pub(super) modules: Modules,
    /// Whether `modules` are exactly those that dune takes.
    pub(super) has_exact_modules: bool,
    /// Whether its `enabled_if` holds; `None` if only a build can tell.
    pub(super) is_enabled: Option<bool>,
}

impl Buildable {
    pub(super) fn new(
        disk: &mut Disk,
        stanza: &Arc<Stanza>,
        folder: &Folder,
        available: &Available,
    ) -> Buildable {
        let variables = &mut folder.variables(disk);
        let is_enabled = variables.enables(stanza);
        let chosen = listed(stanza, "modules", &available.modules, variables);
        let is_chosen = chosen.is_some() && folder.problem.is_none();
        let modules = match chosen.filter(|_| is_chosen) {
            Some(names) => {
                let module = |name| available.modules.get(name).cloned().unwrap_or_default();
                names.iter().map(|name| (name.clone(), module(name))).collect()
            }
            None => available.modules.clone(),
        };
        let extra: &[&str] = if folder.is_vendored { &flags::VENDORED } else { &[] };
        let mut package = package(stanza, folder.flags.under(stanza, variables).arguments(extra));
        if !folder.is_built || is_enabled != Some(true) {
            flags::relax(&mut package);
        }
        if available.has_unseen || has_hidden_modules(stanza) {
            package.kind = PackageKind::Folder;
        }
        package.libraries = libraries(stanza, variables);
        package.generators.clone_from(&available.generators);
        package.problems = folder.problem.iter().chain(&available.problems).cloned().collect();
        package.sealed_units = match stanza.field("empty_module_interface_if_absent") {
            Some(_) => modules.keys().cloned().collect(),
            None => main_modules(stanza).filter(|_| folder.project.seals_programs()).collect(),
        };
        let has_exact_modules = (is_chosen || stanza.field("modules").is_none())
            && package.problems.is_empty()
            && package.kind == PackageKind::Declared;
        Buildable { stanza: Arc::clone(stanza), package, modules, has_exact_modules, is_enabled }
    }

    pub(super) fn is_library(&self) -> bool {
        self.stanza.head() == Some("library")
    }

    pub(super) fn units(&self) -> Units {
        // Whatever enables a stanza may enable the rule that makes its module too.
        let is_sure = self.has_exact_modules && self.is_enabled == Some(true);
        let made = self.modules.iter().filter(|(_, it)| !(is_sure && it.is_unmade()));
        made.map(|(name, module)| (name.clone(), module.unit())).collect()
    }
}

/// The modules that a field lists; `None` if there is no such field, or only a build can tell.
pub(super) fn listed(
    stanza: &Sexp,
    field: &str,
    standard: &Modules,
    variables: &mut Variables<'_>,
) -> Option<Vec<Name>> {
    let written = stanza.field(field)?;
    let standard: Vec<Name> = standard.keys().cloned().collect();
    let set = Set { standard: &standard, element: module_path, max_copied: MAX_UNITS };
    let names = set.evaluate(written.arguments(), variables);
    (!names.iter().any(|it| is_unknown(it))).then_some(names)
}

fn package(stanza: &Sexp, Arguments { known: flags, has_unknown }: Arguments) -> Package {
    let opened = flags.windows(2).filter(|pair| pair[0] == "-open");
    let mut package = Package::default();
    package.name = names(stanza).next().or(stanza.head()).unwrap_or_default().into();
    package.kind = PackageKind::Declared;
    package.wrapper = wrapper(stanza);
    package.has_aliases = package.wrapper.is_some() || stanza.head() != Some("library");
    // Only `(transition ...)` is no plain word.
    package.is_in_transition =
        stanza.field("wrapped").is_some() && stanza.word_of("wrapped").is_none();
    package.allows_recursive_types = flags.iter().any(|it| it == "-rectypes");
    package.ignores_labels = flags.iter().any(|it| it == "-nolabels");
    package.opened = opened.map(|pair| pair[1].clone()).collect();
    package.outlook.root_module = stanza.word_of("root_module").map(capitalised);
    package.preprocessing = preprocessing(stanza, &flags);
    let rewriters = stanza.field("preprocess").and_then(|it| it.field("pps"));
    package.preprocessors = rewriters.into_iter().flat_map(Sexp::words).map(Name::new).collect();
    package.outlook.runtime_libraries =
        stanza.words_of("ppx_runtime_libraries").map(Name::new).collect();
    package.flags = flags;
    package.has_unknown_flags = has_unknown;
    package
}

/// The modules at which the programs of a stanza start.
pub(super) fn main_modules(stanza: &Sexp) -> impl Iterator<Item = Name> {
    program_names(stanza).iter().filter_map(Sexp::atom).map(capitalised)
}

pub(super) fn program_names(stanza: &Sexp) -> &[Sexp] {
    let is_program = matches!(stanza.head(), Some("executable" | "executables" | "test" | "tests"));
    let fields = ["name", "names", "public_name", "public_names"];
    let field = fields.into_iter().find_map(|it| stanza.field(it)).filter(|_| is_program);
    field.map_or(&[], Sexp::arguments)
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
        || ["bootstrap_info", "ctypes", "parameters", "stdlib", "special_builtin_support"]
            .iter()
            .any(|it| stanza.field(it).is_some())
}

/// The libraries that a stanza names, with all that a `select` may choose. The stanza's other files
/// and its users see the chosen ones too.
fn libraries(stanza: &Sexp, variables: &mut Variables<'_>) -> Vec<Name> {
    let mut names = Vec::new();
    for entry in stanza.arguments_of("libraries") {
        match entry.head() {
            _ if is_computed(entry) => {
                let set = Set { standard: &[], element: |it| it.into(), max_copied: MAX_UNITS };
                names.extend(set.evaluate(std::slice::from_ref(entry), variables));
            }
            Some("re_export" | "instantiate") => names.extend(entry.words().next().map(Name::new)),
            Some("select") => {
                let needed = entry.arguments().iter().flat_map(conditions);
                names.extend(needed.filter(|it| !it.starts_with('!')).map(Name::new));
            }
            _ => names.extend(entry.atom().map(Name::new)),
        }
    }
    names.extend(stanza.word_of("implements").map(Name::new));
    names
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

/// The name in an entry of `libraries` that needs one library, whatever else is there.
pub(super) fn named_library(entry: &Sexp) -> Option<&Sexp> {
    let name = if entry.head() == Some("re_export") { entry.arguments().first()? } else { entry };
    name.atom().is_some_and(|it| !is_unknown(it)).then_some(name)
}
