//! What completion should offer first: inherited methods, and the names whose types fit.

use rustc_hash::FxHashMap;
use surmise_base::prospect::{Cursor, Fit, Position, Prospect};
use surmise_base::{Completion, Db, Item, Name, SymbolKind, name_index};

use crate::built_in;
use crate::hir::{
    BindingId, BindingKind, Expr, ExprId, FUNCTIONS, ItemKind, Unit, declaration, parent,
};
use crate::infer::{World, final_signature};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

const COMMON: &[&str] =
    &["self", "print", "Number", "String", "Boolean", "range", "size", "base", "sqrt"];

pub(crate) fn prospect(db: &dyn Db, cursor: Cursor) -> Prospect {
    let item = cursor.item;
    let tokens = item.syntax::<Kind>(db).all_tokens().filter(|it| !it.is_trivia());
    let last =
        tokens.take_while(|it| it.range().end() <= cursor.start()).last().map(|it| it.kind());
    let holding = Unit::all(db, item)
        .filter(|it| it.body(db).places.extent.contains_inclusive(cursor.offset));
    let view = View::new(db, holding.last().unwrap_or(Unit::of(item)));
    let closed =
        |called_for| Prospect { position: Position::Closed, called_for, ..Prospect::default() };
    match last {
        Some(Kind::Let | Kind::Function | Kind::Type | Kind::Protocol) => closed(Vec::new()),
        Some(Kind::LBrace | Kind::RBrace | Kind::Semicolon) if starts_member(view, cursor) => {
            closed(overridable(db, item, cursor))
        }
        _ => Prospect {
            fits: fits(view, cursor).unwrap_or_default(),
            common: COMMON,
            ..Prospect::default()
        },
    }
}

/// Whether the cursor is between the members of a type, rather than in one's value.
fn starts_member(view: View<'_>, cursor: Cursor) -> bool {
    let is_in_value = view.code.exprs.iter().any(|(id, _)| {
        let range = view.places.expr(id).range;
        range.start() < cursor.start() && cursor.start() < range.end()
    });
    let whole = cursor.item.syntax::<Kind>(view.db);
    let is_closed = whole.token(Kind::RBrace).is_some_and(|it| it.range().end() <= cursor.start());
    declaration(view.db, cursor.item).kind == ItemKind::Type && !is_in_value && !is_closed
}

/// The methods that the type inherits, and has not overridden elsewhere than at the cursor.
fn overridable(db: &dyn Db, item: Item, cursor: Cursor) -> Vec<Completion> {
    let is_overridden = |name: &Name| {
        let mut methods = Unit::all(db, item).filter(|it| it.is_method()).map(|it| it.body(db));
        methods.any(|it| it.code.name == *name && Some(it.places.name) != cursor.word)
    };
    let above = parent(db, item);
    let methods = World::inferred(db).methods(&above).filter(|(name, _)| !is_overridden(name));
    methods
        .map(|(name, signature)| Completion {
            ty: signature.function_type().text(db).map(|it| it.text),
            ..Completion::bare(name, SymbolKind::Method)
        })
        .collect()
}

