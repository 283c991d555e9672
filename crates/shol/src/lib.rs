//! Shol: a capture has a set of types, which its condition starts and the outputs narrow.
//!
//! Every logical line is an item, and no line's types depend on another's. So there is one query,
//! [`check::summary`], and it keeps only what the rest of the file needs. A line is small enough to
//! be lowered and inferred again whenever the editor asks about it.

mod check;
mod colonies;
mod facts;
mod hir;
mod infer;
mod operators;
mod slips;
mod syntax;
mod types;

use surmise_base::repair::Phrasebook;
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Subject, TypedExpression, codes,
};
use surmise_syntax::{Grammar, TextSize};

pub struct Shol;

static INFO: LanguageInfo = LanguageInfo {
    id: "shol",
    extensions: &["shol"],
    grammar: Grammar::of::<syntax::Kind>(),
    comments: &[("//", ""), ("/*", "*/")],
    syntax_error: codes::SYNTAX_ERROR,
    settings: &[],
};

impl Language for Shol {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        check::summary(db, item).declared()
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        check::file(db, file)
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

    fn phrasebook(&self) -> &'static Phrasebook {
        &slips::PHRASEBOOK
    }

    fn signature(&self, _: &dyn Db, _: Item, call: u32) -> Option<Signature> {
        Some(facts::signature(call))
    }
}
