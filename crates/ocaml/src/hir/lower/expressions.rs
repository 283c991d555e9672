//! Lowering expressions. An operator becomes a call of the function that has its name.

use std::sync::Arc;

use surmise_base::Scope;
use surmise_syntax::TextRange;

use super::binders::Monad;
use super::extensions::suffix_of;
use super::indices::Access;
use super::literals::{Sign, literal};
use super::{Lowering, after, end_of};
use crate::hir::{
    Argument, Arm, CallForm, Definition, DefinitionKind, Expr, ExprId, ExprKind, Label, Literal,
    ModuleExpr, ModuleKind, Namespace, Path, Pun, Rewriter, Word,
};
use crate::syntax::{Kind, Node, Token};

impl<'a> Lowering<'a> {
    pub(super) fn expr(&mut self, node: Node<'a>) -> ExprId {
        use Kind::{Cases, ForExpr, IfExpr, LetExpr, MatchExpr, TryExpr, WhileExpr};
        match node.kind() {
            LetExpr | MatchExpr | IfExpr | Cases | TryExpr | WhileExpr | ForExpr
                if suffix_of(node).is_some() =>
            {
                self.extended_expr(node)
            }
            _ => self.plain_expr(node),
        }
    }

    /// Lowers a construct whose keyword has a `%name`. If we do not know that, its type is unknown.
    #[cold]
    fn extended_expr(&mut self, node: Node<'a>) -> ExprId {
        let kind = match Monad::of(node) {
            Some(_) if node.kind() == Kind::LetExpr => self.let_expr(node),
            Some(monad) => self.monadic(monad, node),
            None => ExprKind::Unsupported([self.plain_expr(node)].into()),
        };
        self.add_expr(kind, node.range())
    }

    #[inline]
    fn plain_expr(&mut self, node: Node<'a>) -> ExprId {
        let kind = match node.kind() {
            Kind::Variable => ExprKind::Variable(self.path(node, Namespace::Value), None),
            Kind::Literal => {
                let value = node.tokens().next().and_then(|it| literal(it, Sign::Plus));
                value.map_or(ExprKind::Missing, ExprKind::Literal)
            }
            Kind::Parenthesized => return self.parenthesized(node),
            Kind::Pack => return self.pack(node),
            Kind::Infix => self.infix(node),
            Kind::Apply => self.application(node),
            Kind::LetExpr => self.let_expr(node),
            Kind::IfExpr => {
                let mut parts = self.parts(node);
                let [condition, then] = [(); 2].map(|()| self.expr_or_missing(parts.next(), node));
                let otherwise =
                    node.token(Kind::Else).map(|_| self.expr_or_missing(parts.next(), node));
                ExprKind::If(condition, then, otherwise)
            }
            Kind::Sequence => match self.exprs(node) {
                // A `;` at the end changes nothing, not even how many arguments a constructor is given.
                parts if parts.len() == 1 => return parts[0],
                parts => ExprKind::Sequence(parts),
            },
            _ => self.rarer_expr(node),
        };
        self.add_expr(kind, node.range())
    }

