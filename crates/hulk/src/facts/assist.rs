//! Completion and signature help.

use surmise_base::{Completion, Completions, Db, Item, Name, Signature, SymbolKind, name_index};
use surmise_syntax::{TextRange, TextSize};

use super::{Part, kind_of_built_in};
use crate::built_in::{self, BuiltIn};
use crate::hir::{
    Binding, BindingKind, Expr, ExprId, ItemKind, METHODS, Mode, TYPES, TypeRef, Unit, ancestors,
    constructor, declaration, inherited_constructor, overridden,
};
use crate::infer::{Lookup, World, final_signature};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

pub(crate) fn completions(db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
    let completion = |name: &str, kind, ty: &Ty| Completion {
        name: name.into(),
        kind,
        ty: ty.text(db).map(|it| it.text),
        declaration: None,
    };
    let mut built_in: Vec<_> = built_in::VALUES
        .iter()
        .map(|it| completion(it.name, kind_of_built_in(it), &it.ty()))
        .collect();
    let Some((item, offset)) = place else { return Completions::Also(built_in) };
    let holding =
        Unit::all(db, item).filter(|it| it.body(db).places.extent.contains_inclusive(offset));
    let view = View::new(db, holding.last().unwrap_or(Unit::of(item)));

    if let Some(receiver) = receiver_before(view, offset) {
        return Completions::Only(match view.ty(receiver) {
            // A parameter with no other use gets its type from the method that is about to be written.
            ty if ty.is_unknown() && is_parameter(view, receiver) => every_method(db),
            ty => members(view, ty),
        });
    }
    let names = view
        .code
        .type_refs
        .iter()
        .filter(|(_, it)| matches!(it, TypeRef::Named(_) | TypeRef::Missing));
    let next = names
        .map(|(id, _)| view.places.type_ref(id))
        .filter(|it| it.end() >= offset)
        .min_by_key(|it| it.start());
    let gap = next.map(|name| item.source(db, TextRange::new(offset, name.start().max(offset))));
    if let Some(name) = next.filter(|_| gap.is_some_and(|gap| gap.trim().is_empty())) {
        return Completions::Only(type_names(db, item, name));
    }
    if let Some(owner) = inherited_constructor(db, view.unit).map(|it| View::new(db, it)) {
        let parameters = owner.code.parameters[..owner.code.arity].iter();
        let is_in_initialiser = |&it: &_| view.places.binding(it).extent.contains_inclusive(offset);
        if view.code.attributes.iter().any(is_in_initialiser) {
            built_in.extend(parameters.map(|&it| {
                let ty = owner.inference.typing.binding(it);
                completion(&owner.code.bindings[it].name, SymbolKind::Parameter, ty)
            }));
        }
    }
    let receiver = view.code.bindings.iter().find(|(_, it)| it.kind == BindingKind::Receiver);
    if receiver.is_some_and(|(id, _)| view.places.binding(id).scope.contains_inclusive(offset)) {
        built_in.insert(0, completion("self", SymbolKind::Variable, &Ty::Declared(item)));
        let above = overridden(db, view.unit).map(|it| final_signature(db, it).function_type());
        built_in.extend(above.map(|ty| completion("base", SymbolKind::Method, &ty)));
    }
    Completions::Also(built_in)
}

/// The types that may stand at `place`, which the keyword before it can narrow down.
fn type_names(db: &dyn Db, item: Item, place: TextRange) -> Vec<Completion> {
    let tokens = || item.syntax::<Kind>(db).all_tokens().filter(|it| !it.is_trivia());
    let before = tokens().take_while(|it| it.range().end() <= place.start()).last();
    let after = tokens().find(|it| it.range().start() >= place.end());
    let world = World::inferred(db);
    let is_other = |ty: &Ty| ancestors(db, ty.clone()).all(|it| it.item() != Some(item));
    let can_be_made = |ty: &Ty| !ty.is_value_type() && !world.is_protocol(ty);
    let suits = |ty: &Ty| match before.map(|it| it.kind()) {
        // A vector may be made of anything.
        Some(Kind::New) => can_be_made(ty) || after.is_some_and(|it| it.kind() == Kind::LBracket),
        Some(Kind::Inherits) => can_be_made(ty) && is_other(ty),
        Some(Kind::Extends) => world.is_protocol(ty) && is_other(ty),
        _ => true,
    };
    let declared =
        name_index(db).in_namespace(TYPES).map(|(name, it)| (name.clone(), Ty::Declared(it)));
    let built_in = built_in::TYPES.iter().map(|(name, ty)| (Name::new(name), ty.clone()));
    let completion = |(name, ty): (Name, Ty)| {
        let kind = if world.is_protocol(&ty) { SymbolKind::Protocol } else { SymbolKind::Type };
        Completion { name, kind, ty: None, declaration: None }
    };
    declared.chain(built_in).filter(|(_, ty)| suits(ty)).map(completion).collect()
}

