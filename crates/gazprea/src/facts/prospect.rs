//! What completion should offer first: streams, a struct's fields, and the names whose types fit.

use rustc_hash::FxHashMap;
use surmise_base::prospect::{Cursor, Fit, Position, Prospect};
use surmise_base::{Completion, Db, Name, SymbolKind, name_index};

use super::View;
use crate::hir::{Call, Def, ExprId, ExprKind, UseId, VALUES, lower};
use crate::infer::{Entity, Ty};
use crate::syntax::Kind;

const COMMON: &[&str] = &["length", "rows", "columns", "format", "push", "len"];

pub(crate) fn prospect(db: &dyn Db, cursor: Cursor) -> Prospect {
    let view = View::new(db, cursor.item);
    let tokens = cursor.item.syntax::<Kind>(db).all_tokens().filter(|it| !it.is_trivia());
    let last =
        tokens.take_while(|it| it.range().end() <= cursor.start()).last().map(|it| it.kind());
    let stream = |name| vec![Completion::bare(name, SymbolKind::Constant)];
    let (position, called_for) = match last {
        Some(Kind::Function | Kind::Procedure | Kind::Struct) => (Position::Closed, Vec::new()),
        // The edition of 2020 has variables for streams.
        Some(Kind::RightArrow) => (Position::Value, stream("std_output")),
        Some(Kind::LeftArrow) => (Position::Value, stream("std_input")),
        Some(Kind::LParen | Kind::Comma) => {
            (Position::Any, view.fields_left(cursor).unwrap_or_default())
        }
        _ => (Position::Any, Vec::new()),
    };
    let fits = match last {
        Some(Kind::RightArrow) => {
            view.fits(cursor, |ty| Fit::Exact.or_wrong(*ty == Ty::OutputStream))
        }
        Some(Kind::LeftArrow) => {
            view.fits(cursor, |ty| Fit::Exact.or_wrong(*ty == Ty::InputStream))
        }
        _ => match view.expression_at(cursor).and_then(|it| view.expected(it)) {
            Some(goal) => view.fits(cursor, |ty| fit(ty, &goal)),
            None => FxHashMap::default(),
        },
    };
    Prospect { position, called_for, fits, common: COMMON }
}

fn fit(ty: &Ty, goal: &Ty) -> Fit {
    let is_scalar = |it: &Ty| matches!(it, Ty::Boolean | Ty::Character | Ty::Integer | Ty::Real);
    match (ty, goal) {
        (Ty::Error, _) | (_, Ty::Error) => Fit::Unknown,
        (Ty::Array(own, _), Ty::Array(other, _)) => fit(own, other),
        _ if ty == goal => Fit::Exact,
        (Ty::Integer, Ty::Real) | (Ty::Real, Ty::Integer) => Fit::Partial,
        _ if is_scalar(ty) && is_scalar(goal) || *ty == Ty::Void => Fit::Wrong,
        // An aggregate may be followed by an index or a field.
        _ => Fit::Unknown,
    }
}

impl View<'_> {
    /// In a struct's literal, the fields that have no value yet.
    fn fields_left(&self, cursor: Cursor) -> Option<Vec<Completion>> {
        let call = self.calls().find(|it| it.inside.contains_inclusive(cursor.offset))?;
        let Entity::Struct(record) = self.entity(self.inference.definition(call.callee)?) else {
            return None;
        };
        let labels = || call.arguments.iter().filter_map(|it| Some(&self.body.uses[it.label?]));
        let is_given =
            |name: &Name| labels().any(|it| it.name == *name && Some(it.range) != cursor.word);
        let named = record.fields.iter().filter_map(|it| Some((&it.name.as_ref()?.name, &it.ty)));
        let field = |(name, ty): (&Name, _)| Completion {
            ty: self.text(ty).map(|it| it.text),
            ..Completion::bare(name.clone(), SymbolKind::Field)
        };
        Some(named.filter(|(name, _)| !is_given(name)).map(field).collect())
    }

    /// The calls of the item, innermost first.
    fn calls(&self) -> impl Iterator<Item = &Call> {
        self.body.exprs.values().filter_map(|it| match &it.kind {
            ExprKind::Call(call) => Some(&**call),
            _ => None,
        })
    }

    fn expression_at(&self, cursor: Cursor) -> Option<ExprId> {
        let is_word = |name: UseId| Some(self.body.uses[name].range) == cursor.word;
        let found = self.body.exprs.iter().find(|(_, it)| match &it.kind {
            &ExprKind::Name(name) => is_word(name),
            ExprKind::Call(call) => is_word(call.callee),
            ExprKind::Missing => {
                cursor.word.is_none() && it.range.contains_inclusive(cursor.offset)
            }
            _ => false,
        });
        found.map(|(id, _)| id)
    }

    /// The type that the code around an expression asks of it, where that is plain to see.
    fn expected(&self, expr: ExprId) -> Option<Ty> {
        let of_parent = self.body.exprs.iter().find_map(|(id, parent)| match parent.kind {
            ExprKind::Paren(inner) if inner == expr => self.expected(id),
            ExprKind::Binary(_, left, right) if left == expr => {
                Some(self.inference.ty(right).clone())
            }
            ExprKind::Binary(_, left, right) if right == expr => {
                Some(self.inference.ty(left).clone())
            }
            ExprKind::Range(from, to) if [from, to].contains(&Some(expr)) => Some(Ty::Integer),
            ExprKind::Index(_, ref indices) if indices.contains(&expr) => Some(Ty::Integer),
            ExprKind::Call(ref call) => {
                let index = call.arguments.iter().position(|it| it.value == expr)?;
                let Entity::Routine(header) = self.entity(self.inference.definition(call.callee)?)
                else {
                    return None;
                };
                Some(header.parameters.get(index)?.ty.clone())
            }
            _ => None,
        });
        let mut declarations = self.body.declarations.iter();
        let initialised =
            declarations.find(|(_, it)| it.value == Some(expr) && it.annotation.is_some());
        of_parent.or_else(|| self.type_of(initialised?.0).cloned())
    }

    /// The fit of each variable in scope, and of each routine's result.
    fn fits(&self, cursor: Cursor, fit: impl Fn(&Ty) -> Fit) -> FxHashMap<Name, Fit> {
        let globals = name_index(self.db).in_namespace(VALUES);
        let globals = globals.flat_map(|(_, item)| {
            lower(self.db, item).exports.iter().map(move |&id| Def { item, id })
        });
        let earlier =
            self.body.declarations.iter().filter(|(_, it)| it.range.end() <= cursor.start());
        let own = earlier.map(|(id, _)| Def { item: self.item, id });
        let typed = |def| match self.entity(def) {
            Entity::Variable(it) => Some((self.declaration(def).name.clone(), fit(&it.ty))),
            Entity::Routine(it) => Some((self.declaration(def).name.clone(), fit(&it.result))),
            _ => None,
        };
        globals.chain(own).filter_map(typed).collect()
    }
}
