//! Rules for a literal of the wrong type, and for the wrong conversion in a format string.

use surmise_base::Confidence::Likely;
use surmise_base::words::code;

use crate::edit::source::Source;
use crate::hir::{ExprId, ExprKind, IntKind, Literal};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;

/// The conversions of a format string, each with the type that it prints.
pub(super) const FORMAT_CONVERSIONS: [(&str, Shape); 5] = [
    ("%d", Shape::Int),
    ("%s", Shape::String),
    ("%f", Shape::Float),
    ("%c", Shape::Char),
    ("%b", Shape::Bool),
];

/// So many of a format string's conversions are tried as others.
const MAX_FORMAT_CONVERSIONS: usize = 6;

/// How each type says "nothing".
pub(super) const EMPTY: [(Shape, &str); 5] = [
    (Shape::Int, "0"),
    (Shape::Float, "0."),
    (Shape::String, "\"\""),
    (Shape::List, "[]"),
    (Shape::Option, "None"),
];

impl Generator<'_, '_> {
    /// Writes a literal as one of the expected type, as in `1` to `1.`, or `0` to `[]`.
    pub(super) fn literal(&mut self, expr: ExprId, expected: Shape) {
        let source = self.source;
        let written = source.written(expr);
        if let ExprKind::Literal(literal) = source.kind(expr) {
            for (shape, text) in retyped(source, literal, written) {
                if shape.fits(expected) {
                    let is_number = |it: Shape| matches!(it, Shape::Int | Shape::Float);
                    let keeps_kind =
                        is_number(shape) && matches!(literal, Literal::Int(..) | Literal::Float(_));
                    let (rule, cost) = if keeps_kind { ("number", 6) } else { ("literal", 9) };
                    let added =
                        self.replace(rule, cost, source.range(expr), &text).noting([shape.name()]);
                    match shape {
                        Shape::Float if keeps_kind => added.because(format!(
                            "a `float` is written with a point, as {}",
                            code(&text)
                        )),
                        // The text says which character is meant, so only the quotes can be wrong.
                        Shape::Char if expected == shape && matches!(literal, Literal::String(_)) => {
                            added.explaining("a `char` is written in single quotes, and a `string` in double quotes", Likely)
                        }
                        Shape::Char => added.because("a `char` is written in single quotes"),
                        Shape::String => added.because("a `string` is written in double quotes"),
                        _ => added,
                    };
                }
            }
        }
        let is_renumbered =
            matches!(source.kind(expr), ExprKind::Literal(Literal::Int(..) | Literal::Float(_)))
                && matches!(expected, Shape::Int | Shape::Float);
        if !is_renumbered && (EMPTY.iter().any(|&(_, empty)| empty == written) || written == "0.0")
        {
            for (shape, text) in
                EMPTY.iter().filter(|&&(shape, empty)| shape == expected && empty != written)
            {
                self.replace("empty", 16, source.range(expr), text).noting([shape.name()]);
            }
        }
    }

    /// Changes each conversion of a format string to the one for each other type.
    pub(super) fn format(&mut self, expr: ExprId) {
        let ExprKind::Literal(Literal::String(_)) = self.source.kind(expr) else { return };
        let range = self.source.range(expr);
        let written = self.source.written(expr);
        for (index, _) in written.match_indices('%').take(MAX_FORMAT_CONVERSIONS) {
            let Some(old) = written.get(index..index + 2) else { continue };
            if FORMAT_CONVERSIONS.iter().all(|&(known, _)| known != old) {
                continue;
            }
            for (new, shape) in FORMAT_CONVERSIONS.iter().filter(|&&(new, _)| new != old) {
                let title = format!("Change {} to {}", code(old), code(new));
                let whole = [&written[..index], *new, &written[index + 2..]].concat();
                self.add("format", 7, title, [(range, whole)]).because(format!(
                    "{} is the conversion for {}",
                    code(new),
                    code(shape.name())
                ));
            }
        }
    }
}

/// The value of a literal, written as a literal of each other type that has it.
pub(super) fn retyped(
    source: &Source<'_>,
    literal: &Literal,
    written: &str,
) -> Vec<(Shape, String)> {
    let quoted = (Shape::String, format!("\"{written}\""));
    let bare = |text: &str| match text {
        "true" | "false" => Some((Shape::Bool, text.to_owned())),
        _ if !text.starts_with(|c: char| c.is_ascii_digit()) => None,
        _ if text.parse::<i64>().is_ok() => Some((Shape::Int, text.to_owned())),
        _ => text.parse::<f64>().ok().map(|_| (Shape::Float, text.to_owned())),
    };
    match literal {
        Literal::Int(IntKind::Plain, value) => {
            let truth = match value {
                Some(0) => Some("false"),
                Some(1) => Some("true"),
                _ => None,
            };
            let mut others = vec![(Shape::Float, as_float(source, written)), quoted];
            others.extend(truth.map(|it| (Shape::Bool, it.to_owned())));
            others.extend((written.len() == 1).then(|| (Shape::Char, format!("'{written}'"))));
            others
        }
        Literal::Float(_) => whole_part(written)
            .map(|it| (Shape::Int, it.to_owned()))
            .into_iter()
            .chain([quoted])
            .collect(),
        Literal::Bool(value) => vec![(Shape::Int, u8::from(*value).to_string()), quoted],
        Literal::Char(_) => {
            let inner = written.get(1..written.len().saturating_sub(1)).unwrap_or_default();
            let escaped = if inner == "\"" { "\\\"" } else { inner };
            [(Shape::String, format!("\"{escaped}\""))].into_iter().chain(bare(inner)).collect()
        }
        Literal::String(inner) => {
            let is_one = inner.len() == 1 || inner.len() == 2 && inner.starts_with('\\');
            let escaped = if &**inner == "'" { "\\'" } else { inner };
            is_one
                .then(|| (Shape::Char, format!("'{escaped}'")))
                .into_iter()
                .chain(bare(inner))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// A whole number as a float: `2.0` if the item has such a float already, and otherwise `2.`.
pub(in crate::repairs) fn as_float(source: &Source<'_>, whole: &str) -> String {
    let floats = source
        .body
        .exprs
        .values()
        .filter(|it| matches!(it.kind, ExprKind::Literal(Literal::Float(_))));
    let writes_zero = floats.map(|it| source.slice(it.range)).any(|it| it.ends_with(".0"));
    format!("{whole}.{}", if writes_zero { "0" } else { "" })
}

/// The `2` of `2.` or `2.0`. A float with a fraction has none.
pub(super) fn whole_part(float: &str) -> Option<&str> {
    let (whole, fraction) = float.split_once('.')?;
    fraction.bytes().all(|it| it == b'0').then_some(whole)
}
