//! Help with writing code from its types: holes, their fillings, cases, and what to complete.
//!
//! `scope` lists the names at a place, `fitting` compares types, and `forms` gives the ways to
//! build a type's values. The assists here are proposals, which `ide` checks before it offers them.

mod cases;
mod desk;
mod effects;
mod fills;
mod fitting;
mod forms;
mod holes;
mod position;
mod prospect;
mod refactoring;
mod scope;
mod stock;

use surmise_base::assist::Assist;
use surmise_base::{Db, Item};
use surmise_syntax::TextRange;

use self::desk::Desk;
pub(crate) use self::holes::report_holes;
pub(crate) use self::prospect::prospect;
pub(crate) use self::refactoring::Moves;
use super::solution;
use crate::hir::ExprKind;

pub(crate) fn assists(db: &dyn Db, item: Item, selection: TextRange) -> Vec<Assist> {
    let desk = Desk::new(solution(db, item));
    let mut exprs = desk.solution.body.exprs.iter();
    let hole = exprs
        .find(|(_, it)| it.kind == ExprKind::Placeholder && it.range.contains_range(selection));
    let mut assists = hole.map(|(hole, _)| fills::fills(&desk, hole)).unwrap_or_default();
    assists.extend(cases::splits(&desk, selection));
    assists
}
