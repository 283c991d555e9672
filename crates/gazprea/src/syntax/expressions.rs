//! Expressions, by precedence climbing.

pub(super) mod types;

use surmise_syntax::Complaint;

use self::types::{Then, type_};
use super::{Done, Kind, Parser, list, past_group};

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
        Kind::Plus | Kind::Minus => 7,
        Kind::Star | Kind::Slash | Kind::Percent | Kind::StarStar => 8,
        Kind::Caret => 9,
        Kind::DotDot => RANGE,
        _ => return None,
    })
}

/// The token `n` places ahead, read as what follows an operand. There `by` is an operator, unless
/// it starts the statement after a condition, as a variable can in 2026.
pub(super) fn after_operand(p: &mut Parser<'_>, n: usize) -> Kind {
    let kind = p.nth(n);
    if kind != Kind::Ident || p.nth_text(n) != "by" {
        return kind;
    }
    match p.nth(n + 1) {
        Kind::LBracket => kind,
        Kind::Semicolon | Kind::RParen | Kind::RBracket => Kind::By,
        next => {
            if is_expression_start(next) {
                Kind::By
            } else {
                kind
            }
        }
    }
}

fn is_literal(kind: Kind) -> bool {
    use Kind::{CharacterLiteral, False, IntegerLiteral, RealLiteral, StringLiteral, True};
    matches!(kind, IntegerLiteral | RealLiteral | CharacterLiteral | StringLiteral | True | False)
}

pub(super) fn is_expression_start(kind: Kind) -> bool {
    use Kind::{As, Ident, LBracket, LParen, Minus, Not, Plus, StdInput, StdOutput};
    is_literal(kind)
        || matches!(
            kind,
            Ident | LParen | LBracket | Minus | Plus | Not | As | StdInput | StdOutput
        )
}

pub(super) fn starts_expression(p: &mut Parser<'_>) -> bool {
    is_expression_start(p.current())
}

/// Always leaves one node, which is an empty error if there is no expression.
pub(super) fn expression(p: &mut Parser<'_>) {
    binding_from(p, 0, None);
}

/// Stops short when `cut` tokens of the item have been consumed.
fn binding_from(p: &mut Parser<'_>, weakest: u8, cut: Option<usize>) {
    let mut left = operand(p, cut);
    loop {
        let operator = after_operand(p, 0);
        let Some(level) = precedence(operator).filter(|&level| level >= weakest) else { break };
        if cut == Some(p.consumed()) {
            break;
        }
        let groups_right = p.at_any(&[Kind::BarBar, Kind::Caret]);
        let marker = p.precede(left);
        p.bump_as(operator);
        if level != RANGE || !p.at(Kind::RBracket) {
            binding_from(p, level + u8::from(!groups_right), cut);
        }
        left = p.finish(marker, if level == RANGE { Kind::RangeExpr } else { Kind::BinaryExpr });
    }
}

/// An expression that a statement follows with nothing in between.
pub(super) fn header(p: &mut Parser<'_>) {
    let cut = start_of_printed_value(p).map(|n| p.consumed() + n);
    binding_from(p, 0, cut);
}

/// In `if (b) -x -> out;` and `loop i in v (i) -> out;` one expression could run all the way to
/// the arrow, leaving nothing to print. This finds where the second one most likely starts.
fn start_of_printed_value(p: &mut Parser<'_>) -> Option<usize> {
    let mut first = None;
    let mut first_set_apart = None;
    let mut n = 0;
    let mut previous = None::<Kind>;
    loop {
        let kind = if previous.is_some_and(ends_operand) { after_operand(p, n) } else { p.nth(n) };
        let is_sign = matches!(kind, Kind::Plus | Kind::Minus);
        match previous.filter(|&it| ends_operand(it)) {
            _ if kind == Kind::RightArrow => return first_set_apart.or(first),
            None if is_expression_start(kind) => {}
            Some(it)
                if is_sign
                    || kind == Kind::LBracket
                    || (it, kind) == (Kind::Ident, Kind::LParen) =>
            {
                first = first.or(Some(n));
                let is_set_apart = !p.is_joined(n - 1) && (!is_sign || p.is_joined(n));
                first_set_apart = first_set_apart.or(is_set_apart.then_some(n));
            }
            Some(_) if kind == Kind::Dot || precedence(kind).is_some() => {}
            _ => return None,
        }
        n = past_group(p, n);
        previous = Some(if kind == Kind::By { kind } else { p.nth(n - 1) });
    }
}

fn ends_operand(kind: Kind) -> bool {
    is_literal(kind) || matches!(kind, Kind::Ident | Kind::RParen | Kind::RBracket)
}

/// `values` parses what follows `in`.
pub(super) fn domains(p: &mut Parser<'_>, values: fn(&mut Parser<'_>)) {
    loop {
        p.node(Kind::Domain, |p| {
            p.expect(Kind::Ident);
            p.expect(Kind::In);
            values(p);
        });
        if !p.eat(Kind::Comma) {
            break;
        }
    }
}

fn operand(p: &mut Parser<'_>, cut: Option<usize>) -> Done {
    let atom = match p.current() {
        Kind::Minus | Kind::Plus | Kind::Not => {
            return p.node(Kind::UnaryExpr, |p| {
                p.bump();
                binding_from(p, RANGE, cut);
            });
        }
        Kind::DotDot if p.previous() == Some(Kind::LBracket) => {
            return p.node(Kind::RangeExpr, |p| {
                p.bump();
                if !p.at(Kind::RBracket) {
                    operand(p, cut);
                }
            });
        }
        Kind::Ident if p.nth(1) == Kind::LParen && cut != Some(p.consumed() + 1) => {
            p.node(Kind::CallExpr, |p| {
                p.bump();
                arguments(p);
            })
        }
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
    suffixes(p, atom, cut)
}

fn suffixes(p: &mut Parser<'_>, mut left: Done, cut: Option<usize>) -> Done {
    while p.at_any(&[Kind::LBracket, Kind::Dot]) && cut != Some(p.consumed()) {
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
    if p.at(Kind::Equals) {
        p.error(Complaint::new(
            "an assignment cannot stand here",
            "`=` assigns, and `==` compares",
        ));
        p.skip_until(|p| {
            p.at_any(&[Kind::RParen, Kind::LBrace, Kind::Semicolon]) || p.indent().is_some()
        });
    }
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
    domains(p, expression);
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
