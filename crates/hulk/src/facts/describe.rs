//! The type of a symbol or expression, with the first steps of the chain that explains it.

use surmise_base::words::{code, list};
use surmise_base::{Db, Description, Item, Reason, Span, Subject, SymbolKind};

use super::assist::{built_in_signature, declared_signature};
use super::{Part, kind_of, referent, type_of_body};
use crate::built_in;
use crate::hir::{
    BindingId, BindingKind, Expr, ExprId, ItemKind, Unit, declaration, overridden, parent,
};
use crate::infer::{Bound, Choice, Need, Parameter, Target, final_signature};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

/// Reasons, and where the chain goes on.
pub(super) type Chain = (Vec<Reason>, Option<Span>);

fn one_reason(message: String, span: Span, continues: Option<Span>) -> Chain {
    (vec![Reason { message, span }], continues)
}

pub(crate) fn describe(db: &dyn Db, item: Item, subject: Subject) -> Option<Description> {
    let (Subject::Symbol(id) | Subject::Expression(id)) = subject;
    let (view, part) = Part::find(db, item, id)?;
    let mut description = Description::default();
    let (ty, chain) = match part {
        Part::Body => {
            description.heading = Some(heading(view));
            (type_of_body(view), result_chain(view))
        }
        Part::Binding(binding) => {
            (view.inference.typing.binding(binding).clone(), Some(binding_chain(view, binding)))
        }
        Part::Type(type_ref) => (view.resolver().ty(type_ref), None),
        Part::Expr(expr) => {
            describe_built_in(view, expr, &mut description);
            (view.ty(expr).clone(), expr_chain(view, expr))
        }
    };
    description.ty = ty.text(db);
    // A function's result can be known where a parameter is not.
    if description.ty.is_some() || matches!(part, Part::Body) {
        (description.reasons, description.continues) = chain.unwrap_or_default();
    }
    Some(description)
}

fn heading(view: View<'_>) -> String {
    let View { db, unit, .. } = view;
    let owner = declaration(db, unit.item);
    let spell =
        |it: surmise_base::Signature| it.before + &it.parameters.join(it.separator) + &it.after;
    let parent = |word: &str| match parent(db, unit.item) {
        Ty::Object | Ty::Error => String::new(),
        parent => format!(" {word} {}", parent.spelt(db)),
    };
    let signature = spell(declared_signature(db, unit));
    match kind_of(db, unit) {
        SymbolKind::Method => format!("{}.{signature}", owner.name()),
        SymbolKind::Macro => format!("def {signature}"),
        SymbolKind::Type => {
            format!("type {}{}", signature.trim_end_matches("()"), parent("inherits"))
        }
        SymbolKind::Protocol => format!("protocol {}{}", owner.name(), parent("extends")),
        _ => format!("function {signature}"),
    }
}

fn describe_built_in(view: View<'_>, expr: ExprId, description: &mut Description) {
    let Some((_, None)) = referent(view, expr) else { return };
    let ty = view.ty(expr).spelt(view.db);
    description.heading = Some(match view.code.exprs[expr] {
        Expr::Global(name) if let Some(value) = built_in::value(view.code.mentioned(name)) => {
            description.notes.push(value.summary.to_owned());
            match built_in_signature(view.db, value) {
                Some(it) => format!(
                    "function {}{}{}",
                    it.before,
                    it.parameters.join(it.separator),
                    it.after
                ),
                None => format!("{}: {ty}", value.name),
            }
        }
        Expr::Member { name, .. } => format!("{}: {ty}", view.code.mentioned(name)),
        Expr::Local(_) => format!("self: {ty}"),
        _ => ty,
    });
}

