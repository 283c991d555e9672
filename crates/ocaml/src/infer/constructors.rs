//! Choosing a constructor by its name and the expected type, and applying it.

use std::sync::Arc;

use surmise_base::nearest_name;
use surmise_unify::{Term, Theory, View};

use super::scope::Found;
use super::{Expected, Inferrer, Problem, Role, Site};
use crate::hir::{Argument, ExprId, ExprKind, Literal, Namespace, Path, Word};
use crate::standard::StandardModule;
use crate::types::predefined::{BOOL, FORMAT, UNIT};
use crate::types::{Constructor, Entity, Head, Home, Module, Shape, TypeId};

/// What a type says about the constructors or fields that it can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Declared(TypeId),
    /// It comes from code that we could not read, so any name may be right.
    Unknown,
    Undecided,
}

impl<'a> Inferrer<'a> {
    /// The first declaration with constructors or fields that the type expands to.
    pub(super) fn owner(&mut self, mut ty: Term) -> Owner {
        while !self.solver.is_exhausted() {
            let shape = |id| &self.catalog().get(id).shape;
            match self.solver.view(ty) {
                View::Apply(&Head::Named(id), _) if matches!(shape(id), Shape::Unread) => break,
                View::Apply(Head::Named(FORMAT), _) => return self.owner_of_formats(),
                View::Variable(variable) if self.is_tainted(variable) => break,
                View::Apply(&Head::Named(id), _) if !matches!(shape(id), Shape::Abstract) => {
                    return Owner::Declared(id);
                }
                View::Unknown => break,
                _ => {
                    let (solver, mut laws) = self.solver_and_laws();
                    match laws.expand(solver, ty) {
                        Some(expansion) => ty = expansion,
                        None => return Owner::Undecided,
                    }
                }
            }
            self.solver.spend(1);
        }
        Owner::Unknown
    }

    /// A format's one constructor is among the library's internals.
    fn owner_of_formats(&self) -> Owner {
        let internals = StandardModule::named("CamlinternalFormatBasics");
        let members = internals.map(|it| &self.lookup.standard(it).exports.members);
        match members.and_then(|it| it.get(&Namespace::Type.key("format6"))).map(|it| &it.entity) {
            Some(Entity::Type(id)) => Owner::Declared(*id),
            _ => Owner::Unknown,
        }
    }

    /// `None` if the constructor is unknown.
    pub(super) fn constructor(&mut self, path: &Path, expected: Term) -> Option<Arc<Constructor>> {
        let module = self.qualifier(path);
        self.constructor_in(module.as_ref(), &path.modules, path.last, expected)
    }

    pub(super) fn constructor_in(
        &mut self,
        module: Option<&Module>,
        qualifiers: &[Word],
        word: Word,
        expected: Term,
    ) -> Option<Arc<Constructor>> {
        let owner = self.owner(expected);
        let fits = |inferrer: &Self, entity: &Entity| match (owner, entity) {
            (Owner::Declared(id), Entity::Constructor(it)) => {
                inferrer.catalog().are_same(id, it.owner)
            }
            _ => true,
        };
        let mut found = self.find(module, word.name, fits);
        let name = self.body.text(word);
        if let (Owner::Declared(id), None) = (owner, module)
            && !found.as_ref().is_some_and(|it| {
                matches!(it.entity, Entity::Constructor(_)) && fits(self, &it.entity)
            })
            && let Shape::Variant(constructors) = &self.declaration(id).shape
        {
            self.solver.spend(constructors.len() / 16);
            if let Some(own) = constructors.iter().find(|it| it.name == *name) {
                found = Some(Found {
                    entity: Entity::Constructor(Arc::clone(own)),
                    origin: own.origin,
                });
            } else if found.is_none()
                && let Some(nearest) =
                    nearest_name(name, constructors.iter().map(|it| it.name.as_str()))
            {
                let namespace = Namespace::Constructor;
                let suggestion = Some(nearest.into());
                self.report(
                    word.range,
                    Problem::NotAMember { namespace, name: name.clone(), owner: id, suggestion },
                );
                return None;
            }
        }
        let found = match found {
            Some(found) => found,
            None if owner == Owner::Unknown => {
                // It may belong to a GADT, whose arms need not agree on their types.
                self.context.is_doubtful |= matches!(self.expanded(expected), View::Apply(..));
                return None;
            }
            None => {
                self.report_unknown(module, qualifiers, word);
                return None;
            }
        };
        self.note_use(word, &found);
        let Entity::Constructor(constructor) = found.entity else {
            // It may belong to a GADT, whose arms need not agree on their types.
            self.context.is_doubtful |= found.origin.is_some();
            return None;
        };
        // The unknown type may have a constructor of this name too, and would then prevail.
        let is_certain = owner != Owner::Unknown
            || module.is_some()
            || constructor.tag.is_none()
            || matches!(constructor.owner.home, Home::Library(_));
        is_certain.then_some(constructor)
    }

