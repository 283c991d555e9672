//! The part of the type hierarchy that the stepper draws.

use surmise_base::trace::{BoardId, CellId, Layout, Look, Trace};
use surmise_base::{Db, File};

use crate::hir::{ItemKind, ancestors, declaration};
use crate::infer::World;
use crate::ty::Ty;

/// Other types are drawn only while there are fewer than this.
const USUAL_TYPES: usize = 12;
const MAX_TYPES: usize = 40;

pub(super) struct Hierarchy {
    pub(super) board: BoardId,
    nodes: Vec<(Ty, CellId)>,
}

impl Hierarchy {
    /// Draws the types that the steps mention, and as many of the file's others as there is room for.
    pub(super) fn draw(db: &dyn Db, trace: &mut Trace, mentioned: Vec<Ty>) -> Hierarchy {
        let is_type =
            |item: &&_| matches!(declaration(db, **item).kind, ItemKind::Type | ItemKind::Protocol);
        let declared = File::only(db).items(db).iter().filter(is_type).map(|&it| Ty::Declared(it));
        let mut types = vec![Ty::Object, Ty::Number, Ty::String, Ty::Boolean];
        let wanted = mentioned.into_iter().map(|ty| (ty.widened(), MAX_TYPES));
        for (ty, room) in wanted.chain(declared.map(|ty| (ty, USUAL_TYPES))) {
            for ty in ancestors(db, ty) {
                if types.len() < room && !ty.is_unknown() && !types.contains(&ty) {
                    types.push(ty);
                }
            }
        }

        let board = trace.board("Type hierarchy", Layout::Graph);
        let cells: Vec<_> = types.iter().map(|ty| trace.cell(board, &ty.spelt(db))).collect();
        let world = World::inferred(db);
        let conforming = |low: &Ty| types.iter().map(|high| world.conforms(low, high)).collect();
        let conforms: Vec<Vec<bool>> = types.iter().map(conforming).collect();
        // A protocol with no methods admits `Object` too, which stays on top all the same.
        let is_below = |low: usize, high: usize| {
            low != 0 && conforms[low][high] && (high == 0 || !conforms[high][low])
        };
        for low in 0..types.len() {
            let above: Vec<_> = (0..types.len()).filter(|&high| is_below(low, high)).collect();
            let pairs = above.iter().map(|&high| [low, high].map(|it| types[it].spelt(db)));
            trace.vocabulary.subtypes.extend(pairs);
            for &high in above.iter().filter(|&&high| !above.iter().any(|&it| is_below(it, high))) {
                trace.join(cells[high], cells[low]);
            }
        }
        Hierarchy { board, nodes: types.into_iter().zip(cells).collect() }
    }

    pub(super) fn paint(&self, trace: &mut Trace, look: impl Fn(&Ty) -> Look) {
        self.nodes.iter().for_each(|(ty, cell)| trace.set(*cell, look(ty)));
    }

    pub(super) fn spotlight(&self, trace: &mut Trace, ty: &Ty, look: Look) {
        if let Some(&(_, cell)) = self.nodes.iter().find(|(drawn, _)| drawn == ty) {
            trace.spotlight(cell, look);
        }
    }
}