fn result_chain(view: View<'_>) -> Option<Chain> {
    let db = view.db;
    let name = view.name();
    let result = &view.inference.signature.result;
    if result.is_unknown() {
        return None;
    }
    if let Some(annotation) = view.code.result {
        return Some(one_reason(
            format!("{name} is declared to return {}", result.code(db)),
            view.type_span(annotation),
            None,
        ));
    }
    let value = view.last_tail(view.code.root?);
    let widened = view.ty(value).clone().widened() != *result;
    Some(
        match overridden(db, view.unit)
            .filter(|&it| widened && final_signature(db, it).result == *result)
        {
            Some(above) => {
                let message = format!(
                    "{name} overrides the method of {} and keeps its result",
                    code(declaration(db, above.item).name())
                );
                one_reason(message, view.unit.name_span(db), Some(above.name_span(db)))
            }
            None => one_reason(
                format!("{name} returns {}", view.quote(value)),
                view.span(value),
                source_of(view, value),
            ),
        },
    )
}

/// Where the chain goes on once it has quoted `value`. That a call is a call needs no saying.
fn source_of(view: View<'_>, value: ExprId) -> Option<Span> {
    match view.code.exprs[value] {
        Expr::Call { callee, .. } if let Some(unit) = view.declared_callee(callee) => {
            Some(unit.name_span(view.db))
        }
        Expr::New { .. } => None,
        _ => Some(view.span(value)),
    }
}

fn binding_chain(view: View<'_>, id: BindingId) -> Chain {
    let binding = &view.code.bindings[id];
    let name = view.binding_name(id);
    if let Some(annotation) = binding.annotation {
        let ty = view.inference.typing.binding(id).code(view.db);
        return one_reason(format!("{name} is declared as {ty}"), view.type_span(annotation), None);
    }
    let from = |verb: &str, value: ExprId| {
        one_reason(
            format!("{name} {verb} {}", view.quote(value)),
            view.span(value),
            source_of(view, value),
        )
    };
    match binding.kind {
        BindingKind::Variable(value) | BindingKind::Attribute(value) => {
            from("starts as", view.last_tail(value))
        }
        BindingKind::Element(iterable) => from("is an element of", iterable),
        BindingKind::Parameter(index, _) => {
            parameter_chain(view, id, index, &view.inference.parameters[index])
        }
        _ => one_reason(
            format!("{name} counts the positions in the vector"),
            view.binding_span(id),
            None,
        ),
    }
}

fn parameter_chain(view: View<'_>, id: BindingId, index: usize, parameter: &Parameter) -> Chain {
    let db = view.db;
    let name = view.binding_name(id);
    let span = view.binding_span(id);
    let ty = parameter.slot.ty.code(db);
    match &parameter.choice {
        &Choice::Bound(bound) => bound_chain(view, id, parameter, &parameter.bounds[bound]),
        &Choice::Default(Some(bound)) => {
            let (mut reasons, continues) =
                bound_chain(view, id, parameter, &parameter.bounds[bound]);
            if !matches!(parameter.bounds[bound].need, Need::Follows(..)) {
                reasons.push(Reason {
                    message: format!("no call says more, so {name} is taken as {ty}"),
                    span,
                });
            }
            (reasons, continues)
        }
        Choice::Default(None) => {
            one_reason(format!("nothing says more of {name}, so it is taken as {ty}"), span, None)
        }
        Choice::Shared(other) => {
            let owner = code(declaration(db, other.item).name());
            let other = View::new(db, *other);
            let message =
                format!("{} shares its signature with the method of {owner}", view.name());
            one_reason(
                message,
                view.unit.name_span(db),
                other.code.parameters.get(index).map(|&it| other.binding_span(it)),
            )
        }
        Choice::Expected(bound) => one_reason(
            format!("the lambda {}", bound.predicate(db)),
            bound.span(db),
            bound.source(db),
        ),
        Choice::Sites(sites) => {
            let span = |site: &crate::infer::Site| View::new(db, site.unit).span(site.argument);
            let reasons = sites.iter().take(3).map(|site| Reason {
                message: format!("{name} is given a value of type {}", site.ty.code(db)),
                span: span(site),
            });
            (reasons.collect(), None)
        }
        _ => {
            let methods = parameter.bounds.iter().filter(|it| matches!(it.need, Need::Method(..)));
            (
                methods
                    .take(3)
                    .map(|it| Reason { message: it.sentence(db), span: it.span(db) })
                    .collect(),
                None,
            )
        }
    }
}