fn fits(view: View<'_>, cursor: Cursor) -> Option<FxHashMap<Name, Fit>> {
    let db = view.db;
    let world = World::inferred(db);
    let (written, expr) = view.code.exprs.iter().find(|&(id, expr)| {
        let place = view.places.expr(id);
        match expr {
            Expr::Local(_) | Expr::Global(_) | Expr::Member { .. } => {
                Some(place.focus) == cursor.word
            }
            Expr::Missing => cursor.word.is_none() && place.range.contains_inclusive(cursor.offset),
            _ => false,
        }
    })?;
    let mut exprs = view.code.exprs.iter();
    let call = exprs.find_map(|(id, it)| match it {
        Expr::Call { callee, arguments, .. } if *callee == written => Some((id, arguments.len())),
        _ => None,
    });
    let goal = expected(view, call.map_or(written, |(call, _)| call))
        .filter(|it| !it.is_unknown() && *it != Ty::Object);
    let fit = |ty: &Ty| match (ty, &goal, call) {
        _ if ty.is_unknown() => Fit::Unknown,
        (Ty::Function(parts), _, Some((_, given))) if parts.parameters().len() != given => {
            Fit::Wrong
        }
        (Ty::Function(parts), Some(goal), _) if !world.conforms(ty, goal) => {
            Fit::Partial.or_wrong(world.conforms(parts.last(), goal))
        }
        (Ty::Function(_), None, Some(_)) => Fit::Partial,
        (_, _, Some(_)) if ty.is_value_type() => Fit::Wrong,
        (_, Some(goal), _) if world.conforms(ty, goal) => Fit::Exact,
        // An object or a vector may be followed by a member or an index.
        (_, Some(_), _) if ty.is_value_type() => Fit::Wrong,
        _ => Fit::Unknown,
    };
    let mut typed: Vec<(Name, Ty)> = Vec::new();
    if let &Expr::Member { receiver, .. } = expr {
        let own = View::new(db, Unit::of(view.unit.item));
        let attribute = |&it: &BindingId| {
            (own.code.bindings[it].name.clone(), own.inference.typing.binding(it).clone())
        };
        typed.extend(own.code.attributes.iter().map(attribute));
        typed.extend(world.methods(view.ty(receiver)).map(|(name, it)| (name, it.function_type())));
    } else {
        typed.extend(built_in::VALUES.iter().map(|it| (it.name.into(), it.ty())));
        let function = |(name, item): (&Name, Item)| {
            (name.clone(), final_signature(db, Unit::of(item)).function_type())
        };
        typed.extend(name_index(db).in_namespace(FUNCTIONS).map(function));
        let visible = view
            .code
            .bindings
            .iter()
            .filter(|&(id, _)| view.places.binding(id).scope.contains_inclusive(cursor.offset));
        typed.extend(
            visible.map(|(id, it)| (it.name.clone(), view.inference.typing.binding(id).clone())),
        );
    }
    Some(typed.into_iter().map(|(name, ty)| (name, fit(&ty))).collect())
}

/// The type that the code around an expression asks of it, where that is plain to see.
fn expected(view: View<'_>, expr: ExprId) -> Option<Ty> {
    let code = view.code;
    let written = |annotation: Option<_>| annotation.map(|it| view.resolver().ty(it));
    let of_parent = code.exprs.iter().find_map(|(id, parent)| match *parent {
        Expr::Binary { operator, left, right } if left == expr || right == expr => {
            Some(match operator {
                Kind::Amp | Kind::AmpAmp | Kind::Pipe | Kind::PipePipe => Some(Ty::Boolean),
                Kind::EqualsEquals | Kind::BangEquals => {
                    Some(view.ty(if left == expr { right } else { left }).clone())
                }
                Kind::At | Kind::AtAt => None,
                _ => Some(Ty::Number),
            })
        }
        Expr::Prefix { operator, operand } if operand == expr => {
            Some(Some(if operator == Kind::Bang { Ty::Boolean } else { Ty::Number }))
        }
        Expr::If { ref conditions, .. } if conditions.contains(&expr) => Some(Some(Ty::Boolean)),
        Expr::While { condition, .. } if condition == expr => Some(Some(Ty::Boolean)),
        Expr::Index { index, .. } if index == expr => Some(Some(Ty::Number)),
        Expr::Assign { target, value } if value == expr => Some(Some(view.ty(target).clone())),
        Expr::Call { callee, ref arguments, .. }
            if let Some(index) = arguments.iter().position(|it| *it == expr) =>
        {
            let declared =
                view.declared_callee(callee).map(|it| final_signature(view.db, it).function_type());
            let function = declared.unwrap_or_else(|| view.ty(callee).clone());
            Some(function.parts().and_then(|it| it.parameters().get(index).cloned()))
        }
        _ if code.tails(id).contains(&expr) => Some(expected(view, id)),
        _ => None,
    });
    let initialised = || {
        code.bindings.values().find(|it| matches!(it.kind, BindingKind::Variable(value) | BindingKind::Attribute(value) if value == expr))
    };
    match of_parent {
        Some(known) => known,
        None if code.root == Some(expr) => written(code.result),
        None => written(initialised()?.annotation),
    }
}
