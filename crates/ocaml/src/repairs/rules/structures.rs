//! Rules for lists, tuples, records and sequences that are mistaken for one another, or whose parts
//! are out of order.

use surmise_base::Confidence::Likely;
use surmise_base::words::code;
use surmise_syntax::TextRange;

use crate::edit::changes::{between, delete, insert};
use crate::edit::precedence::{APPEND, CONS, TUPLE};
use crate::hir::{ExprId, ExprKind};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;
use crate::solution::Solution;

/// The parts of a longer tuple or sequence are left as they are.
const MAX_PARTS: usize = 5;

impl Generator<'_, '_> {
    /// Applies the rules for whichever kind of compound the expression is.
    pub(super) fn structure(&mut self, expr: ExprId, solution: Solution<'_>) {
        match self.source.kind(expr) {
            ExprKind::Tuple(parts) => {
                self.tuple_separators(expr, parts, solution);
                if parts.len() <= MAX_PARTS {
                    self.tuple_parts(expr, parts);
                    self.missing_part(expr, parts, solution);
                }
            }
            ExprKind::List(_, elements) => self.list(expr, elements),
            ExprKind::Record { fields, .. } => self.fields(fields.iter().map(|&(_, value)| value)),
            ExprKind::Sequence(steps) => self.sequence(expr, steps),
            ExprKind::Lambda { body, .. } if self.source.written(expr).starts_with("fun") => {
                self.overreach(expr, *body)
            }
            ExprKind::If(_, then, otherwise) => self.overreach(expr, otherwise.unwrap_or(*then)),
            _ => {}
        }
    }

    /// Reads the commas of a tuple as the `;` of a list or a sequence, as in `[1, 2]` to `[1; 2]`.
    fn tuple_separators(&mut self, expr: ExprId, parts: &[ExprId], solution: Solution<'_>) {
        let source = self.source;
        let ranges = self.source.outers(parts);

        let semicolons = self.source.separators(&ranges, ',', ";");
        if source.is_element(expr) && !source.is_enclosed(expr) {
            self.add("elements", 5, "Separate the elements with `;`", semicolons)
                .because("elements are separated by `;`, and `,` makes a tuple");
        } else {
            let is_statement = |&part: &ExprId| {
                let ty = solution.inference.notes.exprs.get(part);
                !source.is_single_word(part)
                    && ty.is_some_and(|&it| Shape::of(solution, it) == Shape::Unit)
            };
            let are_steps =
                parts.split_last().is_some_and(|(_, others)| others.iter().all(is_statement));
            let added = self.add(
                "steps",
                if are_steps { 5 } else { 18 },
                "Change `,` to `;`",
                semicolons.clone(),
            );
            if are_steps {
                added.explaining("steps are separated by `;`, and `,` makes a tuple", Likely);
            }
            let [opening, closing] = source.parentheses_of(expr);
            let changes = semicolons
                .into_iter()
                .chain([(opening, "[".to_owned()), (closing, "]".to_owned())]);
            self.add(
                "tuple-to-list",
                15,
                format!("Write {} as a list", source.quote(expr)),
                changes,
            );
        }
    }

    /// Swaps, regroups or removes the parts of a tuple.
    fn tuple_parts(&mut self, expr: ExprId, parts: &[ExprId]) {
        let source = self.source;
        let ranges = source.outers(parts);
        if let [head, tail] = *parts {
            let text =
                format!("{} :: {}", source.at_level(head, CONS + 1), source.at_level(tail, CONS));
            self.rewrite("pair-to-cons", 20, expr, CONS, &text);
        }
        for (index, &part) in parts.iter().enumerate() {
            let quoted = source.quote(part);
            for &other in &parts[index + 1..] {
                let changes = [(part, other), (other, part)]
                    .map(|(to, from)| (source.outer(to), source.at_level(from, TUPLE + 1)));
                let other = source.quote(other);
                self.add("swap-parts", 10, format!("Swap {quoted} and {other}"), changes)
                    .because(format!("{quoted} and {other} are the wrong way round"));
            }
            if let Some(next) = ranges.get(index + 1) {
                self.runs(expr, between(ranges[index], *next), TUPLE);
            }
            if source.is_single_word(part) {
                let range = match index.checked_sub(1) {
                    Some(last) => between(ranges[last], ranges[index]).cover(ranges[index]),
                    None => {
                        ranges[0].cover(between(ranges[0], *ranges.get(1).unwrap_or(&ranges[0])))
                    }
                };
                self.add(
                    "drop-part",
                    19,
                    format!("Remove {quoted} from the tuple"),
                    [delete(range)],
                )
                .boldly();
            }
        }
    }

