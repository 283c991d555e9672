//! `let`, and what it generalises.
//!
//! The patterns and values are checked one level down. Any variable that is still that deep
//! afterwards belongs to this `let` alone, and is generalised.

use smallvec::SmallVec;
use surmise_unify::Term;

use super::Inferred;
use crate::hir::{
    Binding, Bindings, ExprId, Namespace, PatternKind, TypeExprId, TypeExprKind, Word,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::pat::{PatternContext, PatternVariables, may_open_scope};
use crate::infer::quantifiers::Quantified;
use crate::infer::state::{Discarder, Expansiveness, open_variables};
use crate::types::{Cause, Expected, Role, Site, SkolemSource, reach};

/// Where a `let` stands.
#[derive(Clone, Copy, PartialEq)]
enum LetKind {
    /// In a structure, where its variables become members.
    Definition,
    /// In an expression, before `in`.
    Local,
}

/// A binding whose pattern has been checked, and whose value has not.
struct BindingHead {
    expected: Expected,
    polymorphism: Option<Polymorphism>,
}

/// What an annotation with `'a.` or `type a.` introduced.
struct Polymorphism {
    /// Only the terms that are made after this one can hold its skolems.
    start: Term,
    quantified: Quantified,
}

/// Whether a pattern of this kind needs the type of its value. That of a module gives the value its
/// type instead.
fn follows_its_value(kind: &PatternKind) -> bool {
    may_open_scope(kind) && !matches!(kind, PatternKind::Module(_))
        || matches!(kind, PatternKind::LabelledTuple { .. })
}

impl<'a> Inferrer<'a> {
    /// `let ... in body`
    #[inline]
    pub(super) fn let_in(
        &mut self,
        bindings: &'a Bindings,
        body: ExprId,
        expected: Expected,
    ) -> Expansiveness {
        let checkpoint = self.checkpoint();
        let of_values = self.local_bindings(bindings);
        let of_body = self.check(body, expected);
        self.return_to(checkpoint);
        of_values | of_body
    }

    /// Brings the variables of a local `let` into scope. It is never inlined, since the caller's
    /// frame is on the stack once for each `let` of a long chain.
    #[inline(never)]
    fn local_bindings(&mut self, bindings: &'a Bindings) -> Expansiveness {
        if bindings.list.iter().any(|it| self.body.has_pattern(it.pattern, may_open_scope)) {
            self.table.enter();
        }
        self.bindings(bindings, LetKind::Local, &mut PatternVariables::new())
    }

    /// Checks the `let` of a structure. Its variables are brought into scope, and returned.
    pub(crate) fn let_definition(&mut self, bindings: &'a Bindings) -> PatternVariables {
        let mut variables = PatternVariables::new();
        self.bindings(bindings, LetKind::Definition, &mut variables);
        variables
    }

    fn bindings(
        &mut self,
        bindings: &'a Bindings,
        kind: LetKind,
        variables: &mut PatternVariables,
    ) -> Expansiveness {
        // Only a lone, local binding has a body in which the types that it hides can live.
        // The compiler does not allow that under an attribute.
        let has_scope =
            kind == LetKind::Local && !bindings.is_recursive && bindings.list.len() == 1;
        let allowed = if has_scope && !bindings.has_attribute {
            PatternContext::PLAIN
        } else {
            PatternContext::UNSCOPED
        };
        self.table.enter();
        let values = match &*bindings.list {
            // It is checked like a `match`, so that the value's type can choose among constructors.
            [only]
                if has_scope
                    && only.annotation.is_none()
                    && self.body.has_pattern(only.pattern, follows_its_value) =>
            {
                let value = self.infer(only.value);
                let matched = Role::Matched(only.value).of(value.ty);
                *variables = self.pattern(only.pattern, matched, allowed);
                SmallVec::from_slice(&[value])
            }
            list => {
                let assumed = self.table.assumption_count();
                let heads = list
                    .iter()
                    .map(|it| self.binding_head(bindings, it, allowed, variables))
                    .collect();
                if !has_scope {
                    self.table.drop_assumptions(assumed);
                }
                if bindings.is_recursive {
                    self.bind_variables(variables);
                    self.with_recursion_checked(bindings, |it| it.binding_values(bindings, heads))
                } else {
                    self.binding_values(bindings, heads)
                }
            }
        };
        self.table.leave();
        let mut expansiveness = Expansiveness::Nonexpansive;
        let mut candidates = Vec::new();
        for value in values.iter().filter(|it| it.expansiveness.is_expansive()) {
            if self.output.keeps_notes() {
                let is_own = |&it: &Term| self.table.level_of(it) > self.table.level();
                candidates.extend(open_variables(&self.table, value.ty).into_iter().filter(is_own));
            }
            self.table.apply_value_restriction(value.ty);
            expansiveness = Expansiveness::Expansive;
        }
        self.generalize_restricted(variables, &candidates);
        if !bindings.is_recursive {
            self.bind_variables(variables);
        }
        expansiveness
    }

    /// Checks the pattern and the annotation of one of the `bindings`, and adds to the `variables`.
    fn binding_head(
        &mut self,
        bindings: &Bindings,
        binding: &Binding,
        context: PatternContext,
        variables: &mut PatternVariables,
    ) -> BindingHead {
        let Some(annotation) = binding.annotation else {
            let ty = self.table.variable();
            variables.extend(self.pattern(binding.pattern, Role::Free.of(ty), context));
            let role = Role::Value(binding.pattern);
            if bindings.is_recursive
                && let Some(outline) = self.outline(binding.value)
            {
                self.table.equate_because(
                    outline,
                    ty,
                    Cause { site: Site::Expr(binding.value), role },
                );
            }
            return BindingHead { expected: role.of(ty), polymorphism: None };
        };
        let role = Role::Annotation(annotation);
        let TypeExprKind::Polymorphic(words, inner) = &self.body.types[annotation].kind else {
            let written = self.annotation(annotation);
            variables.extend(self.pattern(binding.pattern, role.of(written), context));
            let expected = role.of(self.table.copy_structure(written));
            return BindingHead { expected, polymorphism: None };
        };
        let polymorphism = self.polymorphic_annotation(words, *inner);
        // The name has its full scheme at once, which allows polymorphic recursion.
        let general = self.generalized_copy(&polymorphism.quantified);
        variables.extend(self.pattern(binding.pattern, role.of(general), context));
        BindingHead {
            expected: role.of(polymorphism.quantified.body),
            polymorphism: Some(polymorphism),
        }
    }

    /// Reads `'a. inner` or `type a. inner`, with a skolem for each of the `words`.
    fn polymorphic_annotation(&mut self, words: &[Word], inner: TypeExprId) -> Polymorphism {
        let start = self.table.variable();
        let quantified =
            self.at_level_of(words, |it| it.quantified(words, inner, SkolemSource::Quantified));
        let level = self.table.level();
        for variable in reach::variables(&mut self.table, &[quantified.body]) {
            self.table.lower(variable, level);
        }
        Polymorphism { start, quantified }
    }

    /// A copy of the type that has generic variables in place of its skolems.
    fn generalized_copy(&mut self, quantified: &Quantified) -> Term {
        self.table.enter();
        let before_copy = self.table.variable();
        let copy = self.table.copy_structure(quantified.body);
        self.unskolemize(before_copy, &quantified.skolems);
        self.table.leave();
        self.table.generalize(copy);
        copy
    }

    /// Runs `inside` one level down if the `words` are those of a `type a.`. Such types exist only
    /// in their own binding, and not in those that `and` joins to it.
    fn at_level_of<T>(&mut self, words: &[Word], inside: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.checkpoint();
        if words.iter().any(|it| Namespace::of(&self.body.names[it.name]) == Namespace::Type) {
            self.table.enter();
        }
        let result = inside(self);
        self.return_to(checkpoint);
        result
    }

    fn binding_values(
        &mut self,
        bindings: &'a Bindings,
        heads: SmallVec<[BindingHead; 2]>,
    ) -> SmallVec<[Inferred; 2]> {
        self.definition.enter_let(bindings);
        let mut values = SmallVec::new();
        for (binding, head) in bindings.list.iter().zip(heads) {
            let ty = head.expected.ty;
            values.push(Inferred { ty, expansiveness: self.binding_value(binding, head) });
            if binding.annotation.is_none()
                && self.body.patterns[binding.pattern].kind == PatternKind::Wildcard
            {
                self.note_discard(binding.value, ty, Discarder::Wildcard);
            }
        }
        self.definition.leave_let();
        values
    }

    fn binding_value(&mut self, binding: &Binding, head: BindingHead) -> Expansiveness {
        match head.polymorphism {
            Some(Polymorphism { start, quantified }) => {
                let words: Vec<Word> = quantified.names.iter().map(|it| it.word).collect();
                let expansiveness = self.at_level_of(&words, |inferrer| {
                    inferrer.with_variables(&quantified.names, |it| {
                        it.check(binding.value, head.expected)
                    })
                });
                let variables = self.unskolemize(start, &quantified.skolems);
                if expansiveness.is_expansive() {
                    self.table.leave();
                    self.require_generalizable(binding.value, head.expected.ty, &variables);
                    self.table.enter();
                }
                expansiveness
            }
            None if binding.annotation.is_some() => {
                self.check_argument(binding.value, head.expected)
            }
            None => self.check(binding.value, head.expected),
        }
    }
}
