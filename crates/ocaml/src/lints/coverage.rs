//! Whether the arms of a match cover every value, and whether each arm can be reached.
//!
//! [`findings`] gives the answers as data, for the warnings here and for the fix that adds the
//! missing arms. `tree` walks the decision tree, and `examples` builds the values that no arm matches.

mod examples;
mod tree;

use surmise_base::Diagnostic;
use surmise_base::words::code;
use surmise_syntax::{TextRange, TextSize};

use self::examples::{Example, Examples};
use self::tree::{Case, Walk};
use super::warning::Warning;
use crate::hir::{Arm, Body, ExprId, ExprKind, Parameter, PatternId, PatternKind};
use crate::infer::{Form, Tag};
use crate::own_codes::INVALID_PATTERN;
use crate::solution::Solution;

/// Something that is wrong with a set of patterns.
pub(crate) enum Finding {
    /// No arm is sure to match the `example`.
    Missing { construct: Construct, example: Example, has_guard: bool },
    /// The arms before this pattern match all that it does.
    Unreachable(PatternId),
    /// Earlier patterns match all that this side of an or-pattern does, in an arm that is reached.
    UnreachableAlternative(PatternId),
    /// The `example` reaches an arm whose body is the `refutation`, `.`.
    WronglyRefuted { refutation: ExprId, example: Example },
}

/// A construct that must cover every value.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Match(ExprId),
    Function(ExprId),
    /// The pattern of a parameter or of a `let`.
    Pattern(PatternId),
}

impl Construct {
    /// The keyword or the pattern that a warning underlines.
    pub(crate) fn place(self, body: &Body) -> TextRange {
        let keyword =
            |expr: ExprId, word| TextRange::at(body.exprs[expr].range.start(), TextSize::of(word));
        match self {
            Construct::Match(expr) => keyword(expr, "match"),
            Construct::Function(expr) => keyword(expr, "function"),
            Construct::Pattern(pattern) => body.patterns[pattern].range,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Construct::Match(_) => "`match`",
            Construct::Function(_) => "`function`",
            Construct::Pattern(_) => "pattern",
        }
    }
}

/// Checks every set of patterns in the item.
pub(crate) fn findings(solution: Solution<'_>) -> Vec<Finding> {
    let body = solution.body;
    let examples = Examples::new(solution);
    let mut checker = Checker { body, examples, walk: Walk::new(examples), findings: Vec::new() };
    for (id, expr) in body.exprs.iter() {
        match &expr.kind {
            ExprKind::Match(_, arms) => checker.arms(arms, Some(Construct::Match(id))),
            ExprKind::Cases(arms) => checker.arms(arms, Some(Construct::Function(id))),
            ExprKind::Try(_, arms) => checker.arms(arms, None),
            ExprKind::Lambda { parameters, .. } => parameters.iter().for_each(|parameter| {
                if let Parameter::Value { pattern, .. } = parameter {
                    checker.lone_pattern(*pattern);
                }
            }),
            _ => {}
        }
    }
    // Listing the bindings takes a pass over the body, which is spared if every pattern is a variable.
    if body.patterns.len() > body.defs.len() {
        body.bindings().into_iter().for_each(|binding| checker.lone_pattern(binding.pattern));
    }
    checker.findings
}

/// The example as a pattern that could be written in the item.
pub(crate) fn spell(solution: Solution<'_>, example: &Example) -> String {
    Examples::new(solution).spell(example)
}

/// A diagnostic for each of the item's [`findings`].
pub(crate) fn diagnostics(solution: Solution<'_>) -> Vec<Diagnostic> {
    findings(solution).iter().map(|it| word(solution, it)).collect()
}

