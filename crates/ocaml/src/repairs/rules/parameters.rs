//! Rules for a function's parameters.

use surmise_base::Confidence::Likely;
use surmise_base::words::excerpt;
use surmise_syntax::{TextRange, TextSize, size};

use crate::edit::changes::{between, delete, insert, parentheses};
use crate::hir::{Expr, ExprId, ExprKind, Parameter, PatternKind};
use crate::repairs::generator::Generator;

/// The parameters of a function that has more are left as they are.
const MAX_PARAMETERS: usize = 5;

impl Generator<'_, '_> {
    /// Swaps, curries, tuples or removes the parameters of a function, if none of them has a label.
    pub(super) fn parameters(&mut self, function: ExprId) {
        let source = self.source;
        let body = source.body;
        let ExprKind::Lambda { parameters, body: result } = source.kind(function) else { return };
        let plain = parameters.iter().filter_map(|it| match it {
            Parameter::Value { label: None, pattern, .. } => Some(*pattern),
            _ => None,
        });
        let patterns: Vec<_> = plain.collect();
        if patterns.len() != parameters.len() || patterns.len() > MAX_PARAMETERS {
            return;
        }
        let ranges: Vec<_> = self.pattern_ranges(&patterns);
        for (index, (&pattern, &range)) in patterns.iter().zip(&ranges).enumerate() {
            for &other in &ranges[index + 1..] {
                self.swap("swap-parameters", 14, range, other);
            }
            if let PatternKind::Tuple(parts) = &body.patterns[pattern].kind {
                let spaced: Vec<_> =
                    parts.iter().map(|&it| source.slice(self.source.outer_pattern(it))).collect();
                let space = if source.before(range.start()).ends_with(' ') { "" } else { " " };
                let title = format!("Take {} as separate parameters", excerpt(source.slice(range)));
                self.add(
                    "curry-parameters",
                    11,
                    title,
                    [(range, format!("{space}{}", spaced.join(" ")))],
                )
                .because("parameters are separated by spaces, not commas");
            }
            let name = body.variable(pattern).map(|it| body.defs[it].word.name);
            let is_mention = |it: &Expr| {
                matches!(&it.kind, ExprKind::Variable(path, _) if Some(path.last.name) == name)
                    && source.range(*result).contains_range(it.range)
            };
            let is_unused = name.is_some() && !body.exprs.values().any(is_mention)
                || ["_", "()"].contains(&source.slice(range));
            if is_unused && index > 0 {
                let title = format!("Remove the parameter {}", excerpt(source.slice(range)));
                self.add(
                    "drop-parameter",
                    17,
                    title,
                    [delete(between(ranges[index - 1], range).cover(range))],
                )
                .boldly();
            }
        }
        if let [first, .., last] = ranges[..] {
            let whole = first.cover(last);
            let commas = ranges[..ranges.len() - 1].iter().map(|it| insert(it.end(), ","));
            let title = format!("Take {} as one tuple", excerpt(source.slice(whole)));
            self.add("tuple-parameters", 14, title, commas.chain(parentheses(whole)));
        }
        // `function` adds a parameter of its own, so the one before it is not needed.
        if let (ExprKind::Cases(_), Some(&last)) = (source.kind(*result), ranges.last()) {
            let keyword = TextRange::at(source.range(*result).start(), TextSize::of("function"));
            const OWN_PARAMETER: &str = "`function` takes one more parameter of its own";
            let name = source.slice(last);
            let is_mentioned = |(id, it): (ExprId, &Expr)| {
                source.range(*result).contains_range(it.range) && source.name(id) == Some(name)
            };
            let is_unused = body.variable(patterns[patterns.len() - 1]).is_some()
                && !body.exprs.iter().any(is_mentioned);
            let to_match = format!("match {name} with");
            if !is_unused {
                self.replace("function-to-match", 9, keyword, &to_match).because(OWN_PARAMETER);
                return;
            }
            self.aim_at(last, 0);
            let before =
                TextRange::new(size(source.before(last.start()).trim_end().len()), last.end());
            self.add(
                "spare-parameter",
                4,
                format!("Remove the parameter {}", excerpt(name)),
                [delete(before)],
            )
            .explaining(OWN_PARAMETER, Likely);
            self.replace("function-to-match", 5, keyword, &to_match)
                .explaining(OWN_PARAMETER, Likely);
        }
    }
}