fn bound_chain(view: View<'_>, id: BindingId, parameter: &Parameter, bound: &Bound) -> Chain {
    let db = view.db;
    let name = view.binding_name(id);
    let user = View::new(db, bound.unit);
    let is_override = view.unit.is_method()
        && user.code.name == view.code.name
        && matches!(user.code.exprs[bound.expr], Expr::Local(_));
    let mut reasons = Vec::new();
    let mut add = |message: String, span: Span| reasons.push(Reason { message, span });
    match (&user.code.exprs[bound.expr], referent(user, bound.expr)) {
        (Expr::Member { .. }, Some((SymbolKind::Attribute, Some(attribute))))
            if view.unit == Unit::of(bound.unit.item) =>
        {
            add(format!("{name} is stored in {}", user.quote(bound.expr)), attribute);
        }
        (&Expr::Call { callee, .. }, _)
            if bound.unit == view.unit && user.declared_callee(callee) == Some(view.unit) =>
        {
            add(
                format!("{name} is returned, so it can be the value of {}", user.quote(bound.expr)),
                user.span(bound.expr),
            );
        }
        _ if bound.unit != view.unit && !is_override => {
            add(
                format!("the value of {name} reaches {}", user.quote(bound.expr)),
                user.span(bound.expr),
            );
        }
        _ if bound.unit != view.unit => {
            let owner = code(declaration(db, bound.unit.item).name());
            add(
                format!("{owner} overrides {} with the same signature", view.name()),
                bound.unit.name_span(db),
            );
        }
        (&Expr::Local(alias), _) if alias != id => {
            add(format!("{name} goes into {}", user.binding_name(alias)), user.binding_span(alias));
        }
        _ => {}
    }
    add(bound.sentence(db), bound.span(db));

    let ty = &parameter.slot.ty;
    match (&bound.need, ty.item()) {
        (Need::Method(..) | Need::Call(..) | Need::Iterate(_), Some(item)) => {
            let message = match &parameter.candidates[..] {
                [only] if only == ty => {
                    format!("{} is the most general type that has what {name} needs", ty.code(db))
                }
                _ if declaration(db, item).kind != ItemKind::Protocol => {
                    format!("{} has what {name} needs", ty.code(db))
                }
                [] => format!("the protocol {} has what {name} needs", ty.code(db)),
                types => format!(
                    "the protocol {} covers {}",
                    ty.code(db),
                    list(types.iter().map(|it| it.code(db)), "and")
                ),
            };
            add(message, Unit::of(item).name_span(db));
        }
        (
            Need::Method(_, _, part)
            | Need::Call(_, part)
            | Need::Index(part)
            | Need::Iterate(part),
            None,
        ) => {
            let decisive = part
                .iter()
                .find(|it| matches!(&it.need, Need::Type(it) if ty.contains(&|part| part == it)));
            let first = part.iter().find(|it| !it.need.is_internal());
            decisive.or(first).into_iter().for_each(|it| add(it.sentence(db), it.span(db)));
        }
        _ => {}
    }
    (reasons, bound.source(db))
}

