//! A file's diagnostics: those of its items, and the few that concern it as a whole.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Diagnostic, File, Item, codes};
use surmise_syntax::TextRange;

use super::summary;
use crate::hir::{Body, DefinitionKind};
use crate::syntax::{Kind, UNSEPARATED_EXPRESSION, UNSEPARATED_LET};

/// How an item meets its neighbours: a bare expression must follow `;;`.
#[derive(Debug, PartialEq)]
pub(super) struct Phrase {
    /// The start of the item, if it is a bare expression.
    expression: Option<TextRange>,
    is_closed: bool,
}

impl Phrase {
    pub(super) fn of(body: &Body) -> Phrase {
        let definition = body.definition.as_ref();
        let expression = definition
            .filter(|it| matches!(it.kind, DefinitionKind::Expression(..)) && !it.is_broken);
        Phrase {
            expression: expression.map(|it| it.range),
            is_closed: body.ends_with_separator || definition.is_none_or(|it| it.is_broken),
        }
    }
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut said = FxHashSet::default();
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
