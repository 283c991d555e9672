//! Names and members that refer to nothing.

use rustc_hash::FxHashSet;
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Name, codes, name_index};
use surmise_syntax::{TextRange, TextSize};

use super::fixes;
use super::mismatches::{origin, stray_branch};
use crate::built_in;
use crate::hir::{
    BindingKind, Expr, ExprId, FUNCTIONS, ItemKind, Mention, Unit, ancestors, constructor,
    declaration,
};
use crate::infer::{Lookup, World};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

/// Only so many names are searched for one in scope, which keeps a huge body linear.
const MAX_LOCALS_SUGGESTED: usize = 500;

/// The variables of top-level `let`s that lack their `in`. That one error explains each use of them.
#[salsa::tracked]
pub(super) fn would_be_globals(db: &dyn Db, file: File) -> FxHashSet<Name> {
    let broken =
        file.items(db).iter().filter(|it| it.is_broken(db)).map(|it| it.syntax::<Kind>(db));
    let mut pending: Vec<_> = broken.filter(|it| it.kind() == Kind::ExpressionItem).collect();
    let mut names = FxHashSet::default();
    while let Some(node) = pending.pop() {
        for statement in node.children_of(Kind::LetExpr).filter(|it| it.token(Kind::In).is_none()) {
            let declared =
                statement.children_of(Kind::Binding).filter_map(|it| it.token(Kind::Ident));
            names.extend(declared.map(|it| Name::new(it.text())));
            pending.extend(statement.child(Kind::BlockExpr));
        }
    }
    names
}

/// Whether the member could be in a part of the type that does not parse.
pub(super) fn is_half_written(view: View<'_>, ty: &Ty) -> bool {
    ancestors(view.db, ty.clone()).filter_map(|it| it.item()).any(|item| item.is_broken(view.db))
}

pub(super) fn unknown_name(view: View<'_>, expr: ExprId, name: Mention) -> Diagnostic {
    let db = view.db;
    let name = view.code.mentioned(name);
    let span = view.span(expr);
    let error = |message: String| Diagnostic::error(codes::UNKNOWN_NAME, span, message);
    let owner = declaration(db, view.unit.item);
    let quoted = code(name);
    let in_method = view.unit.is_method();
    let with_self = |error: Diagnostic| {
        error.with_fix(
            format!("Change to {}", code(format!("self.{name}"))),
            [(span, format!("self.{name}"))],
        )
    };
    if in_method && owner.attributes.contains_key(name) {
        return with_self(error(format!(
            "{quoted} is an attribute, which a method reaches through `self`"
        )));
    }
    if in_method
        && matches!(
            World::inferred(db).method(&Ty::Declared(view.unit.item), name),
            Lookup::Found(..)
        )
    {
        return with_self(error(format!("{quoted} is a method, which is called through `self`")));
    }
    let constructor = constructor(db, Ty::Declared(view.unit.item)).item();
    if in_method && constructor.is_some_and(|it| declaration(db, it).parameter_names.contains(name))
    {
        return error(format!("{quoted} is a parameter of the type, which methods cannot see"))
            .with_rule("to use a parameter in a method, store it in an attribute");
    }
    match name.as_str() {
        "self" if owner.kind == ItemKind::Type => {
            error("`self` does not exist until the object has been made".into())
        }
        "self" => error("`self` exists only inside a method".into()),
        "base" if in_method => error("`base` can only be called, as in `base()`".into()),
        "base" => error("`base` exists only inside a method".into()),
        _ => {
            let in_scope = |&(id, _): &(_, _)| {
                view.places.binding(id).scope.contains_inclusive(span.range.start())
            };
            let locals = view.code.bindings.iter().take(MAX_LOCALS_SUGGESTED).filter(in_scope);
            let known = locals
                .map(|(_, binding)| binding.name.as_str())
                .chain(built_in::VALUES.iter().map(|it| it.name))
                .chain(name_index(db).in_namespace(FUNCTIONS).map(|(name, _)| name.as_str()));
            error(format!("{quoted} is not defined here")).suggesting(name, known)
        }
    }
}

