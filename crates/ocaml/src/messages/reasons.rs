//! Why a term has its type: what each equation says, and the chain of them that leads to the source
//! of the type.
//!
//! Hovers, errors and `explain` all use these sentences.

use surmise_base::words::{code, ordinal};
use surmise_base::{Reason, Span, SymbolKind};
use surmise_unify::{Link, Term};

use crate::hir::{CallForm, ExprId, ExprKind, PatternId, PatternKind, TypeExprId, Word};
use crate::solution::Solution;
use crate::types::{Cause, Printer, Role, Site};

/// Of a longer chain, only this many steps and the last are put into words.
const MAX_STEPS: usize = 20;

/// The equations that lead from a term to the source of its type, in words.
#[derive(Default)]
pub(crate) struct Chain {
    pub(crate) steps: Vec<Step>,
    /// The term that the chain ends at.
    pub(crate) source: Option<Term>,
    /// The declaration whose own reasons carry the chain on.
    pub(crate) continues: Option<Span>,
}

/// One equation of a [`Chain`].
pub(crate) struct Step {
    pub(crate) reason: Reason,
    /// Whether all that it says is that a name is defined as a function.
    pub(crate) only_defines_function: bool,
}

/// The last step of a chain, which also says where the type comes from.
struct Conclusion {
    message: Option<String>,
    /// See [`Chain::continues`].
    continues: Option<Span>,
}

/// What an annotation is written on.
#[derive(PartialEq)]
enum Annotated {
    /// The code whose type is checked against it.
    Itself,
    /// The result of this function, as in `let f x : t = e`.
    ResultOf(ExprId),
    /// This pattern, as in `let x : t = e`.
    Name(PatternId),
}

