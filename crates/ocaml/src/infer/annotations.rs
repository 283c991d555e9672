//! Written types, and the variables that they name.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_base::Name;
use surmise_unify::{Term, View};

use super::{Inferrer, Problem, Role, Site};
use crate::hir::{Namespace, TypeExpr, TypeExprId, TypeExprKind, Word};
use crate::types::{Entity, Head, Module, Rigid, RigidSource};

impl Inferrer<'_> {
    pub(super) fn annotation(&mut self, id: TypeExprId) -> Term {
        let range = self.body.types[id].range;
        match &self.body.types[id].kind {
            TypeExprKind::Unknown => self.solver.unknown(),
            TypeExprKind::Wildcard if self.context.is_closed => {
                self.report(range, Problem::MisplacedWildcard);
                self.solver.unknown()
            }
            TypeExprKind::Wildcard => self.solver.variable(),
            TypeExprKind::Variable(word) => self.type_variable(*word),
            TypeExprKind::Tuple(parts) => {
                let parts = self.annotations(parts);
                self.solver.apply(Head::Tuple, &parts)
            }
            TypeExprKind::Arrow(label, [parameter, result]) => {
                let parameter = self.annotation(*parameter);
                let result = self.annotation(*result);
                self.arrow(label.clone(), parameter, result)
            }
            TypeExprKind::Alias(inner, word) => {
                let ty = self.annotation(*inner);
                let variable = self.type_variable(*word);
                self.require(Site::Type(id), ty, Role::Free.of(variable));
                ty
            }
            TypeExprKind::Polymorphic(words, inner) => {
                let variables: Vec<_> =
                    words.iter().map(|&word| (word, self.solver.variable())).collect();
                self.with_variables(&variables, |inferrer| inferrer.annotation(*inner))
            }
            TypeExprKind::Opened(path, inner) => {
                let mark = self.scope.mark();
                let module = self.resolve(path).module();
                self.open(module, range);
                let ty = self.annotation(*inner);
                self.scope.restore(mark);
                ty
            }
            TypeExprKind::Named(..) => self.named_type(id, None),
            TypeExprKind::Applied(application, named) => {
                let module = self.applied(application);
                self.named_type(*named, Some(module))
            }
        }
    }

    /// The name is looked for in `module`, if there is one.
    fn named_type(&mut self, id: TypeExprId, module: Option<Module>) -> Term {
        let TypeExpr { kind: TypeExprKind::Named(path, written), range } = &self.body.types[id]
        else {
            return self.solver.unknown();
        };
        let mut arguments = self.annotations(written);
        let entity = self.resolve_from(module, path).entity;
        let takes = match entity {
            Entity::Type(id) => self.catalog().get(id).variances.len(),
            Entity::Local(_) => 0,
            _ => arguments.len(),
        };
        if matches!(**written, [only] if self.body.types[only].kind == TypeExprKind::Wildcard)
            && takes > 1
        {
            arguments.resize_with(takes, || self.solver.variable());
        }
        match entity {
            // Its declaration may have lost a parameter.
            Entity::Type(id) if arguments.len() != takes && self.catalog().get(id).is_unknown() => {
                self.solver.unknown()
            }
            _ if arguments.len() != takes => {
                let name = self.body.spell(path).into();
                self.report(*range, Problem::TypeArity { name, takes, given: arguments.len() });
                self.solver.unknown()
            }
            Entity::Type(id) => {
                let declaration = self.declaration(id);
                let manifest =
                    declaration.manifest.as_ref().filter(|_| declaration.is_substitution);
                let spelt_out = manifest.and_then(|it| self.instantiate_with(it, &arguments).pop());
                spelt_out.unwrap_or_else(|| self.named(id, &arguments))
            }
            Entity::Local(rigid) => rigid,
            _ => self.solver.unknown(),
        }
    }

    pub(super) fn annotations(&mut self, ids: &[TypeExprId]) -> SmallVec<[Term; 4]> {
        ids.iter().map(|&id| self.annotation(id)).collect()
    }

    /// An annotation's constructors, without its variables or its functions' parameters.
    pub(super) fn outline_of_annotation(&mut self, id: TypeExprId) -> Term {
        let (head, parts) = match &self.body.types[id].kind {
            TypeExprKind::Tuple(parts) => (Head::Tuple, parts),
            TypeExprKind::Arrow(label, [_, result]) => {
                let parameter = self.solver.variable();
                let result = self.outline_of_annotation(*result);
                return self.arrow(label.clone(), parameter, result);
            }
            TypeExprKind::Named(path, arguments) => {
                // The annotation itself is read later, and reports what is wrong with it.
                let notes = self.notes.take();
                let problems = self.problems.len();
                let entity = self.resolve(path).entity;
                self.notes = notes;
                self.problems.truncate(problems);
                match entity {
                    Entity::Type(id)
                        if self.catalog().get(id).variances.len() == arguments.len() =>
                    {
                        (Head::Named(id), arguments)
                    }
                    _ => return self.solver.variable(),
                }
            }
            _ => return self.solver.variable(),
        };
        let parts: Vec<_> = parts.iter().map(|&it| self.outline_of_annotation(it)).collect();
        self.solver.apply(head, &parts)
    }

    /// A named variable stands for one type in the whole definition, so no inner `let` generalises it.
    fn type_variable(&mut self, word: Word) -> Term {
        if let Some((_, found)) = self.scope.bound_since(word.name, 0)
            && let Entity::Local(ty) = found.entity
        {
            return ty;
        }
        if let Some(&known) = self.context.type_variables.get(&word.name) {
            return known;
        }
        let ty = if self.context.is_closed {
            let namespace = Namespace::TypeVariable;
            let name = self.body.text(word).clone();
            self.report(
                word.range,
                Problem::Unknown { namespace, name, module: None, suggestion: None },
            );
            self.solver.unknown()
        } else {
            self.solver.variable()
        };
        self.solver.lower(ty, self.context.level + 1);
        self.context.type_variables.insert(word.name, ty);
        self.note(|notes| notes.named_variables.push((word, ty)));
        ty
    }

    /// Runs `inside` with names for types or type variables in scope.
    pub(super) fn with_variables<T>(
        &mut self,
        variables: &[(Word, Term)],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mark = self.scope.mark();
        variables.iter().for_each(|&(word, ty)| self.scope.bind(word, Entity::Local(ty), None));
        let result = inside(self);
        self.scope.restore(mark);
        result
    }

    pub(super) fn written_rigid(&mut self, word: Word) -> Term {
        self.rigid(self.body.text(word).clone(), RigidSource::Written)
    }

    /// Rigid types for this many variables of a declared type.
    pub(super) fn declared_rigids(&mut self, count: usize) -> Vec<Term> {
        let letters = ('a'..='z').cycle().take(count);
        letters.map(|it| self.rigid(format!("'{it}").into(), RigidSource::Declared)).collect()
    }

    fn rigid(&mut self, name: Name, source: RigidSource) -> Term {
        self.stamps += 1;
        let rigid = Rigid { number: self.stamps, name, source };
        self.solver.apply(Head::Rigid(Arc::new(rigid)), &[])
    }

    /// Turns each rigid type into a variable, in the terms made after `start`.
    pub(super) fn release(&mut self, start: Term, rigids: &[(Word, Term)]) -> Vec<(Word, Term)> {
        let number = |inferrer: &Self, term| match inferrer.solver.view(term) {
            View::Apply(Head::Rigid(rigid), _) => Some(rigid.number),
            _ => None,
        };
        let numbers: Vec<_> = rigids.iter().map(|it| number(self, it.1)).collect();
        let variables: Vec<_> = rigids.iter().map(|it| (it.0, self.solver.variable())).collect();
        for term in self.solver.terms_after(start) {
            self.solver.spend(1);
            if self.solver.is_exhausted() {
                break;
            }
            if let Some(index) =
                number(self, term).and_then(|it| numbers.binary_search(&Some(it)).ok())
            {
                self.solver.replace(term, variables[index].1);
            }
        }
        variables
    }
}
