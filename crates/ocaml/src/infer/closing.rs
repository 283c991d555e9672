//! What the patterns of a `match` say about polymorphic variants, once they have all been checked.
//!
//! A row is closed unless the arms that accept any tag in its place cover all the other places. So
//! `` function `A -> 1 `` takes `` [< `A ] ``, and with `| _ -> 0` it takes `` [> `A ] ``.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_unify::{Copying, Term, View};

use super::{Deconstructed, Expected, Form, Forms, Inferrer, Site, Tag};
use crate::hir::{PatternId, PatternKind, RowKind};
use crate::types::{Head, Presence, Row, Solver, reach};

/// How many lines of patterns may be looked at for one `match`. Past that, its rows stay open.
const BUDGET: usize = 200_000;
/// What a level of the walk costs besides its lines, so that the budget also bounds its depth.
const LEVEL_COST: usize = 16;

pub(super) fn is_tag(kind: &PatternKind) -> bool {
    matches!(kind, PatternKind::Tagged(..) | PatternKind::Tags(_))
}

impl Inferrer<'_> {
    /// Runs `check` on the patterns of one `match`, `let` or parameter, with the type to give them.
    #[inline]
    pub(super) fn with_tags_settled(
        &mut self,
        patterns: impl Iterator<Item = PatternId> + Clone,
        matched: Expected,
        check: impl FnOnce(&mut Self, Expected),
    ) {
        if !self.matches_tags || !patterns.clone().any(|it| self.body.has_pattern(it, is_tag)) {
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

    /// Earlier uses may accept other tags than these patterns do. The patterns get a type of their
    /// own first, and the two then leave the tags that both accept.
    fn without_upper_bounds(&mut self, ty: Term) -> Term {
        let is_row =
            |solver: &Solver, part| matches!(solver.view(part), View::Apply(Head::Row(_), _));
        let mut by_rest = FxHashMap::default();
        let mut opened = FxHashMap::default();
        for part in reach::parts_until(&mut self.solver, &[ty], is_row) {
            let Some(mut row) = Row::of(&self.solver, part) else { continue };
            if row.is_closed && !row.is_exact() && !row.is_fixed(&self.solver) {
                row.members.retain(|it| it.link.is_none());
                let own = by_rest.entry(self.solver.find(row.rest)).or_insert_with(|| {
                    Row::open(&mut self.solver, RowKind::Variant, row.members)
                        .build(&mut self.solver)
                });
                opened.insert(part, *own);
            }
        }
        if opened.is_empty() {
            return ty;
        }
        self.solver.copy(ty, |solver, part| match (opened.get(&part), solver.view(part)) {
            (Some(&open), _) => Copying::Replace(open),
            (_, View::Apply(_, [_, ..])) if !is_row(solver, part) => Copying::Duplicate,
            _ => Copying::Share,
        })
    }

    fn settle_tags(&mut self, patterns: &[PatternId]) {
        let mut rows = Vec::new();
        let mut pending = patterns.to_vec();
        let mut is_readable = true;
        while let Some(pattern) = pending.pop() {
            if let Some(&Deconstructed::Tags { row, .. }) = self.deconstructed.get(pattern) {
                rows.push(self.expand(row));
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
            if seen.insert(self.solver.find(term)) {
                self.end_matching(term);
                if !is_readable {
                    self.taint(term);
                }
            }
        }
    }

    fn rows_to_close(&mut self, patterns: &[PatternId]) -> Vec<Term> {
        let forms =
            Forms { body: self.body, deconstructed: &self.deconstructed, catalog: self.catalog() };
        let all: Vec<Form> = patterns.iter().map(|&it| forms.form(it)).collect();
        let lines = all.iter().map(|it| Line { columns: vec![it], is_partial: false }).collect();
        let mut pressure = Pressure { forms, inferrer: self, budget: BUDGET, closed: Vec::new() };
        pressure.covers(lines, Aim::Closing);
        let Pressure { closed, budget, .. } = pressure;
        self.solver.spend((BUDGET - budget) / LEVEL_COST);
        if budget > 0 { closed } else { Vec::new() }
    }

    fn close_row(&mut self, term: Term) {
        let term = self.expand(term);
        let Some(row) =
            Row::of(&self.solver, term).filter(|it| !it.is_exact() && self.is_unsolved(it.rest))
        else {
            return;
        };
        let mut name = row.name;
        for tag in &row.members {
            if let (Presence::Possible { is_matched: false, .. }, Some(link)) =
                (tag.presence, tag.link)
            {
                let absent = tag.absent(&mut self.solver);
                self.link(link, absent);
                name = None;
            }
        }
        let end = Row {
            is_closed: true,
            name,
            ..Row::open(&mut self.solver, RowKind::Variant, Vec::new())
        };
        let end = end.build(&mut self.solver);
        self.link(row.rest, end);
    }

    /// The matched tags of an open row become present, and those of a closed one merely possible.
    fn end_matching(&mut self, term: Term) {
        let Some(row) = Row::of(&self.solver, term) else { return };
        self.solver.spend(row.members.len() / 4);
        for tag in &row.members {
            let (Presence::Possible { is_constant, is_matched: true }, Some(link)) =
                (tag.presence, tag.link)
            else {
                continue;
            };
            let (presence, types) = match row.is_closed {
                true => (Presence::Possible { is_constant, is_matched: false }, &tag.types[..]),
                false => (Presence::Present, &tag.types[..tag.types.len().min(1)]),
            };
            let settled = tag.with(&mut self.solver, presence, types).term;
            self.link(link, settled);
        }
    }
}

/// What is left of one arm.
#[derive(Clone)]
struct Line<'f> {
    /// The first is last.
    columns: Vec<&'f Form>,
    /// Whether it tests a column that the arms do not cover, so that it cannot keep a row open.
    is_partial: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Closing,
    /// Only to learn whether the lines would cover everything, were their rows closed.
    Asking,
}

struct Pressure<'i, 'a> {
    inferrer: &'i Inferrer<'a>,
    forms: Forms<'i>,
    budget: usize,
    closed: Vec<Term>,
}

impl Pressure<'_, '_> {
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
                Some(Form::Either(forms)) => {
                    pending.extend(forms.iter().map(|form| Line {
                        columns: [&line.columns[..], &[form]].concat(),
                        ..line
                    }))
                }
                Some(Form::Tagged(tag, parts)) => {
                    line.columns.extend(parts.iter().rev());
                    tested.push((tag, parts.len(), line));
                }
                _ => others.push(line),
            }
        }
        let tags: FxHashSet<&Tag> = tested.iter().map(|it| it.0).collect();
        let row = tags.iter().find_map(|it| it.row());
        let is_complete = self.is_complete(&tags, row);
        if tested.is_empty() || aim == Aim::Asking && !is_complete {
            return self.covers(others, aim);
        }
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for (tag, arity, line) in tested {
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
        let Some(row) = row.and_then(|it| Row::of(&self.inferrer.solver, it)) else {
            return tags.iter().next().and_then(|it| self.forms.count_like(it)) == Some(tags.len());
        };
        let required = row
            .members
            .iter()
            .filter(|it| !matches!(it.presence, Presence::Possible { is_matched: false, .. }));
        required.count() <= tags.len()
    }
}
