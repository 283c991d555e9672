//! Printing an item's types so that a variable has one name throughout its definition.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Db, File, TypeText};
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use super::variables::Variables;
use crate::hir::{Body, DefId, Namespace, Word};
use crate::infer::{NamedVariable, Region};
use crate::queries::{exports, settled_at_end};
use crate::solution::Solution;
use crate::syntax::is_operator;
use crate::types::{
    Catalog, Entity, Head, MAX_TYPE_PARTS, Module, ModulePath, Printer, Scheme, Settlement,
    Signature, Solver, VariableNames, WeakId,
};

/// A name as it is written on its own, which for an operator is in parentheses. The name `-` is that
/// of a bare expression.
pub(super) fn standing_alone(name: &str) -> String {
    let is_index = name.starts_with('.');
    if is_index || is_operator(name) && name != "-" {
        format!("( {name} )")
    } else {
        name.to_owned()
    }
}

/// A member's name as a signature writes it. No member is a bare expression.
pub(super) fn as_member(name: &str) -> String {
    if name == "-" { "( - )".to_owned() } else { standing_alone(name) }
}

/// The item's declarations in source order. Type variables are named as they first appear when the
/// declarations are printed in this order.
pub(super) fn defs_in_order(body: &Body) -> Vec<DefId> {
    let mut defs: Vec<_> = body.defs.iter().map(|(def, _)| def).collect();
    defs.sort_by_key(|&def| {
        (body.defs[def].word.range.start(), std::cmp::Reverse(body.defs[def].word.range.end()))
    });
    defs
}

/// A printer that keeps the names of type variables apart for each region, which is one definition.
pub(super) struct Speller<'a> {
    solution: Solution<'a>,
    pub(super) printer: Printer<'a>,
    /// The names of every region but the current one, whose names the printer has.
    names: FxHashMap<usize, VariableNames>,
    /// The index of the region that is being printed.
    current: usize,
}

impl<'a> Speller<'a> {
    pub(super) fn new(solution: Solution<'a>) -> Speller<'a> {
        let mut printer = solution.printer();
        printer.has_links = true;
        let mut unnumbered = 0;
        for (variable, id) in solution.weak_variables() {
            let numbers = weak_numbers(solution.db, solution.item.file(solution.db));
            match numbers.get(&id) {
                Some(number) => _ = printer.weak.insert(variable, format!("'_weak{number}").into()),
                None => {
                    _ = printer.weak.entry(variable).or_insert_with(|| {
                        unnumbered += 1;
                        format!("'_weak{}", numbers.len() + unnumbered).into()
                    })
                }
            }
        }
        let mut speller =
            Speller { solution, printer, names: FxHashMap::default(), current: usize::MAX };
        // The `a` of `type a.` is one variable in the definition's type, and another inside it.
        let mut firsts = FxHashMap::default();
        for &NamedVariable { word, term } in &solution.inference.notes.named_variables {
            speller.name_variable(word, term, *firsts.entry(word.range).or_insert(term));
        }
        speller
    }

    /// Gives a variable the name that an annotation has for it. That word `first` stood for a
    /// variable which may be another.
    fn name_variable(&mut self, word: Word, term: Term, first: Term) {
        let written = self.solution.body.text(word);
        if let View::Variable(variable) = self.printer.view(term)
            && !written.starts_with("'_")
        {
            self.enter(word.range);
            if let View::Variable(first) = self.printer.view(first) {
                self.printer.names.share(variable, first);
            }
            self.printer
                .names
                .give(variable, format!("'{}", written.trim_start_matches('\'')).into());
        }
    }

    /// Prints as the definition around `range` does, from now on, and returns that definition.
    pub(super) fn enter(&mut self, range: TextRange) -> Option<&'a Region> {
        let regions = &self.solution.inference.notes.regions;
        let first = regions.partition_point(|it| it.range.end() < range.end());
        let index = (first..regions.len()).find(|&it| regions[it].range.contains_range(range))?;
        if index != self.current {
            let names = self.names.remove(&index).unwrap_or_default();
            self.names.insert(self.current, std::mem::replace(&mut self.printer.names, names));
            self.current = index;
            self.printer.prefix = regions[index].prefix.clone();
            self.printer.is_distrustful = regions[index].is_lost;
        }
        Some(&regions[index])
    }

    /// Gives the variables around `range` the names that they have in the item's symbols.
    pub(super) fn catch_up(&mut self, range: TextRange) {
        let Some(region) = self.enter(range) else { return };
        let body = self.solution.body;
        for def in defs_in_order(body)
            .into_iter()
            .filter(|&it| region.range.contains_range(body.defs[it].word.range))
        {
            self.def(def);
        }
        self.enter(range);
    }

