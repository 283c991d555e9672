//! The few attributes that the types depend on. To the grammar they are white space.

use surmise_syntax::TextSize;

use crate::syntax::{Kind, Node};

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
