//! The second moment of error: a value that does not conform to what is expected of it.

use rustc_hash::FxHashSet;
use surmise_base::words::code;
use surmise_base::{Diagnostic, Span, codes};

use super::flaws::culprit;
use super::{fixes, guesses};
use crate::hir::{Binding, BindingId, BindingKind, Expr, ExprId, Unit};
use crate::infer::{Choice, Demand, Shortfall, Target, Why, World};
use crate::reasons::{View, parameter_name, parameter_of};
use crate::syntax::Kind;
use crate::ty::Ty;

/// Wrong operands that are further apart in a chain than this are two mistakes.
const MAX_CHAIN: usize = 8;

pub(super) struct Mismatch {
    pub(super) diagnostic: Diagnostic,
    /// The expression that does not conform.
    pub(super) expr: ExprId,
    /// Whether it holds whatever else in the body is missing.
    pub(super) is_local: bool,
}

pub(super) fn mismatches(view: View<'_>) -> Vec<Mismatch> {
    let mismatch = |demand: &Demand| {
        let expr = demand.expr;
        let (culprit, expected) = culprit(view, World::inferred(view.db), expr, &demand.ty)?;
        if let Some(diagnostic) = guesses::behind_mismatch(view, demand, culprit, &expected) {
            return Some(Mismatch { diagnostic, expr, is_local: false });
        }
        let is_local = matches!(demand.why, Why::Operand | Why::Argument(..) | Why::Initialiser(_))
            && matches!(view.code.exprs[demand.expr], Expr::Literal(_));
        Some(Mismatch { diagnostic: report(view, demand, culprit, &expected), expr, is_local })
    };
    // Two wrong operands are one mistake, most likely the operator.
    // So are the operands along one chain, as in `"a" + n + "b"`.
    let mut faulty_operations = FxHashSet::default();
    let mut is_news = |demand: &Demand| {
        let operator_of = |expr: ExprId| match view.code.exprs[expr] {
            Expr::Binary { operator, left, .. } => Some((operator, left)),
            _ => None,
        };
        let is_alike = |it: &ExprId| {
            operator_of(*it).map(|(own, _)| own) == operator_of(demand.user).map(|(own, _)| own)
        };
        let chain =
            std::iter::successors(Some(demand.user), |&it| operator_of(it).map(|(_, left)| left));
        let is_told =
            chain.take(MAX_CHAIN).take_while(is_alike).any(|it| faulty_operations.contains(&it));
        demand.why != Why::Operand || faulty_operations.insert(demand.user) && !is_told
    };
    let checked = view.inference.typing.demands.iter().filter(|it| it.why != Why::Joined);
    let found = checked.filter_map(|it| Some((it, mismatch(it)?)));
    found.filter(|(demand, _)| is_news(demand)).map(|(_, mismatch)| mismatch).collect()
}