    /// The type of a declaration, or `None` if it has none or a part of it is unknown.
    pub(super) fn def(&mut self, id: DefId) -> Option<TypeText> {
        let Solution { body, inference, .. } = self.solution;
        let def = &body.defs[id];
        self.enter(def.word.range);
        match inference.notes.defs.get(id)? {
            Entity::Local(ty)
                if matches!(
                    Namespace::of(&body.names[def.word.name]),
                    Namespace::Value | Namespace::Method | Namespace::Symbol
                ) =>
            {
                let usual = self.printer.max_parts;
                self.printer.max_parts = if def.member.is_some() { MAX_TYPE_PARTS } else { usual };
                let text = self.printer.known(*ty);
                self.printer.max_parts = usual;
                text
            }
            entity => {
                general_type(inference.catalog(self.solution.db), &self.printer.prefix, entity)
            }
        }
    }
}

/// The type of a value, a field, or a constructor as if it were a function.
pub(super) fn general_type(
    catalog: Catalog<'_>,
    prefix: &ModulePath,
    entity: &Entity,
) -> Option<TypeText> {
    general_type_with_variables(catalog, prefix, entity).map(|(text, _)| text)
}

/// The [`general_type`] of an entity, and the kinds of variable in it.
pub(super) fn general_type_with_variables(
    catalog: Catalog<'_>,
    prefix: &ModulePath,
    entity: &Entity,
) -> Option<(TypeText, Variables)> {
    let mut solver = Solver::new(MAX_TYPE_PARTS * 4);
    let mut weak = FxHashMap::default();
    let mut instantiate = |scheme| instantiate_settled(catalog.db, scheme, &mut solver, &mut weak);
    let ty = match entity {
        Entity::Value(scheme, _) => *instantiate(scheme).last()?,
        Entity::Field(field) => *instantiate(&field.scheme).last()?,
        Entity::Constructor(constructor) => match instantiate(&constructor.scheme)[..] {
            [] => return None,
            [result] => result,
            [result, argument] => solver.apply(Head::Arrow(None), &[argument, result]),
            [result, ref arguments @ ..] => {
                let arguments = solver.apply(Head::Tuple, arguments);
                solver.apply(Head::Arrow(None), &[arguments, result])
            }
        },
        _ => return None,
    };
    let mut printer = Printer::new(&solver, catalog);
    printer.prefix = prefix.clone();
    printer.has_links = true;
    for (id, term, db) in weak.into_iter().filter_map(|(id, term)| Some((id, term, catalog.db?))) {
        let number =
            id.home.file(db).and_then(|it| weak_numbers(db, it).get(&id)).map(usize::to_string);
        printer.weak.insert(term, format!("'_weak{}", number.unwrap_or_default()).into());
    }
    Some((printer.known(ty)?, Variables::just_printed(&printer)))
}

/// The scheme's roots, with its weak variables as the whole file leaves them.
fn instantiate_settled(
    db: Option<&dyn Db>,
    scheme: &Scheme,
    solver: &mut Solver,
    weak: &mut FxHashMap<WeakId, Term>,
) -> Vec<Term> {
    for id in scheme.weak_variables() {
        if let Entry::Vacant(entry) = weak.entry(id) {
            entry.insert(solver.variable());
            if let Some(settlement) =
                db.and_then(|db| settled_at_end(db, id.home.file(db)?).get(&id))
            {
                let ty = instantiate_settled(db, &settlement.scheme, solver, weak).pop();
                weak.extend(ty.map(|it| (id, it)));
            }
        }
    }
    scheme.instantiate(solver, &[], |id| weak.get(&id).copied()).to_vec()
}

/// Numbers the variables that stay weak, from 1, in the order in which the file's values show them.
#[salsa::tracked]
fn weak_numbers(db: &dyn Db, file: File) -> FxHashMap<WeakId, usize> {
    fn collect(signature: &Signature, found: &mut Vec<WeakId>) {
        for entry in signature.entries() {
            match &entry.entity {
                Entity::Value(scheme, _) => found.extend(scheme.weak_variables()),
                Entity::Module(Module::Structure(inner)) => collect(inner, found),
                _ => {}
            }
        }
    }
    let mut pending = Vec::new();
    file.items(db).iter().for_each(|&item| collect(&exports(db, item).members, &mut pending));
    pending.reverse();
    let settled = settled_at_end(db, file);
    let mut numbers = FxHashMap::default();
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        match settled.get(&id) {
            _ if !seen.insert(id) => {}
            Some(Settlement { scheme, .. }) => {
                pending.extend(scheme.weak_variables().collect::<Vec<_>>().into_iter().rev())
            }
            None => _ = numbers.insert(id, numbers.len() + 1),
        }
    }
    numbers
}
