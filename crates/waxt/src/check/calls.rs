//! The wording of what is found when the functions are put together.

use surmise_base::words::{code, count};
use surmise_base::{Confidence, Diagnostic, Fix, Item, Reason, codes, name_index};

use super::CONDITION_TYPE;
use super::mismatch::{error_at, with_conversion, with_reasons};
use crate::hir::{ExprId, NAMESPACE, lower};
use crate::infer::{CallFault, Port};
use crate::instructions;
use crate::reasons::Typed;
use crate::types::Type;

pub(super) fn check(typed: &Typed<'_>, faults: &[CallFault]) -> Vec<Diagnostic> {
    let conditions: Vec<_> = typed.solved.odd_conditions(typed.body).collect();
    let word = |fault: &CallFault| match *fault {
        CallFault::Duplicate { first } => duplicate(typed, first),
        CallFault::UnknownFunction { call } => unknown_function(typed, typed.call(call)),
        CallFault::Arity { call, callee } => arity(typed, typed.call(call), callee),
        CallFault::Mismatch { call, callee, port, types, is_between_callers } => {
            let error = mismatch(typed, call, &Typed::new(typed.db, callee), port, types);
            match is_between_callers {
                true => error.with_rule("a function has one type, which all its callers share"),
                false => error,
            }
        }
        CallFault::Condition { condition: at, ty } => condition(typed, conditions[at], ty),
    };
    faults.iter().map(word).collect()
}

fn with_definition(
    error: Diagnostic,
    typed: &Typed<'_>,
    function: Item,
    message: &str,
) -> Diagnostic {
    match lower(typed.db, function).name {
        Some((_, range)) => error.with_related(function.span(range), message),
        None => error,
    }
}

fn duplicate(typed: &Typed<'_>, first: Item) -> Diagnostic {
    let message = format!("the function {} is defined twice", typed.quote_name());
    let error = Diagnostic::error(codes::DUPLICATE_NAME, typed.name_span(), message);
    with_definition(error, typed, first, "it is first defined here")
}

fn unknown_function(typed: &Typed<'_>, call: ExprId) -> Diagnostic {
    let head = typed.body.exprs[call].head;
    let name = typed.text(head);
    let place = typed.item.span(head);
    let Some((prefix, _)) = name.split_once('.').filter(|(ty, _)| Type::named(ty).is_some()) else {
        let functions = name_index(typed.db).in_namespace(NAMESPACE).map(|(name, _)| name.as_str());
        let message = format!("there is no function named {}", code(name));
        let known = ["if", "let", "set!"].into_iter().chain(functions);
        return Diagnostic::error(codes::UNKNOWN_NAME, place, message).suggesting(name, known);
    };
    // What is most often left out is the `_s` or `_u`.
    let all = || instructions::all().iter().map(|it| it.name.as_str());
    let is_unsigned = all().any(|it| it.strip_suffix("_s") == Some(name));
    let message = format!("there is no instruction named {}", code(name));
    let error = Diagnostic::error(codes::UNKNOWN_NAME, place, message);
    match is_unsigned {
        true => error
            .with_rule(
                "this operation ends in `_s` for signed numbers, and in `_u` for unsigned ones",
            )
            .offering(Fix::respelling(Confidence::Likely, place, &format!("{name}_s")))
            .offering(Fix::respelling(Confidence::Plausible, place, &format!("{name}_u"))),
        false => error.suggesting(name, all().filter(|it| it.starts_with(prefix))),
    }
}

fn arity(typed: &Typed<'_>, call: ExprId, callee: Item) -> Diagnostic {
    let expr = &typed.body.exprs[call];
    let takes = count(lower(typed.db, callee).arity, "argument");
    let message =
        format!("{} takes {takes}, but is given {}", typed.quote_head(call), expr.parts.len());
    let error = Diagnostic::error(codes::WRONG_ARITY, typed.item.span(expr.head), message)
        .with_rule("a call gives one argument for each parameter");
    with_definition(error, typed, callee, "it is defined here")
}

fn mismatch(
    caller: &Typed<'_>,
    call: usize,
    callee: &Typed<'_>,
    port: Port,
    types: [Option<Type>; 2],
) -> Diagnostic {
    let used = caller.body.tail(caller.used_at(call, port));
    let (declared, name) = callee.declared_at(port);
    let [here, there] = types.map(|ty| ty.map_or("a number".to_owned(), Type::quoted));
    let function = callee.quote_name();
    let subject = code(callee.text(name.range));
    let (message, verb, [found, wanted]) = match port {
        Port::Argument(_) => {
            let message = format!(
                "{function} expects {there} for {subject}, but {} is {here}",
                caller.quote(used)
            );
            (message, "is", types)
        }
        Port::Result => (
            format!("{here} is needed here, but {function} returns {there}"),
            "returns",
            [types[1], types[0]],
        ),
    };
    let declaration = || Some(Reason { message: format!("{subject} {verb} {there}"), span: name });
    let reasons = [callee.root(declared).or_else(declaration), caller.root(caller.term(used))];
    let error =
        with_reasons(Diagnostic::error(codes::TYPE_MISMATCH, caller.span(used), message), reasons);
    match found.zip(wanted) {
        Some((found, wanted)) => with_conversion(error, caller, used, found, wanted),
        None => error,
    }
}

fn condition(typed: &Typed<'_>, condition: ExprId, ty: Type) -> Diagnostic {
    let expr = typed.body.tail(condition);
    let Diagnostic { place, message, .. } =
        error_at(typed, expr, "WebAssembly needs a condition to be `i32`", ty);
    with_reasons(
        Diagnostic::warning(CONDITION_TYPE, place, message),
        [typed.root(typed.term(expr))],
    )
}
