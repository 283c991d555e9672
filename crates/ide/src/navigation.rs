//! Go to definition and to type definition, and references.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Item, Shorthand, Span, Symbol};
use surmise_syntax::{TextRange, TextSize};

use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub is_declaration: bool,
    pub is_write: bool,
    pub(crate) shorthand: Option<Shorthand>,
}

impl Analysis {
    /// The name in the declaration of what is at `offset`.
    pub fn definition(&self, offset: TextSize) -> Option<TextRange> {
        let (item, symbol) = self.name_at(offset)?.symbol?;
        Some(self.in_file(item.span(symbol.range)))
    }

    /// The declarations of the types named in the type of what is at `offset`.
    pub fn type_definitions(&self, offset: TextSize) -> Vec<TextRange> {
        let Some(pointed) = self.pointed(offset) else { return Vec::new() };
        let descriptions = pointed.expression.iter().chain(pointed.symbol.as_ref().map(|it| &it.2));
        let links = descriptions.filter_map(|it| it.ty.as_ref()).flat_map(|ty| &ty.links);
        let mut seen = FxHashSet::default();
        links.map(|&(_, span)| self.in_file(span)).filter(|&range| seen.insert(range)).collect()
    }

    /// The declarations and uses of the symbol at `offset` and of those tied to it, in source order.
    pub fn occurrences(&self, offset: TextSize) -> Vec<Occurrence> {
        let Some((item, symbol)) = self.name_at(offset).and_then(|name| name.symbol) else {
            return Vec::new();
        };
        let family = self.family(item, symbol);
        let mut found = Vec::new();
        for (item, start) in self.all_items() {
            let facts = self.facts(item);
            let declared = facts.symbols.iter().filter(|it| family.contains(&item.span(it.range)));
            found.extend(declared.map(|symbol| Occurrence {
                range: symbol.range + start,
                is_declaration: true,
                is_write: true,
                shorthand: symbol.shorthand.clone(),
            }));
            let used = facts.references.iter();
            let used = used.filter(|it| it.target.is_some_and(|target| family.contains(&target)));
            found.extend(used.map(|reference| Occurrence {
                range: reference.range + start,
                is_declaration: false,
                is_write: reference.is_write,
                shorthand: reference.shorthand.clone(),
            }));
        }
        found.sort_by_key(|it| it.range.start());
        found.dedup_by_key(|it| it.range);
        found
    }

    /// The declarations that are tied to this one, in either direction and at any distance.
    fn family(&self, item: Item, symbol: &Symbol) -> FxHashSet<Span> {
        let mut ties = FxHashMap::<Span, Vec<Span>>::default();
        for (item, _) in self.all_items() {
            for symbol in &self.facts(item).symbols {
                for &other in &symbol.tied_to {
                    ties.entry(item.span(symbol.range)).or_default().push(other);
                    ties.entry(other).or_default().push(item.span(symbol.range));
                }
            }
        }
        let mut family = FxHashSet::default();
        let mut pending = vec![item.span(symbol.range)];
        while let Some(member) = pending.pop() {
            family.insert(member);
            pending.extend(ties.remove(&member).unwrap_or_default());
        }
        family
    }
}
