//! Inheritance, cut wherever following it would not end.

use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Item};

use super::{ItemKind, Unit, declaration};
use crate::ty::Ty;

/// Every method lookup climbs the chain, so its length counts as nesting.
const MAX_DEPTH: usize = 1_024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineageFault {
    /// `is_reported` on one type of each cycle, and on the first that is too deep.
    Cycle {
        is_reported: bool,
    },
    TooDeep {
        is_reported: bool,
    },
    /// The parent is not something that this can inherit from or extend.
    WrongParent,
}

#[salsa::tracked]
fn endless_lineages(db: &dyn Db, file: File) -> FxHashMap<Item, LineageFault> {
    let mut faults = FxHashMap::default();
    // `None` while the item is on the path being climbed.
    let mut depths = FxHashMap::<Item, Option<usize>>::default();
    let mut too_deep = 0;
    for &item in file.items(db).iter().filter(|&&it| declaration(db, it).parent.is_some()) {
        let mut path = Vec::new();
        let mut next = Some(item);
        while let Some(item) = next.filter(|it| !depths.contains_key(it)) {
            depths.insert(item, None);
            path.push(item);
            next = declaration(db, item).parent.as_ref().and_then(Ty::item);
        }
        let cycle = path.iter().skip_while(|&&it| Some(it) != next).enumerate();
        faults.extend(
            cycle.map(|(index, &it)| (it, LineageFault::Cycle { is_reported: index == 0 })),
        );
        let mut depth = next.and_then(|it| depths[&it]).unwrap_or(0);
        for item in path.into_iter().rev() {
            depth += 1;
            if depth > MAX_DEPTH && !faults.contains_key(&item) {
                faults.insert(item, LineageFault::TooDeep { is_reported: too_deep == 0 });
                too_deep += 1;
            }
            depths.insert(item, Some(depth));
        }
    }
    faults
}

#[salsa::tracked(returns(copy))]
pub(crate) fn lineage_fault(db: &dyn Db, item: Item) -> Option<LineageFault> {
    let own = declaration(db, item);
    let suits = match own.parent.as_ref()? {
        Ty::Declared(parent) => declaration(db, *parent).kind == own.kind,
        Ty::Object | Ty::Range => own.kind == ItemKind::Type,
        Ty::AnyIterable | Ty::Enumerable => own.kind == ItemKind::Protocol,
        other => other.is_unknown(),
    };
    match suits {
        true => endless_lineages(db, File::only(db)).get(&item).copied(),
        false => Some(LineageFault::WrongParent),
    }
}

/// `Object` if none is written, and the error type if the one written is at fault.
pub(crate) fn parent(db: &dyn Db, item: Item) -> Ty {
    match &declaration(db, item).parent {
        None => Ty::Object,
        Some(_) if lineage_fault(db, item).is_some() => Ty::Error,
        Some(parent) => parent.clone(),
    }
}

/// `ty`, then its ancestors up to the first that is not declared in the file.
pub(crate) fn ancestors(db: &dyn Db, ty: Ty) -> impl Iterator<Item = Ty> {
    std::iter::successors(Some(ty), move |ty| Some(parent(db, ty.item()?)))
}

/// The type whose parameters `new` takes for `ty`.
pub(crate) fn constructor(db: &dyn Db, ty: Ty) -> Ty {
    let has_own = |ty: &Ty| ty.item().is_none_or(|it| !declaration(db, it).passes_arguments_on);
    ancestors(db, ty).find(has_own).unwrap_or(Ty::Error)
}

/// The constructor whose parameters a type's initialisers see, if the type has none of its own.
pub(crate) fn inherited_constructor(db: &dyn Db, unit: Unit) -> Option<Unit> {
    let own = declaration(db, unit.item);
    let inherits = !unit.is_method() && own.passes_arguments_on && !own.attributes.is_empty();
    inherits.then(|| constructor(db, Ty::Declared(unit.item)).item())?.map(Unit::of)
}

/// The nearest declared ancestor's method of the same name.
pub(crate) fn overridden(db: &dyn Db, method: Unit) -> Option<Unit> {
    let name = &declaration(db, method.item).member(method).name;
    let above = ancestors(db, Ty::Declared(method.item)).skip(1).take_while(|_| method.is_method());
    above.filter_map(|ty| ty.item()).find_map(|item| {
        declaration(db, item).methods.get(name).map(|&member| Unit { item, member })
    })
}
