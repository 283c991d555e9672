//! What `ide` asks for, read from an item's body and inference.

mod assist;
mod describe;
mod prospect;
mod reasons;
mod refactoring;
mod trace;

use la_arena::{Idx, RawIdx};
use rustc_hash::FxHashMap;
use surmise_base::{
    Call, Db, Expression, Facts, File, Hint, HintKind, Item, Reference, Scope, Span, Symbol,
    SymbolKind, TypeText, TypedExpression, name_index,
};
use surmise_syntax::TextRange;

pub(crate) use self::assist::completions;
pub(crate) use self::prospect::prospect;
pub(crate) use self::refactoring::Moves;
use crate::dialect;
use crate::edition::{Edition, Rules};
use crate::hir::{
    Body, DeclId, DeclKind, Declaration, Def, Expr, ExprKind, ItemKind, TYPES, lower, outline,
};
use crate::infer::{Entity, Header, Inference, StructTy, Target, Ty, infer};

/// An item with everything that is known about it.
pub(crate) struct View<'db> {
    db: &'db dyn Db,
    item: Item,
    body: &'db Body,
    inference: &'db Inference,
    edition: Edition,
    rules: &'static Rules,
}

fn number<T>(id: Idx<T>) -> u32 {
    id.into_raw().into()
}

fn index<T>(number: u32) -> Idx<T> {
    Idx::from_raw(RawIdx::from(number))
}

impl<'db> View<'db> {
    pub(crate) fn new(db: &'db dyn Db, item: Item) -> View<'db> {
        let body = lower(db, item);
        let edition = dialect::edition(db, File::only(db));
        let inference = infer(db, item, edition);
        View { db, item, body, inference, edition, rules: edition.rules() }
    }

    pub(crate) fn facts(&self) -> Facts {
        let mut facts = Facts::default();
        let local_types = self.local_types();
        for (id, declaration) in self.body.declarations.iter() {
            facts.symbols.push(self.symbol(id, declaration));
            facts.hints.extend(self.hint(id, declaration, &local_types));
        }
        for (id, &target) in self.inference.targets.iter() {
            let used = &self.body.uses[id];
            let (kind, target) = match target {
                Target::Declared(def) => {
                    let def = self.with_body(def);
                    (self.kind(def), Some(self.span(def)))
                }
                Target::BuiltIn(built_in) => (assist::kind_of(built_in), None),
                Target::Constant => (SymbolKind::Constant, None),
            };
            let reference = Reference::new(used.range, kind, target);
            facts.references.push(Reference { is_write: used.is_write, ..reference });
        }
        for (id, expr) in self.body.exprs.iter() {
            let id = number(id);
            match &expr.kind {
                ExprKind::Missing => continue,
                ExprKind::Call(call) => {
                    facts.calls.push(Call {
                        id,
                        range: call.inside,
                        boundaries: call.commas.to_vec(),
                    });
                }
                _ => {}
            }
            facts.expressions.push(Expression { id, range: expr.range });
        }
        facts
    }

    pub(crate) fn expression_types(&self) -> Vec<TypedExpression> {
        let written =
            self.body.exprs.iter().filter(|(_, it)| !matches!(it.kind, ExprKind::Missing));
        let typed = |(id, expr): (_, &Expr)| {
            // `null` has no type but the one that its place gives it.
            let own = self.inference.ty(id);
            let given = self.inference.promotions.get(id).filter(|_| own.is_vague());
            TypedExpression::new(expr.range, self.text(given.unwrap_or(own)).map(|it| it.text))
        };
        written.map(typed).collect()
    }

    fn symbol(&self, id: DeclId, declaration: &Declaration) -> Symbol {
        let def = Def { item: self.item, id };
        let ty = match self.inference.entity(id) {
            Entity::Routine(header) => Some(self.routine_type(header)),
            _ => self.type_of(id).and_then(|ty| self.text(ty)),
        };
        let defined = self.with_body(def);
        Symbol {
            extent: declaration.extent,
            top_level: matches!(declaration.scope, Scope::From(_)),
            scope: declaration.scope,
            ty,
            tied_to: (defined != def).then(|| self.span(defined)).into_iter().collect(),
            ..Symbol::new(number(id), declaration.name.clone(), self.kind(def), declaration.range)
        }
    }

    /// How many types of each name this item declares. They may hide the one that a hint means.
    fn local_types(&self) -> FxHashMap<&str, usize> {
        let mut counts = FxHashMap::default();
        for declaration in self.body.declarations.values().filter(|it| it.kind.namespace() == TYPES)
        {
            *counts.entry(declaration.name.as_str()).or_default() += 1;
        }
        counts
    }

    fn hint(
        &self,
        id: DeclId,
        declaration: &Declaration,
        local_types: &FxHashMap<&str, usize>,
    ) -> Option<Hint> {
        let ty = self.type_of(id).filter(|_| declaration.annotation.is_none())?;
        let text = self.text(ty)?;
        let symbol = declaration.range;
        let kind = HintKind::Variable;
        if declaration.kind == DeclKind::Iterator {
            let offset = symbol.end();
            let edits = Vec::new();
            return Some(Hint { kind, symbol, offset, before: ": ", ty: text, after: "", edits });
        }
        let is_hidden = |named: &StructTy| {
            let namesakes = local_types.get(named.name.as_str()).copied().unwrap_or(0);
            namesakes > usize::from(named.def.item == self.item)
        };
        let is_writable = !ty.is_stream()
            && !matches!(ty, Ty::Tuple(record) if record.has_names())
            && !ty.is_abridged(self.rules)
            && !names_struct(ty, &is_hidden);
        let edit = (TextRange::empty(symbol.start()), format!("{} ", text.text));
        let edits = is_writable.then_some(edit).into_iter().collect();
        Some(Hint { kind, symbol, offset: symbol.start(), before: "", ty: text, after: " ", edits })
    }

    /// Of a variable, a field or an alias.
    fn type_of(&self, id: DeclId) -> Option<&'db Ty> {
        match self.inference.entity(id) {
            Entity::Variable(variable) => Some(&variable.ty),
            Entity::Type(ty) => Some(ty),
            _ => None,
        }
    }

