//! Checking an expression against the type expected of it.
//!
//! [`Inferrer::check`] chooses the rule. The short rules are here, and the others have a module
//! each. Every rule returns the expression's [`Expansiveness`].

mod bindings;
mod calls;
mod collections;
mod constructors;
mod extensions;
mod formats;
mod functions;
mod labels;
mod let_operators;
mod matches;
mod outlines;
mod parameters;
mod records;
mod recursion;
mod statements;
mod variables;

use surmise_unify::Term;

pub(crate) use self::labels::Parameter;
use super::inferrer::Inferrer;
use super::state::Expansiveness::{Expansive, Nonexpansive};
use super::state::{Detached, Expansiveness, HoleKind};
use crate::hir::{ExprId, ExprKind, Literal};
use crate::standard::Version;
use crate::types::predefined::{BOOL, INT, LAZY, UNIT};
use crate::types::{Expected, Head, Role, Site, TypeId};

/// How often a long item looks whether an edit has made it stale, in expressions.
const CANCELLATION_PERIOD: u32 = 4_096;

/// What is found of an expression of which nothing was expected.
#[derive(Clone, Copy)]
pub(crate) struct Inferred {
    pub(crate) ty: Term,
    pub(crate) expansiveness: Expansiveness,
}

impl<'a> Inferrer<'a> {
    /// Requires the expression to have the expected type.
    pub(crate) fn check(&mut self, expr: ExprId, expected: Expected) -> Expansiveness {
        if expr.into_raw().into_u32() % CANCELLATION_PERIOD == CANCELLATION_PERIOD - 1
            && let Some(db) = self.inputs.db()
        {
            db.unwind_if_revision_cancelled();
        }
        match self.inputs.hole(expr) {
            None => self.check_common(expr, expected),
            Some(kind) => self.check_hole(expr, kind, expected),
        }
    }

    #[cold]
    fn check_hole(&mut self, expr: ExprId, kind: HoleKind, expected: Expected) -> Expansiveness {
        if kind != HoleKind::Skipped {
            let own = self.table.variable();
            self.check_common(expr, Role::Free.of(own));
            self.output.add_detached(Detached { expr, own, expected });
            self.taint_if_final([own, expected.ty]);
        }
        if kind == HoleKind::Pinned {
            self.table.lower(expected.ty, self.type_variables.level() + 1);
        }
        Nonexpansive
    }

    /// Finds the type of an expression of which nothing is expected.
    pub(crate) fn infer(&mut self, expr: ExprId) -> Inferred {
        if let (ExprKind::Variable(path, _), None) =
            (&self.body.exprs[expr].kind, self.inputs.hole(expr))
        {
            return Inferred { ty: self.variable(expr, path).ty, expansiveness: Nonexpansive };
        }
        let ty = self.table.variable();
        Inferred { ty, expansiveness: self.check(expr, Role::Free.of(ty)) }
    }

    /// Infers an expression one level down, so that its type can be generalised as far as the
    /// relaxed value restriction allows.
    pub(crate) fn infer_generalizable(&mut self, expr: ExprId) -> Inferred {
        self.table.enter();
        let inferred = self.infer(expr);
        self.table.leave();
        if inferred.expansiveness.is_expansive() {
            self.table.apply_value_restriction(inferred.ty);
        }
        inferred
    }

    /// Gives the expression its own type, which must be the expected one.
    pub(crate) fn produce(&mut self, expr: ExprId, found: Term, expected: Expected) {
        self.output.note_expr(expr, found);
        self.require(Site::Expr(expr), found, expected);
    }

    fn produce_unit(&mut self, expr: ExprId, expected: Expected) {
        let unit = self.table.named(UNIT, &[]);
        self.produce(expr, unit, expected);
    }

    /// Requires the expression to have a type without parameters, such as `bool`.
    pub(crate) fn check_constant(&mut self, expr: ExprId, id: TypeId, role: Role) -> Expansiveness {
        let ty = self.table.named(id, &[]);
        self.check(expr, role.of(ty))
    }

