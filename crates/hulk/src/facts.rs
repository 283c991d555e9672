//! What `ide` asks of an item: its symbols, references, hints and calls.

mod assist;
mod describe;
mod prospect;
mod refactoring;
mod trace;

pub(crate) use assist::{completions, signature};
pub(crate) use describe::describe;
pub(crate) use prospect::prospect;
pub(crate) use refactoring::Moves;
use surmise_base::{
    Call, Db, Expression, Facts, Hint, HintKind, Item, Key, Reference, Scope, Span, Symbol,
    SymbolKind, TypedExpression, name_index,
};
use surmise_syntax::{Element, TextRange, TextSize};
pub(crate) use trace::trace;

use crate::built_in;
use crate::hir::{
    BindingId, BindingKind, Code, Expr, ExprId, ItemKind, METHODS, TYPES, TypeRef, TypeRefId, Unit,
    declaration, index_of, overridden, parent,
};
use crate::infer::{Target, World};
use crate::reasons::View;
use crate::syntax::Kind;
use crate::ty::Ty;

/// Anything in a body that `ide` can ask about. An item numbers them all, body after body.
#[derive(Clone, Copy)]
enum Part {
    Body,
    Binding(BindingId),
    Expr(ExprId),
    Type(TypeRefId),
}

impl Part {
    fn count(code: &Code) -> usize {
        1 + code.bindings.len() + code.exprs.len() + code.type_refs.len()
    }

    fn number(self, code: &Code) -> usize {
        match self {
            Part::Body => 0,
            Part::Binding(id) => 1 + index_of(id),
            Part::Expr(id) => 1 + code.bindings.len() + index_of(id),
            Part::Type(id) => 1 + code.bindings.len() + code.exprs.len() + index_of(id),
        }
    }

    fn find(db: &dyn Db, item: Item, id: u32) -> Option<(View<'_>, Part)> {
        fn nth<T>(rest: &mut usize, arena: &la_arena::Arena<T>) -> Option<la_arena::Idx<T>> {
            let found =
                (*rest < arena.len()).then(|| la_arena::Idx::from_raw((*rest as u32).into()));
            *rest = rest.saturating_sub(arena.len());
            found
        }
        let mut rest = id as usize;
        Unit::all(db, item).find_map(|unit| {
            let code = &unit.body(db).code;
            let part = match rest.checked_sub(1) {
                None => Part::Body,
                Some(after_body) => {
                    rest = after_body;
                    (nth(&mut rest, &code.bindings).map(Part::Binding))
                        .or_else(|| nth(&mut rest, &code.exprs).map(Part::Expr))
                        .or_else(|| nth(&mut rest, &code.type_refs).map(Part::Type))?
                }
            };
            Some((View::new(db, unit), part))
        })
    }
}

pub(crate) fn facts(db: &dyn Db, item: Item) -> Facts {
    let lists = argument_lists(db, item);
    let mut facts = Facts::default();
    let mut first_id = 0;
    for unit in Unit::all(db, item) {
        let view = View::new(db, unit);
        let mut collector = Collector { view, first_id, lists: &lists, facts: &mut facts };
        collector.own_symbol();
        view.code.bindings.iter().for_each(|(id, _)| collector.binding(id));
        view.code.exprs.iter().for_each(|(id, _)| collector.expr(id));
        view.code.type_refs.iter().for_each(|(id, _)| collector.type_ref(id));
        first_id += Part::count(view.code);
    }
    facts
}

pub(crate) fn expression_types(db: &dyn Db, item: Item) -> Vec<TypedExpression> {
    let of_body = |view: View<'_>| -> Vec<_> {
        // The arguments for a parent are lowered as a `new` that nobody wrote.
        let construction = view.code.parent.as_ref().and_then(|it| it.construction);
        let written = view.code.exprs.iter().filter(|&(id, _)| Some(id) != construction);
        let typed = |(id, _)| {
            TypedExpression::new(view.span(id).range, view.ty(id).text(db).map(|it| it.text))
        };
        written.map(typed).collect()
    };
    Unit::all(db, item).flat_map(|unit| of_body(View::new(db, unit))).collect()
}

