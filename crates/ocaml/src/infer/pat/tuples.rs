//! Patterns for labelled tuples.
//!
//! Where the tuple's type is known, each component takes the first part that has its label. So the
//! components may come in any order, and `..` may stand for the rest.

use std::sync::Arc;

use surmise_base::{Name, nearest_name};
use surmise_unify::{Term, View};

use super::matching::{Matching, PatternContext};
use crate::hir::{Component, PatternId, PatternKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Deconstructed, Members, Violation};
use crate::types::{Expected, Head, Role, Site};

type Labels = Arc<[Option<Name>]>;

impl Inferrer<'_> {
    /// `~low, ~high:h` or `~low, ..`
    pub(super) fn labelled_tuple_pattern(
        &mut self,
        pattern: PatternId,
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        let PatternKind::LabelledTuple { components, is_open } = &self.body.patterns[pattern].kind
        else {
            return expected.ty;
        };
        let range = self.body.patterns[pattern].range;
        let written: Labels = components.iter().map(|it| it.label.clone()).collect();
        let tuple = self.table.expand_head(expected.ty);
        for component in components.iter().filter(|it| it.label.is_some()) {
            self.output.note_members(component.range, || Members::Labels(tuple));
        }
        self.check_labels_differ(&written, range);
        let labels = match self.table.view(tuple) {
            View::Apply(Head::LabelledTuple(labels), _) => Some(labels.clone()),
            View::Apply(Head::Tuple, parts) => Some(vec![None; parts.len()].into()),
            View::Variable(variable) if self.table.is_tainted(variable) => None,
            View::Variable(_) if *is_open => {
                if !self.may_lack_equations() {
                    self.output.report(range, Violation::UnknownComponents);
                }
                None
            }
            View::Unknown => None,
            _ => Some(written),
        };
        let placed =
            labels.and_then(|it| Some((self.positions(pattern, components, &it, tuple)?, it)));
        let Some((positions, labels)) = placed else {
            self.unknown_pattern(pattern, &self.body.subpatterns(pattern), expected, matching);
            return expected.ty;
        };

        let head = Head::tuple(labels.clone());
        let mut types: Vec<Term> = labels.iter().map(|_| self.table.variable()).collect();
        let found = self.table.apply(head.clone(), &types);
        self.take_apart(pattern, found, expected);
        let mut parts = vec![None; labels.len()];
        for (component, position) in components.iter().zip(positions) {
            let role = Role::Component { tuple: Site::Pattern(pattern), index: position as u32 };
            types[position] =
                self.subpattern(component.pattern, role.of(types[position]), context, matching);
            parts[position] = Some(component.pattern);
        }
        self.output.deconstruct(pattern, Deconstructed::Tuple { labels, parts: parts.into() });
        if context.is_aliased { self.table.apply(head, &types) } else { expected.ty }
    }

    /// The position of each component in a `tuple` with these labels. If they do not fit, that is
    /// reported.
    fn positions(
        &mut self,
        pattern: PatternId,
        components: &[Component],
        labels: &[Option<Name>],
        tuple: Term,
    ) -> Option<Vec<usize>> {
        self.table.spend(components.len() * labels.len() / 16);
        let mut free: Vec<usize> = (0..labels.len()).collect();
        let mut positions = Vec::new();
        for Component { label, range, .. } in components {
            let Some(found) = free.iter().position(|&it| labels[it] == *label) else {
                let is_pun = self.body.defs.values().any(|it| it.word.range == *range);
                let unused = free.iter().filter_map(|&it| labels[it].as_deref());
                let nearest =
                    label.as_ref().filter(|_| !is_pun).and_then(|it| nearest_name(it, unused));
                let suggestion = nearest.map(Name::from);
                self.output.report(
                    *range,
                    Violation::SpareComponent { label: label.clone(), tuple, suggestion },
                );
                return None;
            };
            positions.push(free.remove(found));
        }
        let whole = &self.body.patterns[pattern];
        if let (Some(&missing), PatternKind::LabelledTuple { is_open: false, .. }) =
            (free.first(), &whole.kind)
        {
            self.output.report(
                whole.range,
                Violation::MissingComponent { label: labels[missing].clone(), tuple },
            );
            return None;
        }
        Some(positions)
    }
}
