//! The names of the project's libraries, and the libraries that each stanza needs.

use rustc_hash::FxHashSet;
use surmise_ide::words::{code, list};
use surmise_ide::{Confidence, Fix};

use super::inspection::{Inspection, refusal_of_dune_2};
use super::membership::invalid_name;
use crate::dune::PARTS;
use crate::dune::buildable::{Buildable, main_modules, named_library, names};
use crate::dune::finding::{BuildProblem, refusal, risk, unknown};
use crate::dune::folder::Folder;
use crate::dune::libraries::{Declaration, Meaning, name_in};
use crate::dune::project_file::Version;
use crate::dune::stanzas::Stanza;
use crate::dune::variables::is_unknown;
use crate::installed::built_in;
use crate::paths::name_of;
use crate::sexp::Sexp;
use crate::units::{capitalised, is_module_name};

impl Inspection<'_> {
    pub(super) fn libraries(&mut self, folder: &Folder, buildable: &Buildable) {
        let stanza = &buildable.stanza;
        let mut problems = Vec::new();
        if buildable.is_library() {
            problems.extend(mistake_in_name(folder, stanza));
            problems.extend(self.namesake(folder, stanza));
        }
        let mut seen = FxHashSet::default();
        let entries = || stanza.arguments_of("libraries").iter().filter_map(named_library);
        if let Some(again) = entries().find(|it| !seen.insert(it.atom())) {
            let name = code(again.atom().unwrap_or_default());
            problems.push(refusal(again.range, format!("{name} is listed twice")));
        }
        // Dune looks for no library until there is something to compile.
        if stanza.field("optional").is_none() && !buildable.modules.is_empty() {
            problems.extend(entries().filter_map(|it| self.private_need(folder, stanza, it)));
            problems.extend(self.cycle(folder, buildable));
            for entry in entries().chain(stanza.arguments_of("implements")).chain(rewriters(stanza))
            {
                if !self.is_full() {
                    let absence = self.absence(folder, entry);
                    absence.into_iter().for_each(|it| self.report(stanza, it));
                }
            }
        }
        problems.into_iter().for_each(|it| self.report(stanza, it));
    }

    /// An earlier library with the same name.
    fn namesake(&self, folder: &Folder, stanza: &Stanza) -> Option<BuildProblem> {
        ["public_name", "name"].into_iter().find_map(|field| {
            let word = stanza.arguments_of(field).first()?;
            let name = word.atom()?;
            let key = if field == "name" { self.index.key(name, folder) } else { name.into() };
            let is_rival = |it: &&Declaration| {
                it.is_enabled == Some(true) && it.stanza.word_of(field) == Some(name)
            };
            let first = self.index.declarations(&key).iter().find(is_rival)?;
            if std::ptr::eq(&*first.stanza, stanza) {
                return None;
            }
            let line = first.stanza.line(self.tree.root());
            let message =
                format!("two libraries are named {}: this one, and that on {line}", code(name));
            let needs_it = |user: &Folder| {
                user.buildables().any(|it| self.index.needs(it, user).contains(&key))
            };
            Some(
                match field == "public_name"
                    || self.index.walk.folders.iter().any(|it| needs_it(it))
                {
                    true => refusal(word.range, message),
                    false => refusal_of_dune_2(folder, word.range, message),
                },
            )
        })
    }

    /// A private library that a public one needs.
    fn private_need(&self, folder: &Folder, stanza: &Stanza, entry: &Sexp) -> Option<BuildProblem> {
        stanza.field("public_name").filter(|_| stanza.head() == Some("library"))?;
        let name = entry.atom()?;
        let needed = self.index.library(&self.index.key(name, folder))?;
        let is_private =
            ["public_name", "package"].iter().all(|it| needed.stanza.field(it).is_none());
        let rule = "a library with a `public_name` can use only libraries that have one";
        (is_private && needed.folder.problem.is_none()).then(|| {
            refusal(entry.range, format!("the library {} is private", code(name))).with_rule(rule)
        })
    }

    fn cycle(&self, folder: &Folder, buildable: &Buildable) -> Option<BuildProblem> {
        let (index, stanza) = (self.index, &buildable.stanza);
        let is_own =
            |key: &str| index.library(key).is_some_and(|it| std::ptr::eq(&*it.stanza, &**stanza));
        let entries = stanza.arguments_of("libraries").iter().filter(|_| buildable.is_library());
        let key_of = |entry: &Sexp| Some(index.key(entry.atom()?, folder));
        let leads_back = |start| {
            index
                .closure(start, |it| index.needs(&it.stanza, &it.folder))
                .iter()
                .any(|it| is_own(it))
        };
        let entries: Vec<&Sexp> = entries.filter_map(named_library).collect();
        if !leads_back(entries.iter().filter_map(|it| key_of(it)).collect()) {
            return None;
        }
        let entry = entries.into_iter().find(|it| leads_back(key_of(it).into_iter().collect()))?;
        let key = key_of(entry)?;
        let through =
            if is_own(&key) { String::new() } else { format!(", through {}", code(name_in(&key))) };
        let rule = "libraries cannot depend on each other in a cycle";
        Some(refusal(entry.range, format!("this library uses itself{through}")).with_rule(rule))
    }

    /// What to say of a library that is not found. Dune may run where others are installed, so that
    /// stops the build only if it is plain what the name was meant for.
    fn absence(&mut self, folder: &Folder, entry: &Sexp) -> Option<BuildProblem> {
        let name = entry.atom()?;
        let disabled = match self.index.meaning(&self.index.key(name, folder)) {
            Meaning::Outside => None,
            Meaning::Library(library) if library.is_enabled == Some(false) => Some(library),
            _ => return None,
        };
        if !self.is_index_complete
            || built_in(name).is_some()
            || !matches!(self.installed.library(self.library_disk, name), Ok(None))
        {
            return None;
        }
        if let Some(library) = disabled {
            let line = library.stanza.line(self.tree.root());
            return Some(refusal(
                entry.range,
                format!("the `enabled_if` of the library on {line} does not hold"),
            ));
        }
        let message = format!("the library {} was not found", code(name));
        let family = name.split('.').next().unwrap_or_default();
        if !folder.project.depends_on(family)
            && let Some(mistake) = self.mistake_behind(folder, name, refusal(entry.range, &message))
        {
            return Some(mistake);
        }
        let folders = self.installed.folders().iter().map(|it| it.display().to_string());
        Some(match self.installed.has_compiler() {
            true => risk(
                entry.range,
                format!("{message} in this project, or in {}", list(folders, "or")),
            )
            .with_rule("a library must be installed, or be part of the project"),
            false => {
                unknown(entry.range, format!("{message}, and nor was an installation of OCaml"))
            }
        })
    }

    /// Completes the problem, if the name is a slip or is that of something else.
    fn mistake_behind(
        &mut self,
        folder: &Folder,
        name: &str,
        mut problem: BuildProblem,
    ) -> Option<BuildProblem> {
        let place = problem.place;
        let mut known = self.installed.names_near(self.library_disk, name);
        // Published libraries often differ in one letter, as `ptime` and `mtime` do.
        let lower = name.to_lowercase();
        known.retain(|it| strsim::hamming(&lower, &it.to_lowercase()) != Ok(1));
        known.extend(self.index.names_in(folder).map(str::to_owned));
        known.retain(|it| is_slip(name, it));
        known.sort();
        known.dedup();
        if !known.is_empty() {
            let confidence =
                if known.len() == 1 { Confidence::Likely } else { Confidence::Plausible };
            let fixes = known.iter().map(|it| Fix::respelling(confidence, place, it));
            return Some(fixes.fold(problem, BuildProblem::offering));
        }
        // Most names may as well be those of libraries that are not installed here.
        let is_sure = PARTS.contains(&name) || name == "main";
        problem.stops_build = is_sure;
        if let Some(library) = self.index.private_elsewhere(name) {
            let line = library.stanza.line(self.tree.root());
            return Some(problem.with_rule(format!(
                "the one on {line} is private to its `dune-project`, since it has no `public_name`"
            )));
        }
        let folders =
            self.index.walk.folders.iter().filter(|it| it.project.folder == folder.project.folder);
        for (other, stanza) in
            folders.flat_map(|it| it.buildables().map(move |stanza| (it, stanza)))
        {
            if stanza.head() == Some("library") && name_of(&other.path) == name {
                let confidence = if is_sure { Confidence::Likely } else { Confidence::Plausible };
                let fix = Fix::respelling(confidence, place, names(stanza).next()?);
                let rule = "a library must be installed, or go by its `name` and not its folder's";
                return Some(problem.with_rule(rule).offering(fix));
            }
            if main_modules(stanza).any(|it| it == capitalised(name)) {
                let rule = format!("{} is a program, and only libraries can be used", code(name));
                return Some(problem.with_rule(rule));
            }
        }
        None
    }
}

