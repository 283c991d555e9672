//! A file's diagnostics: those of its items, and the few that concern it as a whole.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Diagnostic, File, Item, Severity, Span, codes};
use surmise_syntax::{Missing, Side, TextRange};

use super::conformance::conformance;
use super::{build, compiled, cycles, summary, unused};
use crate::hir::{Body, DefinitionKind, Imbalance, blocks, body_of};
use crate::infer::Tie;
use crate::own_codes::{INVALID_PROJECT, SIGNATURE_MISMATCH};
use crate::syntax::{EXPRESSION_SEPARATORS, Kind, UNSEPARATED_EXPRESSION, UNSEPARATED_LET};

/// How many items before an unpaired `struct` or `end` are searched for a syntax error that
/// explains it.
const MAX_SEARCHED: usize = 1_000;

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

/// All the diagnostics of a file, but for the parser's.
pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let faults = &blocks(db, file).faults;
    if let Some(&(item, fault)) = faults.iter().find(|(_, it)| *it == Imbalance::TooDeep) {
        return imbalance(db, item, fault).into_iter().map(|it| it.diagnostic).collect();
    }
    let mut diagnostics: Vec<_> =
        faults.iter().filter_map(|&(item, it)| Some(imbalance(db, item, it)?.diagnostic)).collect();
    let mut said = FxHashSet::default();
    let mut blamed = FxHashSet::default();
    let mut unclosed: Option<(Item, &Phrase)> = None;
    for &item in file.items(db) {
        let summary = summary(db, item);
        match separator_error(db, unclosed, item, &summary.phrase) {
            Some(error) => diagnostics.push(error.diagnostic),
            // A limit or an unsupported feature is worth naming once.
            None => diagnostics.extend(
                summary
                    .diagnostics
                    .iter()
                    .filter(|it| match it.code {
                        codes::LIMIT_EXCEEDED | codes::UNSUPPORTED => said.insert(&it.message),
                        // Several users of a definition may blame the same part of it.
                        _ => {
                            it.place.item == Some(item)
                                || blamed.insert((it.place, it.code))
                                || it.code == SIGNATURE_MISMATCH
                        }
                    })
                    .cloned(),
            ),
        }
        unclosed = (!summary.phrase.is_closed).then_some((item, &summary.phrase));
    }
    diagnostics.extend(cycles::diagnostic(db, file));
    diagnostics.extend(conformance(db, file).iter().flat_map(|it| it.diagnostics.clone()));
    let has_errors = diagnostics.iter().any(|it| it.severity == Severity::Error);
    diagnostics.extend(compiled::errors(db, file, has_errors));
    diagnostics.extend(unused::file_warnings(db, file));
    diagnostics.extend(build::refusals(db, file));
    let gaps = file.surroundings(db).gaps.iter().filter(|it| it.library.is_none());
    diagnostics
        .extend(gaps.map(|it| Diagnostic::warning(INVALID_PROJECT, Span::FILE_START, &it.message)));
    diagnostics
}

/// A syntax error that shows only when items are put side by side, so that the parser cannot see it.
struct LayoutError {
    diagnostic: Diagnostic,
    missing: Option<Missing>,
}

/// What the [`LayoutError`] at this range of the file says is missing.
pub(crate) fn missing_at(db: &dyn Db, file: File, range: TextRange) -> Option<Missing> {
    let imbalances =
        blocks(db, file).faults.iter().filter_map(|&(item, it)| imbalance(db, item, it));
    let separator_errors = file.items(db).windows(2).filter_map(|pair| {
        let &[above, item] = pair else { return None };
        let unclosed = Some((above, &summary(db, above).phrase)).filter(|(_, it)| !it.is_closed);
        separator_error(db, unclosed, item, &summary(db, item).phrase)
    });
    imbalances.chain(separator_errors).find(|it| it.diagnostic.place.in_file(db) == range)?.missing
}

/// The error of a bare expression that follows an item which no `;;` has closed.
fn separator_error(
    db: &dyn Db,
    unclosed: Option<(Item, &Phrase)>,
    item: Item,
    phrase: &Phrase,
) -> Option<LayoutError> {
    match phrase.expression.zip(unclosed)? {
        (_, (above, Phrase { expression: Some(_), .. })) => missing_after(db, above, ";;"),
        (range, _) => Some(unseparated(db, item, range)),
    }
}

