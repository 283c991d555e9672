//! How HULK's expressions can be extracted and inlined.

use rustc_hash::FxHashMap;
use surmise_base::assist::anatomy::{
    Anatomy, Draft, Effect, Impact, Piece, Refactoring, Room, Routine, Timing, Variable,
};
use surmise_base::{Db, Item};
use surmise_syntax::{Element, TextRange};

use crate::hir::{BindingId, BindingKind, Expr, ExprId, ItemKind, Unit, declaration, index_of};
use crate::reasons::View;
use crate::syntax::Kind;

const ATOM: u8 = u8::MAX;
/// The level of every operator that has none of its own.
const OPERATION: u8 = 1;

pub(crate) struct Moves;

impl Refactoring for Moves {
    fn anatomy(&self, db: &dyn Db, item: Item) -> Anatomy {
        let mut anatomy = Anatomy { is_ordered: true, ..Anatomy::default() };
        // A macro's parameters stand for code, which is run wherever they are named.
        if declaration(db, item).kind == ItemKind::Macro {
            return anatomy;
        }
        let enclosed = item.syntax::<Kind>(db).descendants().filter_map(|element| match element {
            Element::Node(node) if node.kind() == Kind::ParenExpr => {
                Some((node.children().next()?.range(), node.range()))
            }
            _ => None,
        });
        let parentheses: FxHashMap<_, _> = enclosed.collect();
        for view in Unit::all(db, item).map(|it| View::new(db, it)) {
            let mut pieces: Vec<_> =
                view.code.exprs.iter().map(|(id, _)| piece(view, id)).collect();
            for piece in &mut pieces {
                piece.outer = parentheses.get(&piece.range).copied().unwrap_or(piece.range);
            }
            view.code.exprs.iter().for_each(|(id, _)| place_parts(view, id, &mut pieces));
            anatomy
                .variables
                .extend(view.code.exprs.iter().filter_map(|(id, _)| variable(view, id, &pieces)));
            anatomy
                .functions
                .extend(view.code.root.map(|it| [view.places.name, view.span(it).range]));
            // The arguments for a parent are lowered as a `new` that nobody wrote.
            if let Some(construction) = view.code.parent.as_ref().and_then(|it| it.construction) {
                pieces[index_of(construction)].is_movable = false;
                pieces[index_of(construction)].timing = Timing::Apart(Room::None);
            }
            anatomy.pieces.extend(pieces);
        }
        anatomy
    }

    fn binding(&self, name: &str, value: &str) -> [String; 2] {
        [format!("let {name} = {value} in"), String::new()]
    }

    fn function(&self, draft: &Draft<'_>) -> Option<Routine> {
        let parameter = |&(name, ty): &(&str, Option<&str>)| Some(format!("{name}: {}", ty?));
        let parameters =
            draft.parameters.iter().map(parameter).collect::<Option<Vec<_>>>()?.join(", ");
        let Draft { name, body, .. } = draft;
        let definition = format!("function {name}({parameters}): {} =>\n  {body};", draft.result?);
        Some(Routine {
            definition,
            call: format!("{name}({})", draft.arguments(", ")),
            level: ATOM,
        })
    }
}

fn level_of(operator: Kind) -> u8 {
    match operator {
        Kind::Star | Kind::Slash | Kind::Percent => OPERATION + 2,
        Kind::Plus | Kind::Minus => OPERATION + 1,
        _ => OPERATION,
    }
}

fn piece(view: View<'_>, id: ExprId) -> Piece {
    let code = view.code;
    let expr = &code.exprs[id];
    let is_assigned = |binding| {
        let mut all = code.exprs.values();
        // A macro can assign to the variable that it is given.
        all.any(|it| match it {
            &Expr::Assign { target, .. } => code.exprs[target] == Expr::Local(binding),
            Expr::Call { callee, arguments, .. } => {
                is_macro(view, *callee)
                    && arguments.iter().any(|&it| code.exprs[it] == Expr::Local(binding))
            }
            _ => false,
        })
    };
    let effect = match *expr {
        Expr::Local(binding) if is_assigned(binding) => Effect::Own(Impact::Reads),
        Expr::Member { .. } | Expr::Index { .. } | Expr::As { .. } => Effect::Own(Impact::Reads),
        Expr::Call { callee, .. } => match (&code.exprs[callee], view.declared_callee(callee)) {
            (Expr::Global(_), Some(function)) => Effect::Of(function.name_span(view.db)),
            (&Expr::Global(name), None)
                if ["sqrt", "sin", "cos", "exp", "log"]
                    .contains(&code.mentioned(name).as_str()) =>
            {
                Effect::Own(Impact::None)
            }
            _ => Effect::Own(Impact::Acts),
        },
        Expr::Assign { .. } | Expr::While { .. } | Expr::For { .. } | Expr::Missing => {
            Effect::Own(Impact::Acts)
        }
        // Each of these is a new object, which can be changed.
        Expr::New { .. }
        | Expr::NewVector { .. }
        | Expr::Vector(_)
        | Expr::Comprehension { .. } => Effect::Own(Impact::Acts),
        _ => Effect::Own(Impact::None),
    };
    let level = match *expr {
        Expr::Binary { operator, .. } => level_of(operator),
        Expr::Prefix { .. } | Expr::Is { .. } | Expr::As { .. } => OPERATION,
        Expr::Assign { .. }
        | Expr::Let { .. }
        | Expr::If { .. }
        | Expr::While { .. }
        | Expr::For { .. }
        | Expr::Lambda { .. }
        | Expr::Match { .. } => 0,
        _ => ATOM,
    };
    Piece {
        is_movable: !matches!(expr, Expr::Missing | Expr::Base | Expr::Pattern(_) | Expr::Block(_)),
        effect,
        is_inert: matches!(expr, Expr::Lambda { .. }),
        level,
        needs: OPERATION,
        ..Piece::new(view.span(id).range)
    }
}

