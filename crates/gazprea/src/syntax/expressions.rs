//! Expressions, by precedence climbing.

use super::declarations::{Then, type_};
use super::{Done, Kind, Parser, list, past_group};

const ARITHMETIC: u8 = 7;
const POWER: u8 = 9;
/// Tighter than the unary operators, so `-2..2` negates a range.
const RANGE: u8 = 10;

fn precedence(operator: Kind) -> Option<u8> {
    Some(match operator {
        Kind::BarBar => 1,
        Kind::Or | Kind::Xor => 2,
        Kind::And => 3,
        Kind::EqualsEquals | Kind::BangEquals => 4,
        Kind::Less | Kind::Greater | Kind::LessEquals | Kind::GreaterEquals => 5,
        Kind::By => 6,
        Kind::Plus | Kind::Minus => ARITHMETIC,
        Kind::Star | Kind::Slash | Kind::Percent | Kind::StarStar => 8,
        Kind::Caret => POWER,
        Kind::DotDot => RANGE,
        _ => return None,
    })
}

fn is_literal(kind: Kind) -> bool {
    use Kind::{CharacterLiteral, False, IntegerLiteral, RealLiteral, StringLiteral, True};
    matches!(kind, IntegerLiteral | RealLiteral | CharacterLiteral | StringLiteral | True | False)
}

pub(super) fn starts_expression(p: &mut Parser<'_>) -> bool {
    use Kind::{As, Ident, LBracket, LParen, Minus, Not, Plus, StdInput, StdOutput};
    is_literal(p.current())
        || p.at_any(&[Ident, LParen, LBracket, Minus, Plus, Not, As, StdInput, StdOutput])
}

/// Always leaves one node, which is an empty error if there is no expression.
pub(super) fn expression(p: &mut Parser<'_>) {
    binding_from(p, 0);
}

fn binding_from(p: &mut Parser<'_>, weakest: u8) {
    let left = operand(p);
    operators(p, left, weakest);
}

fn operators(p: &mut Parser<'_>, mut left: Done, weakest: u8) {
    while let Some(level) = precedence(p.current()).filter(|&level| level >= weakest) {
        let groups_right = p.at_any(&[Kind::BarBar, Kind::Caret]);
        let marker = p.precede(left);
        p.bump();
        if level != RANGE || !p.at(Kind::RBracket) {
            binding_from(p, level + u8::from(!groups_right));
        }
        left = p.finish(marker, if level == RANGE { Kind::RangeExpr } else { Kind::BinaryExpr });
    }
}

pub(super) fn condition(p: &mut Parser<'_>) {
    p.node(Kind::Condition, |p| {
        if p.at(Kind::LParen) && body_follows_parentheses(p) {
            parentheses(p);
        } else {
            expression(p);
        }
        if p.at(Kind::RParen) {
            p.error("this `)` closes nothing");
            p.skip();
        }
    });
}

/// Tells `if (a < b) -a -> out;` from 2020's `if (a + b) - c > 0 ...`, whose parentheses cannot
/// hold a boolean.
fn body_follows_parentheses(p: &mut Parser<'_>) -> bool {
    let end = past_group(p, 0);
    if !matches!(p.nth(end), Kind::Plus | Kind::Minus | Kind::LBracket) {
        return false;
    }
    let (mut n, mut loosest) = (1, None::<u8>);
    while n + 1 < end {
        loosest = loosest.into_iter().chain(precedence(p.nth(n))).min();
        n = past_group(p, n).max(n + 1);
    }
    loosest.is_none_or(|level| level < ARITHMETIC)
}

pub(super) fn domain(p: &mut Parser<'_>) {
    p.node(Kind::Domain, |p| {
        p.expect(Kind::Ident);
        p.expect(Kind::In);
        expression(p);
    });
}

