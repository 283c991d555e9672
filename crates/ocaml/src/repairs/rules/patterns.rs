//! Rules for patterns.

use surmise_base::Confidence::Likely;
use surmise_base::words::excerpt;
use surmise_syntax::TextRange;

use super::literals::retyped;
use crate::edit::changes::{between, insert};
use crate::hir::{Literal, Namespace, Path, Pattern, PatternId, PatternKind};
use crate::infer::Problem;
use crate::repairs::generator::Generator;

/// The parts of a longer tuple pattern are left as they are.
const MAX_PARTS: usize = 5;

/// Whether the error shows at a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nearness {
    AtError,
    Elsewhere,
}

impl Generator<'_, '_> {
    /// Swaps two patterns or two parameters.
    pub(super) fn swap(&mut self, rule: &'static str, cost: u32, a: TextRange, b: TextRange) {
        let [first, second] = [a, b].map(|it| self.source.slice(it));
        let [one, other] = [first, second].map(excerpt);
        self.add(
            rule,
            cost,
            format!("Swap {one} and {other}"),
            [(a, second.to_owned()), (b, first.to_owned())],
        )
        .because(format!("{one} and {other} are the wrong way round where they are bound"));
    }

    /// Applies the rules for whichever kind of pattern this is.
    pub(super) fn pattern(&mut self, pattern: PatternId, nearness: Nearness) {
        let source = self.source;
        let Pattern { kind, range } = &source.body.patterns[pattern];
        let range = *range;
        match kind {
            PatternKind::Literal(literal) => {
                let cost = if nearness == Nearness::AtError { 8 } else { 15 };
                for (shape, text) in retyped(source, literal, source.slice(range)) {
                    self.replace("pattern-literal", cost, range, &text).noting([shape.name()]);
                }
                if let (Literal::String(text), Nearness::AtError) = (literal, nearness)
                    && text.starts_with(|it: char| it.is_ascii_uppercase())
                    && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
                {
                    let rule = "a constructor is written without quotes, which make a `string`";
                    self.replace("pattern-unquote", 4, range, text).explaining(rule, Likely);
                }
            }
            PatternKind::List(_, elements) => match **elements {
                [only] => self.pattern_singleton(range, only),
                [head, tail] => {
                    let [head, tail] =
                        [head, tail].map(|it| source.slice(source.outer_pattern(it)));
                    self.replace("pattern-cons", 14, range, &format!("{head} :: {tail}"));
                    self.replace("pattern-pair", 17, range, &format!("({head}, {tail})"));
                }
                _ => {}
            },
            PatternKind::Cons(_, parts) => {
                let [head, tail] = parts.map(|it| source.outer_pattern(it));
                self.swap("pattern-swap", 17, head, tail);
            }
            PatternKind::Tuple(parts) if parts.len() <= MAX_PARTS => {
                self.pattern_tuple(&self.pattern_ranges(parts), nearness)
            }
            PatternKind::Construct(path, argument) if nearness == Nearness::AtError => {
                self.pattern_constructor(range, path, *argument)
            }
            PatternKind::Variable(_) => {
                self.replace("pattern-some", 24, range, &format!("Some {}", source.slice(range)));
            }
            _ => {}
        }
    }

    /// The range of each pattern, with its parentheses.
    pub(super) fn pattern_ranges(&self, patterns: &[PatternId]) -> Vec<TextRange> {
        patterns.iter().map(|&it| self.source.outer_pattern(it)).collect()
    }

    /// Applies the rules for a list pattern of one element, such as `[a, b]` or `[x :: rest]`.
    fn pattern_singleton(&mut self, range: TextRange, only: PatternId) {
        let source = self.source;
        let only = &source.body.patterns[only];
        let inner = source.slice(only.range);
        if let PatternKind::Tuple(parts) = &only.kind {
            let changes = source.separators(&self.pattern_ranges(parts), ',', ";");
            self.add("pattern-elements", 8, "Separate the elements with `;`", changes)
                .because("elements are separated by `;`, and `,` makes a tuple");
        }
        if matches!(only.kind, PatternKind::Cons(..)) {
            const IS_LIST: &str =
                "a pattern with `::` is a list already, so `[ ]` around it makes a list of lists";
            let is_whole_arm = source
                .body
                .exprs
                .values()
                .filter_map(|it| it.kind.arms())
                .flatten()
                .any(|it| source.body.patterns[it.pattern].range == range);
            let text = if is_whole_arm { inner.to_owned() } else { format!("({inner})") };
            self.replace("pattern-unlist", 4, range, &text).explaining(IS_LIST, Likely);
        } else {
            self.replace("pattern-element", 17, range, inner);
        }
    }

    /// Changes the constructor of a pattern, adds or removes its argument, or lowers its capital.
    fn pattern_constructor(&mut self, range: TextRange, path: &Path, argument: Option<PatternId>) {
        let source = self.source;
        let written = source.slice(path.range());
        self.other_member(path.last.range, Namespace::Constructor);
        match argument {
            None => self.add_payload(range),
            Some(inner) if source.body.patterns[inner].kind == PatternKind::Wildcard => {
                self.replace("pattern-payload", 9, range, written);
            }
            Some(_) => {}
        }
        if ["True", "False"].contains(&written) {
            self.replace("foreign", 5, path.range(), &written.to_lowercase());
        } else if let Some((initial, rest)) = written.split_at_checked(1)
            && source.before(range.start()).trim_end().ends_with("let")
        {
            // `let Double x = ...` was meant to define a function.
            let name = format!("{}{rest}", initial.to_lowercase());
            self.replace("case", 9, path.range(), &name);
        }
    }

    /// Gives the constructor in `range` an argument: `_`, or a name that its arm uses and nothing defines.
    fn add_payload(&mut self, range: TextRange) {
        let source = self.source;
        let body = source.body;
        let mut arms = body.exprs.values().filter_map(|it| it.kind.arms()).flatten();
        let arm = arms.find(|it| body.patterns[it.pattern].range.contains_range(range));
        let extent = arm.map_or(range, |it| range.cover(body.exprs[it.body].range));
        let problems = &self.scope.solution.inference.problems;
        let unknown = problems.iter().find_map(|it| match &it.problem {
            Problem::Unknown { namespace: Namespace::Value, name, module: None, .. } => {
                extent.contains_range(it.range).then_some(name.as_str())
            }
            _ => None,
        });
        for (cost, payload) in unknown.map(|it| (8, it)).into_iter().chain([(9, "_")]) {
            let text = format!("{} {payload}", source.slice(range));
            self.replace("pattern-payload", cost, range, &text);
        }
    }

    /// Swaps the parts of a tuple pattern, adds one, or reads a pair as `::`.
    fn pattern_tuple(&mut self, parts: &[TextRange], nearness: Nearness) {
        for (index, &part) in parts.iter().enumerate() {
            for &other in &parts[index + 1..] {
                self.swap("pattern-swap", 15, part, other);
            }
        }
        if let (Some(last), Nearness::AtError) = (parts.last(), nearness) {
            self.add(
                "pattern-part",
                16,
                "Add `_` to the end of the pattern",
                [insert(last.end(), ", _")],
            );
            for &part in parts {
                let title = format!("Add `_` before {}", excerpt(self.source.slice(part)));
                self.add("pattern-part", 17, title, [insert(part.start(), "_, ")]);
            }
        }
        if let [head, tail] = *parts {
            self.add(
                "pattern-cons",
                17,
                "Change `,` to `::`",
                [(between(head, tail), " :: ".to_owned())],
            );
        }
    }
}
