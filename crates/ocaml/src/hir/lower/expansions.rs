//! The extensions in brackets whose types we know, such as `[%message]` and `[%compare: t]`.

use super::attributes::Marks;
use super::derivers::{Host, Ingredient, derivers_named};
use super::extensions::name_of_extension;
use super::sketches::Sketch::{self, Function, Labelled, Library, Of, Own};
use super::sketches::{BOOL, EQUALITY, SEXP, STRING, UNIT};
use super::{Lowering, end_of};
use crate::hir::{
    Expansion, ExpansionPart, ExprKind, Literal, Namespace, Predefined, Rewriter, TypeExprId,
    TypeExprKind,
};
use crate::syntax::{Kind, Node};

const POSITION: Sketch = Library("Stdlib.Lexing.position", &[]);
const HERE: Sketch = Labelled("?here", &Of(Predefined::List, &POSITION));
const MESSAGE: Sketch = Labelled("?message", &STRING);
const EQUAL: Sketch = Labelled("?equal", &EQUALITY);

/// What `[%name: t]` stands for.
struct TypedExtension {
    by: Rewriter,
    ty: Sketch,
    /// The derivers whose functions it calls for the types in `t`.
    derivers: Vec<&'static str>,
}

impl TypedExtension {
    fn of(node: Node<'_>) -> Option<TypedExtension> {
        node.token(Kind::Colon)?;
        let assertion = |ty, derivers: &[_]| TypedExtension {
            by: Rewriter::Assert,
            ty,
            derivers: derivers.to_vec(),
        };
        // Most stand for a value of a deriver: its last, or else its first.
        let (name, is_first) = match name_of_extension(node).trim_start_matches("derive.") {
            "test_eq" => {
                return Some(assertion(
                    Function(&[HERE, MESSAGE, EQUAL, Own, Own, UNIT]),
                    &["sexp_of", "compare"],
                ));
            }
            "test_result" => {
                return Some(assertion(
                    Function(&[HERE, MESSAGE, EQUAL, Labelled("~expect", &Own), Own, UNIT]),
                    &["sexp_of", "compare"],
                ));
            }
            "test_pred" => {
                return Some(assertion(
                    Function(&[HERE, MESSAGE, Function(&[Own, BOOL]), Own, UNIT]),
                    &["sexp_of"],
                ));
            }
            "compare.equal" => {
                return Some(TypedExtension {
                    by: Rewriter::Compare,
                    ty: EQUALITY,
                    derivers: vec!["compare"],
                });
            }
            "sexp" => return None,
            "all" => ("enumerate", false),
            "hash_fold" => ("hash", true),
            name => (name, false),
        };
        let deriver = derivers_named(name).next()?;
        let value = if is_first { deriver.values.first() } else { deriver.values.last() }?;
        Some(TypedExtension { by: deriver.by, ty: value.ty, derivers: vec![deriver.name] })
    }
}

impl<'a> Lowering<'a> {
    /// Lowers an extension that is one token.
    pub(super) fn extension(&mut self, node: Node<'a>) -> ExprKind {
        let (by, kind) = match name_of_extension(node) {
            "expect" | "expect_exact" | "expect.unreachable" => {
                (Rewriter::Expect, ExprKind::Literal(Literal::Unit))
            }
            "expect.output" => {
                (Rewriter::Expect, ExprKind::Expansion(self.expansion(STRING, None, node)))
            }
            "string" => (Rewriter::String, ExprKind::Expansion(self.expansion(STRING, None, node))),
            "here" => (Rewriter::Here, ExprKind::Expansion(self.expansion(POSITION, None, node))),
            _ => {
                self.note_extension(node);
                return ExprKind::Unsupported(Box::default());
            }
        };
        self.note_rewrite(node.range(), by);
        kind
    }

    /// Lowers an extension whose contents the grammar has read.
    pub(super) fn known_extension(&mut self, node: Node<'a>) -> ExprKind {
        let opener = node.tokens().next().map_or(node.range(), |it| it.range());
        if let Some(TypedExtension { by, ty, derivers }) = TypedExtension::of(node) {
            self.note_rewrite(opener, by);
            let written = self.type_or_unknown(node.children().next(), node);
            let mut expansion = self.expansion(ty, Some(written), node);
            derivers.into_iter().for_each(|it| self.call_for(it, written, node, &mut expansion));
            return ExprKind::Expansion(expansion);
        }
        let name = name_of_extension(node).trim_end_matches(".omit_nil");
        let holds_expression = node.token(Kind::Colon).or(node.token(Kind::Question)).is_none();
        let by = match name.trim_start_matches("lazy_") {
            "message" if holds_expression => Rewriter::SexpMessage,
            "sexp" if holds_expression => Rewriter::SexpValue,
            _ => {
                self.note_extension(node);
                return ExprKind::Unsupported(Box::default());
            }
        };
        self.note_rewrite(opener, by);
        let ty = if name.starts_with("lazy_") { Of(Predefined::Lazy, &SEXP) } else { SEXP };
        let mut expansion = self.expansion(ty, None, node);
        match node.children().next() {
            Some(data) if by == Rewriter::SexpValue => self.sexp_data(data, &mut expansion),
            Some(list) if list.kind() == Kind::Apply => {
                list.children().for_each(|it| self.message_part(it, &mut expansion))
            }
            Some(only) => self.message_part(only, &mut expansion),
            None => {}
        }
        ExprKind::Expansion(expansion)
    }