pub(super) fn expr_chain(view: View<'_>, expr: ExprId) -> Option<Chain> {
    let db = view.db;
    let span = view.span(expr);
    let ty = view.ty(expr).code(db);
    let because = |message: String| one_reason(message, span, None);
    let through = |message: String, next: ExprId| one_reason(message, span, Some(view.span(next)));
    if let Some(Target::Placeholder(_)) = view.inference.typing.target(expr) {
        return Some(because(format!("the macro declares {} as {ty}", view.quote(expr))));
    }
    if let Some((_, Some(declaration))) = referent(view, expr) {
        return Some((Vec::new(), Some(declaration)));
    }
    Some(match &view.code.exprs[expr] {
        Expr::Literal(Kind::NumberLiteral) => because(format!("{} is a number", view.quote(expr))),
        Expr::Literal(Kind::StringLiteral) => because(format!("{} is a string", view.quote(expr))),
        Expr::Literal(_) => because(format!("{} is a boolean", view.quote(expr))),
        Expr::Local(_) => one_reason(
            format!("`self` is the object that this method of {ty} is called on"),
            view.unit.name_span(db),
            None,
        ),
        Expr::Global(_) | Expr::Member { .. } | Expr::Base => {
            because(format!("{} is built in", view.quote(expr)))
        }
        &Expr::Prefix { operator: Kind::At, operand: value } | &Expr::Assign { value, .. } => {
            (Vec::new(), Some(view.span(value)))
        }
        Expr::Prefix { .. } | Expr::Binary { .. } => {
            because(format!("{} gives {ty}", view.operator(expr)))
        }
        Expr::Is { .. } => because(format!("`is` gives {ty}")),
        Expr::As { .. } => because(format!("`as` gives the type that it names, {ty}")),
        Expr::New { .. } | Expr::NewVector { .. } => because(format!("`new` makes a {ty}")),
        Expr::Block(statements) if statements.is_empty() => {
            because(format!("an empty block is {ty}"))
        }
        Expr::Block(_) | Expr::Let { .. } | Expr::While { .. } | Expr::For { .. } => {
            let value = view.last_tail(expr);
            one_reason(
                format!("the value comes from {}", view.quote(value)),
                view.span(value),
                Some(view.span(value)),
            )
        }
        Expr::If { branches, .. } | Expr::Match { branches, .. } => {
            joined(view, expr, "branch", branches)
        }
        Expr::Vector(elements) => joined(view, expr, "element", elements),
        &Expr::Comprehension { element, .. } => {
            through(format!("each element is {}", view.quote(element)), element)
        }
        &Expr::Index { vector, .. } => {
            through(format!("it is an element of {}", view.quote(vector)), vector)
        }
        &Expr::Lambda { result: Some(result), .. } => {
            one_reason("the lambda's result is declared".to_owned(), view.type_span(result), None)
        }
        &Expr::Lambda { body, .. } => {
            through(format!("the lambda returns {}", view.quote(body)), body)
        }
        &Expr::Call { callee, .. } => {
            match (view.declared_callee(callee), referent(view, callee)) {
                (Some(unit), _) => one_reason(
                    format!("it is the result of {}", View::new(db, unit).name()),
                    span,
                    Some(unit.name_span(db)),
                ),
                (None, Some((_, None))) => because(format!("{} returns {ty}", view.quote(callee))),
                _ => through(format!("it is the result of calling {}", view.quote(callee)), callee),
            }
        }
        &Expr::Pattern(binding) => binding_chain(view, binding),
        Expr::Missing => return None,
    })
}

/// For the branches of an `if`, or the elements of a vector.
fn joined(view: View<'_>, expr: ExprId, noun: &str, parts: &[ExprId]) -> Chain {
    let db = view.db;
    let mut seen = rustc_hash::FxHashSet::default();
    let types: Vec<&Ty> =
        parts.iter().map(|&it| view.ty(it)).filter(|&it| seen.insert(it)).collect();
    let simplest =
        parts.iter().find(|&&it| !matches!(view.code.exprs[view.last_tail(it)], Expr::Call { .. }));
    match types[..] {
        [] => one_reason(
            format!("with no {noun} to go by, it can hold anything"),
            view.span(expr),
            None,
        ),
        [only] => {
            let example = simplest.or(parts.first()).map(|&it| view.span(view.last_tail(it)));
            one_reason(format!("every {noun} is {}", only.code(db)), view.span(expr), example)
        }
        _ => {
            let whole = view.ty(expr);
            let common =
                if noun == "element" { whole.parts().map_or(whole, |it| it.last()) } else { whole };
            let types = list(types.iter().map(|it| it.code(db)), "and");
            one_reason(
                format!("the lowest common ancestor of {types} is {}", common.code(db)),
                view.span(expr),
                None,
            )
        }
    }
}
