//! The packages in which public libraries and programs are installed.

use surmise_ide::words::code;

use super::inspection::Inspection;
use crate::dune::PROJECT_FILE;
use crate::dune::finding::{BuildProblem, BuildText, refusal, risk};
use crate::dune::folder::Folder;
use crate::dune::project_file::Version;
use crate::dune::stanzas::Stanza;
use crate::sexp::Sexp;

use std::collections::BTreeSet;
use std::sync::Arc;

const RULE: &str = "a package is declared in `dune-project`, as in `(package (name game))`";

/// The stanzas that install something, without having to name a package.
const INSTALLING: [&str; 4] = ["deprecated_library_name", "documentation", "install", "plugin"];

impl Inspection<'_> {
    pub(super) fn package(&mut self, folder: &Folder, stanza: &Stanza) {
        if is_installed(stanza) {
            let mistake = mistake_in(stanza, &folder.project.packages(self.disk));
            mistake.into_iter().for_each(|it| self.report(stanza, it));
        }
    }

    /// A `.opam` file beside packages that `dune-project` declares, as is left when one is renamed.
    pub(super) fn undeclared_package(&mut self, top: &Folder) {
        let packages = || top.project.stanzas_named("package");
        let Some(first) = packages().next() else { return };
        let is_declared = |name: &str| packages().any(|it| it.word_of("name") == Some(name));
        let names = top.listing.files.iter().filter_map(|it| it.strip_suffix(".opam"));
        let Some(name) = { names }.find(|it| !is_declared(it)) else { return };
        let message =
            format!("there is a file {}, but no such package here", code(format!("{name}.opam")));
        let rule =
            "if `dune-project` declares any package, it must declare all that have a `.opam` file";
        self.report_on_project(top, refusal(first.name_range(), message).with_rule(rule));
    }

    fn report_on_project(&mut self, top: &Folder, problem: BuildProblem) {
        let path = top.project.folder.join(PROJECT_FILE);
        if let Ok(text) = self.disk.description(&path) {
            self.findings.push(Arc::new(BuildText { path, text }).finding(problem));
        }
    }

    /// A package in a project that installs nothing. Only a full build minds that.
    pub(super) fn empty_packages(&mut self, top: &Folder) {
        let project = &top.project;
        let mut packages = project.stanzas_named("package");
        let Some(package) = packages.find(|it| it.field("allow_empty").is_none()) else { return };
        let folders = self.index.walk.folders.iter().filter(|it| it.path.starts_with(&top.path));
        let installs = |it: &Arc<Stanza>| {
            is_installed(it) || it.head().is_some_and(|it| INSTALLING.contains(&it))
        };
        if project.version < Version(3, 0)
            || top.is_vendored
            || !self.is_index_complete
            || folders.flat_map(|it| it.stanzas()).any(installs)
        {
            return;
        }
        let problem = risk(
            package.name_range(),
            "nothing is installed in this package, which a full `dune build` refuses",
        )
        .with_rule("a package needs a stanza with a `public_name`, or else `(allow_empty)`");
        self.report_on_project(top, problem);
    }
}

fn is_installed(stanza: &Sexp) -> bool {
    ["package", "public_name", "public_names"].iter().any(|it| stanza.field(it).is_some())
}

fn mistake_in(stanza: &Sexp, packages: &BTreeSet<String>) -> Option<BuildProblem> {
    let absence = |word: &Sexp, name: &str| {
        let problem = refusal(word.range, format!("this project has no package {}", code(name)));
        (!packages.contains(name)).then(|| problem.with_rule(RULE))
    };
    let public = stanza.field("public_name").or(stanza.field("public_names"));
    if let Some(public) = public.filter(|_| stanza.field("names").is_some())
        && public.arguments().len() != stanza.arguments_of("names").len()
    {
        return Some(refusal(public.name_range(), "there must be as many public names as `names`"));
    }
    if let Some(word) = stanza.arguments_of("package").first() {
        return absence(word, word.atom()?);
    }
    let word = public?.arguments().iter().find(|it| it.atom() != Some("-"))?;
    match packages.len() {
        // A library's public name starts with that of its package.
        _ if stanza.head() == Some("library") => absence(word, word.atom()?.split('.').next()?),
        0 => Some(
            refusal(word.range, "this project has no package to install a program in")
                .with_rule(RULE),
        ),
        1 => None,
        _ => Some(refusal(
            word.range,
            "this project has several packages, so this stanza needs `(package ...)`",
        )),
    }
}
