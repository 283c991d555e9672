//! Fixes that need to know the types: an annotation, a missing `as` or `else`, and the methods that
//! a protocol asks for.

use surmise_base::repair::{Candidate, cost};
use surmise_base::words::{code, count};
use surmise_base::{Confidence, Db, Diagnostic, File, Fix, Item, name_index};
use surmise_syntax::{Element, TextRange, indent_at};

use crate::hir::{Binding, BindingId, BindingKind, Expr, ExprId, TYPES, Unit, ancestors};
use crate::infer::{Lookup, Target, World};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

/// Only so many of a file's types are searched for one that has a method.
const MAX_TYPES: usize = 200;

/// Only so many assignments to a variable count towards its common type.
const MAX_ASSIGNMENTS: usize = 20;

/// What stands in for a value that the author has yet to write.
fn placeholder(ty: &Ty) -> Option<&'static str> {
    match ty {
        Ty::Number | Ty::Object => Some("0"),
        Ty::String => Some("\"\""),
        Ty::Boolean => Some("false"),
        _ => None,
    }
}

/// `is_operand` if an operator or a `.` would otherwise take the cast apart.
pub(super) fn with_cast(
    error: Diagnostic,
    view: View<'_>,
    expr: ExprId,
    ty: &Ty,
    is_operand: bool,
) -> Diagnostic {
    let span = view.span(expr);
    let is_loose = !view.code.tails(expr).is_empty()
        || matches!(view.code.exprs[expr], Expr::Binary { .. } | Expr::Assign { .. });
    let [(open, close), (outer_open, outer_close)] =
        [is_loose, is_operand].map(|it| if it { ("(", ")") } else { ("", "") });
    let edits = [
        (span.range.start(), format!("{outer_open}{open}")),
        (span.range.end(), format!("{close} as {}{outer_close}", ty.spelt(view.db))),
    ];
    let edits = edits.into_iter().filter(|(_, text)| !text.is_empty());
    let edits = edits.map(|(offset, text)| (view.unit.item.span(TextRange::empty(offset)), text));
    error.with_possible_fix(format!("Cast {} to {}", view.quote(expr), ty.code(view.db)), edits)
}

/// The most general descendants of a type that have a method which it lacks.
pub(super) fn descendants_with(db: &dyn Db, ty: &Ty, method: &str) -> Vec<Ty> {
    let world = World::inferred(db);
    let has_it = |it: &Ty| matches!(world.method(it, method), Lookup::Found(..));
    let declared =
        name_index(db).in_namespace(TYPES).take(MAX_TYPES).map(|(_, item)| Ty::Declared(item));
    let is_first = |it: &Ty| has_it(it) && !ancestors(db, it.clone()).skip(1).any(|it| has_it(&it));
    declared
        .filter(|it| !world.is_protocol(it) && is_first(it) && world.conforms(it, ty))
        .take(3)
        .collect()
}

/// Adds to a type each method of the protocol that it lacks, with its body left to do.
pub(super) fn with_missing_methods(
    error: Diagnostic,
    db: &dyn Db,
    found: &Ty,
    protocol: &Ty,
) -> Diagnostic {
    let world = World::inferred(db);
    let Some(item) =
        found.item().filter(|_| world.is_protocol(protocol) && !world.is_protocol(found))
    else {
        return error;
    };
    let lacking = world
        .method_names(protocol)
        .into_iter()
        .filter(|it| !matches!(world.method(found, it), Lookup::Found(..)));
    let lacking: Vec<_> = lacking.collect();
    let stubs: Option<Vec<_>> = lacking.iter().map(|it| stub(db, protocol, it)).collect();
    let syntax = item.syntax::<Kind>(db);
    let (Some(stubs), Some(close)) =
        (stubs.filter(|it| !it.is_empty()), syntax.token(Kind::RBrace))
    else {
        return error;
    };
    let text = syntax.text();
    let member =
        syntax.children().filter(|it| matches!(it.kind(), Kind::Method | Kind::Attribute)).last();
    let indent =
        " ".repeat(member.and_then(|it| indent_at(&text, it.range().start())).unwrap_or(4));
    let lead = if indent_at(&text, close.range().start()).is_some() { "" } else { "\n" };
    let lines: String = stubs.iter().map(|it| format!("{indent}{it} // TODO\n")).collect();
    let what = match &lacking[..] {
        [only] => code(only),
        _ => format!("the {}", count(lacking.len(), "missing method")),
    };
    let place = item.span(TextRange::empty(close.range().start()));
    error.with_possible_fix(
        format!("Add {what} to {}", found.code(db)),
        [(place, format!("{lead}{lines}"))],
    )
}

fn stub(db: &dyn Db, protocol: &Ty, name: &str) -> Option<String> {
    let mut methods = ancestors(db, protocol.clone())
        .filter_map(|it| it.item())
        .flat_map(|it| it.syntax::<Kind>(db).children_of(Kind::Method));
    let method = methods.find(|it| it.token(Kind::Ident).is_some_and(|it| it.text() == name))?;
    let result = match World::inferred(db).method(protocol, name) {
        Lookup::Found(signature, _) if method.child(Kind::Annotation).is_some() => {
            signature.result.clone()
        }
        _ => Ty::Object,
    };
    let body = placeholder(&result)?;
    Some(format!("{} => {body};", method.text().trim_end_matches(';').trim_end()))
}

