//! The `dune-project` and `dune-workspace` files.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_ide::words::code;
use surmise_ide::{Confidence, Fix, TextRange};

use super::inspection::Inspection;
use crate::dune::finding::{BuildProblem, BuildText, refusal};
use crate::dune::folder::Folder;
use crate::dune::grammar::{BUILDABLES, nearest};
use crate::dune::project_file::Version;
use crate::dune::{PROJECT_FILE, WORKSPACE_FILE};
use crate::sexp::{self, Parsed, Sexp};

/// The commonest stanzas that such a file can have only one of.
const SINGLE_STANZAS: [&str; 10] = [
    "authors",
    "documentation",
    "generate_opam_files",
    "implicit_transitive_deps",
    "lang",
    "license",
    "maintainers",
    "name",
    "source",
    "version",
];

impl Inspection<'_> {
    pub(super) fn workspace_file(&mut self) {
        let file = self.read(self.tree.root().join(WORKSPACE_FILE));
        // An empty one only marks the root.
        file.into_iter().filter(|it| !it.text.trim().is_empty()).for_each(|it| self.preamble(&it));
    }

    pub(super) fn project_file(&mut self, folder: &Folder) {
        let file = self.read(folder.project.folder.join(PROJECT_FILE));
        file.into_iter().for_each(|it| self.preamble(&it));
    }

    fn read(&mut self, path: PathBuf) -> Option<Arc<BuildText>> {
        let text = self.disk.description(&path).ok()?;
        Some(Arc::new(BuildText { path, text }))
    }

    fn preamble(&mut self, file: &Arc<BuildText>) {
        self.findings.extend(mistake_in(sexp::parse(&file.text)).map(|it| file.finding(it)));
    }
}

fn mistake_in(Parsed { expressions, mistake }: Parsed) -> Option<BuildProblem> {
    if let Some(mistake) = mistake {
        return Some(refusal(mistake.range, mistake.cause));
    }
    let first = expressions.first();
    if !first.is_some_and(names_language) {
        let place = first.map_or_else(TextRange::default, Sexp::name_range);
        let rule = "it must be the version of dune's language, such as `(lang dune 3.0)`";
        return Some(refusal(place, "the first line is not one that dune takes").with_rule(rule));
    }
    let mut seen = FxHashSet::default();
    let is_repeated = |it: &&Sexp| {
        it.head().is_some_and(|it| SINGLE_STANZAS.contains(&it) && !seen.insert(it.to_owned()))
    };
    if let Some(again) = expressions.iter().find(is_repeated) {
        return Some(refusal(again.name_range(), format!("{} is here twice", code(again.head()?))));
    }
    if let Some(misspelling) = expressions.iter().find_map(misspelling) {
        return Some(misspelling);
    }
    let stray =
        expressions.iter().find(|it| it.head().is_some_and(|it| BUILDABLES.contains(&it)))?;
    Some(refusal(stray.name_range(), format!("{} belongs in a `dune` file", code(stray.head()?))))
}

fn misspelling(stanza: &Sexp) -> Option<BuildProblem> {
    let kind = stanza.head()?;
    let known = SINGLE_STANZAS.into_iter().chain(["package", "using"]);
    let meant = nearest(kind, known).filter(|it| *it != kind)?;
    let fix = Fix::respelling(Confidence::Likely, stanza.name_range(), meant);
    Some(refusal(stanza.name_range(), format!("{} is no stanza", code(kind))).offering(fix))
}

fn names_language(stanza: &Sexp) -> bool {
    let words: Vec<&str> = stanza.words().collect();
    stanza.range.start() == 0.into()
        && stanza.head() == Some("lang")
        && matches!(words[..], ["dune", version] if Version::parse(version).is_some_and(Version::may_exist))
}