/// A [`Call`] with no id for each argument list, in source order, with where the list starts.
fn argument_lists(db: &dyn Db, item: Item) -> Vec<(TextSize, Call)> {
    let list = |element| match element {
        Element::Node(node) if element.kind() == Kind::Arguments => {
            let start = node.token(Kind::LParen)?.range();
            let end = node.token(Kind::RParen).map_or(node.range().end(), |it| it.range().start());
            let commas =
                node.tokens().filter(|it| it.kind() == Kind::Comma).map(|it| it.range().end());
            Some((
                start.start(),
                Call {
                    id: 0,
                    range: TextRange::new(start.end(), end),
                    boundaries: commas.collect(),
                },
            ))
        }
        _ => None,
    };
    item.syntax::<Kind>(db).descendants().filter_map(list).collect()
}

struct Collector<'a> {
    view: View<'a>,
    first_id: usize,
    lists: &'a [(TextSize, Call)],
    facts: &'a mut Facts,
}

impl Collector<'_> {
    fn id(&self, part: Part) -> u32 {
        (self.first_id + part.number(self.view.code)) as u32
    }

    fn own_symbol(&mut self) {
        let View { db, unit, code, places, inference } = self.view;
        if code.name.is_empty() {
            return;
        }
        let kind = kind_of(db, unit);
        self.facts.symbols.push(Symbol {
            extent: places.extent,
            top_level: !unit.is_method(),
            // Types are offered only where a type goes.
            scope: if matches!(kind, SymbolKind::Function | SymbolKind::Macro) {
                Scope::File
            } else {
                Scope::Member
            },
            ty: type_of_body(self.view).text(db),
            tied_to: if unit.is_method() { ties(self.view) } else { Vec::new() },
            ..Symbol::new(self.id(Part::Body), code.name.clone(), kind, places.name)
        });
        if code.root.is_some() && code.result.is_none() {
            self.hint(
                HintKind::Result,
                places.name,
                places.result_slot,
                &inference.signature.result,
                true,
            );
        }
    }

    fn binding(&mut self, id: BindingId) {
        let binding = &self.view.code.bindings[id];
        let place = self.view.places.binding(id);
        if binding.name.is_empty() || binding.kind == BindingKind::Receiver {
            return;
        }
        let ty = self.view.inference.typing.binding(id);
        let (kind, hint) = kinds_of(binding.kind);
        let placeholder = self.view.code.placeholder_defined_by(id);
        self.facts.symbols.push(Symbol {
            extent: place.extent,
            scope: if kind == SymbolKind::Attribute {
                Scope::Member
            } else {
                Scope::Local(place.scope)
            },
            ty: ty.text(self.view.db),
            tied_to: placeholder.map(|it| self.view.binding_span(it)).into_iter().collect(),
            ..Symbol::new(self.id(Part::Binding(id)), binding.name.clone(), kind, place.name)
        });
        if binding.annotation.is_none() {
            let takes_annotation =
                !matches!(binding.kind, BindingKind::Element(_) | BindingKind::Position);
            self.hint(hint, place.name, place.name.end(), ty, takes_annotation);
        }
    }

    fn hint(
        &mut self,
        kind: HintKind,
        symbol: TextRange,
        offset: TextSize,
        ty: &Ty,
        takes_annotation: bool,
    ) {
        let Some(text) = ty.text(self.view.db) else { return };
        let is_valid = takes_annotation && ty.is_writable(self.view.db);
        let edits = is_valid
            .then(|| (TextRange::empty(offset), format!(": {}", text.text)))
            .into_iter()
            .collect();
        self.facts.hints.push(Hint {
            kind,
            symbol,
            offset,
            before: ": ",
            ty: text,
            after: "",
            edits,
        });
    }

    fn expr(&mut self, id: ExprId) {
        let view = self.view;
        let place = view.places.expr(id);
        if !place.range.is_empty() {
            self.facts
                .expressions
                .push(Expression { id: self.id(Part::Expr(id)), range: place.range });
        }
        match (&view.code.exprs[id], view.inference.typing.target(id)) {
            (_, Some(Target::Placeholder(argument))) if argument == id => self.placeholder(id),
            (Expr::Call { .. } | Expr::New { .. }, _) => {
                if let Ok(index) =
                    self.lists.binary_search_by_key(&place.focus.start(), |&(start, _)| start)
                {
                    self.facts
                        .calls
                        .push(Call { id: self.id(Part::Expr(id)), ..self.lists[index].1.clone() });
                }
            }
            (Expr::Lambda { result: None, .. }, _) => {
                let result = view.ty(id).parts().map_or(&Ty::Error, |parts| parts.last());
                self.hint(HintKind::Result, place.focus, place.focus.end(), result, true);
            }
            (&Expr::Assign { target, .. }, _) => {
                let written = view.places.expr(target).focus;
                let mut recent = self
                    .facts
                    .references
                    .iter_mut()
                    .rev()
                    .take_while(|it| it.range.end() > written.start());
                recent.find(|it| it.range == written).into_iter().for_each(|it| it.is_write = true);
            }
            _ => {
                let named = referent(view, id);
                self.facts
                    .references
                    .extend(named.map(|(kind, target)| Reference::new(place.focus, kind, target)));
            }
        }
    }

    /// The name given for a macro's `$` parameter declares a variable for the whole call.
    fn placeholder(&mut self, argument: ExprId) {
        let view = self.view;
        let range = view.places.expr(argument).range;
        let mut later = view.code.exprs.iter().skip(index_of(argument));
        let call = later.find(
            |(_, it)| matches!(it, Expr::Call { arguments, .. } if arguments.contains(&argument)),
        );
        let name = view.unit.item.source(view.db, range).into();
        self.facts.symbols.push(Symbol {
            scope: Scope::Local(call.map_or(range, |(call, _)| view.places.expr(call).range)),
            ty: view.ty(argument).text(view.db),
            ..Symbol::new(self.id(Part::Expr(argument)), name, SymbolKind::Variable, range)
        });
    }

    fn type_ref(&mut self, id: TypeRefId) {
        let View { db, code, places, .. } = self.view;
        let range = places.type_ref(id);
        self.facts.expressions.push(Expression { id: self.id(Part::Type(id)), range });
        let ty =
            matches!(code.type_refs[id], TypeRef::Named(_)).then(|| self.view.resolver().ty(id));
        if let Some(ty) = ty.filter(|ty| !ty.is_unknown()) {
            let kind = if World::inferred(db).is_protocol(&ty) {
                SymbolKind::Protocol
            } else {
                SymbolKind::Type
            };
            self.facts.references.push(Reference::new(
                range,
                kind,
                ty.item().map(|it| Unit::of(it).name_span(db)),
            ));
        }
    }
}