pub(super) fn unknown_member(
    view: View<'_>,
    expr: ExprId,
    receiver: ExprId,
    name: Mention,
    is_called: bool,
) -> Option<Diagnostic> {
    let db = view.db;
    let ty = view.ty(receiver);
    let name = view.code.mentioned(name);
    if is_half_written(view, ty) {
        return None;
    }
    let world = World::inferred(db);
    let quoted = code(name);
    let error =
        |message: String| Diagnostic::error(codes::UNKNOWN_MEMBER, view.focus(expr), message);
    let mut owners = ancestors(db, ty.clone()).filter_map(|it| it.item());
    if let Some(owner) = owners.find(|&it| declaration(db, it).attributes.contains_key(name)) {
        let constructor = View::new(db, Unit::of(owner));
        let attribute = constructor.code.attributes[declaration(db, owner).attributes[name].index];
        let message = format!("the attribute {quoted} is private to {}", constructor.name());
        return Some(
            error(message)
                .with_rule(
                    "to read an attribute elsewhere, give that type a method that returns it",
                )
                .with_related(constructor.binding_span(attribute), "it is declared here"),
        );
    }
    if !is_called && let Lookup::Found(signature, _) = world.method(ty, name) {
        let error = error(format!("{quoted} is a method, so it needs a list of arguments"));
        let fix = (view.focus(expr), format!("{name}()"));
        return Some(if signature.parameters.is_empty() {
            error.with_fix("Add `()`", [fix])
        } else {
            error
        });
    }
    if ty.is_unknown() {
        return Some(error(format!(
            "{quoted} cannot be read here, since attributes are private to their type"
        )));
    }
    let is_own = matches!(view.code.exprs[receiver], Expr::Local(it) if view.code.bindings[it].kind == BindingKind::Receiver);
    let own = &Unit::of(view.unit.item).body(db).code;
    let (what, known) = match is_called {
        true => ("method", world.method_names(ty)),
        false => (
            "attribute",
            own.attributes
                .iter()
                .filter(|_| is_own)
                .map(|&it| own.bindings[it].name.clone())
                .collect(),
        ),
    };
    let error = error(format!("{} has no {what} {quoted}", ty.code(db)))
        .suggesting(name, known.iter().map(|it| it.as_str()));
    let stray = stray_branch(view, receiver, None);
    let casts = if is_called { fixes::descendants_with(db, ty, name) } else { Vec::new() };
    let error = match casts.is_empty() {
        true => error,
        false => error
            .with_rule("a value has the methods of its own type, and not those of a descendant"),
    };
    let error =
        casts.iter().fold(error, |error, it| fixes::with_cast(error, view, receiver, it, true));
    let related = origin(view, receiver).into_iter().chain(stray);
    Some(related.fold(error, |error, (span, message)| error.with_related(span, message)))
}

/// A line that ends in `.` is more likely half typed than continued by a name that means nothing.
pub(super) fn dangling_dot(view: View<'_>, member: ExprId, receiver: ExprId) -> Option<Diagnostic> {
    let between = TextRange::new(view.span(receiver).range.end(), view.focus(member).range.start());
    let text = view.unit.item.source(view.db, between);
    let (before, after) = text.split_once('.').filter(|(before, _)| !before.contains("//"))?;
    let dot = TextRange::at(between.start() + TextSize::of(before), TextSize::of('.'));
    let message = format!(
        "a method or an attribute of {} has to follow `.`, and the name on the next line is neither",
        view.ty(receiver).code(view.db)
    );
    (after.contains(['\n', '\r']) && !view.ty(receiver).is_unknown())
        .then(|| Diagnostic::error(codes::UNKNOWN_MEMBER, view.unit.item.span(dot), message))
}
