//! Finding what stands at an offset.

use surmise_base::{Expression, Item, Reference, Span, Subject, Symbol, SymbolKind};
use surmise_syntax::{TextRange, TextSize, Token, TokenClass, size};

use crate::Analysis;

/// A name under the cursor.
#[derive(Clone, Copy)]
pub(crate) struct NameAt<'a> {
    pub(crate) item: Item,
    /// The name's range, counted from the start of the item.
    pub(crate) range: TextRange,
    /// The symbol that it declares or refers to; `None` for a built-in.
    pub(crate) symbol: Option<(Item, &'a Symbol)>,
    /// The name's [`Reference::described_at`].
    pub(crate) described_at: Option<Span>,
    pub(crate) kind: SymbolKind,
    pub(crate) is_declaration: bool,
}

impl Analysis {
    pub(crate) fn item_at(&self, offset: TextSize) -> Option<(Item, TextSize)> {
        self.items_in(TextRange::empty(offset)).next_back()
    }

    /// The item that a selection is in, and the selection there without the blanks at its ends.
    pub(crate) fn selection(&self, range: TextRange) -> Option<(Item, TextRange)> {
        let text = self.source(range);
        let start = range.start() + size(text.len() - text.trim_start().len());
        let range = TextRange::at(start, size(text.trim().len()));
        match self.item_at(start) {
            Some((item, first)) => Some((item, range.checked_sub(first)?)),
            // Half-typed code ends at its last token, and the cursor may be past that.
            None => self.anchor(start).map(|(item, offset)| (item, TextRange::empty(offset))),
        }
    }

    /// The name that holds `offset`, or else the one that ends there.
    pub(crate) fn name_at(&self, offset: TextSize) -> Option<NameAt<'_>> {
        self.name_holding(offset).or_else(|| self.name_holding(offset.checked_sub(size(1))?))
    }

    pub(crate) fn name_holding(&self, offset: TextSize) -> Option<NameAt<'_>> {
        let (item, start) = self.item_at(offset)?;
        let facts = self.facts(item);
        let offset = offset - start;
        let declared = facts.symbols.iter().find(|it| is_named(it) && it.range.contains(offset));
        if let Some(symbol) = declared {
            let range = symbol.range;
            return Some(NameAt {
                item,
                range,
                symbol: Some((item, symbol)),
                described_at: None,
                kind: symbol.kind,
                is_declaration: true,
            });
        }
        let holding = facts.references.iter().filter(|it| it.range.contains(offset));
        let &Reference { range, target, described_at, kind, .. } =
            holding.min_by_key(|it| it.range.len())?;
        let symbol = target.and_then(|target| self.symbol_at(target));
        Some(NameAt { item, range, symbol, described_at, kind, is_declaration: false })
    }

    /// The symbol whose name is exactly `span`.
    pub(crate) fn symbol_at(&self, span: Span) -> Option<(Item, &Symbol)> {
        let item = span.item?;
        let symbols = &self.facts(item).symbols;
        let from = symbols.partition_point(|it| it.range.start() < span.range.start());
        let here = symbols[from..].iter().take_while(|it| it.range.start() == span.range.start());
        { here }.find(|it| it.range == span.range && is_named(it)).map(|symbol| (item, symbol))
    }

    /// The smallest expression that covers a range of the item.
    pub(crate) fn expression_covering(&self, item: Item, range: TextRange) -> Option<Expression> {
        let covering =
            self.facts(item).expressions.iter().filter(|it| it.range.contains_range(range));
        covering.min_by_key(|it| it.range.len()).copied()
    }

    /// The symbol named by exactly `span`, else the smallest expression that covers it.
    pub(crate) fn subject_at(&self, span: Span) -> Option<(Item, Subject)> {
        let item = span.item?;
        match self.symbol_at(span) {
            Some((_, symbol)) => Some((item, Subject::Symbol(symbol.id))),
            None => {
                Some((item, Subject::Expression(self.expression_covering(item, span.range)?.id)))
            }
        }
    }

    pub(crate) fn token_before(&self, offset: TextSize) -> Option<Token<'_>> {
        self.tree().token_at(offset.checked_sub(size(1))?)
    }

    /// The name or keyword that the cursor is in or at the end of.
    pub(crate) fn word_before(&self, offset: TextSize) -> Option<Token<'_>> {
        let is_word = |it: &Token<'_>| {
            matches!(self.class(it.kind()), TokenClass::Name | TokenClass::Keyword)
        };
        self.token_before(offset).filter(is_word)
    }

    /// The item that the cursor is writing in, and the place there: the cursor moved back over
    /// any trivia. Half-typed code ends at its last token, not at the cursor.
    pub(crate) fn anchor(&self, mut offset: TextSize) -> Option<(Item, TextSize)> {
        loop {
            let token = self.token_before(offset)?;
            if !token.is_trivia() {
                let (item, start) = self.item_at(token.range().start())?;
                return Some((item, offset - start));
            }
            offset = token.range().start();
        }
    }
}

/// Whether the symbol's range is its name.
pub(crate) fn is_named(symbol: &Symbol) -> bool {
    symbol.kind != SymbolKind::Expression
}