/// What a name refers to: its kind, and its declaration unless it is built in.
fn referent(view: View<'_>, expr: ExprId) -> Option<(SymbolKind, Option<Span>)> {
    let db = view.db;
    Some(match (&view.code.exprs[expr], view.inference.typing.target(expr)) {
        (_, Some(Target::Placeholder(argument))) => {
            (SymbolKind::Variable, Some(view.span(argument)))
        }
        (_, Some(Target::Method(method))) => (SymbolKind::Method, Some(method.name_span(db))),
        (_, Some(Target::InheritedParameter(owner, index))) => {
            let owner = View::new(db, owner);
            (SymbolKind::Parameter, Some(owner.binding_span(*owner.code.parameters.get(index)?)))
        }
        (_, Some(Target::BuiltInMethod)) => (SymbolKind::Method, None),
        (_, Some(Target::Attribute(index))) => {
            let constructor = Unit::of(view.unit.item).body(db);
            let name = constructor.places.binding(*constructor.code.attributes.get(index)?).name;
            (SymbolKind::Attribute, Some(view.unit.item.span(name)))
        }
        (&Expr::Local(binding), _) => match view.code.bindings[binding].kind {
            BindingKind::Receiver => (SymbolKind::Variable, None),
            kind => (kinds_of(kind).0, Some(view.binding_span(binding))),
        },
        (&Expr::Global(name), _) => match view.resolver().target(name).map(Unit::of) {
            Some(unit) => (kind_of(db, unit), Some(unit.name_span(db))),
            None => (kind_of_built_in(built_in::value(view.code.mentioned(name))?), None),
        },
        _ => return None,
    })
}