    /// Lowers the less common kinds. They are kept apart from [`Self::expr`], whose frame is on the
    /// stack once for each operator of a long chain.
    #[inline(never)]
    fn rarer_expr(&mut self, node: Node<'a>) -> ExprKind {
        let mut parts = self.parts(node);
        let mut next = |lowering: &mut Self| lowering.expr_or_missing(parts.next(), node);
        match node.kind() {
            Kind::Construct => {
                match node.child(Kind::Construct).filter(|_| node.tokens().next().is_none()) {
                    Some(head) => {
                        let path = self.path(head, Namespace::Constructor);
                        ExprKind::Construct(
                            path,
                            Some(self.expr_or_missing(node.children().nth(1), node)),
                        )
                    }
                    None => ExprKind::Construct(self.path(node, Namespace::Constructor), None),
                }
            }
            Kind::Tuple if node.child(Kind::Argument).is_some() => {
                ExprKind::LabelledTuple(node.children().map(|it| self.argument(it)).collect())
            }
            Kind::Tuple => ExprKind::Tuple(self.exprs(node)),
            Kind::LocationExpr => match node.child(Kind::FieldAccess) {
                Some(access) => ExprKind::Location(
                    self.expr_or_missing(access.children().next(), access),
                    self.path(access, Namespace::Field),
                ),
                None => {
                    self.note_extension(node);
                    ExprKind::Unsupported(self.exprs(node))
                }
            },
            Kind::Array => ExprKind::Array(self.exprs(node)),
            Kind::List => ExprKind::List(self.list_word(node), self.exprs(node)),
            Kind::Record => self.record(node),
            Kind::FieldAccess => ExprKind::Field(next(self), self.path(node, Namespace::Field)),
            Kind::Index => self.index(node, Access::Read),
            Kind::Prefix => self.prefix(node),
            Kind::Lambda => self.function(node, 0, Kind::Arrow),
            Kind::Cases => ExprKind::Cases(self.arms(node)),
            Kind::MatchExpr => ExprKind::Match(next(self), self.arms(node)),
            Kind::TryExpr => ExprKind::Try(next(self), self.arms(node)),
            Kind::WhileExpr => ExprKind::While(next(self), next(self)),
            Kind::ForExpr => self.for_loop(node),
            Kind::AssertExpr => ExprKind::Assert(next(self)),
            Kind::LazyValue => ExprKind::Lazy(next(self)),
            Kind::ScopedExpr => self.scoped(node),
            Kind::LocalOpen => {
                let path = self.opened_path(node);
                let range = path.range();
                let kind = DefinitionKind::Open(ModuleExpr { kind: ModuleKind::Path(path), range });
                let open = Definition::plain(kind, range);
                ExprKind::Scoped(Box::new(open), next(self))
            }
            Kind::Tagged => match self.tagged(node) {
                Some((tag, argument)) => ExprKind::Tagged(tag, argument.map(|it| self.expr(it))),
                None => ExprKind::Missing,
            },
            Kind::Refutation => ExprKind::Refutation,
            Kind::Wildcard => ExprKind::Placeholder,
            Kind::ObjectExpr | Kind::ClassBody => self.object(node),
            Kind::ClassName => {
                let (path, arguments) = self.class_name(node, Namespace::Class);
                ExprKind::Class(Box::new(path), arguments)
            }
            Kind::NewExpr => ExprKind::New(self.path(node, Namespace::Class)),
            Kind::MethodCall => self.method_call(node),
            Kind::Override => self.overriding(node),
            Kind::Unsupported => self.extension(node),
            Kind::KnownExtension => self.known_extension(node),
            _ => ExprKind::Missing,
        }
    }

    #[inline]
    pub(super) fn add_expr(&mut self, kind: ExprKind, range: TextRange) -> ExprId {
        if let ExprKind::Literal(literal) = &kind {
            self.note_constant(literal);
        }
        self.body.exprs.alloc(Expr { kind, range })
    }

    /// Lowers an expression, or makes a missing one at the end of `parent`.
    pub(super) fn expr_or_missing(&mut self, node: Option<Node<'a>>, parent: Node<'a>) -> ExprId {
        match node {
            Some(node) => self.expr(node),
            None => self.add_expr(ExprKind::Missing, end_of(parent)),
        }
    }

