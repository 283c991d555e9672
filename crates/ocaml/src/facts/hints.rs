//! Inlay hints: the types that the author left out, and the edits that write them in.
//!
//! A hint gets its edits only if the printed type would mean the same as an annotation there.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Hint, HintKind, Key, Scope, SymbolKind};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::{Term, View};

use super::spelling::Speller;
use crate::hir::{
    Binding, Body, Def, DefId, ExprKind, Namespace, Parameter, PatternId, PatternKind, Pun,
    TypeExprKind, blocks,
};
use crate::solution::Solution;
use crate::types::{Entity, Head, Home, TypeId};

struct Hinter<'s, 'a> {
    solution: Solution<'a>,
    speller: &'s mut Speller<'a>,
    /// The variables that an annotation may name without making anything less general.
    nameable: FxHashSet<Term>,
    /// The types and modules that this item declares.
    own_names: FxHashMap<&'a Key, Vec<&'a Def>>,
    hints: Vec<Hint>,
}

pub(super) fn hints<'a>(solution: Solution<'a>, speller: &mut Speller<'a>) -> Vec<Hint> {
    let body = solution.body;
    let mut own_names = FxHashMap::<_, Vec<_>>::default();
    for def in body.defs.values() {
        let key = &body.names[def.word.name];
        if matches!(Namespace::of(key), Namespace::Type | Namespace::Module) {
            own_names.entry(key).or_default().push(def);
        }
    }
    speller.printer.is_brief = true;
    let nameable = nameable_variables(solution, speller);
    let mut hinter = Hinter { solution, speller, nameable, own_names, hints: Vec::new() };

    for expr in body.exprs.values() {
        let ExprKind::Lambda { parameters, .. } = &expr.kind else { continue };
        for parameter in parameters {
            if let Parameter::Value { pattern, .. } = parameter {
                hinter.variables(*pattern, HintKind::Parameter);
            }
        }
    }
    // A result's hint has the offset of the last parameter's, and must come after it.
    let bound = bound_by_let_syntax(body);
    for binding in body.bindings() {
        match bound.contains(&binding.pattern) {
            true => hinter.variables(binding.pattern, HintKind::Variable),
            false => hinter.binding(binding),
        }
    }
    hinter.hints
}

/// The patterns of each `let%bind` and the like. Such a type needs parentheses, since `x : t = e`
/// there gives the type of `e`.
fn bound_by_let_syntax(body: &Body) -> FxHashSet<PatternId> {
    let bindings = body.exprs.values().flat_map(|it| match &it.kind {
        ExprKind::LetOperator(bindings, _) => &bindings[..],
        _ => &[],
    });
    let is_plain = |binding: &Binding| {
        let value = &body.exprs[binding.value];
        // A name alone has no room for a type.
        value.range != body.patterns[binding.pattern].range
            && !matches!(value.kind, ExprKind::Annotated(..))
    };
    bindings
        .filter(|(operator, binding)| {
            matches!(body.exprs[*operator].kind, ExprKind::Binder(_)) && is_plain(binding)
        })
        .map(|(_, binding)| binding.pattern)
        .collect()
}

/// The type variables that an annotation may name. A named variable is generalised only with its
/// whole definition, so it must be one of the variables in that definition's own type.
fn nameable_variables(solution: Solution<'_>, speller: &mut Speller<'_>) -> FxHashSet<Term> {
    let body = solution.body;
    let is_abstract = |it: &Def| {
        it.member.is_none() && Namespace::of(&body.names[it.word.name]) == Namespace::Type
    };
    let mut variables = FxHashSet::default();
    if body.defs.values().any(is_abstract)
        || body.types.values().any(|it| matches!(it.kind, TypeExprKind::Polymorphic(..)))
    {
        return variables;
    }
    for &def in &body.members {
        if let Some(Entity::Local(ty)) = solution.inference.notes.defs.get(def)
            && !matches!(body.defs[def].kind, SymbolKind::Method | SymbolKind::Attribute)
            && speller.enter(body.defs[def].word.range).is_some_and(|it| it.is_whole)
        {
            speller.printer.text(*ty);
            let printer = &speller.printer;
            variables
                .extend(printer.met.variables.iter().filter(|it| !printer.weak.contains_key(it)));
        }
    }
    variables
}

impl Hinter<'_, '_> {
    /// Adds the hints of a `let`: for a function's result, or for the variables that it binds.
    fn binding(&mut self, binding: &Binding) {
        let Solution { body, inference, .. } = self.solution;
        let pattern = &body.patterns[binding.pattern];
        let value = &body.exprs[binding.value];
        let PatternKind::Variable(def) = pattern.kind else {
            if binding.annotation.is_none() {
                self.variables(binding.pattern, HintKind::Variable);
            }
            return;
        };
        let symbol = body.defs[def].word.range;
        let range_of = |parameter: &Parameter| match parameter {
            Parameter::Value { range, .. } => *range,
            Parameter::Type(def) => body.defs[*def].extent,
        };
        match &value.kind {
            ExprKind::Lambda { parameters, body: result }
                if parameters
                    .first()
                    .is_some_and(|it| range_of(it).start() == value.range.start()) =>
            {
                let is_annotated = matches!(
                    body.exprs[*result].kind,
                    ExprKind::Annotated(..) | ExprKind::Coerced { .. }
                );
                let count =
                    parameters.iter().filter(|it| matches!(it, Parameter::Value { .. })).count();
                let result_of = |ty: Term, _| match inference.solver.view(ty) {
                    View::Apply(Head::Arrow(_), &[_, result]) => Some(result),
                    _ => None,
                };
                let ty =
                    self.type_of(def).and_then(|function| (0..count).try_fold(function, result_of));
                if let Some(ty) = ty
                    && let Some(last) = parameters.last()
                    && !is_annotated
                {
                    self.add(HintKind::Result, symbol, range_of(last).end(), ty, None);
                }
            }
            ExprKind::Annotated(..) | ExprKind::Coerced { .. } => {}
            // `let* x in` has no room for a type.
            _ if binding.annotation.is_some() || value.range == pattern.range => {}
            _ => {
                if let Some(ty) = self.type_of(def) {
                    self.add(HintKind::Variable, symbol, pattern.range.end(), ty, None);
                }
            }
        }
    }

