//! Lowering statements.

use surmise_syntax::{Element, TextRange, TextSize, indent_at};

use super::lowering::{Lowering, qualifier};
use super::{DeclKind, Domain, ExprId, Malformed, Stmt, StmtKind};
use crate::edition::Feature;
use crate::syntax::{Kind, Node, Token};

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: Node<'a>) -> Stmt {
        let mut parts = node.children();
        let kind = match node.kind() {
            Kind::Declaration => self.variable(node),
            Kind::Alias => self.alias(node),
            Kind::Block => self.block(node),
            Kind::IfStatement => {
                let condition = self.condition(parts.next());
                let then = self.branch(parts.next(), node);
                let otherwise = node.token(Kind::Else).map(|_| self.branch(parts.next(), node));
                StmtKind::If(condition, then, otherwise)
            }
            Kind::LoopStatement => self.loop_statement(node),
            Kind::Jump => {
                node.tokens().next().map_or(StmtKind::Broken, |it| StmtKind::Jump(it.kind()))
            }
            Kind::ReturnStatement => {
                let value = parts.next().filter(|it| it.kind() != Kind::Error);
                StmtKind::Return(value.map(|it| self.expr(it)))
            }
            Kind::CallStatement => StmtKind::Call(self.operand(parts.next())),
            Kind::Assignment => {
                let is_target = |it: &Element<'a, Kind>| it.kind() != Kind::Equals;
                let targets = node.elements().take_while(is_target);
                let count = targets.filter(|it| matches!(it, Element::Node(_))).count();
                let targets = parts.by_ref().take(count).map(|it| self.target(Some(it))).collect();
                StmtKind::Assign(targets, self.operand(parts.next()))
            }
            Kind::Output => {
                let value = self.operand(parts.next());
                StmtKind::Output { value, stream: self.operand(parts.next()) }
            }
            Kind::Input => {
                let target = self.target(parts.next());
                StmtKind::Input { target, stream: self.operand(parts.next()) }
            }
            Kind::ExprStatement => StmtKind::Expr(self.operand(parts.next())),
            _ => StmtKind::Broken,
        };
        Stmt { range: node.range(), kind }
    }

    fn variable(&mut self, node: Node<'a>) -> StmtKind {
        let is_typed = node.children().any(|it| it.kind().is_type());
        let ty = is_typed.then(|| Box::new(self.type_in(node)));
        if let Some(sizes) = node.child(Kind::Sizes).filter(|_| !is_typed) {
            self.malformed(Malformed::SizeWithoutType, sizes.range());
        }
        let is_value = |kind: Kind| !kind.is_type() && !matches!(kind, Kind::Sizes | Kind::Error);
        let value = node.children().find(|it| is_value(it.kind()));
        let has_value = value.is_some() || node.token(Kind::Equals).is_some();
        let value = has_value.then(|| self.operand(value));
        // The name comes into scope only after its value.
        let name = node.token(Kind::Ident).map(|name| {
            let id = self.declare(name, DeclKind::Variable, node.range());
            let declaration = &mut self.body.declarations[id];
            declaration.qualify(qualifier(node));
            declaration.annotation = ty.as_ref().map(|it| it.range);
            declaration.value = value;
            id
        });
        StmtKind::Declare { name, ty, value }
    }

    fn alias(&mut self, node: Node<'a>) -> StmtKind {
        if let Some(keyword) = node.tokens().next() {
            let is_typedef = keyword.kind() == Kind::Typedef;
            let feature = if is_typedef { Feature::Typedef } else { Feature::Typealias };
            self.feature(feature, keyword.range());
        }
        let ty = Box::new(self.type_in(node));
        let name =
            node.token(Kind::Ident).map(|it| self.declare(it, DeclKind::Alias, node.range()));
        if let Some(name) = name {
            self.body.declarations[name].annotation = Some(ty.range);
        }
        StmtKind::Alias(name, ty)
    }

    fn block(&mut self, node: Node<'a>) -> StmtKind {
        let end = node.token(Kind::RBrace).map_or(node.range().end(), |it| it.range().start());
        let mut after_statement = false;
        StmtKind::Block(self.scoped(end, |this| {
            let mut indent = None;
            let statement = |element: Element<'a, Kind>| {
                let child = match element {
                    Element::Node(child) => child,
                    Element::Token(token) => {
                        indent = indent_after(token);
                        return None;
                    }
                };
                this.body.run_on_lines.extend(indent.take().and_then(|it| run_on_line(child, it)));
                match child.kind() {
                    Kind::Declaration if after_statement => {
                        this.feature(Feature::LateDeclaration, child.range());
                    }
                    Kind::Declaration | Kind::Alias | Kind::Error => {}
                    // This may be the start of a declaration that is being typed.
                    Kind::ExprStatement if child.token(Kind::Semicolon).is_none() => {}
                    _ => after_statement = true,
                }
                Some(this.statement(child))
            };
            node.elements_and_trivia().filter_map(statement).collect()
        }))
    }

    /// The body of an `if` or a loop.
    fn branch(&mut self, node: Option<Node<'a>>, parent: Node<'a>) -> Box<Stmt> {
        let Some(node) = node else {
            return Box::new(Stmt { range: parent.range(), kind: StmtKind::Broken });
        };
        if node.kind() == Kind::Declaration {
            self.malformed(Malformed::DeclarationAsBranch, node.range());
        }
        Box::new(self.scoped(node.range().end(), |this| this.statement(node)))
    }

    fn condition(&mut self, node: Option<Node<'a>>) -> ExprId {
        let value = node.and_then(|it| it.children().next());
        if let Some(bare) = value.filter(|it| !matches!(it.kind(), Kind::ParenExpr | Kind::Error)) {
            self.feature(Feature::BareCondition, bare.range());
        }
        self.operand(value)
    }

    fn loop_statement(&mut self, node: Node<'a>) -> StmtKind {
        if let Some(second) = node.children_of(Kind::Domain).nth(1) {
            self.feature(Feature::SeveralDomains, second.range());
        }
        let condition = node.child(Kind::Condition).map(|it| self.condition(Some(it)));
        self.scoped(node.range().end(), |this| {
            let domains = this.domains(node);
            let body = node
                .children()
                .find(|it| !matches!(it.kind(), Kind::Domain | Kind::Condition | Kind::Error));
            StmtKind::Loop { domains, condition, body: this.branch(body, node) }
        })
    }

    /// Declares their variables in the innermost scope, which must be their own.
    pub(super) fn domains(&mut self, parent: Node<'a>) -> Box<[Domain]> {
        let domain = |node: Node<'a>| {
            let values = self.operand(node.children().next());
            let name = node.token(Kind::Ident);
            let variable = name.map(|name| self.declare(name, DeclKind::Iterator, node.range()));
            if let Some(variable) = variable {
                self.body.declarations[variable].value = Some(values);
            }
            Domain { variable, values }
        };
        let domains = parent.children_of(Kind::Domain).map(domain).collect();
        self.ready_iterators();
        domains
    }

    fn target(&mut self, node: Option<Node<'a>>) -> ExprId {
        let target = self.operand(node);
        if let Some(variable) = self.body.variable_of(target) {
            self.body.uses[variable].is_write = true;
        }
        target
    }
}

/// The indentation of what follows a token, if that is white space which ends a line.
fn indent_after(token: Token<'_>) -> Option<usize> {
    let text = token.text();
    let ends_line = token.kind() == Kind::Whitespace && text.contains(['\n', '\r']);
    ends_line.then(|| indent_at(text, TextSize::of(text)))?
}

/// See [`Body::run_on_lines`](super::Body::run_on_lines). Code in the margin tells nothing.
fn run_on_line(statement: Node<'_>, indent: usize) -> Option<TextRange> {
    if indent == 0
        || !matches!(statement.kind(), Kind::Declaration | Kind::IfStatement | Kind::LoopStatement)
    {
        return None;
    }
    let mut line = TextRange::empty(statement.range().start());
    let mut next_indent = None;
    for element in statement.elements_and_trivia() {
        match element {
            Element::Token(token) if token.is_trivia() => {
                next_indent = indent_after(token).or(next_indent)
            }
            _ if matches!(element.kind(), Kind::Block | Kind::Else) => break,
            _ if let Some(next) = next_indent => return (next <= indent).then_some(line),
            _ => line = line.cover(element.range()),
        }
    }
    None
}
