//! Diagnostics: those of each line, then those of the lines together.

mod dependency;
mod layout;
mod mismatch;

use surmise_base::words::excerpt;
use surmise_base::{Db, Diagnostic, File, Item, Key, Span};
use surmise_syntax::{RawKind, TextRange};

use crate::colonies;
use crate::hir::{ExprId, Line, Role, lower};
use crate::infer::{Fault, Inference, infer};

pub(crate) const CAPTURE_DEPENDENCY: &str = "capture-dependency";
pub(crate) const MISPLACED_LINE: &str = "misplaced-line";

/// All that is kept of a line.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) role: Role,
    /// The colony that it declares or sends to.
    colony: Option<(Key, TextRange)>,
    diagnostics: Box<[Diagnostic]>,
}

impl Summary {
    pub(crate) fn declared(&self) -> &[Key] {
        let declared = self.colony.as_ref().filter(|_| self.role.is_header());
        declared.map(|(key, _)| std::slice::from_ref(key)).unwrap_or_default()
    }

    pub(crate) fn colony_range(&self) -> TextRange {
        self.colony.as_ref().map(|&(_, range)| range).unwrap_or_default()
    }
}

#[salsa::tracked]
pub(crate) fn summary(db: &dyn Db, item: Item) -> Summary {
    let line = lower(db, item);
    let mut diagnostics = Vec::new();
    if !item.is_broken(db) {
        diagnostics.extend_from_slice(&line.diagnostics);
        diagnostics.extend(type_errors(db, item, &line));
    }
    let colony = line.name.filter(|_| line.role != Role::Macro);
    Summary {
        role: line.role,
        colony: colony.map(|(name, range)| (colonies::key(name), range)),
        diagnostics: diagnostics.into(),
    }
}

pub(crate) fn file(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let items = file.items(db).iter();
    let lines: Vec<_> = items.map(|&item| (item, summary(db, item))).collect();
    let mut diagnostics = layout::check(db, &lines);
    diagnostics.extend(lines.iter().flat_map(|(_, line)| &line.diagnostics).cloned());
    diagnostics
}

fn type_errors(db: &dyn Db, item: Item, line: &Line) -> Vec<Diagnostic> {
    let inference = infer(line);
    if inference.faults.is_empty() {
        return Vec::new();
    }
    let typed = Typed::new(db, item, &inference);
    let origins = mismatch::Origins::new(&inference);
    let word = |(number, fault): (usize, &Fault)| match *fault {
        Fault::Mismatch { operation, found, earlier_narrowings } => {
            mismatch::operands(&typed, &origins, operation, found, earlier_narrowings)
        }
        Fault::NotBool { condition, found } => Some(mismatch::not_bool(&typed, condition, found)),
        Fault::Dependency(ref dependency) => dependency::error(&typed, dependency, number),
    };
    inference.faults.iter().enumerate().filter_map(word).collect()
}

/// An inferred line with its text, for putting into words.
pub(crate) struct Typed<'a> {
    item: Item,
    text: String,
    pub(crate) line: &'a Line,
    pub(crate) inference: &'a Inference<'a>,
}

impl<'a> Typed<'a> {
    pub(crate) fn new(db: &dyn Db, item: Item, inference: &'a Inference<'a>) -> Typed<'a> {
        Typed { item, text: item.syntax::<RawKind>(db).text(), line: inference.line, inference }
    }

    pub(crate) fn span(&self, expr: ExprId) -> Span {
        self.item.span(self.line.exprs[expr].range)
    }

    pub(crate) fn source(&self, range: TextRange) -> &str {
        &self.text[range]
    }

    pub(crate) fn quote(&self, expr: ExprId) -> String {
        excerpt(&self.text[self.line.exprs[expr].range])
    }
}
