//! Indexing, which is the call of a function that is named after the brackets.

use super::{Lowering, end_of};
use crate::hir::{Argument, CallForm, ExprId, ExprKind, Namespace, Path, Word};
use crate::syntax::{Kind, Node, Token};

/// What is done with the element at an index.
#[derive(Clone, Copy)]
pub(super) enum Access<'a> {
    Read,
    /// It is given the value after `<-`, which may be missing.
    Write(Option<Node<'a>>),
}

impl<'a> Lowering<'a> {
    /// Lowers `a.(i)` to `Array.get a i`, and `a.(i) <- v` to `Array.set a i v`. Other brackets
    /// name other functions.
    pub(super) fn index(&mut self, node: Node<'a>, access: Access<'a>) -> ExprKind {
        let mut children = node.children();
        let mut operands = vec![self.expr_or_missing(children.next(), node)];
        let index = children.next();
        let function = if matches!(access, Access::Read) { "get" } else { "set" };
        let range = node.range();
        let path = match (node.token(Kind::DotOperator), index) {
            (Some(operator), _) => {
                let has_several = index.is_some_and(|it| it.kind() == Kind::Sequence);
                operands.push(match index.filter(|_| has_several) {
                    Some(indices) => self.array_of(indices),
                    None => self.expr_or_missing(index, node),
                });
                let inside = if has_several { ";.." } else { "" };
                self.index_operator(
                    node,
                    operator,
                    inside,
                    if matches!(access, Access::Read) { "" } else { "<-" },
                )
            }
            (None, Some(index)) if node.token(Kind::LBrace).is_some() => {
                let module = self.coordinates(index, &mut operands);
                self.implied_path(&["Bigarray", module], Namespace::Value, function, range)
            }
            (None, _) => {
                operands.push(self.expr_or_missing(index, node));
                let module = if node.token(Kind::LParen).is_some() { "Array" } else { "String" };
                self.implied_path(&[module], Namespace::Value, function, range)
            }
        };
        if let Access::Write(value) = access {
            operands.push(self.expr_or_missing(value, node));
        }
        let (place, form) = match path.last.range.is_empty() {
            true => (end_of(node), CallForm::Index),
            false => (path.last.range, CallForm::Plain),
        };
        let callee = self.add_expr(ExprKind::Variable(path, None), place);
        ExprKind::Apply {
            callee,
            arguments: operands.into_iter().map(Argument::plain).collect(),
            form,
        }
    }

    fn array_of(&mut self, elements: Node<'a>) -> ExprId {
        let array = ExprKind::Array(self.exprs(elements));
        self.add_expr(array, elements.range())
    }

    /// Adds the indices of `a.{i, j}`, and returns the module for that many dimensions.
    fn coordinates(&mut self, index: Node<'a>, operands: &mut Vec<ExprId>) -> &'static str {
        let module = match index.children().count() {
            _ if index.kind() != Kind::Tuple => {
                operands.push(self.expr(index));
                return "Array1";
            }
            2 => "Array2",
            3 => "Array3",
            _ => {
                operands.push(self.array_of(index));
                return "Genarray";
            }
        };
        operands.extend(self.exprs(index));
        module
    }

    /// The function that `a.M.%(i)` calls. Its name has `inside` between the brackets, and `ending`
    /// after them.
    fn index_operator(
        &mut self,
        node: Node<'a>,
        operator: Token<'a>,
        inside: &str,
        ending: &str,
    ) -> Path {
        let [opener, closer] = match node.tokens().last().map(|it| it.kind()) {
            Some(Kind::RBracket) => ['[', ']'],
            Some(Kind::RBrace) => ['{', '}'],
            _ => ['(', ')'],
        };
        let name = format!("{}{opener}{inside}{closer}{ending}", operator.text());
        let last = Word { name: self.number(Namespace::Value, name), range: operator.range() };
        let modules = node.tokens().filter(|it| it.kind() == Kind::Capitalized);
        let modules: Box<[Word]> = modules.map(|it| self.word(Namespace::Module, it)).collect();
        self.qualified(modules, last)
    }

    /// The name among a node's tokens, which for `( .%() )` has several.
    pub(super) fn value_word(&mut self, node: Node<'a>, name: Token<'a>) -> Word {
        if !name.text().starts_with('.') {
            return self.word(Namespace::Value, name);
        }
        let mut tokens = node.tokens().skip_while(|it| it.range() != name.range()).peekable();
        let mut text = String::new();
        while let Some(token) = tokens.next() {
            // With its own brackets missing, as in `( .% )`, this is the one around the name.
            if token.kind() == Kind::RParen && !text.contains('(') {
                break;
            }
            text += token.text();
            if matches!(token.kind(), Kind::RParen | Kind::RBracket | Kind::RBrace) {
                text.extend(tokens.next_if(|it| it.kind() == Kind::Store).map(|it| it.text()));
                break;
            }
        }
        Word { name: self.number(Namespace::Value, text), range: name.range() }
    }
}
