//! Lowering functions and each form of `let`, which bind names for the code after them.

use surmise_base::SymbolKind;

use super::attributes::follows_keyword;
use super::binders::Monad;
use super::{Container, Lowering, after, end_of};
use crate::hir::{Binding, Bindings, Definition, ExprKind, Namespace, Path, PatternId};
use crate::syntax::{Kind, Node, Token};

impl<'a> Lowering<'a> {
    /// The function whose parameters start at the child `first`, and whose body follows `opener`.
    pub(super) fn function(&mut self, node: Node<'a>, first: usize, opener: Kind) -> ExprKind {
        let outer = self.unscoped.len();
        let end = node.token(opener).map_or(node.range().end(), |it| it.range().start());
        let mut parameters = Vec::with_capacity(2);
        for part in self.parts(node).skip(first).take_while(|it| it.range().start() < end) {
            self.parameter(part, &mut parameters);
        }
        for &def in &self.unscoped[outer..] {
            let kind = &mut self.body.defs[def].kind;
            *kind = if matches!(kind, SymbolKind::Type | SymbolKind::Module) {
                *kind
            } else {
                SymbolKind::Parameter
            };
        }
        self.close_scope_after(outer, node, opener);
        let body = self.expr_or_missing(after(node, opener), node);
        let range = self.body.exprs[body].range;
        ExprKind::Lambda { parameters: parameters.into(), body: self.annotated(body, node, range) }
    }

    /// The bindings of a `let`. The caller gives their names a scope.
    pub(super) fn bindings(&mut self, node: Node<'a>) -> Bindings {
        let list = self.parts(node).filter(|it| it.kind() == Kind::Binding);
        Bindings {
            list: list.map(|it| self.binding(it)).collect(),
            keyword: node.tokens().next().map_or(node.range(), Token::range),
            is_recursive: node.token(Kind::Rec).is_some(),
            has_attribute: follows_keyword(node),
        }
    }

    #[inline(never)]
    fn binding(&mut self, node: Node<'a>) -> Binding {
        let pattern = self.pattern_or_missing(node.children().next(), node);
        self.binding_of(pattern, node)
    }

    /// The binding of a pattern that is already lowered. Any parameters make its value a function.
    pub(super) fn binding_of(&mut self, pattern: PatternId, node: Node<'a>) -> Binding {
        let equals = node.token(Kind::Equals).map_or(node.range().end(), |it| it.range().start());
        let first_parameter = node.children().nth(1).filter(|it| {
            it.range().start() < equals && !matches!(it.kind(), Kind::Annotation | Kind::Error)
        });
        let (value, annotation) = match (first_parameter, node.child(Kind::Annotation)) {
            (Some(first), _) => {
                let function = self.function(node, 1, Kind::Equals);
                (self.add_expr(function, first.range().cover(end_of(node))), None)
            }
            // Under a binding operator, `x` alone is short for `x = x`.
            (None, _) if node.elements().count() == 1 && !self.has_syntax_error => {
                (self.expr_or_missing(node.children().next(), node), None)
            }
            _ if node.children_of(Kind::Annotation).any(|it| it.token(Kind::Coerce).is_some()) => {
                let value = self.expr_or_missing(after(node, Kind::Equals), node);
                (self.annotated(value, node, self.body.exprs[value].range), None)
            }
            (None, annotation) => {
                let annotation =
                    annotation.map(|it| self.type_or_unknown(it.children().next(), it));
                (self.expr_or_missing(after(node, Kind::Equals), node), annotation)
            }
        };
        if let Some(def) = self.body.variable(pattern) {
            let is_function =
                matches!(self.body.exprs[value].kind, ExprKind::Lambda { .. } | ExprKind::Cases(_));
            let def = &mut self.body.defs[def];
            def.extent = node.range();
            def.kind = if is_function { SymbolKind::Function } else { def.kind };
        }
        Binding { pattern, annotation, value }
    }

    /// Lowers `let ... in`, with or without a binding operator.
    pub(super) fn let_expr(&mut self, node: Node<'a>) -> ExprKind {
        let outer = self.unscoped.len();
        let bindings = self.bindings(node);
        self.close_scope_after(
            outer,
            node,
            if bindings.is_recursive { Kind::Rec } else { Kind::In },
        );
        let body = node.children().last().filter(|it| it.kind() != Kind::Binding);
        let body = self.expr_or_missing(body, node);
        if let Some(monad) = Monad::of(node) {
            return self.monadic_let(monad, node, bindings.list, body);
        }
        if node.token(Kind::LetOperator).is_none() {
            return ExprKind::Let(bindings, body);
        }
        let is_operator =
            |it: &Token<'a>| matches!(it.kind(), Kind::LetOperator | Kind::AndOperator);
        let operators = node.tokens().filter(is_operator).map(|token| {
            let path = Path { modules: [].into(), last: self.word(Namespace::Value, token) };
            self.add_expr(ExprKind::Variable(path, None), token.range())
        });
        ExprKind::LetOperator(operators.zip(bindings.list).collect(), body)
    }

    /// Lowers `let open`, `let module`, `let type` and the like.
    pub(super) fn scoped(&mut self, node: Node<'a>) -> ExprKind {
        let Some(head) = self.parts(node).next() else { return ExprKind::Missing };
        let outer = self.unscoped.len();
        let kind = self.definition_kind(head, Container::Structure);
        self.make_members(outer);
        self.close_scope_after(outer, node, Kind::In);
        let definition = Definition::plain(kind, head.range());
        ExprKind::Scoped(Box::new(definition), self.expr_or_missing(node.children().last(), node))
    }
}
