//! `let%bind`, `match%map`, `let%lwt` and their kin. Each becomes a call of the function that its
//! preprocessor would call.

use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::extensions::{head_of, name_in, suffix_of};
use super::{Lowering, end_of};
use crate::hir::{
    Argument, Binder, Binding, CallForm, Definition, DefinitionKind, ExprId, ExprKind, Literal,
    ModuleExpr, ModuleKind, Namespace, Parameter, Path, PatternKind, Predefined, Rewriter,
    TypeExprKind, Word,
};
use crate::syntax::{Kind, Node};

const LET_SYNTAX: &str = "Let_syntax";

/// What a suffix says of its construct.
#[derive(Clone, Copy)]
pub(super) struct Monad<'a> {
    suffix: Node<'a>,
    /// From the keyword to the end of the suffix.
    head: TextRange,
    by: Rewriter,
    /// `bind` or `map`.
    function: &'static str,
    /// Whether `Open_on_rhs` is open in what is bound.
    opens: bool,
}

impl<'a> Monad<'a> {
    /// The meaning of the construct's suffix, if it has one that we know.
    pub(super) fn of(node: Node<'a>) -> Option<Monad<'a>> {
        let suffix = suffix_of(node)?;
        let name = name_in(suffix);
        let stem = name.strip_suffix("_open").unwrap_or(name);
        let (by, function) = match stem {
            "bind" | "bindn" => (Rewriter::Let, "bind"),
            "map" | "mapn" => (Rewriter::Let, "map"),
            _ if name == "lwt" => (Rewriter::Lwt, "bind"),
            _ => return None,
        };
        let is_exception =
            |arm: Node<'_>| arm.descendants().any(|it| it.kind() == Kind::ExceptionPattern);
        let fits = match node.kind() {
            Kind::LetExpr => node.token(Kind::Rec).is_none(),
            Kind::MatchExpr => {
                !node.children_of(Kind::Arm).filter_map(|it| it.children().next()).any(is_exception)
            }
            // With no `else`, Lwt makes up a promise.
            Kind::IfExpr => by == Rewriter::Let || node.token(Kind::Else).is_some(),
            Kind::Cases => by == Rewriter::Let,
            Kind::WhileExpr => name == "bind",
            _ => false,
        };
        let names_modules =
            suffix.tokens().skip(2).all(|it| matches!(it.kind(), Kind::Dot | Kind::Capitalized));
        (fits && names_modules).then(|| Monad {
            suffix,
            head: head_of(node, suffix),
            by,
            function,
            opens: stem != name,
        })
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn is_monadic(&self, node: Node<'a>) -> bool {
        Monad::of(node).is_some()
    }

    /// `let%bind a = x and b = y in e` is `bind (both x y) ~f:(fun (a, b) -> e)`.
    pub(super) fn monadic_let(
        &mut self,
        monad: Monad<'a>,
        node: Node<'a>,
        bindings: Box<[Binding]>,
        body: ExprId,
    ) -> ExprKind {
        let joints = node.tokens().filter(|it| it.kind() == Kind::And);
        let mut operators = vec![self.leading_operator(monad)];
        operators.extend(joints.map(|it| self.monadic_operator(monad, "both", it.range())));
        let opened = bindings.into_iter().map(|mut binding| {
            // Under `ppx_let`, the `t` of `x : t = e` is the type of `e`.
            if let Some(ty) = binding.annotation.take_if(|_| monad.by == Rewriter::Let) {
                let range = self.body.types[ty].range.cover(self.body.exprs[binding.value].range);
                binding.value = self.add_expr(ExprKind::Annotated(binding.value, ty), range);
            }
            Binding { value: self.bound(monad, binding.value), ..binding }
        });
        ExprKind::LetOperator(operators.into_iter().zip(opened).collect(), body)
    }

    /// Lowers a `match`, an `if`, a `function` or a `while` that has such a suffix.
    pub(super) fn monadic(&mut self, monad: Monad<'a>, node: Node<'a>) -> ExprKind {
        let mut parts = self.parts(node);
        let mut next = |lowering: &mut Self| lowering.expr_or_missing(parts.next(), node);
        let operator = self.leading_operator(monad);
        let nowhere = TextRange::empty(monad.head.end());
        match node.kind() {
            Kind::MatchExpr => {
                let matched = next(self);
                let matched = self.bound(monad, matched);
                self.monadic_match(operator, matched, node)
            }
            Kind::Cases => {
                let word = self.implied(Namespace::Value, "_%argument", nowhere);
                let outer = self.unscoped.len();
                let def = self.declare(word, SymbolKind::Parameter, nowhere);
                self.close_scope(outer, Scope::Local(nowhere));
                let pattern = self.add_pattern(PatternKind::Variable(def), nowhere);
                let argument = self.add_expr(
                    ExprKind::Variable(Path { modules: [].into(), last: word }, None),
                    nowhere,
                );
                let body = self.monadic_match(operator, argument, node);
                let parameter =
                    Parameter::Value { label: None, pattern, default: None, range: nowhere };
                ExprKind::Lambda {
                    parameters: [parameter].into(),
                    body: self.add_expr(body, node.range()),
                }
            }
            Kind::IfExpr => {
                let condition = next(self);
                let condition = self.awaited(monad, condition, Predefined::Bool);
                let either = self.add_expr(
                    ExprKind::Literal(Literal::Bool(true)),
                    end_of_expr(self, condition.value),
                );
                let then = next(self);
                let otherwise = node.token(Kind::Else).map(|_| next(self));
                let range = self.body.exprs[then].range.cover(end_of(node));
                let branches = self.add_expr(ExprKind::If(either, then, otherwise), range);
                ExprKind::LetOperator([(operator, condition)].into(), branches)
            }
            // The loop has the type of one round of it, followed by `return ()`.
            _ => {
                let [condition, body] = [Predefined::Bool, Predefined::Unit].map(|ty| {
                    let part = next(self);
                    self.awaited(monad, part, ty)
                });
                let range = self.body.exprs[body.value].range.cover(end_of(node));
                let again = self.monadic_operator(monad, "bind", monad.head);
                let callee = self.monadic_operator(monad, "return", end_of(node));
                let unit = self.add_expr(ExprKind::Literal(Literal::Unit), end_of(node));
                let stop = ExprKind::Apply {
                    callee,
                    arguments: [Argument::plain(unit)].into(),
                    form: CallForm::Plain,
                };
                let stop = self.add_expr(stop, end_of(node));
                let round =
                    self.add_expr(ExprKind::LetOperator([(again, body)].into(), stop), range);
                ExprKind::LetOperator([(operator, condition)].into(), round)
            }
        }
    }

    /// `match%bind e with arms` is `bind e ~f:(function arms)`.
    fn monadic_match(&mut self, operator: ExprId, matched: ExprId, node: Node<'a>) -> ExprKind {
        let start =
            node.token(Kind::With).map(|it| it.range()).or(node.child(Kind::Arm).map(Node::range));
        let arms = ExprKind::Cases(self.arms(node));
        let function = self.add_expr(arms, start.unwrap_or(end_of(node)).cover(end_of(node)));
        ExprKind::Apply {
            callee: operator,
            arguments: [matched, function].map(Argument::plain).into(),
            form: CallForm::Plain,
        }
    }

    /// The binding `(_ : ty) = value`, of which only the value is written.
    fn awaited(&mut self, monad: Monad<'a>, value: ExprId, ty: Predefined) -> Binding {
        let place = end_of_expr(self, value);
        let annotation = Some(self.add_type(TypeExprKind::Predefined(ty, None), place));
        Binding {
            pattern: self.add_pattern(PatternKind::Wildcard, place),
            annotation,
            value: self.bound(monad, value),
        }
    }

    /// An expression whose result is bound, inside any module that the suffix opens for it.
    fn bound(&mut self, monad: Monad<'a>, value: ExprId) -> ExprId {
        if !monad.opens {
            return value;
        }
        let mut modules: Vec<&str> = monad
            .suffix
            .tokens()
            .filter(|it| it.kind() == Kind::Capitalized)
            .map(|it| it.text())
            .collect();
        modules.extend(std::iter::repeat_n(LET_SYNTAX, if modules.is_empty() { 1 } else { 2 }));
        let path = self.implied_path(&modules, Namespace::Module, "Open_on_rhs", monad.head);
        let range = path.range();
        let open = DefinitionKind::Open(ModuleExpr { kind: ModuleKind::Path(path), range });
        let scoped = ExprKind::Scoped(Box::new(Definition::plain(open, range)), value);
        self.add_expr(scoped, self.body.exprs[value].range)
    }

    /// The `bind` or `map` that the keyword and its suffix stand for.
    fn leading_operator(&mut self, monad: Monad<'a>) -> ExprId {
        self.note_rewrite(monad.head, monad.by);
        let operator = self.monadic_operator(monad, monad.function, monad.head);
        if let ExprKind::Binder(binder) = &mut self.body.exprs[operator].kind {
            binder.leads = true;
        }
        operator
    }

    fn monadic_operator(
        &mut self,
        monad: Monad<'a>,
        name: &'static str,
        range: TextRange,
    ) -> ExprId {
        if monad.by == Rewriter::Lwt {
            let path = self.implied_path(&["Lwt"], Namespace::Value, name, range);
            return self.add_expr(ExprKind::Variable(path, None), range);
        }
        let written = monad.suffix.tokens().filter(|it| it.kind() == Kind::Capitalized);
        let modules: Box<[Word]> = written.map(|it| self.word(Namespace::Module, it)).collect();
        let syntax = self.implied(Namespace::Module, LET_SYNTAX, range);
        let Path { modules, .. } = self.qualified(modules, syntax);
        let binder = Binder {
            module: modules
                .split_last()
                .map(|(&last, modules)| Path { modules: modules.into(), last }),
            syntax,
            function: self.implied(Namespace::Value, name, range),
            takes_continuation: matches!(name, "bind" | "map"),
            leads: false,
        };
        self.add_expr(ExprKind::Binder(Box::new(binder)), range)
    }
}

fn end_of_expr(lowering: &Lowering<'_>, expr: ExprId) -> TextRange {
    TextRange::empty(lowering.body.exprs[expr].range.end())
}
