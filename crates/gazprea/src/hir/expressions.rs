//! Lowering expressions.

use surmise_syntax::TextRange;

use super::lowering::Lowering;
use super::{Argument, Binding, Call, Expr, ExprId, ExprKind, Filter, TYPES, VALUES};
use crate::edition::Feature;
use crate::syntax::{Kind, Node, Token};

impl<'a> Lowering<'a> {
    pub(super) fn operand(&mut self, node: Option<Node<'a>>) -> ExprId {
        match node {
            Some(node) => self.expr(node),
            None => self.alloc(TextRange::default(), ExprKind::Missing),
        }
    }

    fn alloc(&mut self, range: TextRange, kind: ExprKind) -> ExprId {
        self.body.exprs.alloc(Expr { range, kind })
    }

    fn exprs(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Box<[ExprId]> {
        nodes.map(|it| self.expr(it)).collect()
    }

    pub(super) fn expr(&mut self, node: Node<'a>) -> ExprId {
        let Some(token) = node.tokens().next() else {
            return self.alloc(node.range(), ExprKind::Missing);
        };
        let mut parts = node.children();
        let kind = match node.kind() {
            Kind::Literal => self.literal(token),
            Kind::NameExpr => ExprKind::Name(self.use_name(VALUES, token)),
            Kind::StreamExpr => {
                let is_call = node.token(Kind::LParen).is_some();
                if is_call {
                    self.feature(Feature::StreamCall, node.range());
                }
                ExprKind::Stream { keyword: token.kind(), is_call }
            }
            Kind::ParenExpr => ExprKind::Paren(self.operand(parts.next())),
            Kind::TupleExpr => ExprKind::Tuple(self.exprs(parts)),
            Kind::ArrayExpr => ExprKind::Array(self.exprs(parts)),
            Kind::Generator | Kind::Filter => self.comprehension(node),
            Kind::UnaryExpr => self.unary(token, parts.next()),
            Kind::BinaryExpr => {
                if token.kind() == Kind::By {
                    self.feature(Feature::Stride, token.range());
                }
                let left = self.operand(parts.next());
                ExprKind::Binary(token.kind(), left, self.operand(parts.next()))
            }
            Kind::RangeExpr => {
                let has_start = token.range().start() > node.range().start();
                let start = has_start.then(|| self.operand(parts.next()));
                let end = parts.next().map(|it| self.expr(it));
                if start.is_none() || end.is_none() {
                    self.feature(Feature::OpenSlice, node.range());
                }
                ExprKind::Range(start, end)
            }
            Kind::CastExpr => {
                let ty = Box::new(self.type_in(node));
                ExprKind::Cast(ty, self.operand(parts.find(|it| !it.kind().is_type())))
            }
            Kind::CallExpr => self.call(node).unwrap_or(ExprKind::Missing),
            Kind::IndexExpr => {
                if node.token(Kind::Comma).is_some() {
                    self.feature(Feature::CommaInIndex, node.range());
                }
                ExprKind::Index(self.operand(parts.next()), self.exprs(parts))
            }
            Kind::FieldExpr => self.field(node, token),
            _ => ExprKind::Missing,
        };
        self.alloc(node.range(), kind)
    }

    fn literal(&mut self, token: Token<'a>) -> ExprKind {
        let text = token.text();
        let range = token.range();
        match token.kind() {
            Kind::IntegerLiteral | Kind::RealLiteral if text.contains('_') => {
                self.feature(Feature::DigitSeparator, range);
            }
            Kind::RealLiteral if text.contains('E') => {
                self.feature(Feature::CapitalExponent, range)
            }
            _ => {}
        }
        match token.kind() {
            Kind::IntegerLiteral => {
                let value = integer_value(text).and_then(|it| i32::try_from(it).ok());
                if value.is_none() {
                    self.feature(Feature::HugeInteger, range);
                }
                ExprKind::Integer(value)
            }
            Kind::RealLiteral => {
                if let Some(feature) = real_out_of_range(text) {
                    self.feature(feature, range);
                }
                ExprKind::Real
            }
            Kind::StringLiteral => ExprKind::String(self.quoted_length(token)),
            Kind::CharacterLiteral => {
                self.quoted_length(token);
                if !text.is_ascii() {
                    self.feature(Feature::WideCharacter, range);
                }
                ExprKind::Character
            }
            _ => ExprKind::Boolean,
        }
    }

    fn quoted_length(&mut self, token: Token<'a>) -> u32 {
        let mut bytes = token.text().bytes().peekable();
        let mut length = 0_u32;
        let mut has_hex = false;
        while let Some(byte) = bytes.next() {
            length += 1;
            if byte == b'\\' && bytes.next() == Some(b'x') {
                has_hex = true;
                bytes.next_if(u8::is_ascii_hexdigit);
                bytes.next_if(u8::is_ascii_hexdigit);
            }
        }
        if has_hex {
            self.feature(Feature::HexEscape, token.range());
        }
        length.saturating_sub(2)
    }

    fn unary(&mut self, operator: Token<'a>, operand: Option<Node<'a>>) -> ExprKind {
        // The least integer fits only with its sign.
        let digits = operand.and_then(|it| it.token(Kind::IntegerLiteral));
        let is_least = operator.kind() == Kind::Minus
            && operand.is_some_and(|it| it.kind() == Kind::Literal)
            && digits.and_then(|it| integer_value(it.text())) == Some(i32::MIN.unsigned_abs());
        match is_least {
            true => ExprKind::Integer(Some(i32::MIN)),
            false => ExprKind::Unary(operator.kind(), self.operand(operand)),
        }
    }

    fn comprehension(&mut self, node: Node<'a>) -> ExprKind {
        let end = node.token(Kind::RBracket).map_or(node.range().end(), |it| it.range().start());
        self.scoped(end, |this| {
            let domains = this.domains(node);
            let mut rest = node.children().filter(|it| it.kind() != Kind::Domain);
            let Some(ampersand) = node.token(Kind::Ampersand) else {
                return ExprKind::Generator(domains, this.operand(rest.next()));
            };
            this.feature(Feature::Filter, ampersand.range());
            ExprKind::Filter(Box::new(Filter { domains, predicates: this.exprs(rest) }))
        })
    }

    fn field(&mut self, node: Node<'a>, dot: Token<'a>) -> ExprKind {
        let base = self.operand(node.children().next());
        let member = node.tokens().nth(1);
        if let Some(number) = member.filter(|it| it.kind() == Kind::IntegerLiteral)
            && self.body.exprs[base].range.end() + dot.range().len() != number.range().start()
        {
            self.feature(Feature::SpacedDot, node.range());
        }
        let member = member.map(|it| self.use_as(it, Binding::Member));
        ExprKind::Field { base, dot_end: dot.range().end(), member }
    }

    fn call(&mut self, node: Node<'a>) -> Option<ExprKind> {
        let name = node.token(Kind::Ident)?;
        let list = node.child(Kind::Arguments)?;
        let receiver = node.token(Kind::Dot).map(|_| self.operand(node.children().next()));
        let (callee, as_type) = if receiver.is_some() {
            self.feature(Feature::Method, name.range());
            (self.use_as(name, Binding::Member), Binding::Member)
        } else {
            (self.use_name(VALUES, name), self.resolve(TYPES, name))
        };
        let argument = |node: Node<'a>| match node.kind() {
            Kind::Labelled => Argument {
                label: node.token(Kind::Ident).map(|it| self.use_as(it, Binding::Member)),
                value: self.operand(node.children().next()),
            },
            _ => Argument { label: None, value: self.expr(node) },
        };
        let arguments = list.children().map(argument).collect();
        let start = list.token(Kind::LParen)?.range().end();
        let end = list.token(Kind::RParen).map_or(list.range().end(), |it| it.range().start());
        let commas = list.tokens().filter(|it| it.kind() == Kind::Comma);
        Some(ExprKind::Call(Box::new(Call {
            receiver,
            callee,
            as_type,
            arguments,
            inside: TextRange::new(start, end),
            commas: commas.map(|it| it.range().end()).collect(),
        })))
    }
}

/// A `real` has 32 bits.
fn real_out_of_range(text: &str) -> Option<Feature> {
    let value: f32 = text.replace('_', "").parse().ok()?;
    let mantissa = text.split(['e', 'E']).next()?;
    if value.is_infinite() {
        Some(Feature::HugeReal)
    } else {
        (value == 0.0 && mantissa.contains(|c| matches!(c, '1'..='9'))).then_some(Feature::TinyReal)
    }
}

fn integer_value(text: &str) -> Option<u32> {
    let mut digits = text.chars().filter_map(|it| it.to_digit(10));
    digits.try_fold(0_u32, |value, digit| value.checked_mul(10)?.checked_add(digit))
}
