//! Gazprea: each variable's type from its initial value alone, bottom up, with promotion.
//!
//! One grammar and one checker serve every edition; [`edition`] holds what differs.

mod built_in;
mod check;
mod course;
mod dialect;
mod edition;
mod facts;
mod hir;
mod infer;
mod layout;
mod slips;
mod syntax;

use surmise_base::assist::anatomy::Refactoring;
use surmise_base::course::Course;
use surmise_base::prospect::{Cursor, Prospect};
use surmise_base::repair::Phrasebook;
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Subject, TypedExpression,
};
use surmise_syntax::{Grammar, TextRange, TextSize};

pub struct Gazprea;

static INFO: LanguageInfo = LanguageInfo {
    id: "gazprea",
    extensions: &["gaz", "gazprea"],
    grammar: Grammar::of::<syntax::Kind>(),
    comments: &[("//", ""), ("/*", "*/")],
    syntax_error: check::codes::SYNTAX,
    settings: &[&edition::SETTING],
};

impl Language for Gazprea {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        &hir::outline(db, item).keys
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        check::diagnostics(db, file)
    }

    fn unused_locals<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [TextRange] {
        hir::unused_locals(db, item)
    }

    fn facts(&self, db: &dyn Db, item: Item) -> Facts {
        facts::View::new(db, item).facts()
    }

    fn describe(&self, db: &dyn Db, item: Item, subject: Subject) -> Description {
        facts::View::new(db, item).describe(subject)
    }

    fn expression_types(&self, db: &dyn Db, item: Item) -> Vec<TypedExpression> {
        facts::View::new(db, item).expression_types()
    }

    fn trace(&self, db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
        facts::View::new(db, item).trace(purpose)
    }

    fn completions(&self, db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
        facts::completions(db, place)
    }

    fn course(&self) -> Option<&dyn Course> {
        Some(&course::Alberta)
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

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::View::new(db, item).signature(call)
    }
}

#[cfg(test)]
mod tests;
