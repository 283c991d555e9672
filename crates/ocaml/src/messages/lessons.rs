//! The rule of the language that a conflict breaks, in one sentence.
//!
//! The most particular rule that applies is taken: one about a declaration, else one about the two
//! types, else the one for the role of the equation. Each is true whatever the author meant.

use surmise_base::words::{code, list};
use surmise_base::{Related, SymbolKind};
use surmise_unify::{Failure, Term, View};

use super::likeness;
use crate::hir::{CallForm, Expr, ExprId, ExprKind, Literal};
use crate::infer::Conflict;
use crate::solution::Solution;
use crate::types::predefined::{ARRAY, BOOL, CHAR, EXN, FLOAT, INT, LIST, OPTION, STRING, UNIT};
use crate::types::{
    Cause, Entity, Head, Home, Origin, Printer, Role, Shape, Site, SkolemSource, TypeId,
};

/// A rule that a declaration brings about, with the place of that declaration.
pub(crate) struct Declared {
    pub(crate) rule: String,
    pub(crate) related: Option<Related>,
}

/// The rule for a conflict that comes from a name which has one type, and is used at two.
pub(crate) fn declared(solution: Solution<'_>, conflict: &Conflict) -> Option<Declared> {
    let body = solution.body;
    let site = solution.place_of(conflict);
    if matches!(solution.equation_of(conflict).failure, Some(Failure::Escape { .. })) {
        return None;
    }
    // An expression comes after its parts, so the first call around the site is the innermost.
    let is_around = |it: &Expr| {
        matches!(it.kind, ExprKind::Apply { .. })
            && it.range.contains_range(site)
            && it.range != site
    };
    let (call, _) = body.exprs.iter().find(|(_, it)| is_around(it))?;
    let parts = body.parts(call);
    let is_function = |&expr: &ExprId| {
        let ty = solution.inference.notes.exprs.get(expr);
        ty.is_some_and(|&it| {
            matches!(solution.inference.solver.view(it), View::Apply(Head::Arrow(_), _))
        })
    };
    // A function is used by a call of it, or by being passed on.
    let passed = parts.iter().copied().filter(|&it| body.exprs[it].range == site).find(is_function);
    let mut functions = parts.first().copied().into_iter().chain(passed);
    let weak = parts.iter().find_map(|&it| weak_value(solution, it));
    weak.or_else(|| functions.find_map(|it| parameter(solution, it, conflict)))
}

/// The rule for a name whose type has a weak variable.
fn weak_value(solution: Solution<'_>, expr: ExprId) -> Option<Declared> {
    let expr = match &solution.body.exprs[expr].kind {
        ExprKind::Apply { arguments, form: CallForm::Operator, .. } if arguments.len() == 1 => {
            arguments[0].value
        }
        _ => expr,
    };
    let used = solution.use_at(expr)?;
    let Entity::Value(scheme, _) = &used.entity else { return None };
    scheme.weak_variables().next()?;
    let name = code(solution.body.text(used.word));
    let place = solution.declaration(expr);
    Some(Declared {
        rule: format!(
            "a value that a call computes is not polymorphic, so the first use of {name} decides its type"
        ),
        related: place.map(|place| Related { place, message: format!("{name} is computed here") }),
    })
}

/// The rule for a parameter that is a function, and that was called before with another type.
fn parameter(solution: Solution<'_>, expr: ExprId, conflict: &Conflict) -> Option<Declared> {
    let body = solution.body;
    let used = solution.use_at(expr)?;
    let Origin::Local(item, def) = used.origin? else { return None };
    if item != solution.item || body.defs[def].kind != SymbolKind::Parameter {
        return None;
    }
    let is_earlier_call = |it: &&Expr| match it.kind {
        ExprKind::Apply { callee, .. } => {
            it.range.end() <= body.exprs[expr].range.start()
                && solution.use_at(callee).is_some_and(|it| it.origin == used.origin)
        }
        _ => false,
    };
    let earlier = body
        .exprs
        .values()
        .filter(|it| conflict.definition.contains_range(it.range))
        .find(is_earlier_call)?;
    let name = code(body.name_of(def));
    Some(Declared {
        rule: format!(
            "a parameter has one type in the whole function, so {name} cannot be used at two"
        ),
        related: Some(Related {
            place: item.span(earlier.range),
            message: format!("{name} is first used here"),
        }),
    })
}

/// Finds the rule for one conflict. The printer shows the types as they were when it arose.
pub(super) struct Teacher<'a, 'p> {
    pub(super) solution: Solution<'a>,
    pub(super) printer: &'p Printer<'a>,
    pub(super) cause: Cause,
    /// The whole type that was found, and the one that was expected.
    pub(super) types: [Term; 2],
}

