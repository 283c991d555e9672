//! An item's diagnostics, and the few that concern the file as a whole.

pub(crate) mod blame;
mod conflicts;
mod coverage;
mod fixes;
mod problems;

use rustc_hash::FxHashSet;
use surmise_base::{Db, Diagnostic, File, Item, codes};
use surmise_syntax::TextRange;

use crate::hir::{Body, DefinitionKind};
use crate::infer::{Hole, Inference, Options, infer, summary};
use crate::syntax::{Kind, UNSEPARATED_EXPRESSION, UNSEPARATED_LET};

/// The codes that only OCaml has.
mod own_codes {
    pub(super) const INVALID_PATTERN: &str = "invalid-pattern";
    pub(super) const INVALID_RECURSION: &str = "invalid-recursion";
    pub(super) const MISSING_CASE: &str = "missing-case";
    pub(super) const MISSING_FIELD: &str = "missing-field";
    pub(super) const PRIVATE_TYPE: &str = "private-type";
    pub(super) const SIGNATURE_MISMATCH: &str = "signature-mismatch";
    pub(super) const UNREACHABLE_ARM: &str = "unreachable-arm";
    pub(super) const WRONG_LABEL: &str = "wrong-label";
}

/// How an item meets its neighbours: a bare expression must follow `;;`.
#[derive(Debug, PartialEq)]
pub(crate) struct Phrase {
    /// The start of the item, if it is a bare expression.
    expression: Option<TextRange>,
    is_closed: bool,
}

impl Phrase {
    pub(crate) fn of(body: &Body) -> Phrase {
        let definition = body.definition.as_ref();
        let expression = definition
            .filter(|it| matches!(it.kind, DefinitionKind::Expression(..)) && !it.is_broken);
        Phrase {
            expression: expression.map(|it| it.range),
            is_closed: body.ends_with_separator || definition.is_none_or(|it| it.is_broken),
        }
    }
}

/// Infers the item, with holes for whatever is to blame for its conflicts.
pub(crate) fn check(
    db: &dyn Db,
    item: Item,
    body: &Body,
) -> (Inference, Vec<Hole>, Vec<Diagnostic>) {
    let plain = infer(db, item, body, Options::default());
    if plain.conflicts.is_empty() && plain.problems.is_empty() {
        let warnings =
            if plain.has_doubts { Vec::new() } else { coverage::warnings(db, item, body, &plain) };
        return (plain, Vec::new(), warnings);
    }
    let mut diagnostics = problems::word_all(db, item, body, &plain);
    if plain.conflicts.is_empty() || plain.solver.is_exhausted() {
        return (plain, Vec::new(), diagnostics);
    }
    let holes = blame::assign(db, item, body, &mut diagnostics);
    (infer(db, item, body, Options { holes: &holes, ..Options::default() }), holes, diagnostics)
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let (mut diagnostics, mut said) = (Vec::new(), FxHashSet::default());
    let mut follows_separator = true;
    for &item in file.items(db) {
        let summary = summary(db, item);
        match summary.phrase.expression.filter(|_| !follows_separator) {
            Some(range) => diagnostics.push(unseparated(db, item, range)),
            // A limit or an unsupported feature is worth naming once.
            None => diagnostics.extend(
                summary
                    .diagnostics
                    .iter()
                    .filter(|it| match it.code {
                        codes::LIMIT_EXCEEDED | codes::UNSUPPORTED => said.insert(&it.message),
                        _ => true,
                    })
                    .cloned(),
            ),
        }
        follows_separator = summary.phrase.is_closed;
    }
    diagnostics
}

fn unseparated(db: &dyn Db, item: Item, range: TextRange) -> Diagnostic {
    let first = item.syntax::<Kind>(db).all_tokens().next();
    let is_let = first.is_some_and(|it| it.kind() == Kind::Let);
    let message = if is_let { UNSEPARATED_LET } else { UNSEPARATED_EXPRESSION };
    Diagnostic::error(codes::SYNTAX_ERROR, item.span(first.map_or(range, |it| it.range())), message)
}
