//! What a language supplies. Every editor feature is built on this alone.

use std::path::Path;

use surmise_syntax::{Grammar, Missing, TextRange, TextSize};

use crate::course::Course;
use crate::repair::{Candidate, Phrasebook};
use crate::trace::{Purpose, Trace};
use crate::{
    Completions, Db, Description, Diagnostic, Facts, File, FolderSetting, Imports, Item, Key, Name,
    Setting, Signature, Span, Subject, TypedExpression,
};

pub struct LanguageInfo {
    /// The language's name in `--language` and in LSP's `languageId`.
    pub id: &'static str,
    /// The extensions of its files, in lower case and without the dot.
    pub extensions: &'static [&'static str],
    pub grammar: Grammar,
    /// What opens and closes a comment. The closer of a line comment is empty.
    pub comments: &'static [(&'static str, &'static str)],
    /// The code that its syntax errors carry.
    pub syntax_error: &'static str,
    pub settings: &'static [&'static Setting],
}

/// Ranges and offsets, in and out, count from the start of their item.
///
/// Only `diagnostics` is on the path of an edit. The rest is asked on demand and always after
/// `diagnostics`, so it may read any item's inference without starting a deep recursion.
pub trait Language: Sync {
    fn info(&self) -> &'static LanguageInfo;

    /// The names that an item offers to the others; they make up the [`name_index`](crate::name_index).
    fn declared_names<'db>(&self, db: &'db dyn Db, item: Item) -> &'db [Key];

    /// Runs the item's queries that need only the file's names, so that two cores can share them.
    fn link(&self, _db: &dyn Db, _item: Item) {}

    /// Infers and checks every item, in an order in which each finds what it needs already done.
    ///
    /// Syntax errors are added by the caller, which also drops whatever touches their lines.
    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic>;

    /// What is missing at a syntax error that [`Self::diagnostics`] reported, where the parser had
    /// seen none. The range counts from the start of the file.
    fn missing_at(&self, _db: &dyn Db, _file: File, _range: TextRange) -> Option<Missing> {
        None
    }

    /// The item's symbols, references, expressions, hints and calls.
    fn facts(&self, db: &dyn Db, item: Item) -> Facts;

    /// The type of a symbol or expression from [`Self::facts`], and why it has it.
    fn describe(&self, db: &dyn Db, item: Item, subject: Subject) -> Description;

    /// The item's expressions with their types, in any order. Patterns and written types are not
    /// among them. Of two with the same range, the earlier is the one to show.
    fn expression_types(&self, db: &dyn Db, item: Item) -> Vec<TypedExpression>;

    /// What the solver did for this item, step by step, for the stepper and for `explain`.
    fn trace(&self, db: &dyn Db, item: Item, purpose: Purpose) -> Trace;

    /// What can be written at a place besides the keywords and the [`Symbol`](crate::Symbol)s in
    /// scope: built-ins and members.
    ///
    /// The offset is the cursor if it touches a word, else the end of the token before it. The
    /// place is `None` before the first item.
    fn completions(&self, db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions;

    /// The signature of what a [`Call`](crate::Call) calls.
    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature>;

    /// The slips that `ide` can find fixes for without knowing the language.
    fn phrasebook(&self) -> &'static Phrasebook;

    /// Further edits that may fix a diagnostic, which `ide` then checks. Its ranges count
    /// from the start of the file.
    fn candidates(
        &self,
        _db: &dyn Db,
        _file: File,
        _fault: &Diagnostic<TextRange>,
    ) -> Vec<Candidate> {
        Vec::new()
    }

    /// What it took to find the places of the item's errors, in the units of a search for repairs.
    fn blame_work(&self, _db: &dyn Db, _item: Item) -> usize {
        0
    }

    /// How the language's files use one another. It is `None` if a program is one file.
    fn modules(&self) -> Option<&dyn Modules> {
        None
    }

    /// The conventions of the language's compilers course, if it has one.
    fn course(&self) -> Option<&dyn Course> {
        None
    }
}

impl std::fmt::Debug for dyn Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.info().id)
    }
}

/// What a language also supplies if each file is a module that others can use.
pub trait Modules {
    /// The kinds of file are told apart by their extensions.
    fn grammar_of(&self, path: &Path) -> Grammar;

    /// The name of the module that a file defines or describes.
    fn module_of(&self, path: &Path) -> Name;

    fn folder_settings(&self) -> &'static [&'static FolderSetting];

    /// Whether the built-in library has a module of this name.
    fn is_standard(&self, module: &str) -> bool;

    /// The module of the built-in library that is open in every file.
    fn standard_module(&self) -> &'static str;

    /// The latest version of the language whose library is built in.
    fn standard_version(&self) -> &'static str;

    /// What opens a comment that documents the declaration before it.
    fn documentation_mark(&self) -> &'static str;

    /// What the file names and does not declare. This must not depend on the file's
    /// [`Surroundings`](crate::Surroundings), which answer it.
    fn imports<'db>(&self, db: &'db dyn Db, file: File) -> &'db Imports;

    /// Pairs of declarations that must keep the same name, as this file demands. Either may be in
    /// any item or file.
    fn ties(&self, db: &dyn Db, file: File) -> Vec<[Span; 2]>;

    /// The parts of an item that may hold names which are not among its references.
    fn unread_ranges(&self, db: &dyn Db, item: Item) -> Vec<TextRange>;

    /// How many of the file's definitions could have errors that are not reported.
    fn unchecked_definitions(&self, db: &dyn Db, file: File) -> usize;
}