fn operand(p: &mut Parser<'_>) -> Done {
    let atom = match p.current() {
        Kind::Minus | Kind::Plus | Kind::Not => {
            return p.node(Kind::UnaryExpr, |p| {
                p.bump();
                binding_from(p, RANGE);
            });
        }
        Kind::DotDot if p.previous() == Some(Kind::LBracket) => {
            return p.node(Kind::RangeExpr, |p| {
                p.bump();
                if !p.at(Kind::RBracket) {
                    operand(p);
                }
            });
        }
        Kind::Ident if p.nth(1) == Kind::LParen => p.node(Kind::CallExpr, |p| {
            p.bump();
            arguments(p);
        }),
        Kind::Ident => p.leaf(Kind::NameExpr),
        Kind::StdInput | Kind::StdOutput => p.node(Kind::StreamExpr, |p| {
            p.bump();
            if p.eat(Kind::LParen) {
                p.expect(Kind::RParen);
            }
        }),
        Kind::LParen => parentheses(p),
        Kind::LBracket => brackets(p),
        Kind::As => p.node(Kind::CastExpr, |p| {
            p.bump();
            p.expect(Kind::Less);
            type_(p, Then::Anything);
            p.expect(Kind::Greater);
            p.expect(Kind::LParen);
            expression(p);
            p.expect(Kind::RParen);
        }),
        kind if is_literal(kind) => p.leaf(Kind::Literal),
        _ => return p.node(Kind::Error, |p| p.expected("an expression")),
    };
    suffixes(p, atom)
}

fn suffixes(p: &mut Parser<'_>, mut left: Done) -> Done {
    while p.at_any(&[Kind::LBracket, Kind::Dot]) {
        let marker = p.precede(left);
        let kind = if p.eat(Kind::LBracket) {
            if p.at(Kind::RBracket) {
                expression(p);
            }
            list(p, Kind::RBracket, |_| false, expression);
            Kind::IndexExpr
        } else {
            p.bump();
            member(p)
        };
        left = p.finish(marker, kind);
    }
    left
}

fn member(p: &mut Parser<'_>) -> Kind {
    // A word on the next line starts the statement after a half-typed one.
    if p.indent().is_some() || !p.at_any(&[Kind::Ident, Kind::IntegerLiteral]) {
        p.expected("a field or a method");
        return Kind::FieldExpr;
    }
    let is_method = p.at(Kind::Ident) && p.nth(1) == Kind::LParen;
    p.bump();
    if is_method {
        arguments(p);
    }
    if is_method { Kind::CallExpr } else { Kind::FieldExpr }
}

fn arguments(p: &mut Parser<'_>) {
    p.node(Kind::Arguments, |p| {
        p.bump();
        list(p, Kind::RParen, starts_expression, |p| {
            if p.at(Kind::Ident) && p.nth(1) == Kind::Colon {
                p.node(Kind::Labelled, |p| {
                    p.bump();
                    p.bump();
                    expression(p);
                });
            } else {
                expression(p);
            }
        });
    });
}

fn parentheses(p: &mut Parser<'_>) -> Done {
    let marker = p.start();
    p.bump();
    expression(p);
    let kind = if p.at(Kind::Comma) { Kind::TupleExpr } else { Kind::ParenExpr };
    while p.eat(Kind::Comma) {
        expression(p);
    }
    p.expect(Kind::RParen);
    p.finish(marker, kind)
}

fn brackets(p: &mut Parser<'_>) -> Done {
    let marker = p.start();
    p.bump();
    if p.nth(1) != Kind::In && !p.at(Kind::In) || p.at(Kind::RBracket) {
        list(p, Kind::RBracket, starts_expression, expression);
        return p.finish(marker, Kind::ArrayExpr);
    }
    domain(p);
    while p.eat(Kind::Comma) {
        domain(p);
    }
    let is_filter = p.eat(Kind::Ampersand);
    if !is_filter {
        p.expect(Kind::Bar);
    }
    expression(p);
    while is_filter && p.eat(Kind::Comma) {
        expression(p);
    }
    p.expect(Kind::RBracket);
    p.finish(marker, if is_filter { Kind::Filter } else { Kind::Generator })
}
