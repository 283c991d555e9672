//! Completion: the symbols in scope, the language's built-ins or members, and keywords.
//!
//! The language says what kind of name can stand at the cursor, and `ranking` puts those in order.

mod ranking;

use rustc_hash::FxHashSet;
use surmise_base::prospect::{Cursor, Position, Prospect};
use surmise_base::{Completion, Completions, Item, Scope, Span, Symbol, SymbolKind};
use surmise_syntax::{TextRange, TextSize, TokenClass};

use self::ranking::{Ranker, Source};
use crate::Analysis;
use crate::locate::is_named;

/// Past this the list is narrowed to what was typed, and the editor asks again on the next letter.
const MAX_CANDIDATES: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CompletionList {
    /// The part of a word that has been typed.
    pub replaces: TextRange,
    /// The likeliest comes first.
    pub candidates: Vec<Candidate>,
    pub is_incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub name: String,
    /// The kind of symbol that it names. A keyword has none.
    pub kind: Option<SymbolKind>,
    pub ty: Option<String>,
}

/// A candidate that is not copied until it is known to be listed.
struct Offer<'a> {
    name: &'a str,
    kind: Option<SymbolKind>,
    ty: Option<&'a str>,
    declaration: Option<Span>,
    source: Source,
}

impl Offer<'_> {
    fn of(Completion { name, kind, ty, declaration }: &Completion, source: Source) -> Offer<'_> {
        Offer { name, kind: Some(*kind), ty: ty.as_deref(), declaration: *declaration, source }
    }
}

impl Analysis {
    pub fn completions(&self, offset: TextSize) -> CompletionList {
        let (list, _declarations) = self.declared_completions(offset);
        list
    }

    /// The completions at `offset`, and the comment on the declaration of each, in the same order.
    pub fn documented_completions(
        &self,
        offset: TextSize,
    ) -> (CompletionList, Vec<Option<String>>) {
        let (list, declarations) = self.declared_completions(offset);
        (list, declarations.into_iter().map(|it| Some(self.documentation_at(it?)?.text)).collect())
    }

