//! How OCaml's expressions can be extracted and inlined.

use surmise_base::assist::anatomy::{
    Anatomy, Draft, Piece, Refactoring, Room, Routine, Timing, Variable,
};
use surmise_base::{Db, Item};
use surmise_syntax::TextRange;

use super::effects::effect;
use super::fitting::{Fitter, Variables};
use crate::edit::changes::{delete, insert};
use crate::edit::precedence::{ATOM, CALL, SEQUENCE, TUPLE};
use crate::edit::source::Source;
use crate::facts::solution;
use crate::hir::{Binding, CallForm, ExprId, ExprKind, PatternKind};

pub(crate) struct Moves;

impl Refactoring for Moves {
    fn anatomy(&self, db: &dyn Db, item: Item) -> Anatomy {
        let solution = solution(db, item);
        let body = solution.body;
        let syntax = item.syntax(db);
        let text = syntax.text();
        let source = &Source::new(&text, syntax, body);
        let mut fitter = Fitter::new(solution, Variables::Flexible);
        let has_object = body.exprs.values().any(|it| matches!(it.kind, ExprKind::Object(_)));
        let piece = |(expr, _)| Piece {
            outer: source.outer(expr),
            is_movable: is_movable(source, expr),
            timing: timing(source, expr),
            effect: effect(solution, &mut fitter, expr),
            is_inert: match source.kind(expr) {
                ExprKind::Lambda { .. } | ExprKind::Cases(_) => true,
                // An instance variable can change.
                ExprKind::Variable(..) => !has_object,
                _ => false,
            },
            changes_scope: matches!(source.kind(expr), ExprKind::Scoped(..) | ExprKind::Object(_)),
            level: source.level(expr),
            needs: needs(source, expr),
            ..Piece::new(source.range(expr))
        };
        let function = |binding: &Binding| {
            Some([
                body.defs[body.variable(binding.pattern)?].word.range,
                source.range(binding.value),
            ])
        };
        Anatomy {
            pieces: body.exprs.iter().map(piece).collect(),
            variables: body.exprs.iter().filter_map(|(expr, _)| variable(source, expr)).collect(),
            functions: body
                .binding_groups()
                .into_iter()
                .flat_map(|it| &it.list)
                .filter_map(function)
                .collect(),
            is_ordered: false,
        }
    }

    fn binding(&self, name: &str, value: &str) -> [String; 2] {
        [format!("let {name} = {value} in"), String::new()]
    }

    fn function(&self, draft: &Draft<'_>) -> Option<Routine> {
        let arguments =
            if draft.parameters.is_empty() { "()".to_owned() } else { draft.arguments(" ") };
        let call = format!("{} {arguments}", draft.name);
        Some(Routine { definition: format!("let {call} =\n  {}", draft.body), call, level: CALL })
    }
}

/// Whether the expression's text is an expression on its own.
fn is_movable(source: &Source<'_>, expr: ExprId) -> bool {
    let range = source.range(expr);
    let parent = source.parent(expr).map(|it| source.kind(it));
    let is_operator = matches!(parent, Some(&ExprKind::Apply { callee, form, .. }) if callee == expr && form != CallForm::Plain);
    let is_own_text = match source.kind(expr) {
        ExprKind::Variable(_, pun) => pun.is_none(),
        // The parameters of `let f x = e` make a function that has no `fun`.
        ExprKind::Lambda { .. } => source
            .written(expr)
            .strip_prefix("fun")
            .is_some_and(|it| !it.starts_with(|it: char| it.is_alphanumeric() || it == '_')),
        ExprKind::Annotated(..) | ExprKind::Coerced { .. } => {
            source.written(expr).starts_with('(')
                && source.body.parts(expr).iter().all(|&it| source.outer(it) != range)
        }
        ExprKind::Missing | ExprKind::Placeholder | ExprKind::Refutation | ExprKind::Class(..) => {
            false
        }
        _ => true,
    };
    // In `M.[a; b]`, the brackets belong to the `M.` too.
    is_own_text && !is_operator && !source.before(source.outer(expr).start()).ends_with('.')
}

