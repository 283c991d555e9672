//! What the patterns of a `match` say about polymorphic variants, once they have all been checked.
//!
//! A row is closed unless the arms that accept any tag in its place cover all the other places. So
//! `` function `A -> 1 `` takes `` [< `A ] ``, and with `| _ -> 0` it takes `` [> `A ] ``.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_unify::{Copying, Term, View};

use crate::hir::{PatternId, PatternKind, RowKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Deconstructed, Form, Forms, Tag, is_tag_pattern};
use crate::types::{Expected, Head, Presence, Row, Site, Solver, reach};

/// How many lines of patterns may be looked at for one `match`. Past that, its rows stay open.
const BUDGET: usize = 200_000;
/// What a level of the walk costs besides its lines, so that the budget also bounds its depth.
const LEVEL_COST: usize = 16;

impl Inferrer<'_> {
    /// Runs `check` on the patterns of one `match`, `let` or parameter, with the type to give them.
    #[inline]
    pub(super) fn with_tags_settled(
        &mut self,
        patterns: impl Iterator<Item = PatternId> + Clone,
        matched: Expected,
        check: impl FnOnce(&mut Self, Expected),
    ) {
        if !self.inputs.has_tag_patterns()
            || !patterns.clone().any(|it| self.body.has_pattern(it, is_tag_pattern))
        {
            return check(self, matched);
        }
        let patterns: Vec<_> = patterns.collect();
        let ty = self.without_upper_bounds(matched.ty);
        check(self, Expected { ty, ..matched });
        self.settle_tags(&patterns);
        if ty != matched.ty {
            self.require(Site::Pattern(patterns[0]), ty, matched);
        }
    }

    /// A copy of the matched type whose closed rows are open again. Earlier uses may accept other
    /// tags than these patterns do. So the patterns get a type of their own first, and the two then
    /// leave the tags that both accept.
    fn without_upper_bounds(&mut self, ty: Term) -> Term {
        let is_row =
            |solver: &Solver, part| matches!(solver.view(part), View::Apply(Head::Row(_), _));
        let mut by_rest = FxHashMap::default();
        let mut opened = FxHashMap::default();
        for part in reach::parts_until(&mut self.table, &[ty], is_row) {
            let Some(mut row) = Row::of(&self.table, part) else { continue };
            if row.is_closed && !row.is_exact() && !row.is_fixed(&self.table) {
                row.members.retain(|it| it.variable.is_none());
                let own = by_rest.entry(self.table.find(row.rest)).or_insert_with(|| {
                    Row::open(&mut self.table, RowKind::Variant, row.members).build(&mut self.table)
                });
                opened.insert(part, *own);
            }
        }
        if opened.is_empty() {
            return ty;
        }
        self.table.copy(ty, |solver, part| match (opened.get(&part), solver.view(part)) {
            (Some(&open), _) => Copying::Replace(open),
            (_, View::Apply(_, [_, ..])) if !is_row(solver, part) => Copying::Duplicate,
            _ => Copying::Share,
        })
    }

    /// Closes the rows that the patterns do not keep open, and decides each tag that they match.
    fn settle_tags(&mut self, patterns: &[PatternId]) {
        let mut rows = Vec::new();
        let mut pending = patterns.to_vec();
        let mut is_readable = true;
        while let Some(pattern) = pending.pop() {
            if let Some(&Deconstructed::Tags { row, .. }) = self.output.deconstructed().get(pattern)
            {
                rows.push(self.table.expand_head(row));
            }
            is_readable &= !matches!(
                self.body.patterns[pattern].kind,
                PatternKind::Missing | PatternKind::Unsupported(_)
            );
            pending.extend(self.body.subpatterns(pattern));
        }
        for row in self.rows_to_close(patterns) {
            self.close_row(row);
        }
        let mut seen = FxHashSet::default();
        for term in rows {
            if seen.insert(self.table.find(term)) {
                self.end_matching(term);
                if !is_readable {
                    self.table.taint(term);
                }
            }
        }
    }

    /// The rows that no arm keeps open.
    fn rows_to_close(&mut self, patterns: &[PatternId]) -> Vec<Term> {
        let forms = Forms {
            body: self.body,
            deconstructed: self.output.deconstructed(),
            catalog: self.catalog(),
        };
        let all: Vec<Form> = patterns.iter().map(|&it| forms.form(it)).collect();
        let lines = all.iter().map(|it| Line { columns: vec![it], is_partial: false }).collect();
        let mut closing =
            Closing { forms, solver: &self.table, budget: BUDGET, closed: Vec::new() };
        closing.covers(lines, Aim::Closing);
        let Closing { closed, budget, .. } = closing;
        self.table.spend((BUDGET - budget) / LEVEL_COST);
        if budget > 0 { closed } else { Vec::new() }
    }

    /// Ends a row, and drops the possible tags that no pattern matches.
    fn close_row(&mut self, term: Term) {
        let term = self.table.expand_head(term);
        let Some(row) = Row::of(&self.table, term)
            .filter(|it| !it.is_exact() && self.table.is_unsolved(it.rest))
        else {
            return;
        };
        let mut name = row.name;
        for tag in &row.members {
            if let (Presence::Possible { is_matched: false, .. }, Some(variable)) =
                (tag.presence, tag.variable)
            {
                let absent = tag.absent(&mut self.table);
                self.table.equate(variable, absent);
                name = None;
            }
        }
        let end = Row {
            is_closed: true,
            name,
            ..Row::open(&mut self.table, RowKind::Variant, Vec::new())
        };
        let end = end.build(&mut self.table);
        self.table.equate(row.rest, end);
    }

    /// Makes the matched tags of an open row present, and those of a closed one merely possible.
    fn end_matching(&mut self, term: Term) {
        let Some(row) = Row::of(&self.table, term) else { return };
        self.table.spend(row.members.len() / 4);
        for tag in &row.members {
            let (Presence::Possible { is_constant, is_matched: true }, Some(variable)) =
                (tag.presence, tag.variable)
            else {
                continue;
            };
            let (presence, types) = match row.is_closed {
                true => (Presence::Possible { is_constant, is_matched: false }, &tag.types[..]),
                false => (Presence::Present, &tag.types[..tag.types.len().min(1)]),
            };
            let settled = tag.with(&mut self.table, presence, types).term;
            self.table.equate(variable, settled);
        }
    }
}

