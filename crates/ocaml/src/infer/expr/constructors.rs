//! Applying a constructor, a list's `::` or the tag of a polymorphic variant.

use crate::hir::{Argument, ExprId, ExprKind, Path, Word};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Expansiveness::Nonexpansive;
use crate::infer::state::{Expansiveness, Problem, Storage};
use crate::types::{Constructor, Expected, Presence, Role, Site};

impl Inferrer<'_> {
    /// `A` or `A e`
    pub(super) fn construct(
        &mut self,
        expr: ExprId,
        path: &Path,
        argument: Option<ExprId>,
        expected: Expected,
    ) -> Expansiveness {
        let Some(constructor) = self.constructor(path, expected.ty) else {
            return self.give_up(expr, argument, expected);
        };
        if constructor.is_private
            || constructor.tag.is_some() && self.catalog().get(constructor.owner).is_private
        {
            self.output.report(path.range(), Problem::Private(constructor.owner));
        }
        self.definition.record_for_recursion(|record| {
            if self.table.catalog().get(constructor.owner).layout.is_unboxed {
                record.storage.insert(expr, Storage::Unboxed);
            } else if constructor.tag.is_none() {
                record.storage.insert(expr, Storage::Extension);
            }
        });
        let types = self.table.instantiate_roots(&constructor.scheme, &[]);
        let argument_types = &types[1..];
        self.produce(expr, types[0], expected);
        let arity = constructor.arity();
        let arguments = match argument.map(|it| (it, &self.body.exprs[it].kind)) {
            // The tuple is only the syntax for several arguments.
            Some((tuple, ExprKind::Tuple(parts))) if arity > 1 => {
                let whole = self.table.tuple(argument_types);
                self.output.note_expr(tuple, whole);
                if self.inputs.hole(tuple).is_some() {
                    return self.check(tuple, Role::only_payload(path.last).of(whole));
                }
                parts
            }
            _ => argument.as_slice(),
        };
        if arguments.len() != arity {
            self.report_arity(Site::Expr(expr), &constructor, arguments.len());
            for &argument in arguments {
                self.infer(argument);
            }
            return Nonexpansive;
        }
        if let (&[argument], &[ty]) = (arguments, argument_types)
            && !self.inline_records.is_empty()
            && self.table.inline_record(ty).is_some()
        {
            self.inline_records.allow(argument);
        }
        let mut expansiveness = Nonexpansive;
        for (index, (&argument, &ty)) in (0..).zip(arguments.iter().zip(argument_types)) {
            let role = Role::Payload { constructor: path.last, index, arity: arity as u32 };
            expansiveness |= self.check_argument(argument, role.of(ty));
        }
        expansiveness
    }

    /// `Node a b`, written as if the constructor were a function. The `head` is `Node a`.
    pub(super) fn curried_constructor(
        &mut self,
        call: ExprId,
        path: &Path,
        head: ExprId,
        rest: &[Argument],
        expected: Expected,
    ) -> Expansiveness {
        if let Some(constructor) = self.constructor(path, expected.ty) {
            let problem = Problem::ConstructorArity {
                name: constructor.name.clone(),
                origin: constructor.origin,
                takes: constructor.arity(),
                given: rest.len() + 1,
                is_curried: true,
            };
            self.output.report(self.body.exprs[call].range, problem);
        }
        let arguments = self.body.parts(head).into_iter().chain(rest.iter().map(|it| it.value));
        self.give_up(call, arguments, expected)
    }

    /// `head :: tail`
    pub(super) fn cons(
        &mut self,
        expr: ExprId,
        word: Word,
        [head, tail]: [ExprId; 2],
        expected: Expected,
    ) -> Expansiveness {
        let site = Site::Expr(expr);
        let Some(constructor) = self.list_constructor(site, word, expected.ty) else {
            return self.give_up(expr, [head, tail], expected);
        };
        let types = self.cons_types(&constructor);
        self.produce(expr, types.list, expected);
        self.check_argument(head, Role::Element(site).of(types.head))
            | self.check(tail, Role::Tail(site).of(types.tail))
    }

    /// `[a; b]`
    pub(super) fn list(
        &mut self,
        expr: ExprId,
        word: Word,
        elements: &[ExprId],
        expected: Expected,
    ) -> Expansiveness {
        let site = Site::Expr(expr);
        let Some(constructor) = self.list_constructor(site, word, expected.ty) else {
            return self.give_up(expr, elements.iter().copied(), expected);
        };
        if constructor.is_generalized {
            return self.generalized_list(site, &constructor, elements, expected);
        }
        let types = self.cons_types(&constructor);
        self.produce(expr, types.list, expected);
        let mut expansiveness = Nonexpansive;
        for &element in elements {
            expansiveness |= self.check_argument(element, Role::Element(site).of(types.head));
        }
        expansiveness
    }

    /// A list whose `::` belongs to a GADT, so that each use of it has types of its own.
    fn generalized_list(
        &mut self,
        site: Site,
        constructor: &Constructor,
        elements: &[ExprId],
        mut expected: Expected,
    ) -> Expansiveness {
        let mut expansiveness = Nonexpansive;
        for &element in elements {
            let types = self.cons_types(constructor);
            self.require(site, types.list, expected);
            expansiveness |= self.check_argument(element, Role::Element(site).of(types.head));
            expected = Role::Tail(site).of(types.tail);
        }
        if let Some(nil) = self.empty_list(constructor) {
            let list = self.cons_types(&nil).list;
            self.require(site, list, expected);
        }
        expansiveness
    }

    /// `` `A `` or `` `A e ``
    pub(super) fn tagged(
        &mut self,
        expr: ExprId,
        tag: Word,
        argument: Option<ExprId>,
        expected: Expected,
    ) -> Expansiveness {
        let ty = argument.map(|_| self.table.variable());
        let found = self.require_tag(Site::Expr(expr), tag, Presence::Present, ty, expected);
        self.output.note_expr(expr, found);
        match argument.zip(ty) {
            Some((argument, ty)) => self.check_argument(argument, Role::only_payload(tag).of(ty)),
            None => Nonexpansive,
        }
    }
}
