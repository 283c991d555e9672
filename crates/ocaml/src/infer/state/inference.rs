//! The result of a run of inference.

use std::sync::Arc;

use la_arena::ArenaMap;
use smallvec::SmallVec;
use surmise_base::Db;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use super::forms::Deconstructed;
use super::notes::Notes;
use super::problem::Reported;
use super::record::Record;
use crate::hir::{ExprId, PatternId};
use crate::types::{
    Catalog, Expected, Exports, Head, Home, Lookup, Member, ModulePath, Origin, Row, Settled,
    Solver, WeakId,
};

/// All that a run found out about an item.
pub(crate) struct Inference {
    /// It holds every term, and every equation with its cause.
    pub(crate) solver: Solver,
    pub(crate) lookup: &'static dyn Lookup,
    pub(crate) home: Home,
    pub(crate) exports: Arc<Exports>,
    /// The weak variables settled so far in the file, if this item has a part in that.
    pub(crate) settled: Option<Settled>,
    pub(crate) weak: Vec<WeakVariable>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) problems: Vec<Reported>,
    /// Whether some of it is broken or unsupported, so that what its patterns cover is not known.
    pub(crate) has_doubts: bool,
    pub(crate) deconstructed: ArenaMap<PatternId, Deconstructed>,
    pub(crate) detached: Vec<Detached>,
    pub(crate) ties: Vec<Tie>,
    /// Empty unless the run is the check of one of the user's own items.
    pub(crate) record: Record,
    /// Empty unless the mode keeps notes.
    pub(crate) notes: Notes,
}

impl Inference {
    /// The declared types, as this item sees them.
    pub(crate) fn catalog<'a>(&'a self, db: &'a dyn Db) -> Catalog<'a> {
        Catalog { db: Some(db), lookup: self.lookup, home: self.home, own: &self.exports.types }
    }

    /// The tags or methods of a type.
    pub(crate) fn members_of(&self, db: &dyn Db, ty: Term) -> Vec<Arc<Member>> {
        match (self.solver.view(ty), Row::of(&self.solver, ty)) {
            (_, Some(row)) => row.members.into_iter().map(|it| it.member).collect(),
            (View::Apply(Head::Named(id), _), _) => self.catalog(db).members_of(*id),
            _ => Vec::new(),
        }
    }
}

/// An equation that failed.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    /// Its index among the solver's equations.
    pub(crate) equation: usize,
    /// How many steps the solver had taken before it.
    pub(crate) moment: usize,
    /// The definition that it is in.
    pub(crate) definition: TextRange,
    /// The outermost expressions of that definition, which is where blame looks.
    pub(crate) roots: SmallVec<[ExprId; 2]>,
    /// The modules around that definition.
    pub(crate) prefix: ModulePath,
    /// Whether it turns on a scope: a type escapes, or an assumption of a GADT has a part in it.
    pub(crate) is_local: bool,
}

/// A hole that was inferred on its own.
#[derive(Clone, Copy)]
pub(crate) struct Detached {
    pub(crate) expr: ExprId,
    /// The type that the expression has by itself.
    pub(crate) own: Term,
    /// What its surroundings ask of it.
    pub(crate) expected: Expected,
}

/// A member of a structure, and the member of a signature that it implements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tie {
    pub(crate) actual: Origin,
    pub(crate) wanted: Origin,
}

/// A weak variable that an item meets, and its term there.
#[derive(Clone, Copy)]
pub(crate) struct WeakVariable {
    pub(crate) id: WeakId,
    pub(crate) term: Term,
}