/// What is left of one arm.
#[derive(Clone)]
struct Line<'f> {
    /// The forms that are still to be tested, with the first at the end.
    columns: Vec<&'f Form>,
    /// Whether it tests a column that the arms do not cover, so that it cannot keep a row open.
    is_partial: bool,
}

/// A line whose first column tested a tag. The tag's arguments have taken that column's place.
struct TestedLine<'f> {
    tag: &'f Tag,
    arity: usize,
    line: Line<'f>,
}

/// Why the lines are walked.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// To find the rows that must be closed.
    Closing,
    /// Only to learn whether the lines would cover everything, were their rows closed.
    Asking,
}

/// A walk over the matrix of patterns, column by column, as in a check of coverage.
struct Closing<'i> {
    solver: &'i Solver,
    forms: Forms<'i>,
    budget: usize,
    closed: Vec<Term>,
}

impl Closing<'_> {
    /// Whether the lines cover every value, once their rows are closed. It collects those rows.
    fn covers(&mut self, lines: Vec<Line<'_>>, aim: Aim) -> bool {
        let width = lines.first().map_or(0, |it| it.columns.len());
        self.budget = self.budget.saturating_sub(LEVEL_COST + lines.len() * (1 + width / 8));
        if width == 0 || self.budget == 0 {
            return lines.iter().any(|it| !it.is_partial);
        }
        let mut tested = Vec::new();
        let mut others = Vec::new();
        let mut pending = lines;
        while let Some(mut line) = pending.pop() {
            match line.columns.pop() {
                Some(Form::Either(forms, _)) => {
                    pending.extend(forms.iter().map(|form| Line {
                        columns: [&line.columns[..], &[form]].concat(),
                        ..line
                    }))
                }
                Some(Form::Tagged(tag, parts)) => {
                    line.columns.extend(parts.iter().rev());
                    tested.push(TestedLine { tag, arity: parts.len(), line });
                }
                _ => others.push(line),
            }
        }
        let tags: FxHashSet<&Tag> = tested.iter().map(|it| it.tag).collect();
        let row = tags.iter().find_map(|it| it.row());
        let is_complete = self.is_complete(&tags, row);
        if tested.is_empty() || aim == Aim::Asking && !is_complete {
            return self.covers(others, aim);
        }
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for TestedLine { tag, arity, line } in tested {
            groups
                .entry((tag, arity))
                .or_default()
                .push(Line { is_partial: line.is_partial || !is_complete, ..line });
        }
        let mut are_covered = true;
        for ((_, arity), mut group) in groups {
            group.extend(others.iter().map(|it| Line {
                columns: [&it.columns[..], &vec![&Form::Any; arity]].concat(),
                ..*it
            }));
            are_covered &= self.covers(group, aim);
        }
        if let (Some(row), Aim::Closing) = (row, aim)
            && !self.covers(others, Aim::Asking)
        {
            self.closed.push(row);
        }
        are_covered
    }

    /// Whether the tags are all that the column's type has, or would have if it were closed.
    fn is_complete(&self, tags: &FxHashSet<&Tag>, row: Option<Term>) -> bool {
        let Some(row) = row.and_then(|it| Row::of(self.solver, it)) else {
            return tags.iter().next().and_then(|it| self.forms.count_like(it)) == Some(tags.len());
        };
        let required = row
            .members
            .iter()
            .filter(|it| !matches!(it.presence, Presence::Possible { is_matched: false, .. }));
        required.count() <= tags.len()
    }
}