/// The expression before the `.` that the cursor follows.
fn receiver_before(view: View<'_>, offset: TextSize) -> Option<ExprId> {
    view.code.exprs.iter().find_map(|(id, expr)| {
        let &Expr::Member { receiver, .. } = expr else { return None };
        let after_receiver = TextRange::new(
            view.places.expr(receiver).range.end(),
            view.places.expr(id).range.end(),
        );
        let typed = after_receiver
            .contains_inclusive(offset)
            .then(|| TextRange::new(after_receiver.start(), offset))?;
        view.unit.item.source(view.db, typed).contains('.').then_some(receiver)
    })
}

fn is_parameter(view: View<'_>, expr: ExprId) -> bool {
    matches!(view.code.exprs[expr], Expr::Local(binding)
        if matches!(view.code.bindings[binding], Binding { kind: BindingKind::Parameter(..), annotation: None, .. }))
}

fn every_method(db: &dyn Db) -> Vec<Completion> {
    let names = name_index(db).in_namespace(METHODS);
    names.map(|(name, _)| Completion::bare(name.clone(), SymbolKind::Method)).collect()
}

fn members(view: View<'_>, ty: &Ty) -> Vec<Completion> {
    let db = view.db;
    let world = World::inferred(view.db);
    let spelt = |ty: &Ty| ty.text(db).map(|it| it.text);
    let mut members = Vec::new();
    if !ty.is_unknown() && world.conforms(ty, &Ty::Declared(view.unit.item)) {
        let own = View::new(db, Unit::of(view.unit.item));
        members.extend(own.code.attributes.iter().map(|&it| Completion {
            name: own.code.bindings[it].name.clone(),
            kind: SymbolKind::Attribute,
            ty: spelt(own.inference.typing.binding(it)),
            declaration: None,
        }));
    }
    for name in world.method_names(ty) {
        if let Lookup::Found(signature, _) = world.method(ty, &name) {
            members.push(Completion {
                name,
                kind: SymbolKind::Method,
                ty: spelt(&signature.function_type()),
                declaration: None,
            });
        }
    }
    members
}

pub(crate) fn signature(db: &dyn Db, item: Item, call: u32) -> Option<Signature> {
    let (view, Part::Expr(call)) = Part::find(db, item, call)? else { return None };
    let callee = match view.code.exprs[call] {
        Expr::Call { callee, .. } => callee,
        Expr::New { ty, .. } => {
            return Some(declared_signature(db, Unit::of(view.resolver().ty(ty).item()?)));
        }
        _ => return None,
    };
    if let Some(unit) = view.declared_callee(callee) {
        return Some(declared_signature(db, unit));
    }
    let name = match view.code.exprs[callee] {
        Expr::Global(name) if let Some(value) = built_in::value(view.code.mentioned(name)) => {
            return built_in_signature(db, value);
        }
        Expr::Member { name, .. } => view.code.mentioned(name),
        Expr::Local(binding) => &view.code.bindings[binding].name,
        _ => "",
    };
    let Lookup::Found(signature, _) = World::inferred(db).method(view.ty(callee), "invoke") else {
        return None;
    };
    Some(labelled(
        db,
        name,
        signature.parameters.iter().map(|it| it.ty.spelt(db)),
        Some(&signature.result),
    ))
}

/// For a type, that of the constructor that it has or takes over.
pub(super) fn declared_signature(db: &dyn Db, unit: Unit) -> Signature {
    let owner = declaration(db, unit.item);
    let is_constructor =
        !unit.is_method() && matches!(owner.kind, ItemKind::Type | ItemKind::Protocol);
    let inherited =
        is_constructor.then(|| constructor(db, Ty::Declared(unit.item)).item()).flatten();
    let view = View::new(db, inherited.map_or(unit, Unit::of));
    let parameters = view.code.parameters[..view.code.arity].iter().map(|&id| {
        let binding = &view.code.bindings[id];
        let mark = match binding.kind {
            BindingKind::Parameter(_, Mode::Block) => "*",
            BindingKind::Parameter(_, Mode::Variable) => "@",
            BindingKind::Parameter(_, Mode::Placeholder) => "$",
            _ => "",
        };
        format!("{mark}{}{}", binding.name, annotation(db, view.inference.typing.binding(id)))
    });
    labelled(
        db,
        &owner.member(unit).name,
        parameters,
        (!is_constructor).then_some(&view.inference.signature.result),
    )
}

pub(super) fn built_in_signature(db: &dyn Db, value: &BuiltIn) -> Option<Signature> {
    let parameters =
        value.parameters?.iter().map(|(name, ty)| format!("{name}{}", annotation(db, ty)));
    Some(labelled(db, value.name, parameters, Some(&value.result)))
}

fn labelled(
    db: &dyn Db,
    name: &str,
    parameters: impl Iterator<Item = String>,
    result: Option<&Ty>,
) -> Signature {
    let after = format!("){}", result.map(|ty| annotation(db, ty)).unwrap_or_default());
    Signature {
        before: format!("{name}("),
        parameters: parameters.collect(),
        separator: ", ",
        after,
    }
}

fn annotation(db: &dyn Db, ty: &Ty) -> String {
    if ty.is_unknown() { String::new() } else { format!(": {}", ty.spelt(db)) }
}
