//! Cutting a large item down to the part that a conflict needs.
//!
//! Blame infers an item dozens of times. Nearly all of a large one has no bearing on the conflict,
//! so those runs leave out the expressions that are far from it.

use rustc_hash::FxHashSet;
use surmise_syntax::{TextRange, TextSize};

use crate::hir::{Body, DefinitionKind, ExprId, ExprKind, NameId, PatternKind};

/// A shorter item is searched whole. A learner's function is seldom as long.
const MIN_ITEM_BYTES: u32 = 4_000;

/// All of the largest expression that holds a conflict and is no longer than this is kept.
const NEAR_BYTES: u32 = 600;

/// Leaving out a shorter expression saves next to nothing.
const MIN_LEFT_OUT_BYTES: u32 = 40;

/// The sets of expressions that could be left out for conflicts at these `sites`, largest first.
/// A set will do only if the conflicts are still there without it.
pub(super) fn cuts(body: &Body, sites: &[TextRange]) -> Vec<Vec<ExprId>> {
    let length = body.definition.as_ref().map(|it| it.range.len()).unwrap_or_default();
    if length < MIN_ITEM_BYTES.into() {
        return Vec::new();
    }
    let Division { near, far } = divide(body, sites);
    let sources = sources_of(body, &near, sites);
    let last_site = sites.iter().map(|it| it.end()).max().unwrap_or_default();
    let range = |expr: ExprId| body.exprs[expr].range;
    let is_source = |it: ExprId| sources.iter().any(|source| range(it).contains_range(*source));
    let unrelated = far.iter().copied().filter(|&it| !is_source(it)).collect();
    let later = far.iter().copied().filter(|&it| range(it).start() >= last_site).collect();
    let mut cuts = vec![far, unrelated, later];
    cuts.dedup();
    cuts.retain(|it| !it.is_empty());
    cuts
}

/// The outermost expressions of an item that are around its conflicts, and that are apart from them.
struct Division {
    near: Vec<TextRange>,
    far: Vec<ExprId>,
}

fn divide(body: &Body, sites: &[TextRange]) -> Division {
    let mut division = Division { near: sites.to_vec(), far: Vec::new() };
    let mut pending = Vec::new();
    for definition in body.definitions() {
        match &definition.kind {
            DefinitionKind::Let(bindings) => {
                pending.extend(bindings.list.iter().map(|it| it.value))
            }
            DefinitionKind::Expression(_, expr) => pending.push(*expr),
            _ => {}
        }
    }
    while let Some(expr) = pending.pop() {
        let range = body.exprs[expr].range;
        let holds_site = sites.iter().any(|it| it.intersect(range).is_some());
        match holds_site {
            true if range.len() > NEAR_BYTES.into() => pending.extend(body.parts(expr)),
            true => division.near.push(range),
            false if range.len() >= MIN_LEFT_OUT_BYTES.into() => division.far.push(expr),
            false => {}
        }
    }
    division
}

/// The expressions that may give the `near` code its types: the values of the names that it
/// mentions, and what each `match` around it takes apart.
fn sources_of(body: &Body, near: &[TextRange], sites: &[TextRange]) -> Vec<TextRange> {
    let is_near = |offset: TextSize| near.iter().any(|it| it.contains(offset));
    let mut mentioned = FxHashSet::<NameId>::default();
    let mut sources = Vec::new();
    for expr in body.exprs.values() {
        match &expr.kind {
            ExprKind::Variable(path, _) if is_near(expr.range.start()) => {
                mentioned.insert(path.last.name);
            }
            ExprKind::Match(matched, _)
                if sites.iter().any(|&it| expr.range.contains_range(it)) =>
            {
                sources.push(body.exprs[*matched].range);
            }
            _ => {}
        }
    }
    for binding in body.bindings() {
        let is_mentioned = |kind: &PatternKind| matches!(*kind, PatternKind::Variable(def) if mentioned.contains(&body.defs[def].word.name));
        if body.has_pattern(binding.pattern, is_mentioned) {
            sources.push(body.exprs[binding.value].range);
        }
    }
    sources
}
