//! Enlarging the target of a coercion whose source is not known yet.
//!
//! In `fun x -> (x :> t)` nothing says what `x` is, so subtyping cannot be checked. As the compiler
//! does, we build a type of which the subtypes of `t` are instances, and unify the source with that.
//! An object's row is opened, and a variant's tags become merely possible.

use surmise_base::Name;
use surmise_unify::{Term, View};

use crate::hir::RowKind;
use crate::infer::table::Table;
use crate::types::{Head, Presence, Row, TypeId};

/// Rows nested deeper than this in the target must match exactly.
const ENLARGED_ROWS: usize = 2;
/// A bound on recursion over the target.
const MAX_DEPTH: usize = 64;

/// Where in the target a part stands.
#[derive(Clone, Copy)]
struct Position {
    /// Whether the source's part must be below the target's here, and not above it.
    is_positive: bool,
    rows_left: usize,
    depth: usize,
}

/// An abbreviation whose expansion is being enlarged.
struct Expanding {
    id: TypeId,
    /// What its recursive uses become, if they stand for the type of `self`.
    recursive_use: Option<Term>,
}

/// A class whose type is being enlarged. Where its methods have the type of `self`, those of a
/// subclass have the subclass. Where they name the class, so do those of a subclass.
struct Class<'a> {
    id: TypeId,
    enlarged: Term,
    self_methods: &'a [Name],
}

/// A type of which the subtypes of `target` are instances.
pub(crate) fn enlarge(table: &mut Table<'_>, target: Term) -> Term {
    let start = Position { is_positive: true, rows_left: ENLARGED_ROWS, depth: 0 };
    enlarged(table, target, start, &mut Vec::new()).unwrap_or(target)
}

/// The enlarged form of a part of the target; `None` if that is the part itself. The abbreviations
/// around it are `inside`.
fn enlarged(
    table: &mut Table<'_>,
    ty: Term,
    outer: Position,
    inside: &mut Vec<Expanding>,
) -> Option<Term> {
    table.spend(1);
    let position = Position { depth: outer.depth + 1, ..outer };
    let View::Apply(head, arguments) = table.view(ty) else { return None };
    let head = head.clone();
    let arguments = arguments.to_vec();
    match head {
        _ if position.depth > MAX_DEPTH || table.is_exhausted() => None,
        Head::Named(id) if id.is_abbreviation => match inside.iter().find(|it| it.id == id) {
            Some(outer) => outer.recursive_use.filter(|_| position.is_positive),
            None => enlarged_abbreviation(table, ty, id, position, inside),
        },
        Head::Row(_) => enlarged_row(table, Row::of(table, ty)?, None, position, inside),
        Head::Arrow(_) | Head::Tuple | Head::LabelledTuple(_) | Head::Named(_) => {
            let mut parts = arguments.clone();
            for (index, part) in parts.iter_mut().enumerate() {
                let variance = table.catalog().variance(&head, index);
                let position = Position {
                    is_positive: position.is_positive == variance.is_positive,
                    ..position
                };
                *part = match (variance.is_positive, variance.is_negative) {
                    (true, true) => *part,
                    (false, false) => table.variable(),
                    _ => enlarged(table, *part, position, inside).unwrap_or(*part),
                };
            }
            (parts != arguments).then(|| table.apply(head, &parts))
        }
        _ => None,
    }
}

fn enlarged_abbreviation(
    table: &mut Table<'_>,
    ty: Term,
    id: TypeId,
    position: Position,
    inside: &mut Vec<Expanding>,
) -> Option<Term> {
    let expansion = table.expand_head(ty);
    let row = Row::of(table, expansion);
    let declaration = table.declaration(table.catalog().original(id));
    if let Some(row) = row.clone().filter(|_| declaration.is_class) {
        let class =
            Class { id, enlarged: table.variable(), self_methods: &declaration.self_methods };
        let enlarged = enlarged_row(table, row.named(Some(ty)), Some(&class), position, inside);
        table.equate(class.enlarged, enlarged.unwrap_or(ty));
        return enlarged;
    }
    inside.push(Expanding { id, recursive_use: None });
    let enlarged = match row {
        Some(row) => enlarged_row(table, row.named(None), None, position, inside),
        None if expansion == table.find(ty) => None,
        None => enlarged(table, expansion, position, inside),
    };
    inside.pop();
    enlarged
}

fn enlarged_row(
    table: &mut Table<'_>,
    row: Row,
    class: Option<&Class<'_>>,
    outer: Position,
    inside: &mut Vec<Expanding>,
) -> Option<Term> {
    let position =
        Position { rows_left: outer.rows_left.checked_sub(1).filter(|_| row.is_exact())?, ..outer };
    let mut name = row.name;
    let mut members = Vec::new();
    for member in &row.members {
        let mut types = member.types.clone();
        let around = inside.len();
        if let Some(class) = class.filter(|it| it.self_methods.contains(member.name())) {
            inside.push(Expanding { id: class.id, recursive_use: Some(class.enlarged) });
        }
        if let [ty] = &mut types[..]
            && let Some(enlarged) = enlarged(table, *ty, position, inside)
        {
            name = name.filter(|_| inside.iter().any(|it| it.recursive_use == Some(enlarged)));
            *ty = enlarged;
        }
        inside.truncate(around);
        let presence = match (row.kind, position.is_positive) {
            (RowKind::Variant, true) => {
                Presence::Possible { is_constant: member.is_constant(), is_matched: false }
            }
            _ => member.presence,
        };
        members.push(member.with(table, presence, &types));
    }
    let enlarged = match (row.kind, position.is_positive) {
        (RowKind::Variant, true) | (RowKind::Object, false) => {
            Row::closed(table, row.kind, members)
        }
        _ => Row::open(table, row.kind, members),
    };
    Some(enlarged.named(name).build(table))
}
