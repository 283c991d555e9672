//! OCaml: Hindley-Milner inference with levels, modules and labels, which agrees with `ocamlc -i`.

mod check;
mod facts;
mod hir;
mod infer;
mod library;
mod queries;
mod reasons;
mod standard;
mod syntax;
mod types;

use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Subject, codes,
};
use surmise_syntax::{Grammar, TextRange, TextSize};

pub struct Ocaml;

static INFO: LanguageInfo = LanguageInfo {
    id: "ocaml",
    extensions: &["ml"],
    grammar: Grammar::of::<syntax::Kind>(),
    comments: &[("(*", "*)")],
    syntax_error: codes::SYNTAX_ERROR,
    settings: &[],
};

impl Ocaml {
    /// For training the ranker: each suspect for the first conflict of a file, with its features.
    #[doc(hidden)]
    pub fn blame_candidates(db: &dyn Db) -> Vec<(TextRange, Vec<String>)> {
        queries::diagnostics(db, File::only(db));
        File::only(db)
            .items(db)
            .iter()
            .find_map(|&item| check::blame::candidates(queries::job(db, item)))
            .unwrap_or_default()
    }
}

impl Language for Ocaml {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        hir::declared_names(db, item)
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        queries::diagnostics(db, file)
    }

    fn facts(&self, db: &dyn Db, item: Item) -> Facts {
        facts::facts(db, item)
    }

    fn describe(&self, db: &dyn Db, item: Item, subject: Subject) -> Description {
        facts::describe(db, item, subject)
    }

    fn steps(&self, db: &dyn Db, item: Item) -> Vec<String> {
        facts::steps(db, item)
    }

    fn completions(&self, db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
        facts::completions(db, place)
    }

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::signature(db, item, call)
    }
}
