//! What a language supplies. Every editor feature is built on this alone.

use std::path::{Path, PathBuf};

use surmise_syntax::{Grammar, Missing, TextRange, TextSize};

use crate::assist::Assist;
use crate::assist::anatomy::Refactoring;
use crate::course::Course;
use crate::prospect::{Cursor, Prospect};
use crate::repair::{Attempt, Candidate, Phrasebook};
use crate::trace::{Purpose, Trace};
use crate::{
    Completions, Db, Description, Diagnostic, Facts, File, FolderSetting, Imports, Item, Key, Name,
    Passage, Setting, Shelf, Signature, Span, Subject, TypeMatch, TypedExpression,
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
/// Only `diagnostics` and `unused_locals` are on the path of an edit. The rest is asked on demand and always after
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

    /// The local names that the item declares and never uses, for an editor to grey out. It is
    /// asked after each edit. A language whose compiler warns of them reports them instead.
    fn unused_locals<'db>(&self, _db: &'db dyn Db, _item: Item) -> &'db [TextRange] {
        &[]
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

    /// Which of the completions can stand at the cursor, and which have the type that is expected.
    fn prospect(&self, _db: &dyn Db, _cursor: Cursor) -> Prospect {
        Prospect::default()
    }

    /// The signature of what a [`Call`](crate::Call) calls.
    fn signature(&self, db: &dyn Db, item: Item, call: u32) -> Option<Signature>;

    /// The edits that only this language knows of for a selection, best first.
    fn assists(&self, _db: &dyn Db, _item: Item, _selection: TextRange) -> Vec<Assist> {
        Vec::new()
    }

    /// For an item that declares a type, the names of the types that are directly above it. It is
    /// `None` for any other item, and in a language without subtypes.
    fn supertypes(&self, _db: &dyn Db, _item: Item) -> Option<Vec<Span>> {
        None
    }

    /// The slips that `ide` can find fixes for without knowing the language.
    fn phrasebook(&self) -> &'static Phrasebook;

    /// Further edits that may fix a diagnostic, which `ide` then checks. Its ranges count
    /// from the start of the file.
    fn candidates(
        &self,
        _db: &dyn Db,
        _file: File,
        _fault: &Diagnostic<TextRange>,
    ) -> Attempt<Vec<Candidate>> {
        Attempt::default()
    }

    /// What it took to find the places of the item's errors, in the units of a search for repairs.
    fn blame_work(&self, _db: &dyn Db, _item: Item) -> usize {
        0
    }

    /// How the language's files use one another. It is `None` if a program is one file.
    fn modules(&self) -> Option<&dyn Modules> {
        None
    }

    /// How the language's expressions can be moved. It is `None` if it has no local variables.
    fn refactoring(&self) -> Option<&dyn Refactoring> {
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
pub trait Modules: Sync {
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

    /// Infers all the files that this one needs, in an order in which no query has to recurse.
    fn infer_dependencies(&self, db: &dyn Db, file: File);

    /// Infers an item, with whatever it needs.
    fn infer_item(&self, db: &dyn Db, item: Item);

    /// Pairs of declarations that must keep the same name, as this file demands. Either may be in
    /// any item or file. The first implements the second.
    fn ties(&self, db: &dyn Db, file: File) -> Vec<[Span; 2]>;

    /// The code that heads the hover on the use of a module that has no symbol.
    fn module_heading(&self, db: &dyn Db, item: Item, name: TextRange) -> Option<String>;

    /// A comment that documents something, with the language's own markup read.
    fn documentation_as_prose(&self, comment: &str) -> Vec<Passage>;

    /// Where the interface of an implementation belongs; `None` for any other kind of file.
    fn interface_path(&self, path: &Path) -> Option<PathBuf>;

    /// The text of the interface that an implementation implies.
    fn interface(&self, db: &dyn Db, file: File) -> String;

    /// The line of an interface for the value of the top level whose name has this range.
    fn specification(&self, db: &dyn Db, item: Item, name: TextRange) -> Option<String>;

    /// The values on a shelf that can be used at a type. The error says why the query is no type.
    fn search(
        &self,
        db: &dyn Db,
        reader: File,
        shelf: Shelf,
        query: &str,
    ) -> Result<Vec<TypeMatch>, String>;

    /// The parts of an item that may hold names which are not among its references.
    fn unread_ranges(&self, db: &dyn Db, item: Item) -> Vec<TextRange>;

    /// Where the build writes code for the item that needs these `declarations` to keep their `name`.
    /// The item need not spell that name.
    fn generated_use(
        &self,
        db: &dyn Db,
        item: Item,
        name: &str,
        declarations: &[Span],
    ) -> Option<TextRange>;

    /// How many of the file's definitions could have errors that are not reported.
    fn unchecked_definitions(&self, db: &dyn Db, file: File) -> usize;
}