impl Solution<'_> {
    /// What to call a site in a clause: a function's name if it has one, and else its code.
    pub(crate) fn name_in_words(self, site: Site) -> String {
        match site {
            Site::Expr(expr) if self.is_lambda(site) => self.function_in_words(expr),
            _ => self.quote_site(site),
        }
    }

    /// The name that a function is bound to, or else its code.
    pub(crate) fn function_in_words(self, function: ExprId) -> String {
        let name = self
            .variable_bound_to(function)
            .filter(|&it| self.body.defs[it].kind != SymbolKind::Expression);
        name.map_or_else(|| self.quote_expr(function), |it| code(self.body.name_of(it)))
    }

    fn annotated(self, site: Site, annotation: TypeExprId) -> Annotated {
        if !matches!(site, Site::Expr(_)) {
            return Annotated::Itself;
        }
        let exprs = &self.body.exprs;
        let written = self.body.types[annotation].range;
        let function = exprs.iter().find(|(_, it)| match it.kind {
            ExprKind::Lambda { body, .. } => {
                matches!(exprs[body].kind, ExprKind::Annotated(_, own) if own == annotation)
                    && !exprs[body].range.contains_range(written)
            }
            _ => false,
        });
        let binding =
            || self.body.bindings().into_iter().find(|it| it.annotation == Some(annotation));
        match function {
            Some((function, _)) => Annotated::ResultOf(function),
            None => binding()
                .filter(|it| !(site == Site::Expr(it.value) && self.is_lambda(site)))
                .map_or(Annotated::Itself, |it| Annotated::Name(it.pattern)),
        }
    }

    /// The first use of a variable whose type stays open, which shares that type with its place.
    pub(crate) fn first_use(self, ty: Term, printer: &mut Printer<'_>) -> Option<Reason> {
        let mut equations = self.inference.solver.equations().iter();
        let cause = equations.find(|it| it.left == ty && it.failure.is_none())?.reason;
        let ty = code(printer.text(ty));
        let message = self.conclude_at_demand(cause.role, self.clause(cause), &ty).message?;
        Some(Reason { message, span: self.span_of(cause)? })
    }

    /// What an equation says about the program, or `None` if it only passes a type on.
    pub(crate) fn clause(self, cause: Cause) -> Option<String> {
        let it = self.name_in_words(cause.site);
        let word = |word| code(self.body.text(word));
        Some(match cause.role {
            Role::Free => return None,
            Role::Argument { call, index } => match self.callee(call, index)? {
                (callee, CallForm::Plain) => {
                    format!("{it} is passed to {}", self.quote_expr(callee))
                }
                (operator, CallForm::Operator) => {
                    format!("{it} is an operand of {}", self.quote_expr(operator))
                }
                (_, CallForm::Index) => format!(
                    "{it} is {}",
                    ["indexed", "an index", "stored as an element"].get(index as usize)?
                ),
            },
            Role::Callee { index: 0, .. } => format!("{it} is called as a function"),
            Role::Callee { index, .. } => {
                format!("{it} is given a {} argument", ordinal(index as usize))
            }
            Role::Value(_) if self.defines_function(cause) => {
                format!("{it} is defined as a function")
            }
            Role::Value(pattern) => {
                format!("{} is bound to {it}", self.quote(self.body.patterns[pattern].range))
            }
            Role::Result(function) if cause.site == Site::Expr(function) => return None,
            Role::Result(function) => format!("{} returns {it}", self.function_in_words(function)),
            Role::Branch(owner) => format!(
                "{it} is a branch of the {}, and all its branches have one type",
                self.keyword(owner)
            ),
            Role::Action(rule) => format!("{it} is an action of {}", code(self.body.name_of(rule))),
            Role::LoneBranch(_) => format!("{it} is the branch of an `if` without `else`"),
            Role::Statement => format!("{it} is a statement"),
            Role::Condition(owner) => format!("{it} is the condition of {}", self.keyword(owner)),
            Role::Guard => format!("{it} is the condition of `when`"),
            Role::LoopBound(_) => format!("{it} is a bound of a `for` loop"),
            Role::Element(whole) => format!("{it} is an element of {}", self.quote_site(whole)),
            Role::Tail(whole) => format!("{it} is the rest of the list {}", self.quote_site(whole)),
            Role::Component { tuple, .. } => {
                format!("{it} is a part of {}", self.quote_site(tuple))
            }
            Role::Payload { constructor, .. } => {
                format!("{it} is an argument of the constructor {}", word(constructor))
            }
            Role::Field(field) => format!("{it} is the field {}", word(field)),
            Role::Record(field) => format!("{it} has the field {}", word(field)),
            Role::Annotation(ty) => {
                let written = self.quote(self.body.types[ty].range);
                match self.annotated(cause.site, ty) {
                    Annotated::Itself => format!("{it} is annotated as {written}"),
                    Annotated::ResultOf(function) => {
                        let function = self.function_in_words(function);
                        format!("the result of {function} is annotated as {written}, and is {it}")
                    }
                    Annotated::Name(pattern) => {
                        let name = self.quote(self.body.patterns[pattern].range);
                        format!("{name} is annotated as {written}, and is bound to {it}")
                    }
                }
            }
            Role::Matched(value) => format!("{} is matched against {it}", self.quote_expr(value)),
            Role::Parameter(function) => {
                let function = self.function_in_words(function);
                format!("the parameter of {function} is matched against {it}")
            }
            Role::Handler => format!("{it} matches an exception"),
            Role::Receiver(method) => format!("the method {} is called on {it}", word(method)),
            Role::Slot(name) if self.is_named(cause.site, name) => {
                format!("{it} is a member of the object")
            }
            Role::Slot(name) => format!("{} is given {it}", word(name)),
            Role::Constraint => format!("{it} is constrained"),
            Role::Coercion(ty) => {
                format!("{it} is coerced to {}", self.quote(self.body.types[ty].range))
            }
            Role::Test => format!("{it} is the body of a test"),
            Role::Message => format!("{it} is a part of `[%message]` that does not state its type"),
            Role::Default(pattern) => {
                format!("{} defaults to {it}", self.quote(self.body.patterns[pattern].range))
            }
            Role::Alternative(_) => format!("{it} is bound on both sides of a `|`"),
            Role::SettledBy(_) => "the type is weak, and this use settles it".to_owned(),
        })
    }

    /// Whether the equation binds a plain variable to a function, as in `let f x = ...`.
    fn defines_function(self, cause: Cause) -> bool {
        let (Role::Value(pattern), Site::Expr(value)) = (cause.role, cause.site) else {
            return false;
        };
        let PatternKind::Variable(def) = self.body.patterns[pattern].kind else { return false };
        self.is_lambda(cause.site) && self.variable_bound_to(value) == Some(def)
    }

    fn is_lambda(self, site: Site) -> bool {
        matches!(site, Site::Expr(it) if matches!(self.body.exprs[it].kind, ExprKind::Lambda { .. }))
    }

    fn is_named(self, site: Site, word: Word) -> bool {
        self.site_name(site) == Some(self.body.text(word))
    }

    /// Whether the [`Self::clause`] of the equation ends by quoting its site, so that "which" can
    /// follow it.
    fn clause_ends_with_site(self, cause: Cause) -> bool {
        match cause.role {
            Role::Value(_) => !self.defines_function(cause),
            Role::Annotation(ty) => self.annotated(cause.site, ty) != Annotated::Itself,
            Role::Slot(name) => !self.is_named(cause.site, name),
            // In `{ x }` the field and its value are one word.
            Role::Field(field) => self.is_named(cause.site, field),
            Role::Result(_)
            | Role::Matched(_)
            | Role::Parameter(_)
            | Role::Receiver(_)
            | Role::Default(_) => true,
            _ => false,
        }
    }

    /// The equations from a term to the code that its outermost constructor comes from.
    pub(crate) fn chain(self, term: Term, printer: &mut Printer<'_>) -> Chain {
        let path = self.inference.solver.why_through(term, |it| !self.is_circular(*it));
        let mut chain = Chain { source: path.last().map(|it| it.to), ..Chain::default() };
        let is_last = |index: usize| index + 1 == path.len();
        let shown =
            path.iter().enumerate().filter(|&(index, _)| index < MAX_STEPS || is_last(index));
        for (index, step) in shown {
            let cause = *step.reason;
            let Some(span) = self.span_of(cause) else { continue };
            let mut message = self.clause(cause);
            let mut only_defines_function = self.defines_function(cause);
            if is_last(index) {
                let conclusion = self.conclude(step, message, printer);
                message = conclusion.message;
                chain.continues = conclusion.continues;
                only_defines_function &= !step.is_forward;
            }
            let Some(reason) = message.map(|message| Reason { message, span }) else { continue };
            if chain.steps.iter().all(|it| it.reason != reason) {
                chain.steps.push(Step { reason, only_defines_function });
            }
        }
        chain
    }

    /// Whether an equation is about a function's call of itself, and so only passes on what the rest
    /// of that function decided.
    fn is_circular(self, cause: Cause) -> bool {
        let calls_itself = |call: ExprId| {
            let ExprKind::Apply { callee, form: CallForm::Plain, .. } = self.body.exprs[call].kind
            else {
                return false;
            };
            let declared = self.use_at(callee).and_then(|it| it.origin?.def(self.db));
            let def = declared
                .filter(|&(item, _)| item == self.item)
                .map(|(_, def)| &self.body.defs[def]);
            def.is_some_and(|it| {
                it.kind == SymbolKind::Function
                    && it.extent.contains_range(self.body.exprs[call].range)
            })
        };
        matches!(cause.role, Role::Argument { call, .. } if calls_itself(call))
            || matches!(cause.site, Site::Expr(expr) if calls_itself(expr))
    }

    /// Adds to the clause of a chain's last step where the type comes from.
    fn conclude(
        self,
        step: &Link<'_, Cause>,
        clause: Option<String>,
        printer: &mut Printer<'_>,
    ) -> Conclusion {
        let equations = self.inference.solver.equations();
        let equation = equations.iter().find(|it| std::ptr::eq(&it.reason, step.reason));
        let whole = equation.map_or(step.to, |it| if step.is_forward { it.right } else { it.left });
        let ty = code(printer.text(whole));
        match step.is_forward {
            true => self.conclude_at_demand(step.reason.role, clause, &ty),
            false => self.conclude_at_site(*step.reason, clause, &ty),
        }
    }

    /// The conclusion when the type comes from what the role demands, such as a parameter's type.
    fn conclude_at_demand(self, role: Role, clause: Option<String>, ty: &str) -> Conclusion {
        let (ending, continues) = match role {
            Role::Argument { call, index }
                if self.callee(call, index).is_some_and(|(_, form)| form != CallForm::Index) =>
            {
                (format!(", which takes {ty}"), self.parameter(call, index))
            }
            Role::Payload { constructor, .. } => {
                (format!(", which takes {ty}"), self.declaration_of_word(constructor))
            }
            Role::Field(field) => (format!(", which holds {ty}"), self.declaration_of_word(field)),
            Role::Record(field) => {
                (format!(", which belongs to {ty}"), self.declaration_of_word(field))
            }
            Role::Callee { .. } | Role::Annotation(_) | Role::SettledBy(_) => (String::new(), None),
            _ => (format!(", so it has type {ty}"), None),
        };
        Conclusion { message: clause.map(|it| it + &ending), continues }
    }

    /// The conclusion when the type comes from the code at the site, such as a literal or a call.
    fn conclude_at_site(self, cause: Cause, clause: Option<String>, ty: &str) -> Conclusion {
        let (source, continues) = match cause.site {
            Site::Expr(expr) => match &self.body.exprs[expr].kind {
                ExprKind::Lambda { .. } => return Conclusion { message: clause, continues: None },
                ExprKind::Apply { form: CallForm::Plain | CallForm::Operator, callee, .. } => (
                    Some(format!("{} returns {ty}", self.quote_expr(*callee))),
                    self.declaration(*callee),
                ),
                _ => (None, self.declaration(expr)),
            },
            _ => (None, None),
        };
        let message = match (clause, source) {
            (Some(clause), None) if self.clause_ends_with_site(cause) => {
                format!("{clause}, which has type {ty}")
            }
            (Some(clause), None) => format!("{clause}, and has type {ty}"),
            (Some(clause), Some(source)) => format!("{clause}, and {source}"),
            (None, Some(source)) => source,
            (None, None) => format!("{} has type {ty}", self.quote_site(cause.site)),
        };
        Conclusion { message: Some(message), continues }
    }
}
