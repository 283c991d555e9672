//! Diagnostics: the rules that need no types of their own, and the wording of those that do.
//!
//! Most run during the walk in `infer`. What concerns the whole file is added here.

mod editions;
mod mismatch;
mod mutation;
mod names;
mod routines;

use surmise_base::codes::PROGRAM_SHAPE;
use surmise_base::{Db, Diagnostic, File, Key, Span, name_index};
use surmise_syntax::TextRange;

pub(crate) use self::editions::{compare_editions, written_forms};
pub(crate) use self::mismatch::Expectation;
use crate::edition::dialect;
use crate::hir::{Def, VALUES, lower, outline};
use crate::infer::{Inferrer, Ty, infer};

/// The course's own names for its classes of error.
pub(crate) mod codes {
    pub(crate) const ALIASING: &str = "AliasingError";
    pub(crate) const ASSIGN: &str = "AssignError";
    pub(crate) const CALL: &str = "CallError";
    pub(crate) const DEFINITION: &str = "DefinitionError";
    pub(crate) const GLOBAL: &str = "GlobalError";
    pub(crate) const INDEX: &str = "IndexError";
    pub(crate) const LITERAL: &str = "LiteralError";
    pub(crate) const MAIN: &str = "MainError";
    pub(crate) const MATH: &str = "MathError";
    pub(crate) const RETURN: &str = "ReturnError";
    pub(crate) const SIZE: &str = "SizeError";
    pub(crate) const STATEMENT: &str = "StatementError";
    pub(crate) const STRIDE: &str = "StrideError";
    pub(crate) const SYMBOL: &str = "SymbolError";
    pub(crate) const SYNTAX: &str = "SyntaxError";
    pub(crate) const TYPE: &str = "TypeError";
    /// Not the course's: a note that the edition rests on weak signals.
    pub(crate) const GUESSED_EDITION: &str = "guessed-edition";
}

pub(crate) type Problem = Diagnostic<Place>;

/// A place that inference can name without reading the ranges of another item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Here(TextRange),
    Name(Def),
    /// The written type, or else the name.
    Annotation(Def),
    /// The qualifier, or the empty range where it would go.
    Qualifier(Def),
    FileStart,
}

pub(crate) fn error(code: &'static str, range: TextRange, message: impl Into<String>) -> Problem {
    Diagnostic::error(code, Place::Here(range), message)
}

pub(crate) trait Declared {
    /// Points also at the declaration of what the message names.
    fn declared_at(self, def: Option<Def>) -> Self;
}

impl Declared for Problem {
    fn declared_at(self, def: Option<Def>) -> Problem {
        match def {
            Some(def) => self.with_related(Place::Name(def), "it is declared here"),
            None => self,
        }
    }
}

impl Inferrer<'_> {
    pub(crate) fn report(&mut self, problem: Problem) {
        self.out.problems.push(problem);
    }

    /// Reports an error, and gives the type of what failed.
    #[cold]
    pub(crate) fn fail(
        &mut self,
        code: &'static str,
        range: TextRange,
        message: impl Into<String>,
    ) -> Ty {
        self.report(error(code, range, message));
        Ty::Error
    }

    pub(crate) fn quote(&self, ty: &Ty) -> String {
        ty.quoted(self.rules)
    }
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    let guess = editions::guess(db);
    for &item in file.items(db) {
        let guess = guess.iter().filter(|it| it.0 == item).map(|it| &it.1);
        for problem in infer(db, item).problems.iter().chain(guess) {
            all.push(problem.map_places(|place| {
                let declaration = |def: &Def| &lower(db, def.item).declarations[def.id];
                match place {
                    Place::Here(range) => item.span(*range),
                    Place::Name(def) => def.item.span(declaration(def).range),
                    Place::Annotation(def) => {
                        def.item.span(declaration(def).annotation.unwrap_or(declaration(def).range))
                    }
                    Place::Qualifier(def) => {
                        let start = TextRange::empty(declaration(def).extent.start());
                        def.item.span(declaration(def).qualifier.map_or(start, |it| it.1))
                    }
                    Place::FileStart => Span::FILE_START,
                }
            }));
        }
    }
    editions::drop_overridden_pins(db, file, &mut all);
    all.extend(missing_main(db, file));
    all
}

fn missing_main(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let declarers = name_index(db).all(&Key { namespace: VALUES, name: "main".into() });
    let items = file.items(db);
    if declarers.iter().any(|&it| outline(db, it).kind.is_routine()) {
        None
    } else if dialect(db).is_script {
        let first = items.iter().find(|it| !it.is_broken(db))?;
        let token = first.syntax::<crate::syntax::Kind>(db).all_tokens().next()?;
        let message = "this file has no routines, so it is typed as the body of `main`";
        Some(Diagnostic::warning(PROGRAM_SHAPE, first.span(token.range()), message))
    } else {
        let may_hide_main = items.iter().any(|it| it.is_broken(db));
        let message = "this program has no `procedure main() returns integer`";
        (!may_hide_main).then(|| Diagnostic::error(codes::MAIN, Span::FILE_START, message))
    }
}
