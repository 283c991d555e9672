//! Whether the modules that a stanza lists agree with the files that there are.

use rustc_hash::FxHashMap;
use surmise_ide::words::{code, list};
use surmise_ide::{Confidence, Fix, Name, Unit};

use super::inspection::{Inspection, refusal_of_dune_2};
use crate::dune::buildable::{Buildable, listed, program_names};
use crate::dune::finding::{BuildProblem, refusal, risk, unknown};
use crate::dune::folder::Folder;
use crate::dune::modules::{Module, Modules, module_path};
use crate::dune::packages::Declared;
use crate::dune::project_file::Version;
use crate::dune::sets::has_computed_part;
use crate::paths::{folder_of, name_of};
use crate::sexp::Sexp;
use crate::units::{FileKind, GROUP_SEPARATOR, is_module_name};
use crate::words::has_word;

const WITHOUT_IMPLEMENTATION: &str = "modules_without_implementation";
const VIRTUAL: &str = "virtual_modules";

/// The fields that list modules.
const LISTS: [&str; 4] = ["modules", "private_modules", VIRTUAL, WITHOUT_IMPLEMENTATION];

const NAMING_RULE: &str =
    "a module's name starts with a letter, and has only letters, digits and `_`";

/// A message names no more modules than this.
const MAX_NAMED: usize = 5;

impl Inspection<'_> {
    /// Modules that two stanzas, or two folders, lay claim to.
    pub(super) fn shared_modules(&mut self, folder: &Folder, declared: &Declared) {
        if let Some(first) = declared.buildables.first().map(|it| &it.stanza) {
            declared.clashes.iter().for_each(|it| self.refuse(first, first.name_range(), it));
            self.stanza_within_group(folder, &declared.buildables[0]);
        }
        let mut takers = FxHashMap::<&Name, &Buildable>::default();
        let is_sure = |it: &&Buildable| {
            it.has_exact_modules
                && it.is_enabled == Some(true)
                && it.stanza.field("optional").is_none()
        };
        for own in declared.buildables.iter().filter(is_sure) {
            let taken = own.modules.iter().filter(|(_, it)| it.is_certain());
            let takers = taken.map(|(name, _)| (name, *takers.entry(name).or_insert(own)));
            let shared: Vec<_> = takers.filter(|(_, other)| !std::ptr::eq(*other, own)).collect();
            // Programs that share modules get by in some releases.
            let is_fatal =
                |(_, other): &&(&Name, &Buildable)| own.is_library() || other.is_library();
            let fatal = shared.iter().find(is_fatal);
            let Some((name, other)) = fatal.or(shared.first()) else { continue };
            let other = other.stanza.line(self.tree.root());
            let message =
                format!("{} is in two stanzas: this one, and that on {other}", code(name));
            let place = own.stanza.field("modules").unwrap_or(&own.stanza).name_range();
            let problem = match fatal {
                Some(_) => refusal(place, message),
                None => refusal_of_dune_2(folder, place, message),
            };
            let rule =
                "a stanza takes every module of its folder, unless `(modules ...)` lists its own";
            self.report(&own.stanza, problem.with_rule(rule));
        }
    }

    fn stanza_within_group(&mut self, folder: &Folder, Buildable { stanza, .. }: &Buildable) {
        let is_on_its_own = folder.path == folder.project.folder
            || folder.stanzas_named("include_subdirs").next().is_some();
        let Some(outer) = folder.path.parent().filter(|_| !is_on_its_own) else { return };
        if self.tree.folder(self.disk, outer).group.is_some() {
            let message = "a folder above takes this one's modules, with `include_subdirs`";
            let rule = "such a folder needs `(include_subdirs no)` to have stanzas of its own";
            self.report(stanza, refusal(stanza.name_range(), message).with_rule(rule));
        }
    }

    pub(super) fn modules(&mut self, folder: &Folder, buildable: &Buildable, available: &Modules) {
        if !buildable.has_exact_modules {
            return;
        }
        let stanza = &buildable.stanza;
        let mut problems = Vec::new();
        let fields =
            LISTS.iter().filter_map(|it| stanza.field(it)).filter(|it| !has_computed_part(it));
        for field in fields {
            for word in field.leaves().into_iter().skip(1) {
                if !self.is_full() && problems.len() < MAX_NAMED {
                    problems.extend(mistake_in_list(folder, field, word, buildable, available));
                }
            }
        }
        let mains = program_names(stanza).iter().filter(|_| problems.is_empty());
        let mains = mains.filter_map(|it| mistake_in_main(folder, it, buildable, available));
        problems.extend(mains.take(MAX_NAMED).collect::<Vec<_>>());
        if problems.is_empty() {
            problems.extend(self.lack_of_implementation(folder, buildable, available));
            problems.extend(misnamed_file(folder, buildable));
            problems.extend(idle_generator(folder, buildable).filter(|_| problems.is_empty()));
            problems.extend(self.unimplemented(folder, buildable));
        }
        problems.extend(unread(buildable));
        problems.into_iter().for_each(|it| self.report(stanza, it));
    }

    fn lack_of_implementation(
        &mut self,
        folder: &Folder,
        buildable: &Buildable,
        available: &Modules,
    ) -> Option<BuildProblem> {
        let stanza = &buildable.stanza;
        let mut excused = Vec::new();
        for field in
            [VIRTUAL, WITHOUT_IMPLEMENTATION].into_iter().filter(|it| stanza.field(it).is_some())
        {
            excused.extend(listed(stanza, field, available, &mut folder.variables(self.disk))?);
        }
        let (name, module) = buildable.modules.iter().find(|(name, module)| {
            module.is_certain() && module.implementation.is_none() && !excused.contains(name)
        })?;
        let message = format!("{} has an interface, but has no implementation", code(name));
        let rule = generator_rule(module).unwrap_or_else(|| {
            format!("a `.mli` file needs a `.ml`, unless `{WITHOUT_IMPLEMENTATION}` lists it")
        });
        Some(refusal(stanza.name_range(), message).with_rule(rule))
    }

    /// What an implementation of a virtual library lacks.
    fn unimplemented(&mut self, folder: &Folder, buildable: &Buildable) -> Option<BuildProblem> {
        let written = buildable.stanza.arguments_of("implements").first()?;
        let name = written.atom()?;
        let library = self.index.library(&self.index.key(name, folder))?;
        if library.stanza.field(VIRTUAL).is_none() {
            let problem = refusal(written.range, format!("{} has no virtual modules", code(name)));
            return library.folder.problem.is_none().then_some(problem);
        }
        let variables = &mut library.folder.variables(self.disk);
        let mut lacking = listed(&library.stanza, VIRTUAL, &Modules::new(), variables)?;
        lacking.retain(|it| buildable.modules.get(it).is_none_or(|it| it.implementation.is_none()));
        let message = format!("this library has no implementation of {}", named(lacking.iter()));
        (!lacking.is_empty()).then(|| refusal(written.range, message))
    }
}

