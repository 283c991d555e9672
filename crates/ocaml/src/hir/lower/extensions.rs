//! Syntax extensions: which we know, and what becomes of the others. No preprocessor is run.
//!
//! `binders` has those that follow a keyword, such as `let%bind`, and `expansions` those in brackets.

use surmise_syntax::TextRange;

use super::{Lowering, after};
use crate::hir::{DefinitionKind, ExprKind, Namespace, Rewrite, Rewriter, TestKind};
use crate::syntax::{Kind, Node};

/// The `%name` after a construct's keyword, if it has one.
pub(super) fn suffix_of(node: Node<'_>) -> Option<Node<'_>> {
    node.children().next().filter(|it| it.kind() == Kind::Suffix)
}

/// The first name in a suffix: the `bind` of `%bind.Option`.
pub(super) fn name_in(suffix: Node<'_>) -> &str {
    suffix.tokens().nth(1).map_or("", |it| it.text())
}

/// The name of `[%name ...]`.
pub(super) fn name_of_extension(node: Node<'_>) -> &str {
    let text = node.tokens().next().map_or("", |it| it.text());
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
    text.trim_start_matches(['[', '{', '%']).split(|c| !is_in_name(c)).next().unwrap_or_default()
}

/// Whether a compiler expands the extension itself.
fn is_built_in(name: &str) -> bool {
    name.starts_with("ocaml.")
        || matches!(name, "extension_constructor" | "atomic.loc" | "call_pos" | "src_pos")
}

/// The range from a construct's keyword to the end of its suffix.
pub(super) fn head_of(node: Node<'_>, suffix: Node<'_>) -> TextRange {
    suffix.range().cover_offset(node.range().start())
}

impl<'a> Lowering<'a> {
    /// Notes a syntax extension that we do not know.
    pub(super) fn note_extension(&mut self, node: Node<'a>) {
        let range = node.tokens().next().map_or(node.range(), |it| it.range());
        self.note_unsupported(range, "syntax extensions");
        if !is_built_in(name_of_extension(node)) {
            self.body.rewrites.push(Rewrite { range, by: None, is_deriver: false });
        }
    }

    /// Notes syntax that this preprocessor must expand.
    pub(super) fn note_rewrite(&mut self, range: TextRange, by: Rewriter) {
        self.body.rewrites.push(Rewrite { range, by: Some(by), is_deriver: false });
    }

    /// Notes the `%name` after the keyword of `owner`, unless we know its meaning.
    pub(super) fn note_suffix(&mut self, owner: Node<'a>, suffix: Node<'a>) {
        if !self.is_monadic(owner) {
            self.note_extension(suffix);
        }
    }

    /// Lowers a `let%name` that has no `in`. It returns `None` for a plain `let`.
    pub(super) fn extended_item(&mut self, node: Node<'a>) -> Option<DefinitionKind> {
        let suffix = suffix_of(node)?;
        let (kind, by) = match suffix.tokens().last()?.text() {
            "test" => (TestKind::Condition, Rewriter::InlineTest),
            "test_unit" => (TestKind::Statement, Rewriter::InlineTest),
            "test_module" => (TestKind::Module, Rewriter::InlineTest),
            "expect_test" => (TestKind::Statement, Rewriter::Expect),
            _ => return Some(self.unknown_item(node)),
        };
        let binding = node.child(Kind::Binding)?;
        self.note_rewrite(head_of(node, suffix), by);
        // Opening a library that has this module changes what an expectation's body may be.
        self.number(Namespace::Module, TestKind::CONFIGURATION);
        Some(DefinitionKind::Test(
            kind,
            self.expr_or_missing(after(binding, Kind::Equals), binding),
        ))
    }

    /// Lowers a definition such as `let%lwt x = e`, where `x` need not have the type of `e`.
    fn unknown_item(&mut self, node: Node<'a>) -> DefinitionKind {
        let mut bindings = self.bindings(node);
        for binding in &mut bindings.list {
            let range = self.body.exprs[binding.value].range;
            binding.value = self.add_expr(ExprKind::Unsupported([binding.value].into()), range);
        }
        DefinitionKind::Let(bindings)
    }
}