/// For an `if` that ends at the place, an `else` whose value has the type of the first branch.
pub(crate) fn missing_else(db: &dyn Db, file: File, place: TextRange) -> Option<Candidate> {
    let tree = file.tree(db);
    let item: Item = *file.items(db).get(tree.chunk_at(place.start()))?;
    let start = item.start(db);
    let syntax = item.syntax::<Kind>(db);
    let at = place.start().checked_sub(start)?;
    let lacking = syntax.descendants().filter_map(|it| match it {
        Element::Node(node) if node.kind() == Kind::IfExpr && node.token(Kind::Else).is_none() => {
            Some(node)
        }
        _ => None,
    });
    let branches = lacking.filter_map(|it| it.children_of(Kind::Arm).last()?.children().last());
    let branch = branches
        .filter(|it| it.range().start() <= at)
        .min_by_key(|it| u32::from(it.range().end()).abs_diff(at.into()))?;
    let ty = Unit::all(db, item).find_map(|unit| {
        let view = View::new(db, unit);
        let (expr, _) =
            view.code.exprs.iter().find(|&(id, _)| view.span(id).range == branch.range())?;
        Some(view.ty(expr))
    });
    let value = ty.and_then(placeholder).unwrap_or("0");
    let edit = (TextRange::empty(start + branch.range().end()), format!(" else {value}"));
    Some(Candidate::new(cost::LIKELY + 2, format!("Add {}", code(format!("else {value}"))), [edit]))
}

/// The fix, as one of several that would do.
pub(super) fn as_possibility(mut fix: Fix) -> Fix {
    fix.confidence = Confidence::Plausible;
    fix
}

/// The common type of a declaration and of another value, if that is wider and still of some use.
fn common_type(db: &dyn Db, own: &Ty, other: &Ty) -> Option<Ty> {
    let common = World::inferred(db).join(own, other);
    (common != *own && common != Ty::Object && common.is_writable(db)).then_some(common)
}

/// The fix that lets a variable or an attribute with no annotation hold all that is assigned to it.
pub(super) fn wider_variable(view: View<'_>, target: ExprId, assigned: &Ty) -> Option<Fix> {
    let db = view.db;
    let (owner, binding) = match (&view.code.exprs[target], view.inference.typing.target(target)) {
        (_, Some(Target::Attribute(index))) => {
            let constructor = View::new(db, Unit::of(view.unit.item));
            (constructor, *constructor.code.attributes.get(index)?)
        }
        (&Expr::Local(binding), None) => (view, binding),
        _ => return None,
    };
    let Binding {
        kind: BindingKind::Variable(_) | BindingKind::Attribute(_),
        annotation: None,
        ..
    } = owner.code.bindings[binding]
    else {
        return None;
    };
    let values = view.code.exprs.values().filter_map(|it| match *it {
        Expr::Assign { target: other, value }
            if view.code.exprs[other] == view.code.exprs[target] =>
        {
            Some(view.ty(value))
        }
        _ => None,
    });
    let all = values
        .take(MAX_ASSIGNMENTS)
        .fold(assigned.clone(), |all, it| World::inferred(db).join(&all, it));
    let common = common_type(db, view.ty(target), &all)?;
    let hint = format!("as {} it could hold both", common.code(db));
    Some(annotation(owner, binding, &common)?.with_hint(hint))
}

/// The fix that lets a parent's method with no annotation return what its override does too.
pub(super) fn wider_result(parent: View<'_>, own: &Ty, overriding: &Ty) -> Option<Fix> {
    let View { db, unit, .. } = parent;
    let common = common_type(db, own, overriding).filter(|_| parent.code.result.is_none())?;
    let mut methods = unit.item.syntax::<Kind>(db).children_of(Kind::Method);
    let method = methods.find(|it| it.range().contains_range(unit.name_span(db).range))?;
    let place = unit.item.span(TextRange::empty(method.child(Kind::Parameters)?.range().end()));
    let title =
        format!("Annotate the result of the parent's {} as {}", parent.name(), common.code(db));
    Some(Fix::new(Confidence::Likely, title, [(place, format!(": {}", common.spelt(db)))]))
}

/// The fix that writes `@` for a `+` on text, and for each `+` that goes on from it. A `+` that was
/// left would bind tighter, and add what follows.
pub(super) fn joined_text(view: View<'_>, sum: ExprId) -> Fix {
    let mut edits = vec![(view.focus(sum), "@".to_owned())];
    let mut last = sum;
    // An operation comes after its operands.
    for (id, expr) in view.code.exprs.iter() {
        if matches!(*expr, Expr::Binary { operator: Kind::Plus, left, .. } if left == last) {
            edits.push((view.focus(id), "@".to_owned()));
            last = id;
        }
    }
    // Between a number and a variable that holds text, the variable may as well be what is wrong.
    let is_text = |it: ExprId| *view.ty(it) == Ty::String;
    let is_numeral = |it: ExprId| {
        let written = view.unit.item.source(view.db, view.span(it).range);
        written.trim_matches('"').parse::<f64>().is_ok()
    };
    let is_written_text = |it: ExprId| {
        is_text(it) && matches!(view.code.exprs[it], Expr::Literal(_)) && !is_numeral(it)
    };
    let is_sure = matches!(view.code.exprs[sum], Expr::Binary { left, right, .. }
        if is_written_text(left) || is_written_text(right) || is_text(left) && is_text(right) || last != sum);
    let confidence = if is_sure { Confidence::Likely } else { Confidence::Plausible };
    Fix::new(confidence, "Join the text with `@`", edits).with_hint("text is joined with `@`")
}

/// The fix that gives a parameter or a variable this type.
pub(super) fn annotation(view: View<'_>, binding: BindingId, ty: &Ty) -> Option<Fix> {
    let place = view.unit.item.span(TextRange::empty(view.places.binding(binding).name.end()));
    let title = format!("Annotate {} as {}", view.binding_name(binding), ty.code(view.db));
    let edit = (place, format!(": {}", ty.spelt(view.db)));
    ty.is_writable(view.db).then(|| Fix::new(Confidence::Likely, title, [edit]))
}