fn report(view: View<'_>, demand: &Demand, culprit: ExprId, expected_here: &Ty) -> Diagnostic {
    let db = view.db;
    let expected = demand.ty.code(db);
    let declared_here =
        |type_ref| Some((view.type_span(type_ref), format!("{expected} is declared here")));
    let (wanted, source) = match demand.why {
        Why::Operand => (format!("{} takes {expected}", view.operator(demand.user)), None),
        Why::Condition => (format!("a condition must be {expected}"), None),
        Why::Index => (format!("an index must be {expected}"), None),
        Why::Size => (format!("the size of a vector must be {expected}"), None),
        Why::Fill(element) => (format!("this vector holds {expected}"), declared_here(element)),
        Why::Result(result) if view.code.result == Some(result) => {
            (format!("{} is declared to return {expected}", view.name()), declared_here(result))
        }
        Why::Result(result) => {
            (format!("this lambda is declared to return {expected}"), declared_here(result))
        }
        Why::Argument(callee, index) => {
            let function = view.callee_name(demand.user, callee);
            let parameter = parameter_name(db, callee, index);
            let source =
                parameter_of(db, callee, index).map(|(callee, it)| origin_of_binding(callee, it));
            (format!("{function} expects {expected} for {parameter}"), source)
        }
        Why::Initialiser(binding) => {
            let verb = match view.code.bindings[binding].kind {
                BindingKind::Element(_) => "must come from",
                _ => "is declared as",
            };
            let source = view.code.bindings[binding].annotation.and_then(declared_here);
            (format!("{} {verb} {expected}", view.binding_name(binding)), source)
        }
        _ => match view.code.exprs[demand.user] {
            Expr::Assign { target, .. } => {
                (format!("{} holds {expected}", view.quote(target)), origin(view, target))
            }
            _ => (format!("expected {expected}"), None),
        },
    };
    let this = if *expected_here == demand.ty { "this" } else { "this element" };
    let found = view.ty(culprit);
    let detail = detail(view, found, expected_here);
    let message = format!("{wanted}, but {this} is {}{detail}", found.code(db));
    let mut error = Diagnostic::error(codes::TYPE_MISMATCH, view.span(culprit), message);
    error.rule = rule(view, demand, found, expected_here);
    let operator = (demand.why == Why::Operand)
        .then(|| (view.focus(demand.user), format!("this operator takes {expected}")));
    let stray = stray_branch(view, culprit, Some(expected_here));
    let world = World::inferred(db);
    // After a join, it is the branch that is wrong, and a cast would only fail later.
    if stray.is_none()
        && !found.is_unknown()
        && world.conforms(expected_here, found)
        && !world.is_protocol(expected_here)
    {
        error = fixes::with_cast(error, view, culprit, expected_here, demand.why == Why::Operand);
    }
    error = fixes::with_missing_methods(error, db, found, expected_here);
    for (span, message) in [source, operator, origin(view, culprit), stray].into_iter().flatten() {
        error = error.with_related(span, message);
    }
    match view.code.exprs[demand.user] {
        Expr::Binary { operator: Kind::Plus, .. }
            if demand.why == Why::Operand && *found == Ty::String =>
        {
            error.offering(fixes::joined_text(view, demand.user))
        }
        Expr::Assign { target, .. }
            if demand.why == Why::Assigned
                && let Some(fix) = fixes::wider_variable(view, target, view.ty(demand.expr)) =>
        {
            error.offering(fix)
        }
        _ => error,
    }
}

/// Where a value is wider than expected because of one branch or element, that one. With nothing
/// expected, it is the first that differs from those before it.
pub(super) fn stray_branch(
    view: View<'_>,
    expr: ExprId,
    expected: Option<&Ty>,
) -> Option<(Span, String)> {
    const MAX_STEPS: usize = 16;
    let mut source = view;
    let mut value = expr;
    for _ in 0..MAX_STEPS {
        value = source.last_tail(value);
        let (parts, noun) = match &source.code.exprs[value] {
            Expr::Vector(elements) => (&elements[..], "element"),
            _ => (source.code.tails(value), "branch"),
        };
        let [first, _, ..] = *parts else {
            (source, value) = supplier(source, value)?;
            continue;
        };
        let world = World::inferred(view.db);
        let wanted =
            expected.filter(|it| parts.iter().any(|&part| world.conforms(source.ty(part), it)));
        let is_stray =
            |&&part: &&ExprId| !world.conforms(source.ty(part), wanted.unwrap_or(source.ty(first)));
        let stray = source.last_tail(*parts.iter().find(is_stray).unwrap_or(&first));
        let ty = source.ty(stray);
        let whole = view.ty(expr);
        if ty == whole {
            value = stray;
            continue;
        }
        let message = format!(
            "this {noun} is {}, which makes the whole {}",
            ty.code(view.db),
            source.ty(value).code(view.db)
        );
        return Some((source.span(stray), message));
    }
    None
}

/// The expression that a name, a call or an element has its inferred type from.
fn supplier<'db>(view: View<'db>, expr: ExprId) -> Option<(View<'db>, ExprId)> {
    let value = |view: View<'db>, binding: BindingId| match view.code.bindings[binding] {
        Binding {
            kind:
                BindingKind::Variable(value)
                | BindingKind::Attribute(value)
                | BindingKind::Element(value),
            annotation: None,
            ..
        } => Some((view, value)),
        _ => None,
    };
    match (&view.code.exprs[expr], view.inference.typing.target(expr)) {
        (_, Some(Target::Attribute(index))) => {
            let constructor = View::new(view.db, Unit::of(view.unit.item));
            value(constructor, *constructor.code.attributes.get(index)?)
        }
        (&Expr::Call { callee, .. }, _) => {
            let callee = View::new(view.db, view.declared_callee(callee)?);
            Some((callee, callee.code.root.filter(|_| callee.code.result.is_none())?))
        }
        (&Expr::Local(binding), _) => value(view, binding),
        (&Expr::Index { vector, .. }, _) => Some((view, vector)),
        _ => None,
    }
}

