//! Lowering lexers and grammars. This file has what the two share.

mod grammars;
mod lexers;
mod order;
mod productions;
mod symbols;

use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::{Lowering, end_of, holds_error};
use crate::hir::{
    Binding, DefId, ExprId, ExprKind, Fault, FaultKind, Host, HostUse, Literal, Namespace,
    PatternKind, Supplied, Word,
};
use crate::syntax::{Kind, Node};

/// The code between the braces of an action, or the place where that would be.
fn inside(action: Option<Node<'_>>, production: Node<'_>) -> TextRange {
    let Some(action) = action else { return end_of(production) };
    let start =
        action.token(Kind::ActionStart).map_or(action.range().start(), |it| it.range().end());
    let end = action.token(Kind::CodeEnd).map_or(action.range().end(), |it| it.range().start());
    TextRange::new(start, end)
}

impl<'a> Lowering<'a> {
    fn host(&mut self) -> &mut Host {
        self.body.host.get_or_insert_default()
    }

    fn fault(&mut self, range: TextRange, kind: FaultKind) {
        self.host().faults.push(Fault { range, kind });
    }

    fn note_host_use(&mut self, range: TextRange, def: DefId) {
        self.host().uses.push(HostUse { range, def });
    }

    /// Declares a name that only the generator's own syntax can use.
    fn declare_symbol(&mut self, word: Word, kind: SymbolKind, extent: TextRange) -> DefId {
        let def = self.declare_member(word, kind, extent);
        self.host().symbols.push(def);
        def
    }

    /// Declares a variable that the code in `scope` can use.
    fn declare_local(&mut self, word: Word, kind: SymbolKind, scope: TextRange) -> DefId {
        let first = self.unscoped.len();
        let def = self.declare(word, kind, word.range);
        self.close_scope(first, Scope::Local(scope));
        def
    }

    /// Declares a variable that the generator names, such as `lexbuf`.
    fn implied_variable(
        &mut self,
        name: impl Into<std::borrow::Cow<'a, str>>,
        scope: TextRange,
    ) -> DefId {
        let word = self.implied(Namespace::Value, name, TextRange::empty(scope.start()));
        self.declare_local(word, SymbolKind::Variable, scope)
    }

    /// The binding of a variable to a value that the generator supplies for the code at `source`.
    fn supply(&mut self, def: DefId, supplied: Supplied, source: TextRange) -> Binding {
        let pattern = self.add_pattern(PatternKind::Variable(def), self.body.defs[def].word.range);
        let value = self.add_expr(ExprKind::Supplied(supplied), source);
        Binding { pattern, annotation: None, value }
    }

    /// Lowers the code in braces that a node holds. With nothing between them, it is `()`.
    fn action(&mut self, owner: Node<'a>) -> ExprId {
        let action = owner.child(Kind::Action);
        let range = inside(action, owner);
        self.host().actions.push(range);
        let Some(action) = action else { return self.add_expr(ExprKind::Missing, range) };
        match action.children().next() {
            Some(code) => {
                let expr = self.expr(code);
                let annotated =
                    action.children().fold(code.range(), |all, it| all.cover(it.range()));
                self.annotated(expr, action, annotated)
            }
            None => self.add_expr(ExprKind::Literal(Literal::Unit), action.range()),
        }
    }

    /// Whether a clause or a production has a syntax error.
    fn is_broken_production(&self, node: Node<'a>) -> bool {
        let is_unclosed = |action: Node<'a>| action.token(Kind::CodeEnd).is_none();
        self.has_syntax_error
            && (holds_error(node) || node.child(Kind::Action).is_some_and(is_unclosed))
    }
}