fn word(solution: Solution<'_>, finding: &Finding) -> Diagnostic {
    let Solution { item, body, .. } = solution;
    match finding {
        Finding::Missing { construct, example, has_guard } => {
            let example = code(spell(solution, example));
            let unless = if *has_guard { ", unless a `when` lets it through" } else { "" };
            let message = format!("this {} does not cover {example}{unless}", construct.noun());
            Warning::PartialMatch.at(item.span(construct.place(body)), message)
        }
        Finding::Unreachable(pattern) => {
            let message = "this arm is never reached, since those before it match all that it does";
            Warning::RedundantCase
                .at(item.span(body.patterns[*pattern].range), message)
                .on_unused_code()
        }
        Finding::UnreachableAlternative(pattern) => {
            let message =
                "this alternative is never reached, since those before it match all that it does";
            let place = item.span(body.patterns[*pattern].range);
            Warning::RedundantAlternative.at(place, message).on_unused_code()
        }
        Finding::WronglyRefuted { refutation, example } => {
            let example = code(spell(solution, example));
            let message = format!("`.` says that no value reaches this arm, but {example} does");
            Diagnostic::error(INVALID_PATTERN, item.span(body.exprs[*refutation].range), message)
        }
    }
}

/// Whether an arm's pattern is for more than exceptions and effects.
fn matches_values(body: &Body, pattern: PatternId) -> bool {
    match &body.patterns[pattern].kind {
        PatternKind::Exception(_) | PatternKind::Effect(_) => false,
        PatternKind::Alternatives(sides) => sides.iter().any(|&it| matches_values(body, it)),
        PatternKind::Annotated(inner, _) | PatternKind::Opened(_, inner) => {
            matches_values(body, *inner)
        }
        _ => true,
    }
}

struct Checker<'a> {
    body: &'a Body,
    examples: Examples<'a>,
    walk: Walk<'a>,
    findings: Vec<Finding>,
}

impl Checker<'_> {
    fn lone_pattern(&mut self, pattern: PatternId) {
        if self.body.variable(pattern).is_none() {
            self.cover(&[Case { pattern, is_guarded: false }], Some(Construct::Pattern(pattern)));
        }
    }

    /// `construct` is `None` for the arms of a `try`, which need not cover every exception.
    fn arms(&mut self, arms: &[Arm], construct: Option<Construct>) {
        let body = self.body;
        let kind = |arm: &Arm| &body.patterns[arm.pattern].kind;
        let is_for_values = |arm: &&Arm| matches_values(body, arm.pattern);
        let is_refuted = |arm: &&Arm| body.exprs[arm.body].kind == ExprKind::Refutation;
        let (refuted, others): (Vec<&Arm>, Vec<&Arm>) =
            arms.iter().filter(is_for_values).partition(is_refuted);
        let case = |arm: &Arm| Case { pattern: arm.pattern, is_guarded: arm.guard.is_some() };
        let cases: Vec<_> = others.into_iter().map(case).collect();
        let Some(refuted) = refuted.last() else {
            self.cover(&cases, construct);
            return;
        };
        // Only a constructor or a literal refutes the `.`. Whether a whole tuple or record can occur
        // is more than its columns can tell.
        if let Some(
            example @ Example::Tagged(Tag::Variant(..) | Tag::Polymorphic(..) | Tag::Literal(_), _),
        ) = self.cover(&cases, None)
            && *kind(refuted) == PatternKind::Wildcard
        {
            self.findings.push(Finding::WronglyRefuted { refutation: refuted.body, example });
        }
    }

    /// Notes the cases that are never reached, and returns a value that all of them miss. If there
    /// is a `construct`, that value is a finding too.
    fn cover(&mut self, cases: &[Case], construct: Option<Construct>) -> Option<Example> {
        let forms: Vec<Form> =
            cases.iter().map(|it| self.examples.forms.form(it.pattern)).collect();
        // One constructor of a GADT may rule out another in any column, so an example that has two
        // may not exist.
        let missing = self.walk.run(cases, &forms).ok()?;
        let missing = missing.filter(|it| self.examples.gadt_constructors_in(it) < 2);
        if let (Some(example), Some(construct)) = (&missing, construct) {
            let has_guard = cases.iter().any(|it| it.is_guarded);
            self.findings.push(Finding::Missing { construct, example: example.clone(), has_guard });
        }
        let unreached = cases.iter().enumerate().filter(|&(arm, _)| !self.walk.has_reached(arm));
        self.findings.extend(unreached.map(|(_, case)| Finding::Unreachable(case.pattern)));
        let mut sides = Vec::new();
        for (_, form) in forms.iter().enumerate().filter(|&(arm, _)| self.walk.has_reached(arm)) {
            self.walk.add_unreached_sides(form, &mut sides);
        }
        self.findings.extend(sides.into_iter().map(Finding::UnreachableAlternative));
        missing
    }
}