fn mistake_in_name(folder: &Folder, library: &Sexp) -> Option<BuildProblem> {
    let own = library.arguments_of("name").first();
    let word = own.or(library.arguments_of("public_name").first())?;
    let name = word.atom().filter(|it| !is_module_name(it))?;
    match own {
        _ if folder.project.version < Version(2, 0) => None,
        Some(_) => Some(invalid_name(word, name)),
        None => Some(refusal(
            word.range,
            format!("this library needs a `name`, since {} cannot be one", code(name)),
        )),
    }
}

/// The libraries among the words of `(preprocess (pps ...))`.
fn rewriters(stanza: &Sexp) -> impl Iterator<Item = &Sexp> {
    let words = stanza.field("preprocess").map_or(&[][..], |it| it.arguments_of("pps"));
    let is_name = |it: &&Sexp| it.atom().is_some_and(|it| !it.starts_with('-') && !is_unknown(it));
    words.iter().take_while(|it| it.atom() != Some("--")).filter(is_name)
}

/// Whether a name is too near a known one to be another library's. A number may well tell two apart,
/// as it does `sexplib` and `sexplib0`, and so may one letter of a short name.
fn is_slip(written: &str, known: &str) -> bool {
    const MIN_LETTERS: usize = 5;
    let written = written.trim_end_matches(',');
    let [written, known] = [written, known].map(|it| it.to_lowercase().replace(['-', '.'], "_"));
    let letters = |name: &str| name.replace(char::is_numeric, "");
    let is_swap = || written.len() == known.len() && strsim::levenshtein(&written, &known) == 2;
    written == known
        || strsim::osa_distance(&written, &known) == 1
            && (is_swap() || known.len() >= MIN_LETTERS && letters(&written) != letters(&known))
}