fn is_macro(view: View<'_>, callee: ExprId) -> bool {
    view.declared_callee(callee)
        .is_some_and(|it| declaration(view.db, it.item).kind == ItemKind::Macro)
}

/// Says of each part of an expression when it is evaluated, and what can stand in its place.
fn place_parts(view: View<'_>, id: ExprId, pieces: &mut [Piece]) {
    let mut set = |part: ExprId, timing, needs| {
        let piece = &mut pieces[index_of(part)];
        (piece.timing, piece.needs) = (timing, needs);
        // What takes no binding is no value either: a callee, a target, or code for a macro.
        piece.is_movable &= timing != Timing::Apart(Room::None);
    };
    let (eager, fixed) = (Timing::Eager, Timing::Apart(Room::None));
    let value_of = |binding: BindingId| match view.code.bindings[binding].kind {
        BindingKind::Variable(value) | BindingKind::Element(value) => Some(value),
        _ => None,
    };
    match &view.code.exprs[id] {
        &Expr::Binary { operator, left, right } => {
            let is_lazy =
                matches!(operator, Kind::Amp | Kind::AmpAmp | Kind::Pipe | Kind::PipePipe);
            let is_power = matches!(operator, Kind::Caret | Kind::StarStar);
            let needs = if is_power { ATOM } else { level_of(operator) + 1 };
            set(left, eager, needs);
            set(right, if is_lazy { Timing::Apart(Room::Tight) } else { eager }, needs);
        }
        &Expr::Prefix { operand: part, .. }
        | &Expr::Is { value: part, .. }
        | &Expr::As { value: part, .. }
        | &Expr::Member { receiver: part, .. } => {
            set(part, eager, ATOM);
        }
        &Expr::Index { vector, index } => {
            set(vector, eager, ATOM);
            set(index, eager, OPERATION);
        }
        &Expr::Assign { target, value } => {
            set(target, fixed, ATOM);
            set(value, eager, OPERATION);
        }
        Expr::Call { callee, arguments, .. } => {
            let timing = if is_macro(view, *callee) { fixed } else { eager };
            arguments.iter().for_each(|&it| set(it, timing, OPERATION));
            set(*callee, eager, ATOM);
            pieces[index_of(*callee)].is_movable = false;
            // Looking a method up reads nothing that its arguments could change.
            if matches!(view.code.exprs[*callee], Expr::Member { .. }) {
                pieces[index_of(*callee)].effect = Effect::Own(Impact::None);
            }
        }
        Expr::New { arguments: parts, .. } | Expr::Vector(parts) => {
            parts.iter().for_each(|&it| set(it, eager, OPERATION + 1))
        }
        Expr::Let { bindings, .. } => bindings
            .first()
            .and_then(|&it| value_of(it))
            .into_iter()
            .for_each(|it| set(it, eager, OPERATION)),
        &Expr::For { variable, .. } => {
            value_of(variable).into_iter().for_each(|it| set(it, eager, OPERATION))
        }
        Expr::If { conditions, .. } => {
            conditions.first().into_iter().for_each(|&it| set(it, eager, OPERATION))
        }
        &Expr::Comprehension { element, .. } => {
            set(element, Timing::Apart(Room::Tight), OPERATION + 1)
        }
        Expr::Match { subject, patterns, .. } => {
            patterns.iter().chain([subject]).for_each(|&it| set(it, fixed, ATOM))
        }
        _ => {}
    }
}

/// The variable of a `let` that has only one, with no annotation.
fn variable(view: View<'_>, id: ExprId, pieces: &[Piece]) -> Option<Variable> {
    let Expr::Let { bindings, body } = &view.code.exprs[id] else { return None };
    let &[only] = &**bindings else { return None };
    let binding = &view.code.bindings[only];
    let (BindingKind::Variable(value), None) = (binding.kind, binding.annotation) else {
        return None;
    };
    let (whole, body, value) =
        (&pieces[index_of(id)], &pieces[index_of(*body)], &pieces[index_of(value)]);
    let head = TextRange::new(whole.range.start(), body.outer.start());
    let removal = match body.level < whole.needs
        && whole.needs > OPERATION
        && whole.outer == whole.range
    {
        true => vec![(head, "(".to_owned()), (TextRange::empty(whole.range.end()), ")".to_owned())],
        false => vec![(head, String::new())],
    };
    value.is_movable.then(|| Variable {
        name: view.places.binding(only).name,
        value: value.range,
        body: Some(body.range),
        removal,
    })
}