/// Each member of the file that implements a signature's, with that one.
pub(crate) fn ties(db: &dyn Db, file: File) -> Vec<[Span; 2]> {
    let own = file.items(db).iter().flat_map(|&item| &summary(db, item).ties);
    let all = own.chain(conformance(db, file).iter().flat_map(|it| &it.ties));
    all.filter_map(|Tie { actual, wanted }| Some([actual.span(db)?, wanted.span(db)?])).collect()
}

/// How many definitions have no error, but use something unknown that could hide one.
pub(crate) fn unchecked_definitions(db: &dyn Db, file: File) -> usize {
    let is_unchecked = |&&item: &&Item| {
        let kind = || body_of(db, item).definition.as_ref().map(|it| &it.kind);
        summary(db, item).is_unchecked && !matches!(kind(), Some(DefinitionKind::End(_)))
    };
    file.items(db).iter().filter(is_unchecked).count()
}

/// The error for an unpaired `struct` or `end`; `None` where a syntax error nearby is the likelier
/// cause.
fn imbalance(db: &dyn Db, item: Item, fault: Imbalance) -> Option<LayoutError> {
    let file = item.file(db);
    let position = item.position(db)?;
    let nearby = match fault {
        Imbalance::Unclosed => {
            let last = blocks(db, file).block(Some(item)).last?.position(db)?;
            file.items(db).get(position..=last)?
        }
        Imbalance::TooDeep => &[],
        _ => &file.items(db)[..=position],
    };
    if nearby.iter().rev().take(MAX_SEARCHED).any(|it| it.is_broken(db)) {
        return None;
    }
    let tokens = |item: Item| item.syntax::<Kind>(db).all_tokens();
    let keyword = match fault {
        Imbalance::Unclosed | Imbalance::TooDeep => {
            tokens(item).filter(|it| it.kind() == Kind::Struct).last()
        }
        _ => tokens(item).next(),
    };
    let keyword = item.span(keyword?.range());
    let error = |message, missing| LayoutError {
        diagnostic: Diagnostic::error(codes::SYNTAX_ERROR, keyword, message),
        missing,
    };
    let missing = |tokens| Some(Missing { tokens, side: Side::After });
    Some(match fault {
        Imbalance::Unclosed => {
            let last = *nearby.last()?;
            let mut error = missing_after(db, last, "end")?;
            if last != item {
                error.diagnostic =
                    error.diagnostic.with_related(keyword, "it would close this `struct`");
            }
            error
        }
        Imbalance::Unopened => error("this `end` closes no `struct` or `begin`", None),
        Imbalance::MissingParenthesis => error("expected `)` after `end`", missing(vec![")"])),
        Imbalance::SpareParenthesis => {
            error("expected a definition after `end`, since no `(` is open", missing(Vec::new()))
        }
        Imbalance::TooDeep => {
            let message = "this is nested deeper than the limit of 1,000 levels";
            let diagnostic = Diagnostic::error(codes::LIMIT_EXCEEDED, keyword, message);
            LayoutError { diagnostic, missing: None }
        }
    })
}

fn missing_after(db: &dyn Db, item: Item, token: &'static str) -> Option<LayoutError> {
    let range = item.syntax::<Kind>(db).all_tokens().last()?.range();
    let message = format!("expected `{token}` after {}", item.excerpt(db, range));
    Some(LayoutError {
        diagnostic: Diagnostic::error(codes::SYNTAX_ERROR, item.span(range), message),
        missing: Some(Missing { tokens: vec![token], side: Side::After }),
    })
}

fn unseparated(db: &dyn Db, item: Item, range: TextRange) -> LayoutError {
    let first = item.syntax::<Kind>(db).all_tokens().next();
    let (message, missing) = match first.map(|it| it.kind()) {
        Some(Kind::Let) => (UNSEPARATED_LET, None),
        _ => (UNSEPARATED_EXPRESSION, Some(EXPRESSION_SEPARATORS.missing(Side::Before))),
    };
    let place = item.span(first.map_or(range, |it| it.range()));
    LayoutError { diagnostic: Diagnostic::error(codes::SYNTAX_ERROR, place, message), missing }
}
