//! What an item says of itself without inference. It holds no range and nothing of any body.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use surmise_base::{Db, Item, Name};

use super::{BindingId, BindingKind, Code, Expr, ItemKind, Mode, Resolver, Unit, lower};
use crate::ty::{Signature, Slot, Ty};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) kind: ItemKind,
    /// As written; [`parent`](super::parent) is safe to follow.
    pub(crate) parent: Option<Ty>,
    pub(crate) passes_arguments_on: bool,
    /// By [`Unit::member`].
    pub(crate) members: SmallVec<[Member; 1]>,
    /// The first of each name.
    pub(crate) methods: FxHashMap<Name, u32>,
    pub(crate) attributes: FxHashMap<Name, Attribute>,
    /// Of a type, since the initialisers of its subtypes may name them.
    pub(crate) parameter_names: Vec<Name>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) name: Name,
    /// With [`Ty::Pending`] wherever an annotation was left out.
    pub(crate) written: Arc<Signature>,
    pub(crate) modes: SmallVec<[Mode; 8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attribute {
    pub(crate) index: usize,
    /// The parameter that it is set to, when neither is annotated.
    pub(crate) stores: Option<usize>,
}

impl Declaration {
    pub(crate) fn name(&self) -> &Name {
        &self.members[0].name
    }

    /// Like [`Unit::body`], it falls back on the item's own.
    pub(crate) fn member(&self, unit: Unit) -> &Member {
        self.members.get(unit.member as usize).unwrap_or(&self.members[0])
    }
}

#[salsa::tracked]
pub(crate) fn declaration(db: &dyn Db, item: Item) -> Declaration {
    let lowered = lower(db, item);
    let resolver = |unit: Unit| Resolver::new(db, unit, &lowered.bodies[unit.member as usize].code);
    let own = resolver(Unit::of(item));
    let members: SmallVec<[Member; 1]> =
        Unit::all(db, item).map(|unit| member(unit, lowered.kind, resolver(unit))).collect();
    let methods = (0..members.len() as u32).zip(&members).skip(1).rev();
    let attribute = |(index, &binding): (usize, &BindingId)| {
        let attribute = Attribute { index, stores: stored_parameter(own.code, binding) };
        (own.code.bindings[binding].name.clone(), attribute)
    };
    let parameters = own.code.parameters[..own.code.arity].iter();
    let parameters = parameters.filter(|_| lowered.kind == ItemKind::Type);
    Declaration {
        kind: lowered.kind,
        parent: own.code.parent.as_ref().map(|parent| own.ty(parent.ty)),
        passes_arguments_on: own.code.parent.as_ref().is_some_and(|it| it.construction.is_none()),
        methods: methods.map(|(index, member)| (member.name.clone(), index)).collect(),
        attributes: own.code.attributes.iter().enumerate().rev().map(attribute).collect(),
        parameter_names: parameters.map(|&it| own.code.bindings[it].name.clone()).collect(),
        members,
    }
}

fn member(unit: Unit, kind: ItemKind, resolver: Resolver<'_>) -> Member {
    let code = resolver.code;
    // A protocol has no body to infer from; `check` reports what it leaves out.
    let left_out = if kind == ItemKind::Protocol { Ty::Error } else { Ty::Pending };
    let written = |annotation: Option<_>| annotation.map_or(left_out.clone(), |it| resolver.ty(it));
    let own_parameters = code.parameters[..code.arity].iter().map(|&it| &code.bindings[it]);
    let result = match kind {
        ItemKind::Type | ItemKind::Protocol if !unit.is_method() => Ty::Declared(unit.item),
        ItemKind::Expression | ItemKind::Junk => Ty::Object,
        _ => written(code.result),
    };
    let signature = Signature {
        parameters: own_parameters.clone().map(|it| Slot::closed(written(it.annotation))).collect(),
        result,
        attributes: code
            .attributes
            .iter()
            .map(|&it| written(code.bindings[it].annotation))
            .collect(),
    };
    let modes = own_parameters.map(|it| match it.kind {
        BindingKind::Parameter(_, mode) if kind == ItemKind::Macro => mode,
        _ => Mode::Value,
    });
    Member { name: code.name.clone(), written: Arc::new(signature), modes: modes.collect() }
}

fn stored_parameter(code: &Code, attribute: BindingId) -> Option<usize> {
    let unannotated = |id: BindingId| Some(&code.bindings[id]).filter(|it| it.annotation.is_none());
    let BindingKind::Attribute(value) = unannotated(attribute)?.kind else { return None };
    let Expr::Local(source) = code.exprs[value] else { return None };
    let BindingKind::Parameter(index, _) = unannotated(source)?.kind else { return None };
    Some(index)
}
