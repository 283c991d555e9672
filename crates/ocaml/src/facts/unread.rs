//! The names in an item that inference could not resolve, at which a rename could miss a use.

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item};
use surmise_syntax::{TextRange, TextSize};

use super::structural;
use crate::hir::{Body, body_of};
use crate::infer::Notes;
use crate::queries::inference_in_passing;
use crate::solution::Solution;
use crate::syntax::Kind;
use crate::types::Entity;

/// The names that inference neither declared nor resolved.
pub(crate) fn unread_ranges(db: &dyn Db, item: Item) -> Vec<TextRange> {
    let inference = inference_in_passing(db, item);
    let body = body_of(db, item);
    let (declared, undeclared): (Vec<_>, Vec<_>) =
        structural::uses(Solution { db, item, body, inference: &inference })
            .partition(|(_, declaration)| declaration.is_some());
    // A tag or a method with no declaration in sight may be any of that name.
    let mut ranges: Vec<TextRange> = undeclared.iter().map(|(word, _)| word.range).collect();
    ranges.extend(body.host.iter().flat_map(|it| &it.puns));
    ranges.extend(preprocessor_input(db, item));
    if !inference.has_doubts && !inference.solver.has_unknown() && !item.is_broken(db) {
        return ranges;
    }
    let mut understood = understood(body, &inference.notes);
    understood.extend(declared.iter().map(|(word, _)| word.range.start()));
    understood.extend(body.host.iter().flat_map(|it| &it.uses).map(|it| it.range.start()));
    let unknown = inference
        .notes
        .uses
        .iter()
        .filter(|it| it.origin.is_none() && it.entity == Entity::Unknown);
    let unknown: FxHashSet<TextSize> = unknown.map(|it| it.word.range.start()).collect();

    let mut tokens = item.syntax::<Kind>(db).all_tokens().filter(|it| !it.is_trivia()).peekable();
    // A path that starts with a module which we cannot see names nothing of ours.
    let mut is_in_foreign_path = false;
    while let Some(token) = tokens.next() {
        let start = token.range().start();
        let next = tokens.peek().map(|it| it.kind());
        let is_name = matches!(token.kind(), Kind::Ident | Kind::Capitalized);
        // The `x` of the type `x:int -> ...` is a label, and names no declaration.
        let is_label =
            next == Some(Kind::Colon) && token.kind() == Kind::Ident && !unknown.contains(&start);
        if is_name && !is_in_foreign_path && !is_label && !understood.contains(&start) {
            ranges.push(token.range());
        }
        is_in_foreign_path = match token.kind() {
            Kind::Capitalized => {
                next == Some(Kind::Dot) && (is_in_foreign_path || unknown.contains(&start))
            }
            kind => is_in_foreign_path && kind == Kind::Dot,
        };
    }
    ranges
}

/// The code that only a preprocessor reads: what follows the name of an attribute or of an
/// extension, and a format that starts with `!`.
fn preprocessor_input(db: &dyn Db, item: Item) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    let mut follows_bang = false;
    for token in item.syntax::<Kind>(db).all_tokens() {
        let text = token.text();
        let is_bracketed = match token.kind() {
            Kind::Whitespace => text.starts_with("[@"),
            Kind::Extension => !text.starts_with("[%expect"),
            _ => false,
        };
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
        let payload = match token.kind() {
            Kind::Str if follows_bang => text,
            Kind::Deriving => text.find(['{', '~']).map_or("", |it| &text[it..]),
            _ if is_bracketed => {
                text.trim_start_matches(['[', '{', '@', '%', ' ']).trim_start_matches(is_in_name)
            }
            _ => "",
        };
        // An attribute's string names nothing, but that of `[%string]` may.
        let is_plain_text =
            token.kind() == Kind::Whitespace && payload.trim_start().starts_with('"');
        if !payload.is_empty() && !is_plain_text {
            let end = token.range().end();
            ranges.push(TextRange::new(end - TextSize::of(payload), end));
        }
        follows_bang = token.kind() == Kind::Bang;
    }
    ranges
}

/// Where each name starts that inference declared or resolved.
fn understood(body: &Body, notes: &Notes) -> FxHashSet<TextSize> {
    let resolved =
        notes.uses.iter().filter(|it| it.origin.is_some() || it.entity != Entity::Unknown);
    let words = resolved.map(|it| it.word).chain(body.defs.values().map(|it| it.word));
    words.filter(|it| !it.range.is_empty()).map(|it| it.range.start()).collect()
}