    /// Makes an expression unknown, and still checks its `parts` for faults of their own. An unknown
    /// type has nothing to generalise, so it counts as a value.
    pub(crate) fn give_up(
        &mut self,
        expr: ExprId,
        parts: impl IntoIterator<Item = ExprId>,
        expected: Expected,
    ) -> Expansiveness {
        let unknown = self.table.unknown();
        for part in parts {
            self.check(part, Role::Free.of(unknown));
        }
        self.produce(expr, unknown, expected);
        Nonexpansive
    }

    /// Whether a loop with this condition may have the `expected` type, whatever that is. `while true`
    /// may from OCaml 5.2. With no version set it is still a `unit`, unless another type is known.
    fn never_returns(&self, condition: ExprId, expected: Term) -> bool {
        self.body.exprs[condition].kind == ExprKind::Literal(Literal::Bool(true))
            && match self.inputs.prelude().version {
                Some(version) => version >= Version::ENDLESS_LOOPS,
                None => !self.table.is_unsolved(expected),
            }
    }

    /// What is expected of the branches after the first. Ask before checking the first.
    pub(crate) fn later_branch(&self, expr: ExprId, expected: Expected) -> Expected {
        match expected.role {
            Role::Branch(_) | Role::Action(_) => expected,
            _ if self.table.is_unsolved(expected.ty) => Role::Branch(expr).of(expected.ty),
            _ => expected,
        }
    }

    /// The rules for the expressions that form long chains. This frame is on the stack once for
    /// each step of such a chain, so all the other rules are left to [`Self::check_rarer`].
    fn check_common(&mut self, expr: ExprId, expected: Expected) -> Expansiveness {
        self.output.note_expr(expr, expected.ty);
        match &self.body.exprs[expr].kind {
            ExprKind::Literal(literal) => {
                let found = match literal {
                    Literal::String(text) if self.is_format(expected.ty) => self.format(expr, text),
                    _ => self.literal(literal, Site::Expr(expr), expected.ty),
                };
                self.produce(expr, found, expected);
                Nonexpansive
            }
            ExprKind::Variable(path, _) => {
                let found = self.variable(expr, path).ty;
                self.require(Site::Expr(expr), found, expected);
                Nonexpansive
            }
            ExprKind::Apply { callee, arguments, .. } => {
                self.call(expr, *callee, arguments, expected)
            }
            ExprKind::Let(bindings, body) => self.let_in(bindings, *body, expected),
            ExprKind::If(condition, then, Some(otherwise)) => {
                self.check_constant(*condition, BOOL, Role::Condition(expr));
                let later = self.later_branch(expr, expected);
                self.check(*then, expected) | self.check(*otherwise, later)
            }
            ExprKind::Sequence(parts) => {
                let Some((&last, statements)) = parts.split_last() else { return Nonexpansive };
                for &statement in statements {
                    self.statement(statement);
                }
                self.check(last, expected)
            }
            ExprKind::Cons(word, parts) => self.cons(expr, *word, *parts, expected),
            _ => self.check_rarer(expr, expected),
        }
    }

