//! Patterns that take a constructor apart, those of lists included.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::Term;

use super::matching::{Matching, PatternContext};
use crate::hir::{Path, PatternId, PatternKind, Word};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Deconstructed, OpenMatch, Requirement, open_variables};
use crate::types::{Constructor, Expected, Role, Site};

/// The parts of `p :: q` or of `[p; q]`.
#[derive(Clone, Copy)]
struct ListPattern<'p> {
    id: PatternId,
    /// The `::`, or the `[]` of a list without elements.
    word: Word,
    heads: &'p [PatternId],
    tail: Option<PatternId>,
}

impl ListPattern<'_> {
    fn parts(self) -> Vec<PatternId> {
        [self.heads, self.tail.as_slice()].concat()
    }
}

impl Inferrer<'_> {
    /// Matches the constructor alone. Returns the types of what it makes and of its arguments.
    fn match_constructor(
        &mut self,
        pattern: PatternId,
        constructor: &Arc<Constructor>,
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> SmallVec<[Term; 4]> {
        let types = self.table.instantiate_roots(&constructor.scheme, &[]);
        let mut learnt = Vec::new();
        if constructor.is_generalized {
            if self.hide_existentials(constructor, &types) > 0 && !context.allows_existentials {
                let problem = Requirement::MisplacedExistential(constructor.name.clone());
                self.output.report(self.body.patterns[pattern].range, problem);
            }
            self.output.note_pattern(pattern, types[0]);
            learnt = self.require_refining(pattern, types[0], expected);
        } else {
            self.take_apart(pattern, types[0], expected);
        }
        let impossible = self.impossible_siblings(constructor, expected.ty, matching);
        if impossible.is_some()
            && constructor.is_generalized
            && !open_variables(&self.table, expected.ty).is_empty()
        {
            self.definition.add_open_match(OpenMatch { pattern, ty: expected.ty });
        }
        let constructor = Arc::clone(constructor);
        self.output.deconstruct(pattern, Deconstructed::Constructor { constructor, impossible });
        self.table.assume(learnt);
        types
    }

    /// `A` or `A p`
    pub(super) fn constructor_pattern(
        &mut self,
        pattern: PatternId,
        path: &Path,
        argument: Option<PatternId>,
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        let Some(constructor) = self.constructor(path, expected.ty) else {
            self.unknown_pattern(pattern, argument.as_slice(), expected, matching);
            return expected.ty;
        };
        let mut types = self.match_constructor(pattern, &constructor, expected, context, matching);
        let arity = constructor.arity();
        let argument_kind = argument.map(|it| &self.body.patterns[it].kind);
        if let (Some(PatternKind::Variable(_) | PatternKind::Alias(..)), &[_, ty]) =
            (argument_kind, &types[..])
            && let Some(record) = self.table.inline_record(ty)
        {
            self.inline_records.watch(self.body, record);
        }
        let arguments = match argument.zip(argument_kind) {
            Some((_, PatternKind::Tuple(parts))) if arity > 1 => Some(&parts[..]),
            // One `_` stands for any number of arguments.
            Some((_, PatternKind::Wildcard)) if arity != 1 => None,
            // With an annotation, the arguments are matched as one tuple.
            Some((argument, PatternKind::Existentials(..))) if arity > 1 => {
                let whole = self.table.tuple(&types[1..]);
                self.opaque_subpattern(argument, Role::only_payload(path.last).of(whole), matching);
                return expected.ty;
            }
            _ => Some(argument.as_slice()),
        };
        if let Some(arguments) = arguments.filter(|it| it.len() != arity) {
            self.report_arity(Site::Pattern(pattern), &constructor, arguments.len());
            let unknown = self.table.unknown();
            for &argument in arguments {
                self.opaque_subpattern(argument, Role::Free.of(unknown), matching);
            }
            return expected.ty;
        }
        for (index, (&argument, ty)) in
            (0..).zip(arguments.unwrap_or_default().iter().zip(&mut types[1..]))
        {
            let role = Role::Payload { constructor: path.last, index, arity: arity as u32 };
            *ty = self.subpattern(argument, role.of(*ty), context, matching);
        }

        if context.is_aliased && !constructor.has_existentials() {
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
        let fresh = self.table.instantiate_roots(&constructor.scheme, &[]);
        for (&old, &new) in types.iter().zip(&fresh).skip(1) {
            self.table.equate(old, new);
        }
        fresh[0]
    }

    /// `p :: q` or `[p; q]`
    pub(super) fn list_pattern(
        &mut self,
        id: PatternId,
        expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        let list = match &self.body.patterns[id].kind {
            PatternKind::Cons(word, parts) => {
                ListPattern { id, word: *word, heads: &parts[..1], tail: Some(parts[1]) }
            }
            PatternKind::List(word, heads) => ListPattern { id, word: *word, heads, tail: None },
            _ => return expected.ty,
        };
        let site = Site::Pattern(id);
        let Some(constructor) = self.list_constructor(site, list.word, expected.ty) else {
            self.unknown_pattern(id, &list.parts(), expected, matching);
            return expected.ty;
        };
        if constructor.is_generalized {
            self.generalized_list_pattern(list, constructor, expected, context, matching);
            return expected.ty;
        }
        let types = self.cons_types(&constructor);
        self.take_apart(id, types.list, expected);
        let rebuilt = context.is_aliased.then(|| self.cons_types(&constructor));
        for &head in list.heads {
            let ty = self.subpattern(head, Role::Element(site).of(types.head), context, matching);
            if let Some(rebuilt) = rebuilt {
                self.table.equate(ty, rebuilt.head);
            }
        }
        if let Some(tail) = list.tail {
            let ty = self.subpattern(tail, Role::Tail(site).of(types.tail), context, matching);
            if let Some(rebuilt) = rebuilt {
                self.table.equate(ty, rebuilt.tail);
            }
        }
        self.output.deconstruct(id, Deconstructed::Constructor { constructor, impossible: None });
        rebuilt.map_or(expected.ty, |it| it.list)
    }

    /// A list whose `::` belongs to a GADT, so that each use of it has types of its own.
    fn generalized_list_pattern(
        &mut self,
        list: ListPattern<'_>,
        constructor: Arc<Constructor>,
        mut expected: Expected,
        context: PatternContext,
        matching: &mut Matching,
    ) {
        let site = Site::Pattern(list.id);
        let whole = expected.ty;
        let context = PatternContext { is_aliased: false, ..context };
        for &head in list.heads {
            let types = self.match_constructor(list.id, &constructor, expected, context, matching);
            let [_, head_type, tail_type] = types[..] else {
                return self.unknown_pattern(list.id, &list.parts(), expected, matching);
            };
            self.subpattern(head, Role::Element(site).of(head_type), context, matching);
            expected = Role::Tail(site).of(tail_type);
        }
        if let Some(tail) = list.tail {
            self.subpattern(tail, expected, context, matching);
        } else if let Some(nil) = self.empty_list(&constructor) {
            self.match_constructor(list.id, &nil, expected, context, matching);
            self.output
                .deconstruct(list.id, Deconstructed::Constructor { constructor, impossible: None });
        }
        self.output.note_pattern(list.id, whole);
    }
}
