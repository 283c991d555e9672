//! Patterns that take a constructor apart, those of lists included.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::Term;

use super::patterns::Place;
use super::{Deconstructed, Expected, Inferrer, Requirement, Role, Site};
use crate::hir::{Path, PatternId, PatternKind, Word};
use crate::types::{Constructor, Head};

impl Inferrer<'_> {
    /// The types of what the constructor makes and of its arguments, where a pattern matches it.
    fn match_constructor(
        &mut self,
        pattern: PatternId,
        constructor: &Arc<Constructor>,
        expected: Expected,
        place: Place,
    ) -> SmallVec<[Term; 4]> {
        let types = self.instantiate_with(&constructor.scheme, &[]);
        let mut learnt = Vec::new();
        if constructor.is_generalized {
            if self.hide_existentials(constructor, &types) && !place.allows_existentials {
                self.report(
                    self.body.patterns[pattern].range,
                    Requirement::MisplacedExistential(constructor.name.clone()),
                );
            }
            self.note(|notes| _ = notes.patterns.insert(pattern, types[0]));
            learnt = self.require_refining(pattern, types[0], expected);
        } else {
            self.take_apart(pattern, types[0], expected);
        }
        let impossible = self.impossible_siblings(constructor, expected.ty);
        self.deconstructed.insert(
            pattern,
            Deconstructed::Constructor { constructor: Arc::clone(constructor), impossible },
        );
        self.assumptions.append(&mut learnt);
        types
    }

    pub(super) fn constructor_pattern(
        &mut self,
        pattern: PatternId,
        path: &Path,
        argument: Option<PatternId>,
        expected: Expected,
        place: Place,
    ) -> Term {
        let Some(constructor) = self.constructor(path, expected.ty) else {
            self.unknown_patterns(pattern, argument.as_slice(), expected);
            return expected.ty;
        };
        let mut types = self.match_constructor(pattern, &constructor, expected, place);
        let arity = constructor.arity();
        if let (Some(argument), &[_, ty]) = (argument, &types[..])
            && matches!(
                self.body.patterns[argument].kind,
                PatternKind::Variable(_) | PatternKind::Alias(..)
            )
        {
            self.watch_inline_record(ty);
        }
        let arguments = match argument.map(|it| &self.body.patterns[it].kind) {
            Some(PatternKind::Tuple(parts)) if arity > 1 => Some(&parts[..]),
            Some(PatternKind::Wildcard) if arity != 1 => None,
            // With an annotation, the arguments are matched as one tuple.
            Some(PatternKind::Existentials(..)) if arity > 1 => {
                let whole = self.solver.apply(Head::Tuple, &types[1..]);
                let role = Role::Payload { constructor: path.last, index: 0, arity: 1 };
                argument.into_iter().for_each(|it| self.inner_pattern(it, role.of(whole)));
                return expected.ty;
            }
            _ => Some(argument.as_slice()),
        };
        if let Some(arguments) = arguments.filter(|it| it.len() != arity) {
            self.report_arity(Site::Pattern(pattern), &constructor, arguments.len(), false);
            let unknown = self.solver.unknown();
            arguments.iter().for_each(|&it| self.inner_pattern(it, Role::Free.of(unknown)));
            return expected.ty;
        }
        for (index, (&argument, ty)) in
            (0..).zip(arguments.unwrap_or_default().iter().zip(&mut types[1..]))
        {
            let role = Role::Payload { constructor: path.last, index, arity: arity as u32 };
            *ty = self.pattern_at(argument, role.of(*ty), place);
        }

        if place.is_aliased && !constructor.has_existentials() {
            self.rebuilt(&constructor, &types)
        } else {
            expected.ty
        }
    }

    /// The type of the constructor applied to `types`, which start with the type that it had.
    fn rebuilt(&mut self, constructor: &Constructor, types: &[Term]) -> Term {
        if self.catalog().get(constructor.owner).is_private {
            return types[0];
        }
        let fresh = self.instantiate_with(&constructor.scheme, &[]);
        fresh.iter().zip(types).skip(1).for_each(|(&new, &old)| _ = self.link(old, new));
        fresh[0]
    }

    pub(super) fn list_pattern(
        &mut self,
        pattern: PatternId,
        word: Word,
        heads: &[PatternId],
        tail: Option<PatternId>,
        expected: Expected,
        place: Place,
    ) -> Term {
        let Some(constructor) = self.list_constructor(Site::Pattern(pattern), word, expected.ty)
        else {
            self.unknown_patterns(pattern, &[heads, tail.as_slice()].concat(), expected);
            return expected.ty;
        };
        if constructor.is_generalized {
            self.generalized_list_pattern(pattern, &constructor, heads, tail, expected, place);
            return expected.ty;
        }
        let [list, element, rest] = self.cons_types(&constructor);
        let site = Site::Pattern(pattern);
        self.take_apart(pattern, list, expected);
        let rebuilt = place.is_aliased.then(|| self.cons_types(&constructor));
        for &head in heads {
            let ty = self.pattern_at(head, Role::Element(site).of(element), place);
            rebuilt.inspect(|it| _ = self.link(ty, it[1]));
        }
        if let Some(tail) = tail {
            let ty = self.pattern_at(tail, Role::Tail(site).of(rest), place);
            rebuilt.inspect(|it| _ = self.link(ty, it[2]));
        }
        self.deconstructed
            .insert(pattern, Deconstructed::Constructor { constructor, impossible: None });
        rebuilt.map_or(expected.ty, |it| it[0])
    }

    /// Each `::` of a GADT has types of its own.
    fn generalized_list_pattern(
        &mut self,
        pattern: PatternId,
        constructor: &Arc<Constructor>,
        heads: &[PatternId],
        tail: Option<PatternId>,
        mut expected: Expected,
        place: Place,
    ) {
        let site = Site::Pattern(pattern);
        let whole = expected.ty;
        let place = Place { is_aliased: false, ..place };
        for &head in heads {
            let [_, element, rest] =
                self.match_constructor(pattern, constructor, expected, place)[..]
            else {
                return self.unknown_patterns(
                    pattern,
                    &[heads, tail.as_slice()].concat(),
                    expected,
                );
            };
            self.pattern_at(head, Role::Element(site).of(element), place);
            expected = Role::Tail(site).of(rest);
        }
        if let Some(tail) = tail {
            self.pattern_at(tail, expected, place);
        } else if let Some(nil) = self.empty_list(constructor) {
            self.match_constructor(pattern, &nil, expected, place);
            let constructor = Arc::clone(constructor);
            self.deconstructed
                .insert(pattern, Deconstructed::Constructor { constructor, impossible: None });
        }
        self.note(|notes| _ = notes.patterns.insert(pattern, whole));
    }
}