    /// Adds each local value to a tuple, at each position.
    fn missing_part(&mut self, expr: ExprId, parts: &[ExprId], solution: Solution<'_>) {
        let source = self.source;
        let values = self.scope.values_at(source.range(expr).start(), solution);
        for value in values
            .iter()
            .filter(|it| it.is_local && !parts.iter().any(|&part| source.written(part) == it.name))
        {
            for next in parts.iter().map(Some).chain([None]) {
                let (change, position) = match next {
                    Some(&next) => (
                        insert(source.outer(next).start(), format!("{}, ", value.name)),
                        format!("before {}", source.quote(next)),
                    ),
                    None => (
                        insert(source.range(expr).end(), format!(", {}", value.name)),
                        "at the end of the tuple".to_owned(),
                    ),
                };
                self.add(
                    "part",
                    19 + value.doubt(),
                    format!("Add {} {position}", code(value.name)),
                    [change],
                )
                .noting(value.details());
            }
        }
    }

    /// Reads a list as a tuple, as `::` or as `@`, and its one tuple as several elements.
    fn list(&mut self, expr: ExprId, elements: &[ExprId]) {
        let source = self.source;
        if let [only] = *elements
            && let ExprKind::Tuple(parts) = source.kind(only)
        {
            let changes = self
                .source
                .separators(&self.source.outers(parts), ',', ";")
                .into_iter()
                .chain(self.source.bared(only));
            self.add(
                "elements",
                5 + 10 * u32::from(source.is_enclosed(only)),
                "Separate the elements with `;`",
                changes.collect::<Vec<_>>(),
            )
            .because("elements are separated by `;`, and `,` makes a tuple");
        }
        let element = |it| source.at_level(it, TUPLE + 1);
        if let [first, second] = *elements {
            let appended =
                format!("{} @ [{}]", source.at_level(first, APPEND + 1), element(second));
            self.rewrite("list-to-append", 12, expr, APPEND, &appended)
                .because(format!("{} is a list already, and `@` joins two", source.quote(first)));
            let consed = format!(
                "{} :: {}",
                source.at_level(first, CONS + 1),
                source.at_level(second, CONS)
            );
            self.rewrite("list-to-cons", 12, expr, CONS, &consed).because(format!(
                "{} is a list already, and `::` adds to one",
                source.quote(second)
            ));
        }
        if elements.len() > 1 && source.range(expr).len() > 2.into() {
            let whole = source.range(expr);
            let one = 1.into();
            let ends = [
                (TextRange::at(whole.start(), one), "(".to_owned()),
                (TextRange::at(whole.end() - one, one), ")".to_owned()),
            ];
            let changes = self
                .source
                .separators(&self.source.outers(elements), ';', ",")
                .into_iter()
                .chain(ends);
            self.add(
                "list-to-tuple",
                15,
                format!("Write {} as a tuple", source.quote(expr)),
                changes.collect::<Vec<_>>(),
            );
        }
    }

    /// Changes the commas in `{ x = 0, y = 0 }`, which is one field that holds a tuple.
    fn fields(&mut self, values: impl Iterator<Item = ExprId>) {
        let tuples = values.filter(|&it| !self.source.is_enclosed(it));
        let commas = tuples.flat_map(|it| match self.source.kind(it) {
            ExprKind::Tuple(parts) => self.source.separators(&self.source.outers(parts), ',', ";"),
            _ => Vec::new(),
        });
        let commas: Vec<_> = commas.collect();
        self.add("elements", 5, "Separate the fields with `;`", commas)
            .because("fields are separated by `;`, and `,` makes a tuple");
    }

    /// Reads a sequence as a tuple, as in `(a; b)` to `(a, b)`.
    fn sequence(&mut self, expr: ExprId, steps: &[ExprId]) {
        if steps.len() <= MAX_PARTS {
            let commas = self.source.separators(&self.source.outers(steps), ';', ",");
            let cost = if self.source.is_enclosed(expr) { 9 } else { 18 };
            self.add("steps-to-tuple", cost, "Change `;` to `,`", commas)
                .because("the parts of a tuple are separated by commas");
        }
    }
}
