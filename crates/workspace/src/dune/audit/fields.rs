//! The form of each stanza and field, which needs no look at any other file.

use rustc_hash::FxHashSet;
use surmise_ide::words::code;

use super::inspection::Inspection;
use crate::dune::buildable::{Buildable, listed};
use crate::dune::finding::{BuildProblem, refusal, risk, unknown};
use crate::dune::flags::Flags;
use crate::dune::folder::Folder;
use crate::dune::grammar::{self, WITHDRAWN_FIELDS, is_of_extension, is_stanza};
use crate::dune::modules::Modules;
use crate::dune::project_file::{ProjectFile, Version};
use crate::dune::stanzas::Stanza;
use crate::dune::variables::is_unknown;
use crate::sexp::Sexp;

/// The stanzas of which a folder can have only one.
const SINGLE_STANZAS: [&str; 3] = ["dirs", "env", "include_subdirs"];

/// The fields of a buildable stanza that it can have several of.
const REPEATED_FIELDS: [&str; 2] = ["foreign_stubs", "instrumentation"];

const PREPROCESSING_KINDS: [&str; 6] =
    ["action", "future_syntax", "no_preprocessing", "per_module", "pps", "staged_pps"];

impl Inspection<'_> {
    pub(super) fn forms(&mut self, folder: &Folder) {
        let mut seen = FxHashSet::default();
        for stanza in folder.stanzas() {
            let Some(kind) = stanza.head() else { continue };
            if !seen.insert(kind) && SINGLE_STANZAS.contains(&kind) {
                self.refuse(stanza, stanza.name_range(), format!("{} is here twice", code(kind)));
            }
            let mistake = mistake_in_stanza(stanza, &folder.project);
            mistake.into_iter().for_each(|it| self.report(stanza, it));
        }
    }

    /// One note for each part of a stanza that only a build can work out.
    pub(super) fn unknowns(&mut self, folder: &Folder, buildable: &Buildable) {
        let Buildable { stanza, package, is_enabled, .. } = buildable;
        if *is_enabled == Some(false) {
            return;
        }
        let variables = &mut folder.variables(self.disk);
        let has_unknown_modules = stanza.field("modules").is_some()
            && listed(stanza, "modules", &Modules::new(), variables).is_none();
        let has_unknown_libraries = package.libraries.iter().any(|it| is_unknown(it));
        let condition = if stanza.field("build_if").is_some() { "build_if" } else { "enabled_if" };
        for (is_unknown, field, what) in [
            (is_enabled.is_none(), condition, "whether this holds"),
            (has_unknown_modules, "modules", "which modules these are"),
            (has_unknown_libraries, "libraries", "all of these libraries"),
            (package.has_unknown_flags, "flags", "all of this stanza's flags"),
        ] {
            let place = stanza.field(field).unwrap_or(stanza).name_range();
            if is_unknown {
                self.report(stanza, unknown(place, format!("only a build can tell {what}")));
            }
        }
    }
}

fn mistake_in_stanza(stanza: &Stanza, project: &ProjectFile) -> Option<BuildProblem> {
    let kind = stanza.head()?;
    let place = stanza.name_range();
    match kind {
        _ if !is_stanza(kind) => (project.version <= Version::LATEST)
            .then(|| refusal(place, format!("{} is no stanza", code(kind)))),
        "env" => stanza.arguments().iter().find_map(mistake_in_profile),
        "include_subdirs" => mistake_in_mode(stanza.arguments().first()?, project),
        "menhir" => lack_of_extension(stanza, project),
        _ => too_new(stanza, project).or_else(|| mistake_in_buildable(stanza, project)),
    }
}

fn mistake_in_buildable(stanza: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    let kind = stanza.head()?;
    let known = grammar::fields_of(kind)?;
    let mut seen = FxHashSet::default();
    stanza.arguments().iter().find_map(|field| {
        let name = field.head()?;
        let place = field.name_range();
        if !seen.insert(name) && !REPEATED_FIELDS.contains(&name) {
            let rule = "a field is written once, with all its words";
            return Some(refusal(place, format!("{} is here twice", code(name))).with_rule(rule));
        }
        if known.contains(&name) {
            return too_new(field, project).or_else(|| mistake_in_value(field, project));
        }
        if grammar::BUILDABLES.contains(&name) || name == "rule" {
            let message = format!("{} is inside another stanza; check the brackets", code(name));
            return Some(refusal(place, message));
        }
        let meant = grammar::nearest(name, known.iter().copied());
        let is_mistake = !is_of_extension(name) && project.version <= Version::LATEST;
        is_mistake.then(|| grammar::unknown_field(kind, field, meant))
    })
}