fn timing(source: &Source<'_>, expr: ExprId) -> Timing {
    let Some(parent) = source.parent(expr) else { return Timing::Apart(Room::Open) };
    let is_lazy = source
        .infix(parent)
        .is_some_and(|it| it.right == expr && ["&&", "||", "&", "or"].contains(&it.operator));
    let is_eager = match source.kind(parent) {
        ExprKind::If(condition, ..) => *condition == expr,
        ExprKind::Match(value, arms) => {
            let catches = |kind: &PatternKind| {
                matches!(kind, PatternKind::Exception(_) | PatternKind::Effect(_))
            };
            *value == expr && !arms.iter().any(|it| source.body.has_pattern(it.pattern, catches))
        }
        ExprKind::Let(bindings, body) => *body != expr && !bindings.is_recursive,
        ExprKind::For { body, .. } => *body != expr,
        ExprKind::Apply { .. } => !is_lazy,
        ExprKind::Construct(..)
        | ExprKind::Tagged(..)
        | ExprKind::Cons(..)
        | ExprKind::List(..)
        | ExprKind::Array(_)
        | ExprKind::Tuple(_)
        | ExprKind::LabelledTuple(_)
        | ExprKind::Record { .. }
        | ExprKind::Field(..)
        | ExprKind::SetField(..)
        | ExprKind::MethodCall(..) => true,
        _ => false,
    };
    let is_open = source.is_enclosed(expr)
        || source.needed(expr) == SEQUENCE
            && !matches!(source.kind(parent), ExprKind::SetVariable(..) | ExprKind::Override(_))
        || matches!(source.kind(parent), ExprKind::Sequence(_));
    match (is_eager, is_open) {
        (true, _) => Timing::Eager,
        _ if !is_movable(source, expr) && !matches!(source.kind(expr), ExprKind::Annotated(..)) => {
            Timing::Apart(Room::None)
        }
        (false, true) => Timing::Apart(Room::Open),
        (false, false) => Timing::Apart(Room::Tight),
    }
}

/// A `match` or a `let` always gets parentheses, since it would take in whatever follows.
fn needs(source: &Source<'_>, expr: ExprId) -> u8 {
    let is_base = matches!(source.parent(expr).map(|it| source.kind(it)), Some(ExprKind::Record { base, .. }) if *base == Some(expr));
    let is_operand = source.parent(expr).and_then(|it| source.prefix(it)).is_some();
    if is_base || is_operand { ATOM } else { source.needed(expr).max(TUPLE + 1) }
}

/// The variable of a plain `let x = e in`.
fn variable(source: &Source<'_>, expr: ExprId) -> Option<Variable> {
    let ExprKind::Let(bindings, body) = source.kind(expr) else { return None };
    let [binding] = &*bindings.list else { return None };
    let PatternKind::Variable(def) = source.body.patterns[binding.pattern].kind else {
        return None;
    };
    let is_plain = !bindings.is_recursive
        && binding.annotation.is_none()
        && source.written(expr).starts_with("let ");
    if !is_plain || !is_movable(source, binding.value) {
        return None;
    }
    let (whole, rest) = (source.range(expr), source.outer(*body));
    let head = TextRange::new(whole.start(), rest.start());
    // After `if c then`, the steps of a sequence would no longer all be in the branch.
    let is_in_sequence =
        matches!(source.parent(expr).map(|it| source.kind(it)), Some(ExprKind::Sequence(_)));
    let falls_apart = source.level(*body) < source.needed(expr) && !is_in_sequence;
    let removal = match falls_apart && !source.is_enclosed(expr) && !source.is_enclosed(*body) {
        true => vec![(head, "(".to_owned()), insert(whole.end(), ")")],
        false => vec![delete(head)],
    };
    Some(Variable {
        name: source.body.defs[def].word.range,
        value: source.range(binding.value),
        body: Some(source.range(*body)),
        removal,
    })
}