/// The rule that a mismatch breaks, unless its fact is that rule already.
fn rule(view: View<'_>, demand: &Demand, found: &Ty, expected: &Ty) -> Option<String> {
    let world = World::inferred(view.db);
    let is_ancestor = matches!(found, Ty::Declared(_))
        && !world.is_protocol(found)
        && world.conforms(expected, found);
    let rule = match demand.why {
        Why::Condition | Why::Index | Why::Size | Why::Operand => return None,
        Why::Assigned => {
            "a variable keeps one type, which is that of its annotation or of its first value"
        }
        _ if world.is_protocol(expected) => "a value fits a protocol if it has all of its methods",
        _ if is_ancestor => {
            return Some(format!(
                "a value passes for a descendant of its type only if you write `as {}`",
                expected.spelt(view.db)
            ));
        }
        _ => "a value fits only its own type and that type's ancestors",
    };
    Some(rule.to_owned())
}

/// Singles out the part that differs.
fn detail(view: View<'_>, found: &Ty, expected: &Ty) -> String {
    let db = view.db;
    let world = World::inferred(view.db);
    let method = |ty: &Ty, name: &str| match world.method(ty, name) {
        crate::infer::Lookup::Found(signature, _) => signature.function_type(),
        _ => Ty::Error,
    };
    match world.shortfall(found, expected) {
        Some(Shortfall::Lacks(name)) if name == "invoke" => ", which cannot be called".to_owned(),
        Some(Shortfall::Lacks(name)) => format!(", which has no method {}", code(name)),
        Some(Shortfall::Differs(name)) if !matches!(found, Ty::Function(_)) => format!(
            ", whose {} is {} where {} is needed",
            code(&name),
            method(found, &name).code(db),
            method(expected, &name).code(db)
        ),
        _ => String::new(),
    }
}

/// Where a named value got its type.
pub(super) fn origin(view: View<'_>, expr: ExprId) -> Option<(Span, String)> {
    let db = view.db;
    match (&view.code.exprs[expr], view.inference.typing.target(expr)) {
        (_, Some(Target::Attribute(index))) => {
            let constructor = View::new(db, Unit::of(view.unit.item));
            Some(origin_of_binding(constructor, *constructor.code.attributes.get(index)?))
        }
        (_, Some(Target::InheritedParameter(owner, index))) => {
            let owner = View::new(db, owner);
            Some(origin_of_binding(owner, *owner.code.parameters.get(index)?))
        }
        (&Expr::Local(binding), None)
            if view.code.bindings[binding].kind != BindingKind::Receiver =>
        {
            Some(origin_of_binding(view, binding))
        }
        (&Expr::Call { callee, .. }, _) => {
            let callee = view.declared_callee(callee)?;
            Some((callee.name_span(db), format!("this returns {}", view.ty(expr).code(db))))
        }
        _ => None,
    }
}

pub(super) fn origin_of_binding(view: View<'_>, id: BindingId) -> (Span, String) {
    let db = view.db;
    let binding = &view.code.bindings[id];
    let name = view.binding_name(id);
    let ty = view.inference.typing.binding(id).code(db);
    let (span, why) = match (binding.annotation, binding.kind) {
        (Some(annotation), _) => {
            return (view.type_span(annotation), format!("{name} is declared as {ty} here"));
        }
        (_, BindingKind::Variable(value) | BindingKind::Attribute(value)) => {
            (view.span(view.last_tail(value)), "it starts with this value".to_owned())
        }
        (_, BindingKind::Element(iterable)) => {
            (view.span(iterable), "it is an element of this".to_owned())
        }
        (_, BindingKind::Parameter(index, _)) => {
            let parameter = &view.inference.parameters[index];
            match &parameter.choice {
                &Choice::Bound(bound) | &Choice::Default(Some(bound)) => {
                    let bound = &parameter.bounds[bound];
                    (bound.span(db), format!("it {}", bound.predicate(db)))
                }
                Choice::Sites(sites) if let Some(site) = sites.first() => {
                    (View::new(db, site.unit).span(site.argument), "it is given this".to_owned())
                }
                _ => return (view.binding_span(id), format!("{name} is {ty}")),
            }
        }
        _ => return (view.binding_span(id), format!("{name} is {ty}")),
    };
    (span, format!("{name} is {ty}, because {why}"))
}