    /// The type of `true`, `false` or `()` where another declaration hides the predefined one.
    pub(super) fn redeclared(&mut self, literal: &Literal, expected: Term) -> Option<Term> {
        let name = self.body.constants[literal.constant()?.0]?;
        let Entity::Constructor(constructor) = self.find(None, name, |_, _| true)?.entity else {
            return None;
        };
        let is_predefined = |id| [BOOL, UNIT].contains(&id);
        if matches!(self.solver.view(expected), View::Apply(Head::Named(id), _) if is_predefined(*id))
        {
            return None;
        }
        // Coverage knows these literals only as the predefined ones.
        self.has_doubts |= !is_predefined(self.catalog().original(constructor.owner));
        self.instantiate_with(&constructor.scheme, &[]).first().copied()
    }

    pub(super) fn report_arity(
        &mut self,
        site: Site,
        constructor: &Constructor,
        given: usize,
        is_curried: bool,
    ) {
        let name = constructor.name.clone();
        let origin = constructor.origin;
        let takes = constructor.arity();
        let range = site.range(self.body).unwrap_or_default();
        self.report(range, Problem::ConstructorArity { name, origin, takes, given, is_curried });
    }

    pub(super) fn construct(
        &mut self,
        expr: ExprId,
        path: &Path,
        argument: Option<ExprId>,
        expected: Expected,
    ) -> bool {
        let Some(constructor) = self.constructor(path, expected.ty) else {
            return self.give_up(expr, argument, expected);
        };
        if self.catalog().get(constructor.owner).is_private {
            self.report(path.range(), Problem::Private(constructor.owner));
        }
        let types = self.instantiate_with(&constructor.scheme, &[]);
        self.produce(expr, types[0], expected);
        let arity = constructor.arity();
        let arguments = match argument.map(|it| (it, &self.body.exprs[it].kind)) {
            Some((tuple, ExprKind::Tuple(parts))) if arity > 1 => {
                let whole = self.solver.apply(Head::Tuple, &types[1..]);
                self.note(|notes| _ = notes.exprs.insert(tuple, whole));
                if self.hole(tuple).is_some() {
                    return self.check(
                        tuple,
                        Role::Payload { constructor: path.last, index: 0, arity: 1 }.of(whole),
                    );
                }
                parts
            }
            _ => argument.as_slice(),
        };
        if arguments.len() != arity {
            self.report_arity(Site::Expr(expr), &constructor, arguments.len(), false);
            arguments.iter().for_each(|&it| _ = self.infer(it));
            return true;
        }
        if let (&[argument], &[_, ty]) = (arguments, &types[..]) {
            self.admit_inline_record(argument, ty);
        }
        let mut are_values = true;
        for (index, (&argument, &ty)) in (0..).zip(arguments.iter().zip(&types[1..])) {
            let role = Role::Payload { constructor: path.last, index, arity: arity as u32 };
            are_values &= self.check_argument(argument, role.of(ty));
        }
        are_values
    }

