//! How WAXT's expressions can be extracted and inlined.

use surmise_base::assist::anatomy::{
    Anatomy, Draft, Effect, Impact, Piece, Refactoring, Room, Routine, Timing, Variable,
};
use surmise_base::{Db, Item};
use surmise_syntax::{RawKind, TextRange};

use crate::hir::{Binding, Body, Expr, ExprKind, Role, callee, lower};

pub(crate) struct Moves;

impl Refactoring for Moves {
    fn anatomy(&self, db: &dyn Db, item: Item) -> Anatomy {
        let body = lower(db, item);
        let whole = item.syntax::<RawKind>(db).range();
        let piece = |expr: &Expr| Piece {
            is_movable: !matches!(expr.kind, ExprKind::Empty | ExprKind::Invalid)
                && !is_target(body, expr),
            timing: timing(body, expr),
            effect: effect(db, item, expr),
            ..Piece::new(expr.range)
        };
        let function =
            Piece { is_movable: false, timing: Timing::Apart(Room::None), ..Piece::new(whole) };
        Anatomy {
            pieces: body.exprs.values().map(piece).chain([function]).collect(),
            variables: body.bindings.values().filter_map(|it| variable(body, it)).collect(),
            functions: body.name.iter().map(|&(_, name)| [name, whole]).collect(),
            is_ordered: true,
        }
    }

    fn binding(&self, name: &str, value: &str) -> [String; 2] {
        [format!("(let [{name} {value}]"), ")".to_owned()]
    }

    fn function(&self, draft: &Draft<'_>) -> Option<Routine> {
        let (name, arguments) = (draft.name, draft.arguments(" "));
        let call = format!("({})", format!("{name} {arguments}").trim_end());
        Some(Routine {
            definition: format!("(func {name} ({arguments})\n  {})", draft.body),
            call,
            level: u8::MAX,
        })
    }
}

fn is_target(body: &Body, expr: &Expr) -> bool {
    matches!(expr.role, Role::Part(parent, 0) if body.exprs[parent].kind == ExprKind::Set)
}

fn timing(body: &Body, expr: &Expr) -> Timing {
    match expr.role {
        Role::Part(parent, index) => match body.exprs[parent].kind {
            ExprKind::Let => Timing::Apart(Room::Open),
            ExprKind::If if index > 0 => Timing::Apart(Room::Open),
            _ => Timing::Eager,
        },
        Role::Result | Role::Value(_) | Role::Dropped => Timing::Apart(Room::Open),
    }
}

fn effect(db: &dyn Db, item: Item, expr: &Expr) -> Effect {
    let is_any = |name: &str, words: &[&str]| words.iter().any(|it| name.contains(it));
    Effect::Own(match &expr.kind {
        ExprKind::Call(name) => {
            let declared =
                callee(db, item, name).and_then(|it| Some(it.span(lower(db, it).name.as_ref()?.1)));
            return declared.map_or(Effect::Own(Impact::Acts), Effect::Of);
        }
        ExprKind::Instruction(it) if is_any(&it.name, &["store", "grow"]) => Impact::Acts,
        // These read the memory, or may trap.
        ExprKind::Instruction(it)
            if is_any(&it.name, &["load", "memory", "div_", "rem_", "trunc_"]) =>
        {
            Impact::Reads
        }
        &ExprKind::Local(binding) if lower(db, item).bindings[binding].name.starts_with('$') => {
            Impact::Reads
        }
        ExprKind::Set | ExprKind::Invalid | ExprKind::Unbound(_) => Impact::Acts,
        _ => Impact::None,
    })
}

/// A name of a `let` that has no annotation.
fn variable(body: &Body, binding: &Binding) -> Option<Variable> {
    let value = body.exprs[binding.value.filter(|_| binding.annotation.is_none())?].range;
    let whole = body.exprs.values().find(|it| {
        it.kind == ExprKind::Let && it.range.contains_range(value) && it.range != value
    })?;
    let steps: Vec<_> = whole.parts.iter().map(|&it| body.exprs[it].range).collect();
    let is_sibling = |it: &&Binding| {
        let is_nested = |inner: &Expr| {
            inner.kind == ExprKind::Let
                && inner.range != whole.range
                && whole.range.contains_range(inner.range)
                && inner.range.contains_range(it.range)
        };
        whole.range.contains_range(it.range) && !body.exprs.values().any(is_nested)
    };
    let mut siblings: Vec<_> = body.bindings.values().filter(is_sibling).collect();
    siblings.sort_by_key(|it| it.range.start());
    let next = siblings.iter().find(|it| it.range.start() > binding.range.start());
    let previous = siblings
        .iter()
        .rfind(|it| it.range.start() < binding.range.start())
        .and_then(|it| it.value);
    let (body, removal) = match (&steps[..], next, previous) {
        (_, Some(next), _) => {
            (None, vec![TextRange::new(binding.range.start(), next.range.start())])
        }
        (_, None, Some(previous)) => {
            (None, vec![TextRange::new(body.exprs[previous].range.end(), value.end())])
        }
        (&[only], None, None) if !only.is_empty() => {
            let ends = [(whole.range.start(), only.start()), (only.end(), whole.range.end())];
            (Some(only), ends.map(|(start, end)| TextRange::new(start, end)).into())
        }
        _ => return None,
    };
    let removal = removal.into_iter().map(|it| (it, String::new())).collect();
    Some(Variable { name: binding.range, value, body, removal })
}