    /// The rules for every other expression. A new kind of expression goes here.
    #[inline(never)]
    fn check_rarer(&mut self, expr: ExprId, expected: Expected) -> Expansiveness {
        match &self.body.exprs[expr].kind {
            ExprKind::Construct(path, argument) => self.construct(expr, path, *argument, expected),
            ExprKind::List(word, elements) => self.list(expr, *word, elements, expected),
            ExprKind::Tagged(tag, argument) => self.tagged(expr, *tag, *argument, expected),
            ExprKind::Array(elements) => self.array(expr, elements, expected),
            ExprKind::Tuple(parts) => self.tuple(expr, Head::Tuple, parts, expected),
            ExprKind::LabelledTuple(components) => self.labelled_tuple(expr, components, expected),
            ExprKind::Location(record, path) => self.field_location(expr, *record, path, expected),
            ExprKind::Record { base, fields } => self.record(expr, *base, fields, expected),
            ExprKind::Field(record, path) => self.field_access(expr, *record, path, expected),
            ExprKind::SetField(record, path, value) => {
                self.field_update(*record, path, *value);
                self.produce_unit(expr, expected);
                Expansive
            }
            ExprKind::Lambda { parameters, body } => self.lambda(expr, parameters, *body, expected),
            ExprKind::Cases(arms) => self.function_cases(expr, arms, expected),
            ExprKind::Match(scrutinee, arms) => self.match_expr(expr, *scrutinee, arms, expected),
            ExprKind::Try(body, arms) => self.try_expr(expr, *body, arms, expected),
            ExprKind::If(condition, then, _) => {
                self.check_constant(*condition, BOOL, Role::Condition(expr));
                let expansiveness = self.check_constant(*then, UNIT, Role::LoneBranch(expr));
                self.produce_unit(expr, expected);
                expansiveness
            }
            ExprKind::While(condition, body) => {
                self.check_constant(*condition, BOOL, Role::Condition(expr));
                self.statement(*body);
                if !self.never_returns(*condition, expected.ty) {
                    self.produce_unit(expr, expected);
                }
                Expansive
            }
            ExprKind::For { counter, bounds, body } => {
                for &bound in bounds {
                    self.check_constant(bound, INT, Role::LoopBound(expr));
                }
                let checkpoint = self.checkpoint();
                let int = self.table.named(INT, &[]);
                self.bind_parameter(*counter, Role::LoopBound(expr).of(int), None);
                self.statement(*body);
                self.return_to(checkpoint);
                self.produce_unit(expr, expected);
                Expansive
            }
            ExprKind::LetOperator(bindings, body) => {
                self.let_operator(expr, bindings, *body, expected)
            }
            ExprKind::Scoped(definition, body) => {
                self.local_definition(expr, definition, *body, expected)
            }
            ExprKind::Annotated(inner, annotation) => {
                let written = self.annotation(*annotation);
                // The inside gets a copy, so that the whole keeps the spelling that was written.
                let copy = self.table.copy_structure(written);
                let expansiveness =
                    self.check_argument(*inner, Role::Annotation(*annotation).of(copy));
                self.produce(expr, written, expected);
                expansiveness
            }
            ExprKind::Assert(condition) => {
                let expansiveness = self.check_constant(*condition, BOOL, Role::Condition(expr));
                // `assert false` never returns, so it has any type.
                if self.body.exprs[*condition].kind != ExprKind::Literal(Literal::Bool(false)) {
                    self.produce_unit(expr, expected);
                }
                expansiveness
            }
            ExprKind::Lazy(inner) => {
                let ty = self.table.variable();
                let found = self.table.named(LAZY, &[ty]);
                self.produce(expr, found, expected);
                self.check(*inner, Role::Component { tuple: Site::Expr(expr), index: 0 }.of(ty))
            }
            ExprKind::Expansion(expansion) => self.expansion(expr, expansion, expected),
            ExprKind::Binder(binder) => self.binder(expr, binder, expected),
            ExprKind::Refutation => Nonexpansive,
            ExprKind::Placeholder => {
                let own = self.table.variable();
                self.produce(expr, own, expected);
                // In an arm of a GADT, the hole needs what the pattern has shown its type to be.
                if self.output.keeps_notes() && self.table.has_assumptions() {
                    let refined = self.table.expand_head(expected.ty);
                    self.output.note_expr(expr, refined);
                }
                Nonexpansive
            }
            ExprKind::Pack(module) => self.pack(expr, module, expected),
            ExprKind::Coerced { inner, from, to } => {
                self.coercion(expr, *inner, *from, *to, expected)
            }
            ExprKind::Object(object) => self.object(expr, object, expected),
            ExprKind::Class(path, arguments) => {
                let class = self.class_instance(path, arguments).class;
                self.produce(expr, class, expected);
                Nonexpansive
            }
            ExprKind::New(path) => self.new_object(expr, path, expected),
            ExprKind::MethodCall(receiver, method) => {
                self.method_call(expr, *receiver, *method, expected)
            }
            ExprKind::SetVariable(variable, value) => {
                self.set_instance_variable(*variable, *value);
                self.produce_unit(expr, expected);
                Expansive
            }
            ExprKind::Override(fields) => self.copy_self(expr, fields, expected),
            ExprKind::Productions(all) => self.productions(expr, all, expected),
            ExprKind::Symbol(symbol) => self.symbol(expr, symbol, expected),
            ExprKind::Supplied(supplied) => self.supplied(expr, *supplied, expected),
            _ => self.give_up(expr, self.body.parts(expr), expected),
        }
    }
}