    /// `Node a b`, written as if the constructor were a function.
    pub(super) fn curried_constructor(
        &mut self,
        call: ExprId,
        path: &Path,
        head: ExprId,
        rest: &[Argument],
        expected: Expected,
    ) -> bool {
        if let Some(constructor) = self.constructor(path, expected.ty) {
            self.report_arity(Site::Expr(call), &constructor, rest.len() + 1, true);
        }
        let arguments = self.body.parts(head).into_iter().chain(rest.iter().map(|it| it.value));
        self.give_up(call, arguments, expected)
    }

    /// The `[]` or `::` that applies. A program may declare its own, with any arguments.
    pub(super) fn list_constructor(
        &mut self,
        site: Site,
        word: Word,
        expected: Term,
    ) -> Option<Arc<Constructor>> {
        let constructor = self.constructor_in(None, &[], word, expected)?;
        let given = if constructor.name == "[]" { 0 } else { 2 };
        // One argument can be the pair.
        if constructor.arity() != given && (constructor.arity(), given) != (1, 2) {
            self.report_arity(site, &constructor, given, false);
            return None;
        }
        Some(constructor)
    }

    /// The `[]` of the type that has this constructor.
    pub(super) fn empty_list(&self, sibling: &Constructor) -> Option<Arc<Constructor>> {
        let Shape::Variant(all) = &self.catalog().get(sibling.owner).shape else { return None };
        all.iter().find(|it| it.name == "[]").cloned()
    }

    /// The types of a list, its head and its tail, by whichever `::` applies.
    pub(super) fn cons_types(&mut self, constructor: &Constructor) -> [Term; 3] {
        match self.instantiate_with(&constructor.scheme, &[])[..] {
            [list, head, tail] => [list, head, tail],
            [list, pair] => {
                let [head, tail] = [(); 2].map(|()| self.solver.variable());
                let parts = self.solver.apply(Head::Tuple, &[head, tail]);
                if self.link(parts, pair) { [list, head, tail] } else { [self.solver.unknown(); 3] }
            }
            [list] => [list; 3],
            _ => [self.solver.unknown(); 3],
        }
    }

    pub(super) fn cons(
        &mut self,
        expr: ExprId,
        word: Word,
        [head, tail]: [ExprId; 2],
        expected: Expected,
    ) -> bool {
        let Some(constructor) = self.list_constructor(Site::Expr(expr), word, expected.ty) else {
            return self.give_up(expr, [head, tail], expected);
        };
        let [list, head_type, tail_type] = self.cons_types(&constructor);
        let site = Site::Expr(expr);
        self.produce(expr, list, expected);
        self.check_argument(head, Role::Element(site).of(head_type))
            & self.check(tail, Role::Tail(site).of(tail_type))
    }

    pub(super) fn list(
        &mut self,
        expr: ExprId,
        word: Word,
        elements: &[ExprId],
        expected: Expected,
    ) -> bool {
        let Some(constructor) = self.list_constructor(Site::Expr(expr), word, expected.ty) else {
            return self.give_up(expr, elements.iter().copied(), expected);
        };
        if constructor.is_generalized {
            return self.generalized_list(expr, &constructor, elements, expected);
        }
        let [list, element, _] = self.cons_types(&constructor);
        self.produce(expr, list, expected);
        let expected = Role::Element(Site::Expr(expr)).of(element);
        let computed = elements.iter().filter(|&&it| !self.check_argument(it, expected));
        computed.count() == 0
    }

    /// Each `::` of a GADT has types of its own.
    fn generalized_list(
        &mut self,
        expr: ExprId,
        constructor: &Constructor,
        elements: &[ExprId],
        mut expected: Expected,
    ) -> bool {
        let site = Site::Expr(expr);
        let mut are_values = true;
        for &element in elements {
            let [list, head, tail] = self.cons_types(constructor);
            self.require(site, list, expected);
            are_values &= self.check_argument(element, Role::Element(site).of(head));
            expected = Role::Tail(site).of(tail);
        }
        if let Some(nil) = self.empty_list(constructor) {
            let [list, ..] = self.cons_types(&nil);
            self.require(site, list, expected);
        }
        are_values
    }
}
