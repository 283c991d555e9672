//! Go to implementation, and the hierarchy of types.

use rustc_hash::FxHashSet;
use surmise_base::{Item, Span, Symbol, SymbolKind};
use surmise_syntax::{TextRange, TextSize};

use crate::{Analysis, Place};

/// A declared type, as a hierarchy shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relative {
    pub name: String,
    pub kind: SymbolKind,
    /// The name in its declaration.
    pub range: TextRange,
    /// The whole declaration.
    pub extent: TextRange,
}

impl Analysis {
    /// What implements the name at `offset`: the definitions behind a signature's value, the methods
    /// that override a method, or the types below a type. A definition implements itself.
    pub fn implementations(&self, offset: TextSize) -> Vec<Place> {
        let Some((item, symbol)) = self.name_at(offset).and_then(|it| it.symbol) else {
            return Vec::new();
        };
        let start = item.span(symbol.range);
        let files = self.family(item, symbol).files;
        let mut pairs: Vec<[Span; 2]> = files.into_iter().flat_map(|it| self.ties_of(it)).collect();
        if is_type(symbol) {
            pairs.extend(self.lineage());
        }
        let mut found = vec![start];
        let mut seen = FxHashSet::from_iter([start]);
        let mut next = 0;
        while let Some(&above) = found.get(next) {
            found.extend(
                pairs
                    .iter()
                    .filter(|[below, it]| *it == above && seen.insert(*below))
                    .map(|[below, _]| *below),
            );
            next += 1;
        }
        let own = usize::from(found.len() > 1);
        found[own..].iter().map(|&it| self.place(it)).collect()
    }

    /// The declared type that is named at `offset`, if the language has subtypes.
    pub fn relative_at(&self, offset: TextSize) -> Option<Relative> {
        let (item, symbol) = self.name_at(offset)?.symbol.filter(|(_, it)| is_type(it))?;
        self.inferred().supertypes(&self.db, item)?;
        Some(self.relative(item, symbol))
    }

    /// The types directly above the one that is named at `offset`.
    pub fn supertypes(&self, offset: TextSize) -> Vec<Relative> {
        self.relatives(offset, |[below, above]| [below, above])
    }

    /// The types directly below the one that is named at `offset`.
    pub fn subtypes(&self, offset: TextSize) -> Vec<Relative> {
        self.relatives(offset, |[below, above]| [above, below])
    }

    /// `turn` makes a pair of [`Self::lineage`] into a type and its relative.
    fn relatives(&self, offset: TextSize, turn: fn([Span; 2]) -> [Span; 2]) -> Vec<Relative> {
        let own =
            self.name_at(offset).and_then(|it| it.symbol).map(|(item, it)| item.span(it.range));
        let pairs = self.lineage().into_iter().map(turn).filter(|[it, _]| Some(*it) == own);
        pairs
            .filter_map(|[_, other]| self.symbol_at(other))
            .map(|(item, it)| self.relative(item, it))
            .collect()
    }

    fn relative(&self, item: Item, symbol: &Symbol) -> Relative {
        let [range, extent] = [symbol.range, symbol.extent].map(|it| self.in_file(item.span(it)));
        Relative { name: symbol.name.to_string(), kind: symbol.kind, range, extent }
    }

    /// Each type of the file with each type directly above it, by their names.
    fn lineage(&self) -> Vec<[Span; 2]> {
        let mut pairs = Vec::new();
        for (item, _) in self.all_items() {
            for above in self.inferred().supertypes(&self.db, item).unwrap_or_default() {
                let own = self.facts(item).symbols.iter().find(|it| is_type(it));
                pairs.extend(own.map(|it| [item.span(it.range), above]));
            }
        }
        pairs
    }
}

fn is_type(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Type | SymbolKind::Protocol)
}