    fn declared_completions(&self, offset: TextSize) -> (CompletionList, Vec<Option<Span>>) {
        if self.is_in_prose(offset) {
            return Default::default();
        }
        let word = self.word_before(offset).map_or(TextRange::empty(offset), |it| it.range());
        let replaces = TextRange::new(word.start(), offset);
        let place = self.anchor(offset);
        let prospect = place.map(|it| self.prospect(it, word)).unwrap_or_default();
        let (symbols, extra, keywords) = match prospect.position {
            Position::Closed => Default::default(),
            _ => match self.inferred().completions(&self.db, place) {
                Completions::Only(members) => (Vec::new(), members, &[][..]),
                Completions::Also(built_in) => (
                    self.symbols_in_scope(place),
                    built_in,
                    self.language().info().grammar.keywords,
                ),
            },
        };

        let admits = |kind| prospect.position.admits(kind);
        let symbols = symbols.iter().filter(|(_, it)| admits(Some(it.kind)));
        let symbols = symbols.enumerate().map(|(rank, &(item, it))| Offer {
            name: &it.name,
            kind: Some(it.kind),
            ty: it.ty.as_ref().map(|ty| ty.text.as_str()),
            declaration: Some(item.span(it.range)),
            source: match it.scope {
                Scope::Local(_) => Source::Local { rank, is_unused: !self.is_used(item, it, word) },
                _ => Source::File { rank },
            },
        });
        let called_for = prospect.called_for.iter().map(|it| Offer::of(it, Source::CalledFor));
        let extra = extra.iter().filter(|it| admits(Some(it.kind)));
        let extra = extra.map(|it| Offer::of(it, Source::Library));
        let keywords = keywords.iter().filter(|_| admits(None));
        let keywords = keywords.map(|name| Offer {
            name,
            kind: None,
            ty: None,
            declaration: None,
            source: Source::Keyword,
        });
        let ranker = Ranker::new(self, &prospect, word, self.source(replaces));
        let mut seen = FxHashSet::default();
        let all = called_for.chain(symbols).chain(extra).chain(keywords);
        let distinct = all.filter(|it| seen.insert(it.name));
        let mut scored: Vec<_> =
            distinct.map(|it| (ranker.score(it.name, it.source), it)).collect();
        scored.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let mut all: Vec<_> = scored.into_iter().map(|(_, it)| it).collect();
        let is_incomplete = all.len() > MAX_CANDIDATES;
        if is_incomplete {
            all.retain(|it| has_letters_of(it.name, self.source(replaces)));
            all.truncate(MAX_CANDIDATES);
        }
        let candidate = |it: &Offer<'_>| Candidate {
            name: it.name.to_owned(),
            kind: it.kind,
            ty: it.ty.map(str::to_owned),
        };
        let candidates = all.iter().map(candidate).collect();
        let declarations = all.iter().map(|it| it.declaration).collect();
        (CompletionList { replaces, candidates, is_incomplete }, declarations)
    }

    fn prospect(&self, (item, offset): (Item, TextSize), word: TextRange) -> Prospect {
        let word = word.checked_sub(item.start(&self.db)).filter(|it| !it.is_empty());
        let mut prospect = self.inferred().prospect(&self.db, Cursor { item, offset, word });
        // Where the first use of a name is what declares it, a word may be the start of an old name.
        let is_by_use = |it: &Symbol| {
            it.is_implicit || matches!(it.kind, SymbolKind::Capture | SymbolKind::Colony)
        };
        let declares = |it: &Symbol| Some(it.range) == word && is_named(it) && !is_by_use(it);
        if prospect.position == Position::Any && self.facts(item).symbols.iter().any(declares) {
            prospect.position = Position::Closed;
        }
        prospect
    }

    /// Whether a local symbol has a use besides the word that is being written.
    fn is_used(&self, item: Item, symbol: &Symbol, word: TextRange) -> bool {
        let (start, target) = (item.start(&self.db), Some(item.span(symbol.range)));
        let references = &self.facts(item).references;
        let later = references.partition_point(|it| it.range.start() < symbol.range.start());
        let mut nearest = references[later..].iter().take(MAX_CANDIDATES);
        nearest.any(|it| it.target == target && it.range + start != word)
    }

    /// Whether the cursor is inside a comment, a string or a number.
    fn is_in_prose(&self, offset: TextSize) -> bool {
        self.token_before(offset).is_some_and(|token| match self.class(token.kind()) {
            TokenClass::Comment | TokenClass::Number => true,
            TokenClass::String => offset < token.range().end(),
            _ => false,
        })
    }

    /// The symbols that can be named at a place. One that hides another comes first.
    fn symbols_in_scope(&self, place: Option<(Item, TextSize)>) -> Vec<(Item, &Symbol)> {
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
                    Scope::Through(offset, last) => Some(offset + start).filter(|&from| {
                        from <= cursor
                            && place.is_some_and(|(here, _)| {
                                here.position(&self.db) <= last.position(&self.db)
                            })
                    }),
                    Scope::File => Some(TextSize::new(0)),
                    Scope::Member => None,
                };
                visible.extend(opens.map(|opens| (opens, (item, symbol))));
            }
        }
        visible.sort_by_key(|&(opens, _)| std::cmp::Reverse(opens));
        visible.into_iter().map(|(_, symbol)| symbol).collect()
    }
}

fn opens_at(scope: Scope) -> Option<TextSize> {
    match scope {
        Scope::Local(range) => Some(range.start()),
        Scope::From(offset) | Scope::Through(offset, _) => Some(offset),
        Scope::File | Scope::Member => None,
    }
}

/// Whether the letters of `typed` occur in `name` in order, in either case.
pub(crate) fn has_letters_of(name: &str, typed: &str) -> bool {
    let mut letters = name.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}
