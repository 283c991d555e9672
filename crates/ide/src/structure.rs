//! The shape of a file: its declarations, outline, folds and selection ranges.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use surmise_base::{Scope, Symbol, SymbolKind, TypedExpression};
use surmise_syntax::{Element, RawKind, TextRange, TextSize, TokenClass};

use crate::Analysis;
use crate::completion::has_letters_of;

/// Nested replies are written and read recursively, by us and by the editor.
const MAX_NESTING: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: String,
    pub kind: SymbolKind,
    pub ty: Option<String>,
    pub top_level: bool,
    /// The name.
    pub range: TextRange,
    /// The whole declaration, the name included.
    pub extent: TextRange,
}

impl Declaration {
    fn of(symbol: &Symbol, item_start: TextSize) -> Declaration {
        Declaration {
            name: symbol.name.to_string(),
            kind: symbol.kind,
            ty: symbol.ty.as_ref().map(|ty| ty.text.clone()),
            top_level: symbol.top_level,
            range: symbol.range + item_start,
            extent: symbol.extent.cover(symbol.range) + item_start,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineNode {
    pub declaration: Declaration,
    pub children: Vec<OutlineNode>,
}

/// Lines count from zero, and both are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub is_comment: bool,
}

impl Analysis {
    /// Every declaration, in source order.
    pub fn declarations(&self) -> Vec<Declaration> {
        self.each_declaration().collect()
    }

    /// The declarations that [`Self::declarations`] lists, one at a time.
    pub fn each_declaration(&self) -> impl Iterator<Item = Declaration> {
        self.facts_in_passing().flat_map(|(facts, start)| {
            let declared = facts.symbols.into_iter().filter(|it| !it.is_implicit);
            declared.map(move |it| Declaration::of(&it, start))
        })
    }

    /// Every expression with its type, in source order. One that holds another comes before it.
    pub fn each_expression(&self) -> impl Iterator<Item = TypedExpression> {
        self.all_items().flat_map(|(item, start)| {
            let mut expressions = self.inferred().expression_types(&self.db, item);
            expressions.retain(|it| !it.range.is_empty());
            expressions.sort_by_key(|it| (it.range.start(), Reverse(it.range.end())));
            expressions.dedup_by_key(|it| it.range);
            expressions.into_iter().map(move |it| TypedExpression::new(it.range + start, it.ty))
        })
    }

    /// The expressions around a selection with their types, smallest first.
    pub fn enclosing_types(&self, range: TextRange) -> Vec<TypedExpression> {
        let Some((item, selection)) = self.selection(range) else { return Vec::new() };
        let mut around = self.inferred().expression_types(&self.db, item);
        around.retain(|it| !it.range.is_empty() && it.range.contains_range(selection));
        around.sort_by_key(|it| it.range.len());
        around.dedup_by_key(|it| it.range);
        around.iter_mut().for_each(|it| it.range += item.start(&self.db));
        around
    }

    /// The declarations of the outline whose names hold the letters of `query`.
    pub fn search_declarations(&self, query: &str) -> Vec<Declaration> {
        self.declarations_where(|it| is_in_outline(it) && has_letters_of(&it.name, query))
    }

    /// The declarations that are not local, each under the one that holds it.
    pub fn outline(&self) -> Vec<OutlineNode> {
        let mut roots = Vec::new();
        for declaration in self.declarations_where(is_in_outline) {
            let mut siblings = &mut roots;
            for _ in 0..MAX_NESTING {
                let holds = |parent: &OutlineNode| {
                    let outer = parent.declaration.extent;
                    outer != declaration.extent && outer.contains_range(declaration.extent)
                };
                if !siblings.last().is_some_and(holds) {
                    break;
                }
                let last = siblings.len() - 1;
                siblings = &mut siblings[last].children;
            }
            siblings.push(OutlineNode { declaration, children: Vec::new() });
        }
        roots
    }

    fn declarations_where(&self, wanted: impl Fn(&Symbol) -> bool) -> Vec<Declaration> {
        let mut found = Vec::new();
        for (item, start) in self.all_items() {
            let facts = self.facts_for_a_pass(item);
            found.extend(
                facts.symbols.iter().filter(|it| wanted(it)).map(|it| Declaration::of(it, start)),
            );
        }
        found
    }

    /// Items, declarations, brackets and runs of comments; the longest that starts on each line.
    pub fn folds(&self) -> Vec<Fold> {
        let text = self.text();
        let mut regions: Vec<(TextRange, bool)> = Vec::new();
        regions.extend(self.tree().chunks().iter().map(|chunk| (chunk.item_range(), false)));
        for (item, start) in self.all_items() {
            regions.extend(
                self.facts_for_a_pass(item).symbols.iter().map(|it| (it.extent + start, false)),
            );
        }
        let mut open = Vec::new();
        let mut comments: Option<TextRange> = None;
        for token in self.tree().tokens_from(0.into()) {
            match self.class(token.kind()) {
                TokenClass::Open(shape) => open.push((shape, token.range())),
                TokenClass::Close(shape) => {
                    let opener = open.pop_if(|(open, _)| *open == shape);
                    regions.extend(opener.map(|(_, range)| (range.cover(token.range()), false)));
                }
                _ => {}
            }
            if token.kind() == RawKind::COMMENT {
                let line = text.line_of(token.range().start());
                regions.extend(
                    comments.take_if(|run| text.line_of(run.end()) + 1 < line).map(|it| (it, true)),
                );
                comments = Some(comments.map_or(token.range(), |run| run.cover(token.range())));
            } else if !token.is_trivia() {
                regions.extend(comments.take().map(|run| (run, true)));
            }
        }
        regions.extend(comments.map(|run| (run, true)));

        let mut by_first_line = BTreeMap::<u32, Fold>::new();
        for (range, is_comment) in regions {
            let first_line = text.line_of(range.start());
            let last_line = self.last_folded_line(range);
            if by_first_line.get(&first_line).map_or(first_line, |it| it.last_line) < last_line {
                by_first_line.insert(first_line, Fold { first_line, last_line, is_comment });
            }
        }
        by_first_line.into_values().collect()
    }

    /// A line that starts with the closing bracket stays visible, since `} else {` may follow it.
    fn last_folded_line(&self, range: TextRange) -> u32 {
        let line = self.text().line_of(range.end());
        let last = self.text().line_range(line).unwrap_or_default();
        let closes = self.source(last).trim_start().starts_with([')', ']', '}']);
        line.saturating_sub(u32::from(closes))
    }

    pub fn item_ranges(&self) -> Vec<TextRange> {
        self.tree().chunks().iter().filter_map(|chunk| Some(chunk.node()?.range())).collect()
    }

    /// The range of every token that is not white space or a comment.
    pub fn tokens(&self) -> Vec<TextRange> {
        let tokens = self.tree().tokens_from(0.into());
        tokens.filter(|token| !token.is_trivia()).map(|token| token.range()).collect()
    }

    /// The ranges around `offset`, smallest first.
    pub fn selection_ranges(&self, offset: TextSize) -> Vec<TextRange> {
        let on_word = self.tree().token_at(offset).is_some_and(|token| {
            matches!(self.class(token.kind()), TokenClass::Name | TokenClass::Keyword)
        });
        let word = self.word_before(offset).filter(|_| !on_word);
        let path = self.tree().path_to(word.map_or(offset, |word| word.range().start()));
        let path = path.filter(|element| match element {
            Element::Token(token) => !token.is_trivia() || token.kind() == RawKind::COMMENT,
            Element::Node(_) => true,
        });
        let mut ranges: Vec<_> =
            [self.whole_file()].into_iter().chain(path.map(Element::range)).collect();
        ranges.dedup();
        ranges.into_iter().rev().take(MAX_NESTING).collect()
    }
}

fn is_in_outline(symbol: &Symbol) -> bool {
    use SymbolKind::{Capture, Constant, Expression, Parameter, Variable};
    match symbol.kind {
        _ if symbol.is_implicit => false,
        Parameter | Capture | Expression => false,
        Variable | Constant => symbol.top_level || !matches!(symbol.scope, Scope::Local(_)),
        _ => true,
    }
}
