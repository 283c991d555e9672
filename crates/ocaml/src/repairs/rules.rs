//! The rules that make candidates, and the order in which they are applied.
//!
//! Each rule undoes one kind of slip. It need not be sure: every candidate is tried before it is
//! offered. A cost says how rare the slip is, on the scale of `surmise_base::repair::cost`.

mod arguments;
mod calls;
mod grouping;
mod literals;
mod names;
mod operators;
mod parameters;
mod patterns;
mod structures;
mod usage;
mod values;

use rustc_hash::FxHashSet;
use surmise_syntax::gap;

pub(super) use self::literals::as_float;
use self::patterns::Nearness;
use super::fault::{Fault, FaultKind};
use super::generator::Generator;
use crate::hir::{ExprId, ExprKind};

/// Only so many of the patterns nearest to the error are looked at, and so many of the functions.
const MAX_BINDERS: usize = 10;

/// The doubt that is added for a focus itself, for its parent and for its grandparent.
const OUTWARD_DOUBTS: [u32; 3] = [0, 0, 2];

/// The doubt of a pattern at which the error does not show.
const OTHER_PATTERN_DOUBT: u32 = 3;

/// Applies every rule of this folder.
pub(super) fn apply(generator: &mut Generator<'_, '_>, fault: &Fault<'_>) {
    generator.aim_at(fault.place, 0);
    generator.nested_matches(fault.place);
    generator.unqualified(fault);
    generator.stolen_else(fault.place);
    generator.miscalled(fault);
    at_focuses(generator, fault);
    at_patterns(generator, fault);
    if let FaultKind::Conflict(_) = fault.kind {
        at_functions(generator, fault);
    }
}

/// Applies the rules for expressions to each focus, and those for compound ones around it too.
fn at_focuses(generator: &mut Generator<'_, '_>, fault: &Fault<'_>) {
    let source = generator.source;
    let mut visited = FxHashSet::<ExprId>::default();
    for &focus in
        fault.focuses.iter().filter(|it| fault.region.contains_range(source.range(it.expr)))
    {
        generator.aim_at(source.range(focus.expr), 0);
        generator.misused(focus);
        generator.aim_at(source.range(focus.expr), focus.doubt);
        generator.wrong_type(focus);
        generator.wrong_name(focus);
        if matches!(fault.kind, FaultKind::Problem) {
            generator.unknown_name(focus);
        }
        let outward = std::iter::successors(Some(focus.expr), |&it| source.parent(it));
        for (expr, doubt) in outward.zip(OUTWARD_DOUBTS).filter(|&(expr, _)| visited.insert(expr)) {
            generator.aim_at(source.range(expr), focus.doubt + doubt);
            generator.call(expr, focus.solution);
            generator.operator(expr, focus.solution);
            generator.structure(expr, focus.solution);
        }
    }
}

/// Applies the rules for patterns to those nearest to the error.
fn at_patterns(generator: &mut Generator<'_, '_>, fault: &Fault<'_>) {
    let body = generator.source.body;
    let mut patterns: Vec<_> = body.patterns.iter().collect();
    patterns.retain(|&(id, pattern)| body.variable(id).is_none() || pattern.range == fault.place);
    patterns.retain(|(_, it)| fault.region.contains_range(it.range));
    patterns.sort_by_key(|(_, it)| gap(it.range, fault.place));
    for (id, pattern) in patterns.into_iter().take(MAX_BINDERS) {
        if pattern.range.intersect(fault.place).is_some() {
            generator.aim_at(pattern.range, 0);
            generator.pattern(id, Nearness::AtError);
        } else if matches!(fault.kind, FaultKind::Conflict(_)) {
            generator.aim_at(pattern.range, OTHER_PATTERN_DOUBT);
            generator.pattern(id, Nearness::Elsewhere);
        }
    }
}

/// Applies the rules for parameters to the functions nearest to the error.
fn at_functions(generator: &mut Generator<'_, '_>, fault: &Fault<'_>) {
    let mut functions: Vec<_> = generator.source.body.exprs.iter().collect();
    functions.retain(|(_, it)| {
        matches!(it.kind, ExprKind::Lambda { .. }) && fault.region.contains_range(it.range)
    });
    functions.sort_by_key(|(_, it)| gap(it.range, fault.place));
    for ((id, function), rank) in functions.into_iter().take(MAX_BINDERS).zip(0..) {
        generator.aim_at(function.range, rank / 2);
        generator.parameters(id);
    }
}
