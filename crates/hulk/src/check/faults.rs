//! Wording the mistakes that inference came across on its way.

use rustc_hash::FxHashSet;
use surmise_base::words::{code, count};
use surmise_base::{Db, Diagnostic, File, Name, codes, name_index};
use surmise_syntax::TextRange;

use super::casts::impossible_cast;
use super::failures::annotation;
use super::mismatches::{origin, origin_of_binding};
use super::{INVALID_USE, NEVER_EQUAL};
use crate::built_in;
use crate::hir::{
    Binding, BindingKind, Expr, ExprId, FUNCTIONS, ItemKind, Mention, Mode, Unit, ancestors,
    constructor, declaration,
};
use crate::infer::{Callee, Fault, Lookup, World};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::{MAX_TYPE_SIZE, Ty};

/// Only so many names are searched for one in scope, which keeps a huge body linear.
const MAX_LOCALS_SUGGESTED: usize = 500;

pub(super) fn faults(view: View<'_>) -> impl Iterator<Item = Diagnostic> {
    view.inference.typing.faults.iter().filter_map(move |(expr, fault)| report(view, *expr, fault))
}

fn report(view: View<'_>, expr: ExprId, fault: &Fault) -> Option<Diagnostic> {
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
            unknown_member(view, expr, receiver, name, is_called)?
        }
        (&Fault::WrongArity { callee, expected }, _) => wrong_arity(view, expr, callee, expected)?,
        (Fault::TypeAsValue, _) => {
            let start = view.unit.item.span(TextRange::empty(view.span(expr).range.start()));
            let is_called = view
                .code
                .exprs
                .values()
                .any(|it| matches!(it, Expr::Call { callee, .. } if *callee == expr));
            let error = here(
                INVALID_USE,
                format!("{} is a type, not a value; `new` makes an object of it", view.quote(expr)),
            );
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

/// The variables of top-level `let`s that lack their `in`. That one error explains each use of them.
#[salsa::tracked]
fn would_be_globals(db: &dyn Db, file: File) -> FxHashSet<Name> {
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
fn is_half_written(view: View<'_>, ty: &Ty) -> bool {
    ancestors(view.db, ty.clone()).filter_map(|it| it.item()).any(|item| item.is_broken(view.db))
}

fn unknown_name(view: View<'_>, expr: ExprId, name: Mention) -> Diagnostic {
    let (db, name, span) = (view.db, view.code.mentioned(name), view.span(expr));
    let error = |message: String| Diagnostic::error(codes::UNKNOWN_NAME, span, message);
    let (owner, quoted) = (declaration(db, view.unit.item), code(name));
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
        return error(format!(
            "{quoted} is a parameter of the type, which methods cannot see; store it in an attribute"
        ));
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

fn unknown_member(
    view: View<'_>,
    expr: ExprId,
    receiver: ExprId,
    name: Mention,
    is_called: bool,
) -> Option<Diagnostic> {
    let (db, ty, name) = (view.db, view.ty(receiver), view.code.mentioned(name));
    if is_half_written(view, ty) {
        return None;
    }
    let (world, quoted) = (World::inferred(db), code(name));
    let error =
        |message: String| Diagnostic::error(codes::UNKNOWN_MEMBER, view.focus(expr), message);
    let mut owners = ancestors(db, ty.clone()).filter_map(|it| it.item());
    if let Some(owner) = owners.find(|&it| declaration(db, it).attributes.contains_key(name)) {
        let constructor = View::new(db, Unit::of(owner));
        let attribute = constructor.code.attributes[declaration(db, owner).attributes[name].index];
        let message = format!(
            "the attribute {quoted} is private to {}; give that type a method that returns it",
            constructor.name()
        );
        return Some(
            error(message).with_related(constructor.binding_span(attribute), "it is declared here"),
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
    Some(
        origin(view, receiver)
            .into_iter()
            .fold(error, |error, (span, message)| error.with_related(span, message)),
    )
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
    let error = Diagnostic::error(codes::WRONG_ARITY, view.span(call), message);
    match callee {
        Callee::Declared(unit) if unit.item.is_broken(view.db) => None,
        Callee::Declared(unit) => {
            Some(error.with_related(unit.name_span(view.db), "its parameters are declared here"))
        }
        _ => Some(error),
    }
}
