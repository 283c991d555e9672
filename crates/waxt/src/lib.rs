//! WAXT: equations are extracted from each function, then unified. Functions are monomorphic.
//!
//! A function is solved alone, without the equations of its calls. What is left is its
//! [`Interface`](infer::Interface), and one query solves the calls of the whole file from those.
//! So no body is ever solved again because another changed.

mod check;
mod facts;
mod hir;
mod infer;
mod instructions;
mod reasons;
mod slips;
mod syntax;
mod types;

use surmise_base::assist::anatomy::Refactoring;
use surmise_base::prospect::{Cursor, Prospect};
use surmise_base::repair::{Attempt, Candidate, Phrasebook};
use surmise_base::trace::{Purpose, Trace};
use surmise_base::{
    Completions, Db, Description, Diagnostic, Facts, File, Item, Key, Language, LanguageInfo,
    Signature, Subject, TypedExpression, codes,
};
use surmise_syntax::{Grammar, TextRange, TextSize};

pub struct Waxt;

static INFO: LanguageInfo = LanguageInfo {
    id: "waxt",
    extensions: &["waxt"],
    grammar: Grammar::of::<syntax::Kind>(),
    comments: &[(";;", ""), ("(;", ";)")],
    syntax_error: codes::SYNTAX_ERROR,
    settings: &[],
};

impl Language for Waxt {
    fn info(&self) -> &'static LanguageInfo {
        &INFO
    }

    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key] {
        infer::interface(db, item).name.as_slice()
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        check::file(db, file)
    }

    fn unused_locals<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [TextRange] {
        hir::unused_locals(db, item)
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
        let mut candidates = slips::other_instructions(db, file, fault.place);
        candidates.extend(slips::punctuation_in_names(db, file, fault.place));
        Attempt::free(candidates)
    }

    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
        facts::signature(db, item, call)
    }
}
