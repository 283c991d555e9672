//! OCaml: Hindley-Milner inference with levels, modules and labels, which agrees with `ocamlc -i`.
//!
//! An item goes from `syntax` through `hir` to `infer`. `check` then drives the rest: `messages`
//! words what inference found, `lints` adds warnings, and `blame` picks the culprit of each
//! conflict with the help of `repairs`. `queries` keeps the results, and `facts` and `fixes` answer
//! the editor from them. This file only connects those to the [`Language`] trait.

mod blame;
mod check;
mod edit;
mod facts;
mod fixes;
mod hir;
mod infer;
mod library;
mod lints;
mod messages;
mod own_codes;
mod queries;
mod repairs;
mod slips;
mod solution;
mod standard;
mod syntax;
#[doc(hidden)]
pub mod training;
mod types;

use std::path::{Path, PathBuf};

use surmise_base::assist::Assist;
use surmise_base::assist::anatomy::Refactoring;
use surmise_base::prospect::{Cursor, Prospect};
use surmise_base::repair::{Attempt, Candidate, Phrasebook};
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, FolderSetting, Imports, Item, Key,
    Language, LanguageInfo, Modules, Name, Passage, Shelf, Signature, Span, Subject, TypeMatch,
    TypedExpression, codes,
};
use surmise_syntax::{Grammar, Missing, TextRange, TextSize};

use crate::standard::StandardModule;
use crate::syntax::Dialect;

/// The OCaml language, as `ide` sees it.
pub struct Ocaml;

static INFO: LanguageInfo = LanguageInfo {
    id: "ocaml",
    extensions: &["ml", "mli", "mll", "mly"],
    grammar: Dialect::Implementation.grammar(),
    comments: &[("(*", "*)")],
    syntax_error: codes::SYNTAX_ERROR,
    settings: &[&standard::VERSION_SETTING],
};

static LIBRARIES: FolderSetting =
    FolderSetting::new("ocaml.libraries", "More folders in which to look for installed libraries.");

impl Language for Ocaml {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        &hir::outline(db, item).names
    }

    fn link(&self, db: &dyn Db, item: Item) {
        hir::links(db, item);
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        let mut diagnostics = queries::diagnostics(db, file);
        facts::report_holes(db, file, &mut diagnostics);
        diagnostics
    }

    fn missing_at(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Missing> {
        queries::missing_at(db, file, range)
    }

    fn facts(&self, db: &dyn Db, item: Item) -> Facts {
        facts::facts(db, item)
    }

    fn describe(&self, db: &dyn Db, item: Item, subject: Subject) -> Description {
        facts::describe(db, item, subject)
    }

    fn expression_types(&self, db: &dyn Db, item: Item) -> Vec<TypedExpression> {
        facts::expression_types(db, item)
    }

    fn trace(&self, db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
        facts::trace(db, item, purpose)
    }

    fn completions(&self, db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
        facts::completions(db, place)
    }

    fn assists(&self, db: &dyn Db, item: Item, selection: TextRange) -> Vec<Assist> {
        facts::assists(db, item, selection)
    }

    fn prospect(&self, db: &dyn Db, cursor: Cursor) -> Prospect {
        facts::prospect(db, cursor)
    }

    fn refactoring(&self) -> Option<&dyn Refactoring> {
        Some(&facts::Moves)
    }

    fn phrasebook(&self) -> &'static Phrasebook {
        &slips::PHRASEBOOK
    }

    fn candidates(
        &self,
        db: &dyn Db,
        file: File,
        fault: &Diagnostic<TextRange>,
    ) -> Attempt<Vec<Candidate>> {
        fixes::for_diagnostic(db, file, fault)
    }

    fn blame_work(&self, db: &dyn Db, item: Item) -> usize {
        queries::blame(db, item).map_or(0, |it| it.work)
    }

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::signature(db, item, call)
    }

    fn modules(&self) -> Option<&dyn Modules> {
        Some(self)
    }
}

impl Modules for Ocaml {
    fn grammar_of(&self, path: &Path) -> Grammar {
        Dialect::of_path(path).grammar()
    }

    fn module_of(&self, path: &Path) -> Name {
        syntax::module_of(path)
    }

    fn folder_settings(&self) -> &'static [&'static FolderSetting] {
        static ALL: [&FolderSetting; 1] = [&LIBRARIES];
        &ALL
    }

    fn is_standard(&self, module: &str) -> bool {
        StandardModule::named(module).is_some()
    }

    fn standard_module(&self) -> &'static str {
        StandardModule::STDLIB.name()
    }

    fn standard_version(&self) -> &'static str {
        standard::LATEST_VERSION
    }

    fn documentation_mark(&self) -> &'static str {
        "(**"
    }

    fn imports<'db>(&self, db: &'db dyn Db, file: File) -> &'db Imports {
        hir::imports(db, file)
    }

    fn infer_dependencies(&self, db: &dyn Db, file: File) {
        queries::infer_dependencies(db, file);
    }

    fn infer_item(&self, db: &dyn Db, item: Item) {
        queries::exports(db, item);
    }

    fn ties(&self, db: &dyn Db, file: File) -> Vec<[Span; 2]> {
        queries::ties(db, file)
    }

    fn module_heading(&self, db: &dyn Db, item: Item, name: TextRange) -> Option<String> {
        facts::module_heading(db, item, name)
    }

    fn documentation_as_prose(&self, comment: &str) -> Vec<Passage> {
        facts::passages(comment)
    }

    fn interface_path(&self, path: &Path) -> Option<PathBuf> {
        (Dialect::of_path(path) == Dialect::Implementation).then(|| path.with_extension("mli"))
    }

    fn interface(&self, db: &dyn Db, file: File) -> String {
        facts::interface(db, file)
    }

    fn specification(&self, db: &dyn Db, item: Item, name: TextRange) -> Option<String> {
        facts::specification(db, item, name)
    }

    fn search(
        &self,
        db: &dyn Db,
        reader: File,
        shelf: Shelf,
        query: &str,
    ) -> Result<Vec<TypeMatch>, String> {
        facts::search(db, reader, shelf, query)
    }

    fn unread_ranges(&self, db: &dyn Db, item: Item) -> Vec<TextRange> {
        facts::unread_ranges(db, item)
    }

    fn generated_use(
        &self,
        db: &dyn Db,
        item: Item,
        name: &str,
        declarations: &[Span],
    ) -> Option<TextRange> {
        facts::generated_use(db, item, name, declarations)
    }

    fn unchecked_definitions(&self, db: &dyn Db, file: File) -> usize {
        queries::unchecked_definitions(db, file)
    }
}
