//! What an item offers to the others, and which of them its names lead to.
//!
//! A name must be declared before it is used, so every link that is followed points up the file,
//! and source order is dependency order.

use surmise_base::{Db, Item, Key, name_index};

use super::{Body, Expr, ExprKind, Qualifier, Root, StmtKind, lower};
use crate::built_in;
use crate::edition::Feature;

/// All that the file as a whole needs to know of an item. An edit in a body rarely changes it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Outline {
    pub(crate) kind: ItemKind,
    pub(crate) keys: Box<[Key]>,
    /// It uses 2020's early spelling.
    pub(crate) is_early: bool,
    /// What it exports may depend on another item's value. Not so for most routines, whose headers name only types.
    pub(crate) may_chain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Definition,
    Prototype,
    /// An alias or a struct.
    Type,
    /// A variable with a constant value and without `var`.
    Global {
        is_qualified: bool,
    },
    /// Anything that belongs in a routine.
    Statement,
}

impl ItemKind {
    pub(crate) fn is_routine(self) -> bool {
        matches!(self, ItemKind::Definition | ItemKind::Prototype)
    }

    fn of(body: &Body, is_broken: bool) -> ItemKind {
        match &body.root {
            Root::Routine(routine) if routine.body.is_some() || is_broken => ItemKind::Definition,
            Root::Routine(_) => ItemKind::Prototype,
            Root::Broken => ItemKind::Statement,
            Root::Statement(statement) => match statement.kind {
                StmtKind::Alias(..) | StmtKind::Declare { name: None, .. } => ItemKind::Type,
                StmtKind::Declare { name: Some(name), value: Some(_), .. }
                    if !needs_run_time(body) =>
                {
                    match body.declarations[name].qualifier {
                        Some(Qualifier::Var) => ItemKind::Statement,
                        other => ItemKind::Global { is_qualified: other.is_some() },
                    }
                }
                _ => ItemKind::Statement,
            },
        }
    }
}

/// Whether it has a vector or calls a built-in. Only a file with no routines asks, and there any
/// other call is a struct literal.
fn needs_run_time(body: &Body) -> bool {
    let calls_built_in = |expr: &Expr| match &expr.kind {
        ExprKind::Call(call) => built_in::is_known(&body.uses[call.callee].name),
        _ => false,
    };
    body.features.iter().any(|it| it.form == Feature::VectorType)
        || body.exprs.values().any(calls_built_in)
}

#[salsa::tracked]
pub(crate) fn outline(db: &dyn Db, item: Item) -> Outline {
    let body = lower(db, item);
    let kind = ItemKind::of(body, item.is_broken(db));
    let exports = body.exports.iter().map(|&id| &body.declarations[id]);
    Outline {
        kind,
        keys: exports.map(|it| it.key()).collect(),
        is_early: body.features.iter().any(|it| it.form.is_early()),
        may_chain: !matches!(&body.root, Root::Routine(routine) if !routine.header_names_value),
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Links {
    /// For each of [`Body::free`].
    pub(crate) free: Box<[Link]>,
    /// For each of [`Body::exports`], the nearest item above that declares the same name.
    pub(crate) earlier: Box<[Option<Item>]>,
    /// It is a prototype, and no other item has its name.
    pub(crate) lacks_definition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Above(Item),
    /// Declared only by this item or by one below it.
    TooLate(Item),
    Unknown,
}

/// Keeps a change to the file's names from reaching the items that it does not concern.
#[salsa::tracked]
pub(crate) fn links(db: &dyn Db, item: Item) -> Links {
    let body = lower(db, item);
    let outline = outline(db, item);
    let index = name_index(db);
    let above = |key: &Key| match index.all(key) {
        [] => None,
        [only] if *only == item => None,
        _ => index.last_before(db, key, item),
    };
    let link = |key: &Key| match above(key) {
        Some(item) => Link::Above(item),
        None => index.first(key).map_or(Link::Unknown, Link::TooLate),
    };
    Links {
        free: body.free.iter().map(link).collect(),
        earlier: outline.keys.iter().map(above).collect(),
        lacks_definition: outline.kind == ItemKind::Prototype
            && outline.keys.iter().any(|key| index.all(key).len() == 1),
    }
}
