//! Names, annotations, inheritance and overrides.

use rustc_hash::FxHashMap;
use surmise_base::words::{code, count};
use surmise_base::{Diagnostic, Span, codes, name_index};

use super::flaws::FlawKind;
use super::{INVALID_INHERITANCE, INVALID_OVERRIDE, Report, fixes};
use crate::built_in;
use crate::hir::{
    BindingId, Expr, ItemKind, LineageFault, TYPES, TypeRef, Unit, declaration, lineage_fault,
    links, parent,
};
use crate::infer::{Lookup, World};
use crate::reasons::View;
use crate::ty::{Signature, Ty};

pub(super) fn check(view: View<'_>, report: &mut Report) {
    let out = &mut report.diagnostics;
    let code = view.code;
    out.extend(repeated_declaration(view));
    repeated_bindings(view, &code.parameters[..code.arity], "parameter", out);
    repeated_bindings(view, &code.attributes, "attribute", out);
    for expr in code.exprs.values().filter(|_| code.parameters.len() > code.arity) {
        if let Expr::Lambda { parameters, .. } = expr {
            repeated_bindings(view, parameters, "parameter", out);
        }
    }
    unknown_types(view, out);
    if !view.unit.is_method() {
        out.extend(wrong_parent(view));
    } else if let Some(error) = unannotated_protocol_method(view) {
        out.push(error);
    } else if let Some(error) = wrong_override(view) {
        report.add(view.unit, FlawKind::Override, error);
    }
}

fn repeated(what: &str, name: &str, here: Span, first: Span) -> Diagnostic {
    let message = format!("there is already {what} named {}", code(name));
    Diagnostic::error(codes::DUPLICATE_NAME, here, message)
        .with_related(first, "the first one is here")
}

fn repeated_declaration(view: View<'_>) -> Option<Diagnostic> {
    let View { db, unit, code, .. } = view;
    let owner = declaration(db, unit.item);
    if unit.is_method() {
        let first = Unit { member: *owner.methods.get(&code.name)?, ..unit };
        return (first != unit)
            .then(|| repeated("a method", &code.name, unit.name_span(db), first.name_span(db)));
    }
    let is_type = matches!(owner.kind, ItemKind::Type | ItemKind::Protocol);
    if is_type && built_in::named_type(&code.name).is_some_and(|it| it.is_fundamental()) {
        let message = format!("{} is a built-in type and cannot be declared again", view.name());
        return Some(Diagnostic::error(codes::DUPLICATE_NAME, unit.name_span(db), message));
    }
    let first = Unit::of(links(db, unit.key(db)).earlier_namesake?);
    let what = if is_type { "a type or protocol" } else { "a function or macro" };
    Some(repeated(what, &code.name, unit.name_span(db), first.name_span(db)))
}

fn repeated_bindings(
    view: View<'_>,
    bindings: &[BindingId],
    what: &str,
    out: &mut Vec<Diagnostic>,
) {
    let mut first_of = FxHashMap::default();
    for &binding in bindings.iter().filter(|_| bindings.len() > 1) {
        let name = &view.code.bindings[binding].name;
        let first = *first_of.entry(name).or_insert(binding);
        if first != binding {
            let what = format!("{} {what}", if what == "attribute" { "an" } else { "a" });
            out.push(repeated(&what, name, view.binding_span(binding), view.binding_span(first)));
        }
    }
}

fn unknown_types(view: View<'_>, out: &mut Vec<Diagnostic>) {
    for (id, type_ref) in view.code.type_refs.iter() {
        let TypeRef::Named(name) = type_ref else { continue };
        if view.resolver().ty(id) == Ty::Error {
            let name = view.code.mentioned(*name);
            let declared = name_index(view.db).in_namespace(TYPES).map(|(name, _)| name.as_str());
            let known = built_in::TYPES.iter().map(|(name, _)| *name).chain(declared);
            let message = format!("there is no type named {}", code(name));
            out.push(
                Diagnostic::error(codes::UNKNOWN_NAME, view.type_span(id), message)
                    .suggesting(name, known),
            );
        }
    }
}

