//! HULK. Expressions are typed bottom-up with subtyping, and parameters from their uses.

mod built_in;
mod check;
mod course;
mod facts;
mod hir;
mod infer;
mod reasons;
mod slips;
mod spelling;
mod syntax;
mod ty;

use surmise_base::assist::anatomy::Refactoring;
use surmise_base::course::Course;
use surmise_base::prospect::{Cursor, Prospect};
use surmise_base::repair::{Attempt, Candidate, Phrasebook};
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Span, Subject, TypedExpression, codes,
};
use surmise_syntax::{Grammar, TextRange, TextSize};

pub struct Hulk;

static INFO: LanguageInfo = LanguageInfo {
    id: "hulk",
    extensions: &["hulk"],
    grammar: Grammar::of::<syntax::Kind>(),
    comments: &[("//", "")],
    syntax_error: codes::SYNTAX_ERROR,
    settings: &[&infer::STRATEGY],
};

impl Language for Hulk {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        &hir::lower(db, item).declared_names
    }

    fn link(&self, db: &dyn Db, item: Item) {
        infer::link(db, item);
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        check::check_file(db, file)
    }

    fn unused_locals<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [TextRange] {
        hir::unused_locals(db, item)
    }

    fn facts(&self, db: &dyn Db, item: Item) -> Facts {
        facts::facts(db, item)
    }

    fn describe(&self, db: &dyn Db, item: Item, subject: Subject) -> Description {
        facts::describe(db, item, subject).unwrap_or_default()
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

    fn course(&self) -> Option<&dyn Course> {
        Some(&course::Havana)
    }

    fn prospect(&self, db: &dyn Db, cursor: Cursor) -> Prospect {
        facts::prospect(db, cursor)
    }

    fn supertypes(&self, db: &dyn Db, item: Item) -> Option<Vec<Span>> {
        facts::supertypes(db, item)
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
        let is_syntax = fault.code == codes::SYNTAX_ERROR;
        let missing_else = is_syntax.then(|| check::fixes::missing_else(db, file, fault.place));
        Attempt::free(Vec::from_iter(missing_else.flatten()))
    }

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::signature(db, item, call)
    }
}