    fn text(&self, ty: &Ty) -> Option<TypeText> {
        let is_known = !matches!(ty, Ty::Error | Ty::Void) && !ty.is_vague();
        is_known.then(|| ty.after(TypeText::default(), self.rules, &|def| Some(self.span(def))))
    }

    /// `(var integer, real) returns boolean`.
    fn routine_type(&self, header: &Header) -> TypeText {
        let mut text = TypeText::from("(");
        let locate = |def| Some(self.span(def));
        for (position, parameter) in header.parameters.iter().enumerate() {
            text.push(if position > 0 { ", " } else { "" });
            text.push(if parameter.is_var { "var " } else { "" });
            text = parameter.ty.after(text, self.rules, &locate);
        }
        text.push(")");
        if header.result != Ty::Void {
            text.push(" returns ");
            text = header.result.after(text, self.rules, &locate);
        }
        text
    }

    fn declaration(&self, def: Def) -> &'db Declaration {
        let body = if def.item == self.item { self.body } else { lower(self.db, def.item) };
        &body.declarations[def.id]
    }

    fn entity(&self, def: Def) -> &'db Entity {
        let inference = if def.item == self.item {
            self.inference
        } else {
            infer(self.db, def.item, self.edition)
        };
        inference.entity(def.id)
    }

    fn span(&self, def: Def) -> Span {
        def.item.span(self.declaration(def).range)
    }

    /// The definition of a prototype, and anything else as it is.
    fn with_body(&self, def: Def) -> Def {
        if !matches!(self.entity(def), Entity::Routine(header) if !header.has_body) {
            return def;
        }
        let declarers = name_index(self.db).all(&self.declaration(def).key()).iter().take(2);
        let definition =
            { declarers }.find(|&&it| outline(self.db, it).kind == ItemKind::Definition);
        let found = definition
            .and_then(|&item| Some(Def { item, id: *lower(self.db, item).exports.first()? }));
        found.unwrap_or(def)
    }

    fn kind(&self, def: Def) -> SymbolKind {
        match (self.declaration(def).kind, self.entity(def)) {
            (DeclKind::Variable, Entity::Variable(it)) if !it.is_mutable(self.rules) => {
                SymbolKind::Constant
            }
            (DeclKind::Variable | DeclKind::Iterator, _) => SymbolKind::Variable,
            (DeclKind::Parameter, _) => SymbolKind::Parameter,
            (DeclKind::Function, _) => SymbolKind::Function,
            (DeclKind::Procedure, _) => SymbolKind::Procedure,
            (DeclKind::Alias | DeclKind::Struct, _) => SymbolKind::Type,
            (DeclKind::Field, _) => SymbolKind::Field,
        }
    }
}

/// Whether writing the type takes the name of a struct that passes the test.
fn names_struct(ty: &Ty, test: &dyn Fn(&StructTy) -> bool) -> bool {
    match ty {
        Ty::Struct(named) => test(named),
        Ty::Array(element, _) | Ty::Vector(element) => names_struct(element, test),
        Ty::Tuple(record) => record.fields.iter().any(|field| names_struct(&field.ty, test)),
        _ => false,
    }
}
