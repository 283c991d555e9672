//! Diagnostics: the faults that inference found, in words, and what concerns the whole file.

mod calls;
mod declarations;
mod editions;
mod forms;
mod names;
mod ranges;
mod statements;
mod values;

use surmise_base::codes::PROGRAM_SHAPE;
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Item, Reason, Span};
use surmise_syntax::{TextRange, TextSize};

use crate::dialect::dialect;
use crate::edition::{Edition, Rules};
use crate::hir::{Body, DeclId, Declaration, Def, ExprId, ExprKind, UseId, lower};
use crate::infer::fault::{Cause, Expectation, Fault};
use crate::infer::{Inference, Ty, infer};
use crate::layout::{is_script, lacks_main};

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
    /// Not the course's: a warning that the edition rests on what may be a slip.
    pub(crate) const GUESSED_EDITION: &str = "guessed-edition";
    /// Not the course's: a warning about `1..n - 1`.
    pub(crate) const RANGE_PRECEDENCE: &str = "range-precedence";
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let dialect = dialect(db, file);
    let mut all = Vec::new();
    for &item in &dialect.faulty {
        let start = all.len();
        all.extend_from_slice(check(db, item, dialect.edition));
        if let Some(better) = dialect.better {
            editions::advise(db, item, dialect.edition, better, &mut all[start..]);
        }
    }
    editions::drop_overridden_pins(db, file, &mut all);
    all.extend(dialect.doubted.iter().flat_map(|&item| editions::possible_slips(db, item)));
    all.extend(program_shape(db, file));
    all
}

/// A diagnostic for each of the item's faults, in their order.
#[salsa::tracked(no_eq)]
fn check(db: &dyn Db, item: Item, edition: Edition) -> Vec<Diagnostic> {
    let inference = infer(db, item, edition);
    let body = lower(db, item);
    let word = |fault: &Fault| {
        let rules = edition.rules();
        let wording = Wording { db, item, body, inference, rules, range: fault.range };
        let mut diagnostic = wording.cause(&fault.cause);
        diagnostic.severity = fault.severity;
        diagnostic
    };
    inference.faults.iter().map(word).collect()
}

/// What a place asks of a value that does not fit it, as a clause with the place that says so.
pub(crate) fn demand(db: &dyn Db, item: Item, edition: Edition, expected: &Expectation) -> Reason {
    let inference = infer(db, item, edition);
    let range = TextRange::default();
    let wording =
        Wording { db, item, body: lower(db, item), inference, rules: edition.rules(), range };
    let message = format!("{} {}", wording.wants(&expected.slot), wording.quote(&expected.ty));
    Reason { message, span: wording.slot_span(&expected.slot).unwrap_or(item.span(range)) }
}

/// What it takes to put one fault into words.
struct Wording<'db> {
    db: &'db dyn Db,
    item: Item,
    body: &'db Body,
    inference: &'db Inference,
    rules: &'static Rules,
    /// The fault's.
    range: TextRange,
}

impl<'db> Wording<'db> {
    fn cause(&self, cause: &Cause) -> Diagnostic {
        match cause {
            Cause::Malformed(form) => self.malformed(*form),
            Cause::Feature(feature) => self.feature(*feature),
            Cause::Name(fault) => self.name_fault(fault),
            Cause::Value(fault) => self.value_fault(fault),
            Cause::Call(fault) => self.call_fault(fault),
            Cause::Statement(fault) => self.statement_fault(fault),
            Cause::Declaration(fault) => self.declaration_fault(fault),
        }
    }

    fn say(&self, class: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(class, self.item.span(self.range), message)
    }

    fn quote(&self, ty: &Ty) -> String {
        ty.quoted(self.rules)
    }

    fn type_of(&self, id: ExprId) -> String {
        self.quote(self.inference.ty(id))
    }

    fn used_name(&self, id: UseId) -> String {
        code(&self.body.uses[id].name)
    }

    fn declared_name(&self, id: DeclId) -> String {
        code(&self.body.declarations[id].name)
    }

    /// Statements outside any routine are taken to be those of `main`.
    fn routine_name(&self, id: Option<DeclId>) -> String {
        id.map_or_else(|| code("main"), |id| self.declared_name(id))
    }

    fn def(&self, id: DeclId) -> Def {
        Def { item: self.item, id }
    }

    fn declaration(&self, def: Def) -> &'db Declaration {
        &lower(self.db, def.item).declarations[def.id]
    }

    fn expr_span(&self, id: ExprId) -> Span {
        self.item.span(self.body.exprs[id].range)
    }

    fn name_span(&self, def: Def) -> Span {
        def.item.span(self.declaration(def).range)
    }

    /// The written type, or else the name.
    fn annotation_span(&self, def: Def) -> Span {
        let declaration = self.declaration(def);
        def.item.span(declaration.annotation.unwrap_or(declaration.range))
    }

    fn insert(&self, offset: TextSize, text: &str) -> (Span, String) {
        (self.item.span(TextRange::empty(offset)), text.to_owned())
    }

    /// The edits that put `opening` before a range and `)` after it.
    fn wrap(&self, range: TextRange, opening: &str) -> [(Span, String); 2] {
        [self.insert(range.start(), opening), self.insert(range.end(), ")")]
    }

    /// The edit that gives a declaration this qualifier, in place of any that it has.
    fn requalify(&self, def: Def, keyword: &str) -> (Span, String) {
        let range = self.declaration(def).qualifier_range;
        let gap = if range.is_empty() { " " } else { "" };
        (def.item.span(range), format!("{keyword}{gap}"))
    }

    /// Points also at the declaration of what the message names.
    fn declared_at(&self, diagnostic: Diagnostic, def: Option<Def>) -> Diagnostic {
        match def {
            Some(def) => diagnostic.with_related(self.name_span(def), "it is declared here"),
            None => diagnostic,
        }
    }

    /// Points also at the declaration that an expression has its type from.
    fn with_origin(&self, diagnostic: Diagnostic, id: ExprId) -> Diagnostic {
        let id = self.body.without_parentheses(id);
        let (name, verb) = match &self.body.exprs[id].kind {
            ExprKind::Name(name) | ExprKind::Field { member: Some(name), .. } => (*name, "is"),
            ExprKind::Call(call) => (call.callee, "gives"),
            _ => return diagnostic,
        };
        let Some(def) = self.inference.definition(name) else { return diagnostic };
        let about = format!("{} {verb} {}", self.used_name(name), self.type_of(id));
        diagnostic.with_related(self.annotation_span(def), about)
    }

    /// Points also at an expression, with its type.
    fn with_operand(&self, diagnostic: Diagnostic, id: ExprId) -> Diagnostic {
        diagnostic.with_related(self.expr_span(id), format!("this is {}", self.type_of(id)))
    }
}

fn program_shape(db: &dyn Db, file: File) -> Option<Diagnostic> {
    if is_script(db) {
        let first = file.items(db).iter().find(|it| !it.is_broken(db))?;
        let token = first.syntax::<crate::syntax::Kind>(db).all_tokens().next()?;
        let message = "this file has no routines, so it is typed as the body of `main`";
        Some(Diagnostic::warning(PROGRAM_SHAPE, first.span(token.range()), message))
    } else {
        let message = "this program has no `procedure main() returns integer`";
        lacks_main(db).then(|| Diagnostic::error(codes::MAIN, Span::FILE_START, message))
    }
}
