//! Telling what kind of name can stand at the cursor.
//!
//! Half-typed code often lacks the node that the name will be in, so the token before it counts too.

use surmise_base::prospect::Cursor;
use surmise_syntax::{Element, TextRange};

use crate::hir::{Body, PatternId, PatternKind};
use crate::solution::Solution;
use crate::syntax::{Kind, Node, Token};

pub(super) enum Spot {
    Declaration,
    Module,
    Type,
    /// In the pattern of an arm, with the smallest pattern at the cursor.
    Pattern(Option<PatternId>),
    /// The name of a field, in the record or the record's pattern that has this range.
    Field {
        record: TextRange,
        /// Whether it may as well be the record before a `with`.
        is_first: bool,
    },
    Expression,
}

pub(super) fn spot_at(solution: Solution<'_>, cursor: Cursor) -> Spot {
    use Kind::*;
    let body = solution.body;
    let syntax: Node<'_> = solution.item.syntax(solution.db);
    let tokens = syntax.all_tokens().filter(|it| !it.is_trivia());
    let mut before: Vec<Token<'_>> =
        tokens.take_while(|it| it.range().end() <= cursor.start()).collect();
    let focus = cursor.word.or(before.last().map(|it| it.range())).unwrap_or_default();
    let mut is_qualified = false;
    while let [.., module, dot] = before[..]
        && (module.kind(), dot.kind()) == (Capitalized, Dot)
    {
        before.truncate(before.len() - 2);
        is_qualified = true;
    }
    let kinds: Vec<_> = before.iter().rev().take(3).rev().map(|it| it.kind()).collect();
    let last = kinds.last().copied();
    let mut around = vec![syntax];
    while let Some(node) = around.last()
        && let Some(Element::Node(next)) = node.element_at(focus.start())
    {
        around.push(next);
    }
    let is_in = |kind| around.iter().any(|it| it.kind() == kind);
    let mut owners =
        around.iter().rev().filter(|it| !matches!(it.kind(), RecordField | Variable | Error));
    let owner = owners.next().map(|it| (it.kind(), it.range()));
    let declared = body.defs.values().find(|it| Some(it.word.range) == cursor.word);

    match (&kinds[..], owner) {
        (
            [.., Open | Include] | [.., Open, Bang] | [.., Module, Capitalized, Equals | Colon],
            _,
        ) => Spot::Module,
        ([.., LBrace | Semicolon | With], Some((Record, record))) => {
            Spot::Field { record, is_first: last == Some(LBrace) && !is_qualified }
        }
        _ if let Some(pattern) = arm_pattern(body, cursor) => match declared.is_some() {
            true => Spot::Declaration,
            false if is_in_type(body, cursor) => Spot::Type,
            false => Spot::Pattern(Some(pattern)),
        },
        // After `type t =`, a capital may start a module's name as well as a constructor.
        ([.., Equals], _) if is_in(TypeDeclaration) => Spot::Type,
        _ if declared.is_some() => Spot::Declaration,
        ([.., Colon | Coerce | Of], _) => Spot::Type,
        _ if is_in_type(body, cursor) => Spot::Type,
        _ if cursor.word.is_some() => {
            match body.patterns.values().any(|it| it.range.contains_range(focus)) {
                true => Spot::Pattern(None),
                false => Spot::Expression,
            }
        }
        ([.., With | Bar | Function], Some((MatchExpr | TryExpr | Cases, _))) => {
            Spot::Pattern(None)
        }
        (
            [
                ..,
                Let | Rec | And | Fun | Type | Val | Module | Exception | External | Method | As
                | For,
            ],
            _,
        ) => Spot::Declaration,
        _ if body.defs.values().any(|it| it.word.range == focus) => Spot::Declaration,
        _ => Spot::Expression,
    }
}

fn is_in_type(body: &Body, cursor: Cursor) -> bool {
    body.types.values().any(|it| match cursor.word {
        Some(word) => it.range.contains_range(word),
        None => {
            it.range.start() <= cursor.offset
                && (cursor.offset < it.range.end()
                    || it.range.is_empty() && it.range.end() == cursor.offset)
        }
    })
}

/// The smallest pattern at the cursor, if that is before the `->` of an arm.
fn arm_pattern(body: &Body, cursor: Cursor) -> Option<PatternId> {
    let holds = |pattern: &PatternId| {
        let pattern = &body.patterns[*pattern];
        match cursor.word {
            Some(word) => pattern.range.contains_range(word),
            None if pattern.kind == PatternKind::Missing => {
                pattern.range.contains_inclusive(cursor.offset)
            }
            None => pattern.range.start() < cursor.offset && cursor.offset <= pattern.range.end(),
        }
    };
    let arms = body.exprs.values().filter_map(|it| it.kind.arms()).flatten();
    let whole = arms.map(|it| it.pattern).find(holds)?;
    std::iter::successors(Some(whole), |&it| body.subpatterns(it).into_iter().find(holds)).last()
}
