//! How Gazprea's expressions can be extracted and inlined.

use surmise_base::assist::anatomy::{
    Anatomy, Draft, Effect, Impact, Piece, Refactoring, Room, Routine, Timing, Variable,
};
use surmise_base::{Db, Item, index_of};
use surmise_syntax::{TextRange, size};

use super::View;
use crate::hir::{DeclId, ExprId, ExprKind, Root, Stmt, StmtKind};
use crate::infer::{Entity, Target};
use crate::syntax::Kind;

const ATOM: u8 = u8::MAX;

pub(crate) struct Moves;

impl Refactoring for Moves {
    fn anatomy(&self, db: &dyn Db, item: Item) -> Anatomy {
        let view = View::new(db, item);
        let pieces = view.body.exprs.iter().map(|(id, _)| view.piece(id)).collect();
        let mut anatomy = Anatomy { pieces, is_ordered: true, ..Anatomy::default() };
        view.body.exprs.iter().for_each(|(id, _)| view.place_parts(id, &mut anatomy.pieces));
        match &view.body.root {
            Root::Routine(routine) => {
                routine.body.iter().for_each(|it| view.add_statement(it, Room::None, &mut anatomy))
            }
            Root::Statement(statement) => view.add_statement(statement, Room::Open, &mut anatomy),
            Root::Broken => {}
        }
        anatomy
    }

    fn binding(&self, name: &str, value: &str) -> [String; 2] {
        [format!("const {name} = {value};"), String::new()]
    }

    /// A declaration cannot follow a statement in every edition, but it can start a block.
    fn enclosure(&self) -> [&'static str; 2] {
        ["{ ", " }"]
    }

    fn function(&self, draft: &Draft<'_>) -> Option<Routine> {
        let parameter = |&(name, ty): &(&str, Option<&str>)| Some(format!("{} {name}", ty?));
        let parameters =
            draft.parameters.iter().map(parameter).collect::<Option<Vec<_>>>()?.join(", ");
        let Draft { name, body, .. } = draft;
        let definition =
            format!("function {name}({parameters}) returns {} =\n  {body};", draft.result?);
        Some(Routine {
            definition,
            call: format!("{name}({})", draft.arguments(", ")),
            level: ATOM,
        })
    }
}

impl View<'_> {
    fn piece(&self, id: ExprId) -> Piece {
        let expr = &self.body.exprs[id];
        let impact = match &expr.kind {
            &ExprKind::Name(name) => {
                match self.inference.definition(name).map(|it| self.entity(it)) {
                    Some(Entity::Variable(it)) if it.is_mutable(self.rules) => Impact::Reads,
                    _ => Impact::None,
                }
            }
            ExprKind::Call(call) => match self.inference.targets.get(call.callee) {
                Some(Target::BuiltIn(it)) if !it.is_procedure() && !it.is_method() => Impact::None,
                Some(&Target::Declared(def)) if !matches!(self.entity(def), Entity::Routine(it) if !it.is_function) => {
                    Impact::None
                }
                _ => Impact::Acts,
            },
            ExprKind::Index(..) | ExprKind::Binary(Kind::Slash | Kind::Percent, ..) => {
                Impact::Reads
            }
            _ => Impact::None,
        };
        let is_written = self.body.variable_of(id).is_some_and(|it| self.body.uses[it].is_write);
        let is_operation =
            matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Range(..));
        Piece {
            // A value with no type of its own, such as `null`, has the one that its place gives it.
            is_movable: !is_written
                && !self.inference.ty(id).is_vague()
                && !matches!(expr.kind, ExprKind::Missing | ExprKind::Stream { .. }),
            timing: Timing::Eager,
            effect: Effect::Own(impact),
            level: if is_operation { 0 } else { ATOM },
            ..Piece::new(expr.range)
        }
    }

    /// Says of each part of an expression when it is evaluated, and what can stand in its place.
    fn place_parts(&self, id: ExprId, pieces: &mut [Piece]) {
        let (operands, delayed): (Vec<ExprId>, Vec<ExprId>) = match &self.body.exprs[id].kind {
            &ExprKind::Binary(Kind::And | Kind::Or, left, right) => {
                (vec![left, right], vec![right])
            }
            &ExprKind::Binary(_, left, right) => (vec![left, right], Vec::new()),
            &ExprKind::Range(from, to) => (from.into_iter().chain(to).collect(), Vec::new()),
            &ExprKind::Unary(_, base)
            | &ExprKind::Index(base, _)
            | &ExprKind::Field { base, .. } => (vec![base], Vec::new()),
            ExprKind::Generator(domains, value) => {
                (Vec::new(), domains.iter().skip(1).map(|it| it.values).chain([*value]).collect())
            }
            ExprKind::Filter(filter) => (filter.predicates.to_vec(), filter.predicates.to_vec()),
            ExprKind::Call(call) => (call.receiver.into_iter().collect(), Vec::new()),
            _ => Default::default(),
        };
        operands.into_iter().for_each(|it| pieces[index_of(it)].needs = ATOM);
        delayed.into_iter().for_each(|it| pieces[index_of(it)].timing = Timing::Apart(Room::None));
    }

    fn add_statement(&self, statement: &Stmt, room: Room, anatomy: &mut Anatomy) {
        let mut repeated = Vec::new();
        match &statement.kind {
            StmtKind::Block(inner) => {
                let declares =
                    |it: &&Stmt| matches!(it.kind, StmtKind::Declare { .. } | StmtKind::Alias(..));
                let declarations = inner.iter().take_while(declares).count();
                for (index, it) in inner.iter().enumerate() {
                    let is_open = index <= declarations || declares(&it);
                    self.add_statement(it, if is_open { Room::Open } else { Room::Tight }, anatomy);
                }
            }
            StmtKind::If(_, then, otherwise) => {
                [then]
                    .into_iter()
                    .chain(otherwise)
                    .for_each(|it| self.add_statement(it, Room::Tight, anatomy));
            }
            StmtKind::Loop { domains, condition, body } => {
                repeated.extend(domains.iter().skip(1).map(|it| it.values).chain(*condition));
                self.add_statement(body, Room::Tight, anatomy);
            }
            &StmtKind::Declare { name: Some(name), value: Some(value), .. } => {
                anatomy.variables.extend(self.variable(name, value, statement.range));
            }
            &StmtKind::Call(call) => anatomy.pieces[index_of(call)].is_movable = false,
            _ => {}
        }
        repeated
            .into_iter()
            .for_each(|it| anatomy.pieces[index_of(it)].timing = Timing::Apart(Room::None));
        anatomy.pieces.push(Piece {
            is_movable: false,
            timing: Timing::Apart(room),
            ..Piece::new(statement.range)
        });
    }

    /// A local constant whose value is not converted to another type.
    fn variable(&self, name: DeclId, value: ExprId, statement: TextRange) -> Option<Variable> {
        let Entity::Variable(variable) = self.inference.entity(name) else { return None };
        let is_local = matches!(self.body.root, Root::Routine(_));
        let whole = self.item.syntax::<Kind>(self.db).range();
        let after = self.item.source(self.db, TextRange::new(statement.end(), whole.end()));
        let removed =
            statement.cover_offset(statement.end() + size(after.len() - after.trim_start().len()));
        (is_local && !variable.is_mutable(self.rules) && variable.ty == *self.inference.ty(value))
            .then(|| Variable {
                name: self.body.declarations[name].range,
                value: self.body.exprs[value].range,
                body: None,
                removal: vec![(removed, String::new())],
            })
    }
}
