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

use surmise_base::course::Course;
use surmise_base::repair::{Candidate, Phrasebook};
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Subject, TypedExpression, codes,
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

    fn phrasebook(&self) -> &'static Phrasebook {
        &slips::PHRASEBOOK
    }

    fn candidates(&self, db: &dyn Db, file: File, fault: &Diagnostic<TextRange>) -> Vec<Candidate> {
        let is_syntax = fault.code == codes::SYNTAX_ERROR;
        is_syntax
            .then(|| check::fixes::missing_else(db, file, fault.place))
            .flatten()
            .into_iter()
            .collect()
    }

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::signature(db, item, call)
    }
}