    fn type_of(&self, def: DefId) -> Option<Term> {
        match self.solution.inference.notes.defs.get(def)? {
            Entity::Local(ty) => Some(*ty),
            _ => None,
        }
    }

    /// Adds a hint for each variable of the pattern that no annotation covers.
    fn variables(&mut self, pattern: PatternId, kind: HintKind) {
        let body = self.solution.body;
        let range = body.patterns[pattern].range;
        match &body.patterns[pattern].kind {
            PatternKind::Variable(def) => {
                let needs_parentheses =
                    !matches!(body.defs[*def].pun, Some(Pun::Field | Pun::EnclosedLabel));
                let symbol = body.defs[*def].word.range;
                let opener = needs_parentheses.then_some(range.start());
                if let Some(ty) = self.type_of(*def) {
                    self.add(kind, symbol, range.end(), ty, opener);
                }
            }
            PatternKind::Tuple(parts) | PatternKind::List(_, parts) | PatternKind::Array(parts) => {
                parts.iter().for_each(|&it| self.variables(it, kind));
            }
            PatternKind::LabelledTuple { components, .. } => {
                components.iter().for_each(|it| self.variables(it.pattern, kind));
            }
            PatternKind::Cons(_, parts) => parts.iter().for_each(|&it| self.variables(it, kind)),
            PatternKind::Record(fields) => {
                fields.iter().for_each(|&(_, it)| self.variables(it, kind))
            }
            PatternKind::Construct(_, Some(inner))
            | PatternKind::Tagged(_, Some(inner))
            | PatternKind::Alias(inner, _)
            | PatternKind::Lazy(inner) => self.variables(*inner, kind),
            _ => {}
        }
    }

    /// Adds a hint at `offset` that gives `symbol` the type `term`. If the annotation needs
    /// parentheses, `opener` is where they open.
    fn add(
        &mut self,
        kind: HintKind,
        symbol: TextRange,
        offset: TextSize,
        term: Term,
        opener: Option<TextSize>,
    ) {
        self.speller.enter(symbol);
        let Some(ty) = self.speller.printer.known(term) else { return };
        let is_writable = self.is_writable(offset);
        let (before, after) = match opener {
            Some(_) if is_writable => (" : ", ")"),
            Some(_) => (": ", ""),
            None => (" : ", ""),
        };
        let opening = opener.map(|start| (TextRange::empty(start), "(".to_owned()));
        let annotation = (TextRange::empty(offset), format!(" : {}{after}", ty.text));
        let edits = opening.into_iter().chain([annotation]).filter(|_| is_writable).collect();
        self.hints.push(Hint { kind, symbol, offset, before, ty, after, edits });
    }

    /// Whether the type just printed means the same when it is written at `offset`.
    fn is_writable(&self, offset: TextSize) -> bool {
        let met = &self.speller.printer.met;
        met.parts <= self.speller.printer.max_parts
            && !met.unwritable
            && met.variables.iter().all(|it| self.nameable.contains(it))
            && met.types.iter().all(|&id| self.is_in_reach(id, offset))
    }

    /// Whether the type's printed name would refer to that type at `offset`.
    fn is_in_reach(&self, id: TypeId, offset: TextSize) -> bool {
        let Solution { db, item, .. } = self.solution;
        let declaration = self.solution.inference.catalog(db).get(id);
        let key = match self.speller.printer.qualifier(id).first() {
            _ if declaration.is_inline_record => return false,
            // The module of `module _ = ...`.
            Some(module) if module.is_empty() => return false,
            Some(module) => Namespace::Module.key(module.clone()),
            None => Namespace::Type.key(declaration.name.clone()),
        };
        let is_visible = |def: &&&Def| match def.scope {
            Scope::Local(range) => range.contains_inclusive(offset),
            Scope::From(start) => start <= offset,
            Scope::Through(..) | Scope::File | Scope::Member => false,
        };
        let visible = self.own_names.get(&key).into_iter().flatten().filter(is_visible).count();
        let blocks = blocks(db, item.file(db));
        let declarer = blocks.declarers(db, &key, item).next();
        match id.home {
            Home::Item(home) if home == item => visible == 1,
            Home::Item(home) if home.file(db) == item.file(db) => {
                // The name may be that of a structure around the type's own item.
                let mut holders = blocks.headers_around(home).chain([home]);
                let declares =
                    |holder| [Some(holder), blocks.block(Some(holder)).end].contains(&declarer);
                visible == 0 && declarer.is_some() && holders.any(declares)
            }
            _ => visible == 0 && declarer.is_none(),
        }
    }
}
