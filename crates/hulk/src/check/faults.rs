//! Wording the mistakes that inference came across on its way.

use surmise_base::words::count;
use surmise_base::{Diagnostic, File, codes};
use surmise_syntax::TextRange;

use super::casts::impossible_cast;
use super::fixes::annotation;
use super::mismatches::{origin, origin_of_binding};
use super::names::{dangling_dot, is_half_written, unknown_member, unknown_name, would_be_globals};
use super::{INVALID_USE, NEVER_EQUAL};
use crate::hir::{Binding, BindingKind, Expr, ExprId, Mode};
use crate::infer::{Callee, Fault, World};
use crate::reasons::View;
use crate::ty::MAX_TYPE_SIZE;

pub(super) fn report(view: View<'_>, expr: ExprId, fault: &Fault) -> Option<Diagnostic> {
    let db = view.db;
    let here = |code, message: String| Diagnostic::error(code, view.span(expr), message);
    let unfit = |what: &str| {
        let error =
            here(codes::TYPE_MISMATCH, format!("{what}, but this is {}", view.ty(expr).code(db)));
        origin(view, expr)
            .into_iter()
            .fold(error, |error, (span, message)| error.with_related(span, message))
    };
    Some(match (fault, &view.code.exprs[expr]) {
        (Fault::UnknownName, &Expr::Global(name))
            if !would_be_globals(db, File::only(db)).contains(view.code.mentioned(name)) =>
        {
            unknown_name(view, expr, name)
        }
        (&Fault::NoSuchMember { is_called }, &Expr::Member { receiver, name }) => {
            let error = unknown_member(view, expr, receiver, name, is_called)?;
            dangling_dot(view, expr, receiver).unwrap_or(error)
        }
        (&Fault::WrongArity { callee, expected }, _) => wrong_arity(view, expr, callee, expected)?,
        (Fault::TypeAsValue, _) => {
            let start = view.unit.item.span(TextRange::empty(view.span(expr).range.start()));
            let is_called = view
                .code
                .exprs
                .values()
                .any(|it| matches!(it, Expr::Call { callee, .. } if *callee == expr));
            let error = here(INVALID_USE, format!("{} is a type, not a value", view.quote(expr)))
                .with_rule("`new` makes an object of a type");
            if is_called {
                error.with_fix("Add `new`", [(start, "new ".to_owned())])
            } else {
                error
            }
        }
        (Fault::MacroAsValue, _) => {
            here(INVALID_USE, format!("{} is a macro, so it can only be called", view.quote(expr)))
        }
        (Fault::NoParentMethod, _) => here(
            codes::UNKNOWN_MEMBER,
            format!("`base` calls the parent's {}, but no ancestor has such a method", view.name()),
        ),
        (Fault::NotCallable, _) => {
            unfit("only a function, or an object with an `invoke` method, can be called")
        }
        (Fault::NotIndexable, _) => unfit("only a vector can be indexed"),
        (Fault::NotText, _) => unfit("`@` joins strings, numbers and booleans"),
        (Fault::NotIterable, _) if !is_half_written(view, view.ty(expr)) => {
            unfit("a loop needs an object with `next(): Boolean` and `current()`, or with `iter()`")
        }
        (Fault::NotAssignable, target) => {
            let message = match target {
                Expr::Local(_) => "`self` cannot be assigned to".to_owned(),
                Expr::Global(_) => {
                    format!("{} is not a variable, so it cannot be assigned to", view.quote(expr))
                }
                _ => "only a variable, an attribute or an element of a vector can be assigned to"
                    .to_owned(),
            };
            here(codes::INVALID_ASSIGNMENT, message)
        }
        (Fault::NotConstructible, _) => {
            let what =
                if view.ty(expr).is_value_type() { "written as a literal" } else { "a protocol" };
            here(
                INVALID_USE,
                format!("{} is {what}, so `new` cannot make one", view.ty(expr).code(db)),
            )
        }
        (Fault::NeverEqual, &Expr::Binary { left, right, .. }) => {
            let message =
                format!("a {} never equals a {}", view.ty(left).code(db), view.ty(right).code(db));
            Diagnostic::warning(NEVER_EQUAL, view.span(expr), message)
        }
        (Fault::DoubtfulCast, &Expr::As { value, ty }) => impossible_cast(view, expr, value, ty)?,
        (&Fault::NotTheVeryType { parameter, callee }, &Expr::Prefix { operand, .. }) => {
            not_the_very_type(view, operand, View::new(db, callee), parameter)?
        }
        (Fault::WrongForm(mode), written) => {
            here(INVALID_USE, wrong_form(*mode, written).to_owned())
        }
        (Fault::TooLarge, _) => here(
            codes::LIMIT_EXCEEDED,
            format!("the type of this is larger than the limit of {MAX_TYPE_SIZE} parts"),
        ),
        _ => return None,
    })
}

/// A variable of an unrelated type is an ordinary mismatch.
fn not_the_very_type(
    view: View<'_>,
    variable: ExprId,
    callee: View<'_>,
    parameter: usize,
) -> Option<Diagnostic> {
    let db = view.db;
    let world = World::inferred(db);
    let parameter = *callee.code.parameters.get(parameter)?;
    let found = view.ty(variable);
    let expected = callee.inference.typing.binding(parameter);
    if !world.conforms(found, expected) || world.conforms(expected, found) {
        return None;
    }
    let message = format!(
        "{} may assign any {} to {}, so it needs a variable of that very type, but this is {}",
        callee.name(),
        expected.code(db),
        callee.binding_name(parameter),
        found.code(db)
    );
    let mut error = Diagnostic::error(codes::TYPE_MISMATCH, view.span(variable), message);
    for (span, why) in
        [Some(origin_of_binding(callee, parameter)), origin(view, variable)].into_iter().flatten()
    {
        error = error.with_related(span, why);
    }
    if let Expr::Local(binding) = view.code.exprs[variable]
        && let Binding { kind: BindingKind::Variable(_), annotation: None, .. } =
            view.code.bindings[binding]
    {
        error.fixes.extend(annotation(view, binding, expected));
    }
    Some(error)
}

fn wrong_form(mode: Mode, written: &Expr) -> &'static str {
    match (mode, written) {
        (Mode::Variable, _) => "the macro takes a variable here, written as `@name`",
        (Mode::Placeholder, _) => "the macro takes a name here, for a variable that it declares",
        (_, Expr::Prefix { .. }) => {
            "`@` goes only before a variable given to a macro's `@` parameter"
        }
        _ => "a block can follow a call only where a macro's last parameter starts with `*`",
    }
}

fn wrong_arity(
    view: View<'_>,
    call: ExprId,
    callee: Callee,
    expected: usize,
) -> Option<Diagnostic> {
    let (Expr::Call { arguments, .. } | Expr::New { arguments, .. }) = &view.code.exprs[call]
    else {
        return None;
    };
    let given = match arguments.len() {
        0 => "none".to_owned(),
        given => given.to_string(),
    };
    let message = format!(
        "{} takes {}, but is given {given}",
        view.callee_name(call, callee),
        count(expected, "argument")
    );
    let error = Diagnostic::error(codes::WRONG_ARITY, view.span(call), message)
        .with_rule("a call gives one argument for each parameter");
    match callee {
        Callee::Declared(unit) if unit.item.is_broken(view.db) => None,
        Callee::Declared(unit) => {
            Some(error.with_related(unit.name_span(view.db), "its parameters are declared here"))
        }
        _ => Some(error),
    }
}