fn mistake_in_list(
    folder: &Folder,
    field: &Sexp,
    word: &Sexp,
    buildable: &Buildable,
    available: &Modules,
) -> Option<BuildProblem> {
    let name = module_path(word.atom().filter(|it| !it.starts_with([':', '\\']))?);
    let Some(module) = available.get(&name).filter(|it| !it.is_unmade()) else {
        let is_made_by_dune = buildable.package.outlook.root_module.as_ref() == Some(&name);
        return absence(word, available).filter(|_| !is_made_by_dune);
    };
    let is_plain_list =
        || field.arguments().iter().all(|it| it.atom().is_some_and(|it| it != "\\"));
    let field = field
        .head()
        .filter(|it| [VIRTUAL, WITHOUT_IMPLEMENTATION].contains(it) && is_plain_list())?;
    if !buildable.modules.contains_key(&name) {
        let verdict = if folder.project.version < Version(3, 11) { risk } else { refusal };
        return Some(verdict(word.range, not_among_modules(&name)));
    }
    let message =
        format!("{} has an implementation, so it cannot be in {}", code(&name), code(field));
    let has_one = module.implementation.as_ref().is_some_and(|it| !it.is_conditional);
    has_one.then(|| refusal(word.range, message))
}

fn mistake_in_main(
    folder: &Folder,
    word: &Sexp,
    buildable: &Buildable,
    available: &Modules,
) -> Option<BuildProblem> {
    let written = word.atom()?;
    let name = module_path(written);
    let Some(module) = available.get(&name).filter(|it| !it.is_unmade()) else {
        return absence(word, available);
    };
    let message = if !buildable.modules.contains_key(&name) {
        not_among_modules(&name)
    } else if module.implementation.is_none() {
        format!("the program's main module {} has no implementation", code(&name))
    } else if !is_valid_path(&name)
        && (folder.project.version >= Version(3, 0) || has_dunes_warnings(buildable))
    {
        return Some(invalid_name(word, written));
    } else {
        return None;
    };
    Some(refusal(word.range, message))
}