fn wrong_parent(view: View<'_>) -> Option<Diagnostic> {
    let span = view.type_span(view.code.parent.as_ref()?.ty);
    let own = declaration(view.db, view.unit.item);
    let name = view.name();
    let parent = own.parent.as_ref()?;
    let is_protocol = own.kind == ItemKind::Protocol;
    let message = match lineage_fault(view.db, view.unit.item)? {
        LineageFault::Cycle { is_reported: false }
        | LineageFault::TooDeep { is_reported: false } => return None,
        LineageFault::TooDeep { .. } => {
            let message = "this inheritance is deeper than the limit of 1,000 levels";
            return Some(Diagnostic::error(codes::LIMIT_EXCEEDED, span, message));
        }
        LineageFault::Cycle { .. } if parent.item() == Some(view.unit.item) => {
            format!("{name} cannot be its own parent")
        }
        LineageFault::Cycle { .. } => {
            format!(
                "{name} cannot have {} as its parent, since that descends from {name}",
                parent.code(view.db)
            )
        }
        LineageFault::WrongParent if is_protocol => {
            format!("a protocol can only extend a protocol, and {} is a type", parent.code(view.db))
        }
        LineageFault::WrongParent if parent.is_value_type() => {
            format!("no type can inherit from the built-in {}", parent.code(view.db))
        }
        LineageFault::WrongParent => {
            let message =
                format!("{} is a protocol, so no type inherits from it", parent.code(view.db));
            let error = Diagnostic::error(INVALID_INHERITANCE, span, message);
            return Some(error.with_rule("a type implements it just by having its methods"));
        }
    };
    Some(Diagnostic::error(INVALID_INHERITANCE, span, message))
}

fn unannotated_protocol_method(view: View<'_>) -> Option<Diagnostic> {
    let code = view.code;
    let is_bare = |it: &&BindingId| code.bindings[**it].annotation.is_none();
    let (span, what) = match code.parameters.iter().find(is_bare) {
        _ if code.root.is_some() => return None,
        Some(&parameter) => (view.binding_span(parameter), view.binding_name(parameter)),
        None if code.result.is_none() => {
            (view.unit.name_span(view.db), format!("the result of {}", view.name()))
        }
        None => return None,
    };
    let message = format!(
        "{what} needs an annotation, since a protocol's method has no body to infer it from"
    );
    Some(Diagnostic::error(codes::CANNOT_INFER, span, message))
}

fn wrong_override(view: View<'_>) -> Option<Diagnostic> {
    let View { db, unit, .. } = view;
    let world = World::inferred(db);
    let Lookup::Found(above, origin) = world.method(&parent(db, unit.item), &view.code.name) else {
        return None;
    };
    if origin.is_some_and(|it| it.item.is_broken(db)) {
        return None;
    }
    // A protocol may refine what it extends, within the rules of variance.
    let is_protocol = declaration(db, unit.item).kind == ItemKind::Protocol;
    let fits = |lower: &Ty, upper: &Ty| match is_protocol {
        true => world.conforms(lower, upper),
        false => lower == upper || lower.is_unknown() || upper.is_unknown(),
    };
    let Signature { parameters, result, .. } = &*view.inference.signature;
    let mut pairs = above.parameters.iter().zip(parameters);
    let mut fix = None;
    let (span, here, there) = if parameters.len() != above.parameters.len() {
        let takes = |n| format!("takes {}", count(n, "parameter"));
        (unit.name_span(db), takes(parameters.len()), takes(above.parameters.len()))
    } else if let Some(index) = pairs.position(|(above, own)| !fits(&above.ty, &own.ty)) {
        let takes = |ty: &Ty| format!("takes {}", ty.code(db));
        let span = view.binding_span(view.code.parameters[index]);
        (span, takes(&parameters[index].ty), takes(&above.parameters[index].ty))
    } else if !fits(result, &above.result) {
        fix = origin.and_then(|it| fixes::wider_result(View::new(db, it), &above.result, result));
        let returns = |ty: &Ty| format!("returns {}", ty.code(db));
        let span = view.code.result.map_or(unit.name_span(db), |it| view.type_span(it));
        (span, returns(result), returns(&above.result))
    } else {
        return None;
    };
    let message = format!("{} {here} here, but the method that it overrides {there}", view.name());
    let rule = match is_protocol {
        true => "a protocol may only widen the parameters and narrow the result of a method",
        false => "an override keeps the very types of its parent's parameters and result",
    };
    let mut error = Diagnostic::error(INVALID_OVERRIDE, span, message).with_rule(rule);
    error.fixes.extend(fix);
    Some(
        origin.into_iter().fold(error, |error, it| {
            error.with_related(it.name_span(db), format!("this one {there}"))
        }),
    )
}
