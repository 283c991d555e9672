//! Rules for a definition that is computed once, where a function was meant.

use surmise_base::Confidence::{self, Likely, Plausible, Unlikely};
use surmise_base::words::code;

use super::header::Header;
use crate::edit::changes::{Change, Wrapper, insert};
use crate::edit::precedence::CALL;
use crate::hir::{ExprId, ExprKind, Literal};
use crate::infer::{Mismatch, Problem};
use crate::repairs::fault::{Fault, FaultKind};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;

const VALUE_RESTRICTION: &str =
    "a definition that a call computes is not polymorphic, so its first use decides its type";
const RUNS_ONCE: &str = "a definition with no parameter is no function, and runs only once";

/// Only so many definitions are given a parameter.
const MAX_TRIED: usize = 3;

impl Generator<'_, '_> {
    /// Gives a parameter to each function that a call computes, as in `let f = g []` to
    /// `let f x = g [] x`. That lifts the value restriction.
    pub(super) fn computed_functions(&mut self, headers: &[Header<'_>], fault: &Fault<'_>) {
        let source = self.source;
        // One use cannot disagree with itself, but it can with a signature.
        let uses_needed = match (fault.kind, fault.problem(self.scope.solution)) {
            (FaultKind::Conflict(_), _) => 2,
            (_, Some(Problem::Signature(it))) if matches!(it.mismatch, Mismatch::Value { .. }) => 0,
            _ => return,
        };
        let is_suspect = |it: &&Header<'_>| {
            !it.is_function(source)
                && !source.is_single_word(it.result)
                && self.scope.shape_of(it.def) == Shape::Function
                && it.mentions(source, it.rest(source)).len() >= uses_needed
        };
        for header in headers.iter().filter(is_suspect).take(MAX_TRIED).collect::<Vec<_>>() {
            let (last, confidence) = self.last_step(header.result);
            let changes = match header.annotation {
                Some(_) => self.as_function(header.result),
                None => {
                    let name = self.parameter_for(last);
                    let parameter = insert(header.name.end(), format!(" {name}"));
                    [parameter].into_iter().chain(self.given(last, &name)).collect()
                }
            };
            self.aim_at(header.name, 0);
            let title = format!("Give {} a parameter", code(source.slice(header.name)));
            self.add("expand", 3, title, changes).explaining(VALUE_RESTRICTION, confidence);
        }
    }

    /// The expression that gives a value's result, after its `let`s and steps. With it comes how
    /// safe it is to run those at every call: they may make the state that the calls share.
    fn last_step(&self, value: ExprId) -> (ExprId, Confidence) {
        let source = self.source;
        let is_function =
            |expr| matches!(source.kind(expr), ExprKind::Lambda { .. } | ExprKind::Cases(_));
        let (last, may_make_state) = match source.kind(value) {
            ExprKind::Let(bindings, last) => {
                (*last, !bindings.list.iter().all(|it| is_function(it.value)))
            }
            ExprKind::Scoped(_, last) => (*last, false),
            ExprKind::Sequence(steps) if let Some(last) = steps.last() => (*last, true),
            _ => return (value, Likely),
        };
        match self.last_step(last) {
            (last, _) if may_make_state && is_function(last) => (last, Unlikely),
            (last, confidence) if may_make_state => (last, confidence.min(Plausible)),
            unchanged => unchanged,
        }
    }

    /// Rewrites `g a` as `fun x -> g a x`.
    pub(super) fn as_function(&self, value: ExprId) -> Vec<Change> {
        let (last, _) = self.last_step(value);
        let name = self.parameter_for(last);
        let start = insert(self.source.outer(value).start(), format!("fun {name} -> "));
        [start].into_iter().chain(self.given(last, &name)).collect()
    }

    /// Gives an expression one more argument.
    fn given(&self, function: ExprId, argument: &str) -> [Change; 2] {
        let argument = format!(" {argument}");
        self.source.wrapped(function, Wrapper { needs: CALL, ..Wrapper::call("", &argument) })
    }

    /// A name for the argument that a partial call lacks: the function's own for it, if that is free.
    fn parameter_for(&self, call: ExprId) -> String {
        let pieces = self.source.call(call).unwrap_or_default();
        let own = pieces.first().and_then(|it| self.parameter_name(it.expr?, pieces.len() - 1));
        let words = self.source.written(call).split(|c: char| !(c.is_alphanumeric() || c == '_'));
        let is_free = |name: &&str| words.clone().all(|it| it != *name);
        own.into_iter().chain(["x", "y", "z"]).find(is_free).unwrap_or("argument").to_owned()
    }

    /// Gives `()` as a parameter to each value that is called with it.
    pub(super) fn missing_unit(&mut self, headers: &[Header<'_>]) {
        let source = self.source;
        let is_run = |&mention: &ExprId| {
            let pieces = source.parent(mention).and_then(|it| source.call(it)).unwrap_or_default();
            matches!(pieces[..], [function, argument] if function.expr == Some(mention)
                && argument.expr.is_some_and(|it| *source.kind(it) == ExprKind::Literal(Literal::Unit)))
        };
        for header in headers.iter().filter(|it| !it.is_function(source)) {
            let shape = self.scope.shape_of(header.def);
            let is_suspect = shape != Shape::Function
                && !source.is_single_word(header.result)
                && header.mentions(source, header.rest(source)).iter().any(is_run);
            if is_suspect {
                self.aim_at(header.name, 0);
                let title = format!("Give {} the parameter `()`", code(source.slice(header.name)));
                self.add("unit-parameter", 3, title, [insert(header.name.end(), " ()")])
                    .explaining(RUNS_ONCE, if shape == Shape::Unit { Likely } else { Plausible });
            }
        }
    }
}