fn mistake_in_value(field: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    match (field.head()?, field.arguments()) {
        (name @ ("name" | "public_name"), [_, second, ..]) => {
            Some(refusal(second.range, format!("{} takes one word", code(name))))
        }
        ("preprocess", [first, ..]) => {
            let kind = first.atom().or(first.head())?;
            let is_mistake = !PREPROCESSING_KINDS.contains(&kind) || first.atom() == Some("pps");
            let rule = "rewriters are listed after `pps`, as in `(preprocess (pps ppx_let))`";
            let message = "this is no way to preprocess";
            is_mistake.then(|| refusal(first.name_range(), message).with_rule(rule))
        }
        ("flags", _) => stray_warning(field),
        ("wrapped", [value]) => {
            let word = value.atom().filter(|it| !["true", "false"].contains(it))?;
            let problem = refusal(value.range, format!("`wrapped` cannot be {}", code(word)));
            Some(problem.choosing_from(word, &["true", "false"]))
        }
        ("libraries", entries) => {
            let is_form = |it: &str| {
                ["instantiate", "re_export", "select"].contains(&it) || it.starts_with(':')
            };
            let list =
                entries.iter().find(|it| it.atom().is_none() && !it.head().is_some_and(is_form))?;
            let rule = "libraries are listed with no brackets, as in `(libraries str unix)`";
            Some(refusal(list.range, "this is not the name of a library").with_rule(rule))
        }
        ("names", names) => {
            let mut seen = FxHashSet::default();
            let again = names.iter().find(|it| !seen.insert(it.atom()))?;
            Some(refusal(again.range, format!("{} is listed twice", code(again.atom()?))))
        }
        (name, _) if WITHDRAWN_FIELDS.contains(&name) && project.version >= Version(2, 0) => {
            let message = format!("{} is no field from `(lang dune 2.0)` on", code(name));
            Some(refusal(field.name_range(), message))
        }
        _ => None,
    }
}

/// The second number of `-w -32 -27`.
fn stray_warning(flags: &Sexp) -> Option<BuildProblem> {
    let leaves = flags.leaves();
    let is_stray = |three: &&[&Sexp]| {
        let number = three[2].atom().and_then(|it| it.strip_prefix(['-', '+', '@']));
        matches!(three[0].atom(), Some("-w" | "-warn-error"))
            && number.is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()))
    };
    let stray = leaves.windows(3).find(is_stray)?[2];
    let message = format!("{} is no flag of the compiler", code(stray.atom()?));
    let rule = "warnings are listed with no space between them, as in `-w -32-27`";
    Some(refusal(stray.range, message).with_rule(rule))
}

fn mistake_in_profile(profile: &Sexp) -> Option<BuildProblem> {
    if Flags::FIELDS.contains(&profile.head()?) && !profile.arguments().is_empty() {
        let rule = "`env` names a profile first, as in `(env (dev (flags ...)))`";
        return Some(
            refusal(profile.name_range(), "these flags are in no profile").with_rule(rule),
        );
    }
    profile.arguments().iter().find_map(|field| match field.head()? {
        "flags" => stray_warning(field),
        name => {
            let meant = grammar::nearest(name, ["flags"].into_iter())?;
            Some(grammar::unknown_field("env", field, Some(meant)))
        }
    })
}

fn mistake_in_mode(mode: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    match mode.atom()? {
        "no" | "unqualified" => None,
        // Coq's theories had this mode before OCaml's modules did.
        "qualified" if project.uses("coq") => None,
        "qualified" => needing(Version(3, 7), "qualified", mode, project),
        other => {
            let problem = refusal(mode.range, format!("{} is no mode", code(other)));
            Some(problem.choosing_from(other, &["no", "unqualified", "qualified"]))
        }
    }
}

/// Dune 2 adds the missing line by itself.
fn lack_of_extension(menhir: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    let verdict = if project.version < Version(3, 0) { risk } else { refusal };
    let message = "`menhir` needs a line such as `(using menhir 2.1)` in `dune-project`";
    let is_lacking = !project.uses("menhir") && !project.stanzas.is_empty();
    is_lacking.then(|| verdict(menhir.name_range(), message))
}

fn too_new(form: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    let name = form.head()?;
    needing(grammar::first_version(name)?, name, form, project)
}

fn needing(first: Version, name: &str, form: &Sexp, project: &ProjectFile) -> Option<BuildProblem> {
    let (name, own) = (code(name), project.version);
    let message = format!("{name} needs `(lang dune {first})`, and `dune-project` has {own}");
    (own < first).then(|| refusal(form.name_range(), message))
}