/// A type's parent, and the protocols that it has neither from that parent nor through one another.
pub(crate) fn supertypes(db: &dyn Db, item: Item) -> Option<Vec<Span>> {
    let kind = Some(declaration(db, item).kind)
        .filter(|it| matches!(it, ItemKind::Type | ItemKind::Protocol))?;
    let world = World::inferred(db);
    let above = parent(db, item);
    let declared = name_index(db).in_namespace(TYPES).map(|(_, it)| Ty::Declared(it));
    let is_gained = |it: &Ty| {
        kind == ItemKind::Type
            && world.is_protocol(it)
            && world.conforms(&Ty::Declared(item), it)
            && !world.conforms(&above, it)
    };
    let gained: Vec<_> = declared.filter(is_gained).collect();
    let is_extended =
        |it: &&Ty| gained.iter().filter_map(Ty::item).any(|other| parent(db, other) == **it);
    let direct = [&above].into_iter().chain(gained.iter().filter(|it| !is_extended(it)));
    Some(direct.filter_map(Ty::item).map(|it| Unit::of(it).name_span(db)).collect())
}

/// The method that this one overrides, and those that it implements in protocols.
fn ties(view: View<'_>) -> Vec<Span> {
    let View { db, unit, code, .. } = view;
    let protocols =
        protocols_declaring(db, (), code.name.clone()).iter().filter(|&&it| it != unit.item);
    let implemented = protocols
        .filter(|&&protocol| {
            World::inferred(db).has_methods_of(&Ty::Declared(unit.item), &Ty::Declared(protocol))
        })
        .filter_map(|&item| {
            Some(Unit { item, member: *declaration(db, item).methods.get(&code.name)? })
        });
    overridden(db, unit).into_iter().chain(implemented).map(|it| it.name_span(db)).collect()
}

#[salsa::tracked(returns(deref))]
fn protocols_declaring(db: &dyn Db, _: (), method: surmise_base::Name) -> Vec<Item> {
    let declarers = name_index(db).all(&Key { namespace: METHODS, name: method }).iter().copied();
    // Each is compared with every type that has the method.
    const MAX_PROTOCOLS: usize = 32;
    declarers
        .filter(|&item| declaration(db, item).kind == ItemKind::Protocol)
        .take(MAX_PROTOCOLS)
        .collect()
}

/// A type's own name has the type itself.
fn type_of_body(view: View<'_>) -> Ty {
    match kind_of(view.db, view.unit) {
        SymbolKind::Type | SymbolKind::Protocol => Ty::Declared(view.unit.item),
        _ => view.inference.signature.function_type(),
    }
}

fn kind_of(db: &dyn Db, unit: Unit) -> SymbolKind {
    match declaration(db, unit.item).kind {
        _ if unit.is_method() => SymbolKind::Method,
        ItemKind::Macro => SymbolKind::Macro,
        ItemKind::Type => SymbolKind::Type,
        ItemKind::Protocol => SymbolKind::Protocol,
        ItemKind::Function | ItemKind::Expression | ItemKind::Junk => SymbolKind::Function,
    }
}

fn kind_of_built_in(value: &built_in::BuiltIn) -> SymbolKind {
    if value.parameters.is_some() { SymbolKind::Function } else { SymbolKind::Constant }
}

fn kinds_of(binding: BindingKind) -> (SymbolKind, HintKind) {
    match binding {
        BindingKind::Parameter(..) => (SymbolKind::Parameter, HintKind::Parameter),
        BindingKind::Attribute(_) => (SymbolKind::Attribute, HintKind::Attribute),
        _ => (SymbolKind::Variable, HintKind::Variable),
    }
}
