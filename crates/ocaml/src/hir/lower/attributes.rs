//! The few attributes that the types depend on. To the grammar they are white space.

use surmise_syntax::{Element, TextRange, TextSize};

use crate::syntax::{Kind, Node};

/// The attributes inside a node, in source order, each with its start and its name.
pub(super) struct Marks<'a>(Vec<(TextSize, &'a str)>);

impl<'a> Marks<'a> {
    pub(super) fn of(node: Node<'a>) -> Marks<'a> {
        let name = |text: &'a str| {
            let inside = text.strip_prefix("[@")?.trim_start_matches('@').trim_start();
            inside.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '.')).next()
        };
        let blanks = node.all_tokens().filter(|it| it.kind() == Kind::Whitespace);
        Marks(blanks.filter_map(|it| Some((it.range().start(), name(it.text())?))).collect())
    }

    /// The names of those that start in the range.
    pub(super) fn names_in(&self, range: TextRange) -> impl Iterator<Item = &'a str> {
        let first = self.0.partition_point(|&(start, _)| start < range.start());
        self.0[first..]
            .iter()
            .take_while(move |&&(start, _)| start < range.end())
            .map(|&(_, name)| name)
    }
}

/// Where each `[@name]` or `[@@name]` inside the node starts.
pub(super) fn attributes_named(node: Node<'_>, name: &str) -> Vec<TextSize> {
    let is_it = |text: &str| {
        let Some(inside) = text.strip_prefix("[@") else { return false };
        let inside = inside.trim_start_matches('@').trim_end_matches(']').trim();
        inside.strip_prefix("ocaml.").unwrap_or(inside) == name
    };
    let blanks = node.all_tokens().filter(|it| it.kind() == Kind::Whitespace);
    blanks.filter(|it| is_it(it.text())).map(|it| it.range().start()).collect()
}

/// Whether an attribute comes right after the node's first token.
pub(super) fn follows_keyword(node: Node<'_>) -> bool {
    let mut blanks = node.elements_and_trivia().skip(1).map_while(|element| match element {
        Element::Token(token) if token.is_trivia() => Some(token),
        _ => None,
    });
    blanks.any(|it| it.text().starts_with("[@"))
}
