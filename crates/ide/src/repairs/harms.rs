//! Edits that can pass a type check, and that nobody means.

use surmise_base::SymbolKind;
use surmise_base::repair::{COMPARISONS, Candidate, cost, shifted};
use surmise_syntax::{Element, Node, TextRange, TextSize, Token, TokenClass};

use crate::Analysis;

/// A function with none of these words has no way around a call of itself.
const BRANCHES: [&str; 12] =
    ["if", "match", "try", "while", "for", "loop", "fun", "lazy", "|", "||", "&", "&&"];

/// A candidate, with the program before and after it.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub(super) before: &'a Analysis,
    pub(super) after: &'a Analysis,
    pub(super) candidate: &'a Candidate,
    /// Whether the text made no sense before, so that its tree shows no grouping that was meant.
    pub(super) mends_syntax: bool,
}

/// The nodes that hold an offset, from the outermost in.
fn nodes_at(analysis: &Analysis, offset: TextSize) -> impl Iterator<Item = Node<'_>> {
    analysis.tree().path_to(offset).filter_map(|it| match it {
        Element::Node(node) => Some(node),
        Element::Token(_) => None,
    })
}

fn tokens_in(analysis: &Analysis, range: TextRange) -> impl Iterator<Item = Token<'_>> {
    analysis
        .tree()
        .tokens_from(range.start())
        .take_while(move |it| it.range().start() < range.end())
}

fn compares_with_itself(analysis: &Analysis, offset: TextSize) -> bool {
    nodes_at(analysis, offset).any(|node| {
        let parts: Vec<_> = node.elements().take(4).map(|it| analysis.source(it.range())).collect();
        let is_operation = node.children().count() >= 2;
        matches!(parts[..], [left, sign, right] if is_operation && left == right && COMPARISONS.contains(&sign))
    })
}

impl Change<'_> {
    pub(super) fn does_harm(self) -> bool {
        self.regroups_by_accident() || self.makes_idle_comparison() || self.makes_endless_call()
    }

    /// Where an edit's text is afterwards.
    fn written(self, place: TextRange) -> TextRange {
        shifted(place, &self.candidate.edits)
    }

    /// Whether an operation that holds an edit, or the operand that does, has been taken apart.
    fn regroups_by_accident(self) -> bool {
        let Change { before, after, candidate, mends_syntax } = self;
        // A language that proposes its own edits to expressions minds their precedence itself.
        let Some(is_expression) = before.language().implementation.phrasebook().is_expression
        else {
            return false;
        };
        let only_adds_parentheses =
            candidate.edits.iter().all(|it| ["(", ")"].contains(&it.text.as_str()));
        let is_deliberate =
            only_adds_parentheses || candidate.is_pair || candidate.cost <= cost::EVIDENT;
        let extent = candidate.extent();
        let adds_argument =
            candidate.edits.iter().any(|it| it.text.starts_with(',') || it.text.ends_with(", "));
        if is_deliberate || mends_syntax || adds_argument {
            return false;
        }
        let is_operation = |node: &Node<'_>| {
            is_expression(node.kind())
                && node.tokens().any(|it| before.class(it.kind()) == TokenClass::Operator)
        };
        let inside = [extent.start(), extent.end().checked_sub(1.into()).unwrap_or_default()];
        let operations =
            inside.into_iter().flat_map(|it| nodes_at(before, it)).filter(is_operation);
        let groups = operations.flat_map(|it| it.children().chain([it])).map(Node::range);
        groups.filter(|it| it.contains_range(extent)).any(|group| {
            let group = self.written(group);
            !nodes_at(after, group.start()).any(|it| it.range() == group)
        })
    }

    fn makes_idle_comparison(self) -> bool {
        self.candidate.edits.iter().any(|edit| {
            compares_with_itself(self.after, self.written(edit.place).start())
                && !compares_with_itself(self.before, edit.place.start())
        })
    }

    /// Whether an edit writes a function's own name where nothing can stop the recursion.
    fn makes_endless_call(self) -> bool {
        let after = self.after;
        let is_endless = |token: Token<'_>| {
            let name = after.name_holding(token.range().start()).filter(|it| !it.is_declaration);
            name.and_then(|it| it.symbol).is_some_and(|(item, symbol)| {
                let Some(extent) = after.place(item.span(symbol.extent)).here() else {
                    return false;
                };
                matches!(
                    symbol.kind,
                    SymbolKind::Function | SymbolKind::Method | SymbolKind::Procedure
                ) && extent.contains_range(token.range())
                    && !tokens_in(after, extent).any(|it| BRANCHES.contains(&it.text()))
            })
        };
        self.candidate.edits.iter().any(|edit| {
            // A receiver that is written before a name can make the call too.
            let written = self.written(edit.place);
            let touched = written
                .cover_offset(written.end() + TextSize::from(u32::from(edit.text.ends_with('.'))));
            let names =
                tokens_in(after, touched).filter(|it| after.class(it.kind()) == TokenClass::Name);
            { names }.any(is_endless)
        })
    }
}