    /// Lowers `[%compare: t]` or the like where it is a type, which is that of the function.
    pub(super) fn extension_type(&mut self, node: Node<'a>) -> TypeExprId {
        let Some(TypedExtension { by, ty, .. }) = TypedExtension::of(node) else {
            self.note_extension(node);
            return self.add_type(TypeExprKind::Unknown, node.range());
        };
        self.note_rewrite(node.tokens().next().map_or(node.range(), |it| it.range()), by);
        let written = self.type_or_unknown(node.children().next(), node);
        self.expansion(ty, Some(written), node).ty
    }

    /// An expansion that has this type, and no parts or calls yet.
    fn expansion(
        &mut self,
        sketch: Sketch,
        written: Option<TypeExprId>,
        node: Node<'a>,
    ) -> Box<Expansion> {
        let place = end_of(node);
        let path = self.implied_path(&[], Namespace::Type, "%written", place);
        let written = written.map(|it| (it, path.last));
        let own = self.add_type(TypeExprKind::Named(path, Box::default()), place);
        let whole = self.sketched(sketch, own, place);
        let ty = self.add_type(TypeExprKind::Generated { written, whole }, node.range());
        Box::new(Expansion { ty, parts: Vec::new(), calls: Vec::new() })
    }

    /// Adds the calls that a deriver would make for a type that is written in `node`.
    fn call_for(
        &mut self,
        deriver: &str,
        ty: TypeExprId,
        node: Node<'a>,
        expansion: &mut Expansion,
    ) {
        let is_plain = Marks::of(node).names_in(node.range()).next().is_none();
        for deriver in derivers_named(deriver) {
            self.add_calls(
                deriver,
                Ingredient { ty, is_plain },
                Host::Extension,
                &mut expansion.calls,
            );
        }
    }

    /// Adds one part of a `[%message]`. Unless it is a literal or states its type, it is a string.
    fn message_part(&mut self, node: Node<'a>, expansion: &mut Expansion) {
        let expr = self.argument(node).value;
        let must_be_string = !matches!(
            self.body.exprs[expr].kind,
            ExprKind::Literal(_)
                | ExprKind::Annotated(..)
                | ExprKind::Coerced { .. }
                | ExprKind::Expansion(_)
        );
        self.add_part(ExpansionPart { expr, must_be_string }, node, expansion);
    }

    /// Adds the parts of a `[%sexp]`. Its constructors and fields are only words, and need no declaration.
    fn sexp_data(&mut self, node: Node<'a>, expansion: &mut Expansion) {
        let operator = node.tokens().next().map_or("", |it| it.text());
        let is_typed = node.child(Kind::Annotation).is_some();
        let expr = match node.kind() {
            Kind::Literal => return,
            Kind::RecordField if is_typed || node.token(Kind::Equals).is_none() => {
                self.field_value(node)
            }
            Kind::Parenthesized if is_typed => self.expr(node),
            Kind::IfExpr => {
                let mut parts = self.parts(node);
                let expr = self.expr_or_missing(parts.next(), node);
                expansion.parts.push(ExpansionPart { expr, must_be_string: false });
                return parts.for_each(|it| self.sexp_data(it, expansion));
            }
            Kind::Infix | Kind::Prefix if !matches!(operator, "::" | "@" | "~~") => self.expr(node),
            Kind::Parenthesized
            | Kind::Tuple
            | Kind::List
            | Kind::Construct
            | Kind::Tagged
            | Kind::Record
            | Kind::RecordField
            | Kind::Argument
            | Kind::Infix
            | Kind::Prefix => {
                return node.children().for_each(|it| self.sexp_data(it, expansion));
            }
            _ => self.expr(node),
        };
        self.add_part(ExpansionPart { expr, must_be_string: false }, node, expansion);
    }

    /// Adds a part, and the calls that convert it if it states its type.
    fn add_part(&mut self, part: ExpansionPart, node: Node<'a>, expansion: &mut Expansion) {
        if let ExprKind::Annotated(_, ty) = self.body.exprs[part.expr].kind {
            self.call_for("sexp_of", ty, node, expansion);
        }
        expansion.parts.push(part);
    }
}
