//! Completion: the symbols in scope, the language's built-ins or members, and keywords.

use rustc_hash::FxHashSet;
use surmise_base::{Completion, Completions, Item, Scope, Symbol, SymbolKind};
use surmise_syntax::{TextRange, TextSize, TokenClass};

use crate::Analysis;
use crate::locate::is_named;

/// Past this the list is narrowed to what was typed, and the editor asks again on the next letter.
const MAX_CANDIDATES: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CompletionList {
    /// The part of a word that has been typed.
    pub replaces: TextRange,
    /// Nearest scope first.
    pub candidates: Vec<Candidate>,
    pub is_incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub name: String,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    pub ty: Option<String>,
}

impl Analysis {
    pub fn completions(&self, offset: TextSize) -> CompletionList {
        if self.is_in_prose(offset) {
            return CompletionList::default();
        }
        let word_start = self.word_before(offset).map_or(offset, |word| word.range().start());
        let replaces = TextRange::new(word_start, offset);
        let place = self.anchor(offset);
        let (symbols, extra, keywords) = match self.inferred().completions(&self.db, place) {
            Completions::Only(members) => (Vec::new(), members, &[][..]),
            Completions::Also(built_in) => {
                (self.symbols_in_scope(place), built_in, self.language().info().grammar.keywords)
            }
        };

        let symbols = symbols
            .iter()
            .map(|it| (it.name.as_str(), Some(it.kind), it.ty.as_ref().map(|ty| ty.text.as_str())));
        let extra = extra
            .iter()
            .map(|Completion { name, kind, ty }| (name.as_str(), Some(*kind), ty.as_deref()));
        let keywords = keywords.iter().map(|&keyword| (keyword, None, None));
        let mut seen = FxHashSet::default();
        let mut all: Vec<_> =
            symbols.chain(extra).chain(keywords).filter(|it| seen.insert(it.0)).collect();
        let is_incomplete = all.len() > MAX_CANDIDATES;
        if is_incomplete {
            all.retain(|(name, ..)| has_letters_of(name, self.source(replaces)));
            all.truncate(MAX_CANDIDATES);
        }
        let candidate = |(name, kind, ty): (&str, _, Option<&str>)| Candidate {
            name: name.to_owned(),
            kind,
            ty: ty.map(str::to_owned),
        };
        CompletionList {
            replaces,
            candidates: all.into_iter().map(candidate).collect(),
            is_incomplete,
        }
    }

    /// Whether the cursor is inside a comment, a string or a number.
    fn is_in_prose(&self, offset: TextSize) -> bool {
        self.token_before(offset).is_some_and(|token| match self.class(token.kind()) {
            TokenClass::Comment | TokenClass::Number => true,
            TokenClass::String => offset < token.range().end(),
            _ => false,
        })
    }

    /// Those that hide others come first.
    fn symbols_in_scope(&self, place: Option<(Item, TextSize)>) -> Vec<&Symbol> {
        let cursor = place.map(|(item, offset)| item.start(&self.db) + offset).unwrap_or_default();
        // A variable whose declaration ends in the word at the cursor is still being given its value.
        let is_in_word = self.word_before(cursor).is_some();
        let is_being_written = |symbol: &Symbol, cursor: TextSize| {
            let is_value = matches!(symbol.kind, SymbolKind::Variable | SymbolKind::Constant);
            symbol.range.contains_inclusive(cursor)
                || is_in_word
                    && is_value
                    && symbol.extent.end() == cursor
                    && opens_at(symbol.scope) == Some(cursor)
        };
        let mut visible = Vec::new();
        for (item, start) in self.all_items() {
            let is_here = place.is_some_and(|(here, _)| here == item);
            for symbol in self.facts(item).symbols.iter().filter(|it| is_named(it)) {
                let opens = match symbol.scope {
                    _ if is_here && is_being_written(symbol, cursor - start) => None,
                    Scope::Local(range) => (is_here && (range + start).contains_inclusive(cursor))
                        .then(|| range.start() + start),
                    Scope::From(offset) => Some(offset + start).filter(|&from| from <= cursor),
                    Scope::File => Some(TextSize::new(0)),
                    Scope::Member => None,
                };
                visible.extend(opens.map(|opens| (opens, symbol)));
            }
        }
        visible.sort_by_key(|&(opens, _)| std::cmp::Reverse(opens));
        visible.into_iter().map(|(_, symbol)| symbol).collect()
    }
}

fn opens_at(scope: Scope) -> Option<TextSize> {
    match scope {
        Scope::Local(range) => Some(range.start()),
        Scope::From(offset) => Some(offset),
        Scope::File | Scope::Member => None,
    }
}

/// Whether the letters of `typed` occur in `name` in order, in either case.
pub(crate) fn has_letters_of(name: &str, typed: &str) -> bool {
    let mut letters = name.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}