impl<'a> Teacher<'a, '_> {
    /// The rule for a conflict in which these parts of the two types clashed.
    pub(super) fn rule(&self, parts: [Term; 2]) -> String {
        let particular =
            self.of_declarations(parts).or_else(|| Some(self.of_types(parts)?.to_owned()));
        particular.unwrap_or_else(|| self.of_role().to_owned())
    }

    fn head(&self, term: Term) -> Option<&'a Head> {
        if let View::Apply(head, _) = self.printer.view(term) { Some(head) } else { None }
    }

    fn named(&self, term: Term) -> Option<TypeId> {
        if let Head::Named(id) = self.head(term)? { Some(*id) } else { None }
    }

    fn site(&self) -> Option<&'a ExprKind> {
        if let Site::Expr(expr) = self.cause.site {
            Some(&self.solution.body.exprs[expr].kind)
        } else {
            None
        }
    }

    /// The rule for a type that its declaration sets apart.
    fn of_declarations(&self, [found, expected]: [Term; 2]) -> Option<String> {
        let catalog = self.solution.inference.catalog(self.solution.db);
        if likeness::are_namesakes(self.printer, catalog, found, expected) {
            return Some(
                "these are two types with the same name, since each declaration makes a new type"
                    .to_owned(),
            );
        }
        [expected, found].into_iter().find_map(|term| match self.head(term)? {
            Head::Named(id) => {
                let declaration = catalog.get(*id);
                match &declaration.shape {
                    Shape::Record(fields) if declaration.is_inline_record => {
                        let fields = list(fields.iter().map(|it| code(&it.name)), "and");
                        Some(format!("this constructor is written with braces that hold {fields}"))
                    }
                    _ => {
                        let id = catalog
                            .opaque(*id)
                            .filter(|it| !matches!(it.home, Home::Library(_)))?;
                        let name = code(self.printer.qualifier(id).qualify(&catalog.get(id).name));
                        Some(format!("{name} is abstract here, so no other type can stand for it"))
                    }
                }
            }
            Head::Skolem(skolem)
                if matches!(skolem.source, SkolemSource::Written | SkolemSource::Quantified) =>
            {
                Some(format!(
                    "the annotation promises that the code works whatever {} is",
                    code(&skolem.name)
                ))
            }
            _ => None,
        })
    }

    /// The rule for a pair of types that learners mix up.
    fn of_types(&self, [found, expected]: [Term; 2]) -> Option<&'static str> {
        let catalog = self.solution.inference.catalog(self.solution.db);
        let is_whole = [found, expected]
            .into_iter()
            .zip(self.types)
            .all(|(a, b)| likeness::are_same(self.printer, a, b));
        let is_function = |term| matches!(self.head(term), Some(Head::Arrow(_)));
        let holds = |outer, inner| matches!(self.printer.view(outer), View::Apply(_, &[element]) if likeness::are_same(self.printer, element, inner));
        let is_argument = matches!(self.cause.role, Role::Argument { index: 0, .. });
        Some(match (self.named(found), self.named(expected), self.site()) {
            _ if matches!(self.cause.role, Role::LoneBranch(_) | Role::Callee { .. }) => {
                return None;
            }
            (Some(UNIT), _, Some(ExprKind::If(_, _, None))) => "an `if` without `else` gives `()`",
            (Some(UNIT), _, Some(ExprKind::For { .. } | ExprKind::While(..))) => {
                "a loop always gives `()`"
            }
            (Some(INT), Some(FLOAT), _) | (Some(FLOAT), Some(INT), _) => {
                "OCaml never converts between `int` and `float` by itself, and each has its own operators"
            }
            (Some(CHAR), Some(STRING), _) | (Some(STRING), Some(CHAR), _) => {
                "a `char` is one character in single quotes, and is no `string`"
            }
            (Some(INT | FLOAT | BOOL), Some(STRING), _) | (Some(STRING), Some(INT | FLOAT), _)
                if is_whole && matches!(self.cause.role, Role::Argument { .. }) =>
            {
                "OCaml never converts a value to or from a `string` by itself"
            }
            (Some(LIST), Some(ARRAY), _) | (Some(ARRAY), Some(LIST), _) => {
                "a list is written `[a; b]` and an array `[|a; b|]`, and neither stands for the other"
            }
            _ if is_whole && likeness::is_reference_to(self.printer, catalog, found, expected) => {
                "a reference is not its contents, which `!` reads"
            }
            _ if is_whole && likeness::is_reference_to(self.printer, catalog, expected, found) => {
                "only a reference, which `ref` makes, can be read with `!` or changed with `:=`"
            }
            (Some(OPTION), ..) if is_whole => {
                "an option may hold no value, so a `match` must take it apart first"
            }
            (_, Some(OPTION), _) if is_whole => "an option is `None`, or a value inside `Some`",
            (Some(LIST), ..) if holds(found, expected) => {
                "a list has another type than its elements"
            }
            (_, Some(LIST), _)
                if holds(expected, found) && !matches!(self.cause.role, Role::Tail(_)) =>
            {
                "a list has another type than its elements, even if it has only one"
            }
            _ if matches!(self.head(found), Some(Head::Arrow(Some(label))) if label.is_optional) => {
                "an optional parameter is left out only once a later argument without a label is given"
            }
            (Some(EXN), ..) | (_, Some(EXN), _) if is_whole => {
                "an exception is a value of the type `exn`, which `raise` takes"
            }
            (.., Some(ExprKind::Apply { .. }))
                if is_whole && is_function(found) && !is_function(expected) =>
            {
                "a function that is given fewer arguments than it takes is still a function"
            }
            (.., Some(ExprKind::Tuple(_)))
                if is_whole && is_argument && !matches!(self.head(expected), Some(Head::Tuple)) =>
            {
                "arguments are separated by spaces, and commas make one tuple"
            }
            _ => match (self.head(found)?, self.head(expected)?) {
                (Head::Tuple, Head::Tuple) => "tuples of different lengths have different types",
                (Head::Arrow(_), Head::Arrow(_)) => "a label is part of a function's type",
                _ if self.is_format() => {
                    "each conversion of a format, such as `%d`, takes one argument of its own type"
                }
                _ => return None,
            },
        })
    }

    /// Whether the conflict is in a call that is given a literal with a conversion in it.
    fn is_format(&self) -> bool {
        let Role::Argument { call, .. } = self.cause.role else { return false };
        let body = self.solution.body;
        body.parts(call).into_iter().any(|it| {
            let is_typed_so = || {
                let ty = self.solution.inference.notes.exprs.get(it);
                ty.is_some_and(|&it| self.named(it) != Some(STRING))
            };
            matches!(&body.exprs[it].kind, ExprKind::Literal(Literal::String(text)) if text.contains('%')) && is_typed_so()
        })
    }

    /// The rule that the role of the equation stands for.
    pub(super) fn of_role(&self) -> &'static str {
        match self.cause.role {
            Role::Argument { call, index } => match self.solution.callee(call, index) {
                Some((_, CallForm::Operator)) => {
                    "an operator takes only the types that it is defined for"
                }
                Some((_, CallForm::Index)) => {
                    "`a.(i)` indexes an array and `s.[i]` a string, each with an `int`"
                }
                _ => "each argument must have the type of its parameter, in order",
            },
            Role::Callee { index: 0, .. } => {
                "a value with others beside it is read as a function that is called on them"
            }
            Role::Callee { .. } => "each value that stands beside a function is one more argument",
            Role::Value(pattern) if self.solution.body.variable(pattern).is_none() => {
                "the pattern of a `let` must have the type of its value"
            }
            Role::Value(_) => {
                "a name has one type, which its definition and its uses must agree on"
            }
            Role::Result(expr)
                if matches!(self.solution.body.exprs[expr].kind, ExprKind::LetOperator(..)) =>
            {
                "what follows a `let*` or `let%bind` must wrap its result again, as `return` does"
            }
            Role::Message => "a value of another type must state it, as in `(count : int)`",
            Role::Result(_) => "a function gives the same type of result however it ends",
            Role::Branch(_) => "all the branches must have the same type",
            Role::Action(_) => "all the actions of a rule must have the same type",
            Role::LoneBranch(_) => "with no `else`, an `if` gives `()` when its condition is false",
            Role::Statement => "this build lets a `;` or a loop throw away only `()`",
            Role::Condition(_) | Role::Guard => "only `true` or `false` can be a condition",
            Role::LoopBound(_) => "both bounds of a `for` are whole numbers",
            Role::Element(_) => "all the elements of a list or an array have the same type",
            Role::Tail(_) => "`::` puts one element before a list of such elements",
            Role::Component { .. } => "each part of a tuple has its own type, in order",
            Role::Payload { .. } => "a constructor holds only what its declaration says",
            Role::Field(_) | Role::Record(_) => {
                "a record has the fields and the types that its declaration gives"
            }
            Role::Annotation(_) | Role::Coercion(_) => {
                "an annotation checks a type, and never converts a value"
            }
            Role::Matched(_) | Role::Parameter(_) => {
                "each pattern must have the type of the value that is matched"
            }
            Role::Handler => "the arms after `try ... with` match only exceptions",
            Role::Default(_) => "a default value must have the type of its parameter",
            Role::Alternative(_) => "a name must have the same type on each side of a `|`",
            Role::Constraint => "the arguments of a type must meet its `constraint`s",
            Role::Receiver(_) => "only an object has methods",
            _ => "an expression must have the type that its place needs",
        }
    }
}