    pub(super) fn exprs(&mut self, node: Node<'a>) -> Box<[ExprId]> {
        let expr = |child: Node<'a>| {
            if child.kind() == Kind::Suffix {
                self.note_extension(child);
            }
            self.expr(child)
        };
        node.children().map(expr).collect()
    }

    /// The constructor that a list's brackets imply.
    pub(super) fn list_word(&mut self, node: Node<'a>) -> Word {
        let name = if node.children().next().is_some() { "::" } else { "[]" };
        self.implied(Namespace::Constructor, name, node.range())
    }

    fn parenthesized(&mut self, node: Node<'a>) -> ExprId {
        if let Some(suffix) = node.child(Kind::Suffix) {
            self.note_extension(suffix);
        }
        match node.children().find(|it| it.kind() != Kind::Suffix) {
            Some(inner) => {
                let inner = self.expr(inner);
                self.annotated(inner, node, node.range())
            }
            None => self.add_expr(ExprKind::Literal(Literal::Unit), node.range()),
        }
    }

    /// Wraps the expression in the annotations among the children of `owner`.
    pub(super) fn annotated(&mut self, inner: ExprId, owner: Node<'a>, range: TextRange) -> ExprId {
        let mut from = None;
        let mut to = None;
        for annotation in owner.children_of(Kind::Annotation) {
            let side = if annotation.token(Kind::Coerce).is_some() { &mut to } else { &mut from };
            *side = Some(self.type_or_unknown(annotation.children().next(), annotation));
        }
        match (from, to) {
            (_, Some(to)) => self.add_expr(ExprKind::Coerced { inner, from, to }, range),
            (Some(ty), None) => self.add_expr(ExprKind::Annotated(inner, ty), range),
            (None, None) => inner,
        }
    }

    fn pack(&mut self, node: Node<'a>) -> ExprId {
        let module = self.first_module(node, Namespace::Module);
        let packed = self.add_expr(ExprKind::Pack(Box::new(module)), node.range());
        self.annotated(packed, node, node.range())
    }

    /// The call of an operator on its operands.
    fn operator(&mut self, word: Word, operands: &[ExprId]) -> ExprKind {
        let path = Path { modules: [].into(), last: word };
        let callee = self.add_expr(ExprKind::Variable(path, None), word.range);
        let arguments = operands.iter().copied().map(Argument::plain).collect();
        ExprKind::Apply { callee, arguments, form: CallForm::Operator }
    }

    fn infix(&mut self, node: Node<'a>) -> ExprKind {
        let mut children = node.children();
        let (Some(left), Some(operator)) = (children.next(), node.tokens().next()) else {
            return ExprKind::Missing;
        };
        if operator.kind() == Kind::Store {
            return self.store(left, operator, children.next());
        }
        // Js_of_ocaml's `a##b` names a method on its right.
        if operator.text().starts_with("##") {
            self.note_unsupported(operator.range(), "syntax extensions");
            return ExprKind::Unsupported([self.expr(left)].into());
        }
        let operands = [self.expr(left), self.expr_or_missing(children.next(), node)];
        if operator.kind() == Kind::Cons {
            return ExprKind::Cons(self.word(Namespace::Constructor, operator), operands);
        }
        let word = self.word(Namespace::Value, operator);
        self.operator(word, &operands)
    }

    /// Lowers `target <- value`.
    #[inline(never)]
    fn store(&mut self, target: Node<'a>, arrow: Token<'a>, value: Option<Node<'a>>) -> ExprKind {
        match target.kind() {
            Kind::Index => self.index(target, Access::Write(value)),
            Kind::FieldAccess => ExprKind::SetField(
                self.expr_or_missing(target.children().next(), target),
                Box::new(self.path(target, Namespace::Field)),
                self.expr_or_missing(value, target),
            ),
            Kind::Variable if self.objects > 0 => ExprKind::SetVariable(
                self.path(target, Namespace::Value).last,
                self.expr_or_missing(value, target),
            ),
            // No value has the name `<-`, and the error for that says what to write instead.
            _ => {
                let operands = [self.expr(target), self.expr_or_missing(value, target)];
                let word = self.word(Namespace::Value, arrow);
                self.operator(word, &operands)
            }
        }
    }

    fn prefix(&mut self, node: Node<'a>) -> ExprKind {
        let Some(operator) = node.tokens().next() else { return ExprKind::Missing };
        let operand = node.children().next();
        // `ppx_custom_printf` gives the format in `!"..."` more conversions.
        if operator.kind() == Kind::Bang && operand.is_some_and(|it| it.token(Kind::Str).is_some())
        {
            self.note_unsupported(operator.range(), "formats that start with `!`");
            self.note_rewrite(operator.range(), Rewriter::CustomPrintf);
            // Inference looks the name up, since the program may have a `!` of its own.
            self.number(Namespace::Value, operator.text());
            return ExprKind::Unsupported(Box::default());
        }
        let name = match operator.kind() {
            Kind::Minus => "~-",
            Kind::MinusDot => "~-.",
            Kind::Plus => "~+",
            Kind::PlusDot => "~+.",
            _ => operator.text(),
        };
        let word = Word { name: self.number(Namespace::Value, name), range: operator.range() };
        let operand = self.expr_or_missing(operand, node);
        // A sign is part of the number after it, so `-1.5` needs no `-.`.
        let is_negated = operator.text().starts_with('-');
        match (&self.body.exprs[operand].kind, operator.kind()) {
            (ExprKind::Literal(Literal::Int(kind, value)), Kind::Minus | Kind::Plus) => {
                let value = value.map(|it| if is_negated { it.wrapping_neg() } else { it });
                ExprKind::Literal(Literal::Int(*kind, value))
            }
            (ExprKind::Literal(float @ Literal::Float(_)), _) if name != operator.text() => {
                ExprKind::Literal(float.clone())
            }
            _ => self.operator(word, &[operand]),
        }
    }

    fn application(&mut self, node: Node<'a>) -> ExprKind {
        let mut children = node.children();
        let callee = self.expr_or_missing(children.next(), node);
        let arguments = children.map(|it| self.argument(it)).collect();
        ExprKind::Apply { callee, arguments, form: CallForm::Plain }
    }

    pub(super) fn argument(&mut self, node: Node<'a>) -> Argument {
        if node.kind() != Kind::Argument {
            return Argument::plain(self.expr(node));
        }
        let value = self.expr_or_missing(node.children().next(), node);
        let label = label_of(node);
        if let ExprKind::Variable(_, pun) = &mut self.body.exprs[value].kind {
            *pun = label_pun(node).or(*pun);
        }
        let value = self.annotated(value, node, node.range());
        Argument { label, value, start: node.range().start() }
    }

    fn record(&mut self, node: Node<'a>) -> ExprKind {
        let base = node.children().next().filter(|_| node.token(Kind::With).is_some());
        let base = base.map(|it| self.expr(it));
        let field = |field: Node<'a>| (self.path(field, Namespace::Field), self.field_value(field));
        ExprKind::Record { base, fields: node.children_of(Kind::RecordField).map(field).collect() }
    }

    /// The value of a record's field. In `{ x }`, that is the variable `x`.
    pub(super) fn field_value(&mut self, field: Node<'a>) -> ExprId {
        let value = match (after(field, Kind::Equals), field.token(Kind::Ident)) {
            (None, Some(name)) => {
                let last = self.word(Namespace::Value, name);
                let variable = Path { modules: [].into(), last };
                self.add_expr(ExprKind::Variable(variable, Some(Pun::Field)), name.range())
            }
            (value, _) => self.expr_or_missing(value, field),
        };
        self.annotated(value, field, field.range())
    }

    pub(super) fn arms(&mut self, node: Node<'a>) -> Box<[Arm]> {
        let arm = |arm: Node<'a>| {
            let outer = self.unscoped.len();
            let head = arm.children().next();
            let pattern = self.pattern_or_missing(head, arm);
            let start = head.map_or(arm.range().end(), |it| it.range().end());
            self.close_scope(outer, Scope::Local(TextRange::new(start, arm.range().end())));
            let guard =
                arm.child(Kind::Guard).map(|it| self.expr_or_missing(it.children().next(), it));
            Arm { pattern, guard, body: self.expr_or_missing(after(arm, Kind::Arrow), arm) }
        };
        node.children_of(Kind::Arm).map(arm).collect()
    }

    fn for_loop(&mut self, node: Node<'a>) -> ExprKind {
        let outer = self.unscoped.len();
        let mut parts = self.parts(node);
        let counter = self.pattern_or_missing(parts.next(), node);
        self.close_scope_after(outer, node, Kind::Do);
        let [from, to, body] = [(); 3].map(|()| self.expr_or_missing(parts.next(), node));
        ExprKind::For { counter, bounds: [from, to], body }
    }
}

/// The label that starts an argument or a parameter.
pub(super) fn label_of(node: Node<'_>) -> Option<Arc<Label>> {
    let sigil = node.tokens().next()?;
    let name = match label_pun(node) {
        Some(_) => node.child(Kind::Variable)?.token(Kind::Ident)?.text(),
        None => sigil.text().trim_matches(['~', '?', ':']),
    };
    Label::new(name, sigil.text().starts_with('?'))
}

/// The shorthand by which the label of an argument or a parameter also names its variable, if it does.
pub(super) fn label_pun(node: Node<'_>) -> Option<Pun> {
    let is_pun = matches!(node.tokens().next()?.kind(), Kind::Tilde | Kind::Question);
    is_pun.then(|| if node.token(Kind::LParen).is_some() { Pun::EnclosedLabel } else { Pun::Label })
}