/// What to say of a word that names no module.
fn absence(word: &Sexp, available: &Modules) -> Option<BuildProblem> {
    let written = word.atom()?;
    if let Some((stem, extension)) =
        written.rsplit_once('.').filter(|_| FileKind::of(written).is_some())
    {
        let message = format!("a module is named without `.{extension}`");
        let fix = Fix::respelling(Confidence::Likely, word.range, stem);
        return Some(refusal(word.range, message).offering(fix));
    }
    let name = module_path(written);
    let problem = refusal(word.range, format!("there is no module {} in this folder", code(&name)));
    if let Some(rule) = available.get(&name).and_then(|it| generator_rule(it)) {
        return Some(problem.with_rule(rule));
    }
    let is_capitalised = written.starts_with(char::is_uppercase);
    let spelt = |it: &Name| if is_capitalised { it.to_string() } else { uncapitalised(it) };
    let known: Vec<String> = available.keys().map(spelt).collect();
    Some(problem.suggesting(written, known.iter().map(String::as_str)))
}

fn uncapitalised(name: &str) -> String {
    let mut characters = name.chars();
    characters.next().map(|it| it.to_ascii_lowercase()).into_iter().chain(characters).collect()
}

fn not_among_modules(name: &str) -> String {
    format!("{} is not among this stanza's `modules`", code(name))
}

pub(super) fn invalid_name(place: &Sexp, name: &str) -> BuildProblem {
    refusal(place.name_range(), format!("{} cannot be the name of a module", code(name)))
        .with_rule(NAMING_RULE)
}

fn is_valid_path(path: &str) -> bool {
    path.split(GROUP_SEPARATOR).all(is_module_name)
}

/// Whether the warnings are those of the `dev` profile, one of which is about a file's name.
fn has_dunes_warnings(buildable: &Buildable) -> bool {
    let flags = &buildable.package.flags;
    flags.iter().any(|it| it == "-short-paths")
        && flags.iter().filter(|it| matches!(it.as_str(), "-w" | "-warn-error")).count() == 1
}

/// A file such as `my-notes.ml`, which dune takes as a module like any other.
fn misnamed_file(folder: &Folder, buildable: &Buildable) -> Option<BuildProblem> {
    let (_, module) =
        buildable.modules.iter().find(|(name, it)| it.is_certain() && !is_valid_path(name))?;
    let has_alias = buildable.package.wrapper.is_some()
        || !buildable.is_library()
            && buildable.modules.len() > 1
            && folder.project.version >= Version(2, 0);
    let file = name_of(module.paths().next()?);
    let message = format!("this stanza takes {}, whose name no module can have", code(file));
    let problem = refusal(buildable.stanza.name_range(), message).with_rule(NAMING_RULE);
    (has_alias || has_dunes_warnings(buildable)).then_some(problem)
}

/// The stanza that would make a module from its lexer or grammar.
fn generator_rule(module: &Module) -> Option<String> {
    let file = name_of(module.idle_generator.as_ref()?);
    let stanza = match file.rsplit_once('.')? {
        (stem, "mll") => format!("(ocamllex {stem})"),
        (stem, _) => format!("(menhir (modules {stem}))"),
    };
    Some(format!("{} needs a stanza such as {}", code(file), code(stanza)))
}

/// A lexer or a grammar that no stanza speaks of. One that some stanza names may be merged with others.
fn idle_generator(folder: &Folder, buildable: &Buildable) -> Option<BuildProblem> {
    let (name, module) = buildable.modules.iter().find(|(_, it)| it.is_unmade())?;
    let file = module.idle_generator.as_ref().filter(|it| folder_of(it) == folder.path)?;
    let stem = file.file_stem()?.to_str()?;
    let users = folder.stanzas_named("menhir").chain(folder.stanzas_named("rule"));
    if users.flat_map(|it| it.leaves()).filter_map(Sexp::atom).any(|it| has_word(it, stem)) {
        return None;
    }
    let message = format!("nothing makes the module {}", code(name));
    Some(risk(buildable.stanza.name_range(), message).with_rule(generator_rule(module)?))
}

/// The note for the modules that exist, and whose contents are unknown.
fn unread(buildable: &Buildable) -> Option<BuildProblem> {
    let unread =
        buildable.modules.iter().filter(|(_, it)| it.is_certain() && it.unit() == Unit::default());
    let names: Vec<&Name> = unread.map(|(name, _)| name).collect();
    let message = format!("only a build can tell what is in {}", named(names.iter().copied()));
    (!names.is_empty()).then(|| unknown(buildable.stanza.name_range(), message))
}

fn named<'a>(names: impl ExactSizeIterator<Item = &'a Name>) -> String {
    let others = (names.len() > MAX_NAMED).then(|| "others".to_owned());
    list(names.take(MAX_NAMED).map(code).chain(others), "and")
}
