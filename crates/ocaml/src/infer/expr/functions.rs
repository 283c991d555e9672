//! Functions: `fun`, `function`, and the parameters that a `let` writes before its `=`.

use std::sync::Arc;

use surmise_unify::{Term, View};

use crate::hir::{Arm, ExprId, Label, Parameter, PatternId, PatternKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::pat::{PatternContext, may_open_scope};
use crate::infer::state::{DependentFunction, Expansiveness, NamedVariable, Remark};
use crate::types::predefined::OPTION;
use crate::types::{Entity, Expected, Head, Role, Site, reach};

/// The two sides of a function's first arrow.
struct Sides {
    parameter: Term,
    result: Term,
}

impl<'a> Inferrer<'a> {
    /// Requires the expected type to be that of a function whose first parameter has this label. If
    /// the parameter is annotated as polymorphic, that type is `written`.
    fn split_arrow(
        &mut self,
        expr: ExprId,
        label: Option<&Arc<Label>>,
        written: Option<Term>,
        expected: Expected,
    ) -> Sides {
        let known = match self.table.expanded(expected.ty) {
            View::Unknown => {
                return Sides { parameter: written.unwrap_or(expected.ty), result: expected.ty };
            }
            View::Apply(Head::Arrow(_), &[parameter, _]) => Some(parameter),
            _ => None,
        };
        // No variable can stand for a polymorphic type.
        let polymorphic = written.or(known.filter(|&it| self.as_polymorphic(it).is_some()));
        let parameter = polymorphic.unwrap_or_else(|| self.table.variable());
        let result = self.table.variable();
        let found = self.table.arrow(label.cloned(), parameter, result);
        self.require(Site::Expr(expr), found, expected);
        Sides { parameter, result }
    }

    /// `function p -> e | ...`
    pub(super) fn function_cases(
        &mut self,
        expr: ExprId,
        arms: &'a [Arm],
        expected: Expected,
    ) -> Expansiveness {
        let Sides { mut parameter, result } = self.split_arrow(expr, None, None, expected);
        if let Some(quantified) = self.as_polymorphic(parameter) {
            parameter =
                reach::instance(&mut self.table, &quantified, |solver, _| solver.variable());
        }
        self.arms(expr, arms, Role::Parameter(expr).of(parameter), Role::Result(expr).of(result));
        Expansiveness::Nonexpansive
    }

    /// `fun p q -> body`
    pub(super) fn lambda(
        &mut self,
        expr: ExprId,
        parameters: &'a [Parameter],
        body: ExprId,
        mut expected: Expected,
    ) -> Expansiveness {
        let checkpoint = self.checkpoint();
        let mut rest = parameters;
        let mut trailing_optionals = Vec::new();
        while let [Parameter::Value { label, pattern, default, .. }, later @ ..] = rest {
            if let Some(def) = self.dependent_parameter(label.as_deref(), *pattern, expected.ty) {
                let function =
                    DependentFunction { expr, label: label.clone(), pattern: *pattern, def };
                self.dependent_lambda(&function, expected, |it, result| {
                    it.lambda(expr, later, body, result)
                });
                self.return_to(checkpoint);
                return Expansiveness::Nonexpansive;
            }
            let written = match self.body.patterns[*pattern].kind {
                PatternKind::Annotated(_, ty) if self.is_polymorphic(ty) => {
                    Some(self.parameter_type(label.as_deref(), ty))
                }
                _ => None,
            };
            let Sides { mut parameter, result } =
                self.split_arrow(expr, label.as_ref(), written, expected);
            // Inside the function, an optional parameter without a default is an option.
            if default.is_none() && label.as_ref().is_some_and(|it| it.is_optional) {
                parameter = self.table.named(OPTION, &[parameter]);
            }
            self.bind_parameter(*pattern, Role::Parameter(expr).of(parameter), *default);
            match label {
                None => trailing_optionals.clear(),
                Some(label) if label.is_optional => trailing_optionals.push((*pattern, label)),
                Some(_) => {}
            }
            expected = Role::Result(expr).of(result);
            rest = later;
        }
        let of_body = match rest {
            [] => self.check(body, expected),
            _ => self.abstract_lambda(expr, rest, body, expected),
        };
        if !trailing_optionals.is_empty() && !self.may_take_plain_argument(expected.ty) {
            for (pattern, label) in trailing_optionals {
                self.output.remark(Remark::Unerasable { pattern, label: Arc::clone(label) });
            }
        }
        self.return_to(checkpoint);
        // `fun (type a) -> e` alone delays nothing.
        let is_function = rest.len() < parameters.len();
        if is_function { Expansiveness::Nonexpansive } else { of_body }
    }

    /// `fun (type a) ... -> body`. Each such type is a skolem inside the function, and becomes a
    /// variable before the function meets its context.
    fn abstract_lambda(
        &mut self,
        expr: ExprId,
        mut parameters: &'a [Parameter],
        body: ExprId,
        expected: Expected,
    ) -> Expansiveness {
        self.table.enter();
        let own = self.table.variable();
        let mut skolems = Vec::new();
        while let [Parameter::Type(def), later @ ..] = parameters {
            let word = self.body.defs[*def].word;
            let skolem = self.written_skolem(word);
            self.bind(*def, Entity::Local(skolem));
            skolems.push(NamedVariable { word, term: skolem });
            parameters = later;
        }
        let expansiveness = self.lambda(expr, parameters, body, Role::Free.of(own));
        self.unskolemize(own, &skolems);
        self.table.leave();
        self.require(Site::Expr(expr), own, expected);
        expansiveness
    }

    /// Checks a parameter and brings its variables into scope. A `default` sees the parameter's
    /// type, but not its variables. The caller ends their scope by returning to a checkpoint.
    pub(super) fn bind_parameter(
        &mut self,
        pattern: PatternId,
        expected: Expected,
        default: Option<ExprId>,
    ) {
        if self.body.has_pattern(pattern, may_open_scope) {
            self.table.enter();
        }
        self.table.enter();
        let (inner, matched) = self.parameter_instance(pattern, expected);
        let variables = self.pattern(inner, matched, PatternContext::PLAIN);
        self.table.leave();
        if let Some(default) = default {
            self.check(default, Role::Default(pattern).of(expected.ty));
        }
        self.generalize_variables(&variables);
        self.bind_variables(&variables);
    }
}
